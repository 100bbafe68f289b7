package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
)

// The guesses here are about numbers. They tie the passes that a loop has made to the ends of the ranges in other facts.

// firstPass says that nothing has changed before the first pass, and that afterwards the tests of the first and the latest have held.
func (v *vocabulary) firstPass() *conjectures {
	var guesses conjectures
	var now, latest []*term.Term
	moved, atFirst := v.b.Eq(v.point.Moved, v.b.Int(1)), v.point.Obligations[0].Binding.Apply
	for _, x := range v.state {
		guesses = append(guesses, v.b.Or(moved, v.b.Eq(x, atFirst(x))))
		if len(v.point.Obligations) > 1 && v.step(x).IsPoint() {
			now, latest = append(now, x), append(latest, v.b.Sub(x, v.b.Const(v.step(x).Lo)))
		}
	}
	for _, test := range v.plainTests() {
		guesses = appendNew(guesses, v.b.Implies(moved, v.unwrapped(atFirst(test))))
		guesses = appendNew(guesses, v.b.Implies(moved, v.b.Substitution(now, latest).Rewrite(test)))
	}
	return &guesses
}

// onceMoved guesses what need not hold if the loop makes no pass: the order of
// two variables that meet, and what the goals say of the length of an array.
func (v *vocabulary) onceMoved(survey *arraySurvey) *guarded {
	var order conjectures
	for _, test := range survey.lengths {
		if test.Birth < v.point.Birth {
			order = append(order, test, v.b.Not(test))
		}
	}
	for _, pair := range v.meeting() {
		order = append(order, v.b.Le(pair[0], pair[1]))
	}
	return &guarded{guard: v.b.Eq(v.point.Moved, v.b.Int(1)), inner: []template{&order}}
}

// meeting returns, both ways round, the variables that the loop's test compares. At its end they may well be equal.
func (v *vocabulary) meeting() (pairs [][2]*term.Term) {
	for _, test := range v.plainTests() {
		if both := addendsOf(compared(test)); len(both) == 2 && slices.Contains(v.state, both[0]) && slices.Contains(v.state, both[1]) {
			pairs = append(pairs, [2]*term.Term{both[0], both[1]}, [2]*term.Term{both[1], both[0]})
		}
	}
	return pairs
}

// unchangedCells guesses that the loop leaves the cells of its state as they were.
func (v *vocabulary) unchangedCells() *conjectures {
	var guesses conjectures
	for _, x := range v.state {
		if x.Op == term.Apply {
			guesses = appendNew(guesses, v.b.Eq(x, v.point.Obligations[0].Binding.Apply(x)))
		}
	}
	return &guesses
}

// plainTests returns the tests that every pass meets, and that read no memory.
func (v *vocabulary) plainTests() (tests []*term.Term) {
	for _, test := range term.Conjuncts(v.point.Passes) {
		if len(tests) < maxProperties && isAtom(test) && v.admits(test) && !readsCell(test) {
			tests = appendNew(tests, v.unwrapped(test))
		}
	}
	return tests
}

func readsCell(t *term.Term) bool {
	return term.Any(func(part *term.Term) bool { return part.Op == term.Apply }, t)
}

// partialGoals guesses that a part of a goal holds already, as it stands,
// or with a variable in place of what it equals when the loop ends.
func (v *vocabulary) partialGoals() (withRanges, without *witnessed) {
	var guesses []*term.Term
	for _, subgoal := range v.subgoals {
		if subgoal.HasGhost() || !subgoal.IsSmall(maxParts/4) {
			continue
		}
		guesses = appendNew(guesses, subgoal)
		for _, pair := range v.meeting() {
			guesses = appendNew(guesses, v.b.Replace(subgoal, pair[0], pair[1]))
		}
		if !isAtom(subgoal) || !readsCell(subgoal) {
			continue
		}
		for _, counter := range v.counters() {
			for _, limit := range v.context {
				if !readsCell(limit) && len(guesses) < maxProperties {
					guesses = appendNew(guesses, v.b.Replace(subgoal, limit, counter))
				}
			}
		}
	}
	withRanges, without = &witnessed{}, &witnessed{}
	for _, guess := range guesses {
		if guess.HasRange() {
			withRanges.untested = append(withRanges.untested, guess)
		} else {
			without.untested = append(without.untested, guess)
		}
	}
	return withRanges, without
}
