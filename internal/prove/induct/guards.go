package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// guards returns conditions under which more may hold than in general.
func (v *vocabulary) guards() []*term.Term {
	b := v.b
	var guards []*term.Term
	both := func(t *term.Term) {
		if v.point.Admits(t) && !t.HasGhost() && !term.HasProduct(t) {
			guards = appendNew(appendNew(guards, t), b.Not(t))
		}
	}
	if v.point.Kind == encode.LoopHead {
		both(b.Eq(v.point.Moved, b.Int(1)))
	}
	var later []*term.Term
	for _, test := range v.tests {
		if test.Birth == v.point.Birth || v.point.Kind == encode.FunctionEnd || slices.Contains(v.premises, test) {
			both(test)
			if test.Op == term.Eq && test.Birth == v.point.Birth {
				// What happens when a counter meets a value divides the passes into those before and after.
				later = append(later, b.Le(test.Args[0], b.Const(test.K)))
			}
		}
	}
	for _, test := range later {
		both(test)
	}
	return guards[:min(len(guards), maxGuards)]
}
