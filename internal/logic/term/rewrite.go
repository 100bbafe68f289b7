package term

import "slices"

// Rewriter rebuilds terms with some parts replaced, simplifying as it goes.
type Rewriter struct {
	// Keep, if set, tells the terms in which nothing is to be replaced.
	Keep func(*Term) bool

	b       *Builder
	replace func(t *Term, args []*Term) *Term
	done    map[*Term]*Term
	stack   []*Term // the rewritten arguments of the terms under way
}

// NewRewriter returns a Rewriter that shows replace each term with its rewritten
// arguments, in a slice that it must not keep. If replace returns nil, the term keeps its operation.
func (b *Builder) NewRewriter(replace func(t *Term, args []*Term) *Term) *Rewriter {
	return &Rewriter{b: b, replace: replace, done: map[*Term]*Term{}}
}

// Substitution returns a Rewriter that replaces each of from by the term at its place in to.
func (b *Builder) Substitution(from, to []*Term) *Rewriter {
	r := b.NewRewriter(func(*Term, []*Term) *Term { return nil })
	oldest := b.size
	for i, t := range from {
		r.done[t] = to[i]
		oldest = min(oldest, t.ID)
	}
	r.Keep = func(t *Term) bool { return t.ID < oldest }
	return r
}

// Replace returns t with one term in the place of another.
func (b *Builder) Replace(t, old, with *Term) *Term {
	return b.Substitution([]*Term{old}, []*Term{with}).Rewrite(t)
}

// Rewrite returns t with the replacements made.
func (r *Rewriter) Rewrite(t *Term) *Term {
	if t.Op == Const || (r.Keep != nil && r.Keep(t)) {
		return t
	}
	if result, found := r.done[t]; found {
		return result
	}
	start, changed := len(r.stack), false
	for _, arg := range t.Args {
		rewritten := r.Rewrite(arg)
		r.stack, changed = append(r.stack, rewritten), changed || rewritten != arg
	}
	args := slices.Clip(r.stack[start:])
	result := r.replace(t, args)
	switch {
	case result != nil:
	case changed:
		result = r.b.Rebuild(t, args)
	default:
		result = t
	}
	r.done[t], r.stack = result, r.stack[:start]
	return result
}

// All rewrites each of ts.
func (r *Rewriter) All(ts []*Term) []*Term {
	results := make([]*Term, len(ts))
	for i, t := range ts {
		results[i] = r.Rewrite(t)
	}
	return results
}

// Under returns guard ==> claim, in which the rest no longer asks what the guard's variables settle.
func (b *Builder) Under(guard, claim *Term) *Term {
	var tests, outcomes, settled, rest []*Term
	for _, conjunct := range Conjuncts(guard) {
		test := conjunct
		if test.Op == Not {
			test = test.Args[0]
		}
		if test.Op == Apply || ((test.Op == Le || test.Op == Eq) && (test.Args[0].Op == Var || test.Args[0].Op == Apply)) {
			tests, outcomes, settled = append(tests, test), append(outcomes, b.Bool(test == conjunct)), append(settled, conjunct)
		} else {
			rest = append(rest, conjunct)
		}
	}
	if len(tests) == 0 {
		return b.Implies(guard, claim)
	}
	known := b.Substitution(tests, outcomes)
	return b.Implies(b.And(append(settled, known.All(rest)...)...), known.Rewrite(claim))
}

// Rebuild returns the operation of t on other arguments.
func (b *Builder) Rebuild(t *Term, args []*Term) *Term {
	switch t.Op {
	case Const, Var, Bound:
		return t
	case Apply:
		return b.Apply(t.Func, args...)
	case Not:
		return b.Not(args[0])
	case And:
		return b.And(args...)
	case Le:
		return b.Le(args[0], b.Const(t.K))
	case Eq:
		return b.Eq(args[0], b.Const(t.K))
	case Ite:
		return b.Ite(args[0], args[1], args[2])
	case Digest:
		return b.Digest(t.Func, int(t.K.Bits()), args[0], args[1], args[2])
	case ForAll, First, Total, Least, Greatest:
		return b.Range(t.Op, int(t.K.Bits()), args[0], args[1], args[2])
	case While:
		return b.While(t.Loop, args)
	}
	return b.rebuildArithmetic(t, args)
}

func (b *Builder) rebuildArithmetic(t *Term, args []*Term) *Term {
	switch t.Op {
	case Sum:
		parts := make([]Addend, 0, few)
		for i, arg := range args {
			parts = append(parts, Addend{t.Coef[i], arg})
		}
		return b.Linear(t.K, parts...)
	case Mul:
		result := args[0]
		for _, arg := range args[1:] {
			result = b.Mul(result, arg)
		}
		return result
	case Div:
		return b.Div(args[0], args[1])
	case Mod:
		return b.Mod(args[0], args[1])
	case Quo:
		return b.Quo(args[0], args[1])
	case Rem:
		return b.Rem(args[0], args[1])
	case Pow2:
		return b.Pow2(args[0])
	case BitAnd, BitOr, BitXor:
		return b.Bitwise(t.Op, args[0], args[1])
	}
	return b.Float(t.Op, int(t.K.Bits()), args...)
}
