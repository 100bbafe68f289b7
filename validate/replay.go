package validate

import (
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// replay gives a solution to the interpreter, which alone can refute a line. It
// first looks for one with plainer memory, which is likelier to be a real execution.
func (a *attempt) replay(c *claim, result solver.Result, background, query *term.Term) {
	if a.hunter == nil || result.Answer == solver.Unsat || a.tried[result.Model] {
		return
	}
	b := a.system.B
	if a.needsSummaries() && background.HasRange() && len(a.given) > 0 {
		return // with both loops and elements left open, it would not meet the contract
	}
	if !a.needsSummaries() && (background.HasRange() || query.HasRange()) {
		// Axioms leave most elements open. Short sequences can be spelled out.
		if a.speller == nil {
			a.speller = b.NewSpeller(fewPasses + 1)
		}
		background, query = a.speller.Rewrite(background), a.speller.Rewrite(query)
		background = b.And(background, b.And(a.speller.Limits...))
		result = a.engine.Check(background, query)
	}
	if result.Answer != solver.Sat {
		return
	}
	a.tried[result.Model] = true
	for _, plain := range a.system.Plain(background, query) {
		if plainer := a.engine.Check(background, b.And(query, plain)); plainer.Answer == solver.Sat {
			result = plainer
			break
		}
	}
	if input := a.system.Input(result.Model); c == nil {
		a.hunter.Try(input)
	} else if a.hunter.TryOn(c.number, input); a.isBroken(c) {
		c.Method = ByPropagate
		if a.engine.SMT != nil {
			c.Method = BySMT
		}
	}
}
