package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/num"
	"github.com/invsift/invsift/internal/term"
)

// ghostsIn returns the ghosts that t speaks of. A ghost is an arbitrary position
// that a claim is about, so a fact that holds of it holds of every position.
func ghostsIn(t *term.Term) (ghosts []*term.Term) {
	term.Walk(func(part *term.Term) bool {
		if part.Op == term.Var && part.Birth == 0 {
			ghosts = append(ghosts, part)
		}
		return part.HasGhost()
	}, t)
	return ghosts
}

// atEveryPosition states of all positions the facts that speak of one ghost. A pass
// that moves elements needs them of positions other than the one that it is proved for.
func (p *Prover) atEveryPosition(facts []*term.Term) *term.Term {
	const index = 30 // above those of lines, and below that of strings
	b, position := p.b, p.b.Bound(index)
	var general []*term.Term
	for _, fact := range facts {
		if ghosts := ghostsIn(fact); len(ghosts) == 1 {
			general = append(general, b.Substitution(ghosts, []*term.Term{position}).Rewrite(fact))
		}
	}
	return b.Range(term.ForAll, index, b.Const(position.Lo), b.Const(position.Hi), b.And(general...))
}

const (
	maxCounters   = 3
	maxProperties = 16
)

// rangeFacts guesses that what is claimed of every element holds of those that a
// counter has passed, and that those it has not passed are unchanged.
func (o *ore) rangeFacts() claims {
	var facts claims
	counters := o.counters()
	for _, wish := range o.wishes {
		facts = append(facts, o.soFar(wish, counters)...)
	}
	for _, property := range o.elementProperties(counters) {
		ghosts := ghostsIn(property)
		if len(ghosts) != 1 {
			continue
		}
		for _, counter := range counters {
			for _, where := range o.stretches(ghosts[0], counter) {
				facts = appendNew(facts, o.b.Implies(where, property))
			}
		}
	}
	return facts
}

// soFar returns a comparison with a sum, minimum or maximum as it would be for the
// elements that a counter has passed.
func (o *ore) soFar(wish *term.Term, counters []*term.Term) (variants []*term.Term) {
	if !isAtom(wish) {
		return nil
	}
	var fold *term.Term
	term.Walk(func(t *term.Term) bool {
		if (t.Op == term.Total || t.Op == term.Least || t.Op == term.Greatest) && t.IsClosed() {
			fold = t
		}
		return fold == nil
	}, wish)
	for _, counter := range counters {
		for end := 0; end < 2 && fold != nil; end++ {
			args := slices.Clone(fold.Args)
			args[end] = counter
			variant := o.b.Substitution([]*term.Term{fold}, []*term.Term{o.b.Rebuild(fold, args)}).Rewrite(wish)
			variants = append(variants, o.b.Implies(o.b.Le(args[0], args[1]), variant))
		}
	}
	return variants
}

func isAtom(t *term.Term) bool {
	return t.Op != term.And && (t.Op != term.Not || t.Args[0].Op != term.And)
}

// counters returns the variables that may serve as an index: those that move by a little.
func (o *ore) counters() (counters []*term.Term) {
	for _, x := range o.state {
		if len(o.site.Duties) > 1 && (x.Op == term.Var || slices.Contains(o.site.Cells, x)) && len(counters) < maxCounters {
			step := o.b.Sub(o.site.Duties[1].Binding.Apply(x), x)
			if step.Op == term.Sum && len(step.Args) == 2 && step.Args[0] == x && step.Args[1].Op == term.Mod {
				counters = append(counters, x) // unsigned, so it may wrap
			} else if !step.Is(0) && step.Within(num.MinusOne, num.One) {
				counters = append(counters, x)
			}
		}
	}
	return counters
}

func (o *ore) stretches(position, counter *term.Term) []*term.Term {
	b, first := o.b, o.site.Duties[0].Binding.Apply(counter)
	between := func(lo, hi *term.Term) *term.Term { return b.And(b.Le(lo, position), b.Lt(position, hi)) }
	return []*term.Term{
		between(b.Int(0), counter), between(first, counter), between(first, b.Plus(counter, -1)), between(b.Plus(first, -1), b.Plus(counter, -1)),
		between(counter, first), between(b.Plus(counter, 1), b.Plus(first, 1)),
		b.Le(counter, position), b.Lt(position, first),
	}
}

// elementProperties returns what may hold of one element: a part of a claim, that
// it is unchanged, or that it is what the loop stores.
func (o *ore) elementProperties(counters []*term.Term) []*term.Term {
	var properties, cells []*term.Term
	for _, wish := range o.wishes {
		if isAtom(wish) && wish.HasGhost() {
			properties = append(properties, wish)
		}
	}
	term.Walk(func(t *term.Term) bool {
		if t.Op == term.Apply && t.Func.Birth == o.site.Birth && o.site.Admits(t) && len(ghostsIn(t)) == 1 {
			cells = append(cells, t)
		}
		return true
	}, o.wishes...)
	for _, trait := range o.traits {
		reads := false
		term.Walk(func(t *term.Term) bool { reads = reads || (t.Op == term.Apply && t.HasGhost()); return !reads }, trait)
		if reads {
			properties = appendNew(properties, trait)
		}
	}
	for _, cell := range cells {
		properties = appendNew(properties, o.b.Eq(cell, o.site.Duties[0].Binding.Apply(cell)))
		for _, counter := range counters {
			if stored := o.storedIn(cell, counter); stored != nil {
				properties = appendNew(properties, o.b.Eq(cell, stored))
			}
		}
	}
	return properties[:min(len(properties), maxProperties)]
}

// storedIn returns what the pass that writes cell stores there, if the counter tells which pass that is.
func (o *ore) storedIn(cell, counter *term.Term) *term.Term {
	b, next := o.b, o.site.Duties[1].Binding.Apply(cell)
	if next.Op != term.Ite || next.Args[0].Op != term.Eq {
		return nil
	}
	hit := next.Args[0]
	parts, _ := term.Addends(hit.Args[0])
	for _, part := range parts {
		if part.Of == counter && part.Coef.Abs().Is(1) {
			then := b.Sub(counter, b.Scale(part.Coef, b.Sub(hit.Args[0], b.Const(hit.K))))
			if stored := b.Substitution([]*term.Term{counter}, []*term.Term{then}).Rewrite(next.Args[1]); o.site.Admits(stored) {
				return stored
			}
		}
	}
	return nil
}
