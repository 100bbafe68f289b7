package bind

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// needs is what must hold before a term has a value. Each part may be evaluated
// only where those before it hold.
type needs struct {
	present *formula.Expr // if not, the line says nothing about the call
	inRange *formula.Expr // if not, the line is false
	defined *formula.Expr // if not, the nearest comparison is false: a zero divisor
}

// term is the meaning of a part of a line.
type term struct {
	needs
	node *syntax.Node // for messages

	expr     *formula.Expr // nil for a sequence and for a string literal
	typ      *ir.Type      // nil for a number that is computed
	inC      *ir.Type      // the type that C gives an integer that has no typ, if that is known
	text     *text         // set for a string; expr then points to it
	sequence *sequence

	literal bool // a constant as written, or a macro
	// traced marks an element in a claim about whole sequences. Daikon does
	// arithmetic on those that are pointers, in bytes.
	traced bool
	// copied marks an address in a struct that is passed or returned by value.
	copied bool
	// unsignedEnum marks a variable whose typ is int to Daikon, and unsigned to C.
	unsignedEnum bool
	// charAsString and firstOfString mark a char that Kvasir traced as a string, and the reverse.
	charAsString, firstOfString bool
	// testsNull marks a claim that compares a pointer with null.
	testsNull bool
}

func (t term) is(sort formula.Sort) bool { return t.expr != nil && t.expr.Sort == sort }

// isULong reports whether t is of the one type whose values Daikon's longs cannot hold.
func (t term) isULong() bool {
	return t.typ != nil && t.typ.Kind == ir.Int && t.typ.Size == 8 && !t.typ.Signed
}

// isNull reports whether t is a null pointer constant.
func (t term) isNull() bool {
	return t.literal && t.expr != nil && t.expr.Op == formula.Const && !t.is(formula.Float) && t.expr.Int.Is(0)
}

// kind names what t is, for messages.
func (t term) kind() string {
	switch {
	case t.sequence != nil:
		return "a sequence"
	case t.text != nil:
		return "a string"
	case t.is(formula.Pointer):
		return "an address"
	case t.is(formula.Float):
		return "a floating-point number"
	}
	return "an integer"
}

// join returns the needs of all the terms, in order.
func (l *binding) join(first term, rest ...term) needs {
	n := first.needs
	for _, t := range rest {
		if t.needs != l.always && t.needs != n {
			n = needs{l.And(n.present, t.present), l.And(n.inRange, t.inRange), l.And(n.defined, t.defined)}
		}
	}
	return n
}

// require adds a condition of presence. It is asked only where subscripts are in
// range, so that it can use them.
func (l *binding) require(n *needs, present *formula.Expr) {
	if !present.IsTrue() {
		n.present = l.And(n.present, l.Implies(n.inRange, present))
	}
}

// settled makes being defined a part of being in range, as it is for a subscript.
func (l *binding) settled(n needs) needs {
	return needs{n.present, l.And(n.inRange, n.defined), l.always.defined}
}

// atom returns the claim that holds where its operands are defined and body is true.
func (l *binding) atom(n needs, body *formula.Expr) term {
	if l.inCondition {
		// A sample on which a condition throws belongs to neither half.
		n = l.settled(n)
	}
	return term{needs: needs{n.present, n.inRange, l.always.defined}, expr: l.And(n.defined, body)}
}

func (l *binding) constant(e *formula.Expr) term {
	return term{needs: l.always, expr: e, literal: true}
}

func (l *binding) computed(e *formula.Expr) term { return term{needs: l.always, expr: e} }

// truth reads t as C reads a condition.
func (l *binding) truth(t term) term {
	switch {
	case t.is(formula.Bool):
		return t
	case t.is(formula.Pointer):
		t = l.atom(t.needs, l.Not(l.Eq(t.expr, l.Null())))
		t.testsNull = true
		return t
	case t.is(formula.Float):
		return l.atom(t.needs, l.Not(l.Eq(t.expr, l.Float(0))))
	}
	return l.atom(t.needs, l.Not(l.Eq(l.integer(t).expr, l.Int64(0))))
}

// number returns t as an Int or a Float.
func (l *binding) number(t term) term {
	switch {
	case t.is(formula.Bool):
		t.expr = l.If(t.expr, l.Int64(1), l.Int64(0))
	case t.is(formula.Pointer) && t.traced && t.text == nil:
		t.expr, t.typ = l.address(t), nil
	case t.sequence != nil:
		l.sequenceAsScalar(t)
	case !t.is(formula.Int) && !t.is(formula.Float):
		l.wrongKind(t, "a number")
	}
	return t
}

func (l *binding) integer(t term) term {
	if t = l.number(t); !t.is(formula.Int) {
		l.wrongKind(t, "an integer")
	}
	return t
}

func (l *binding) wrongKind(t term, wanted string) {
	l.setAside("%s is %s, where the line needs %s", t.node, t.kind(), wanted)
}

func (l *binding) sequenceAsScalar(t term) {
	l.setAside("%[1]s stands where one value is needed. Daikon prints a first or last element so, without saying which; "+
		"for every element, write %[1]s elements", t.node)
}

// address returns a pointer as a number.
func (l *binding) address(t term) *formula.Expr {
	l.refuseCopy(t)
	return l.Address(t.expr)
}

func (l *binding) refuseCopy(t term) {
	if t.copied {
		l.setAside("%s is an address in a struct that is passed by value, where Kvasir may see a copy of its own", t.node)
	}
}

// maxRanges bounds how deeply range operations nest, since each is built twice.
const maxRanges = 6

// over applies a range operation to body, for k from lo up to hi. What the body
// needs must be the same for every k.
func (l *binding) over(op formula.Op, lo, hi *formula.Expr, body func(k *formula.Expr) term) term {
	defer l.deeper()()
	// The variable is numbered by the ranges inside, not by those around, so that
	// equal claims are one node wherever they stand. A trial finds those.
	trial := body(l.Bound(-l.depth))
	index := l.freeIndex(lo, hi, trial.expr)
	t := body(l.Bound(index))
	if t.needs != trial.needs {
		l.setAside("a subscript depends on the elements of a sequence")
	}
	return term{needs: t.needs, expr: l.Range(op, index, lo, hi, t.expr)}
}

// deeper starts on the body of a range operation, and returns what ends that.
func (l *binding) deeper() (leave func()) {
	if l.depth++; l.depth > maxRanges {
		l.setAside("claims about sequences are nested more than %d deep", maxRanges)
	}
	return func() { l.depth-- }
}

// forAll says that holds is true from 0 up to count.
func (l *binding) forAll(count *formula.Expr, holds func(k *formula.Expr) *formula.Expr) *formula.Expr {
	return l.over(formula.ForAll, l.Int64(0), count, func(k *formula.Expr) term { return l.computed(holds(k)) }).expr
}

// exists says that holds is true somewhere from 0 up to count.
func (l *binding) exists(count *formula.Expr, holds func(k *formula.Expr) *formula.Expr) *formula.Expr {
	return l.over(formula.Exists, l.Int64(0), count, func(k *formula.Expr) term { return l.computed(holds(k)) }).expr
}

// freeIndex returns the least index above those that the range operations in the parts use.
func (b *Binder) freeIndex(parts ...*formula.Expr) (index int) {
	for _, e := range parts {
		height, ok := b.heights[e]
		if !ok && len(e.Args) > 0 {
			if height = b.freeIndex(e.Args...); e.Op >= formula.ForAll && e.Op <= formula.Max {
				height = max(height, e.Index+1)
			}
			b.heights[e] = height
		}
		index = max(index, height)
	}
	return index
}
