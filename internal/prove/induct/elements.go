package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// maxLaterReads is how many of the elements that later code reads are guessed about.
const maxLaterReads = 4

// FollowArrays makes Infer also guess what each loop leaves in the arrays that
// later loops read, though no claim may speak of them. It reports whether there is
// such a pair of loops.
func (p *Prover) FollowArrays() bool {
	loops := slices.DeleteFunc(slices.Clone(p.summaries), func(s *summary) bool { return s.Kind != encode.LoopHead })
	if len(loops) < 2 || !slices.ContainsFunc(loops, func(s *summary) bool { return len(s.reads()) > 0 }) {
		return false
	}
	p.position, p.everywhere, p.expansion = p.b.Ghost("k"), true, nil
	return true
}

// collectLaterReads takes the elements that later loops read, and what they ask of
// them, with a ghost in the place of the later loop's counter.
func (o *vocabulary) collectLaterReads(roots []*term.Term) {
	var asked []*term.Term
	term.Walk(func(t *term.Term) bool {
		o.engine.Total.Steps--
		isCell := t.Op == term.Apply && t.Func.Birth == o.point.Birth && len(o.cells) < maxLaterReads
		isTest := t.IsBool && t.Op != term.Not && (isAtom(t) || len(t.Args) == 2) && len(asked) < maxLaterReads
		if t.Birth < o.point.Birth || o.engine.Exhausted() {
			return false
		}
		if !isCell && !isTest {
			return true
		}
		switch general := o.atGhost(t); {
		case general == nil:
		case isCell && general.Op != term.Apply:
		case isCell:
			o.cells = appendNew(o.cells, general)
		default:
			asked = appendNew(asked, general)
		}
		return true
	}, roots...)
	for _, test := range asked {
		o.readOnlyFacts = append(o.readOnlyFacts, test, o.b.Not(test))
	}
}

// atGhost returns t as it would be at any position, if it reads at one that a single later variable gives.
func (o *vocabulary) atGhost(t *term.Term) *term.Term {
	if !t.IsSmall(maxParts) {
		return nil
	}
	t = o.unwrapped(t)
	var later []*term.Term
	term.Walk(func(part *term.Term) bool {
		if part.Op == term.Var && (part.Birth > o.point.Birth || part.HasGhost()) {
			later = append(later, part)
		}
		return len(later) < 2
	}, t)
	if len(later) != 1 {
		return nil
	}
	general := o.b.Substitution(later, []*term.Term{o.position}).Rewrite(t)
	if !readsAtGhost(general) || !o.admits(general) {
		return nil
	}
	// A fact about every a[k + 1] is one about every a[k].
	var shift *term.Term
	term.Walk(func(part *term.Term) bool {
		if shift == nil && part.Op == term.Apply && part.HasGhost() {
			parts, constant := term.Addends(part.Args[len(part.Args)-1])
			if i := slices.IndexFunc(parts, func(a term.Addend) bool { return a.Of == o.position }); i >= 0 {
				shift = o.b.Const(constant.Div(parts[i].Coef))
			}
		}
		return shift == nil
	}, general)
	if shift == nil {
		return nil
	}
	return o.b.Substitution(later, []*term.Term{o.b.Sub(o.position, shift)}).Rewrite(t)
}

// elementBounds guesses the least and greatest of the elements that a counter has passed.
func (o *vocabulary) elementBounds() (families []family) {
	for _, cell := range o.cells {
		if counters := o.counters(); len(counters) > 0 && o.system.IsNumber(cell) {
			stored := direction{of: cell}
			stored.expect(o.constants...)
			stored.expect(outcomes(o.point.Obligations[1].Binding.Apply(cell))...)
			families = append(families, &guarded{guard: o.passed(o.visits(cell, counters[0])[0], counters[0]), inner: []family{o.newBounds([]direction{stored})}})
		}
	}
	return families
}

// outcomes returns the bounds of the small values among which t chooses.
func outcomes(t *term.Term) (ends []num.Int) {
	const smallBits = 16
	term.Walk(func(part *term.Term) bool {
		if !part.IsBool && part.Op != term.Ite && (part.IsConst() || part.Bounds().Abs().Hi.BitLen() <= smallBits) {
			ends = append(ends, part.Lo, part.Hi)
		}
		return part.Op == term.Ite
	}, t)
	return ends
}
