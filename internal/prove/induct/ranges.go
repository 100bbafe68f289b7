package induct

import (
	"math/bits"
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// ranges is the template "each element from one end up to another has a property", for the ends and properties
// of one array. Only runs weaken it. A solver's model says nothing of the elements that its query did not read.
type ranges struct {
	point    *summary
	b        *term.Builder
	position *term.Term
	ends     []*term.Term // the last two are below and above all others
	guards   []*term.Term

	properties [][]*property // in each group, one implies the next
	known      *term.Set
	at         map[int64]*term.Rewriter
	samples    []sample
	sampled    bool
}

// property is something that an element may have, with the ranges in which no run has seen one without it.
type property struct {
	holds  *term.Term
	tested bool
	// upTo has, for each guard and each lower end, the set of upper ends.
	upTo [][]endSet
	// widest is those ranges that were not always empty, once the runs are over.
	widest []span
}

type endSet uint64

// span is a range under a guard, by their places.
type span struct{ guard, lo, hi, elements int }

// sample is a state of a run. Its ends are counted from the least.
type sample struct {
	ends   []int
	guards []bool
	// unknown are the ends that had no value, such as the counter of a loop on another branch.
	unknown endSet
}

const (
	// margin is how far beyond the other ends a range without an end is looked at.
	margin = 2
	// boundIndex is that of the Bound in the facts. Lines use the low ones.
	boundIndex = 30
	// Of the ranges of one group of properties, only so many are offered at a time, and so many may fail.
	maxOffered, maxFailed = 3, 2
)

// newRanges returns a template with no property yet. It will take none that is known, and adds its own to those.
func newRanges(point *summary, b *term.Builder, position *term.Term, ends, guards []*term.Term, known *term.Set) *ranges {
	farthest := num.Pow2(64)
	ends = append(slices.Clip(ends), b.Const(farthest.Neg()), b.Const(farthest))
	return &ranges{point: point, b: b, position: position, ends: ends, guards: guards, known: known, at: map[int64]*term.Rewriter{}}
}

// add adds properties of which each implies the next.
func (r *ranges) add(properties ...*term.Term) {
	r.addBetween(len(r.ends)-2, slices.DeleteFunc(properties, func(holds *term.Term) bool { return !r.known.Add(holds) }))
}

// addUnbounded adds a property that may hold of all the memory before or after some end. Runs
// look only a little way out, so it is worth adding the same property with add too.
func (r *ranges) addUnbounded(property *term.Term) { r.addBetween(len(r.ends), []*term.Term{property}) }

func (r *ranges) addBetween(ends int, properties []*term.Term) {
	var group []*property
	for _, holds := range properties {
		if !holds.HasGhost() || !r.point.Admits(holds) {
			continue
		}
		p := &property{holds: holds}
		for range r.guards {
			p.upTo = append(p.upTo, slices.Repeat([]endSet{1<<ends - 1}, ends))
		}
		group = append(group, p)
	}
	r.properties = append(r.properties, group)
}

func (r *ranges) weaken(at state) {
	if r.sampled {
		return
	}
	s, least, found := r.observe(at)
	if !found {
		return
	}
	r.samples = append(r.samples, s)
	width := s.ends[len(s.ends)-1]
	beyond := make([]endSet, width) // by position, the ends that lie after it
	for end, position := range s.ends {
		for k := range position {
			beyond[k] |= 1 << end &^ s.unknown
		}
	}
	for _, group := range r.properties {
		for _, p := range group {
			r.weakenProperty(p, s, beyond, func(k int) bool {
				v, known := at(r.instance(p.holds, least+int64(k)))
				p.tested = p.tested || known
				return known && v.Is(0)
			})
		}
	}
}

// weakenProperty drops the ranges that hold an element for which fails is true.
func (r *ranges) weakenProperty(p *property, s sample, beyond []endSet, fails func(k int) bool) {
	var looked, failed uint64
	for guard, upTo := range p.upTo {
		for lo := range upTo {
			for k := s.ends[lo]; s.guards[guard] && s.unknown>>lo&1 == 0 && k < len(beyond) && upTo[lo]&beyond[k] != 0; k++ {
				if bit := uint64(1) << k; looked&bit == 0 {
					if looked |= bit; fails(k) {
						failed |= bit
					}
				}
				if failed>>k&1 != 0 {
					upTo[lo] &^= beyond[k]
				}
			}
		}
	}
}

// observe evaluates the ends and guards. It also returns the position that the ends are counted from.
func (r *ranges) observe(at state) (s sample, least int64, found bool) {
	values := make([]int64, len(r.ends)-2)
	for i := range values {
		v, known := at(r.ends[i])
		if !known || v.BitLen() > constantBits {
			s.unknown |= 1 << i
			continue
		}
		values[i], _ = v.Int64()
	}
	least = slices.Min(values) - margin
	for _, v := range append(values, least, slices.Max(values)+margin) {
		s.ends = append(s.ends, int(v-least))
	}
	for _, guard := range r.guards {
		v, known := at(guard)
		s.guards = append(s.guards, known && !v.Is(0))
	}
	return s, least, s.ends[len(s.ends)-1] < 64
}

func (r *ranges) instance(property *term.Term, k int64) *term.Term {
	if r.at[k] == nil {
		r.at[k] = r.b.Substitution([]*term.Term{r.position}, []*term.Term{r.b.Int(k)})
	}
	return r.at[k].Rewrite(property)
}

// covers returns the positions of a range in a sample, as bits.
func (s sample) covers(r span) uint64 {
	if lo, hi := s.ends[r.lo], s.ends[r.hi]; s.guards[r.guard] && lo < hi && s.unknown&(1<<r.lo|1<<r.hi) == 0 {
		return 1<<hi - 1<<lo
	}
	return 0
}

// rank orders the ranges that the runs have left, widest first.
func (r *ranges) rank() {
	evidence := map[span]int{}
	for _, p := range slices.Concat(r.properties...) {
		for guard, upTo := range p.upTo {
			for lo, his := range upTo {
				for ; his != 0; his &= his - 1 {
					next := span{guard: guard, lo: lo, hi: bits.TrailingZeros64(uint64(his))}
					if _, found := evidence[next]; !found {
						evidence[next] = r.evidence(next)
					}
					if next.elements = evidence[next]; next.elements > 0 && p.tested {
						p.widest = append(p.widest, next)
					}
				}
			}
		}
		slices.SortStableFunc(p.widest, func(x, y span) int { return y.elements - x.elements })
	}
}

// evidence returns how many elements the runs have seen in a range. It returns 0 if the
// range was seldom long, since whatever holds of it may then be an accident.
func (r *ranges) evidence(where span) (elements int) {
	const long, often = 3, 3
	times := 0
	for _, s := range r.samples {
		count := bits.OnesCount64(s.covers(where))
		if elements += count; count >= long {
			times++
		}
	}
	if times < often {
		return 0
	}
	return elements
}

// facts returns, for each property, the widest ranges that together cover what the runs have seen.
func (r *ranges) facts(*term.Builder, map[*term.Term]bool) (facts []*term.Term) {
	if !r.sampled {
		r.sampled = true
		r.rank()
	}
	for _, group := range r.properties {
		covered := make([]uint64, len(r.samples))
		offered, failed := 0, 0
		for _, p := range group {
			for _, next := range p.widest {
				isNew := false
				for i := 0; i < len(r.samples) && !isNew; i++ {
					isNew = r.samples[i].covers(next)&^covered[i] != 0
				}
				if !isNew || offered == maxOffered || failed > maxFailed {
					continue
				}
				fact := r.fact(p, next)
				if r.point.failed[fact] {
					failed++
					continue
				}
				facts, offered = append(facts, fact), offered+1
				for i, s := range r.samples {
					covered[i] |= s.covers(next)
				}
			}
		}
	}
	return facts
}

func (r *ranges) fact(p *property, where span) *term.Term {
	b := r.b
	body := b.Replace(p.holds, r.position, b.Bound(boundIndex))
	return b.Implies(r.guards[where.guard], b.Range(term.ForAll, boundIndex, r.ends[where.lo], r.ends[where.hi], body))
}
