package infer

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// Integers are kept as polynomials, so that what the code adds and takes away again cancels.
// A constant that has a name is kept apart from the others, as a variable is.

// terms returns e as a constant plus the sum of args times factors.
func (e *expr) terms() (args []*expr, factors []int64, constant int64) {
	switch {
	case e.op == opSum:
		return e.args, e.factors, e.value
	case e.op == opConst && (e.name == "" || e.typ != nil && e.typ.Kind == ir.Bool):
		return nil, nil, e.value
	}
	return []*expr{e}, []int64{1}, 0
}

// constant returns the value of e, if it has no variables.
func (e *expr) constant() (int64, bool) {
	args, factors, total := e.terms()
	for i, arg := range args {
		if arg.op != opConst {
			return 0, false
		}
		total += factors[i] * arg.value
	}
	return total, true
}

// addTimes returns x + y*factor.
func addTimes(x, y *expr, factor int64) *expr {
	args, factors, constant := x.terms()
	args, factors = slices.Clone(args), slices.Clone(factors)
	more, moreFactors, moreConstant := y.terms()
	for i, arg := range more {
		at := slices.IndexFunc(args, arg.is)
		if at < 0 {
			at, args, factors = len(args), append(args, arg), append(factors, 0)
		}
		if factors[at] += moreFactors[i] * factor; factors[at] == 0 {
			args, factors = slices.Delete(args, at, at+1), slices.Delete(factors, at, at+1)
		}
	}
	constant += moreConstant * factor
	switch {
	case len(args) == 0:
		return number(constant)
	case len(args) == 1 && factors[0] == 1 && constant == 0:
		return args[0]
	}
	return build(expr{op: opSum, args: args, factors: factors, value: constant})
}

func add(x, y *expr) *expr        { return addTimes(x, y, 1) }
func subtract(x, y *expr) *expr   { return addTimes(x, y, -1) }
func plus(x *expr, n int64) *expr { return add(x, number(n)) }
func times(x *expr, n int64) *expr {
	return addTimes(number(0), x, n)
}

func multiply(x, y *expr) *expr {
	left, leftFactors, leftConstant := x.terms()
	right, rightFactors, rightConstant := y.terms()
	total := number(0)
	for i, a := range left {
		for j, b := range right {
			product := build(expr{op: opProduct, args: slices.Concat(a.multiplicands(), b.multiplicands())})
			total = addTimes(total, product, leftFactors[i]*rightFactors[j])
		}
		total = addTimes(total, a, leftFactors[i]*rightConstant)
	}
	return addTimes(total, y, leftConstant)
}

func (e *expr) multiplicands() []*expr {
	if e.op == opProduct {
		return e.args
	}
	return []*expr{e}
}

// divideExactly returns e over a divisor of each of its factors, or nil.
func divideExactly(e *expr, divisor int64) *expr {
	args, factors, constant := e.terms()
	if divisor == 0 || constant%divisor != 0 {
		return nil
	}
	quotient := number(constant / divisor)
	for i, arg := range args {
		switch {
		case factors[i]%divisor == 0:
			quotient = addTimes(quotient, arg, factors[i]/divisor)
		case arg.op == opConst && arg.value%divisor == 0:
			quotient = plus(quotient, factors[i]*arg.value/divisor)
		default:
			return nil
		}
	}
	return quotient
}

// linearIn returns e as factor*x + rest. If rest would have to mention x, it is nil.
func (e *expr) linearIn(x *expr) (factor int64, rest *expr) {
	args, factors, _ := e.terms()
	if at := slices.IndexFunc(args, x.is); at >= 0 {
		factor = factors[at]
	}
	if rest = addTimes(e, x, -factor); rest.mentions(x) {
		return 0, nil
	}
	return factor, rest
}

// solve returns the x for which e equals value, if e is x or -x plus something else. Otherwise it returns nil.
func solve(e, x, value *expr) *expr {
	if factor, rest := e.linearIn(x); factor == 1 || factor == -1 {
		return times(subtract(value, rest), factor)
	}
	return nil
}

// binary applies an operator that polynomials lack, or any operator to floats.
func binary(operator string, x, y *expr, t *ir.Type) *expr {
	if x.op == opConst && y.op == opConst && x.name == "" && y.name == "" {
		if value, ok := fold(operator, x.value, y.value); ok {
			return number(value)
		}
	}
	if x.isZero() && operator != "|" && operator != "^" && t.IsInteger() {
		return number(0)
	}
	return build(expr{op: opBinary, name: operator, typ: t, args: []*expr{x, y}})
}

func fold(operator string, x, y int64) (value int64, ok bool) {
	switch {
	case operator == "&":
		return x & y, true
	case operator == "|":
		return x | y, true
	case operator == "^":
		return x ^ y, true
	case y <= 0:
		return 0, false
	case operator == "/":
		return x / y, true
	case operator == "%":
		return x % y, true
	case operator == "<<":
		return x << y, true
	}
	return x >> y, operator == ">>"
}

// cast wraps x to an integer type, unless it is seen to fit.
func cast(x *expr, t *ir.Type) *expr {
	if value, ok := x.constant(); ok {
		if wrapped := int64(t.Wrap(uint64(value))); wrapped != value {
			return number(wrapped)
		}
		return x
	}
	if from := x.typ; from != nil && from.IsInteger() && x.op != opBinary && (ir.Alike(from, t) || from.Size < t.Size && (t.Signed || !from.Signed)) {
		return x
	}
	return build(expr{op: opCast, name: ir.IntegerType(t.Size, t.Signed).Name, typ: t, args: []*expr{x}})
}

// uncast drops a cast that a later one to t makes needless.
func uncast(x *expr, t *ir.Type) *expr {
	if x.op == opCast && x.typ.IsInteger() && x.typ.Size >= t.Size {
		return x.args[0]
	}
	return x
}

var (
	opposites = map[string]string{"==": "!=", "!=": "==", "<": ">=", ">=": "<", ">": "<=", "<=": ">"}
	mirrors   = map[string]string{"==": "==", "!=": "!=", "<": ">", ">": "<", "<=": ">=", ">=": "<="}
)

// holdsOf reports whether a relation holds of two numbers with the given difference.
func holdsOf(relation string, difference int64) bool {
	switch relation {
	case "==":
		return difference == 0
	case "<":
		return difference < 0
	case ">":
		return difference > 0
	}
	return !holdsOf(opposites[relation], difference)
}

// compare returns a comparison as a person would write it, or 0 or 1 if it is settled.
func compare(x *expr, relation string, y *expr) *expr {
	if x.op == opStep || y.op == opStep {
		base, i := x.split()
		if other, j := y.split(); base.is(other) {
			x, y = i, j
		}
	}
	if y.is(null) && (x.op == opLiteral || x.op == opVariable || x.op == opMember || x.op == opFirst) {
		return truth(relation == "!=")
	}
	if !x.isFloat() && !y.isFloat() {
		difference := subtract(x, y)
		if value, ok := difference.constant(); ok {
			return truth(holdsOf(relation, value))
		}
		if x.op == opSum || y.op == opSum {
			x, relation, y = balance(difference, relation)
		}
	}
	if prominence(y) > prominence(x) {
		x, relation, y = y, mirrors[relation], x
	}
	if closer := map[string]string{"<": "<=", ">=": ">"}[relation]; closer != "" && y.is(number(1)) && !x.isFloat() {
		relation, y = closer, number(0)
	}
	if relation == "!=" && y.op == opConst && y.typ != nil && y.typ.Kind == ir.Bool {
		relation, y = "==", boolean(y.value == 0)
	}
	if x.typ != nil && x.typ.Kind == ir.Int && !x.typ.Signed && !x.typ.Enum && y.isZero() {
		switch relation {
		case "<", ">=":
			return truth(relation == ">=")
		case "<=":
			relation = "=="
		case "!=":
			if x.op != opBinary {
				relation = ">"
			}
		}
	}
	return relate(x, relation, y)
}

// prominence tells which side of a comparison it is about.
func prominence(e *expr) (rank int64) {
	if _, isConstant := e.constant(); isConstant {
		return 0
	}
	isElement := func(part *expr) bool { return part.op == opOld && part.args[0].op == opStep }
	switch param := e.find(func(part *expr) bool { return part.op == opParam }); {
	case e.find(isElement) != nil || e.has(opBound):
		return 400
	case e.has(opResult, opNew, opUnknown):
		return 300
	case param != nil && !e.has(opOld, opCall):
		return 200 - param.value
	}
	return 1
}

// relate returns a comparison just as it is given.
func relate(x *expr, relation string, y *expr) *expr {
	return build(expr{op: opCompare, name: relation, args: []*expr{x, y}})
}

// balance writes the comparison of a difference with 0 with no variable subtracted.
func balance(difference *expr, relation string) (left *expr, _ string, right *expr) {
	args, factors, constant := difference.terms()
	left, right = number(0), number(0)
	for i, arg := range args {
		if factors[i] > 0 && arg.op != opConst {
			left = addTimes(left, arg, factors[i])
		} else {
			right = addTimes(right, arg, -factors[i])
		}
	}
	if _, isConstant := left.constant(); isConstant {
		return balance(times(difference, -1), mirrors[relation])
	}
	// x < y + 1 is x <= y.
	if closer := map[int64]map[string]string{-1: {"<": "<=", ">=": ">"}, 1: {">": ">=", "<=": "<"}}[constant][relation]; closer != "" {
		relation, constant = closer, 0
	}
	if _, isConstant := right.constant(); constant > 0 && !isConstant {
		return plus(left, constant), relation, right
	}
	return left, relation, plus(right, -constant)
}

// negate returns the opposite of a comparison or a quantifier.
func negate(e *expr) *expr {
	switch e.op {
	case opConst:
		return truth(e.value == 0)
	case opQuantifier:
		return quantify(map[string]string{"forall": "exists", "exists": "forall"}[e.name], e.args[0], e.args[1], negate(e.args[2]))
	default:
		return compare(e.args[0], opposites[e.name], e.args[1])
	}
}

// either returns one expression for yes where a test holds and no elsewhere, if min, max or abs can say it. Otherwise it returns nil.
func either(test, yes, no *expr) *expr {
	if yes.is(no) {
		return yes
	}
	less, greater := test.args[0], test.args[1]
	if test.name[0] == '>' {
		less, greater = greater, less
	} else if test.name[0] != '<' || less.isPointer() {
		return nil
	}
	switch difference, gap := subtract(yes, no), subtract(less, greater); {
	case difference.is(gap):
		return call("min", yes, no)
	case difference.is(times(gap, -1)):
		return call("max", yes, no)
	case no.is(gap) && add(yes, no).isZero(), yes.is(times(gap, -1)) && add(yes, no).isZero():
		return call("abs", subtract(test.args[0], test.args[1]))
	}
	return nil
}
