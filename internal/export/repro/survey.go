package repro

import (
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// A native pointer does not say which array it points into. The reproducer knows
// the objects that it made or saw allocated, and this file finds out the rest by
// replaying the counter-example in the interpreter.

// part is an array that ends before the object around it does, or lies in one that
// the reproducer cannot know. The size of the latter is given as 0.
type part struct{ whole, offset, size, count int64 }

// stackArray is an array on the stack of a caller, in a whole run.
type stackArray struct {
	// The pointer is in parameter number param, or else in global, and then at the end of path.
	param  int
	global *ir.Global
	path   string
	bytes  int64
}

// survey notes the globals and the parts that the line measures, and returns the
// arrays on the stack that the call can reach.
func (w *writer) survey() (onStack []stackArray) {
	w.source.err = w.Replay(func(e *eval.Evaluator) {
		e.Measured = func(place interp.Place, size, n int64) {
			w.memory.measure(w, place, size, n)
			p := part{place.Size, place.Offset, size, n}
			if place.Kind == interp.InGlobal && place.Global.Name != "" {
				w.trackGlobal(place.Global)
			} else if place.Global != nil {
				p.whole, p.offset = 0, 0
			}
			if place.Live && size > 0 && place.Kind != interp.InStack && (p.whole-p.offset)/size != n && !slices.Contains(w.parts, p) {
				w.parts = append(w.parts, p)
			}
		}
		e.Known = func(place interp.Place) bool {
			w.memory.isRead = w.memory.isRead || w.isLibrarys(place)
			if place.Kind == interp.InGlobal && place.Global.Exposed && w.followsPointers() {
				w.trackGlobal(place.Global)
			}
			return true
		}
		e.Begin(e.Call())
		e.Test(e.Compile(w.line))
		e.Measured, e.Known = nil, nil
		if w.watches && w.followsPointers() {
			onStack = w.stackArrays(e.Call())
		}
	})
	return onStack
}

// followsPointers reports whether the line reads memory that it does not name.
func (w *writer) followsPointers() (follows bool) {
	w.line.Walk(func(x *formula.Expr) {
		if len(x.Args) > 0 && x.Args[0].Sort == formula.Pointer && x.Op != formula.Eq && x.Op != formula.Address {
			follows = follows || root(x.Args[0]).Op != formula.GlobalAddr
		}
	})
	return follows
}

// How far the search for arrays on the stack goes.
const (
	surveyDepth    = 4
	surveyElements = 8
	surveyParts    = 100_000
	maxStackArrays = 64
)

type surveyor struct {
	state interp.State
	seen  map[interp.Value]bool
	found []stackArray
	from  stackArray
	parts int // looked at so far
}

func (w *writer) stackArrays(call *interp.Call) []stackArray {
	s := surveyor{state: call.Entry, seen: map[interp.Value]bool{}}
	for i, t := range call.Func.Type.Params {
		if s.from = (stackArray{param: i}); t.IsRecord() {
			s.object(call.Args[i], t, "", 0)
		} else if t.Kind == ir.Pointer {
			s.pointer(call.Args[i], t.Elem, "", 0)
		}
	}
	w.line.Walk(func(x *formula.Expr) {
		if x.Op == formula.GlobalAddr && x.Global.Owner == nil {
			s.from = stackArray{global: x.Global}
			s.object(s.state.Global(x.Global), x.Global.Type, "", 0)
		}
	})
	return s.found
}

func (s *surveyor) pointer(p interp.Value, t *ir.Type, path string, depth int) {
	n, _ := s.state.Extent(p, t)
	if n == 0 || s.seen[p] || depth > surveyDepth || len(s.found) >= maxStackArrays {
		return
	}
	s.seen[p] = true
	if s.state.Locate(p).Kind == interp.InStack {
		s.found = append(s.found, stackArray{s.from.param, s.from.global, path, n * t.Size})
	}
	for i := range min(n, surveyElements) {
		s.object(s.state.Step(p, t, i), t, fmt.Sprintf("%s[%d]", path, i), depth+1)
	}
}

func (s *surveyor) object(p interp.Value, t *ir.Type, path string, depth int) {
	if s.parts++; s.parts > surveyParts {
		return
	}
	switch t.Kind {
	case ir.Pointer:
		if held, ok := s.state.Load(p, t); ok {
			s.pointer(held, t.Elem, path, depth)
		}
	case ir.Array:
		for i := range min(t.Len, surveyElements) {
			s.object(s.state.Element(p, t, i), t.Elem, fmt.Sprintf("%s[%d]", path, i), depth)
		}
	case ir.Struct:
		for _, field := range t.Fields {
			s.object(s.state.Member(p, field), field.Type, path+witness.Path{{Field: field}}.String(), depth)
		}
	default:
	}
}
