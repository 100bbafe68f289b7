package judge

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// A line that holds of a function often holds of the callee that does the work. So a
// caller restates its open lines in each large callee's names, and asks for those. The callee
// may ask its own callees in turn. All of it is paid for by the Case that began it, and
// nothing is kept for other callers, whose verdicts would then depend on who asked first.

// Limits on asking.
const (
	maxQuestions = 16 // to one callee
	// mediumCallee is the size up to which a callee that has no answer is written out instead.
	mediumCallee = 400
	// reserve is the steps that a function keeps back from its callees, to use their answers.
	reserve = 10_000
)

// screening is the search that weeds out false questions. Its Steps are what that is charged.
var screening = decide.Budget{Instructions: hunt.DefaultWork / 256, Steps: 2_000}

// answers holds the lemmas that callees have proved for one Case, by callee and questions.
type answers map[question][]*theorem.Theorem

type question struct {
	callee *ir.Function
	lines  string
}

// withAnswers poses the Case with what its large callees can prove of the goals, if they can prove any.
func (c *Case) withAnswers(goals []theorem.Statement, budget *decide.Budget) *prover.Problem {
	if c.isWholeRun() {
		return nil
	}
	problem, answered := c.askCallees(goals, answers{}, budget)
	if !answered {
		return nil
	}
	c.byAnswers = problem
	return problem
}

// askCallees returns the Case's problem with the callees' answers among their lemmas, and reports whether there are any.
func (c *Case) askCallees(goals []theorem.Statement, known answers, budget *decide.Budget) (_ *prover.Problem, answered bool) {
	j, lemmas := c.worker.judge, maps.Clone(c.calleeLemmas())
	callees := j.largeCallees(c.problem.Root)
	for i, callee := range callees {
		var found []*theorem.Theorem
		spare := max(1-reserve/float64(max(budget.Steps, 1)), 0)
		budget.Spend(decide.Share{Steps: spare / float64(len(callees)-i)}, func(budget *decide.Budget) {
			found = c.ask(callee, goals, known, budget)
		})
		lemmas[callee], answered = append(lemmas[callee], found...), answered || len(found) > 0
		if len(found) == 0 && j.Effects.Of(callee).Size <= mediumCallee && !j.Effects.Of(callee).Loops {
			delete(lemmas, callee)
		}
	}
	return c.problem.With(lemmas), answered
}

func (c *Case) ask(callee *ir.Function, goals []theorem.Statement, known answers, budget *decide.Budget) []*theorem.Theorem {
	texts := restate(goals, callee)
	key := question{callee, strings.Join(texts, "\n")}
	if found, asked := known[key]; asked || budget.Steps <= screening.Steps {
		return found
	}
	asked := c.worker.Open(callee, c.worker.judge.within(c.calleeContext(), callee))
	open := c.worker.screen(callee, texts, budget)
	if len(open) > 0 {
		asked.problem.Callees = asked.calleeLemmas()
		budget.Spend(decide.Share{Steps: 1. / 2}, func(budget *decide.Budget) { known[key] = prover.Quick(asked.problem, open, budget).Theorems })
	}
	if open = prover.Unproved(open, known[key]); len(open) > 0 {
		if problem, answered := asked.askCallees(open, known, budget); answered {
			known[key] = append(known[key], prover.Quick(problem, open, budget).Theorems...)
		}
	}
	known[key] = slices.Clip(known[key])
	return known[key]
}

// screen binds lines at the exit of fn, and returns those that its frame does not settle and a short search does not break.
func (w *Worker) screen(fn *ir.Function, texts []string, budget *decide.Budget) []theorem.Statement {
	binder, exit := bind.New(w.judge.Index, fn, nil), &daikon.Point{Kind: daikon.Exit, Function: fn.Name}
	var lines []theorem.Statement
	for _, text := range texts {
		if line, err := binder.Text(exit, text); err == nil {
			lines = append(lines, asLemma(theorem.Statement{Function: fn, Line: line}))
		}
	}
	var context execution.Context
	if l := w.judge.Library; l != nil {
		context = l.Context(fn)
	}
	c := w.Open(fn, context)
	if lines = prover.Unproved(lines, prover.Simplify(c.problem, lines, budget).Theorems); len(lines) == 0 {
		return nil
	}
	c.Hunt(nil)
	var goals []*Goal
	for _, line := range lines {
		goals = append(goals, c.Add(line))
	}
	budget.Steps -= screening.Steps
	search(w.judge.ctx, c.Hunter, screening)
	return statements(c.stillOpen(goals, theorem.Run))
}

// name matches an identifier, with the mark before it if it is a member or a global.
var name = regexp.MustCompile(`(\.|->|::)?[A-Za-z_]\w*`)

// restate writes the goals, which are about one function, in the names of its callee.
// The results are only guesses, so those that do not bind or do not hold cost only time.
func restate(goals []theorem.Statement, callee *ir.Function) (texts []string) {
	names := counterparts(goals[0].Function, callee)
	for _, goal := range goals {
		text := rename(goal.Line.Text, names)
		if len(texts) < maxQuestions && !slices.Contains(texts, text) {
			texts = append(texts, text)
		}
	}
	return texts
}

func rename(text string, names map[string]string) string {
	return name.ReplaceAllStringFunc(text, func(word string) string { return cmp.Or(names[word], word) })
}

// counterparts pairs the parameters of a caller with those of a callee: one that it
// passes on with the one that receives it, and the others in order, by type.
func counterparts(caller, callee *ir.Function) map[string]string {
	names, taken := map[string]string{}, map[*ir.Value]bool{}
	pair := func(own, other *ir.Value) {
		if own.Op == ir.Param && names[own.Name] == "" && !taken[other] && ir.Compatible(own.Type, other.Type) {
			names[own.Name], taken[other] = other.Name, true
		}
	}
	for _, block := range caller.Blocks {
		for _, v := range block.Values {
			for i := 0; v.Op == ir.Call && v.Func == callee && i < len(callee.Params); i++ {
				pair(v.Args[effects.ArgumentOf(callee, callee.Params[i])], callee.Params[i])
			}
		}
	}
	for _, own := range caller.Params {
		for _, other := range callee.Params {
			pair(own, other)
		}
	}
	return names
}
