package ir

// Value is an instruction, and the result that it defines if Type is not void.
type Value struct {
	ID    int // unique in its function
	Op    Op
	Type  *Type
	Args  []*Value
	Block *Block
	Pos   Pos
	Name  string // the C variable that it is a version of, if any

	// Scope numbers the innermost C block around it: 0 is the function's own, and the
	// others count up as they open. An Alloca has that of its object, which it is
	// undefined to touch while the function is at a Scope that is lower, or is
	// ScopeEnd or higher. The ScopeEnd of one that lasts the whole call is 0.
	Scope, ScopeEnd int32

	Bits    uint64 // an operand that is a number; see the Op
	Checked bool   // see the Op
	Global  *Global
	Func    *Function
	Field   *Field
	Text    string

	// Initializes marks a Store, Copy or Zero that gives a local its first value, as it may a const one.
	Initializes bool
	// Rivals are earlier accesses in the same expression as this Load or Store, with no
	// sequence point between. One of each pair writes, so the two must not overlap.
	Rivals []*Value
}

// Op is what a Value does. Below, x, y and z are its Args.
//
// A pointer is an object, a byte offset, and the end of the array that it
// points into, which is where Daikon's p[] stops.
type Op uint8

// The instructions.
const (
	// Const is the constant Bits: an integer as Type.Wrap leaves it, the bits of
	// a float64 (for a float too), or the null pointer.
	Const Op = iota
	// Param is parameter number Bits. Params stand first in the entry block.
	Param
	// ResultSlot points to where the caller wants a struct or union result.
	ResultSlot
	// Phi is the argument at the position of the predecessor that ran last. The
	// argument for a variable that has no value yet is a zero Const, and a
	// Require stands before every read that could see it.
	Phi

	// Add, Sub, Mul and Neg have operands of their own integer or floating type.
	// Integer overflow is undefined if Checked, and wraps otherwise.
	Add
	Sub
	Mul
	Neg
	// Div and Rem truncate. On integers a zero divisor is undefined, and so is
	// the least value with -1, whatever Program.Wraps says: it traps on x86-64.
	Div
	Rem
	// And, Or, Xor and Not are bitwise.
	And
	Or
	Xor
	Not
	// Shl and Shr shift x by y, which may have any integer type. A count outside
	// the width of x is undefined. Shr keeps the sign. Shl always wraps, as gcc
	// promises; Checked marks a signed shift, where ISO C makes a negative x or a
	// lost bit undefined. A run that does so is no evidence for either verdict.
	Shl
	Shr

	// Eq, Ne, Lt and Le compare two integers or floats of one type, or two
	// pointers, and yield a Bool. Ordering pointers into different objects is undefined.
	Eq
	Ne
	Lt
	Le

	// Convert takes x from one arithmetic type to another. To an Int it wraps an
	// integer and truncates a float, which is undefined if the result does not
	// fit. It never yields a Bool: that is Ne.
	Convert
	// Cast is the pointer x with a pointee that is not Compatible with its old
	// one, so also a conversion to or from void *. Pointer conversions that change
	// less than that leave no instruction, nor do those between integer types of
	// one size and sign: an operand's Type may differ that much from its user's.
	Cast
	// PointerToInt is the address x as an unsigned long; IntToPointer is the reverse.
	PointerToInt
	IntToPointer

	// GlobalAddr points to Global, and FuncAddr to Func.
	GlobalAddr
	FuncAddr
	// Alloca points to a new, uninitialised object of type Type.Elem, or to x of
	// them (x is a long) for a variable-length array. It lives until the function
	// returns. Those of fixed size are all in the entry block. Checked marks one
	// with const parts, which only an instruction that Initializes may write.
	Alloca
	// FieldAddr points to Field of the struct or union at x. A null x is undefined.
	// For a bit-field it is only ever the address of a Load or Store.
	FieldAddr
	// ElemAddr points to element y (a long) of the array at x, whose type is
	// x.Type.Elem; it also decays an array, with a zero y. If Checked, it is
	// undefined unless 0 <= y < Bits. It is Checked where the length is declared
	// and trusted: Bits is the length if the element is accessed, and one more
	// if only its address is taken. Otherwise it is as Offset.
	ElemAddr
	// Offset is the pointer x moved by y (a long) times Bits bytes. Leaving the
	// object, other than to just past its end, is undefined.
	Offset
	// Distance is x - y in units of Bits bytes. Different objects are undefined.
	Distance

	// Load reads a scalar at x, and Store writes the scalar y there. Field is set
	// for a bit-field, and Checked for a volatile access. Memory that is out of
	// bounds or freed is undefined to touch, and uninitialised memory to Load.
	// They also take an Opaque type: its Size bytes, whose value is not known.
	Load
	Store
	// Copy copies Bits bytes from y to x, uninitialised ones too: a struct assignment.
	// Checked marks a y that is volatile, at least in part.
	Copy
	// Zero clears Bits bytes at x.
	Zero
	// Forget makes the Alloca x uninitialised again: its declaration was reached.
	Forget

	// Call calls Func with Args, which have the types of its parameters, as
	// Function.Params describes them; further arguments are promoted. For a struct
	// or union result, Type is void and the first argument is the result slot. If
	// Checked, the result is used, so a Return with no value is undefined.
	Call
	// CallIndirect is Call through the pointer x, followed by the arguments. They
	// have the types that the call site gives them, which the callee may not share.
	CallIndirect
	// VaStart points the va_list at x to the function's unnamed arguments.
	// VaArg takes the next one from the va_list at x. va_copy is a Copy.
	VaStart
	VaArg

	// Require is undefined unless the Bool x holds. Text says what went wrong.
	Require
	// Unknown is a value that is not modelled, such as a long double sum, and has
	// no effect. Text names the construct.
	Unknown

	// Jump goes to the block's successor. Branch goes to the first if the Bool x
	// holds, and else to the second.
	Jump
	Branch
	// Return returns x, or no value.
	Return
	// Unreachable is undefined. Text says why.
	Unreachable
)
