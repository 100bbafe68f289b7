package encode

import (
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// Array is integers of one type at equal distances in one object, such as one member of each struct in
// an array. It is a way to look at the offsets that the code computes, for guessing; no proof trusts it.
type Array struct {
	first  access
	stride int64
}

// Element is the place of one integer in an Array.
type Element struct {
	Array Array
	Index *term.Term
}

// Access is a load or a store in a loop.
type Access struct {
	Element
	// Value is what is loaded or stored.
	Value   *term.Term
	IsStore bool
	// Birth is the Builder's clock at the instruction, which tells the loops that it is in.
	Birth int
}

// loggedAccess is an Access whose Element is not yet worked out, since few proofs need it.
type loggedAccess struct {
	Access
	at access
}

func (s *System) logAccess(at access, v value, isStore bool) {
	if s.repeated > 0 && at.class.isInteger() && at.class.bits == nil {
		s.accesses = append(s.accesses, loggedAccess{Access{Value: v.t, IsStore: isStore, Birth: s.B.Now()}, at})
	}
}

// Accesses returns the loads and stores in loops that are at a variable index.
func (s *System) Accesses() (all []Access) {
	for _, logged := range s.accesses {
		if element, found := s.elementAt(logged.at); found {
			logged.Element = element
			all = append(all, logged.Access)
		}
	}
	return all
}

// ElementOf returns the place of a cell that holds an integer at a variable index.
func (s *System) ElementOf(cell *term.Term) (element Element, found bool) {
	c, isCell := s.cells[cell.Func]
	if !isCell || !c.like.class.isInteger() || c.like.class.bits != nil {
		return element, false
	}
	c.like.object, c.like.off = cell.Args[0], cell.Args[1]
	return s.elementAt(c.like)
}

// elementAt splits the offset of a into a start, and a multiple of an index.
func (s *System) elementAt(a access) (element Element, found bool) {
	var start, index []term.Addend
	var stride num.Int
	parts, constant := term.Addends(a.off)
	for _, part := range parts {
		if part.Coef.Mod(num.Of(a.class.size)).Is(0) && s.IsNumber(part.Of) {
			index, stride = append(index, part), num.GCD(stride, part.Coef)
		} else {
			start = append(start, part)
		}
	}
	size, fits := stride.Int64()
	if index == nil || !fits {
		return element, false
	}
	a.off = s.B.Linear(constant.Mod(stride), start...)
	return Element{Array{a, size}, s.B.Exactly(s.B.Linear(constant.Sub(constant.Mod(stride)), index...), stride)}, true
}

// Is reports whether two arrays have the same elements, by whatever types they are reached.
func (a Array) Is(other Array) bool {
	return a.first.object == other.first.object && a.first.off == other.first.off && a.stride == other.stride && a.IsLike(other)
}

// IsLike reports whether the elements of two arrays are of one type.
func (a Array) IsLike(other Array) bool { return a.first.class == other.first.class }

// Birth is that of the pointer to the array.
func (a Array) Birth() int { return max(a.first.object.Birth, a.first.off.Birth) }

// IsFixed reports whether the pointer to the array depends on no position in a range.
func (a Array) IsFixed() bool {
	return a.first.object.IsClosed() && a.first.off.IsClosed() && !a.first.object.HasGhost() && !a.first.off.HasGhost()
}

// AtHead returns the value of an element at the head of a loop.
func (s *System) AtHead(loop *CutPoint, e Element) *term.Term { return s.readElement(loop.head, e) }

// AtEntry returns the value of an element at the start of the root call.
func (s *System) AtEntry(e Element) *term.Term { return s.readElement(s.Root.entry, e) }

func (s *System) readElement(m *memory, e Element) *term.Term {
	a := e.Array.first
	a.off = s.B.Add(a.off, s.B.Scale(num.Of(e.Array.stride), e.Index))
	return s.read(m, a).t
}
