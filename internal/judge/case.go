package judge

import (
	"slices"
	"time"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/interp"
)

// Case is lines about the executions that start with a call of one function. It belongs to its Worker's goroutine.
type Case struct {
	// Hunter runs those executions. Without one, lines can only be proved.
	Hunter *hunt.Hunter
	// Scout, if set, runs single calls from any state that meets a library's invariants. That is all that
	// the provers know of a state, so what it breaks cannot be proved, though no client may be able to break it.
	Scout *hunt.Hunter
	// OnStep, if set, is told after each step how many goals are open.
	OnStep func(open int)

	worker  *Worker
	problem *prover.Problem
	goals   map[theorem.Statement]*Goal
	// byLemmas and byAnswers are problem with lemmas in place of large callees, once a step has needed them.
	byLemmas, byAnswers *prover.Problem
	// patient is problem with more for each query, once a step has needed it.
	patient *prover.Problem
	unseen  string // see UnseenCalls
	// unchecked is problem without its assertions, once EndedByAbort has needed it.
	unchecked *prover.Problem
	trimming  *decide.Budget // what TrimGivens has left
}

// Goal is a line that is being judged.
type Goal struct {
	theorem.Statement
	// Theorem is its proof, if it has one.
	Theorem *theorem.Theorem
	// RefutedBy is the method that led to a run that breaks it, if one has.
	RefutedBy theorem.Method
	// Solvable is set if the constraints allow a call that breaks it, so that no prover can succeed.
	Solvable bool
	// Number is the Hunter's for it.
	Number int
}

// IsOpen reports whether the goal is neither proved nor broken.
func (g *Goal) IsOpen() bool { return g.Theorem == nil && g.RefutedBy == "" }

// Open returns a Case with no lines and no Hunter.
func (w *Worker) Open(root *ir.Function, context execution.Context) *Case {
	c := &Case{
		worker: w, goals: map[theorem.Statement]*Goal{},
		problem: &prover.Problem{Environment: w.proving, Root: root, Context: context, Effort: w.judge.options.Effort},
	}
	if context.Start == execution.WholeRun {
		c.problem.Effort *= wholeRunEffort
		c.unseen = w.judge.unseenCalls(root)
	}
	return c
}

// Hunt gives the Case a Hunter, before it has lines. Each counter-example will say which of the lines in enter it breaks.
func (c *Case) Hunt(enter []*formula.Line) *Case {
	w, p := c.worker, c.problem
	if w.machine == nil {
		w.machine = interp.NewMachine(w.judge.code)
	}
	options := hunt.Options{Ctx: w.judge.ctx, Context: p.Context, Enter: enter, Traced: w.judge.Seeds, Effects: w.judge.Effects, Code: w.judge.code, Machine: w.machine}
	if p.Context.Library != nil {
		options.Library, options.Enter = w.judge.Library.pool, nil
	}
	c.Hunter = hunt.New(p.Program, p.Root, options)
	p.WantsSuspects = true
	return c
}

func (c *Case) isWholeRun() bool { return c.problem.Context.Start == execution.WholeRun }

// Add returns the goal for a statement about the Case's own function or, in a whole run, about any.
func (c *Case) Add(statement theorem.Statement) *Goal {
	g := &Goal{Statement: statement}
	if c.goals[statement] = g; c.Hunter != nil {
		g.Number = c.Hunter.AddAt(statement.Function, statement.Line)
	}
	return g
}

// Accept settles a goal by a theorem about it.
func (c *Case) Accept(t *theorem.Theorem) {
	g := c.goals[t.Statement]
	if g.Theorem, c.problem.Proved = t, append(c.problem.Proved, t); c.Hunter != nil {
		c.Hunter.Close(g.Number)
	}
}

// Hazard names a construct that rules out any proof, with its place, or returns "".
func (c *Case) Hazard() string { return c.problem.Hazard() }

// FromType reports whether the C types of its variables are enough for a statement.
func (c *Case) FromType(statement theorem.Statement) bool {
	if c.isWholeRun() {
		c = c.worker.Open(statement.Function, c.anyCall())
	}
	return c.Hazard() == "" && c.problem.FromType(statement)
}

// Decide takes the goals up a ladder.
func (c *Case) Decide(goals []*Goal, ladder Ladder) {
	if c.Hunter != nil && !c.isWholeRun() {
		// A line that every call breaks makes the Hunter find a call to test the proofs on, even if no line is open.
		var b formula.Builder
		c.Hunter.Add(&formula.Line{Guard: b.Bool(true), InRange: b.Bool(true), Body: b.Bool(false)})
	}
	c.decide(goals, ladder, c.budget(len(goals)))
}

// DecideBriefly is Decide for lines that nobody asked about.
func (c *Case) DecideBriefly(goals []*Goal, ladder Ladder) {
	c.DecideWithin(1, goals, ladder.UpTo(Ordinary))
}

// DecideWithin takes the goals up a ladder, with a share of the budget that DecideBriefly has for proofs.
func (c *Case) DecideWithin(share float64, goals []*Goal, ladder Ladder) {
	budget := c.budget(len(goals)).Part(briefShare)
	c.decide(goals, ladder, new(budget.Part(decide.Share{Steps: share, Instructions: 1, Time: share})))
}

func (c *Case) decide(goals []*Goal, ladder Ladder, budget *decide.Budget) {
	if c.isWholeRun() {
		c.decideRuns(goals, ladder, budget)
	} else {
		c.climb(goals, ladder, budget)
	}
}

func (c *Case) budget(lines int) *decide.Budget {
	budget := caseBudget.Times(c.problem.Effort)
	budget.Steps += lineBudget.Times(c.worker.judge.options.Effort * float64(min(lines, paidLines))).Steps
	if c.problem.Session == nil {
		budget.Time = 0
	}
	return &budget
}

// climb takes each step that suits the Case, until no goal is open.
func (c *Case) climb(goals []*Goal, ladder Ladder, budget *decide.Budget) {
	j := c.worker.judge
	open := c.stillOpen(slices.Clone(goals), theorem.Run)
	for _, step := range ladder {
		if j.ctx.Err() != nil || !c.suits(step, len(open), budget) {
			continue
		}
		start, yield := time.Now(), Yield{Step: step.Name}
		budget.Spend(step.Share, func(budget *decide.Budget) { yield.Proved = c.take(step, open, budget) })
		before := len(open)
		open = c.stillOpen(open, theorem.Run)
		if yield.Refuted, yield.Time = before-len(open)-yield.Proved, time.Since(start); c.problem.Context.Start != execution.Lemma {
			j.observe(yield)
		}
		if c.OnStep != nil {
			c.OnStep(len(open))
		}
	}
}

func (c *Case) suits(step Step, open int, budget *decide.Budget) bool {
	switch {
	case step.Refute != nil:
		// The shorter searches also go on for a line that only an index out of range has broken, in the hope of a better counter-example.
		if c.Hunter == nil || (open == 0 && (step.Tier == Thorough || !c.Hunter.HasOpen())) {
			return false
		}
	case open == 0 || c.Hazard() != "" || c.unseen != "" || (step.Method == theorem.SMT && budget.Time <= 0):
		return false
	}
	return step.When == nil || step.When(c)
}

// take takes one step, and returns how many goals it proves.
func (c *Case) take(step Step, open []*Goal, budget *decide.Budget) (proved int) {
	if step.Refute != nil {
		if step.Tier < Thorough { // a high effort is for the lines that outlast the provers
			*budget = budget.Times(1 / max(c.worker.judge.options.Effort, 1))
		}
		step.Refute(c.problem.Ctx, c.Hunter, *budget)
		return 0
	}
	problem, goals := c.problem, statements(open)
	if step.On != nil {
		if problem = step.On(c, goals, budget); problem == nil {
			return 0
		}
	}
	found := step.Prove(problem, goals, budget)
	for _, t := range found.Theorems {
		c.Accept(t)
	}
	for _, goal := range found.Solvable {
		c.goals[goal].Solvable = true
	}
	for _, suspect := range found.Suspects {
		c.try(suspect, step)
	}
	return len(found.Theorems)
}

// try gives a suspect to the interpreter, which alone can refute a line.
func (c *Case) try(suspect prover.Suspect, step Step) {
	if c.Scout != nil {
		c.Scout.Try(suspect.Input)
	}
	g := c.goals[suspect.Goal]
	if g == nil {
		c.Hunter.Try(suspect.Input)
	} else if !c.Hunter.Broken(g.Number) {
		c.Hunter.TryOn(g.Number, suspect.Input)
		method := theorem.Propagate
		if step.Method == theorem.SMT {
			method = theorem.SMT
		}
		c.stillOpen([]*Goal{g}, method)
	}
}

// stillOpen removes the goals that are settled. It puts those that are newly broken down to the given method.
func (c *Case) stillOpen(goals []*Goal, method theorem.Method) []*Goal {
	return slices.DeleteFunc(goals, func(g *Goal) bool {
		if g.IsOpen() && c.Hunter != nil && c.Hunter.Broken(g.Number) {
			g.RefutedBy = method
		}
		return !g.IsOpen()
	})
}

// prove returns the theorems that a ladder finds about some statements.
func (c *Case) prove(statements []theorem.Statement, ladder Ladder, budget *decide.Budget) []*theorem.Theorem {
	goals, known := make([]*Goal, len(statements)), len(c.problem.Proved)
	for i, statement := range statements {
		goals[i] = c.Add(statement)
	}
	c.climb(goals, ladder, budget)
	return c.problem.Proved[known:]
}

func statements(goals []*Goal) []theorem.Statement {
	all := make([]theorem.Statement, len(goals))
	for i, g := range goals {
		all[i] = g.Statement
	}
	return all
}
