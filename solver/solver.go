// Package solver decides constraint systems. It knows nothing of C or Daikon.
//
// The method is that of Denmat, Gotlieb and Ducassé, "Proving or Disproving
// Likely Invariants with Constraint Reasoning" (2005). Every term has a domain, a
// union of intervals (domain.go), in a store that can be undone (store.go).
// Propagation narrows the domains (propagate.go), the combinators ite and w carry
// control flow (ite.go, while.go), and labelling does the rest (search.go).
//
// Domains alone do not see relations, so two things are added. Comparisons of the
// same quantities share a node: x < y and y < x are both about x - y, and fail at
// once. And before each choice, what the store says about sums is solved as a
// linear system (relax.go), whose solution also tells which choice matters
// (blame.go).
//
// Work is counted, not timed, so an answer is the same on every machine.
package solver

import (
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// Solver holds constraints over the terms of one Builder. It is for one goroutine.
type Solver struct {
	store
	failed bool // the assumptions contradict each other
	limit  int64
	// choices are those that led to the last solution.
	choices []*term.Term
	asked   int // how many goals are not choices

	guesses int // made so far
	// Each choice of a search needs these anew, in the same storage.
	relaxation relaxation
	simplex    simplex
	point      point
}

// New returns a Solver with no constraints.
func New(b *term.Builder) *Solver {
	s := &Solver{store: store{b: b}}
	s.relaxation = relaxation{equations: equations{work: &s.work}, s: &s.store, places: map[uint64]int{}}
	return s
}

// Work returns the number of steps taken so far, in the units of a budget.
func (s *Solver) Work() int64 { return s.work }

// Assume adds constraints, and narrows the domains by them.
func (s *Solver) Assume(constraints ...*term.Term) {
	for _, c := range constraints {
		s.failed = s.failed || !s.post(c, 0)
	}
	s.failed = s.failed || !s.propagate()
}

// Scope returns a function that takes back all that is assumed after this call.
func (s *Solver) Scope() (restore func()) {
	mark, failed := s.mark(), s.failed
	return func() {
		s.undo(mark)
		s.failed = failed
	}
}

// Check decides the assumptions together with query, in about budget steps. It
// leaves the assumptions as they were.
func (s *Solver) Check(budget int64, query ...*term.Term) Result {
	s.choices = s.choices[:0]
	return s.CheckNear(budget, query...)
}

// CheckNear is Check for a query that is much like the last one that had a solution. It
// first looks where that solution was found, which saves making the same choices again.
func (s *Solver) CheckNear(budget int64, query ...*term.Term) Result {
	defer s.Scope()()
	s.limit = s.work + budget
	if s.Assume(query...); s.failed {
		return Result{Answer: Unsat}
	}
	if s.asked = len(s.goals); len(s.choices) > 0 {
		if result := s.searchNear(budget / nearShare); result.Answer == Sat {
			return result
		}
	}
	return s.search(0)
}

// nearShare is the part of its budget that CheckNear spends near the last solution.
const nearShare = 8

// searchNear makes those of the last choices that still can be made. So only its Sat means anything.
func (s *Solver) searchNear(budget int64) Result {
	defer func(limit int64, start checkpoint) { s.limit = limit; s.undo(start) }(s.limit, s.mark())
	s.limit = s.work + budget
	for _, choice := range s.choices {
		if before := s.mark(); !s.post(choice, 0) || !s.propagate() {
			s.undo(before)
		}
	}
	return s.search(1)
}

// Propagate narrows the domains as far as it can without labelling, in about
// budget steps. It returns false if the assumptions have no solution.
func (s *Solver) Propagate(budget int64) bool {
	s.limit = s.work + budget
	for changed := true; changed && !s.failed && !s.exhausted(); {
		before := s.mark()
		s.failed = !s.settle() || !s.probe(s.relevant().open, 0)
		changed = s.mark() != before
	}
	return !s.failed
}

// Values returns the values that t may still take, as ascending intervals.
func (s *Solver) Values(t *term.Term) []term.Interval {
	s.activate(t)
	s.Assume()
	return s.domain(t)
}

// Entails reports whether the domains alone show that the constraint holds.
func (s *Solver) Entails(constraint *term.Term) bool {
	defer s.Scope()()
	return !domain(s.Values(constraint)).contains(num.Zero) || s.failed
}

func (s *Solver) exhausted() bool { return s.work > s.limit }
