package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// Daikon's contracts relate every sum, minimum and maximum to everything else. Their
// axioms would crowd out the ones that matter, so a goal gets only those about its own.

// Check looks for an execution that breaks the goal. It may not meet all the givens.
func (p *Prover) Check(goal Goal) solver.Result {
	return p.engine.Check(p.background(goal.Path), p.b.And(append(p.foldsFor(goal), p.b.Not(goal.Claim))...))
}

// HasFolds reports whether Check leaves givens out.
func (p *Prover) HasFolds() bool { return len(p.plain) < len(p.given) }

// foldsFor returns the givens that are not plain, and compare only the kinds of fold that the goal does.
func (p *Prover) foldsFor(goal Goal) (chosen []*term.Term) {
	if !p.HasFolds() {
		return nil
	}
	own := foldsIn(goal.Claim)
	isForeign := func(fold *term.Term) bool {
		return !slices.ContainsFunc(own, func(t *term.Term) bool { return t.Op == fold.Op && t.Args[1] == fold.Args[1] })
	}
	for _, given := range p.given {
		if folds := foldsIn(given); len(folds) > 0 && !slices.ContainsFunc(folds, isForeign) {
			chosen = append(chosen, given)
		}
	}
	return chosen
}

// foldsIn returns the sums, minima and maxima in t.
func foldsIn(t *term.Term) (folds []*term.Term) {
	term.Walk(func(part *term.Term) bool {
		if (part.Op == term.Total || part.Op == term.Least || part.Op == term.Greatest) && part.IsClosed() {
			folds = append(folds, part)
		}
		return part.HasRange()
	}, t)
	return folds
}
