package acsl

import "strings"

// text is a piece of ACSL, with how tightly its outermost operator binds.
type text struct {
	text  string
	binds precedence
}

type precedence int

// The levels, loosest first.
const (
	loosest precedence = iota // quantifiers, ?: and <==>
	implying
	disjunction
	conjunction
	comparison
	bitwise // always in parentheses, since few readers know where these rank
	sum
	product
	prefix
	postfix
)

func atom(s string) text { return text{s, postfix} }

// within returns t as an operand that must bind at least as tightly as level.
func (t text) within(level precedence) string {
	if t.binds < level || t.binds == bitwise {
		return "(" + t.text + ")"
	}
	return t.text
}

// infix joins the operands of an operator that associates to the left, or not at all.
func infix(x text, op string, level precedence, y text) text {
	left, right := level, level+1
	switch level {
	case comparison:
		left = right
	case bitwise:
		left, right = prefix, prefix
	default:
	}
	return text{x.within(left) + " " + op + " " + y.within(right), level}
}

func implication(x, y text) text {
	return text{x.within(disjunction) + " ==> " + y.within(implying), implying}
}

// unary never lets two operators touch: - -x is not --x.
func unary(op string, x text) text { return text{op + x.within(postfix), prefix} }

func call(name string, args ...text) text {
	var spelt []string
	for _, arg := range args {
		spelt = append(spelt, arg.text)
	}
	return atom(name + "(" + strings.Join(spelt, ", ") + ")")
}
