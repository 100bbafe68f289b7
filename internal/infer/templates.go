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
	inputs := g.inputs()
	g.addRemainders()
	g.addParameterTests()
	g.addDefaults()
	for i, o := range g.outputs {
		if before := o.before(); before != nil && !o.isArray() && o.term.args[0].root().op != opOld && !g.isBehindOutput(o) {
			g.suggest(unchanged, relate(o.term, "==", before))
		}
		switch {
		case o.isArray():
			g.addArrayTemplates(o, inputs)
		case o.term.isPointer():
			g.suggest(template, relate(o.term, "!=", null), relate(o.term, "==", null))
			if o == g.result() {
				g.addTest(relate(o.term, "!=", null), exact)
			}
		case o.isInteger():
			others := slices.Clone(inputs)
			for _, earlier := range g.outputs[:i] {
				if earlier.isInteger() && !earlier.isConstant {
					others = append(others, earlier.term)
				}
			}
			g.addBounds(o, others, g.constantsFor(o))
			g.addSteps(o, others)
			g.addScans(o)
		}
	}
	if result := g.result(); result != nil && result.isInteger() {
		g.addResultTemplates(result.term, inputs)
	}
}

// isBehindOutput reports whether an output is reached through another. Nobody asks whether that is unchanged: it is the pointer that matters.
func (g *guesses) isBehindOutput(o *output) bool {
	return slices.ContainsFunc(g.outputs, func(other *output) bool { return other.term.is(o.term.args[0].root()) })
}

// inputs returns the integers that the function reads on entry.
func (g *guesses) inputs() (inputs []*expr) {
	for i := range g.fn.Params {
		if param := parameter(g.fn, i); param.typ.Kind == ir.Int {
			inputs = append(inputs, param)
		} else if t := param.pointee(); t != nil && t.Name == "char" && t.Const && g.subscripted[param.region()] {
			inputs = append(inputs, length(param))
		}
	}
	for _, guess := range slices.Concat(g.tests, g.facts) {
		guess.fact.each(func(part *expr) {
			if part.op == opOld && part.typ.Kind == ir.Int && !part.has(opBound, opStep, opNew, opResult) && !g.subscripted[part.args[0].region()] && guess.kind != special {
				inputs = appendNew(inputs, part)
			}
		})
	}
	return inputs[:min(len(inputs), maxInputs)]
}

// constantsFor returns the constants that may bound an output: those that it is given, compared with, or reduced by.
func (g *guesses) constantsFor(o *output) []*expr {
	constants := []*expr{number(0), number(1), number(-1)}
	for _, value := range o.values {
		constants = appendNew(constants, value)
	}
	for _, guess := range slices.Concat(g.tests, g.facts) {
		if e := guess.fact; e.op == opCompare && guess.kind == exact && e.args[0].rewrite(onEntry).is(o.term.rewrite(onEntry)) {
			e.args[1].each(func(part *expr) {
				if part.op == opConst && (part == e.args[1] || part.name != "") {
					constants = appendNew(constants, part)
				}
			})
		}
	}
	return constants[:min(len(constants), maxConstants)]
}

// addRemainders guesses that an output which is x on one path and x + size on another goes round a ring, and is (x + size) % size on both.
func (g *guesses) addRemainders() {
	const most = 48
	var equations []guess
	for _, next := range g.facts {
		isListed := func(other guess) bool { return other.fact.is(next.fact) }
		if e := next.fact; next.kind == exact && e.op == opCompare && e.name == "==" && !e.has(opCast) && len(equations) < most && !slices.ContainsFunc(equations, isListed) {
			equations = append(equations, next)
		}
	}
	for _, a := range equations {
		for _, b := range equations {
			if term := a.fact.args[0]; term.is(b.fact.args[0]) && term.typ != nil && term.typ.IsInteger() {
				if value := remainder(a.fact.args[1], b.fact.args[1], term.typ); value != nil {
					fact := relate(term, "==", value)
					g.facts = append(g.facts, guess{fact, a.route, exact}, guess{fact, b.route, exact})
				}
			}
		}
	}
}

// remainder returns greater % size if greater is less + size, also inside a min. Otherwise it returns nil.
func remainder(greater, less *expr, t *ir.Type) *expr {
	if greater.op == opCall && less.op == opCall && greater.name == "min" && less.name == "min" && greater.args[0].is(less.args[0]) {
		if inner := remainder(greater.args[1], less.args[1], t); inner != nil {
			return greater.with(greater.args[0], inner)
		}
	}
	size := subtract(greater, less)
	if _, isConstant := less.constant(); isConstant || size.op != opOld && (size.op != opConst || size.name == "") || !greater.mentions(size) && !less.mentions(size) {
		return nil
	}
	return binary("%", greater, size, t)
}

func (g *guesses) addParameterTests() {
	for i := range g.fn.Params {
		switch param := parameter(g.fn, i); {
		case param.typ.Kind == ir.Int:
			for _, relation := range []string{">", ">=", "<=", "<"} {
				g.addTest(compare(param, relation, number(0)), template)
			}
		case param.op == opParam && param.isPointer():
			for j := range i {
				if other := parameter(g.fn, j); other.op == opParam && ir.Compatible(param.typ, other.typ) && !param.typ.Elem.IsChar() {
					g.addTest(compare(other, "!=", param), template)
				}
			}
		}
	}
}

// addDefaults tests whether a value that a switch looks at is beyond all its cases.
func (g *guesses) addDefaults() {
	var values []*expr
	cases := map[string][]*expr{}
	for _, test := range g.tests {
		if e := test.fact; e.op == opCompare && e.name == "==" && e.args[1].op == opConst && !e.args[0].has(opResult) {
			values, cases[e.args[0].key] = appendNew(values, e.args[0]), appendNew(cases[e.args[0].key], e.args[1])
		}
	}
	for _, value := range values {
		if labels := cases[value.key]; len(labels) > 2 {
			g.addTest(relate(value, "<", slices.MinFunc(labels, byValue)), exact)
			g.addTest(relate(value, ">", slices.MaxFunc(labels, byValue)), exact)
		}
	}
}

func (g *guesses) addBounds(o *output, others, constants []*expr) {
	if o.isConstant {
		constants, others = nil, nil // each value has a line of its own
	}
	if o.term.typ.Enum {
		constants, others = slices.DeleteFunc(slices.Clone(o.values), func(e *expr) bool { return e.name == "" }), nil
	}
	for _, other := range slices.Concat(constants, others) {
		for _, relation := range []string{"==", "<=", ">=", "<", ">"} {
			// x < 1 is better said as x <= 0, and x >= 1 as x > 0.
			isRoundabout := other.op == opConst && other.name == "" && other.value != 0 && (len(relation) == 1 || other.value == 1 && relation == ">=")
			isFrame := relation == "==" && o.before() != nil && other.is(o.before()) // see addTemplates
			if !isRoundabout && !isFrame && (relation != "==" || other.op != opConst || other.isZero()) {
				g.suggest(template, relate(o.term, relation, other))
			}
			if relation == "==" && other.op == opCall { // one word for what a loop over text does
				g.suggest(exact, relate(o.term, relation, other))
			}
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
		isLimit := func(test guess) bool {
			return test.fact.mentions(other) && test.fact.mentions(before) && test.fact.op == opCompare && slices.ContainsFunc(test.fact.args, other.is)
		}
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
		case element != nil && o.isConstant:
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
			g.addTest(forall(scan.lo, scan.hi, test), template)
			g.addTest(negate(forall(scan.lo, scan.hi, test)), template)
		}
	}
}

func (g *guesses) addResultTemplates(result *expr, inputs []*expr) {
	if !g.result().isConstant {
		g.addTest(compare(result, ">", number(0)), template)
	}
	if len(g.fn.Loops) == 0 && !g.effects.Of(g.fn).Recursive {
		return
	}
	for i, a := range inputs {
		g.addTest(compare(result, "<", a), template)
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
	if base, _ := o.term.args[0].split(); base.op == opFirst && base.args[0].pointee() != nil && base.args[0].pointee().Len > 0 {
		lengths = []*expr{number(base.args[0].pointee().Len)}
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
