// Package acsl spells a line's formula in ACSL, the specification language of
// Frama-C. The predicate says what the formula says, hidden guard included, or
// there is none: nothing is approximated to make it fit.
//
// The two agree on much. ACSL's integers are exact, its division truncates, and
// a parameter in a postcondition is its entry value.
package acsl

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
)

// Predicate returns line as a clause of fn's contract, or "" if ACSL cannot say
// it. at is Entry for a requires clause, and Exit for an ensures clause.
func Predicate(fn *ir.Function, line *formula.Line, at formula.When) string {
	if line.Tolerant {
		return ""
	}
	s := &speller{fn: fn, clause: at, state: at, taken: map[string]bool{}, sizes: map[*formula.Expr]string{}}
	s.reserveNames(line.Guard, line.InRange, line.Body)

	// Frama-C itself rules out a call that falls off the end of a function with a result.
	guard := slices.DeleteFunc(conjuncts(line.Guard), func(e *formula.Expr) bool { return e.Op == formula.HasResult })
	var whole text
	if len(guard) > 0 {
		whole = s.connect("&&", conjunction, guard)
	}
	if claim := s.connect("&&", conjunction, append(conjuncts(line.InRange), conjuncts(line.Body)...)); len(guard) > 0 {
		whole = implication(whole, claim)
	} else {
		whole = claim
	}
	if s.failed {
		return ""
	}
	return strings.Join(s.definitions, "") + whole.text
}

// speller spells the parts of one line.
type speller struct {
	fn     *ir.Function
	clause formula.When // the state of the clause as a whole
	state  formula.When // the state in which the current part is read
	inTerm bool         // the current part is inside a term, where ACSL takes no predicate
	failed bool

	taken       map[string]bool
	bound       map[int]string
	sizes       map[*formula.Expr]string // Extents that have a \let
	definitions []string
}

// fail gives up on the line.
func (s *speller) fail() text {
	s.failed = true
	return text{}
}

// reserveNames keeps the C names of the line from being used for ACSL's own variables.
func (s *speller) reserveNames(roots ...*formula.Expr) {
	for i := range s.fn.Params {
		s.taken[s.fn.Params[i].Name] = true
	}
	for _, root := range roots {
		root.Contains(func(e *formula.Expr) bool {
			if e.Op == formula.GlobalAddr {
				s.taken[e.Global.Name] = true
			}
			return false
		})
	}
}

// fresh returns a name like stem that is not in use.
func (s *speller) fresh(stem string) string {
	name := stem
	for n := 2; s.taken[name]; n++ {
		name = fmt.Sprint(stem, n)
	}
	s.taken[name] = true
	return name
}

// at spells a part that is read in the state when.
func (s *speller) at(when formula.When, part func() text) text {
	outer := s.state
	if when == outer {
		return part()
	}
	if s.clause == formula.Entry {
		return s.fail()
	}
	s.state = when
	inner := part()
	s.state = outer
	if when == formula.Entry {
		return call(`\old`, inner)
	}
	return call(`\at`, inner, atom("Post"))
}

func conjuncts(e *formula.Expr) []*formula.Expr {
	switch {
	case e == nil || e.IsTrue():
		return nil
	case e.Op == formula.And:
		return slices.Clone(e.Args)
	}
	return []*formula.Expr{e}
}
