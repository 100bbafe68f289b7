package effects

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// IsPool reports whether the program may keep objects of other types in g. A pointer
// of any type may then reach it, also in a function that has no cast of its own.
func (p *Program) IsPool(g *ir.Global) bool { return p.retyped[g] && !g.ReadOnly }

// findPools marks the globals whose address is given another type. Once bytes from
// no known variable are, that goes for every array of bytes whose address gets out.
func (p *Program) findPools() {
	anyBytes := false
	for _, fn := range p.program.Funcs {
		for _, block := range fn.Blocks {
			for _, v := range block.Values {
				for i, arg := range v.Args {
					if arg.Op != ir.Cast || !retypes(arg, v, i) {
						continue
					}
					switch base := baseOf(arg); {
					case base.Op == ir.GlobalAddr:
						p.retyped[base.Global] = true
					case base.Op != ir.Alloca && base.Op != ir.Const && (base.Op != ir.Call || !p.fresh[base.Func]):
						anyBytes = anyBytes || arg.Args[0].Type.Elem.IsChar()
					}
				}
			}
		}
	}
	mayHoldAny := func(g *ir.Global) bool { return anyBytes && g.Type.Kind == ir.Array && element(g.Type).IsChar() }
	for _, g := range p.program.Globals {
		p.retyped[g] = p.retyped[g] || (p.leaked[g] && mayHoldAny(g))
		for _, r := range g.Relocs {
			hides := func(t *ir.Type) bool { return hidesType(t, r) }
			if r.Global != nil && (mayHoldAny(r.Global) || slices.ContainsFunc(partsAt(g.Type, r.Offset, true), hides)) {
				p.retyped[r.Global] = true
			}
		}
	}
}

// retypes reports whether user, which has cast as its argument number i, may keep the pointer under another type.
func retypes(cast, user *ir.Value, i int) bool {
	from, to := cast.Args[0].Type.Elem, cast.Type.Elem
	switch {
	case accesses(user, i) || (user.Op == ir.Call && user.Func.Unit == nil) || from == nil || to.IsChar():
		return false
	case to.Kind == ir.Void:
		// What had a type is taken to get the same one back. Bytes are waiting for one.
		return element(from).IsChar()
	}
	return !ir.Compatible(element(uncast(cast).Type.Elem), element(to))
}

// hidesType reports whether a pointer of type t that starts out as r gives its object another type.
func hidesType(t *ir.Type, r ir.Reloc) bool {
	return misdescribes(t, r) || (t.Kind == ir.Pointer && t.Elem.Kind == ir.Void && element(r.Global.Type).IsChar())
}
