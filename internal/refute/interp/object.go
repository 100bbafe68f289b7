package interp

import "github.com/invsift/invsift/internal/c/ir"

// object is a global, a block of the heap, a local, or a function.
type object struct {
	// pages is table while the object is open and alive, and else empty.
	pages []*page
	// reach is one more than the greatest offset that a pointer may have; 0 once it is dead.
	reach uint64

	table []*page // nil where a page is still as the object began
	size  int64
	elem  *ir.Type // it is an array of these, if it has a declared type
	kind  PlaceKind
	// fill is the state in which its bytes begin. Those of a global that are plain
	// come from its image, and others are zero.
	fill byteState

	readOnly bool
	opened   bool
	touched  bool // it is in Machine.touched
	escaped  bool // a pointer to it may outlive it, so it cannot be used again

	born, died int64 // by Machine.clock; died is 0 while it lives

	whole uint32   // the region that covers it
	parts []uint32 // its first few other regions

	// scoped is the Alloca of a local that a pointer may reach after its block has ended.
	// Its pages field stays empty, so that every access takes the slow path and is checked.
	scoped *ir.Value
	owner  int // the index of its call in Machine.calls
	// guarded marks a variable with const parts. It too takes the slow path.
	guarded bool

	input      int // its index in Input.Objects plus one
	global     *ir.Global
	firstDatum int32 // of a constant array: see Coverage.Data
	fn         *function
	// unnamed holds the variable arguments of a call, if that is what it is.
	unnamed *arguments
}

const (
	heapAlignment = 16
	// bytesPerRegion is charged against Limits.Heap for each region, and is not returned when its object dies.
	bytesPerRegion = 64
	// redZone is about what AddressSanitizer adds to a local.
	redZone = 48

	heapLimit = "the limit on memory"
)

func (o *object) alignment() int64 {
	switch {
	case o.kind == InHeap || o.kind == InCaller:
		return heapAlignment
	case o.elem == nil:
		return 1
	default:
		return max(o.elem.Align, 1)
	}
}

func (o *object) liveAt(moment int64) bool {
	return o.born < moment && (o.died == 0 || o.died > moment)
}

// diedBefore reports whether other may have been given the place of o.
func (o *object) diedBefore(other *object) bool { return o.died != 0 && o.died < other.born }

// mayAbut reports whether offset in o may be the address of otherOffset in another object.
func (o *object) mayAbut(offset, otherOffset int64) bool {
	return o.kind != AtFunction && (offset > o.size || offset == o.size && otherOffset == 0)
}

func (o *object) setSize(size int64) region {
	o.size, o.reach = size, uint64(min(size, maxObjectSize))+1
	return region{o, 0, uint32(o.reach - 1), uint32(o.reach - 1)}
}

// newObject makes an object whose life begins now.
func (m *Machine) newObject(kind PlaceKind, size int64, fill byteState) *object {
	var o *object
	if n := len(m.spareObjects); n > 0 {
		o, m.spareObjects = m.spareObjects[n-1], m.spareObjects[:n-1]
	} else {
		if m.usedObjects == len(m.objects) {
			m.objects = append(m.objects, new(object))
		}
		o = m.objects[m.usedObjects]
		m.usedObjects++
	}
	const keptTable = 64 // a longer table would hold on to memory that no limit counts
	table := o.table[:0]
	if cap(table) > keptTable {
		table = nil
	}
	m.clock++
	*o = object{kind: kind, fill: fill, born: m.clock, table: table, parts: o.parts[:0], touched: true}
	o.whole = m.newRegion(o.setSize(size))
	return o
}

func (o *object) start() pointer { return pointerTo(o.whole, 0) }

// touch notes that a global must be put back before the next run.
func (m *Machine) touch(o *object) {
	if !o.touched {
		o.touched = true
		m.touched = append(m.touched, o)
	}
}

// open gives an object its table of pages, and the cells that the Input has for it.
func (m *Machine) open(o *object) {
	if o.kind == InGlobal || o.kind == InCaller {
		m.reserve(o.size)
	}
	m.touch(o)
	count := int((o.size + pageSize - 1) / pageSize)
	switch {
	case o.global != nil && o.table != nil: // reset has emptied it, but for the pages of constants
	case count <= cap(o.table):
		o.table = o.table[:count]
		clear(o.table)
	default:
		o.table = make([]*page, count)
	}
	o.opened = true
	if o.died == 0 && o.scoped == nil && !o.guarded {
		o.pages = o.table
	}
	if o.global != nil {
		o.fill = m.fillOf(o.global)
	}
	if o.input != 0 {
		m.applyCells(o)
	}
}

// reserve counts size bytes against the limit on the heap.
func (m *Machine) reserve(size int64) {
	if size < 0 || size > m.limits.Heap-m.heap {
		m.outOfBudget(heapLimit)
	}
	m.heap += size
}

// kill ends the life of an object. Its pages stay while an entry state may show them.
func (m *Machine) kill(o *object) {
	m.clock++
	o.died, o.reach, o.pages = m.clock, 0, nil
	if o.born > m.guard {
		m.dropPages(o)
	} else {
		m.remains = append(m.remains, o)
	}
}

func (m *Machine) dropPages(o *object) {
	for _, pg := range o.table {
		for ; pg != nil; pg = pg.older {
			m.sparePages = append(m.sparePages, pg)
		}
	}
	if o.table = o.table[:0]; o.kind == InHeap && o.size > pageSize*pageSize {
		o.table = nil
	}
}

// newLocal makes an object that lives until the current function returns.
func (m *Machine) newLocal(elem *ir.Type, size int64) *object {
	m.growStack(size)
	m.growStack(redZone)
	o := m.newObject(InStack, size, uninitialised)
	o.elem = elem
	m.locals = append(m.locals, o)
	return o
}

func (m *Machine) growStack(size int64) {
	if size < 0 || size > m.limits.Stack-m.stack {
		m.outOfBudget("the limit on the stack")
	}
	m.stack += size
	m.fuel -= size / (8 * pageSize)
}

func (m *Machine) alloca(v *ir.Value, count uint64, scoped bool) pointer {
	elem := v.Type.Elem
	if len(v.Args) == 0 {
		count = 1
	} else if int64(count) <= 0 {
		m.undefined("a variable-length array whose length is not positive")
	}
	o := m.newLocal(elem, min(elem.Size, maxObjectSize)*int64(min(count, maxObjectSize)))
	if o.guarded = v.Checked; scoped {
		o.scoped, o.owner = v, len(m.calls)-1
	}
	return o.start()
}

func (m *Machine) requireInScope(o *object) {
	at := m.site
	if a := &m.calls[o.owner]; o.owner < len(m.calls)-1 {
		at = a.fn.instrs[a.pc-1].site
	}
	if !inScope(o.scoped, at) {
		m.undefined("use of a local after its block ended")
	}
}

// dropLocals kills all but the first keep locals, and uses again those that nothing points to.
func (m *Machine) dropLocals(keep int) {
	for _, o := range m.locals[keep:] {
		m.kill(o)
		if !o.escaped && o.born > m.guard {
			m.spareRegions = append(append(m.spareRegions, o.whole), o.parts...)
			m.spareObjects = append(m.spareObjects, o)
		}
	}
	m.locals = m.locals[:keep]
}

// forget makes an object uninitialised again.
func (m *Machine) forget(p pointer) {
	o := m.objectOf(p)
	m.spend(int64(len(o.table)) / 8)
	for i, pg := range o.table {
		if pg != nil {
			m.writablePage(o, int64(i)*pageSize).fillStates(uninitialised)
		}
	}
}
