package judge

import (
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// Budgets at an effort of 1: for one function's part in one round, and for the runs that weed out guesses.
var (
	roundBudget   = decide.Budget{Steps: 1_500_000}
	retryBudget   = decide.Budget{Steps: 2_000_000, Time: 2 * time.Second}
	weedingBudget = decide.Budget{Instructions: hunt.DefaultWork / 16}
)

// A function that leaves a few goals undecided tries them again, with more for each query.
const (
	maxRetried  = 8
	retryEffort = 5
)

// proveKept finds the invariants that every public function establishes and keeps. This is
// Houdini, as for a loop: each round assumes all the guesses that are left, and drops those that it cannot show.
func (l *Library) proveKept(lines map[*ir.Function][]*formula.Line) {
	w := l.judge.NewWorker()
	defer w.Close()
	for _, point := range l.points {
		l.kept[point] = l.guess(w, point, lines)
	}
	start := l.globals()
	l.drop(l.kept, w.unproved(start, nil, statementsOf(start, l.kept[start], theorem.BetweenCalls)))

	// The functions without loops go first. They drop most of the guesses, at little cost.
	var plain, all []*ir.Function
	for _, f := range l.Functions {
		if l.ActsAsClient(f.Function) {
			continue
		}
		if all = append(all, f.Function); !l.Effects.Of(f.Function).Loops {
			plain = append(plain, f.Function)
		}
	}
	settled := map[*ir.Function]int{} // how many invariants there were in its last round
	for _, functions := range [][]*ir.Function{plain, all} {
		for changed := true; changed; {
			count := 0
			for _, point := range l.points {
				count += len(l.kept[point])
			}
			due := slices.DeleteFunc(slices.Clone(functions), func(fn *ir.Function) bool { return settled[fn] == count })
			for _, fn := range due {
				settled[fn] = count
			}
			changed = len(l.drop(l.kept, l.round(due, l.about, l.toKeep))) > 0
		}
	}
	for _, point := range l.points {
		l.dropImplied(w, point)
	}
}

// toKeep returns the invariants that a client's call of fn could break.
func (l *Library) toKeep(fn *ir.Function) (goals []theorem.Statement) {
	own := l.Effects.Of(fn)
	for _, point := range l.points {
		matters := len(own.Writes) > 0
		if point != l.globals() {
			t := point.Params[0].Type.Elem
			matters = l.Creates(fn, t) || len(l.Paths(fn.Type.Elem, t)) > 0 || slices.ContainsFunc(own.Writes, func(w effects.Write) bool { return l.MayWrite(w, t) })
		}
		if matters {
			goals = append(goals, statementsOf(point, l.kept[point], theorem.BetweenCalls)...)
		}
	}
	return goals
}

// proveStarts finds what holds at the start of every call of each function. A caller may assume
// what holds at its own start, so callers go first, and again whenever a recursion takes some of that away.
func (l *Library) proveStarts(lines map[*ir.Function][]*formula.Line) {
	var mutex sync.Mutex
	l.judge.Each(l.reachable, func(fn *ir.Function) int { return len(lines[fn]) }, func(w *Worker, fn *ir.Function) {
		if fn.AddressTaken {
			return // some of its calls may not be seen
		}
		guesses := append(l.about(fn), l.keptByLinked(fn)...)
		if l.Function(fn) == nil {
			guesses = append(guesses, l.weed(w, fn, slices.Concat(lines[fn], l.argumentGuesses(fn)))...)
		}
		mutex.Lock()
		defer mutex.Unlock()
		l.atStart[fn] = guesses
	})
	depth := map[*ir.Function]int{}
	for _, fn := range l.reachable {
		for _, callee := range l.Effects.Callees(fn) {
			depth[callee] = max(depth[callee], depth[fn]+1)
		}
	}
	for waiting := slices.Clone(l.reachable); len(waiting) > 0; {
		top := depth[slices.MinFunc(waiting, func(a, b *ir.Function) int { return depth[a] - depth[b] })]
		callers := slices.DeleteFunc(slices.Clone(waiting), func(fn *ir.Function) bool { return depth[fn] != top })
		waiting = slices.DeleteFunc(waiting, func(fn *ir.Function) bool { return depth[fn] == top })
		for _, fn := range l.drop(l.atStart, l.round(callers, func(fn *ir.Function) []*formula.Line { return l.atStart[fn] }, l.toMeet)) {
			if !slices.Contains(waiting, fn) {
				waiting = append(waiting, fn)
			}
		}
	}
}

// toMeet returns what the calls that fn makes must meet.
func (l *Library) toMeet(fn *ir.Function) (goals []theorem.Statement) {
	for _, callee := range l.Effects.Callees(fn) {
		if !l.isClient[fn] || l.Function(callee) == nil {
			goals = append(goals, statementsOf(callee, l.atStart[callee], theorem.AtCall)...)
		}
	}
	return goals
}

func statementsOf(fn *ir.Function, lines []*formula.Line, at theorem.Place) (all []theorem.Statement) {
	for _, line := range lines {
		all = append(all, theorem.Statement{Function: fn, Line: line, At: at})
	}
	return all
}

// round has each function prove its goals from its assumptions, and returns the goals that any leaves unproved.
func (l *Library) round(functions []*ir.Function, assumed func(*ir.Function) []*formula.Line, goals func(*ir.Function) []theorem.Statement) (failed []theorem.Statement) {
	var mutex sync.Mutex
	l.judge.Each(functions, func(*ir.Function) int { return 1 }, func(w *Worker, fn *ir.Function) {
		unproved := w.unproved(fn, assumed(fn), goals(fn))
		mutex.Lock()
		defer mutex.Unlock()
		failed = append(failed, unproved...)
	})
	return failed
}

// unproved returns the goals that do not follow for a call of fn from the invariants at its start.
func (w *Worker) unproved(fn *ir.Function, invariants []*formula.Line, goals []theorem.Statement) []theorem.Statement {
	if len(goals) == 0 {
		return nil
	}
	l := w.judge.Library
	c := w.Open(fn, l.assuming(invariants))
	c.problem.Kept, c.problem.Bulk = l.kept, true
	problem, budget := c.problem, roundBudget.Times(c.problem.Effort)
	if problem.IsLarge() {
		// Most of what a large function passes on follows from what its callees cannot write.
		unknown := map[*ir.Function][]*theorem.Theorem{}
		for _, callee := range l.Effects.Callees(fn) {
			unknown[callee] = nil
		}
		budget.Spend(decide.Share{Steps: 1. / 2}, func(budget *decide.Budget) {
			goals = prover.Unproved(goals, prover.Propagate(problem.With(unknown), goals, budget).Theorems)
		})
	}
	if lemmas := c.calleeLemmas(); l.withKeeping(lemmas) || problem.IsLarge() {
		modular := problem.With(lemmas)
		budget.Spend(decide.Share{Steps: 1. / 2}, func(budget *decide.Budget) {
			goals = prover.Unproved(goals, prover.Quick(modular, goals, budget).Theorems)
		})
		if problem.IsLarge() {
			return goals
		}
	}
	goals = prover.Unproved(goals, prover.Quick(problem, goals, &budget).Theorems)
	if len(goals) == 0 || len(goals) > maxRetried {
		return goals
	}
	// One invariant that is lost for want of a few steps costs the proofs of many lines.
	patient, budget := problem.With(problem.Callees), retryBudget.Times(problem.Effort)
	if patient.Effort *= retryEffort; problem.GaveUp() {
		goals = prover.Unproved(goals, prover.Quick(patient, goals, &budget).Theorems)
	}
	if len(goals) > 0 && goals[0].At == theorem.BetweenCalls && problem.NeedsSummaries() {
		// A size that has wrapped is often ruled out only by what the first pass of a loop would touch.
		goals = prover.Unproved(goals, prover.Unfold(patient, goals, new(retryBudget.Times(problem.Effort))).Theorems)
	}
	return goals
}

// drop removes the failed lines from a table, and returns the functions that have lost any, in the order of the program.
func (l *Library) drop(table map[*ir.Function][]*formula.Line, failed []theorem.Statement) []*ir.Function {
	lost := map[*ir.Function]map[*formula.Line]bool{}
	for _, s := range failed {
		if lost[s.Function] == nil {
			lost[s.Function] = map[*formula.Line]bool{}
		}
		lost[s.Function][s.Line] = true
	}
	functions := slices.SortedFunc(maps.Keys(lost), func(a, b *ir.Function) int { return a.ID - b.ID })
	for _, fn := range functions {
		table[fn] = slices.DeleteFunc(slices.Clone(table[fn]), func(line *formula.Line) bool { return lost[fn][line] })
	}
	return functions
}

// weed returns the lines about fn that a short search does not break.
func (l *Library) weed(w *Worker, fn *ir.Function, lines []*formula.Line) []*formula.Line {
	if l.pool == nil || len(lines) == 0 {
		return lines
	}
	c := w.Open(fn, l.assuming(nil)).Hunt(nil)
	var goals []*Goal
	for _, statement := range statementsOf(fn, lines, theorem.AtReturn) {
		goals = append(goals, c.Add(statement))
	}
	search(l.judge.ctx, c.Hunter, weedingBudget)
	var standing []*formula.Line
	for _, g := range c.stillOpen(goals, theorem.Run) {
		// An invariant whose guard no state has met is about members that nothing sets.
		if fn.ID >= 0 || c.Hunter.Applied(g.Number) || !c.Hunter.Returned() {
			standing = append(standing, g.Line)
		}
	}
	return standing
}

// dropImplied removes the invariants of a point that follow from the others that a reader sees, the least plain first.
func (l *Library) dropImplied(w *Worker, point *ir.Function) {
	for _, line := range slices.Backward(l.kept[point]) {
		others := slices.DeleteFunc(slices.Clone(l.kept[point]), func(other *formula.Line) bool { return other == line })
		context := l.assuming(slices.DeleteFunc(slices.Clone(others), func(other *formula.Line) bool { return l.hidden[other] }))
		context.Start = execution.Lemma
		problem, budget := w.Open(point, context).problem, lemmaBudget
		if problem.Bulk = true; !l.hidden[line] && len(prover.Propagate(problem, []theorem.Statement{{Function: point, Line: line}}, &budget).Theorems) > 0 {
			l.kept[point] = others
		}
	}
}
