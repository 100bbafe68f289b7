package hunt

import (
	"math"

	"github.com/invsift/invsift/internal/refute/eval"
)

// earnestAim is the one attempt on a line that follows it to the end of its
// arrays, however long. By then the other lines have had their turns.
const earnestAim = 6

// aim spends a short chain of runs on breaking the next open line.
func (h *Hunter) aim() {
	g := h.nextOpen()
	if g == nil {
		return
	}
	g.aims++
	t := g.nearest
	if t == nil || h.rng.IntN(2) == 0 {
		t = h.cheapGood()
		// The cheapest runs are those that do nothing, and break no line about what they do.
		if other := pick(h.rng, h.corpus.good); g.aims > 1 && other.steps > t.steps && other.steps < 16*h.schedule.limit {
			t = other
		}
	}
	base := t
	g.inEarnest = g.aims == earnestAim
	t = h.attempt(t.draft(), order{style: faithful, limit: t.roomyLimit(), focus: g, steer: true})
	t.comparisons, g.inEarnest = base.comparisons, false
	for round := 0; round < 6 && t.counts && g.verdict != eval.Broken && !h.schedule.spent(h.work); round++ {
		g.approach(t)
		d := t.draft()
		d.directed = true
		if len(t.edits) == 0 || g.aims > 2 && round > 0 && h.rng.IntN(2) == 0 {
			h.mutate(d, t)
		} else {
			for _, apply := range t.edits {
				apply(d)
			}
		}
		next := h.attempt(d, order{style: h.maker.style, limit: h.limitFor(t), focus: g, steer: true})
		if next = h.rescue(next, g); !next.counts || next.distance >= t.distance && round > 1 && h.rng.IntN(2) == 0 {
			break
		} else if next.distance <= t.distance {
			t = next
		}
	}
	if g.approach(t); g.isOpen() && g.nearest != nil && g.aims > 1 {
		h.climb(g)
	}
}

// nextOpen takes the open lines in turn.
func (h *Hunter) nextOpen() *goal {
	s := &h.schedule
	for range h.goals {
		s.nextGoal = (s.nextGoal + 1) % len(h.goals)
		if g := h.goals[s.nextGoal]; g.isOpen() {
			return g
		}
	}
	return nil
}

// approach keeps t if no run has come closer to breaking the line.
func (g *goal) approach(t *trial) bool {
	if !t.counts || t.distance > g.distance || t.distance == eval.Far {
		return false
	}
	closer := t.distance < g.distance
	if closer || g.nearest == nil || t.cost <= 2*g.nearest.cost {
		g.nearest, g.distance = t, t.distance
	}
	return closer
}

// climb moves one number of the nearest run for as long as that brings the line
// closer to breaking, in strides that the last one's gain suggests.
func (h *Hunter) climb(g *goal) {
	base, distance := g.nearest, g.distance
	slots := base.read()
	if h.rng.IntN(2) == 0 {
		slots = slots[:min(len(slots), len(base.in.Args)+2)]
	}
	s, ok := h.pickSlot(slots, slot.isNumber)
	if !ok || distance >= eval.Far/2 {
		return
	}
	at, stride := 0.0, pick(h.rng, []float64{1, -1, 1, -1, 2, -2, 16, -16})
	for round, setbacks, flats := 0, 0, 0; round < 16 && setbacks < 2 && g.verdict != eval.Broken && !h.schedule.spent(h.work); round++ {
		d := base.draft()
		d.directed = at != 0
		d.move(s, at+stride)
		t := h.attempt(d, order{style: calm, limit: 2 * h.limitFor(g.nearest), focus: g})
		if t.faulted {
			t = h.rescue(t, g)
		}
		if g.approach(t); t.distance < distance {
			at += stride
			stride *= t.distance / (distance - t.distance)
			distance, setbacks = t.distance, 0
		} else if t.distance == distance && flats < 3 {
			// The distance may fall in steps.
			stride, flats = stride*16, flats+1
		} else if setbacks++; at == 0 {
			stride = -stride
		} else {
			stride /= 4
		}
		if s.isInteger() {
			stride = math.Copysign(math.Ceil(math.Abs(stride)), stride)
		}
	}
}
