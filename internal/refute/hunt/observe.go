package hunt

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/interp"
)

// Probe tells whether a kept run breaks a line, if only in some layout of memory, so that it
// cannot be proved. Unlike a line that is added, it costs the search nothing later.
type Probe struct {
	h      *Hunter
	goal   goal
	tested int // of the kept runs
}

// Probe returns a Probe for a line about fn. Some line about fn must have been added.
func (h *Hunter) Probe(fn *ir.Function, line *formula.Line) *Probe {
	return &Probe{h: h, goal: goal{line: h.eval.Compile(line), fn: fn, applied: true}}
}

// Broken tests the line on the runs that have been kept since it was last asked.
func (p *Probe) Broken() bool {
	h := p.h
	// Lines that are probed in a row are alike, so one run tends to break many.
	if p.tested == 0 && h.lastBreaker != nil {
		p.test(h.lastBreaker)
	}
	for ; p.tested < len(h.corpus.good) && !p.goal.verdict.Refutes() && h.ctx.Err() == nil; p.tested++ {
		p.test(h.corpus.good[p.tested])
	}
	return p.goal.verdict.Refutes()
}

func (p *Probe) test(old *trial) {
	if p.goal.verdict.Refutes() {
		return
	}
	var seen []observation
	h, goals := p.h, []*goal{&p.goal}
	t, _ := h.execute(old.in, repeating, old.roomyLimit(), func(call *interp.Call) {
		if call.Func == p.goal.fn {
			h.eval.AnyLayout = true
			seen, h.eval.AnyLayout = h.test(seen, goals, call, false), false
		}
	})
	if t.counts && len(seen) > 0 {
		p.goal.verdict, h.lastBreaker = seen[0].verdict, old
	}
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
		if h.ctx.Err() != nil {
			break
		}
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
