package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// Limits on the facts about ranges.
const (
	maxArrays   = 4
	maxAccesses = 48
	maxSides    = 8
	maxEnds     = 45
)

// arraySurvey is what the loops, the goals and the givens do with arrays.
type arraySurvey struct {
	// position stands for the index in a property of an element.
	position *term.Term
	accesses []encode.Access
	// mentions are the elements that goals and givens speak of, and the first and last of their ranges.
	mentions []encode.Element
	// claims are the comparisons that they make of each element in a range, with a ghost for its position.
	claims []*term.Term
	// lengths are their comparisons with the length of an array.
	lengths []*term.Term
}

func (p *Prover) surveyArrays(goals []Goal) *arraySurvey {
	a := &arraySurvey{position: p.b.Ghost("k"), accesses: p.system.Accesses()}
	if a.accesses = a.accesses[:min(len(a.accesses), maxAccesses)]; len(a.accesses) == 0 {
		return a
	}
	for i := range a.accesses {
		a.accesses[i].Index = p.unwrapped(a.accesses[i].Index)
	}
	var statements []*term.Term
	for _, goal := range goals {
		statements = appendNew(statements, goal.Claim)
	}
	for _, statement := range append(statements, p.common...) {
		p.surveyStatement(a, statement)
		p.surveyClaims(a, statement, true, maxParts)
	}
	return a
}

func (p *Prover) surveyStatement(a *arraySurvey, statement *term.Term) {
	var cells, limits []*term.Term
	var visit func(t *term.Term) bool
	visit = func(t *term.Term) bool {
		p.engine.Total.Steps--
		switch isComparison := t.Op == term.Le || t.Op == term.Eq; {
		case t.IsRange() && t.IsClosed():
			limits = append(limits, p.b.Sub(a.position, t.Args[0]), p.b.Sub(a.position, t.Args[1]))
			if !t.HasGhost() {
				term.Walk(visit, p.b.At(t, a.position))
			}
		case t.Op == term.Apply && t.IsClosed():
			cells = append(cells, t)
		case t.Op == term.Le && !t.HasGhost() && t.IsClosed() && len(a.lengths) < maxProperties && !readsCell(t) && term.Any(p.system.IsCount, t):
			a.lengths = appendNew(a.lengths, t)
		case isComparison && t.HasGhost() && !readsAtGhost(t):
			limits = append(limits, p.b.Sub(t.Args[0], p.b.Const(t.K)))
		}
		return true
	}
	term.Walk(visit, statement)
	for _, cell := range cells {
		element, found := p.system.ElementOf(cell)
		if !found || !element.Array.IsFixed() {
			continue
		}
		ghosts := ghostsIn(element.Index)
		if len(ghosts) == 0 {
			a.mention(element)
			continue
		}
		for _, limit := range limits {
			if end := p.solve(limit, ghosts[0]); end != nil {
				a.mention(encode.Element{Array: element.Array, Index: p.b.Replace(element.Index, ghosts[0], end)})
			}
		}
	}
}

// surveyClaims takes the comparisons of an element that t asserts, or denies, of all in a range.
func (p *Prover) surveyClaims(a *arraySurvey, t *term.Term, asserted bool, parts int) (left int) {
	switch parts--; {
	case parts < 0 || len(a.claims) == maxProperties:
	case t.Op == term.And || t.Op == term.Not:
		for _, arg := range t.Args {
			parts = p.surveyClaims(a, arg, asserted == (t.Op == term.And), parts)
		}
	case t.Op == term.ForAll && asserted && !t.HasGhost():
		return p.surveyClaims(a, p.b.At(t, a.position), true, parts)
	case t.HasRange() || !readsAtGhost(t) || (t.Op != term.Le && t.Op != term.Eq):
	case asserted:
		a.claims = appendNew(a.claims, t)
	default:
		a.claims = appendNew(a.claims, p.b.Not(t))
	}
	return parts
}

func (a *arraySurvey) mention(e encode.Element) {
	if !e.Index.HasGhost() && e.Index.IsClosed() && len(a.mentions) < 4*maxEnds && !slices.Contains(a.mentions, e) {
		a.mentions = append(a.mentions, e)
	}
}

// arrays returns those that a fact about the loop may speak of: the loop's own, and those that it may write over.
func (v *vocabulary) arrays(survey *arraySurvey) (arrays []encode.Array) {
	add := func(a encode.Array) {
		if a.Birth() < v.point.Birth && len(arrays) < maxArrays && !slices.ContainsFunc(arrays, a.Is) {
			arrays = append(arrays, a)
		}
	}
	for _, access := range survey.accesses {
		if v.point.encloses(access.Birth) {
			add(access.Array)
		}
	}
	for _, mention := range survey.mentions {
		if v.isWritten(mention.Array) {
			add(mention.Array)
		}
	}
	return arrays
}

func (v *vocabulary) isWritten(a encode.Array) bool {
	return v.system.AtHead(v.point.CutPoint, encode.Element{Array: a, Index: v.b.Int(0)}).Birth == v.point.Birth
}

// ends returns the indexes at which a range of the array may start or stop, the likeliest first.
func (v *vocabulary) ends(survey *arraySurvey, array encode.Array) (ends []*term.Term) {
	bases := []*term.Term{v.b.Int(0)}
	add := func(index *term.Term) {
		for _, side := range v.sides(v.unwrapped(index), maxSides) {
			parts, _ := term.Addends(side)
			if base := v.b.Linear(num.Zero, parts...); v.admits(base) {
				bases = appendNew(bases, base)
			}
		}
	}
	for _, access := range survey.accesses {
		if access.Array.Is(array) {
			for _, index := range v.extremes(access) {
				add(index)
			}
		}
	}
	for _, mention := range survey.mentions {
		if mention.Array.Is(array) {
			add(mention.Index)
		}
	}
	for _, x := range v.state {
		if v.indexes(x, survey, array) {
			add(x)
			add(v.point.Obligations[0].Binding.Apply(x))
		}
	}
	bases = bases[:min(len(bases), maxEnds/3)]
	for _, shift := range []int64{0, 1, -1} {
		for _, base := range bases {
			ends = append(ends, v.b.Plus(base, shift))
		}
	}
	return ends
}

// sides returns the values that an index has on the branches after the loop's head, at most so many.
func (v *vocabulary) sides(index *term.Term, most int) []*term.Term {
	for _, part := range addendsOf(index) {
		if part.Op == term.Ite && part.Birth >= v.point.Birth && part.IsSmall(maxParts) && most > 1 {
			return append(v.sides(v.b.Replace(index, part, part.Args[1]), most/2), v.sides(v.b.Replace(index, part, part.Args[2]), most/2)...)
		}
	}
	return []*term.Term{index}
}

// indexes reports whether x is part of an index into the array, as the limits of a binary search are, or a result that is a position.
func (v *vocabulary) indexes(x *term.Term, survey *arraySurvey, array encode.Array) bool {
	has := func(e encode.Element) bool {
		return e.Array.Is(array) && term.Any(func(t *term.Term) bool { return t == x }, e.Index)
	}
	return slices.ContainsFunc(survey.mentions, has) || slices.ContainsFunc(survey.accesses, func(access encode.Access) bool { return has(access.Element) })
}

// extremes returns the index of an access, and what it is in the first and the last pass of each loop around it.
func (p *Prover) extremes(access encode.Access) []*term.Term {
	indexes := []*term.Term{access.Index}
	for _, loop := range slices.Backward(p.loopsAround(access.Birth)) {
		for _, index := range indexes[:min(len(indexes), 3)] {
			indexes = append(indexes, p.unwrapped(loop.Obligations[0].Binding.Apply(index)))
			for _, last := range p.lastValues(loop) {
				indexes = append(indexes, p.b.Replace(index, last.counter, last.value))
			}
		}
	}
	return indexes
}

// lastValue is what a counter is in the last pass.
type lastValue struct{ counter, value *term.Term }

// lastValues reads them off the tests that a pass must meet.
func (p *Prover) lastValues(loop *summary) (lasts []lastValue) {
	for _, test := range term.Conjuncts(loop.Passes) {
		limit := test.K
		if test.Op == term.Not {
			test = test.Args[0]
			limit = test.K.Add(num.One)
		}
		if test.Op != term.Le || test.K.BitLen() > constantBits || !p.isIndex(test.Args[0]) {
			continue
		}
		for _, formal := range loop.Vars {
			if last := p.solve(p.b.Sub(test.Args[0], p.b.Const(limit)), formal.Var); last != nil && last.Birth < loop.Birth {
				lasts = append(lasts, lastValue{formal.Var, last})
			}
		}
	}
	return lasts
}

// isIndex reports whether no addend of t is an element of an array, its length, or part of a pointer.
func (p *Prover) isIndex(t *term.Term) bool {
	parts, _ := term.Addends(t)
	return !slices.ContainsFunc(parts, func(part term.Addend) bool {
		_, isElement := p.system.ElementOf(part.Of)
		return isElement || p.system.IsCount(part.Of) || !p.system.IsNumber(part.Of)
	})
}
