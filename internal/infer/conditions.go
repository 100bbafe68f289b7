package infer

import (
	"cmp"
	"slices"
)

// holdsIn returns the real calls that meet a condition, and whether its subscripts are in range wherever they are reached.
func (t *table) holdsIn(c condition) (met calls, isSafe bool) {
	met = t.all
	for _, test := range c {
		if !met.and(test.straysIn).isEmpty() {
			return met, false
		}
		met = met.and(test.trueIn)
	}
	return met, true
}

// suffices reports whether a fact holds in some call that meets a condition, and fails in none.
func (t *table) suffices(c condition, fact *predicate) bool {
	met, isSafe := t.holdsIn(c)
	return isSafe && met.and(fact.falseIn).isEmpty() && !met.and(fact.trueIn).isEmpty()
}

// loosen drops from a condition, in the given order, each test without which it still passes.
func loosen(c, order condition, passes func(condition) bool) condition {
	for _, test := range order {
		if at := slices.Index(c, test); at >= 0 {
			if looser := slices.Delete(slices.Clone(c), at, at+1); passes(looser) {
				c = looser
			}
		}
	}
	return c
}

// Limits on the search for the conditions of one claim.
const (
	maxRoutes     = 32
	maxConditions = 6
)

// conditionsFor returns conditions under which a claim holds, the widest first. They are single tests, and parts of routes.
func (f *function) conditionsFor(c *claim) (found []condition) {
	if c.trueIn.isEmpty() {
		return nil
	}
	if c.falseIn.isEmpty() && c.subject >= 0 && c.failures == 0 {
		return []condition{nil}
	}
	consider := func(tests condition) {
		isAbout := func(test *predicate) bool { return test.subject >= 0 }
		selfTests := slices.DeleteFunc(slices.Clone(tests), func(test *predicate) bool { return test.subject != c.subject || c.subject < 0 })
		isListed := slices.ContainsFunc(found, func(other condition) bool { return slices.Equal(other, tests) })
		if len(tests) > 0 && len(selfTests) <= 1 && (c.subject >= 0 || slices.ContainsFunc(tests, isAbout)) && !isListed {
			found = append(found, tests)
		}
	}
	for _, test := range f.tests {
		// After a failure, a test of the result is the likeliest to keep to the paths that suggest the claim.
		isSign := test.subject == 0 && c.subject > 0 && slices.ContainsFunc(c.routes, func(route int) bool { return slices.Contains(f.routes[route], test) })
		if (c.failures == 0 || isSign && !f.hasFailed(c, condition{test})) && c.admits(test) && f.suffices(condition{test}, c.predicate) {
			consider(condition{test})
		}
	}
	if c.failures > 0 && len(found) > 0 {
		return found
	}
	for _, route := range f.routesFor(c) {
		route = slices.DeleteFunc(slices.Clone(route), func(test *predicate) bool { return !c.admits(test) })
		if !f.suffices(route, c.predicate) {
			continue
		}
		backwards := slices.Clone(route)
		slices.Reverse(backwards)
		for _, order := range []condition{backwards, route} {
			consider(loosen(route, order, func(looser condition) bool { return f.suffices(looser, c.predicate) && !f.hasFailed(c, looser) }))
		}
	}
	width := func(tests condition) int {
		met, _ := f.holdsIn(tests)
		return met.and(c.trueIn).count()
	}
	slices.SortStableFunc(found, func(a, b condition) int {
		return cmp.Or(width(b)-width(a), f.countGuessed(a)-f.countGuessed(b), int(a[0].testKind)-int(b[0].testKind), len(a.text())-len(b.text()))
	})
	return found
}

// countGuessed counts the tests of a result that is data and no status. The code makes no such test, so it may part the samples by chance.
func (f *function) countGuessed(tests condition) (n int) {
	for _, test := range tests {
		if result := f.cells[0]; test.subject == 0 && result != nil && result.term.op == opResult && !result.isConstant {
			n++
		}
	}
	return n
}

// hasFailed reports whether the provers have given up on a claim under a condition that takes in no sample that this one does not.
// The claim may be false in a case that no sample shows, so the next try keeps more of the tests of its path.
func (f *function) hasFailed(c *claim, tests condition) bool {
	met, _ := f.holdsIn(tests)
	return slices.ContainsFunc(f.undecided, func(failed *candidate) bool {
		tried, _ := f.holdsIn(failed.cases[0])
		return failed.claim == c && len(failed.cases) == 1 && tried.without(met).isEmpty()
	})
}

// admits reports whether a test may stand before a claim. One about the claim's own subject
// may only say when an element exists, or the line would be about numbers and not about the code.
func (c *claim) admits(test *predicate) bool {
	switch {
	case c.kind == template && c.name != "==" && test.op == opCompare && test.args[1].op != opConst:
		return false // a bound that needs such a test is an accident
	case c.kind == unchanged && c.op == opQuantifier:
		return test.subject == 0 && c.subject > 0 && test.args[1].op == opConst
	case c.subject < 0:
		return test.op != opQuantifier && test.subject <= 0
	case test.subject == c.subject:
		return test != c.predicate && test.op == opCompare && !test.has(opOld, opNew) && c.isAboutMore(test)
	}
	return test.subject < c.subject
}

// isAboutMore reports whether the claim is an equation, or is about elements, in terms that test lacks.
func (c *claim) isAboutMore(test *predicate) bool {
	isNew := func(part *expr) bool { return (part.op == opOld || part.op == opParam) && !test.mentions(part) }
	return c.kind != template && c.find(isNew) != nil
}

func (f *function) routesFor(c *claim) (routes []condition) {
	for _, route := range c.routes {
		routes = append(routes, f.routes[route])
	}
	if c.kind == template || c.kind == unchanged || len(routes) == 0 {
		routes = append(routes, f.distinctRoutes...)
	}
	return routes[:min(len(routes), maxRoutes)]
}
