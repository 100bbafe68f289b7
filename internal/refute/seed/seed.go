// Package seed turns the calls in a trace into inputs for a search to start from.
//
// The values of a call are first written to one address space, at the addresses that
// the trace gives, and that is then cut into objects. So pointers with equal addresses
// alias, and so does one into another's array. A seed is only a suggestion: the search
// fills its gaps, replaces what C does not allow, and runs it like any other input.
package seed

import (
	"iter"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Set is the traced calls of a program's functions. Any number of goroutines may use it, and a nil Set has none.
type Set struct {
	index  *bind.Index
	traced map[*ir.Function][]daikon.TracedFunction
}

// New returns the calls in trace of functions that the program defines, or nil for a nil trace.
func New(index *bind.Index, trace *daikon.Trace) *Set {
	if trace == nil {
		return nil
	}
	s := &Set{index: index, traced: map[*ir.Function][]daikon.TracedFunction{}}
	for _, traced := range trace.Functions() {
		if fn, err := index.Function(traced.Point); err == nil {
			s.traced[fn] = append(s.traced[fn], traced)
		}
	}
	return s
}

// Count returns how many calls of fn there are.
func (s *Set) Count(fn *ir.Function) (n int) {
	if s == nil {
		return 0
	}
	for _, traced := range s.traced[fn] {
		n += len(traced.Calls)
	}
	return n
}

// Inputs yields a new input for each call of fn. Where the trace does not say what a pointer points to,
// it points to an array of no elements. A pointer may point into a global only if that passes mayAlias.
func (s *Set) Inputs(fn *ir.Function, mayAlias func(*ir.Global) bool) iter.Seq[*witness.Input] {
	return func(yield func(*witness.Input) bool) {
		if s == nil {
			return
		}
		for _, traced := range s.traced[fn] {
			// The form of a value tells how a .disambig file has retyped it, so declarations are not needed.
			binder, bound := bind.New(s.index, fn, nil), map[string]formula.Variable{}
			for _, call := range traced.Calls {
				m := newMemory(fn, mayAlias)
				for name, value := range call.Variables() {
					if _, known := bound[name]; !known {
						bound[name], _ = binder.Variable(traced.Point, name)
					}
					if v := bound[name]; v.Value != nil {
						m.setVariable(v, value)
					}
				}
				if !yield(m.input()) {
					return
				}
			}
		}
	}
}
