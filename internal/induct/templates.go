package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/encode"
	"github.com/invsift/invsift/internal/num"
	"github.com/invsift/invsift/internal/term"
)

func (o *ore) families(level Level) []family {
	o.curved = level >= Guarded && o.isCurved()
	wishes := claims(slices.Clone(o.wishes))
	families := []family{&unreached{}, o.newBounds(o.directions(level)), &wishes}
	if level == Bounds {
		return families
	}
	families = append(families, o.equalities(min(int(level), 2)), &articles{o.commonDivisors()})
	if o.site.Kind == encode.LoopHead {
		plain := slices.DeleteFunc(slices.Clone(o.wishes), func(t *term.Term) bool { return !isAtom(t) || t.HasRange() || t.HasGhost() })
		sooner := claims(o.upToCounter(plain))
		families = slices.Concat(families, []family{&sooner}, o.rangeFacts(), o.elementBounds())
	}
	if level < Guarded {
		return families
	}
	if o.curved && o.site.Kind == encode.LoopHead && len(o.counters()) > 0 {
		families = append(families, o.closedForms())
	}
	if premises := o.assumed(); len(premises) > 0 && o.site.Kind == encode.LoopHead {
		families = append(families, &guarded{guard: premises[0], inner: o.rangeFacts()})
	}
	straight := slices.DeleteFunc(o.directions(level), func(d direction) bool { return term.HasProduct(d.of) })
	for _, guard := range o.guards() {
		// Products are costly to check, so they get only the conditions that no pass changes.
		degree := 1
		if guard.Birth < o.site.Birth && !o.samplerFor(o.site).bounds(guard).IsPoint() {
			degree = 2
		}
		wishes := claims(slices.DeleteFunc(slices.Clone(o.wishes), func(t *term.Term) bool {
			return !isAtom(t) || t.HasGhost() || (degree == 1 && term.HasProduct(t))
		}))
		wishes = wishes[:min(len(wishes), maxProperties)]
		families = append(families, &guarded{guard: guard, inner: []family{o.newBounds(straight), o.equalities(degree), &wishes}})
	}
	return families
}

// isCurved reports whether polynomials are worth guessing: there is a product or a
// quotient of variables, or a variable that grows by another.
func (o *ore) isCurved() (curved bool) {
	roots := slices.Concat(o.wishes, o.tests)
	for _, x := range o.state {
		for _, duty := range o.site.Duties {
			roots = append(roots, duty.Binding.Apply(x))
		}
		if last := o.site.Duties; o.site.Kind == encode.LoopHead && len(last) > 1 && (x.Op == term.Var || slices.Contains(o.site.Cells, x)) {
			next := last[1].Binding.Apply(x)
			parts, _ := term.Addends(o.b.Sub(next, x))
			curved = curved || (next.Op == term.Var && next.Birth > o.site.Birth) || (next.Op == term.Sum && slices.ContainsFunc(parts, func(part term.Addend) bool {
				return part.Of.Op == term.Var || (part.Of.Op == term.Ite && part.Of.Hi.BitLen() > constantBits)
			}))
		}
	}
	term.Walk(func(t *term.Term) bool {
		curved = curved || t.Op == term.Mul || (t.Op >= term.Div && t.Op <= term.Rem && !t.Args[1].IsConst())
		return !curved
	}, roots...)
	return curved
}

// closedForms guesses that the state is a polynomial of the counters and the context.
func (o *ore) closedForms() *equalities {
	const degree = 6
	counters := o.counters()
	others := slices.DeleteFunc(slices.Clone(o.state), func(x *term.Term) bool { return slices.Contains(counters, x) })
	e := o.equalities(degree)
	e.quantities, e.factors = slices.Concat(counters, o.context, others), len(counters)
	return e
}

func (o *ore) equalities(degree int) *equalities {
	if !o.curved {
		degree = 1
	}
	return &equalities{quantities: slices.Concat(o.context, o.state), birth: o.site.Birth, degree: degree, linear: lattice{integral: true}}
}

// directions returns the quantities to bound, single ones first.
func (o *ore) directions(level Level) []direction {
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
		return t.Birth != o.site.Birth || t.HasGhost() || len(foldsIn(t)) > 0 || (t.Op == term.Eq && term.HasProduct(t))
	})
	for _, test := range tests[:min(len(tests), maxDirections)] {
		add(test.Args[0], test.K)
		o.addStride(test, add)
	}
	o.addRates(add)
	paired := o.state[:min(len(o.state), maxPaired)]
	for i, x := range paired {
		if o.site.Kind == encode.LoopHead {
			add(b.Sub(x, o.site.Duties[0].Binding.Apply(x)))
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
func (o *ore) addStride(test *term.Term, add func(*term.Term, ...num.Int)) {
	if o.site.Kind == encode.LoopHead && len(o.site.Duties) > 1 {
		step := o.b.Sub(o.unwrapped(o.site.Duties[1].Binding.Apply(test.Args[0])), test.Args[0])
		if step.Bounds().Abs().Hi.BitLen() < constantBits {
			add(test.Args[0], test.K.Add(step.Lo), test.K.Add(step.Hi))
		}
	}
}
