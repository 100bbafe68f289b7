package solver

import (
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// split is the constraint to try next.
type split struct {
	constraint *term.Term
	// numeric marks a cut through a range of numbers. There may be no end to
	// those, so every choice of branch or sign goes first.
	numeric bool
	// implied marks a constraint that follows from the store, for the reasons why.
	implied bool
	why     levels
}

func (c split) betterThan(other split) bool {
	return c.constraint != nil && (other.constraint == nil || (other.numeric && !c.numeric))
}

// numericCost is charged for a numeric split, so that hopeless enumeration stops early.
const numericCost = 300

// blameGoals refines the relaxation by a counter-example. It follows a goal that the guess
// breaks down to the first term whose exact value differs from its value in the
// relaxation, and returns a case split that rules this guess out.
func (g *guess) blameGoals() (next split, solved bool) {
	solved = true
	for i := len(g.goals) - 1; i >= 0 && (next.constraint == nil || next.numeric); i-- {
		if goal := g.goals[i]; g.differs(goal) {
			solved = false
			if c := g.blame(goal); c.betterThan(next) {
				next = c
			}
		}
	}
	if solved {
		return next, true
	}
	if next = g.prepare(next); next.constraint == nil {
		next = g.prepare(g.rounding())
	}
	return next, false
}

// prepare puts a split's constraint in the store, and returns what is left to try.
func (g *guess) prepare(next split) split {
	if next.numeric {
		g.work += numericCost
	}
	if next.constraint == nil || next.implied {
		return next
	}
	g.activate(next.constraint)
	switch {
	case !g.propagate():
		return split{constraint: g.b.False, implied: true, why: g.conflict}
	case g.isFixed(next.constraint):
		return g.alreadyDecided(next.constraint)
	}
	return next
}

// alreadyDecided makes a goal of what the store knew but the view left out.
func (g *guess) alreadyDecided(constraint *term.Term) split {
	why := g.why(constraint)
	if g.isFalse(constraint) {
		constraint = g.b.Not(constraint)
		g.activate(constraint)
	}
	if g.node(constraint).isGoal {
		return split{}
	}
	return split{constraint: constraint, implied: true, why: why}
}

func (g *guess) differs(t *term.Term) bool { return !g.value(t).Eq(g.wanted(t)) }

func (g *guess) blame(t *term.Term) split {
	c, found := g.blamed[t]
	if !found {
		c = g.explain(t)
		g.blamed[t] = c
	}
	return c
}

// blameAny returns the best split among those of ts that differ.
func (g *guess) blameAny(ts ...*term.Term) (best split, found bool) {
	for i := len(ts) - 1; i >= 0 && (best.constraint == nil || best.numeric); i-- {
		if g.differs(ts[i]) {
			found = true
			if c := g.blame(ts[i]); c.betterThan(best) {
				best = c
			}
		}
	}
	return best, found
}

func (g *guess) explain(t *term.Term) split {
	switch {
	case t.IsOpaque():
		return g.exclude(t)
	case t.Op == term.And && g.isFalse(t):
		if reason := g.falseArgument(t); reason != nil {
			return g.blame(reason)
		}
		return split{constraint: g.b.Not(g.undecidedArgument(t))}
	case t.Op == term.Ite && g.isFixed(t.Args[0]):
		if c, found := g.blameAny(g.branch(t), t.Args[0]); found {
			return c
		}
		return g.exclude(t)
	case t.Op == term.Ite:
		return g.keeping(t.Args[0])
	case (t.Op == term.Le || t.Op == term.Eq) && !g.domain(t.Args[0]).contains(g.wanted(t.Args[0])):
		return g.exclude(t.Args[0])
	}
	if c, found := g.blameAny(t.Args...); found {
		return c
	}
	switch {
	case !t.IsBool && !g.domain(t).contains(g.wanted(t)):
		return g.exclude(t)
	case t.Op == term.Apply:
		return g.congruence(t)
	}
	return g.operands(t)
}

// keeping splits on c, and first tries the side that the guess is on.
func (g *guess) keeping(c *term.Term) split {
	if g.value(c).Is(0) {
		c = g.b.Not(c)
	}
	return split{constraint: c}
}

// exclude deals with a value that is not in t's domain: in a gap of it, or outside
// because the relaxation's solution had to be rounded.
func (g *guess) exclude(t *term.Term) split {
	if !t.IsBool && g.domain(t).hull().Contains(g.wanted(t)) && !g.domain(t).contains(g.wanted(t)) {
		return split{constraint: g.b.Lt(g.b.Const(g.wanted(t)), t)}
	}
	return g.rounding()
}

func (g *guess) rounding() split {
	if g.at.fractional == nil {
		return split{}
	}
	return split{constraint: g.b.Le(g.at.fractional, g.b.Const(g.at.floor)), numeric: true}
}

// congruence deals with two applications of a function that have equal arguments
// in the guess, but different results.
func (g *guess) congruence(t *term.Term) split {
	other := g.twin(t)
	why := levels(0)
	for i, arg := range t.Args {
		same := g.b.Eq(arg, other.Args[i])
		if !g.has(same) || !g.isTrue(same) {
			return split{constraint: g.b.Not(same)}
		}
		why |= g.why(same)
	}
	equal := g.b.Eq(t, other)
	if g.has(equal) && g.node(equal).isGoal {
		c, _ := g.blameAny(other)
		return c
	}
	return split{constraint: equal, implied: true, why: why}
}

// has reports whether the constraint t is in the store.
func (s *store) has(t *term.Term) bool {
	return t.ID < len(s.nodes) && s.nodes[t.ID] != nil && s.nodes[t.ID].domain != nil
}

// operands deals with an operation that the relaxation only bounds. It settles
// the signs of its arguments, and then labels the one with the fewest values.
func (g *guess) operands(t *term.Term) split {
	var smallest *term.Term
	var least num.Int
	for _, arg := range t.Args {
		hull := g.domain(arg).hull()
		if hull.IsPoint() {
			continue
		}
		for _, cut := range []num.Int{num.MinusOne, num.Zero} {
			if hull.Contains(cut) && cut.Less(hull.Hi) {
				return g.below(arg, cut, false)
			}
		}
		if width := hull.Hi.Sub(hull.Lo); smallest == nil || width.Less(least) {
			smallest, least = arg, width
		}
	}
	if smallest == nil {
		return g.rounding()
	}
	if g.at.fractional != nil && t.Op >= term.Div && t.Op <= term.Rem && g.isFixed(t.Args[1]) {
		return g.rounding()
	}
	hull := g.domain(smallest).hull()
	if t.IsFloat() {
		return g.below(smallest, hull.Lo.Add(least.Div(num.Of(2))), true)
	}
	hull.Hi = hull.Hi.Sub(num.One)
	return g.below(smallest, hull.Nearest(g.wanted(smallest)), true)
}

func (g *guess) below(t *term.Term, cut num.Int, numeric bool) split {
	constraint := g.b.Le(t, g.b.Const(cut))
	if cut.Less(g.wanted(t)) {
		constraint = g.b.Not(constraint)
	}
	return split{constraint: constraint, numeric: numeric}
}
