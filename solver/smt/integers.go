package smt

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// integerTheory translates to the sort Int. It is exact but for bitwise and
// floating-point operations, which become uninterpreted functions with a few lemmas.
type integerTheory struct {
	*fragment
	values map[*term.Term]string
	// linear leaves only linear arithmetic on constants, as Spacer needs.
	linear bool
}

func newIntegerTheory(f *fragment) *integerTheory {
	return &integerTheory{fragment: f, values: map[*term.Term]string{}}
}

func numeral(v num.Int) string {
	if v.Sign() < 0 {
		return "(- " + v.Neg().String() + ")"
	}
	return v.String()
}

func (e *integerTheory) sort(*term.Term) string { return "Int" }

func (e *integerTheory) inBounds(name string, t *term.Term) string {
	return call("and", call("<=", numeral(t.Lo), name), call("<=", name, numeral(t.Hi)))
}

func (e *integerTheory) compare(t *term.Term) string {
	if t.Op == term.Eq {
		return call("=", e.value(t.Args[0]), numeral(t.K))
	}
	return call("<=", e.value(t.Args[0]), numeral(t.K))
}

func (e *integerTheory) apply(t *term.Term) string {
	if e.linear {
		return leafName(t)
	}
	return e.uninterpreted(funcName(t, strconv.Itoa(len(t.Args))), t)
}

// uninterpreted applies the named function to the arguments of t.
func (e *integerTheory) uninterpreted(name string, t *term.Term) string {
	if e.linear {
		name = "unknown!" + strconv.Itoa(t.ID)
		return e.function(symbol{name: name, sort: "Int"})
	}
	params := slices.Repeat([]string{"Int"}, len(t.Args))
	return e.function(symbol{name, params, e.fragment.sort(t)}, each(t.Args, e.value)...)
}

func (e *integerTheory) value(t *term.Term) string {
	switch {
	case t.IsConst():
		return numeral(t.K)
	case t.IsBool:
		return call("ite", e.truth(t), "1", "0")
	case isLeaf(t):
		return e.leaf(t)
	}
	name, found := e.values[t]
	if !found {
		text, isExact := e.define(t)
		name = e.bind(t, "", text)
		e.values[t] = name
		if !isExact {
			e.assume(e.inBounds(name, t))
		}
	}
	return name
}

func (e *integerTheory) define(t *term.Term) (text string, isExact bool) {
	if t.IsFloat() || (e.linear && isNonlinear(t)) {
		return e.uninterpreted(fmt.Sprintf("float!op%d!%s", t.Op, t.K), t), false
	}
	switch t.Op {
	case term.Ite:
		return call("ite", e.truth(t.Args[0]), e.value(t.Args[1]), e.value(t.Args[2])), true
	case term.Sum:
		return e.sum(t), true
	case term.Mul:
		return call("*", each(t.Args, e.value)...), true
	case term.Pow2:
		return e.power(t.Args[0]), true
	case term.BitAnd, term.BitOr, term.BitXor:
		return e.bitwise(t), false
	}
	return e.division(t), true
}

func (e *integerTheory) sum(t *term.Term) string {
	operands := each(t.Args, e.value)
	for i, coef := range t.Coef {
		if !coef.Is(1) {
			operands[i] = call("*", numeral(coef), operands[i])
		}
	}
	if !t.K.Is(0) {
		operands = append(operands, numeral(t.K))
	}
	return chain("+", operands...)
}

// division builds on div and mod, which are Euclidean but say nothing of a zero divisor.
func (e *integerTheory) division(t *term.Term) string {
	if text, ok := e.byCases(t); ok {
		return text
	}
	x, y := e.value(t.Args[0]), e.value(t.Args[1])
	op, byZero := "div", "0"
	if t.Op == term.Mod || t.Op == term.Rem {
		op, byZero = "mod", x
	}
	text := call(op, x, y)
	if t.Op == term.Quo || t.Op == term.Rem {
		text = call("ite", call("<", x, "0"), call("-", call(op, call("-", x), y)), text)
	}
	switch {
	case t.Args[1].Is(0):
		return byZero
	case t.Args[1].Bounds().Contains(num.Zero):
		return call("ite", call("=", y, "0"), byZero, text)
	}
	return text
}

// maxTurns is the most quotients that byCases tells apart.
const maxTurns = 4

// byCases spells out a Div or a Mod with few possible quotients, such as a sum that wraps
// at most once. Solvers split cases much better than they branch on 32-bit integers.
func (e *integerTheory) byCases(t *term.Term) (text string, ok bool) {
	x, period := t.Args[0], t.Args[1].K
	if (t.Op != term.Div && t.Op != term.Mod) || !t.Args[1].IsConst() || period.Sign() <= 0 {
		return "", false
	}
	first, last := x.Lo.Div(period), x.Hi.Div(period)
	if !last.Sub(first).Less(num.Of(maxTurns)) {
		return "", false
	}
	for turns := first; !last.Less(turns); turns = turns.Add(num.One) {
		start, result := numeral(turns.Mul(period)), numeral(turns)
		if t.Op == term.Mod {
			result = call("-", e.value(x), start)
		}
		if text != "" {
			result = call("ite", call("<", e.value(x), start), text, result)
		}
		text = result
	}
	return text, true
}

// power is a table over the counts that are possible.
func (e *integerTheory) power(count *term.Term) string {
	counts := term.Interval{Lo: num.Zero, Hi: num.Of(maxShift)}
	lo, hi := int(counts.Nearest(count.Lo).Bits()), int(counts.Nearest(count.Hi).Bits())
	x, text := e.value(count), num.Pow2(hi).String()
	for n := hi - 1; n >= lo; n-- {
		text = call("ite", call("<=", x, strconv.Itoa(n)), num.Pow2(n).String(), text)
	}
	return text
}

// bitwise says all three operations through x & y, of which only bounds are known.
func (e *integerTheory) bitwise(t *term.Term) string {
	x, y := e.value(t.Args[0]), e.value(t.Args[1])
	both, total := e.bind(t, "!and", e.uninterpreted("bit!and", t)), call("+", x, y)
	xNegative, yNegative := call("<", x, "0"), call("<", y, "0")
	e.assume(call("=", call("<", both, "0"), call("and", xNegative, yNegative)))
	e.assume(call("=", call("<", total, both), call("or", xNegative, yNegative)))
	e.assume(call("=>", call("=>", xNegative, yNegative), call("<=", both, x)))
	e.assume(call("=>", call("=>", yNegative, xNegative), call("<=", both, y)))
	e.assume(call("=>", call("=", x, y), call("=", both, x)))
	switch t.Op {
	case term.BitOr:
		return call("-", total, both)
	case term.BitXor:
		return call("-", total, call("*", "2", both))
	}
	return both
}
