package interp

import (
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// Outcome is how a run ended.
type Outcome uint8

// The outcomes. The zero value claims nothing.
const (
	// Unmodelled means that the run met something that has no model, or that a
	// native run might do otherwise. It is no evidence of anything.
	Unmodelled Outcome = iota
	// Returned means that the function returned without undefined behaviour.
	Returned
	// Exited means that it called exit, with Run.Status.
	Exited
	// Aborted means that it called abort, or failed an assertion.
	Aborted
	// Undefined means that it did what C leaves undefined.
	Undefined
	// OutOfBudget means that it passed one of the Limits.
	OutOfBudget
)

func (o Outcome) String() string {
	return [...]string{"unmodelled", "returned", "exited", "aborted", "undefined", "out of budget"}[o]
}

// Run is the result of Machine.Call or Machine.Main. It belongs to the Machine and
// is valid, with all that it leads to, until that starts another.
type Run struct {
	Outcome Outcome
	// What and Pos say what ended a run that did not return: "signed overflow".
	What string
	Pos  ir.Pos
	// Faulted is set if a bad pointer made the run Undefined, and Fault says where it
	// pointed. Out of bounds, Offset is the last byte wanted, or the first if that is too low.
	Faulted bool
	Fault   Place
	// Status is the exit status, 0 to 255, after Exited or after a whole run Returned.
	Status int
	// Call is the finished call if the Outcome is Returned, and else nil.
	Call *Call

	// Steps counts instructions, and the work of libc in like units.
	Steps int64
	// StdinRead and RandRead say how much of Input.Stdin and Input.Rand was looked
	// at. Allocations counts the calls that Input.FailedAllocations can name.
	StdinRead, RandRead, Allocations int

	// Inexact is set if the run used a result on which native builds may differ a
	// little: the last place of sin or pow, or the magnitude of strcmp, which
	// AddressSanitizer reduces to 1. See Machine.Skew.
	Inexact bool
	// Approximations counts the distinct inexact results of math.h, if Machine.Skew is set.
	Approximations int

	// Stdout and Stderr hold what was written, if Machine.Capture is set.
	Stdout, Stderr []byte
}

// StepLimit is the What of a run that only needed more steps.
const StepLimit = "the limit on steps"

// The Whats of runs that an odd input often brings about, such as a string that points into a pointer.
const (
	layoutDependent  = "a result that depends on the layout of addresses"
	integerAsAddress = "use of an integer as an address"
	readOfOutput     = "a read from an output stream"
	writeToInput     = "a write to an input stream"
	oddFileName      = "fopen, to write, of a path or of a file that is in use"
)

// MayBeAccident reports whether what left the run Unmodelled may lie in its input rather than in the code.
func (r *Run) MayBeAccident() bool {
	return slices.Contains([]string{layoutDependent, integerAsAddress, readOfOutput, writeToInput, oddFileName}, r.What)
}

func (r *Run) String() string {
	switch r.Outcome {
	case Returned:
		return "returned"
	case Exited:
		return fmt.Sprintf("exited with status %d", r.Status)
	default:
		return fmt.Sprintf("%v: %s at %v", r.Outcome, r.What, r.Pos)
	}
}

// Limits bound one run. A zero field has its default.
type Limits struct {
	Steps int64
	// Stack is in bytes, as an estimate of what the native frames would take.
	Stack int64
	// Heap is in bytes: the live blocks from malloc, with the globals and the
	// caller's objects that the run touched.
	Heap int64
}

// The default limits. That of the stack keeps a native run within Linux's 8 MiB.
const (
	DefaultSteps = 10_000_000
	DefaultStack = 6 << 20
	DefaultHeap  = 32 << 20
)

// stop unwinds the Go stack once Machine.ending says why.
type stop struct{}

func (m *Machine) end(outcome Outcome, what string) {
	m.ending = ending{outcome: outcome, what: what}
	panic(stop{})
}

// fault ends the run because of what was done with an offset of p's object.
func (m *Machine) fault(p pointer, offset int64, what string) {
	if g := m.objectOf(p).global; g != nil && g.Used != nil {
		m.unmodelled("an element of " + g.Name + ", whose length is not known")
	}
	m.ending = ending{Undefined, what, true, m.now().Locate(Value(p))}
	if !isNumber(p) {
		m.ending.fault.Offset = offset
	}
	panic(stop{})
}

// ending is why the machine last stopped.
type ending struct {
	outcome Outcome
	what    string
	faulted bool
	fault   Place
}

func (m *Machine) undefined(what string)   { m.end(Undefined, what) }
func (m *Machine) unmodelled(what string)  { m.end(Unmodelled, what) }
func (m *Machine) outOfBudget(what string) { m.end(OutOfBudget, what) }
