package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/refute/interp"
)

// Replay shows visit the calls of the kept runs that count, leaving out the first skip
// of those runs. It returns how many there are. In a whole run, only the calls of
// functions that have a line are shown. A call is valid only until visit returns.
func (h *Hunter) Replay(skip int, visit func(*interp.Call)) int {
	h.catchUp()
	for _, t := range h.corpus.good[skip:] {
		h.showCalls(t, visit)
	}
	return len(h.corpus.good)
}

// Sample is Replay for new runs, which wander off from the kept ones. It stops when so many have counted, or the work is spent.
func (h *Hunter) Sample(runs int, work int64, visit func(*interp.Call)) {
	h.failAllocations(visit)
	var parent *trial
	for deadline := h.work + work; runs > 0 && h.work < deadline && h.Returned() && h.ctx.Err() == nil; {
		if parent == nil || h.rng.IntN(3) == 0 {
			parent = pick(h.rng, h.corpus.good)
		}
		d := parent.mutant()
		h.gen.style = h.randomStyle()
		h.mutate(d, parent)
		if t := h.attempt(d, runOptions{style: h.gen.style, limit: h.limitFor(parent)}); t.counts && !t.kept {
			h.showCalls(t, visit)
			parent, runs = t, runs-1
		}
		h.work += runCost // a mutant that cannot be repaired makes no run
	}
}

// failAllocations repeats a few of the kept runs with an allocation that fails, which a search seldom tries.
func (h *Hunter) failAllocations(visit func(*interp.Call)) {
	const mostRuns, mostAllocations = 12, 2
	runs := 0
	for _, parent := range slices.Clone(h.corpus.good) {
		for n := 0; n < min(parent.allocations, mostAllocations) && runs < mostRuns && !parent.in.HasFailure(); n++ {
			d := parent.mutant()
			if last := len(d.Calls) - 1; last >= 0 {
				d.Calls[last].Fails = n + 1
			} else {
				d.FailedAllocations = []int{n}
			}
			if t := h.attempt(d, runOptions{style: repeating, limit: parent.roomyLimit()}); t.counts && t.in.HasFailure() {
				h.showCalls(t, visit)
				runs++
			}
		}
	}
}

// maxShown is how many calls of one function are shown of a whole run: the first, and then ever fewer.
const maxShown = 16

func (h *Hunter) showCalls(t *trial, visit func(*interp.Call)) {
	if !h.whole {
		if again, run := h.execute(t.in, repeating, t.roomyLimit(), nil); again.counts {
			visit(run.Call)
		}
		return
	}
	h.execute(t.in, repeating, t.roomyLimit(), func(call *interp.Call) {
		if call.Ordinal < maxShown || call.Ordinal%(1+call.Ordinal/maxShown) == 0 {
			visit(call)
		}
	})
}
