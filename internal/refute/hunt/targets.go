package hunt

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file starts the hunter of one function of a library off from the pool.

// targets is what a Hunter's lines are about, and how a client gets there.
type targets struct {
	// watched are the functions that have lines, and statePoints those that stand for the state between calls.
	watched, statePoints []*ir.Function
	// unseeded are those of both kinds whose sequences have yet to be taken from the pool.
	unseeded []*ir.Function
	// entries are the public functions whose calls can bear on the lines.
	entries []*ir.Function
	isEntry map[*ir.Function]bool
	turn    int
}

// maxCallers bounds the walk up the call graph from one function.
const maxCallers = 200

// watch prepares for the first line about fn.
func (h *Hunter) watch(fn *ir.Function) {
	if h.library == nil {
		h.watched = append(h.watched, fn)
		return
	}
	if h.unseeded = append(h.unseeded, fn); h.isEntry == nil {
		h.isEntry = map[*ir.Function]bool{}
	}
	reaching := []*ir.Function{fn}
	if len(fn.Blocks) > 0 || fn.Unmodelled != "" {
		h.watched = append(h.watched, fn)
		for i := 0; i < len(reaching) && len(reaching) < maxCallers; i++ {
			for _, caller := range h.library.callers[reaching[i]] {
				if len(reaching) < maxCallers && !slices.Contains(reaching, caller) {
					reaching = append(reaching, caller)
				}
			}
		}
		for _, t := range h.library.entering[fn] {
			reaching = append(reaching, t.in.Calls[len(t.in.Calls)-1].Func)
		}
	} else {
		h.statePoints = append(h.statePoints, fn)
		for _, f := range h.library.api.Functions {
			reaching = append(reaching, f.Function)
		}
	}
	for _, fn := range reaching {
		if isCallable(h.library.api.Function(fn)) && !h.isEntry[fn] {
			h.entries, h.isEntry[fn] = append(h.entries, fn), true
		}
	}
}

// isTarget reports whether a call of the client can bear on the hunter's lines.
func (h *Hunter) isTarget(call witness.Call) bool {
	return h.exploring || len(h.statePoints) > 0 || h.isEntry[call.Func]
}

// How many sequences a hunter takes from the pool for a function, and for the state between calls.
const (
	functionSeeds = 48
	stateSeeds    = 400
)

// takeFromPool runs the sequences of the pool that bear on the functions that have just got their first lines.
func (h *Hunter) takeFromPool() {
	for _, fn := range h.unseeded {
		seeds, most := h.library.entering[fn], functionSeeds
		if slices.Contains(h.statePoints, fn) {
			seeds, most = h.library.pool, stateSeeds
			h.attempt(blank(), runOptions{style: repeating, limit: h.schedule.limit})
		}
		// The first run to break a line is its witness, so the plainest go first.
		seeds = slices.SortedStableFunc(slices.Values(seeds), func(a, b *trial) int {
			return cmp.Or(cmp.Compare(detour(a, fn), detour(b, fn)), cmp.Compare(a.cost, b.cost))
		})
		n := min(len(seeds), most)
		for i, extended := 0, !h.isEntry[fn]; i < n && h.ctx.Err() == nil; i++ {
			t := seeds[i*len(seeds)/n]
			if !extended && detour(t, fn) > 0 {
				h.callDirectly(fn)
				extended = true
			}
			h.attempt(t.mutant(), runOptions{style: repeating, limit: t.roomyLimit(), keep: true})
		}
	}
	h.unseeded = nil
}

// callDirectly makes a few calls of a public function on objects of the pool.
func (h *Hunter) callDirectly(fn *ir.Function) {
	const runs = 16
	for range runs {
		d := h.setUp(fn)
		d.Calls = append(d.Calls, h.newCall(d, fn))
		h.attempt(d, runOptions{style: modest, limit: h.schedule.limit})
	}
}

// detour ranks a sequence by how indirectly it calls fn.
func detour(t *trial, fn *ir.Function) int {
	switch {
	case t.in.HasFailure():
		return 2
	case t.in.Calls[len(t.in.Calls)-1].Func != fn:
		return 1
	}
	return 0
}
