package interp

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// The models of math.h work in the precision of their first parameter.
var exactMathModels = modelSet{
	"fabs": func(_ *Machine, c libcCall) uint64 { return c.arg(0) &^ signBit },
	"copysign": func(m *Machine, c libcCall) uint64 {
		return math.Float64bits(math.Copysign(c.float(0), m.signOf(c.arg(1))))
	},

	"floor": unaryMath(math.Floor), "ceil": unaryMath(math.Ceil), "trunc": unaryMath(math.Trunc), "round": unaryMath(math.Round),
	"rint": unaryMath(math.RoundToEven), "nearbyint": unaryMath(math.RoundToEven), "sqrt": unaryMath(math.Sqrt),
	"lround": toLong(math.Round), "lrint": toLong(math.RoundToEven),
	"fmod": binaryMath(math.Mod), "remainder": binaryMath(math.Remainder), "fdim": binaryMath(positiveDifference),
	"fmin": extreme(math.Min), "fmax": extreme(math.Max),
	"ldexp": libcLdexp, "frexp": libcFrexp, "modf": libcModf,

	"isnan": func(_ *Machine, c libcCall) uint64 { return truth(math.IsNaN(c.float(0))) },
	"isinf": func(_ *Machine, c libcCall) uint64 {
		return truth(c.float(0) > math.MaxFloat64) - truth(c.float(0) < -math.MaxFloat64)
	},
	"finite":       func(_ *Machine, c libcCall) uint64 { return truth(isFinite(c.float(0))) },
	"__fpclassify": libcFpclassify,
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// mathResult rounds r, a function of x and y, to the type t, and sets errno if it is an error.
func (m *Machine) mathResult(t *ir.Type, r, x, y float64) uint64 {
	if math.IsNaN(r) {
		if !math.IsNaN(x) && !math.IsNaN(y) {
			m.setErrno(errDomain)
		}
		return m.eitherSign(nanFrom(x, y))
	}
	rounded := roundTo(t, r)
	if math.IsInf(float(rounded), 0) && isFinite(x) && isFinite(y) {
		m.setErrno(errRange)
	}
	return rounded
}

// eitherSign returns a zero or a NaN whose sign differs from one build to another.
func (m *Machine) eitherSign(v uint64) uint64 {
	if m.run.Inexact = true; m.Skew == 0 {
		return v
	}
	return v&^signBit | signBit*truth(m.Skew < 0)
}

// signOf returns a float whose sign is about to be looked at. That of a NaN is not to be
// relied on: the processor, the library and gcc's constant folding each choose their own.
func (m *Machine) signOf(v uint64) float64 {
	if math.IsNaN(float(v)) {
		v = m.eitherSign(v)
	}
	return float(v)
}

func unaryMath(f func(float64) float64) model {
	return func(m *Machine, c libcCall) uint64 {
		return m.mathResult(c.paramType(0), f(c.float(0)), c.float(0), c.float(0))
	}
}

func binaryMath(f func(x, y float64) float64) model {
	return func(m *Machine, c libcCall) uint64 {
		m.spend(20)
		return m.mathResult(c.paramType(0), f(c.float(0), c.float(1)), c.float(0), c.float(1))
	}
}

func toLong(round func(float64) float64) model {
	return func(m *Machine, c libcCall) uint64 {
		if !(math.Abs(c.float(0)) < 1<<63) {
			m.unmodelled("rounding to a long that cannot hold the result")
		}
		return uint64(int64(round(c.float(0))))
	}
}

func positiveDifference(x, y float64) float64 {
	if x <= y {
		return 0
	}
	return x - y
}

func extreme(choose func(x, y float64) float64) model {
	return func(m *Machine, c libcCall) uint64 {
		switch x, y := c.float(0), c.float(1); {
		case math.IsNaN(x) && math.IsNaN(y), x == y && math.Signbit(x) != math.Signbit(y):
			return m.eitherSign(c.arg(0))
		case math.IsNaN(x):
			return c.arg(1)
		case math.IsNaN(y):
			return c.arg(0)
		default:
			return math.Float64bits(choose(x, y))
		}
	}
}

func libcLdexp(m *Machine, c libcCall) uint64 {
	x, t := c.float(0), c.paramType(0)
	r := m.mathResult(t, math.Ldexp(x, int(c.int(1))), x, x)
	if x != 0 && math.Abs(float(r)) < leastNormal(t) {
		m.unmodelled(underflow)
	}
	return r
}

func libcFrexp(m *Machine, c libcCall) uint64 {
	fraction, exponent := math.Frexp(c.float(0))
	m.store(c.arg(1), ir.IntType, uint64(exponent))
	return math.Float64bits(fraction)
}

func libcModf(m *Machine, c libcCall) uint64 {
	x, fraction := c.float(0), 0.0
	if !math.IsInf(x, 0) {
		fraction = x - math.Trunc(x)
	}
	m.store(c.arg(1), c.paramType(0), math.Float64bits(math.Trunc(x)))
	return math.Float64bits(math.Copysign(fraction, x))
}

const underflow = "a result of math.h that underflows"

func leastNormal(t *ir.Type) float64 {
	if t.Size == 4 {
		return 0x1p-126
	}
	return 0x1p-1022
}

// libcFpclassify returns FP_NAN, FP_INFINITE, FP_ZERO, FP_SUBNORMAL or FP_NORMAL, which are 0 to 4.
func libcFpclassify(_ *Machine, c libcCall) uint64 {
	x := c.float(0)
	return uint64(slices.Index([]bool{math.IsNaN(x), math.IsInf(x, 0), x == 0, math.Abs(x) < leastNormal(c.paramType(0)), true}, true))
}
