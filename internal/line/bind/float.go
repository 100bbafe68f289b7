package bind

import (
	"math"
	"strconv"

	"github.com/invsift/invsift/internal/line/formula"
)

// Daikon's default tolerance. These are variables so that they round as its doubles do.
var (
	fuzzyRatio         = 0.0001
	minRatio, maxRatio = 1 - fuzzyRatio, 1 + fuzzyRatio
	nearZero           = (maxRatio - 1) * (maxRatio - 1)
)

// compareFloats compares two numbers of which at least one is a float. If only one is a literal, it is y.
func (l *binding) compareFloats(op string, x, y term) *formula.Expr {
	a, b := l.ToFloat(x.expr), l.ToFloat(y.expr)
	switch {
	case l.inCondition:
		return l.exactly(op, a, b)
	case !y.literal:
		return l.roughly(op, a, b)
	case math.IsNaN(b.Float) && op == "==":
		return l.isNaN(a)
	case math.IsNaN(b.Float) && op == "!=":
		return l.Not(l.isNaN(a))
	case op == "==" && (y.is(formula.Float) || x.typ == nil) && x.is(formula.Float):
		return l.roughlyEqual(a, b)
	case y.is(formula.Int):
		return l.exactly(op, a, b)
	case op == "<=": // a bound, which NaN passes
		return l.Not(l.Lt(l.traced(x, b), a))
	case op == ">=":
		return l.Not(l.Lt(a, l.traced(x, b)))
	}
	return l.exactly(op, a, l.traced(x, b))
}

// traced returns the value of x that Kvasir would trace as the literal. It prints
// a float with nine digits, so 0.100000001 stands for 0.1f.
func (l *binding) traced(x term, literal *formula.Expr) *formula.Expr {
	if !isSingle(x) {
		return literal
	}
	single := float64(float32(literal.Float))
	if printed, err := strconv.ParseFloat(strconv.FormatFloat(single, 'e', 8, 64), 64); err == nil && printed == literal.Float {
		return l.Float(single)
	}
	return literal
}

// traceError bounds the relative error with which Kvasir prints a double: it
// traces 15.707500000000001 as 15.7075.
const traceError = 1e-15

// tracesAs says that Daikon would see exactly the given value for x.
func (l *binding) tracesAs(x term, value float64) *formula.Expr {
	switch slack := math.Abs(value) * traceError; {
	case math.IsNaN(value):
		return l.isNaN(x.expr)
	case isSingle(x):
		return l.Eq(x.expr, l.Float(float64(float32(value))))
	case slack == 0 || math.IsInf(value, 0):
		return l.Eq(x.expr, l.Float(value))
	default:
		return l.And(l.Le(l.Float(value-slack), x.expr), l.Le(x.expr, l.Float(value+slack)))
	}
}

func isSingle(t term) bool { return t.is(formula.Float) && t.typ != nil && t.typ.Size == 4 }

func (l *binding) isNaN(x *formula.Expr) *formula.Expr { return l.Not(l.Eq(x, x)) }

// identical says that x and y are equal, or both NaN.
func (l *binding) identical(x, y *formula.Expr) *formula.Expr {
	if x == y {
		return l.Bool(true)
	}
	return l.Or(l.Eq(x, y), l.And(l.isNaN(x), l.isNaN(y)))
}

// roughly compares with Daikon's tolerance. The exact test comes first, as it is the easier.
func (l *binding) roughly(op string, x, y *formula.Expr) *formula.Expr {
	switch op {
	case "==":
		return l.roughlyEqual(x, y)
	case "!=":
		return l.Not(l.roughlyEqual(x, y))
	case "<", ">":
		return l.And(l.exactly(op, x, y), l.Not(l.near(x, y)))
	}
	return l.Or(l.exactly(op, x, y), l.near(x, y))
}

func (l *binding) roughlyEqual(x, y *formula.Expr) *formula.Expr {
	return l.Or(l.Eq(x, y), l.near(x, y))
}

// near says that two unequal floats are within the tolerance.
func (l *binding) near(x, y *formula.Expr) *formula.Expr {
	l.tolerant = true
	zero, ratio := l.Float(0), l.Binary(formula.Div, x, y)
	tiny := func(v *formula.Expr) *formula.Expr {
		return l.And(l.Lt(l.Float(-nearZero), v), l.Lt(v, l.Float(nearZero)))
	}
	inRatio := l.And(l.Le(l.Float(minRatio), ratio), l.Le(ratio, l.Float(maxRatio)))
	return l.If(l.Eq(y, zero), tiny(x), l.If(l.Eq(x, zero), tiny(y), inRatio))
}
