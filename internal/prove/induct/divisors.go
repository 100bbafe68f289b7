package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// commonDivisors guesses that a loop which reduces one number by another keeps
// their greatest common divisor, and that a recursion which does so returns it.
func (v *vocabulary) commonDivisors() (guesses conjectures) {
	start := v.point
	if v.point.Kind == encode.FunctionEnd {
		start = v.summaries[slices.IndexFunc(v.summaries, func(s *summary) bool { return s.Birth == v.point.Since })]
	}
	x, y := start.reducedPair()
	switch {
	case x == nil:
	case v.point.Kind == encode.LoopHead:
		now := v.b.GCD(x, y)
		guesses = append(guesses, v.b.Eq(now, v.point.Obligations[0].Binding.Apply(now)))
	case v.point.Kind == encode.FunctionEnd:
		for _, result := range v.state[:min(len(v.state), 2)] {
			guesses = append(guesses, v.b.Eq(v.b.GCD(x, y), v.b.Abs(result)))
		}
	}
	if zero := v.b.Int(0); len(guesses) > 0 {
		// Signs hold only where the inputs have them.
		first, last := v.b.And(v.b.Le(zero, x), v.b.Le(zero, y)), v.b.Le(zero, v.state[0])
		if v.point.Kind == encode.LoopHead {
			first, last = v.point.Obligations[0].Binding.Apply(first), first
		}
		guesses = append(guesses, v.b.Implies(first, last))
	}
	return guesses
}

// reducedPair returns two formals that a pass or a call takes a remainder of, or takes from each other; or nil.
func (s *summary) reducedPair() (x, y *term.Term) {
	var formals []*term.Term
	for _, formal := range s.Vars {
		if formal.IsNumber && len(formals) < maxPaired {
			formals = append(formals, formal.Var)
		}
	}
	takes := map[[2]*term.Term]bool{}
	for _, obligation := range s.Obligations {
		for _, formal := range formals {
			term.Walk(func(t *term.Term) bool {
				if (t.Op == term.Rem || t.Op == term.Mod) && slices.Contains(formals, t.Args[0]) && slices.Contains(formals, t.Args[1]) {
					x, y = t.Args[0], t.Args[1]
				}
				for i, other := range t.Args {
					if t.Op == term.Sum && t.Coef[i].Is(-1) && other != formal && slices.Contains(formals, other) {
						if takes[[2]*term.Term{formal, other}] = true; takes[[2]*term.Term{other, formal}] && x == nil {
							x, y = other, formal
						}
					}
				}
				return !t.IsBool && t.Birth >= s.Birth
			}, obligation.Binding.Apply(formal))
		}
	}
	return x, y
}
