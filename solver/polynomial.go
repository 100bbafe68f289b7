package solver

import (
	"encoding/binary"
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// Limits on what is multiplied out. Stopping early loses proofs, never truth.
const (
	maxAddends   = 40 // of one polynomial
	maxMultiples = 48 // of equations
	maxPairs     = 24 // of inequalities
)

// monomial is a product of unknowns, in ascending order.
type monomial []unknown

func (m monomial) key() string {
	key := make([]byte, 0, 4*len(m))
	for _, x := range m {
		key = binary.LittleEndian.AppendUint32(key, uint32(x))
	}
	return string(key)
}

// over returns m divided by d, if d divides it.
func (m monomial) over(d monomial) (rest monomial, divides bool) {
	for _, x := range m {
		if len(d) > 0 && d[0] == x {
			d = d[1:]
		} else {
			rest = append(rest, x)
		}
	}
	return rest, len(d) == 0
}

type addend struct {
	coef num.Int
	of   monomial
}

// polynomial is a sum of monomials. Like a linear, it stands for some quantity for the reasons why.
type polynomial struct {
	addends []addend
	why     levels
}

func (f linear) polynomial() polynomial {
	p := polynomial{why: f.why}
	if !f.constant.Is(0) {
		p.addends = append(p.addends, addend{coef: f.constant})
	}
	for _, e := range f.entries {
		p.addends = append(p.addends, addend{e.coef, monomial{e.of}})
	}
	return p
}

func (p polynomial) times(q polynomial) polynomial {
	result := polynomial{why: p.why | q.why}
	for _, a := range p.addends {
		for _, b := range q.addends {
			m := slices.Concat(a.of, b.of)
			slices.Sort(m)
			if i := slices.IndexFunc(result.addends, func(c addend) bool { return slices.Equal(c.of, m) }); i >= 0 {
				result.addends[i].coef = result.addends[i].coef.Add(a.coef.Mul(b.coef))
			} else {
				result.addends = append(result.addends, addend{a.coef.Mul(b.coef), m})
			}
		}
	}
	result.addends = slices.DeleteFunc(result.addends, func(a addend) bool { return a.coef.Is(0) })
	return result
}

// expansion makes polynomials linear, with one new unknown for each monomial.
type expansion struct {
	*relaxation
	named     map[string]unknown
	monomials []monomial // those that have a name, oldest first
}

func (x *expansion) linear(p polynomial) linear {
	f := linear{why: p.why}
	for _, a := range p.addends {
		f = f.plus(a.coef, x.name(a.of))
	}
	*x.work += int64(len(p.addends))
	return f
}

func (x *expansion) name(m monomial) linear {
	switch len(m) {
	case 0:
		return linear{constant: num.One}
	case 1:
		return single(m[0])
	}
	name, found := x.named[m.key()]
	if !found {
		name = x.fresh()
		x.named[m.key()], x.monomials = name, append(x.monomials, m)
	}
	return single(name)
}

// multiplyOut writes each product over the free unknowns, so that y = x + 1 makes
// y*z equal to x*z + z. Then it adds what follows by multiplying known facts.
func (r *relaxation) multiplyOut() {
	x := &expansion{relaxation: r, named: map[string]unknown{}}
	var zeros []polynomial
	for _, p := range r.products {
		negated := linear{constant: num.MinusOne}.polynomial()
		for _, f := range p.factors {
			if len(negated.addends) <= maxAddends {
				negated = negated.times(r.reduce(f).polynomial())
			}
		}
		if len(negated.addends) <= maxAddends {
			form := r.reduce(p.form).polynomial()
			zero := polynomial{slices.Concat(negated.addends, form.addends), negated.why | form.why}
			zeros, r.zeros = append(zeros, zero), append(r.zeros, x.linear(zero))
		}
	}
	x.multiplyInequalities()
	x.multiplyEquations(zeros)
}

// multiplyEquations multiplies an equation by whatever turns one of its monomials
// into another that occurs. So z = w*x makes z*x equal to w*x*x.
func (x *expansion) multiplyEquations(zeros []polynomial) {
	type multiple struct {
		of int
		by string
	}
	done := map[multiple]bool{}
	for next := 0; next < len(x.monomials); next++ {
		if len(x.monomials[next]) < 3 {
			continue
		}
		for i, zero := range zeros {
			for _, a := range zero.addends {
				by, divides := x.monomials[next].over(a.of)
				if !divides || len(a.of) < 2 || len(by) == 0 || done[multiple{i, by.key()}] {
					continue
				}
				if len(done) == maxMultiples {
					return
				}
				done[multiple{i, by.key()}] = true
				x.zeros = append(x.zeros, x.linear(zero.times(polynomial{addends: []addend{{num.One, by}}})))
			}
		}
	}
}

// multiplyInequalities adds that the product of two forms that are not negative is
// not either, if it needs no new monomial. So p < q and 0 < y make y*p + y <= y*q.
func (x *expansion) multiplyInequalities() {
	isFactor := map[unknown]bool{}
	for _, m := range x.monomials {
		if len(m) == 2 {
			isFactor[m[0]], isFactor[m[1]] = true, true
		}
	}
	var natural []linear
	for _, row := range x.ranges {
		if slices.ContainsFunc(row.form.entries, func(e entry) bool { return !isFactor[e.of] }) {
			continue
		}
		if row.lo.set && row.lo.value.BitLen() <= smallBits {
			natural = append(natural, row.form.shifted(row.lo.value.Neg()).because(row.lo.why))
		}
		if row.hi.set && row.hi.value.BitLen() <= smallBits {
			natural = append(natural, row.form.times(num.MinusOne).shifted(row.hi.value).because(row.hi.why))
		}
	}
	pairs := 0
	for i, f := range natural {
		for _, g := range natural[:i+1] {
			*x.work++
			// The bounds of single unknowns were multiplied when their product was described.
			if len(f.entries)+len(g.entries) > 2 && pairs < maxPairs && x.namesProducts(f, g) {
				pairs++
				x.atMost(linear{}, x.linear(f.polynomial().times(g.polynomial())), 0)
			}
		}
	}
}

func (x *expansion) namesProducts(f, g linear) bool {
	for _, a := range f.entries {
		for _, b := range g.entries {
			if _, found := x.named[monomial{min(a.of, b.of), max(a.of, b.of)}.key()]; !found {
				return false
			}
		}
	}
	return true
}
