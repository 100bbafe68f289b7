package validate

import (
	"regexp"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/judge"
)

// Context says which calls count.
type Context string

// The contexts.
const (
	// FunctionContext counts calls with any arguments and any globals.
	FunctionContext Context = "function"
	// ContractContext counts the calls that meet the function's ENTER lines.
	ContractContext Context = "contract"
	// ProgramContext counts the calls that happen in a run from Options.Entry.
	ProgramContext Context = "program"
	// LibraryContext counts the calls that happen when any client uses the public functions.
	LibraryContext Context = "library"
)

// Options tune a check. The zero value is the function context with the built-in solver alone.
type Options struct {
	Context Context
	Entry   string // where a run starts in the program context; main if empty
	NoAlias bool   // pointers from the caller alias neither each other nor globals

	// In the library context, API names the headers that declare the public functions, if not all external
	// ones are. Owns and NotOwns correct the guess at which types only the library writes.
	API, Owns, NotOwns []string

	// Functions, if set, selects the functions to check by name. The lines of the others stay unknown.
	Functions *regexp.Regexp
	// Decls, if set, settles text that the C types leave ambiguous.
	Decls *daikon.Decls
	// Seeds, if set, holds calls for the search for counter-examples to start from. They are run like any other input.
	Seeds *daikon.Trace

	Solver  string  // "auto", "z3", "cvc5", or "builtin", which is the same as empty
	DumpSMT string  // a directory for the SMT queries, if set
	Effort  float64 // scales every budget; 0 means 1
	Jobs    int     // functions checked at once; 0 means one for each CPU

	Weaken      bool // add the strongest provable weaker form of each refuted line
	Infer       bool // add proved lines about each function, and fill in Function.Changes
	Reproducers bool // fill in Counterexample.Reproducer
	Traces      bool // fill in Counterexample.Trace; needs Decls
	ACSL        bool // fill in Result.ACSL
	Outline     bool // fill in Report.Outline and Result.Resolved

	// Progress, if set, is told how many lines are done. Calls do not overlap.
	Progress func(done, total int)

	// Profile, if set, is told what each step decides and costs. Calls do not overlap.
	Profile func(Yield)

	// ladder, if set, replaces the steps. Tests try some alone; with none that runs the code, there is no tripwire either.
	ladder judge.Ladder
}

// Yield is what one step decided of the lines of one function, and how long that took.
type Yield = judge.Yield
