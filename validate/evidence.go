package validate

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/witness"
)

// refute records the hunter's counter-example, and reports whether it replays.
func (l *ladder) refute(c *claim) bool {
	found := l.hunter.Found(c.number)
	if found == nil {
		return false
	}
	example := &Counterexample{
		Text: found.Text, Entry: bindings(found.Before), Exit: bindings(found.After), Notes: found.Notes,
		Stdin: found.Stdin, Command: found.Command, OutOfRange: found.OutOfRange, Ran: found.Ran,
	}
	if unread := c.subject.unreadContract(); unread != nil && l.options.Context == ContractContext {
		example.Notes = append(slices.Clone(example.Notes), "not held to `"+unread.Invariant+"`, which is set aside")
	}
	for _, i := range found.BreaksEnter {
		if l.entry[i] != c {
			example.BreaksEnter = append(example.BreaksEnter, l.entry[i].Invariant)
		}
	}
	c.Verdict, c.Method, c.Counterexample = Refuted, cmp.Or(c.Method, ByRun), example
	return true
}

func bindings(values []witness.Binding) []Binding {
	converted := make([]Binding, len(values))
	for i, v := range values {
		converted[i] = Binding{v.Name, v.Value}
	}
	return converted
}
