package solver

import (
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// propagate revises the queued terms until nothing changes. If a domain becomes
// empty it returns false, and the store is only fit to be undone.
func (s *store) propagate() bool {
	s.round, s.roundBegan = s.round+1, s.work
	for i := 0; i < len(s.queue); i++ {
		t := s.queue[i]
		s.node(t).queued = false
		s.work++
		if !s.revise(t) {
			return false
		}
	}
	s.queue = s.queue[:0]
	return true
}

// revise narrows t by its inputs, and its inputs by t.
func (s *store) revise(t *term.Term) bool {
	switch t.Op {
	case term.Not:
		return s.reviseNot(t, t.Args[0]) && s.reviseNot(t.Args[0], t)
	case term.And:
		return s.reviseAnd(t)
	case term.Le:
		return s.reviseLe(t)
	case term.Eq:
		return s.reviseEq(t)
	case term.Ite:
		return s.reviseIte(t)
	case term.Sum:
		if n := s.node(t); len(n.inputs) == 1 {
			return s.reviseMultiple(t, n.inputs[0], n.scale)
		}
		return s.reviseSum(t)
	}
	return s.reviseOperation(t)
}

func (s *store) reviseNot(t, opposite *term.Term) bool {
	return !s.isFixed(opposite) || s.narrow(t, truthDomain(s.isFalse(opposite)), s.why(opposite))
}

func (s *store) reviseAnd(t *term.Term) bool {
	s.work += int64(len(t.Args) / 8)
	if s.isTrue(t) {
		for _, arg := range t.Args {
			if !s.narrow(arg, truth, s.why(t)) {
				return false
			}
		}
		return true
	}
	var undecided *term.Term
	var why levels
	open := 0
	for _, arg := range t.Args {
		switch {
		case s.isFalse(arg):
			return s.narrow(t, falsehood, s.why(arg))
		case s.isTrue(arg):
			why |= s.why(arg)
		default:
			undecided = arg
			open++
		}
	}
	switch {
	case open == 0:
		return s.narrow(t, truth, why)
	case open == 1 && s.isFalse(t):
		return s.narrow(undecided, falsehood, why|s.why(t))
	}
	return true
}

func (s *store) reviseLe(t *term.Term) bool {
	x := t.Args[0]
	d := s.domain(x)
	switch {
	case !t.K.Less(d.hi()):
		return s.narrow(t, truth, s.why(x))
	case t.K.Less(d.lo()):
		return s.narrow(t, falsehood, s.why(x))
	case s.isTrue(t):
		return s.narrowTo(x, term.Interval{Lo: x.Lo, Hi: t.K}, s.why(t))
	case s.isFalse(t):
		return s.narrowTo(x, term.Interval{Lo: t.K.Add(num.One), Hi: x.Hi}, s.why(t))
	}
	return true
}

func (s *store) reviseEq(t *term.Term) bool {
	x := t.Args[0]
	d := s.domain(x)
	switch {
	case !d.contains(t.K):
		return s.narrow(t, falsehood, s.why(x))
	case d.isPoint():
		return s.narrow(t, truth, s.why(x))
	case s.isTrue(t):
		return s.narrow(x, domain{term.Point(t.K)}, s.why(t))
	case s.isFalse(t):
		return s.narrow(x, d.without(t.K), s.why(t)|s.why(x))
	}
	return true
}

// reviseMultiple keeps t = scale*base + t.K, gaps included.
func (s *store) reviseMultiple(t, base *term.Term, scale num.Int) bool {
	image := s.domain(base).affine(scale, t.K)
	if !s.narrow(t, image, s.why(base)) {
		return false
	}
	return image.within(s.domain(t)) || s.narrow(base, s.domain(t).preimage(scale, t.K), s.why(t))
}

// reviseSum keeps the bounds of a sum and its parts consistent.
func (s *store) reviseSum(t *term.Term) bool {
	s.work += int64(len(t.Args) / 2)
	total, why := term.Point(t.K), levels(0)
	for i, arg := range t.Args {
		total = total.Add(s.domain(arg).hull().Scale(t.Coef[i]))
		why |= s.why(arg)
	}
	if !s.tighten(t, total, why) {
		return false
	}
	// Each part can give up only what the sum's own bounds leave unused.
	allowed := s.domain(t).hull()
	if !total.Lo.Less(allowed.Lo) && !allowed.Hi.Less(total.Hi) {
		return true
	}
	rise, fall := allowed.Hi.Sub(total.Lo), allowed.Lo.Sub(total.Hi)
	for i, arg := range t.Args {
		part := s.domain(arg).hull().Scale(t.Coef[i])
		left := term.Interval{Lo: part.Hi.Add(fall), Hi: part.Lo.Add(rise)}
		if !s.tighten(arg, left.Unscale(t.Coef[i]), why|s.why(t)) {
			return false
		}
	}
	return true
}

// reviseOperation bounds a product, quotient, bitwise or floating-point result by
// its arguments. A quotient also bounds its dividend.
func (s *store) reviseOperation(t *term.Term) bool {
	s.work += 4
	args, why := make([]term.Interval, len(t.Args)), levels(0)
	for i, arg := range t.Args {
		args[i] = s.domain(arg).hull()
		why |= s.why(arg)
	}
	if !s.tighten(t, t.Image(args), why) {
		return false
	}
	if (t.Op != term.Div && t.Op != term.Quo) || args[1].Contains(num.Zero) {
		return true
	}
	largest := args[1].Abs().Hi.Sub(num.One)
	remainder := term.Interval{Lo: largest.Neg(), Hi: largest}
	if t.Op == term.Div {
		remainder.Lo = num.Zero
	}
	return s.tighten(t.Args[0], s.domain(t).hull().Mul(args[1]).Add(remainder), why|s.why(t))
}
