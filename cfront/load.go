// Package cfront reads C and builds the typed SSA form that every later stage
// works on. It takes C as gcc 12 does on x86-64 Linux, whatever the host is;
// docs/c.md says what is read, what is undefined and what is not modelled.
//
// Each file is preprocessed (internal/cpp) as its options ask (internal/gcc), parsed
// (internal/parse) and then checked, which yields a tree in which names are resolved,
// statements are reduced to jumps and every conversion is explicit (tree.go). The
// checked files are linked, and each function is lowered to a graph that internal/flow
// puts into SSA form.
//
// Of modernc.org/cc/v4 only the parser is used. Its type checker differs from gcc on
// enums, bit-fields and constants, leaves conversions implicit, and both accepts
// invalid C and rejects valid C.
package cfront

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/invsift/invsift/cfront/internal/gcc"
	"github.com/invsift/invsift/cfront/internal/parse"
	"github.com/invsift/invsift/internal/c/ir"
)

// Program is a set of C files, linked and in SSA form.
type Program = ir.Program

// Source is one C file, as an entry of compile_commands.json describes it.
type Source struct {
	Path string
	// Flags are compiler options for this file alone, and may start with the compiler's name.
	// One that is neither understood nor known to be harmless leaves the file's functions unmodelled.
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
	// Ignored lists compiler options, and names of compilers, that are to be taken for harmless.
	Ignored []string
	// Foreign lists files of the same program that are not C, and so may hold anything.
	Foreign []string
}

// AmbiguousError is for a file that is listed twice, with options that give it two meanings.
type AmbiguousError struct {
	Path string
	// First and Second are the options that each listing has and the other lacks.
	First, Second []string
}

func (e *AmbiguousError) Error() string {
	spell := func(options []string) string {
		if len(options) == 0 {
			return "without"
		}
		return "with " + strings.Join(options, " ")
	}
	return fmt.Sprintf("%s is compiled in two ways that differ in meaning, once %s and once %s", e.Path, spell(e.First), spell(e.Second))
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
	return LoadContext(context.Background(), sources, options)
}

// LoadContext is Load, except that it returns the context's cause as soon as that ends.
func LoadContext(ctx context.Context, sources []Source, options Options) (*Program, error) {
	var program *Program
	var err error
	// Some steps cannot be interrupted, so they are left to wind down by themselves.
	done := make(chan any, 1)
	go func() {
		defer func() { done <- recover() }()
		program, err = load(ctx, sources, options)
	}()
	select {
	case <-ctx.Done():
	case cause := <-done:
		if cause != nil {
			panic(cause)
		}
	}
	if ctx.Err() != nil {
		return nil, context.Cause(ctx)
	}
	return program, err
}

func load(ctx context.Context, sources []Source, options Options) (*Program, error) {
	files := byFile(sources)
	if len(files) == 0 {
		return nil, errors.New("no C file to read")
	}
	var group sync.WaitGroup
	units, failures := make([]*unit, len(files)), make([]error, len(files))
	slots := make(chan struct{}, runtime.GOMAXPROCS(0))
	for i := 0; i < len(files) && ctx.Err() == nil; i++ {
		slots <- struct{}{}
		group.Go(func() {
			defer func() { <-slots }()
			units[i], failures[i] = checkFile(ctx, files[i], options)
		})
	}
	group.Wait()
	unread := slices.Clone(options.Foreign)
	for i, err := range failures {
		if err != nil {
			unread = append(unread, files[i][0].Path)
		}
	}
	units = slices.DeleteFunc(units, func(u *unit) bool { return u == nil })
	failures = slices.DeleteFunc(failures, func(err error) bool { return err == nil })
	switch {
	case ctx.Err() != nil:
		return nil, ctx.Err()
	case len(units) == 0:
		return nil, failures[0]
	}
	program := link(ctx, withoutIncluded(units), unread)
	program.Flags, program.Wraps, program.Skipped = slices.Clone(options.Flags), options.Wraps, failures
	return program, nil
}

// byFile resolves the paths, and gathers the different listings of each file.
func byFile(sources []Source) (files [][]Source) {
	index := map[string]int{}
	for _, source := range sources {
		source.Path = gcc.Resolve(source.Dir, source.Path)
		identity := parse.RealPath(source.Path)
		i, seen := index[identity]
		if !seen {
			i, index[identity], files = len(files), len(files), append(files, nil)
		}
		if !slices.ContainsFunc(files[i], func(other Source) bool { return other.Dir == source.Dir && slices.Equal(other.Flags, source.Flags) }) {
			files[i] = append(files[i], source)
		}
	}
	return files
}

func checkFile(ctx context.Context, listings []Source, options Options) (*unit, error) {
	path := listings[0].Path
	read := func(source Source) (*parse.File, *gcc.Flags, error) {
		flags := &gcc.Flags{Ignored: options.Ignored}
		if err := cmp.Or(flags.Add(source.Flags, source.Dir), flags.Add(options.Flags, "")); err != nil {
			return nil, nil, fmt.Errorf("%s: %w", path, err)
		}
		file, err := parse.Parse(ctx, path, flags)
		return file, flags, err
	}
	file, flags, err := read(listings[0])
	if err != nil {
		return nil, err
	}
	for _, listing := range listings[1:] {
		other, _, err := read(listing)
		if err != nil || other.Digest() != file.Digest() {
			return nil, &AmbiguousError{path, difference(listings[0], listing), difference(listing, listings[0])}
		}
		file.Optimizes, file.Clang = file.Optimizes || other.Optimizes, file.Clang || other.Clang
	}
	file.Wraps = file.Wraps || options.Wraps
	u, err := check(ctx, file, &ir.Unit{Path: path, Flags: flags.Args})
	if err != nil {
		return nil, err
	}
	u.parseAgain = func() (*parse.File, error) { return parse.Parse(ctx, path, flags) }
	return u, nil
}

// difference returns the arguments that only the first listing has, or failing that its directory.
func difference(own, other Source) []string {
	args := slices.DeleteFunc(slices.Clone(own.Flags), func(arg string) bool { return slices.Contains(other.Flags, arg) })
	if len(args) == 0 && own.Dir != other.Dir && own.Dir != "" {
		return []string{own.Dir}
	}
	return args
}
