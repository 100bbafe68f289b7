package infer

import "slices"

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

// search finds the lines that state a claim: under each condition, and under as many as fit in a line.
func (f *function) search(c *claim) {
	c.lines, c.searched, c.sampled = nil, true, f.samples
	left := c.trueIn
	var cover []condition
	for _, tests := range f.conditionsFor(c) {
		met, _ := f.holdsIn(tests)
		isVacuous := met.and(c.trueIn).and(f.real).isEmpty()
		if isVacuous || len(spellLine(c.predicate, []condition{tests}, false)) > maxLength {
			continue
		}
		isWider := !left.and(met).isEmpty()
		if len(c.lines) < maxConditions/2 && f.countGuessed(tests) == 0 || isWider && len(c.lines) < 2*maxConditions {
			if guarded := f.withNullTests(tests, c); fitsPlainly(c, guarded) {
				f.propose(c, []condition{guarded}, false)
			} else {
				f.propose(c, []condition{tests}, false)
			}
		}
		if isWider && !slices.ContainsFunc(tests, isSpecial) && c.kind != special && len(tests) > 0 {
			cover, left = append(cover, tests), left.without(met)
		}
	}
	cover = f.tidy(cover, c)
	if left.isEmpty() && len(cover) > 0 && c.isTest && c.op == opCompare && c.name[0] != '<' && c.args[0].op == opResult && c.args[1].op == opConst {
		f.propose(c, cover, true)
	}
	for len(cover) > 1 && c.failures == 0 {
		n := 1
		for n < len(cover) && fitsPlainly(c, cover[:n+1]...) && f.joinsWell(c, cover[:n+1]) {
			n++
		}
		if n > 1 {
			f.propose(c, cover[:n], false)
		}
		cover = cover[n:]
	}
}

// joinsWell reports whether a line with all the cases says all that each would alone. It says nothing where a variable of any is missing.
func (f *function) joinsWell(c *claim, cases []condition) bool {
	line := &candidate{claim: c, cases: cases, subject: len(f.cells)}
	for sample := range f.samples {
		if applies, present := line.appliesAt(sample); applies&^present != 0 && c.trueIn.has(sample) {
			return false
		}
	}
	return true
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
	// The code may test another pointer, which is null at the same times.
	met, _ := f.holdsIn(tests)
	for i := 0; i < len(f.tests) && !met.without(c.trueIn).isEmpty(); i++ {
		test := f.tests[i]
		if test.op == opCompare && test.name == "!=" && test.args[1].is(null) && test.subject < 0 &&
			met.and(c.trueIn).without(test.trueIn).isEmpty() && met.without(c.trueIn).without(test.falseIn).isEmpty() {
			return append(condition{test}, tests...)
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
	return c.subject == other.subject && c.claim != other.claim && !c.hasCast() && c.claim.op != opQuantifier && slices.Equal(c.breaks[:len(other.breaks)], other.breaks)
}

func (c *candidate) hasCast() bool {
	return c.claim.has(opCast) || slices.ContainsFunc(slices.Concat(c.cases...), func(test *predicate) bool { return test.has(opCast) })
}

// maxFailures is how many lines about one claim the provers are allowed to give up on.
const maxFailures = 2
