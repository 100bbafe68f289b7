package effects

import (
	"iter"

	"github.com/invsift/invsift/internal/c/ir"
)

// SilentConversions yields the old and the new type of each value that changes hands without a Cast.
// The two may still differ: a T ** needs none to become a void **, nor a function to take another type.
func SilentConversions(program *ir.Program) iter.Seq2[*ir.Type, *ir.Type] {
	return func(yield func(from, to *ir.Type) bool) {
		more := true
		note := func(from, to *ir.Type) { more = more && yield(from, to) }
		for _, g := range program.Globals {
			initialConversions(g, note)
		}
		for _, fn := range program.Funcs {
			for v := range fn.Values() {
				conversionsIn(fn, v, note)
			}
		}
	}
}

func initialConversions(g *ir.Global, note func(from, to *ir.Type)) {
	for _, r := range g.Relocs {
		for _, part := range partsAt(g.Type, r.Offset) {
			switch {
			case !part.IsScalar():
			case r.Func != nil:
				note(ir.PointerTo(r.Func.Type), part)
			case r.Global != nil:
				note(ir.PointerTo(r.Global.Type.Innermost()), part)
			}
		}
	}
}

func conversionsIn(fn *ir.Function, v *ir.Value, note func(from, to *ir.Type)) {
	pass := func(arg *ir.Value, as *ir.Type) {
		if arg.Op != ir.Const {
			note(arg.Type, as)
		}
	}
	switch v.Op {
	case ir.Load:
		note(v.Args[0].Type.Elem, v.Type)
	case ir.Store:
		pass(v.Args[1], v.Args[0].Type.Elem)
	case ir.Copy:
		note(v.Args[1].Type, v.Args[0].Type)
	case ir.Offset:
		pass(v.Args[0], v.Type)
	case ir.ElemAddr:
		note(v.Args[0].Type.Elem.Innermost(), v.Type.Elem.Innermost())
	case ir.Phi:
		for _, arg := range v.Args {
			pass(arg, v.Type)
		}
	case ir.Return:
		if len(v.Args) > 0 {
			pass(v.Args[0], fn.Type.Elem)
		}
	case ir.Call:
		for _, param := range v.Func.Params {
			pass(v.Args[ArgumentOf(v.Func, param)], param.Type)
		}
	case ir.CallIndirect:
		declared := v.Args[0].Type.Elem
		if declared.Kind != ir.Func {
			return
		}
		args := v.Args[1:]
		if declared.Elem.IsRecord() {
			args = args[min(1, len(args)):]
		} else {
			note(declared.Elem, v.Type)
		}
		for i, arg := range args {
			if i >= len(declared.Params) {
				pass(arg, ir.PointerTo(ir.VoidType)) // the callee may take it as anything
			} else if !declared.Params[i].IsRecord() {
				pass(arg, declared.Params[i])
			}
		}
	}
}
