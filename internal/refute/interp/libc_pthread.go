package interp

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// The models of pthread.h, for one thread and the default attributes.
var pthreadModels = modelSet{
	"pthread_mutex_init":    initialises(sizeOfMutex),
	"pthread_mutex_lock":    libcMutexLock,
	"pthread_mutex_trylock": libcMutexLock,
	"pthread_mutex_unlock":  libcMutexUnlock,
	"pthread_mutex_destroy": destroys(sizeOfMutex),
	"pthread_cond_init":     initialises(sizeOfCondition),
	"pthread_cond_signal":   func(m *Machine, c libcCall) uint64 { m.requireIdle(c.arg(0), sizeOfCondition); return 0 },
	"pthread_cond_destroy":  destroys(sizeOfCondition),
}

// glibc's layout: the offsets of the ints in a mutex, and two sizes.
const (
	mutexLock, mutexOwner, mutexUsers, mutexKind = 0, 8, 12, 16

	sizeOfMutex, sizeOfCondition = 40, 48
)

func initialises(size int64) model {
	return func(m *Machine, c libcCall) uint64 {
		if c.arg(1) != 0 {
			m.unmodelled("a mutex or a condition variable with attributes")
		}
		m.set(c.arg(0), size, 0, plain)
		return 0
	}
}

func destroys(size int64) model {
	return func(m *Machine, c libcCall) uint64 {
		m.requireIdle(c.arg(0), size)
		m.set(c.arg(0), size, 0, opaque)
		return 0
	}
}

// requireIdle stops the run unless a mutex or a condition variable is as its initialiser leaves it, which is
// all zeros. What the input has yet to decide of it becomes so, since hardly any other bytes would be valid.
func (m *Machine) requireIdle(p pointer, size int64) {
	m.requireRoom(p, size)
	if oracle := m.Oracle; oracle != nil {
		defer func() { m.Oracle = oracle }()
		m.Oracle = zeroCells{oracle}
	}
	for offset := uint64(0); offset < uint64(size); offset += 4 {
		if m.load(p+offset, ir.IntType) != 0 {
			m.unmodelled("a mutex or a condition variable that is in use, or not of the default kind")
		}
	}
}

// zeroCells is an Oracle that fills memory with zeros.
type zeroCells struct{ Oracle }

func (zeroCells) Cell(*witness.Input, int, int64, *ir.Type) witness.Scalar { return witness.Scalar{} }

func libcMutexLock(m *Machine, c libcCall) uint64 {
	const errBusy = 16
	p := c.arg(0)
	if c.callee.Name == "pthread_mutex_trylock" && m.isHeld(p) {
		return errBusy
	}
	m.requireIdle(p, sizeOfMutex)
	m.store(p+mutexLock, ir.IntType, 1)
	m.store(p+mutexUsers, ir.IntType, 1)
	m.set(p+mutexOwner, 4, 0, opaque)
	return 0
}

// isHeld reports whether this run has locked the mutex, which leaves its owner opaque.
func (m *Machine) isHeld(p pointer) bool {
	owner := p + mutexOwner
	o := m.requireRoom(p, sizeOfMutex)
	return m.pageOf(o, offsetOf(owner)).states[offsetOf(owner)%pageSize] == opaque && m.load(p+mutexLock, ir.IntType) == 1
}

func libcMutexUnlock(m *Machine, c libcCall) uint64 {
	if !m.isHeld(c.arg(0)) {
		m.unmodelled("unlocking of a mutex that the run did not lock")
	}
	m.set(c.arg(0), mutexKind, 0, plain)
	return 0
}
