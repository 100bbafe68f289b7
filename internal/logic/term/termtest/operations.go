package termtest

import (
	"fmt"
	"math"
	"math/big"
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

type (
	building  func(b *term.Builder, x []*term.Term) *term.Term
	computing func(x []*big.Int) *big.Int
)

// operation is a way to build a term, beside what it should mean. An unknown function has neither.
type operation struct {
	name    string
	params  []sort
	result  sort
	build   building
	compute computing
	// byConstant asks for a constant as the last argument.
	byConstant bool
}

func unary(name string, from, to sort, build func(*term.Builder, *term.Term) *term.Term, compute func(x *big.Int) *big.Int) *operation {
	return &operation{name: name, params: []sort{from}, result: to,
		build:   func(b *term.Builder, x []*term.Term) *term.Term { return build(b, x[0]) },
		compute: func(x []*big.Int) *big.Int { return compute(x[0]) }}
}

func binary(name string, from, to sort, build func(b *term.Builder, x, y *term.Term) *term.Term, compute func(x, y *big.Int) *big.Int) *operation {
	return &operation{name: name, params: []sort{from, from}, result: to,
		build:   func(b *term.Builder, x []*term.Term) *term.Term { return build(b, x[0], x[1]) },
		compute: func(x []*big.Int) *big.Int { return compute(x[0], x[1]) }}
}

func arithmetic(name string, build func(b *term.Builder, x, y *term.Term) *term.Term, compute func(z, x, y *big.Int) *big.Int) *operation {
	return binary(name, integer, integer, build, func(x, y *big.Int) *big.Int { return compute(new(big.Int), x, y) })
}

func relation(name string, of sort, build func(b *term.Builder, x, y *term.Term) *term.Term, holds func(x, y *big.Int) bool) *operation {
	return binary(name, of, truth, build, func(x, y *big.Int) *big.Int { return bit(holds(x, y)) })
}

func bit(holds bool) *big.Int {
	if holds {
		return big.NewInt(1)
	}
	return new(big.Int)
}

func choice(of sort) *operation {
	return &operation{name: "ite", params: []sort{truth, of, of}, result: of,
		build:   func(b *term.Builder, x []*term.Term) *term.Term { return b.Ite(x[0], x[1], x[2]) },
		compute: func(x []*big.Int) *big.Int { return x[2-x[0].Sign()] }}
}

func byConstant(op *operation) *operation {
	variant := *op
	variant.byConstant = true
	return &variant
}

// total extends a division to the divisor 0.
func total(divide func(z, x, y *big.Int) *big.Int, isRemainder bool) func(z, x, y *big.Int) *big.Int {
	return func(z, x, y *big.Int) *big.Int {
		switch {
		case y.Sign() != 0:
			return divide(z, x, y)
		case isRemainder:
			return x
		}
		return z
	}
}

func twoTo(n int) *big.Int { return new(big.Int).Lsh(big.NewInt(1), uint(n)) }

func clampedPower(x *big.Int) *big.Int {
	if x.Cmp(big.NewInt(63)) > 0 {
		return twoTo(63)
	}
	if x.Sign() < 0 {
		return twoTo(0)
	}
	return twoTo(int(x.Int64()))
}

func wrap(width int, signed bool) *operation {
	return unary(fmt.Sprintf("wrap[%d %t]", width, signed), integer, integer,
		func(b *term.Builder, x *term.Term) *term.Term { return b.Wrap(x, width, signed) },
		func(x *big.Int) *big.Int {
			low := new(big.Int).Mod(x, twoTo(width))
			if signed && low.Bit(width-1) == 1 {
				low.Sub(low, twoTo(width))
			}
			return low
		})
}

func bitwise(name string, op term.Op, compute func(z, x, y *big.Int) *big.Int) *operation {
	return arithmetic(name, func(b *term.Builder, x, y *term.Term) *term.Term { return b.Bitwise(op, x, y) }, compute)
}

var (
	equal  = func(x, y *big.Int) bool { return x.Cmp(y) == 0 }
	atMost = relation("le", integer, (*term.Builder).Le, func(x, y *big.Int) bool { return x.Cmp(y) <= 0 })
	equals = relation("eq", integer, (*term.Builder).Eq, equal)
	not    = unary("not", truth, truth, (*term.Builder).Not, func(x *big.Int) *big.Int { return bit(x.Sign() == 0) })
	times  = arithmetic("mul", (*term.Builder).Mul, (*big.Int).Mul)
	add    = arithmetic("add", (*term.Builder).Add, (*big.Int).Add)
	sub    = arithmetic("sub", (*term.Builder).Sub, (*big.Int).Sub)

	comparisons = []*operation{
		atMost, equals, byConstant(atMost), byConstant(equals),
		relation("lt", integer, (*term.Builder).Lt, func(x, y *big.Int) bool { return x.Cmp(y) < 0 }),
		relation("ne", integer, (*term.Builder).Ne, func(x, y *big.Int) bool { return !equal(x, y) }),
	}

	connectives = []*operation{
		not, choice(truth),
		relation("and", truth, func(b *term.Builder, x, y *term.Term) *term.Term { return b.And(x, y) },
			func(x, y *big.Int) bool { return x.Sign()+y.Sign() == 2 }),
		relation("or", truth, func(b *term.Builder, x, y *term.Term) *term.Term { return b.Or(x, y) },
			func(x, y *big.Int) bool { return x.Sign()+y.Sign() > 0 }),
		relation("implies", truth, (*term.Builder).Implies, func(x, y *big.Int) bool { return x.Sign() <= y.Sign() }),
		relation("iff", truth, (*term.Builder).Eq, equal),
	}

	divisions = []*operation{
		arithmetic("div", (*term.Builder).Div, total((*big.Int).Div, false)),
		arithmetic("mod", (*term.Builder).Mod, total((*big.Int).Mod, true)),
		arithmetic("quo", (*term.Builder).Quo, total((*big.Int).Quo, false)),
		arithmetic("rem", (*term.Builder).Rem, total((*big.Int).Rem, true)),
	}

	linear = []*operation{
		add, sub, add, sub, byConstant(add), byConstant(times), byConstant(times), choice(integer), choice(integer),
		byConstant(divisions[0]), byConstant(divisions[1]), byConstant(divisions[2]), byConstant(divisions[3]),
		unary("abs", integer, integer, (*term.Builder).Abs, func(x *big.Int) *big.Int { return new(big.Int).Abs(x) }),
		unary("number", truth, integer, (*term.Builder).Number, func(x *big.Int) *big.Int { return x }),
		wrap(2, false), wrap(3, true), wrap(32, false), wrap(32, true), wrap(64, false), wrap(64, true),
	}

	products = append([]*operation{times, times, times, times}, divisions...)

	masks = []*operation{
		bitwise("bitand", term.BitAnd, (*big.Int).And), bitwise("bitor", term.BitOr, (*big.Int).Or), bitwise("bitxor", term.BitXor, (*big.Int).Xor),
	}

	bits = append([]*operation{
		byConstant(masks[0]), byConstant(masks[1]), byConstant(masks[2]),
		unary("bitnot", integer, integer, (*term.Builder).BitNot, func(x *big.Int) *big.Int { return new(big.Int).Not(x) }),
		unary("pow2", integer, integer, (*term.Builder).Pow2, clampedPower),
		shift("shl", (*term.Builder).Mul, (*big.Int).Mul),
		shift("shr", (*term.Builder).Div, (*big.Int).Div),
		shift("low", (*term.Builder).Mod, (*big.Int).Mod),
	}, slices.Concat(masks, masks)...)

	functions = []*operation{
		{name: "f", params: []sort{integer}}, {name: "f", params: []sort{integer}}, {name: "f", params: []sort{integer}},
		{name: "g", params: []sort{integer, integer}},
	}

	floats = slices.Concat(floatOperations(single, double), floatOperations(double, single))
)

func shift(name string, build func(b *term.Builder, x, y *term.Term) *term.Term, compute func(z, x, y *big.Int) *big.Int) *operation {
	return arithmetic(name,
		func(b *term.Builder, x, y *term.Term) *term.Term { return build(b, x, b.Pow2(y)) },
		func(z, x, y *big.Int) *big.Int { return compute(z, x, clampedPower(y)) })
}

func (s sort) float(key *big.Int) float64 { return term.KeyFloat(num.OfBig(key), s.width()) }

func (s sort) key(f float64) *big.Int { return term.FloatKey(f, s.width()).Big() }

// Calculate returns the result of FloatAdd to FloatDiv in Go's own arithmetic.
func Calculate[F float32 | float64](op term.Op, x, y F) float64 {
	return float64([...]F{x + y, x - y, x * y, x / y}[op-term.FloatAdd])
}

func floatOperations(s, other sort) []*operation {
	width := s.width()
	named := func(name string) string { return fmt.Sprint(name, width) }
	convert := func(name string, op term.Op, from, to sort, compute func(*big.Int) *big.Int) *operation {
		return unary(named(name), from, to, func(b *term.Builder, x *term.Term) *term.Term { return b.Float(op, width, x) }, compute)
	}
	compare := func(name string, build func(*term.Builder, *term.Term, *term.Term, int) *term.Term, holds func(x, y float64) bool) *operation {
		return relation(named(name), s, func(b *term.Builder, x, y *term.Term) *term.Term { return build(b, x, y, width) },
			func(x, y *big.Int) bool { return holds(s.float(x), s.float(y)) })
	}
	ops := []*operation{
		choice(s),
		compare("fle", (*term.Builder).FloatLe, func(x, y float64) bool { return x <= y }),
		compare("flt", (*term.Builder).FloatLt, func(x, y float64) bool { return x < y }),
		compare("feq", (*term.Builder).FloatEq, func(x, y float64) bool { return x == y }),
		unary(named("isnan"), s, truth, func(b *term.Builder, x *term.Term) *term.Term { return b.IsNaN(x, width) },
			func(x *big.Int) *big.Int { return bit(math.IsNaN(s.float(x))) }),
		unary(named("fneg"), s, s, func(b *term.Builder, x *term.Term) *term.Term { return b.FloatNeg(x, width) },
			func(x *big.Int) *big.Int { return s.key(-s.float(x)) }),
		convert("resize", term.FloatResize, other, s, func(x *big.Int) *big.Int { return s.key(other.float(x)) }),
		convert("trunc", term.FloatToInt, s, integer, func(x *big.Int) *big.Int { return truncate(s.float(x)) }),
		convert("float", term.FloatOfInt, integer, s, func(x *big.Int) *big.Int {
			nearest, _ := new(big.Rat).SetInt(x).Float64()
			if s == single {
				narrow, _ := new(big.Rat).SetInt(x).Float32()
				nearest = float64(narrow)
			}
			return s.key(nearest)
		}),
	}
	for i, name := range []string{"fadd", "fsub", "fmul", "fdiv"} {
		op := term.FloatAdd + term.Op(i)
		ops = append(ops, binary(named(name), s, s,
			func(b *term.Builder, x, y *term.Term) *term.Term { return b.Float(op, width, x, y) },
			func(x, y *big.Int) *big.Int {
				if s == single {
					return s.key(Calculate(op, float32(s.float(x)), float32(s.float(y))))
				}
				return s.key(Calculate(op, s.float(x), s.float(y)))
			}))
	}
	return ops
}

func truncate(f float64) *big.Int {
	if math.IsNaN(f) {
		return new(big.Int)
	}
	if math.Abs(f) > 0x1p65 {
		f = math.Copysign(0x1p65, f)
	}
	return new(big.Rat).SetFloat64(math.Trunc(f)).Num()
}

// EdgeFloats are the values at which floating-point code tends to go wrong. Each has a negative twin.
var EdgeFloats = []float64{
	0, 1, 0.1, 0.5, 1.5, 3, math.Inf(1), math.NaN(), 0x1p24, 0x1p31, 0x1p53, 0x1p63, 0x1p65,
	math.SmallestNonzeroFloat32, 0x1p-126, math.MaxFloat32, math.SmallestNonzeroFloat64, 0x1p-1022, math.MaxFloat64,
}
