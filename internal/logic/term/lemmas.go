package term

import "github.com/invsift/invsift/internal/logic/num"

// The axioms here need induction over a range, so no number of instances would stand in for them.

// sumAtLeast says that a sum of elements that are not negative is at least one of them, and
// more by one for each of the others if none is 0.
func (b *Builder) sumAtLeast(total, position *Term) *Term {
	lo, hi, element := total.Args[0], total.Args[1], b.At(total, position)
	least := b.Range(Least, int(total.K.Bits()), lo, hi, total.Args[2])
	others := b.Ite(b.Le(b.Int(1), least), b.Plus(b.Sub(hi, lo), -1), b.Int(0))
	return b.Implies(b.And(b.Covers(total, position), b.Le(b.Int(0), least)), b.Le(b.Add(element, others), total))
}

// chain is a ForAll that bounds the step from each element to the next, as "sorted" does:
// height(k) - height(k+1) <= most.
type chain struct {
	b      *Builder
	all    *Term
	height *Term
	most   num.Int
}

func (b *Builder) asChain(t *Term) (c chain, found bool) {
	test := t.Args[2]
	if test.Op == Not {
		test = test.Args[0]
	}
	if t.Op != ForAll || test.Op != Le || test.Args[0].Op != Sum || len(test.Args[0].Args) != 2 {
		return c, false
	}
	fall, most := test.Args[0], test.K
	if test != t.Args[2] {
		fall, most = b.Neg(fall), most.Add(num.One).Neg()
	}
	for i, element := range fall.Args {
		c = chain{b, t, b.Scale(fall.Coef[i], element), most}
		if b.Sub(c.height, c.at(b.Plus(b.Bound(int(t.K.Bits())), 1))) == fall {
			return c, true
		}
	}
	return c, false
}

func (c chain) at(position *Term) *Term { return c.b.instance(int(c.all.K.Bits()), c.height, position) }

// has reports whether a solution puts the position in the chain, and gives its height.
func (c chain) has(m *partialModel, position *Term) bool {
	within, _ := m.value(c.b.And(c.b.Le(c.all.Args[0], position), c.b.Le(position, c.all.Args[1])))
	_, known := m.value(c.at(position))
	return known && within.Is(1)
}

// between adds up the steps from one position to a later one.
func (c chain) between(from, to *Term) *Term {
	b := c.b
	within := b.And(c.all, b.Le(c.all.Args[0], from), b.Le(from, to), b.Le(to, c.all.Args[1]))
	return b.Implies(within, b.Le(b.Sub(c.at(from), c.at(to)), b.Scale(c.most, b.Sub(to, from))))
}
