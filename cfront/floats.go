package cfront

import (
	"math"

	"github.com/invsift/invsift/internal/c/ir"
)

// quietNaN is what __builtin_nan("") yields.
var quietNaN = math.Float64frombits(0x7ff8 << 48)

// addFloatBuiltins adds the built-ins behind the macros of math.h.
func addFloatBuiltins(table map[string]expansion) {
	for name, value := range map[string]float64{"huge_val": math.Inf(1), "inf": math.Inf(1), "nan": quietNaN} {
		table[name] = expansion{0, func(c *checker, _ []*expr) *expr { return c.float(ir.DoubleType, value) }}
		table[name+"f"] = expansion{0, func(c *checker, _ []*expr) *expr { return c.float(ir.FloatType, value) }}
		table[name+"l"] = expansion{0, func(c *checker, _ []*expr) *expr { return c.unknown(longDoubleType, longDoubleType.Name) }}
	}
	for name, operator := range map[string]string{"isgreater": ">", "isgreaterequal": ">=", "isless": "<", "islessequal": "<="} {
		table[name] = expansion{2, func(c *checker, args []*expr) *expr { return c.binary(operator, args[0], args[1]) }}
	}
	table["islessgreater"] = floatTest(2, func(f floats, x ...*expr) *expr {
		return f.either(f.comparison("<", x[0], x[1]), f.comparison(">", x[0], x[1]))
	})
	table["isunordered"] = floatTest(2, func(f floats, x ...*expr) *expr { return f.either(f.isNaN(x[0]), f.isNaN(x[1])) })
	table["isnan"] = floatTest(1, func(f floats, x ...*expr) *expr { return f.isNaN(x[0]) })
	table["isinf"] = floatTest(1, func(f floats, x ...*expr) *expr { return f.atLeast(x[0], math.Inf(1)) })
	table["isfinite"] = floatTest(1, func(f floats, x ...*expr) *expr { return f.isFinite(x[0]) })
	table["isnormal"] = floatTest(1, func(f floats, x ...*expr) *expr { return f.both(f.isFinite(x[0]), f.notTiny(x[0])) })
	table["isinf_sign"] = floatTest(1, func(f floats, x ...*expr) *expr {
		return f.binary("-", f.binary("==", x[0], f.float(x[0].typ, math.Inf(1))), f.binary("==", x[0], f.float(x[0].typ, math.Inf(-1))))
	})
	table["signbit"] = floatTest(1, func(f floats, x ...*expr) *expr { return f.signBit(x[0]) })
	table["fpclassify"] = floatTest(6, func(f floats, x ...*expr) *expr {
		nan, infinite, normal, subnormal, zero, value := x[0], x[1], x[2], x[3], x[4], x[5]
		small := f.choice(f.truth(value), subnormal, zero)
		return f.choice(f.isNaN(value), nan, f.choice(f.isFinite(value), f.choice(f.notTiny(value), normal, small), infinite))
	})
}

// floats builds tests on operands that may be evaluated many times.
type floats struct{ *checker }

func floatTest(arity int, test func(f floats, operands ...*expr) *expr) expansion {
	return expansion{arity, func(c *checker, args []*expr) *expr {
		var steps, operands []*expr
		for i, arg := range args {
			if arg.typ.Kind == ir.Opaque {
				return c.unknown(ir.IntType, arg.typ.Name, args...)
			}
			if arg.typ.Kind != ir.Float && i == arity-1 {
				arg = c.convert(arg, ir.DoubleType)
			}
			set, get := c.temporary(arg)
			steps, operands = append(steps, set), append(operands, get)
		}
		return c.sequence(append(steps, c.convert(test(floats{c}, operands...), ir.IntType))...)
	}}
}

func (f floats) isNaN(x *expr) *expr { return f.comparison("!=", x, x) }

func (f floats) isFinite(x *expr) *expr {
	return f.both(f.comparison("<", x, f.float(x.typ, math.Inf(1))), f.comparison(">", x, f.float(x.typ, math.Inf(-1))))
}

func (f floats) atLeast(x *expr, magnitude float64) *expr {
	return f.either(f.comparison(">=", x, f.float(x.typ, magnitude)), f.comparison("<=", x, f.float(x.typ, -magnitude)))
}

func (f floats) notTiny(x *expr) *expr {
	if x.typ.Size == 4 {
		return f.atLeast(x, 0x1p-126)
	}
	return f.atLeast(x, 0x1p-1022)
}

// signBit is 1 for a negative double, and for a float the bit in its place, as gcc has it.
func (f floats) signBit(x *expr) *expr {
	sign := f.apply(f.rvalue(f.calleeNamed("__builtin_copysign")), f.float(ir.DoubleType, 1), x)
	negative := f.comparison("<", sign, f.float(ir.DoubleType, 0))
	if x.typ.Size == 4 && !x.isConstant() {
		return f.choice(negative, f.number(ir.IntType, 1<<31), f.number(ir.IntType, 0))
	}
	return negative
}
