package judge

import (
	"slices"
	"sync"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// decideRuns judges goals at the calls that whole runs make. What holds of any call holds
// of those, and one function's constraints are far fewer than a run's, so they go first.
func (c *Case) decideRuns(goals []*Goal, ladder Ladder, budget *decide.Budget) {
	quick := ladder.UpTo(Quick)
	c.proveOfAnyCall(goals, quick.Where(func(s Step) bool { return s.Method == theorem.Simplify }))
	c.climb(goals, quick.Where(func(s Step) bool { return s.Refute != nil }), budget)
	c.proveOfAnyCall(goals, quick.Where(func(s Step) bool { return s.Method == theorem.Propagate }))
	c.climb(goals, ladder.Where(func(s Step) bool { return s.Method != theorem.Simplify && (s.Refute == nil || s.Tier > Quick) }), budget)
	c.proveOfAnyCall(goals, ladder.Where(func(s Step) bool { return s.Method != theorem.Simplify }))
}

// anyCall returns the context of a call in the middle of one of the Case's runs.
func (c *Case) anyCall() execution.Context {
	j := c.worker.judge
	run := j.Effects.OfRun(c.problem.Root)
	return execution.Context{Start: execution.InnerCall, Puns: run.Puns || run.Everything || run.Hazard != "" || len(j.Program.Skipped) > 0}
}

func (c *Case) proveOfAnyCall(goals []*Goal, ladder Ladder) {
	j := c.worker.judge
	if j.Effects.OfRun(c.problem.Root).Threads {
		return
	}
	var functions []*ir.Function
	open := map[*ir.Function][]theorem.Statement{}
	for _, g := range c.stillOpen(slices.Clone(goals), theorem.Run) {
		if open[g.Function] == nil {
			functions = append(functions, g.Function)
		}
		open[g.Function] = append(open[g.Function], g.Statement)
	}
	var mutex sync.Mutex
	context, proved := c.anyCall(), map[*ir.Function][]*theorem.Theorem{}
	job := func(w *Worker, fn *ir.Function) {
		inner := w.Open(fn, context)
		theorems := inner.prove(open[fn], ladder, inner.budget(len(open[fn])))
		for _, t := range theorems {
			j.theorems.Add(t)
		}
		mutex.Lock()
		defer mutex.Unlock()
		proved[fn] = theorems
	}
	if len(functions) == 1 {
		job(c.worker, functions[0])
	} else {
		j.Each(functions, func(fn *ir.Function) int { return len(open[fn]) }, job)
	}
	for _, fn := range functions {
		for _, t := range proved[fn] {
			c.Accept(t)
		}
	}
}

// UnseenCalls says why a whole run may make calls that following the source would miss, or returns "".
func (c *Case) UnseenCalls() string { return c.unseen }

func (j *Judge) unseenCalls(entry *ir.Function) string {
	if len(j.Program.Skipped) > 0 {
		return "a file that was left out may hold anything"
	}
	if len(j.Program.Constructors) > 0 {
		return j.Program.Constructors[0].Name + " runs before main"
	}
	if !j.Effects.OfRun(entry).Everything {
		return ""
	}
	for _, fn := range j.Program.Funcs {
		if hazard := j.Effects.Of(fn).Hazard; hazard != "" {
			return hazard + " is not modelled"
		}
		// The C library calls nothing of the program's by name, but the program's other files may.
		_, isLibrary := j.Effects.Library(fn)
		if _, isOurs := j.Program.Text[fn.Pos.File]; fn.Unit == nil && j.Effects.IsUsed(fn) && !isLibrary && (isOurs || fn.Pos.File == "") {
			return fn.Name + " has no source and may call any function"
		}
	}
	for _, g := range j.Program.Globals {
		if _, isOurs := j.Program.Text[g.Pos.File]; g.Unit == nil && isOurs && leadsToCode(g.Type, map[*ir.Field]bool{}) {
			return g.Name + " has no definition and may lead to a call of any function"
		}
	}
	return ""
}

// leadsToCode reports whether a pointer to a function can be reached from a value of type t.
func leadsToCode(t *ir.Type, seen map[*ir.Field]bool) bool {
	if t.Elem != nil {
		return t.Kind == ir.Func || leadsToCode(t.Elem, seen)
	}
	return slices.ContainsFunc(t.Fields, func(f *ir.Field) bool {
		isNew := !seen[f]
		seen[f] = true
		return isNew && leadsToCode(f.Type, seen)
	})
}
