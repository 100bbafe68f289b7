package term

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// Addend is one part of a sum: Coef times Of.
type Addend struct {
	Coef num.Int
	Of   *Term
}

// Addends returns the parts of t that are not constant, in order of ID, and the constant.
func Addends(t *Term) ([]Addend, num.Int) { return appendScaled(nil, t, num.One) }

func appendScaled(parts []Addend, t *Term, by num.Int) ([]Addend, num.Int) {
	switch t.Op {
	case Const:
		return parts, t.K.Mul(by)
	case Sum:
		for i, arg := range t.Args {
			parts = append(parts, Addend{t.Coef[i].Mul(by), arg})
		}
		return parts, t.K.Mul(by)
	}
	return append(parts, Addend{by, t}), num.Zero
}

// Linear returns constant plus the sum of parts, which may be any integer terms.
func (b *Builder) Linear(constant num.Int, parts ...Addend) *Term {
	flat := make([]Addend, 0, few)
	for _, part := range parts {
		var k num.Int
		flat, k = appendScaled(flat, part.Of, part.Coef)
		constant = constant.Add(k)
	}
	slices.SortFunc(flat, func(x, y Addend) int { return x.Of.ID - y.Of.ID })
	merged := flat[:0]
	for _, part := range flat {
		if last := len(merged) - 1; last >= 0 && merged[last].Of == part.Of {
			merged[last].Coef = merged[last].Coef.Add(part.Coef)
		} else {
			merged = append(merged, part)
		}
	}
	return b.sum(constant, slices.DeleteFunc(merged, func(part Addend) bool { return part.Coef.Is(0) }))
}

func (b *Builder) sum(constant num.Int, parts []Addend) *Term {
	if len(parts) == 0 {
		return b.Const(constant)
	}
	if len(parts) == 1 && parts[0].Coef.Is(1) && constant.Is(0) {
		return parts[0].Of
	}
	args, coefs := make([]*Term, 0, few), make([]num.Int, 0, few)
	for _, part := range parts {
		args, coefs = append(args, part.Of), append(coefs, part.Coef)
	}
	// The bounds are often too large for a machine word, so they are worked out only for a new sum.
	like := Term{Op: Sum, K: constant, Coef: coefs}
	if old := b.shared.find(&like, args, like.hashWith(args)); old != nil {
		b.Spend(requestsFor(args))
		return old
	}
	bounds := Point(constant)
	for _, part := range parts {
		bounds = bounds.Add(part.Of.Bounds().Scale(part.Coef))
	}
	return b.node(Term{Op: Sum, K: constant, Lo: bounds.Lo, Hi: bounds.Hi, Coef: append([]num.Int(nil), coefs...)}, args...)
}

// Add returns x + y.
func (b *Builder) Add(x, y *Term) *Term {
	if y.Is(0) {
		return x
	}
	return b.Linear(num.Zero, Addend{num.One, x}, Addend{num.One, y})
}

// Sub returns x - y.
func (b *Builder) Sub(x, y *Term) *Term {
	if y.Is(0) {
		return x
	}
	return b.Linear(num.Zero, Addend{num.One, x}, Addend{num.MinusOne, y})
}

// Plus returns x + k.
func (b *Builder) Plus(x *Term, k int64) *Term {
	if k == 0 {
		return x
	}
	return b.Linear(num.Of(k), Addend{num.One, x})
}

// Scale returns k * x.
func (b *Builder) Scale(k num.Int, x *Term) *Term { return b.Linear(num.Zero, Addend{k, x}) }

// Neg returns -x.
func (b *Builder) Neg(x *Term) *Term { return b.Scale(num.MinusOne, x) }

// Normal writes t as scale*base + offset. The base has no constant, coprime
// coefficients and a positive first one. For a constant, scale is 0 and base nil.
func (b *Builder) Normal(t *Term) (base *Term, scale, offset num.Int) {
	switch t.Op {
	case Const:
		return nil, num.Zero, t.K
	case Sum:
	default:
		return t, num.One, num.Zero
	}
	for _, c := range t.Coef {
		scale = num.GCD(scale, c)
	}
	if t.Coef[0].Sign() < 0 {
		scale = scale.Neg()
	}
	if scale.Is(1) && t.K.Is(0) {
		return t, scale, t.K
	}
	parts := make([]Addend, 0, few)
	for i, arg := range t.Args {
		parts = append(parts, Addend{t.Coef[i].Div(scale), arg})
	}
	return b.sum(num.Zero, parts), scale, t.K
}

// Exactly returns x / k if every coefficient of x is a multiple of k, and else nil.
func (b *Builder) Exactly(x *Term, k num.Int) *Term {
	quotient, rest := b.splitMultiples(x, k)
	if !rest.Is(0) {
		return nil
	}
	return quotient
}

// splitMultiples writes x as k*quotient + rest.
func (b *Builder) splitMultiples(x *Term, k num.Int) (quotient, rest *Term) {
	parts, constant := appendScaled(make([]Addend, 0, few), x, num.One)
	multiples, others := make([]Addend, 0, few), make([]Addend, 0, few)
	for _, part := range parts {
		if part.Coef.Mod(k).Is(0) {
			multiples = append(multiples, Addend{part.Coef.Div(k), part.Of})
		} else {
			others = append(others, part)
		}
	}
	if len(others) == 0 {
		return b.sum(constant.Div(k), multiples), b.Const(constant.Mod(k))
	}
	return b.sum(constant.Quo(k), multiples), b.sum(constant.Rem(k), others)
}
