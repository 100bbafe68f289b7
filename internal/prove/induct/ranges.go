package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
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
func (o *vocabulary) rangeFacts() []family {
	var folds claims
	counters := o.counters()
	for _, subgoal := range o.subgoals {
		folds = append(folds, o.soFar(subgoal, counters)...)
	}
	families := []family{&folds}
	for _, property := range o.elementProperties(counters) {
		if len(ghostsIn(property)) != 1 {
			continue
		}
		for i, counter := range counters {
			for _, other := range counters[:i] {
				// Two counters may close in on each other.
				if k := ghostsIn(property)[0]; o.step(other).Lo.Sign() != o.step(counter).Lo.Sign() {
					between := func(lo, hi *term.Term) *term.Term {
						return o.b.Implies(o.b.And(o.b.Le(lo, k), o.b.Le(k, hi)), property)
					}
					families = append(families, &claims{between(other, counter), between(counter, other)})
				}
			}
			for _, position := range o.visits(property, counter) {
				for _, choices := range o.stretches(position, counter) {
					guesses := &firstOf{point: o.point}
					for _, where := range choices {
						guesses.claims = appendNew(guesses.claims, o.b.Implies(where, property))
					}
					families = append(families, guesses)
				}
			}
		}
	}
	return families
}

// visits returns the values that the counter may have in the pass that deals with the element in t.
func (o *vocabulary) visits(t, counter *term.Term) []*term.Term {
	const most = 3
	var values []*term.Term
	note := func(difference *term.Term) {
		if value := o.solve(difference, counter); value != nil && len(values) < most && o.point.Admits(value) {
			values = appendNew(values, value)
		}
	}
	term.Walk(func(cell *term.Term) bool {
		if cell.Op != term.Apply || !cell.HasGhost() || len(cell.Args) != 2 {
			return cell.HasGhost()
		}
		if hit, _ := o.store(cell); hit != nil {
			note(hit)
		}
		for _, read := range o.point.reads() {
			if read.Args[0] == cell.Args[0] {
				note(o.b.Sub(read.Args[1], cell.Args[1]))
			}
		}
		return true
	}, t)
	if values == nil {
		return ghostsIn(t)
	}
	return values
}

// reads returns the cells that a loop reads at a place that moves from pass to pass.
func (s *summary) reads() []*term.Term {
	if s.moving == nil && s.Kind == encode.LoopHead && len(s.Obligations) > 1 {
		roots := []*term.Term{s.Obligations[1].Path}
		for _, formal := range s.Vars {
			roots = append(roots, s.Obligations[1].Binding.Apply(formal.Var))
		}
		s.moving = []*term.Term{}
		term.Walk(func(t *term.Term) bool {
			if t.Op == term.Apply && len(t.Args) == 2 && t.Args[1].Birth == s.Birth && t.IsClosed() && len(s.moving) < maxProperties {
				s.moving = append(s.moving, t)
			}
			return t.Birth >= s.Birth
		}, roots...)
	}
	return s.moving
}

// soFar returns a comparison with a sum, minimum or maximum as it would be for the
// elements that a counter has passed.
func (o *vocabulary) soFar(subgoal *term.Term, counters []*term.Term) (variants []*term.Term) {
	folds := foldsIn(subgoal)
	if !isAtom(subgoal) || len(folds) == 0 {
		return nil
	}
	fold := folds[0]
	for _, counter := range counters {
		for end := range 2 {
			args := slices.Clone(fold.Args)
			args[end] = counter
			variant := o.b.Substitution([]*term.Term{fold}, []*term.Term{o.b.Rebuild(fold, args)}).Rewrite(subgoal)
			variants = append(variants, o.b.Implies(o.b.Le(args[0], args[1]), variant))
		}
	}
	return variants
}

func isAtom(t *term.Term) bool {
	return t.Op != term.And && (t.Op != term.Not || t.Args[0].Op != term.And)
}

// stretches returns the places of position that a fact may be about: behind the
// counter, ahead of it and before its start. Each comes in several sizes, largest first.
func (o *vocabulary) stretches(position, counter *term.Term) (all [][]*term.Term) {
	b, first, step := o.b, o.point.Obligations[0].Binding.Apply(counter), o.step(counter)
	if stride := step.Abs().Hi; !stride.Is(1) {
		passed, onStep := o.passed(position, counter), b.Eq(b.Mod(b.Sub(position, first), b.Const(stride)), b.Int(0))
		return [][]*term.Term{{passed, b.And(passed, onStep)}, {b.Not(passed)}, {b.Not(onStep)}}
	}
	// Going down is going up with the signs changed.
	for _, sign := range []num.Int{num.One, num.MinusOne} {
		if !step.Contains(sign) {
			continue
		}
		at, now, start := b.Scale(sign, position), b.Scale(sign, counter), b.Scale(sign, first)
		between := func(lo *term.Term, shift int64) *term.Term { return b.And(b.Le(lo, at), b.Lt(at, b.Plus(now, shift))) }
		behind := []*term.Term{between(start, 0), between(b.Plus(start, 1), 1), between(b.Plus(start, -1), -1), between(start, -1)}
		if sign.Is(1) {
			behind = append([]*term.Term{between(b.Int(0), 0)}, behind...)
		}
		all = append(all, behind, []*term.Term{b.Le(now, at), b.Lt(now, at)}, []*term.Term{b.Le(at, start), b.Lt(at, start)})
	}
	return all
}

// elementProperties returns what may hold of one element: a part of a claim, that
// it is unchanged, or that it is what the loop stores.
func (o *vocabulary) elementProperties(counters []*term.Term) []*term.Term {
	var claimed, stores []*term.Term
	for _, subgoal := range o.subgoals {
		if isAtom(subgoal) && subgoal.HasGhost() {
			claimed = append(claimed, subgoal)
		}
	}
	for _, fact := range o.readOnlyFacts {
		if readsAtGhost(fact) {
			claimed = appendNew(claimed, fact)
		}
	}
	atEntry := o.point.Obligations[0].Binding.Apply
	for _, cell := range o.elements() {
		stores = appendNew(stores, o.b.Eq(cell, atEntry(cell)))
		for _, counter := range counters {
			if stored := o.storedIn(cell, counter); stored != nil {
				// What the pass read may be as it is now, or as it was before the loop.
				stores = appendNew(appendNew(stores, o.b.Eq(cell, stored)), o.b.Eq(cell, atEntry(stored)))
			}
		}
	}
	claimed = append(claimed, o.upToCounter(slices.DeleteFunc(slices.Clone(claimed), func(t *term.Term) bool { return !readsAtGhost(t) }))...)
	return slices.Concat(claimed[:min(len(claimed), maxProperties)], stores[:min(len(stores), maxProperties/2)])
}

func readsAtGhost(t *term.Term) (reads bool) {
	term.Walk(func(t *term.Term) bool { reads = reads || (t.Op == term.Apply && t.HasGhost()); return !reads }, t)
	return reads
}

// elements returns the cells at a ghost that the CutPoint writes and that matter afterwards.
func (o *vocabulary) elements() []*term.Term {
	cells := slices.Clone(o.cells)
	term.Walk(func(t *term.Term) bool {
		if t.Op == term.Apply && t.Func.Birth == o.point.Birth && o.point.Admits(t) && len(ghostsIn(t)) == 1 {
			cells = appendNew(cells, t)
		}
		return t.HasGhost()
	}, o.subgoals...)
	return cells
}

// store returns a sum that is 0 in the pass that writes cell, and what that pass leaves in it; or nil.
func (o *vocabulary) store(cell *term.Term) (hit, value *term.Term) {
	next := o.point.Obligations[1].Binding.Apply(cell)
	var test *term.Term
	term.Walk(func(t *term.Term) bool {
		if test == nil && t.Op == term.Eq && t.HasGhost() && t.Birth == o.point.Birth && !readsAtGhost(t) {
			test = t
		}
		return test == nil && t.HasGhost()
	}, next)
	if test == nil {
		return nil, nil
	}
	return o.b.Sub(test.Args[0], o.b.Const(test.K)), o.b.Substitution([]*term.Term{test}, []*term.Term{o.b.True}).Rewrite(next)
}

// storedIn returns what the pass that writes cell stores there, if the counter tells which pass that is.
func (o *vocabulary) storedIn(cell, counter *term.Term) *term.Term {
	hit, value := o.store(cell)
	if hit == nil {
		return nil
	}
	if then := o.solve(hit, counter); then != nil {
		if stored := o.b.Substitution([]*term.Term{counter}, []*term.Term{then}).Rewrite(o.unwrapped(value)); o.admits(stored) {
			return stored
		}
	}
	return nil
}
