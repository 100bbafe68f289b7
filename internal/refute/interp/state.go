package interp

import (
	"math"

	"github.com/invsift/invsift/internal/c/ir"
)

// Value is a scalar: a number in the form of an ir.Const, or a pointer. The null
// pointer is 0. Other pointers mean something only to the States of their run, and
// two that differ as Values may yet be Equal.
type Value uint64

// Float returns a float or a double.
func (v Value) Float() float64 { return math.Float64frombits(uint64(v)) }

// Call is a call that returned.
type Call struct {
	Func *ir.Function
	// Ordinal counts, for Hooks.Return, the calls of Func that began before this one.
	Ordinal int
	// Args are the entry values of the parameters. That of a struct or union points to
	// a copy that is the same in both states.
	Args []Value
	// Result is the returned value; for a struct or union, a pointer to it in Exit.
	Result    Value
	HasResult bool

	Entry, Exit State
}

// State is memory at one moment. Reading it may consult the Oracle.
//
// A method whose last result is false has no answer that a native run is sure to
// share, or was asked what the formula package calls undefined.
type State struct {
	m      *Machine
	moment int64
}

func (m *Machine) now() State { return State{m, present} }

// stray is what a pointer becomes when it is moved out of its object. Nothing is
// readable through it, and it is neither equal nor unequal to any other.
const stray Value = 0xFFFFFFFE << 32

// room returns the object at p, if it is alive and has size bytes there.
func (s State) room(p Value, size int64) (*object, bool) {
	r := s.m.regionAt(uint64(p))
	return r.object, s.hasData(r.object) && r.holds(offsetOf(uint64(p)), size)
}

func (s State) hasData(o *object) bool {
	return o.kind != Nowhere && o.kind != AtFunction && o.liveAt(s.moment)
}

// isKnown reports whether the machine can tell where p's object ends.
func (s State) isKnown(p Value) bool {
	o := s.m.objectOf(uint64(p))
	undeclared := o.global != nil && o.global.Unit == nil && o.global.Type.Size == 0
	return p != lost && o.size <= maxObjectSize && !undeclared
}

// lost stands for a pointer that could not be worked out within the limits.
const lost = stray + 1

// Global returns a pointer to g. Like Member, Element and Step, it gives the same in every state.
func (s State) Global(g *ir.Global) Value {
	return Value(s.m.globalObject(g).start())
}

// Member returns a pointer to a field of the struct or union at p. Where p is null,
// or there is no room for the field, nothing is Readable through the result.
func (s State) Member(p Value, field *ir.Field) Value {
	if !s.isKnown(p) {
		return lost
	}
	if r := s.m.regionAt(uint64(p)); r.object.kind == Nowhere || !r.holds(offsetOf(uint64(p))+field.Offset, fieldSize(field)) {
		return stray
	}
	member := lost
	s.m.try(func() { member = Value(s.m.member(uint64(p), field)) })
	return member
}

// Element returns a pointer to element i of the array, of type array, at p.
func (s State) Element(p Value, array *ir.Type, i int64) Value {
	moved := s.Step(p, array.Elem, i)
	if s.m.objectOf(uint64(moved)).kind == Nowhere {
		return moved
	}
	element := lost
	s.m.try(func() { element = Value(s.m.inArray(uint64(p), array, offsetOf(uint64(moved)))) })
	return element
}

// Step returns p moved by n objects of type t.
func (s State) Step(p Value, t *ir.Type, n int64) Value {
	if n == 0 {
		return p
	}
	if !s.isKnown(p) {
		return lost
	}
	o := s.m.objectOf(uint64(p))
	offset := offsetOf(uint64(p)) + n*t.Size
	if o.kind == Nowhere || n != int64(int32(n)) || t.Size > maxObjectSize || offset < 0 || offset > o.size {
		return stray
	}
	return Value(pointerTo(regionOf(uint64(p)), offset))
}

// Load returns the scalar of type t at p.
func (s State) Load(p Value, t *ir.Type) (v Value, ok bool) {
	o, ok := s.room(p, t.Size)
	ok = ok && t.IsScalar() && s.m.try(func() { v = Value(s.m.loadAt(o, slot{offsetOf(uint64(p)), t}, s.moment)) })
	return v, ok
}

// LoadBits returns the bit-field that p, a result of Member, points to.
func (s State) LoadBits(p Value, field *ir.Field) (v Value, ok bool) {
	o, ok := s.room(p, fieldSize(field))
	ok = ok && s.m.try(func() { v = Value(s.m.loadBits(o, offsetOf(uint64(p)), field, s.moment)) })
	return v, ok
}

// Readable reports whether p points into a live object with room for a t, which, if
// it is a scalar, is initialised. It never consults the Oracle.
func (s State) Readable(p Value, t *ir.Type) (readable, ok bool) {
	o, readable := s.room(p, t.Size)
	if !readable || !t.IsScalar() {
		return readable, s.isKnown(p)
	}
	if pg := s.m.openPage(uint64(p), uint8(t.Size)); pg != nil && t.Size <= 8 {
		if _, states := pg.at(s.moment).word(uint64(p)); states == 0 || states == pointerStates || states == uint64(undecided)*eachByte {
			return true, true
		}
	}
	ok = s.m.try(func() {
		for offset, n := offsetOf(uint64(p)), int64(0); n < t.Size; n++ {
			state := s.m.pageOf(o, offset+n).at(s.moment).states[(offset+n)%pageSize]
			readable = readable && state != uninitialised && state != partial
		}
	})
	return readable && ok, ok
}

// Extent returns the number of objects of type t from p to the end of the array
// that it points into: 0 if p is null, dangling or at the end.
func (s State) Extent(p Value, t *ir.Type) (n int64, ok bool) {
	r, offset := s.m.regionAt(uint64(p)), offsetOf(uint64(p))
	if !s.hasData(r.object) || t.Size == 0 {
		return 0, s.isKnown(p)
	}
	if offset < int64(r.lo) || offset > int64(r.end) || !s.isKnown(p) {
		return 0, false
	}
	return (int64(r.end) - offset) / t.Size, true
}

// String appends to buf the bytes from p up to a NUL. There is no string if the array
// ends, or an uninitialised byte comes, first. The bytes need not be valid UTF-8.
func (s State) String(buf []byte, p Value) (text []byte, isString, ok bool) {
	n, ok := s.Extent(p, ir.CharType)
	o, start := s.m.objectOf(uint64(p)), offsetOf(uint64(p))
	ok = ok && s.m.try(func() {
		for offset := start; offset < start+n; offset++ {
			pg, i := s.m.byteAt(o, offset, slot{offset, ir.CharType}, s.moment)
			if pg.states[i] == uninitialised || pg.states[i] == partial {
				return
			}
			s.m.requirePlain(uint64(pg.states[i]))
			if isString = pg.data[i] == 0; isString {
				return
			}
			buf = append(buf, pg.data[i])
		}
	})
	return buf, isString, ok
}

// Equal reports whether two pointers hold the same address.
func (s State) Equal(p, q Value) (equal, ok bool) {
	if p == stray || q == stray || p == lost || q == lost {
		return false, false
	}
	return s.m.equal(uint64(p), uint64(q))
}

// Place is where a pointer points.
type Place struct {
	Kind PlaceKind
	// ID tells the objects of one run apart.
	ID     int
	Offset int64 // in bytes; for Nowhere, the address itself
	Size   int64 // of the whole object
	Live   bool

	Object int // its index in Input.Objects plus one, or 0
	Global *ir.Global
	Func   *ir.Function
}

// PlaceKind says what sort of object a Place is in.
type PlaceKind uint8

// The kinds of place.
const (
	Nowhere    PlaceKind = iota // null, or an integer cast to a pointer
	InGlobal                    // a global or a literal
	InCaller                    // an array that the caller owns
	InHeap                      // a block that the run allocated
	InStack                     // a local, a by-value argument or a result
	InLibrary                   // a stream, errno, argv, or a table of libc
	AtFunction                  // a function
)

// Locate says where p points.
func (s State) Locate(p Value) Place {
	o := s.m.objectOf(uint64(p))
	if o.kind == Nowhere {
		return Place{Offset: int64(p)}
	}
	place := Place{
		Kind: o.kind, ID: int(o.whole), Offset: offsetOf(uint64(p)), Size: o.size, Live: o.liveAt(s.moment),
		Object: o.input, Global: o.global,
	}
	if o.fn != nil {
		place.Func = o.fn.source
	}
	return place
}
