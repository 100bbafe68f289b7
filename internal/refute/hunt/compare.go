package hunt

import (
	"bytes"
	"cmp"
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
)

// comparison is one that a run made: of the numbers x and y, or of the strings a and b.
type comparison struct {
	site *ir.Value
	x, y uint64
	a, b []byte
	// after is how many slots had been read by then.
	after int
}

func (c comparison) ofStrings() bool { return c.site.Op == ir.Call || c.site.Op == ir.CallIndirect }
func (c comparison) typ() *ir.Type   { return c.site.Args[0].Type }

// difference returns x - y, exactly if it is small.
func (c comparison) difference() float64 {
	t := c.typ()
	rough := approximate(c.x, t) - approximate(c.y, t)
	if t.Kind != ir.Float && math.Abs(rough) < 1<<53 {
		return float64(int64(c.x - c.y))
	}
	return rough
}

// relations is a set of the ways in which a comparison can come out.
type relations uint8

const (
	less relations = 1 << iota
	equal
	greater
)

func (c comparison) relation() relations {
	if c.ofStrings() {
		return less << (bytes.Compare(c.a, c.b) + 1)
	}
	return less << (cmp.Compare(c.difference(), 0) + 1)
}

// siteRecord is what the search knows about one comparison in the code.
type siteRecord struct {
	seen    relations
	attacks int
	// noted counts how often the run with this stamp has made it; last is where the latest is noted.
	stamp, noted, last int
}

const (
	// notesPerSite bounds how many of a site's comparisons one run notes: the first few, and the last.
	notesPerSite = 4
	maxNotes     = 200
	// attacksPerSite bounds the studies that try to make one comparison come out differently.
	attacksPerSite = 3
	// solvedSlots bounds the inputs that one attack tries moving.
	solvedSlots = 3
)

// listen runs a draft and returns the comparisons that it makes.
func (h *Hunter) listen(run func()) (noted []comparison) {
	s := &h.schedule
	s.listenings++
	note := func(c comparison) {
		record := s.sites[c.site]
		if record == nil {
			record = &siteRecord{}
			s.sites[c.site] = record
		}
		if record.stamp != s.listenings {
			record.stamp, record.noted = s.listenings, 0
		}
		h.work += 4
		record.seen |= c.relation()
		c.after = len(h.maker.slots)
		if record.noted >= notesPerSite {
			noted[record.last] = c
		} else if len(noted) < maxNotes {
			record.noted, record.last, noted = record.noted+1, len(noted), append(noted, c)
		}
	}
	hooks := &h.machine.Hooks
	hooks.Compare = func(site *ir.Value, x, y interp.Value) { note(comparison{site: site, x: uint64(x), y: uint64(y)}) }
	hooks.CompareBytes = func(site *ir.Value, x, y []byte) {
		if len(x) <= maxWordLength && len(y) <= maxWordLength {
			note(comparison{site: site, a: slices.Clone(x), b: slices.Clone(y)})
		}
	}
	run()
	hooks.Compare, hooks.CompareBytes = nil, nil
	return noted
}

// maxStudied is the most steps of a run that is worth repeating to hear its comparisons.
const maxStudied = 100_000

// study repeats a run that reached new code, and then tries to make each of its
// comparisons come out in a way that it never has.
func (h *Hunter) study(t *trial) {
	if t.steps > maxStudied {
		return
	}
	t.comparisons = h.listen(func() { h.execute(t.in, faithful, t.roomyLimit(), nil) })
	var attacked []*ir.Value
	for _, c := range slices.Backward(t.comparisons) {
		record := h.schedule.sites[c.site]
		if record.seen&wanted(c) == wanted(c) || record.attacks >= attacksPerSite || slices.Contains(attacked, c.site) {
			continue
		}
		if h.schedule.spent(h.work) {
			return
		}
		attacked = append(attacked, c.site)
		record.attacks++
		h.attack(t, c)
	}
}

// wanted returns the outcomes of a comparison that can lead to different places.
func wanted(c comparison) relations {
	if c.site.Op == ir.Lt || c.site.Op == ir.Le {
		return less | equal | greater
	}
	return equal
}

// attack tries to make the operands of a comparison equal, or nearly so.
func (h *Hunter) attack(t *trial, c comparison) {
	for range 2 {
		d := t.draft()
		if !h.satisfy(d, c) {
			break
		}
		h.rescue(h.attempt(d, order{style: calm, limit: h.limitFor(t)}), nil)
	}
	if c.ofStrings() || math.IsNaN(c.difference()) {
		return
	}
	// An operand that is no copy of an input may still move in step with one.
	before := t.read()[:min(c.after, t.numRead)]
	var tried []slot
	for range solvedSlots {
		s, ok := h.pickLate(before, func(s slot) bool { return s.isNumber() && !slices.ContainsFunc(tried, s.same) })
		if !ok || h.solve(t, s, c) {
			return
		}
		tried = append(tried, s)
	}
}

// attackAgain goes back to a comparison that has never come out in some way.
func (h *Hunter) attackAgain() bool {
	t := h.seed()
	for range min(len(t.comparisons), 4) {
		c := pick(h.rng, t.comparisons)
		if record := h.schedule.sites[c.site]; record.seen&wanted(c) != wanted(c) && h.rng.IntN(record.attacks+1) < attacksPerSite {
			record.attacks++
			h.attack(t, c)
			return true
		}
	}
	return false
}

// solve looks for the value of one slot that makes the operands of a comparison
// equal, by the secant method, and then tries its neighbours.
func (h *Hunter) solve(t *trial, s slot, c comparison) bool {
	measure := func(delta float64) (difference float64, ok bool) {
		d := t.draft()
		d.move(s, delta)
		var next *trial
		noted := h.listen(func() { next = h.attempt(d, order{style: calm, limit: h.limitFor(t)}) })
		for _, other := range noted {
			if other.site == c.site && (!ok || math.Abs(other.difference()) < math.Abs(difference)) {
				difference, ok = other.difference(), true
			}
		}
		if ok && difference == 0 {
			h.rescue(next, nil)
		}
		return difference, ok
	}
	root, ok := secant(c.difference(), s.isInteger(), measure)
	if ok && wanted(c) != equal {
		measure(root + 1)
		measure(root - 1)
	}
	return ok
}

// secant looks for a root of f, given f(0).
func secant(f0 float64, whole bool, f func(x float64) (float64, bool)) (root float64, ok bool) {
	x0, x1 := 0.0, 1.0
	for round := range 8 {
		f1, ok := f(x1)
		switch {
		case ok && f1 == 0:
			return x1, true
		case round == 0 && !ok:
			x1 = -1
			continue
		case round == 0 && f1 == f0:
			// A quotient moves only now and then.
			x1 = 61
			continue
		case !ok || f1 == f0 || round > 2 && math.Abs(f1) >= math.Abs(f0):
			return 0, false
		}
		next := x1 - f1*(x1-x0)/(f1-f0)
		if whole {
			next = math.Round(next)
		}
		if next == x1 || math.IsNaN(next) || math.IsInf(next, 0) {
			return 0, false
		}
		x0, f0, x1 = x1, f1, next
	}
	return 0, false
}
