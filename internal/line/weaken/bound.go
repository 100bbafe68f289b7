package weaken

import (
	"math"

	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
)

const (
	// overflowMargin keeps a bound away from the ends of a wide type. One that near,
	// such as return <= 2147483646, says only that some sum did not overflow.
	overflowMargin = 1 << 16
	// farthest is how far from 0 a bound may go on what has no integer type.
	farthest = 1<<31 - overflowMargin
	// maxSlack is the greatest c in "x <= y + c", and how far a bound on a sum may move.
	maxSlack = 16
)

// bound returns the tightest "x op c" that holds, where op is >= or <=, and c is
// an integer no tighter than from.
func (s scope) bound(x *syntax.Node, op string, from *syntax.Node) []string {
	// A lower bound is found as an upper bound of the negation.
	sign := num.One
	if op == ">=" {
		sign = num.MinusOne
	}
	start := from.Int.Mul(sign)
	if from.Kind == syntax.Float {
		if !(math.Abs(from.Float) < farthest) {
			return nil
		}
		start = num.Of(int64(math.Ceil(from.Float * sign.Float())))
	}
	claim := func(c num.Int) *syntax.Node {
		if from.Kind == syntax.Float {
			return binary(x, op, &syntax.Node{Kind: syntax.Float, Text: c.Mul(sign).String() + ".0", Float: c.Mul(sign).Float()})
		}
		return binary(x, op, syntax.NewInt(c.Mul(sign)))
	}
	if x.Kind == syntax.Binary {
		return s.least(start, start.Add(num.Of(maxSlack)), claim)
	}
	lo, hi := s.informative(x)
	if op == ">=" {
		hi = lo.Neg()
	}
	if s.premise == nil && !s.refuted(claim(hi)) {
		if observed := s.oracle.Observed(variableName(x)); len(observed) > 0 {
			start = num.Max(start, num.Max(observed[0].Mul(sign), observed[len(observed)-1].Mul(sign)))
		}
	}
	return s.least(start, hi, claim)
}

// informative returns the loosest bounds on x that would still be worth stating.
func (s scope) informative(x *syntax.Node) (lo, hi num.Int) {
	inner := x
	if x.Is(syntax.Call, "orig") && len(x.Args) == 1 {
		inner = x.Args[0]
	}
	switch {
	case inner.Is(syntax.Call, "size"):
		return num.Of(2), num.Of(farthest)
	case inner.Kind == syntax.Last, inner.Kind == syntax.Method:
		return num.One, num.Of(farthest)
	}
	lo, hi, ok := s.oracle.TypeRange(variableName(x))
	if !ok {
		return num.Of(-farthest), num.Of(farthest)
	}
	margin := func(end num.Int) num.Int {
		if end.BitLen() >= 31 {
			return num.Of(overflowMargin)
		}
		return num.One
	}
	return lo.Add(margin(lo)), hi.Sub(margin(hi))
}

// slack returns "x <= y + c" or "x >= y - c" with the least c that holds, for integers.
func (s scope) slack(n *syntax.Node, op string) []string {
	x, y := n.Args[0], n.Args[1]
	if _, _, ok := s.oracle.TypeRange(variableName(x)); !ok || s.suffix == syntax.Lexically {
		return nil
	}
	if _, byPosition := n.ByPosition(); byPosition {
		return nil
	}
	shift := "+"
	if op == ">=" {
		shift = "-"
	}
	return s.least(num.One, num.Of(maxSlack), func(c num.Int) *syntax.Node { return binary(x, op, binary(y, shift, syntax.NewInt(c))) })
}

// least returns the claim for the least c from lo to hi that holds, given that
// claims get weaker as c grows. The known calls usually show the answer, and then
// one proof confirms it. If not, one proof says whether there is any, and the
// search moves out in growing strides and then halves the gap.
func (s scope) least(lo, hi num.Int, claim func(c num.Int) *syntax.Node) []string {
	if hi.Less(lo) || s.refuted(claim(hi)) {
		return nil
	}
	lo = s.leastUnrefuted(lo, hi, claim)
	if s.trivial(claim(lo)) || s.holds(claim(lo)) {
		return s.first(claim(lo))
	}
	if !s.holds(claim(hi)) {
		return nil
	}
	stride := num.One
	for lo = lo.Add(num.One); lo.Less(hi); {
		lo = s.leastUnrefuted(lo, hi, claim)
		c := num.Min(lo.Add(stride).Sub(num.One), midpoint(lo, hi))
		if s.holds(claim(c)) {
			hi = c
		} else {
			lo, stride = c.Add(num.One), num.Min(stride.Mul(stride.Add(num.One)), hi.Sub(c))
		}
	}
	return s.first(claim(hi))
}

// leastUnrefuted returns the least c from lo to hi whose claim no known call breaks, or hi. It goes
// up in growing strides, since a claim that stands must be tested on every call, and one that falls on few.
func (s scope) leastUnrefuted(lo, hi num.Int, claim func(c num.Int) *syntax.Node) num.Int {
	for stride := num.Zero; lo.Less(hi); {
		if c := num.Min(lo.Add(stride), midpoint(lo, hi)); s.refuted(claim(c)) {
			lo, stride = c.Add(num.One), stride.Add(stride).Add(num.One)
		} else {
			hi = c
		}
	}
	return lo
}

func midpoint(lo, hi num.Int) num.Int { return lo.Add(hi).Div(num.Of(2)) }
