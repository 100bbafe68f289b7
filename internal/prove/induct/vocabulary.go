package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// Limits on what is guessed about one CutPoint.
const (
	maxState      = 12
	maxContext    = 8
	maxPaired     = 6
	maxDirections = 16 // taken from comparisons
	maxGuards     = 14
	maxSubgoals   = 160
	maxConstants  = 12
	maxTests      = 64
	// maxParts is the size of the largest term that a guess is made from.
	maxParts = 120
	// constantBits sets apart the constants of overflow checks and type limits.
	constantBits = 30
)

// vocabulary is what the code and the goals offer about one CutPoint.
type vocabulary struct {
	*Prover
	point *summary

	state         []*term.Term // numbers that are formals
	context       []*term.Term // older numbers that the state is computed from or compared with
	tests         []*term.Term // comparisons of numbers that a summary may speak of
	premises      []*term.Term // those of them that occur in claims
	subgoals      []*term.Term // parts of the claims that a summary may speak of
	readOnlyFacts []*term.Term // what they say of an element that the loop does not write
	cells         []*term.Term // elements that the loop writes and later code reads, at a ghost
	constants     []num.Int

	nonlinear bool

	scanned, inContext term.Set
}

func (p *Prover) gatherVocabulary(s *summary, wanted, paths []*term.Term) *vocabulary {
	o := &vocabulary{Prover: p, point: s, subgoals: slices.Clone(s.Hints)}
	for _, formal := range s.Vars {
		if formal.IsNumber {
			o.state = append(o.state, formal.Var)
		}
	}
	o.collectSubgoals(wanted)
	if p.position != nil && s.Kind == encode.LoopHead {
		o.collectLaterReads(slices.Concat(wanted, paths))
	}
	o.scan(o.subgoals...)
	o.scan(wanted...)
	o.premises = slices.Clone(o.tests)
	if s.Passes != nil {
		o.scan(s.Passes)
	}
	for _, cell := range s.Cells {
		o.scan(cell)
	}
	// The state grows as the values that it takes are looked at.
	for i := 0; i < len(o.state) && i < maxState; i++ {
		for _, obligation := range s.Obligations {
			value := obligation.Binding.Apply(o.state[i])
			o.scan(value)
			o.addContext(value)
			for _, k := range outcomes(value) {
				o.addConstant(k)
			}
		}
	}
	o.scan(paths...)
	if s.Kind == encode.FunctionEnd {
		for _, start := range p.summaries {
			if start.Birth == s.Since {
				for _, formal := range start.Vars {
					o.addContext(formal.Var)
				}
			}
		}
	}
	o.state, o.context = o.state[:min(len(o.state), maxState)], o.context[:min(len(o.context), maxContext)]
	return o
}

// admits reports whether a guess may be made from t.
func (o *vocabulary) admits(t *term.Term) bool {
	if t.Birth > o.point.Birth {
		return false
	}
	o.engine.Total.Steps -= 4
	return t.IsSmall(maxParts) && o.point.Admits(t)
}

func (o *vocabulary) isOwn(t *term.Term) bool { return t.Birth == o.point.Birth && o.admits(t) }

// collectSubgoals takes the truth values in the claims that speak of the CutPoint,
// each as the claim needs it. Where a number depends on a branch, it takes each side.
func (o *vocabulary) collectSubgoals(wanted []*term.Term) {
	seen := map[*term.Term]bool{}
	var visit func(t *term.Term, depth int)
	visit = func(t *term.Term, depth int) {
		if o.engine.Total.Steps--; seen[t] || (t.Birth < o.point.Birth && !t.HasGhost()) || len(o.subgoals) >= maxSubgoals {
			return
		}
		seen[t] = true
		if o.isOwn(t) && (t.Op != term.And || len(t.Args) == 2) {
			o.subgoals = append(o.subgoals, t)
		} else if t.Birth > 0 && t.Birth < o.point.Birth && isAtom(t) && o.admits(t) {
			o.readOnlyFacts = append(o.readOnlyFacts, t)
		}
		atom, sign := t, func(t *term.Term) *term.Term { return t }
		if t.Op == term.Not {
			atom, sign = t.Args[0], o.b.Not
		}
		if atom.Op == term.And {
			for _, arg := range atom.Args {
				visit(sign(arg), depth)
			}
		} else if choice := o.firstChoice(atom, depth); choice != nil {
			for _, side := range choice.Args[1:] {
				visit(o.b.Substitution([]*term.Term{choice}, []*term.Term{side}).Rewrite(t), depth+1)
			}
		}
	}
	for _, claim := range wanted {
		visit(claim, 0)
	}
}

// firstChoice returns an outermost ite in t that depends on the CutPoint, or nil if
// there is none, or t is large or has been split often enough.
func (o *vocabulary) firstChoice(t *term.Term, splits int) (choice *term.Term) {
	const maxSplits = 3
	if o.engine.Total.Steps -= maxParts / 4; splits == maxSplits || o.engine.Exhausted() || !t.IsSmall(2*maxParts) {
		return nil
	}
	term.Walk(func(part *term.Term) bool {
		if choice == nil && part.Op == term.Ite && part.IsClosed() && part.Birth >= o.point.Birth {
			choice = part
		}
		return choice == nil && part.Birth >= o.point.Birth
	}, t)
	return choice
}

// scan gathers the cells and the comparisons under the roots.
func (o *vocabulary) scan(roots ...*term.Term) {
	term.Walk(func(t *term.Term) bool {
		if !o.scanned.Add(t) {
			return false
		}
		if (t.Op == term.Le || t.Op == term.Eq) && t.Birth == o.point.Birth && t.IsSmall(maxParts/4) {
			if plain := o.unwrapped(t); plain != t {
				o.scan(plain)
				return true
			}
		}
		switch o.engine.Total.Steps--; {
		case t.Op == term.Apply && t.Func.Birth == o.point.Birth && o.system.IsNumber(t) && o.admits(t) && o.staysPut(t):
			o.state = appendNew(o.state, t)
		case (t.Op == term.Le || t.Op == term.Eq) && t.K.BitLen() <= constantBits && o.wantsTest(t) && o.admits(t) && o.isNumeric(t.Args[0]):
			o.tests = appendNew(o.tests, t)
			if t.Birth == o.point.Birth {
				o.addContext(t.Args[0])
				o.addConstant(t.K)
			}
		case (t.Op == term.Le || t.Op == term.Eq) && t.Birth > o.point.Birth && t.K.BitLen() <= constantBits && o.mentionsCutPoint(t):
			o.addContext(t.Args[0])
			o.addConstant(t.K)
		}
		return true
	}, roots...)
}

// wantsTest keeps room for the comparisons that are about the CutPoint itself.
func (o *vocabulary) wantsTest(t *term.Term) bool {
	return len(o.tests) < maxTests/2 || (len(o.tests) < maxTests && t.Birth == o.point.Birth)
}

func (o *vocabulary) mentionsCutPoint(t *term.Term) bool {
	parts, _ := term.Addends(t.Args[0])
	return slices.ContainsFunc(parts, func(part term.Addend) bool { return part.Of.Birth == o.point.Birth || part.Of.Op == term.Ite })
}

// staysPut reports whether a cell is the same one in every pass, and is not at a ghost's position.
func (o *vocabulary) staysPut(cell *term.Term) bool {
	moves := func(arg *term.Term) bool { return o.point.Kind == encode.LoopHead && arg.Birth == o.point.Birth }
	return !slices.ContainsFunc(cell.Args, moves) && !cell.HasGhost()
}

func isQuantity(t *term.Term) bool { return t.IsOpaque() || t.Op == term.Apply }

// isNumeric reports whether t is arithmetic on numbers, and not on pointers or floats.
func (o *vocabulary) isNumeric(t *term.Term) bool {
	numeric := true
	term.Walk(func(part *term.Term) bool {
		isFormal := part.Op == term.Var && slices.Contains(o.state, part)
		numeric = numeric && !part.IsFloat() && (!isQuantity(part) || isFormal || o.system.IsNumber(part))
		return numeric && !isQuantity(part) && !part.IsBool
	}, t)
	return numeric
}

// addContext takes the older numbers that t is made of.
func (o *vocabulary) addContext(t *term.Term) {
	term.Walk(func(part *term.Term) bool {
		if len(o.context) >= maxContext || !o.inContext.Add(part) {
			return false
		}
		older := part.Birth < o.point.Birth && part.Birth > 0 && !part.IsBool
		// The start of a loop may be any function of older numbers, and is then a quantity of its own.
		whole := isQuantity(part) || (older && part.Op != term.Sum && part.Op != term.Mul && part.Op != term.Const)
		if whole && older && !isEitherOr(part) && o.admits(part) && o.isNumeric(part) && !part.HasGhost() && !o.samplerFor(o.point).bounds(part).IsPoint() {
			o.context = appendNew(o.context, part)
		}
		return !part.IsBool && (!whole || (part.Op == term.Ite && (part != t || isEitherOr(part))))
	}, t)
}

// isEitherOr reports whether t picks among lengths, which say more each by itself than t does.
func isEitherOr(t *term.Term) bool {
	return t.Op == term.Ite && (t.HasRange() || t.Args[1].Is(0) || t.Args[2].Is(0))
}

func (o *vocabulary) addConstant(k num.Int) {
	if len(o.constants) < maxConstants && k.BitLen() <= constantBits && !slices.ContainsFunc(o.constants, k.Eq) {
		o.constants = append(o.constants, k)
	}
}
