package hunt

// exhaustiveAim is the one attempt on a line that follows it to the end of its
// arrays, however long. By then the other lines have had their turns.
const exhaustiveAim = 6

// aim spends a short chain of runs on breaking the next open line. Each run is
// the one before, with the edits that steering suggests.
func (h *Hunter) aim() {
	g := h.nextOpen()
	if g == nil || len(h.callersOf(g.fn)) == 0 {
		return
	}
	g.aims++
	base := h.pickCheap(h.callersOf(g.fn))
	// The cheapest runs are those that do nothing, and break no line about what they do.
	if other := pick(h.rng, h.callersOf(g.fn)); g.aims > 1 && other.steps > base.steps && other.steps < 16*h.schedule.limit {
		base = other
	}
	if writer := h.pickWriter(g.unchanged); writer != nil && g.aims%4 != 0 {
		base = writer
	}
	if g.applies != nil && h.rng.IntN(2) == 0 {
		base = g.applies
	}
	g.exhaustive = g.aims == exhaustiveAim
	t := h.attempt(base.mutant(), runOptions{style: repeating, limit: base.roomyLimit(), focus: g})
	t.comparisons, g.exhaustive = base.comparisons, false
	for round := 0; round < 6 && t.counts && !g.isSettled() && !h.schedule.spent(h.work); round++ {
		d := t.mutant()
		d.directed = true
		if len(t.edits) == 0 || g.aims > 2 && round > 0 && h.rng.IntN(2) == 0 {
			h.mutate(d, t)
		} else {
			for _, apply := range t.edits {
				apply(d)
			}
		}
		t = h.avoidCrash(h.attempt(d, runOptions{style: h.gen.style, limit: h.limitFor(t), focus: g}), g)
		if round > 1 && h.rng.IntN(2) == 0 {
			return
		}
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
