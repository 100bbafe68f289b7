package interp

import (
	"math/bits"
	"slices"
)

var heapModels = modelSet{
	"malloc":        func(m *Machine, c libcCall) uint64 { return m.allocate(c.size(0), uninitialised) },
	"calloc":        func(m *Machine, c libcCall) uint64 { return m.allocate(product(c.arg(0), c.arg(1)), plain) },
	"realloc":       libcRealloc,
	"aligned_alloc": libcAlignedAlloc,
	"free":          func(m *Machine, c libcCall) uint64 { m.free(c.arg(0)); return 0 },
}

// product multiplies two sizes, and caps the result as libcCall.size does.
func product(a, b uint64) int64 {
	if high, low := bits.Mul64(a, b); high == 0 && low < unbounded {
		return int64(low)
	}
	return unbounded
}

// allocate makes a block, unless the Input says that this allocation fails.
func (m *Machine) allocate(size int64, fill byteState) pointer {
	m.run.Allocations++
	if m.run.Allocations == m.failing || slices.Contains(m.in.FailedAllocations, m.run.Allocations-1) {
		m.setErrno(errNoMemory)
		return 0
	}
	return m.newBlock(size, fill)
}

func (m *Machine) newBlock(size int64, fill byteState) pointer {
	m.reserve(size)
	m.spend(8 + size/(8*pageSize))
	return m.newObject(InHeap, size, fill).start()
}

// block returns the object that p may free.
func (m *Machine) block(p pointer) *object {
	o := m.objectOf(p)
	switch {
	case o.kind != InHeap && o.kind != InCaller || offsetOf(p) != 0:
		m.fault(p, offsetOf(p), "free of a pointer that malloc did not return")
	case o.died != 0:
		m.fault(p, 0, "a double free")
	}
	return o
}

func (m *Machine) free(p pointer) {
	if p == 0 {
		return
	}
	o := m.block(p)
	if o.kind == InHeap {
		m.heap -= o.size
	}
	m.kill(o)
}

func libcRealloc(m *Machine, c libcCall) uint64 {
	old, size := c.arg(0), c.size(1)
	if old == 0 {
		return m.allocate(size, uninitialised)
	}
	m.block(old)
	if size == 0 {
		m.run.Allocations++
		m.free(old)
		return 0
	}
	moved := m.allocate(size, uninitialised)
	if moved != 0 {
		m.moveBlock(moved, old)
	}
	return moved
}

// moveBlock fills the new block at to from the one at from, which it frees.
func (m *Machine) moveBlock(to, from pointer) {
	old, moved := m.block(from), m.objectOf(to)
	m.copyBytes(to, old.start(), min(old.size, moved.size))
	m.free(from)
	// The new block may have the address of the old, so it counts as born after it.
	m.clock++
	moved.born = m.clock
}

func libcAlignedAlloc(m *Machine, c libcCall) uint64 {
	if alignment := c.arg(0); bits.OnesCount64(alignment) != 1 || c.arg(1)%alignment != 0 {
		m.undefined("aligned_alloc of a size that is no multiple of a valid alignment")
	}
	return m.allocate(c.size(1), uninitialised)
}
