package interp

import (
	"bytes"

	"github.com/invsift/invsift/internal/c/ir"
)

// A pointer has the index of a region in its high half, and an offset from the start
// of the region's object in its low half. If the high half is all zeros or all ones,
// it is a number cast to a pointer, as null is.
type pointer = uint64

// maxObjectSize keeps every offset, and the sum of two, within 32 bits.
const maxObjectSize = 1<<31 - 1

func pointerTo(region uint32, offset int64) pointer { return uint64(region)<<32 | uint64(offset) }
func regionOf(p pointer) uint32                     { return uint32(p >> 32) }
func offsetOf(p pointer) int64                      { return int64(uint32(p)) }
func isNumber(p pointer) bool                       { return regionOf(p)+1 <= 1 }

// encodePointer gives the bytes that stand for a pointer in memory. Each depends on the
// whole pointer, so that a mixture of two pointers' bytes does not pass for a third.
func encodePointer(p pointer) uint64 {
	p = (p ^ p>>32) * 0x9E3779B97F4A7C15
	return p ^ p>>32
}

func decodePointer(data uint64) pointer {
	data = (data ^ data>>32) * 0xF1DE83E19937733D // the inverse modulo 2^64
	return data ^ data>>32
}

// region is what the pointers to one part of an object have in common.
type region struct {
	object *object
	lo, hi uint32 // the offsets that may be accessed
	end    uint32 // that of the array; short of hi only in a row of a matrix
}

func (r *region) holds(offset, size int64) bool {
	return int64(r.lo) <= offset && offset+size <= int64(r.hi)
}

// regionAt returns the region of p, which is empty for a number.
func (m *Machine) regionAt(p pointer) *region {
	if i := int(regionOf(p)); i < len(m.regions) && i >= 0 {
		return &m.regions[i]
	}
	return &m.regions[0]
}

func (m *Machine) objectOf(p pointer) *object { return m.regionAt(p).object }

// listedParts is how many regions an object finds by itself, without Machine.parts.
const listedParts = 8

// within returns a pointer to offset that has the region r.
func (m *Machine) within(r region, offset int64) pointer {
	o := r.object
	if m.regions[o.whole] == r {
		return pointerTo(o.whole, offset)
	}
	for _, part := range o.parts {
		if m.regions[part] == r {
			return pointerTo(part, offset)
		}
	}
	if len(o.parts) < listedParts {
		m.touch(o)
		o.parts = append(o.parts, m.newRegion(r))
		return pointerTo(o.parts[len(o.parts)-1], offset)
	}
	part, ok := m.parts[r]
	if !ok {
		part, o.escaped = m.newRegion(r), true
		m.parts[r] = part
	}
	return pointerTo(part, offset)
}

func (m *Machine) newRegion(r region) uint32 {
	if n := len(m.spareRegions); n > 0 {
		index := m.spareRegions[n-1]
		m.spareRegions, m.regions[index] = m.spareRegions[:n-1], r
		return index
	}
	if int64(len(m.regions)-m.fixedRegions) > m.limits.Heap/bytesPerRegion {
		m.outOfBudget("the limit on objects")
	}
	m.regions = append(m.regions, r)
	return uint32(len(m.regions) - 1)
}

// tryMove returns p moved by n times scale bytes, if that is plainly defined.
func (m *Machine) tryMove(p pointer, n, scale uint64) (pointer, bool) {
	delta := n * scale
	return p + delta, (n+1<<31|scale<<1)>>32 == 0 && uint64(uint32(p))+delta < m.regionAt(p).object.reach
}

func (m *Machine) move(p pointer, n, scale uint64) pointer {
	if scale == 0 {
		n = 0
	}
	moved, ok := m.tryMove(p, n, scale)
	if !ok {
		m.requireLive(p)
		m.requireSmall(m.objectOf(p).size)
		const far = 1 << 31
		m.fault(p, offsetOf(p)+max(-far, min(int64(n), far))*int64(min(scale, far)), "pointer arithmetic that leaves the object")
	}
	return moved
}

func (m *Machine) requireLive(p pointer) {
	switch o := m.objectOf(p); {
	case p == 0:
		m.fault(p, 0, "use of a null pointer")
	case isNumber(p):
		m.unmodelled(integerAsAddress)
	case o.kind == AtFunction:
		m.undefined("use of a function as data")
	case o.died != 0 && o.kind == InStack:
		m.undefined("use of a local after its function returned")
	case o.died != 0:
		m.fault(p, offsetOf(p), "use after free")
	}
}

func (m *Machine) requireSmall(size int64) {
	if size > maxObjectSize {
		m.outOfBudget(heapLimit)
	}
}

func (m *Machine) pointerOp(in *instr, p, y uint64) uint64 {
	v := in.site
	switch in.op {
	case opPointerEq:
		equal, ok := m.equal(p, y)
		if !ok {
			m.unmodelled(layoutDependent)
		}
		return truth(equal) ^ in.imm
	case opPointerOrder:
		if v.Args[0].Type.Kind != ir.Pointer && (m.objectOf(p) != m.objectOf(y) || isNumber(p)) {
			m.unmodelled(layoutDependent)
		}
		distance := m.distance(p, y)
		return truth(distance < 0 || distance == 0 && v.Op == ir.Le)
	case opDistance:
		distance := m.distance(p, y)
		if v.Bits == 0 || distance%int64(v.Bits) != 0 {
			m.undefined("subtraction of pointers that are not a whole number of elements apart")
		}
		return uint64(distance / int64(v.Bits))
	case opElement, opNarrowElement:
		if y >= in.mask {
			m.undefined("an array index out of bounds")
		}
		moved := m.move(p, y, in.imm)
		return m.inArray(p, v.Args[0].Type.Elem, offsetOf(moved))
	case opField, opNarrowField:
		m.requireLive(p)
		m.requireAligned(p, in.align)
		m.requireRoom(p+in.imm, int64(in.mask))
		return m.member(p, v.Field)
	case opCast:
		return m.widen(p, v.Type.Elem)
	default:
		return m.move(p, y, in.imm)
	}
}

func (m *Machine) distance(p, q pointer) int64 {
	m.requireLive(p)
	m.requireLive(q)
	if m.objectOf(p) != m.objectOf(q) {
		m.undefined("ordering or subtraction of pointers into different objects")
	}
	return offsetOf(p) - offsetOf(q)
}

// inArray returns a pointer to offset that knows the end of the array at p.
func (m *Machine) inArray(p pointer, array *ir.Type, offset int64) pointer {
	r := *m.regionAt(p)
	if array.Len <= 0 || offsetOf(p)+array.Size == int64(r.end) {
		return pointerTo(regionOf(p), offset)
	}
	r.end = uint32(min(offsetOf(p)+array.Size, int64(r.hi)))
	return m.within(r, offset)
}

// member returns a pointer to a field, for which the record at p has room.
func (m *Machine) member(p pointer, field *ir.Field) pointer {
	outer := m.regionAt(p)
	start := offsetOf(p) + field.Offset
	end := uint32(start + fieldSize(field))
	r := region{outer.object, uint32(start), end, end}
	switch {
	case isFlexible(field, outer.object):
		r.hi, r.end = outer.hi, outer.hi
	case field.Owner.Kind == ir.Union:
		r.hi = uint32(min(start+field.Owner.Size, int64(outer.hi)))
	}
	return m.within(r, start)
}

// isFlexible reports whether field is an array that runs on to the end of its block.
func isFlexible(field *ir.Field, o *object) bool {
	t, fields := field.Type, field.Owner.Fields
	return t.Kind == ir.Array && (t.Len <= 0 || t.Len == 1 && o.kind == InHeap && fields[len(fields)-1] == field)
}

func fieldSize(field *ir.Field) int64 {
	if field.BitWidth > 0 {
		return int64(field.BitOffset+field.BitWidth+7) / 8
	}
	return field.Type.Size
}

// widen lets a pointer to a member, cast to a record that is larger, reach that record.
func (m *Machine) widen(p pointer, record *ir.Type) pointer {
	r := m.regionAt(p)
	if isNumber(p) || r.holds(offsetOf(p), record.Size) {
		return p
	}
	return m.pointInto(r.object, offsetOf(p), record)
}

// equal compares two pointers. It reports false if the answer depends on the layout.
func (m *Machine) equal(p, q pointer) (equal, ok bool) {
	if isNumber(p) {
		p, q = q, p
	}
	if isNumber(q) {
		const firstMapped = 4096
		return p == q, isNumber(p) || int64(q) < firstMapped
	}
	a, b, i, j := m.objectOf(p), m.objectOf(q), offsetOf(p), offsetOf(q)
	if a == b {
		return i == j, true
	}
	return false, !a.mayAbut(i, j) && !b.mayAbut(j, i) && !a.diedBefore(b) && !b.diedBefore(a) && !mayShare(a, b, i, j)
}

// mayShare reports whether the compiler may have merged two literals so that offset
// i of one is offset j of the other.
func mayShare(a, b *object, i, j int64) bool {
	if a.global == nil || b.global == nil || !a.readOnly || !b.readOnly || a.global.Name != "" || b.global.Name != "" {
		return false
	}
	rest := func(image []byte, offset int64) []byte {
		return bytes.TrimRight(image[min(offset, int64(len(image))):], "\x00")
	}
	return bytes.Equal(rest(a.global.Init, i), rest(b.global.Init, j))
}
