package hunt

import (
	"math/bits"

	"github.com/invsift/invsift/internal/refute/interp"
)

// corpus holds the inputs that are worth starting from.
type corpus struct {
	good []*trial // those that count
	bad  []*trial // those that do not, and yet reached new code

	reached []reach // by edge
}

// reach says how often an edge has been taken in one run, as a set of orders of
// magnitude: by runs that count, and by any.
type reach struct{ good, any uint8 }

// cover takes in the coverage of a run, and reports whether any of it is new.
func (c *corpus) cover(coverage *interp.Coverage, counts bool) (isNew bool) {
	for _, edge := range coverage.Edges() {
		r := &c.reached[edge]
		if !counts {
			isNew, r.any = isNew || r.any == 0, 1
			continue
		}
		magnitude := uint8(1) << magnitudes[min(bits.Len32(coverage.Hits(edge)), len(magnitudes)-1)]
		isNew, r.good, r.any = isNew || r.good&magnitude == 0, r.good|magnitude, 1
	}
	return isNew
}

// magnitudes groups counts by their bit length: 1, 2 to 3, 4 to 15, 16 to 127, and more.
var magnitudes = [...]uint8{0, 0, 1, 2, 2, 3, 3, 3, 4}

func (h *Hunter) keep(t *trial) {
	switch {
	case t.kept:
	case t.counts:
		h.corpus.good = append(h.corpus.good, t)
	default:
		h.corpus.bad = append(h.corpus.bad, t)
	}
	t.kept = true
}
