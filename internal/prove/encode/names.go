package encode

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// Printer writes terms in the source's names, as far as it can.
func (s *System) Printer() term.Printer { return term.Printer{Name: s.name} }

// IsNumber reports whether arithmetic on the leaf t means something: it is no
// float, and no part of a pointer.
func (s *System) IsNumber(t *term.Term) bool {
	if c, isCell := s.cells[t.Func]; isCell {
		return c.like.class.isInteger() || (c.epoch.given && c.part == 2)
	}
	isFloat := t.Hi.Eq(term.NaNKey(32)) || t.Hi.Eq(term.NaNKey(64))
	return !t.IsBool && !isFloat && !IsObject(t) && !strings.HasPrefix(t.Name, partNames[1]+"(")
}

// IsCount reports whether the leaf t is the length of an array that the caller passes.
func (s *System) IsCount(t *term.Term) bool {
	c := s.cells[t.Func]
	return strings.HasPrefix(t.Name, "size(") || (c.epoch != nil && c.epoch.given && c.part == 2)
}

// IsObject reports whether the leaf t is the number of an object.
func IsObject(t *term.Term) bool { return t.Hi.Is(lastObject) || t.Lo.Is(-lastObject) }

func (s *System) name(t *term.Term) string {
	c, isCell := s.cells[t.Func]
	if !isCell {
		return s.nullTest(t)
	}
	name := s.place(t.Args[0], t.Args[1], c.like.class.size)
	if name == "" {
		return ""
	}
	if c.epoch.name == "entry" {
		name = "orig(" + name + ")"
	}
	return partName(name, c.part, len(c.like.class.ranges()))
}

func (s *System) nullTest(t *term.Term) string {
	relation := " == null"
	if t.Op == term.Not {
		t, relation = t.Args[0], " != null"
	}
	if (t.Op != term.Le && t.Op != term.Eq) || !t.K.Is(0) || (t.Op == term.Le && !t.Args[0].Lo.Is(0)) {
		return ""
	}
	if pointer, isObject := s.pointerName(t.Args[0]); isObject {
		return pointer + relation
	}
	return ""
}

// pointerName returns the name of the pointer whose object is t.
func (s *System) pointerName(t *term.Term) (name string, found bool) {
	if t.Op == term.Ite && t.Args[0].Op == term.Var && t.Args[2].Is(0) {
		return strings.CutSuffix(t.Args[0].Name, " != null") // an argument that aliases nothing
	}
	if t.Op == term.Apply {
		name = s.name(t)
	} else {
		name = t.Name
	}
	name, found = strings.CutPrefix(name, partNames[0]+"(")
	return strings.TrimSuffix(name, ")"), found
}

// place names the cell of the given size at an offset in an object, or returns "".
func (s *System) place(id, off *term.Term, size int64) string {
	if o := s.objectAt(id); o.name != "" && o.fn == nil {
		elem := cmp.Or(o.elem, &ir.Type{Kind: ir.Int, Size: size})
		return s.within(o.name, cmp.Or(o.typ, &ir.Type{Kind: ir.Array, Elem: elem}), off)
	}
	name, found := s.pointerName(id)
	if !found {
		return ""
	}
	for _, p := range s.pointers {
		if p.t == id {
			return s.within(name, &ir.Type{Kind: ir.Array, Elem: p.pointee}, s.B.Sub(off, p.off))
		}
	}
	parts, _ := term.Addends(off)
	for _, part := range parts {
		if s.Printer().Print(part.Of) == partName(name, 1, len(partNames)) {
			return s.within(name, &ir.Type{Kind: ir.Array, Elem: &ir.Type{Kind: ir.Int, Size: size}}, s.B.Sub(off, part.Of))
		}
	}
	return ""
}

// within names the scalar at off in a variable of type t.
func (s *System) within(name string, t *ir.Type, off *term.Term) string {
	if t.Kind == ir.Array {
		size := s.B.Int(stride(t.Elem))
		index, rest := s.B.Div(off, size), s.B.Mod(off, size)
		if index.Op == term.Div {
			return ""
		}
		return s.within(fmt.Sprintf("%s[%s]", name, s.Printer().Print(index)), t.Elem, rest)
	}
	_, constant := term.Addends(off)
	for _, f := range t.Fields {
		if !constant.Less(num.Of(f.Offset)) && constant.Less(num.Of(f.Offset+f.Type.Size)) {
			return s.within(strings.TrimSuffix(name+"."+f.Name, "."), f.Type, s.B.Plus(off, -f.Offset))
		}
	}
	if off.Is(0) {
		return name
	}
	return ""
}
