// Package parse turns C files into cc/v4 syntax trees. It preprocesses a file, obeys
// its pragmas, sorts its attributes, respells what gcc takes and cc/v4 does not, and
// refuses input that would exhaust the parser. It does not run cc/v4's type checker.
package parse

import (
	"cmp"
	"context"
	"crypto/sha256"
	_ "embed"
	"errors"
	"fmt"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/cfront/internal/cpp"
	"github.com/invsift/invsift/cfront/internal/gcc"
	"github.com/invsift/invsift/internal/c/ir"
)

// File is a parsed translation unit.
type File struct {
	AST *cc.AST
	// Text holds the user's files that were read, by the name that positions give them.
	Text map[string]string
	// Weak holds the names that #pragma weak gives.
	Weak map[string]bool
	// Semantics has that of the options, with what pragmas and attributes add.
	gcc.Semantics

	macros     *cpp.Preprocessor
	systemDirs []string
	source     []byte   // what the parser was given
	origins    []origin // of each of its lines
	doubt      string   // on the whole file
	doubts     []doubt  // in the order of the source
}

// An origin is where some tokens come from, and what is in force there.
type origin struct {
	ir.Pos
	packing int64 // the alignment that #pragma pack allows, or 0 for any
}

// A doubt is an attribute or pragma that is not modelled, before the token at an offset of the source.
type doubt struct {
	construct string
	offset    int
	ofFile    bool // it reaches beyond any function that it is in
}

// Parse reads and parses one C file. An error names a file and a line.
func Parse(ctx context.Context, path string, flags *gcc.Flags) (*File, error) {
	main, err := readSource(path)
	if err != nil {
		return nil, err
	}
	dirs := []string{ownHeaderDir}
	if !flags.OwnHeaders && (flags.ForcesIncludes() || strings.Contains(main.Text, "include")) {
		dirs = append(slices.Clone(hostHeaderDirs()), ownHeaderDir)
	}
	file, err := parse(ctx, main, *flags, dirs)
	if err != nil && len(dirs) > 1 && isUnder(dirs, err.Error()) {
		// The host's headers may be for a compiler that cc/v4 cannot follow.
		if retried, _ := parse(ctx, main, *flags, []string{ownHeaderDir}); retried != nil {
			return retried, nil
		}
	}
	return file, err
}

func parse(ctx context.Context, main *cpp.Source, flags gcc.Flags, systemDirs []string) (*File, error) {
	u, err := preprocess(ctx, main, flags, systemDirs)
	if err != nil {
		return nil, err
	}
	u.write()
	f, dialect := u.File, u.macros.Dialect
	f.Semantics = u.flags.Semantics
	f.AST, err = parseSource(ctx, f.source, dialect)
	switch {
	case ctx.Err() != nil:
		return nil, context.Cause(ctx)
	case errors.Is(err, errCrashed):
		return nil, f.placeCrash(ctx, dialect)
	case err != nil:
		return nil, f.locate(err, main)
	}
	return f, nil
}

//go:embed prelude.h
var prelude string

var abi, _ = cc.NewABI("linux", "amd64")

// The names under which the parser knows its input.
const (
	sourceName = "<source>"
	endName    = "<end>"
)

func parseSource(ctx context.Context, source []byte, dialect cpp.Dialect) (*cc.AST, error) {
	// The parser can be stopped only at a pragma, so the source has one every so often.
	config := &cc.Config{ABI: abi, PragmaHandler: func([]cc.Token) error {
		if ctx.Err() != nil {
			panic(ctx.Err())
		}
		return nil
	}}
	// These options only take away keywords, and cannot fail.
	switch {
	case dialect.Strict && dialect.Year == 1990:
		_ = config.ApplyOptions("-ansi")
	case dialect.Strict:
		_ = config.ApplyOptions("-std=c11")
	}
	return parseAll(config,
		cc.Source{Name: "<built-in>", Value: prelude},
		cc.Source{Name: sourceName, Value: source},
		// Without tokens after it, a final "int *" hangs the parser.
		cc.Source{Name: endName, Value: `_Static_assert(1, "");` + "\n"})
}

func parseAll(config *cc.Config, sources ...cc.Source) (ast *cc.AST, err error) {
	defer func() {
		if recover() != nil {
			err = errCrashed
		}
	}()
	return cc.Parse(config, sources)
}

// IsSystem reports whether a position's file is a system header.
func (f *File) IsSystem(name string) bool {
	return strings.HasPrefix(name, "<") && name != cpp.CommandLineName || isUnder(f.systemDirs, name)
}

func (f *File) origin(n cc.Node) origin {
	position := n.Position()
	if position.Filename != sourceName {
		return origin{Pos: ir.Pos{File: position.Filename, Line: position.Line}}
	}
	return f.origins[position.Line-1]
}

// Pos returns where a node starts. Its Line is 0 if the parser has made the node up.
func (f *File) Pos(n cc.Node) ir.Pos { return f.origin(n).Pos }

// Packing returns the alignment that #pragma pack allows at a token, or 0 for any.
func (f *File) Packing(at cc.Token) int64 { return f.origin(at).packing }

// doubtFrom returns the index of the first doubt at or after an offset.
func (f *File) doubtFrom(offset int) int {
	i, _ := slices.BinarySearchFunc(f.doubts, offset, func(d doubt, offset int) int { return cmp.Compare(d.offset, offset) })
	return i
}

// Follow notes that the checker understands an attribute in the place where it stands. Until then it is a doubt.
func (f *File) Follow(attribute *cc.AttributeValue) {
	offset := attribute.Token.Position().Offset
	if i := f.doubtFrom(offset); i < len(f.doubts) && f.doubts[i].offset == offset {
		f.doubts[i].construct = ""
	}
}

// TakeDoubt describes an attribute or pragma of a function that is not modelled, or returns "".
// The function then answers for it, and the rest of the file does not.
func (f *File) TakeDoubt(n *cc.FunctionDefinition) string {
	start := n.Declarator.Position()
	if n.DeclarationSpecifiers != nil {
		start = n.DeclarationSpecifiers.Position()
	}
	var construct string
	for i, end := f.doubtFrom(start.Offset), f.doubtFrom(n.CompoundStatement.Token2.Position().Offset+1); i < end; i++ {
		if d := &f.doubts[i]; !d.ofFile {
			construct, d.construct = cmp.Or(construct, d.construct), ""
		}
	}
	return construct
}

// Doubt names something that may change the meaning of the whole file, or is "".
func (f *File) Doubt() string {
	construct := f.doubt
	for _, d := range f.doubts {
		construct = cmp.Or(construct, d.construct)
	}
	return construct
}

// Digest is the same for two readings of a file only if they mean the same.
func (f *File) Digest() [sha256.Size]byte {
	hash := sha256.New()
	for _, o := range f.origins {
		fmt.Fprint(hash, o.packing)
	}
	fmt.Fprintf(hash, "%v %v %v %q %v %s", f.Weak, f.Wraps, f.InexactFloats() != "", f.doubt, f.doubts, f.source)
	return [sha256.Size]byte(hash.Sum(nil))
}
