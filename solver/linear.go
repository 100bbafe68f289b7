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

// units holds the first unknowns with a coefficient of 1, for all forms to share.
var units = func() []entry {
	all := make([]entry, 1024)
	for x := range all {
		all[x] = entry{unknown(x), num.One}
	}
	return all
}()

func single(x unknown) linear {
	if int(x) < len(units) {
		return linear{entries: units[x : x+1 : x+1]}
	}
	return linear{entries: []entry{{x, num.One}}}
}

// plus returns f + k*g.
func (f linear) plus(k num.Int, g linear) linear {
	sum := linear{entries: f.entries, constant: f.constant.Add(k.Mul(g.constant)), why: f.why | g.why}
	switch {
	case len(g.entries) == 0 || k.Is(0):
	case len(f.entries) == 0 && k.Is(1):
		sum.entries = g.entries
	default:
		sum.entries = merge(f.entries, k, g.entries)
	}
	return sum
}

// replacing returns f with g in the place of x, which has the coefficient k in f and none in g.
func (f linear) replacing(x unknown, k num.Int, g linear) linear {
	if len(f.entries) == 1 {
		f.entries = nil
		return f.plus(k, g)
	}
	entries := slices.DeleteFunc(merge(f.entries, k, g.entries), func(e entry) bool { return e.of == x })
	return linear{entries: entries, constant: f.constant.Add(k.Mul(g.constant)), why: f.why | g.why}
}

// merge returns a + k*b in a new slice.
func merge(a []entry, k num.Int, b []entry) []entry {
	sum := make([]entry, 0, len(a)+len(b))
	for _, e := range b {
		for len(a) > 0 && a[0].of < e.of {
			sum, a = append(sum, a[0]), a[1:]
		}
		coef := k.Mul(e.coef)
		if len(a) > 0 && a[0].of == e.of {
			coef, a = coef.Add(a[0].coef), a[1:]
		}
		if !coef.Is(0) {
			sum = append(sum, entry{e.of, coef})
		}
	}
	return append(sum, a...)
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
