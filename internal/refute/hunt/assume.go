package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/refute/witness"
)

// meetsContract reports whether the current call meets every assumed line.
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
	// pinnedRounds is how long a repair leaves alone the changes that made the mutant.
	pinnedRounds = 4
)

// repair changes a mutant, without running it, until it meets the assumed lines.
func (h *Hunter) repair(d *mutant) bool {
	rounds := repairRounds
	if !h.Returned() {
		rounds = firstRepairRounds
	}
	s := h.gen.style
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
		if h.gen.argv {
			h.complete(d, s)
		}
	}
	return false
}

// complete gives a mutant its arguments, and objects of its own for the generator to fill in.
func (h *Hunter) complete(d *mutant, s style) {
	if h.gen.argv {
		// Main's arguments follow from Argv. They go after the objects that there are.
		in := &witness.Input{Args: make([]witness.Scalar, len(h.fn.Params)), Objects: d.Objects}
		h.gen.reset(in, &witness.Input{Argv: d.Argv}, s)
		h.gen.commandLine(in)
		d.Args, d.Objects, d.Argv = in.Args, in.Objects, in.Argv
	} else if len(d.Args) < len(h.fn.Params) {
		d.Input = h.gen.begin(d.Input, s)
		h.gen.settle(d.Input)
	}
	for i := range d.Objects {
		d.object(i)
	}
}

// findRepairs returns edits towards the assumed lines that the mutant does not meet.
func (h *Hunter) findRepairs(d *mutant, s style, pinned []slot, round int) (edits []edit, met bool) {
	before := h.eval.Work
	h.gen.reset(d.Input, &witness.Input{}, s)
	h.gen.running = false
	h.machine.Oracle = &h.gen
	call := h.machine.Enter(h.fn, d.Input)
	if call == nil {
		return nil, false
	}
	h.eval.Begin(call)
	steer := steering{h: h, fuel: maxFuel, pinned: pinned}
	met = true
	for _, line := range h.assume {
		// Repairing everything at once can go round in circles, so later rounds leave some out.
		if !h.eval.Test(line).Meets() && (met || round < 2 || h.rng.IntN(2) == 0) {
			met = false
			steer.meet(line.Line)
		}
	}
	h.gen.settle(d.Input)
	h.work += runCost + objectCost*int64(len(d.Objects)) + slotCost*int64(len(h.gen.slots)) + nodeCost*(h.eval.Work-before)
	return steer.edits, met
}

// settle writes the strings that the generator has planned into an input that will be
// read again in place.
func (m *generator) settle(in *witness.Input) {
	for i, from := range m.made {
		if o := in.Objects[i]; from.origin != nil && o.IsArray() && o.Elem.IsChar() {
			o.Cells = from.origin.Cells
		}
	}
}
