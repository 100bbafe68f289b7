package prover

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/induct"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/solver"
)

// patience is how many queries on large constraints may go undecided before the rest are not asked.
const patience = 3

// settle asks the solver about each goal, and returns those that stay open. It goes by
// call and then by goal, so that the constraints of a call are propagated once.
func (e *encoding) settle(goals []theorem.Statement) (open []theorem.Statement) {
	failed, bySMT := make([]bool, len(goals)), make([]bool, len(goals))
	undecided := e.engine.Undecided
	for call, more := 0, true; more; call++ {
		more = false
		for i, goal := range goals {
			obligations := e.obligations(goal)
			if call >= len(obligations) || failed[i] {
				continue
			}
			obligation, before := obligations[call], e.engine.BySMT
			if more = true; e.large && e.engine.Undecided > undecided+patience {
				failed[i] = !obligation.Claim.IsTrue()
				continue
			}
			result := e.check(obligation)
			failed[i], bySMT[i] = result.Answer != solver.Unsat, bySMT[i] || e.engine.BySMT > before
			e.gaveUp = e.gaveUp || result.Answer == solver.Unknown
			if result.Answer == solver.Sat && len(e.system.CutPoints) == 0 && e.unroll == 0 {
				e.found.Solvable = append(e.found.Solvable, goal)
			}
			if result.Answer == solver.Sat && e.Bulk {
				e.failAll(goals, failed, call, obligation.Path, result.Model)
			} else if failed[i] && e.WantsSuspects {
				e.suspect(goal, result, e.summaries.Background(obligation.Path), e.b.Not(obligation.Claim))
			}
		}
	}
	for i, goal := range goals {
		if before := e.engine.BySMT; failed[i] || e.system.Missed[goal.Function] || !e.isComplete() {
			open = append(open, goal)
		} else {
			e.conclude(goal, e.obligations(goal), bySMT[i] || e.engine.BySMT > before)
		}
	}
	return open
}

// failAll spares the queries of the other goals that a solution of path breaks.
func (e *encoding) failAll(goals []theorem.Statement, failed []bool, call int, path *term.Term, solution *term.Model) {
	for i, goal := range goals {
		if all := e.obligations(goal); call < len(all) && all[call].Path == path && !all[call].Claim.HasRange() && !solution.Holds(all[call].Claim) {
			failed[i] = true
		}
	}
}

func (e *encoding) check(obligation induct.Goal) solver.Result {
	result := e.summaries.Check(obligation)
	// With summaries to be found, the givens that were left out are seldom what is missing.
	if result.Answer != solver.Unsat && e.summaries.LeavesOutGivens() && !e.needsSummaries() && !e.engine.Exhausted() {
		return e.engine.Check(e.summaries.Background(obligation.Path), e.b.Not(obligation.Claim))
	}
	return result
}

func (e *encoding) holds(goal theorem.Statement) bool {
	return !slices.ContainsFunc(e.obligations(goal), func(o induct.Goal) bool { return e.check(o).Answer != solver.Unsat })
}

// spelledElements is how long a sequence may be in a Suspect that must meet a claim about all its elements.
const spelledElements = 4

// suspect turns a solution of background and query into an input. It first looks
// for one with plainer memory, which is likelier to be a real execution.
func (e *encoding) suspect(goal theorem.Statement, result solver.Result, background, query *term.Term) {
	switch summarised := e.needsSummaries(); {
	case result.Answer == solver.Unsat || e.tried[result.Model] || len(e.Callees) > 0:
		return
	case summarised && background.HasRange() && len(e.Context.Given) > 0:
		return // with both loops and elements left open, it would not meet the givens
	case !summarised && (background.HasRange() || query.HasRange()):
		// Axioms leave most elements open, but short sequences can be spelled out.
		if e.speller == nil {
			e.speller = e.b.NewSpeller(spelledElements)
		}
		background, query = e.speller.Rewrite(background), e.speller.Rewrite(query)
		background = e.b.And(background, e.b.And(e.speller.Limits...))
		result = e.engine.Check(background, query)
	}
	if result.Answer != solver.Sat {
		return
	}
	e.tried[result.Model] = true
	for _, plain := range e.system.Plain(background, query) {
		if plainer := e.engine.Check(background, e.b.And(query, plain)); plainer.Answer == solver.Sat {
			result = plainer
			break
		}
	}
	e.found.Suspects = append(e.found.Suspects, Suspect{goal, e.system.Input(result.Model)})
}
