package repro

import (
	"os"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// A linked test sees the library as any client does, so it does not see what the library
// allocates. It takes a pointer that is not null to be readable, an owned object to be a
// single one, and saves in variables the entry values that it needs.

// memoryUse is what a line does, in the counter-example, with memory that is not the client's.
type memoryUse struct {
	isRead bool
	// isMeasured is set if it asks where an array or a string ends.
	isMeasured bool
	// isIrregular is set if it meets a pointer that leads to no object, or to several owned ones.
	isIrregular bool
}

// isLibrarys reports whether a place is outside the arrays of a client.
func (w *writer) isLibrarys(place interp.Place) bool {
	return place.Kind != interp.Nowhere && (place.Object == 0 || !w.Input.Objects[place.Object-1].IsArray())
}

func (m *memoryUse) measure(w *writer, place interp.Place, size, n int64) {
	if w.API == nil || place.Kind == interp.Nowhere || !w.isLibrarys(place) && place.Live && size > 0 {
		return
	}
	isOwned := slices.ContainsFunc(w.API.Types, func(t *api.Type) bool { return t.Struct.Size == size })
	m.isIrregular = m.isIrregular || size == 0 || !place.Live || isOwned && n != 1
	m.isMeasured = m.isMeasured || !isOwned || w.measuresOthers(size)
}

// measuresOthers reports whether the line asks for the extent of an array whose elements have that size, and are not owned.
func (w *writer) measuresOthers(size int64) (found bool) {
	w.line.Walk(func(x *formula.Expr) {
		found = found || x.Op == formula.Extent && x.Type.Size == size && !w.API.IsSingle(x.Type)
	})
	return found
}

// needsSurroundings reports whether the reproducer must stand in for files, the clock or the terminal, which it cannot in code that is compiled apart.
func (w *writer) needsSurroundings() bool {
	return w.Input.File != "" || len(w.Outside.Written) > 0 || w.Outside.UsesClock || w.Outside.TestsTerminal
}

// linkedTest returns a reproducer that includes only the library's headers, if the counter-example allows one.
func (w *writer) linkedTest() (text string, ok bool) {
	headers := w.publicHeaders()
	if w.survey(); headers == nil || w.IsNested || w.Input.HasFailure() || w.needsSurroundings() || !w.isPublic() || !w.source.linksAlone || w.memory.isIrregular {
		return "", false
	}
	w.linked, w.parts, w.tracked = true, nil, nil
	harness := w.clientTest()
	if w.memory.isMeasured && strings.Contains(harness, "IV_EXTENT") || w.memory.isRead && strings.Contains(harness, "iv_entry") {
		return "", false
	}
	harness = strings.ReplaceAll(harness, "iv_print(", "printf(")
	var includes block
	own := w.source.used[len(w.source.used)-1]
	defineFlags(&includes, own.Flags)
	for _, name := range w.source.systemHeaders(own) {
		includes.line("#include %s", name)
	}
	includes.gap()
	for _, f := range headers {
		includes.line("%s", w.source.insert(f, own, nil))
	}
	runtime := runtimeFor(harness)
	return joinSections(w.heading(w.linkCommand(own)), w.tables(runtime), runtime, includes.String(), harness), w.source.err == nil
}

// publicHeaders returns the headers that declare the functions that are called, or nil if they will not do.
func (w *writer) publicHeaders() (headers []*file) {
	for _, c := range w.Input.Calls {
		if c.Func == nil {
			continue
		}
		name := w.API.Function(c.Func).Header
		f := w.source.files[absolute(name)]
		// A header that defines functions would define them a second time.
		if name == "" || f == nil || !c.Func.Static && c.Func.Pos.File == name {
			return nil
		}
		if !slices.Contains(headers, f) {
			headers = append(headers, f)
		}
	}
	return headers
}

// isPublic reports whether a client can name all that the line and the calls need.
func (w *writer) isPublic() bool {
	public := true
	w.line.Walk(func(x *formula.Expr) {
		if x.Global != nil && !slices.Contains(w.API.Globals, x.Global) || x.Field != nil && !w.API.IsVisible(x.Field.Owner) ||
			x.Type != nil && x.Op != formula.Param && !w.API.IsVisible(x.Type) && !w.API.IsSingle(x.Type) {
			public = false
		}
	})
	return public && !slices.ContainsFunc(w.Input.Objects, func(o *witness.Object) bool {
		return o.Elem != nil && o.Role != witness.Handle && !w.API.IsVisible(o.Elem.Innermost())
	})
}

// anchored returns an option as it holds in any directory, and reports whether it names a header or a directory of them.
func anchored(flag string) (_ string, findsHeaders bool) {
	for _, option := range []string{"-I", "-isystem", "-iquote", "-idirafter", "-include", "-imacros"} {
		if path, ok := strings.CutPrefix(flag, option); ok {
			if _, err := os.Stat(path); err == nil || option == "-I" {
				path = absolute(path)
			}
			return option + path, true
		}
	}
	return flag, false
}

// compileCommand returns the command for a reproducer that includes its sources. That does the work of -I, but not of its kin.
func (w *writer) compileCommand() string {
	words, needed := []string{"gcc"}, false
	for _, u := range w.source.used {
		for _, flag := range u.Flags {
			if flag, findsHeaders := anchored(flag); findsHeaders && !slices.Contains(words, witness.ShellWord(flag)) {
				words, needed = append(words, witness.ShellWord(flag)), needed || !strings.HasPrefix(flag, "-I")
			}
		}
	}
	if !needed {
		words = words[:1]
	}
	return strings.Join(append(words, "FILE.c"), " ")
}

func (w *writer) linkCommand(own *ir.Unit) string {
	words := []string{"gcc"}
	for _, flag := range own.Flags {
		flag, _ = anchored(flag)
		words = append(words, witness.ShellWord(flag))
	}
	words = append(words, "FILE.c")
	for _, u := range w.Program.Units {
		words = append(words, witness.ShellWord(absolute(u.Path)))
	}
	if slices.ContainsFunc(w.source.undefined.functions, func(fn *ir.Function) bool { return isMath(libc.Lookup(fn.Name)) }) {
		words = append(words, "-lm")
	}
	return strings.Join(words, " ")
}

// systemHeaders returns those that a test needs, after those that a unit includes ahead of its own, which may rely on them.
func (s *source) systemHeaders(u *ir.Unit) (names []string) {
	root := s.files[absolute(u.Path)]
	own := s.includes(root, u)
	for _, t := range root.scanned().directives {
		keyword, operand := t.directive()
		if strings.HasPrefix(keyword, "if") || len(own) > 0 && t.at >= own[0].at {
			break
		}
		if keyword == "include" && strings.HasPrefix(operand, "<") {
			names = append(names, operand)
		}
	}
	for _, name := range []string{"<stdio.h>", "<stdlib.h>"} {
		if !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}

// isSingle reports whether a linked test takes a pointer to t to point to no more than one.
func (t *translator) isSingle(typ *ir.Type) bool { return t.linked && t.API.IsSingle(typ) }

// isChain reports whether the pointer p is reached from a parameter, the result or a global by members and pointers alone.
func (t *translator) isChain(p *formula.Expr) bool {
	switch p.Op {
	case formula.Param, formula.Result, formula.GlobalAddr:
		return true
	case formula.Member, formula.Load:
		return t.isChain(p.Args[0])
	case formula.Step:
		return t.isSingle(p.Type) && t.isChain(p.Args[0])
	case formula.Element:
		return p.Args[1].Op == formula.Const && t.isChain(p.Args[0])
	default:
		return false
	}
}

// exists returns the test that the pointer which p is derived from is not null.
func (t *translator) exists(p *formula.Expr) expr {
	base := root(p)
	if base.Op == formula.GlobalAddr || base.Op != formula.Load && base.Type != nil && base.Type.IsRecord() {
		return call(2, "1")
	}
	return expr{t.pointer(base).address().at(additive) + " != NULL", comparison, 2, 32}
}

// saveChain returns the variable that keeps the entry value which x loads, or 0 if a null pointer is in the way.
func (t *translator) saveChain(x *formula.Expr) string {
	at, hint := x.Args[0], "value"
	if at.Op == formula.Member && at.Field.Name != "" {
		hint = at.Field.Name
	}
	place := t.pointer(at)
	if at.Op != formula.Member || at.Field.BitWidth == 0 {
		place = place.as(x.Type)
	}
	value := place.target().text
	if guard := t.exists(at).text; guard != "1" {
		value = guard + " ? " + value + " : 0"
	}
	return t.save(hint, place.pointee, value)
}
