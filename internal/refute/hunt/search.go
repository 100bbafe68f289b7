package hunt

import (
	"context"
	"math"

	"github.com/invsift/invsift/internal/c/ir"
)

// DefaultWork is a budget for Search that suits one function. A unit is about one
// interpreted instruction.
const DefaultWork = 20_000_000

// schedule is the state of the search.
type schedule struct {
	ctx      context.Context // of the Search in progress, if any
	deadline int64           // in work
	runs     int
	// lastNews is the work and lastNewsRuns the runs so far when a line was last broken or new code reached.
	lastNews     int64
	lastNewsRuns int

	// limit is the step limit of an ordinary run.
	limit int64

	opened    bool
	queue     []*draft // planned runs
	unstudied []*trial
	slow      []postponed
	counted   map[int64]int // how many long runs each number has been promised
	slowWork  int64
	tryWork   int64 // spent on long runs for Try
	checkWork int64 // spent on closed lines
	nextGoal  int

	sites      map[*ir.Value]*siteRecord
	listenings int
}

// spent reports whether the Search in progress must stop.
func (s *schedule) spent(work int64) bool {
	return s.ctx != nil && (work >= s.deadline || s.ctx.Err() != nil)
}

func (h *Hunter) noteNews() { h.schedule.lastNews, h.schedule.lastNewsRuns = h.work, h.schedule.runs }

// Search looks for inputs that break the open lines, and may be called again to
// go on. It stops when it has spent work, when no line is open, or when it has
// made patience runs since it last broke a line or reached new code.
func (h *Hunter) Search(ctx context.Context, work int64) {
	s := &h.schedule
	s.ctx, s.deadline = ctx, h.work+min(work, math.MaxInt64/2)
	defer func() { s.ctx = nil }()
	h.catchUp()
	h.noteNews()
	if !s.opened {
		s.opened, s.queue = true, h.opening()
	}
	for !s.spent(h.work) {
		open := 0
		for _, g := range h.goals {
			if g.isOpen() {
				open++
			}
		}
		if open == 0 {
			return
		}
		if s.runs-s.lastNewsRuns > h.patience(open, work) && len(s.queue) == 0 && len(s.unstudied) == 0 && !h.resume(true) {
			return
		}
		h.step()
	}
}

// patience grows with the budget, with the lines that are open, and with the
// runs that it took to learn what is known.
func (h *Hunter) patience(open int, work int64) int {
	runs := 700 + 25*open + h.schedule.lastNewsRuns/2
	if !h.Returned() || h.whole || len(h.assume) > 0 {
		runs *= 2
	}
	return int(min(float64(runs)*float64(work)/DefaultWork, math.MaxInt32))
}

// step makes one run, or a short chain of them.
func (h *Hunter) step() {
	s := &h.schedule
	h.maker.style = h.randomStyle()
	switch choice := h.rng.IntN(16); {
	case len(s.queue) > 0 && (s.runs < 32 || choice < 8):
		d := s.queue[0]
		s.queue = s.queue[1:]
		h.rescue(h.attempt(d, order{style: h.openingStyle(), limit: s.limit}), nil)
	case choice%4 == 0 && h.Returned():
		h.aim()
	case len(s.unstudied) > 0 && choice%4 == 1:
		t := s.unstudied[len(s.unstudied)-1]
		s.unstudied = s.unstudied[:len(s.unstudied)-1]
		h.study(t)
	case choice == 2 && h.resume(false):
	case choice == 7 && len(h.corpus.good)+len(h.corpus.bad) > 0 && h.attackAgain():
	case choice == 6 && h.Returned() && s.checkWork < h.work/16:
		h.checkClosed()
	case len(h.corpus.good)+len(h.corpus.bad) == 0 || choice%8 == 3 && (len(h.assume) == 0 || choice == 3):
		o := order{style: h.maker.style, limit: h.limitFor(nil)}
		o.style.more = true
		h.rescue(h.attempt(blank(), o), nil)
	default:
		t := h.seed()
		d := t.draft()
		h.mutate(d, t)
		if next := h.attempt(d, order{style: h.maker.style, limit: h.limitFor(t)}); next.faulted || next.kept || !h.Returned() {
			h.rescue(next, nil)
		}
	}
}

// checkClosed tests the closed lines on a new run.
func (h *Hunter) checkClosed() {
	closed, before := h.closedGoals(), h.work
	if len(closed) == 0 {
		return
	}
	t := h.cheapGood()
	d := t.draft()
	h.mutate(d, t)
	if next := h.attempt(d, order{style: h.maker.style, limit: h.limitFor(t)}); next.counts {
		h.retest(next, closed)
	}
	h.schedule.checkWork += h.work - before
}

func (h *Hunter) randomStyle() style {
	return style{
		numbers: pick(h.rng, []numberStyle{tiny, small, small, varied, varied, wild}),
		initial: h.rng.IntN(5) == 0,
		null:    pick(h.rng, []int{0, 2, 4, 8}),
		alias:   pick(h.rng, []int{0, 0, 1, 6}),
		length:  pick(h.rng, []int{1, 2, 3, 4, 8}),
		more:    h.rng.IntN(2) == 0,
	}
}

// seed chooses an input to change.
func (h *Hunter) seed() *trial {
	c := &h.corpus
	if len(c.good) > 0 && (len(c.bad) == 0 || h.rng.IntN(6) > 0) {
		return h.cheapGood()
	}
	return c.bad[len(c.bad)-1-h.rng.IntN(min(len(c.bad), 2<<h.rng.IntN(8)))]
}

// cheapGood chooses an input that counts, with a leaning to new and to cheap ones.
func (h *Hunter) cheapGood() *trial {
	good := h.corpus.good
	t := good[len(good)-1-h.rng.IntN(min(len(good), 4<<h.rng.IntN(10)))]
	for range 3 {
		if other := pick(h.rng, good); t.cost > 4*other.cost && h.rng.Int64N(t.cost) > 4*other.cost {
			t = other
		}
	}
	return t
}
