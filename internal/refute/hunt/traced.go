package hunt

import (
	"context"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file starts a search from the calls in the user's trace.

// tracedWork is what the traced calls of one function may cost, beside the budget of its search.
const tracedWork = DefaultWork / 4

// runTraced runs the traced calls of fn, and keeps those that show something new.
// For a library, each follows a sequence of the pool, whose objects replace its owned ones.
func (h *Hunter) runTraced(fn *ir.Function) {
	start := h.work
	defer func() { h.schedule.deadline += h.work - start }()
	mayAlias := func(g *ir.Global) bool { return !h.whole && !h.gen.noAlias && isReachable(g) }
	for in := range h.options.Traced.Inputs(fn, mayAlias) {
		left := start + tracedWork - h.work
		if left <= 0 || h.ctx.Err() != nil {
			return
		}
		h.gen.style = style{numbers: tiny, length: 2, initial: true, more: true}
		d := h.fillIn(in)
		if h.library != nil {
			d = h.setUp(fn)
			d.Calls = append(d.Calls, d.borrow(in, []witness.Call{{Func: fn, Args: in.Args}})...)
		}
		h.avoidCrash(h.attempt(d, runOptions{style: h.gen.style, limit: max(left/4, h.schedule.limit)}), nil)
	}
}

// fillIn gives a traced call the objects that the trace does not show, and returns its mutant.
func (h *Hunter) fillIn(in *witness.Input) *mutant {
	for i, o := range in.Objects {
		if o.IsArray() && (o.Count == 0 || isStream(o.Elem) || h.gen.isOwned(o.Elem)) {
			if made := h.gen.newObject(ir.PointerTo(o.Elem)); made != nil {
				in.Objects[i] = made
			}
		}
	}
	if !h.gen.argv {
		return newMutant(in)
	}
	// Kvasir traces argc, but of the words only the first.
	in.Argv = wordsOf(in)
	for i := slices.Index(in.Argv[1:], "") + 1; 0 < i && i < len(in.Argv); i++ {
		in.Argv[i] = h.gen.word()
	}
	return h.adopt(in)
}

// explore fills the pool of a library. Traced calls may need its objects, so they come second, and are then explored from in turn.
func (h *Hunter) explore(ctx context.Context, work int64) {
	wanted := func() int { return exploringPatience * len(h.entries) }
	h.search(ctx, work, wanted)
	before := len(h.library.pool)
	for _, fn := range h.entries {
		h.runTraced(fn)
	}
	if len(h.library.pool) > before {
		h.search(ctx, work/4, wanted)
	}
}
