package encode

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/term"
)

// maxOverlapping is how many of the caller's arrays are related to each other.
const maxOverlapping = 12

// sharedEnds says that the caller's arrays of one type do not overlap in part: two are the same array, and so have the
// same end, or they share no element. That matters where a given says how long they are. The arrays are those that
// the arguments point into, and those that the first struct at an argument holds or points into.
func (s *System) sharedEnds(entry *memory) (facts []*term.Term) {
	if len(s.context.Given) == 0 || s.puns {
		return nil
	}
	b, arguments := s.B, slices.Clone(s.pointers)
	arrays := slices.Clone(arguments)
	for _, p := range arguments {
		arrays = append(arrays, s.arraysOf(p, entry)...)
	}
	for i, p := range arrays[:min(len(arrays), maxOverlapping)] {
		for _, q := range arguments[:min(i, len(arguments))] {
			// Bytes are no such arrays, since any object has them.
			if p.pointee.IsScalar() && p.pointee.Size > 1 && ir.Compatible(p.pointee, q.pointee) {
				overlap := b.And(b.Le(b.Int(1), p.count), s.nonNull(p.value), s.nonNull(q.value), s.sameObject(p.t, q.t), b.Lt(p.off, q.end), b.Lt(q.off, p.end))
				facts = append(facts, b.Implies(overlap, b.Eq(p.end, q.end)))
			}
		}
	}
	return facts
}

// arraysOf returns the arrays of the struct at p. Their count is 0 if there is no such struct.
func (s *System) arraysOf(p givenPointer, entry *memory) (arrays []givenPointer) {
	if p.pointee.Kind != ir.Struct || p.pointee.Packed {
		return nil
	}
	present := s.B.Number(s.B.And(s.nonNull(p.value), s.B.Le(s.B.Int(1), p.count)))
	for _, f := range p.pointee.Fields {
		switch member := s.member(p.value, f); {
		case f.Type.Kind == ir.Array && !isLast(f):
			arrays = append(arrays, givenPointer{member, present, f.Type.Elem})
		case f.Type.Kind == ir.Pointer && f.Type.Elem.IsScalar() && !f.Type.Volatile && !s.effects.MayHoldRetyped(f.Type):
			held := s.read(entry, accessTo(member, f.Type, nil, effects.NewTag(f.Type, []*ir.Field{f})))
			arrays = append(arrays, givenPointer{held, present, f.Type.Elem})
		}
	}
	return arrays
}

// BytesFrom returns, for the offset of one of the caller's pointers, how far it
// is to the end of its array, and which of those pointers it is. Otherwise it returns nil.
func (s *System) BytesFrom(offset *term.Term) (bytes *term.Term, pointer int) {
	for i, p := range s.pointers {
		if p.off == offset {
			return s.B.Sub(p.end, p.off), i
		}
	}
	return nil, 0
}
