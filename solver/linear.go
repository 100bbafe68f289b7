package solver

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// unknown numbers a variable of the linear relaxation.
type unknown int32

type entry struct {
	of   unknown
	coef num.Int
}

// linear is an immutable sum of unknowns, in ascending order, plus a constant. It
// stands for some quantity, which it equals for the reasons why.
type linear struct {
	entries  []entry
	constant num.Int
	why      levels
}

func single(x unknown) linear { return linear{entries: []entry{{x, num.One}}} }

// plus returns f + k*g.
func (f linear) plus(k num.Int, g linear) linear {
	sum := linear{entries: f.entries, constant: f.constant.Add(k.Mul(g.constant)), why: f.why | g.why}
	if len(g.entries) == 0 || k.Is(0) {
		return sum
	}
	if len(f.entries) == 0 && k.Is(1) {
		sum.entries = g.entries
		return sum
	}
	sum.entries = make([]entry, 0, len(f.entries)+len(g.entries))
	rest := f.entries
	for _, e := range g.entries {
		for len(rest) > 0 && rest[0].of < e.of {
			sum.entries, rest = append(sum.entries, rest[0]), rest[1:]
		}
		coef := k.Mul(e.coef)
		if len(rest) > 0 && rest[0].of == e.of {
			coef, rest = coef.Add(rest[0].coef), rest[1:]
		}
		if !coef.Is(0) {
			sum.entries = append(sum.entries, entry{e.of, coef})
		}
	}
	sum.entries = append(sum.entries, rest...)
	return sum
}

func (f linear) minus(g linear) linear { return f.plus(num.MinusOne, g) }

func (f linear) times(k num.Int) linear { return linear{}.plus(k, f) }

func (f linear) shifted(k num.Int) linear {
	f.constant = f.constant.Add(k)
	return f
}

func (f linear) because(why levels) linear {
	f.why |= why
	return f
}

// primitive writes the unknowns of f as scale*entries, with coprime coefficients
// of which the first is positive.
func (f linear) primitive() (entries []entry, scale num.Int) {
	for _, e := range f.entries {
		if scale = num.GCD(scale, e.coef); scale.Is(1) {
			break
		}
	}
	if f.entries[0].coef.Sign() < 0 {
		scale = scale.Neg()
	}
	if scale.Is(1) {
		return f.entries, scale
	}
	entries = make([]entry, len(f.entries))
	for i, e := range f.entries {
		entries[i] = entry{e.of, e.coef.Div(scale)}
	}
	return entries, scale
}

func hashEntries(entries []entry) uint64 {
	var h uint64
	for _, e := range entries {
		h = (h*31+uint64(e.of)+1)*0x9e3779b97f4a7c15 + e.coef.Hash()
	}
	return h
}

func sameEntries(a, b []entry) bool {
	return slices.EqualFunc(a, b, func(x, y entry) bool { return x.of == y.of && x.coef.Eq(y.coef) })
}
