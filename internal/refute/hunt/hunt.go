// Package hunt looks for counter-examples by fuzzing: it runs code in the interpreter
// until an input breaks a line, shrinks that input, and describes it.
//
// An input is generated lazily, as it is read (generate.go): from a parent input where
// that has a value, and at random where it has none. So every input holds just what
// the run and the lines looked at, and obeys C's rules for pointers (alias.go)
// however its parent was mutated. New parents come from
//
//   - seeds: small values, boundaries and the constants of the source (seeds.go),
//   - mutation of the corpus, which holds the inputs that reached new code (mutate.go, text.go),
//   - the operands of the comparisons that such inputs made (compare.go, satisfy.go),
//   - removing the likely cause of a crash (crash.go), and
//   - steering, which works backwards from a formula to the inputs that it reads
//     (steer*.go), to break a line (aim.go) or to meet a contract (assume.go).
//
// Every open line is tested on every run. Random choices are seeded with the
// function's name, and budgets count work, so results repeat.
package hunt

import (
	"hash/fnv"
	"math/rand/v2"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Options say which calls count.
type Options struct {
	// Context says how a run starts, and which runs count. A whole run counts only
	// if it ends by return or exit, and has its lines tested at every call that returns.
	Context execution.Context
	// Enter holds lines about the entry state, for Finding.BreaksEnter.
	Enter []*formula.Line
	// Code is the program, compiled. Hunters that share it translate each function once.
	Code *interp.Code
	// Machine, if set, runs that Code. The Hunters of one goroutine may share it: a new one costs as much as the program is large.
	Machine *interp.Machine
}

// Hunter searches for inputs that break lines. It is for one goroutine.
type Hunter struct {
	prog *ir.Program
	code *interp.Code
	fn   *ir.Function // what a run starts with
	// whole is set if a run is one of the whole program, and clear if it is one call.
	whole bool

	machine  *interp.Machine
	coverage *interp.Coverage
	eval     eval.Evaluator
	rng      *rand.Rand
	words    *dictionary
	gen      generator
	assume   []*eval.Line
	enter    []*eval.Line

	goals   []*goal
	open    map[*ir.Function][]*goal // those still worth breaking, and perhaps some that no longer are
	fresh   []*goal                  // those that the corpus has not met yet
	watched []*ir.Function

	corpus   corpus
	schedule schedule
	// visit is shrunkFault of each call that returns in the current run.
	visit func(*interp.Call)
	// work is all that has been spent, in units of about one instruction.
	work int64

	fault       *trial // the most informative run with undefined behaviour
	shrunkFault *Fault // that run, shrunk
	obstacle    string
	unmodelled  bool // the obstacle is more than a limit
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

	applies    *trial // the latest run aimed at it in which its guard held
	rest       int64  // how many calls to leave it untested
	exhaustive bool   // follow it to the end of its arrays
	aims       int    // how often the search has aimed at it
}

// rangeAims is how often the search aims at a line that it has broken by an
// index out of range, in the hope of breaking it on values.
const rangeAims = 12

func (g *goal) isOpen() bool {
	return !g.closed && g.verdict != eval.Broken && (g.verdict != eval.OutOfRange || g.aims < rangeAims)
}

// New returns a hunter for the executions that start with a call of fn.
func New(prog *ir.Program, fn *ir.Function, options Options) *Hunter {
	whole := options.Context.Start == execution.WholeRun
	seed := fnv.New64a()
	_, _ = seed.Write([]byte(fn.Name))
	h := &Hunter{
		prog: prog, code: options.Code, fn: fn, whole: whole,
		rng:   rand.New(rand.NewPCG(seed.Sum64(), 0)),
		words: newDictionary(fn),
		open:  map[*ir.Function][]*goal{},
	}
	if h.code == nil {
		h.code = interp.Compile(prog)
	}
	if h.machine = options.Machine; h.machine == nil || whole {
		h.machine = interp.NewMachine(h.code)
	}
	h.coverage = h.machine.Cover()
	h.corpus.reached = make([]reach, h.code.NumEdges())
	h.schedule = schedule{limit: firstLimit, counted: map[int64]int{}, sites: map[*ir.Value]*siteRecord{}}
	h.gen = generator{
		prog: prog, fn: fn, rng: h.rng, words: h.words, noAlias: options.Context.NoAlias, whole: whole, argv: takesCommandLine(fn, whole),
		functions: map[*ir.Type][]*ir.Function{}, exposed: map[*ir.Type][]*ir.Global{},
	}
	for _, line := range options.Context.Given {
		h.assume = append(h.assume, h.eval.Compile(line))
		h.words.addLine(line)
	}
	for _, line := range options.Enter {
		h.enter = append(h.enter, h.eval.Compile(line))
	}
	return h
}

// Add gives the hunter a line about its own function, to test from now on and on
// the inputs that it has kept. It returns the line's number; they count from 0.
func (h *Hunter) Add(line *formula.Line) int { return h.AddAt(h.fn, line) }

// AddAt is Add for a line about fn, which in a whole run may be any function.
func (h *Hunter) AddAt(fn *ir.Function, line *formula.Line) int {
	g := &goal{line: h.eval.Compile(line), fn: fn}
	if _, known := h.open[fn]; !known {
		h.watched = append(h.watched, fn)
		if h.whole {
			h.machine.Watch(h.watched...)
		}
	}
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
	for i := 0; i < newRuns && h.schedule.checkWork < enoughWork && h.Returned(); i++ {
		h.checkClosed()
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
func (h *Hunter) Try(in *witness.Input) bool { return h.try(in, nil) }

// TryOn is Try for an input that is meant to break line i.
func (h *Hunter) TryOn(i int, in *witness.Input) bool { return h.try(in, h.goals[i]) }

func (h *Hunter) try(in *witness.Input, meant *goal) bool {
	h.catchUp()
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

// Returned reports whether any run has counted.
func (h *Hunter) Returned() bool { return len(h.corpus.good) > 0 }

// Obstacle names the first unmodelled thing that stopped a run, or else the limit
// that stopped one, with its place. It is empty if there was neither.
func (h *Hunter) Obstacle() string { return h.obstacle }

// IsBarred reports whether more work would not get a run past the Obstacle.
func (h *Hunter) IsBarred() bool {
	return h.obstacle != "" && !strings.HasPrefix(h.obstacle, interp.StepLimit)
}

// Inputs returns the runs that count and were kept. The caller must not change them.
func (h *Hunter) Inputs() []*witness.Input {
	inputs := make([]*witness.Input, len(h.corpus.good))
	for i, t := range h.corpus.good {
		inputs[i] = h.export(t.in)
	}
	return inputs
}

// export returns in as others know it: only a whole run has a command line.
func (h *Hunter) export(in *witness.Input) *witness.Input {
	if h.whole || in.Argv == nil {
		return in
	}
	call := *in
	call.Argv = nil
	return &call
}
