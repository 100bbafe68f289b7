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
	// lastProgress is the runs so far when a line was last broken or new code reached.
	lastProgress int

	// limit is the step limit of an ordinary run.
	limit int64

	seeded    bool
	queue     []*mutant // the seeds that have not run yet
	unflipped []*trial
	leads     []lead
	frontier  []*trial // the runs that leads have come from
	slow      []postponed
	counted   map[int64]int // how many long runs each number has been given
	nextGoal  int

	// The work that has gone into postponed runs, long runs for Try, closed lines, trim and rescue. Each gets only a share.
	slowWork, tryWork, checkWork, trimWork, rescueWork int64

	sites map[*ir.Value]*siteRecord
	logs  int
	log   []comparison // storage for the one being made
}

// spent reports whether the Search in progress must stop.
func (s *schedule) spent(work int64) bool {
	return s.ctx != nil && (work >= s.deadline || s.ctx.Err() != nil)
}

func (h *Hunter) noteProgress() { h.schedule.lastProgress = h.schedule.runs }

// Search looks for inputs that break the open lines, and may be called again to
// go on. It stops when it has spent work, when no line is open, or when it has
// made patience runs since it last broke a line or reached new code.
func (h *Hunter) Search(ctx context.Context, work int64) {
	if h.search(ctx, work, h.countOpen); !h.Returned() && ctx.Err() == nil && h.runSampled(work) {
		h.search(ctx, work, h.countOpen)
	}
}

// A search is worth repeating, a few times, if it has broken this many lines.
const (
	goodYield = 8
	maxRounds = 4
)

// Persist is Search, again and again while that keeps breaking lines. Many lines about a large state may each need a
// run or a sequence of calls of their own. A program has one search for all its code, so there new code is reason enough too.
func (h *Hunter) Persist(ctx context.Context, work int64) {
	rounds := maxRounds
	if h.runsProgram() {
		rounds *= 2
	}
	for range rounds {
		open, advances := h.countOpen(), h.corpus.advances
		h.Search(ctx, work)
		if gotFurther := h.runsProgram() && h.corpus.advances > advances; !gotFurther && (!h.whole || open-h.countOpen() < goodYield) {
			return
		}
	}
}

// HasOpen reports whether a Search would have anything to look for.
func (h *Hunter) HasOpen() bool { return h.countOpen() > 0 }

func (h *Hunter) countOpen() (open int) {
	for _, g := range h.goals {
		if g.isOpen() {
			open++
		}
	}
	return open
}

// search goes on for as long as there are things to look for, by the count of wanted.
func (h *Hunter) search(ctx context.Context, work int64, wanted func() int) {
	s := &h.schedule
	s.ctx, s.deadline = ctx, h.work+min(work, math.MaxInt64/2)
	defer func() { s.ctx = nil }()
	h.catchUp()
	h.noteProgress()
	if !s.seeded && wanted() > 0 {
		if s.seeded = true; h.library == nil {
			s.queue = h.seeds()
		}
		if h.library == nil || h.isEntry[h.fn] {
			h.runTraced(h.fn)
		}
	}
	for !s.spent(h.work) {
		open := wanted()
		if open == 0 {
			return
		}
		if s.runs-s.lastProgress > h.patience(open, work) && len(s.queue)+len(s.unflipped)+len(s.leads) == 0 && !h.resume(true) {
			return
		}
		h.step()
	}
}

// patience is how many runs without progress end a search. It grows with the budget,
// with the lines that are open, and with the runs that it took to learn what is known.
func (h *Hunter) patience(open int, work int64) int {
	runs := 700 + 25*open + h.schedule.lastProgress/2
	if !h.Returned() || h.whole || len(h.assume) > 0 {
		runs *= 2
	}
	return int(min(float64(runs)*float64(work)/DefaultWork, math.MaxInt32))
}

// step makes one run, or a short chain of them.
func (h *Hunter) step() {
	s := &h.schedule
	h.gen.style = h.randomStyle()
	switch choice := h.rng.IntN(16); {
	case len(s.queue) > 0 && (s.runs < 32 || choice < 8):
		d := s.queue[0]
		s.queue = s.queue[1:]
		h.avoidCrash(h.attempt(d, runOptions{style: h.seedStyle(), limit: s.limit}), nil)
	case h.library != nil && (choice%8 == 3 || h.exploring && choice%4 == 0 || len(h.corpus.good)+len(h.corpus.bad) == 0):
		h.avoidCrash(h.attempt(h.extendPool(), runOptions{style: h.gen.style, limit: h.limitFor(nil)}), nil)
	case choice%4 == 0 && h.Returned():
		h.aim()
	case len(s.unflipped) > 0 && choice%4 == 1:
		t := s.unflipped[len(s.unflipped)-1]
		s.unflipped = s.unflipped[:len(s.unflipped)-1]
		h.trim(t)
		h.flipAll(t)
	case len(s.leads) > 0 && choice >= 9:
		h.followLead()
	case choice == 9 && len(s.frontier) > 0 && h.rng.IntN(8) == 0:
		h.returnToFrontier()
	case choice >= 9 && h.rescue():
	case choice == 2 && h.resume(false):
	case choice == 7 && len(h.corpus.good)+len(h.corpus.bad) > 0 && h.flipAgain():
	case choice == 6 && h.Returned() && s.checkWork < h.work/16:
		h.checkClosed()
	case len(h.corpus.good)+len(h.corpus.bad) == 0 || choice%8 == 3 && (len(h.assume) == 0 || choice == 3):
		o := runOptions{style: h.gen.style, limit: h.limitFor(nil)}
		o.style.more = true
		h.avoidCrash(h.attempt(blank(), o), nil)
	default:
		t := h.pickParent()
		d := t.mutant()
		h.mutate(d, t)
		if next := h.attempt(d, runOptions{style: h.gen.style, limit: h.limitFor(t)}); next.faulted || next.kept || !h.Returned() {
			h.avoidCrash(next, nil)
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
	d := t.mutant()
	h.mutate(d, t)
	if next := h.attempt(d, runOptions{style: h.gen.style, limit: h.limitFor(t)}); next.counts {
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
