package judge

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// IsVoid reports whether it can be shown that no call which returns meets the givens.
func (c *Case) IsVoid() bool {
	return c.lacksCall() && c.Hazard() == "" && c.problem.Unreachable(c.problem.Root, c.budget(0))
}

// under returns a Case about the same function, with other givens.
func (c *Case) under(given []*formula.Line) *Case {
	context := c.problem.Context
	context.Given = given
	return c.worker.Open(c.problem.Root, context)
}

// DropGivens withdraws the proofs that need a given, and tries those goals without any.
// Under givens that no call meets, every line would hold.
func (c *Case) DropGivens(goals []*Goal, ladder Ladder) {
	for _, g := range goals {
		if g.Theorem != nil && len(g.Theorem.Context.Given) > 0 {
			g.Theorem = nil
		}
	}
	c.proveUnder(nil, goals, ladder)
}

// RetryLighter tries the open goals without the givens that list several strings, which are large and seldom needed.
func (c *Case) RetryLighter(goals []*Goal, ladder Ladder) {
	given := slices.DeleteFunc(slices.Clone(c.problem.Context.Given), func(line *formula.Line) bool {
		return strings.Contains(line.Text, ", ") && slices.ContainsFunc(line.Variables, func(v formula.Variable) bool { return v.String && v.Len != nil })
	})
	if len(given) < len(c.problem.Context.Given) {
		c.proveUnder(given, goals, ladder)
	}
}

// proveUnder tries the open goals with only some of the givens.
func (c *Case) proveUnder(given []*formula.Line, goals []*Goal, ladder Ladder) {
	open := c.stillOpen(slices.Clone(goals), theorem.Run)
	for _, t := range c.under(given).prove(statements(open), ladder, c.budget(len(open))) {
		c.Accept(t)
	}
}

// trimmingShare is for all the proofs of one function, or one with dozens of lines and givens would take minutes.
var trimmingShare = decide.Share{Steps: 1, Instructions: briefShare.Instructions, Time: 1}

// trialSteps stands for what one trial costs besides its queries: an encoding and a search.
const trialSteps = 30_000

// TrimGivens makes the givens of a proof by induction minimal. Its summaries were
// found under all the givens, and others may need fewer.
func (c *Case) TrimGivens(g *Goal, ladder Ladder) {
	if c.Hunter == nil || g.Theorem == nil || len(g.Theorem.Context.Given) == 0 || !c.problem.NeedsSummaries() {
		return
	}
	if c.trimming == nil {
		c.trimming = new(c.budget(len(c.goals)).Part(trimmingShare))
	}
	for _, dropped := range g.Theorem.Context.Given {
		given := g.Theorem.Context.Given
		if !slices.Contains(given, dropped) || c.trimming.Steps <= 0 {
			continue
		}
		c.trimming.Steps -= trialSteps
		// Most givens are needed, which a run shows far sooner than the provers give up.
		other := c.under(slices.DeleteFunc(slices.Clone(given), func(line *formula.Line) bool { return line == dropped })).Hunt(nil)
		trial := []*Goal{other.Add(g.Statement)}
		c.trimming.Spend(decide.Share{Steps: 1. / 4, Instructions: 1, Time: 1. / 4}, func(budget *decide.Budget) {
			other.decide(trial, ladder.UpTo(Ordinary), budget)
		})
		if trial[0].Theorem != nil && len(other.Contradictions(trial)) == 0 {
			g.Theorem = trial[0].Theorem
		}
	}
}
