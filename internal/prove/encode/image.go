package encode

import (
	"math"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

const (
	maxTable   = 300     // cells that a lookup at an unknown index is spelled out over
	maxScanned = 1 << 16 // cells whose least and greatest value are worth finding
)

type tableKey struct {
	global *ir.Global
	class  class
	part   int
}

// readImage reads the initial value of g.
func (s *System) readImage(g *ir.Global, a access) value {
	if off, known := a.off.Int64(); known {
		return s.imageAt(g, a.class, off)
	}
	if len(g.Init) == 0 && len(g.Relocs) == 0 {
		return s.zero(a.class)
	}
	// The offset is first plus a multiple of gap.
	parts, first := term.Addends(a.off)
	var gap num.Int
	for _, part := range parts {
		gap = num.GCD(gap, part.Coef)
	}
	if (s.isAligned(a) || gap.Is(0)) && gap.Less(num.Of(a.class.size)) {
		gap, first = num.Of(a.class.size), num.Zero
	}
	start, fits := first.Mod(gap).Int64()
	step, _ := num.Min(gap, offsets.Hi).Int64()
	room := max(g.Type.Size, int64(len(g.Init))) - a.class.size - start
	if !fits || room < 0 || room/step >= maxTable {
		return s.table(g, a)
	}
	var lookUp func(lo, hi int64) value
	lookUp = func(lo, hi int64) value {
		if lo == hi {
			return s.imageAt(g, a.class, start+lo*step)
		}
		middle := (lo + hi) / 2
		return s.choose(s.B.Le(a.off, s.B.Int(start+middle*step)), lookUp(lo, middle), lookUp(middle+1, hi))
	}
	return lookUp(0, room/step)
}

// isAligned reports whether the offset of a is a multiple of its size.
func (s *System) isAligned(a access) bool { return !s.puns && !a.tag.IsRaw() && a.class.bits == nil }

// table reads g as an unknown function of the offset, within the bounds of its cells.
func (s *System) table(g *ir.Global, a access) value {
	ranges := a.class.ranges()
	parts := make([]*term.Term, len(ranges))
	for i, within := range ranges {
		key := tableKey{g, a.class, i}
		if s.tables[key] == nil {
			s.tables[key] = s.B.NewFunc(term.Func{Name: g.Name, Lo: within.Lo, Hi: within.Hi})
		}
		parts[i] = s.B.Apply(s.tables[key], a.off)
	}
	size := a.class.size
	if a.class.kind != ir.Int || a.class.bits != nil || len(g.Relocs) > 0 || (!s.isAligned(a) && size > 1) ||
		int64(len(g.Init))/size > maxScanned || a.off.IsConst() {
		return valueOf(parts)
	}
	bounds := term.Point(integerAt(g.Init, a.class, 0))
	for off := int64(0); off < min(max(g.Type.Size, int64(len(g.Init))), int64(len(g.Init))+size); off += size {
		bounds = bounds.Hull(term.Point(integerAt(g.Init, a.class, off)))
	}
	lo, hi := s.B.Const(bounds.Lo), s.B.Const(bounds.Hi)
	span := s.B.Plus(s.B.Sub(hi, lo), 1)
	return value{t: s.B.Add(lo, s.B.Mod(s.B.Sub(parts[0], lo), span))}
}

func (s *System) imageAt(g *ir.Global, c class, off int64) value {
	unmodelled := func() value { return s.table(g, access{off: s.B.Int(off), class: c}) }
	for _, r := range g.Relocs {
		switch {
		case off+c.size <= r.Offset || r.Offset+8 <= off:
		case off != r.Offset || c.kind != ir.Pointer:
			return unmodelled()
		case r.Func != nil:
			return s.function(r.Func)
		default:
			p := s.step(s.global(r.Global), s.B.Int(r.Addend), 1)
			if t := r.Global.Type; t.Kind != ir.Array || !t.Elem.IsScalar() {
				p.end = s.table(g, access{off: s.B.Int(off), class: c}).end
			}
			return p
		}
	}
	raw := integerAt(g.Init, c, off)
	switch {
	case c.kind == ir.Pointer && !raw.Is(0), c.kind == ir.Bool && c.bits == nil && bytesAt(g.Init, off, 1).BitLen() > 1:
		return unmodelled()
	case c.kind == ir.Pointer:
		return s.zero(c)
	case c.kind == ir.Float && c.size == 4:
		raw = term.FloatKey(float64(math.Float32frombits(uint32(raw.Bits()))), 32)
	case c.kind == ir.Float:
		raw = term.FloatKey(math.Float64frombits(raw.Bits()), 64)
	}
	return value{t: s.B.Const(raw)}
}

// integerAt returns the bits of the cell at off, as a number.
func integerAt(image []byte, c class, off int64) num.Int {
	raw := bytesAt(image, off, c.size)
	if c.bits != nil {
		raw = raw.Div(num.Pow2(c.bits.BitOffset))
	}
	return raw.Wrap(c.width(), c.signed)
}

func bytesAt(image []byte, off, size int64) num.Int {
	var raw num.Int
	for i := off + size - 1; i >= off; i-- {
		if raw = raw.Mul(num.Of(256)); 0 <= i && i < int64(len(image)) {
			raw = raw.Add(num.Of(int64(image[i])))
		}
	}
	return raw
}
