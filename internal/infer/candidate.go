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
	sampled  int // by then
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

func (c condition) text() string { return c.spell(false) }

func (c condition) spell(isTerse bool) string {
	var texts []string
	for i := 0; i < len(c); i++ {
		switch test := c[i]; {
		case i+1 < len(c) && chain(test, c[i+1]) != "":
			texts = append(texts, chain(test, c[i+1]))
			i++
		case isTerse && test.op == opCompare && test.args[1].is(null):
			texts = append(texts, map[string]string{"==": "!"}[test.name]+test.left)
		case test.op == opQuantifier:
			texts = append(texts, "("+test.text+")")
		default:
			texts = append(texts, test.text)
		}
	}
	return strings.Join(texts, " && ")
}

// chain writes a lower and an upper bound on one integer as lo <= x <= hi, or as x == lo if that is the same. Otherwise it returns "".
func chain(lower, upper *predicate) string {
	if lower.op != opCompare || upper.op != opCompare || lower.left != upper.left || lower.args[0].isFloat() {
		return ""
	}
	if lower.name[0] == '<' {
		lower, upper = upper, lower
	}
	if lower.name[0] != '>' || upper.name[0] != '<' {
		return ""
	}
	gap, isConstant := subtract(upper.args[1], lower.args[1]).constant()
	switch relations := lower.name + upper.name; {
	case isConstant && (gap == 0 && relations == ">=<=" || gap == 1 && relations == ">=<"):
		return lower.left + " == " + lower.right
	case isConstant && gap == 1 && relations == "><=":
		return upper.left + " == " + upper.right
	}
	return lower.right + " " + mirrors[lower.name] + " " + upper.text
}

// spellLine writes a line. If that is too long, it tests pointers as terse C does: p, and !p.
func spellLine(fact *predicate, cases []condition, isIff bool) string {
	line := spellWith(fact, cases, isIff, false)
	if len(line) > maxLength {
		return spellWith(fact, cases, isIff, true)
	}
	return line
}

func spellWith(fact *predicate, cases []condition, isIff, isTerse bool) string {
	texts := make([]string, len(cases))
	for i, c := range cases {
		if texts[i] = c.spell(isTerse); len(cases) > 1 && strings.Contains(texts[i], "&&") {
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
	var found []condition
	if c.falseIn.isEmpty() && c.subject >= 0 {
		if c.failures == 0 {
			return []condition{nil}
		}
		// It may be false in some case that no sample shows, and yet hold on the paths that suggest it.
		for _, route := range c.routes {
			for _, test := range f.routes[route] {
				if c.admits(test) && !test.falseIn.isEmpty() && f.suffices(condition{test}, c.predicate) {
					found = append(found, condition{test})
				}
			}
		}
		return found
	}
	consider := func(tests condition) {
		isAbout := func(test *predicate) bool { return test.subject >= 0 }
		selfTests := slices.DeleteFunc(slices.Clone(tests), func(test *predicate) bool { return test.subject != c.subject || c.subject < 0 })
		if len(selfTests) <= 1 && (c.subject >= 0 || slices.ContainsFunc(tests, isAbout)) && !slices.ContainsFunc(found, func(other condition) bool { return slices.Equal(other, tests) }) {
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
	slices.SortStableFunc(found, func(a, b condition) int {
		return cmp.Or(width(b)-width(a), int(a[0].testKind)-int(b[0].testKind), len(a.text())-len(b.text()))
	})
	return found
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

// search finds the lines that state a claim: under each condition, and under as many as fit in a line.
func (f *function) search(c *claim) {
	c.lines, c.searched, c.sampled = nil, true, f.samples
	left := c.trueIn
	var cover []condition
	for _, tests := range f.conditionsFor(c) {
		if guarded := f.withNullTests(tests, c); fitsPlainly(c, guarded) {
			tests = guarded
		}
		met, _ := f.holdsIn(tests)
		isVacuous := met.and(c.trueIn).and(f.real).isEmpty()
		if isVacuous || len(spellLine(c.predicate, []condition{tests}, false)) > maxLength {
			continue
		}
		isWider := !left.and(met).isEmpty()
		if len(c.lines) < maxConditions/2 || isWider && len(c.lines) < 2*maxConditions {
			f.propose(c, []condition{tests}, false)
		}
		if isWider && !slices.ContainsFunc(tests, isSpecial) && c.kind != special && len(tests) > 0 {
			cover, left = append(cover, tests), left.without(met)
		}
	}
	cover = f.tidy(cover, c)
	if left.isEmpty() && len(cover) > 0 && c.isTest && c.op == opCompare && c.name[0] != '<' && c.args[0].op == opResult && c.args[1].op == opConst {
		f.propose(c, cover, true)
	}
	for len(cover) > 1 {
		n := 1
		for n < len(cover) && fitsPlainly(c, cover[:n+1]...) {
			n++
		}
		if n > 1 {
			f.propose(c, cover[:n], false)
		}
		cover = cover[n:]
	}
}

func fitsPlainly(c *claim, cases ...condition) bool {
	return len(spellWith(c.predicate, cases, false, false)) <= maxLength
}

// tidy drops each case that the others cover, and puts the rest in the order of the code, where a null test comes before what it guards.
func (f *function) tidy(cover []condition, c *claim) []condition {
	for i := len(cover) - 1; i >= 0; i-- {
		own, _ := f.holdsIn(cover[i])
		for j, other := range cover {
			if met, _ := f.holdsIn(other); j != i {
				own = own.without(met)
			}
		}
		if own.and(c.trueIn).isEmpty() {
			cover = slices.Delete(cover, i, i+1)
		}
	}
	slices.SortStableFunc(cover, func(a, b condition) int {
		return slices.Index(f.tests, a[len(a)-1]) - slices.Index(f.tests, b[len(b)-1])
	})
	return cover
}

// withNullTests puts p != null before a condition if the claim reads through p, and p may be null.
// The line means the same without, since it does not apply where a variable is missing, but few readers would know that.
func (f *function) withNullTests(tests condition, c *claim) condition {
	for _, test := range f.tests {
		if test.op != opCompare || test.name != "!=" || !test.args[1].is(null) || test.subject > c.subject {
			continue
		}
		isThrough := func(part *expr) bool {
			return (part.op == opOld || part.op == opNew) && part.args[0].root().is(test.args[0])
		}
		if met, _ := f.holdsIn(tests); !met.and(test.falseIn).isEmpty() && c.find(isThrough) != nil {
			tests = append(condition{test}, tests...)
		}
	}
	return tests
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
	f.known = slices.DeleteFunc(f.known, func(line *candidate) bool { return !line.update(&f.table) })
	for _, c := range f.claims {
		if !c.searched || len(c.lines) == 0 && c.sampled < f.samples || slices.ContainsFunc(c.lines, func(line *candidate) bool { return !line.update(&f.table) }) {
			proved := slices.DeleteFunc(c.lines, func(line *candidate) bool { return line.Status != Proved })
			f.search(c)
			c.lines = append(c.lines, slices.DeleteFunc(proved, func(line *candidate) bool { return slices.Contains(c.lines, line) || !line.update(&f.table) })...)
		}
		for _, line := range c.lines {
			if line.Status == Proved || line.Status != Undecided && c.failures < maxFailures && !slices.ContainsFunc(f.undecided, line.repeats) {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// repeats reports whether c says just what another line does, as far as the samples show, and has no cast that might make it true where that is false.
func (c *candidate) repeats(other *candidate) bool {
	return c.subject == other.subject && !c.hasCast() && slices.Equal(c.breaks[:len(other.breaks)], other.breaks)
}

func (c *candidate) hasCast() bool {
	return c.claim.has(opCast) || slices.ContainsFunc(slices.Concat(c.cases...), func(test *predicate) bool { return test.has(opCast) })
}

// maxFailures is how many lines about one claim the provers are allowed to give up on.
const maxFailures = 2
