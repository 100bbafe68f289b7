package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/solver"
)

// premise is a fact of a summary, or with no summary, a given.
type premise struct {
	of   *summary
	fact *term.Term
}

// Support is what a proof rests on.
type Support struct {
	Summaries []Summary
	Given     []int // places among the givens
	// BySMT is set if an SMT solver had a part in showing the summaries.
	BySMT bool
}

// Summary is facts about a CutPoint.
type Summary struct {
	CutPoint *encode.CutPoint
	Facts    []*term.Term
}

// Support returns the facts and givens that the goals need, with those that these
// facts need in turn, so that the summaries are inductive as they are reported. The
// goals must have been proved. Where the solvers give up, more is reported than is needed.
func (p *Prover) Support(goals []Goal) Support {
	var needed []premise
	var need func(premises []premise)
	need = func(premises []premise) {
		for _, next := range premises {
			if !slices.Contains(needed, next) {
				needed = append(needed, next)
				need(p.supportOf(next, needed))
			}
		}
	}
	for _, goal := range goals {
		need(p.core(goal, needed))
	}

	var support Support
	for _, x := range needed {
		if x.of == nil {
			support.Given = append(support.Given, slices.Index(p.given, x.fact))
		}
	}
	slices.Sort(support.Given)
	for _, s := range p.summaries {
		facts := slices.DeleteFunc(slices.Clone(s.proved), func(fact *term.Term) bool { return !slices.Contains(needed, premise{s, fact}) })
		if len(facts) > 0 {
			support.Summaries = append(support.Summaries, Summary{s.CutPoint, facts})
			support.BySMT = support.BySMT || slices.ContainsFunc(facts, func(fact *term.Term) bool { return s.bySMT[fact] })
		}
	}
	return support
}

func (p *Prover) supportOf(of premise, preferred []premise) []premise {
	support, found := p.supports[of]
	if !found && of.of != nil {
		for _, obligation := range of.of.Obligations {
			support = append(support, p.core(Goal{obligation.Path, obligation.Binding.Apply(of.fact)}, slices.Concat(preferred, support))...)
		}
		p.supports[of] = support
	}
	return support
}

// core returns the premises that one goal needs. It prefers those already in use,
// then simple facts, and takes givens last.
func (p *Prover) core(goal Goal, preferred []premise) []premise {
	var premises []premise
	term.Walk(func(t *term.Term) bool {
		if u, found := p.uses[t]; found {
			for _, fact := range u.of.proved {
				if !slices.Contains(premises, premise{u.of, fact}) {
					premises = append(premises, premise{u.of, fact})
				}
			}
		}
		return t.IsBool
	}, goal.Path)
	cost := map[premise]int{}
	for _, x := range premises {
		if !slices.Contains(preferred, x) {
			cost[x] = obscurity(x)
		}
	}
	slices.SortStableFunc(premises, func(x, y premise) int { return cost[x] - cost[y] })
	givens := p.given
	if p.LeavesOutGivens() && p.Check(goal).Answer == solver.Unsat {
		givens = slices.Concat(p.common, p.givensFor(goal))
	}
	for _, given := range givens {
		premises = append(premises, premise{fact: given})
	}
	backgroundOf := func(chosen []premise) *term.Term {
		factsOf := func(s *summary) (facts []*term.Term) {
			for _, x := range chosen {
				if x.of == s {
					facts = append(facts, x.fact)
				}
			}
			return facts
		}
		return p.b.And(p.b.And(factsOf(nil)...), p.expand(factsOf).Rewrite(goal.Path))
	}
	query := p.b.Not(goal.Claim)
	if suffices, isUsed := p.engine.Replay(query); suffices != nil {
		used := slices.DeleteFunc(slices.Clone(premises), func(x premise) bool { return !isUsed(x.fact) })
		if suffices(backgroundOf(used)) {
			return decide.Core(used, func(chosen []premise) bool { return suffices(backgroundOf(chosen)) })
		}
	}
	return decide.Core(premises, func(chosen []premise) bool { return p.engine.Refutes(backgroundOf(chosen), query) })
}

// obscurity measures how hard a fact is to read.
func obscurity(x premise) (cost int) {
	const ofProduct, ofPasses = 20, 6
	term.Walk(func(t *term.Term) bool {
		switch cost++; {
		case t.Op == term.Mul:
			cost += ofProduct
		case t == x.of.Moved:
			cost += ofPasses
		}
		return true
	}, x.fact)
	return cost
}
