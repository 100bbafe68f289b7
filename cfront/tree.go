package cfront

import (
	"github.com/invsift/invsift/cfront/internal/gcc"
	"github.com/invsift/invsift/cfront/internal/parse"
	"github.com/invsift/invsift/internal/c/ir"
)

// A unit is a checked C file.
type unit struct {
	*ir.Unit
	text    map[string]string
	symbols []*symbol // functions and named objects with static storage, in source order
	records []*record
	gcc.Semantics
	// doubt names something that may change the meaning of all of it, so that nothing in it is modelled.
	doubt string
	// concurrent is set if it is written for threads: it uses atomics, or is compiled for OpenMP.
	concurrent  bool
	atomicTypes []*ir.Type
	promised    []*ir.Type // as in ir.Program
	// startup names something that may run code before main or after it, in a way that is not modelled.
	startup string
	// parseAgain is for the rare need of its syntax tree, which is too large to keep.
	parseAgain func() (*parse.File, error)
}

type symbolKind uint8

const (
	localSymbol  symbolKind = iota // a parameter or automatic object; a temporary has no name
	staticSymbol                   // an object with static storage; a literal has no name
	functionSymbol
	typedefSymbol
	enumeratorSymbol
)

// A symbol is what an identifier stands for in one unit.
type symbol struct {
	kind symbolKind
	name string
	typ  *ir.Type
	pos  ir.Pos

	value uint64 // of an enumerator

	parameter      bool
	addressed      bool // a local whose address is taken
	variableLength bool
	leastLength    *expr   // of a parameter declared as a[static n]
	block          *extent // of a local; nil if it lasts the whole call

	linkage
	init     *initializer
	image    []byte    // of a string literal
	body     *body     // of a function
	owner    *symbol   // of a function static
	mentions []*symbol // the functions and static objects that init or body names

	// The linker sets one of these.
	global   *ir.Global
	function *ir.Function
}

// An extent numbers a block and those nested in it, as ir.Value's Scope and ScopeEnd do.
type extent struct{ first, end int32 }

// linkage is what the declarations of a function or static object tell the linker.
type linkage struct {
	linkName string // empty unless it is external
	alias    string // it is another name for this symbol of its unit

	defined      bool
	fromSystem   bool // a system header declares it
	wanted       bool // the user's code declares or needs it
	weak         bool
	inline       bool // its definition may be repeated in other units
	escapes      bool // code that we cannot see may name it
	volatile     bool // it is, or has a member that is
	noReturn     bool
	returnsTwice bool // as setjmp does
	inSection    bool // the section attribute places it
	inAssembly   bool // the text of some assembly has its name
	promises

	// The priorities of a constructor and a destructor, plus one; 0 if it is none.
	constructor, destructor int64
}

// A body is the definition of a function.
type body struct {
	typ       *ir.Type // with the parameters of an old-style definition too
	oldStyle  bool
	params    []*symbol
	stmts     []stmt
	prologue  int // how many of stmts work out the lengths in the parameters
	signature string
	first     ir.Pos
	end       ir.Pos

	unmodelled  string                   // see ir.Function
	enumerators map[string][]ir.Constant // likewise
}

type stmtKind uint8

const (
	evaluateStmt stmtKind = iota // x, for its effects
	declareStmt                  // sym comes to life, with init or with x elements
	labelStmt                    // target is here
	jumpStmt                     // to target
	branchStmt                   // to target if the Bool x holds, and else to otherwise
	returnStmt                   // x, if there is one
)

// A stmt is a step of a function. All of C's statements reduce to these.
type stmt struct {
	kind              stmtKind
	pos               ir.Pos
	scope             int32 // the number of its block
	x                 *expr
	sym               *symbol
	init              *initializer
	target, otherwise *label
}

// A label is a place to jump to.
type label struct {
	name   string // empty unless the source names it
	pos    ir.Pos // of its first use
	placed bool
	looped bool // a jump back to it is possible
}

type exprKind uint8

const (
	// These designate an object or function.
	objectExpr  exprKind = iota // sym
	memberExpr                  // field number bits of the struct or union x
	elementExpr                 // element y of the array x
	pointeeExpr                 // what the pointer x points to
	literalExpr                 // the local sym, after setting it to init

	// These have a value. That of a struct or union is, once lowered, its address.
	constantExpr    // bits
	loadExpr        // the value of x
	addressExpr     // of x
	decayExpr       // the address of the first element of x
	operationExpr   // the instruction op on x and y, with bits, checked and text; Unknown evaluates args
	conditionalExpr // x ? y : z, with a Bool x
	sequenceExpr    // x for its effects, then y
	discardExpr     // x for its effects
	assignExpr      // x = y; if sym is set, it gets the old value of x before y is evaluated
	callExpr        // of the pointer x, with args
	blockExpr       // stmts, then y if there is one
)

// An expr is an expression with its type. Operands have been converted to the types that it needs.
type expr struct {
	kind    exprKind
	op      ir.Op
	checked bool
	// rightFirst makes an operation evaluate y before x.
	rightFirst bool
	// effects is set if it calls or assigns.
	effects bool
	// literal marks the Unknown that stands for an __int128 literal, whose value is bits.
	literal bool
	// volatile marks the load of a struct or union that is volatile, or has a member that is.
	volatile bool
	// width is that of the bit-field which it designates or takes its value from.
	width int

	typ     *ir.Type
	pos     ir.Pos
	x, y, z *expr
	bits    uint64
	sym     *symbol
	text    string

	// rowLength bounds the y of an Offset into a row of variable length, if the result is accessed.
	rowLength *expr

	args  []*expr
	init  *initializer
	stmts []stmt
}

func (e *expr) designates() bool { return e.kind < constantExpr }
func (e *expr) isConstant() bool { return e.kind == constantExpr }
func (e *expr) isZero() bool     { return e.isConstant() && e.bits == 0 }

func (e *expr) isOperation(op ir.Op) bool { return e.kind == operationExpr && e.op == op }

// isLvalue is false for a member of a struct that is only a value, such as f().x.
func (e *expr) isLvalue() bool {
	for e.kind == memberExpr {
		e = e.x
	}
	return e.designates()
}

// field returns the member that e designates. Linking may change which Field that is.
func (e *expr) field() *ir.Field { return e.x.typ.Fields[e.bits] }

// callee returns the function that a call names, or nil if it goes through a pointer.
func (e *expr) callee() *symbol {
	if e.x.kind == addressExpr && e.x.x.kind == objectExpr && e.x.x.sym.kind == functionSymbol {
		return e.x.x.sym
	}
	return nil
}

// An initializer gives an object its first value: as a whole, or by parts. What it leaves out is zero.
type initializer struct {
	typ   *ir.Type
	value *expr
	parts map[int64]*initializer // by index of element or field
}
