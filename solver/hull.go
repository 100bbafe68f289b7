package solver

import "github.com/invsift/invsift/internal/logic/term"

// hullDepth is how many conditions Hull takes both ways, one within another.
const hullDepth = 6

// Hull bounds the values of t by constructive disjunction, in about budget steps: it
// takes each side of the outermost branches that t depends on, and joins what
// propagation leaves. The result is empty if the assumptions have no solution.
func (s *Solver) Hull(t *term.Term, budget int64) term.Interval {
	s.limit = s.work + budget
	values := s.joined(t, hullDepth)
	if len(values) == 0 {
		return term.Interval{Lo: s.b.True.K, Hi: s.b.False.K}
	}
	return values.hull()
}

func (s *Solver) joined(t *term.Term, depth int) (values domain) {
	all := domain(s.Values(t))
	if s.failed {
		return nil
	}
	s.visit++
	under := &view{}
	if s.include(under, t); len(under.open) == 0 || depth == 0 || s.exhausted() {
		return all
	}
	for _, side := range []*term.Term{under.open[0], s.b.Not(under.open[0])} {
		restore := s.Scope()
		s.Assume(side)
		values = values.union(s.joined(t, depth-1))
		restore()
	}
	return values
}
