package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// equalities guesses linear equalities and congruences among quantities, and
// polynomial equalities up to a degree among those that the linear ones leave free.
type equalities struct {
	quantities []*term.Term // older before newer, so that the newer are expressed by the older
	birth      int          // a fact must speak of something born then
	degree     int
	// factors, if positive, says that only so many quantities, the first, are multiplied.
	factors int
	linear  lattice
	points  []vector

	monomials [][]int // products of quantities, by index
	nonlinear lattice
	cached    []*term.Term
	stale     bool
}

// Limits on polynomial guesses. With few states, any points lie on some curve, and
// large coefficients give such accidents away.
const (
	maxMonomials = 54
	maxPoints    = 200
	maxCoefBits  = 10
	maxValueBits = 24
)

func (e *equalities) weaken(at state) {
	point := make(vector, len(e.quantities))
	for i, quantity := range e.quantities {
		var known bool
		if point[i], known = at(quantity); !known {
			return
		}
	}
	e.stale = e.linear.add(point) || e.stale
	same := func(old vector) bool { return slices.EqualFunc(old, point, num.Int.Eq) }
	if e.degree < 2 || len(e.points) == maxPoints || slices.ContainsFunc(e.points, same) {
		return
	}
	e.points = append(e.points, point)
	e.stale = e.monomials == nil || e.nonlinear.add(e.lifted(point)) || e.stale
}

func (e *equalities) lifted(point vector) vector {
	products := make(vector, len(e.monomials))
	for i, factors := range e.monomials {
		products[i] = num.One
		for _, factor := range factors {
			products[i] = products[i].Mul(point[factor])
		}
	}
	return products
}

func (e *equalities) facts(b *term.Builder, _ map[*term.Term]bool) []*term.Term {
	if !e.stale {
		return e.cached
	}
	e.stale, e.cached = false, nil
	for _, r := range e.linear.relations() {
		if e.factors > 0 {
			break // another template has the linear ones
		}
		// An equality among older quantities alone must be refuted too, since the other equalities are stated modulo it.
		// A large modulus is an accident of a few wrapped values.
		if fact := r.term(b, e.quantities, e.linear.origin); r.modulus.BitLen() <= maxValueBits && (fact.Birth == e.birth || r.modulus.Is(0)) {
			e.cached = append(e.cached, fact)
		}
	}
	if e.degree > 1 {
		e.cached = append(e.cached, e.polynomials(b)...)
	}
	return e.cached
}

func (e *equalities) polynomials(b *term.Builder) (facts []*term.Term) {
	if !e.fit() {
		return nil
	}
	products := make([]*term.Term, len(e.monomials))
	for i, factors := range e.monomials {
		products[i] = b.Int(1)
		for _, factor := range factors {
			products[i] = b.Mul(products[i], e.quantities[factor])
		}
	}
	for _, r := range e.nonlinear.relations() {
		if !slices.ContainsFunc(r.coefs, func(c num.Int) bool { return c.BitLen() > maxCoefBits }) {
			if fact := r.term(b, products, e.nonlinear.origin); fact.Birth == e.birth {
				facts = append(facts, fact)
			}
		}
	}
	return facts
}

// fit chooses the monomials and adds all points, and reports whether there are enough of them.
func (e *equalities) fit() bool {
	var monomials [][]int
	for i, row := range e.linear.rows {
		if row != nil {
			monomials = append(monomials, []int{i})
		}
	}
	singles := len(monomials)
	free := slices.DeleteFunc(slices.Clone(monomials), func(m []int) bool { return e.factors > 0 && m[0] >= e.factors })
	for last, degree := free, 2; degree <= e.degree; degree++ {
		var next [][]int
		for _, m := range last {
			for _, x := range free {
				if x[0] >= m[len(m)-1] {
					next = append(next, append(slices.Clone(m), x[0]))
				}
			}
		}
		if len(monomials)+len(next) > maxMonomials {
			break
		}
		monomials, last = append(monomials, next...), next
	}
	if len(monomials) == singles || len(e.points) < len(monomials)+4 {
		e.monomials = nil
		return false
	}
	if slices.EqualFunc(monomials, e.monomials, slices.Equal) {
		return true // weaken has kept it up to date
	}
	e.monomials, e.nonlinear = monomials, lattice{}
	for _, point := range e.points {
		if !slices.ContainsFunc(point, func(v num.Int) bool { return v.BitLen() > maxValueBits }) {
			e.nonlinear.add(e.lifted(point))
		}
		if e.nonlinear.origin != nil && !slices.ContainsFunc(e.nonlinear.rows, func(row vector) bool { return row == nil }) {
			e.degree = 1 // the points fill the space, and always will
			return false
		}
	}
	if e.nonlinear.origin == nil {
		e.monomials = nil
	}
	return e.monomials != nil
}
