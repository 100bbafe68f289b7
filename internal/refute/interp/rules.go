package interp

import "github.com/invsift/invsift/internal/c/ir"

// This file finds the accesses that would work, and that C forbids all the same.

// requireNotConst stops a write to the const parts of a variable.
func (m *Machine) requireNotConst(o *object, offset, size int64) {
	if o.guarded && !m.site.Initializes && m.site.Op != ir.Forget && touchesConst(o.elem, offset, offset+size) {
		m.undefined("a write to a const object")
	}
}

// hasConstParts reports whether g is a variable with const members, which keep their known initial values.
func hasConstParts(g *ir.Global) bool {
	return !g.ReadOnly && g.Type.HasConst() && g.Unit != nil && !g.InitUnknown
}

// IsConstant reports whether p is in a global and no input can give it another value.
func (p Place) IsConstant() bool {
	g := p.Global
	return p.Kind == InGlobal && (g.Fixed || g.ReadOnly || hasConstParts(g) && touchesConst(g.Type, p.Offset, p.Offset+1))
}

// loadConstParts is loadImage for the const members alone.
func (m *Machine) loadConstParts(pg *page, o *object, start int64) {
	var image page
	m.loadImage(&image, o, start)
	for i := range min(pageSize, o.size-start) {
		if touchesConst(o.elem, start+i, start+i+1) {
			pg.data[i], pg.states[i] = image.data[i], image.states[i]
		}
	}
}

// touchesConst reports whether a range of bytes in an array of t has any that are const.
func touchesConst(t *ir.Type, from, to int64) bool {
	t = t.Innermost()
	switch {
	case from >= to || t.Size == 0 || !t.HasConst():
		return false
	case t.Const || to-from >= t.Size:
		return true
	}
	from, to = from%t.Size, from%t.Size+to-from
	for _, field := range t.Fields {
		if field.BitWidth == 0 && touchesConst(field.Type, max(from-field.Offset, 0), min(to-field.Offset, field.Type.Size)) {
			return true
		}
	}
	return touchesConst(t, 0, to-t.Size)
}

// requireNoRace stops an access at p that overlaps its rival's at q.
func (m *Machine) requireNoRace(access *ir.Value, p pointer, rival *ir.Value, q pointer) {
	const what = "a change of an object with no sequence point before another use of it"
	switch {
	case regionOf(q) >= uint32(len(m.regions)) || !m.overlap(p, accessSize(access), q, accessSize(rival)):
	case access.Block == rival.Block:
		m.undefined(what)
	default:
		m.unmodelled("what may be " + what) // the rival may not have run, and q be left from an earlier pass
	}
}

func accessSize(v *ir.Value) int64 {
	switch {
	case v.Field != nil:
		return 1 // rivals are then the same bit-field
	case v.Op == ir.Store:
		return v.Args[1].Type.Size
	}
	return v.Type.Size
}
