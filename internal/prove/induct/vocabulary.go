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

// vocabulary is the terms, from the code and the goals, that fill the templates of one CutPoint.
// A term is "older" if it is computed before the CutPoint, and so is the same in every pass.
type vocabulary struct {
	*Prover
	point *summary

	state         []*term.Term // numbers that are formals
	context       []*term.Term // older numbers that the state is computed from or compared with
	tests         []*term.Term // comparisons of numbers that a summary may speak of
	premises      []*term.Term // those of them that occur in claims
	subgoals      []*term.Term // parts of the claims that a summary may speak of
	readOnlyFacts []*term.Term // what they say of an element that the loop does not write
	constants     []num.Int

	nonlinear bool

	scanned, inContext term.Set
}

func (p *Prover) gatherVocabulary(s *summary, wanted, paths []*term.Term) *vocabulary {
	v := &vocabulary{Prover: p, point: s, subgoals: slices.Clone(s.Hints)}
	for _, formal := range s.Vars {
		if formal.IsNumber {
			v.state = append(v.state, formal.Var)
		}
	}
	v.collectSubgoals(wanted)
	v.scan(v.subgoals...)
	v.scan(wanted...)
	v.premises = slices.Clone(v.tests)
	if s.Passes != nil {
		v.scan(s.Passes)
	}
	for _, cell := range s.Cells {
		v.scan(cell)
	}
	// The state grows as the values that it takes are looked at.
	for i := 0; i < len(v.state) && i < maxState; i++ {
		for _, obligation := range s.Obligations {
			value := obligation.Binding.Apply(v.state[i])
			v.scan(value)
			v.addContext(value)
			if value.IsConst() {
				v.addConstant(value.K)
			}
		}
	}
	v.scan(paths...)
	if s.Kind == encode.FunctionEnd {
		for _, start := range p.summaries {
			if start.Birth == s.Since {
				for _, formal := range start.Vars {
					v.addContext(formal.Var)
				}
			}
		}
	}
	v.state, v.context = v.state[:min(len(v.state), maxState)], v.context[:min(len(v.context), maxContext)]
	return v
}

// admits reports whether a guess may be made from t.
func (v *vocabulary) admits(t *term.Term) bool {
	if t.Birth > v.point.Birth {
		return false
	}
	v.engine.Total.Steps -= 4
	return t.IsSmall(maxParts) && v.point.Admits(t)
}

func (v *vocabulary) isOwn(t *term.Term) bool { return t.Birth == v.point.Birth && v.admits(t) }

// collectSubgoals takes the truth values in the claims that speak of the CutPoint,
// each as the claim needs it. Where a number depends on a branch, it takes each side.
func (v *vocabulary) collectSubgoals(wanted []*term.Term) {
	seen := map[*term.Term]bool{}
	var visit func(t *term.Term, depth int)
	visit = func(t *term.Term, depth int) {
		if v.engine.Total.Steps--; seen[t] || (t.Birth < v.point.Birth && !t.HasGhost()) || len(v.subgoals) >= maxSubgoals {
			return
		}
		seen[t] = true
		if v.isOwn(t) && (t.Op != term.And || len(t.Args) == 2) {
			v.subgoals = append(v.subgoals, t)
		} else if t.Birth > 0 && t.Birth < v.point.Birth && isAtom(t) && v.admits(t) {
			v.readOnlyFacts = append(v.readOnlyFacts, t)
		}
		atom, sign := t, func(t *term.Term) *term.Term { return t }
		if t.Op == term.Not {
			atom, sign = t.Args[0], v.b.Not
		}
		if atom.Op == term.And {
			for _, arg := range atom.Args {
				visit(sign(arg), depth)
			}
		} else if choice := v.firstChoice(atom, depth); choice != nil {
			for _, side := range choice.Args[1:] {
				visit(v.b.Replace(t, choice, side), depth+1)
			}
		}
	}
	for _, claim := range wanted {
		visit(claim, 0)
	}
}

// firstChoice returns an outermost ite in t that depends on the CutPoint, or nil if
// there is none, or t is large or has been split often enough.
func (v *vocabulary) firstChoice(t *term.Term, splits int) (choice *term.Term) {
	const maxSplits = 3
	if v.engine.Total.Steps -= maxParts / 4; splits == maxSplits || v.engine.Exhausted() || !t.IsSmall(2*maxParts) {
		return nil
	}
	term.Walk(func(part *term.Term) bool {
		if choice == nil && part.Op == term.Ite && part.IsClosed() && part.Birth >= v.point.Birth {
			choice = part
		}
		return choice == nil && part.Birth >= v.point.Birth
	}, t)
	return choice
}

// scan gathers the cells and the comparisons under the roots.
func (v *vocabulary) scan(roots ...*term.Term) {
	term.Walk(func(t *term.Term) bool {
		if !v.scanned.Add(t) {
			return false
		}
		if (t.Op == term.Le || t.Op == term.Eq) && t.Birth == v.point.Birth && t.IsSmall(maxParts/4) {
			if plain := v.unwrapped(t); plain != t {
				v.scan(plain)
				return true
			}
		}
		switch v.engine.Total.Steps--; {
		case t.Op == term.Apply && t.Func.Birth == v.point.Birth && v.system.IsNumber(t) && v.admits(t) && v.isFixedCell(t):
			v.state = appendNew(v.state, t)
		case (t.Op == term.Le || t.Op == term.Eq) && t.K.BitLen() <= constantBits && v.wantsTest(t) && v.admits(t) && v.isNumeric(t.Args[0]):
			v.tests = appendNew(v.tests, t)
			if t.Birth == v.point.Birth {
				v.addContext(t.Args[0])
				v.addConstant(t.K)
			}
		}
		return true
	}, roots...)
}

// wantsTest keeps room for the comparisons that are about the CutPoint itself.
func (v *vocabulary) wantsTest(t *term.Term) bool {
	return len(v.tests) < maxTests/2 || (len(v.tests) < maxTests && t.Birth == v.point.Birth)
}

// isFixedCell reports whether a cell is the same one in every pass, and is not at a ghost's position.
func (v *vocabulary) isFixedCell(cell *term.Term) bool {
	moves := func(arg *term.Term) bool { return v.point.Kind == encode.LoopHead && arg.Birth == v.point.Birth }
	return !slices.ContainsFunc(cell.Args, moves) && !cell.HasGhost()
}

func isQuantity(t *term.Term) bool { return t.IsOpaque() || t.Op == term.Apply }

// isNumeric reports whether t is arithmetic on numbers, and not on pointers or floats.
func (v *vocabulary) isNumeric(t *term.Term) bool {
	numeric := true
	term.Walk(func(part *term.Term) bool {
		isFormal := part.Op == term.Var && slices.Contains(v.state, part)
		numeric = numeric && !part.IsFloat() && (!isQuantity(part) || isFormal || v.system.IsNumber(part))
		return numeric && !isQuantity(part) && !part.IsBool
	}, t)
	return numeric
}

// addContext takes the older numbers that t is made of.
func (v *vocabulary) addContext(t *term.Term) {
	term.Walk(func(part *term.Term) bool {
		if len(v.context) >= maxContext || !v.inContext.Add(part) {
			return false
		}
		older := part.Birth < v.point.Birth && part.Birth > 0 && !part.IsBool
		// The start of a loop may be any function of older numbers, and is then a quantity of its own.
		whole := isQuantity(part) || (older && part.Op != term.Sum && part.Op != term.Mul && part.Op != term.Const)
		if whole && older && v.admits(part) && v.isNumeric(part) && !part.HasGhost() {
			v.context = appendNew(v.context, part)
		}
		return !part.IsBool && (!whole || (part.Op == term.Ite && part != t))
	}, t)
}

func (v *vocabulary) addConstant(k num.Int) {
	if len(v.constants) < maxConstants && k.BitLen() <= constantBits && !slices.ContainsFunc(v.constants, k.Eq) {
		v.constants = append(v.constants, k)
	}
}
