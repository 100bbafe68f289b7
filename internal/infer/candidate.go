package infer

import (
	"cmp"
	"slices"
	"strings"
)

// claim is a fact, with the lines that state it.
type claim struct {
	*predicate
	kind   kind
	routes []int
	// lines are its candidates, as of the last search for its conditions.
	lines    []*candidate
	searched bool
	// failures counts its lines that the provers gave up on.
	failures int
}

// condition is tests that all hold.
type condition []*predicate

// candidate is a line that no sample breaks: a claim, under any of some conditions.
type candidate struct {
	Line
	claim *claim
	cases []condition
	// isIff is set if the claim holds in no other case.
	isIff   bool
	subject int
	// breaks holds, by sample, the variants that it rules out.
	breaks []variants
}

func (c condition) text() string {
	texts := make([]string, len(c))
	for i, test := range c {
		if texts[i] = test.text; test.op == opQuantifier {
			texts[i] = "(" + test.text + ")"
		}
	}
	return strings.Join(texts, " && ")
}

func spellLine(fact *predicate, cases []condition, isIff bool) string {
	texts := make([]string, len(cases))
	for i, c := range cases {
		if texts[i] = c.text(); len(cases) > 1 && len(c) > 1 {
			texts[i] = "(" + texts[i] + ")"
		}
	}
	switch when := strings.Join(texts, " || "); {
	case when == "":
		return fact.text
	case isIff:
		return fact.text + " <==> " + when
	default:
		return when + " ==> " + fact.text
	}
}

// update tests a candidate on the samples that are new to it, and reports whether it still stands.
func (c *candidate) update(t *table) bool {
	for sample := len(c.breaks); sample < t.samples && c.Status != Refuted; sample++ {
		applies, present := c.appliesAt(sample)
		holds, fails := c.claim.at(sample, c.subject)
		broken := applies & fails
		if c.isIff {
			broken |= holds &^ applies
		}
		if c.breaks = append(c.breaks, broken&present); broken&present&asItWas != 0 {
			c.Status = Refuted
		}
	}
	return c.Status != Refuted
}

// appliesAt returns the variants of a sample in which one of the cases holds, and those in
// which no variable is missing. As in a typed line, a null test guards what follows it.
func (c *candidate) appliesAt(sample int) (applies, present variants) {
	present = anyVariant
	var excused variants
	for _, tests := range c.cases {
		all, spared, testsNull := anyVariant, excused, false
		for _, test := range tests {
			holds, fails := test.at(sample, c.subject)
			present &= holds | fails | spared
			if all, testsNull = all&holds, testsNull || test.mentions(null); testsNull {
				spared |= ^all
			}
		}
		if applies |= all; testsNull || excused != 0 {
			excused = applies
		}
	}
	return applies, present
}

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

// loosen drops from a condition, in the given order, each test that a fact does not need.
func (t *table) loosen(c condition, fact *predicate, order condition) condition {
	for _, test := range order {
		if at := slices.Index(c, test); at >= 0 {
			if looser := slices.Delete(slices.Clone(c), at, at+1); t.suffices(looser, fact) {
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
func (f *function) conditionsFor(c *claim) []condition {
	if c.trueIn.isEmpty() {
		return nil
	}
	if c.falseIn.isEmpty() && c.subject >= 0 {
		return []condition{nil}
	}
	var found []condition
	consider := func(tests condition) {
		isAbout := func(test *predicate) bool { return test.subject >= 0 }
		if (c.subject >= 0 || slices.ContainsFunc(tests, isAbout)) && !slices.ContainsFunc(found, func(other condition) bool { return slices.Equal(other, tests) }) {
			found = append(found, tests)
		}
	}
	for _, test := range f.tests {
		if c.admits(test) && f.suffices(condition{test}, c.predicate) {
			consider(condition{test})
		}
	}
	for _, route := range f.routesFor(c) {
		route = slices.DeleteFunc(slices.Clone(route), func(test *predicate) bool { return !c.admits(test) })
		if !f.suffices(route, c.predicate) {
			continue
		}
		backwards := slices.Clone(route)
		slices.Reverse(backwards)
		consider(f.loosen(route, c.predicate, backwards))
		consider(f.loosen(route, c.predicate, route))
	}
	width := func(tests condition) int {
		met, _ := f.holdsIn(tests)
		return met.and(c.trueIn).count()
	}
	slices.SortStableFunc(found, func(a, b condition) int { return cmp.Or(width(b)-width(a), len(a.text())-len(b.text())) })
	return found
}

// admits reports whether a test may stand before a claim. One about the claim's own subject
// may only say when an element exists, or the line would be about numbers and not about the code.
func (c *claim) admits(test *predicate) bool {
	switch {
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

// search finds the lines that state a claim: under each condition, and under as many as fit in a line.
func (f *function) search(c *claim) {
	c.lines, c.searched = nil, true
	fits := func(cases ...condition) bool { return len(spellLine(c.predicate, cases, true)) <= maxLength+1 }
	left := c.trueIn
	var cover []condition
	for _, tests := range f.conditionsFor(c) {
		met, _ := f.holdsIn(tests)
		isWider := !left.and(met).isEmpty()
		if !fits(tests) || !isWider && len(c.lines) >= maxConditions/2 {
			continue
		}
		if len(c.lines) < maxConditions || isWider && len(c.lines) < 2*maxConditions {
			f.propose(c, []condition{tests}, false)
		}
		if isWider && fits(append(slices.Clone(cover), tests)...) {
			cover, left = append(cover, tests), left.without(met)
		}
	}
	if len(cover) == 0 || len(cover[0]) == 0 {
		return
	}
	// In the order of the code, which puts a null test before what it guards.
	slices.SortStableFunc(cover, func(a, b condition) int {
		return slices.Index(f.tests, a[len(a)-1]) - slices.Index(f.tests, b[len(b)-1])
	})
	if len(cover) > 1 && c.kind != special {
		f.propose(c, cover, false)
	}
	if left.isEmpty() && c.isTest && c.subject == 0 && c.op == opCompare && c.args[0].op == opResult && c.args[1].op == opConst {
		f.propose(c, cover, true)
	}
}

func (f *function) propose(c *claim, cases []condition, isIff bool) {
	text := spellLine(c.predicate, cases, isIff)
	line := f.candidates[text]
	if line == nil {
		line = &candidate{Line: Line{Function: f.fn, Text: text}, claim: c, cases: cases, isIff: isIff, subject: c.subject}
		for _, test := range slices.Concat(cases...) {
			line.subject = max(line.subject, test.subject)
		}
		f.candidates[text] = line
	}
	if len(text) <= maxLength && line.update(&f.table) {
		c.lines = append(c.lines, line)
	}
}

// standing returns the candidates that no sample breaks. A claim that has lost one gets a new search.
func (f *function) standing() (lines []*candidate) {
	for _, c := range f.claims {
		if !c.searched || len(c.lines) == 0 || slices.ContainsFunc(c.lines, func(line *candidate) bool { return !line.update(&f.table) }) {
			proved := slices.DeleteFunc(c.lines, func(line *candidate) bool { return line.Status != Proved })
			f.search(c)
			c.lines = append(c.lines, slices.DeleteFunc(proved, func(line *candidate) bool { return slices.Contains(c.lines, line) || !line.update(&f.table) })...)
		}
		for _, line := range c.lines {
			if line.Status == Proved || line.Status != Undecided && c.failures < maxFailures {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// maxFailures is how many lines about one claim the provers are allowed to give up on.
const maxFailures = 2
