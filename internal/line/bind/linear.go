package bind

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
)

// summand is coefficient * variable in a linear equation.
type summand struct {
	negative    bool
	coefficient *syntax.Node // an Int or a Float; nil for 1
	variable    *syntax.Node // nil for the constant
}

// equation is a sum that is 0: two or three variables, and at most one constant.
type equation struct {
	variables []summand
	constant  *summand
}

// linearForm recognizes Daikon's linear equations, and returns nil for any other node.
func linearForm(n *syntax.Node) *equation {
	if !n.Is(syntax.Binary, "==") || !n.Args[1].Is(syntax.Int, "0") {
		return nil
	}
	var e equation
	sum := n.Args[0]
	for ; sum.Is(syntax.Binary, "+") || sum.Is(syntax.Binary, "-"); sum = sum.Args[0] {
		if !e.add(sum.Args[1], sum.Text == "-") {
			return nil
		}
	}
	if !e.add(sum, false) || len(e.variables) < 2 || len(e.variables) > 3 {
		return nil
	}
	slices.Reverse(e.variables)
	return &e
}

func (e *equation) add(n *syntax.Node, negative bool) bool {
	isNumber := func(n *syntax.Node) bool {
		return n.Kind == syntax.Int && n.Int.BitLen() <= 64 || n.Kind == syntax.Float && !math.IsNaN(n.Float)
	}
	switch {
	case n.Is(syntax.Unary, "-"):
		return e.add(n.Args[0], !negative)
	case isNumber(n) && e.constant == nil:
		e.constant = &summand{negative: negative, coefficient: n}
	case isVariable(n):
		e.variables = append(e.variables, summand{negative: negative, variable: n})
	case n.Is(syntax.Binary, "*") && isNumber(n.Args[0]) && isVariable(n.Args[1]):
		e.variables = append(e.variables, summand{negative: negative, coefficient: n.Args[0], variable: n.Args[1]})
	default:
		return false
	}
	return true
}

func (e *equation) summands() []summand {
	if e.constant == nil {
		return e.variables
	}
	return append(slices.Clone(e.variables), *e.constant)
}

// linear returns the meaning of a linear equation, unless that is the plain one of its operators.
func (l *binding) linear(n *syntax.Node, e *equation) (term, bool) {
	var values []term
	sequences, floats := 0, 0
	for _, s := range e.variables {
		t := l.term(s.variable)
		values = append(values, t)
		switch {
		case t.sequence != nil:
			sequences++
		case t.is(formula.Float):
			floats++
		}
	}
	switch {
	case sequences == len(values):
		l.refuseUnnamedElements(n)
		return l.elementwise(n), true
	case l.inCondition:
	case floats > 0:
		return l.floatEquation(e, values), true
	case slices.ContainsFunc(e.summands(), func(s summand) bool { return s.coefficient != nil && s.coefficient.Kind == syntax.Float }):
		return l.integerEquation(e, values), true
	}
	return term{}, false
}

func (s *summand) float() float64 {
	value := 1.0
	switch {
	case s == nil:
		return 0
	case s.coefficient == nil:
	case s.coefficient.Kind == syntax.Int:
		value = s.coefficient.Int.Float()
	default:
		value = s.coefficient.Float
	}
	if s.negative {
		return -value
	}
	return value
}

// floatEquation does what Daikon does. With two variables the equation is solved
// for each, and one must fit. With three, their terms are compared with the constant.
func (l *binding) floatEquation(e *equation, values []term) term {
	var vs, products []*formula.Expr
	for i, t := range values {
		vs = append(vs, l.ToFloat(l.number(t).expr))
		products = append(products, l.scaled(e.variables[i].float(), vs[i]))
	}
	all, rest := l.join(values[0], values[1:]...), l.Float(0-e.constant.float())
	if len(vs) == 3 {
		return l.atom(all, l.roughlyEqual(rest, l.Add(l.Add(products[0], products[1]), products[2])))
	}
	solved := func(i int) *formula.Expr {
		return l.Binary(formula.Div, l.Sub(rest, products[1-i]), l.Float(e.variables[i].float()))
	}
	return l.atom(all, l.Or(l.roughlyEqual(vs[1], solved(1)), l.roughlyEqual(vs[0], solved(0))))
}

func (l *binding) scaled(coefficient float64, x *formula.Expr) *formula.Expr {
	if coefficient == 1 {
		return x
	}
	return l.Mul(l.Float(coefficient), x)
}

// integerEquation is exact, although Daikon prints large or fractional coefficients as floats.
func (l *binding) integerEquation(e *equation, values []term) term {
	var coefficients []*big.Rat
	scale := new(big.Rat).SetInt64(1)
	for _, s := range e.summands() {
		c := l.rational(s)
		coefficients = append(coefficients, c)
		scale.Mul(scale, new(big.Rat).SetInt(new(big.Rat).Mul(c, scale).Denom()))
	}
	sum := l.Int64(0)
	for i, c := range coefficients {
		product := l.Int(num.OfBig(c.Mul(c, scale).Num()))
		if i < len(values) {
			product = l.Mul(product, l.integer(values[i]).expr)
		}
		sum = l.Add(sum, product)
	}
	return l.atom(l.join(values[0], values[1:]...), l.Eq(sum, l.Int64(0)))
}

// roundedDigits is how many digits show that a coefficient was rounded.
const roundedDigits = 12

func (l *binding) rational(s summand) *big.Rat {
	value := s.float()
	if s.coefficient != nil && s.coefficient.Kind == syntax.Int {
		c := new(big.Rat).SetInt(s.coefficient.Int.Big())
		if s.negative {
			c.Neg(c)
		}
		return c
	}
	if value == math.Trunc(value) {
		return new(big.Rat).SetFloat64(value)
	}
	decimal := strconv.FormatFloat(value, 'e', -1, 64)
	if strings.IndexByte(decimal, 'e') > roundedDigits {
		l.setAside("the coefficient %s is rounded, so the equation has no exact reading on integers", s.coefficient)
	}
	c, _ := new(big.Rat).SetString(decimal)
	return c
}
