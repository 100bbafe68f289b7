package flow

import (
	"cmp"
	"math"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
)

// Operand is a constant, with Bits as an ir.Const has them.
type Operand struct {
	Type *ir.Type
	Bits uint64
}

// Outcome says how an operation on constants went.
type Outcome uint8

// The outcomes.
const (
	NotFolded Outcome = iota // it is undefined, or it is not arithmetic
	Exact
	Wrapped // a signed result overflowed, which is undefined if the operation is Checked
)

// Fold computes op, which yields type t. An operation with one operand ignores y.
func Fold(op ir.Op, t *ir.Type, x, y Operand) (uint64, Outcome) {
	switch {
	case !t.IsScalar() || t.Kind == ir.Pointer:
		return 0, NotFolded
	case op == ir.Eq || op == ir.Ne || op == ir.Lt || op == ir.Le:
		return compare(op, x, y)
	case op == ir.Convert:
		return convert(x, t)
	case t.Kind == ir.Float:
		return foldFloat(op, t, x.float(), y.float())
	}
	exact, ok := foldInteger(op, t, x.integer(), y.integer())
	if !ok {
		return 0, NotFolded
	}
	bits := t.Wrap(exact.Bits())
	switch overflow := t.Signed && !num.OfBits(bits, true).Eq(exact); {
	case overflow && op == ir.Div:
		return 0, NotFolded
	case overflow, op == ir.Shl && x.integer().Sign() < 0:
		return bits, Wrapped
	}
	return bits, Exact
}

func (x Operand) integer() num.Int { return num.OfBits(x.Bits, x.Type.Signed) }
func (x Operand) float() float64   { return math.Float64frombits(x.Bits) }

func foldInteger(op ir.Op, t *ir.Type, x, y num.Int) (num.Int, bool) {
	switch op {
	case ir.Add:
		return x.Add(y), true
	case ir.Sub:
		return x.Sub(y), true
	case ir.Mul:
		return x.Mul(y), true
	case ir.Neg:
		return x.Neg(), true
	case ir.Div:
		return x.Quo(y), !y.Is(0)
	case ir.Rem:
		least, _ := num.Range(t.Width(), true)
		return x.Rem(y), !y.Is(0) && (!y.Is(-1) || !x.Eq(least))
	case ir.And:
		return x.And(y), true
	case ir.Or:
		return x.Or(y), true
	case ir.Xor:
		return x.Xor(y), true
	case ir.Not:
		return num.MinusOne.Sub(x), true
	case ir.Shl, ir.Shr:
		if y.Bits() >= uint64(t.Width()) {
			return x, false
		}
		if op == ir.Shl {
			return x.Mul(num.Pow2(int(y.Bits()))), true
		}
		return x.Div(num.Pow2(int(y.Bits()))), true
	}
	return x, false
}

// foldFloat computes in float64, which rounds correctly to float32 for these operations.
func foldFloat(op ir.Op, t *ir.Type, x, y float64) (uint64, Outcome) {
	switch op {
	case ir.Add:
		x += y
	case ir.Sub:
		x -= y
	case ir.Mul:
		x *= y
	case ir.Div:
		x /= y
	case ir.Neg:
		return FloatBits(t, -x), Exact
	default:
		return 0, NotFolded
	}
	if math.IsNaN(x) {
		x = math.NaN() // hosts differ on the sign
	}
	return FloatBits(t, x), Exact
}

// FloatBits returns x, rounded to the floating type t, as an ir.Const has it.
func FloatBits(t *ir.Type, x float64) uint64 {
	if t.Size == 4 {
		x = float64(float32(x))
	}
	return math.Float64bits(x)
}

func compare(op ir.Op, x, y Operand) (uint64, Outcome) {
	order := x.integer().Cmp(y.integer())
	switch {
	case x.Type.Kind == ir.Pointer && op != ir.Eq && op != ir.Ne:
		return 0, NotFolded
	case x.Type.Kind == ir.Float && (math.IsNaN(x.float()) || math.IsNaN(y.float())):
		order = 1 // of the four comparisons, only Ne holds
	case x.Type.Kind == ir.Float:
		order = cmp.Compare(x.float(), y.float())
	}
	if op == ir.Eq && order == 0 || op == ir.Ne && order != 0 || op == ir.Lt && order < 0 || op == ir.Le && order <= 0 {
		return 1, Exact
	}
	return 0, Exact
}

func convert(x Operand, t *ir.Type) (uint64, Outcome) {
	switch from := x.Type; {
	case from.Kind == ir.Float && t.Kind == ir.Float:
		return FloatBits(t, x.float()), Exact
	case from.Kind == ir.Float:
		return truncate(x.float(), t)
	case t.Kind != ir.Float:
		return t.Wrap(x.Bits), Exact
	case t.Size == 8:
		return math.Float64bits(x.integer().Float()), Exact
	case from.Signed: // not by way of float64, which would round twice
		return math.Float64bits(float64(float32(int64(x.Bits)))), Exact
	}
	return math.Float64bits(float64(float32(x.Bits))), Exact
}

func truncate(x float64, t *ir.Type) (uint64, Outcome) {
	x = math.Trunc(x)
	switch limit := math.Ldexp(1, t.Width()); {
	case t.Signed && -limit/2 <= x && x < limit/2:
		return uint64(int64(x)), Exact
	case !t.Signed && 0 <= x && x < limit:
		return uint64(x), Exact
	}
	return 0, NotFolded
}
