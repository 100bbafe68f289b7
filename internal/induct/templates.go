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

// isCurved reports whether polynomials are worth guessing: there is a product, or a
// variable that grows by another.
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
	return curved || term.HasProduct(roots...)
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

// addRates relates a variable that grows by at most so much in a pass to the count of the passes.
func (o *ore) addRates(add func(*term.Term, ...num.Int)) {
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
			if first := o.site.Duties[0].Binding.Apply(ahead); first.IsConst() {
				add(ahead, first.K, first.K.Neg())
			} else {
				add(o.b.Sub(ahead, first))
			}
		}
	}
}

// step bounds how much a pass adds to x, unless it wraps.
func (o *ore) step(x *term.Term) term.Interval {
	var from func(next *term.Term, depth int) term.Interval
	from = func(next *term.Term, depth int) term.Interval {
		const maxDepth = 4
		if next.Op == term.Ite && depth < maxDepth {
			return from(next.Args[1], depth+1).Hull(from(next.Args[2], depth+1))
		}
		return o.b.Sub(next, x).Bounds()
	}
	return from(o.unwrapped(o.site.Duties[1].Binding.Apply(x)), 0)
}

// upToCounter returns what the comparisons become with a counter in the place of the limit that it runs to.
func (o *ore) upToCounter(comparisons []*term.Term) (variants []*term.Term) {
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

// limitOf returns the older number that the loop's first test of counter compares it with, or nil.
func (o *ore) limitOf(counter *term.Term) *term.Term {
	for _, test := range term.Conjuncts(o.site.Passes) {
		if test.Op == term.Not {
			test = test.Args[0]
		}
		if test.Op != term.Le && test.Op != term.Eq {
			continue
		}
		parts, _ := term.Addends(test.Args[0])
		if len(parts) == 2 && parts[1].Of == counter && parts[0].Of.Birth < o.site.Birth && parts[0].Coef.Eq(parts[1].Coef.Neg()) {
			return parts[0].Of
		}
	}
	return nil
}

// guards returns conditions under which more may hold than in general.
func (o *ore) guards() []*term.Term {
	b := o.b
	var guards []*term.Term
	both := func(t *term.Term) {
		if o.site.Admits(t) && !t.HasGhost() && !term.HasProduct(t) {
			guards = appendNew(appendNew(guards, t), b.Not(t))
		}
	}
	if o.site.Kind == encode.LoopHead {
		both(b.Eq(o.site.Moved, b.Int(1)))
	}
	for _, premise := range o.assumed() {
		guards = appendNew(guards, premise)
	}
	steering := o.steering()
	var later []*term.Term
	for _, test := range o.tests {
		if test.Birth == o.site.Birth || o.site.Kind == encode.FunctionEnd || slices.Contains(o.premises, test) || steering.Has(test) {
			both(test)
			if test.Op == term.Eq && test.Birth == o.site.Birth {
				// What happens when a counter meets a value divides the passes into those before and after.
				later = append(later, b.Le(test.Args[0], b.Const(test.K)))
			}
		}
	}
	for _, test := range later {
		both(test)
	}
	return guards[:min(len(guards), maxGuards)]
}

// assumed returns, for some of the claims, what each assumes of the inputs.
func (o *ore) assumed() (premises []*term.Term) {
	for _, wish := range o.wishes {
		if wish.Op == term.Not && len(premises) < maxGuards/3 {
			older := slices.DeleteFunc(slices.Clone(term.Conjuncts(wish.Args[0])), func(t *term.Term) bool { return t.Birth == o.site.Birth || t.HasGhost() })
			premises = appendNew(premises, o.b.And(older...))
		}
	}
	return premises
}

// steering returns the terms that a loop tests or computes from, where it starts included.
func (o *ore) steering() *term.Set {
	var roots []*term.Term
	for _, x := range o.state {
		for _, duty := range o.site.Duties {
			roots = append(roots, duty.Binding.Apply(x))
		}
	}
	if o.site.Passes != nil {
		roots = append(roots, o.site.Passes)
	}
	var found term.Set
	term.Walk(found.Add, roots...)
	return &found
}
