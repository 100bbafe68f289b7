package ownership

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// ActsAsClient reports whether the public function fn does only what a client could: it changes what the library
// owns by calling other public functions, and in no other way. It then keeps every invariant that they keep.
func (l *Library) ActsAsClient(fn *ir.Function) bool {
	for v := range fn.Values() {
		allowed := true
		switch v.Op {
		case ir.Store, ir.Copy, ir.Zero, ir.VaStart, ir.VaArg:
			allowed = l.Spared(v.Args[0]) == ^effects.Owners(0) && baseOf(v.Args[0]).Op == ir.Alloca
		case ir.Cast:
			allowed = len(l.within(v.Type.Elem)) == 0
		case ir.CallIndirect:
			allowed = l.base.Hooked(v) == nil && l.base.Targets(v) == nil && len(l.targets(v)) == 0 && sparesAll(l.Effects.OfUnseenCall(v))
		case ir.Call:
			allowed = l.mayBeMadeByClient(v)
		}
		if !allowed {
			return false
		}
	}
	return len(fn.Blocks) > 0
}

func baseOf(address *ir.Value) *ir.Value {
	for address.Op == ir.FieldAddr || address.Op == ir.ElemAddr {
		address = address.Args[0]
	}
	return address
}

func sparesAll(effect *effects.Summary) bool {
	return !effect.Everything && !slices.ContainsFunc(effect.Writes, func(w effects.Write) bool {
		return w.Global != nil || !w.Tag.IsStream() && w.Tag.Spares != ^effects.Owners(0)
	})
}

// mayBeMadeByClient reports whether a call changes nothing owned, or is of a public function with arguments like a client's.
func (l *Library) mayBeMadeByClient(call *ir.Value) bool {
	callee := l.Function(call.Func)
	switch {
	case call.Func.Unit == nil:
		return sparesAll(l.Effects.OfLibraryCall(call))
	case callee == nil:
		return l.creates[call.Func] == 0 && sparesAll(l.Effects.Of(call.Func))
	case len(call.Args) != len(callee.Params):
		return false
	}
	for i, arg := range call.Args {
		// A client's arrays and storage are whole, and no part of something else.
		isWhole := arg.Op == ir.Const || arg.Op == ir.Param || arg.Op == ir.Alloca && len(arg.Args) == 0
		t := callee.Type.Params[i]
		if t.IsRecord() || t.Kind == ir.Pointer && t.Elem.Size > 0 && t.Elem.Kind != ir.Func && !isWhole && (l.OwnedTarget(t) == nil || callee.Initialises[i] != nil) {
			return false
		}
	}
	return true
}
