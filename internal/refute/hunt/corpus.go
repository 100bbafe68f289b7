package hunt

import (
	"math/bits"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
)

// corpus holds the inputs that are worth starting from.
type corpus struct {
	good []*trial // those that count
	bad  []*trial // those that do not, and yet reached new code
	// writers are good single calls that change the caller's memory or a global.
	writers []writer
	// entering indexes the good runs of a program by the functions that they call.
	entering map[*ir.Function][]*trial

	reached  map[int32]*[edgesPerBlock]reach // by edge, in blocks, since neighbours tend to be taken together
	advances int                             // how often an edge has been new
	data     map[int32]bool                  // see interp.Coverage.Data
	states   map[stateFeature]bool
	latest   novelty // of the latest run
}

func newCorpus() corpus {
	return corpus{entering: map[*ir.Function][]*trial{}, reached: map[int32]*[edgesPerBlock]reach{}, data: map[int32]bool{}, states: map[stateFeature]bool{}}
}

const edgesPerBlock = 128

// reach says how often an edge has been taken in one run, as a set of orders of
// magnitude: by runs that count, and by any.
type reach struct{ good, any uint8 }

// novelty is what a run was first to reach, or the first that counts.
type novelty struct {
	newEdges []int32
	// known is how far it got before that.
	known progress
}

// progress is a moment in a run, by how many edges and bytes of constant data it has reached.
type progress struct{ edges, data int }

func progressOf(c *interp.Coverage) progress { return progress{len(c.Edges()), len(c.Data())} }

func (p progress) exceeds(q progress) bool { return p.edges > q.edges || p.data > q.data }

// cover takes in the coverage of a run, and reports whether any of it is new.
func (c *corpus) cover(coverage *interp.Coverage, counts bool) (isNew bool) {
	n := novelty{known: progressOf(coverage)}
	for i, datum := range coverage.Data() {
		if !c.data[datum] {
			c.data[datum], n.known.data, isNew = true, min(n.known.data, i), true
		}
	}
	var block *[edgesPerBlock]reach
	number := int32(-1)
	for i, edge := range coverage.Edges() {
		if edge/edgesPerBlock != number {
			if number = edge / edgesPerBlock; c.reached[number] == nil {
				c.reached[number] = new([edgesPerBlock]reach)
			}
			block = c.reached[number]
		}
		before := block[edge%edgesPerBlock]
		after := reach{before.good, 1}
		if counts {
			after.good |= 1 << magnitudes[min(bits.Len32(coverage.Hits(edge)), len(magnitudes)-1)]
		}
		if after == before {
			continue
		}
		if block[edge%edgesPerBlock], isNew = after, true; before.good == 0 {
			n.newEdges, n.known.edges = append(n.newEdges, edge), min(n.known.edges, i)
			c.advances++
		}
	}
	c.latest = n
	return isNew
}

// magnitudes groups counts by their bit length: 1, 2 to 3, 4 to 15, 16 to 127, and more.
var magnitudes = [...]uint8{0, 0, 1, 2, 2, 3, 3, 3, 4}

// keep adds the latest run to the corpus.
func (h *Hunter) keep(t *trial) {
	c := &h.corpus
	if t.kept {
		return
	}
	t.kept, t.novelty = true, c.latest
	if t.counts {
		c.good = append(c.good, t)
	} else {
		c.bad = append(c.bad, t)
	}
	switch {
	case h.exploring && t.counts:
		h.library.add(t, h.coverage.Functions())
	case h.runsProgram() && t.counts:
		for _, fn := range h.coverage.Functions() {
			c.entering[fn] = append(c.entering[fn], t)
		}
	case h.runsProgram() && t.outcome == interp.Undefined:
		t.ahead = slices.Clone(h.coverage.Edges())
	}
}

// pickParent chooses an input of the corpus to mutate.
func (h *Hunter) pickParent() *trial {
	c := &h.corpus
	if len(c.good) > 0 && (len(c.bad) == 0 || h.rng.IntN(6) > 0) {
		return h.cheapGood()
	}
	return h.pickRecent(c.bad, 2<<h.rng.IntN(8))
}

// cheapGood chooses an input that counts.
func (h *Hunter) cheapGood() *trial { return h.pickCheap(h.corpus.good) }

// pickRecent chooses among the last few of some runs.
func (h *Hunter) pickRecent(runs []*trial, few int) *trial {
	return runs[len(runs)-1-h.rng.IntN(min(len(runs), few))]
}

// pickCheap chooses one of some runs, with a bias to new and to cheap ones.
func (h *Hunter) pickCheap(runs []*trial) *trial {
	t := h.pickRecent(runs, 4<<h.rng.IntN(10))
	for range 3 {
		if other := pick(h.rng, runs); t.cost > 4*other.cost && h.rng.Int64N(t.cost) > 4*other.cost {
			t = other
		}
	}
	return t
}
