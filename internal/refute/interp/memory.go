package interp

import (
	"math"

	"github.com/invsift/invsift/internal/c/ir"
)

// present is the moment of the running program, later than every entry.
const present = math.MaxInt64

const uninitialisedRead = "a read of uninitialised memory"

// requireRoom returns the object at p if size bytes of it may be accessed.
func (m *Machine) requireRoom(p pointer, size int64) *object {
	r := m.regionAt(p)
	if r.object.reach == 0 || size < 0 || size > maxObjectSize || !r.holds(offsetOf(p), size) {
		m.requireLive(p)
		m.requireSmall(r.object.size)
		wanted := offsetOf(p)
		if wanted >= int64(r.lo) {
			wanted += size - 1
		}
		m.fault(p, wanted, "an access out of bounds")
	}
	if r.object.scoped != nil {
		m.requireInScope(r.object)
	}
	return r.object
}

func (m *Machine) requireAligned(p pointer, clearBits uint8) {
	if uint8(p)&clearBits != 0 {
		m.requireLive(p)
		m.undefined("a misaligned access")
	}
}

func (m *Machine) accessOp(in *instr, regs []uint64) uint64 {
	v, p, stored := in.site, regs[in.a], regs[in.b]
	m.requireAligned(p, in.align)
	if in.op == opLoad {
		m.noteDatum(p)
	}
	switch in.op {
	case opStorePointer:
		m.storePointer(p, stored)
	case opStoreRaw:
		m.write(p, int64(in.size), stored, regs[in.b+1])
	case opStore, opStoreOther:
		if v.Field != nil {
			m.storeBits(p, v.Field, stored)
		} else {
			m.store(p, v.Args[1].Type, stored)
		}
	case opLoadPointer:
		if v.Type.Kind != ir.Pointer {
			return m.load(p, voidPointer)
		}
		return m.load(p, v.Type)
	case opLoadRaw:
		data, states := m.read(m.requireRoom(p, v.Type.Size), slot{offsetOf(p), v.Type}, present)
		m.requireInitialised(states)
		regs[in.dst+1] = states
		return data
	default:
		if v.Field != nil {
			return m.loadBits(m.requireRoom(p, fieldSize(v.Field)), offsetOf(p), v.Field, present)
		}
		return m.load(p, v.Type)
	}
	return 0
}

// byteAt returns the page with a byte of o and the index in it, once the byte is decided.
// read is the access that the byte is part of, if it has a type.
func (m *Machine) byteAt(o *object, offset int64, read slot, moment int64) (*page, int64) {
	pg, i := m.pageOf(o, offset).at(moment), offset%pageSize
	if pg.states[i] == undecided {
		m.decide(o, offset, read)
	}
	return pg, i
}

// read returns the data and states of a scalar, a byte to a byte.
func (m *Machine) read(o *object, s slot, moment int64) (data, states uint64) {
	if size := s.typ.Size; s.offset%8+size <= 8 {
		pg, _ := m.byteAt(o, s.offset, s, moment)
		mask := lowBits(int(size) * 8)
		if data, states := pg.word(uint64(s.offset)); states&mask == 0 || states == pointerStates {
			return data & mask, states & mask
		}
	}
	for n := range s.typ.Size {
		pg, i := m.byteAt(o, s.offset+n, s, moment)
		data |= uint64(pg.data[i]) << (8 * n)
		states |= uint64(pg.states[i]) << (8 * n)
	}
	return data, states
}

func (m *Machine) requireInitialised(states uint64) {
	for ; states != 0; states >>= 8 {
		if state := byteState(states); state == uninitialised || state == partial {
			m.undefined(uninitialisedRead)
		}
	}
}

// requirePlain stops the run unless some bytes are those of a number.
func (m *Machine) requirePlain(states uint64) {
	if states == 0 {
		return
	}
	m.requireInitialised(states)
	for ; states != 0; states >>= 8 {
		if byteState(states) == opaque {
			m.unmodelled("a read of a value that has no model")
		}
	}
	m.unmodelled(layoutDependent)
}

func (m *Machine) load(p pointer, t *ir.Type) uint64 {
	return m.loadAt(m.requireRoom(p, t.Size), slot{offsetOf(p), t}, present)
}

func (m *Machine) loadAt(o *object, s slot, moment int64) uint64 {
	t := s.typ
	if !t.IsScalar() {
		for n := range t.Size {
			if state := m.pageOf(o, s.offset+n).at(moment).states[(s.offset+n)%pageSize]; state == uninitialised {
				m.undefined(uninitialisedRead)
			}
		}
		return 0
	}
	data, states := m.read(o, s, moment)
	if t.Kind == ir.Pointer && states == pointerStates {
		if p := decodePointer(data); regionOf(p) < uint32(len(m.regions)) {
			return p
		}
	}
	m.requirePlain(states)
	switch {
	case t.Kind == ir.Pointer:
		return m.number(data)
	case t.Kind == ir.Bool && data > 1:
		m.undefined("a _Bool that is neither 0 nor 1")
	}
	return fromMemory(t, data)
}

// write stores up to eight bytes with their states.
func (m *Machine) write(p pointer, size int64, data, states uint64) {
	o, offset := m.requireRoom(p, size), offsetOf(p)
	if offset%8+size <= 8 {
		m.writablePage(o, offset).setWord(p, lowBits(int(size)*8), data, states)
		return
	}
	for n := range size {
		m.writablePage(o, offset+n).setWord(p+uint64(n), 0xFF, data>>(8*n), states>>(8*n))
	}
}

func (m *Machine) store(p pointer, t *ir.Type, v uint64) {
	switch {
	case t.Kind == ir.Pointer:
		m.storePointer(p, v)
	case t.IsScalar():
		m.write(p, t.Size, toMemory(t, v), 0)
	default:
		m.set(p, t.Size, 0, opaque)
	}
}

func (m *Machine) storePointer(p, v pointer) {
	data, states := m.pointerBytes(v)
	m.write(p, 8, data, states)
}

// pointerBytes returns the data and states of a pointer that is being stored.
func (m *Machine) pointerBytes(v pointer) (data, states uint64) {
	if isNumber(v) {
		return v, 0
	}
	m.objectOf(v).escaped = true
	return encodePointer(v), pointerStates
}

// bitsInByte returns which bits of the nth byte of a bit-field belong to it.
func bitsInByte(field *ir.Field, n int64) byte {
	return byte(toByte(lowBits(field.BitWidth), field, n))
}

// toByte shifts the value of a bit-field so that its share of its nth byte is lowest.
func toByte(v uint64, field *ir.Field, n int64) uint64 {
	if n == 0 {
		return v << field.BitOffset
	}
	return v >> (8*n - int64(field.BitOffset))
}

func (m *Machine) loadBits(o *object, offset int64, field *ir.Field, moment int64) uint64 {
	var v uint64
	for n := range fieldSize(field) {
		pg, i := m.byteAt(o, offset+n, slot{offset + n, ir.UCharType}, moment)
		if pg.states[i] != partial || pg.unset[i]&bitsInByte(field, n) != 0 {
			m.requirePlain(uint64(pg.states[i]))
		}
		if n == 0 {
			v = uint64(pg.data[i]) >> field.BitOffset
		} else {
			v |= uint64(pg.data[i]) << (8*n - int64(field.BitOffset))
		}
	}
	spare := 64 - field.BitWidth
	if field.Type.Signed {
		return uint64(int64(v<<spare) >> spare)
	}
	return v << spare >> spare
}

func (m *Machine) storeBits(p pointer, field *ir.Field, v uint64) {
	o := m.requireRoom(p, fieldSize(field))
	for n := range fieldSize(field) {
		offset, mask := offsetOf(p)+n, bitsInByte(field, n)
		m.writablePage(o, offset)
		pg, i := m.byteAt(o, offset, slot{offset, ir.UCharType}, present)
		var unset byte
		switch pg.states[i] {
		case plain:
		case partial:
			unset = pg.unset[i] &^ mask
		default:
			unset = ^mask
		}
		pg.data[i] = pg.data[i]&^mask | byte(toByte(v, field, n))&mask
		pg.states[i], pg.unset[i] = plain, unset
		if unset != 0 {
			pg.states[i] = partial
		}
	}
}

// set gives size bytes at p one value and one state.
func (m *Machine) set(p pointer, size int64, data byte, state byteState) {
	o := m.requireRoom(p, size)
	m.requireNotConst(o, offsetOf(p), size)
	m.spend(size / 8)
	for offset, end := offsetOf(p), offsetOf(p)+size; offset < end; {
		pg, first := m.writablePage(o, offset), offset%pageSize
		n := min(pageSize-first, end-offset)
		for i := first; i < first+n; i++ {
			pg.data[i], pg.states[i] = data, state
		}
		offset += n
	}
}

// assign makes the Copy of a struct assignment.
func (m *Machine) assign(v *ir.Value, to, from pointer) {
	for i, p := range [...]pointer{to, from} {
		if t := v.Args[i].Type; t.Kind == ir.Pointer && t.Elem.IsRecord() {
			m.requireAligned(p, alignmentOf(v.Args[i], t.Elem))
		}
	}
	size := int64(v.Bits)
	if m.overlap(to, size, from, size) && offsetOf(to) != offsetOf(from) {
		m.undefined("an assignment between objects that overlap")
	}
	m.copyBytes(to, from, size)
}

func (m *Machine) overlap(p pointer, pSize int64, q pointer, qSize int64) bool {
	return m.objectOf(p) == m.objectOf(q) && !isNumber(p) && pSize > 0 && qSize > 0 &&
		offsetOf(p) < offsetOf(q)+qSize && offsetOf(q) < offsetOf(p)+pSize
}

// copyBytes copies bytes with their states, as memmove does.
func (m *Machine) copyBytes(to, from pointer, size int64) {
	target, source := m.requireRoom(to, size), m.requireRoom(from, size)
	m.requireNotConst(target, offsetOf(to), size)
	m.spend(size / 8)
	t, s := offsetOf(to), offsetOf(from)
	if source.kind == InGlobal || source.kind == InCaller {
		m.decideAll(source, s, size)
	}
	backwards := target == source && t > s
	for left := size; left > 0; {
		at := size - left
		n := min(left, pageSize-(t+at)%pageSize, pageSize-(s+at)%pageSize)
		if backwards {
			n = min(left, (t+left-1)%pageSize+1, (s+left-1)%pageSize+1)
			at = left - n
		}
		dst, i := m.writablePage(target, t+at), (t+at)%pageSize
		src, j := m.pageOf(source, s+at), (s+at)%pageSize
		copy(dst.data[i:i+n], src.data[j:])
		copy(dst.states[i:i+n], src.states[j:])
		copy(dst.unset[i:i+n], src.unset[j:])
		left -= n
	}
}
