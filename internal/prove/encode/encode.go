// Package encode turns a function, with all that it calls, into constraints.
//
// The result over-approximates: every execution that is free of undefined
// behaviour is a solution. Branches become ite terms (path.go), memory a log of
// writes that each read looks through (memory.go), and a line a term over the two
// states of a call (claim.go). A loop or a call that is not written out becomes a
// CutPoint, a place where package induct can put a summary.
package encode

import (
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// Options say how much to write out.
type Options struct {
	// Budget is about how many instructions to write out. Past it, calls are summarised.
	Budget int
	// FrameOnly writes out nothing: the function only changes what it may write.
	FrameOnly bool
	// TypesOnly, with FrameOnly, lets it change everything and forgets constants.
	TypesOnly bool
	// Unroll, if positive, writes out this many passes of each loop and levels of
	// recursion, in place of summaries. Executions that need more are in System.Beyond.
	Unroll int
	// Peel is how many passes of each outermost loop to write out before its summary starts.
	Peel int
	// Opaque, if set, tells the callees whose bodies are left out. Each gets an OpaqueCall.
	Opaque func(*ir.Function) bool
	// Unchecked, if not nil, compiles out assertions: a branch that can only lead to abort is never taken.
	Unchecked effects.Doomed
}

// System is the constraint system of a function.
type System struct {
	B    *term.Builder
	Root *Call
	// Calls holds, in a whole run, every call that a run may make, unless
	// Missed has its function.
	Calls     map[*ir.Function][]*Call
	Missed    map[*ir.Function]bool
	CutPoints []*CutPoint
	// Starts holds, in a library, the start of each call that the root function makes itself, by callee.
	Starts map[*ir.Function][]*Call
	// RestsOnOwnership is set once a read has passed a write because only the library writes what it owns.
	RestsOnOwnership bool
	// Beyond holds of the executions that Options.Unroll leaves out.
	Beyond *term.Term

	program *ir.Program
	effects *effects.Program
	context execution.Context
	options Options
	puns    bool
	closed  bool // no code runs but what we see, from the start of main
	frees   bool
	dangles bool // a pointer may dangle from the start
	spent   int

	start   *epoch
	objects map[int64]object
	reads   map[readKey]value
	// walkedNulls holds the objects of pointers that may be null after a loop or an Offset has moved null.
	walkedNulls map[*term.Term]bool
	tables      map[tableKey]*term.Func
	pure        map[string]*term.Func
	procedures  map[*ir.Function]*procedure
	summarised  []*procedure   // in the order of their first calls
	stack       []*ir.Function // the calls being written out
	repeated    int            // how many CutPoints are around the current instruction

	// In a library: what the write in hand spares, the objects made and freed, and one that is no argument.
	spared    effects.Owners
	creations []creation
	releases  []release
	other     value
	formal    *Call

	inputs   []input
	accesses []loggedAccess
	pointers []givenPointer
	cells    map[*term.Func]cellPart
}

// Call is one call of a function, or all that one place in a loop makes.
type Call struct {
	Function *ir.Function
	// Returns holds where the call happens and returns.
	Returns *term.Term

	args        []value // by parameter
	result      value
	hasResult   *term.Term
	entry, exit *memory
	kind        callKind
	valid       map[validKey]*term.Func
	claims      *Claims
}

type callKind uint8

const (
	innerCall  callKind = iota // nothing is known of its memory
	givenCall                  // its caller's memory is live and initialised
	formalCall                 // all memory is taken as live and initialised, as summaries and lemmas do
)

// New encodes the executions that start with a call of fn, with the terms of a Builder
// that is new. It leaves the lines that the context gives to its caller.
func New(b *term.Builder, program *ir.Program, summaries *effects.Program, fn *ir.Function, context execution.Context, options Options) *System {
	own, wholeRun := summaries.Of(fn), context.Start == execution.WholeRun
	if wholeRun {
		own = summaries.OfRun(fn)
	}
	s := &System{
		B: b, Beyond: b.False, Calls: map[*ir.Function][]*Call{}, Missed: map[*ir.Function]bool{}, Starts: map[*ir.Function][]*Call{},
		program: program, effects: summaries, context: context, options: options,
		puns: context.Puns || own.Puns, frees: own.Frees, dangles: context.Start == execution.InnerCall || context.Start == execution.Lemma,
		closed:  wholeRun && fn.Name == "main" && !own.Everything,
		objects: map[int64]object{}, walkedNulls: map[*term.Term]bool{}, reads: map[readKey]value{}, tables: map[tableKey]*term.Func{},
		pure: map[string]*term.Func{}, procedures: map[*ir.Function]*procedure{}, cells: map[*term.Func]cellPart{},
	}
	b.Tick()
	s.start = s.newEpoch("entry")
	s.start.given, s.start.initial = context.Start == execution.AnyCall, wholeRun
	at := &state{path: s.newPath(), memory: &memory{kind: initial, epoch: s.start}}
	args := s.rootArguments(fn, at)
	if context.Library != nil {
		s.other = s.arbitrary("other", anyPointer)
	}
	b.Tick()

	s.Root = s.newCall(fn, args, at.memory)
	s.Root.kind = map[execution.Start]callKind{execution.AnyCall: givenCall, execution.Lemma: formalCall}[context.Start]
	if options.FrameOnly || fn.Blocks == nil {
		if options.TypesOnly {
			s.havoc(at, "after", &effects.Summary{Everything: true}, nil)
		}
		s.finish(s.Root, at, s.frameOf(fn, args, at))
	} else {
		s.run(s.Root, args, at)
	}
	if wholeRun {
		s.callBack(own)
	}
	for i := 0; i < len(s.summarised); i++ { // defining one may add others
		s.define(s.summarised[i])
	}
	s.connect()
	b.Tick()
	return s
}

func (s *System) isWholeRun() bool { return s.context.Start == execution.WholeRun }

// rootArguments returns arbitrary arguments, after the result slot if there is one.
func (s *System) rootArguments(fn *ir.Function, at *state) []value {
	var args []value
	if fn.Type.Elem.IsRecord() {
		args = append(args, s.newObject("return", fn.Type.Elem, false))
	}
	for i, param := range fn.Params {
		name := "orig(" + param.Name + ")"
		switch declared := fn.Type.Params[i]; {
		case declared.IsRecord():
			args = append(args, s.newObject(param.Name, declared, false))
		case param.Type.Kind == ir.Pointer && s.start.given:
			args = append(args, s.givenArgument(param))
		case param.Type.Kind == ir.Pointer && s.dangles:
			args = append(args, s.innerArgument(param))
		default:
			args = append(args, s.arbitrary(name, param.Type))
		}
	}
	at.assume(s, s.sharedEnds(at.memory)...)
	if fn.Name == "main" && len(args) >= 2 && args[0].off == nil && args[1].off != nil && (s.isWholeRun() || !s.effects.IsUsed(fn)) {
		least := int64(0)
		if s.isWholeRun() {
			// The system made argv, so it is none of the program's objects.
			least, args[1].t = 1, s.B.Var(args[1].t.Name, num.Of(s.firstGiven()), givenObjects.Hi)
		}
		at.assume(s, s.B.Le(s.B.Int(least), args[0].t), s.nonNull(args[1]))
	}
	return args
}

func (s *System) newCall(fn *ir.Function, args []value, entry *memory) *Call {
	call := &Call{Function: fn, args: args, entry: entry, valid: map[validKey]*term.Func{}}
	if fn.Type.Elem.IsRecord() {
		call.result, call.args = args[0], args[1:]
	}
	return call
}

// finish completes call with the state in which it returned; at.path is nil if it cannot.
func (s *System) finish(call *Call, at *state, r returned) {
	call.Returns, call.exit, call.hasResult = at.path.term(s.B), at.memory, r.has
	if !call.Function.Type.Elem.IsRecord() {
		call.result = r.value
	}
}
