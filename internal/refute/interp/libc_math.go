package interp

import (
	"math"

	"github.com/invsift/invsift/internal/c/ir"
)

// precision is double or float, with the marks that it leaves on a function.
type precision struct {
	typ            *ir.Type
	suffix, letter string
}

func mathModels() modelSet {
	set := modelSet{}
	for _, p := range []precision{{ir.DoubleType, "", "d"}, {ir.FloatType, "f", "f"}} {
		for name, md := range merge(p.exactModels(), p.scalingModels(), p.classifyingModels(), p.inexactModels()) {
			set[name+p.suffix] = md
		}
	}
	return set
}

func (p precision) unary(run func(m *Machine, x float64) uint64) *model {
	return &model{p.letter + ":" + p.letter, func(m *Machine, c libcCall) uint64 { return run(m, c.float(0)) }}
}

func (p precision) binary(run func(m *Machine, x, y float64) uint64) *model {
	return &model{p.letter + ":" + p.letter + p.letter, func(m *Machine, c libcCall) uint64 { return run(m, c.float(0), c.float(1)) }}
}

func isFinite(x float64) bool { return !math.IsNaN(x) && !math.IsInf(x, 0) }

// result rounds r, a function of x and y, and sets errno if it is an error.
func (p precision) result(m *Machine, r, x, y float64) uint64 {
	if math.IsNaN(r) {
		if !math.IsNaN(x) && !math.IsNaN(y) {
			m.setErrno(errDomain)
		}
		return m.eitherSign(nanFrom(x, y))
	}
	rounded := roundTo(p.typ, r)
	if math.IsInf(float(rounded), 0) && isFinite(x) && isFinite(y) {
		m.setErrno(errRange)
	}
	return rounded
}

// eitherSign returns a zero or a NaN whose sign differs from one build to another.
func (m *Machine) eitherSign(v uint64) uint64 {
	m.run.Inexact = true
	return v ^ signBit*truth(m.Skew != 0)
}

func (p precision) exactModels() modelSet {
	unary := func(f func(float64) float64) *model {
		return p.unary(func(m *Machine, x float64) uint64 { return p.result(m, f(x), x, x) })
	}
	binary := func(f func(x, y float64) float64) *model {
		return p.binary(func(m *Machine, x, y float64) uint64 { m.spend(20); return p.result(m, f(x, y), x, y) })
	}
	toLong := func(round func(float64) float64) *model {
		return &model{"l:" + p.letter, func(m *Machine, c libcCall) uint64 {
			if !(math.Abs(c.float(0)) < 1<<63) {
				m.unmodelled("rounding to a long that cannot hold the result")
			}
			return uint64(int64(round(c.float(0))))
		}}
	}
	return modelSet{
		"fabs":     p.unary(func(_ *Machine, x float64) uint64 { return math.Float64bits(math.Abs(x)) }),
		"copysign": p.binary(func(_ *Machine, x, y float64) uint64 { return math.Float64bits(math.Copysign(x, y)) }),
		"floor":    unary(math.Floor), "ceil": unary(math.Ceil), "trunc": unary(math.Trunc), "round": unary(math.Round),
		"rint": unary(math.RoundToEven), "nearbyint": unary(math.RoundToEven), "sqrt": unary(math.Sqrt),
		"lround": toLong(math.Round), "llround": toLong(math.Round),
		"lrint": toLong(math.RoundToEven), "llrint": toLong(math.RoundToEven),
		"fmod": binary(math.Mod), "remainder": binary(math.Remainder),
		"fdim": binary(func(x, y float64) float64 {
			if x <= y {
				return 0
			}
			return x - y
		}),
		"fmin": p.extreme(math.Min), "fmax": p.extreme(math.Max),
	}
}

func (p precision) extreme(choose func(x, y float64) float64) *model {
	return p.binary(func(m *Machine, x, y float64) uint64 {
		switch {
		case math.IsNaN(x) && math.IsNaN(y), x == y && math.Signbit(x) != math.Signbit(y):
			return m.eitherSign(math.Float64bits(x))
		case math.IsNaN(x):
			return math.Float64bits(y)
		case math.IsNaN(y):
			return math.Float64bits(x)
		default:
			return math.Float64bits(choose(x, y))
		}
	})
}

func (p precision) scalingModels() modelSet {
	prefix := p.letter + ":" + p.letter
	scale := &model{prefix + "i", func(m *Machine, c libcCall) uint64 {
		x := c.float(0)
		r := p.result(m, math.Ldexp(x, int(c.int(1))), x, x)
		if x != 0 && math.Abs(float(r)) < p.leastNormal() {
			m.unmodelled(underflow)
		}
		return r
	}}
	return modelSet{
		"ldexp": scale, "scalbn": scale,
		"frexp": {prefix + "p", func(m *Machine, c libcCall) uint64 {
			fraction, exponent := math.Frexp(c.float(0))
			m.store(c.arg(1), ir.IntType, uint64(exponent))
			return math.Float64bits(fraction)
		}},
		"modf": {prefix + "p", func(m *Machine, c libcCall) uint64 {
			x, fraction := c.float(0), 0.0
			if !math.IsInf(x, 0) {
				fraction = x - math.Trunc(x)
			}
			m.store(c.arg(1), p.typ, math.Float64bits(math.Trunc(x)))
			return math.Float64bits(math.Copysign(fraction, x))
		}},
	}
}

const underflow = "a result of math.h that underflows"

func (p precision) leastNormal() float64 {
	if p.typ.Size == 4 {
		return 0x1p-126
	}
	return 0x1p-1022
}

// classifyingModels are the functions behind the macros of math.h.
func (p precision) classifyingModels() modelSet {
	test := func(f func(x float64) uint64) *model {
		return &model{"i:" + p.letter, func(_ *Machine, c libcCall) uint64 { return f(c.float(0)) }}
	}
	isNaN := test(func(x float64) uint64 { return truth(math.IsNaN(x)) })
	finite := test(func(x float64) uint64 { return truth(isFinite(x)) })
	return modelSet{
		"isnan": isNaN, "__isnan": isNaN, "finite": finite, "__finite": finite,
		"__isinf": test(func(x float64) uint64 { return truth(math.IsInf(x, 1)) - truth(math.IsInf(x, -1)) }),
		"__fpclassify": test(func(x float64) uint64 {
			magnitude := math.Abs(x)
			for class, is := range [...]bool{math.IsNaN(x), math.IsInf(x, 0), x == 0, magnitude < p.leastNormal()} {
				if is {
					return uint64(class)
				}
			}
			return 4 // FP_NORMAL
		}),
	}
}
