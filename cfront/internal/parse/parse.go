// Package parse turns C files into cc/v4 syntax trees. It finds headers,
// repairs text that gcc takes and cc/v4 does not, and refuses input that would
// exhaust the parser. It does not run cc/v4's type checker.
package parse

import (
	"errors"
	"reflect"
	"slices"
	"sort"
	"strings"

	"modernc.org/cc/v4"
)

// File is a parsed translation unit.
type File struct {
	AST *cc.AST
	// Text holds the user's files that were read, by the name that positions give them.
	Text map[string]string
	// Weak holds the names that #pragma weak gives.
	Weak map[string]bool

	systemDirs []string
	packings   []packing
}

// A packing is a #pragma pack, in force from the token with that sequence number on.
type packing struct {
	from  int
	align int64
}

// Parser parses files, concurrently if need be. The zero value is ready to use.
type Parser struct {
	cache cc.SourceCache
}

// Parse reads and parses one C file. An error names a file and a line.
func (p *Parser) Parse(path string, flags *Flags) (*File, error) {
	files := newFileSystem(flags)
	text, err := files.readUser(path)
	if err != nil {
		return nil, err
	}
	files.systemDirs = []string{ownHeaderDir}
	if !flags.OwnHeaders && (len(flags.Includes) > 0 || strings.Contains(string(text), "include")) {
		files.systemDirs = append(slices.Clone(hostHeaderDirs()), ownHeaderDir)
	}
	file, err := p.parse(path, files)
	if errors.Is(err, errCrashed) {
		return nil, p.placeCrash(path, files)
	}
	if err != nil && len(files.systemDirs) > 1 && isUnder(files.systemDirs, err.Error()) {
		// The host's headers may be for a compiler that cc/v4 cannot follow.
		files.systemDirs = []string{ownHeaderDir}
		if retried, _ := p.parse(path, files); retried != nil {
			return retried, nil
		}
	}
	return file, err
}

func (p *Parser) parse(path string, files *fileSystem) (*File, error) {
	// The parser cannot be stopped, and it hangs or overflows the stack on some
	// input, so the preprocessor alone goes first. That costs little without the
	// system headers; only a complaint needs confirming with them.
	err := p.rehearse(path, files, weighed)
	if files.hasWeights() {
		if excess := expansionExcess(err); excess != nil {
			return nil, files.locate(excess, path)
		}
		err = p.rehearse(path, files, userOnly)
	}
	if err != nil {
		if err := p.rehearse(path, files, whole); err != nil {
			return nil, files.locate(err, path)
		}
	}
	var ast *cc.AST
	config, tracker := p.config(files), newIncludeTracker()
	config.PragmaHandler = tracker.pragma
	err = guard(func() (err error) {
		ast, err = cc.Parse(config, sources(path, files.flags))
		return err
	})
	if err != nil {
		return nil, files.locate(err, path)
	}
	return &File{AST: ast, Text: files.texts(), Weak: tracker.weak, systemDirs: files.systemDirs, packings: packings(ast)}, nil
}

func (p *Parser) rehearse(path string, files *fileSystem, shown view) error {
	files.view = shown
	defer func() { files.view = whole }()
	config := p.config(files)
	config.SourceCache = nil
	return guard(func() error { return cc.Preprocess(config, sources(path, files.flags), new(meter)) })
}

func (p *Parser) config(files *fileSystem) *cc.Config {
	flags := files.flags
	// The root comes last, since cc/v4 joins even an absolute name to a directory.
	angled := slices.Concat(flags.Dirs, files.systemDirs, flags.LateDirs, []string{"/"})
	config := &cc.Config{
		ABI:             abi,
		FS:              files,
		FSOnly:          true,
		IncludePaths:    slices.Concat([]string{""}, flags.QuoteDirs, angled),
		SysIncludePaths: angled,
		PragmaHandler:   newIncludeTracker().pragma,
		ExpansionLimit:  maxExpansionWork,
		SourceCache:     &p.cache,
	}
	if flags.Standard != "" {
		// ReadFlags has checked the one option, so this cannot fail.
		_ = config.ApplyOptions("-std=" + flags.Standard)
	}
	return config
}

var abi, _ = cc.NewABI("linux", "amd64")

const (
	commandLineName = "<command line>"
	endName         = "<end>"
)

func sources(path string, flags *Flags) []cc.Source {
	return []cc.Source{
		{Name: "<predefined>", Value: predefined(flags)},
		{Name: "<built-in>", Value: prelude},
		{Name: commandLineName, Value: flags.directives()},
		{Name: path},
		// Without tokens after it, a final "int *" hangs the parser.
		{Name: endName, Value: `_Static_assert(1, "");` + "\n"},
	}
}

// IsSystem reports whether a position's file is a system header.
func (f *File) IsSystem(name string) bool {
	return strings.HasPrefix(name, "<") || isUnder(f.systemDirs, name)
}

// Packing returns the alignment that #pragma pack allows at a token, or 0 for any.
func (f *File) Packing(at cc.Token) int64 {
	next := sort.Search(len(f.packings), func(i int) bool { return f.packings[i].from > at.Seq() })
	if next == 0 {
		return 0
	}
	return f.packings[next-1].align
}

// packings reads what the parser records for its own type checker and does not export.
func packings(ast *cc.AST) []packing {
	events := reflect.ValueOf(ast).Elem().FieldByName("packEvents")
	list := make([]packing, events.Len())
	for i := range list {
		event := events.Index(i)
		list[i] = packing{from: int(event.FieldByName("seq").Int()), align: event.FieldByName("val").Int()}
	}
	return list
}
