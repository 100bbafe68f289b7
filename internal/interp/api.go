package interp

import (
	"math"

	"github.com/invsift/invsift/internal/ir"
	"github.com/invsift/invsift/internal/witness"
)

// Code is a program made ready to run. Any number of goroutines may share it.
type Code struct{ targets []*ir.Block }

type function struct{ shown []int32 }

// Compile prepares a program. It is cheap: each function is translated on first use.
func Compile(program *ir.Program) *Code { return &Code{} }

// NumEdges returns the number of edges that Coverage tells apart.
func (c *Code) NumEdges() int { return len(c.targets) }

// HasModel reports whether a function of libc has a model.
func HasModel(name string) bool { return false }

// Machine runs code. It is for one goroutine, and cheap to use again and again.
// Its fields may be changed between runs.
type Machine struct {
	Limits Limits
	Oracle Oracle // if nil, what the Input lacks is zero, and the Input is never changed
	Hooks  Hooks
	// Capture keeps the output in Run.Stdout and Run.Stderr.
	Capture bool
	// Skew, if -1 or 1, pushes every result that makes a run Inexact to one end of
	// what native builds may give. An inexact run is evidence only if replays with
	// both skews show the same.
	Skew int

	ending ending
}

// NewMachine returns a machine with the default limits.
func NewMachine(code *Code) *Machine { return &Machine{} }

// Cover turns coverage on, and returns the counts that each run then renews.
func (m *Machine) Cover() *Coverage { return nil }

// Watch chooses the functions whose calls go to Hooks.Return, in place of any earlier choice.
func (m *Machine) Watch(funcs ...*ir.Function) {}

// Call runs one call of fn, with in.Args. Globals that are not Fixed come from in.
func (m *Machine) Call(fn *ir.Function, in *witness.Input) *Run { return &Run{} }

// Main makes a whole run from entry, with the initial values of the globals. An
// entry with main's parameters gets in.Argv, and any other gets in.Args.
func (m *Machine) Main(entry *ir.Function, in *witness.Input) *Run { return &Run{} }

// Value is a scalar: a number in the form of an ir.Const, or a pointer. The null
// pointer is 0. Other pointers mean something only to the States of their run, and
// two that differ as Values may yet be Equal.
type Value uint64

// Float returns a float or a double.
func (v Value) Float() float64 { return math.Float64frombits(uint64(v)) }

// Call is a call that returned.
type Call struct {
	Func *ir.Function
	// Args are the entry values of the parameters. That of a struct or union points to
	// a copy that is the same in both states.
	Args []Value
	// Result is the returned value; for a struct or union, a pointer to it in Exit.
	Result    Value
	HasResult bool

	Entry, Exit State
}

// State is memory at one moment. Reading it may consult the Oracle.
//
// A method whose last result is false has no answer that a native run is sure to
// share, or was asked what the formula package calls undefined.
type State struct{}

// Global returns a pointer to g. Like Member, Element and Step, it gives the same in every state.
func (s State) Global(g *ir.Global) Value { return 0 }

// Member returns a pointer to a field of the struct or union at p. Where p is null,
// or there is no room for the field, nothing is Readable through the result.
func (s State) Member(p Value, field *ir.Field) Value { return 0 }

// Element returns a pointer to element i of the array, of type array, at p.
func (s State) Element(p Value, array *ir.Type, i int64) Value { return 0 }

// Step returns p moved by n objects of type t.
func (s State) Step(p Value, t *ir.Type, n int64) Value { return 0 }

// Load returns the scalar of type t at p.
func (s State) Load(p Value, t *ir.Type) (v Value, ok bool) { return 0, false }

// LoadBits returns the bit-field that p, a result of Member, points to.
func (s State) LoadBits(p Value, field *ir.Field) (v Value, ok bool) { return 0, false }

// Readable reports whether p points into a live object with room for a t, which, if
// it is a scalar, is initialised. It never consults the Oracle.
func (s State) Readable(p Value, t *ir.Type) (readable, ok bool) { return false, false }

// Extent returns the number of objects of type t from p to the end of the array
// that it points into: 0 if p is null, dangling or at the end.
func (s State) Extent(p Value, t *ir.Type) (n int64, ok bool) { return 0, false }

// String appends to buf the bytes from p up to a NUL. There is no string if the array
// ends, or an uninitialised byte comes, first. The bytes need not be valid UTF-8.
func (s State) String(buf []byte, p Value) (text []byte, isString, ok bool) {
	return nil, false, false
}

// Equal reports whether two pointers hold the same address.
func (s State) Equal(p, q Value) (equal, ok bool) { return false, false }

// Place is where a pointer points.
type Place struct {
	Kind PlaceKind
	// ID tells the objects of one run apart.
	ID     int
	Offset int64 // in bytes; for Nowhere, the address itself
	Size   int64 // of the whole object
	Live   bool

	Object int // its index in Input.Objects plus one, or 0
	Global *ir.Global
	Func   *ir.Function
}

// PlaceKind says what sort of object a Place is in.
type PlaceKind uint8

// The kinds of place.
const (
	Nowhere    PlaceKind = iota // null, or an integer cast to a pointer
	InGlobal                    // a global or a literal
	InCaller                    // an array that the caller owns
	InHeap                      // a block that the run allocated
	InStack                     // a local, a by-value argument or a result
	InLibrary                   // a stream, errno, argv, or a table of libc
	AtFunction                  // a function
)

// Locate says where p points.
func (s State) Locate(p Value) Place { return Place{} }
