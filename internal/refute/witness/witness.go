// Package witness describes one execution by all that it takes from outside, so
// that it can be replayed, mutated, shrunk, shown, and rebuilt in C.
package witness

import "github.com/invsift/invsift/internal/c/ir"

// Input is the start of one call or of one whole run, or else the calls of a library's
// client. Whatever it leaves out is zero, except that a global has its initial value
// unless it is one call that is made and the global is not Fixed.
type Input struct {
	// Args has one entry for each parameter. That of a struct or union points to an
	// Object of its own.
	Args    []Scalar
	Objects []*Object
	// Calls are those of a client, in place of Args.
	Calls []Call

	// Argv is the command line of a whole run, the program's name first. It is nil for a call.
	Argv []string

	Stdin []byte
	// File, if set, names the one file that the run can open. It holds Stdin, and standard input is not read.
	File string

	Rand []int32 // what rand returns, in turn
	// FailedAllocations lists the calls of malloc and its kin, counted from 0, that return null.
	FailedAllocations []int
}

// Scalar is an integer, a float or a pointer.
type Scalar struct {
	// Bits is a number in the form of an ir.Const, or a pointer's offset in bytes.
	Bits uint64
	// Object is, for a pointer that is not null, its index in Input.Objects plus one.
	Object int
}

// Object is memory that exists before the call: a global, or an array of Count
// Elems that the caller owns. It may also stand for a function, so that a pointer
// can name one.
type Object struct {
	Global *ir.Global
	Func   *ir.Function
	Elem   *ir.Type
	Count  int64
	Role   Role
	// Stream is "stdin", "stdout" or "stderr" if it stands for that FILE, so that a
	// FILE * can name one. It then has no Cells.
	Stream string
	// Effects are those of a callback. The slice is shared, and never changed.
	Effects []Effect

	// Cells holds its scalars by byte offset. They do not overlap.
	Cells map[int64]Cell
}

// The layout of a va_list on x86-64. One that an Input holds has used up its registers,
// and takes its arguments from an array on the stack, eight bytes for each.
const (
	UsedIntegerRegisters, UsedFloatRegisters = 48, 176 // gp_offset and fp_offset
	StackAreaOffset                          = 8       // of overflow_arg_area
)

// Cell is a scalar in memory.
type Cell struct {
	Type  *ir.Type
	Value Scalar
}
