package encode

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/term"
)

// maxOverlapping is how many of the caller's pointers are related to each other.
const maxOverlapping = 6

// Arrays of one type do not overlap in part: two are the same array, or share no element. So two of the
// caller's pointers whose sequences overlap have the same end. Bytes are no such arrays, since any object has them.

// sharedEnds returns that fact for the pointers that are arguments.
func (s *System) sharedEnds() (facts []*term.Term) {
	pointers := s.pointers[:min(len(s.pointers), maxOverlapping)]
	for i, p := range pointers {
		for _, q := range pointers[:i] {
			if s.hasWholeElements(p.pointee) && ir.Compatible(p.pointee, q.pointee) {
				b := s.B
				overlap := b.And(s.nonNull(p.value), s.sameObject(p.t, q.t), b.Lt(p.off, q.end), b.Lt(q.off, p.end))
				facts = append(facts, b.Implies(overlap, b.Eq(p.end, q.end)))
			}
		}
	}
	return facts
}

func (s *System) hasWholeElements(t *ir.Type) bool { return !s.puns && t.IsScalar() && t.Size > 1 }

// BytesFrom returns, for the offset of one of the caller's pointers, how far it is to the end of its array. Otherwise it returns nil.
func (s *System) BytesFrom(offset *term.Term) *term.Term {
	for _, p := range s.pointers {
		if p.off == offset {
			return s.B.Sub(p.end, p.off)
		}
	}
	return nil
}
