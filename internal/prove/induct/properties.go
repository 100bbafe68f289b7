package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// maxPivots is how many numbers the elements of an array are compared with.
const maxPivots = 12

// rangeTemplates returns the templates for the arrays of a loop. The further ones compare the elements
// with others that the code does not compare them with, which mostly says again what the likely ones do.
// Their guards include defined, which is from lastPassIsDefined.
func (v *vocabulary) rangeTemplates(survey *arraySurvey, defined *term.Term) (likely, further []template) {
	guards := []*term.Term{v.b.True}
	for _, loop := range slices.Backward(v.loopsAround(v.point.Birth)) {
		guards = append(guards, v.b.Eq(loop.Moved, v.b.Int(1)))
	}
	guards = append(appendNew(guards, defined), v.goalConditions()...)
	arrays := v.arrays(survey)
	for _, array := range arrays {
		e := &elementGuesser{v, survey, array, v.atHead(array, survey.position)}
		ends, known := v.ends(survey, array), &term.Set{}
		r := newRanges(v.point, v.b, survey.position, ends, guards, known)
		if v.isWritten(array) {
			unchanged := v.b.Eq(e.element, v.point.Obligations[0].Binding.Apply(e.element))
			r.addUnbounded(unchanged)
			r.add(unchanged)
			r.add(v.b.Eq(e.element, v.system.AtEntry(encode.Element{Array: array, Index: survey.position})))
		}
		for _, property := range e.pastPasses() {
			r.add(property)
		}
		order := func(r *ranges, others ...*term.Term) {
			for _, other := range others {
				r.add(v.b.Lt(e.element, other), v.b.Le(e.element, other))
				r.add(v.b.Lt(other, e.element), v.b.Le(other, e.element))
			}
		}
		order(r, append(e.storedValues(), v.atHead(array, v.b.Plus(survey.position, 1)))...)
		for _, property := range e.comparisons() {
			r.add(property)
		}
		pivoted := newRanges(v.point, v.b, survey.position, ends, guards, known)
		order(pivoted, e.pivots(arrays)...)
		likely, further = append(likely, r), append(further, pivoted)
	}
	return likely, further
}

// lastPassIsDefined says that the loop will not run out of an array. A fact may well fail
// in a loop that will, and only those that end matter afterwards.
func (v *vocabulary) lastPassIsDefined() *term.Term {
	var tests []*term.Term
	for _, last := range v.lastValues(v.point) {
		for _, test := range v.plainTests() {
			if then := v.b.Replace(test, last.counter, last.value); then != test && then.Birth < v.point.Birth && term.Any(v.system.IsCount, then) {
				tests = append(tests, then)
			}
		}
	}
	return v.b.And(tests...)
}

// goalConditions returns the equations in the goals that speak of the loop's state, as they
// would read with the passes so far: `count == n` becomes `count == i`.
func (v *vocabulary) goalConditions() (conditions []*term.Term) {
	const most = 2
	for _, test := range v.premises {
		isEquation := test.Op == term.Eq || test.K.Eq(test.Args[0].Lo)
		if !isEquation || test.Birth != v.point.Birth || test.HasGhost() || readsCell(test) || len(conditions) == most || len(addendsOf(test.Args[0])) > 2 {
			continue
		}
		for _, last := range v.lastValues(v.point) {
			for _, limit := range addendsOf(last.value) {
				test = v.b.Replace(test, limit, last.counter)
			}
		}
		conditions = appendNew(conditions, test)
	}
	return conditions
}

func (v *vocabulary) atHead(array encode.Array, index *term.Term) *term.Term {
	return v.system.AtHead(v.point.CutPoint, encode.Element{Array: array, Index: index})
}

// elementGuesser thinks of what may hold of an element of one array, at the head of a loop.
type elementGuesser struct {
	*vocabulary
	survey  *arraySurvey
	array   encode.Array
	element *term.Term // at survey.position
}

// pastPasses returns what the pass that dealt with the element stored there, and what let the loop go on.
// What that pass read may be as it is now, or as it was before the loop.
func (e *elementGuesser) pastPasses() (properties []*term.Term) {
	if len(e.point.Obligations) < 2 {
		return nil
	}
	before, after := e.point.Obligations[0].Binding.Apply, e.point.Obligations[1].Binding.Apply
	for _, access := range e.survey.accesses {
		if !access.Array.Is(e.array) || !e.point.encloses(access.Birth) || !e.admits(access.Index) {
			continue
		}
		then := e.passAt(access.Index)
		if then == nil {
			continue
		}
		var facts []*term.Term
		if access.IsStore {
			for _, stored := range []*term.Term{access.Value, e.b.Replace(after(e.element), e.survey.position, access.Index)} {
				if stored = e.unwrappedIndexes(stored); e.admits(stored) {
					facts = append(facts, e.b.Eq(e.element, before(then.Rewrite(stored))), e.b.Eq(e.element, then.Rewrite(stored)))
				}
			}
		}
		for _, test := range term.Conjuncts(e.point.Passes) {
			if !access.IsStore && e.admits(test) && !term.Any(e.system.IsCount, test) && term.Any(func(t *term.Term) bool { return t == access.Value }, test) {
				facts = append(facts, then.Rewrite(e.unwrappedIndexes(test)))
			}
		}
		for _, fact := range facts {
			properties = appendNew(properties, fact)
		}
	}
	return properties[:min(len(properties), maxProperties)]
}

// unwrappedIndexes takes the wrapping out of the places that t reads, and leaves it in the values that t computes.
func (v *vocabulary) unwrappedIndexes(t *term.Term) *term.Term {
	return v.b.NewRewriter(func(part *term.Term, _ []*term.Term) *term.Term {
		if part.Op == term.Apply {
			return v.unwrapped(part)
		}
		return nil
	}).Rewrite(t)
}

// passAt takes the variables that move in equal steps back to the pass in which the index
// was survey.position. It returns nil unless the index moves by one in each pass.
func (e *elementGuesser) passAt(index *term.Term) *term.Rewriter {
	pace := e.step(index)
	if !pace.IsPoint() || !pace.Lo.Abs().Is(1) {
		return nil
	}
	passes := e.b.Scale(pace.Lo, e.b.Sub(e.survey.position, index))
	var now, then []*term.Term
	for _, x := range e.state {
		if step := e.step(x); step.IsPoint() {
			now, then = append(now, x), append(then, e.b.Add(x, e.b.Scale(step.Lo, passes)))
		}
	}
	return e.b.Substitution(now, then)
}

// storedValues returns what is stored in such an array, in the loop or after it, and is known before it.
func (e *elementGuesser) storedValues() (values []*term.Term) {
	for _, access := range e.survey.accesses {
		if access.IsStore && access.Array.IsLike(e.array) && access.Value.Birth < e.point.Birth && len(values) < maxPivots && e.admits(access.Value) {
			values = appendNew(values, access.Value)
		}
	}
	return values
}

// pivots returns elements that may bound the others: those that the loops load and store, and their neighbours.
func (e *elementGuesser) pivots(arrays []encode.Array) (pivots []*term.Term) {
	add := func(t *term.Term) {
		if len(pivots) < maxPivots && e.admits(t) {
			pivots = appendNew(pivots, t)
		}
	}
	outermost := e.loopsAround(e.point.Birth)[0]
	for _, shift := range []int64{0, -1, 1} {
		for _, access := range e.survey.accesses {
			if !access.Array.IsLike(e.array) || !slices.ContainsFunc(arrays, access.Array.Is) {
				continue
			}
			for _, index := range e.extremes(access) {
				isChoice := slices.ContainsFunc(addendsOf(index), func(t *term.Term) bool { return t.Op == term.Ite && t.Birth >= e.point.Birth })
				if index.Birth >= outermost.Birth && !isChoice && e.admits(index) && (shift == 0 || e.isWritten(access.Array)) {
					add(e.atHead(access.Array, e.b.Plus(index, shift)))
				}
			}
		}
	}
	return pivots
}

// comparisons returns those that the loops, the goals and the givens make of some element, with this one in its place.
func (e *elementGuesser) comparisons() (properties []*term.Term) {
	add := func(property *term.Term) {
		if len(properties) < 2*maxProperties && property.HasGhost() && len(ghostsIn(property)) == 1 && e.admits(property) {
			properties = appendNew(properties, property)
		}
	}
	for _, test := range e.loopTests() {
		for _, access := range e.survey.accesses {
			if !access.IsStore && access.Array.IsLike(e.array) && e.point.encloses(access.Birth) && slices.Contains(addendsOf(test.Args[0]), access.Value) {
				property := e.unwrappedIndexes(e.b.Replace(test, access.Value, e.element))
				add(property)
				add(e.b.Not(property))
			}
		}
	}
	for _, claim := range e.survey.claims {
		values := slices.DeleteFunc(addendsOf(compared(claim)), func(t *term.Term) bool { return !readsAtGhost(t) })
		for _, value := range values {
			// What is said of one array's elements may hold of another's, if the loop copies them.
			if place, found := e.elementUnder(value); found && (len(values) == 1 || place.Array.Is(e.array)) {
				add(e.restate(claim, value, place))
				break
			}
		}
	}
	return properties
}

// loopTests returns the comparisons that a pass of the loop makes.
func (e *elementGuesser) loopTests() (tests []*term.Term) {
	roots := []*term.Term{e.point.Passes}
	if obligations := e.point.Obligations; len(obligations) > 1 {
		for _, x := range append(slices.Clone(e.state), e.element) {
			roots = append(roots, obligations[1].Binding.Apply(x))
		}
	}
	term.Walk(func(t *term.Term) bool {
		if (t.Op == term.Le || t.Op == term.Eq) && t.K.BitLen() <= constantBits && len(tests) < maxTests {
			tests = append(tests, t)
		}
		return t.Birth >= e.point.Birth
	}, roots...)
	return tests
}

// elementUnder returns the first element under t that is at a ghost's position, in an array like this one.
func (e *elementGuesser) elementUnder(t *term.Term) (place encode.Element, found bool) {
	term.Walk(func(part *term.Term) bool {
		if !found && part.Op == term.Apply && part.HasGhost() {
			place, found = e.system.ElementOf(part)
			found = found && place.Array.IsLike(e.array) && place.Index.HasGhost()
		}
		return !found && part.HasGhost()
	}, t)
	return place, found
}

// restate returns a claim about the value at some place as a claim about the element.
func (e *elementGuesser) restate(claim, value *term.Term, place encode.Element) *term.Term {
	ghost, hole := ghostsIn(place.Index)[0], e.b.Var("element", value.Lo, value.Hi)
	claim = e.b.Replace(claim, value, hole)
	if ghost != e.survey.position {
		if at := e.solve(e.b.Sub(place.Index, e.survey.position), ghost); at != nil {
			claim = e.b.Replace(claim, ghost, at)
		}
	}
	return e.b.Replace(claim, hole, e.element)
}

// compared returns the sum that a comparison, or its denial, is about.
func compared(test *term.Term) *term.Term {
	for test.Op == term.Not || test.Op == term.Le || test.Op == term.Eq {
		test = test.Args[0]
	}
	return test
}

func addendsOf(t *term.Term) (of []*term.Term) {
	parts, _ := term.Addends(t)
	for _, part := range parts {
		of = append(of, part.Of)
	}
	return of
}
