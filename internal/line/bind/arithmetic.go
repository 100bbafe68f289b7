package bind

import (
	"cmp"
	"math"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

var operations = map[string]formula.Op{
	"+": formula.Add, "-": formula.Sub, "*": formula.Mul, "/": formula.Div, "%": formula.Rem,
	"&": formula.BitAnd, "|": formula.BitOr, "^": formula.BitXor,
	"<<": formula.ShiftLeft, ">>": formula.ShiftRight, ">>>": formula.ShiftRight,
}

// balance returns two numbers of one sort.
func (l *binding) balance(x, y term) (term, term) {
	if x, y = l.number(x), l.number(y); x.expr.Sort != y.expr.Sort {
		x.expr, y.expr = l.ToFloat(x.expr), l.ToFloat(y.expr)
	}
	return x, y
}

// arithmetic applies an operator: exactly to integers, and in doubles to floats.
func (l *binding) arithmetic(operator string, x, y term) term {
	op := operations[operator]
	if (op == formula.Add || op == formula.Sub) && (x.is(formula.Pointer) && !x.traced || y.is(formula.Pointer) && !y.traced) {
		return l.pointerArithmetic(op, x, y)
	}
	if op >= formula.BitAnd {
		x, y = l.integer(x), l.integer(y)
	}
	x, y = l.balance(x, y)
	t := term{needs: l.join(x, y), inC: resultType(op, x.typeInC(), y.typeInC())}
	switch {
	case x.is(formula.Float):
	case op == formula.Div || op == formula.Rem:
		t.defined = l.And(t.defined, l.Not(l.Eq(y.expr, l.Int64(0))))
	case op == formula.ShiftLeft || op == formula.ShiftRight:
		t.defined = l.And(t.defined, l.between(0, y.expr, 63))
	}
	t.expr = l.Binary(op, x.expr, y.expr)
	if operator == ">>>" {
		t.expr = l.If(l.Eq(y.expr, l.Int64(0)), x.expr, l.Binary(op, l.Wrap(x.expr, ir.ULongType), y.expr))
	}
	return t
}

func (l *binding) between(lo int64, x *formula.Expr, hi int64) *formula.Expr {
	return l.And(l.Le(l.Int64(lo), x), l.Le(x, l.Int64(hi)))
}

// pointerArithmetic is C's p + n, n + p, p - n and p - q.
func (l *binding) pointerArithmetic(op formula.Op, x, y term) term {
	if op == formula.Add && !x.is(formula.Pointer) {
		x, y = y, x
	}
	if !x.is(formula.Pointer) || x.typ == nil || x.typ.Elem.Size == 0 {
		l.setAside("%s is not a pointer to objects of a known size", x.node)
	}
	t, elem := term{needs: l.join(x, y)}, x.typ.Elem
	if op == formula.Sub && y.is(formula.Pointer) {
		t.expr = l.Binary(formula.Div, l.Sub(l.address(x), l.address(y)), l.Int64(elem.Size))
		return t
	}
	count := l.integer(y).expr
	if op == formula.Sub {
		count = l.Sub(l.Int64(0), count)
	}
	// Like a variable behind it, a position counted from a null pointer is missing.
	l.require(&t.needs, l.Or(l.Not(t.defined), l.Not(l.Eq(x.expr, l.Null()))))
	t.expr, t.typ, t.copied = l.Step(x.expr, count, elem), x.typ, x.copied
	return t
}

// complement returns ~x, which keeps the type of an unsigned x, as in C.
func (l *binding) complement(x term) term {
	t := term{needs: x.needs, expr: l.Sub(l.Int64(-1), x.expr), literal: x.literal, inC: x.typeInC()}
	if t.inC != nil && !t.inC.Signed && t.inC.Size >= 4 {
		t.expr = l.Wrap(t.expr, t.inC)
	}
	return t
}

func (t term) typeInC() *ir.Type { return cmp.Or(t.inC, t.typ) }

// literalType returns the type that C gives an integer literal.
func literalType(n *syntax.Node) *ir.Type {
	spelling, bits := strings.ToLower(n.Text), n.Int.BitLen()
	unsigned, long, decimal := strings.Contains(spelling, "u"), strings.Contains(spelling, "l"), !strings.HasPrefix(spelling, "0")
	switch {
	case bits > 64:
		return nil
	case !long && !unsigned && bits < 32:
		return ir.IntType
	case !long && bits <= 32 && (unsigned || !decimal):
		return ir.UIntType
	case unsigned || bits == 64:
		return ir.ULongType
	}
	return ir.LongType
}

// resultType applies C's conversions to the types of two integers, or returns nil.
func resultType(op formula.Op, x, y *ir.Type) *ir.Type {
	switch {
	case x == nil || y == nil || !x.IsInteger() || !y.IsInteger():
		return nil
	case op != formula.ShiftLeft && op != formula.ShiftRight && (y.Size > x.Size || y.Size == x.Size && !y.Signed):
		x = y
	}
	if x.Size < ir.IntType.Size {
		return ir.IntType
	}
	return x
}

// bits returns two integers such that they are equal if their low 64 bits are.
func (l *binding) bits(x, y term) (*formula.Expr, *formula.Expr) {
	if x.isULong() || y.isULong() {
		return l.Wrap(x.expr, ir.ULongType), l.Wrap(y.expr, ir.ULongType)
	}
	return x.expr, y.expr
}

// maxExponent bounds the y of x**y, which is multiplied out.
const maxExponent = 64

func (l *binding) power(n *syntax.Node) term {
	for part := range n.Args[0].Walk() {
		if part.Is(syntax.Binary, "**") {
			l.setAside("a power of a power is not supported")
		}
	}
	x, y := l.number(l.term(n.Args[0])), l.integer(l.term(n.Args[1]))
	if !l.between(1, y.expr, maxExponent).IsTrue() {
		l.setAside("the exponent after ** must be a constant from 1 to %d", maxExponent)
	}
	t := term{needs: l.join(x, y), expr: x.expr}
	for count, _ := y.expr.Int.Int64(); count > 1; count-- {
		t.expr = l.Mul(t.expr, x.expr)
	}
	return t
}

// extreme returns the min or max of two numbers. As in Java, it is NaN if either is.
func (l *binding) extreme(name string, x, y term) term {
	x, y = l.balance(x, y)
	ifLess, ifMore := x.expr, y.expr
	if name == "max" {
		ifLess, ifMore = ifMore, ifLess
	}
	if x.is(formula.Float) {
		ifMore = l.If(l.Lt(y.expr, x.expr), ifMore, l.Float(math.NaN()))
	}
	return term{needs: l.join(x, y), expr: l.If(l.Le(x.expr, y.expr), ifLess, ifMore)}
}

func (l *binding) magnitude(x term) term {
	zero := l.Int64(0)
	if x.is(formula.Float) {
		zero = l.Float(0)
	}
	return term{needs: x.needs, expr: l.If(l.Lt(x.expr, zero), l.Sub(zero, x.expr), x.expr)}
}

// function applies pow, gcd or logicalXor.
func (l *binding) function(name string, x, y term) term {
	if name != "pow" {
		x, y = l.integer(x), l.integer(y)
	}
	x, y = l.balance(x, y)
	t := term{needs: l.join(x, y)}
	switch {
	case name == "gcd":
		t.expr = l.Binary(formula.GCD, x.expr, y.expr)
	case name == "logicalXor":
		t.defined = l.And(t.defined, l.between(0, x.expr, 1), l.between(0, y.expr, 1))
		t.expr = l.If(l.Eq(x.expr, y.expr), l.Int64(0), l.Int64(1))
	case x.is(formula.Float):
		t.expr = l.Binary(formula.Pow, x.expr, y.expr)
	default:
		t.defined = l.And(t.defined, l.Le(l.Int64(0), y.expr))
		if t.expr = l.Binary(formula.Pow, x.expr, y.expr); x.isULong() {
			t.expr = l.Wrap(t.expr, ir.ULongType)
		}
	}
	return t
}
