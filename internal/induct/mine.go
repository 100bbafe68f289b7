package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/encode"
	"github.com/invsift/invsift/internal/num"
	"github.com/invsift/invsift/internal/term"
)

// Limits on what is guessed about one Site.
const (
	maxState      = 12
	maxContext    = 8
	maxPaired     = 6
	maxDirections = 16 // taken from comparisons
	maxGuards     = 14
	maxWishes     = 160
	maxConstants  = 12
	maxTests      = 64
	// maxParts is the size of the largest term that a guess is made from.
	maxParts = 120
	// constantBits sets apart the constants of overflow checks and type limits.
	constantBits = 30
)

// ore is what the code and the goals offer about one Site.
type ore struct {
	*Prover
	site *summary

	state     []*term.Term // numbers that are formals
	context   []*term.Term // older numbers that the state is computed from or compared with
	tests     []*term.Term // comparisons of numbers that a summary may speak of
	premises  []*term.Term // those of them that occur in claims
	wishes    []*term.Term // parts of the claims that a summary may speak of
	traits    []*term.Term // what they say of an element that the loop does not write
	constants []num.Int

	curved bool

	scanned, inContext term.Set
}

// guess fills the families of every Site. It goes backwards, since what a later
// Site needs on arrival is a claim about the earlier ones.
func (p *Prover) guess(level Level, goals []Goal, hints []*term.Term) {
	var paths []*term.Term
	wanted := slices.Clone(hints)
	for _, goal := range goals {
		paths, wanted = appendNew(paths, goal.Path), appendNew(wanted, goal.Claim)
	}
	for _, s := range p.summaries {
		for _, duty := range s.Duties {
			paths = appendNew(paths, duty.Path)
		}
	}
	order := slices.Clone(p.summaries)
	slices.SortStableFunc(order, func(x, y *summary) int { return y.End - x.End })
	for _, s := range p.bearingOn(order, wanted) {
		if p.engine.Exhausted() {
			return
		}
		o := p.mine(s, wanted, paths)
		s.families, s.failed = o.families(level), map[*term.Term]bool{}
		for _, duty := range s.Duties {
			for _, wish := range o.wishes[:min(len(o.wishes), maxWishes/4)] {
				wanted = appendNew(wanted, duty.Binding.Apply(wish))
			}
			for _, x := range o.state {
				paths = appendNew(paths, duty.Binding.Apply(x))
			}
		}
	}
}

// fewSites is how many Sites get summaries even if the claims do not depend on them.
const fewSites = 6

// bearingOn returns those of the Sites whose state the claims are computed from.
func (p *Prover) bearingOn(sites []*summary, claims []*term.Term) []*summary {
	if len(sites) <= fewSites {
		return sites
	}
	var seen term.Set
	bears := map[*summary]bool{}
	for work := slices.Clone(claims); len(work) > 0; work = work[1:] {
		term.Walk(func(t *term.Term) bool {
			p.engine.Total.Steps--
			if !seen.Add(t) || p.engine.Exhausted() {
				return false
			}
			if t.Op == term.Var || t.Op == term.Apply {
				for _, s := range sites {
					if s.leaves(t) {
						bears[s] = true
						for _, duty := range s.Duties {
							work = append(work, duty.Binding.Apply(t))
						}
					}
				}
			}
			return true
		}, work[0])
	}
	// What a function may be called with decides what it returns.
	return slices.DeleteFunc(slices.Clone(sites), func(s *summary) bool { return !bears[s] && s.Kind == encode.LoopHead })
}

// leaves reports whether the variable or cell t is one of the Site's formals.
func (s *summary) leaves(t *term.Term) bool {
	return (t.Op == term.Var && t.Birth == s.Birth) || (t.Op == term.Apply && t.Func.Birth == s.Birth)
}

func appendNew(list []*term.Term, t *term.Term) []*term.Term {
	if t.IsConst() || slices.Contains(list, t) {
		return list
	}
	return append(list, t)
}

func (p *Prover) mine(s *summary, wanted, paths []*term.Term) *ore {
	o := &ore{Prover: p, site: s, wishes: slices.Clone(s.Hints)}
	for _, formal := range s.Vars {
		if formal.IsNumber {
			o.state = append(o.state, formal.Var)
		}
	}
	o.collectWishes(wanted)
	o.scan(o.wishes...)
	o.scan(wanted...)
	o.premises = slices.Clone(o.tests)
	if s.Passes != nil {
		o.scan(s.Passes)
	}
	for _, cell := range s.Cells {
		o.scan(cell)
	}
	// The state grows as the values that it takes are looked at.
	for i := 0; i < len(o.state) && i < maxState; i++ {
		for _, duty := range s.Duties {
			value := duty.Binding.Apply(o.state[i])
			o.scan(value)
			o.addContext(value)
			if value.IsConst() {
				o.addConstant(value.K)
			}
		}
	}
	o.scan(paths...)
	if s.Kind == encode.FunctionEnd {
		for _, start := range p.summaries {
			if start.Birth == s.Since {
				for _, formal := range start.Vars {
					o.addContext(formal.Var)
				}
			}
		}
	}
	o.state, o.context = o.state[:min(len(o.state), maxState)], o.context[:min(len(o.context), maxContext)]
	return o
}

// admits reports whether a guess may be made from t.
func (o *ore) admits(t *term.Term) bool {
	if t.Birth > o.site.Birth {
		return false
	}
	o.engine.Total.Steps -= 4
	return t.IsSmall(maxParts) && o.site.Admits(t)
}

func (o *ore) isOwn(t *term.Term) bool { return t.Birth == o.site.Birth && o.admits(t) }

// collectWishes takes the truth values in the claims that speak of the Site,
// each as the claim needs it. Where a number depends on a branch, it takes each side.
func (o *ore) collectWishes(wanted []*term.Term) {
	seen := map[*term.Term]bool{}
	var visit func(t *term.Term, depth int)
	visit = func(t *term.Term, depth int) {
		if o.engine.Total.Steps--; seen[t] || (t.Birth < o.site.Birth && !t.HasGhost()) || len(o.wishes) >= maxWishes {
			return
		}
		seen[t] = true
		if o.isOwn(t) && (t.Op != term.And || len(t.Args) == 2) {
			o.wishes = append(o.wishes, t)
		} else if t.Birth > 0 && t.Birth < o.site.Birth && isAtom(t) && o.admits(t) {
			o.traits = append(o.traits, t)
		}
		atom, sign := t, func(t *term.Term) *term.Term { return t }
		if t.Op == term.Not {
			atom, sign = t.Args[0], o.b.Not
		}
		if atom.Op == term.And {
			for _, arg := range atom.Args {
				visit(sign(arg), depth)
			}
		} else if choice := o.firstChoice(atom, depth); choice != nil {
			for _, side := range choice.Args[1:] {
				visit(o.b.Substitution([]*term.Term{choice}, []*term.Term{side}).Rewrite(t), depth+1)
			}
		}
	}
	for _, claim := range wanted {
		visit(claim, 0)
	}
}

// firstChoice returns an outermost ite in t that depends on the Site, or nil if
// there is none, or t is large or has been split often enough.
func (o *ore) firstChoice(t *term.Term, splits int) (choice *term.Term) {
	const maxSplits = 3
	if o.engine.Total.Steps -= maxParts / 4; splits == maxSplits || o.engine.Exhausted() || !t.IsSmall(2*maxParts) {
		return nil
	}
	term.Walk(func(part *term.Term) bool {
		if choice == nil && part.Op == term.Ite && part.IsClosed() && part.Birth >= o.site.Birth {
			choice = part
		}
		return choice == nil && part.Birth >= o.site.Birth
	}, t)
	return choice
}

// scan gathers the cells and the comparisons under the roots.
func (o *ore) scan(roots ...*term.Term) {
	term.Walk(func(t *term.Term) bool {
		if !o.scanned.Add(t) {
			return false
		}
		switch o.engine.Total.Steps--; {
		case t.Op == term.Apply && t.Func.Birth == o.site.Birth && o.system.IsNumber(t) && o.admits(t) && o.staysPut(t):
			o.state = appendNew(o.state, t)
		case (t.Op == term.Le || t.Op == term.Eq) && t.K.BitLen() <= constantBits && o.wantsTest(t) && o.admits(t) && o.isNumeric(t.Args[0]):
			o.tests = appendNew(o.tests, t)
			if t.Birth == o.site.Birth {
				o.addContext(t.Args[0])
				o.addConstant(t.K)
			}
		case (t.Op == term.Le || t.Op == term.Eq) && t.Birth > o.site.Birth && t.K.BitLen() <= constantBits && o.mentionsSite(t):
			o.addContext(t.Args[0])
			o.addConstant(t.K)
		}
		return true
	}, roots...)
}

// wantsTest keeps room for the comparisons that are about the Site itself.
func (o *ore) wantsTest(t *term.Term) bool {
	return len(o.tests) < maxTests/2 || (len(o.tests) < maxTests && t.Birth == o.site.Birth)
}

func (o *ore) mentionsSite(t *term.Term) bool {
	parts, _ := term.Addends(t.Args[0])
	return slices.ContainsFunc(parts, func(part term.Addend) bool { return part.Of.Birth == o.site.Birth || part.Of.Op == term.Ite })
}

// staysPut reports whether a cell is the same one in every pass, and is not at a ghost's position.
func (o *ore) staysPut(cell *term.Term) bool {
	moves := func(arg *term.Term) bool { return o.site.Kind == encode.LoopHead && arg.Birth == o.site.Birth }
	return !slices.ContainsFunc(cell.Args, moves) && !cell.HasGhost()
}

func isQuantity(t *term.Term) bool { return t.IsOpaque() || t.Op == term.Apply }

// isNumeric reports whether t is arithmetic on numbers, and not on pointers or floats.
func (o *ore) isNumeric(t *term.Term) bool {
	numeric := true
	term.Walk(func(part *term.Term) bool {
		isFormal := part.Op == term.Var && slices.Contains(o.state, part)
		numeric = numeric && !part.IsFloat() && (!isQuantity(part) || isFormal || o.system.IsNumber(part))
		return numeric && !isQuantity(part) && !part.IsBool
	}, t)
	return numeric
}

// addContext takes the older numbers that t is made of.
func (o *ore) addContext(t *term.Term) {
	term.Walk(func(part *term.Term) bool {
		if len(o.context) >= maxContext || !o.inContext.Add(part) {
			return false
		}
		older := part.Birth < o.site.Birth && part.Birth > 0 && !part.IsBool
		// The start of a loop may be any function of older numbers, and is then a quantity of its own.
		whole := isQuantity(part) || (older && part.Op != term.Sum && part.Op != term.Mul && part.Op != term.Const)
		if whole && older && !isEitherOr(part) && o.admits(part) && o.isNumeric(part) && !part.HasGhost() {
			o.context = appendNew(o.context, part)
		}
		return !part.IsBool && (!whole || (part.Op == term.Ite && (part != t || isEitherOr(part))))
	}, t)
}

// isEitherOr reports whether t picks among lengths, which say more each by itself than t does.
func isEitherOr(t *term.Term) bool {
	return t.Op == term.Ite && (t.HasRange() || t.Args[1].Is(0) || t.Args[2].Is(0))
}

func (o *ore) addConstant(k num.Int) {
	if len(o.constants) < maxConstants && k.BitLen() <= constantBits && !slices.ContainsFunc(o.constants, k.Eq) {
		o.constants = append(o.constants, k)
	}
}

func (o *ore) families(level Level) []family {
	o.curved = level >= Guarded && o.isCurved()
	wishes := claims(slices.Clone(o.wishes))
	families := []family{&unreached{}, newBounds(o.directions(level)), &wishes}
	if level == Bounds {
		return families
	}
	families = append(families, o.equalities(min(int(level), 2)))
	if o.site.Kind == encode.LoopHead {
		ranged := o.rangeFacts()
		families = append(families, &ranged)
	}
	if level < Guarded {
		return families
	}
	if o.curved && o.site.Kind == encode.LoopHead && len(o.counters()) > 0 {
		families = append(families, o.closedForms())
	}
	straight := slices.DeleteFunc(o.directions(level), func(d direction) bool { return hasProduct(d.of) })
	for _, guard := range o.guards() {
		// Products are costly to check, so they get only the conditions that no pass changes.
		degree := 1
		if guard.Birth < o.site.Birth {
			degree = 2
		}
		wishes := claims(slices.DeleteFunc(slices.Clone(o.wishes), func(t *term.Term) bool {
			return !isAtom(t) || t.HasGhost() || (degree == 1 && hasProduct(t))
		}))
		wishes = wishes[:min(len(wishes), maxProperties)]
		families = append(families, &guarded{guard: guard, inner: []family{newBounds(straight), o.equalities(degree), &wishes}})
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
	return curved || hasProduct(roots...)
}

func hasProduct(roots ...*term.Term) (found bool) {
	term.Walk(func(t *term.Term) bool {
		found = found || t.Op == term.Mul
		return !found
	}, roots...)
	return found
}

// closedForms guesses that the state is a polynomial of the counters and the context.
func (o *ore) closedForms() *equalities {
	const degree = 4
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
		d := &directions[i]
		for _, k := range likely {
			d.thresholds = append(d.thresholds, k.Sub(num.One), k, k.Add(num.One))
		}
		slices.SortFunc(d.thresholds, num.Int.Cmp)
		d.thresholds = slices.CompactFunc(d.thresholds, num.Int.Eq)
	}
	for _, x := range o.state {
		add(x, o.constants...)
	}
	if level == Bounds {
		return directions
	}
	tests := slices.DeleteFunc(slices.Clone(o.tests), func(t *term.Term) bool {
		return t.Birth != o.site.Birth || t.HasGhost() || (t.Op == term.Eq && hasProduct(t))
	})
	for _, test := range tests[:min(len(tests), maxDirections)] {
		add(test.Args[0], test.K)
		o.addStride(test, add)
	}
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
		step := o.b.Sub(o.site.Duties[1].Binding.Apply(test.Args[0]), test.Args[0])
		if step.Bounds().Abs().Hi.BitLen() < constantBits {
			add(test.Args[0], test.K.Add(step.Lo), test.K.Add(step.Hi))
		}
	}
}

// guards returns conditions under which more may hold than in general.
func (o *ore) guards() []*term.Term {
	b := o.b
	var guards []*term.Term
	both := func(t *term.Term) {
		if o.site.Admits(t) && !t.HasGhost() && !hasProduct(t) {
			guards = appendNew(appendNew(guards, t), b.Not(t))
		}
	}
	if o.site.Kind == encode.LoopHead {
		both(b.Eq(o.site.Moved, b.Int(1)))
	}
	// What a claim assumes of the inputs, taken together.
	var assumed []*term.Term
	for _, wish := range o.wishes {
		if wish.Op == term.Not {
			older := slices.DeleteFunc(slices.Clone(term.Conjuncts(wish.Args[0])), func(t *term.Term) bool { return t.Birth == o.site.Birth })
			assumed = appendNew(assumed, b.And(older...))
		}
	}
	for _, premise := range assumed[:min(len(assumed), maxGuards/3)] {
		if !premise.HasGhost() {
			guards = appendNew(guards, premise)
		}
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
