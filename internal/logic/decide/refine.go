package decide

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// refinementSteps is how many times the budget of one query all the rounds of a refinement may take.
const refinementSteps = 3

// refinement is a query as it was last put, with the lemmas that it has gained.
type refinement struct {
	*unwrapping
	query  *term.Term
	lemmas []term.Lemma
}

// refine solves with no axioms at first, and adds those that each solution gets wrong until there is none.
func (e *Engine) refine(background, query *term.Term, tried Budget) answer {
	a := answer{spent: Budget{Steps: min(refinementSteps*e.Each.Steps, e.Total.Steps)}}
	if e.SMT != nil {
		a.spent.Time = min(e.Each.Time, e.Total.Time)
	}
	if a.spent.Steps <= tried.Steps && a.spent.Time <= tried.Time {
		return answer{spent: tried}
	}
	u := e.unwrap(background)
	r := &refinement{unwrapping: u, query: u.Rewrite(query)}
	refiner, left := e.b.NewRefiner(r.query, u.background, u.withheld, e.Preferred), a.spent
	a.refinement = r
	for check := e.builtin.Check; e.ctx.Err() == nil; check = e.builtin.CheckNear {
		var bySMT bool
		if a.Result, bySMT = e.solveWithin(check, &left, r, r.lemmas); a.Answer != solver.Sat {
			if a.bySMT = bySMT; a.Answer == solver.Unsat {
				e.proofs[query] = r
			}
			return a
		}
		lemmas := refiner.Lemmas(a.Model)
		if e.PayForTerms(); len(lemmas) == 0 {
			return a
		}
		r.lemmas = append(r.lemmas, lemmas...)
	}
	return answer{spent: a.spent}
}

// solveWithin puts the query with some lemmas to the solvers, and takes what they use from left.
func (e *Engine) solveWithin(check method, left *Budget, r *refinement, lemmas []term.Lemma) (result solver.Result, bySMT bool) {
	goals := slices.Concat(e.b.GCDAxioms(r.query, r.background), r.bounds)
	for _, lemma := range lemmas {
		goals = append(goals, lemma.Axiom)
	}
	goals = append(goals, r.query) // the solver looks at the last goal first
	steps, before := left.Steps, e.Total.Steps
	if e.SMT != nil && left.Time > 0 {
		steps = min(steps, e.Each.Steps/8) // what is not easy is cheaper by SMT
	}
	if steps > 0 {
		result = e.solve(check, r.background, goals, steps)
		left.Steps -= before - e.Total.Steps
	}
	if result.Answer != solver.Unknown || e.SMT == nil || left.Time <= 0 {
		return result, false
	}
	result, cost := e.SMT.check(r.background, goals, left.Time)
	left.Time, e.Total.Time = left.Time-cost, e.Total.Time-cost
	return result, true
}

// RangesUsed returns those of the given range operations that a lazy Check needed to find no
// solution. It leaves out the ones that it can do without, unless they are Preferred.
func (e *Engine) RangesUsed(background, query *term.Term, ranges []*term.Term) (used []*term.Term) {
	r := e.answers[[2]*term.Term{background, query}].refinement
	if r == nil {
		return nil
	}
	var optional []*term.Term
	for _, t := range ranges {
		switch {
		case !slices.ContainsFunc(r.lemmas, func(lemma term.Lemma) bool { return lemma.Of == r.Rewrite(t) }):
		case slices.Contains(e.Preferred, t):
			used = append(used, t)
		default:
			optional = append(optional, t)
		}
	}
	return append(used, Core(optional, func(chosen []*term.Term) bool {
		all, kept := r.All(optional), r.All(chosen)
		lemmas := slices.DeleteFunc(slices.Clone(r.lemmas), func(lemma term.Lemma) bool {
			return slices.Contains(all, lemma.Of) && !slices.Contains(kept, lemma.Of)
		})
		left := Budget{Steps: min(e.Each.Steps/4, e.Total.Steps), Time: min(e.Each.Time/4, e.Total.Time)}
		result, _ := e.solveWithin(e.builtin.Check, &left, r, lemmas)
		return result.Answer == solver.Unsat
	})...)
}

// Replay returns a test of whether a background is enough for the latest proof that refinement has found
// of a query, and of whether a fact had any part in it; or nil. They are quick, since they look for no further lemma.
func (e *Engine) Replay(query *term.Term) (suffices, isUsed func(*term.Term) bool) {
	proof := e.proofs[query]
	if proof == nil {
		return nil, nil
	}
	axioms := slices.DeleteFunc(slices.Clone(proof.lemmas), func(lemma term.Lemma) bool { return !lemma.Of.IsRange() || lemma.Of == lemma.Axiom })
	suffices = func(part *term.Term) bool {
		u := e.unwrap(part)
		r := &refinement{unwrapping: u, query: e.b.And(u.Rewrite(query), e.b.And(u.withheld...))}
		left := Budget{Steps: min(refinementSteps*e.Each.Steps, e.Total.Steps), Time: min(e.Each.Time, e.Total.Time)}
		result, _ := e.solveWithin(e.builtin.Check, &left, r, axioms)
		return result.Answer == solver.Unsat
	}
	isUsed = func(fact *term.Term) bool {
		return (!fact.HasRange() && !e.Withheld.Has(fact)) || term.Any(func(t *term.Term) bool {
			return slices.ContainsFunc(proof.lemmas, func(lemma term.Lemma) bool { return lemma.Of == t || (t.IsRange() && lemma.Of == proof.Rewrite(t)) })
		}, fact)
	}
	return suffices, isUsed
}
