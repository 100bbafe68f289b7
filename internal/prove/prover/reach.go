package prover

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// Reach proves nothing. It suspects calls that meet the givens and return, for when running has found none.
func Reach(p *Problem, _ []theorem.Statement, budget *decide.Budget) (found Findings) {
	for _, s := range p.reachShapes() {
		found.Suspects = append(found.Suspects, p.with(s, budget, func(e *encoding) {
			background := e.summaries.Background(e.system.Root.Returns)
			e.suspect(theorem.Statement{}, e.engine.Check(background, e.b.True), background, e.b.True)
		}).Suspects...)
	}
	return found
}

// reachShapes are the ways to look for a call that meets the givens.
func (p *Problem) reachShapes() []shape {
	if len(p.Context.Given) > 0 && p.NeedsSummaries() {
		return []shape{{}, {unroll: fewPasses}}
	}
	return []shape{{}}
}

// Unreachable reports whether it can be shown that no call of fn which counts returns.
func (p *Problem) Unreachable(fn *ir.Function, budget *decide.Budget) bool {
	return p.never(fn, budget, func(e *encoding, _ *encode.Call) *term.Term { return e.b.True })
}

// Inapplicable reports whether it can be shown that no call which counts meets the goal's guard.
func (p *Problem) Inapplicable(goal theorem.Statement, budget *decide.Budget) bool {
	return p.never(goal.Function, budget, func(e *encoding, call *encode.Call) *term.Term { return e.system.About(call).Term(goal.Line.Guard) })
}

func (p *Problem) never(fn *ir.Function, budget *decide.Budget, condition func(*encoding, *encode.Call) *term.Term) bool {
	return slices.ContainsFunc(p.reachShapes(), func(s shape) bool {
		return p.shows(s, budget, func(e *encoding) bool {
			isPossible := func(call *encode.Call) bool {
				return !e.engine.Refutes(e.summaries.Background(call.Returns), condition(e, call))
			}
			return !e.system.Missed[fn] && !slices.ContainsFunc(e.calls(fn), isPossible) && e.isComplete()
		})
	})
}
