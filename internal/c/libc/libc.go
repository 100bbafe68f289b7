// Package libc describes the C library: for each function its type, what it may do to
// the program, how gcc treats it, and which models stand in for it in proofs and in runs.
// The front end, the effect analysis, the encoder, the interpreter and the reproducers
// all ask here. The functions are in table.go.
package libc

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// Function is a function of the library.
type Function struct {
	Name, Header string
	// Type has void * for a FILE *, a va_list and a pointer to a struct. It is nil if the function is Unbounded.
	Type *ir.Type
	Traits

	writes []int // the parameters that it may write through
	// TakesList is set if its last parameter is a va_list, in place of variable arguments.
	TakesList bool

	// Constraints names its model in package encode, and Interpretation that in package interp.
	Constraints, Interpretation Model
}

// Model names the code that stands in for a function. It is empty if there is none.
type Model = string

// Traits is a set of facts about a function. With none, it may write through the pointers that
// its prototype does not make const, and may change errno and the library's private state.
type Traits uint64

// What a function does.
const (
	KeepsErrno Traits = 1 << iota // it leaves errno alone
	Stateless                     // it neither reads nor changes private state, such as a seed or a stream

	Allocates // it makes an object; a pointer that it returns is null or that object
	Frees     // it ends the life of its argument
	NoReturn
	Streams        // it changes a FILE
	Prints         // it takes the format of printf, whose %n writes
	Scans          // it writes through all its variable arguments
	Copies         // it copies bytes from its second argument to its first
	KeepsTypes     // what it writes holds no new address, nor one from a cell of another type
	Bounded        // its last integer parameter limits how many bytes it writes
	WritesIndirect // it writes through pointers that it finds in memory, or kept from an earlier call
	SetsVariables  // it writes some of the Variables
	ReusesText     // it may overwrite the text that an earlier call returned
	KeepsPointers  // later calls of other functions may write through the pointers that it is given
	KeepsFunction  // it is given a function to call on a signal, or at exit
	Compares       // it calls its last argument before it returns
	StartsThread
	Synchronises // it is of use only among threads
	SetsRounding // it may change how floating-point operations round
	SetsLocale
	Jumps     // it breaks the nesting of calls and returns
	Unbounded // it may do anything until it returns, but keeps nothing for later

	// Unreserved marks a name that ISO C leaves to the program.
	Unreserved
	// Replaceable marks the allocator. If a program defines its own, the rest of the library uses that.
	Replaceable
	// Substitute marks a function that gcc may call in place of a Rewritten one.
	Substitute
	// StructResult marks a function whose Type has the place for its result as the first parameter.
	StructResult
	// twins marks a row that also stands for the float and long double versions of its functions.
	twins

	// What gcc does, even without optimisation, with a call of a function that it knows:

	Called    // it makes the call
	Rewritten // it may replace a call that has constant arguments
	Folded    // it may also drop a call whose result is not used
	Inlined   // it always puts its own code in place of the call

	// BuiltIn is any of those four. gcc knows the type of such a function without a declaration.
	BuiltIn = Called | Rewritten | Folded | Inlined

	pure = KeepsErrno | Stateless
)

// Has reports whether t has any of the given traits.
func (t Traits) Has(given Traits) bool { return t&given != 0 }

// Lookup returns the function of that name. If the table has none, the result is Unbounded and KeepsPointers.
func Lookup(name string) *Function {
	if f := Functions[name]; f != nil {
		return f
	}
	return &Function{Name: name, Traits: Unbounded | KeepsPointers}
}

// Variable returns the one of the Variables that g stands for, or nil.
func Variable(g *ir.Global) *ir.Global {
	if i := slices.IndexFunc(Variables, func(v ir.Global) bool { return v.Name == g.Name }); i >= 0 && !g.Static {
		return &Variables[i]
	}
	return nil
}

// WritesThrough reports whether f may write through its argument number i, %n aside.
func (f *Function) WritesThrough(i int) bool {
	return slices.Contains(f.writes, i) || f.Has(Scans) && !f.TakesList && i > f.Format()
}

// WritesString reports whether f writes through its first argument, and that is a char *.
func (f *Function) WritesString() bool {
	return f.WritesThrough(0) && f.Type.Params[0].Elem == ir.CharType
}

// Format returns the place of the format, for a function that Prints or Scans.
func (f *Function) Format() int {
	if f.TakesList {
		return len(f.Type.Params) - 2
	}
	return len(f.Type.Params) - 1
}

// Bound returns the place of the parameter that limits the writes of a Bounded function.
func (f *Function) Bound() int {
	place := len(f.Type.Params) - 1
	for !f.Type.Params[place].IsInteger() {
		place--
	}
	return place
}

// Functions holds the functions of the table, by name.
var Functions = func() map[string]*Function {
	functions := map[string]*Function{}
	for _, r := range table {
		for name := range strings.FieldsSeq(r.names) {
			functions[name] = r.function(name, "", "double")
			if r.traits.Has(twins) {
				functions[name+"f"], functions[name+"l"] = r.function(name, "f", "float"), r.function(name, "l", "long double")
			}
		}
	}
	return functions
}()

// function returns one of the functions of a row, or its twin for another floating type.
func (r row) function(name, suffix, floating string) *Function {
	f := &Function{Name: name + suffix, Header: r.header, Traits: r.traits}
	if r.prototype != "" {
		f.parsePrototype(strings.ReplaceAll(r.prototype, "double", floating))
	}
	if floating != "long double" {
		f.Constraints = strings.ReplaceAll(r.constraints, own, name)
		f.Interpretation = strings.ReplaceAll(r.interpretation, own, name)
	}
	return f
}

func (f *Function) parsePrototype(prototype string) {
	result, params, _ := strings.Cut(strings.TrimSuffix(prototype, ")"), "(")
	f.Type = &ir.Type{Kind: ir.Func, Align: 1, Elem: parseType(result)}
	for i, param := range strings.Split(params, ", ") {
		switch param {
		case "":
			continue
		case "...":
			f.Type.Variadic = true
			continue
		case "va_list":
			f.TakesList = true
		}
		f.Type.Params = append(f.Type.Params, parseType(param))
		if strings.HasSuffix(param, "*") && !strings.HasPrefix(param, "const ") && param != "FILE *" && param != "function *" {
			f.writes = append(f.writes, i)
		}
	}
}

var namedTypes = map[string]*ir.Type{
	"void": ir.VoidType, "char": ir.CharType, "int": ir.IntType, "long": ir.LongType,
	"unsigned short": ir.UShortType, "unsigned": ir.UIntType, "unsigned long": ir.ULongType, "size_t": ir.ULongType,
	"float": ir.FloatType, "double": ir.DoubleType, "long double": ir.LongDoubleType,
	"FILE": ir.VoidType, "function": ir.VoidType, "va_list": ir.PointerTo(ir.VoidType),
}

func parseType(text string) *ir.Type {
	text = strings.TrimSpace(text)
	if pointee, isPointer := strings.CutSuffix(text, "*"); isPointer {
		return ir.PointerTo(parseType(pointee))
	}
	return namedTypes[strings.TrimPrefix(text, "const ")]
}
