package judge

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// A library's lines rest on several invariants at once, and a true one often needs a few times
// the steps that one query gets. So the last few goals of a Case are tried again with more.

// At most maxPatient goals may be open for that, and each query gets patience times the steps.
const (
	maxPatient = 4
	patience   = 16
)

func (c *Case) isInLibrary() bool { return c.problem.Context.Library != nil }

// withPatience poses the Case with more steps for each query, if that may help.
func (c *Case) withPatience(goals []theorem.Statement, _ *decide.Budget) *prover.Problem {
	mayHold := func(goal theorem.Statement) bool { return !c.goals[goal].Solvable }
	if len(goals) > maxPatient || !slices.ContainsFunc(goals, mayHold) || c.problem.IsLarge() {
		return nil
	}
	if c.patient == nil {
		c.patient = c.problem.With(nil)
		c.patient.Effort *= patience
	}
	return c.patient
}

// Insist gives a few goals that a brief try has left open one more, with more steps for each query.
func (c *Case) Insist(goals []*Goal, ladder Ladder) {
	last := ladder.Where(func(s Step) bool { return s.Tier == Insistent && !c.isWholeRun() })
	for i := range last {
		last[i].When = nil
	}
	c.decide(goals, last, new(c.budget(len(goals)).Part(decide.Share{Steps: 1. / 3})))
}
