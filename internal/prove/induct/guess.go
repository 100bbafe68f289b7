package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

func (v *vocabulary) templates(level Level) []template {
	v.nonlinear = level >= Guarded && v.isNonlinear()
	subgoals := conjectures(slices.Clone(v.subgoals))
	templates := []template{&unreached{}, newBounds(v.directions(level)), &subgoals}
	if level == Bounds {
		return templates
	}
	templates = append(templates, v.equalities(min(int(level), 2)), &unsampled{v.commonDivisors()})
	if v.point.Kind == encode.LoopHead {
		templates = append(templates, v.ghostFacts())
	}
	if level < Guarded {
		return templates
	}
	if v.point.Kind == encode.LoopHead {
		templates = append(templates, v.pointerFacts())
		if v.nonlinear && len(v.counters()) > 0 {
			templates = append(templates, v.closedForms())
		}
	}
	straight := slices.DeleteFunc(v.directions(level), func(d direction) bool { return term.HasProduct(d.of) })
	for _, guard := range v.guards() {
		// Products are costly to check, so they get only the conditions that no pass changes.
		degree := 1
		if guard.Birth < v.point.Birth {
			degree = 2
		}
		subgoals := conjectures(slices.DeleteFunc(slices.Clone(v.subgoals), func(t *term.Term) bool {
			return !isAtom(t) || t.HasGhost() || (degree == 1 && term.HasProduct(t))
		}))
		subgoals = subgoals[:min(len(subgoals), maxProperties)]
		templates = append(templates, &guarded{guard: guard, inner: []template{newBounds(straight), v.equalities(degree), &subgoals}})
	}
	return templates
}

// isNonlinear reports whether polynomials are worth guessing: there is a product or a
// quotient of variables, or a variable that grows by another.
func (v *vocabulary) isNonlinear() (nonlinear bool) {
	roots := slices.Concat(v.subgoals, v.tests)
	for _, x := range v.state {
		for _, obligation := range v.point.Obligations {
			roots = append(roots, obligation.Binding.Apply(x))
		}
		if last := v.point.Obligations; v.point.Kind == encode.LoopHead && len(last) > 1 && (x.Op == term.Var || slices.Contains(v.point.Cells, x)) {
			next := last[1].Binding.Apply(x)
			parts, _ := term.Addends(v.b.Sub(next, x))
			nonlinear = nonlinear || (next.Op == term.Var && next.Birth > v.point.Birth) || (next.Op == term.Sum && slices.ContainsFunc(parts, func(part term.Addend) bool {
				return part.Of.Op == term.Var || (part.Of.Op == term.Ite && part.Of.Hi.BitLen() > constantBits)
			}))
		}
	}
	return nonlinear || term.Any(func(t *term.Term) bool {
		return t.Op == term.Mul || (t.Op >= term.Div && t.Op <= term.Rem && !t.Args[1].IsConst())
	}, roots...)
}

// closedForms guesses that the state is a polynomial of the counters and the context.
func (v *vocabulary) closedForms() *equalities {
	const degree = 6
	counters := v.counters()
	others := slices.DeleteFunc(slices.Clone(v.state), func(x *term.Term) bool { return slices.Contains(counters, x) })
	e := v.equalities(degree)
	e.quantities, e.factors = slices.Concat(counters, v.context, others), len(counters)
	return e
}

func (v *vocabulary) equalities(degree int) *equalities {
	if !v.nonlinear {
		degree = 1
	}
	return &equalities{quantities: slices.Concat(v.context, v.state), birth: v.point.Birth, degree: degree, linear: lattice{integral: true}}
}

// directions returns the quantities to bound, single ones first.
func (v *vocabulary) directions(level Level) []direction {
	b := v.b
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
	for _, x := range v.state {
		add(x, v.constants...)
	}
	if level == Bounds {
		return directions
	}
	tests := slices.DeleteFunc(slices.Clone(v.tests), func(t *term.Term) bool {
		return t.Birth != v.point.Birth || t.HasGhost() || len(foldsIn(t)) > 0 || (t.Op == term.Eq && term.HasProduct(t))
	})
	for _, test := range tests[:min(len(tests), maxDirections)] {
		add(test.Args[0], test.K)
	}
	v.addRates(add)
	paired := v.state[:min(len(v.state), maxPaired)]
	for i, x := range paired {
		if v.point.Kind == encode.LoopHead {
			add(b.Sub(x, v.point.Obligations[0].Binding.Apply(x)))
		}
		for _, y := range slices.Concat(paired[:i], v.context[:min(len(v.context), maxPaired)]) {
			add(b.Sub(x, y))
			if level > Linear {
				add(b.Add(x, y))
			}
		}
	}
	return directions
}

// pointerFacts guesses what the templates for numbers cannot: that a pointer has its first
// value until a pass is made, and that it is not null afterwards.
func (v *vocabulary) pointerFacts() *conjectures {
	var guesses conjectures
	b, entered := v.b, v.b.Eq(v.point.Moved, v.b.Int(0))
	for _, formal := range v.point.Vars {
		if x := formal.Var; !formal.IsNumber && !x.IsBool {
			guesses = append(guesses, b.Implies(entered, b.Eq(x, v.point.Obligations[0].Binding.Apply(x))), b.Or(entered, b.Ne(x, b.Int(0))))
		}
	}
	return &guesses
}
