package hunt

import (
	"math"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/witness"
)

// aim steers an Int.
func (s *steering) aim(x *formula.Expr, target num.Int) bool {
	if x.Op == formula.Const || !s.spendFuel() {
		return false
	}
	now, ok := s.h.eval.Int(x)
	if !ok || now.Eq(target) {
		return false
	}
	switch x.Op {
	case formula.Param, formula.Result, formula.Load:
		if lo, hi := num.Range(x.Type.Width(), x.Type.Signed); target.Less(lo) || hi.Less(target) {
			return false
		}
		return s.assign(x, witness.Scalar{Bits: now.Bits()}, witness.Scalar{Bits: target.Bits()})
	case formula.If:
		return s.branch(x, func(y *formula.Expr) bool { return s.aim(y, target) })
	case formula.Wrap:
		return s.aim(x.Args[0], target) || s.aim(x.Args[0], target.Wrap(x.Type.Width(), !x.Type.Signed))
	case formula.Extent:
		n, fits := target.Int64()
		return fits && s.aimExtent(x, n)
	case formula.ByteCount, formula.CharCount:
		n, fits := target.Int64()
		return fits && s.aimLength(x, n)
	case formula.Address:
		return s.repoint(x.Args[0])
	case formula.Bound, formula.Sum, formula.Min, formula.Max, formula.StringOrder:
		return false
	default:
		first := s.h.rng.IntN(2)
		return s.aimOperand(x, first, now, target) || s.aimOperand(x, 1-first, now, target)
	}
}

// aimOperand steers operand i of an operation on two Ints.
func (s *steering) aimOperand(x *formula.Expr, i int, now, target num.Int) bool {
	own, _ := s.h.eval.Int(x.Args[i])
	other, _ := s.h.eval.Int(x.Args[1-i])
	value := own.Add(target.Sub(now))
	switch op := x.Op; {
	case op == formula.Add, op == formula.Sub && i == 0, op == formula.Rem && i == 0:
	case op == formula.Sub:
		value = other.Sub(target)
	case op == formula.Mul && x.Args[0] == x.Args[1]:
		value = num.Of(int64(math.Ceil(math.Sqrt(min(target.Abs().Float(), 1<<62)))))
	case op == formula.Mul:
		if value = target.Quo(other); value.Eq(own) {
			value = own.Add(num.Of(int64(target.Cmp(now) * other.Sign())))
		}
	case op == formula.Div && i == 0:
		value = target.Mul(other)
	case op == formula.Rem && target.Is(0):
		value = pick(s.h.rng, []num.Int{num.One, other})
	case op == formula.BitAnd, op == formula.BitOr, op == formula.BitXor:
		value = own.Xor(now.Xor(target))
	case op == formula.ShiftRight && i == 0:
		value = target.Mul(num.Pow2(int(other.Bits() % 64)))
	default:
		value = own.Add(num.Of(s.h.rng.Int64N(9) - 4))
	}
	return s.aim(x.Args[i], value)
}

// apart returns a float that is greater than f, less than it, or the same, as order is.
func (s *steering) apart(f float64, order int) float64 {
	switch {
	case order == 0:
		return f
	case math.IsNaN(f) || math.IsInf(f, 0):
		return 0
	case s.breaking && s.chance(8):
		return pick(s.h.rng, floatEdges(ir.DoubleType)[:3])
	}
	return f + float64(order)*max(1, math.Abs(f)/16)/float64(int(1)<<(s.h.rng.IntN(4)/3*6))
}

// aimFloat steers a Float.
func (s *steering) aimFloat(x *formula.Expr, target float64) bool {
	if x.Op == formula.Const || !s.spendFuel() {
		return false
	}
	now, ok := s.h.eval.Float(x)
	if !ok || now == target {
		return false
	}
	switch x.Op {
	case formula.Param, formula.Result, formula.Load:
		return s.assign(x, floating(now, x.Type), floating(target, x.Type))
	case formula.If:
		return s.branch(x, func(y *formula.Expr) bool { return s.aimFloat(y, target) })
	case formula.ToFloat:
		return math.Abs(target) < math.MaxInt64 && s.aim(x.Args[0], num.Of(int64(math.Round(target))))
	default:
		return false
	}
}

// assign steers a parameter, a result or a load from now to target.
func (s *steering) assign(x *formula.Expr, now, target witness.Scalar) bool {
	at, found := s.slotOf(x)
	switch {
	case found && (x.When == formula.Entry || !s.chance(4)):
		return !s.isPinned(at) && s.do(func(d *mutant) { d.set(at, target) })
	case !s.breaking || x.Op == formula.Load && x.When == formula.Entry && !s.h.whole:
		return false
	}
	// The code computed the value. It may be a copy of an input, or move in step with one.
	h, delta := s.h, approximate(target.Bits, x.Type)-approximate(now.Bits, x.Type)
	return s.do(func(d *mutant) {
		isSource := func(from slot) bool { return alike(from.typ, x.Type) && isCopy(now.Bits, d.get(from), from.typ) }
		if from, ok := h.pickSlot(d.slots, isSource); ok && h.rng.IntN(4) > 0 {
			d.set(from, target)
		} else if _, readsText := d.lastText(); readsText && x.Type.IsInteger() && h.rng.IntN(2) == 0 && h.replaceNumeral(d, d.slots, int64(now.Bits), int64(target.Bits)) {
			return
		} else if from, ok := h.pickSlot(d.slots, slot.isNumber); ok {
			d.move(from, delta*pick(h.rng, []float64{1, 1, -1, 4})) // overshooting breaks a bound too
		} else if len(d.slots) > 0 {
			h.mutateSlot(d, pick(h.rng, d.slots))
		}
	})
}
