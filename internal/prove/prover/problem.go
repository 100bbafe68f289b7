// Package prover holds the ways to prove lines. Each is a Func: it takes a Problem,
// goals and a budget, and returns theorems. None knows of another, of the
// interpreter, or of the order in which they are tried, which is package judge's business.
//
// A line is proved when the constraints of its function and the line's negation have
// no solution. A solution is only a Suspect, since the constraints allow more than the code does.
package prover

import (
	"context"
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/internal/refute/witness"
	"github.com/invsift/invsift/solver/smt"
)

// Func is a prover. It takes from the budget what it uses.
type Func func(p *Problem, goals []theorem.Statement, budget *decide.Budget) Findings

// Findings are what a prover returns.
type Findings struct {
	Theorems []*theorem.Theorem
	Suspects []Suspect
	// Solvable are goals that no budget would prove: with no summary left to find, their negation has a solution.
	Solvable []theorem.Statement
}

// Suspect is an input that may break a goal, or with no goal, may meet the givens. Only running it can tell.
type Suspect struct {
	Goal  theorem.Statement
	Input *witness.Input
}

// Environment is what the problems of one goroutine share.
type Environment struct {
	Ctx     context.Context // once it is done, nothing more is proved
	Program *ir.Program
	Effects *effects.Program
	// Solver is the SMT solver and Session its process, if there is one.
	Solver  *smt.Program
	Session *decide.External

	inSession *encoding // whose terms the Session holds
}

// Problem is the executions that start with a call of Root. It keeps the constraints
// and loop summaries that provers make for it, so each goes on where the last left off.
type Problem struct {
	*Environment
	Root    *ir.Function
	Context execution.Context
	// Effort scales the limits on one query and on the size of the constraints.
	Effort float64

	// Callees are the functions whose bodies are left out, with the lemmas that stand in for them.
	Callees map[*ir.Function][]*theorem.Theorem
	// Proved are the theorems so far about the same executions.
	Proved []*theorem.Theorem
	// Kept are the invariants of a library that may be assumed between calls, by point. Goals BetweenCalls need them.
	Kept map[*ir.Function][]*formula.Line
	// Bulk is set if only whether each goal holds matters. A theorem then claims to need all that is given.
	Bulk bool
	// Unchecked is set if a failed assertion or a check that aborts does not end a call.
	Unchecked bool
	// WantsSuspects is set if there is an interpreter to try them.
	WantsSuspects bool

	encodings map[shape]*encoding // nil for one that has outgrown its limit for good
	restarts  int
	gaveUp    bool
	// summarised are the shapes whose summaries some theorem rests on.
	summarised []shape
}

// With returns a Problem about the same executions, with the given callees left out.
func (p *Problem) With(callees map[*ir.Function][]*theorem.Theorem) *Problem {
	return &Problem{Environment: p.Environment, Root: p.Root, Context: p.Context, Effort: p.Effort, Callees: callees, Kept: p.Kept, Bulk: p.Bulk, WantsSuspects: p.WantsSuspects}
}

func (p *Problem) isWholeRun() bool { return p.Context.Start == execution.WholeRun }

func (p *Problem) assumesAny() bool { return len(p.Context.Given)+len(p.Context.Invariants) > 0 }

// Hazard names a construct that rules out any proof, with its place, or returns "".
func (p *Problem) Hazard() string {
	if p.isWholeRun() {
		return p.Effects.OfRun(p.Root).Hazard
	}
	return p.Effects.Of(p.Root).Hazard
}

// Unproved returns the goals that none of the theorems is about.
func Unproved(goals []theorem.Statement, theorems []*theorem.Theorem) []theorem.Statement {
	proved := map[theorem.Statement]bool{}
	for _, t := range theorems {
		proved[t.Statement] = true
	}
	return slices.DeleteFunc(slices.Clone(goals), func(goal theorem.Statement) bool { return proved[goal] })
}
