package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file makes a call change a cell that it leaves alone, by laying one object of
// its input over another so that something that the call does write falls on that cell.

// store is a scalar that the current call has changed.
type store struct {
	interp.Place
	typ *ir.Type
	// bits is the number that it now holds, or 1 for a pointer that is not null.
	bits uint64
}

// mostStores bounds those that are looked at in one object.
const mostStores = 24

// stores lists some of what the current call has changed.
func (s *steering) stores() (stores []store) {
	const pageCost = 16
	changes, pages := s.h.eval.Call().Changes(mostStores)
	s.h.work += pageCost * int64(pages+len(changes))
	exit := s.h.eval.State(formula.Exit)
	for _, c := range changes {
		if v, ok := exit.Load(c.At, c.Type); ok {
			if c.Type.Kind == ir.Pointer {
				v = min(v, 1)
			}
			stores = append(stores, store{exit.Locate(c.At), c.Type, uint64(v)})
		}
	}
	return stores
}

// overlayAny is overlay for the first of some cells and stores that it works for. Stores of a cell's own type go first.
func (h *Hunter) overlayAny(d *mutant, cells []slot, stores []store) bool {
	const mostTries = 24
	h.rng.Shuffle(len(stores), func(i, j int) { stores[i], stores[j] = stores[j], stores[i] })
	for _, bytewise := range []bool{false, true} {
		tries := 0
		for _, w := range stores {
			for _, at := range cells {
				suits := ir.Compatible(w.typ, at.typ) || at.typ.IsChar() && w.typ.Kind != ir.Pointer
				if bytewise {
					// Part of an address is no value, so of pointers only null can be seen to change by a byte.
					suits = !suits && w.typ.IsChar() && (at.isNumber() || w.bits != 0)
				}
				if suits && tries < mostTries {
					if tries++; h.overlay(d, at, w) {
						return true
					}
				}
			}
		}
	}
	return false
}

// overlay moves the object of a store into that of a cell, or else the other way round,
// so that they are one place. It sees to it that the store then changes the cell.
func (h *Hunter) overlay(d *mutant, at slot, w store) bool {
	written := slot{cellSlot, w.Object - 1, w.Offset, w.typ}
	if w.Object == 0 {
		written.object = d.global(w.Global).Object - 1
	}
	// A contract tends to fix the lengths of arrays, and both keep theirs if they end together.
	if guest, host := d.Objects[written.object], d.Objects[at.object]; len(h.assume) > 0 && guest.IsArray() && host.IsArray() &&
		ir.Compatible(guest.Elem, host.Elem) && host.Elem.IsScalar() && guest.Count <= host.Count && h.rng.IntN(2) == 0 {
		at.at = host.Size() - guest.Size() + written.at
	}
	old := d.get(at)
	if shift, ok := h.embed(d, written, at); ok {
		at.at += shift
	} else if shift, ok := h.embed(d, at, written); ok {
		at.object, at.at = written.object, written.at+shift
	} else {
		return false
	}
	switch isBytewise := !ir.Compatible(w.typ, at.typ); {
	case at.isPointer() && (isBytewise || w.bits != 0 && h.rng.IntN(2) == 0):
		d.set(at, witness.Scalar{})
	case at.isPointer() && old.Object == 0:
		h.renew(d, at)
	case at.isNumber() && (old.Bits == w.bits || isBytewise && uint8(old.Bits) == uint8(w.bits)):
		d.set(at, witness.Scalar{Bits: old.Bits ^ 1})
	}
	return true
}

// embed makes the caller's array that holds one slot a part of the object that holds another, with the two slots
// at one offset, if C allows all the pointers to it to move so. It returns how far the host's own contents have moved.
func (h *Hunter) embed(d *mutant, guest, host slot) (shift int64, ok bool) {
	from, to, by := d.Objects[guest.object], *d.Objects[host.object], host.at-guest.at
	if !from.IsArray() || guest.object == host.object {
		return 0, false
	}
	var front int64
	if to.IsArray() {
		size := to.Elem.Size
		front = (max(-by, 0) + size - 1) / size
		shift = front * size
		by += shift
		to.Count = max(to.Count+front, (by+from.Size()+size-1)/size)
	}
	pointers := slices.DeleteFunc(slices.Clone(d.all), func(s slot) bool { return !s.isPointer() || d.get(s).Object != guest.object+1 })
	if h.work += int64(len(d.all)); len(pointers) == 0 || to.Count > maxGrowth ||
		slices.ContainsFunc(pointers, func(s slot) bool { return !h.gen.mayPoint(s.typ, &to, int64(d.get(s).Bits)+by) }) {
		return 0, false
	}
	if front > 0 {
		d.splice(host.object, 0, front)
	}
	d.resize(host.object, to.Count)
	for offset, cell := range from.Cells {
		if _, taken := d.Objects[host.object].Cells[offset+by]; !taken && offset+by >= 0 && offset+by < to.Size() {
			d.object(host.object).Cells[offset+by] = cell
		}
	}
	d.redirect(func(p witness.Scalar) witness.Scalar {
		if p.Object == guest.object+1 {
			p = witness.Scalar{Object: host.object + 1, Bits: p.Bits + uint64(by)}
		}
		return p
	})
	return shift, true
}
