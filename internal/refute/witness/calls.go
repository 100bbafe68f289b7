package witness

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// Call is one step of a library's client: a call of a public function, or else an
// assignment of its one argument to a global.
type Call struct {
	Func   *ir.Function
	Global *ir.Global
	Args   []Scalar
	// Outputs are the handles that the client gets from it.
	Outputs []Output
	// Fails, if not 0, is the allocation that fails in it, counted from 1.
	Fails int
}

// Output defines a handle as the pointer that a call gave to the client.
type Output struct {
	// Handle is the index in Input.Objects plus one.
	Handle int
	// Arg is the argument that points to the variable in which the call left the pointer, or else Result.
	Arg int
}

// Result is the Output.Arg of a returned pointer, or of the address of a returned struct.
const Result = -1

// Params returns the types of the arguments, as they are declared.
func (c Call) Params() []*ir.Type {
	if c.Func == nil {
		return []*ir.Type{c.Global.Type}
	}
	return c.Func.Type.Params[:len(c.Func.Params)]
}

// ArgName returns the name of the parameter or the global that argument i is for.
func (c Call) ArgName(i int) string {
	if c.Func == nil {
		return c.Global.Name
	}
	return ParamName(c.Func, i)
}

// Repeats reports whether two calls are written alike.
func (c Call) Repeats(other Call) bool {
	return c.Func == other.Func && c.Global == other.Global && c.Fails == other.Fails && slices.Equal(c.Args, other.Args)
}

// Role says what an Object with an Elem stands for.
type Role uint8

// The roles. Storage and Handle occur only in a sequence of calls.
const (
	// Data is the caller's array of Count Elems.
	Data Role = iota
	// Storage is the client's uninitialised room for one Elem, which only the library writes.
	Storage
	// Handle is whatever the pointer to an Elem that an Output defines points to.
	Handle
	// Callback is a function of type Elem that has Count
	// results, which it returns in turn, over and over. Result k is the cell at k*ResultSpacing.
	Callback
	// Allocator and Reallocator are functions of type Elem that Forward their calls to malloc and realloc.
	Allocator
	Reallocator
)

// IsVariable reports whether the object is a single pointer to a struct, which a call may set.
func (o *Object) IsVariable() bool {
	return o.IsArray() && o.Count == 1 && o.Elem.Kind == ir.Pointer && o.Elem.Elem.IsRecord()
}

// HasFailure reports whether an allocation fails in any of the input's Calls.
func (in *Input) HasFailure() bool {
	return slices.ContainsFunc(in.Calls, func(c Call) bool { return c.Fails > 0 })
}
