// Package execution says which executions a line is about. The provers must cover
// all of them, and the refuters may run no other.
package execution

import (
	"github.com/invsift/invsift/internal/c/ownership"
	"github.com/invsift/invsift/internal/line/formula"
)

// Context says how an execution starts, and which of those that start so count. In
// every context a call counts only if it returns, with nothing undefined so far.
type Context struct {
	Start Start
	// Given are lines about the state at the start. Only executions that meet them all count.
	Given []*formula.Line
	// NoAlias takes the caller's pointers to point into separate objects, none of them global.
	NoAlias bool
	// Puns admits a caller that has broken C's type rules.
	Puns bool

	// Library, if set, admits only the calls that happen while a client uses it.
	Library *ownership.Library
	// Invariants are then lines about the state at the start that all those calls are proved to meet. They are read as a Lemma is.
	Invariants []*formula.Line
}

// Start is where an execution begins.
type Start uint8

// The starts.
const (
	// AnyCall is one call, with any arguments and globals. The caller's pointers are
	// null, or point into arrays that are live and initialised.
	AnyCall Start = iota
	// InnerCall is one call in the middle of a run. Pointers may dangle or point to a
	// member, and memory may be uninitialised.
	InnerCall
	// Lemma is InnerCall for a line that callers will assume. Neither side tracks
	// which memory is live and initialised, so both read the line as if all were.
	Lemma
	// WholeRun is a run of the program from its initial state. Every call in it counts.
	WholeRun
)
