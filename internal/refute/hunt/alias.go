package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// mayPoint reports whether a caller may pass a pointer of type t to that offset
// of o. Every pointer of every input passes this test, or is new.
func (m *generator) mayPoint(t *ir.Type, o *witness.Object, offset int64) bool {
	want := t.Elem
	switch {
	case m.isOwned(want) || o.Elem != nil && m.isOwned(o.Elem):
		return false
	case o.Func != nil:
		return offset == 0 && want.Kind == ir.Func && slices.Contains(m.functionsLike(want), o.Func)
	case o.Stream != "":
		return offset == 0 && (isStream(want) || want.Kind == ir.Void)
	case o.Global != nil && (m.noAlias || m.whole || t.Restrict || !isReachable(o.Global)):
		return false
	case o.Global == nil && (o.Elem == nil || o.Elem.Size <= 0 || o.Count < 1 || o.Count > maxArray*64/o.Elem.Size):
		return false
	case want.Kind == ir.Func || isStream(want) || offset < 0 || offset > o.Size():
		return false
	case want.Kind == ir.Void || want.IsChar():
		return true
	case want.Innermost().IsChar() && want.Size > 0 && offset+want.Size <= o.Size():
		return true // rows of characters
	case want.Size == 0:
		return offset == 0 && o.IsArray() && o.Elem.IsChar()
	case offset == o.Size():
		elem, _ := o.Layout()
		return ir.Compatible(elem, want) && o.IsArray() || o.Global != nil && elem.Kind == ir.Array && ir.Compatible(elem.Elem, want)
	}
	if want.Kind == ir.Array && want.Innermost().IsScalar() {
		// A flat array may be passed as the rows of a matrix.
		if _, end := o.Row(offset); offset+want.Size <= end {
			want = want.Innermost()
		}
	}
	var steps [8]witness.Step
	path, ok := o.Find(steps[:0], offset, want)
	return ok && !slices.ContainsFunc(path, func(s witness.Step) bool { return s.Field != nil && s.Field.Owner.Packed })
}

// isReachable reports whether a caller can have a pointer to g.
func isReachable(g *ir.Global) bool {
	return g.Exposed && g.Name != "" && g.Unit != nil && g.Type.Size > 0 && !g.InitUnknown
}

func isStream(t *ir.Type) bool {
	return t.Kind == ir.Struct && (t.Name == "struct _IO_FILE" || t.Name == "FILE")
}

// globalsHolding returns the globals that a pointer to type t may point into.
func (m *generator) globalsHolding(t *ir.Type) []*ir.Global {
	if _, known := m.exposed[t]; !known {
		m.exposed[t] = slices.DeleteFunc(slices.Clone(m.words.globals), func(g *ir.Global) bool { return !isReachable(g) || !holds(g.Type, t) })
	}
	return m.exposed[t]
}

// holds reports whether an object of type t has a part of type want.
func holds(t, want *ir.Type) bool {
	for field := range t.Members() {
		if field.BitWidth == 0 && isOrRepeats(field.Type, want) {
			return true
		}
	}
	return want.Kind == ir.Void || isOrRepeats(t, want)
}

func isOrRepeats(t, want *ir.Type) bool {
	return ir.Compatible(t, want) || t.Kind == ir.Array && isOrRepeats(t.Elem, want)
}

// alias returns a pointer of type t into an object that in has, or into a global.
func (m *generator) alias(in *witness.Input, t *ir.Type) (witness.Scalar, bool) {
	if m.noAlias {
		return witness.Scalar{}, false
	}
	if globals := m.globalsHolding(t.Elem); len(globals) > 0 && m.rng.IntN(4) == 0 {
		o := &witness.Object{Global: pick(m.rng, globals)}
		if offset, ok := m.partOf(o, t); ok {
			return witness.Scalar{Object: m.named(in, o).Object, Bits: uint64(offset)}, true
		}
	}
	return m.aliasAmong(in.Objects, t)
}

// aliasAmong returns a pointer of type t into one of objects.
func (m *generator) aliasAmong(objects []*witness.Object, t *ir.Type) (witness.Scalar, bool) {
	for range min(2*len(objects), 8) {
		i := m.rng.IntN(len(objects))
		if offset, ok := m.partOf(objects[i], t); ok {
			return witness.Scalar{Object: i + 1, Bits: uint64(offset)}, true
		}
	}
	return witness.Scalar{}, false
}

// partOf chooses a place in o for a pointer of type t.
func (m *generator) partOf(o *witness.Object, t *ir.Type) (offset int64, ok bool) {
	if t.Elem.Kind == ir.Func && m.client == nil {
		return 0, o.IsCallback() && ir.Callable(o.Elem, t.Elem) || o.Func != nil && m.mayPoint(t, o, 0)
	}
	part, count := o.Layout()
	if part == nil || count < 1 || !holds(part, t.Elem) {
		return 0, false
	}
	offset = m.index(count) * part.Size
	for t.Elem.Kind != ir.Void && !ir.Compatible(part, t.Elem) {
		if part.Kind == ir.Array {
			offset, part = offset+m.index(part.Len)*part.Elem.Size, part.Elem
			continue
		}
		if field := pick(m.rng, part.Fields); field.BitWidth == 0 && holds(field.Type, t.Elem) {
			offset, part = offset+field.Offset, field.Type
		}
	}
	return offset, m.mayPoint(t, o, offset)
}

// index chooses a position below n, most often the first.
func (m *generator) index(n int64) int64 {
	if n <= 1 || m.rng.IntN(2) == 0 {
		return 0
	}
	return m.rng.Int64N(min(n, 4<<m.rng.IntN(8)))
}

// enclosing returns the offset of the object of type t.Elem that holds the scalar
// at that offset of o, if a pointer of type t may point to it.
func (m *generator) enclosing(o *witness.Object, offset int64, scalar, t *ir.Type) (int64, bool) {
	if m.mayPoint(t, o, offset) {
		return offset, true
	}
	path, _ := o.Find(nil, offset, scalar)
	part, _ := o.Layout()
	if o.IsArray() {
		part = &ir.Type{Kind: ir.Array, Elem: part}
	}
	var start int64
	for _, step := range path {
		if m.mayPoint(t, o, start) && start+t.Elem.Size > offset {
			return start, true
		}
		if step.Field != nil {
			start, part = start+step.Field.Offset, step.Field.Type
		} else {
			start, part = start+step.Index*part.Elem.Size, part.Elem
		}
	}
	return 0, false
}
