package hunt

import (
	"math/bits"

	"github.com/invsift/invsift/internal/refute/interp"
)

// corpus holds the inputs that are worth starting from.
type corpus struct {
	good []*trial // those that count
	bad  []*trial // those that do not, and yet reached new code
	// writers are good single calls that change the caller's memory or a global.
	writers []writer

	reached map[int32]*[edgesPerBlock]reach // by edge, in blocks, since neighbours tend to be taken together
	states  map[stateFeature]bool
}

const edgesPerBlock = 128

// reach says how often an edge has been taken in one run, as a set of orders of
// magnitude: by runs that count, and by any.
type reach struct{ good, any uint8 }

// cover takes in the coverage of a run, and reports whether any of it is new.
func (c *corpus) cover(coverage *interp.Coverage, counts bool) (isNew bool) {
	var block *[edgesPerBlock]reach
	number := int32(-1)
	for _, edge := range coverage.Edges() {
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
		if after != before {
			block[edge%edgesPerBlock], isNew = after, true
		}
	}
	return isNew
}

// magnitudes groups counts by their bit length: 1, 2 to 3, 4 to 15, 16 to 127, and more.
var magnitudes = [...]uint8{0, 0, 1, 2, 2, 3, 3, 3, 4}

func (h *Hunter) keep(t *trial) {
	switch {
	case t.kept:
	case t.counts:
		if h.corpus.good = append(h.corpus.good, t); h.exploring {
			h.library.add(t, h.coverage.Functions())
		}
	default:
		h.corpus.bad = append(h.corpus.bad, t)
	}
	t.kept = true
}
