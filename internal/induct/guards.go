package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/encode"
	"github.com/invsift/invsift/internal/term"
)

// guards returns conditions under which more may hold than in general.
func (o *ore) guards() []*term.Term {
	b := o.b
	var guards []*term.Term
	both := func(t *term.Term) {
		if o.site.Admits(t) && !t.HasGhost() && !term.HasProduct(t) {
			guards = appendNew(appendNew(guards, t), b.Not(t))
		}
	}
	if o.site.Kind == encode.LoopHead {
		both(b.Eq(o.site.Moved, b.Int(1)))
	}
	for _, premise := range o.assumed() {
		guards = appendNew(guards, premise)
	}
	for _, test := range o.branches() {
		both(test)
	}
	steering := o.steering()
	var later []*term.Term
	for _, test := range o.tests {
		if test.Birth == o.site.Birth || o.site.Kind == encode.FunctionEnd || slices.Contains(o.premises, test) || steering.Has(test) {
			both(test)
			if test.Op == term.Eq && test.Birth == o.site.Birth {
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

// branches returns the first few comparisons of a loop's state that decide what a pass makes of it.
func (o *ore) branches() (tests []*term.Term) {
	const most = 2
	if o.site.Kind != encode.LoopHead || len(o.site.Duties) < 2 {
		return nil
	}
	for _, x := range o.state {
		term.Walk(func(t *term.Term) bool {
			if t.Op == term.Ite && len(tests) < most && slices.Contains(o.tests, t.Args[0]) {
				tests = appendNew(tests, t.Args[0])
			}
			return !t.IsBool
		}, o.site.Duties[1].Binding.Apply(x))
	}
	return tests
}

// assumed returns, for some of the claims, what each assumes of the inputs.
func (o *ore) assumed() (premises []*term.Term) {
	for _, wish := range o.wishes {
		if wish.Op == term.Not && len(premises) < maxGuards/3 {
			older := slices.DeleteFunc(slices.Clone(term.Conjuncts(wish.Args[0])), func(t *term.Term) bool { return t.Birth == o.site.Birth || t.HasGhost() })
			premises = appendNew(premises, o.b.And(older...))
		}
	}
	return premises
}

// steering returns the terms that a loop tests or computes from, where it starts included.
func (o *ore) steering() *term.Set {
	var roots []*term.Term
	for _, x := range o.state {
		for _, duty := range o.site.Duties {
			roots = append(roots, duty.Binding.Apply(x))
		}
	}
	if o.site.Passes != nil {
		roots = append(roots, o.site.Passes)
	}
	var found term.Set
	term.Walk(found.Add, roots...)
	return &found
}
