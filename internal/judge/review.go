package judge

import (
	"fmt"

	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// reviewBudget is for one question about a proof that is already there.
var reviewBudget = decide.Budget{Steps: 200_000}

// abortWork is for the search for a call that aborts.
const abortWork = hunt.DefaultWork / 16

// Contradictions is the tripwire. It tests the proofs of the goals, and the summaries
// that they rest on, on runs. It withdraws each proof that fails, and says why. Either the
// proof or the run is then wrong, and we cannot tell which.
func (c *Case) Contradictions(goals []*Goal) map[*Goal]string {
	if c.Hunter == nil {
		return nil
	}
	c.Hunter.Recheck()
	summary := ""
	for _, p := range []*prover.Problem{c.problem, c.byLemmas, c.byAnswers, c.patient} {
		if p != nil && summary == "" {
			summary = p.ContradictedSummary()
		}
	}
	problems := map[*Goal]string{}
	for _, g := range goals {
		switch {
		case g.Theorem == nil:
			continue
		case c.Hunter.Broken(g.Number):
			problems[g] = "it was proved " + g.Theorem.Detail + ", and yet a run breaks it"
			if found := c.Hunter.Found(g.Number); found != nil {
				problems[g] += ": " + found.Text
			}
		case summary != "" && g.Theorem.Method != theorem.Simplify:
			problems[g] = fmt.Sprintf("a run contradicts the summary %s", summary)
		default:
			continue
		}
		g.Theorem = nil
	}
	return problems
}

// Publish makes the theorems of the goals known to the callers of their functions.
func (c *Case) Publish(goals []*Goal) {
	for _, g := range goals {
		if g.Theorem != nil && g.Function.ID >= 0 {
			c.worker.judge.theorems.Add(g.Theorem)
		}
	}
}

// Vacuity says why no execution puts a proved goal to the test, if that can be shown.
func (c *Case) Vacuity(g *Goal) string {
	p, byFrame := c.problem, g.Theorem.Method == theorem.Simplify
	// Once a call has returned, only the line's own guard can be at fault.
	if c.Hunter.Applied(g.Number) || (!c.isWholeRun() && c.Hunter.Returned() && byFrame) || len(p.Context.Given) > 0 || c.Hazard() != "" || c.unseen != "" {
		return ""
	}
	budget := reviewBudget.Times(p.Effort)
	switch unreachable := p.Unreachable(g.Function, &budget); {
	case unreachable && c.isWholeRun():
		return "no run makes a call of " + g.Function.Name + " that returns"
	case unreachable:
		return "no call of " + g.Function.Name + " returns"
	case !byFrame && p.Inapplicable(g.Statement, &budget):
		return "it applies to no call"
	}
	return ""
}

// EndedByAbort returns a call that fails an assertion or aborts, unless the goal can also be proved without such checks.
func (c *Case) EndedByAbort(g *Goal) *hunt.Fault {
	p := c.problem
	if g.Theorem.Method == theorem.Simplify || !p.Effects.Of(p.Root).Aborts {
		return nil
	}
	if c.unchecked == nil {
		c.unchecked = p.With(nil)
		c.unchecked.Unchecked, c.unchecked.Bulk = true, true
		c.Hunter.Aborted(abortWork)
	}
	aborted, budget := c.Hunter.Aborted(0), reviewBudget.Times(p.Effort)
	if aborted == nil || len(prover.Quick(c.unchecked, []theorem.Statement{g.Statement}, &budget).Theorems) > 0 {
		return nil
	}
	return aborted
}
