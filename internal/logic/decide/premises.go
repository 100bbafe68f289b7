package decide

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
)

// Index finds, among more facts than one query can take, those that may bear on a claim.
type Index map[*term.Term][]int

// NewIndex indexes facts by their variables and memory cells.
func NewIndex(facts []*term.Term) Index {
	index := Index{}
	for i, fact := range facts {
		for _, leaf := range leaves(fact) {
			index[leaf] = append(index[leaf], i)
		}
	}
	return index
}

// Near returns, in ascending order, the places of at most so many facts that share
// a leaf with the terms. It prefers leaves that few facts speak of.
func (index Index) Near(most int, terms ...*term.Term) []int {
	shared := leaves(terms...)
	slices.SortStableFunc(shared, func(x, y *term.Term) int { return len(index[x]) - len(index[y]) })
	var near []int
	for _, leaf := range shared {
		for _, i := range index[leaf][:min(len(index[leaf]), most)] {
			if len(near) < most && !slices.Contains(near, i) {
				near = append(near, i)
			}
		}
	}
	slices.Sort(near)
	return near
}

func leaves(terms ...*term.Term) (found []*term.Term) {
	term.Walk(func(t *term.Term) bool {
		if t.Op == term.Var || t.Op == term.Apply {
			found = append(found, t)
		}
		return true
	}, terms...)
	return found
}

// Core returns a part of premises that still has no solution together with query,
// and of which none can be left out as far as the solvers can tell. It prefers the
// earlier ones. All of them together must have none.
//
// The method is Junker's QuickXplain (2004).
func Core[P comparable](premises []P, suffices func([]P) bool) []P {
	var search func(kept, open []P, changed bool) []P
	search = func(kept, open []P, changed bool) []P {
		if len(open) == 0 || (changed && suffices(kept)) {
			return nil
		}
		if len(open) == 1 {
			return open
		}
		with := func(a, b []P) []P { return append(a[:len(a):len(a)], b...) }
		first, second := open[:len(open)/2], open[len(open)/2:]
		later := search(with(kept, first), second, true)
		return with(search(with(kept, later), first, len(later) > 0), later)
	}
	return search(nil, premises, true)
}
