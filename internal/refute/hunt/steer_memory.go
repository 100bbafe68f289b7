package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// isDerived reports whether the pointer x is in the same object as its first operand.
func isDerived(x *formula.Expr) bool {
	return x.Op == formula.Member || x.Op == formula.Element || x.Op == formula.Step
}

// source returns the pointer that x is derived from.
func source(x *formula.Expr) *formula.Expr {
	for isDerived(x) {
		x = x.Args[0]
	}
	return x
}

// unwrapped returns the number that x is, before any conversion to the type that Daikon shows it in.
func unwrapped(x *formula.Expr) *formula.Expr {
	for x.Op == formula.Wrap {
		x = x.Args[0]
	}
	return x
}

func (s *steering) isPinned(at slot) bool { return slices.ContainsFunc(s.pinned, at.same) }

// locate says where the pointer x points.
func (s *steering) locate(x *formula.Expr) (interp.Place, bool) {
	p, ok := s.h.eval.Pointer(x)
	if !ok {
		return interp.Place{}, false
	}
	return s.h.eval.State(formula.Exit).Locate(p), true
}

// isInput reports whether the input says what is at a place.
func (s *steering) isInput(place interp.Place) bool {
	return place.Object > 0 && (place.Kind == interp.InCaller && s.h.gen.input.Objects[place.Object-1].IsArray() || place.Kind == interp.InGlobal && !place.Global.Fixed && !s.h.whole)
}

// slotOf returns the part of the input that a parameter or a load is.
func (s *steering) slotOf(x *formula.Expr) (slot, bool) {
	call := s.h.eval.Call()
	switch {
	case s.h.library != nil && x.Op == formula.Param:
		return slot{argSlot, s.h.gen.client.made, int64(x.Index), call.Func.Type.Params[x.Index]}, s.h.machine.Depth() == 1 && !x.Type.IsRecord()
	case s.h.whole && s.h.library == nil && (call.Func != s.h.fn || x.Op != formula.Param):
		return slot{}, false
	case x.Op == formula.Param && s.h.gen.argv:
		return slot{kind: argcSlot, typ: ir.IntType}, x.Index == 0
	case x.Op == formula.Param:
		return slot{kind: argSlot, at: int64(x.Index), typ: call.Func.Params[x.Index].Type}, !x.Type.IsRecord()
	case x.Op != formula.Load:
		return slot{}, false
	}
	place, ok := s.locate(x.Args[0])
	if !ok || !s.isInput(place) {
		return slot{}, false
	}
	if x.When == formula.Exit {
		p, _ := s.h.eval.Pointer(x.Args[0])
		before, _ := call.Entry.Load(p, x.Type)
		if after, _ := call.Exit.Load(p, x.Type); before != after && s.chance(2) {
			return slot{}, false
		}
	}
	return slot{cellSlot, place.Object - 1, place.Offset, x.Type}, true
}

// clobber tries to make the code write to what x reads at exit, by making one of
// the code's pointers alias it, or a callback write it. It is the only way if y is the same place at entry.
func (s *steering) clobber(x, y *formula.Expr) bool {
	if x, y = unwrapped(x), unwrapped(y); x.When != formula.Exit {
		x, y = y, x
	}
	if x.Op != formula.Load || x.When != formula.Exit || s.h.gen.noAlias || s.h.whole {
		return false
	}
	place, ok := s.locate(x.Args[0])
	if !ok || !s.isInput(place) {
		return false
	}
	same := false
	if y.Op == formula.Load {
		other, _ := s.locate(y.Args[0])
		same = other.ID == place.ID && other.Offset == place.Offset
	}
	if !same && !s.chance(8) {
		return false
	}
	// Changing any pointer on the way to the place serves as well.
	cell := slot{cellSlot, place.Object - 1, place.Offset, x.Type}
	cells := []slot{cell}
	for link := source(x.Args[0]); link.Op == formula.Load; link = source(link.Args[0]) {
		if at, ok := s.locate(link.Args[0]); ok && s.isInput(at) {
			cells = append(cells, slot{cellSlot, at.Object - 1, at.Offset, link.Type})
		}
	}
	h := s.h
	h.rng.Shuffle(len(cells), func(i, j int) { cells[i], cells[j] = cells[j], cells[i] })
	if link, ok := s.slotOf(source(x.Args[0])); ok && s.chance(5) {
		return s.do(func(d *mutant) { h.mutatePointer(d, link) })
	}
	stores := s.stores()
	return s.do(func(d *mutant) {
		if h.mayMeddle(d) && h.rng.IntN(4) > 0 {
			h.overwrite(d, pick(h.rng, []slot{cell, cell, cells[0]}))
		} else if h.rng.IntN(4) == 0 || !h.overlayAny(d, cells, stores) {
			h.aliasAny(d, cells)
		}
	})
}

// aliasAny is aliasCell for the first of some cells that it works for.
func (h *Hunter) aliasAny(d *mutant, cells []slot) {
	for _, bytewise := range []bool{h.rng.IntN(8) == 0, true, false} {
		for _, at := range cells {
			if !h.aliasCell(d, at, bytewise) {
				continue
			}
			// The cell may hold the very value that the code writes.
			if at.isNumber() && h.rng.IntN(2) == 0 {
				h.mutateNumber(d, at)
			}
			return
		}
	}
	if len(d.slots) > 0 {
		h.mutateSlot(d, pick(h.rng, d.slots))
	}
}

// aliasCell points one of the pointers that the code read at a cell, or at the struct
// around it: a pointer of its type, or if bytewise, one that may point to anything.
func (h *Hunter) aliasCell(d *mutant, at slot, bytewise bool) bool {
	o, anyConst := d.Objects[at.object], h.rng.IntN(8) == 0
	s, ok := h.pickSlot(d.slots, func(s slot) bool {
		if !s.isPointer() || s.same(at) || s.typ.Elem.Innermost().Const && !anyConst ||
			(s.typ.Elem.IsChar() && !at.typ.IsChar() || s.typ.Elem.Kind == ir.Void) != bytewise {
			return false
		}
		offset, ok := h.gen.enclosing(o, at.at, at.typ, s.typ)
		return ok && d.get(s) != witness.Scalar{Object: at.object + 1, Bits: uint64(offset)}
	})
	if ok {
		offset, _ := h.gen.enclosing(o, at.at, at.typ, s.typ)
		p := witness.Scalar{Object: at.object + 1, Bits: uint64(offset)}
		d.transplant(d.get(s), p, s.typ.Elem)
		d.set(s, p)
	}
	return ok
}

// transplant copies the cells that the code read behind one pointer to behind
// another, where that has none, so that the run is likely to go the same way.
func (d *mutant) transplant(from, to witness.Scalar, elem *ir.Type) {
	if from.Object == 0 || elem.Size == 0 {
		return
	}
	for _, s := range d.slots {
		offset := s.at - int64(from.Bits)
		if s.kind != cellSlot || s.object != from.Object-1 || offset < 0 {
			continue
		}
		if _, taken := d.Objects[to.Object-1].Cells[int64(to.Bits)+offset]; !taken && int64(to.Bits)+offset < d.Objects[to.Object-1].Size() {
			d.object(to.Object - 1).Cells[int64(to.Bits)+offset] = witness.Cell{Type: s.typ, Value: d.get(s)}
		}
	}
}

// pointerSlot returns the part of the input that the pointer x comes from. For
// one that the code computed, it is any that points to the same object.
func (s *steering) pointerSlot(x *formula.Expr) (slot, bool) {
	x = source(x)
	if at, ok := s.slotOf(x); ok {
		return at, at.isPointer() && !s.isPinned(at)
	}
	place, ok := s.locate(x)
	if !ok || !s.breaking || x.Op != formula.Load && x.Op != formula.Result || place.Object == 0 && place.Kind != interp.Nowhere {
		return slot{}, false
	}
	m := &s.h.gen
	return s.h.pickSlot(m.slots, func(at slot) bool {
		return at.isPointer() && ir.Compatible(at.typ, x.Type) && valueAt(m.input, at).Object == place.Object
	})
}

// repoint steers a pointer to anywhere else.
func (s *steering) repoint(x *formula.Expr) bool {
	h := s.h
	at, ok := s.pointerSlot(x)
	return ok && s.do(func(d *mutant) {
		if d.get(at).Object != 0 && h.rng.IntN(3) == 0 {
			d.set(at, witness.Scalar{})
		} else {
			h.renew(d, at)
		}
	})
}

// pointAt steers the pointer x to equal y.
func (s *steering) pointAt(x, y *formula.Expr) bool {
	at, ok := s.pointerSlot(x)
	to, found := s.locate(y)
	if !ok || !found {
		return false
	}
	offset := to.Offset
	if from, _ := s.locate(x); isDerived(x) {
		base, _ := s.locate(source(x))
		offset -= from.Offset - base.Offset
	}
	switch {
	case to.Kind == interp.Nowhere:
		return s.do(func(d *mutant) { d.set(at, witness.Scalar{}) })
	case s.h.gen.noAlias:
		return false
	case to.Object > 0:
		return s.do(func(d *mutant) { d.set(at, witness.Scalar{Object: to.Object, Bits: uint64(offset)}) })
	case to.Global != nil:
		return s.do(func(d *mutant) { d.set(at, witness.Scalar{Object: d.global(to.Global).Object, Bits: uint64(offset)}) })
	}
	return false
}

func (s *steering) wantReadable(x *formula.Expr, value bool) bool {
	h := s.h
	at, ok := s.pointerSlot(x.Args[0])
	switch {
	case !ok:
		return false
	case value:
		return s.do(func(d *mutant) { h.renew(d, at) })
	}
	return s.do(func(d *mutant) { d.set(at, witness.Scalar{}) })
}

// aimExtent steers the length of the array at a pointer.
func (s *steering) aimExtent(x *formula.Expr, n int64) bool {
	if n < 0 || n > maxGrowth {
		return false
	}
	h := s.h
	place, _ := s.locate(x.Args[0])
	if place.Kind == interp.InCaller && place.Live && n > 0 && place.Object > 0 && !isDerived(x.Args[0]) {
		if o := h.gen.input.Objects[place.Object-1]; o.IsArray() && o.Elem.Size == x.Type.Size {
			return s.do(func(d *mutant) { d.resize(place.Object-1, place.Offset/x.Type.Size+n) })
		}
	}
	at, ok := s.pointerSlot(x.Args[0])
	return ok && s.do(func(d *mutant) {
		if n == 0 {
			d.set(at, witness.Scalar{})
		} else if p := h.renew(d, at); p.Object != 0 {
			d.resize(p.Object-1, n)
		}
	})
}
