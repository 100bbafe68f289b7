package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// guards returns conditions under which more may hold than in general.
func (o *vocabulary) guards() []*term.Term {
	b := o.b
	var guards []*term.Term
	both := func(t *term.Term) {
		if o.point.Admits(t) && !t.HasGhost() && !term.HasProduct(t) {
			guards = appendNew(appendNew(guards, t), b.Not(t))
		}
	}
	if o.point.Kind == encode.LoopHead {
		both(b.Eq(o.point.Moved, b.Int(1)))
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
		if test.Birth == o.point.Birth || o.point.Kind == encode.FunctionEnd || slices.Contains(o.premises, test) || steering.Has(test) {
			both(test)
			if test.Op == term.Eq && test.Birth == o.point.Birth {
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
func (o *vocabulary) branches() (tests []*term.Term) {
	const most = 2
	if o.point.Kind != encode.LoopHead || len(o.point.Obligations) < 2 {
		return nil
	}
	for _, x := range o.state {
		term.Walk(func(t *term.Term) bool {
			if t.Op == term.Ite && len(tests) < most && slices.Contains(o.tests, t.Args[0]) {
				tests = appendNew(tests, t.Args[0])
			}
			return !t.IsBool
		}, o.point.Obligations[1].Binding.Apply(x))
	}
	return tests
}

// assumed returns, for some of the claims, what each assumes of the inputs.
func (o *vocabulary) assumed() (premises []*term.Term) {
	for _, subgoal := range o.subgoals {
		if subgoal.Op == term.Not && len(premises) < maxGuards/3 {
			older := slices.DeleteFunc(slices.Clone(term.Conjuncts(subgoal.Args[0])), func(t *term.Term) bool { return t.Birth == o.point.Birth || t.HasGhost() })
			premises = appendNew(premises, o.b.And(older...))
		}
	}
	return premises
}

// steering returns the terms that a loop tests or computes from, where it starts included.
func (o *vocabulary) steering() *term.Set {
	var roots []*term.Term
	for _, x := range o.state {
		for _, obligation := range o.point.Obligations {
			roots = append(roots, obligation.Binding.Apply(x))
		}
	}
	if o.point.Passes != nil {
		roots = append(roots, o.point.Passes)
	}
	var found term.Set
	term.Walk(found.Add, roots...)
	return &found
}
