package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file tests lines on runs, and keeps what the runs show.

// observation is a verdict on the current run, which stands only if the run counts.
type observation struct {
	goal    *goal
	verdict eval.Verdict
}

// test adds to seen what the current call shows about goals that was not known.
// Unless it is thorough, a line that is costly to test skips some calls.
func (h *Hunter) test(seen []observation, goals []*goal, call *interp.Call, thorough bool) []observation {
	for _, g := range goals {
		if g.isSettled() || h.cannotBreak(call, g) {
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
