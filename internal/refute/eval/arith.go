package eval

import (
	"math"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
)

// arithmetic evaluates an operation on two numbers.
func (e *Evaluator) arithmetic(n *node) value {
	if n.expr.Sort == formula.Float {
		result, ok := floatOp(n.expr.Op, e.float(n.args[0]), e.float(n.args[1]))
		e.require(ok)
		return float(result)
	}
	result, ok := intOp(n.expr.Op, e.integer(n.args[0]), e.integer(n.args[1]))
	e.require(ok)
	return value{number: result}
}

func floatOp(op formula.Op, x, y float64) (result float64, ok bool) {
	switch op {
	case formula.Add:
		return x + y, true
	case formula.Sub:
		return x - y, true
	case formula.Mul:
		return x * y, true
	case formula.Div:
		return x / y, true
	case formula.Rem:
		return math.Mod(x, y), true
	case formula.Pow:
		return math.Pow(x, y), true
	default:
		return 0, false
	}
}

func intOp(op formula.Op, x, y num.Int) (result num.Int, ok bool) {
	switch op {
	case formula.Add:
		return x.Add(y), true
	case formula.Sub:
		return x.Sub(y), true
	case formula.Mul:
		return x.Mul(y), true
	case formula.Div:
		return x.Quo(y), !y.Is(0)
	case formula.Rem:
		return x.Rem(y), !y.Is(0)
	case formula.BitAnd:
		return x.And(y), true
	case formula.BitOr:
		return x.Or(y), true
	case formula.BitXor:
		return x.Xor(y), true
	case formula.ShiftLeft, formula.ShiftRight:
		return shift(op, x, y)
	case formula.Pow:
		return power(x, y), y.Sign() >= 0 && y.BitLen() <= 64
	case formula.GCD:
		return num.GCD(x, y), true
	default:
		return num.Zero, false
	}
}

func shift(op formula.Op, x, y num.Int) (result num.Int, ok bool) {
	places, fits := y.Int64()
	switch {
	case !fits || places < 0 || places > 63:
		return num.Zero, false
	case op == formula.ShiftLeft:
		return x.Mul(num.Pow2(int(places))), true
	default:
		return x.Div(num.Pow2(int(places))), true
	}
}

// power wraps to a long.
func power(x, y num.Int) num.Int {
	result, base := uint64(1), x.Bits()
	for exponent := y.Bits(); exponent != 0; exponent >>= 1 {
		if exponent&1 != 0 {
			result *= base
		}
		base *= base
	}
	return num.Of(int64(result))
}
