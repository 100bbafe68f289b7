package validate

import (
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// assume makes the ENTER lines the contract.
func (l *ladder) assume(entry []*claim) {
	l.given = entry
	for _, c := range entry {
		c.setAside(Assumed, "the EXIT lines are judged under it")
	}
}

func (l *ladder) judgeUnderContract(claims []*claim) {
	if len(claims) == 0 {
		return
	}
	l.refill(len(claims))
	if l.runBriefly(hunt.DefaultWork / 16); !l.hunter.Returned() && l.hazard() == "" {
		l.seed()
	}
	l.climb(claims)
	if l.void {
		claims[0].subject.warn("no call of %s that returns meets all its ENTER lines, so nothing is proved from them", l.root.Name)
		l.prove(open(claims), nil)
	}
	for _, c := range claims {
		if c.Verdict == Proved && l.shows(l.setting, (*attempt).needsSummaries) {
			l.dropNeedlessGivens(c)
		}
	}
}

// seed asks the solver for a call that meets the contract, where running has found none.
func (l *ladder) seed() {
	for _, passes := range []int{0, fewPasses} {
		setting := l.setting
		setting.Unroll = passes
		if l.hunter.Returned() || l.void {
			return
		}
		l.with(setting, func(a *attempt) {
			defer a.useSMT(l.session != nil)()
			if !a.isVoid() {
				background, anything := a.prover.Background(a.system.Root.Returns), a.system.B.True
				a.replay(nil, a.engine.Check(background, anything), background, anything)
			}
		})
	}
}

// isVoid reports whether it is shown that no returning call meets the contract.
func (a *attempt) isVoid() bool {
	if a.hunter != nil && !a.hunter.Returned() && !a.void {
		a.void = a.engine.Refutes(a.prover.Background(a.system.Root.Returns), a.system.B.True) && a.isComplete()
	}
	return a.void
}

// prove tries the lines afresh under other givens, without running anything.
func (l *ladder) prove(claims, given []*claim) {
	other := l.newLadder(l.root, l.setting, nil)
	other.given = given
	other.climb(claims)
}

// dropNeedlessGivens makes the givens of a proof by induction minimal. Its summaries
// were found under the whole contract, and others may need less of it.
func (l *ladder) dropNeedlessGivens(c *claim) {
	needs := func(g *claim) bool { return slices.Contains(c.Assumptions, Assumption{Given, g.Invariant}) }
	for _, dropped := range l.given {
		if !needs(dropped) {
			continue
		}
		trial := *c
		trial.Result = &Result{Invariant: c.Invariant, Raw: c.Raw, WeakenedFrom: c.WeakenedFrom}
		rest := slices.DeleteFunc(slices.Clone(l.given), func(g *claim) bool { return g == dropped || !needs(g) })
		// Most givens are needed, which a run shows far sooner than the provers give up.
		other := l.newLadder(l.root, l.setting, l.newHunter(l.root, hunt.Options{Assume: linesOf(rest)}))
		other.given, other.brief = rest, true
		other.enlist([]*claim{&trial})
		other.climb([]*claim{&trial})
		if other.hunter.Recheck(); trial.Verdict == Proved && !other.isBroken(&trial) {
			*c.Result = *trial.Result
		}
	}
}

// unreadContract returns an ENTER line of s that a counter-example cannot be held to, or nil.
func (s *subject) unreadContract() *claim {
	for _, c := range s.claims {
		if c.point.Kind == daikon.Enter && c.line == nil && c.Reason != SampleStatement {
			return c
		}
	}
	return nil
}
