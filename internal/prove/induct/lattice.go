package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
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
		if start = num.GCD(start, x); start.Is(1) {
			break
		}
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
			v = combine(l.rows[i][i], v, v[i].Neg(), l.rows[i])
			if common := v.content(num.Zero); num.One.Less(common) {
				v = v.divided(common)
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
