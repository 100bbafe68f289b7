package hunt

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Fault is a run that did what C leaves undefined.
type Fault struct {
	Text string // the call, or the command of a whole run: "absolute(-2147483648)"
	What string // "signed overflow"
	Pos  ir.Pos
	// Memory is set if it merely used a bad pointer, as nearly any function with a pointer can be made to.
	Memory bool
}

// noteFailure remembers why a run did not return, if that may be worth reporting.
func (h *Hunter) noteFailure(t *trial, run *interp.Run) {
	if h.library != nil && !h.exploring && (len(t.in.Calls) == 0 || !h.isTarget(t.in.Calls[len(t.in.Calls)-1])) {
		return
	}
	switch run.Outcome {
	case interp.Undefined:
		if h.fault == nil || h.fault.faulted && !t.faulted {
			h.fault = t
		}
	case interp.Unmodelled:
		if !h.unmodelled {
			h.obstacle, h.unmodelled = run.What+" at "+run.Pos.String(), true
		}
	case interp.OutOfBudget:
		if h.obstacle == "" {
			h.obstacle = run.What + " at " + run.Pos.String()
		}
	default:
	}
}

// Undefined returns a shrunk run with undefined behaviour, or nil if none was seen.
func (h *Hunter) Undefined() *Fault {
	if h.fault == nil || h.shrunkFault != nil && h.shrunkFault.Memory == h.fault.faulted {
		return h.shrunkFault
	}
	var fault *Fault
	t := h.shrink(h.fault, func(parent *witness.Input, limit int64) (*trial, bool) {
		t, run := h.execute(parent, style{plain: true}, limit, nil)
		if run.Outcome != interp.Undefined {
			return t, false
		}
		if fault == nil {
			fault = &Fault{What: run.What, Pos: run.Pos, Memory: run.Faulted}
		}
		return t, run.What == fault.What && run.Pos == fault.Pos && h.startsInContract(t)
	})
	if t != nil {
		fault.Text = h.callText(t)
		h.shrunkFault = fault
	}
	return h.shrunkFault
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

// Values are those that a variable was seen to have, in ascending order.
type Values struct {
	Ints   []num.Int
	Floats []float64 // with NaN first
}

// maxObserved bounds the elements of one sequence that are looked at.
const maxObserved = 1024

// ObservedAt returns the values of a number, or of the elements of a sequence of
// numbers, at the calls of fn in the kept runs. A line about fn must have been added.
func (h *Hunter) ObservedAt(fn *ir.Function, x formula.Variable) (seen Values) {
	for _, t := range h.corpus.good {
		h.execute(t.in, style{plain: true}, t.roomyLimit(), func(call *interp.Call) {
			if call.Func == fn {
				h.observe(x, &seen)
			}
		})
		slices.SortFunc(seen.Ints, num.Int.Cmp)
		slices.Sort(seen.Floats)
		seen.Ints = slices.CompactFunc(seen.Ints, num.Int.Eq)
		seen.Floats = slices.CompactFunc(seen.Floats, func(a, b float64) bool { return a == b || math.IsNaN(a) && math.IsNaN(b) })
	}
	return seen
}

func (h *Hunter) observe(x formula.Variable, seen *Values) {
	if present, ok := h.eval.Bool(x.Present); !present || !ok {
		return
	}
	n := int64(1)
	if x.Len != nil {
		length, _ := h.eval.Int(x.Len)
		n, _ = length.Int64()
	}
	for i := range min(n, maxObserved) {
		h.eval.Bind(0, i)
		switch x.Value.Sort {
		case formula.Int:
			if v, ok := h.eval.Int(x.Value); ok {
				seen.Ints = append(seen.Ints, v)
			}
		case formula.Float:
			if v, ok := h.eval.Float(x.Value); ok {
				seen.Floats = append(seen.Floats, v)
			}
		default:
			return
		}
	}
}
