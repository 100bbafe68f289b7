package encode

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// This file follows scalars that are copied a byte at a time, as a generic swap does.

func (c class) isByte() bool { return c.kind == ir.Int && c.size == 1 && c.bits == nil }

// pointerByte returns byte number n of p. Nothing is known of it but where it came from.
func (s *System) pointerByte(p value, n *term.Term) *term.Term {
	return s.unknown("byte of pointer", term.Interval{Hi: num.Of(255)}, append(p.parts(), n)...)
}

// assemble returns the integer or pointer at a, of which m stored one byte at a known distance.
// It returns no value if that is not so, or if the bytes are not those of one pointer.
func (s *System) assemble(m *memory, a access, distance *term.Term) value {
	b, c := s.B, a.class
	if !m.to.class.isByte() || m.to.object != a.object || !distance.IsConst() || c.size == 1 || c.bits != nil || (c.kind != ir.Int && c.kind != ir.Pointer) {
		return value{}
	}
	bytes := make([]*term.Term, c.size)
	for i := range bytes {
		bytes[i] = s.read(m, access{object: a.object, off: b.Plus(a.off, int64(i)), class: classOf(ir.UCharType)}).t
	}
	if c.kind == ir.Int {
		sum := b.Int(0)
		for i, each := range bytes {
			sum = b.Add(sum, b.Scale(num.Pow2(8*i), each))
		}
		return value{t: b.Wrap(sum, c.width(), c.signed)}
	}
	if bytes[0].Op != term.Apply || len(bytes[0].Args) != len(partNames)+1 {
		return value{}
	}
	p := valueOf(bytes[0].Args[:len(partNames)])
	for i, each := range bytes {
		if each != s.pointerByte(p, b.Int(int64(i))) {
			return value{}
		}
	}
	return p
}
