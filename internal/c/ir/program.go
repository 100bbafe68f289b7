package ir

import (
	"cmp"
	"fmt"
	"slices"
)

// Pos is a line of C source.
type Pos struct {
	File string // as the user named it, or as #include found it
	Line int
}

func (p Pos) String() string { return fmt.Sprintf("%s:%d", p.File, p.Line) }

// Program is a set of C files, linked.
type Program struct {
	Units   []*Unit
	Funcs   []*Function // indexed by ID, with those that are only declared
	Globals []*Global   // indexed by ID

	// Constructors run before main, in this order, and Destructors after it. Code that cannot be
	// seen, such as a skipped file, may run then too: an Unmodelled constructor stands for it.
	Constructors, Destructors []*Function

	Flags []string // the -I, -D and -U options, as gcc takes them
	Wraps bool     // signed overflow wraps, so no arithmetic is Checked
	// Concurrent is set if the sources use atomics or OpenMP, and so are meant for threads.
	Concurrent bool
	// Promised holds the types of the functions that an attribute, such as noreturn on a pointer, promises something of.
	Promised []*Type

	// Text holds the user's files, headers included, by Pos.File, as UTF-8.
	Text map[string]string
	// Skipped holds, for each file that was left out, why it did not parse.
	Skipped []error
}

// IsPromised reports whether a function of type t may have to keep a promise when it is called through a pointer.
func (p *Program) IsPromised(t *Type) bool {
	return slices.ContainsFunc(p.Promised, func(promised *Type) bool { return Callable(t, promised) || Callable(promised, t) })
}

// Unit is one .c file with all that it includes.
type Unit struct {
	Path string
	// Flags are the options that it was read with, as gcc takes them in the
	// current directory: its own, then Program.Flags.
	Flags []string
	// Constants holds its enumerators and integer macros, which a typed property may name.
	Constants map[string]Constant
	// Declarations lists what the user's files declare at file scope, in order.
	Declarations []Declaration
}

// Declaration is one place where a name is declared. A definition is one too.
type Declaration struct {
	Kind DeclarationKind
	Name string // empty for a struct or union, whose Type has its name
	Type *Type
	Pos  Pos
}

// DeclarationKind says what a Declaration introduces.
type DeclarationKind uint8

// The kinds of declaration.
const (
	DeclaresFunction DeclarationKind = iota
	DeclaresGlobal
	DeclaresTypedef
	DeclaresRecord // the first mention of a struct or union
	DefinesRecord  // the list of its members
)

// Constant is an integer, with Bits as Type.Wrap leaves them.
type Constant struct {
	Type *Type
	Bits uint64
}

// Global is an object with static storage: a global, a file or function static,
// a string literal, or a compound literal at file scope.
type Global struct {
	ID     int
	Name   string // empty for a literal
	Type   *Type
	Pos    Pos
	Unit   *Unit     // where it is defined; nil if it is only declared
	Owner  *Function // for a function static
	Static bool      // it has no external linkage

	// Used is set for an array that is only declared, and without a length. It is
	// an array as long as the constant subscripts in the sources show this one to be.
	Used *Type

	// ReadOnly is set for const objects and string literals: a write is undefined.
	ReadOnly bool
	// Exposed is set if a pointer that the code gets from elsewhere may point
	// into it: it has external linkage, or its address is used other than to
	// load from it or store to it on the spot.
	Exposed bool
	// Unfollowed is set if a function or an initial value that is not modelled
	// names it, so that its address may be anywhere.
	Unfollowed bool
	// Fixed is set if it always holds its initial value: it is defined, not
	// volatile, and either ReadOnly or a static that is neither written nor Exposed.
	Fixed bool

	// Init is the initial image, zero past its end, with Relocs laid over it.
	Init   []byte
	Relocs []Reloc
	// InitUnknown is set if the initial value could not be worked out.
	InitUnknown bool
}

// Known returns the type of as much of g as is known to exist.
func (g *Global) Known() *Type { return cmp.Or(g.Used, g.Type) }

// Reloc is a pointer in a Global's initial value: to Global plus Addend, or to Func.
type Reloc struct {
	Offset int64
	Global *Global
	Func   *Function
	Addend int64
}

// Function is a C function. One that is only declared has no Blocks and no Unit.
type Function struct {
	ID        int
	Name      string // a __builtin_ or __isoc99_ twin of a libc function has the plain name
	Type      *Type
	Static    bool
	Unit      *Unit
	Pos       Pos    // of its name
	FirstLine int    // of the whole definition, in Pos.File
	LastLine  int    // likewise
	Signature string // a prototype as the source spells it, on one line, with no semicolon

	// Params are its Param values. One whose entry in Type.Params is a struct
	// or union is a pointer to the argument, which the body copies and never writes.
	Params []*Value
	// ParamsKept holds the positions of the parameters that the body surely never assigns.
	ParamsKept []int
	// ResultSlot is the ResultSlot value of a function that returns a struct or union.
	ResultSlot *Value

	// Blocks is in reverse postorder with the blocks of each loop together. The
	// first is the entry and has no predecessors. All are reachable.
	Blocks    []*Block
	Loops     []*Loop // outer before inner
	NumValues int     // value IDs are below it

	// Enumerators holds those that it declares. A name has several values if it means several things there.
	Enumerators map[string][]Constant

	AddressTaken bool // it may be called through a pointer
	Unfollowed   bool // as for a Global
	NoReturn     bool // it is declared so
	BuiltIn      bool // it is defined, with the name and type of a library function that gcc knows

	// Unmodelled names a construct, with its place, that keeps a defined function
	// from having Blocks: "inline assembly at a.c:12". Params are still there.
	Unmodelled string
}

// Block is a basic block: Phis, then other values, then one Jump, Branch,
// Return or Unreachable. No block is twice a successor of another.
type Block struct {
	Index  int // in Function.Blocks
	Values []*Value
	Preds  []*Block
	Succs  []*Block
	Loop   *Loop // the innermost around it, if any
}

// Loop is a natural loop.
type Loop struct {
	Blocks []*Block // a run of Function.Blocks, the header first, inner loops included
	Parent *Loop
	Pos    Pos // of the loop's keyword or label
}

// Header returns the only block through which the loop is entered.
func (l *Loop) Header() *Block { return l.Blocks[0] }

// Contains reports whether b is in the loop or in one nested in it.
func (l *Loop) Contains(b *Block) bool {
	first := l.Blocks[0].Index
	return first <= b.Index && b.Index < first+len(l.Blocks)
}
