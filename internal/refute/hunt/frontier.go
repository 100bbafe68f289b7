package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// This file leads the search through parsers. One comparison there serves many tokens, so that it
// has come out both ways long before the last token is found. But a run that gets one token further
// takes a new edge, or reads more of a constant such as a format or a table. What it compares its text with
// from there on says what may come next, as in Mathis et al., "Parser-Directed Fuzzing" (2019).

// lead is a change to the text of a run that may get it further.
type lead struct {
	from  *trial
	apply edit
	// class is set if the change puts one of those characters at the end of what was read. Some fields
	// need several, so it is then made again for as long as the code reads on, up to probeLength times.
	class   string
	repeats int
}

const (
	// leadsPerRun bounds the comparisons that one run gives leads from, and maxLeads those that wait.
	leadsPerRun = 24
	maxLeads    = 1024
	probeLength = 8
)

// classes are those of ctype.h, whose tests are no comparisons. Text of varied characters is easier to find again in an operand.
var classes = []string{" ", "ABCDEF", "abcdef", "123456789"}

// findLeads plans changes to the text of a run that has reached something new.
func (h *Hunter) findLeads(t *trial) {
	d, s := t.mutant(), &h.schedule
	last, readsText := d.lastText()
	if !readsText {
		return
	}
	for _, class := range classes {
		h.planProbe(t, class, 0)
	}
	var leads []lead
	type change struct {
		at       slot
		old, new string
	}
	planned := map[change]bool{}
	plan := func(c change, times int, apply edit) {
		if !planned[c] {
			planned[c], leads = true, append(leads, slices.Repeat([]lead{{from: t, apply: apply}}, times)...)
		}
	}
	end := slices.IndexFunc(d.slots, last.same)
	for _, c := range t.comparisons {
		switch {
		case !c.reach.exceeds(t.known) && c.after <= end || c.relation() == equal || wanted(c) != equal:
		case c.ofStrings(): // there are several ways to put a word in a text
			plan(change{old: string(c.a), new: string(c.b)}, 2, func(d *mutant) { h.satisfy(d, c) })
		default:
			if at, c, ok := d.latestOperand(c); ok {
				plan(change{at: at, new: string(rune(c.y))}, 1, func(d *mutant) { h.setOperand(d, at, c) })
			}
		}
	}
	if len(leads) > leadsPerRun { // those that follow the new code, and those that ended the run
		leads = slices.Delete(leads, leadsPerRun/2, len(leads)-leadsPerRun/2)
	}
	s.leads = append(s.leads, leads...)
	s.leads = s.leads[max(0, len(s.leads)-maxLeads):]
}

// latestOperand returns the last byte of text that an operand of c may be, and c with that operand as x.
func (d *mutant) latestOperand(c comparison) (slot, comparison, bool) {
	if c.typ().Kind != ir.Int || int64(c.x) != int64(int16(c.x)) || int64(c.y) < -128 || int64(c.y) > 255 {
		return slot{}, c, false
	}
	for _, s := range slices.Backward(d.slots[:min(c.after, len(d.slots))]) {
		if s.typ.IsChar() && c.readsFrom(d, s) && d.isInText(s) {
			if !isCopy(c.x, d.get(s), s.typ) {
				c.x, c.y = c.y, c.x
			}
			return s, c, true
		}
	}
	return slot{}, c, false
}

// returnToFrontier plans new leads from one of the latest runs to get further. Its text may be
// cut short first, since what happened to follow the new token may be in the way.
func (h *Hunter) returnToFrontier() {
	from := h.pickRecent(h.schedule.frontier, 2<<h.rng.IntN(4))
	d := from.mutant()
	if i := slices.IndexFunc(from.comparisons, func(c comparison) bool { return c.reach.exceeds(from.known) }); i >= 0 && h.rng.IntN(2) == 0 {
		unread := d.slots[min(max(from.comparisons[i].after-h.rng.IntN(2), 0), len(d.slots)):]
		if k := slices.IndexFunc(unread, d.isInText); k >= 0 {
			d.spliceText(unread[k], 0, maxStdin, nil)
		}
	}
	var t *trial
	logged := h.logComparisons(from, func() { t, _ = h.execute(d.Input, modest, from.roomyLimit(), nil) })
	t.comparisons, t.known = logged, from.known
	h.findLeads(t)
}

// lastText returns the byte of text that was read last.
func (d *mutant) lastText() (slot, bool) {
	for _, s := range slices.Backward(d.slots[min(d.lastCall, len(d.slots)):]) {
		if d.isInText(s) {
			return s, true
		}
	}
	return slot{}, false
}

func (h *Hunter) planProbe(t *trial, class string, repeats int) {
	h.schedule.leads = append(h.schedule.leads, lead{from: t, class: class, repeats: repeats, apply: func(d *mutant) {
		if last, ok := d.lastText(); ok {
			d.spliceText(last, 0, 0, []byte{class[h.rng.IntN(len(class))]})
		}
	}})
}

// followLead runs the latest lead.
func (h *Hunter) followLead() {
	s := &h.schedule
	l := s.leads[len(s.leads)-1]
	s.leads = s.leads[:len(s.leads)-1]
	d := l.from.mutant()
	l.apply(d)
	t := h.attempt(d, runOptions{style: l.from.continuing(), limit: h.limitFor(l.from)})
	if l.class != "" && !t.kept && t.numRead > l.from.numRead && l.repeats+1 < probeLength {
		h.planProbe(t, l.class, l.repeats+1)
	} else if t.faulted || t.kept {
		h.avoidCrash(t, nil)
	}
}

// continuing is the style for a run that is meant to get further than t. Only if t has not met the end of standard input may that go on.
func (t *trial) continuing() style {
	s := modest
	s.more = !t.readsStdin
	return s
}
