package prover

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/internal/prove/induct"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// Induct returns a prover that looks for summaries of loops and recursion, guessing at the given level.
func Induct(level induct.Level) Func {
	return func(p *Problem, goals []theorem.Statement, budget *decide.Budget) (found Findings) {
		s, share := shape{}, decide.Share{Steps: 1, Time: 1}
		if level <= induct.Linear && p.IsLarge() {
			// The simpler kinds of summary may still be found with callees summarised in place of inlined.
			s.shallow, share.Steps = true, 1./3
		}
		budget.Spend(share, func(budget *decide.Budget) {
			found = p.with(s, budget, func(e *encoding) {
				if !e.needsSummaries() || e.large {
					return
				}
				if e.carryInvariants() {
					goals = e.settle(goals)
				}
				e.infer(goals, level)
				e.settle(goals)
			})
		})
		return found
	}
}

// Peel writes out the first passes of each loop, and looks for bounds on the rest. A
// count is then known to be at least so much wherever the data is long enough.
func Peel(p *Problem, goals []theorem.Statement, budget *decide.Budget) Findings {
	if !p.NeedsSummaries() || !p.IsSmall() {
		return Findings{}
	}
	return p.with(shape{peel: fewPasses}, budget, func(e *encoding) {
		if !e.large {
			e.carryInvariants()
			e.infer(goals, induct.Bounds)
			e.settle(goals)
		}
	})
}

// reward is what each proof adds to the budget of OverArrays, so that it goes on for as long as that pays.
const reward = 150_000

// OverArrays looks for summaries that speak of ranges of arrays, and reasons about ranges by refinement.
func OverArrays(p *Problem, goals []theorem.Statement, budget *decide.Budget) Findings {
	if !p.shows(shape{}, budget, func(e *encoding) bool { return !e.large && e.summaries.SpeaksOfArrays(e.allObligations(goals)) }) {
		return Findings{}
	}
	return p.with(shape{lazy: true}, budget, func(e *encoding) {
		e.carryInvariants()
		e.summaries.InferQuantified(e.allObligations(goals), func(shown []induct.Goal) {
			ready := slices.DeleteFunc(Unproved(goals, e.found.Theorems), func(goal theorem.Statement) bool {
				return slices.ContainsFunc(e.obligations(goal), func(o induct.Goal) bool { return !slices.Contains(shown, o) })
			})
			budget.Steps += int64(len(ready)-len(e.settle(ready))) * p.scaled(reward)
		})
	})
}

func (e *encoding) allObligations(goals []theorem.Statement) (all []induct.Goal) {
	for _, goal := range goals {
		all = append(all, e.obligations(goal)...)
	}
	return all
}

// carryInvariants guesses, the first time, that each loop keeps the invariants that held at
// the start of the call. It reports whether a loop may change any.
func (e *encoding) carryInvariants() (changeable bool) {
	if e.carried {
		return false
	}
	e.carried = true
	for _, point := range e.system.CutPoints {
		if point.Kind != encode.LoopHead || len(e.Context.Invariants) == 0 {
			continue
		}
		about := e.system.About(e.system.FormalAt(point))
		for _, line := range e.Context.Invariants {
			if fact := about.Line(line); fact.Birth == point.Birth && point.Admits(fact) {
				point.Hints, changeable = append(point.Hints, fact), true
			}
		}
	}
	if changeable {
		e.summaries.InferHinted()
	}
	return changeable
}

// Quick is Propagate, and then Induct at the two cheapest levels.
var Quick = firstOf(Propagate, Induct(induct.Bounds), Induct(induct.Linear))

// firstOf returns a prover that gives each of some others the goals that are still open.
func firstOf(provers ...Func) Func {
	return func(p *Problem, goals []theorem.Statement, budget *decide.Budget) (found Findings) {
		for _, prove := range provers {
			if goals = Unproved(goals, found.Theorems); len(goals) > 0 {
				found.Theorems = append(found.Theorems, prove(p, goals, budget).Theorems...)
			}
		}
		return found
	}
}

// Patiently is Propagate, and then Induct with the cheapest and the richest summaries. It is for a Problem with a high effort.
var Patiently = firstOf(Propagate, Induct(induct.Bounds), Induct(induct.Guarded))

// infer looks for summaries that would prove the goals. A goal is also a guess at the summary of its own function.
func (e *encoding) infer(goals []theorem.Statement, level induct.Level) {
	var hints []*term.Term
	for _, point := range e.system.CutPoints {
		for _, goal := range goals {
			if point.Kind == encode.FunctionEnd && point.Function == goal.Function && goal.At == theorem.AtReturn {
				hints = append(hints, e.state(goal.Line, point.Formal))
			}
		}
	}
	e.summaries.Infer(level, e.allObligations(goals), hints)
}

// ContradictedSummary returns a fact of a summary that some theorem rests on and a
// simulated run breaks, or "". That would be a fault of ours.
func (p *Problem) ContradictedSummary() (text string) {
	for _, s := range p.summarised {
		p.with(s, new(supportBudget.Times(p.Effort)), func(e *encoding) {
			if fact := e.summaries.Contradicted(); fact != nil {
				text = e.print(fact)
			}
		})
	}
	return text
}
