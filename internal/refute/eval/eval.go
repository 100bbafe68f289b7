// Package eval evaluates formulas on a call that the interpreter has finished.
//
// A formula is compiled once into nodes that mirror its sharing, and each node
// keeps its value for as long as the call stays the same, so a thousand lines
// about one data structure walk it once. Nothing is allocated while numbers fit
// in 64 bits. Where a native run might give another answer, there is none.
package eval

import (
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/interp"
)

// Verdict is what one call says about a line.
type Verdict uint8

// The verdicts. The zero value claims nothing.
const (
	// Unsure means that the answer depends on the layout of memory, on something
	// that is not modelled, or on more elements than are worth reading.
	Unsure Verdict = iota
	// Inapplicable means that the line's guard is false.
	Inapplicable
	Holds
	// OutOfRange means that a subscript or slice of the line is outside its sequence.
	OutOfRange
	// Broken means that the line is false of values that are all there.
	Broken
)

func (v Verdict) String() string {
	return [...]string{"unsure", "inapplicable", "holds", "out of range", "broken"}[v]
}

// Refutes reports whether the call is a counter-example.
func (v Verdict) Refutes() bool { return v >= OutOfRange }

// Meets reports whether the call is certain to satisfy the line.
func (v Verdict) Meets() bool { return v == Inapplicable || v == Holds }

// maxPasses bounds the passes that range operations make for one question.
const maxPasses = 1 << 18

// Evaluator answers questions about one call at a time. The zero value is ready
// for use, by one goroutine.
type Evaluator struct {
	// Work grows by one for each node that is evaluated.
	Work int64

	// Reach, if not 0, is the most elements that one range operation looks at. If
	// they do not settle it, the question has no answer.
	Reach int64

	// Known, if set, is asked before each read of a scalar or a string. Where it
	// says no, the question has no answer.
	Known func(interp.Place) bool
	// Measured, if set, is told each time that an array is found to have n more
	// elements, of that size, from a place on. A string is measured in chars. Both
	// numbers are 0 for a place where nothing is readable.
	Measured func(place interp.Place, size, n int64)

	// Instead, if set, may give another value for a scalar that is read at exit.
	Instead func(interp.Place) (interp.Value, bool)

	// AnyLayout makes Test give the worst verdict of any layout. Such a call is no counter-example, but it rules out a proof.
	AnyLayout bool

	nodes  map[*formula.Expr]*node
	call   *interp.Call
	states [2]interp.State // by formula.When

	stamp  uint64 // changes with the call, and so voids every cached value
	epoch  int64  // changes whenever a bound variable does
	bound  []int64
	layout int

	unsure bool // the current question has no answer, so every value is meaningless
	passes int
	texts  [2][]byte
}

// Line is a formula.Line, compiled for one Evaluator.
type Line struct {
	*formula.Line
	guard, inRange, body *node
}

// Compile prepares a line for Test.
func (e *Evaluator) Compile(line *formula.Line) *Line {
	return &Line{Line: line, guard: e.compile(line.Guard), inRange: e.compile(line.InRange), body: e.compile(line.Body)}
}

// Begin makes call the subject of all questions until the next Begin.
func (e *Evaluator) Begin(call *interp.Call) {
	e.call, e.states = call, [2]interp.State{call.Entry, call.Exit}
	e.stamp++
}

// Call returns the call that Begin was last given.
func (e *Evaluator) Call() *interp.Call { return e.call }

// State returns memory as it was at one end of the call.
func (e *Evaluator) State(when formula.When) interp.State { return e.states[when] }

// Test says whether the call breaks the line. A line that does arithmetic on
// addresses must get the same verdict in several very different layouts.
func (e *Evaluator) Test(line *Line) Verdict {
	verdict := e.test(line)
	if line.guard.usesLayout || line.inRange.usesLayout || line.body.usesLayout {
		for e.layout = 1; e.layout < layouts && verdict != Unsure; e.layout++ {
			if other := e.test(line); e.AnyLayout {
				verdict = max(verdict, other)
			} else if other != verdict {
				verdict = Unsure
			}
		}
		e.layout = 0
	}
	return verdict
}

func (e *Evaluator) test(line *Line) Verdict {
	e.ask()
	verdict := Holds
	switch {
	case !e.truth(line.guard):
		verdict = Inapplicable
	case !e.truth(line.inRange):
		verdict = OutOfRange
	case !e.truth(line.body):
		verdict = Broken
	}
	if e.unsure {
		return Unsure
	}
	return verdict
}

// ask starts a question.
func (e *Evaluator) ask() { e.unsure, e.passes = false, 0 }

// Bind sets Bound(index) for questions about the inside of a range operation.
func (e *Evaluator) Bind(index int, k int64) {
	e.reserve(index)
	e.bound[index] = k
	e.epoch++
}

// Bool returns the value of x, and whether it has one.
func (e *Evaluator) Bool(x *formula.Expr) (value, ok bool) {
	e.ask()
	value = e.truth(e.compile(x))
	return value, !e.unsure
}

// Int returns the value of x, and whether it has one.
func (e *Evaluator) Int(x *formula.Expr) (value num.Int, ok bool) {
	e.ask()
	value = e.integer(e.compile(x))
	return value, !e.unsure
}

// Float returns the value of x, and whether it has one.
func (e *Evaluator) Float(x *formula.Expr) (value float64, ok bool) {
	e.ask()
	value = e.float(e.compile(x))
	return value, !e.unsure
}

// Pointer returns the value of x, and whether it has one.
func (e *Evaluator) Pointer(x *formula.Expr) (value interp.Value, ok bool) {
	e.ask()
	value = e.pointer(e.compile(x))
	return value, !e.unsure
}
