package bind

import (
	"strings"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// relation returns the meaning of a comparison, a congruence or a phrase, about
// one value or about each of a sequence's elements.
func (l *binding) relation(n *syntax.Node) term {
	subject := n.Args[0]
	if subject.Kind != syntax.Elements {
		return l.plainRelation(n)
	}
	s := l.sequenceOf(subject.Args[0])
	if n.Is(syntax.Phrase, syntax.AreEqual) {
		return l.neighbours("==", s)
	}
	return l.each(s, func(element term, _ *formula.Expr) term {
		defer l.standIn(subject, element)()
		return l.plainRelation(n)
	})
}

// standIn makes n mean t, and returns what ends that.
func (l *binding) standIn(n *syntax.Node, t term) (end func()) {
	if l.standIns == nil {
		l.standIns = map[*syntax.Node]term{}
	}
	l.standIns[n] = t
	return func() { delete(l.standIns, n) }
}

func (l *binding) plainRelation(n *syntax.Node) term {
	switch {
	case n.Kind == syntax.Binary:
		return l.comparison(n)
	case n.Kind == syntax.Congruence:
		difference := l.arithmetic("-", l.integer(l.term(n.Args[0])), l.integer(l.term(n.Args[1])))
		return l.compare(n.Text, l.arithmetic("%", difference, l.integer(l.term(n.Args[2]))), l.constant(l.Int64(0)))
	case strings.HasPrefix(n.Text, syntax.SortedBy):
		return l.neighbours(strings.TrimPrefix(n.Text, syntax.SortedBy), l.sequenceOf(n.Args[0]))
	case len(n.Args) == 1:
		return l.property(n.Text, n.Args[0])
	}
	left, right := n.Args[0], n.Args[1]
	switch n.Text {
	case syntax.OneOf:
		return l.oneOf(l.term(left), right)
	case syntax.In:
		if right.Kind == syntax.Set {
			return l.oneOf(l.term(left), right)
		}
		return l.occurs(l.term(left), l.sequenceOf(right))
	case syntax.Common:
		if left.Kind != syntax.Set {
			l.fail(Unreadable, "expected a set, such as {1, 2}, before %q", n.Text)
		}
		s := l.contents(l.sequenceOf(right))
		return l.fold(s, l.And, left.Args, func(item *syntax.Node) term { return l.occurs(l.term(item), s) })
	case syntax.BitwiseSubset:
		x, y := l.integer(l.term(left)), l.integer(l.term(right))
		part, whole := l.bits(x, y)
		return l.atom(l.join(x, y), l.Eq(l.Binary(formula.BitAnd, part, whole), part))
	case syntax.Substring:
		return l.substring(l.stringOf(left), l.stringOf(right))
	}
	return l.sequencePhrase(n.Text, l.sequenceOf(left), l.sequenceOf(right))
}

// fold joins a claim for each item, about one subject.
func (l *binding) fold(subject term, connect func(...*formula.Expr) *formula.Expr, items []*syntax.Node, claim func(*syntax.Node) term) term {
	exprs := make([]*formula.Expr, len(items))
	for i, item := range items {
		t := claim(item)
		subject.needs, exprs[i] = l.join(subject, t), t.expr
	}
	return l.atom(subject.needs, connect(exprs...))
}

func (l *binding) oneOf(x term, set *syntax.Node) term {
	if set.Kind == syntax.Words || l.isListOfStrings(x, set) {
		return l.equalsList(x, set)
	}
	return l.fold(x, l.Or, set.Args, func(item *syntax.Node) term {
		if item.Kind == syntax.List {
			return l.equalsList(x, item)
		}
		return l.compare("==", x, l.term(item))
	})
}

// leastPointer is the least magnitude, but for 0, that Daikon takes for a pointer.
const leastPointer = 100000

// property returns the meaning of a phrase with one operand.
func (l *binding) property(phrase string, n *syntax.Node) term {
	switch phrase {
	case syntax.NoModulus:
		l.setAside("it is Daikon's placeholder for a congruence that it has not found")
	case syntax.AreEqual:
		l.fail(Unreadable, "expected \"elements\" before %q", phrase)
	case syntax.NoDuplicates:
		return l.distinct(l.sequenceOf(n))
	case syntax.IsPrintable:
		return l.printable(l.stringOf(n))
	}
	x := l.number(l.term(n))
	if phrase == syntax.IsBoolean && x.is(formula.Float) {
		return l.atom(x.needs, l.Or(l.Eq(x.expr, l.Float(0)), l.Eq(x.expr, l.Float(1))))
	}
	v, zero, one := l.integer(x).expr, l.Int64(0), l.Int64(1)
	switch phrase {
	case syntax.IsBoolean:
		return l.atom(x.needs, l.between(0, v, 1))
	case syntax.IsEven:
		return l.atom(x.needs, l.Eq(l.Binary(formula.Rem, v, l.Int64(2)), zero))
	case syntax.PowerOfTwo:
		return l.atom(x.needs, l.And(l.Le(one, v), l.Eq(l.Binary(formula.BitAnd, v, l.Sub(v, one)), zero)))
	}
	return l.atom(x.needs, l.Or(l.Eq(v, zero), l.Not(l.between(1-leastPointer, v, leastPointer-1))))
}
