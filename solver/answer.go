package solver

import "github.com/invsift/invsift/internal/logic/term"

// Answer says whether constraints have a solution.
type Answer uint8

// The answers. Running out of budget is an ordinary Unknown.
const (
	Unknown Answer = iota
	Sat
	Unsat
)

func (a Answer) String() string { return [...]string{"unknown", "sat", "unsat"}[a] }

// Result is an Answer, with a solution if it is Sat.
type Result struct {
	Answer Answer
	Model  *term.Model
}
