package encode

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// calculate returns the result of an arithmetic instruction, and where it is defined.
func (s *System) calculate(v *ir.Value, args []value) (result value, defined *term.Term) {
	b, from := s.B, v.Args[0].Type
	switch {
	case v.Type.Kind == ir.Opaque || from.Kind == ir.Opaque:
		return s.arbitrary("unknown", v.Type), b.True
	case s.effects.SetsRounding() && mayRound(v):
		return s.arbitrary("rounded", v.Type), b.True
	case v.Op == ir.Eq || v.Op == ir.Ne || v.Op == ir.Lt || v.Op == ir.Le:
		return value{t: b.Number(s.compare(v.Op, from, args[0], args[1]))}, b.True
	case v.Op == ir.Convert:
		result.t, defined = s.convert(args[0].t, from, v.Type)
	case v.Type.Kind == ir.Float && v.Op == ir.Neg:
		result.t, defined = b.FloatNeg(args[0].t, floatWidth(v.Type)), b.True
	case v.Type.Kind == ir.Float:
		result.t, defined = b.Float(floatOps[v.Op], floatWidth(v.Type), args[0].t, args[1].t), b.True
	default:
		result.t, defined = s.integer(v, args[0].t, args[len(args)-1].t)
	}
	return result, defined
}

// mayRound reports whether the result of v may depend on the rounding mode. A double holds any narrower number exactly.
func mayRound(v *ir.Value) bool {
	return v.Type.Kind == ir.Float && v.Op != ir.Neg && (v.Op != ir.Convert || v.Args[0].Type.Size >= v.Type.Size)
}

var floatOps = map[ir.Op]term.Op{ir.Add: term.FloatAdd, ir.Sub: term.FloatSub, ir.Mul: term.FloatMul, ir.Div: term.FloatDiv}

func floatWidth(t *ir.Type) int { return int(t.Size) * 8 }

func (s *System) compare(op ir.Op, t *ir.Type, x, y value) *term.Term {
	b := s.B
	switch {
	case op == ir.Ne:
		return b.Not(s.compare(ir.Eq, t, x, y))
	case t.Kind == ir.Pointer && op == ir.Eq:
		return s.samePointer(x, y)
	case t.Kind == ir.Pointer:
		return b.Ite(s.withinOne(x, y), s.compare(op, ir.LongType, value{t: x.off}, value{t: y.off}), b.BoolVar("order"))
	case t.Kind == ir.Float && op == ir.Eq:
		return b.FloatEq(x.t, y.t, floatWidth(t))
	case t.Kind == ir.Float && op == ir.Lt:
		return b.FloatLt(x.t, y.t, floatWidth(t))
	case t.Kind == ir.Float:
		return b.FloatLe(x.t, y.t, floatWidth(t))
	case op == ir.Eq:
		return b.Eq(x.t, y.t)
	case op == ir.Lt:
		return b.Lt(x.t, y.t)
	}
	return b.Le(x.t, y.t)
}

func (s *System) convert(x *term.Term, from, to *ir.Type) (result, defined *term.Term) {
	b := s.B
	switch {
	case from.Kind == ir.Float && to.Kind == ir.Float && from.Size == to.Size:
		return x, b.True
	case from.Kind == ir.Float && to.Kind == ir.Float:
		return b.Float(term.FloatResize, floatWidth(to), x), b.True
	case to.Kind == ir.Float:
		return b.Float(term.FloatOfInt, floatWidth(to), x), b.True
	case from.Kind == ir.Float:
		whole := b.Float(term.FloatToInt, floatWidth(from), x)
		return whole, b.And(b.Not(b.IsNaN(x, floatWidth(from))), s.fits(whole, to))
	}
	if lo, hi := num.Range(from.Width(), from.Signed); classOf(to).ranges()[0].Contains(lo) && classOf(to).ranges()[0].Contains(hi) {
		return x, b.True
	}
	return s.wrap(x, to), b.True
}

func (s *System) wrap(x *term.Term, t *ir.Type) *term.Term { return s.B.Wrap(x, t.Width(), t.Signed) }

func (s *System) fits(x *term.Term, t *ir.Type) *term.Term {
	lo, hi := num.Range(t.Width(), t.Signed)
	return s.B.Between(lo, x, hi)
}

// maxBoundBits keeps the static bounds of repeated products from growing without end.
const maxBoundBits = 200

func (s *System) integer(v *ir.Value, x, y *term.Term) (result, defined *term.Term) {
	b, t := s.B, v.Type
	switch v.Op {
	case ir.Div, ir.Rem:
		result, defined = b.Quo(x, y), s.truth(y)
		if t.Signed {
			least, _ := num.Range(t.Width(), true)
			defined = b.And(defined, b.Or(b.Ne(y, b.Int(-1)), b.Ne(x, b.Const(least))))
		}
		if v.Op == ir.Rem {
			result = b.Rem(x, y)
		}
		return result, defined
	case ir.And:
		return b.Bitwise(term.BitAnd, x, y), b.True
	case ir.Or:
		return b.Bitwise(term.BitOr, x, y), b.True
	case ir.Xor:
		return b.Bitwise(term.BitXor, x, y), b.True
	case ir.Not:
		if t.Signed {
			return b.BitNot(x), b.True
		}
		return s.wrap(b.BitNot(x), t), b.True
	case ir.Shl, ir.Shr:
		defined = b.Between(num.Zero, y, num.Of(int64(t.Width()-1)))
		if v.Op == ir.Shr {
			return b.Div(x, b.Pow2(y)), defined
		}
		return s.wrap(b.Mul(x, b.Pow2(y)), t), defined
	case ir.Add:
		result = b.Add(x, y)
	case ir.Sub:
		result = b.Sub(x, y)
	case ir.Neg:
		result = b.Neg(x)
	default:
		result = b.Mul(x, y)
	}
	switch {
	case !v.Checked:
		return s.wrap(result, t), b.True
	case result.Bounds().Abs().Hi.BitLen() > maxBoundBits:
		return s.wrap(result, t), s.fits(result, t)
	}
	return result, s.fits(result, t)
}
