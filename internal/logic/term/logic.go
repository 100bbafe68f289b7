package term

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// Not returns the negation of x.
func (b *Builder) Not(x *Term) *Term {
	switch x.Op {
	case Const:
		return b.Bool(x.IsFalse())
	case Not:
		return x.Args[0]
	}
	return b.intern(Term{Op: Not, IsBool: true, Hi: num.One}, x)
}

// And returns the conjunction of xs.
func (b *Builder) And(xs ...*Term) *Term {
	args := make([]*Term, 0, few)
	for _, x := range xs {
		if x.IsFalse() {
			return b.False
		}
		args = append(args, Conjuncts(x)...)
	}
	slices.SortFunc(args, byID)
	args = slices.Compact(args)
	for i, x := range args {
		if simpler := b.beside(x, args); simpler != x {
			args[i] = simpler
			return b.And(args...)
		}
	}
	switch len(args) {
	case 0:
		return b.True
	case 1:
		return args[0]
	}
	return b.intern(Term{Op: And, IsBool: true, Hi: num.One}, args...)
}

// maxBeside keeps the search for redundancy from making a long conjunction quadratic.
const maxBeside = 48

// beside simplifies the conjunct x by the others: next to a, "not (a and c)" is "not c".
func (b *Builder) beside(x *Term, sorted []*Term) *Term {
	if x.Op != Not {
		return x
	}
	has := func(t *Term) bool {
		_, found := slices.BinarySearchFunc(sorted, t, byID)
		return found
	}
	denied := Conjuncts(x.Args[0])
	switch {
	case !slices.ContainsFunc(denied, has):
		return x
	case !slices.ContainsFunc(denied, func(t *Term) bool { return !has(t) }):
		return b.False
	case len(sorted) > maxBeside:
		return x
	}
	return b.Not(b.And(slices.DeleteFunc(slices.Clone(denied), has)...))
}

// Or returns the disjunction of xs.
func (b *Builder) Or(xs ...*Term) *Term {
	denied := make([]*Term, 0, few)
	for _, x := range xs {
		denied = append(denied, b.Not(x))
	}
	return b.Not(b.And(denied...))
}

// Implies returns "if x then y".
func (b *Builder) Implies(x, y *Term) *Term { return b.Not(b.And(x, b.Not(y))) }

// Ite returns yes where c holds and no elsewhere. The two are of one sort.
func (b *Builder) Ite(c, yes, no *Term) *Term {
	switch {
	case c.IsTrue() || yes == no:
		return yes
	case c.IsFalse():
		return no
	case c.Op == Not:
		return b.Ite(c.Args[0], no, yes)
	case yes.IsBool:
		return b.choose(c, yes, no)
	case yes.Op == Ite && yes.Args[0] == c:
		return b.Ite(c, yes.Args[1], no)
	case no.Op == Ite && no.Args[0] == c:
		return b.Ite(c, yes, no.Args[2])
	}
	return b.node(Term{Op: Ite, Lo: num.Min(yes.Lo, no.Lo), Hi: num.Max(yes.Hi, no.Hi)}, c, yes, no)
}

func (b *Builder) choose(c, yes, no *Term) *Term {
	switch {
	case yes.IsFalse():
		return b.And(b.Not(c), no)
	case no.IsFalse():
		return b.And(c, yes)
	case yes.IsTrue():
		return b.Or(c, no)
	}
	return b.And(b.Implies(c, yes), b.Or(c, no))
}

// Number returns 1 where the truth value x holds and 0 elsewhere; an integer is returned as it is.
func (b *Builder) Number(x *Term) *Term {
	if !x.IsBool {
		return x
	}
	return b.Ite(x, b.Int(1), b.Int(0))
}

// Le returns x <= y.
func (b *Builder) Le(x, y *Term) *Term {
	base, scale, offset := b.Normal(b.Sub(x, y))
	switch scale.Sign() {
	case 0:
		return b.Bool(offset.Sign() <= 0)
	case 1:
		return b.atMost(base, offset.Neg().Div(scale))
	}
	return b.Not(b.atMost(base, offset.CeilDiv(scale.Neg()).Sub(num.One)))
}

// Lt returns x < y.
func (b *Builder) Lt(x, y *Term) *Term { return b.Not(b.Le(y, x)) }

// Between returns lo <= x <= hi.
func (b *Builder) Between(lo num.Int, x *Term, hi num.Int) *Term {
	if x.Within(lo, hi) {
		return b.True
	}
	return b.And(b.Le(b.Const(lo), x), b.Le(x, b.Const(hi)))
}

func (b *Builder) atMost(x *Term, k num.Int) *Term {
	decided := func(t *Term) bool { return k.Less(t.Lo) || !k.Less(t.Hi) }
	switch {
	case decided(x):
		return b.Bool(!k.Less(x.Hi))
	case x.Op == Ite && (decided(x.Args[1]) || decided(x.Args[2])):
		limit := b.Const(k)
		return b.Ite(x.Args[0], b.Le(x.Args[1], limit), b.Le(x.Args[2], limit))
	}
	return b.intern(Term{Op: Le, K: k, IsBool: true, Hi: num.One}, x)
}

// Eq returns x == y, for two integers or two truth values.
func (b *Builder) Eq(x, y *Term) *Term {
	if x == y {
		return b.True
	}
	if x.IsBool {
		return b.Ite(x, y, b.Not(y))
	}
	if x.Hi.Less(y.Lo) || y.Hi.Less(x.Lo) {
		return b.False
	}
	base, scale, offset := b.Normal(b.Sub(x, y))
	if scale.Is(0) {
		return b.Bool(offset.Is(0))
	}
	if !offset.Mod(scale).Is(0) {
		return b.False
	}
	return b.equals(base, offset.Neg().Div(scale))
}

// Ne returns x != y.
func (b *Builder) Ne(x, y *Term) *Term { return b.Not(b.Eq(x, y)) }

func (b *Builder) equals(x *Term, k num.Int) *Term {
	misses := func(t *Term) bool { return k.Less(t.Lo) || t.Hi.Less(k) }
	decided := func(t *Term) bool { return misses(t) || t.IsConst() }
	switch {
	case misses(x):
		return b.False
	case k.Eq(x.Lo):
		return b.atMost(x, k)
	case k.Eq(x.Hi):
		return b.Not(b.atMost(x, k.Sub(num.One)))
	case x.Op == Ite && (decided(x.Args[1]) || decided(x.Args[2])):
		value := b.Const(k)
		return b.Ite(x.Args[0], b.Eq(x.Args[1], value), b.Eq(x.Args[2], value))
	case x.Op == Rem && k.Is(0):
		return b.Eq(b.Mod(x.Args[0], x.Args[1]), b.Int(0))
	}
	return b.intern(Term{Op: Eq, K: k, IsBool: true, Hi: num.One}, x)
}
