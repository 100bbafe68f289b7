package encode

import (
	"math"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// value is a C scalar. A number is t alone: an integer, or the key of a float.
//
// A pointer is the object t and the byte offset off. It may be used to touch
// bytes up to limit, and Daikon's p[] runs up to end.
type value struct{ t, off, limit, end *term.Term }

var partNames = [...]string{"object", "offset", "limit", "end"}

func (v value) parts() []*term.Term {
	switch {
	case v.t == nil:
		return nil
	case v.off == nil:
		return []*term.Term{v.t}
	}
	return []*term.Term{v.t, v.off, v.limit, v.end}
}

func valueOf(parts []*term.Term) value {
	switch len(parts) {
	case 0:
		return value{}
	case 1:
		return value{t: parts[0]}
	}
	return value{parts[0], parts[1], parts[2], parts[3]}
}

func (s *System) choose(c *term.Term, yes, no value) value {
	if yes == no {
		return yes
	}
	b := s.B
	if yes.off == nil {
		return value{t: b.Ite(c, yes.t, no.t)}
	}
	return value{b.Ite(c, yes.t, no.t), b.Ite(c, yes.off, no.off), b.Ite(c, yes.limit, no.limit), b.Ite(c, yes.end, no.end)}
}

// class is how a scalar is stored.
type class struct {
	kind   ir.Kind
	size   int64
	signed bool
	bits   *ir.Field // of a bit-field
}

func classOf(t *ir.Type) class { return class{kind: t.Kind, size: t.Size, signed: t.Signed} }

func bitFieldClass(f *ir.Field) class {
	return class{kind: f.Type.Kind, size: int64(f.BitOffset+f.BitWidth+7) / 8, signed: f.Type.Signed, bits: f}
}

func (c class) isInteger() bool { return c.kind == ir.Int || c.kind == ir.Bool }

// width is the number of bits that hold the value.
func (c class) width() int {
	switch {
	case c.bits != nil:
		return c.bits.BitWidth
	case c.kind == ir.Bool:
		return 1
	}
	return int(c.size) * 8
}

var offsets = term.Interval{Hi: num.Of(math.MaxInt64)}

// ranges returns the range of each part of a value of this class.
func (c class) ranges() []term.Interval {
	switch c.kind {
	case ir.Int, ir.Bool:
		lo, hi := num.Range(c.width(), c.signed)
		return []term.Interval{{Lo: lo, Hi: hi}}
	case ir.Float:
		return []term.Interval{term.FloatKeys(c.width())}
	case ir.Pointer:
		return []term.Interval{reachableObjects, offsets, offsets, offsets}
	}
	return nil
}

// arbitrary returns any value of type t.
func (s *System) arbitrary(name string, t *ir.Type) value {
	ranges := classOf(t).ranges()
	parts := make([]*term.Term, len(ranges))
	for i, r := range ranges {
		parts[i] = s.B.Var(partName(name, i, len(ranges)), r.Lo, r.Hi)
	}
	return valueOf(parts)
}

func partName(name string, i, of int) string {
	if of == 1 {
		return name
	}
	return partNames[i] + "(" + name + ")"
}

// constant returns the value of type t that an ir.Const with these bits has.
func (s *System) constant(t *ir.Type, bits uint64) value {
	switch {
	case t.IsInteger():
		return value{t: s.B.Const(num.OfBits(bits, t.Signed))}
	case t.Kind == ir.Float:
		return value{t: s.B.Const(term.FloatKey(math.Float64frombits(bits), int(t.Size)*8))}
	}
	return s.zero(classOf(t))
}

func (s *System) zero(c class) value {
	parts := make([]*term.Term, len(c.ranges()))
	for i := range parts {
		parts[i] = s.B.Int(0)
	}
	return valueOf(parts)
}

// truth says that the number x is not 0.
func (s *System) truth(x *term.Term) *term.Term { return s.B.Ne(x, s.B.Int(0)) }

// unknown applies a function of which only the range is known. It is one function
// for each name, so it must stand for something that never changes.
func (s *System) unknown(name string, within term.Interval, args ...*term.Term) *term.Term {
	return s.B.Apply(s.pureFunc(term.Func{Name: name, Lo: within.Lo, Hi: within.Hi}), args...)
}

func (s *System) pureFunc(like term.Func) *term.Func {
	f := s.pure[like.Name]
	if f == nil {
		f = s.B.NewFunc(like)
		s.pure[like.Name] = f
	}
	return f
}
