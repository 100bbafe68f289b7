package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// How many seeds there are of each kind.
const (
	smallRuns      = 49
	exhaustiveRuns = 1024
	edgeRuns       = 48
	countingRuns   = 20
)

// seeds plans the first runs: the smallest arguments in every combination, or
// all of them if they are few, and then each at its edges and at the constants of the source.
func (h *Hunter) seeds() []*mutant {
	var numbers []slot
	for i, param := range h.fn.Params {
		if s := (slot{kind: argSlot, at: int64(i), typ: param.Type}); s.isNumber() && !h.gen.argv {
			numbers = append(numbers, s)
		}
	}
	plan := []*mutant{blank()}
	for _, indices := range combinations(numbers) {
		d := h.withArgs()
		for i, s := range numbers {
			d.set(s, nth(indices[i], s.typ))
		}
		plan = append(plan, d)
	}
	var edges []*mutant
	for _, s := range numbers {
		for _, v := range h.edges(s.typ) {
			d := h.withArgs()
			for _, other := range numbers {
				d.set(other, nth(1, other.typ))
			}
			d.set(s, v)
			d.directed = true
			edges = append(edges, d)
		}
	}
	h.rng.Shuffle(len(edges), func(i, j int) { edges[i], edges[j] = edges[j], edges[i] })
	return slices.Concat(plan, edges[:min(len(edges), edgeRuns)], h.optionSeeds())
}

// optionSeeds returns a command line for each letter that may name an option, with a value and an operand.
func (h *Hunter) optionSeeds() (plan []*mutant) {
	for letter := byte('a'); letter <= 'z' && h.whole && h.gen.argv && h.words.compared.has['-']; letter++ {
		if h.words.compared.has[int64(letter)] {
			d := blank()
			d.Argv = []string{programName, "-" + string(letter), "a", "a"}
			plan = append(plan, d)
		}
	}
	return plan
}

// withArgs returns a mutant with a new object for each pointer argument.
func (h *Hunter) withArgs() *mutant {
	d := blank()
	d.Args = make([]witness.Scalar, len(h.fn.Params))
	h.gen.style = modest
	for i, param := range h.fn.Params {
		if param.Type.Kind == ir.Pointer {
			h.renew(d, slot{kind: argSlot, at: int64(i), typ: param.Type})
		}
	}
	return d
}

// seedStyle starts with the plainest input, and then with the program's own globals.
func (h *Hunter) seedStyle() style {
	s := modest
	s.more, s.initial = h.schedule.runs > 0, h.schedule.runs%4 == 1
	if h.schedule.runs == 0 {
		s.numbers, s.length = zeros, 1
	}
	return s
}

// nth returns a value of type t in the order 0, 1, -1, 2, -2 and so on.
func nth(n int64, t *ir.Type) witness.Scalar {
	if t.IsInteger() && !t.Signed {
		return fit(integer(n), t)
	}
	v := (n + 1) / 2
	if n%2 == 0 {
		v = -v
	}
	if t.Kind == ir.Float {
		return floating(float64(v), t)
	}
	return fit(integer(v), t)
}

// combinations returns an index for each slot in many ways, the small ones first.
func combinations(slots []slot) (all [][]int64) {
	sizes, total := make([]int64, len(slots)), int64(1)
	for i, s := range slots {
		sizes[i] = exhaustiveRuns + 1
		if s.isInteger() && s.typ.Size == 1 {
			sizes[i] = 1 << s.typ.Width()
		}
		total = min(total*sizes[i], exhaustiveRuns+1)
	}
	if total > exhaustiveRuns {
		total = min(smallRuns, 12*int64(len(slots)*len(slots)))
	}
	for bound := int64(0); int64(len(all)) < total; bound++ {
		// Count through the tuples up to bound, and take those that reach it.
		for indices, more := make([]int64, len(slots)), true; more && int64(len(all)) < total; {
			if len(slots) == 0 || slices.Max(indices) == bound {
				all = append(all, slices.Clone(indices))
			}
			more = false
			for i := range indices {
				if indices[i]++; indices[i] <= min(bound, sizes[i]-1) {
					more = true
					break
				}
				indices[i] = 0
			}
		}
	}
	return all
}

// edges returns the ends of a type, and the numbers that a loop might be counting to.
func (h *Hunter) edges(t *ir.Type) (values []witness.Scalar) {
	if t.Kind == ir.Float {
		for _, f := range floatEdges(t) {
			values = append(values, floating(f, t))
		}
		return values
	}
	for _, v := range boundaries(t)[:3] {
		values = append(values, integer(v))
	}
	if h.words.loops {
		// A loop that doubles or halves a word behaves differently at the word's width.
		values = append(values, integer(31), integer(32), integer(63), integer(64))
	}
	for _, v := range h.words.compared.list {
		if h.words.loops && 8 < v && v <= maxPasses && len(values) < countingRuns {
			values = append(values, integer(v), integer(v+1))
		}
	}
	return values
}
