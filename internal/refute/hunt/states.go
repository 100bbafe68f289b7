package hunt

import (
	"cmp"
	"math/bits"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file gives a search over sequences of calls its feedback: new code, and new states.

// coverCall takes in the code that the latest call reached and the state that it left, and reports whether any of that is new.
func (h *Hunter) coverCall(call witness.Call, counts bool) bool {
	if !h.isTarget(call) {
		return false
	}
	isNew := h.corpus.cover(h.coverage, counts && (h.shown || h.exploring))
	return counts && (h.coverState(call) || h.coverPasses()) || isNew
}

// maxCountedPasses is how far each further pass of a loop counts as progress.
const maxCountedPasses = 24

// coverPasses reports whether a lone call has taken some edge more often than any before. A parser
// that wants a dozen fields reaches no new code until it has them all.
func (h *Hunter) coverPasses() (isNew bool) {
	if h.exploring || h.gen.client.made != 1 {
		return false
	}
	for _, edge := range h.coverage.Edges() {
		if hits := min(h.coverage.Hits(edge), maxCountedPasses); hits > h.mostPasses[edge] {
			h.mostPasses[edge], isNew = hits, true
		}
	}
	return isNew
}

// keepPrefixes runs the beginnings of a sequence that showed something new, so that every sequence
// in a corpus ends in the call that it is there for. What a sequence showed before it crashed counts too.
func (h *Hunter) keepPrefixes(t *trial, lengths []int, seen []observation) {
	run := func(length int, o runOptions) {
		d := t.mutant()
		d.Calls, o.style, o.limit = d.Calls[:length], repeating, t.roomyLimit()
		h.attempt(d, o)
	}
	for _, length := range lengths {
		run(length, runOptions{isNew: true})
	}
	if t.outcome != interp.Returned && len(t.in.Calls) > 1 && slices.ContainsFunc(seen, func(o observation) bool { return o.verdict > o.goal.verdict && o.verdict.Refutes() }) {
		run(len(t.in.Calls)-1, runOptions{})
	}
}

// keepRelevant puts in the pool, in place of t, the calls of t that bear on its last, unless that is all of them.
// Other sequences are built from the pool's, and would pass on what they were given to no purpose.
func (h *Hunter) keepRelevant(t *trial) (kept bool) {
	d, isUsed := t.mutant(), map[int]bool{}
	var use func(p witness.Scalar)
	use = func(p witness.Scalar) {
		if p.Object != 0 && !isUsed[p.Object] {
			isUsed[p.Object] = true
			for _, cell := range d.Objects[p.Object-1].Cells {
				use(cell.Value)
			}
		}
	}
	isRelevant := make([]bool, len(d.Calls))
	isRelevant[len(d.Calls)-1] = true
	for more := true; more; {
		more = false
		for k, call := range slices.Backward(d.Calls) {
			objects := slices.Clone(call.Args)
			for _, out := range call.Outputs {
				objects = append(objects, witness.Scalar{Object: out.Handle})
			}
			if !isRelevant[k] && (call.Func == nil || h.library.setsGlobal[call.Func] || slices.ContainsFunc(objects, func(p witness.Scalar) bool { return isUsed[p.Object] })) {
				isRelevant[k], more = true, true
			}
			for i := 0; isRelevant[k] && i < len(objects); i++ {
				use(objects[i])
			}
		}
	}
	all := d.Calls
	d.Calls = nil
	for k, call := range all {
		if isRelevant[k] {
			d.Calls = append(d.Calls, call)
		}
	}
	return len(d.Calls) < len(all) && h.attempt(d, runOptions{style: repeating, limit: t.roomyLimit(), isNew: true}).counts
}

// grow plans sequences that make the last call of t, which reached something new, as many times
// again. While that goes on reaching new states, containers fill up and counters run over.
func (h *Hunter) grow(t *trial) {
	last := len(t.in.Calls) - 1
	n := 0
	for _, c := range t.in.Calls {
		if c.Func == t.in.Calls[last].Func {
			n++
		}
	}
	if last+n >= maxCalls || t.in.Calls[last].Fails > 0 {
		return
	}
	plan := func(varies bool) *mutant {
		d := t.mutant()
		h.repeatCall(d, last, n, varies)
		h.schedule.queue = append(h.schedule.queue, d)
		return d
	}
	plan(false)
	plan(true)
	// A container that a callback tells that two keys are equal does not grow.
	if slices.ContainsFunc(t.in.Objects, answersYes) {
		d := plan(true)
		for i, o := range d.Objects {
			if answersYes(o) {
				d.object(i).Count, d.object(i).Cells[0] = 1, witness.Cell{Type: o.Elem.Elem}
			}
		}
	}
}

// answersYes reports whether o is a callback that may return a number other than 0.
func answersYes(o *witness.Object) bool {
	return o.Role == witness.Callback && o.Elem.Elem.IsInteger() &&
		(o.Count > 1 || len(o.Cells) == 0 || o.Cells[0].Value.Bits != 0)
}

// stateFeature is a coarse fact about a state: the magnitude of a member or a global, whether
// a chain of pointers leads anywhere, or how two members compare.
type stateFeature struct {
	// path holds the members that lead from an object, or from global, to the value.
	path   [stateDepth + 1]*ir.Field
	global *ir.Global
	// param, counted from 1, is set if the object is an argument of a function with lines.
	param int
	// other, if set, is the member that the value is compared with.
	other *ir.Field
	class int
}

// How much of a state is looked at.
const (
	stateDepth   = 3 // pointers followed
	stateObjects = 24
	stateMembers = 16 // of one object
	stateGlobals = 16
	// maxNestedStates is how many of the calls inside the last of a sequence have their arguments looked at.
	maxNestedStates = 4
)

// stateReader lists the features of one state.
type stateReader struct {
	now     interp.State
	seen    map[stateFeature]bool
	objects int
	isNew   bool
}

// coverState notes the features of the owned objects that a call was given or gave, and of the globals that its code names.
func (h *Hunter) coverState(call witness.Call) (isNew bool) {
	c, r := h.gen.client, stateReader{now: h.machine.Now(), seen: h.corpus.states}
	for _, number := range c.held {
		isOutput := func(out witness.Output) bool { return out.Handle == number }
		if (slices.Contains(call.Args, witness.Scalar{Object: number}) || slices.ContainsFunc(call.Outputs, isOutput)) && c.api.Owned(c.object(number).Elem) != nil {
			r.object(h.machine.Pointer(number), c.object(number).Elem, stateFeature{}, 0)
		}
	}
	if words := h.library.dictionaries[call.Func]; words != nil {
		for _, g := range words.globals[:min(len(words.globals), stateGlobals)] {
			switch at := (stateFeature{global: g}); {
			case g.Fixed:
			case g.Type.IsRecord():
				r.object(r.now.Global(g), g.Type, at, 0)
			default:
				r.scalar(r.now.Global(g), g.Type, at, 0)
			}
		}
	}
	h.work += objectCost * int64(r.objects)
	return r.isNew
}

// coverArguments is coverState for the objects that a call of a function with lines is given.
// They may lie deep inside those that the client holds.
func (h *Hunter) coverArguments(call *interp.Call) (isNew bool) {
	r := stateReader{now: call.Entry, seen: h.corpus.states}
	for i, t := range call.Func.Type.Params[:len(call.Args)] {
		if place := r.now.Locate(call.Args[i]); h.library.api.OwnedTarget(t) != nil && place.Live {
			r.object(call.Args[i], t.Elem, stateFeature{param: i + 1}, 0)
		}
	}
	h.work += objectCost * int64(r.objects)
	return r.isNew
}

func (r *stateReader) note(f stateFeature) {
	if !r.seen[f] {
		r.seen[f], r.isNew = true, true
	}
}

// object notes the members of the struct at p. Of one that is far away only the links count.
func (r *stateReader) object(p interp.Value, t *ir.Type, at stateFeature, depth int) {
	if r.objects++; r.objects > stateObjects {
		return
	}
	var integers [stateMembers]int64
	fields := t.Fields[:min(len(t.Fields), stateMembers)]
	for i, field := range fields {
		member := field.Type.Innermost() // of an array, the first element
		if field.BitWidth > 0 || depth > nearDepth(at) && !isLink(member) {
			continue
		}
		at.path[depth], at.other = field, nil
		integers[i] = int64(r.scalar(r.now.Member(p, field), member, at, depth))
		// A null pointer is compared too: an object that is closed while it has something in it is a state of its own.
		isComparable := func(k int) bool {
			return fields[k].Type.Kind == ir.Int || fields[k].Type.Kind == ir.Pointer && fields[k].Type.Elem.Kind != ir.Func && integers[k] == 0
		}
		for k := 0; k < i && depth == 0 && isComparable(i); k++ {
			if at.other, at.class = fields[k], cmp.Compare(integers[i], integers[k]); isComparable(k) {
				r.note(at)
			}
		}
	}
}

// nearDepth returns how far away numbers count. Daikon's lines reach two links from an argument.
func nearDepth(at stateFeature) int { return 1 + min(at.param, 1) }

func isLink(t *ir.Type) bool { return t.Kind == ir.Pointer && t.Elem.IsRecord() }

func (r *stateReader) scalar(p interp.Value, t *ir.Type, at stateFeature, depth int) interp.Value {
	v, ok := r.now.Load(p, t)
	if !ok {
		return 0
	}
	at.class = classOf(v, t)
	r.note(at)
	// The client's own memory is left alone, since reading it would generate it.
	if place := r.now.Locate(v); isLink(t) && depth < stateDepth && place.Live && place.Kind != interp.InCaller {
		r.object(v, t.Elem, at, depth+1)
	}
	return v
}

// classOf returns the order of magnitude of an integer, with its sign, and for other scalars whether they are zero.
func classOf(v interp.Value, t *ir.Type) int {
	const largest = 10
	switch {
	case t.Kind != ir.Int:
		return int(min(v, 1))
	case t.Signed && int64(v) < 0:
		return -min(bits.Len64(-uint64(v)), 2)
	}
	return min(bits.Len64(uint64(v)), largest)
}
