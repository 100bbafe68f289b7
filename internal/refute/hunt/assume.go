package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/refute/witness"
)

// meetsContract reports whether the call in hand meets every assumed line.
func (h *Hunter) meetsContract() bool {
	for _, line := range h.assume {
		if !h.eval.Test(line).Meets() {
			return false
		}
	}
	return true
}

const (
	repairRounds = 12
	// firstRepairRounds is for finding the first input that meets the contract.
	firstRepairRounds = 60
	// pinnedRounds is how long a repair leaves alone the changes that made the draft.
	pinnedRounds = 4
)

// repair changes a draft, without running it, until it meets the assumed lines.
func (h *Hunter) repair(d *draft) bool {
	rounds := repairRounds
	if !h.Returned() {
		rounds = firstRepairRounds
	}
	s := h.maker.style
	s.plain = false
	h.complete(d, s)
	pinned := slices.Clone(d.changed)
	for round := range rounds {
		if round == pinnedRounds {
			pinned = nil
		}
		edits, met := h.findRepairs(d, s, pinned, round)
		if met {
			return true
		}
		for _, apply := range edits {
			apply(d)
		}
		if h.maker.argv {
			h.complete(d, s)
		}
	}
	return false
}

// complete gives a draft its arguments, and objects of its own for the maker to fill in.
func (h *Hunter) complete(d *draft, s style) {
	if h.maker.argv {
		// Main's arguments follow from Argv. They go after the objects that there are.
		in := &witness.Input{Args: make([]witness.Scalar, len(h.fn.Params)), Objects: d.Objects}
		h.maker.reset(in, &witness.Input{Argv: d.Argv}, s)
		h.maker.commandLine(in)
		d.Args, d.Objects, d.Argv = in.Args, in.Objects, in.Argv
	} else if len(d.Args) < len(h.fn.Params) {
		d.Input = h.maker.begin(d.Input, s)
		h.maker.settle(d.Input)
	}
	for i := range d.Objects {
		d.object(i)
	}
}

// findRepairs returns edits towards the assumed lines that the draft does not meet.
func (h *Hunter) findRepairs(d *draft, s style, pinned []slot, round int) (edits []edit, met bool) {
	before := h.eval.Work
	h.maker.reset(d.Input, &witness.Input{}, s)
	h.maker.running = false
	h.machine.Oracle = &h.maker
	call := h.machine.Enter(h.fn, d.Input)
	if call == nil {
		return nil, false
	}
	h.eval.Begin(call)
	steer := steering{h: h, fuel: maxFuel, pinned: pinned}
	met = true
	for _, line := range h.assume {
		// Mending everything at once can go round in circles, so later rounds leave some out.
		if !h.eval.Test(line).Meets() && (met || round < 2 || h.rng.IntN(2) == 0) {
			met = false
			steer.meet(line.Line)
		}
	}
	h.maker.settle(d.Input)
	h.work += runCost + objectCost*int64(len(d.Objects)) + slotCost*int64(len(h.maker.slots)) + nodeCost*(h.eval.Work-before)
	return steer.edits, met
}

// settle writes the strings that the maker has planned into an input that will be
// read again in place.
func (m *maker) settle(in *witness.Input) {
	for i, from := range m.made {
		if o := in.Objects[i]; from.origin != nil && o.IsArray() && o.Elem.IsChar() {
			o.Cells = from.origin.Cells
		}
	}
}
