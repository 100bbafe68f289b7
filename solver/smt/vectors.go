package smt

import (
	"fmt"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

const (
	maxShift  = 63 // where Pow2 stops
	shiftBits = 6  // enough for maxShift
	// argumentBits is the width of the parameters of a Func. It leaves room for sums of 64-bit offsets.
	argumentBits = 80
)

// vectorTheory translates to bit-vectors, exactly. The bounds of a term say how
// many bits hold it, and of those it computes only the low ones that are needed.
type vectorTheory struct {
	*fragment
	values map[*term.Term]vector
	floats map[floatView]string
}

// vector is an expression and how to read it.
type vector struct {
	text   string
	width  int
	signed bool
}

// resize returns the low bits of v, which is first extended if need be.
func (v vector) resize(width int) string {
	switch {
	case width == v.width:
		return v.text
	case width < v.width:
		return extract(width-1, 0, v.text)
	case v.signed:
		return fmt.Sprintf("((_ sign_extend %d) %s)", width-v.width, v.text)
	}
	return fmt.Sprintf("((_ zero_extend %d) %s)", width-v.width, v.text)
}

func extract(high, low int, text string) string {
	return fmt.Sprintf("((_ extract %d %d) %s)", high, low, text)
}

func literal(v num.Int, width int) string {
	return fmt.Sprintf("(_ bv%s %d)", v.Wrap(width, false), width)
}

func vectorSort(width int) string { return fmt.Sprintf("(_ BitVec %d)", width) }

// signedWidth is the number of bits that hold all of a in two's complement.
func signedWidth(a term.Interval) int {
	magnitude := func(v num.Int) int { return num.Max(v, num.MinusOne.Sub(v)).BitLen() }
	return 1 + max(magnitude(a.Lo), magnitude(a.Hi))
}

// layout returns the narrowest vector that holds all of a.
func layout(a term.Interval) (width int, signed bool) {
	if a.Lo.Sign() < 0 || a.Hi.Sign() < 0 {
		return signedWidth(a), true
	}
	return max(1, signedWidth(a)-1), false
}

func fullWidth(t *term.Term) int {
	width, _ := layout(t.Bounds())
	return width
}

func atMost(signed bool) string {
	if signed {
		return "bvsle"
	}
	return "bvule"
}

func newVectorTheory(f *fragment) *vectorTheory {
	return &vectorTheory{f, map[*term.Term]vector{}, map[floatView]string{}}
}

func (e *vectorTheory) sort(t *term.Term) string { return vectorSort(fullWidth(t)) }

func (e *vectorTheory) inBounds(name string, t *term.Term) string {
	width, signed := layout(t.Bounds())
	return between(vector{name, width, signed}, t.Bounds())
}

// between says that v is in a, whose ends it can hold.
func between(v vector, a term.Interval) string {
	return call("and", call(atMost(v.signed), literal(a.Lo, v.width), v.text), call(atMost(v.signed), v.text, literal(a.Hi, v.width)))
}

// apply uses another function for arguments that are too wide, which only loses equalities.
func (e *vectorTheory) apply(t *term.Term) string {
	var widths, params, args []string
	for _, arg := range t.Args {
		width := max(argumentBits, signedWidth(arg.Bounds()))
		widths, params, args = append(widths, strconv.Itoa(width)), append(params, vectorSort(width)), append(args, e.bits(arg, width))
	}
	return e.function(symbol{funcName(t, strings.Join(widths, "_")), params, e.fragment.sort(t)}, args...)
}

// side is a sum with positive coefficients.
type side struct {
	parts    []term.Addend
	constant num.Int
}

func (s side) bounds() term.Interval {
	total := term.Point(s.constant)
	for _, part := range s.parts {
		total = total.Add(part.Of.Bounds().Scale(part.Coef))
	}
	return total
}

// compare moves what is negative to the other side, so that x - y <= 0 needs no subtraction.
func (e *vectorTheory) compare(t *term.Term) string {
	parts, constant := term.Addends(t.Args[0])
	var left, right side
	for _, part := range parts {
		if part.Coef.Sign() > 0 {
			left.parts = append(left.parts, part)
		} else {
			right.parts = append(right.parts, term.Addend{Coef: part.Coef.Neg(), Of: part.Of})
		}
	}
	limit := t.K.Sub(constant)
	isStrict := t.Op == term.Le && limit.Is(-1)
	switch {
	case isStrict:
	case limit.Sign() < 0 && len(right.parts) > 0:
		left.constant = limit.Neg()
	default:
		right.constant = limit
	}
	width, signed := layout(left.bounds().Hull(right.bounds()))
	x, y := e.sum(left.parts, left.constant, width), e.sum(right.parts, right.constant, width)
	switch {
	case t.Op == term.Eq:
		return call("=", x, y)
	case isStrict:
		return call("not", call(atMost(signed), y, x))
	}
	return call(atMost(signed), x, y)
}

// bits returns t modulo 2 to the power width.
func (e *vectorTheory) bits(t *term.Term, width int) string {
	full, signed := layout(t.Bounds())
	switch {
	case t.IsConst():
		return literal(t.K, width)
	case t.IsBool:
		return call("ite", e.truth(t), literal(num.One, width), literal(num.Zero, width))
	case isLeaf(t):
		return vector{e.leaf(t), full, signed}.resize(width)
	}
	v := e.values[t]
	if v.width < min(width, full) {
		computed := min(width, full)
		v = vector{e.bind(t, "_"+strconv.Itoa(computed), e.define(t, computed)), computed, signed}
		e.values[t] = v
	}
	return v.resize(width)
}

// whole returns t in a vector of at least the given width that holds all its values.
func (e *vectorTheory) whole(t *term.Term, least int) vector {
	width, signed := layout(t.Bounds())
	width = max(width, least)
	return vector{e.bits(t, width), width, signed}
}

var bitwiseNames = map[term.Op]string{term.BitAnd: "bvand", term.BitOr: "bvor", term.BitXor: "bvxor"}

func (e *vectorTheory) define(t *term.Term, width int) string {
	switch t.Op {
	case term.Ite:
		return call("ite", e.truth(t.Args[0]), e.bits(t.Args[1], width), e.bits(t.Args[2], width))
	case term.Sum:
		parts, constant := term.Addends(t)
		return e.sum(parts, constant, width)
	case term.Mul, term.Pow2:
		return e.product(term.Factors(t), width)
	case term.BitAnd, term.BitOr, term.BitXor:
		return call(bitwiseNames[t.Op], e.bits(t.Args[0], width), e.bits(t.Args[1], width))
	case term.Div, term.Mod, term.Quo, term.Rem:
		return e.division(t, width)
	case term.FloatToInt:
		return e.truncated(t).resize(width)
	}
	return e.key(t).resize(width)
}

func (e *vectorTheory) sum(parts []term.Addend, constant num.Int, width int) string {
	var operands []string
	for _, part := range parts {
		operand := e.bits(part.Of, width)
		if magnitude := part.Coef.Abs(); !magnitude.Is(1) {
			operand = call("bvmul", literal(magnitude, width), operand)
		}
		if part.Coef.Sign() < 0 {
			operand = call("bvneg", operand)
		}
		operands = append(operands, operand)
	}
	if len(parts) == 0 || !constant.Is(0) {
		operands = append(operands, literal(constant, width))
	}
	return chain("bvadd", operands...)
}

// product shifts where a factor is a Pow2.
func (e *vectorTheory) product(factors []*term.Term, width int) string {
	wide := max(width, shiftBits)
	var operands, counts []string
	for _, factor := range factors {
		if factor.Op == term.Pow2 {
			counts = append(counts, e.count(factor).resize(wide))
		} else {
			operands = append(operands, e.bits(factor, width))
		}
	}
	if len(operands) == 0 {
		operands = append(operands, literal(num.One, width))
	}
	text := vector{text: chain("bvmul", operands...), width: width}.resize(wide)
	for _, count := range counts {
		text = call("bvshl", text, count)
	}
	return vector{text: text, width: wide}.resize(width)
}

// count returns the exponent of a Pow2.
func (e *vectorTheory) count(power *term.Term) vector {
	x, most := power.Args[0], num.Of(maxShift)
	text := e.bits(x, shiftBits)
	if !x.Within(num.Zero, most) {
		v := e.whole(x, shiftBits+1)
		text = call("ite", call(atMost(v.signed), literal(most, v.width), v.text), literal(most, shiftBits), text)
		text = call("ite", call(atMost(v.signed), v.text, literal(num.Zero, v.width)), literal(num.Zero, shiftBits), text)
	}
	return vector{text: text, width: shiftBits}
}

func (e *vectorTheory) division(t *term.Term, width int) string {
	x, y := t.Args[0], t.Args[1]
	shift, isShift := log2(y)
	switch {
	case t.Op == term.Div && isShift:
		return extract(width+shift-1, shift, e.bits(x, width+shift))
	case t.Op == term.Mod && isShift && width <= shift:
		return e.bits(x, width)
	case t.Op == term.Mod && y.Op == term.Pow2:
		return call("bvand", e.bits(x, width), call("bvsub", e.bits(y, width), literal(num.One, width)))
	case t.Op == term.Div && y.Op == term.Pow2:
		v, op := e.whole(x, shiftBits), "bvlshr"
		if v.signed {
			op = "bvashr"
		}
		v.text = call(op, v.text, e.count(y).resize(v.width))
		return v.resize(width)
	}
	return e.longDivision(t).resize(width)
}

// longDivision divides the magnitudes, and then puts the signs right.
func (e *vectorTheory) longDivision(t *term.Term) vector {
	x, y := t.Args[0], t.Args[1]
	narrow, _ := layout(x.Bounds().Abs().Hull(y.Bounds().Abs()))
	width := narrow + 1
	zero := literal(num.Zero, width)
	isNegative := func(of *term.Term) string { return call("bvslt", e.bits(of, width), zero) }
	negatedIf := func(condition, text string) string { return call("ite", condition, call("bvneg", text), text) }
	magnitude := func(of *term.Term) string {
		if of.Lo.Sign() >= 0 {
			return e.bits(of, narrow)
		}
		return extract(narrow-1, 0, negatedIf(isNegative(of), e.bits(of, width)))
	}
	widened := func(text string) string { return vector{text: text, width: narrow}.resize(width) }
	quotient := widened(call("bvudiv", magnitude(x), magnitude(y)))
	remainder := widened(call("bvurem", magnitude(x), magnitude(y)))
	roundsAway := call("and", isNegative(x), call("distinct", remainder, zero))

	var text string
	byZero := e.bits(x, width)
	switch t.Op {
	case term.Div:
		quotient = call("bvadd", quotient, call("ite", roundsAway, literal(num.One, width), zero))
		fallthrough
	case term.Quo:
		text, byZero = negatedIf(call("xor", isNegative(x), isNegative(y)), quotient), zero
	case term.Mod:
		text = call("ite", roundsAway, call("bvsub", widened(magnitude(y)), remainder), remainder)
	default:
		text = negatedIf(isNegative(x), remainder)
	}
	return vector{call("ite", call("=", e.bits(y, width), zero), byZero, text), width, true}
}
