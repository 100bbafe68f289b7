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
	return counts && h.coverState(call) || isNew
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
	for _, varies := range []bool{false, true} {
		if d := t.mutant(); last+n < maxCalls && d.Calls[last].Fails == 0 {
			h.repeatCall(d, last, n, varies)
			h.schedule.queue = append(h.schedule.queue, d)
		}
	}
}

// stateFeature is a coarse fact about a state: the magnitude of a member or a global, or how two members compare.
type stateFeature struct {
	member, other *ir.Field
	global        *ir.Global
	class         int
}

// How many members of an object and how many globals make up a state.
const (
	maxStateMembers = 8
	maxStateGlobals = 16
)

// coverState notes the features of the owned objects that a call was given or gave, and of the globals that its code names.
func (h *Hunter) coverState(call witness.Call) (isNew bool) {
	note := func(f stateFeature) {
		if !h.corpus.states[f] {
			h.corpus.states[f], isNew = true, true
		}
	}
	c, now := h.gen.client, h.machine.Now()
	for _, number := range c.held {
		isArg := slices.Contains(call.Args, witness.Scalar{Object: number})
		if (isArg || slices.ContainsFunc(call.Outputs, func(out witness.Output) bool { return out.Handle == number })) && c.api.Owned(c.object(number).Elem) != nil {
			objectFeatures(now, h.machine.Pointer(number), c.object(number).Elem, note)
		}
	}
	if words := h.library.dictionaries[call.Func]; words != nil && h.library.hasState {
		for _, g := range words.globals[:min(len(words.globals), maxStateGlobals)] {
			if !g.Fixed && g.Type.IsRecord() {
				objectFeatures(now, now.Global(g), g.Type, note)
			} else if v, ok := now.Load(now.Global(g), g.Type); ok && !g.Fixed {
				note(stateFeature{global: g, class: classOf(v, g.Type)})
			}
		}
	}
	return isNew
}

func objectFeatures(now interp.State, p interp.Value, t *ir.Type, note func(stateFeature)) {
	var integers [maxStateMembers]struct {
		field *ir.Field
		value int64
	}
	n := 0
	for _, field := range t.Fields[:min(len(t.Fields), 2*maxStateMembers)] {
		if field.BitWidth > 0 || !field.Type.IsScalar() {
			continue
		}
		v, ok := now.Load(now.Member(p, field), field.Type)
		if !ok {
			continue
		}
		if note(stateFeature{member: field, class: classOf(v, field.Type)}); field.Type.Kind != ir.Int || n == len(integers) {
			continue
		}
		for _, other := range integers[:n] {
			note(stateFeature{member: field, other: other.field, class: cmp.Compare(int64(v), other.value)})
		}
		integers[n].field, integers[n].value = field, int64(v)
		n++
	}
}

// classOf returns the order of magnitude of an integer, with its sign, and for other scalars whether they are zero.
func classOf(v interp.Value, t *ir.Type) int {
	const largest = 9
	switch {
	case t.Kind != ir.Int:
		return int(min(v, 1))
	case t.Signed && int64(v) < 0:
		return -min(bits.Len64(-uint64(v)), 2)
	}
	return min(bits.Len64(uint64(v)), largest)
}
