package ownership

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// findCallbacks lists the indirect calls that do no more than the client's code may. The library
// may have put a function of its own behind one, so each that fits must keep to the same rules.
func (l *Library) findCallbacks(calls []*ir.Value) {
	for _, call := range calls {
		if l.base.Hooked(call) != nil { // the library has put nothing else there, and the call of the original is followed apart
			l.callbacks[call] = ^effects.Owners(0)
			continue
		}
		spared, isCallback := ^effects.Owners(0), true
		for _, fn := range l.mayBeCalledBy(call) {
			if fn.Unit == nil {
				described, _ := l.base.Library(fn)
				isCallback = isCallback && !described.Has(libc.Unbounded|libc.Jumps|libc.StartsThread|libc.Compares|libc.KeepsPointers)
				for _, arg := range call.Args[1:] {
					if arg.Type.Kind == ir.Pointer {
						spared &= l.Spared(arg) & l.Spared(nil)
					}
				}
				continue
			}
			own := l.base.Of(fn)
			isCallback = isCallback && !own.Everything && own.Hazard == "" && l.creates[fn] == 0 &&
				!slices.ContainsFunc(own.Writes, func(w effects.Write) bool { return w.Global != nil })
			spared &= l.sparedBy(fn, map[*ir.Function]bool{})
		}
		if isCallback {
			l.callbacks[call] = spared
		}
	}
}

// sparedBy returns the owners that fn and its callees cannot write.
func (l *Library) sparedBy(fn *ir.Function, seen map[*ir.Function]bool) effects.Owners {
	spared := ^effects.Owners(0)
	if seen[fn] {
		return spared
	}
	seen[fn] = true
	for v := range fn.Values() {
		switch {
		case v.Op == ir.Store || v.Op == ir.Copy || v.Op == ir.Zero || v.Op == ir.VaStart || v.Op == ir.VaArg:
			spared &= l.Spared(v.Args[0])
		case v.Op == ir.Call && v.Func.Unit == nil:
			for _, w := range l.base.OfLibraryCall(v).Writes {
				spared &= l.Spared(w.Root)
			}
		}
	}
	for _, callee := range l.base.Callees(fn) {
		spared &= l.sparedBy(callee, seen)
	}
	return spared
}

// isSystemCall reports whether v calls a function of the system's that has no model, and that can
// reach the library only through what it is given: it knows no name in it, and none of its functions.
func (l *Library) isSystemCall(v *ir.Value) bool {
	if v.Op != ir.Call || v.Func.Unit != nil || v.Func.Pos.File == "" {
		return false
	}
	_, isOurs := l.program.Text[v.Func.Pos.File]
	effect := l.base.OfLibraryCall(v)
	return !isOurs && effect.Everything && effect.Hazard == "" && len(libc.ReplacementsIn(l.program)) == 0 &&
		!slices.ContainsFunc(l.program.Funcs, func(fn *ir.Function) bool { return fn.AddressTaken && fn.Unit != nil })
}
