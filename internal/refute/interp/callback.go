package interp

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/refute/witness"
)

// newCallback makes a function of the caller's.
func (m *Machine) newCallback(given *witness.Object) *object {
	o, called, results := m.newObject(AtFunction, 0, plain), false, int64(0)
	o.fn = &function{source: &ir.Function{Name: "a callback", Type: given.Elem}, described: &libc.Function{Type: given.Elem}, callback: given}
	_, passed := given.Role.Forward(given.Elem)
	o.fn.model = func(m *Machine, c libcCall) uint64 {
		isFirst := !called
		called = true
		for k, e := range given.Effects {
			if e.Func == nil {
				m.callbackAssigns(o, k, e, c)
			} else if isFirst {
				m.callbackCalls(o, k, e)
			}
		}
		switch t := c.resultType(); {
		case given.Role == witness.Allocator:
			return m.allocate(c.size(passed[0]), uninitialised)
		case given.Role == witness.Reallocator:
			return libcRealloc(m, libcCall{arguments: arguments{values: []uint64{c.arg(passed[0]), c.arg(passed[1])}}})
		case t.Kind != ir.Void:
			results++
			return m.callbackCell(o, (results-1)%given.Count*witness.ResultSpacing, t)
		}
		return 0
	}
	return o
}

func (m *Machine) callbackAssigns(callback *object, k int, e witness.Effect, c libcCall) {
	var p pointer
	if e.Param == 0 {
		p = m.callbackCell(callback, witness.OperandCell(k, witness.TargetOperand), ir.PointerTo(e.Type))
	} else if p = c.arg(e.Param - 1); p != 0 {
		m.requireAligned(p, uint8(max(c.paramType(e.Param-1).Elem.Align, 1)-1))
		p = m.move(p, uint64(e.Offset), 1)
	}
	if p != 0 {
		m.store(p, e.Type, m.callbackCell(callback, witness.OperandCell(k, witness.ValueOperand), e.Type))
	}
}

// callbackCalls calls the program back. That earns no coverage, or a search would go off to explore the callee.
func (m *Machine) callbackCalls(callback *object, k int, e witness.Effect) {
	m.requireBody(e.Func)
	types, top, site, coverage := e.OperandTypes(), m.top, m.site, m.coverage
	defer func() { m.coverage = coverage }()
	values := m.push(len(types))
	for j, t := range types {
		values[j] = m.callbackCell(callback, witness.OperandCell(k, j), t)
	}
	m.coverage = nil
	m.invoke(m.code.funcs[e.Func.ID], arguments{values: values, types: types}, unused)
	m.top, m.site = top, site
}

func (m *Machine) callbackCell(callback *object, offset int64, t *ir.Type) uint64 {
	cell, known := m.in.Objects[callback.input-1].Cells[offset]
	if !known && m.Oracle != nil {
		cell = m.askOracle(callback.input-1, slot{offset, t})
	}
	v, ok := m.valueOf(cell.Value, t)
	if !ok {
		m.unmodelled(malformedInput)
	}
	return v
}
