package infer

import "slices"

// addFacts suggests what an outcome says of the outputs, and notes the tests that lead to it.
func (g *guesses) addFacts(o *outcome) {
	route, how := len(g.routes), exact
	if o.looped {
		how = special
	}
	suggest := func(fact *expr, how kind) {
		if !fact.has(opUnknown) && fact.op != opConst {
			g.facts = append(g.facts, guess{fact, route, how})
		}
	}
	if result := g.result(); result != nil && len(o.effects) > 0 && o.effects[0].address == result.term {
		if at := result.indexOf(o.effects[0].value); at >= 0 {
			o.effects[0].value = result.values[at]
		}
	}
	tests := g.signsOf(o)
	for _, test := range o.tests {
		if test.has(opUnknown) || test.op == opConst {
			continue
		}
		if (test.op == opQuantifier || g.subjectOf(test) >= 0 && test.has(opParam, opOld)) && !o.looped {
			suggest(test, how)
		}
		if test.op == opCompare && (!o.looped || isPlain(test)) {
			tests = appendNew(tests, test)
		}
	}
	g.routes = append(g.routes, tests)
	for _, test := range tests {
		g.addTest(test, how)
		if result := g.result(); result == nil || !test.args[0].is(result.term) || !result.isTwoValued() {
			g.addTest(negate(test), how)
		}
	}

	for i, w := range o.effects {
		if w.value == nil || w.value.is(w.address) {
			continue
		}
		for _, form := range append([]write{w}, byEarlier(w, o.effects[:i])...) {
			fact := relate(form.address, "==", form.value)
			if form.lo != nil {
				fact = forall(form.lo, form.hi, fact)
			}
			suggest(fact, how)
			if kept := keptBefore(fact); kept != nil {
				suggest(kept, unchanged)
			}
		}
	}
}

func (g *guesses) addTest(test *expr, how kind) {
	if test.op != opConst {
		g.tests = append(g.tests, guess{test, -1, how})
	}
}

// isPlain reports whether a test would make sense to somebody who has not traced a loop's first passes.
func isPlain(test *expr) bool { return !test.has(opBinary, opStep, opSum, opCast) }

// signsOf returns the tests of the result that tell an outcome from others.
func (g *guesses) signsOf(o *outcome) (signs []*expr) {
	result := g.result()
	if result == nil || len(o.effects) == 0 || o.effects[0].address != result.term {
		return nil
	}
	if value := o.effects[0].value; slices.ContainsFunc(result.values, value.is) {
		return []*expr{compare(result.term, "==", value)}
	}
	for _, other := range result.values[:min(len(result.values), 3)] {
		if value, _ := other.constant(); value < 0 && other.op == opConst && other.name == "" {
			signs = appendNew(signs, compare(result.term, ">=", number(0)))
		} else {
			signs = append(signs, compare(result.term, "!=", other))
		}
	}
	return signs
}

// byEarlier returns the forms of a write that name an earlier output in place of its value.
func byEarlier(w write, earlier []write) (forms []write) {
	for _, other := range earlier {
		if !other.isCell() || other.address.has(opUnknown, opStep) || other.value.is(other.address) {
			continue
		}
		if _, isConstant := other.value.constant(); isConstant {
			continue
		}
		form := w
		form.value = abbreviate(w.value, other.value, other.address)
		form.address = w.address.with(abbreviate(w.address.args[0], other.value, other.address))
		if before := other.address.rewrite(onEntry); w.lo != nil && solve(other.value, before, other.address) != nil && !other.address.has(opResult) {
			form.hi = w.hi.replace(before, solve(other.value, before, other.address))
		} else if w.lo != nil {
			form.lo, form.hi = abbreviate(w.lo, other.value, other.address), abbreviate(w.hi, other.value, other.address)
		}
		if form.value != w.value || !form.address.is(w.address) || form.hi != w.hi {
			forms = append(forms, form)
		}
	}
	return forms
}

// abbreviate writes name for value in e, also where value is some of the terms of a sum.
func abbreviate(e, value, name *expr) *expr {
	inner, _, _ := value.terms()
	return e.rewrite(func(part *expr) *expr {
		if part.is(value) {
			return name
		}
		if part.op != opSum || value.op != opSum {
			return nil
		}
		for _, factor := range []int64{1, -1} {
			rest := addTimes(part, value, -factor)
			if left, _, _ := rest.terms(); len(left) == len(part.args)-len(inner) {
				return addTimes(rest, name, factor)
			}
		}
		return nil
	})
}

// keptBefore says that the elements before those that a fact sets are as they were, or returns nil.
func keptBefore(fact *expr) *expr {
	var from *expr
	if fact.op == opQuantifier {
		from, fact = fact.args[0], fact.args[2]
	}
	element := fact.args[0]
	if element.op != opNew || element.args[0].op != opStep {
		return nil
	}
	base, index := element.args[0].split()
	if from == nil {
		from = index
	}
	if _, isConstant := from.constant(); isConstant || index.has(opBinary) || base.op == opFirst {
		return nil
	}
	each := load(opNew, step(base, bound), element.typ)
	return forall(number(0), plus(from, -1), relate(each, "==", each.rewrite(onEntry)))
}
