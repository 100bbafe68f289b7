package effects

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// scope gathers the effects of a function, or of one of its loops.
type scope struct {
	*Program
	summary *Summary
	loop    *ir.Loop
}

func (s *scope) scan(blocks []*ir.Block) {
	for _, block := range blocks {
		s.summary.Size = min(s.summary.Size+len(block.Values), MaxSize)
		for _, v := range block.Values {
			s.instruction(v)
			s.summary.ReadsShared = s.summary.ReadsShared || s.readsShared(v)
			// Only an int is taken to overlap errno, so its address must not travel to where it could be cast.
			for i, arg := range v.Args {
				if arg.Op == ir.Call && arg.Func.Name == libc.ErrnoLocation && !accesses(v, i) {
					s.hazard("a pointer to errno", v.Pos)
				}
			}
		}
	}
}

func (s *scope) instruction(v *ir.Value) {
	switch v.Op {
	case ir.Store:
		s.store(v.Args[0], TagOf(v.Args[0], v.Args[1].Type))
	case ir.Copy, ir.Zero:
		s.store(v.Args[0], BlockTag(v.Args[0], int64(v.Bits)))
	case ir.VaStart, ir.VaArg:
		s.store(v.Args[0], Tag{})
	case ir.Alloca:
		s.summary.Allocates = s.summary.Allocates || len(v.Args) > 0
	case ir.CallIndirect:
		if s.Targets(v) == nil {
			s.callWithoutSource(s.OfUnseenCall(v), "a call through a pointer", v.Pos)
		}
		if call := s.Hooked(v); call != nil {
			s.instruction(call)
		}
		for _, target := range s.Targets(v) {
			s.call(target, v.Args[1:])
		}
	case ir.Call:
		if v.Func.Unit != nil {
			s.call(v.Func, v.Args)
		} else {
			s.callWithoutSource(s.OfLibraryCall(v), "the call of "+v.Func.Name, v.Pos)
			s.summary.Aborts = s.summary.Aborts || isAbort(v.Func)
		}
	}
}

// readsShared reports whether v may read what is neither a constant nor a private local.
func (s *scope) readsShared(v *ir.Value) bool {
	isShared := func(arg *ir.Value) bool {
		base := baseOf(arg)
		return arg.Type.Kind == ir.Pointer && (base.Op != ir.Alloca || !s.IsPrivate(base)) && (base.Op != ir.GlobalAddr || !base.Global.Fixed)
	}
	return (v.Op == ir.Load || v.Op == ir.Copy || (v.Op == ir.Call && v.Func.Unit == nil)) && slices.ContainsFunc(v.Args, isShared)
}

func (s *scope) store(address *ir.Value, tag Tag) {
	tag.Spares = s.Spared(address)
	s.write(address, tag)
}

func (s *scope) unseen(what string, at ir.Pos) {
	s.summary.Everything, s.summary.Allocates, s.summary.Frees = true, true, true
	s.summary.Unseen = cmp.Or(s.summary.Unseen, fmt.Sprintf("%s at %s", what, at))
}

func (s *scope) hazard(what string, at ir.Pos) {
	s.summary.Hazard = cmp.Or(s.summary.Hazard, fmt.Sprintf("%s at %s", what, at))
}

func (s *scope) call(fn *ir.Function, args []*ir.Value) {
	callee, own := s.Of(fn), s.summary
	own.include(callee)
	for _, w := range callee.Writes {
		if w.Root == nil {
			own.add(w)
		} else {
			s.write(args[ArgumentOf(fn, w.Root)], w.Tag)
		}
	}
}

// ArgumentOf returns the place, in a call of fn, of the argument for a Param or the ResultSlot.
func ArgumentOf(fn *ir.Function, formal *ir.Value) int {
	switch {
	case formal.Op == ir.ResultSlot:
		return 0
	case fn.Type.Elem.IsRecord():
		return int(formal.Bits) + 1
	}
	return int(formal.Bits)
}

func (s *scope) callWithoutSource(effect *Summary, what string, at ir.Pos) {
	if effect.Hazard != "" {
		s.hazard(effect.Hazard, at)
	}
	if effect.Everything {
		s.unseen(what, at)
	}
	s.summary.include(effect)
	for _, w := range effect.Writes {
		if w.Root == nil {
			s.summary.add(w)
		} else {
			s.write(w.Root, w.Tag)
		}
	}
}

// write records a write through address, under each object that it may point into.
func (s *scope) write(address *ir.Value, tag Tag) {
	seen := map[*ir.Value]bool{}
	var trace func(v *ir.Value)
	trace = func(v *ir.Value) {
		if IsMadeFromNull(v) {
			s.summary.add(Write{Tag: tag})
		}
		if v = baseOf(v); seen[v] {
			return
		}
		seen[v] = true
		switch {
		case v.Op == ir.Const:
		case v.Op == ir.Call && v.Func.Name == libc.ErrnoLocation && v.Func.Unit == nil:
			s.summary.SetsErrno = true
		case v.Op == ir.GlobalAddr:
			s.summary.add(Write{Global: v.Global, Tag: tag})
		case v.Op == ir.Param || v.Op == ir.ResultSlot || (s.loop != nil && !s.loop.Contains(v.Block)):
			s.summary.add(Write{Root: v, Tag: tag})
		case v.Op == ir.Phi:
			for _, arg := range v.Args {
				trace(arg)
			}
		case v.Op == ir.Alloca || (s.direct(v).Op == ir.Call && s.fresh[s.direct(v).Func]):
			// The object is new, so no one outside can tell.
		default:
			s.summary.add(Write{Tag: tag})
		}
	}
	trace(address)
}
