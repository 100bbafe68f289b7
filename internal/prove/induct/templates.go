package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// state gives the value of a term at a CutPoint in some execution, if it can.
type state func(*term.Term) (v num.Int, known bool)

// template is a form of fact, such as lo <= x <= hi, that starts as strong as it can be.
type template interface {
	// weaken makes the facts hold in the state.
	weaken(at state)
	// facts returns the candidates. It may leave out what follows from those in have.
	facts(b *term.Builder, have map[*term.Term]bool) []*term.Term
}

// conjectures are candidates with no weaker form: one that a state breaks is dropped.
type conjectures []*term.Term

func (c *conjectures) weaken(at state) {
	*c = slices.DeleteFunc(*c, func(claim *term.Term) bool {
		v, known := at(claim)
		return known && v.Is(0)
	})
}

func (c *conjectures) facts(*term.Builder, map[*term.Term]bool) []*term.Term { return *c }

// unsampled are conjectures that only a failed proof drops. They are about uninterpreted
// functions, whose values in a model are arbitrary.
type unsampled struct{ conjectures }

func (*unsampled) weaken(state) {}

// witnessed are conjectures that count only once a state has borne them out.
type witnessed struct {
	conjectures
	untested []*term.Term
}

func (w *witnessed) weaken(at state) {
	w.conjectures.weaken(at)
	w.untested = slices.DeleteFunc(w.untested, func(claim *term.Term) bool {
		v, known := at(claim)
		if known && !v.Is(0) {
			w.conjectures = append(w.conjectures, claim)
		}
		return known
	})
}

// guarded is templates that need only hold where a condition does.
type guarded struct {
	guard   *term.Term
	reached bool
	inner   []template
}

func (g *guarded) weaken(at state) {
	if v, known := at(g.guard); known && !v.Is(0) {
		g.reached = true
		for _, f := range g.inner {
			f.weaken(at)
		}
	}
}

func (g *guarded) facts(b *term.Builder, have map[*term.Term]bool) []*term.Term {
	if !g.reached {
		return []*term.Term{b.Not(g.guard)}
	}
	var facts []*term.Term
	for _, f := range g.inner {
		for _, fact := range f.facts(b, have) {
			if !have[fact] {
				facts = append(facts, b.Implies(g.guard, fact))
			}
		}
	}
	return facts
}

// direction is a quantity whose bounds are worth guessing, with the values that they are likely to have.
type direction struct {
	of         *term.Term
	thresholds []num.Int // ascending
}

// expect adds thresholds at and beside the values.
func (d *direction) expect(values ...num.Int) {
	for _, k := range values {
		d.thresholds = append(d.thresholds, k.Sub(num.One), k, k.Add(num.One))
	}
	slices.SortFunc(d.thresholds, num.Int.Cmp)
	d.thresholds = slices.CompactFunc(d.thresholds, num.Int.Eq)
}

// bounds guesses the least and greatest value in each direction. A bound that is
// broken jumps to the next threshold (widening with thresholds).
type bounds struct {
	directions []direction
	ranges     []*term.Interval // nil until a state is seen
	offered    []offers
}

func newBounds(directions []direction) *bounds {
	return &bounds{directions, make([]*term.Interval, len(directions)), make([]offers, len(directions))}
}

// offers counts the different bounds that were tried in one direction. Each
// costs a round of queries, so after maxOffers the bound is given up.
type offers struct {
	last   term.Interval
	lo, hi int
}

const maxOffers = 5

func (o *offers) review(r *term.Interval, widest term.Interval) {
	if !r.Lo.Eq(o.last.Lo) {
		if o.lo++; o.lo > maxOffers {
			r.Lo = widest.Lo
		}
	}
	if !r.Hi.Eq(o.last.Hi) {
		if o.hi++; o.hi > maxOffers {
			r.Hi = widest.Hi
		}
	}
	o.last = *r
}

func (f *bounds) weaken(at state) {
	for i, d := range f.directions {
		r := f.ranges[i]
		if r != nil && d.of.Within(r.Lo, r.Hi) {
			continue
		}
		v, known := at(d.of)
		if !known {
			continue
		}
		place, exact := slices.BinarySearchFunc(d.thresholds, v, num.Int.Cmp)
		switch {
		case r == nil:
			f.ranges[i] = &term.Interval{Lo: v, Hi: v}
		case r.Contains(v):
		case exact:
			*r = r.Hull(term.Point(v))
		case v.Less(r.Lo) && place > 0:
			r.Lo = d.thresholds[place-1]
		case v.Less(r.Lo):
			r.Lo = d.of.Lo
		case place < len(d.thresholds):
			r.Hi = d.thresholds[place]
		default:
			r.Hi = d.of.Hi
		}
	}
}

func (f *bounds) facts(b *term.Builder, _ map[*term.Term]bool) []*term.Term {
	var facts []*term.Term
	known := map[*term.Term]term.Interval{}
	for i, d := range f.directions {
		r := f.ranges[i]
		if r == nil {
			continue
		}
		f.offered[i].review(r, d.of.Bounds())
		implied := implied(d.of, known)
		if implied.Lo.Less(r.Lo) {
			facts = append(facts, b.Le(b.Const(r.Lo), d.of))
		}
		if r.Hi.Less(implied.Hi) {
			facts = append(facts, b.Le(d.of, b.Const(r.Hi)))
		}
		known[d.of] = *r
	}
	return facts
}

// implied returns the bounds that t has through those of its parts.
func implied(t *term.Term, known map[*term.Term]term.Interval) term.Interval {
	parts, constant := term.Addends(t)
	total := term.Point(constant)
	for _, part := range parts {
		r, found := known[part.Of]
		if !found {
			r = part.Of.Bounds()
		}
		total = total.Add(r.Scale(part.Coef))
	}
	return total
}

// unreached guesses that its CutPoint is never reached, which makes the solver find a first state.
type unreached struct{ reached bool }

func (f *unreached) weaken(state) { f.reached = true }

func (f *unreached) facts(b *term.Builder, _ map[*term.Term]bool) []*term.Term {
	return []*term.Term{b.Bool(f.reached)}
}
