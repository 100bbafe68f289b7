package interp

import (
	"bytes"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file ties the objects of a run to those of its Input.

const malformedInput = "a malformed input"

// hasImage reports whether g begins this run with its initial value.
func (m *Machine) hasImage(g *ir.Global) bool {
	return m.whole || !m.isInput(g)
}

// isInput reports whether an Input may give g a value.
func (m *Machine) isInput(g *ir.Global) bool {
	return !g.Fixed && !g.ReadOnly && !m.code.library.owns(g)
}

// fillOf returns the state in which the bytes of a global begin this run.
func (m *Machine) fillOf(g *ir.Global) byteState {
	switch {
	case !m.hasImage(g):
		return m.inputFill()
	case g.InitUnknown || g.Unit == nil:
		return opaque
	default:
		return plain
	}
}

func (m *Machine) inputFill() byteState {
	if m.Oracle == nil {
		return plain
	}
	return undecided
}

func (m *Machine) globalObject(g *ir.Global) *object {
	return m.objectOf(globalPointer(m.code.library.resolve(g)))
}

// adoptInputs makes objects for those of the Input that have none yet.
func (m *Machine) adoptInputs() {
	for len(m.inputs) < len(m.in.Objects) {
		given := m.in.Objects[len(m.inputs)]
		o := m.objectFor(given)
		m.inputs = append(m.inputs, o)
		switch {
		case o.input == 0:
			m.touch(o)
			if o.input = len(m.inputs); o.opened {
				m.applyCells(o)
			}
		case len(given.Cells) > 0: // a second entry for one global
			m.unmodelled(malformedInput)
		}
	}
}

func (m *Machine) objectFor(given *witness.Object) *object {
	switch {
	case given.Global != nil:
		return m.globalObject(given.Global)
	case given.Func != nil:
		return m.objectOf(m.code.funcPointer(given.Func))
	case slices.Contains(libc.StreamNames[:], given.Stream):
		return m.globalObject(m.code.library.files[slices.Index(libc.StreamNames[:], given.Stream)])
	case given.Elem == nil || given.Count < 0:
		m.unmodelled(malformedInput)
	case given.Role == witness.Handle: // it only keeps the place
		return m.newObject(Nowhere, 0, opaque)
	case given.IsCallback():
		return m.newCallback(given)
	}
	size := min(max(given.Elem.Size, 1), maxObjectSize+1) * min(given.Count, maxObjectSize+1)
	o := m.newObject(InCaller, size, m.inputFill())
	if o.elem, o.born = given.Elem, 0; given.Role == witness.Storage {
		o.fill = uninitialised
	}
	return o
}

// valueOf returns an input scalar as the machine holds it, or false if it points nowhere.
func (m *Machine) valueOf(s witness.Scalar, t *ir.Type) (uint64, bool) {
	switch {
	case t.Kind != ir.Pointer:
		return normalise(s, t).Bits, true
	case s.Object == 0:
		return 0, true
	case s.Object > 0 && s.Object <= len(m.in.Objects) && m.in.Objects[s.Object-1].Role == witness.Handle:
		if s.Object >= len(m.held) {
			return 0, false
		}
		return m.held[s.Object].p, m.held[s.Object].isSet
	case s.Object < 0 || s.Object > len(m.inputs):
		return 0, false
	}
	o := m.inputs[s.Object-1]
	if s.Bits > uint64(min(o.size, maxObjectSize)) {
		return 0, false
	}
	return m.pointInto(o, int64(s.Bits), t.Elem), true
}

// normalise makes s a value of type t.
func normalise(s witness.Scalar, t *ir.Type) witness.Scalar {
	switch t.Kind {
	case ir.Bool:
		return witness.Scalar{Bits: truth(s.Bits != 0)}
	case ir.Int:
		return witness.Scalar{Bits: t.Wrap(s.Bits)}
	case ir.Float:
		return witness.Scalar{Bits: roundTo(t, float(s.Bits))}
	default:
		return s
	}
}

// applyCells writes the cells of an object that has just been opened, or has just got its entry in the Input.
func (m *Machine) applyCells(o *object) {
	if o.global != nil && !m.isInput(o.global) {
		return
	}
	given := m.in.Objects[o.input-1]
	if len(given.Cells) == 0 {
		return
	}
	// The order matters: cells of a mutated input may overlap, and pointers number their regions as they are made.
	for _, offset := range given.Offsets() {
		if cell := given.Cells[offset]; cell.Type.IsScalar() && offset >= 0 && offset <= o.size-cell.Type.Size {
			m.settle(o, offset, cell)
		}
	}
}

// settle writes a cell in every state of o that still has those bytes as they began.
func (m *Machine) settle(o *object, offset int64, cell witness.Cell) {
	v, ok := m.valueOf(cell.Value, cell.Type)
	data, state := toMemory(cell.Type, v), plain
	switch {
	case !ok, o.global != nil && hasConstParts(o.global) && touchesConst(o.elem, offset, offset+cell.Type.Size):
		state = opaque
	case cell.Type.Kind == ir.Pointer && v != 0:
		data, state = encodePointer(v), pointerByte
	}
	size := cell.Type.Size
	if pg := m.pageOf(o, offset); pg.stamp == 0 && offset%8+size <= 8 {
		pg.setWord(uint64(offset), lowBits(int(size)*8), data, uint64(state)*eachByte)
		return
	}
	for n := range size {
		i := (offset + n) % pageSize
		for pg := m.pageOf(o, offset+n); pg != nil; pg = pg.older {
			if pg.stamp == 0 || pg.states[i] == undecided {
				pg.data[i], pg.states[i] = byte(data>>(8*n)), state
			}
		}
	}
}

// decide asks the oracle for the scalar over a byte of input.
func (m *Machine) decide(o *object, offset int64, read slot) {
	s := o.slotAt(offset, read)
	if s.typ == nil || m.Oracle == nil {
		m.settle(o, offset, witness.Cell{Type: ir.UCharType})
		return
	}
	if !m.isUndecided(o, s) { // another member of a union has part of it
		s = slot{offset, ir.UCharType}
	}
	if o.input == 0 {
		m.in.Objects = append(m.in.Objects, &witness.Object{Global: o.global})
		m.adoptInputs()
	}
	m.settle(o, s.offset, m.askOracle(o.input-1, s))
}

// askOracle adds a cell to an object of the Input.
func (m *Machine) askOracle(object int, s slot) witness.Cell {
	cell := witness.Cell{Type: s.typ, Value: normalise(m.Oracle.Cell(m.in, object, s.offset, s.typ), s.typ)}
	given := m.in.Objects[object]
	if given.Cells == nil {
		given.Cells = map[int64]witness.Cell{}
	}
	given.Cells[s.offset] = cell
	m.adoptInputs()
	return cell
}

// isUndecided reports whether no cell has any byte of a slot.
func (m *Machine) isUndecided(o *object, s slot) bool {
	if s.offset+s.typ.Size > o.size {
		return false
	}
	if s.offset%8+s.typ.Size <= 8 {
		_, states := m.pageOf(o, s.offset).at(0).word(uint64(s.offset))
		return (states^uint64(undecided)*eachByte)&lowBits(int(s.typ.Size)*8) == 0
	}
	for offset := s.offset; offset < s.offset+s.typ.Size; offset++ {
		if m.pageOf(o, offset).at(0).states[offset%pageSize] != undecided {
			return false
		}
	}
	return true
}

// decideAll decides size bytes of o, so that they can be copied.
func (m *Machine) decideAll(o *object, offset, size int64) {
	for end := offset + size; offset < end; {
		first := offset % pageSize
		states := m.pageOf(o, offset).states[first:min(pageSize, first+end-offset)]
		if i := bytes.IndexByte(states, undecided); i >= 0 {
			offset += int64(i)
			m.decide(o, offset, slot{})
		} else {
			offset += int64(len(states))
		}
	}
}
