package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// What things cost, in units of one interpreted instruction.
const (
	runCost    = 250
	callCost   = 60
	objectCost = 80
	slotCost   = 30
	nodeCost   = 5
)

const (
	// costlyTest is the work from which the test of a line is worth only a share of the runs.
	costlyTest = 5_000
	// usualReach is how far into an array a line is followed, except by an exhaustive test.
	usualReach = 1024
)

// trial is a run that has been made. Its input never changes.
type trial struct {
	in *witness.Input
	// slots are the parts of the input, in the order in which they were first
	// read: the code read the first numRead, and lines alone the rest.
	slots   []slot
	numRead int
	// lastCall is the first slot of the last call of a sequence.
	lastCall int
	// holds lists the types of the owned objects that are live at its end.
	holds []*api.Type
	// numShown counts the objects that were there before the contract was checked.
	numShown int

	outcome interp.Outcome
	// counts is set if the call returned and met the contract, if the whole run ended cleanly,
	// or if all the calls of a sequence returned and some line was tested.
	counts         bool
	inexact        bool
	approximations int
	readsStdin     bool
	steps          int64
	cost           int64
	allocations    int
	faulted        bool
	fault          interp.Place

	kept        bool
	isShrunk    bool
	comparisons []comparison // once they have been logged

	// edits are meant to break the line that the run was aimed at.
	edits []edit
}

func (t *trial) read() []slot { return t.slots[:t.numRead] }

// runOptions say how to make a run.
type runOptions struct {
	style style
	limit int64
	// focus is a line to find edits for.
	focus *goal
	// meant is the line that an input from elsewhere should break, if known.
	meant *goal
	keep  bool // keep the input, even if it shows nothing new
	isNew bool // it is known to reach new code or a new state
	asIs  bool // do not repair the input to meet the contract
}

// execute makes one run from parent, and shows visit each call that returns.
func (h *Hunter) execute(parent *witness.Input, s style, limit int64, visit func(*interp.Call)) (*trial, *interp.Run) {
	before := h.eval.Work
	t := &trial{in: h.gen.begin(parent, s)}
	h.machine.Oracle, h.machine.Limits.Steps, h.visit = &h.gen, limit, visit
	run := h.start(t.in)
	t.numRead, t.lastCall = len(h.gen.slots), h.gen.lastCall
	t.outcome, t.inexact, t.steps, t.allocations = run.Outcome, run.Inexact, run.Steps, run.Allocations
	t.approximations = run.Approximations
	t.faulted, t.fault, t.readsStdin = run.Faulted, run.Fault, h.gen.readsStdin
	if t.counts = h.ended(run); t.counts && h.exploring {
		t.holds = h.gen.client.types()
	}
	if t.counts && !h.whole {
		h.gen.running = false
		h.show(run.Call)
		t.numShown = len(t.in.Objects)
		t.counts = h.meetsContract()
	}
	t.slots = slices.Clone(h.gen.slots)
	t.cost = runCost + run.Steps + callCost*int64(len(t.in.Calls)) + slotCost*int64(len(t.slots)) + objectCost*int64(len(t.in.Objects))
	h.work += t.cost + nodeCost*(h.eval.Work-before)
	return t, run
}

func (h *Hunter) start(in *witness.Input) *interp.Run {
	h.machine.Hooks.Return, h.machine.Done, h.shown = h.show, h.ctx.Done(), false
	if h.schedule.ctx != nil {
		h.machine.Done = h.schedule.ctx.Done()
	}
	h.runs++
	if !h.whole {
		return h.machine.Call(h.fn, in)
	}
	h.machine.Watch(h.watched...)
	defer h.machine.Watch()
	if h.library != nil {
		return h.runCalls(in)
	}
	return h.machine.Main(h.fn, in)
}

// ended reports whether a run came to the kind of end that lets it count.
func (h *Hunter) ended(run *interp.Run) bool {
	if h.library != nil {
		return run.Outcome == interp.Returned && (h.shown || h.exploring)
	}
	return run.Outcome == interp.Returned || h.whole && run.Outcome == interp.Exited
}

func (h *Hunter) show(call *interp.Call) {
	h.eval.Begin(call)
	if h.shown = true; h.visit != nil {
		running := h.gen.running
		h.gen.running = false
		h.visit(call)
		h.gen.running = running
	}
}

// observation is a verdict on the current run, which stands only if the run counts.
type observation struct {
	goal    *goal
	verdict eval.Verdict
}

// test adds to seen what the current call shows about goals that was not known.
// Unless it is thorough, a line that is costly to test skips some calls.
func (h *Hunter) test(seen []observation, goals []*goal, call *interp.Call, thorough bool) []observation {
	for _, g := range goals {
		if g.isSettled() {
			continue
		}
		if g.rest > 0 && !thorough {
			g.rest--
			continue
		}
		before, reach := h.eval.Work, int64(usualReach)
		if thorough || g.exhaustive {
			reach = 0
		}
		verdict := h.testWithin(g, reach)
		g.rest = (h.eval.Work - before) / costlyTest
		if verdict.Refutes() && (verdict > g.verdict || g.byFailure && !h.gen.input.HasFailure()) || verdict == eval.Holds && !g.applied {
			// A whole run may show the same thing at each of a million calls.
			if g.observedIn != h.runs || verdict > g.observed {
				seen, g.observed, g.observedIn = append(seen, observation{g, verdict}), verdict, h.runs
			}
		}
	}
	return seen
}

// testWithin tests a line on no more than reach elements of any array, or with 0 on all.
func (h *Hunter) testWithin(g *goal, reach int64) eval.Verdict {
	h.eval.Reach = reach
	verdict := h.eval.Test(g.line)
	h.eval.Reach = 0
	return verdict
}

// attempt runs a mutant, tests the open lines on it, and keeps it if it shows anything new.
func (h *Hunter) attempt(d *mutant, o runOptions) *trial {
	if len(h.assume) > 0 && !o.asIs && !h.repair(d) {
		h.schedule.runs++
		return &trial{in: d.Input}
	}
	var seen []observation
	var edits []edit
	calls, applies := 0, false
	nested, hasNewArguments := 0, false
	// A whole run may make more calls than it is worth testing every line at.
	enough := h.eval.Work + o.limit + 64*costlyTest
	if o.focus != nil {
		o.focus.rest = 0
	}
	var prefixes []int // the lengths of those beginnings of a sequence that showed something new
	h.beforeNextCall = func(last witness.Call) {
		if h.coverCall(last, true) {
			prefixes = append(prefixes, h.gen.client.made)
		}
	}
	t, run := h.execute(d.Input, o.style, o.limit, func(call *interp.Call) {
		if h.eval.Work > enough {
			return
		}
		seen = h.test(seen, near(o.meant, h.openAt(call)), call, o.keep)
		if h.library != nil && h.machine.Depth() > 1 && h.gen.nextCall == len(d.Calls) && nested < maxNestedStates {
			nested++
			hasNewArguments = h.coverArguments(call) || hasNewArguments
		}
		if o.focus == nil || o.focus.fn != call.Func {
			return
		}
		// Each call of the function is equally likely to be the one that is steered, but for the last of a sequence.
		if calls++; h.rng.IntN(calls) == 0 || h.library != nil && h.gen.nextCall == len(d.Calls) {
			edits, applies = h.steerToBreak(o.focus.line.Line), h.testWithin(o.focus, usualReach) == eval.Holds
		}
	})
	h.beforeNextCall = nil
	h.schedule.runs++
	if t.counts {
		t.edits = edits
	}
	if t.counts && applies {
		o.focus.applies = t
	}
	h.noteFailure(t, run)
	if h.cover(t) || o.isNew {
		h.keep(t)
		if h.schedule.unflipped = append(h.schedule.unflipped, t); h.exploring && t.counts {
			h.grow(t)
		}
		h.noteProgress()
	} else if hasNewArguments && t.counts {
		h.keep(t)
		h.noteProgress()
	} else if o.keep || t.counts && !h.Returned() {
		h.keep(t)
	}
	if t.outcome == interp.OutOfBudget {
		h.postpone(t, o.limit, d.directed)
	}
	h.record(t, seen)
	if h.library != nil && !o.isNew {
		h.keepPrefixes(t, prefixes, seen)
	}
	return t
}

// cover takes in the coverage of a run, and reports whether any of it is new.
func (h *Hunter) cover(t *trial) bool {
	if h.library == nil {
		return h.corpus.cover(h.coverage, t.counts)
	}
	if len(t.in.Calls) == 0 {
		return false
	}
	last := t.in.Calls[len(t.in.Calls)-1]
	return h.coverCall(last, t.counts) || h.exploring && t.counts && len(h.library.ending[last.Func]) == 0
}

// openAt returns the lines that are worth testing on a call.
func (h *Hunter) openAt(call *interp.Call) []*goal {
	open := h.open[call.Func]
	if h.schedule.runs%(1+len(open)/manyLines) != 0 {
		return open // a long list is not worth filtering at every run
	}
	if settled := func(g *goal) bool { return g.closed || g.isSettled() }; slices.ContainsFunc(open, settled) {
		open = slices.DeleteFunc(open, settled)
		h.open[call.Func] = open
	}
	return open
}

// manyLines is how many lines an input that is meant for one of them is tried on.
// Where each of thousands needs its own input, all on all would be quadratic.
const manyLines = 256

// near returns g and the lines after it, or all of them if they are few.
func near(g *goal, open []*goal) []*goal {
	if g == nil || len(open) <= manyLines {
		return open
	}
	from := max(0, slices.Index(open, g))
	return open[from:min(len(open), from+manyLines)]
}

// record takes in what a run showed.
func (h *Hunter) record(t *trial, seen []observation) {
	if !t.counts {
		return
	}
	for _, s := range seen {
		g := s.goal
		if !g.applied && h.library != nil {
			// The shape of data that a line speaks of may be rare, and is a good start for breaking it.
			g.applies = t
			h.keep(t)
			h.noteProgress()
		}
		g.applied = true
		isBetter := s.verdict > g.verdict || s.verdict == g.verdict && g.byFailure && !t.in.HasFailure()
		if s.verdict.Refutes() && isBetter && h.isRobust(t, g, s.verdict) {
			g.verdict, g.witness, g.finding, g.byFailure = s.verdict, t, nil, t.in.HasFailure()
			h.keep(t)
			h.noteProgress()
		}
	}
}

// replay runs parent with zero for all that it lacks, and tests one line. The new
// input holds only what the code, the line and the contract read.
func (h *Hunter) replay(parent *witness.Input, limit int64, g *goal, reach int64) (*trial, eval.Verdict) {
	worst := eval.Unsure
	t, _ := h.execute(parent, style{plain: true}, limit, func(call *interp.Call) {
		if call.Func == g.fn && worst != eval.Broken {
			if worst = max(worst, h.testWithin(g, reach)); h.library != nil && worst.Refutes() && worst >= g.verdict {
				h.gen.client.stop = true
			}
		}
	})
	if !t.counts {
		return t, eval.Unsure
	}
	return t, worst
}

// isRobust reports whether a verdict stands however a native build rounds.
func (h *Hunter) isRobust(t *trial, g *goal, verdict eval.Verdict) bool {
	if !t.inexact {
		return true
	}
	defer func() { h.machine.Skew, h.machine.Contrary = 0, 0 }()
	// With one bit after another, any two results err in opposite ways at some point.
	const mostResults = 256
	for results, contrary := 1, 0; contrary < min(results, mostResults); contrary = max(1, 2*contrary) {
		h.machine.Contrary = contrary
		for _, h.machine.Skew = range []int{-1, 1} {
			skewed, again := h.replay(t.in, t.roomyLimit(), g, 0)
			if results = max(results, skewed.approximations); again < verdict {
				return false
			}
		}
	}
	return true
}

// catchUp tests the lines that have been added since the last run on the corpus.
func (h *Hunter) catchUp() {
	if len(h.fresh) == 0 {
		return
	}
	defer h.takeFromPool()
	fresh := slices.DeleteFunc(h.fresh, func(g *goal) bool { return g.closed })
	h.fresh = nil
	h.revisit(fresh)
}

// revisit tests goals on the inputs that count.
func (h *Hunter) revisit(goals []*goal) {
	const manyTests = 200_000
	inputs := min(len(h.corpus.good), max(manyLines/4, manyTests/max(len(goals), 1)))
	for _, old := range slices.Clone(h.corpus.good[:inputs]) {
		if goals = slices.DeleteFunc(goals, (*goal).isSettled); len(goals) == 0 || h.ctx.Err() != nil {
			return
		}
		h.retest(old, goals)
	}
}

func (h *Hunter) retest(old *trial, goals []*goal) {
	var seen []observation
	about := byFunction(goals)
	t, _ := h.execute(old.in, repeating, old.roomyLimit(), func(call *interp.Call) { seen = h.test(seen, about[call.Func], call, false) })
	h.record(t, seen)
}

func byFunction(goals []*goal) map[*ir.Function][]*goal {
	about := map[*ir.Function][]*goal{}
	for _, g := range goals {
		about[g.fn] = append(about[g.fn], g)
	}
	return about
}
