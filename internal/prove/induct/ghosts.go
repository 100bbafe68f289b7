package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// ghostsIn returns the ghost variables in t. A ghost is the Skolem constant for the index in a
// claim about every element: nothing constrains it, so what is proved of it holds of every index.
func ghostsIn(t *term.Term) (ghosts []*term.Term) {
	term.Walk(func(part *term.Term) bool {
		if part.Op == term.Var && part.Birth == 0 {
			ghosts = append(ghosts, part)
		}
		return part.HasGhost()
	}, t)
	return ghosts
}

const (
	maxCounters   = 3
	maxProperties = 16
)

// ghostFacts guesses that what is claimed of every element holds of those that a counter has passed, and that
// those it has not passed are unchanged. It is far cheaper than quantified.go, and takes elements of any type.
func (v *vocabulary) ghostFacts() *conjectures {
	var guesses conjectures
	counters := v.counters()
	for _, subgoal := range v.subgoals {
		guesses = append(guesses, v.partialFolds(subgoal, counters)...)
	}
	for _, property := range v.elementProperties(counters) {
		if len(ghostsIn(property)) != 1 {
			continue
		}
		for _, counter := range counters {
			for _, position := range v.passesAt(property, counter) {
				for _, where := range v.segments(position, counter) {
					guesses = appendNew(guesses, v.b.Implies(where, property))
				}
			}
		}
	}
	return &guesses
}

// passesAt returns the values that the counter may have in the pass that deals with the element in t.
func (v *vocabulary) passesAt(t, counter *term.Term) []*term.Term {
	const most = 3
	var values []*term.Term
	note := func(difference *term.Term) {
		if value := v.solve(difference, counter); value != nil && len(values) < most && v.point.Admits(value) {
			values = appendNew(values, value)
		}
	}
	term.Walk(func(cell *term.Term) bool {
		if cell.Op != term.Apply || !cell.HasGhost() || len(cell.Args) != 2 {
			return cell.HasGhost()
		}
		if hit, _ := v.store(cell); hit != nil {
			note(hit)
		}
		for _, read := range v.point.reads() {
			if read.Args[0] == cell.Args[0] {
				note(v.b.Sub(read.Args[1], cell.Args[1]))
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

// partialFolds returns a comparison with a sum, minimum or maximum as it would be for the
// elements that a counter has passed.
func (v *vocabulary) partialFolds(subgoal *term.Term, counters []*term.Term) (variants []*term.Term) {
	folds := foldsIn(subgoal)
	if !isAtom(subgoal) || len(folds) == 0 {
		return nil
	}
	fold := folds[0]
	for _, counter := range counters {
		for end := range 2 {
			args := slices.Clone(fold.Args)
			args[end] = counter
			variant := v.b.Replace(subgoal, fold, v.b.Rebuild(fold, args))
			variants = append(variants, v.b.Implies(v.b.Le(args[0], args[1]), variant))
		}
	}
	return variants
}

func isAtom(t *term.Term) bool {
	return t.Op != term.And && (t.Op != term.Not || t.Args[0].Op != term.And)
}

// segments returns the places of position that a fact may be about: behind the
// counter, ahead of it and before its start. Each comes with its ends shifted by one.
func (v *vocabulary) segments(position, counter *term.Term) (all []*term.Term) {
	b, first, step := v.b, v.point.Obligations[0].Binding.Apply(counter), v.step(counter)
	if stride := step.Abs().Hi; !stride.Is(1) {
		passed, onStep := v.passed(position, counter), b.Eq(b.Mod(b.Sub(position, first), b.Const(stride)), b.Int(0))
		return []*term.Term{passed, b.And(passed, onStep), b.Not(passed), b.Not(onStep)}
	}
	// Going down is going up with the signs changed.
	for _, sign := range []num.Int{num.One, num.MinusOne} {
		if !step.Contains(sign) {
			continue
		}
		at, now, start := b.Scale(sign, position), b.Scale(sign, counter), b.Scale(sign, first)
		between := func(lo *term.Term, shift int64) *term.Term { return b.And(b.Le(lo, at), b.Lt(at, b.Plus(now, shift))) }
		if sign.Is(1) {
			all = append(all, between(b.Int(0), 0))
		}
		all = append(all, between(start, 0), between(b.Plus(start, 1), 1), between(b.Plus(start, -1), -1), between(start, -1))
		all = append(all, b.Le(now, at), b.Lt(now, at), b.Le(at, start), b.Lt(at, start))
	}
	return all
}

// elementProperties returns what may hold of one element: a part of a claim, that
// it is unchanged, or that it is what the loop stores.
func (v *vocabulary) elementProperties(counters []*term.Term) []*term.Term {
	var claimed, stores []*term.Term
	for _, subgoal := range v.subgoals {
		if isAtom(subgoal) && subgoal.HasGhost() {
			claimed = append(claimed, subgoal)
		}
	}
	for _, fact := range v.readOnlyFacts {
		if readsAtGhost(fact) {
			claimed = appendNew(claimed, fact)
		}
	}
	atEntry := v.point.Obligations[0].Binding.Apply
	for _, cell := range v.elements() {
		stores = appendNew(stores, v.b.Eq(cell, atEntry(cell)))
		for _, counter := range counters {
			if stored := v.storedIn(cell, counter); stored != nil {
				// What the pass read may be as it is now, or as it was before the loop.
				stores = appendNew(appendNew(stores, v.b.Eq(cell, stored)), v.b.Eq(cell, atEntry(stored)))
			}
		}
	}
	return slices.Concat(claimed[:min(len(claimed), maxProperties)], stores[:min(len(stores), maxProperties/2)])
}

func readsAtGhost(t *term.Term) bool {
	return term.Any(func(part *term.Term) bool { return part.Op == term.Apply && part.HasGhost() }, t)
}

// elements returns the cells at a ghost that the CutPoint writes and that matter afterwards.
func (v *vocabulary) elements() (cells []*term.Term) {
	term.Walk(func(t *term.Term) bool {
		if t.Op == term.Apply && t.Func.Birth == v.point.Birth && v.point.Admits(t) && len(ghostsIn(t)) == 1 {
			cells = appendNew(cells, t)
		}
		return t.HasGhost()
	}, v.subgoals...)
	return cells
}

// store returns a sum that is 0 in the pass that writes cell, and what that pass leaves in it; or nil.
func (v *vocabulary) store(cell *term.Term) (hit, value *term.Term) {
	next := v.point.Obligations[1].Binding.Apply(cell)
	var test *term.Term
	term.Walk(func(t *term.Term) bool {
		if test == nil && t.Op == term.Eq && t.HasGhost() && t.Birth == v.point.Birth && !readsAtGhost(t) {
			test = t
		}
		return test == nil && t.HasGhost()
	}, next)
	if test == nil {
		return nil, nil
	}
	return v.b.Sub(test.Args[0], v.b.Const(test.K)), v.b.Replace(next, test, v.b.True)
}

// storedIn returns what the pass that writes cell stores there, if the counter tells which pass that is.
func (v *vocabulary) storedIn(cell, counter *term.Term) *term.Term {
	hit, value := v.store(cell)
	if hit == nil {
		return nil
	}
	if then := v.solve(hit, counter); then != nil {
		if stored := v.b.Replace(v.unwrapped(value), counter, then); v.admits(stored) {
			return stored
		}
	}
	return nil
}
