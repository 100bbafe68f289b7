package bind

import (
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// each says that a claim holds for every element of s.
func (l *binding) each(s term, claim func(element term, k *formula.Expr) term) term {
	return l.over(formula.ForAll, l.Int64(0), s.sequence.length, func(k *formula.Expr) term { return claim(l.element(s, k), k) })
}

// occurs says that some element of s equals x.
func (l *binding) occurs(x, s term) term {
	return l.over(formula.Exists, l.Int64(0), s.sequence.length, func(k *formula.Expr) term {
		return l.compare("==", x, l.element(s, k))
	})
}

// neighbours compares each element with the next.
func (l *binding) neighbours(op string, s term) term {
	one := l.Int64(1)
	return l.over(formula.ForAll, l.Int64(0), l.Sub(s.sequence.length, one), func(k *formula.Expr) term {
		return l.compare(op, l.element(s, k), l.element(s, l.Add(k, one)))
	})
}

func (l *binding) distinct(s term) term {
	return l.each(s, func(element term, k *formula.Expr) term {
		return l.over(formula.ForAll, l.Int64(0), k, func(j *formula.Expr) term { return l.compare("!=", element, l.element(s, j)) })
	})
}

// given returns the claim that first holds, and then t.
func (l *binding) given(first *formula.Expr, t term) term {
	t.expr = l.And(first, t.expr)
	return t
}

// sameElements says that x and y have one length, and equal elements at each position.
func (l *binding) sameElements(x, y term, equal func(x, y term) term) term {
	return l.given(l.Eq(x.sequence.length, y.sequence.length), l.each(x, func(element term, k *formula.Expr) term {
		return equal(element, l.element(y, k))
	}))
}

// equalsList says that s is the whole of a list.
func (l *binding) equalsList(s term, list *syntax.Node) term {
	switch {
	case s.text != nil:
		return l.equalsCodes(s, list)
	case s.sequence == nil:
		l.wrongKind(s, "a sequence, such as a[]")
	case l.isListOfStrings(s, list):
		return l.equalsStrings(s, list)
	case list.Kind == syntax.Words:
		l.setAside("%.40s is not a list of constants, and %s holds no strings", list, s.node)
	}
	s = l.contents(s)
	parts := []*formula.Expr{l.Eq(s.sequence.length, l.Int64(int64(len(list.Args))))}
	for i, item := range list.Args {
		element, value := l.element(s, l.Int64(int64(i))), l.term(item)
		if !value.literal {
			l.wrongKind(value, "a constant")
		}
		if element.is(formula.Float) {
			parts = append(parts, l.tracesAs(element, l.ToFloat(l.number(value).expr).Float))
		} else {
			parts = append(parts, l.compare("==", element, value).expr)
		}
	}
	return l.atom(s.needs, l.And(parts...))
}

// sequencePhrase returns the meaning of a phrase between two sequences.
func (l *binding) sequencePhrase(phrase string, x, y term) term {
	zero, one, length := l.Int64(0), l.Int64(1), x.sequence.length
	switch phrase {
	case syntax.Reverse:
		return l.given(l.Eq(length, y.sequence.length), l.each(x, func(element term, k *formula.Expr) term {
			return l.compare("==", element, l.element(y, l.Sub(l.Sub(length, one), k)))
		}))
	case syntax.Subsequence:
		return l.over(formula.Exists, zero, l.Add(l.Sub(y.sequence.length, length), one), func(start *formula.Expr) term {
			return l.each(x, func(element term, k *formula.Expr) term {
				return l.compare("==", l.element(y, l.Add(start, k)), element)
			})
		})
	case syntax.Superset:
		x, y = y, x
	}
	return l.each(x, func(element term, _ *formula.Expr) term { return l.occurs(element, y) })
}

func (l *binding) suffixed(n *syntax.Node) term {
	claim := n.Args[0]
	if n.Text == syntax.Elementwise {
		return l.elementwise(claim)
	}
	if !claim.IsComparison() {
		l.fail(Unreadable, "(%s) must follow a comparison of two sequences", n.Text)
	}
	x, y := l.sequenceOf(claim.Args[0]), l.sequenceOf(claim.Args[1])
	switch claim.Text {
	case "<", ">":
		return l.lexically(claim.Text, x, y)
	case "<=":
		return l.not(l.lexically(">", x, y))
	case ">=":
		return l.not(l.lexically("<", x, y))
	}
	return l.negatedIf(claim.Text == "!=", l.sameElements(x, y, func(x, y term) term { return l.compare("==", x, y) }))
}

// lexically says that x comes before y in a dictionary if op is <, and after it if op is >.
func (l *binding) lexically(op string, x, y term) term {
	zero := l.Int64(0)
	common := l.If(l.Le(x.sequence.length, y.sequence.length), x.sequence.length, y.sequence.length)
	agree := func(count *formula.Expr) term {
		return l.over(formula.ForAll, zero, count, func(k *formula.Expr) term { return l.compare("==", l.element(x, k), l.element(y, k)) })
	}
	differs := l.over(formula.Exists, zero, common, func(k *formula.Expr) term {
		a, b := l.element(x, k), l.element(y, k)
		decides := l.compare(op, a, b).expr
		if op == "<" && a.is(formula.Float) {
			// Daikon takes whatever is neither equal nor greater, as NaN is, for less.
			decides = l.Not(l.compare(">=", a, b).expr)
		}
		return l.given(decides, agree(k))
	})
	isPrefix := l.given(l.exactly(op, x.sequence.length, y.sequence.length), agree(common))
	return term{needs: differs.needs, expr: l.Or(differs.expr, isPrefix.expr)}
}

// elementwise says that the sequences in a claim have one length, and that the
// claim holds of their elements at each position.
func (l *binding) elementwise(claim *syntax.Node) term {
	sequences := l.sequencesIn(claim, nil)
	if len(sequences) == 0 {
		l.setAside("(%s) follows a claim that names no sequence", syntax.Elementwise)
	}
	first := sequences[0].sequence
	var lengths []*formula.Expr
	for _, s := range sequences[1:] {
		lengths = append(lengths, l.Eq(first.length, s.sequence.length))
	}
	if claim.IsComparison() && claim.Args[0].IsSequence() && claim.Args[1].IsSequence() && first.isSlice {
		lengths = append(lengths, l.Lt(l.Int64(0), first.length))
	}
	t := l.over(formula.ForAll, l.Int64(0), first.length, func(k *formula.Expr) term {
		for _, s := range sequences {
			element := l.element(s, k)
			element.traced = true
			defer l.standIn(s.node, element)()
		}
		return l.truth(l.term(claim))
	})
	t.needs = l.join(term{needs: l.join(sequences[0], sequences[1:]...)}, t)
	return l.given(l.And(lengths...), t)
}

// sequencesIn appends the sequences that are operands in n.
func (l *binding) sequencesIn(n *syntax.Node, found []term) []term {
	switch {
	case n.IsSequence():
		return append(found, l.sequenceOf(n))
	case isVariable(n), n.Kind == syntax.Quantifier:
		return found
	}
	for _, arg := range n.Args {
		found = l.sequencesIn(arg, found)
	}
	return found
}
