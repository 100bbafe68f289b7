package term

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// table finds the term that has a given operation and arguments. Most of a proof's time
// goes into asking for terms, mostly old ones, so it probes a flat array in place of a map.
type table struct {
	slots []slot // a power of two, at most half of them used
	terms []*Term
}

// slot is the hash of a term and its place among the terms, counted from 1.
type slot struct{ hash, place uint32 }

// find returns the term that is like t with the given arguments, or nil.
func (h *table) find(t *Term, args []*Term, hash uint32) *Term {
	last := uint32(len(h.slots) - 1)
	for i := hash & last; h.slots[i].place != 0; i = (i + 1) & last {
		if s := h.slots[i]; s.hash == hash && h.terms[s.place-1].isLike(t, args) {
			return h.terms[s.place-1]
		}
	}
	return nil
}

func (h *table) add(t *Term, hash uint32) {
	if h.terms = append(h.terms, t); 2*len(h.terms) > len(h.slots) {
		old := h.slots
		h.slots = make([]slot, 2*len(old))
		for _, s := range old {
			if s.place != 0 {
				h.put(s)
			}
		}
	}
	h.put(slot{hash, uint32(len(h.terms))})
}

func (h *table) put(s slot) {
	last := uint32(len(h.slots) - 1)
	i := s.hash & last
	for h.slots[i].place != 0 {
		i = (i + 1) & last
	}
	h.slots[i] = s
}

// hashWith returns the hash of t with the given arguments.
func (t *Term) hashWith(args []*Term) uint32 {
	const prime = 0x9e3779b97f4a7c15
	h := (uint64(t.Op)+1)*prime ^ t.K.Hash()
	for _, arg := range args {
		h = (h^h>>29)*prime + uint64(arg.ID)
	}
	for _, c := range t.Coef {
		h = (h^h>>29)*prime + c.Hash()
	}
	if t.Func != nil {
		h = h*prime + uint64(t.Func.ID)
	}
	return uint32((h ^ h>>29) * prime >> 32)
}

func (t *Term) isLike(u *Term, args []*Term) bool {
	return t.Op == u.Op && t.IsBool == u.IsBool && t.Func == u.Func && t.Loop == u.Loop && t.K.Eq(u.K) &&
		slices.Equal(t.Args, args) && slices.EqualFunc(t.Coef, u.Coef, num.Int.Eq)
}
