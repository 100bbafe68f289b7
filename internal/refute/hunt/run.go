package hunt

import (
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/c/api"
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
	novelty
	// ahead holds the edges of an undefined run of a program, until a run that counts has taken them too.
	ahead     []int32
	undefined string         // what such a run did, and where
	model     *witness.Input // the typical call that it was made from, if any
	distance  int            // from a typical call, once that has been measured
	spent     int64          // on rescuing it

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
	meant    *goal
	keep     bool // keep the input, even if it shows nothing new
	isNew    bool // it is known to reach new code or a new state
	isRepeat bool // it has just been run without its lines
	asIs     bool // do not repair the input to meet the contract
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

// monitor gathers what the calls of one run show.
type monitor struct {
	runOptions
	h *Hunter
	// numCalls is the length of the parent, if that is a sequence of calls.
	numCalls int
	// enough is the work of the evaluator from which no more lines are tested, since a whole run may make millions of calls.
	enough int64
	// before is that work at the start. For isSparing, see sparesLines.
	before    int64
	isSparing bool

	seen []observation
	// edits are towards breaking the focus, at one of the focusCalls so far. applies is set if its guard held there.
	edits      []edit
	applies    bool
	focusCalls int

	// prefixes are the lengths of those beginnings of a sequence that reached something new.
	prefixes        []int
	nestedCalls     int
	hasNewArguments bool
}

func (m *monitor) visit(call *interp.Call) {
	h := m.h
	if h.eval.Work > m.enough || m.skips(call) {
		return
	}
	m.seen = h.test(m.seen, near(m.meant, h.openAt(call)), call, m.keep)
	inLastCall := h.library != nil && h.gen.nextCall == m.numCalls
	if inLastCall && h.machine.Depth() > 1 && m.nestedCalls < maxNestedStates {
		m.nestedCalls++
		m.hasNewArguments = h.coverArguments(call) || m.hasNewArguments
	}
	if m.focus == nil || m.focus.fn != call.Func {
		return
	}
	// Each call of the function is equally likely to be the one that is steered, but for the last of a sequence.
	if m.focusCalls++; h.rng.IntN(m.focusCalls) == 0 || inLastCall {
		m.edits, m.applies = h.steerToBreak(m.focus.line.Line), h.testWithin(m.focus, usualReach) == eval.Holds
	}
}

func (m *monitor) beforeNextCall(last witness.Call) {
	if m.h.coverCall(last, true) {
		m.prefixes = append(m.prefixes, m.h.gen.client.made)
	}
}

// attempt runs a mutant, tests the open lines on it, and keeps it if it shows anything new.
func (h *Hunter) attempt(d *mutant, o runOptions) *trial {
	if len(h.assume) > 0 && !o.asIs && !h.repair(d) {
		h.schedule.runs++
		return &trial{in: d.Input}
	}
	if o.focus != nil {
		o.focus.rest = 0
	}
	m := &monitor{runOptions: o, h: h, numCalls: len(d.Calls), enough: h.eval.Work + o.limit + 64*costlyTest}
	m.before, m.isSparing = h.eval.Work, h.sparesLines(o)
	h.beforeNextCall = m.beforeNextCall
	t, run := h.execute(d.Input, o.style, o.limit, m.visit)
	h.beforeNextCall = nil
	h.schedule.runs++
	if t.counts {
		if t.edits = m.edits; m.applies && (h.whole || o.focus.unchanged == nil || len(h.changed(run.Call)) > 0) {
			o.focus.applies = t
		}
	}
	h.noteFailure(t, run)
	switch {
	case h.cover(t) || o.isNew:
		if h.exploring && t.counts && h.keepRelevant(t) {
			break
		}
		if h.keep(t); t.ahead != nil {
			t.undefined = fmt.Sprintf("undefined behaviour (%s) at %s", run.What, run.Pos)
		}
		h.noteWriter(t, run)
		h.noteProgress()
		if h.schedule.unflipped = append(h.schedule.unflipped, t); h.exploring && t.counts {
			h.grow(t)
		}
	case m.hasNewArguments && t.counts:
		h.keep(t)
		h.noteProgress()
	case o.keep || t.counts && !h.Returned():
		h.keep(t)
	}
	if t.outcome == interp.OutOfBudget {
		h.postpone(t, o.limit, d.directed)
	}
	if h.record(t, m.seen); h.library != nil && !o.isNew {
		h.keepPrefixes(t, m.prefixes, m.seen)
	}
	if m.isSparing && t.kept && t.counts {
		h.attempt(t.mutant(), runOptions{style: repeating, limit: t.roomyLimit(), isRepeat: true})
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
