package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// Daikon's contracts relate everything to everything else, and the givens that do not
// matter would crowd out those that do. So some are added only to the goals that they
// may bear on: all sums, minima and maxima, and of many givens, those that the code does not read.
const manyGivens = 256

// divideGivens chooses the givens that every query has.
func (p *Prover) divideGivens() {
	for _, fact := range term.Conjuncts(p.b.And(p.given...)) {
		if isIncidental(fact) {
			p.engine.Withheld.Add(fact)
		}
	}
	p.common = p.given
	if len(p.given) > manyGivens {
		p.index, p.common = decide.NewIndex(p.given), nil
		for _, i := range p.index.Near(manyGivens, p.system.Root.Returns) {
			p.common = append(p.common, p.given[i])
		}
	}
	p.common = slices.DeleteFunc(slices.Clone(p.common), func(t *term.Term) bool { return len(foldsIn(t)) > 0 })
}

// isIncidental reports whether a given is of a kind that Daikon prints by the dozen,
// and few proofs need: it speaks of a sum, a minimum, a maximum, single cells, or all pairs of elements.
func isIncidental(given *term.Term) bool {
	isOfPairs := func(t *term.Term) bool { return t.IsRange() && t.Args[2].HasRange() }
	return len(foldsIn(given)) > 0 || (!given.HasRange() && readsCell(given)) || term.Any(isOfPairs, given)
}

// Check looks for an execution that breaks the goal. It may not meet all the givens.
func (p *Prover) Check(goal Goal) solver.Result {
	return p.engine.Check(p.question(goal))
}

func (p *Prover) question(goal Goal) (background, query *term.Term) {
	return p.background(goal.Path), p.b.And(append(p.givensFor(goal), p.b.Not(goal.Claim))...)
}

// LeavesOutGivens reports whether Check does.
func (p *Prover) LeavesOutGivens() bool { return len(p.common) < len(p.given) && !p.engine.Lazy }

// givensFor returns what Check adds to the common givens. They compare only the kinds of fold that the goal does.
func (p *Prover) givensFor(goal Goal) (chosen []*term.Term) {
	if !p.LeavesOutGivens() {
		return nil
	}
	near := p.given
	if p.index != nil {
		near = nil
		for _, i := range p.index.Near(manyGivens/4, goal.Claim) {
			near = append(near, p.given[i])
		}
	}
	// What a loop has made of an array is left to refinement.
	own := slices.DeleteFunc(foldsIn(goal.Claim), func(fold *term.Term) bool { return len(p.summaries) > 0 && fold.Birth >= p.summaries[0].Birth })
	isForeign := func(fold *term.Term) bool {
		return !slices.ContainsFunc(own, func(t *term.Term) bool { return t.Op == fold.Op && t.Args[1] == fold.Args[1] })
	}
	for _, given := range near {
		if folds := foldsIn(given); (len(folds) > 0 || p.index != nil) && !slices.ContainsFunc(folds, isForeign) {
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
