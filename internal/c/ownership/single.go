package ownership

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// HasExactSize reports whether t is owned or private, and each pointer to it that is not null has room for exactly one t.
func (l *Library) HasExactSize(t *ir.Type) bool {
	l = l.guardOf(t)
	return l.IsStandalone(t) && !l.types[l.Owned(t)].anySize && !t.EndsInArray()
}

// noteSize looks at how much room the new block or variable v gives to a t.
func (f *flow) noteSize(v *ir.Value, t *ir.Type) {
	isSize := func(size *ir.Value) bool { return size.Op == ir.Const && int64(size.Bits) == t.Size }
	if o := f.types[f.Owned(t)]; o != nil && !f.hasSize(v, isSize, map[*ir.Value]bool{}) {
		o.anySize = true
	}
}

// hasSize reports whether v is null, or a block whose size is a value that passes the test.
func (f *flow) hasSize(v *ir.Value, test func(size *ir.Value) bool, open map[*ir.Value]bool) bool {
	if open[v] {
		return false
	}
	open[v] = true
	defer delete(open, v)
	switch v = f.plainly(v); v.Op {
	case ir.Const:
		return true
	case ir.Alloca:
		return len(v.Args) == 0
	case ir.Phi, ir.Cast:
		return !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !f.hasSize(arg, test, open) })
	case ir.Call:
		return f.allocatesSize(v, test, open)
	}
	return false
}

func (f *flow) allocatesSize(call *ir.Value, test func(size *ir.Value) bool, open map[*ir.Value]bool) bool {
	if call.Func.Unit == nil {
		isOne := func(v *ir.Value) bool { return v.Op == ir.Const && v.Bits == 1 }
		switch args := call.Args; {
		case call.Func.Name == "malloc" && len(args) == 1:
			return test(args[0])
		case call.Func.Name == "calloc" && len(args) == 2:
			return (isOne(args[0]) && test(args[1])) || (isOne(args[1]) && test(args[0]))
		}
		return false
	}
	// In a wrapper of malloc, a parameter stands for its argument.
	inWrapper := func(size *ir.Value) bool {
		if size.Op == ir.Param {
			size = call.Args[effects.ArgumentOf(call.Func, size)]
		}
		return test(size)
	}
	for v := range call.Func.Values() {
		if v.Op == ir.Return && (len(v.Args) == 0 || !f.hasSize(v.Args[0], inWrapper, open)) {
			return false
		}
	}
	return true
}
