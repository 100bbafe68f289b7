package decide

import (
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// unwrapSteps is what it may cost to show that one sum does not wrap.
const unwrapSteps = 2_000

// unwrapping rewrites unsigned arithmetic as exact arithmetic wherever a background shows that it does not wrap.
// Indexes such as i + 1 then match the ends of ranges as they are written, with no case to split.
type unwrapping struct {
	*term.Rewriter
	background *term.Term
	// bounds say that the rewritten sums are in range, which the rewritten background may no longer show.
	bounds []*term.Term
	// withheld are the facts that were taken out of the background: see Engine.Withheld.
	withheld []*term.Term
}

func (e *Engine) unwrap(background *term.Term) *unwrapping {
	if u := e.unwrappings[background]; u != nil {
		return u
	}
	u, b := &unwrapping{}, e.b
	var kept []*term.Term
	for _, fact := range term.Conjuncts(background) {
		if e.Withheld.Has(fact) {
			u.withheld = append(u.withheld, fact)
		} else {
			kept = append(kept, fact)
		}
	}
	e.unwrappings[background], background = u, b.And(kept...)
	u.Rewriter = b.NewRewriter(func(t *term.Term, args []*term.Term) *term.Term {
		if _, wraps := term.AsWrapped(t); !wraps || !t.IsClosed() {
			return nil
		}
		t = b.Rebuild(t, args)
		w, wraps := term.AsWrapped(t)
		if !wraps {
			return t
		}
		// The sum differs from t by a multiple of the period, so it equals t if it lies within one period.
		sum := b.Linear(w.Constant.Add(w.Bias), w.Parts...)
		fits := b.And(b.Le(b.Int(0), sum), b.Lt(sum, t.Args[1]))
		if e.solve(e.builtin.Check, background, []*term.Term{b.Not(fits)}, unwrapSteps).Answer != solver.Unsat {
			return t
		}
		u.bounds = append(u.bounds, fits)
		return sum
	})
	u.background = u.Rewrite(background)
	return u
}
