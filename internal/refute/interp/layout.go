package interp

import "github.com/invsift/invsift/internal/c/ir"

// This file reads the declared type of an object: what stands at an offset, and which
// array a pointer to that offset is in.

// slot is a scalar of a type at an offset. The zero slot is padding.
type slot struct {
	offset int64
	typ    *ir.Type
}

// slotAt returns the scalar that covers a byte of o. In a union it favours read.
func (o *object) slotAt(offset int64, read slot) slot {
	if o.elem == nil || o.elem.Size == 0 {
		// Memory behind a void * has whatever type it is read with.
		if read.typ != nil {
			return read
		}
		return slot{offset, ir.UCharType}
	}
	if o.kind == InCaller && o.elem.IsChar() && read.typ != nil && read.typ.Kind == ir.Pointer {
		return read
	}
	return findSlot(o.elem, offset-offset%o.elem.Size, offset, read, &ir.Visits{})
}

// findSlot looks for the scalar over offset in the t at base.
func findSlot(t *ir.Type, base, offset int64, read slot, visits *ir.Visits) slot {
	switch {
	case visits.Repeats(t, offset-base):
		return slot{}
	case t.IsScalar():
		return slot{base, t}
	case t.Kind == ir.Array && t.Elem.Size > 0:
		return findSlot(t.Elem, offset-(offset-base)%t.Elem.Size, offset, read, visits)
	}
	var best slot
	for _, field := range t.Fields {
		start := base + field.Offset
		if offset < start || offset >= start+fieldSize(field) {
			continue
		}
		found := slot{offset, ir.UCharType}
		if field.BitWidth == 0 {
			found = findSlot(field.Type, start, offset, read, visits)
		}
		if t.Kind == ir.Struct || found.matches(read) {
			return found
		}
		if best.typ == nil {
			best = found
		}
	}
	return best
}

func (s slot) matches(other slot) bool {
	return s.typ != nil && other.typ != nil && s.offset == other.offset && ir.Compatible(s.typ, other.typ)
}

// pointInto returns a pointer to the pointee at an offset of o, as C code would have
// derived it from the declared type. Without a match it ranges over all of o.
func (m *Machine) pointInto(o *object, offset int64, pointee *ir.Type) pointer {
	if o.elem != nil && o.elem.Size > 0 && offset < o.size && o.size <= maxObjectSize && !o.elem.IsScalar() {
		if r, ok := findRegion(m.regions[o.whole], o.elem, offset-offset%o.elem.Size, offset, pointee, &ir.Visits{}); ok {
			return m.within(r, offset)
		}
	}
	return pointerTo(o.whole, offset)
}

// findRegion narrows r, the region of the t at base, to that of the pointee at offset.
func findRegion(r region, t *ir.Type, base, offset int64, pointee *ir.Type, visits *ir.Visits) (region, bool) {
	if visits.Repeats(t, offset-base) {
		return r, false
	}
	if base == offset && ir.Compatible(t, pointee) {
		return r, true
	}
	if t.Kind == ir.Array && t.Elem.Size > 0 {
		r.end = uint32(base + t.Size)
		return findRegion(r, t.Elem, offset-(offset-base)%t.Elem.Size, offset, pointee, visits)
	}
	for _, field := range t.Fields {
		start, end := base+field.Offset, base+field.Offset+field.Type.Size
		if field.BitWidth > 0 || offset < start || offset >= end {
			continue
		}
		inner := region{r.object, uint32(start), uint32(end), uint32(end)}
		if t.Kind == ir.Union {
			inner.hi = uint32(base + t.Size)
		}
		if found, ok := findRegion(inner, field.Type, start, offset, pointee, visits); ok {
			return found, true
		}
	}
	return r, false
}
