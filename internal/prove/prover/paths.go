package prover

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/induct"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/solver"
)

// Propagate puts each goal to the solver, with the summaries that are known so far.
func Propagate(p *Problem, goals []theorem.Statement, budget *decide.Budget) (found Findings) {
	share := decide.Share{Steps: 1, Time: 1}
	if p.NeedsSummaries() {
		share.Steps = 3. / 8 // a goal that is hard without summaries may be easy with them
	}
	budget.Spend(share, func(budget *decide.Budget) {
		found = p.with(shape{}, budget, func(e *encoding) { e.settle(goals) })
	})
	return found
}

// maxCorollaryLemmas is how many proved lines one query takes.
const maxCorollaryLemmas = 24

// Corollaries proves goals from the function's other lines. Those may have been
// proved in ways that cannot be combined in one query, such as by unrolling and by induction.
func Corollaries(p *Problem, goals []theorem.Statement, budget *decide.Budget) Findings {
	proved := slices.DeleteFunc(slices.Clone(p.Proved), func(t *theorem.Theorem) bool { return t.Method == theorem.Simplify })
	if len(proved) == 0 || p.isWholeRun() {
		return Findings{}
	}
	return p.with(shape{}, budget, func(e *encoding) {
		facts := make([]*term.Term, len(proved))
		for i, t := range proved {
			facts[i] = e.system.About(e.system.Root).Line(t.Line)
		}
		index := decide.NewIndex(facts)
		for _, goal := range goals {
			obligation := e.obligations(goal)[0]
			// The lines hold only once the call has returned, so they are no part of the path that summaries are proved on.
			given := func(lemmas []int) induct.Goal {
				weaker := obligation
				for _, i := range lemmas {
					weaker.Claim = e.b.Implies(facts[i], weaker.Claim)
				}
				return weaker
			}
			suffice := func(lemmas []int) bool { return e.check(given(lemmas)).Answer == solver.Unsat }
			if near := index.Near(maxCorollaryLemmas, obligation.Claim); len(near) > 0 && suffice(near) {
				needed := decide.Core(near, suffice)
				t := e.conclude(goal, []induct.Goal{given(needed)}, false)
				if len(needed) > 0 && len(t.Summaries) == 0 {
					t.Detail = "from other lines"
				}
				for _, i := range needed {
					t.Use(proved[i])
				}
			}
		}
	})
}

// Unfold lets the solver go round the loops with its combinator w, as far as the goal makes it.
func Unfold(p *Problem, goals []theorem.Statement, budget *decide.Budget) Findings {
	if p.isWholeRun() {
		return Findings{}
	}
	return p.with(shape{}, budget, func(e *encoding) {
		background := e.summaries.Unfolding(e.system.Root.Returns)
		if background == nil {
			return
		}
		// A goal that no bound on the passes settles would use up any budget.
		defer func(each decide.Budget) { e.engine.Each = each }(e.engine.Each)
		e.engine.Each.Steps /= 8
		for _, goal := range goals {
			query := e.breach(goal)
			result := e.engine.Check(background, query)
			// Which givens and lemmas such a proof needs is not worked out, so there must be none.
			if result.Answer == solver.Unsat && len(p.Context.Given) == 0 && len(p.Callees) == 0 {
				e.record(goal, theorem.Propagate, "by following the loop for as many passes as matter").Context.Invariants = p.Context.Invariants
			} else if p.WantsSuspects {
				e.suspect(goal, result, background, query)
			}
		}
	})
}

// breach says that a call which returns breaks a goal that is tested then.
func (e *encoding) breach(goal theorem.Statement) *term.Term {
	if goal.At == theorem.AtReturn {
		return e.b.Not(e.obligations(goal)[0].Claim)
	}
	var ways []*term.Term
	for _, o := range e.obligations(goal) {
		ways = append(ways, e.b.And(o.Path, e.b.Not(o.Claim)))
	}
	return e.b.Or(ways...)
}

// fewPasses are enough to find most counter-examples that unrolling finds.
const fewPasses = 3

// Unroll writes out the first passes of each loop. That finds suspects with few
// passes, and proofs where no execution makes more.
func Unroll(p *Problem, goals []theorem.Statement, budget *decide.Budget) Findings {
	if !p.NeedsSummaries() || p.IsLarge() {
		return Findings{}
	}
	return p.with(shape{unroll: fewPasses}, budget, func(e *encoding) { e.settle(goals) })
}

// wordPasses are enough for a loop that takes a bit from a word each time.
const wordPasses = 66

// UnrollToEnd writes out loops that are shown to end within wordPasses.
func UnrollToEnd(p *Problem, goals []theorem.Statement, budget *decide.Budget) Findings {
	if !p.shows(shape{}, budget, func(e *encoding) bool { return e.needsSummaries() && !e.large && e.summaries.LongestLoop <= wordPasses }) {
		return Findings{}
	}
	return p.with(shape{unroll: wordPasses}, budget, func(e *encoding) {
		if !e.large && e.isComplete() {
			e.settle(goals)
		}
	})
}

// Refine is Propagate with the axioms of ranges and the incidental givens added only as solutions break them.
func Refine(p *Problem, goals []theorem.Statement, budget *decide.Budget) Findings {
	if len(p.Context.Given) == 0 || p.NeedsSummaries() || p.IsLarge() {
		return Findings{}
	}
	return p.with(shape{lazy: true}, budget, func(e *encoding) { e.settle(goals) })
}
