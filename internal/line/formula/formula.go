// Package formula holds the meaning of a line: a formula over the entry and exit
// states of one call. The binder writes it once; the evaluator, the encoder and
// the reproducers all read it, so they cannot disagree on what a line says.
package formula

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
)

// Line is an invariant. A call breaks it if Guard holds and InRange or Body does not.
//
// Evaluation goes from left to right and stops as soon as the answer is known.
// In that order every partial operation (Load, Div, Min and so on) is reached
// only where it is defined: the binder puts the test first.
type Line struct {
	Text string // as it was written

	Guard   *Expr // its variables are present, and the point's condition holds
	InRange *Expr // its subscripts and slices are within their sequences
	Body    *Expr

	// Tolerant is set if Body compares floats with Daikon's tolerance.
	Tolerant bool
	// Partial, if set, says why the text is in doubt. Body is then only what every
	// reading implies: a call that breaks it refutes the line, but a proof shows nothing.
	Partial string
	// Usual is set if Body lets a string of a list hold a comma. It is the line without that
	// reading, which a call must meet to count in a contract.
	Usual *Line
	// Variables are those that the line names, for showing a counter-example.
	Variables []Variable
}

// Variable is one of Daikon's variables, bound to C.
type Variable struct {
	Name    string   // as Daikon prints it: "orig(a[])"
	Type    *ir.Type // of the value, or of an element; nil for a derived number
	Present *Expr
	// Value is the value; for a string, the pointer to its first character. For a
	// sequence it is the element at the position Bound(0), from 0 up to Len.
	Value *Expr
	Len   *Expr // nil for a scalar
	// String is set if Value is a string, whose characters are read at When.
	String bool
	When   When
}

// When chooses the state in which memory is read.
type When uint8

// The two states of a call.
const (
	Entry When = iota
	Exit
)

// Sort is the kind of value that an Expr has.
type Sort uint8

// The sorts. An Int is exact and unbounded; a Float is an IEEE double.
const (
	Bool Sort = iota
	Int
	Float
	Pointer
)

// Expr is a node of a formula. It is immutable, and the lines of one function
// share equal nodes, so results may be cached by identity.
type Expr struct {
	Op   Op
	Sort Sort
	Args []*Expr

	Int    num.Int
	Float  float64
	Index  int
	When   When
	Type   *ir.Type
	Field  *ir.Field
	Global *ir.Global
}

// Contains reports whether e, or any node under it, passes test.
func (e *Expr) Contains(test func(*Expr) bool) bool {
	seen := map[*Expr]bool{}
	var visit func(e *Expr) bool
	visit = func(e *Expr) bool {
		if e == nil || seen[e] {
			return false
		}
		seen[e] = true
		return test(e) || slices.ContainsFunc(e.Args, visit)
	}
	return visit(e)
}

// Coercion returns the type as which an address reads what a pointer points to, if that is not the pointer's own, and else nil.
func (e *Expr) Coercion() *ir.Type {
	if e.Op != Member {
		return nil
	}
	pointer := e.Args[0]
	for pointer.Op == Step {
		pointer = pointer.Args[0]
	}
	isValue := pointer.Op == Param || pointer.Op == Result || pointer.Op == Load
	if isValue && pointer.Type.Kind == ir.Pointer && !slices.Contains(pointer.Type.Elem.Fields, e.Field) {
		return e.Field.Owner
	}
	return nil
}

// Op is what an Expr computes. Below, x, y and z are its Args.
type Op uint8

// The operations.
const (
	// Const is Int (0 or 1 for a Bool), Float, or the null Pointer.
	Const Op = iota
	// Param is the entry value of parameter Index, of C type Type; for a struct or
	// union, a pointer to the caller's copy, which the call leaves unchanged.
	Param
	// Result is the returned value, of C type Type; for a struct or union, a
	// pointer to it. HasResult is false if the function returned none.
	Result
	HasResult
	// GlobalAddr points to Global.
	GlobalAddr
	// Bound is the variable of the enclosing range operation with the same Index.
	Bound

	// Member points to Field of the struct or union at x, as ir.FieldAddr does.
	Member
	// Element points to element y of the array, of type Type, at x.
	Element
	// Step is the pointer x moved by y objects of type Type.
	Step
	// Load is the scalar of type Type at x, read at When. A _Bool is an Int.
	Load
	// Readable says that x points into a live object with room for a Type at When,
	// and, if Type is a scalar, that it is initialised.
	Readable
	// Extent is the number of objects of type Type from x to the end of the array
	// that it points into at When: 0 if x is null, dangling or at the end.
	Extent
	// IsString says that x points at When to initialised, valid UTF-8 that a NUL
	// ends before its array does. Then ByteCount is its strlen, and CharCount its
	// length in UTF-16 units.
	IsString
	ByteCount
	CharCount
	// StringOrder is -1, 0 or 1 as the string at x sorts before, with or after the
	// one at y, by UTF-16 unit. x is read at When, and y at When(Index).
	StringOrder
	// Address is the pointer x as an Int. It depends on the layout unless x is null.
	Address

	// Not, And and Or are logical; And and Or take any number of Args.
	Not
	And
	Or
	// If is y where x holds, and z elsewhere. It has any sort.
	If

	// Eq, Lt and Le compare two Ints, or two Floats as IEEE does. Eq also compares
	// two Pointers or two Bools.
	Eq
	Lt
	Le

	// Add, Sub, Mul and Div take two Ints or two Floats. Div and Rem truncate Ints
	// and need a divisor other than 0; Rem of Floats is fmod.
	Add
	Sub
	Mul
	Div
	Rem
	// BitAnd, BitOr and BitXor work on two's complement of unbounded width.
	BitAnd
	BitOr
	BitXor
	// ShiftLeft is x times 2 to the y, and ShiftRight x over 2 to the y, rounded
	// down. They need 0 <= y <= 63.
	ShiftLeft
	ShiftRight
	// Wrap reduces x to the integer type Type.
	Wrap
	// Pow is x to the y: on Ints wrapped to a long, and needing y >= 0.
	Pow
	// GCD is that of the magnitudes of x and y.
	GCD
	// ToFloat is the double nearest to the Int x.
	ToFloat

	// ForAll, Exists, Sum, Min and Max range over z with Bound(Index) going from x
	// up to, but not including, y. Min and Max need a range that is not empty. A
	// range operation inside another has a different Index.
	ForAll
	Exists
	Sum
	Min
	Max
)

// HasPointers reports whether the line speaks of a pointer other than the address of a global.
func (l *Line) HasPointers() bool {
	seen := map[*Expr]bool{}
	var has func(e *Expr) bool
	has = func(e *Expr) bool {
		if seen[e] {
			return false
		}
		seen[e] = true
		return (e.Sort == Pointer && (e.Op == Param || e.Op == Result || e.Op == Load)) || slices.ContainsFunc(e.Args, has)
	}
	return has(l.Guard) || has(l.InRange) || has(l.Body)
}
