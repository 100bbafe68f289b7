package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/refute/witness"
)

// mutate makes a few random changes to a mutant of t.
func (h *Hunter) mutate(d *mutant, t *trial) {
	if d.hasMovedCalls || h.library != nil && h.rng.IntN(16) < h.library.historyWeight(d.lastFunc()) {
		h.mutateCalls(d, t)
		d.hasMovedCalls = true
		return
	}
	for range 1 + h.rng.IntN(1<<h.rng.IntN(3)) {
		h.mutateOnce(d, t)
	}
}

func (h *Hunter) mutateOnce(d *mutant, t *trial) {
	switch choice := h.rng.IntN(16); {
	case choice < 6 && t.readsStdin:
		h.mutateStdin(d)
	case choice%6 == 0 && h.gen.argv:
		h.mutateCommandLine(d)
	case choice == 7 && t.allocations > 0 && !h.whole:
		h.toggleAllocation(d, t.allocations)
	case choice == 8 && len(t.comparisons) > 0:
		h.satisfy(d, pick(h.rng, t.comparisons))
	case choice == 9 && len(t.comparisons) > 0:
		site := pick(h.rng, t.comparisons).site
		for _, c := range t.comparisons {
			if c.site == site && c.relation() != equal {
				h.satisfy(d, c)
			}
		}
	case choice == 10 && len(d.Objects) > 0:
		h.mutateArray(d, h.rng.IntN(len(d.Objects)))
	case choice == 11 && len(t.slots) > 0:
		h.mutateSlot(d, pick(h.rng, t.slots))
	case choice%6 == 0 && len(d.Objects) > 0 && h.mutateInObject(d, t, h.rng.IntN(len(d.Objects))):
	case choice < 14 && len(d.leading(2)) > 0:
		// The arguments come first, and would be lost among the cells of a large array.
		h.mutateSlot(d, pick(h.rng, d.leading(2)))
	case len(d.slots) > 0:
		h.mutateSlot(d, pick(h.rng, d.slots))
	}
}

// mutateInObject changes one number of an object, however few it has among those
// of the input, or else makes all its numbers of that type equal, or a ramp.
func (h *Hunter) mutateInObject(d *mutant, t *trial, object int) bool {
	inObject := func(s slot) bool { return s.kind == cellSlot && s.object == object && s.isNumber() }
	chosen, ok := h.pickSlot(t.slots, inObject)
	if !ok {
		return false
	}
	if h.mutateNumber(d, chosen); h.rng.IntN(2) == 0 {
		return true
	}
	v, step := d.get(chosen), pick(h.rng, []float64{0, 0, 1, -1})
	for _, s := range t.slots {
		if inObject(s) && s.typ.Kind == chosen.typ.Kind && s.typ.Size == chosen.typ.Size {
			d.set(s, v)
			d.move(s, step*float64((s.at-chosen.at)/s.typ.Size))
		}
	}
	return true
}

func (h *Hunter) toggleAllocation(d *mutant, count int) {
	failed, n := slices.Clone(d.FailedAllocations), h.rng.IntN(count)
	if at, found := slices.BinarySearch(failed, n); found {
		d.FailedAllocations = slices.Delete(failed, at, at+1)
	} else {
		d.FailedAllocations = slices.Insert(failed, at, n)
	}
}

func (h *Hunter) mutateSlot(d *mutant, s slot) {
	if s.isPointer() {
		h.mutatePointer(d, s)
	} else if s.isNumber() {
		h.mutateNumber(d, s)
	}
}

func (h *Hunter) mutateNumber(d *mutant, s slot) {
	old := d.get(s).Bits
	switch choice := h.rng.IntN(12); {
	case choice < 4 && s.isText():
		d.set(s, integer(int64(h.gen.character())))
	case choice < 2:
		d.move(s, pick(h.rng, []float64{1, -1}))
	case choice == 2:
		d.move(s, float64(h.rng.IntN(33)-16))
	case choice == 3:
		d.move(s, approximate(old, s.typ)*pick(h.rng, []float64{1, -0.5, -2, 9}))
	case choice == 4 && s.isInteger():
		d.set(s, witness.Scalar{Bits: old ^ 1<<h.rng.IntN(s.typ.Width())})
	case choice == 5 || choice == 6:
		if other, ok := h.pickSlot(d.slots, func(o slot) bool { return alike(o.typ, s.typ) }); ok {
			d.set(s, d.get(other))
			d.move(s, pick(h.rng, []float64{0, 0, 1, -1}))
		}
	default:
		d.set(s, h.gen.numberIn(pick(h.rng, []numberStyle{small, varied, wild}), s.typ))
	}
}

// pickSlot chooses one of the slots that pass the test.
func (h *Hunter) pickSlot(slots []slot, test func(slot) bool) (chosen slot, ok bool) {
	if len(slots) == 0 {
		return chosen, false
	}
	for range 4 {
		if s := pick(h.rng, slots); test(s) {
			return s, true
		}
	}
	passed := 0
	for _, s := range slots {
		if test(s) {
			if passed++; h.rng.IntN(passed) == 0 {
				chosen = s
			}
		}
	}
	return chosen, passed > 0
}

func (h *Hunter) mutatePointer(d *mutant, s slot) {
	p := d.get(s)
	switch choice := h.rng.IntN(10); {
	case choice >= 4 && choice < 7 && s.isFunction() && h.mayMeddle(d):
		h.meddle(d, s)
	case choice < 2 && p.Object != 0:
		d.set(s, witness.Scalar{})
	case choice < 4:
		if q, ok := h.gen.aliasAmong(d.Objects, s.typ); ok && !h.gen.noAlias {
			d.set(s, q)
		}
	case choice == 4 && len(h.gen.globalsHolding(s.typ.Elem)) > 0:
		q := d.global(pick(h.rng, h.gen.globalsHolding(s.typ.Elem)))
		if offset, ok := h.gen.partOf(d.Objects[q.Object-1], s.typ); ok {
			d.set(s, witness.Scalar{Object: q.Object, Bits: uint64(offset)})
		}
	case choice == 5 && p.Object != 0:
		p.Bits += uint64(pick(h.rng, []int64{1, 1, 2, -1}) * s.typ.Elem.Size)
		d.set(s, p)
	case choice < 8 && p.Object != 0:
		h.mutateArray(d, p.Object-1)
	default:
		h.renew(d, s)
	}
}

// renew points a slot to a new object, and returns the pointer.
func (h *Hunter) renew(d *mutant, s slot) (p witness.Scalar) {
	if o := h.gen.newObject(s.typ); o != nil {
		p = d.add(o)
	}
	d.set(s, p)
	return p
}

func (h *Hunter) mutateArray(d *mutant, i int) {
	o := d.Objects[i]
	if o.Role == witness.Callback {
		d.object(i).Count = 1 + h.rng.Int64N(maxResults)
	}
	if !o.IsArray() {
		return
	}
	switch choice := h.rng.IntN(8); {
	case choice < 5 && o.Elem.IsChar() && o.Elem.Signed:
		text := h.mutateText(stringAt(o, 0))
		d.resize(i, int64(len(text))+1)
		d.write(witness.Scalar{Object: i + 1}, text)
	case choice%2 == 0:
		d.resize(i, 1+h.rng.Int64N(2<<h.rng.IntN(5)))
	default:
		d.splice(i, h.rng.Int64N(o.Count+1), pick(h.rng, []int64{1, 1, -1}))
	}
}

// stringAt returns the characters of o from offset up to a NUL or a gap.
func stringAt(o *witness.Object, offset int64) (text []byte) {
	for ; byte(o.Cells[offset].Value.Bits) != 0; offset++ {
		text = append(text, byte(o.Cells[offset].Value.Bits))
	}
	return text
}
