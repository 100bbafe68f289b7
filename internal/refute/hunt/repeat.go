package hunt

import (
	"cmp"
	"context"
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file picks calls that return, to be made again in a later version of the code.

// Limits on exercising one function.
const (
	// maxCovering inputs reach code that no earlier one does, and maxVaried only other states or counts of passes.
	maxCovering, maxVaried = 32, 8
	// The most steps and calls in a varied input.
	variedSteps, variedCalls = 2_000, 12
	// exerciseSearch is the work of finding inputs for one call, and exerciseShrinking that of making them simple.
	exerciseSearch, exerciseShrinking = DefaultWork / 8, DefaultWork / 8
)

// Exercise returns simple inputs on which the hunter's function returns, and that between them reach
// as much of its code as it finds a way to. For a library they are sequences from the pool
// that end in a call of it. The Hunter must have no lines, and is of no further use for a search.
func (h *Hunter) Exercise(ctx context.Context) []*witness.Input {
	var found []*trial
	if h.library != nil {
		found, h.exploring = slices.Clone(h.library.ending[h.fn]), true
	} else {
		var b formula.Builder
		h.Add(&formula.Line{Guard: b.Bool(true), InRange: b.Bool(true), Body: b.Bool(true)}) // it stays open
		h.Search(ctx, exerciseSearch)
		found = slices.Clone(h.corpus.good)
	}
	slices.SortStableFunc(found, func(a, b *trial) int { return cmp.Compare(a.cost, b.cost) })
	s := &exerciser{Hunter: h, ctx: ctx, deadline: h.work + exerciseShrinking, reached: map[int32]bool{}}
	rest := s.cover(found)
	s.addExtremes()
	s.vary(rest)
	inputs := make([]*witness.Input, len(s.chosen))
	for i, t := range s.chosen {
		inputs[i] = h.export(t.in)
	}
	return inputs
}

type exerciser struct {
	*Hunter
	ctx      context.Context
	deadline int64
	reached  map[int32]bool
	chosen   []*trial
}

func (s *exerciser) isSpent() bool { return s.work >= s.deadline || s.ctx.Err() != nil }

// rerun reports whether an input returns from a call of the function, and with results that every build agrees on.
func (s *exerciser) rerun(in *witness.Input, limit int64) (*trial, bool) {
	t, _ := s.execute(in, style{plain: true}, limit, nil)
	calls := s.callsOf(t.in)
	return t, t.counts && !t.inexact && len(calls) > 0 && calls[len(calls)-1].Func == s.fn
}

func (h *Hunter) callsOf(in *witness.Input) []witness.Call {
	if h.library != nil {
		return in.Calls
	}
	return []witness.Call{{Func: h.fn, Args: in.Args}}
}

// cover chooses the inputs that reach new code, shrunk as far as they still do, and returns the others.
func (s *exerciser) cover(found []*trial) (rest []*trial) {
	for _, t := range found {
		if _, ok := s.rerun(t.in, t.roomyLimit()); !ok || s.isSpent() || len(s.chosen) == maxCovering {
			continue
		}
		fresh := slices.DeleteFunc(slices.Clone(s.coverage.Edges()), func(edge int32) bool { return s.reached[edge] })
		if len(fresh) == 0 {
			rest = append(rest, t)
			continue
		}
		t = s.shrink(t, func(in *witness.Input, limit int64) (*trial, bool) {
			t, ok := s.rerun(in, limit)
			return t, ok && !slices.ContainsFunc(fresh, func(edge int32) bool { return s.coverage.Hits(edge) == 0 })
		})
		if t == nil {
			continue
		}
		t, _ = s.withRoom(t)
		s.chosen = append(s.chosen, t)
		s.rerun(t.in, t.roomyLimit())
		for _, edge := range s.coverage.Edges() {
			s.reached[edge] = true
		}
	}
	return rest
}

// vary chooses some of the inputs that reach no new code, shrunk as far as they take as many steps.
func (s *exerciser) vary(rest []*trial) {
	rest = slices.DeleteFunc(rest, func(t *trial) bool { return t.steps > variedSteps || len(t.in.Calls) > variedCalls })
	n := min(len(rest), maxVaried)
	for i := 0; i < n && !s.isSpent(); i++ {
		model := rest[(i+1)*len(rest)/n-1]
		t := s.shrink(model, func(in *witness.Input, limit int64) (*trial, bool) {
			t, ok := s.rerun(in, limit)
			return t, ok && t.steps == model.steps
		})
		if t == nil {
			continue
		}
		if t, hasRoom := s.withRoom(t); hasRoom {
			s.chosen = append(s.chosen, t)
		}
	}
}

// addExtremes tries the longest run so far with each pointer null, and with each integer and then all at an end of its type.
func (s *exerciser) addExtremes() {
	if len(s.chosen) == 0 {
		return
	}
	model := slices.MaxFunc(s.chosen, func(a, b *trial) int { return cmp.Compare(a.steps, b.steps) })
	try := func(value func(i int, t *ir.Type, old witness.Scalar) witness.Scalar) {
		d := model.mutant()
		calls := s.callsOf(d.Input)
		last := calls[len(calls)-1]
		for i, t := range last.Params() {
			last.Args[i] = value(i, t, last.Args[i])
		}
		if t, ok := s.rerun(d.Input, model.roomyLimit()); ok && !s.isSpent() {
			if t, hasRoom := s.withRoom(t); hasRoom {
				s.chosen = append(s.chosen, t)
			}
		}
	}
	const all = -1
	for chosen := all; chosen < len(s.fn.Params); chosen++ {
		for end := range 2 {
			try(func(i int, t *ir.Type, old witness.Scalar) witness.Scalar {
				switch {
				case t.Kind == ir.Pointer && i == chosen:
					return witness.Scalar{}
				case t.Kind != ir.Int || t.Enum || i != chosen && chosen != all:
					return old
				case t.Signed:
					return integer(boundaries(t)[end])
				}
				return fit(integer(int64(end)-1), t)
			})
		}
	}
}

// withRoom makes each array as long as the integer after it says, and reports whether all are. A call
// with a short array may return by luck, and a harmless edit of the code may then make it fail.
func (s *exerciser) withRoom(t *trial) (_ *trial, hasRoom bool) {
	d, hasRoom := t.mutant(), true
	for _, call := range s.callsOf(d.Input) {
		params := call.Params()
		for i, p := range call.Args {
			next := slices.IndexFunc(params[i:], func(t *ir.Type) bool { return t.Kind == ir.Int && !t.Enum && t.Size > 1 })
			if params[i].Kind != ir.Pointer || p.Object == 0 || next < 0 {
				continue
			}
			switch o, n := d.Objects[p.Object-1], call.Args[i+next].Bits; {
			case !o.IsArray() || o.IsVariable() || n <= uint64(o.Count) || o.Elem.IsRecord() && next > 1:
			case n <= maxGrowth:
				d.resize(p.Object-1, int64(n))
			default:
				hasRoom = false
			}
		}
	}
	if roomy, ok := s.rerun(d.Input, t.roomyLimit()); ok {
		return roomy, hasRoom
	}
	return t, false
}

// Repeat runs an input from Exercise as it stands. It reports whether the run is evidence of
// anything, and if it then did not return, says why and names the function that was called last.
func (h *Hunter) Repeat(in *witness.Input) (fault *Fault, last *ir.Function, counts bool) {
	h.machine.Oracle, h.machine.Limits.Steps, h.visit = nil, interp.DefaultSteps, nil
	run := h.start(in)
	made := *in
	if h.library != nil {
		made.Calls = in.Calls[:h.gen.client.made]
	}
	calls := h.callsOf(&made)
	if len(calls) == 0 || calls[len(calls)-1].Func == nil {
		return nil, nil, false
	}
	fault = &Fault{What: run.What, Pos: run.Pos, Memory: run.Faulted}
	switch {
	case run.Outcome == interp.Returned:
		return nil, nil, true
	case run.Outcome == interp.Exited:
		fault.What = fmt.Sprint("exit with status ", run.Status)
	case run.Outcome == interp.OutOfBudget && run.What == interp.StepLimit && !hasLargeArgument(calls):
		fault.What = fmt.Sprintf("no return within %d steps", interp.DefaultSteps)
	case run.Outcome != interp.Undefined && run.Outcome != interp.Aborted:
		return nil, nil, false
	}
	fault.Text = h.callText(&trial{in: &made})
	return fault, calls[len(calls)-1].Func, true
}

// hasLargeArgument reports whether a loop that counts to an argument could take long.
func hasLargeArgument(calls []witness.Call) bool {
	return slices.ContainsFunc(calls, func(call witness.Call) bool {
		return slices.ContainsFunc(call.Args, func(arg witness.Scalar) bool { return arg.Bits > maxGrowth && -arg.Bits > maxGrowth })
	})
}
