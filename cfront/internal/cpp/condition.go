package cpp

import (
	"math"
	"strings"
)

// A value is an intmax_t or a uintmax_t, the only types of #if.
type value struct {
	bits     uint64
	unsigned bool
}

func truth(holds bool) value {
	if holds {
		return value{bits: 1}
	}
	return value{}
}

// An evaluator parses and evaluates the rest of an #if line.
type evaluator struct {
	*Preprocessor
	token   Token
	nesting int
}

func (p *Preprocessor) condition() bool {
	e := &evaluator{Preprocessor: p}
	e.advance()
	result := e.binary(0, true)
	if e.token.Kind != end {
		e.unexpected()
	}
	return result.bits != 0
}

func (e *evaluator) advance() { e.token = e.nextSolid() }

func (e *evaluator) unexpected() {
	if e.token.Kind == end {
		e.fail("the condition ends too soon")
	}
	e.fail("unexpected %s in the condition", e.token.Text)
}

func (e *evaluator) skip(text string) {
	if e.token.Text != text {
		e.unexpected()
	}
	e.advance()
}

var precedence = map[string]int{
	",": 1, "?": 2, "||": 3, "&&": 4, "|": 5, "^": 6, "&": 7, "==": 8, "!=": 8,
	"<": 9, ">": 9, "<=": 9, ">=": 9, "<<": 10, ">>": 10, "+": 11, "-": 11, "*": 12, "/": 12, "%": 12,
}

const unaryPrecedence = 13

// binary reads operators that bind tighter than floor. Where they are not live, they are read only for their type.
func (e *evaluator) binary(floor int, live bool) value {
	if e.nesting++; e.nesting > maxNesting {
		e.fail("the condition is nested more than %d deep", maxNesting)
	}
	x := e.operand(live)
	for precedence[e.token.Text] > floor {
		operator, holds := e.token.Text, x.bits != 0
		e.advance()
		switch level := precedence[operator]; operator {
		case "&&":
			x = truth(e.binary(level, live && holds).bits != 0 && holds)
		case "||":
			x = truth(e.binary(level, live && !holds).bits != 0 || holds)
		case "?":
			yes := e.binary(0, live && holds)
			e.skip(":")
			if x = e.binary(level-1, live && !holds); holds {
				x.bits = yes.bits
			}
			x.unsigned = x.unsigned || yes.unsigned
		default:
			x = e.apply(operator, x, e.binary(level, live), live)
		}
	}
	e.nesting--
	return x
}

func (e *evaluator) apply(operator string, x, y value, live bool) value {
	unsigned := x.unsigned || y.unsigned
	less := func(a, b value) bool {
		return unsigned && a.bits < b.bits || !unsigned && int64(a.bits) < int64(b.bits)
	}
	switch operator {
	case ",":
		return y
	case "==", "!=":
		return truth((x.bits == y.bits) == (operator == "=="))
	case "<", ">=":
		return truth(less(x, y) == (operator == "<"))
	case ">", "<=":
		return truth(less(y, x) == (operator == ">"))
	case "<<", ">>":
		return shift(x, y, operator == "<<")
	case "/", "%":
		if y.bits != 0 {
			return divide(x, y, operator == "%")
		}
		if live {
			e.fail("the condition divides by zero")
		}
		return x
	case "+":
		return value{x.bits + y.bits, unsigned}
	case "-":
		return value{x.bits - y.bits, unsigned}
	case "*":
		return value{x.bits * y.bits, unsigned}
	case "&":
		return value{x.bits & y.bits, unsigned}
	case "|":
		return value{x.bits | y.bits, unsigned}
	}
	return value{x.bits ^ y.bits, unsigned}
}

// shift goes the other way for a negative count, as in gcc.
func shift(x, count value, left bool) value {
	if !count.unsigned && int64(count.bits) < 0 {
		count.bits, left = -count.bits, !left
	}
	switch {
	case left:
		x.bits <<= count.bits
	case x.unsigned:
		x.bits >>= count.bits
	default:
		x.bits = uint64(int64(x.bits) >> count.bits)
	}
	return x
}

func divide(x, y value, remainder bool) value {
	result := value{uint64(int64(x.bits) / int64(y.bits)), x.unsigned || y.unsigned}
	if result.unsigned {
		result.bits = x.bits / y.bits
	}
	if remainder {
		result.bits = x.bits - result.bits*y.bits
	}
	return result
}

func (e *evaluator) operand(live bool) (x value) {
	switch token := e.token; {
	case token.Text == "defined":
		x = e.defined()
	case token.Kind == Identifier:
	case token.Kind == Number:
		literal, ok := ParseInteger(token.Text)
		if !ok {
			e.fail("%s is not an integer", token.Text)
		}
		x = value{literal.Bits, literal.Unsigned || literal.Bits > math.MaxInt64 && !literal.Overflows}
	case token.Kind == Character && strings.TrimLeft(token.Text, "LuU") != "''":
		x = value{CharacterValue(token.Text), token.Text[0]|0x20 == 'u'}
	case token.Text == "(":
		e.advance()
		if x = e.binary(0, live); e.token.Text != ")" {
			e.unexpected()
		}
	default:
		return e.unary(live)
	}
	e.advance()
	return x
}

func (e *evaluator) unary(live bool) value {
	operator := e.token.Text
	if len(operator) != 1 || !strings.Contains("+-~!", operator) {
		e.unexpected()
	}
	e.advance()
	x := e.binary(unaryPrecedence, live)
	switch operator {
	case "-":
		x.bits = -x.bits
	case "~":
		x.bits = ^x.bits
	case "!":
		x = truth(x.bits == 0)
	}
	return x
}

func (e *evaluator) defined() value {
	next := func() Token {
		for {
			if token := e.nextUnexpanded(); !token.isPadding() {
				return token
			}
		}
	}
	name, closed := next(), true
	if name.Text == "(" {
		name = next()
		closed = next().Text == ")"
	}
	if name.Kind != Identifier || !closed {
		e.fail("defined needs the name of a macro")
	}
	return truth(e.lookup(name.Text) != nil)
}
