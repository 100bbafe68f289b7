package term

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// Lemma is an axiom of a range operation, or a withheld fact, which is then Of itself.
type Lemma struct {
	Of, Axiom *Term
	// distance says how far from the query the cells are that it speaks of.
	distance int
}

// Refiner finds axioms one solution at a time, as in Ge and de Moura's model-based instantiation (2009).
// It looks only at the cells that a solution reads, nearest to the query first, so of many ranges few get any.
type Refiner struct {
	b        *Builder
	signs    map[*Term]sign
	withheld []*Term
	added    Set
	inUse    Set // the ranges that are preferred, or have lemmas
	// distances are 0 for the cells and ranges of the query, 1 for those of the background, and more for what lemmas bring.
	distances map[*Term]int
}

// Limits on refinement. Stopping early loses proofs, never truth.
const (
	maxLemmas   = 4 // for one solution
	maxDistance = 4 // of a cell that a lemma brings
	// newCell is how much farther a cell is than the one that calls for it.
	newCell = 2
)

// NewRefiner returns a Refiner for the conjunction of query and background, which turns to some ranges first.
// The withheld facts are part of the background too, but only become lemmas once a solution calls for them.
func (b *Builder) NewRefiner(query, background *Term, withheld, preferred []*Term) *Refiner {
	r := &Refiner{b: b, signs: map[*Term]sign{}, distances: map[*Term]int{}, withheld: withheld}
	for _, t := range preferred {
		r.inUse.Add(t)
	}
	r.note(query, asserted, 0)
	r.note(background, asserted, 1)
	return r
}

// note takes in a constraint, whose new cells and ranges are at the given distance.
func (r *Refiner) note(t *Term, how sign, distance int) {
	old := r.signs[t]
	if old&how == how {
		return
	}
	r.b.scanned++
	if r.signs[t] = old | how; old == 0 && (t.Op == Apply || t.IsRange()) {
		r.distances[t] = distance
	}
	args := t.Args
	if t.IsRange() {
		args = args[:2]
	}
	for _, arg := range args {
		r.note(arg, how.within(t), distance)
	}
}

// Lemmas returns axioms that the solution breaks, or says too little to test. If there are none, it may well be a real one.
func (r *Refiner) Lemmas(m *Model) []Lemma {
	round := &refinement{Refiner: r, partial: newPartialModel(m)}
	var ranges []*Term
	for _, leaf := range m.leaves {
		if leaf.IsRange() {
			ranges = append(ranges, leaf)
		} else if leaf.Op == Apply && len(leaf.Args) > 0 {
			round.cells = append(round.cells, leaf)
		}
	}
	slices.SortStableFunc(round.cells, func(x, y *Term) int { return r.distances[x] - r.distances[y] })
	for i, t := range ranges {
		round.define(t, ranges[:i])
		round.instantiate(t)
	}
	for _, fact := range r.withheld {
		round.offer(fact)
	}
	lemmas := r.nearest(round.lemmas)
	for _, lemma := range lemmas {
		r.inUse.Add(lemma.Of)
		r.added.Add(lemma.Axiom)
		// An axiom denies what the constraints assert, which calls for no further axiom.
		sign := r.signs[lemma.Of]
		r.note(lemma.Axiom, asserted, lemma.distance)
		r.signs[lemma.Of] = sign
	}
	return lemmas
}

// nearest picks from the nearest lemmas those of the query's ranges, or of the ranges in use, or else of one more.
// Where several ranges say the same, the lemmas of all would only multiply the solver's cases.
func (r *Refiner) nearest(lemmas []Lemma) []Lemma {
	if len(lemmas) == 0 {
		return nil
	}
	first := slices.MinFunc(lemmas, func(x, y Lemma) int { return x.distance - y.distance })
	lemmas = slices.DeleteFunc(lemmas, func(lemma Lemma) bool { return lemma.distance > first.distance })
	if isOwn := func(lemma Lemma) bool { return lemma.Of.IsRange() && r.distances[lemma.Of] == 0 }; slices.ContainsFunc(lemmas, isOwn) {
		lemmas = slices.DeleteFunc(lemmas, func(lemma Lemma) bool { return !isOwn(lemma) })
		return lemmas[:min(len(lemmas), maxLemmas)]
	}
	anyInUse := slices.ContainsFunc(lemmas, func(lemma Lemma) bool { return r.inUse.Has(lemma.Of) })
	lemmas = slices.DeleteFunc(lemmas, func(lemma Lemma) bool {
		return !r.inUse.Has(lemma.Of) && (anyInUse || lemma.Of != first.Of)
	})
	return lemmas[:min(len(lemmas), maxLemmas)]
}

// refinement finds the axioms that one solution calls for.
type refinement struct {
	*Refiner
	partial *partialModel
	cells   []*Term

	seen   Set
	lemmas []Lemma
}

// consider keeps an axiom of t unless the solution meets it, and reports whether the solution breaks it.
func (r *refinement) consider(t, axiom *Term, distance int) (broken bool) {
	if r.added.Has(axiom) || !r.seen.Add(axiom) {
		return false
	}
	r.b.scanned += 8
	v, known := r.partial.value(axiom)
	if known && !v.Is(0) {
		return false
	}
	Walk(func(part *Term) bool {
		if part.Op == Apply {
			distance = max(distance, r.distances[part])
		}
		return !part.IsRange()
	}, axiom)
	// What is known of a sum in the query comes first, though it speaks of cells that are new.
	if !known && (t.Op != Total || r.distances[t] > 0) {
		distance += newCell
	}
	if known || distance <= maxDistance {
		r.lemmas = append(r.lemmas, Lemma{t, axiom, distance})
	}
	return known
}

// offer considers a withheld fact, if the solution has a value for it or for a cell or range of the query in it.
func (r *refinement) offer(fact *Term) {
	isNear := Any(func(part *Term) bool { distance, noted := r.distances[part]; return noted && distance == 0 }, fact)
	if _, known := r.partial.value(fact); isNear {
		r.consider(fact, fact, 1)
	} else if known {
		r.consider(fact, fact, 1+newCell)
	}
}

// restsOn reports whether the constraints may rest on a ForAll's having the value that the solution gives it.
func (r *refinement) restsOn(t *Term, how sign) bool {
	v, _ := r.partial.value(t)
	return v.Is(1) == (how == asserted) && r.signs[t]&how != 0
}

func (r *refinement) define(t *Term, earlier []*Term) {
	if t.Op == ForAll && !r.restsOn(t, denied) {
		return
	}
	// Two sums are seldom equal unless they are over the same positions, or one grows from the other.
	earlier = slices.DeleteFunc(slices.Clone(earlier), func(other *Term) bool {
		return other.Args[1] != t.Args[1] && other.Args[2] != t.Args[2] && t.Op == Total
	})
	for _, axiom := range r.b.definition(t, earlier) {
		if t.Op == Total || t.Op == Digest {
			r.consider(t, axiom, r.distances[t])
		} else if !r.added.Has(axiom) {
			// The witness of a range in the query is as good as part of the query.
			r.lemmas = append(r.lemmas, Lemma{t, axiom, min(maxDistance*r.distances[t], maxDistance)})
		}
	}
}

func (r *refinement) instantiate(t *Term) {
	if t.Op == Digest || (t.Op == ForAll && !r.restsOn(t, asserted)) {
		return
	}
	places, broken := r.places(t), false
	if chain, isChain := r.b.asChain(t); isChain {
		links := slices.DeleteFunc(slices.Clone(places), func(p place) bool { return !chain.has(r.partial, p.position) })
		slices.SortFunc(links, func(x, y place) int { return x.value.Cmp(y.value) })
		for i, to := range links {
			for _, from := range links[:i] {
				broken = r.consider(t, chain.between(from.position, to.position), max(from.distance, to.distance)) || broken
			}
		}
	}
	for _, place := range places {
		switch covered, known := r.partial.value(r.b.Covers(t, place.position)); {
		case broken || (known && covered.Is(0)):
		case t.Op == Total:
			r.consider(t, r.b.sumAtLeast(t, place.position), max(place.distance, r.distances[t]))
		case t.Op == ForAll:
			r.consider(t, r.b.instanceAt(t, place.position), place.distance)
		default:
			r.consider(t, r.b.instanceAt(t, place.position), max(place.distance, r.distances[t]))
		}
	}
}

// place is a position in a range, with its value in the solution.
type place struct {
	position *Term
	value    num.Int
	distance int
}

// places returns the positions at which the body of t reads a cell of the solution or meets an equation, and its start.
func (r *refinement) places(t *Term) (places []place) {
	b := r.b
	add := func(position *Term, distance int) {
		value, known := r.partial.value(position)
		if known && len(places) < maxInstances && !slices.ContainsFunc(places, func(p place) bool { return p.value.Eq(value) }) {
			places = append(places, place{position, value, distance})
		}
	}
	solve := func(pattern, target *Term, distance int) {
		gap, stride := b.solveFor(t, pattern, target)
		if gap == nil {
			return
		}
		if position := b.Exactly(gap, stride); position != nil {
			add(position, distance)
		} else if value, _ := r.partial.value(gap); value.Mod(stride).Is(0) {
			add(b.Div(gap, b.Const(stride)), distance+1)
		}
	}
	// Cells of the very same array come first: the positions of others hold only while the two are one.
	for _, same := range []func(x, y *Term) bool{func(x, y *Term) bool { return x == y }, r.partial.equal} {
		for _, cell := range r.cells {
			for _, pattern := range b.patternsOf(t) {
				if last := len(cell.Args) - 1; pattern.Func == cell.Func && slices.EqualFunc(pattern.Args[:last], cell.Args[:last], same) {
					solve(pattern.Args[last], cell.Args[last], r.distances[cell])
				}
			}
		}
	}
	for _, pattern := range b.patternsOf(t) {
		if pattern.Op == Eq {
			solve(pattern.Args[0], b.Const(pattern.K), newCell)
		}
	}
	add(t.Args[0], newCell)
	return places
}
