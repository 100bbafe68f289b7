package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

func (o *vocabulary) families(level Level) []family {
	o.nonlinear = level >= Guarded && o.isNonlinear()
	subgoals := claims(slices.Clone(o.subgoals))
	families := []family{&unreached{}, o.newBounds(o.directions(level)), &subgoals}
	if level == Bounds {
		return families
	}
	families = append(families, o.equalities(min(int(level), 2)), &unsampled{o.commonDivisors()})
	if o.point.Kind == encode.LoopHead {
		plain := slices.DeleteFunc(slices.Clone(o.subgoals), func(t *term.Term) bool { return !isAtom(t) || t.HasRange() || t.HasGhost() })
		sooner := claims(o.upToCounter(plain))
		families = slices.Concat(families, []family{&sooner}, o.rangeFacts(), o.elementBounds())
	}
	if level < Guarded {
		return families
	}
	if o.nonlinear && o.point.Kind == encode.LoopHead && len(o.counters()) > 0 {
		families = append(families, o.closedForms())
	}
	if premises := o.assumed(); len(premises) > 0 && o.point.Kind == encode.LoopHead {
		families = append(families, &guarded{guard: premises[0], inner: o.rangeFacts()})
	}
	straight := slices.DeleteFunc(o.directions(level), func(d direction) bool { return term.HasProduct(d.of) })
	for _, guard := range o.guards() {
		// Products are costly to check, so they get only the conditions that no pass changes.
		degree := 1
		if guard.Birth < o.point.Birth && !o.samplerFor(o.point).bounds(guard).IsPoint() {
			degree = 2
		}
		subgoals := claims(slices.DeleteFunc(slices.Clone(o.subgoals), func(t *term.Term) bool {
			return !isAtom(t) || t.HasGhost() || (degree == 1 && term.HasProduct(t))
		}))
		subgoals = subgoals[:min(len(subgoals), maxProperties)]
		families = append(families, &guarded{guard: guard, inner: []family{o.newBounds(straight), o.equalities(degree), &subgoals}})
	}
	return families
}

// isNonlinear reports whether polynomials are worth guessing: there is a product or a
// quotient of variables, or a variable that grows by another.
func (o *vocabulary) isNonlinear() (nonlinear bool) {
	roots := slices.Concat(o.subgoals, o.tests)
	for _, x := range o.state {
		for _, obligation := range o.point.Obligations {
			roots = append(roots, obligation.Binding.Apply(x))
		}
		if last := o.point.Obligations; o.point.Kind == encode.LoopHead && len(last) > 1 && (x.Op == term.Var || slices.Contains(o.point.Cells, x)) {
			next := last[1].Binding.Apply(x)
			parts, _ := term.Addends(o.b.Sub(next, x))
			nonlinear = nonlinear || (next.Op == term.Var && next.Birth > o.point.Birth) || (next.Op == term.Sum && slices.ContainsFunc(parts, func(part term.Addend) bool {
				return part.Of.Op == term.Var || (part.Of.Op == term.Ite && part.Of.Hi.BitLen() > constantBits)
			}))
		}
	}
	term.Walk(func(t *term.Term) bool {
		nonlinear = nonlinear || t.Op == term.Mul || (t.Op >= term.Div && t.Op <= term.Rem && !t.Args[1].IsConst())
		return !nonlinear
	}, roots...)
	return nonlinear
}

// closedForms guesses that the state is a polynomial of the counters and the context.
func (o *vocabulary) closedForms() *equalities {
	const degree = 6
	counters := o.counters()
	others := slices.DeleteFunc(slices.Clone(o.state), func(x *term.Term) bool { return slices.Contains(counters, x) })
	e := o.equalities(degree)
	e.quantities, e.factors = slices.Concat(counters, o.context, others), len(counters)
	return e
}

func (o *vocabulary) equalities(degree int) *equalities {
	if !o.nonlinear {
		degree = 1
	}
	return &equalities{quantities: slices.Concat(o.context, o.state), birth: o.point.Birth, degree: degree, linear: lattice{integral: true}}
}

// directions returns the quantities to bound, single ones first.
func (o *vocabulary) directions(level Level) []direction {
	b := o.b
	var directions []direction
	add := func(t *term.Term, likely ...num.Int) {
		base, _, _ := b.Normal(t)
		if base == nil {
			return
		}
		i := slices.IndexFunc(directions, func(d direction) bool { return d.of == base })
		if i < 0 {
			i, directions, likely = len(directions), append(directions, direction{of: base}), append(likely, num.Zero)
		}
		directions[i].expect(likely...)
	}
	for _, x := range o.state {
		add(x, o.constants...)
	}
	if level == Bounds {
		return directions
	}
	tests := slices.DeleteFunc(slices.Clone(o.tests), func(t *term.Term) bool {
		return t.Birth != o.point.Birth || t.HasGhost() || len(foldsIn(t)) > 0 || (t.Op == term.Eq && term.HasProduct(t))
	})
	for _, test := range tests[:min(len(tests), maxDirections)] {
		add(test.Args[0], test.K)
		o.addStride(test, add)
	}
	o.addRates(add)
	paired := o.state[:min(len(o.state), maxPaired)]
	for i, x := range paired {
		if o.point.Kind == encode.LoopHead {
			add(b.Sub(x, o.point.Obligations[0].Binding.Apply(x)))
		}
		for _, y := range slices.Concat(paired[:i], o.context[:min(len(o.context), maxPaired)]) {
			add(b.Sub(x, y))
			if level > Linear {
				add(b.Add(x, y))
			}
		}
	}
	return directions
}

// addStride allows for a loop that oversteps its test by as much as it moves in a pass.
func (o *vocabulary) addStride(test *term.Term, add func(*term.Term, ...num.Int)) {
	if o.point.Kind == encode.LoopHead && len(o.point.Obligations) > 1 {
		step := o.b.Sub(o.unwrapped(o.point.Obligations[1].Binding.Apply(test.Args[0])), test.Args[0])
		if step.Bounds().Abs().Hi.BitLen() < constantBits {
			add(test.Args[0], test.K.Add(step.Lo), test.K.Add(step.Hi))
		}
	}
}
