package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/num"
	"github.com/invsift/invsift/internal/term"
)

type vector []num.Int

// combine returns a*v + c*w.
func combine(a num.Int, v vector, c num.Int, w vector) vector {
	sum := make(vector, len(v))
	for i := range sum {
		sum[i] = a.Mul(v[i]).Add(c.Mul(w[i]))
	}
	return sum
}

// content returns the greatest common divisor of v and start.
func (v vector) content(start num.Int) num.Int {
	for _, x := range v {
		start = num.GCD(start, x)
	}
	return start
}

func (v vector) divided(by num.Int) vector {
	for i := range v {
		v[i] = v[i].Div(by)
	}
	return v
}

// lattice is the least set of points that holds those added and is closed under
// their differences: over the integers, which gives equalities and congruences
// (Granger, 1991), or over the rationals, which gives equalities (Karr, 1976).
type lattice struct {
	integral bool
	origin   vector
	rows     []vector // by the place of their first entry that is not 0; nil if there is none
}

// add reports whether the point was outside.
func (l *lattice) add(point vector) (grew bool) {
	if l.origin == nil {
		l.origin, l.rows = point, make([]vector, len(point))
		return true
	}
	v := combine(num.One, point, num.MinusOne, l.origin)
	for i := range v {
		switch {
		case v[i].Is(0):
		case l.rows[i] == nil:
			l.rows[i] = v
			return true
		case !l.integral:
			if v = combine(l.rows[i][i], v, v[i].Neg(), l.rows[i]); !v.content(num.Zero).Is(0) {
				v = v.divided(v.content(num.Zero))
			}
		default:
			// Euclid's algorithm, on whole rows.
			for {
				if v = combine(num.One, v, v[i].Quo(l.rows[i][i]).Neg(), l.rows[i]); v[i].Is(0) {
					break
				}
				v, l.rows[i], grew = l.rows[i], v, true
			}
		}
	}
	return grew
}

// relation says that the sum of coefs times a point's distance from the origin is a
// multiple of modulus, or 0 if that is 0.
type relation struct {
	coefs   vector
	modulus num.Int
}

// relations returns what all points have in common. Going through the places in
// order, it works out how many times a point must take each row.
func (l *lattice) relations() []relation {
	var found []relation
	times := make([]relation, len(l.rows)) // coefs over modulus
	for i, row := range l.rows {
		rest := relation{make(vector, len(l.rows)), num.One}
		rest.coefs[i] = num.One
		for j, earlier := range l.rows[:i] {
			if earlier != nil && !earlier[i].Is(0) {
				rest = relation{combine(times[j].modulus, rest.coefs, rest.modulus.Mul(earlier[i]).Neg(), times[j].coefs), rest.modulus.Mul(times[j].modulus)}
				rest = rest.reduced()
			}
		}
		if row == nil {
			found = append(found, relation{coefs: rest.coefs.divided(rest.coefs.content(num.Zero))})
			continue
		}
		times[i] = relation{rest.coefs, rest.modulus.Mul(row[i])}.reduced()
		if modulus := times[i].modulus.Abs(); l.integral && !modulus.Is(1) {
			found = append(found, relation{slices.Clone(times[i].coefs), modulus})
		}
	}
	return found
}

func (r relation) reduced() relation {
	common := r.coefs.content(r.modulus)
	return relation{r.coefs.divided(common), r.modulus.Div(common)}
}

// term states the relation of the quantities.
func (r relation) term(b *term.Builder, quantities []*term.Term, origin vector) *term.Term {
	var constant num.Int
	parts := make([]term.Addend, len(quantities))
	half := r.modulus.Div(num.Of(2))
	for i, c := range r.coefs {
		if c = c.Mod(r.modulus); half.Less(c) && !r.modulus.Is(0) {
			c = c.Sub(r.modulus)
		}
		parts[i], constant = term.Addend{Coef: c, Of: quantities[i]}, constant.Add(c.Mul(origin[i]))
	}
	sum := b.Linear(num.Zero, parts...)
	if r.modulus.Is(0) {
		return b.Eq(sum, b.Const(constant))
	}
	return b.Eq(b.Mod(sum, b.Const(r.modulus)), b.Const(constant.Mod(r.modulus)))
}

// equalities guesses linear equalities and congruences among quantities, and
// polynomial equalities up to a degree among those that the linear ones leave free.
type equalities struct {
	quantities []*term.Term // older before newer, so that the newer are expressed by the older
	birth      int          // a fact must speak of something born then
	degree     int
	linear     lattice
	points     []vector

	monomials [][]int // products of quantities, by index
	curved    lattice
	cached    []*term.Term
	stale     bool
}

// Limits on polynomial guesses. With few states, any points lie on some curve, and
// large coefficients give such accidents away.
const (
	maxMonomials = 36
	maxPoints    = 200
	maxCoefBits  = 10
	maxValueBits = 24
)

func (e *equalities) admit(at state) {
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
	e.stale = e.stale || e.monomials == nil || e.curved.add(e.lifted(point))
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
		// What older quantities have in common by chance must still be refuted, or it would hide in the rest.
		if fact := r.term(b, e.quantities, e.linear.origin); r.modulus.BitLen() <= 65 && (fact.Birth == e.birth || r.modulus.Is(0)) {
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
	for _, r := range e.curved.relations() {
		if !slices.ContainsFunc(r.coefs, func(c num.Int) bool { return c.BitLen() > maxCoefBits }) {
			if fact := r.term(b, products, e.curved.origin); fact.Birth == e.birth {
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
		if row != nil && e.varies(i) {
			monomials = append(monomials, []int{i})
		}
	}
	free := slices.Clone(monomials)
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
	if len(monomials) == len(free) || len(e.points) < len(monomials)+4 {
		e.monomials = nil
		return false
	}
	e.monomials, e.curved = monomials, lattice{}
	for _, point := range e.points {
		if !slices.ContainsFunc(point, func(v num.Int) bool { return v.BitLen() > maxValueBits }) {
			e.curved.add(e.lifted(point))
		}
		if e.curved.origin != nil && !slices.ContainsFunc(e.curved.rows, func(row vector) bool { return row == nil }) {
			e.degree = 1 // the points fill the space, and always will
			return false
		}
	}
	if e.curved.origin == nil {
		e.monomials = nil
	}
	return e.monomials != nil
}

// varies reports whether a quantity has more values than a polynomial of its own could list.
func (e *equalities) varies(i int) bool {
	var values []num.Int
	for _, point := range e.points {
		if !slices.ContainsFunc(values, point[i].Eq) {
			if values = append(values, point[i]); len(values) > e.degree {
				return true
			}
		}
	}
	return false
}
