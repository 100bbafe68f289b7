package solver

import "github.com/invsift/invsift/internal/logic/term"

// view is the goals' cone of influence in the store. A branch that is not
// taken, and the other ways to satisfy a satisfied disjunction, are not in it.
type view struct {
	numbers  []*term.Term // integer terms, each after its arguments
	compared []*term.Term // those of them that a decided comparison is about
	applies  []*term.Term
	open     []*term.Term // conditions that would settle an ite or a disjunction, newest goal first
}

// relevant returns the view, which is valid until the next call.
func (s *store) relevant() *view {
	s.visit++
	v := &s.view
	*v = view{v.numbers[:0], v.compared[:0], v.applies[:0], v.open[:0]}
	for i := len(s.goals) - 1; i >= 0; i-- {
		s.include(v, s.goals[i])
	}
	return v
}

func (s *store) inView(t *term.Term) bool { return s.node(t).visit == s.visit }

// include adds t, which is an integer or a decided constraint.
func (s *store) include(v *view, t *term.Term) {
	if s.inView(t) {
		return
	}
	n := s.node(t)
	n.visit = s.visit
	s.work++
	switch {
	case t.IsOpaque():
	case t.Op == term.And && s.isFalse(t):
		if reason := s.falseArgument(t); reason != nil {
			s.include(v, reason)
		} else {
			v.open = append(v.open, s.undecidedArgument(t))
		}
	case t.Op == term.Ite && s.isFixed(t.Args[0]):
		s.include(v, t.Args[0])
		s.include(v, s.branch(t))
	case t.Op == term.Ite:
		v.open = append(v.open, t.Args[0])
	default:
		for _, arg := range t.Args {
			s.include(v, arg)
		}
	}
	switch t.Op {
	case term.Le, term.Eq:
		v.compared = append(v.compared, t.Args[0])
	case term.Apply:
		v.applies = append(v.applies, t)
	}
	if !t.IsBool {
		n.slot = len(v.numbers)
		v.numbers = append(v.numbers, t)
	}
}

// falseArgument returns the argument that makes the conjunction t false, if there is one yet.
func (s *store) falseArgument(t *term.Term) *term.Term {
	var best *term.Term
	for _, arg := range t.Args {
		if s.isFalse(arg) && (best == nil || s.why(arg) < s.why(best)) {
			best = arg
		}
	}
	return best
}

func (s *store) undecidedArgument(t *term.Term) *term.Term {
	for _, arg := range t.Args {
		if !s.isFixed(arg) {
			return arg
		}
	}
	panic("solver: a false conjunction of true constraints was not propagated")
}
