package validate

import (
	"slices"

	"github.com/invsift/invsift/internal/export/dtrace"
	"github.com/invsift/invsift/internal/export/repro"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/witness"
)

// refute records the hunter's counter-example, and reports whether it replays.
func (b *batch) refute(c *claim) bool {
	found := b.Hunter.Found(c.goal.Number)
	if found == nil {
		return false
	}
	example := &Counterexample{
		Text: found.Text, Entry: bindings(found.Before), Exit: bindings(found.After), Notes: found.Notes,
		Calls: found.Calls, Stdin: found.Stdin, Command: found.Command, OutOfRange: found.OutOfRange, Ran: found.Ran, LikelyBug: found.LikelyBug,
	}
	if b.unread != nil {
		example.Notes = append(slices.Clone(example.Notes), "not held to `"+b.unread.Invariant+"`, which is set aside")
	}
	for _, i := range found.BreaksEnter {
		if b.entry[i] != c {
			example.BreaksEnter = append(example.BreaksEnter, b.entry[i].Invariant)
		}
	}
	b.writeEvidence(c, found, example)
	c.Verdict, c.Method, c.Counterexample = Refuted, Method(c.goal.RefutedBy), example
	return true
}

// traceNonce pairs the records of a call. It is far from those that Kvasir counts up from 0.
const traceNonce = 1 << 30

// writeEvidence adds the reproducer and the trace, if asked for. The verdict stands without them.
func (b *batch) writeEvidence(c *claim, found *hunt.Finding, example *Counterexample) {
	var err error
	if b.check.options.Reproducers {
		if example.Reproducer, err = b.check.reproducers.Write(found, c.line, repro.Title{Point: c.point.Name, Invariant: c.Invariant}); err != nil {
			c.subject.warn("a counter-example for %s has no reproducer: %v", c.subject.fn.Name, err)
		}
	}
	if b.check.options.Traces {
		if example.Trace, err = dtrace.Write(found, c.point, c.subject.binder, b.check.options.Decls, traceNonce); err != nil {
			c.subject.warn("a counter-example for %s has no trace: %v", c.subject.fn.Name, err)
		}
	}
}

func bindings(values []witness.Binding) []Binding {
	converted := make([]Binding, len(values))
	for i, v := range values {
		converted[i] = Binding{v.Name, v.Value}
	}
	return converted
}
