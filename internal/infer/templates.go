package infer

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// Where no path gives an output a value that a line can say, a common relation may still hold of it.
// These are filled in with the function's own variables and constants, and left to the runs.

// How many of a function's numbers, and of its constants, are tried.
const (
	maxInputs    = 8
	maxConstants = 10
)

func (g *guesses) suggest(how kind, facts ...*expr) {
	for _, fact := range facts {
		if fact.op != opConst {
			g.facts = append(g.facts, guess{fact, -1, how})
		}
	}
}

func (g *guesses) addTemplates() {
	inputs, constants := g.vocabulary()
	g.addParameterTests()
	for i, o := range g.outputs {
		if before := o.before(); before != nil && !o.isArray() {
			g.suggest(unchanged, relate(o.term, "==", before))
		}
		switch {
		case o.isArray():
			g.addArrayTemplates(o, inputs)
		case o.term.isPointer():
			g.suggest(template, relate(o.term, "!=", null), relate(o.term, "==", null))
		case o.isInteger():
			others := slices.Clone(inputs)
			for _, earlier := range g.outputs[:i] {
				if earlier.isInteger() {
					others = append(others, earlier.term)
				}
			}
			g.addBounds(o, others, constants)
			g.addSteps(o, others)
			g.addScans(o)
		}
	}
	if result := g.result(); result != nil && result.isInteger() {
		g.addResultTemplates(result.term, inputs)
	}
}

// vocabulary returns the integers that the function reads on entry, and the constants that it mentions.
func (g *guesses) vocabulary() (inputs, constants []*expr) {
	for i := range g.fn.Params {
		if param := parameter(g.fn, i); param.typ.Kind == ir.Int {
			inputs = append(inputs, param)
		} else if t := param.pointee(); t != nil && t.Name == "char" && g.subscripted[param.region()] {
			inputs = append(inputs, call("strlen", param))
		}
	}
	constants = []*expr{number(0), number(1), number(-1)}
	note := func(part *expr) {
		switch {
		case part.op == opOld && part.typ.Kind == ir.Int && !part.has(opBound, opStep, opNew, opResult) && !g.subscripted[part.args[0].region()]:
			inputs = appendNew(inputs, part)
		case part.op == opConst && !part.isPointer():
			constants = appendNew(constants, part)
		}
	}
	for _, test := range g.tests {
		test.each(note)
	}
	for _, guess := range g.facts {
		guess.fact.each(note)
	}
	return inputs[:min(len(inputs), maxInputs)], constants[:min(len(constants), maxConstants)]
}

func (g *guesses) addParameterTests() {
	for i := range g.fn.Params {
		switch param := parameter(g.fn, i); {
		case param.typ.Kind == ir.Int:
			g.tests = append(g.tests, compare(param, ">", number(0)), compare(param, ">=", number(0)))
		case param.op == opParam && param.isPointer():
			for j := range i {
				if other := parameter(g.fn, j); other.op == opParam && ir.Compatible(param.typ, other.typ) && !param.typ.Elem.IsChar() {
					g.tests = append(g.tests, compare(other, "!=", param))
				}
			}
		}
	}
}

func (g *guesses) addBounds(o *output, others, constants []*expr) {
	for _, other := range slices.Concat(constants, others) {
		for _, relation := range []string{"==", "<=", ">=", "<", ">"} {
			g.suggest(template, compare(o.term, relation, other))
		}
	}
	if n := len(o.values); n >= 2 && n <= 5 {
		cases := make([]*expr, n)
		for i, value := range slices.SortedFunc(slices.Values(o.values), byValue) {
			cases[i] = relate(o.term, "==", value)
		}
		g.suggest(template, build(expr{op: opOr, args: cases}))
	}
}

func byValue(a, b *expr) int {
	difference, _ := subtract(a, b).constant()
	return int(max(min(difference, 1), -1))
}

// addSteps guesses that an output moves by some amount, perhaps round a ring.
func (g *guesses) addSteps(o *output, others []*expr) {
	before := o.before()
	if before == nil {
		return
	}
	var sizes []*expr
	for _, other := range others {
		isLimit := func(test *expr) bool { return test.args[1].is(other) && test.args[0].mentions(before) }
		if other.op == opOld && !g.changed[other.args[0].region()] && slices.ContainsFunc(g.tests, isLimit) {
			sizes = append(sizes, other)
		}
	}
	for _, amount := range append([]*expr{number(1)}, others...) {
		if amount.is(before) {
			continue
		}
		g.suggest(template, relate(o.term, "==", add(before, amount)), relate(o.term, "==", subtract(before, amount)))
		for _, size := range sizes {
			g.suggest(exact, relate(o.term, "==", binary("%", add(before, amount), size, o.term.typ)))
		}
	}
}

// addScans guesses that an output bounds the elements that a loop compares, or is one of them, or is their position.
func (g *guesses) addScans(o *output) {
	for _, scan := range g.scans {
		test := scan.test
		element := test.find(func(part *expr) bool { return part.op == opStep && part.args[1].has(opUnknown) })
		switch unknown := test.find(isUnknown); {
		case element != nil:
			for _, position := range []*expr{o.term, plus(o.term, -1)} {
				if at := test.replace(element, step(element.args[0], position)); !at.has(opUnknown, opBound) {
					g.suggest(exact, at)
				}
			}
		case scan.hi == nil:
		case unknown != nil:
			if test = test.replace(unknown, o.term); test.op == opCompare && !test.has(opUnknown) {
				g.suggest(exact, forall(scan.lo, scan.hi, test), quantify("exists", scan.lo, scan.hi, relate(test.args[0], "==", test.args[1])))
			}
		case o == g.result():
			g.tests = append(g.tests, forall(scan.lo, scan.hi, test))
		}
	}
}

func (g *guesses) addResultTemplates(result *expr, inputs []*expr) {
	g.tests = append(g.tests, compare(result, ">", number(0)))
	if len(g.fn.Loops) == 0 && !g.effects.Of(g.fn).Recursive {
		return
	}
	for i, a := range inputs {
		g.tests = append(g.tests, compare(result, "<", a))
		for _, b := range inputs[:i] {
			if a.op == opParam && b.op == opParam {
				g.suggest(template, relate(result, "==", call("gcd", b, a)), relate(result, "==", multiply(b, a)))
				g.suggest(template, relate(result, "==", binary("/", b, a, result.typ)), relate(result, "==", binary("%", b, a, result.typ)))
			}
		}
		for j := range g.fn.Params {
			if array := parameter(g.fn, j); g.subscripted[array.region()] && array.pointee().IsInteger() && a.op == opParam {
				all := build(expr{op: opSlice, args: []*expr{array, number(0), plus(a, -1)}})
				g.suggest(template, relate(result, "==", call("sum", all)))
			}
		}
	}
}

func (g *guesses) addArrayTemplates(o *output, lengths []*expr) {
	if o.term.args[0].op != opStep || o.before() == nil {
		return
	}
	for _, n := range lengths {
		last := plus(n, -1)
		g.suggest(template, forall(number(0), last, relate(o.term, "==", o.before().replace(bound, subtract(last, bound)))))
		g.suggest(unchanged, forall(number(0), last, relate(o.term, "==", o.before())))
		if o.term.typ.IsInteger() && !o.term.typ.IsChar() {
			g.suggest(template, forall(number(0), plus(n, -2), relate(o.term, "<=", o.term.replace(bound, plus(bound, 1)))))
		}
	}
}
