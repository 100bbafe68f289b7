// Package cfront reads C and builds the typed SSA form that every later stage
// works on. It takes C as gcc 12 does on x86-64 Linux, whatever the host is;
// docs/c.md says what is read, what is undefined and what is not modelled.
//
// Each file is parsed (internal/parse) and then checked, which yields a tree in
// which names are resolved, statements are reduced to jumps and every conversion
// is explicit (tree.go). The checked files are linked, and each function is
// lowered to a graph that internal/flow puts into SSA form.
//
// Of modernc.org/cc/v4 only the preprocessor and parser are used. Its type
// checker differs from gcc on enums, bit-fields and constants, leaves conversions
// implicit, and both accepts invalid C and rejects valid C.
package cfront

import (
	"errors"
	"runtime"
	"slices"
	"sync"

	"github.com/invsift/invsift/cfront/internal/parse"
	"github.com/invsift/invsift/internal/c/ir"
)

// Program is a set of C files, linked and in SSA form.
type Program = ir.Program

// Source is one C file, as an entry of compile_commands.json describes it.
type Source struct {
	Path string
	// Flags are compiler options for this file alone. Those that do not bear on its meaning are ignored.
	Flags []string
	// Dir is where a relative Path, or one in Flags, starts. Empty means the current directory.
	Dir string
}

// Options apply to every file.
type Options struct {
	// Flags are "-Idir", "-DX=1" and "-UX", in order. They follow a Source's own.
	Flags []string
	// Wraps makes signed overflow wrap, where it is otherwise undefined.
	Wraps bool
}

// LoadFiles is Load for files that need no options.
func LoadFiles(paths ...string) (*Program, error) {
	sources := make([]Source, len(paths))
	for i, path := range paths {
		sources[i].Path = path
	}
	return Load(sources, Options{})
}

// Load reads and links C files. One that cannot be read is listed in
// Program.Skipped; if none can, the error is that of the first, with its file and line.
func Load(sources []Source, options Options) (*Program, error) {
	sources = distinct(sources)
	if len(sources) == 0 {
		return nil, errors.New("no C file to read")
	}
	units, failures := checkAll(sources, options)
	if len(units) == 0 {
		return nil, failures[0]
	}
	program := link(withoutIncluded(units))
	program.Flags, program.Wraps, program.Skipped = slices.Clone(options.Flags), options.Wraps, failures
	return program, nil
}

// distinct resolves the paths, and keeps the first mention of each file.
func distinct(sources []Source) []Source {
	var kept []Source
	seen := map[string]bool{}
	for _, source := range sources {
		source.Path = parse.Resolve(source.Dir, source.Path)
		if identity := parse.RealPath(source.Path); !seen[identity] {
			seen[identity] = true
			kept = append(kept, source)
		}
	}
	return kept
}

func checkAll(sources []Source, options Options) ([]*unit, []error) {
	var parser parse.Parser
	var group sync.WaitGroup
	units, failures := make([]*unit, len(sources)), make([]error, len(sources))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	for i, source := range sources {
		slots <- struct{}{}
		group.Go(func() {
			defer func() { <-slots }()
			units[i], failures[i] = checkFile(&parser, source, options)
		})
	}
	group.Wait()
	return slices.DeleteFunc(units, func(u *unit) bool { return u == nil }),
		slices.DeleteFunc(failures, func(err error) bool { return err == nil })
}

func checkFile(parser *parse.Parser, source Source, options Options) (*unit, error) {
	var flags parse.Flags
	if err := errors.Join(flags.Add(source.Flags, source.Dir), flags.Add(options.Flags, "")); err != nil {
		return nil, errors.New(source.Path + ": " + err.Error())
	}
	file, err := parser.Parse(source.Path, &flags)
	if err != nil {
		return nil, err
	}
	wraps := options.Wraps || flags.Wraps
	u, err := check(file, &ir.Unit{Path: source.Path, Flags: flags.Args}, wraps)
	if err != nil {
		return nil, err
	}
	u.wraps, u.parseAgain = wraps, func() (*parse.File, error) { return parser.Parse(source.Path, &flags) }
	return u, nil
}
