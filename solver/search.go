package solver

import "github.com/invsift/invsift/internal/logic/term"

const (
	maxDepth = 400
	// probeAfter is how many choices a query makes before constructive disjunction
	// is worth its cost. Most queries are settled sooner.
	probeAfter = 2
)

// search labels: it splits on one constraint after another until the relaxation's
// solution satisfies every goal. On Unsat, s.conflict holds the choices to blame.
// The caller undoes the store.
func (s *Solver) search(depth int) Result {
	complete := true
	failure := func() Result {
		if complete {
			return Result{Answer: Unsat}
		}
		return Result{}
	}
	for choices := 0; depth < maxDepth; choices++ {
		if !s.settle() || (depth == 0 && choices == probeAfter && !s.probe(s.relevant().open, depth)) {
			return failure()
		}
		if s.exhausted() {
			break
		}
		v := s.relevant()
		at, answer := s.relax(v)
		if answer == Unsat {
			return failure()
		}
		if answer == Unknown {
			break
		}
		if s.pendingLoop() != nil {
			continue
		}
		g := s.newGuess(v, at)
		next, solved := g.blameGoals()
		switch {
		case solved:
			s.choices = append(s.choices[:0], s.goals[s.asked:]...)
			return Result{Answer: Sat, Model: g.model()}
		case next.constraint == nil:
			return Result{}
		case next.implied:
			if !s.post(next.constraint, next.why) {
				return failure()
			}
			continue
		}

		result := s.try(next.constraint, depth+1)
		// After Unknown the other side may still hold a solution, but nothing can be proved.
		complete = complete && result.Answer != Unknown
		switch {
		case result.Answer == Sat:
			return result
		case result.Answer == Unsat && s.conflict&level(depth+1) == 0:
			return failure()
		case depth+1 <= deepest:
			s.conflict &^= level(depth + 1)
		}
		if !s.post(s.b.Not(next.constraint), s.conflict) {
			return failure()
		}
	}
	return Result{}
}

func (s *Solver) try(constraint *term.Term, depth int) Result {
	defer s.undo(s.mark())
	if !s.post(constraint, level(depth)) {
		return Result{Answer: Unsat}
	}
	return s.search(depth)
}
