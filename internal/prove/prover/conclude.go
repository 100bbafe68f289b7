package prover

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/internal/prove/induct"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// supportBudget is for finding out what one proof rests on. It comes on top of the
// prover's, since a proof in a contract is of no use without its givens.
var supportBudget = decide.Budget{Steps: 375_000}

// record adds a theorem to the findings. It rests on no given and no lemma until it is told so.
func (e *encoding) record(goal theorem.Statement, method theorem.Method, detail string) *theorem.Theorem {
	t := &theorem.Theorem{Statement: goal, Context: e.Context, Method: method, Detail: detail}
	t.Context.Given, t.Context.Invariants, t.Context.NoAlias = nil, nil, e.Context.NoAlias && e.system.HasGivenPointers()
	t.Ownership = e.system.RestsOnOwnership
	e.found.Theorems = append(e.found.Theorems, t)
	return t
}

// conclude makes a theorem of a goal whose obligations hold, and finds out what that rests on.
func (e *encoding) conclude(goal theorem.Statement, obligations []induct.Goal, bySMT bool) *theorem.Theorem {
	if e.Bulk {
		t := e.record(goal, theorem.Induction, "")
		t.Context = e.Context
		return t
	}
	support := e.support(obligations)
	var summaries []theorem.Summary
	var lemmas []*theorem.Theorem
	var places, callees []string
	for _, summary := range support.Summaries {
		if point := summary.CutPoint; point.Kind != encode.OpaqueCall {
			summaries, places = append(summaries, e.describe(summary)), appendNew(places, point.Describe())
			continue
		}
		callees = appendNew(callees, summary.CutPoint.Function.Name)
		for _, fact := range summary.Facts {
			lemmas = append(lemmas, e.lemmas[callFact{summary.CutPoint, fact}])
		}
	}

	t := e.record(goal, theorem.Induction, "")
	switch {
	case e.unroll > 0:
		t.Detail = "by unrolling the loops and calls, which no execution outlasts"
	case len(summaries) > 0:
		t.Detail, t.Summaries = "by induction over "+list(places), summaries
		e.summarised = appendNew(e.summarised, e.shape)
	case len(callees) > 0:
		t.Method, t.Detail = theorem.Propagate, "from what is proved of "+list(callees)
	default:
		t.Method, t.Detail = theorem.Propagate, "on every path"
	}
	if bySMT || support.BySMT {
		t.Method, t.Detail = theorem.SMT, t.Detail+", with "+e.Solver.Name
	}
	for _, i := range support.Given {
		if given := e.Context.Given; i < len(given) {
			t.Context.Given = append(t.Context.Given, given[i])
		} else {
			t.Context.Invariants = append(t.Context.Invariants, e.Context.Invariants[i-len(given)])
		}
	}
	for _, lemma := range lemmas {
		t.Use(lemma)
	}
	return t
}

func (e *encoding) support(obligations []induct.Goal) induct.Support {
	if !e.assumesAny() && len(e.system.CutPoints) == 0 {
		return induct.Support{}
	}
	if e.unroll > 0 {
		obligations = append(slices.Clone(obligations), induct.Goal{Path: e.system.Beyond, Claim: e.b.False})
	}
	budget := e.engine.Total
	defer func(steps int64) { budget.Steps = steps }(budget.Steps)
	if budget.Steps = supportBudget.Times(e.Effort).Steps; e.lazy {
		budget.Steps *= 3 // such a proof rests on more
	}
	return e.summaries.Support(obligations)
}

func (e *encoding) describe(summary induct.Summary) theorem.Summary {
	described := theorem.Summary{Of: summary.CutPoint.Describe()}
	for _, fact := range summary.Facts {
		text := "no execution arrives"
		switch {
		case !fact.IsFalse():
			text = e.print(fact)
		case summary.CutPoint.Kind == encode.FunctionEnd:
			text = "no call returns"
		}
		described.Facts = append(described.Facts, text)
	}
	return described
}

// maxPrinted is the number of parts past which a fact is of no use to a reader.
const maxPrinted = 80

func (e *encoding) print(fact *term.Term) string {
	parts := 0
	var count func(t *term.Term)
	count = func(t *term.Term) {
		if parts++; parts <= maxPrinted {
			for _, arg := range t.Args {
				count(arg)
			}
		}
	}
	if count(fact); parts > maxPrinted {
		return "(a fact too long to show)"
	}
	return e.system.Printer().Print(fact)
}

func list(items []string) string {
	const most = 3
	if len(items) > most {
		items = append(slices.Clone(items[:most-1]), fmt.Sprintf("%d other places", len(items)-most+1))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return items[0]
}

func appendNew[T comparable](list []T, item T) []T {
	if slices.Contains(list, item) {
		return list
	}
	return append(list, item)
}
