package interp

import (
	"cmp"
	"encoding/binary"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

const pageSize = 64

// page is a stretch of an object, with the state of each byte.
type page struct {
	data   [pageSize]byte
	states [pageSize]byteState
	unset  [pageSize]byte // of a partial byte, the bits that are uninitialised

	// Pages are copied on write, so that the entry state of a running call stays readable.
	// stamp is when this version was made, and older is the version before it, if one is still needed.
	stamp int64
	older *page
}

type byteState = byte

const (
	plain         byteState = iota
	uninitialised           // never written
	partial                 // some of its bit-fields are written
	undecided               // input that nothing has read yet
	pointerByte             // part of an encoded pointer
	opaque                  // part of a value that has no model

	eachByte      = 0x0101010101010101
	pointerStates = uint64(pointerByte) * eachByte
)

// word returns the data and states from offset to the end of its aligned eight bytes.
func (pg *page) word(offset uint64) (data, states uint64) {
	i, shift := offset&(pageSize-8), offset&7*8
	return binary.LittleEndian.Uint64(pg.data[i:]) >> shift, binary.LittleEndian.Uint64(pg.states[i:]) >> shift
}

// setWord writes the bytes under mask, which lie within one aligned eight.
func (pg *page) setWord(offset, mask, data, states uint64) {
	i, shift := offset&(pageSize-8), offset&7*8
	d, s := pg.data[i:], pg.states[i:]
	binary.LittleEndian.PutUint64(d, binary.LittleEndian.Uint64(d)&^(mask<<shift)|data&mask<<shift)
	binary.LittleEndian.PutUint64(s, binary.LittleEndian.Uint64(s)&^(mask<<shift)|states&mask<<shift)
}

func (pg *page) fillStates(state byteState) {
	for i := 0; i < pageSize; i += 8 {
		binary.LittleEndian.PutUint64(pg.states[i:], uint64(state)*eachByte)
	}
}

// at returns the page as it was at a moment.
func (pg *page) at(moment int64) *page {
	for pg.stamp >= moment && pg.older != nil {
		pg = pg.older
	}
	return pg
}

// openPage is the fast path: it returns the page of an aligned access in bounds if that exists already, or nil.
func (m *Machine) openPage(p pointer, size uint8) *page {
	if i := p >> 32; i < uint64(len(m.regions)) {
		r, offset := &m.regions[i], uint32(p)
		pages := r.object.pages
		if i := uint(offset / pageSize); i < uint(len(pages)) && offset&uint32(size-1) == 0 && r.lo <= offset && offset+uint32(size) <= r.hi {
			return pages[i]
		}
	}
	return nil
}

// pageOf returns the page with an offset of o, which it makes if need be.
func (m *Machine) pageOf(o *object, offset int64) *page {
	if !o.opened {
		m.open(o)
	}
	entry := &o.table[offset/pageSize]
	if *entry == nil {
		m.makePage(entry, o, offset-offset%pageSize)
	}
	return *entry
}

// keptConstant is the size up to which a constant's pages are made once, for all runs.
const keptConstant = 1 << 16

func (m *Machine) makePage(entry **page, o *object, start int64) {
	var pg *page
	switch {
	case o.global == nil:
		pg = m.newPage()
	case o.readOnly && o.size <= keptConstant && len(m.code.library.relocs[o.global.ID]) == 0: // a pointer's region lasts for one run
		pg = new(page)
	default:
		pg, m.globalPages = m.newPage(), append(m.globalPages, entry)
	}
	pg.data, pg.stamp, pg.older = [pageSize]byte{}, o.born, nil
	pg.fillStates(o.fill)
	if o.global != nil && o.fill == plain && m.hasImage(o.global) {
		m.loadImage(pg, o, start)
	} else if o.global != nil && hasConstParts(o.global) {
		m.loadConstParts(pg, o, start)
	}
	*entry = pg
}

func (m *Machine) newPage() *page {
	if n := len(m.sparePages); n > 0 {
		pg := m.sparePages[n-1]
		m.sparePages = m.sparePages[:n-1]
		return pg
	}
	if int64(m.usedPages) > (m.limits.Heap+m.limits.Stack)/pageSize {
		m.outOfBudget(heapLimit)
	}
	if m.usedPages == len(m.pages) {
		batch := make([]page, 64)
		for i := range batch {
			m.pages = append(m.pages, &batch[i])
		}
	}
	m.usedPages++
	return m.pages[m.usedPages-1]
}

// loadImage fills the page that begins at start with the initial value of a global.
func (m *Machine) loadImage(pg *page, o *object, start int64) {
	g := o.global
	if start < int64(len(g.Init)) {
		copy(pg.data[:], g.Init[start:])
	}
	relocs := m.code.library.relocs[g.ID]
	first, _ := slices.BinarySearchFunc(relocs, start-7, func(r ir.Reloc, offset int64) int { return cmp.Compare(r.Offset, offset) })
	for _, reloc := range relocs[first:] {
		if reloc.Offset >= start+pageSize {
			break
		}
		data, state := m.relocate(o, reloc)
		for i := max(reloc.Offset, start); i < min(reloc.Offset+8, start+pageSize); i++ {
			pg.data[i-start], pg.states[i-start] = byte(data>>(8*(i-reloc.Offset))), state
		}
	}
}

func (m *Machine) relocate(o *object, reloc ir.Reloc) (uint64, byteState) {
	if reloc.Func != nil {
		return encodePointer(m.code.funcPointer(reloc.Func)), pointerByte
	}
	target := m.globalObject(reloc.Global)
	if uint64(reloc.Addend) >= target.reach {
		return 0, opaque
	}
	pointee := ir.VoidType
	if t := o.slotAt(reloc.Offset, slot{reloc.Offset, voidPointer}).typ; t != nil && t.Kind == ir.Pointer {
		pointee = t.Elem
	}
	return encodePointer(m.pointInto(target, reloc.Addend, pointee)), pointerByte
}

var voidPointer = ir.PointerTo(ir.VoidType)

// writablePage is pageOf for a write. It first saves the page for the entry states that show it.
func (m *Machine) writablePage(o *object, offset int64) *page {
	if o.readOnly {
		if o.kind == InLibrary {
			m.unmodelled("a write to the memory of libc")
		}
		m.undefined("a write to a const object or a string literal")
	}
	m.requireNotConst(o, offset, 1)
	pg := m.pageOf(o, offset)
	if pg.stamp < m.guard {
		for pg.older != nil && !m.entered(pg.older.stamp, pg.stamp) {
			m.sparePages = append(m.sparePages, pg.older)
			pg.older = pg.older.older
		}
		saved := m.newPage()
		*saved = *pg
		pg.stamp, pg.older = m.clock, saved
	}
	return pg
}

// entered reports whether a watched call that is still running began after from, and by to.
func (m *Machine) entered(from, to int64) bool {
	i, _ := slices.BinarySearch(m.guards, from+1)
	return i < len(m.guards) && m.guards[i] <= to
}
