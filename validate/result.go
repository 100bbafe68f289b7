package validate

// Verdict is what became of a line.
type Verdict string

// The verdicts.
const (
	Proved  Verdict = "proved"
	Refuted Verdict = "refuted"
	Unknown Verdict = "unknown"
)

// Method is the step of the ladder that decided a line.
type Method string

// The steps, cheapest first.
const (
	BySimplify  Method = "simplify"
	ByRun       Method = "run"
	ByPropagate Method = "propagate"
	ByInduction Method = "induction"
	BySMT       Method = "smt"
)

// Reason is why a line is unknown.
type Reason string

// The reasons.
const (
	SampleStatement Reason = "sample-statement"
	Assumed         Reason = "assumed"
	NoSource        Reason = "no-source"
	Unreadable      Reason = "unreadable"
	Unsupported     Reason = "unsupported"
	Budget          Reason = "budget"
	// Inconclusive marks a line that the constraints do not imply, and that no run has broken.
	Inconclusive Reason = "inconclusive"
	// InternalError marks a fault of invsift's own, such as a proof that a run contradicted.
	InternalError Reason = "internal-error"
)

// Report holds a verdict for every line, in the order of the input.
type Report struct {
	Context Context
	Points  []*Point

	// OwnedTypes are, in the library context, the types that only the library is taken to write.
	OwnedTypes []string
	// IsLibrary is set if the sources define no main.
	IsLibrary bool

	// Warnings are for the user, each said once: a stale function, a contract that no call meets.
	Warnings []string
	// Seeds counts the calls of Options.Seeds that the searches can start from.
	Seeds int
	// Solver names the SMT solver that was at hand, if any.
	Solver string
	// Interrupted is set if the check was cancelled or timed out with lines still open.
	Interrupted bool

	// Outline describes the sources, if Options.Outline is set.
	Outline *Outline

	// Record is nil unless one was added or read back.
	Record *Record
	// Failures come from a check against a baseline.
	Failures []Failure
}

// Point is a program point with the verdicts on its lines.
type Point struct {
	Name     string    // the input's text
	Raw      string    // the input's whole line
	Function *Function // nil if the sources do not have it; shared by the points of one function
	Results  []*Result
}

// Function locates a C function.
type Function struct {
	Name      string
	Signature string
	Unit      string // the .c file that holds it, or includes File
	File      string
	Line      int    // of its name
	FirstLine int    // of Source
	Source    string // its whole definition

	Changes *Changes // if Options.Infer or Options.Outline is set
}

// Changes is all that a call may write or free of the memory that was there before it.
type Changes struct {
	// Anything is set if there is no telling.
	Anything bool
	// Places are otherwise in C's notation: "list->length", "*out", "list->data[]" for any element,
	// "list->head->..." for all that a pointer leads to. There are none if it changes nothing.
	Places []string
	// ByCallbacks is set if it may also run a callback of a library's client, which may change the client's memory.
	ByCallbacks bool
}

// Result is the verdict on one line.
type Result struct {
	Invariant string // the input's text
	Raw       string // the input's whole line
	Verdict   Verdict
	Method    Method // unless unknown
	Reason    Reason // if unknown
	// Detail says why the line is unknown, or how it was proved: "by induction over the loop at parity.c:5".
	Detail string

	// Summaries are the facts about loops and recursion that the proof used.
	Summaries []Summary
	// Assumptions are what the proof rests on that a reader would not guess.
	Assumptions []Assumption
	// FromType is set if the line is proved by the C types of its variables alone.
	FromType bool
	// ACSL is the line as an ACSL predicate, hidden guard included, if Options.ACSL
	// is set, the line is proved or assumed, and ACSL can say it.
	ACSL string
	// Resolved is the line, under its point's condition, rewritten so that it can be read without the C
	// types: p->f for p[].f, string(s) for the text at s. It is set like ACSL, for Options.Outline.
	Resolved string

	Counterexample *Counterexample // if refuted

	// WeakenedFrom is set on a line that invsift added: the refuted line that it stands in for.
	WeakenedFrom string
	// Inferred is set on a line that invsift added for Options.Infer.
	Inferred bool
}

// Summary is what holds at the head of a loop, or of every call of a function.
type Summary struct {
	Of    string   // "the loop at parity.c:5", "calls of gcd"
	Facts []string // in the source's names
}

// Assumption is one thing that a proof rests on.
type Assumption struct {
	Kind AssumptionKind
	Text string // for Given, the ENTER line's text; else a phrase for the reader
}

// AssumptionKind classifies an Assumption.
type AssumptionKind string

// The kinds of assumption.
const (
	Given             AssumptionKind = "given"
	FloatTolerance    AssumptionKind = "float-tolerance"
	NoAliasing        AssumptionKind = "no-alias"
	Vacuous           AssumptionKind = "vacuous"
	UndefinedBehavior AssumptionKind = "undefined-behaviour"
	NoAbort           AssumptionKind = "no-abort"
	WrappingOverflow  AssumptionKind = "overflow-wraps"
	SingleThread      AssumptionKind = "single-thread"
	Ownership         AssumptionKind = "ownership"
	Callbacks         AssumptionKind = "callbacks"
	Allocators        AssumptionKind = "allocators"
)

// Counterexample is an execution that breaks a line. It was run in the interpreter.
type Counterexample struct {
	// Text tells it on one line: "foo(n=1, r=0) returns 1".
	Text string
	// Entry and Exit are the values that matter, as a C programmer would write them.
	Entry, Exit []Binding
	// Notes say what the values do not show: "to and from point into one array".
	Notes []string

	// Calls are, in the library context, the statements of the client that makes the run.
	Calls []string

	// LikelyBug, if set, says why the run shows a fault of the code, and not merely of the line.
	LikelyBug string

	Stdin string // what it reads from standard input
	// Command is, in the program context, a shell command that makes the run.
	Command string

	// OutOfRange is set if it breaks only the line's claim that a subscript is in range.
	OutOfRange bool
	// BreaksEnter lists the function's ENTER lines that this call does not meet.
	BreaksEnter []string

	// Ran lists the lines of the function's own file that the call executed, in ascending order.
	Ran []int

	// Reproducer is a C program that shows the violation, if Options.Reproducers is set.
	Reproducer string
	// Trace is the call as records of a .dtrace file, if Options.Traces is set.
	Trace string
}

// Binding is a named value.
type Binding struct{ Name, Value string }
