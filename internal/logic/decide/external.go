package decide

import (
	"math/bits"
	"time"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
	"github.com/invsift/invsift/solver/smt"
)

// External is an SMT solver that gets less time while it keeps running out of it, since
// the functions of one program tend to be hard in the same way. It belongs to one goroutine.
type External struct {
	*smt.Session
	timeouts int // since it last proved something
}

const (
	// After freeTimeouts, each one halves the time.
	freeTimeouts = 1
	// From manyTerms on, so does each doubling of the query. The hard queries that an SMT solver
	// settles are small and about bits or products; those that are large are about memory, and it fails on them too.
	manyTerms   = 512
	maxHalvings = 3
	// A query with less time than this is not sent. The easiest take a third of it.
	timePerTerm = 100 * time.Microsecond
)

// check returns the answer, and what to charge for it: as much as if its time had not been cut.
func (x *External) check(background *term.Term, goals []*term.Term, limit time.Duration) (solver.Result, time.Duration) {
	terms := size(append([]*term.Term{background}, goals...))
	forSize := min(bits.Len(uint(terms/manyTerms)), maxHalvings)
	start, halvings := time.Now(), min(forSize+max(x.timeouts-freeTimeouts, 0), maxHalvings)
	if limit>>halvings < time.Duration(terms)*timePerTerm {
		return solver.Result{}, 0
	}
	result := x.Check([]*term.Term{background}, goals, limit>>halvings)
	cost := time.Since(start)
	switch {
	case result.Answer == solver.Unsat:
		x.timeouts = 0
	case result.Answer == solver.Unknown && cost >= limit>>halvings/2:
		x.timeouts++
		return result, cost << halvings
	}
	return result, cost << forSize
}

// size counts the terms that a solver is told of.
func size(roots []*term.Term) (n int) {
	term.Walk(func(t *term.Term) bool {
		n++
		return !t.IsOpaque()
	}, roots...)
	return n
}
