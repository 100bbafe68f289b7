package formula

import (
	"math"

	"github.com/invsift/invsift/internal/logic/num"
)

// OnFloats computes an arithmetic operation, and reports whether floats have it.
func (op Op) OnFloats(x, y float64) (result float64, ok bool) {
	switch op {
	case Add:
		return x + y, true
	case Sub:
		return x - y, true
	case Mul:
		return x * y, true
	case Div:
		return x / y, true
	case Rem:
		return math.Mod(x, y), true
	case Pow:
		return math.Pow(x, y), true
	default:
		return 0, false
	}
}

// OnInts computes an operation from Add to GCD, and reports whether it is defined for x and y.
func (op Op) OnInts(x, y num.Int) (result num.Int, ok bool) {
	switch op {
	case Add:
		return x.Add(y), true
	case Sub:
		return x.Sub(y), true
	case Mul:
		return x.Mul(y), true
	case Div:
		return x.Quo(y), !y.Is(0)
	case Rem:
		return x.Rem(y), !y.Is(0)
	case BitAnd:
		return x.And(y), true
	case BitOr:
		return x.Or(y), true
	case BitXor:
		return x.Xor(y), true
	case ShiftLeft, ShiftRight:
		return shift(op, x, y)
	case Pow:
		return power(x, y), y.Sign() >= 0 && y.BitLen() <= 64
	case GCD:
		return num.GCD(x, y), true
	default:
		return num.Zero, false
	}
}

func shift(op Op, x, y num.Int) (result num.Int, ok bool) {
	places, fits := y.Int64()
	switch {
	case !fits || places < 0 || places > 63:
		return num.Zero, false
	case op == ShiftLeft:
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
