package hunt

import (
	"bytes"
	"cmp"
	"math"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
)

// comparison is one that a run made: of the numbers x and y, or of the strings a and b. If one number is a constant, it is y.
type comparison struct {
	site *ir.Value
	x, y uint64
	a, b []byte
	// after is how many slots had been read by then.
	after int
	// reach is how far the run had got, and ordinal how many comparisons it had made.
	reach   progress
	ordinal int
}

func (c comparison) ofStrings() bool { return c.site.Op == ir.Call || c.site.Op == ir.CallIndirect }
func (c comparison) typ() *ir.Type   { return c.site.Args[0].Type }

// isSearch reports whether a comparison of strings looks for b, or for its characters, anywhere in a.
func (c comparison) isSearch() bool {
	return c.site.Func != nil && !strings.HasSuffix(c.site.Func.Name, "cmp")
}

// isParsed reports whether x is an integer that the C library has just read from text.
func (c comparison) isParsed() bool {
	x := c.site.Args[0]
	if x.Op == ir.Const {
		x = c.site.Args[1]
	}
	for x.Op == ir.Convert {
		x = x.Args[0]
	}
	return x.Op == ir.Call && c.typ().Kind == ir.Int && (strings.HasPrefix(x.Func.Name, "strto") || strings.HasPrefix(x.Func.Name, "ato"))
}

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
	seen  relations
	flips int
	// logged counts how often the run with this stamp has made it; last is where the latest is logged.
	stamp, logged, last int
}

const (
	// logsPerSite bounds how many of a site's comparisons one run logs: the first few, and the last.
	logsPerSite = 4
	maxLogged   = 200
	// So many more are logged from where a run reaches something new, and at its end.
	freshLogged, lastLogged = 64, 32
	// flipsPerSite bounds the attempts to make one comparison come out differently.
	flipsPerSite = 3
	// solvedSlots bounds the inputs that one flip tries changing.
	solvedSlots = 3
)

// logComparisons returns some of the comparisons that a run makes, in order: the
// first few at each site, those that follow something that t was first to reach, and the last.
func (h *Hunter) logComparisons(t *trial, run func()) []comparison {
	s := &h.schedule
	logged := s.log[:0]
	s.logs++
	var last [lastLogged]comparison
	count, fresh := 0, 0
	note := func(c comparison) {
		if h.library != nil && h.gen.nextCall < len(h.gen.parent.Calls) {
			return // only the last call of a sequence is new
		}
		record := s.sites[c.site]
		if record == nil {
			record = &siteRecord{}
			s.sites[c.site] = record
		}
		if record.stamp != s.logs {
			record.stamp, record.logged = s.logs, 0
		}
		h.work += 4
		record.seen |= c.relation()
		c.after, c.reach, c.ordinal = len(h.gen.slots), progressOf(h.coverage), count
		if count++; t != nil {
			last[c.ordinal%lastLogged] = c
		}
		switch {
		case t != nil && fresh < freshLogged && c.reach.exceeds(t.known):
			fresh, logged = fresh+1, append(logged, c)
		case record.logged >= logsPerSite:
			logged[record.last] = c
		case len(logged) < maxLogged:
			record.logged, record.last, logged = record.logged+1, len(logged), append(logged, c)
		}
	}
	hooks := &h.machine.Hooks
	hooks.Compare = func(site *ir.Value, x, y interp.Value) {
		if site.Args[0].Op == ir.Const {
			x, y = y, x
		}
		note(comparison{site: site, x: uint64(x), y: uint64(y)})
	}
	hooks.CompareBytes = func(site *ir.Value, x, y []byte) {
		if len(x) <= maxWordLength && len(y) <= maxWordLength {
			note(comparison{site: site, a: slices.Clone(x), b: slices.Clone(y)})
		}
	}
	run()
	hooks.Compare, hooks.CompareBytes = nil, nil
	if t != nil {
		logged = append(logged, last[:min(count, lastLogged)]...)
		slices.SortFunc(logged, func(a, b comparison) int { return a.ordinal - b.ordinal })
		logged = slices.CompactFunc(logged, func(a, b comparison) bool { return a.ordinal == b.ordinal })
	}
	s.log = logged
	return append([]comparison(nil), logged...)
}

// maxLoggedSteps is the most steps of a run that is worth repeating to log its comparisons.
const maxLoggedSteps = 100_000

// flipAll repeats a run that reached new code, and then tries to make each of its
// comparisons come out in a way that it never has.
func (h *Hunter) flipAll(t *trial) {
	if t.steps > maxLoggedSteps {
		return
	}
	t.comparisons = h.logComparisons(t, func() { h.execute(t.in, repeating, t.roomyLimit(), nil) })
	if _, readsText := t.mutant().lastText(); readsText && progressOf(h.coverage).exceeds(t.known) {
		h.schedule.frontier = append(h.schedule.frontier, t)
		h.findLeads(t)
	}
	var flipped []*ir.Value
	for _, c := range slices.Backward(t.comparisons) {
		record := h.schedule.sites[c.site]
		if record.seen&wanted(c) == wanted(c) || record.flips >= flipsPerSite || slices.Contains(flipped, c.site) {
			continue
		}
		if h.schedule.spent(h.work) {
			return
		}
		flipped = append(flipped, c.site)
		record.flips++
		h.flip(t, c)
	}
}

// wanted returns the outcomes of a comparison that can lead to different places.
func wanted(c comparison) relations {
	if c.site.Op == ir.Lt || c.site.Op == ir.Le {
		return less | equal | greater
	}
	return equal
}

// flip tries to make the operands of a comparison equal, or nearly so.
func (h *Hunter) flip(t *trial, c comparison) {
	for range 2 {
		d := t.mutant()
		if !h.satisfy(d, c) {
			break
		}
		h.avoidCrash(h.attempt(d, runOptions{style: t.continuing(), limit: h.limitFor(t)}), nil)
	}
	if c.ofStrings() || math.IsNaN(c.difference()) {
		return
	}
	// An operand that is no copy of an input may still move in step with one.
	before := t.read()[:min(c.after, t.numRead)]
	var tried []slot
	for range solvedSlots {
		s, ok := h.pickLate(before, func(s slot) bool {
			return s.isNumber() && (s.kind != letterSlot || valueAt(t.in, s).Bits != 0) && !slices.ContainsFunc(tried, s.same)
		})
		if !ok || h.solve(t, s, c) {
			return
		}
		tried = append(tried, s)
	}
}

// flipAgain goes back to a comparison that has never come out in some way.
func (h *Hunter) flipAgain() bool {
	t := h.pickParent()
	for range min(len(t.comparisons), 4) {
		c := pick(h.rng, t.comparisons)
		if record := h.schedule.sites[c.site]; record.seen&wanted(c) != wanted(c) && h.rng.IntN(record.flips+1) < flipsPerSite {
			record.flips++
			h.flip(t, c)
			return true
		}
	}
	return false
}

// solve looks for the value of one slot that makes the operands of a comparison
// equal, by the secant method, and then tries its neighbours.
func (h *Hunter) solve(t *trial, s slot, c comparison) bool {
	// If they are equal already, as in the first test of a loop that is never entered, they should be one apart.
	apart, jump := 0.0, 61.0
	if c.relation() == equal && wanted(c) != equal && !s.isText() && !h.whole {
		if apart, jump = -1, 1021; h.schedule.sites[c.site].seen&less != 0 {
			apart = 1
		}
	}
	measure := func(delta float64) (difference float64, ok bool) {
		d := t.mutant()
		d.move(s, delta)
		var next *trial
		logged := h.logComparisons(nil, func() { next = h.attempt(d, runOptions{style: modest, limit: h.limitFor(t)}) })
		for _, other := range logged {
			if other.site == c.site && (!ok || math.Abs(other.difference()-apart) < math.Abs(difference)) {
				difference, ok = other.difference()-apart, true
			}
		}
		if ok && difference == 0 {
			h.avoidCrash(next, nil)
		}
		return difference, ok
	}
	root, ok := secant(c.difference()-apart, jump, s.isInteger(), measure)
	if ok && wanted(c) != equal {
		measure(root + 1)
		measure(root - 1)
	}
	return ok
}

// secant looks for a root of f, given f(0). It tries jump if f is flat up to 1.
func secant(f0, jump float64, whole bool, f func(x float64) (float64, bool)) (root float64, ok bool) {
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
			x1 = jump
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
