package prover

import (
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/induct"
	"github.com/invsift/invsift/solver"
)

// Ranges returns likely bounds on integer variables at the end of a call. They are
// what propagation leaves of their domains, with constructive disjunction to join the
// branches. Nothing is labelled, so the cost does not grow with the number of paths.
func (p *Problem) Ranges(variables []formula.Variable, budget *decide.Budget) (ranges []term.Interval) {
	p.with(shape{}, budget, func(e *encoding) {
		about := e.system.About(e.system.Root)
		var values, hints []*term.Term
		for _, v := range variables {
			value := about.Term(v.Value)
			values, hints = append(values, value), append(hints, e.b.Le(e.b.Int(0), value))
		}
		if e.needsSummaries() && !e.large {
			// Induction stops early once its goals are lost, so it gets one that cannot be.
			e.summaries.Infer(induct.Bounds, []induct.Goal{{Path: e.b.False, Claim: e.b.True}}, hints)
		}
		s := solver.New(e.b)
		s.Assume(e.summaries.Background(e.system.Root.Returns))
		for i, value := range values {
			restore := s.Scope()
			s.Assume(about.Term(variables[i].Present))
			ranges = append(ranges, s.Hull(value, min(e.engine.Each.Steps, budget.Steps-s.Work())))
			restore()
		}
		budget.Steps -= s.Work()
	})
	return ranges
}
