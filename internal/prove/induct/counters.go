package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// counters returns the variables that may serve as an index: those that move by a little.
func (o *vocabulary) counters() (counters []*term.Term) {
	for _, x := range o.state {
		if len(o.point.Obligations) > 1 && (x.Op == term.Var || slices.Contains(o.point.Cells, x)) && len(counters) < maxCounters {
			next, step := o.point.Obligations[1].Binding.Apply(x), o.step(x)
			if next != x && (step.Abs().Hi.Is(1) || (step.IsPoint() && step.Lo.Abs().Is(2))) {
				counters = append(counters, x)
			}
		}
	}
	return counters
}

// step bounds how much a pass adds to x, unless it wraps.
func (o *vocabulary) step(x *term.Term) term.Interval {
	var from func(next *term.Term, depth int) term.Interval
	from = func(next *term.Term, depth int) term.Interval {
		const maxDepth = 4
		if next.Op == term.Ite && depth < maxDepth {
			return from(next.Args[1], depth+1).Hull(from(next.Args[2], depth+1))
		}
		return o.b.Sub(next, x).Bounds()
	}
	return from(o.unwrapped(o.point.Obligations[1].Binding.Apply(x)), 0)
}

// limitOf returns the older number that the loop's first test of counter compares it with, or nil.
func (o *vocabulary) limitOf(counter *term.Term) *term.Term {
	for _, test := range term.Conjuncts(o.point.Passes) {
		if test.Op == term.Not {
			test = test.Args[0]
		}
		if test.Op != term.Le && test.Op != term.Eq {
			continue
		}
		parts, _ := term.Addends(test.Args[0])
		if len(parts) == 2 && parts[1].Of == counter && parts[0].Of.Birth < o.point.Birth && parts[0].Coef.Eq(parts[1].Coef.Neg()) {
			return parts[0].Of
		}
	}
	return nil
}

// upToCounter returns what the comparisons become with a counter in the place of the limit that it runs to.
func (o *vocabulary) upToCounter(comparisons []*term.Term) (variants []*term.Term) {
	for _, counter := range o.counters() {
		limit := o.limitOf(counter)
		for shift := int64(-1); shift <= 1 && limit != nil; shift++ {
			sooner := o.b.Substitution([]*term.Term{limit}, []*term.Term{o.b.Plus(counter, shift)})
			for _, comparison := range comparisons[:min(len(comparisons), maxProperties/4)] {
				if variant := sooner.Rewrite(comparison); variant != comparison {
					variants = appendNew(variants, variant)
				}
			}
		}
	}
	return variants
}

// addRates relates a variable that grows by at most so much in a pass to the count of the passes.
func (o *vocabulary) addRates(add func(*term.Term, ...num.Int)) {
	counters := o.counters()
	for _, x := range o.state[:min(len(o.state), maxPaired)] {
		if len(counters) == 0 || slices.Contains(counters, x) {
			continue
		}
		step, counted := o.step(x), o.step(counters[0])
		if step.IsPoint() || !counted.IsPoint() || !counted.Lo.Abs().Is(1) || step.Abs().Hi.BitLen() >= constantBits {
			continue
		}
		for _, rate := range []num.Int{step.Lo, step.Hi} {
			ahead := o.b.Sub(x, o.b.Scale(rate.Mul(counted.Lo), counters[0]))
			if first := o.point.Obligations[0].Binding.Apply(ahead); first.IsConst() {
				add(ahead, first.K, first.K.Neg())
			} else {
				add(o.b.Sub(ahead, first))
			}
		}
	}
}

// passed says that the counter has been at position, whichever way it goes.
func (o *vocabulary) passed(position, counter *term.Term) *term.Term {
	b, first := o.b, o.point.Obligations[0].Binding.Apply(counter)
	if o.step(counter).Lo.Sign() < 0 {
		return b.And(b.Lt(counter, position), b.Le(position, first))
	}
	return b.And(b.Le(first, position), b.Lt(position, counter))
}

// solve returns the value of x that makes the sum 0, or nil.
func (o *vocabulary) solve(sum, x *term.Term) *term.Term {
	sum = o.unwrapped(sum)
	parts, _ := term.Addends(sum)
	for _, part := range parts {
		if part.Of == x {
			return o.b.Exactly(o.b.Sub(o.b.Scale(part.Coef, x), sum), part.Coef)
		}
	}
	return nil
}
