package smt

import "github.com/invsift/invsift/internal/logic/term"

// frame is what has been asserted to a solver since a push.
type frame struct {
	encoding  encoding
	conjuncts map[*term.Term]bool
	known     map[string]bool // the symbols that are declared
	leaves    []*term.Term
}

func newFrame(e encoding, known map[string]bool) *frame {
	return &frame{encoding: e, conjuncts: map[*term.Term]bool{}, known: known}
}

// isPartOf reports whether constraints have every conjunct of f.
func (f *frame) isPartOf(constraints []*term.Term) bool {
	shared := map[*term.Term]bool{}
	for _, c := range constraints {
		for _, conjunct := range term.Conjuncts(c) {
			if f.conjuncts[conjunct] {
				shared[conjunct] = true
			}
		}
	}
	return len(shared) == len(f.conjuncts)
}

// add returns the commands that assert what is new in constraints.
func (f *frame) add(constraints []*term.Term) string {
	var fresh []*term.Term
	for _, c := range constraints {
		for _, conjunct := range term.Conjuncts(c) {
			if !f.conjuncts[conjunct] {
				f.conjuncts[conjunct] = true
				fresh = append(fresh, conjunct)
			}
		}
	}
	if len(fresh) == 0 {
		return ""
	}
	more := translate(f.encoding, fresh)
	f.leaves = append(f.leaves, more.leaves...)
	return more.assertion(f.known)
}
