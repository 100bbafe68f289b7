package judge

import (
	"fmt"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// smallCallee is the number of instructions up to which a callee's body costs less than its lemmas.
const smallCallee = 64

// lemmaBudget is for deriving the lemmas of one function. Whoever asks first does that for all, so it is charged to nobody.
var lemmaBudget = decide.Budget{Steps: 300_000}

// largeCallees returns the functions that lemmas should stand in for: those that fn calls,
// itself or through small ones. Those that may call fn back have none yet.
func (j *Judge) largeCallees(fn *ir.Function) (large []*ir.Function) {
	seen := map[*ir.Function]bool{fn: true}
	for inlined := []*ir.Function{fn}; len(inlined) > 0 && fn.Blocks != nil; inlined = inlined[1:] {
		for _, callee := range j.Effects.Callees(inlined[0]) {
			if seen[callee] || callee.Unit == nil {
				continue
			}
			seen[callee] = true
			own := j.Effects.Of(callee)
			if j.graph.component[callee.ID] == j.graph.component[fn.ID] || (own.Size <= smallCallee && !own.Loops) {
				inlined = append(inlined, callee)
			} else {
				large = append(large, callee)
			}
		}
	}
	return large
}

// calleeContext returns the context of the lemmas that the Case may use.
func (c *Case) calleeContext() execution.Context {
	p := c.problem
	own := p.Effects.Of(p.Root)
	if c.isWholeRun() {
		own = p.Effects.OfRun(p.Root)
	}
	return execution.Context{Start: execution.Lemma, Puns: p.Context.Puns || own.Puns, Library: p.Context.Library}
}

// within returns the context of the lemmas of fn. In a library, they may assume what holds at the start of all its calls.
func (j *Judge) within(context execution.Context, fn *ir.Function) execution.Context {
	if context.Library != nil && j.Library.prepared {
		context.Invariants = j.Library.atStart[fn]
	}
	return context
}

func (c *Case) calleeLemmas() map[*ir.Function][]*theorem.Theorem {
	w, context := c.worker, c.calleeContext()
	lemmas := map[*ir.Function][]*theorem.Theorem{}
	for _, callee := range w.judge.largeCallees(c.problem.Root) {
		lemmas[callee] = w.judge.theorems.Lemmas(callee, context.Puns, func() []*theorem.Theorem { return w.deriveLemmas(callee, context) })
	}
	if context.Library != nil && w.judge.Library.prepared {
		w.judge.Library.withKeeping(lemmas)
	}
	return lemmas
}

// withLemmas poses the Case with the lemmas of its large callees in place of their bodies, if there are any.
func (c *Case) withLemmas([]theorem.Statement, *decide.Budget) *prover.Problem {
	if c.byLemmas == nil {
		c.byLemmas = c.problem.With(c.calleeLemmas())
	}
	for _, lemmas := range c.byLemmas.Callees {
		if len(lemmas) > 0 {
			return c.byLemmas
		}
	}
	return nil
}

// deriveLemmas returns what every caller of fn may assume: its proved lines, the ranges
// of the numbers that it leaves, which way they move, and which of its pointers it needs.
func (w *Worker) deriveLemmas(fn *ir.Function, context execution.Context) (lemmas []*theorem.Theorem) {
	j, budget := w.judge, new(lemmaBudget.Times(w.judge.options.Effort))
	context = j.within(context, fn)
	c := w.Open(fn, context)
	c.problem.Callees = c.calleeLemmas()

	// A line was proved for a caller with well-formed pointers, which a call in the middle of a function may not have.
	var again []theorem.Statement
	for _, t := range j.theorems.Of(fn) {
		switch {
		case t.Method == theorem.Simplify || t.Context.Start == execution.WholeRun: // callers know the frame
		case (t.Context.Start == execution.InnerCall && (t.Context.Puns || !context.Puns)) || j.isScalar(t):
			lemmas = append(lemmas, t)
		default:
			again = append(again, asLemma(t.Statement))
			for _, given := range t.Context.Given {
				if !slices.Contains(context.Given, given) {
					context.Given = append(context.Given, given)
				}
			}
		}
	}
	lemmas = append(lemmas, prover.Quick(c.problem, c.conjectures(budget), budget).Theorems...)
	problem := c.problem
	if len(context.Given) > 0 {
		problem = problem.With(problem.Callees)
		problem.Context = context
	}
	return append(lemmas, prover.Quick(problem, again, budget).Theorems...)
}

// asLemma leaves to the caller a line's claim that its subscripts are in range. Only the caller knows how long its arrays are.
func asLemma(s theorem.Statement) theorem.Statement {
	var b formula.Builder
	line := *s.Line
	line.Guard, line.InRange = b.And(line.Guard, line.InRange), b.Bool(true)
	return theorem.Statement{Function: s.Function, Line: &line}
}

// isScalar reports whether t cannot depend on any pointer of the caller's, and so holds for every caller.
func (j *Judge) isScalar(t *theorem.Theorem) bool {
	return j.graph.scalar[j.graph.component[t.Function.ID]] && !t.Line.HasPointers() && !slices.ContainsFunc(t.Context.Given, (*formula.Line).HasPointers)
}

// receivesPointers reports whether fn has a pointer that it did not make from the name of a variable.
func receivesPointers(fn *ir.Function) bool {
	sources := []ir.Op{ir.Param, ir.ResultSlot, ir.Load, ir.Call, ir.CallIndirect, ir.VaArg, ir.IntToPointer, ir.Unknown}
	return slices.ContainsFunc(fn.Blocks, func(block *ir.Block) bool {
		return slices.ContainsFunc(block.Values, func(v *ir.Value) bool { return v.Type.Kind == ir.Pointer && slices.Contains(sources, v.Op) })
	})
}

// conjectures returns the lines that are likely to hold of the Case's function, and to help any caller.
func (c *Case) conjectures(budget *decide.Budget) (lines []theorem.Statement) {
	fn := c.problem.Root
	binder, exit := bind.New(c.worker.judge.Index, fn, nil), &daikon.Point{Kind: daikon.Exit, Function: fn.Name}
	var outputs []formula.Variable
	for _, name := range c.outputs() {
		if v, err := binder.Variable(exit, name); err == nil && v.Len == nil && v.Value.Sort == formula.Int && v.Type != nil {
			outputs = append(outputs, v)
		}
	}
	for i, values := range c.problem.Ranges(outputs, budget) {
		guess := func(relation string, bound, ofType num.Int) {
			if line, err := binder.Text(exit, fmt.Sprint(outputs[i].Name, relation, bound)); err == nil && !bound.Eq(ofType) && !values.IsEmpty() {
				lines = append(lines, asLemma(theorem.Statement{Function: fn, Line: line}))
			}
		}
		least, greatest := num.Range(outputs[i].Type.Width(), outputs[i].Type.Signed)
		guess(" >= ", values.Lo, least)
		guess(" <= ", values.Hi, greatest)
		for _, relation := range []string{" >= ", " <= "} {
			if line, err := binder.Text(exit, fmt.Sprint(outputs[i].Name, relation, "orig(", outputs[i].Name, ")")); err == nil {
				lines = append(lines, asLemma(theorem.Statement{Function: fn, Line: line}))
			}
		}
	}
	b := binder.Builder()
	for i, t := range fn.Type.Params {
		if t.Kind == ir.Pointer && t.Elem.Size > 0 && i < len(fn.Params) {
			points := b.Readable(b.Param(i, t), ir.CharType, formula.Entry)
			line := &formula.Line{Text: fn.Params[i].Name + " points to an object", Guard: b.Bool(true), InRange: b.Bool(true), Body: points}
			lines = append(lines, theorem.Statement{Function: fn, Line: line})
		}
	}
	return lines
}

// maxOutputs is how many of the numbers that a function leaves get a range.
const maxOutputs = 12

// outputs names the function's result, and what it may write by a global's name or through a parameter.
func (c *Case) outputs() []string {
	names := []string{"return"}
	for _, w := range c.problem.Effects.Of(c.problem.Root).Writes {
		var name string
		switch {
		case w.Global != nil:
			name = "::" + w.Global.Name
		case w.Root != nil && w.Root.Op == ir.Param:
			name = w.Root.Name + "[0]"
		default:
			continue
		}
		if w.Tag.Field != nil {
			name += "." + w.Tag.Field.Name
		}
		if len(names) < maxOutputs && !slices.Contains(names, name) {
			names = append(names, name)
		}
	}
	return names
}
