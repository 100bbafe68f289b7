package hunt

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Fault is a run that did not return: it did what C leaves undefined, or aborted.
type Fault struct {
	Text string // the call, or the command of a whole run: "absolute(-2147483648)"
	What string // "signed overflow", "a failed assertion"
	Pos  ir.Pos
	// Memory is set if it merely used a bad pointer, as nearly any function with a pointer can be made to.
	Memory bool
}

// failure is the most informative run with one outcome, and its description once it has been shrunk.
type failure struct {
	trial  *trial
	shrunk *Fault
}

func (t *trial) failsAllocation() bool { return len(t.in.FailedAllocations) > 0 || t.in.HasFailure() }

// noteFailure remembers why a run did not return, if that may be worth reporting.
func (h *Hunter) noteFailure(t *trial, run *interp.Run) {
	if h.library != nil && !h.exploring && (len(t.in.Calls) == 0 || !h.isTarget(t.in.Calls[len(t.in.Calls)-1])) {
		return
	}
	h.stops.note(run)
	switch run.Outcome {
	case interp.Undefined, interp.Aborted:
		if known := h.faults[run.Outcome]; known == nil || known.trial.faulted && !t.faulted || known.trial.failsAllocation() && !t.failsAllocation() && known.trial.faulted == t.faulted {
			h.faults[run.Outcome] = &failure{trial: t}
		}
	default:
	}
}

// Undefined returns a shrunk run with undefined behaviour, or nil if none was seen.
func (h *Hunter) Undefined() *Fault { return h.fault(interp.Undefined, 0) }

// Aborted returns a shrunk run that fails an assertion or calls abort, or nil. If it has
// seen none, it first spends up to work on a search for one.
func (h *Hunter) Aborted(work int64) *Fault { return h.fault(interp.Aborted, work) }

func (h *Hunter) fault(outcome interp.Outcome, work int64) *Fault {
	if work > 0 {
		h.search(h.ctx, work, func() int {
			if h.faults[outcome] != nil {
				return 0
			}
			return 1
		})
	}
	known := h.faults[outcome]
	if known == nil {
		return nil
	} else if known.shrunk != nil {
		return known.shrunk
	}
	var fault *Fault
	t := h.shrink(known.trial, func(parent *witness.Input, limit int64) (*trial, bool) {
		t, run := h.execute(parent, style{plain: true}, limit, nil)
		if run.Outcome != outcome {
			return t, false
		}
		if fault == nil {
			fault = &Fault{What: run.What, Pos: run.Pos, Memory: run.Faulted}
		}
		return t, run.What == fault.What && run.Pos == fault.Pos && h.startsInContract(t)
	})
	if t != nil {
		fault.Text, known.shrunk = h.callText(t), fault
	}
	return known.shrunk
}

// startsInContract reports whether a run that did not return met the assumed
// lines. It adds what they read to the run's input.
func (h *Hunter) startsInContract(t *trial) bool {
	if len(h.assume) == 0 {
		return true
	}
	call := h.machine.Enter(h.fn, t.in)
	if call == nil {
		return false
	}
	h.eval.Begin(call)
	return h.meetsContract()
}
