package term

import "github.com/invsift/invsift/internal/logic/num"

const (
	gcdBits = 64 // the width of the arguments that Builder.gcd has room for
	maxGCDs = 6  // in one query, that get axioms
)

// GCD returns the greatest common divisor of the magnitudes of x and y. Solvers read
// it as an unknown function, of which Axioms tells them what Euclid knew.
func (b *Builder) GCD(x, y *Term) *Term {
	if b.gcd == nil {
		b.gcd = b.NewFunc(Func{Name: "gcd", Hi: num.Pow2(gcdBits)})
	}
	if most := num.Max(x.Bounds().Abs().Hi, y.Bounds().Abs().Hi); b.gcd.Hi.Less(most) {
		return b.Apply(b.NewFunc(Func{Name: "gcd", Hi: most}), x, y)
	}
	return b.Apply(b.gcd, x, y)
}

// IsGCD reports whether t is a GCD that has axioms.
func (b *Builder) IsGCD(t *Term) bool { return t.Op == Apply && t.Func == b.gcd }

func (b *Builder) GCDAxioms(constraints ...*Term) (axioms []*Term) {
	if b.gcd == nil {
		return nil
	}
	var found []*Term
	Walk(func(t *Term) bool {
		if b.IsGCD(t) && t.IsClosed() && len(found) < maxGCDs {
			found = append(found, t)
		}
		return true
	}, constraints...)
	zero := b.Int(0)
	for _, g := range found {
		for side := range 2 {
			x, y := g.Args[side], g.Args[1-side]
			divides := b.And(b.Lt(zero, g), b.Le(g, b.Abs(x)), b.Eq(b.Rem(x, g), zero))
			axioms = append(axioms, b.Ite(b.Eq(x, zero), b.Eq(g, b.Abs(y)), divides), b.Implies(b.Eq(x, y), b.Eq(g, b.Abs(x))))
			for _, next := range found {
				if next != g {
					axioms = append(axioms, b.Implies(b.isEuclidStep(x, y, next), b.Eq(g, next)))
				}
			}
		}
	}
	return axioms
}

// isEuclidStep says that the arguments of next are y and what is left of x once y is taken from it.
func (b *Builder) isEuclidStep(x, y, next *Term) *Term {
	var ways []*Term
	for side := range 2 {
		left := next.Args[side]
		reduced := b.Or(b.Eq(left, x), b.Eq(left, b.Sub(x, y)), b.And(b.Ne(y, b.Int(0)), b.Eq(left, b.Rem(x, y))))
		ways = append(ways, b.And(b.Eq(next.Args[1-side], y), reduced))
	}
	return b.Or(ways...)
}
