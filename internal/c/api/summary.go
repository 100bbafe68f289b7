package api

import (
	"maps"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// This file finds what each function does with the objects that its parameters point
// to. It only informs a guess, which proofs then state as an assumption.

// members is a set of the members of one object. The key nil stands for all of them.
type members map[*ir.Field]bool

func (m members) has(field *ir.Field) bool { return m[field] || m[nil] }

// access is what a function does with the object that one parameter points to.
type access struct {
	// reads are the members that it may read with no write to them on any path before.
	reads  members
	writes members
	// getsNew is set if a pointer to a new block may be stored in the object.
	getsNew bool
}

type summary struct {
	params     []access
	returnsNew bool
	// writesElsewhere are the members that it writes in objects that were there before the call,
	// and that no parameter points to.
	writesElsewhere members
}

type summaries map[*ir.Function]*summary

// of returns the summary of fn. In a recursion it is as much as is known so far.
func (all summaries) of(fn *ir.Function) *summary {
	if s := all[fn]; s != nil {
		return s
	}
	s := &summary{params: make([]access, len(fn.Type.Params)), writesElsewhere: members{}}
	for i := range s.params {
		s.params[i] = access{reads: members{}, writes: members{}}
	}
	if all[fn] = s; len(fn.Blocks) == 0 {
		s.guess(fn)
		return s
	}
	w := &walker{summary: s, all: all, origins: make([]origin, fn.NumValues)}
	writtenBy := make([]map[origin]bool, len(fn.Blocks))
	for _, b := range fn.Blocks {
		w.written = map[origin]bool{}
		for _, pred := range b.Preds {
			maps.Copy(w.written, writtenBy[pred.Index])
		}
		for _, v := range b.Values {
			w.step(v)
		}
		writtenBy[b.Index] = w.written
	}
	return s
}

// guess summarises a function with no body by its prototype, as memset or malloc.
func (s *summary) guess(fn *ir.Function) {
	s.returnsNew = fn.Type.Elem.Kind == ir.Pointer && fn.Type.Elem.Elem.Kind == ir.Void
	for i, t := range fn.Type.Params {
		if t.Kind == ir.Pointer && !t.Elem.Const && fn.Name != "free" {
			s.params[i].writes[nil] = true
		}
		if t.Kind == ir.Pointer && (t.Elem.Const || fn.Name == "free" || fn.Unit != nil) {
			s.params[i].reads[nil] = true
		}
	}
}

// origin is what a pointer points into.
type origin struct {
	kind  originKind
	param int
	// member is the outermost member that it is within, or nil.
	member *ir.Field
}

type originKind uint8

const (
	elsewhere originKind = iota
	inLocal
	inNewBlock
	inParam
)

// walker goes through the blocks of one function in order.
type walker struct {
	*summary
	all     summaries
	origins []origin        // by value ID
	written map[origin]bool // on some path to here
}

func (w *walker) step(v *ir.Value) {
	switch v.Op {
	case ir.Param:
		w.origins[v.ID] = origin{kind: inParam, param: int(v.Bits)}
	case ir.Alloca, ir.ResultSlot:
		w.origins[v.ID].kind = inLocal
	case ir.Cast, ir.Offset, ir.ElemAddr:
		w.origins[v.ID] = w.origins[v.Args[0].ID]
	case ir.FieldAddr:
		w.origins[v.ID] = w.origins[v.Args[0].ID].within(v.Field)
	case ir.Phi:
		if i := slices.IndexFunc(v.Args, func(arg *ir.Value) bool { return w.origins[arg.ID].kind != elsewhere }); i >= 0 {
			w.origins[v.ID] = w.origins[v.Args[i].ID]
		}
	case ir.Load:
		w.read(w.origins[v.Args[0].ID])
	case ir.Store:
		at := w.origins[v.Args[0].ID]
		if w.write(at); at.kind == inParam && w.origins[v.Args[1].ID].kind == inNewBlock {
			w.params[at.param].getsNew = true
		}
	case ir.Copy:
		w.read(w.origins[v.Args[1].ID])
		w.write(w.origins[v.Args[0].ID])
	case ir.Zero:
		w.write(w.origins[v.Args[0].ID])
	case ir.Call:
		w.call(v)
	case ir.CallIndirect:
		// An allocator is often reached through a pointer.
		if v.Type.Kind == ir.Pointer && v.Type.Elem.Kind == ir.Void {
			w.origins[v.ID].kind = inNewBlock
		}
	case ir.Return:
		w.returnsNew = w.returnsNew || len(v.Args) > 0 && w.origins[v.Args[0].ID].kind == inNewBlock
	default:
	}
}

func (o origin) within(member *ir.Field) origin {
	if o.member == nil {
		o.member = member
	}
	return o
}

func (w *walker) read(at origin) {
	if at.kind == inParam && !w.written[at] && !w.written[origin{kind: inParam, param: at.param}] {
		w.params[at.param].reads[at.member] = true
	}
}

func (w *walker) write(at origin) {
	switch {
	case at.kind == inParam:
		w.written[at], w.params[at.param].writes[at.member] = true, true
	case at.kind == elsewhere && at.member != nil:
		w.writesElsewhere[at.member] = true
	}
}

func (w *walker) call(v *ir.Value) {
	callee, args := w.all.of(v.Func), v.Args
	if v.Func.Type.Elem.IsRecord() {
		w.write(w.origins[args[0].ID])
		args = args[1:]
	}
	maps.Copy(w.writesElsewhere, callee.writesElsewhere)
	if callee.returnsNew {
		w.origins[v.ID].kind = inNewBlock
	}
	for i, arg := range args {
		at := w.origins[arg.ID]
		if i >= len(callee.params) {
			w.read(at)
			continue
		}
		for member := range callee.params[i].reads {
			w.read(at.within(member))
		}
		for member := range maps.Clone(callee.params[i].writes) {
			w.write(at.within(member))
		}
		if at.kind == inParam && callee.params[i].getsNew {
			w.params[at.param].getsNew = true
		}
	}
}
