package hunt

import (
	"cmp"
	"math"
	"slices"

	"github.com/invsift/invsift/internal/refute/interp"
)

// This file decides how long a run may be. Most get few steps, so that endless
// loops cost little; one that passes its limit may get more later.

const (
	firstLimit = 4_000
	// callLimit is the first limit on each call of a sequence.
	callLimit = 10_000
	// maxPasses is the largest number that a loop is given the time to count to.
	maxPasses = 1 << 22
	// stepsPerPass is a generous guess at the length of a loop's body.
	stepsPerPass = 64

	maxPostponed = 16
	// maxCoveringSteps is the limit from which a run is no longer pursued for the new code that it reached.
	maxCoveringSteps = 200_000

	// A run for Try gets a third of what is left of tryAllowance, and at least tryLimit.
	tryLimit     = 300_000
	tryAllowance = 90_000_000
)

// limitFor returns the step limit for a run like t. Now and then it is much
// higher, so rarely that each order of magnitude gets a like share of the work.
func (h *Hunter) limitFor(t *trial) int64 {
	limit := h.schedule.limit
	for range 2 {
		if h.rng.IntN(16) > 0 {
			break
		}
		limit *= 8
	}
	if t == nil || t.outcome == interp.OutOfBudget {
		return limit
	}
	return max(limit, 2*t.steps)
}

// roomyLimit is a step limit for the run itself and for others like it.
func (t *trial) roomyLimit() int64 { return 2*t.steps + firstLimit }

// largest returns the greatest magnitude among the integers that the run read.
func (t *trial) largest() (n float64) {
	for _, s := range t.read() {
		if s.isInteger() && !s.isText() {
			n = max(n, math.Abs(approximate(valueAt(t.in, s).Bits, s.typ)))
		}
	}
	return n
}

// attemptLong is attempt for an input that deserves a long run, unless its
// numbers suggest that it would take for ever.
func (h *Hunter) attemptLong(d *mutant, o runOptions) *trial {
	s := &h.schedule
	o.limit = max(tryLimit, s.limit)
	t := h.attempt(d, o)
	if t.outcome != interp.OutOfBudget {
		return t
	}
	limit := (tryAllowance - s.tryWork) / 3
	if t.largest() > maxPasses {
		limit /= 16
	}
	if limit > o.limit {
		o.limit = limit
		t = h.attempt(d, o)
		s.tryWork += t.steps
	}
	return t
}

// postponed is a run that passed its step limit.
type postponed struct {
	trial    *trial
	limit    int64 // to try next
	priority priority
}

// priority is how likely a long run is to show something.
type priority uint8

const (
	byChance priority = iota
	// byDesign means that the search worked out the number that makes it long.
	byDesign
	// byCoverage means that it took an edge that no run had.
	byCoverage
	// byConstant means that the code compares something with that number.
	byConstant
)

// triesPerNumber bounds the long runs that one number is reason enough for.
const triesPerNumber = 2

// postpone notes a run that passed its limit, to give it more steps later. The
// numbers that it read tell how many it may need.
func (h *Hunter) postpone(t *trial, limit int64, directed bool) {
	s, largest := &h.schedule, t.largest()
	if t.steps < limit || largest > maxPasses && h.Returned() {
		return
	}
	p := postponed{trial: t, limit: 8 * limit}
	if passes := int64(min(largest, maxPasses+1)); passes <= maxPasses && passes*stepsPerPass > limit && s.counted[passes] < triesPerNumber {
		if compared := h.words.compared.has; compared[passes] || compared[passes-1] {
			p.priority = byConstant
		} else if directed {
			p.priority = byDesign
		}
		if p.priority != byChance {
			p.limit = max(p.limit, passes*stepsPerPass)
			s.counted[passes]++
		}
	}
	if len(t.newEdges) > 0 && p.priority == byChance && limit < maxCoveringSteps {
		p.priority = byCoverage
	}
	h.enqueue(p)
}

func (h *Hunter) enqueue(p postponed) {
	s := &h.schedule
	at, _ := slices.BinarySearchFunc(s.slow, p, func(a, b postponed) int {
		return cmp.Or(cmp.Compare(b.priority, a.priority), cmp.Compare(a.limit, b.limit))
	})
	s.slow = slices.Insert(s.slow, at, p)
	s.slow = s.slow[:min(len(s.slow), maxPostponed)]
}

// resume gives more steps to a postponed run, and reports whether there was one.
// Such runs get a fifth of the work, or nearly all until one has returned. As a
// last resort one with a priority above byChance gets what is left.
func (h *Hunter) resume(lastResort bool) bool {
	s := &h.schedule
	if len(s.slow) == 0 {
		return false
	}
	p, share, left := s.slow[0], (h.work-s.slowWork)/4, s.deadline-h.work
	if !h.Returned() {
		share *= 32
	}
	if s.slowWork+p.limit > share && (!lastResort || p.priority == byChance && h.Returned()) || p.limit > 8*left {
		return false
	}
	s.slow = s.slow[1:]
	before := h.work
	t := h.attempt(p.trial.mutant(), runOptions{style: p.trial.continuing(), limit: min(p.limit, left)})
	s.slowWork += h.work - before
	switch {
	case t.steps >= left && left < p.limit:
		// The next search may have the budget for it.
		h.enqueue(p)
	case p.priority == byCoverage && !t.kept && t.steps >= p.limit && p.limit < maxCoveringSteps:
		h.enqueue(postponed{t, 8 * p.limit, byCoverage})
	case t.counts && len(h.corpus.good) == 1:
		// No shorter run has returned, so this is what runs take.
		s.limit = max(s.limit, 2*t.steps)
	}
	return true
}
