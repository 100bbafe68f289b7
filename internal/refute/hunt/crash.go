package hunt

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// avoidCrash changes an input that did not return until it does, for as long as the
// changes get it further. It returns the last run.
func (h *Hunter) avoidCrash(t *trial, focus *goal) *trial {
	const manyObjects = 8
	patience, rounds := 2, 12
	if !h.Returned() {
		patience, rounds = 6, 60
	}
	for setbacks := 0; rounds > 0 && setbacks < patience && t.crashed() && !h.schedule.spent(h.work); rounds-- {
		d := t.mutant()
		h.mutateCause(d, t)
		s := modest
		if len(t.in.Objects) > manyObjects && !h.whole {
			s.null = 12 // or a tree would grow faster than the run gets through it
		}
		next := h.attempt(d, runOptions{style: s, limit: h.limitFor(t), focus: focus})
		if next.counts {
			return next
		}
		if next.steps > t.steps && next.crashed() {
			t = next
		} else {
			setbacks++
		}
	}
	return t
}

func (t *trial) crashed() bool {
	return !t.counts && t.numRead > 0 && t.outcome != interp.OutOfBudget && t.outcome != interp.Returned
}

// mutateCause changes what is most likely to have ended the run.
func (h *Hunter) mutateCause(d *mutant, t *trial) {
	switch {
	case t.faulted && t.fault.Kind == interp.Nowhere && h.rng.IntN(8) > 0:
		if s, ok := h.pickLate(d.slots, func(s slot) bool { return s.isPointer() && d.get(s).Object == 0 }); ok {
			h.renew(d, s)
			return
		}
	case t.faulted && t.fault.Kind == interp.InCaller && t.fault.Object > 0 && h.rng.IntN(8) > 0:
		if i := t.fault.Object - 1; h.enlarge(d, i, t.fault.Offset) {
			if o := d.Objects[i]; t.steps > firstLimit && o.Elem.IsScalar() && !h.whole {
				d.resize(i, max(o.Count, roomyArray)) // to get there takes too long to go on in small steps
			}
			return
		}
	}
	if len(d.FailedAllocations) > 0 && h.rng.IntN(2) == 0 {
		d.FailedAllocations = nil
		return
	}
	isOdd := func(s slot) bool {
		v := approximate(d.get(s).Bits, s.typ)
		return s.isNumber() && !s.isText() && !(0 <= v && v <= 3)
	}
	s, ok := h.pickLate(d.slots, isOdd)
	if !ok || h.rng.IntN(3) == 0 {
		s, _ = h.pickLate(d.slots, func(slot) bool { return true })
	}
	switch {
	case h.rng.IntN(8) == 0:
		h.mutateOnce(d, t)
	case s.isPointer() && d.get(s).Object != 0 && h.rng.IntN(3) == 0:
		d.set(s, witness.Scalar{})
	case s.isPointer():
		h.renew(d, s)
	case s.isNumber():
		d.set(s, h.gen.numberIn(pick(h.rng, []numberStyle{tiny, tiny, small}), s.typ))
	}
}

// pickLate chooses one of the slots that pass the test, most often the last.
func (h *Hunter) pickLate(slots []slot, test func(slot) bool) (chosen slot, ok bool) {
	for _, s := range slices.Backward(slots) {
		if test(s) {
			if chosen, ok = s, true; h.rng.IntN(5) < 3 {
				return s, true
			}
		}
	}
	if ok {
		return h.pickSlot(slots, test)
	}
	return chosen, false
}

const roomyArray = 64

// maxGrowth bounds, in elements, the arrays that are grown to fit an access.
const maxGrowth = 4096

// enlarge makes room in one of the caller's arrays for an access at offset.
func (h *Hunter) enlarge(d *mutant, i int, offset int64) bool {
	o := d.Objects[i]
	if !o.IsArray() || 0 <= offset && offset < o.Size() || math.Abs(float64(offset/o.Elem.Size)) > maxGrowth {
		return false
	}
	if offset < 0 {
		d.splice(i, 0, (-offset+o.Elem.Size-1)/o.Elem.Size)
		return true
	}
	count := offset/o.Elem.Size + 1
	// A loop that has run off the end most likely stops at a number that it has read.
	isLength := func(s slot) bool {
		n := int64(d.get(s).Bits)
		return s.isInteger() && !s.isText() && count <= n && n <= maxGrowth
	}
	lengths := d.leading(4)
	if len(d.Calls) > 1 && h.rng.IntN(2) == 0 {
		lengths = d.slots // an earlier call may have been given the array and its length
	}
	if s, ok := h.pickSlot(lengths, isLength); ok && h.rng.IntN(4) > 0 {
		count = int64(d.get(s).Bits) + int64(h.rng.IntN(4)/3)
	} else if o.Count > 1 {
		count += h.rng.Int64N(2 * count)
	}
	d.resize(i, count)
	return true
}
