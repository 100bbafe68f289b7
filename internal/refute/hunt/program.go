package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file shares out the work on whole runs of a program. To test the lines of all its
// functions at all their calls costs many times what the run does, and most runs show nothing.

func (h *Hunter) runsProgram() bool { return h.whole && h.library == nil }

// sparesLines reports whether a run is to test no lines but those of the function that it is aimed
// at, since testing has had its share of the work. If the run shows something new, it is made again.
func (h *Hunter) sparesLines(o runOptions) bool {
	return h.runsProgram() && !o.keep && !o.isRepeat && nodeCost*h.eval.Work > h.work/4
}

// skips reports whether to leave a call untested. Once its tests have cost a run more than
// its steps may, ever fewer calls of each function are tested.
func (m *monitor) skips(call *interp.Call) bool {
	h, tested := m.h, 2
	if m.isRepeat {
		tested = 8
	}
	if m.isSparing && (m.focus == nil || m.focus.fn != call.Func) {
		return true
	}
	return h.runsProgram() && !m.keep && h.eval.Work-m.before > m.limit/nodeCost && h.rng.IntN(call.Ordinal+1) >= tested
}

// callersOf returns the kept runs that count and can bear on a line about fn.
func (h *Hunter) callersOf(fn *ir.Function) []*trial {
	if h.runsProgram() {
		return h.corpus.entering[fn]
	}
	return h.corpus.good
}

// trim drops the words and the input that a run does not need to reach its new edges. Mutations
// of what is left are likelier to matter, and its descendants are cheaper.
func (h *Hunter) trim(t *trial) {
	const mostRuns = 24
	before := h.work
	if !h.runsProgram() || len(t.newEdges) == 0 || t.outcome == interp.OutOfBudget || h.schedule.trimWork > h.work/8 {
		return
	}
	s := shrinker{h: h, best: t, deadline: h.work + mostRuns*t.cost, check: func(parent *witness.Input, limit int64) (*trial, bool) {
		next, _ := h.execute(parent, style{plain: true}, limit, nil)
		return next, next.outcome == t.outcome && !slices.ContainsFunc(t.newEdges, func(edge int32) bool { return h.coverage.Hits(edge) == 0 })
	}}
	for i := len(t.in.Argv) - 1; i > 0; i-- {
		if !s.try(func(d *mutant) { d.Argv = slices.Delete(slices.Clone(d.Argv), i, i+1) }) && len(s.best.in.Argv[i]) > 2 {
			s.try(func(d *mutant) { d.setWord(i, []byte(d.Argv[i][:2])) })
		}
	}
	s.cut(func() []byte { return s.best.in.Stdin }, func(d *mutant, text []byte) { d.Stdin = text })
	if best := s.best; best != t {
		t.in, t.slots, t.numRead, t.steps, t.cost, t.readsStdin = best.in, best.slots, best.numRead, best.steps, best.cost, best.readsStdin
	}
	h.schedule.trimWork += h.work - before
}

// rescue mutates a run that reached code which no run that counts has, and then did something undefined.
// The more such code, the more of the work it gets. It reports whether there was such a run.
func (h *Hunter) rescue() bool {
	if !h.runsProgram() || h.schedule.rescueWork > h.work/3 {
		return false
	}
	var best *trial
	var bestClaim float64
	for _, t := range h.corpus.bad {
		ahead := float64(h.countAhead(t))
		if claim := ahead * ahead / float64(t.spent+t.cost); claim > bestClaim {
			best, bestClaim = t, claim
		}
	}
	if best == nil {
		h.schedule.rescueWork = h.work / 2 // so as not to look again at once
		return false
	}
	before, d := h.work, best.mutant()
	h.gen.style.more = true
	h.mutate(d, best)
	h.attempt(d, runOptions{style: h.gen.style, limit: h.limitFor(best)})
	best.spent += h.work - before
	h.schedule.rescueWork += h.work - before
	return true
}

// ObstacleTo is Obstacle for the lines about fn. If no run of a program that counts has called
// fn, it names instead the undefined behaviour that cut off the most code, if there was any.
func (h *Hunter) ObstacleTo(fn *ir.Function) string {
	if !h.runsProgram() || len(h.callersOf(fn)) > 0 {
		return h.Obstacle()
	}
	obstacle, most := h.Obstacle(), 0
	for _, t := range h.corpus.bad {
		if n := h.countAhead(t); n > most && t.undefined != "" {
			obstacle, most = t.undefined, n
		}
	}
	return obstacle
}

// countAhead counts the edges of an undefined run that no run that counts has taken.
func (h *Hunter) countAhead(t *trial) int {
	t.ahead = slices.DeleteFunc(t.ahead, func(edge int32) bool { return h.corpus.reached[edge/edgesPerBlock][edge%edgesPerBlock].good != 0 })
	return len(t.ahead)
}
