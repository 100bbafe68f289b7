package decide

import (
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

// After freeTimeouts, each one halves the time, at most maxHalvings times.
const (
	freeTimeouts = 1
	maxHalvings  = 3
)

// check returns the answer, and what to charge for it: as much as if it had been given all of limit.
func (x *External) check(background *term.Term, goals []*term.Term, limit time.Duration) (solver.Result, time.Duration) {
	start, halvings := time.Now(), min(max(x.timeouts-freeTimeouts, 0), maxHalvings)
	result := x.Check([]*term.Term{background}, goals, limit>>halvings)
	cost := time.Since(start)
	switch {
	case result.Answer == solver.Unsat:
		x.timeouts = 0
	case result.Answer == solver.Unknown && cost >= limit>>halvings/2:
		x.timeouts, cost = x.timeouts+1, cost<<halvings
	}
	return result, cost
}
