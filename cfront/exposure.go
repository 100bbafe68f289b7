package cfront

import "github.com/invsift/invsift/internal/c/ir"

// expose lets code that we cannot follow have the address of sym.
func (l *linker) expose(sym *symbol) {
	switch {
	case sym.function != nil:
		sym.function.AddressTaken = true
	case sym.global != nil:
		sym.global.Exposed = true
	}
}

// exposeMentions is for a body or initialiser that is not modelled, and so may do anything with what it names.
func (l *linker) exposeMentions(sym *symbol) {
	for _, other := range sym.mentions {
		if l.expose(other); other.global != nil {
			other.global.Unfollowed = true
		} else if other.function != nil {
			other.function.Unfollowed = true
		}
	}
}

// findExposure sets Exposed, Fixed and AddressTaken from the uses of each address.
func (l *linker) findExposure() {
	written := make([]bool, len(l.program.Globals))
	for _, fn := range l.program.Funcs {
		for _, block := range fn.Blocks {
			for _, v := range block.Values {
				noteUses(v, written)
			}
		}
	}
	for _, g := range l.program.Globals {
		sym := l.defined[g]
		g.Fixed = sym != nil && !sym.volatile && !g.InitUnknown && (g.ReadOnly || !g.Exposed && !written[g.ID])
	}
}

func noteUses(v *ir.Value, written []bool) {
	if v.Op == ir.FuncAddr {
		v.Func.AddressTaken = true
	}
	for i, arg := range v.Args {
		for arg.Op == ir.FieldAddr || arg.Op == ir.ElemAddr {
			if i == 0 && (v.Op == ir.Load || v.Op == ir.Store) {
				noteSubscript(arg)
			}
			arg = arg.Args[0]
		}
		switch {
		case arg.Op != ir.GlobalAddr:
		case i == 0 && (v.Op == ir.Store || v.Op == ir.Copy || v.Op == ir.Zero):
			written[arg.Global.ID] = true
		case v.Op != ir.FieldAddr && v.Op != ir.ElemAddr && v.Op != ir.Load && v.Op != ir.Copy:
			arg.Global.Exposed = true
		}
	}
}

// noteSubscript sets Global.Used from the address of an element that is read or written.
func noteSubscript(v *ir.Value) {
	const maxUsed = 1 << 20 // bytes
	g := v.Args[0].Global
	if v.Op != ir.ElemAddr || g == nil || g.Unit != nil || g.Type.Kind != ir.Array || g.Type.Len >= 0 || v.Args[1].Op != ir.Const {
		return
	}
	elem, index := g.Type.Elem, v.Args[1].Bits
	if n := int64(index) + 1; index < uint64(maxUsed/max(elem.Size, 1)) && n > g.Known().Len {
		g.Used = &ir.Type{Kind: ir.Array, Elem: elem, Len: n, Size: n * elem.Size, Align: elem.Align}
	}
}
