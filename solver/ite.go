package solver

import "github.com/invsift/invsift/internal/logic/term"

// reviseIte applies the rules of ite that need no trial: a decided condition
// posts its branch, an impossible branch posts the other, and otherwise the result
// keeps the values that either branch allows.
func (s *store) reviseIte(t *term.Term) bool {
	c, yes, no := t.Args[0], t.Args[1], t.Args[2]
	switch {
	case s.isFixed(c):
		taken := s.branch(t)
		return s.narrow(t, s.domain(taken), s.why(c)|s.why(taken)) && s.narrow(taken, s.domain(t), s.why(c)|s.why(t))
	case !s.domain(t).overlaps(s.domain(yes)):
		return s.narrow(c, falsehood, s.why(t)|s.why(yes))
	case !s.domain(t).overlaps(s.domain(no)):
		return s.narrow(c, truth, s.why(t)|s.why(no))
	case s.domain(t).within(s.domain(yes)) || s.domain(t).within(s.domain(no)):
		return true
	}
	return s.narrow(t, s.domain(yes).union(s.domain(no)), s.why(yes)|s.why(no))
}

// branch returns the branch that an Ite with a decided condition takes.
func (s *store) branch(t *term.Term) *term.Term {
	if s.isTrue(t.Args[0]) {
		return t.Args[1]
	}
	return t.Args[2]
}

// maxProbes bounds the trials of one round of constructive disjunction.
const maxProbes = 32

// probe is constructive disjunction. It propagates each of the conditions both
// ways. If one way fails it posts the other; if neither does, every term keeps
// only the values that one of the two allows. The store's depth is given.
func (s *Solver) probe(conditions []*term.Term, depth int) bool {
	// A trial may use any fact, so its result depends on every choice so far.
	why := level(depth) | (level(depth) - 1)
	for _, c := range conditions[:min(len(conditions), maxProbes)] {
		if s.isFixed(c) || s.exhausted() {
			continue
		}
		ifTrue, canHold := s.trial(c, truth)
		ifFalse, canFail := s.trial(c, falsehood)
		consistent := (canHold || s.narrow(c, falsehood, why)) && (canFail || s.narrow(c, truth, why))
		if consistent && canHold && canFail {
			consistent = s.keepEither(ifTrue, ifFalse, why)
		}
		if !consistent || !s.propagate() {
			return false
		}
	}
	return true
}

// narrowing is a term with the domain that a trial left it.
type narrowing struct {
	t    *term.Term
	left domain
}

// trial returns what follows if c has the given value, and leaves the store as it was.
func (s *store) trial(c *term.Term, value domain) (effects []narrowing, possible bool) {
	before := s.mark()
	defer s.undo(before)
	if !s.narrow(c, value, 0) || !s.propagate() {
		return nil, false
	}
	effects = make([]narrowing, 0, len(s.trail)-before.trail)
	for _, entry := range s.trail[before.trail:] {
		effects = append(effects, narrowing{entry.t, s.domain(entry.t)})
	}
	return effects, true
}

func (s *store) keepEither(one, other []narrowing, why levels) bool {
	otherwise := make(map[*term.Term]domain, len(other))
	for _, effect := range other {
		otherwise[effect.t] = effect.left
	}
	for _, effect := range one {
		if left, both := otherwise[effect.t]; both && !s.narrow(effect.t, effect.left.union(left), why) {
			return false
		}
	}
	return true
}
