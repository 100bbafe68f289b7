package term

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// maxExpansion is the number of monomials past which a product of sums is left as it is.
const maxExpansion = 36

// Mul returns x * y, multiplied out so that equal polynomials are one term.
func (b *Builder) Mul(x, y *Term) *Term {
	xs, xk := Addends(x)
	ys, yk := Addends(y)
	if len(xs)*len(ys) > maxExpansion {
		return b.monomial(x, y)
	}
	parts := []Addend{{yk, x}}
	for _, q := range ys {
		parts = append(parts, Addend{xk.Mul(q.Coef), q.Of})
		for _, p := range xs {
			parts = append(parts, Addend{p.Coef.Mul(q.Coef), b.monomial(p.Of, q.Of)})
		}
	}
	return b.Linear(num.Zero, parts...)
}

func (b *Builder) monomial(x, y *Term) *Term {
	for range 2 {
		if x.Op == Ite && x.Args[1].IsConst() && x.Args[2].IsConst() {
			return b.Ite(x.Args[0], b.Scale(x.Args[1].K, y), b.Scale(x.Args[2].K, y))
		}
		x, y = y, x
	}
	factors := slices.Concat(Factors(x), Factors(y))
	slices.SortFunc(factors, byID)
	return b.derived(Mul, num.Zero, factors...)
}

// Factors returns the terms whose product is t.
func Factors(t *Term) []*Term {
	if t.Op == Mul {
		return t.Args
	}
	return []*Term{t}
}

// derived returns a node whose bounds follow from those of its arguments.
func (b *Builder) derived(op Op, k num.Int, args ...*Term) *Term {
	t := Term{Op: op, K: k, Args: args}
	ranges := make([]Interval, len(args))
	for i, arg := range args {
		ranges[i] = arg.Bounds()
	}
	image := t.Image(ranges)
	t.Lo, t.Hi = image.Lo, image.Hi
	return b.node(t, args...)
}

// Div returns the Euclidean quotient of x and y.
func (b *Builder) Div(x, y *Term) *Term {
	if !y.IsConst() || y.K.Sign() <= 0 {
		return b.derived(Div, num.Zero, x, y)
	}
	quotient, rest := b.splitMultiples(x, y.K)
	if rest.Op == Div && rest.Args[1].IsConst() && rest.Args[1].K.Sign() > 0 {
		rest, y = rest.Args[0], b.Const(rest.Args[1].K.Mul(y.K))
	}
	return b.Add(quotient, b.derived(Div, num.Zero, rest, y))
}

// Mod returns the Euclidean remainder of x and y.
func (b *Builder) Mod(x, y *Term) *Term {
	if !y.IsConst() || y.K.Sign() <= 0 {
		b.hasRemainder = true
		return b.derived(Mod, num.Zero, x, y)
	}
	if reduced := b.withinOnePeriod(x, y.K); reduced != nil {
		return reduced
	}
	// An inner remainder by a multiple of y changes nothing.
	parts, constant := Addends(x)
	for i, part := range parts {
		if inner := part.Of; (inner.Op == Mod || inner.Op == Rem) && inner.Args[1].IsConst() &&
			inner.Args[1].K.Mul(part.Coef).Mod(y.K).Is(0) {
			parts[i].Of = inner.Args[0]
		}
	}
	_, rest := b.splitMultiples(b.Linear(constant, parts...), y.K)
	if reduced := b.withinOnePeriod(rest, y.K); reduced != nil {
		return reduced
	}
	return b.derived(Mod, num.Zero, rest, y)
}

func (b *Builder) withinOnePeriod(x *Term, period num.Int) *Term {
	if turns := x.Lo.Div(period); turns.Eq(x.Hi.Div(period)) {
		return b.Linear(turns.Mul(period).Neg(), Addend{num.One, x})
	}
	return nil
}

// Quo returns x / y rounded towards zero.
func (b *Builder) Quo(x, y *Term) *Term {
	if x.Lo.Sign() >= 0 {
		return b.Div(x, y)
	}
	if y.IsConst() && !y.Is(0) {
		if exact := b.Exactly(x, y.K); exact != nil {
			return exact
		}
	}
	return b.derived(Quo, num.Zero, x, y)
}

// Rem returns the remainder of Quo.
func (b *Builder) Rem(x, y *Term) *Term {
	if x.Lo.Sign() >= 0 {
		return b.Mod(x, y)
	}
	if y.IsConst() && !y.Is(0) && b.Exactly(x, y.K) != nil {
		return b.Int(0)
	}
	b.hasRemainder = b.hasRemainder || !y.IsConst()
	return b.derived(Rem, num.Zero, x, y)
}

// Wrap reduces x to an integer of the given width.
func (b *Builder) Wrap(x *Term, width int, signed bool) *Term {
	lo, hi := num.Range(width, signed)
	if x.Within(lo, hi) {
		return x
	}
	least := b.Const(lo)
	return b.Add(b.Mod(b.Sub(x, least), b.Const(num.Pow2(width))), least)
}

// Wrapped describes a remainder that Wrap made: it is the wrapped value plus Bias.
type Wrapped struct {
	Parts    []Addend // with Constant, what is wrapped
	Constant num.Int
	Width    int
	Bias     num.Int // 0 unless the value is signed
}

// AsWrapped reads t as a Wrap to at least 32 bits, if it can be one.
func AsWrapped(t *Term) (w Wrapped, ok bool) {
	if t.Op != Mod || !t.Args[1].IsConst() {
		return w, false
	}
	period := t.Args[1].K
	if w.Width, ok = period.Log2(); !ok || (w.Width != 32 && w.Width != 64) {
		return w, false
	}
	half, quarter := num.Pow2(w.Width-1), num.Pow2(w.Width-2)
	w.Parts, w.Constant = Addends(t.Args[0])
	if w.Constant = w.Constant.Add(quarter).Mod(period).Sub(quarter); !w.Constant.Less(quarter) {
		w.Constant, w.Bias = w.Constant.Sub(half), half
	}
	return w, true
}

// Abs returns the magnitude of x.
func (b *Builder) Abs(x *Term) *Term { return b.Ite(b.Lt(x, b.Int(0)), b.Neg(x), x) }

// Pow2 returns 2 to the power x, for x from 0 to 63.
func (b *Builder) Pow2(x *Term) *Term { return b.derived(Pow2, num.Zero, x) }

// BitNot returns ~x.
func (b *Builder) BitNot(x *Term) *Term { return b.Linear(num.MinusOne, Addend{num.MinusOne, x}) }

// Bitwise returns x op y for BitAnd, BitOr or BitXor, as arithmetic where that is simple.
func (b *Builder) Bitwise(op Op, x, y *Term) *Term {
	if x.IsConst() || (!y.IsConst() && y.ID < x.ID) {
		x, y = y, x
	}
	both := b.commonBits(x, y)
	switch {
	case both == nil:
		return b.derived(op, num.Zero, x, y)
	case op == BitAnd:
		return both
	case op == BitOr:
		return b.Sub(b.Add(x, y), both)
	}
	return b.Sub(b.Add(x, y), b.Scale(num.Of(2), both))
}

// commonBits returns x & y if it can be said without a bitwise operation, and else nil.
func (b *Builder) commonBits(x, y *Term) *Term {
	switch {
	case x == y || (y.Op == BitOr && slices.Contains(y.Args, x)) || (x.Op == BitAnd && slices.Contains(x.Args, y)):
		return x
	case (x.Op == BitOr && slices.Contains(x.Args, y)) || (y.Op == BitAnd && slices.Contains(y.Args, x)):
		return y
	case x.IsConst() && y.IsConst():
		return b.Const(x.K.And(y.K))
	case y.Is(-1):
		return x
	case y.Is(0) || b.below(x, y) || b.below(y, x):
		return b.Int(0)
	case x.Within(num.Zero, num.One) && y.Within(num.Zero, num.One):
		return b.Number(b.And(b.Eq(x, b.Int(1)), b.Eq(y, b.Int(1))))
	case y.IsConst():
		return b.masked(x, y.K)
	}
	return nil
}

// below reports whether every bit that x may have is under every bit that y may have.
func (b *Builder) below(x, y *Term) bool {
	return x.Lo.Sign() >= 0 && y.Op == Sum && b.Exactly(y, num.Pow2(x.Hi.BitLen())) != nil
}

// masked returns x & mask if the mask is one run of ones, and else nil.
func (b *Builder) masked(x *Term, mask num.Int) *Term {
	lowest := mask.And(mask.Neg())
	above := mask.Add(lowest)
	if _, isRun := above.Log2(); !isRun && !above.Is(0) {
		return nil
	}
	run := b.Div(x, b.Const(lowest))
	if !above.Is(0) {
		run = b.Mod(run, b.Const(above.Div(lowest)))
	}
	return b.Scale(lowest, run)
}
