package term

import (
	"math"
	"math/big"

	"github.com/invsift/invsift/internal/logic/num"
)

// FloatKey numbers the floats of 32 or 64 bits in ascending order. A positive
// float has its bits, a negative one the complement of its magnitude's (so -0 is
// -1), and every NaN the number after infinity's.
func FloatKey(f float64, width int) num.Int {
	if math.IsNaN(f) {
		return NaNKey(width)
	}
	magnitude := int64(math.Float64bits(math.Abs(f)))
	if width == 32 {
		magnitude = int64(math.Float32bits(float32(math.Abs(f))))
	}
	if math.Signbit(f) {
		return num.Of(^magnitude)
	}
	return num.Of(magnitude)
}

// KeyFloat is the inverse of FloatKey.
func KeyFloat(key num.Int, width int) float64 {
	bits, sign := key.Bits(), 1.0
	if key.Sign() < 0 {
		bits, sign = ^bits, -1
	}
	if width == 32 {
		return math.Copysign(float64(math.Float32frombits(uint32(bits))), sign)
	}
	return math.Copysign(math.Float64frombits(bits), sign)
}

// NaNKey returns the key of NaN, which is the greatest.
func NaNKey(width int) num.Int { return FloatKey(math.Inf(1), width).Add(num.One) }

// FloatKeys returns the range of all keys.
func FloatKeys(width int) Interval { return Interval{FloatKey(math.Inf(-1), width), NaNKey(width)} }

// Float returns the floating-point operation op; width is its K.
func (b *Builder) Float(op Op, width int, args ...*Term) *Term {
	if (op == FloatAdd || op == FloatMul) && args[1].ID < args[0].ID {
		args = []*Term{args[1], args[0]}
	}
	if op == FloatResize && width == 32 && args[0].Op == FloatResize && args[0].K.Is(64) {
		return args[0].Args[0]
	}
	return b.derived(op, num.Of(int64(width)), args...)
}

// IsNaN says that the float x is NaN.
func (b *Builder) IsNaN(x *Term, width int) *Term {
	if x.Op == FloatResize && x.K.Is(int64(width)) {
		return b.IsNaN(x.Args[0], otherWidth(width))
	}
	return b.Le(b.Const(NaNKey(width)), x)
}

// FloatNeg returns -x.
func (b *Builder) FloatNeg(x *Term, width int) *Term {
	return b.Ite(b.IsNaN(x, width), b.Const(NaNKey(width)), b.BitNot(x))
}

// FloatLe returns x <= y as IEEE has it: false for NaN, and true for 0 and -0.
func (b *Builder) FloatLe(x, y *Term, width int) *Term {
	zeros := b.And(b.Eq(x, b.Int(0)), b.Eq(y, b.Int(-1)))
	return b.And(b.Not(b.IsNaN(x, width)), b.Not(b.IsNaN(y, width)), b.Or(b.Le(x, y), zeros))
}

// FloatLt returns x < y as IEEE has it.
func (b *Builder) FloatLt(x, y *Term, width int) *Term {
	return b.And(b.Not(b.IsNaN(x, width)), b.Not(b.IsNaN(y, width)), b.Not(b.FloatLe(y, x, width)))
}

// FloatEq returns x == y as IEEE has it.
func (b *Builder) FloatEq(x, y *Term, width int) *Term {
	return b.And(b.FloatLe(x, y, width), b.FloatLe(y, x, width))
}

func otherWidth(width int) int { return 32 + 64 - width }

// floatImage bounds the results of a floating-point operation.
func floatImage(op Op, width int, args []Interval) Interval {
	if op == FloatOfInt {
		return Interval{nearestFloat(args[0].Lo, width), nearestFloat(args[0].Hi, width)}
	}
	from := width
	if op == FloatResize {
		from = otherWidth(width)
	}
	numbers := Interval{num.One, num.Zero}
	include := func(v num.Int) {
		if numbers.IsEmpty() {
			numbers = Point(v)
		}
		numbers = numbers.Hull(Point(v))
	}
	xs, xNaN := corners(args[0], from)
	ys, yNaN := corners(args[len(args)-1], from)
	mayBeNaN := xNaN || yNaN
	for _, x := range xs {
		switch op {
		case FloatResize:
			include(FloatKey(x, width))
		case FloatToInt:
			whole, _ := big.NewFloat(max(-0x1p65, min(0x1p65, x))).Int(nil)
			include(num.OfBig(whole))
		default:
			for _, y := range ys {
				if result := calculate(op, x, y); math.IsNaN(result) {
					mayBeNaN = true
				} else {
					include(FloatKey(result, width))
				}
			}
		}
	}
	switch {
	case mayBeNaN && op == FloatToInt:
		include(num.Zero)
	case mayBeNaN || numbers.IsEmpty():
		include(NaNKey(width))
	}
	return numbers
}

// corners returns the floats of an interval at which an operation can be extreme:
// its ends, the zeros and infinities within it, and their neighbours.
func corners(keys Interval, width int) (floats []float64, hasNaN bool) {
	all := FloatKeys(width)
	hasNaN = !keys.Hi.Less(all.Hi) || keys.Lo.Less(all.Lo) // what is no key counts as NaN
	keys = keys.Meet(Interval{all.Lo, all.Hi.Sub(num.One)})
	for _, key := range []num.Int{keys.Lo, keys.Hi, all.Lo.Add(num.One), num.Of(-2), num.MinusOne, num.Zero, num.One, all.Hi.Sub(num.Of(2))} {
		if keys.Contains(key) {
			floats = append(floats, KeyFloat(key, width))
		}
	}
	return floats, hasNaN
}

// calculate serves for 32 bits too: rounding a double result of these four to a float is exact.
func calculate(op Op, x, y float64) float64 {
	switch op {
	case FloatAdd:
		return x + y
	case FloatSub:
		return x - y
	case FloatMul:
		return x * y
	}
	return x / y
}

func nearestFloat(v num.Int, width int) num.Int {
	if width == 64 {
		return FloatKey(v.Float(), width)
	}
	f, _ := new(big.Float).SetInt(v.Big()).Float32()
	return FloatKey(float64(f), width)
}
