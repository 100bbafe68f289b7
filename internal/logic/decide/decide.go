// Package decide puts queries to the solvers, cheapest first and within budgets.
package decide

import (
	"context"
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// Engine decides queries over the terms of one Builder.
type Engine struct {
	// Each is what one query may take, and Total what all of them may.
	Each  Budget
	Total *Budget
	// SMT, if set, gets the queries that the built-in solver leaves open.
	SMT *External

	// Lazy is set, before any query, to find the axioms of range operations by refinement. That serves many ranges, and costs more for few.
	Lazy bool
	// Withheld are facts of the background that refinement should leave out until a solution breaks them.
	Withheld term.Set
	// Preferred are the range operations that refinement should turn to first.
	Preferred []*term.Term

	// Undecided counts the queries that ended as Unknown, and BySMT those that the SMT solver found Unsat.
	Undecided, BySMT int

	ctx         context.Context
	b           *term.Builder
	builtin     *solver.Solver
	background  *term.Term
	restore     func()
	paid        int64
	answers     map[[2]*term.Term]answer
	unwrappings map[*term.Term]*unwrapping // by background
	proofs      map[*term.Term]*refinement // by query
}

type answer struct {
	solver.Result
	refinement *refinement
	spent      Budget // what it was given, if it is Unknown
	bySMT      bool
}

// New returns an Engine that answers Unknown to everything once ctx is done.
func New(ctx context.Context, b *term.Builder, each Budget, total *Budget) *Engine {
	return &Engine{
		Each: each, Total: total, ctx: ctx, b: b, paid: b.Work(), builtin: solver.New(b), restore: func() {},
		answers: map[[2]*term.Term]answer{}, unwrappings: map[*term.Term]*unwrapping{}, proofs: map[*term.Term]*refinement{},
	}
}

// Exhausted reports whether no solver can be asked any more.
func (e *Engine) Exhausted() bool {
	return e.ctx.Err() != nil || (e.Total.Steps <= 0 && (e.SMT == nil || e.Total.Time <= 0))
}

// Refutes reports whether background and query have no solution together.
func (e *Engine) Refutes(background, query *term.Term) bool {
	return e.Check(background, query).Answer == solver.Unsat
}

// Check decides background and query together. Queries that share a background
// should follow each other. Where there are range operations, Sat is only a likely guess.
func (e *Engine) Check(background, query *term.Term) solver.Result {
	if background.IsFalse() || query.IsFalse() {
		return solver.Result{Answer: solver.Unsat}
	}
	key := [2]*term.Term{background, query}
	a := e.answers[key]
	if a.Answer == solver.Unknown && !e.Exhausted() {
		if e.Lazy {
			a = e.refine(background, query, a.spent)
		} else {
			a = e.ask(background, query, a.spent)
		}
		e.answers[key] = a
	}
	if a.Answer == solver.Unknown {
		e.Undecided++
	} else if a.Answer == solver.Unsat && a.bySMT {
		e.BySMT++
	}
	return a.Result
}

// PayForTerms charges the budget for the Builder's work since it was last charged.
func (e *Engine) PayForTerms() {
	e.Total.Steps -= (e.b.Work() - e.paid) / 2
	e.paid = e.b.Work()
}

func (e *Engine) ask(background, query *term.Term, tried Budget) answer {
	goals := append(e.b.Axioms(query, background), query)
	e.PayForTerms()
	a := answer{spent: tried}
	if steps := min(e.Each.Steps, e.Total.Steps); steps > tried.Steps {
		if e.isIdentity(background, query, steps/4) || e.isAboutRing(background, query, steps/2) {
			return answer{Result: solver.Result{Answer: solver.Unsat}}
		}
		a.Result, a.spent.Steps = e.solve(e.builtin.Check, background, goals, steps), steps
	}
	if limit := min(e.Each.Time, e.Total.Time); a.Answer == solver.Unknown && e.SMT != nil && limit > tried.Time {
		result, cost := e.SMT.check(background, goals, limit)
		a.Result, a.spent.Time, a.bySMT = result, limit, true
		e.Total.Time -= cost
	}
	return a
}

// method is Check or CheckNear of the built-in solver.
type method func(steps int64, goals ...*term.Term) solver.Result

// solve asks the built-in solver by one of its methods, and pays for its work.
func (e *Engine) solve(check method, background *term.Term, goals []*term.Term, steps int64) solver.Result {
	before := e.builtin.Work()
	if background != e.background {
		e.restore()
		e.background, e.restore = background, e.builtin.Scope()
		e.builtin.Assume(background)
	}
	result := check(steps, goals...)
	e.Total.Steps -= e.builtin.Work() - before + int64(10*len(goals))
	return result
}

// isIdentity reports whether query denies a polynomial equation that follows from
// the equations in the background alone. The bounds beside them would only swell the search.
func (e *Engine) isIdentity(background, query *term.Term, steps int64) bool {
	if query.Op != term.Not || query.Args[0].Op != term.Eq || !term.HasProduct(query) {
		return false
	}
	equations := slices.DeleteFunc(slices.Clone(term.Conjuncts(background)), func(t *term.Term) bool { return t.Op != term.Eq })
	if !term.HasProduct(equations...) {
		return false
	}
	alone := solver.New(e.b)
	result := alone.Check(steps, append(equations, query)...)
	e.Total.Steps -= alone.Work()
	return result.Answer == solver.Unsat
}

// isAboutRing reports whether a query with a remainder by a variable has no solution even once that is relaxed to what is linear.
func (e *Engine) isAboutRing(background, query *term.Term, steps int64) bool {
	if !e.b.HasRemainder(query) {
		return false
	}
	relaxed := solver.New(e.b)
	result := relaxed.Check(steps, e.b.RelaxRemainders([]*term.Term{background, query})...)
	e.Total.Steps -= relaxed.Work()
	return result.Answer == solver.Unsat
}
