package solver

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// product says that form is the product of factors.
type product struct {
	form    linear
	factors []linear
}

// factor is a form with the bounds that the store has for it.
type factor struct {
	form   linear
	bounds term.Interval
	why    levels
}

func (r *relaxation) factor(t *term.Term) factor {
	return factor{r.form(t), r.s.domain(t).hull(), r.s.why(t)}
}

func (r *relaxation) multiply(t *term.Term, f linear) {
	factors := make([]factor, len(t.Args))
	for i, arg := range t.Args {
		factors[i] = r.factor(arg)
	}
	r.addProduct(f, factors...)
}

// smallBits is the size up to which a factor's bound is worth a row.
const smallBits = 20

// addProduct records f = the product of factors. For two factors it adds that
// their distances from their bounds have a product of known sign (McCormick).
func (r *relaxation) addProduct(f linear, factors ...factor) {
	p := product{form: f}
	for _, x := range factors {
		p.factors = append(p.factors, x.form)
	}
	r.products = append(r.products, p)
	if len(factors) != 2 {
		return
	}
	x, y := factors[0], factors[1]
	for i, a := range []num.Int{x.bounds.Lo, x.bounds.Hi} {
		for j, b := range []num.Int{y.bounds.Lo, y.bounds.Hi} {
			if a.BitLen() > smallBits || b.BitLen() > smallBits {
				continue
			}
			plane := x.form.times(b).plus(a, y.form).shifted(a.Mul(b).Neg())
			if i == j {
				r.atMost(plane, f, x.why|y.why)
			} else {
				r.atMost(f, plane, x.why|y.why)
			}
		}
	}
}

// division is a dividend and a divisor; a quotient and a remainder share one.
type division struct {
	x, y      *term.Term
	truncates bool
}

func divisionOf(t *term.Term) division {
	return division{t.Args[0], t.Args[1], t.Op == term.Quo || t.Op == term.Rem}
}

type quotient struct {
	division
	times, rest linear
}

func (d division) quotient(b *term.Builder) *term.Term {
	if d.truncates {
		return b.Quo(d.x, d.y)
	}
	return b.Div(d.x, d.y)
}

// divide ties f, the form of a quotient or remainder, to x = y*times + rest.
func (r *relaxation) divide(t *term.Term, f linear) {
	key := divisionOf(t)
	i := slices.IndexFunc(r.quotients, func(q quotient) bool { return q.division == key })
	if i < 0 {
		i, r.quotients = len(r.quotients), append(r.quotients, r.newQuotient(key))
	}
	q := r.quotients[i]
	if t.Op == term.Div || t.Op == term.Quo {
		r.zeros = append(r.zeros, f.minus(q.times))
	} else {
		r.zeros = append(r.zeros, f.minus(q.rest))
	}
}

func (r *relaxation) newQuotient(d division) quotient {
	x, y := r.factor(d.x), r.factor(d.y)
	q := quotient{d, single(r.fresh()), single(r.fresh())}
	shape := term.Term{Op: term.Div}
	if d.truncates {
		shape.Op = term.Quo
	}
	times := factor{q.times, shape.Image([]term.Interval{x.bounds, y.bounds}), x.why | y.why}
	r.ranges = append(r.ranges, bounded{q.times, limit{true, times.bounds.Lo, times.why}, limit{true, times.bounds.Hi, times.why}})
	if y.bounds.IsPoint() {
		r.zeros = append(r.zeros, x.form.plus(y.bounds.Lo.Neg(), q.times).minus(q.rest).because(y.why))
	} else {
		multiple := single(r.fresh())
		r.addProduct(multiple, y, times)
		r.zeros = append(r.zeros, x.form.minus(multiple).minus(q.rest))
	}
	var zero linear
	if !y.bounds.Contains(num.Zero) {
		largest := y.form.times(num.Of(int64(y.bounds.Lo.Sign()))).shifted(num.MinusOne)
		r.atMost(q.rest, largest, y.why)
		if d.truncates {
			r.atMost(largest.times(num.MinusOne), q.rest, y.why)
		} else {
			r.atMost(zero, q.rest, y.why)
		}
	}
	switch {
	case x.bounds.Lo.Sign() >= 0:
		r.atMost(zero, q.rest, x.why)
		r.atMost(q.rest, x.form, x.why)
	case x.bounds.Hi.Sign() <= 0 && d.truncates:
		r.atMost(q.rest, zero, x.why)
		r.atMost(x.form, q.rest, x.why)
	}
	return q
}

// combineBits bounds f, the form of a bitwise result, by the bits that its arguments share.
func (r *relaxation) combineBits(t *term.Term, f linear) {
	x, y := r.factor(t.Args[0]), r.factor(t.Args[1])
	// Twice the shared bits: x + y is x|y plus x&y, and x^y plus twice x&y.
	two := num.Of(2)
	shared := f.times(two)
	switch t.Op {
	case term.BitOr:
		shared = x.form.plus(num.One, y.form).minus(f).times(two)
	case term.BitXor:
		shared = x.form.plus(num.One, y.form).minus(f)
	}
	for range 2 {
		switch {
		case x.bounds.Lo.Sign() >= 0:
			r.atMost(linear{}, shared, x.why)
			r.atMost(shared, x.form.times(two), x.why)
		case x.bounds.Hi.Sign() < 0:
			r.atMost(shared, y.form.times(two), x.why)
		}
		x, y = y, x
	}
}

// deduce adds what only shows once the linear equations are solved, and reports
// whether there was any.
func (r *relaxation) deduce(v *view) bool {
	if len(r.products) > 0 {
		r.multiplyOut()
	}
	r.equateLikeTerms(v)
	return len(r.zeros) > 0
}

// call is an operation with the forms of its arguments.
type call struct {
	t    *term.Term
	args []linear
}

// equateLikeTerms equates the results of one operation on arguments that the equations make equal.
func (r *relaxation) equateLikeTerms(v *view) {
	clear(r.places)
	r.calls, r.arguments = r.calls[:0], r.arguments[:0]
	for _, t := range v.numbers {
		if t.Op != term.Apply && (t.Op < term.Div || t.Op > term.FloatToInt) {
			continue
		}
		start, hash, why := len(r.arguments), uint64(t.Op), levels(0)
		if t.Func != nil {
			hash += uint64(t.Func.ID) << 8
		}
		for _, arg := range t.Args {
			f := r.reduce(r.form(arg))
			r.arguments, why = append(r.arguments, f), why|f.why
			hash = (hash*0x9e3779b97f4a7c15+hashEntries(f.entries))*31 + f.constant.Hash()
		}
		this := call{t, r.arguments[start:]}
		place, found := r.places[hash]
		if !found {
			r.places[hash], r.calls = len(r.calls), append(r.calls, this)
			continue
		}
		other := r.calls[place]
		same := other.t.Op == t.Op && other.t.Func == t.Func && other.t.K.Eq(t.K) &&
			slices.EqualFunc(this.args, other.args, func(f, g linear) bool {
				why |= g.why
				return f.constant.Eq(g.constant) && sameEntries(f.entries, g.entries)
			})
		if same {
			r.zeros = append(r.zeros, r.form(t).minus(r.form(other.t)).because(why))
		}
	}
}
