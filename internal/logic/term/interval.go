package term

import "github.com/invsift/invsift/internal/logic/num"

// Interval is the integers from Lo to Hi.
type Interval struct{ Lo, Hi num.Int }

// Point returns the interval that holds only v.
func Point(v num.Int) Interval { return Interval{v, v} }

// Bounds returns the interval that holds every value of t.
func (t *Term) Bounds() Interval { return Interval{t.Lo, t.Hi} }

// IsPoint reports whether a holds one value.
func (a Interval) IsPoint() bool { return a.Lo.Eq(a.Hi) }

// IsEmpty reports whether a holds no value.
func (a Interval) IsEmpty() bool { return a.Hi.Less(a.Lo) }

// Contains reports whether v is in a.
func (a Interval) Contains(v num.Int) bool { return !v.Less(a.Lo) && !a.Hi.Less(v) }

// Nearest returns the value in a that is nearest to v.
func (a Interval) Nearest(v num.Int) num.Int { return num.Max(a.Lo, num.Min(a.Hi, v)) }

// Hull returns the least interval that holds a and c.
func (a Interval) Hull(c Interval) Interval {
	return Interval{num.Min(a.Lo, c.Lo), num.Max(a.Hi, c.Hi)}
}

// Meet returns the values that are in both a and c.
func (a Interval) Meet(c Interval) Interval {
	return Interval{num.Max(a.Lo, c.Lo), num.Min(a.Hi, c.Hi)}
}

// Add bounds the sums.
func (a Interval) Add(c Interval) Interval { return Interval{a.Lo.Add(c.Lo), a.Hi.Add(c.Hi)} }

// Scale bounds the multiples by k.
func (a Interval) Scale(k num.Int) Interval {
	if k.Sign() < 0 {
		return Interval{a.Hi.Mul(k), a.Lo.Mul(k)}
	}
	return Interval{a.Lo.Mul(k), a.Hi.Mul(k)}
}

// Unscale returns the values whose multiple by k, which is not 0, is in a.
func (a Interval) Unscale(k num.Int) Interval {
	if k.Sign() < 0 {
		a, k = Interval{a.Hi.Neg(), a.Lo.Neg()}, k.Neg()
	}
	if k.Is(1) {
		return a
	}
	return Interval{a.Lo.CeilDiv(k), a.Hi.Div(k)}
}

// Mul bounds the products.
func (a Interval) Mul(c Interval) Interval { return a.Scale(c.Lo).Hull(a.Scale(c.Hi)) }

// Abs bounds the magnitudes.
func (a Interval) Abs() Interval {
	return Interval{a.Nearest(num.Zero).Abs(), num.Max(a.Lo.Abs(), a.Hi.Abs())}
}

// Image bounds the value of the arithmetic, bitwise or floating-point term t when
// its arguments lie in args. It is exact when they are points.
func (t *Term) Image(args []Interval) Interval {
	switch t.Op {
	case Mul:
		return product(t.Args, args)
	case Div:
		return quotients(args[0], args[1], num.Int.Div)
	case Quo:
		return quotients(args[0], args[1], num.Int.Quo)
	case Mod, Rem:
		return remainders(t.Op, args[0], args[1])
	case Pow2:
		counts := Interval{num.Zero, num.Of(63)}
		return Interval{num.Pow2(int(counts.Nearest(args[0].Lo).Bits())), num.Pow2(int(counts.Nearest(args[0].Hi).Bits()))}
	case BitAnd, BitOr, BitXor:
		return bitwise(t.Op, args[0], args[1])
	}
	return floatImage(t.Op, int(t.K.Bits()), args)
}

func product(factors []*Term, ranges []Interval) Interval {
	result := Point(num.One)
	for i := 0; i < len(factors); i++ {
		factor := ranges[i]
		if i+1 < len(factors) && factors[i+1] == factors[i] {
			factor = factor.Abs().Mul(factor.Abs())
			i++
		}
		result = result.Mul(factor)
	}
	return result
}

// quotients relies on division being monotonic in each argument while the divisor keeps its sign.
func quotients(x, y Interval, divide func(x, y num.Int) num.Int) Interval {
	result := Point(divide(x.Lo, y.Lo))
	for _, divisor := range []num.Int{y.Lo, y.Hi, num.MinusOne, num.Zero, num.One} {
		if y.Contains(divisor) {
			result = result.Hull(Point(divide(x.Lo, divisor))).Hull(Point(divide(x.Hi, divisor)))
		}
	}
	return result
}

func remainders(op Op, x, y Interval) Interval {
	divide := num.Int.Div
	if op == Rem {
		divide = num.Int.Quo
	}
	if q := quotients(x, y, divide); q.IsPoint() && (y.IsPoint() || q.Lo.Is(0)) {
		return x.Add(y.Scale(q.Lo.Neg()))
	}
	largest := y.Abs().Hi.Sub(num.One)
	result := Interval{num.Zero, largest}
	if op == Rem {
		result.Lo = largest.Neg()
	}
	if op == Rem || x.Lo.Sign() >= 0 {
		result = result.Meet(x.Hull(Point(num.Zero)))
	}
	if y.Contains(num.Zero) {
		result = result.Hull(x)
	}
	return result
}

func bitwise(op Op, x, y Interval) Interval {
	if x.IsPoint() && y.IsPoint() {
		switch op {
		case BitAnd:
			return Point(x.Lo.And(y.Lo))
		case BitOr:
			return Point(x.Lo.Or(y.Lo))
		}
		return Point(x.Lo.Xor(y.Lo))
	}
	both := x.Hull(y)
	span := num.Pow2(max(num.Max(both.Hi, num.Zero).BitLen(), num.Max(both.Lo.Neg().Sub(num.One), num.Zero).BitLen()))
	result := Interval{span.Neg(), span.Sub(num.One)}
	xNatural, yNatural := x.Lo.Sign() >= 0, y.Lo.Sign() >= 0
	switch {
	case op == BitAnd && xNatural && yNatural:
		return Interval{num.Zero, num.Min(x.Hi, y.Hi)}
	case op == BitAnd && xNatural:
		return Interval{num.Zero, x.Hi}
	case op == BitAnd && yNatural:
		return Interval{num.Zero, y.Hi}
	case op == BitAnd:
		result.Hi = both.Hi
	case op == BitOr && xNatural && yNatural:
		result.Lo = num.Max(x.Lo, y.Lo)
	case op == BitOr:
		result.Lo = both.Lo
		if x.Hi.Sign() < 0 || y.Hi.Sign() < 0 {
			result.Hi = num.MinusOne
		}
	case xNatural && yNatural:
		result.Lo = num.Zero
	}
	return result
}
