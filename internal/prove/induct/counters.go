package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// counters returns the variables that may serve as an index: those that move by a little.
func (v *vocabulary) counters() (counters []*term.Term) {
	for _, x := range v.state {
		if len(v.point.Obligations) > 1 && (x.Op == term.Var || slices.Contains(v.point.Cells, x)) && len(counters) < maxCounters {
			next, step := v.point.Obligations[1].Binding.Apply(x), v.step(x)
			if next != x && (step.Abs().Hi.Is(1) || (step.IsPoint() && step.Lo.Abs().Is(2))) {
				counters = append(counters, x)
			}
		}
	}
	return counters
}

// step bounds how much a pass adds to x, unless it wraps.
func (v *vocabulary) step(x *term.Term) term.Interval {
	var from func(next *term.Term, depth int) term.Interval
	from = func(next *term.Term, depth int) term.Interval {
		const maxDepth = 4
		if next.Op == term.Ite && depth < maxDepth {
			return from(next.Args[1], depth+1).Hull(from(next.Args[2], depth+1))
		}
		return v.b.Sub(next, x).Bounds()
	}
	return from(v.unwrapped(v.point.Obligations[1].Binding.Apply(x)), 0)
}

// passed says that the counter has been at position, whichever way it goes.
func (v *vocabulary) passed(position, counter *term.Term) *term.Term {
	b, first := v.b, v.point.Obligations[0].Binding.Apply(counter)
	if v.step(counter).Lo.Sign() < 0 {
		return b.And(b.Lt(counter, position), b.Le(position, first))
	}
	return b.And(b.Le(first, position), b.Lt(position, counter))
}

// solve returns the value of x that makes the sum 0, or nil.
func (p *Prover) solve(sum, x *term.Term) *term.Term {
	sum = p.unwrapped(sum)
	parts, _ := term.Addends(sum)
	for _, part := range parts {
		if part.Of == x {
			return p.b.Exactly(p.b.Sub(p.b.Scale(part.Coef, x), sum), part.Coef)
		}
	}
	return nil
}

// addRates relates a variable that grows by at most so much in a pass to the count of the passes.
func (v *vocabulary) addRates(add func(*term.Term, ...num.Int)) {
	counters := v.counters()
	for _, x := range v.state[:min(len(v.state), maxPaired)] {
		if len(counters) == 0 || slices.Contains(counters, x) {
			continue
		}
		step, counted := v.step(x), v.step(counters[0])
		if step.IsPoint() || !counted.IsPoint() || !counted.Lo.Abs().Is(1) || step.Abs().Hi.BitLen() >= constantBits {
			continue
		}
		for _, rate := range []num.Int{step.Lo, step.Hi} {
			ahead := v.b.Sub(x, v.b.Scale(rate.Mul(counted.Lo), counters[0]))
			if first := v.point.Obligations[0].Binding.Apply(ahead); first.IsConst() {
				add(ahead, first.K, first.K.Neg())
			} else {
				add(v.b.Sub(ahead, first))
			}
		}
	}
}
