package repro

import (
	"bytes"
	"maps"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"sync"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// Project is what all the reproducers for one program share, so that none costs as much as
// the program is large. It reads the program when first asked to. Any number of goroutines may use it.
type Project struct {
	prog *ir.Program
	read sync.Once

	names map[string]bool  // of the functions and the globals
	files map[string]*file // by absolute path
	mains []*ir.Function
	// undefined holds the functions and globals that no unit defines.
	undefined symbols
	units     map[*ir.Unit]*symbols
	// linksAlone is set if the sources need nothing to make a program but a main and the C library.
	linksAlone bool

	clashes sync.Map // from a list of units to their renamed names
}

// symbols are those of one unit.
type symbols struct {
	// functions and globals have external linkage.
	functions []*ir.Function
	globals   []*ir.Global
	// inline are the functions that are declared so, and namesakes the names that it shares with the C library.
	inline, namesakes []string
}

// NewProject prepares to write reproducers for prog.
func NewProject(prog *ir.Program) *Project { return &Project{prog: prog} }

func (p *Project) readProgram() {
	p.names, p.files, p.linksAlone = map[string]bool{}, map[string]*file{}, true
	p.units = map[*ir.Unit]*symbols{nil: &p.undefined}
	for _, name := range slices.Sorted(maps.Keys(p.prog.Text)) {
		if path := absolute(name); p.files[path] == nil {
			p.files[path] = newFile(name, path, p.prog.Text[name])
		}
	}
	for _, u := range p.prog.Units {
		p.units[u] = &symbols{}
	}
	for _, fn := range p.prog.Funcs {
		p.readFunction(fn)
	}
	for _, g := range p.prog.Globals {
		if g.Name == "" || g.Owner != nil {
			continue
		}
		u := p.units[g.Unit]
		if p.names[g.Name] = true; runtimeImports(g.Name) {
			u.namesakes = append(u.namesakes, g.Name)
		}
		if !g.Static {
			u.globals = append(u.globals, g)
		}
		p.linksAlone = p.linksAlone && (g.Unit != nil || !p.isUsers(g.Pos))
	}
}

func (p *Project) readFunction(fn *ir.Function) {
	u, described := p.units[fn.Unit], libc.Lookup(fn.Name)
	p.names[fn.Name] = true
	// The reproducer itself copies and fills memory through gcc's built-ins.
	if fn.BuiltIn || described.Header == "string.h" && described.Has(libc.Rewritten) || runtimeImports(fn.Name) {
		u.namesakes = append(u.namesakes, fn.Name)
	}
	if fn.Static {
		return
	}
	if u.functions = append(u.functions, fn); p.isInline(fn) {
		u.inline = append(u.inline, fn.Name)
	}
	if fn.Name == "main" && fn.Unit != nil {
		p.mains = append(p.mains, fn)
	}
	p.linksAlone = p.linksAlone && fn.Name != "main" && (fn.Unit != nil || !p.isUsers(fn.Pos) || described.Type != nil)
}

func (p *Project) isUsers(pos ir.Pos) bool {
	_, found := p.prog.Text[pos.File]
	return found
}

func (p *Project) isInline(fn *ir.Function) bool {
	f := p.files[absolute(fn.Pos.File)]
	if fn.Unit == nil || f == nil {
		return false
	}
	tokens := f.scanned().tokens
	first, _ := slices.BinarySearchFunc(tokens, fn.FirstLine, func(t token, line int) int { return t.line - line })
	for _, t := range tokens[first:] {
		if t.line > fn.Pos.Line || strings.Trim(t.text, "_") == "inline" {
			return t.line <= fn.Pos.Line
		}
	}
	return false
}

// file is one of the user's files.
type file struct {
	name string // as the user knows it
	path string // absolute
	text string

	scanned func() *scanned
	// isIncludable reports whether gcc can be told to read it where it lies.
	isIncludable func() bool
}

// scanned is what the text of a file shows.
type scanned struct {
	tokens, directives []token
	// needsGuard is set if it cannot be read twice.
	needsGuard bool
	// misdeclared lists the allocators that it declares as before C89: char *malloc(), or int free().
	misdeclared []string
}

func newFile(name, path, text string) *file {
	return &file{
		name: name, path: path, text: text,
		scanned: sync.OnceValue(func() *scanned {
			tokens := scan(text)
			directives := slices.DeleteFunc(slices.Clone(tokens), func(t token) bool { return !t.isDirective() })
			return &scanned{tokens, directives, !isGuarded(tokens) && definesAnything(tokens), misdeclaredAllocators(tokens)}
		}),
		isIncludable: sync.OnceValue(func() bool {
			onDisk, err := os.ReadFile(path)
			return err == nil && bytes.IndexByte(onDisk, 0) < 0 && !strings.Contains(path, "??") &&
				!strings.ContainsFunc(filepath.ToSlash(path), func(r rune) bool { return r < ' ' || r == '"' || r == '\\' })
		}),
	}
}
