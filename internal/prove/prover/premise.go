package prover

import (
	"slices"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// maxPremises is how many different premises get a search for summaries of their own.
const maxPremises = 4

// UnderPremises proves implications whose premise speaks only of the state at entry. It
// takes the premise as given, so the loops need no summaries that hold under a condition.
func UnderPremises(p *Problem, goals []theorem.Statement, budget *decide.Budget) (found Findings) {
	if p.isWholeRun() || !p.NeedsSummaries() {
		return found
	}
	var b formula.Builder
	own := p.Effects.Of(p.Root)
	readOnly := own.KeepsMemory() && !own.RunsClient && !own.SetsErrno
	var premises []*formula.Expr
	under := map[*formula.Expr][]theorem.Statement{}
	for _, goal := range goals {
		if premise := entryPremise(&b, goal.Line, readOnly); !premise.IsTrue() {
			premises, under[premise] = appendNew(premises, premise), append(under[premise], goal)
		}
	}
	premises = premises[:min(len(premises), maxPremises)]
	for i, premise := range premises {
		given := &formula.Line{Guard: b.Bool(true), InRange: b.Bool(true), Body: premise}
		problem := p.With(p.Callees)
		problem.Context.Given = append(slices.Clip(p.Context.Given), given)
		budget.Spend(decide.Share{Steps: 1 / float64(len(premises)-i)}, func(budget *decide.Budget) {
			for _, t := range firstOf(Quick, OverArrays)(problem, under[premise], budget).Theorems {
				t.Context.Given = slices.DeleteFunc(t.Context.Given, func(line *formula.Line) bool { return line == given })
				found.Theorems = append(found.Theorems, t)
			}
		})
	}
	return found
}

// entryPremise returns a condition on the state at entry without which no call breaks the line.
// If the function is readOnly, what the line says of the state at exit goes for that at entry too.
func entryPremise(b *formula.Builder, line *formula.Line, readOnly bool) *formula.Expr {
	var premises []*formula.Expr
	for _, way := range escapes(line.Body, true) {
		settlesRange := line.InRange.IsTrue() || slices.Contains(escapes(line.InRange, true), way)
		if way.test == line.Body || !settlesRange {
			continue
		}
		premise := way.test
		if readOnly && !premise.Contains(isVolatile) {
			premise = b.AtEntry(premise)
		}
		if way.outcome {
			premise = b.Not(premise)
		}
		if !(&formula.Line{Body: premise}).ReadsExit() {
			premises = append(premises, premise)
		}
	}
	return b.And(premises...)
}

func isVolatile(e *formula.Expr) bool {
	return (e.Type != nil && e.Type.Volatile) || (e.Field != nil && e.Field.Type.Volatile) || (e.Global != nil && e.Global.Type.Volatile)
}

// escape is an outcome of a test that settles a formula, whatever else is so.
type escape struct {
	test    *formula.Expr
	outcome bool
}

// escapes returns those that give e the wanted value.
func escapes(e *formula.Expr, wanted bool) (ways []escape) {
	switch {
	case e.Op == formula.Not:
		return escapes(e.Args[0], !wanted)
	case e.Op != formula.And && e.Op != formula.Or:
		return []escape{{e, wanted}}
	case (e.Op == formula.Or) == wanted:
		for _, arg := range e.Args {
			ways = append(ways, escapes(arg, wanted)...)
		}
		return ways
	}
	ways = escapes(e.Args[0], wanted)
	for _, arg := range e.Args[1:] {
		others := escapes(arg, wanted)
		ways = slices.DeleteFunc(ways, func(way escape) bool { return !slices.Contains(others, way) })
	}
	return append(ways, escape{e, wanted})
}
