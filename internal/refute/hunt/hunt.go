// Package hunt looks for counter-examples by fuzzing: it runs code in the interpreter
// until an input breaks a line, shrinks that input towards a typical call (typical.go), and describes it.
//
// An input is generated lazily, as it is read (generate.go): from a parent input where
// that has a value, and at random where it has none. So every input holds just what
// the run and the lines looked at, and obeys C's rules for pointers (alias.go)
// however its parent was mutated. New parents come from
//
//   - seeds: small values, boundaries and the constants of the source (seeds.go),
//   - the calls in the user's trace (traced.go),
//   - mutation of the corpus, which holds the inputs that reached new code (mutate.go, text.go),
//   - the operands of the comparisons that such inputs made (compare.go, satisfy.go),
//   - what a parser would take next (frontier.go, splice.go),
//   - removing the likely cause of a crash (crash.go), and
//   - steering, which works backwards from a formula to the inputs that it reads
//     (steer*.go), to break a line (aim.go) or to meet a contract (assume.go).
//
// Whole runs of a program are costly, and have rules of their own (program.go).
//
// A function pointer may point to a callback, which is generated like the rest (callback.go). A line
// that says that something stays unchanged is broken by such a callback, or by an alias (overlay.go).
//
// For a library, an input is a sequence of calls by a client (client.go, generate_calls.go).
// One exploration fills a pool of them (library.go), which the hunters of all its
// functions start from and mutate (mutate_calls.go).
//
// Every open line is tested on every run. Random choices are seeded with the
// function's name, and budgets count work, so results repeat.
package hunt

import (
	"cmp"
	"context"
	"hash/fnv"
	"math/rand/v2"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/seed"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Options say which calls count.
type Options struct {
	// Context says how a run starts, and which runs count. A whole run counts only
	// if it ends by return or exit, and has its lines tested at every call that returns.
	Context execution.Context
	// Library, if set, makes each run a sequence of calls by a client of that library, with the
	// lines tested at every call that returns. The Context is then the one given to Explore.
	Library *Library
	// HarmlessCallbacks holds the callbacks of a single call to the rules for those of a library's client.
	HarmlessCallbacks bool
	// Ctx, if set, cuts short all that the Hunter does once it is cancelled. A line that is
	// broken by then still gets a counter-example, though one that is less shrunk.
	Ctx context.Context
	// Enter holds lines about the entry state, for a counter-example to meet as far as it can, and for Finding.BreaksEnter.
	Enter []*formula.Line
	// Traced, if set, holds calls for the first search to start from.
	Traced *seed.Set
	// Effects, if set, lets callbacks call the functions that change a static.
	Effects *effects.Program
	// Code is the program, compiled. Hunters that share it translate each function once.
	Code *interp.Code
	// Machine, if set, runs that Code. The Hunters of one goroutine may share it: a new one costs as much as the program is large.
	Machine *interp.Machine
}

// Hunter searches for inputs that break lines. It is for one goroutine.
type Hunter struct {
	ctx  context.Context
	prog *ir.Program
	code *interp.Code
	fn   *ir.Function // what a run starts with
	// whole is set if a run starts from the program's initial state, and clear if it is one call.
	whole bool

	// library is set if a run is a sequence of calls. exploring is set while this hunter fills its pool.
	library    *Library
	exploring  bool
	mostPasses map[int32]uint32 // by edge
	targets

	machine  *interp.Machine
	coverage *interp.Coverage
	eval     eval.Evaluator
	rng      *rand.Rand
	words    *dictionary
	gen      generator
	assume   []*eval.Line
	enter    []*eval.Line
	sampled  map[string]int64 // the strings that those lines quote, with their sizes
	options  Options
	typical  *typical // once a counter-example has been asked for

	goals []*goal
	open  map[*ir.Function][]*goal // those still worth breaking, and perhaps some that no longer are
	fresh []*goal                  // those that the corpus has not met yet

	// lastBreaker is the kept run that last broke the line of a Probe.
	lastBreaker *trial

	corpus   corpus
	schedule schedule
	// visit is shown each call that returns in the current run.
	visit func(*interp.Call)
	// shown is set once it has been shown one.
	shown bool
	// beforeNextCall, if set, is shown each call of a sequence that another follows, while coverage is still its own.
	beforeNextCall func(witness.Call)
	// meddles is set once callbacks are made to write: see mayMeddle.
	meddles bool
	setters map[*ir.Global][]*ir.Function
	// changes are those of the run with the number changedIn.
	changes   []interp.Change
	changedIn int
	// runs counts all that have begun.
	runs int
	// work is all that has been spent, in units of about one instruction.
	work int64

	faults [interp.OutOfBudget]*failure // by outcome
	stops  stops
}

// goal is a line, and what is known about it.
type goal struct {
	line *eval.Line
	fn   *ir.Function

	closed  bool
	applied bool
	verdict eval.Verdict // the worst so far, if it refutes the line
	witness *trial       // the run that gave the verdict
	finding *Finding     // the witness, shrunk
	// byFailure is set if an allocation fails in the witness, which is a sequence of calls.
	byFailure bool

	// observed is the worst that the run with the number observedIn has shown of it.
	observed   eval.Verdict
	observedIn int

	applies    *trial     // the latest run aimed at it in which its guard held
	rest       int64      // how many calls to leave it untested
	exhaustive bool       // follow it to the end of its arrays
	unchanged  *unchanged // set for x == orig(x)
	aims       int        // how often the search has aimed at it
}

// improvingAims is how often the search aims at a line that it has broken, but only by an index
// out of range or with a failed allocation, in the hope of a better counter-example.
const improvingAims = 12

// isSettled reports whether no run could be a better counter-example than the one at hand.
func (g *goal) isSettled() bool { return g.verdict == eval.Broken && !g.byFailure }

func (g *goal) isOpen() bool {
	return !g.closed && !g.isSettled() && (!g.verdict.Refutes() || g.aims < improvingAims)
}

// New returns a hunter for the executions that start with a call of fn or, for a library, for the calls of fn.
func New(prog *ir.Program, fn *ir.Function, options Options) *Hunter {
	library, program := options.Library, options.Library == nil && options.Context.Start == execution.WholeRun
	seed := fnv.New64a()
	_, _ = seed.Write([]byte(fn.Name))
	h := &Hunter{
		ctx: cmp.Or(options.Ctx, context.Background()), prog: prog, code: options.Code, fn: fn, whole: program || library != nil, library: library,
		rng:     rand.New(rand.NewPCG(seed.Sum64(), 0)),
		words:   newDictionary(fn, program),
		options: options,
		open:    map[*ir.Function][]*goal{},
		corpus:  newCorpus(),
	}
	h.setters = map[*ir.Global][]*ir.Function{}
	if h.code == nil {
		h.code = interp.Compile(prog)
	}
	if h.machine = options.Machine; h.machine == nil {
		h.machine = interp.NewMachine(h.code)
	}
	h.coverage, h.options.Code, h.options.Machine = h.machine.Cover(), h.code, h.machine
	h.schedule = schedule{limit: firstLimit, counted: map[int64]int{}, sites: map[*ir.Value]*siteRecord{}}
	h.gen = generator{
		prog: prog, fn: fn, rng: h.rng, words: h.words, noAlias: options.Context.NoAlias, whole: h.whole,
		functions: map[*ir.Type][]*ir.Function{}, exposed: map[*ir.Type][]*ir.Global{},
	}
	if library != nil || options.HarmlessCallbacks {
		h.gen.callbacks = harmlessCallbacks
	} else if !program {
		h.gen.callbacks = anyCallbacks
	}
	if library != nil {
		h.schedule.limit, h.gen.noAlias, h.gen.library, h.gen.own = callLimit, library.noAlias, library, h.words
		h.mostPasses = map[int32]uint32{}
		h.gen.client = &client{api: library.api, machine: h.machine, noAlias: library.noAlias}
		return h
	}
	h.gen.argv = takesCommandLine(fn, program)
	for _, line := range options.Context.Given {
		line = cmp.Or(line.Usual, line)
		h.assume = append(h.assume, h.eval.Compile(line))
		h.words.addLine(line)
	}
	h.sampled = map[string]int64{}
	for _, line := range options.Enter {
		h.enter = append(h.enter, h.eval.Compile(line))
		_, texts := sampledStrings(line)
		for _, text := range texts {
			h.sampled[text] = int64(len(text)) + 1
		}
	}
	return h
}

// Add gives the hunter a line about its own function, to test from now on and on
// the inputs that it has kept. It returns the line's number; they count from 0.
func (h *Hunter) Add(line *formula.Line) int { return h.AddAt(h.fn, line) }

// AddAt is Add for a line about fn, which in a whole run or a library may be any function.
//
// For a library, an fn with no Blocks stands for the state between two calls of the
// client. Its one parameter points to each live object of an owned type in turn. If
// it has none, its lines are about the globals.
func (h *Hunter) AddAt(fn *ir.Function, line *formula.Line) int {
	g := &goal{line: h.eval.Compile(line), fn: fn}
	if _, known := h.open[fn]; !known {
		h.watch(fn)
	}
	g.unchanged = unchangedBy(line)
	h.goals, h.fresh, h.open[fn] = append(h.goals, g), append(h.fresh, g), append(h.open[fn], g)
	h.words.addLine(line)
	return len(h.goals) - 1
}

// Close says that line i is proved. The search no longer aims at it, and tests it
// only on a share of its runs; if it is ever Broken, the proof is wrong.
func (h *Hunter) Close(i int) { h.goals[i].closed = true }

// Recheck tests every closed line on every input that has been kept. A search with
// no open line ends at once and keeps next to none, so it also makes a few new runs.
func (h *Hunter) Recheck() {
	const newRuns, enoughWork = 16, DefaultWork / 256
	h.revisit(h.closedGoals())
	for i := 0; i < newRuns && h.schedule.checkWork < enoughWork && h.Returned() && h.ctx.Err() == nil; i++ {
		h.checkClosed()
		// That was two runs, whose steps leave out what it costs to go from function to function.
		h.schedule.checkWork += 2 * callCost * int64(len(h.coverage.Functions()))
	}
}

func (h *Hunter) closedGoals() (closed []*goal) {
	for _, g := range h.goals {
		if g.closed && !g.verdict.Refutes() {
			closed = append(closed, g)
		}
	}
	return closed
}

// Try runs an input from elsewhere, such as a solver's model, with a generous
// step limit. What it leaves out is zero, and what C does not allow is replaced.
// All open lines are tested, and the input becomes a seed. Try reports whether
// the call returned and counts, or the whole run ended cleanly.
//
// For a library, in is one call of the hunter's function. It is tried at the end of
// several sequences, with their objects in place of its own.
func (h *Hunter) Try(in *witness.Input) bool { return h.try(in, nil) }

// TryOn is Try for an input that is meant to break line i.
func (h *Hunter) TryOn(i int, in *witness.Input) bool { return h.try(in, h.goals[i]) }

func (h *Hunter) try(in *witness.Input, meant *goal) bool {
	if h.catchUp(); h.library != nil {
		return h.tryAsLastCall(in, meant)
	}
	d := h.adopt(in)
	t := h.attemptLong(d, runOptions{style: style{plain: true}, meant: meant, keep: true, asIs: true})
	if t.counts || t.outcome == interp.OutOfBudget {
		return t.counts
	}
	if len(h.assume) > 0 {
		t = h.attempt(d, runOptions{style: modest, limit: t.roomyLimit(), keep: true})
	}
	h.avoidCrash(t, nil)
	return false
}

// Broken reports whether a run has broken line i.
func (h *Hunter) Broken(i int) bool {
	h.catchUp()
	return h.goals[i].verdict.Refutes()
}

// Applied reports whether the guard of line i has held in a run that counts.
func (h *Hunter) Applied(i int) bool {
	h.catchUp()
	return h.goals[i].applied
}

// Returned reports whether any run has counted. For a library, that takes a call of a function that has lines.
func (h *Hunter) Returned() bool { return len(h.corpus.good) > 0 }

// export returns in as others know it: only a whole run has a command line.
func (h *Hunter) export(in *witness.Input) *witness.Input {
	if h.whole || in.Argv == nil {
		return in
	}
	call := *in
	call.Argv = nil
	return &call
}
