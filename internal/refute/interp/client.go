package interp

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file runs a client of a library: a sequence of calls, from the initial state of the program.

// Begin starts a run that Perform continues. Objects may be added to in as it goes on.
func (m *Machine) Begin(in *witness.Input) *Run {
	m.reset(in, true)
	return m.finish(ir.Pos{}, func() {
		m.beginWatch()
		m.runEach(m.code.program.Constructors)
	})
}

// Perform makes the next call of a run, all of whose calls have returned. Coverage, the
// limit on steps and the count of allocations start afresh, and Run.Steps is the sum so far.
// Of Run.Call only the result is set.
func (m *Machine) Perform(c witness.Call) *Run {
	m.earlierSteps, m.site = m.run.Steps, nil
	m.refuel(m.limits.Steps)
	m.run.Allocations, m.run.Call, m.failing = 0, nil, c.Fails
	if m.coverage != nil {
		m.coverage.reset()
	}
	if c.Func == nil {
		return m.finish(c.Global.Pos, func() { m.assignGlobal(c.Global, c.Args[0]) })
	}
	return m.finish(c.Func.Pos, func() {
		top := m.top
		values := m.passArgs(c.Func, c.Args)
		m.requireBody(c.Func)
		result, hasResult := m.invoke(m.code.funcs[c.Func.ID], arguments{values: values}, fullyUsed)
		m.run.Call, m.top = m.finishedCall(c.Func, values, result, hasResult), top
	})
}

func (m *Machine) assignGlobal(g *ir.Global, given witness.Scalar) {
	m.adoptInputs()
	v, ok := m.valueOf(given, g.Type)
	if !ok {
		m.unmodelled(malformedInput)
	}
	m.store(m.globalObject(g).start(), g.Type, v)
}

// Now returns memory as it stands between two calls.
func (m *Machine) Now() State { return m.now() }

// Depth returns how many calls are in progress. Hooks.Return finds 1 for a call that the client made.
func (m *Machine) Depth() int { return len(m.calls) }

// holding is the pointer of a handle, once it has one.
type holding struct {
	p     pointer
	isSet bool
}

// Hold gives its pointer to a witness.Handle, by its index in Input.Objects plus one.
func (m *Machine) Hold(handle int, p Value) {
	m.held = append(m.held, make([]holding, max(len(m.in.Objects)+1-len(m.held), 0))...)
	if 0 < handle && handle < len(m.held) {
		m.held[handle] = holding{pointer(p), true}
	}
}

// Pointer returns a pointer to an object of the Input that a call has been given, or to
// a handle. It returns null if there is no such object yet.
func (m *Machine) Pointer(object int) Value {
	if 0 < object && object < len(m.held) && m.held[object].isSet {
		return Value(m.held[object].p)
	}
	p, _ := m.valueOf(witness.Scalar{Object: object}, voidPointer)
	return Value(p)
}

// IsSamePlace reports whether two pointers have one offset in one object.
func (m *Machine) IsSamePlace(p, q Value) bool {
	return offsetOf(pointer(p)) == offsetOf(pointer(q)) && m.objectOf(pointer(p)) == m.objectOf(pointer(q))
}

// IsUnshared reports whether p points into a live block of the heap, and no pointer to that has ever been stored.
func (m *Machine) IsUnshared(p Value) bool {
	o := m.objectOf(pointer(p))
	return o.kind == InHeap && o.died == 0 && !o.escaped
}
