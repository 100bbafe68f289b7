package validate

import (
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/prove/induct"
)

// outlineShows tests c on constraints that say only what a call may write, or if
// blind, only what the types say. In a whole run they are those of the line's own
// function, called from anywhere.
func (l *ladder) outlineShows(c *claim, blind bool, test func(*attempt, *claim) bool) bool {
	if l.setting.WholeRun {
		return l.inner(c.subject).outlineShows(c, blind, test)
	}
	setting := l.setting
	setting.FrameOnly, setting.TypesOnly, setting.NoAlias = true, blind, setting.NoAlias && !blind
	return l.hazard() == "" && l.shows(setting, func(a *attempt) bool { return test(a, c) })
}

// simplify proves the lines that fold to true once it is known what the function cannot write.
func (l *ladder) simplify(claims []*claim) {
	l.proveByOutline(claims, func(a *attempt, c *claim) bool { return a.goals(c)[0].Claim.IsTrue() })
}

// glance is simplify for lines that need a little reasoning besides.
func (l *ladder) glance(claims []*claim) { l.proveByOutline(claims, (*attempt).holds) }

func (l *ladder) proveByOutline(claims []*claim, test func(*attempt, *claim) bool) {
	for _, c := range claims {
		if !l.outlineShows(c, false, test) {
			continue
		}
		switch c.FromType = l.outlineShows(c, true, (*attempt).holds); {
		case c.FromType:
			l.proved(c, BySimplify, "by the types")
		case c.point.Kind == daikon.Enter || !mentionsEntry(c.line):
			l.proved(c, BySimplify, "from the values of constants")
		default:
			l.proved(c, BySimplify, "from what "+c.subject.fn.Name+" can write")
		}
	}
}

func (l *ladder) propagate(claims []*claim) {
	l.with(l.setting, func(a *attempt) {
		if a.needsSummaries() && len(a.given) == 0 {
			// A line that is hard without summaries may be easy with them.
			defer a.limitTo(l.budget.Steps / 4)()
		}
		a.settle(claims)
	})
}

// induce looks for summaries. Where the constraints are large, it tries the simpler
// kinds with callees summarised in place of inlined.
func (l *ladder) induce(claims []*claim, level induct.Level) {
	setting := l.setting
	if level == induct.Deep {
		defer l.limitTo(l.budget.Steps / 5)() // it succeeds soon or not at all
	}
	if level <= induct.Linear && !l.shows(setting, func(a *attempt) bool { return !a.large }) {
		setting.Budget /= 16
		defer l.limitTo(l.budget.Steps / 3)()
	}
	l.with(setting, func(a *attempt) {
		if a.needsSummaries() && !a.large {
			if level == induct.Guarded && a.prover.Generalise() {
				a.settle(claims)
				claims = open(claims)
			}
			a.infer(claims, level)
			a.settle(claims)
		}
	})
}

// followArrays looks for summaries of what one loop leaves in an array for the next.
func (l *ladder) followArrays(claims []*claim) {
	l.with(l.setting, func(a *attempt) {
		if !a.large && a.prover.FollowArrays() {
			a.infer(claims, induct.Linear)
			a.settle(claims)
		}
	})
}

// unfold lets the solver go round the loops, as far as the line makes it.
func (l *ladder) unfold(claims []*claim) {
	if !l.setting.WholeRun {
		l.with(l.setting, func(a *attempt) { a.settleByUnfolding(claims) })
	}
}

// unroll writes the loops out. That finds counter-examples with few passes, and
// proofs where no execution makes more.
func (l *ladder) unroll(claims []*claim, passes int, withSMT bool) {
	if !l.shows(l.setting, func(a *attempt) bool {
		return a.needsSummaries() && !a.large && (passes < wordPasses || a.prover.LongestLoop <= passes)
	}) {
		return
	}
	setting := l.setting
	setting.Unroll = passes
	l.with(setting, func(a *attempt) {
		defer a.useSMT(withSMT)()
		if passes < wordPasses || (!a.large && a.isComplete()) {
			a.settle(claims)
		}
	})
}

// consult goes over the same ground with an SMT solver behind the built-in one.
func (l *ladder) consult(claims []*claim) {
	if l.session == nil || (l.brief && !l.shows(l.setting, func(a *attempt) bool { return !a.needsSummaries() && !a.large })) {
		return
	}
	if l.brief || l.shows(l.setting, func(a *attempt) bool { return a.large }) {
		l.budget.Time /= 6
	}
	asked := false
	settleAfter := func(infer func(*attempt)) {
		l.with(l.setting, func(a *attempt) {
			if a.large && asked {
				return
			}
			defer a.useSMT(true)()
			if asked = true; a.needsSummaries() {
				infer(a)
			}
			a.settle(claims)
		})
	}
	for _, try := range []func(){
		func() { settleAfter(func(*attempt) {}) },
		func() { l.unroll(claims, fewPasses, true) },
		func() { settleAfter(func(a *attempt) { a.infer(claims, induct.Linear) }) },
		func() { settleAfter(func(a *attempt) { a.consultHorn(claims) }) },
		func() { l.unroll(claims, wordPasses, true) },
		func() { settleAfter(func(a *attempt) { a.infer(claims, induct.Guarded) }) },
		func() { l.unroll(claims, somePasses, true) },
	} {
		if claims = slices.DeleteFunc(open(claims), l.isBroken); len(claims) > 0 && l.budget.Time > 0 && l.ctx.Err() == nil && !l.void {
			try()
		}
	}
}
