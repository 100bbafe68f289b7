package bind

import (
	"maps"
	"slices"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// quantifier returns the meaning of a typed forall or exists. The line needs what
// the body needs at every position in the range, and nothing of the other elements.
func (l *binding) quantifier(n *syntax.Node) term {
	first, last := l.integer(l.term(n.Args[1])), l.integer(l.term(n.Args[2]))
	ends := l.settled(l.join(first, last))
	r := span{binding: l, lo: first.expr, last: last.expr, hi: l.Add(last.expr, l.Int64(1))}

	outer := l.quantified
	defer func() { l.quantified = outer }()
	l.quantified = map[string]*formula.Expr{}
	maps.Copy(l.quantified, outer)
	bodyAt := func(k *formula.Expr) term {
		l.quantified[n.Args[0].Text] = k
		return l.truth(l.term(n.Args[3]))
	}
	defer l.deeper()()
	// As in over, a trial finds the ranges inside. A quantifier there counts even if
	// it folds away, since it must tell its variable from ours while it is split.
	beside := l.quantifierHeight
	l.quantifierHeight = 0
	trial := bodyAt(l.Bound(-l.depth))
	r.k = l.Bound(max(l.quantifierHeight, l.freeIndex(r.lo, r.hi, trial.present, trial.inRange, trial.expr)))
	body := bodyAt(r.k)
	l.quantifierHeight = max(beside, r.k.Index+1)

	// What can be said with no quantifier is, since solvers and readers both do better with that.
	present, eachPresent := r.split(body.present)
	inRange, eachInRange := r.split(body.inRange)
	eachPresent = r.given(body.inRange, eachPresent)
	present = l.And(present, l.Implies(inRange, r.quantify(formula.ForAll, eachPresent)))
	inRange = l.And(inRange, r.quantify(formula.ForAll, eachInRange))

	empty := l.Lt(r.last, r.lo)
	t := term{needs: ends, expr: r.quantify(quantifiers[n.Text], body.expr), testsNull: body.testsNull}
	l.require(&t.needs, l.Or(empty, present))
	t.inRange = l.And(t.inRange, l.Or(empty, inRange))
	return t
}

var quantifiers = map[string]formula.Op{syntax.ForAll: formula.ForAll, syntax.Exists: formula.Exists}

// span is a variable k that goes from lo to last, which is one less than hi.
type span struct {
	*binding
	k, lo, last, hi *formula.Expr
}

func (r span) quantify(op formula.Op, body *formula.Expr) *formula.Expr {
	return r.Range(op, r.k.Index, r.lo, r.hi, body)
}

// split takes apart a condition that must hold throughout a span that is not
// empty: once says all that needs no k, and each is the rest.
func (r span) split(condition *formula.Expr) (once, each *formula.Expr) {
	once, each = r.Bool(true), r.Bool(true)
	for _, part := range conjuncts(condition) {
		if closed := r.atEnds(part); closed != nil {
			once = r.And(once, closed)
		} else {
			each = r.And(each, part)
		}
	}
	return once, each
}

// given simplifies a condition for use where the once half of known holds, by dropping the premises that this meets.
func (r span) given(known, condition *formula.Expr) *formula.Expr {
	open := func(e *formula.Expr) bool { return !slices.Contains(conjuncts(known), e) || r.atEnds(e) == nil }
	simpler := r.Bool(true)
	for _, part := range conjuncts(condition) {
		if part.Op == formula.Or && !slices.ContainsFunc(conjuncts(r.Not(part.Args[0])), open) {
			part = r.Or(part.Args[1:]...)
		}
		simpler = r.And(simpler, part)
	}
	return simpler
}

func conjuncts(e *formula.Expr) []*formula.Expr {
	if e.Op == formula.And {
		return e.Args
	}
	return []*formula.Expr{e}
}

// atEnds says without k that a condition holds throughout, or returns nil. An
// inequality that is linear in k does if it holds at the end where it is tightest.
func (r span) atEnds(condition *formula.Expr) *formula.Expr {
	if !r.varies(condition) {
		return condition
	}
	if condition.Op != formula.Le && condition.Op != formula.Lt || condition.Args[0].Sort != formula.Int {
		return nil
	}
	left, right := r.extremum(condition.Args[0], true), r.extremum(condition.Args[1], false)
	switch {
	case left == nil || right == nil || r.varies(condition.Args[0]) && r.varies(condition.Args[1]):
		return nil
	case condition.Op == formula.Lt:
		return r.Lt(left, right)
	}
	return r.Le(left, right)
}

// extremum returns the greatest or the least value of x in the span, if x is a sum
// in which k occurs at most once, perhaps times a constant. Otherwise it returns nil.
func (r span) extremum(x *formula.Expr, greatest bool) *formula.Expr {
	switch {
	case !r.varies(x):
		return x
	case x == r.k && greatest:
		return r.last
	case x == r.k:
		return r.lo
	case x.Op != formula.Add && x.Op != formula.Sub && x.Op != formula.Mul:
		return nil
	}
	args := slices.Clone(x.Args)
	moving := slices.IndexFunc(args, r.varies)
	fixed := args[1-moving]
	if r.varies(fixed) || x.Op == formula.Mul && fixed.Op != formula.Const {
		return nil
	}
	falls := x.Op == formula.Sub && moving == 1 || x.Op == formula.Mul && fixed.Int.Sign() < 0
	if args[moving] = r.extremum(args[moving], greatest != falls); args[moving] == nil {
		return nil
	}
	return r.Binary(x.Op, args[0], args[1])
}

func (r span) varies(e *formula.Expr) bool {
	return e.Contains(func(part *formula.Expr) bool { return part == r.k })
}

// isQuantified reports whether n names the variable of a quantifier around it.
func (l *binding) isQuantified(n *syntax.Node) bool {
	return slices.ContainsFunc(slices.Collect(maps.Keys(l.quantified)), n.Mentions)
}

// noteSequence records a[] for showing in place of a[i], which has no one value.
func (l *binding) noteSequence(n *syntax.Node) {
	whole := l.forEveryPosition(n)
	for l.isQuantified(whole) && len(whole.Args) > 0 {
		whole = whole.Args[0]
	}
	if whole.IsSequence() {
		var ignored error // the line does not need it
		defer catch(&ignored)
		l.term(whole)
	}
}

// forEveryPosition turns p[i].f into p[].f.
func (l *binding) forEveryPosition(n *syntax.Node) *syntax.Node {
	switch {
	case len(n.Args) > 0 && l.isQuantified(n.Args[0]):
		return n.With(append([]*syntax.Node{l.forEveryPosition(n.Args[0])}, n.Args[1:]...)...)
	case n.Kind == syntax.Index || n.Kind == syntax.Slice:
		return syntax.New(syntax.All, "", n.Args[0])
	}
	return n
}
