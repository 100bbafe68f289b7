package compare

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/validate"
)

// line is an invariant with its verdict, which may be empty.
type line struct {
	*validate.Result
	meaning *Meaning
}

// distinct sorts lines, and keeps one of those that say the same: the best decided.
func distinct(lines []line) []line {
	rank := func(l line) int {
		return slices.Index([]validate.Verdict{validate.Proved, validate.Refuted, validate.Unknown, ""}, l.Verdict)
	}
	slices.SortFunc(lines, func(a, b line) int {
		return cmp.Or(cmp.Compare(a.meaning.key, b.meaning.key), cmp.Compare(rank(a), rank(b)),
			cmp.Compare(len(a.Assumptions), len(b.Assumptions)), cmp.Compare(a.Invariant, b.Invariant))
	})
	return slices.CompactFunc(lines, func(a, b line) bool { return a.meaning.key == b.meaning.key })
}

// changesBetween compares the lines of one point, each side sorted by distinct.
func changesBetween(before, after []line, solver *solver) []Change {
	now := NewIndex(slices.DeleteFunc(slices.Clone(after), func(l line) bool { return !l.mayHold() }), func(l line) *Meaning { return l.meaning })
	var changes []Change
	note := func(kind Kind, old, fresh line) {
		change := Change{Kind: kind, Before: old.Result, After: fresh.Result}
		if kind == Changed {
			change.Strength = solver.strength(old.meaning, fresh.meaning)
		}
		change.Regression = kind != Added && regresses(old, fresh, now) && !solver.upholds(after, old)
		changes = append(changes, change)
	}

	var removed []line
	unmatched := map[string]line{}
	for _, l := range after {
		unmatched[l.meaning.key] = l
	}
	for _, old := range before {
		fresh, same := unmatched[old.meaning.key]
		delete(unmatched, old.meaning.key)
		switch {
		case !same:
			removed = append(removed, old)
		case verdictsDiffer(old, fresh):
			note(Verdict, old, fresh)
		}
	}
	added := bySubject(slices.DeleteFunc(slices.Clone(after), func(l line) bool { return unmatched[l.meaning.key].Result == nil }))

	for _, alike := range likenesses {
		removed = slices.DeleteFunc(removed, func(old line) bool {
			subject := old.meaning.Subject()
			i := slices.IndexFunc(nearest(added[subject]), func(fresh line) bool { return alike(old.meaning, fresh.meaning) })
			if i >= 0 {
				note(Changed, old, added[subject][i])
				copy(added[subject][1:], added[subject][:i]) // the short end moves
				added[subject] = added[subject][1:]
			}
			return i >= 0
		})
	}
	for _, old := range removed {
		note(Removed, old, line{})
	}
	for _, lines := range added {
		for _, fresh := range lines {
			note(Added, line{}, fresh)
		}
	}
	slices.SortFunc(changes, func(a, b Change) int {
		return cmp.Compare(cmp.Or(a.Before, a.After).Invariant, cmp.Or(b.Before, b.After).Invariant)
	})
	return changes
}

// likenesses are the grounds for pairing two lines about the same variables, the best first.
var likenesses = []func(old, fresh *Meaning) bool{
	func(old, fresh *Meaning) bool { return strength(old, fresh) == Equivalent },
	func(old, fresh *Meaning) bool { return old.shape == fresh.shape && strength(old, fresh) != "" },
	func(old, fresh *Meaning) bool { return strength(old, fresh) != "" },
	func(old, fresh *Meaning) bool { return old.shape == fresh.shape },
	func(_, _ *Meaning) bool { return true },
}

// maxRivals bounds the lines among which a removed one seeks its successor. Daikon
// prints a handful about any one set of variables. Regressions do not depend on it.
const maxRivals = 200

func nearest(lines []line) []line { return lines[:min(len(lines), maxRivals)] }

func bySubject(lines []line) map[string][]line {
	groups := map[string][]line{}
	for _, l := range lines {
		groups[l.meaning.Subject()] = append(groups[l.meaning.Subject()], l)
	}
	return groups
}

func strength(old, fresh *Meaning) Strength {
	return strengthOf(fresh.Implies(old), old.Implies(fresh))
}

func strengthOf(stronger, weaker bool) Strength {
	switch {
	case stronger && weaker:
		return Equivalent
	case stronger:
		return Stronger
	case weaker:
		return Weaker
	}
	return ""
}

// verdictsDiffer is false if either side records no verdict, as in Daikon's own output.
func verdictsDiffer(old, fresh line) bool {
	return old.Verdict != "" && fresh.Verdict != "" &&
		(old.Verdict != fresh.Verdict || !needsNoMore(old, fresh) || !needsNoMore(fresh, old))
}

// regresses reports whether old was proved, and neither its successor, if it
// has one, nor another of the lines that there are now says as much.
func regresses(old, successor line, now *Index[line]) bool {
	if old.Verdict != validate.Proved {
		return false
	}
	usable := func(fresh line) bool { return fresh.mayHold() && needsNoMore(fresh, old) }
	upheld := successor.Result != nil && usable(successor) && successor.meaning.Implies(old.meaning)
	return !upheld && !now.Implies(old.meaning, usable)
}

// mayHold gives a line with no verdict the benefit of the doubt.
func (l line) mayHold() bool { return l.Verdict == validate.Proved || l.Verdict == "" }

// needsNoMore reports whether all that a's proof is given follows from what b's is, and it is vacuous only if that is.
func needsNoMore(a, b line) bool {
	if IsVacuous(a.Result) && !IsVacuous(b.Result) {
		return false
	}
	granted := givens(b)
	for _, needed := range givens(a) {
		if !slices.ContainsFunc(granted, func(m *Meaning) bool { return m.Implies(needed) }) {
			return false
		}
	}
	return true
}

func givens(l line) []*Meaning {
	var meanings []*Meaning
	for _, a := range l.Assumptions {
		if a.Kind == validate.Given {
			meanings = append(meanings, Understand(a.Text))
		}
	}
	return meanings
}
