package effects

import (
	"fmt"

	"github.com/invsift/invsift/internal/c/ir"
)

// shape is a type as far as it matters to aliasing: without qualifiers, signs and the
// lengths of arrays. Unlike ir.Compatible it tells void ** from int **, and one type of
// function from another. Shapes are compared by identity.
type shape struct {
	like *ir.Type // one of the types that have it
	id   int
}

// mixed stands for several shapes.
var mixed = &shape{}

type shapeKey struct {
	kind   ir.Kind
	size   int64
	first  *ir.Field // of a struct or union
	name   string    // of one that has no members
	elem   *shape
	params string
}

type shapes struct {
	byType map[*ir.Type]*shape
	byKey  map[shapeKey]*shape
}

func newShapes() shapes { return shapes{map[*ir.Type]*shape{}, map[shapeKey]*shape{}} }

func (s shapes) shapeOf(t *ir.Type) *shape {
	if t = element(t); s.byType[t] != nil {
		return s.byType[t]
	}
	key := shapeKey{kind: t.Kind, size: t.Size}
	switch {
	case len(t.Fields) > 0:
		key.first = t.Fields[0]
	case t.IsRecord():
		key.name = t.Name
	case t.Elem != nil:
		ids := make([]int, len(t.Params))
		for i, param := range t.Params {
			ids[i] = s.shapeOf(param).id
		}
		key.elem, key.params = s.shapeOf(t.Elem), fmt.Sprint(ids, t.Variadic)
	}
	if s.byKey[key] == nil {
		s.byKey[key] = &shape{t, len(s.byKey)}
	}
	s.byType[t] = s.byKey[key]
	return s.byType[t]
}

// outline is the same for all types of one shape, and needs no table.
type outline struct {
	pointers int
	base     shapeKey
}

func outlineOf(t *ir.Type) (o outline) {
	for t = element(t); t.Kind == ir.Pointer; t = element(t.Elem) {
		o.pointers++
	}
	if o.base = (shapeKey{kind: t.Kind, size: t.Size}); len(t.Fields) > 0 {
		o.base.first = t.Fields[0]
	}
	return o
}

func element(t *ir.Type) *ir.Type {
	for t.Kind == ir.Array {
		t = t.Elem
	}
	return t
}

func isUntyped(pointee *ir.Type) bool { return pointee.Kind == ir.Void || pointee.IsChar() }

// isLoose reports whether f may share its bytes with another member, or be misaligned.
func isLoose(f *ir.Field) bool { return f.Owner.Kind == ir.Union || f.Owner.Packed }

// hasPart reports whether t, or a member or an element at any depth, is wanted.
func hasPart(t *ir.Type, wanted func(*ir.Type) bool) bool {
	var seen map[*ir.Field]bool // nested types share their members, so a tree of them may be exponential
	var visit func(t *ir.Type) bool
	visit = func(t *ir.Type) bool {
		switch {
		case wanted(t):
			return true
		case t.Kind == ir.Array:
			return visit(t.Elem)
		case len(t.Fields) == 0 || seen[t.Fields[0]]:
			return false
		case seen == nil:
			seen = map[*ir.Field]bool{}
		}
		seen[t.Fields[0]] = true
		for _, f := range t.Fields {
			if visit(f.Type) {
				return true
			}
		}
		return false
	}
	return visit(t)
}

// partsAt returns the types of the parts of a t that start at offset, t included.
func partsAt(t *ir.Type, offset int64) (parts []*ir.Type) {
	type place struct {
		first  *ir.Field
		offset int64
	}
	seen := map[place]bool{}
	var visit func(t *ir.Type, offset int64)
	visit = func(t *ir.Type, offset int64) {
		if offset == 0 {
			parts = append(parts, t)
		}
		if t.Kind == ir.Array && t.Elem.Size > 0 {
			visit(t.Elem, offset%t.Elem.Size)
		}
		if len(t.Fields) == 0 || seen[place{t.Fields[0], offset}] {
			return
		}
		seen[place{t.Fields[0], offset}] = true
		for _, f := range t.Fields {
			if f.Offset <= offset && (offset < f.Offset+f.Type.Size || f.Type.Size == 0) {
				visit(f.Type, offset-f.Offset)
			}
		}
	}
	visit(t, offset)
	return parts
}
