package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file changes which calls a sequence makes.

// extendPool returns a sequence of the pool, followed by a call that bears on the hunter's lines.
func (h *Hunter) extendPool() *mutant {
	if len(h.entries) == 0 {
		return blank()
	}
	h.turn++
	fn := h.entries[h.turn%len(h.entries)]
	if h.isEntry[h.fn] && h.rng.IntN(2) == 0 {
		fn = h.fn
	}
	d := h.setUp(fn)
	d.Calls = append(d.Calls, h.newCall(d, fn))
	return d
}

// setUp returns a sequence that leaves objects for a call of fn.
func (h *Hunter) setUp(fn *ir.Function) *mutant {
	l, d := h.library, blank()
	var have []*api.Type
	for i, param := range fn.Params {
		owned := l.api.OwnedTarget(param.Type)
		if param.Type.Kind == ir.Pointer && owned == nil && h.rng.IntN(4) > 0 {
			owned = l.api.OwnedTarget(param.Type.Elem)
		}
		isOptional := slices.Contains(have, owned) || l.api.Function(fn).Initialises[i] != nil
		if len(l.holding[owned]) > 0 && (!isOptional || h.rng.IntN(3) == 0) {
			t := h.pickCheap(l.holding[owned])
			if h.rng.IntN(3) == 0 {
				t = pick(h.rng, l.holding[owned])
			}
			d.Calls, have = append(d.Calls, d.borrow(t.in, t.in.Calls)...), append(have, t.holds...)
		}
	}
	if len(d.Calls) == 0 && len(l.pool) > 0 && h.rng.IntN(16) < l.historyWeight(fn) {
		t := h.pickCheap(l.pool)
		d.Calls = d.borrow(t.in, t.in.Calls)
	}
	if h.rng.IntN(4) > 0 {
		d.dropFailures()
	}
	return d
}

// historyWeight is the chance, in 16, of spending a run on the calls before one of fn. They
// matter little unless it gets an object from them, or names a global that they may change.
func (l *Library) historyWeight(fn *ir.Function) int {
	words := l.dictionaries[fn]
	if words == nil || slices.ContainsFunc(words.globals, func(g *ir.Global) bool { return !g.Fixed && g.Unit != nil }) {
		return 8
	}
	for _, t := range fn.Type.Params {
		if t.Kind == ir.Pointer && (l.api.OwnedTarget(t.Elem) != nil || slices.ContainsFunc(l.handles, func(elem *ir.Type) bool { return ir.Compatible(elem, t.Elem) })) {
			return 8
		}
	}
	return 1
}

func (d *mutant) lastFunc() *ir.Function {
	if len(d.Calls) == 0 {
		return nil
	}
	return d.Calls[len(d.Calls)-1].Func
}

// newCall returns a call of fn for d, with arguments that have worked before or with none.
func (h *Hunter) newCall(d *mutant, fn *ir.Function) witness.Call {
	if known := h.library.ending[fn]; len(known) > 0 && h.rng.IntN(2) == 0 {
		in := pick(h.rng, known).in
		call := d.borrow(in, in.Calls[len(in.Calls)-1:])[0]
		call.Fails = 0
		return call
	}
	return witness.Call{Func: fn}
}

// anyCall returns a call of any public function, or an assignment to a global.
func (h *Hunter) anyCall(d *mutant) witness.Call {
	l := h.library
	if len(l.settable) > 0 && h.rng.IntN(len(l.settable)+len(l.api.Functions)) < len(l.settable) {
		return witness.Call{Global: pick(h.rng, l.settable)}
	}
	f := pick(h.rng, l.api.Functions)
	if !isCallable(f) {
		return d.Calls[len(d.Calls)-1]
	}
	return h.newCall(d, f.Function)
}

// borrow returns calls of another input, and copies the objects that they use into d.
func (d *mutant) borrow(from *witness.Input, calls []witness.Call) []witness.Call {
	return d.borrowWith(from, calls, map[int]int{})
}

// borrowWith is borrow, where some objects have their counterparts in d already.
func (d *mutant) borrowWith(from *witness.Input, calls []witness.Call, copies map[int]int) []witness.Call {
	var copyOf func(p witness.Scalar) witness.Scalar
	copyOf = func(p witness.Scalar) witness.Scalar {
		if p.Object < 1 || p.Object > len(from.Objects) {
			return witness.Scalar{Bits: p.Bits}
		}
		if copies[p.Object] == 0 {
			original := from.Objects[p.Object-1]
			o := *original
			o.Cells = make(map[int64]witness.Cell, len(o.Cells))
			copies[p.Object] = d.add(&o).Object
			for _, offset := range original.Offsets() {
				o.Cells[offset] = witness.Cell{Type: original.Cells[offset].Type, Value: copyOf(original.Cells[offset].Value)}
			}
		}
		return witness.Scalar{Object: copies[p.Object], Bits: p.Bits}
	}
	calls = slices.Clone(calls)
	for k := range calls {
		c := &calls[k]
		c.Args, c.Outputs = slices.Clone(c.Args), slices.Clone(c.Outputs)
		for i, arg := range c.Args {
			c.Args[i] = copyOf(arg)
		}
		for i, out := range c.Outputs {
			c.Outputs[i].Handle = copyOf(witness.Scalar{Object: out.Handle}).Object
		}
	}
	return calls
}

func (d *mutant) dropFailures() {
	for i := range d.Calls {
		d.Calls[i].Fails = 0
	}
}

func (h *Hunter) mutateCalls(d *mutant, t *trial) {
	if len(d.Calls) == 0 {
		*d = *h.extendPool()
		return
	}
	last := len(d.Calls) - 1
	if h.rng.IntN(4) == 0 && h.graft(d) {
		return
	}
	at := h.rng.IntN(len(d.Calls))
	if at < last && h.rng.IntN(4) == 0 && h.replaceCall(d, at) {
		return
	}
	switch choice := h.rng.IntN(16); {
	case choice < 2 && t.allocations > 0:
		d.Calls[last].Fails = 1 + h.rng.IntN(t.allocations)
	case choice == 2 && t.in.HasFailure():
		d.dropFailures()
	case choice == 2:
		d.Calls[at].Fails = 1 + h.rng.IntN(3)
	case choice == 3 && at < last:
		d.Calls = slices.Delete(d.Calls, at, at+1)
	case choice < 6 && d.Calls[last].Func != nil:
		// The last call is made on the objects of another sequence.
		other := h.setUp(d.Calls[last].Func)
		other.Calls = append(other.Calls, other.borrow(d.Input, d.Calls[last:])...)
		*d = *other
	case choice < 9:
		n := 1 + h.rng.IntN(3)
		if h.rng.IntN(4) == 0 {
			n = 4 << h.rng.IntN(1+h.rng.IntN(7))
		}
		h.repeatCall(d, max(at, h.rng.IntN(len(d.Calls))), n, h.rng.IntN(2) == 0)
	case choice < 11:
		d.Calls = append(d.Calls, h.anyCall(d), d.Calls[last])
	default:
		for range 1 + h.rng.IntN(1<<h.rng.IntN(3)) {
			d.Calls = slices.Insert(d.Calls, max(at, h.rng.IntN(2)*last), h.anyCall(d))
		}
	}
}

// graft does to an object of the last call what other sequences did to theirs, so that a container gets
// elements of different kinds. Each comes with the calls that make it, as one that is added twice ties a knot.
func (h *Hunter) graft(d *mutant) (grafted bool) {
	last := len(d.Calls) - 1
	owned, stock := h.library.firstOwned(d.Calls[last])
	updates := h.library.updating[owned]
	if len(updates) == 0 {
		return false
	}
	for range 1 + h.rng.IntN(4) {
		donor := pick(h.rng, updates).in
		_, root := h.library.firstOwned(donor.Calls[len(donor.Calls)-1])
		calls := slices.DeleteFunc(slices.Clone(donor.Calls), func(c witness.Call) bool {
			return slices.ContainsFunc(c.Outputs, func(out witness.Output) bool { return out.Handle == root })
		})
		d.Calls = slices.Insert(d.Calls, len(d.Calls)-1, d.borrowWith(donor, calls, map[int]int{root: stock})...)
	}
	return true
}

// replaceCall puts in place of a call one of a function that gives the same kind of object, or else
// works on the same one. That changes one element of a structure, and keeps its shape.
func (h *Hunter) replaceCall(d *mutant, at int) (replaced bool) {
	l, old := h.library, d.Calls[at]
	if old.Func == nil {
		return false
	}
	roles := func(fn *ir.Function) (gives, takes *api.Type) {
		if len(fn.Type.Params) > 0 {
			takes = l.api.OwnedTarget(fn.Type.Params[0])
		}
		return l.api.OwnedTarget(fn.Type.Elem), takes
	}
	gives, takes := roles(old.Func)
	if gives == nil && takes == nil {
		return false
	}
	peers := slices.DeleteFunc(slices.Clone(l.api.Functions), func(f *api.Function) bool {
		alsoGives, alsoTakes := roles(f.Function)
		return !isCallable(f) || alsoGives != gives || alsoTakes != takes
	})
	call := h.newCall(d, pick(h.rng, peers).Function)
	if call.Outputs = old.Outputs; takes != nil && len(old.Args) > 0 {
		call.Args = slices.Concat(old.Args[:1], call.Args[min(len(call.Args), 1):])
	}
	d.Calls[at] = call
	return true
}

// repeatCall puts n copies of a call after it. If they vary, all their arguments but the owned objects differ.
func (h *Hunter) repeatCall(d *mutant, at, n int, varies bool) {
	call := d.Calls[at]
	copies := make([]witness.Call, n)
	for k := range copies {
		copies[k] = witness.Call{Func: call.Func, Global: call.Global, Args: slices.Clone(call.Args), Outputs: call.Outputs}
		for i, t := range call.Params() {
			switch arg := &copies[k].Args[i]; {
			case !varies:
			case t.IsInteger():
				*arg = fit(witness.Scalar{Bits: arg.Bits + uint64(k) + 1}, t)
			case t.Kind == ir.Pointer && arg.Object != 0 && d.Objects[arg.Object-1].IsArray() && !d.Objects[arg.Object-1].IsVariable():
				if o := h.gen.newObject(t); o != nil {
					*arg = d.add(o)
				}
			}
		}
	}
	d.Calls = slices.Insert(d.Calls, at+1, copies...)
}

// An input from elsewhere is tried at the end of hintedSequences, and then of up to hintedUpdates that
// change its object, with the change made from one to hintedRepeats times.
const (
	hintedSequences = 8
	hintedUpdates   = 8
	hintedRepeats   = 3
)

// tryAsLastCall is Try for a library.
func (h *Hunter) tryAsLastCall(in *witness.Input, meant *goal) (counts bool) {
	if !h.isEntry[h.fn] || len(in.Args) != len(h.fn.Params) {
		return false
	}
	l := h.library
	// A solver's model has no owned object, so one of the sequence's takes its place.
	try := func(d *mutant, object func(*ir.Type) witness.Scalar) {
		call := d.borrow(in, []witness.Call{{Func: h.fn, Args: in.Args}})[0]
		for k, t := range call.Params() {
			if l.api.OwnedTarget(t) != nil && call.Args[k].Object == 0 {
				call.Args[k] = object(t)
			}
		}
		if len(in.FailedAllocations) > 0 {
			call.Fails = in.FailedAllocations[0] + 1
		}
		d.Calls, d.directed = append(d.Calls, call), true
		t := h.attempt(d, runOptions{style: modest, limit: 8 * h.schedule.limit, meant: meant})
		counts = h.avoidCrash(t, nil).counts || counts
	}
	for i := 0; i < hintedSequences && (meant == nil || !meant.isSettled()); i++ {
		d := h.setUp(h.fn)
		try(d, func(t *ir.Type) witness.Scalar {
			if i == 0 {
				return witness.Scalar{}
			}
			return d.add(&witness.Object{Role: witness.Handle, Elem: t.Elem})
		})
	}
	first := slices.IndexFunc(h.fn.Type.Params, func(t *ir.Type) bool { return l.api.OwnedTarget(t) != nil })
	if first < 0 || meant == nil {
		return counts
	}
	updates := l.updating[l.api.OwnedTarget(h.fn.Type.Params[first])]
	for i, n := 0, min(len(updates), hintedUpdates); i < n*hintedRepeats && !meant.isSettled(); i++ {
		d := updates[i%n*len(updates)/n].mutant()
		_, changed := l.firstOwned(d.Calls[len(d.Calls)-1])
		h.repeatCall(d, len(d.Calls)-1, i/n, false)
		try(d, func(*ir.Type) witness.Scalar { return witness.Scalar{Object: changed} })
	}
	return counts
}
