package effects

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// C's type rules say which accesses cannot overlap, but real programs break them and
// gcc compiles them as written. This file looks for the ways in which a pointer comes
// to have a type that its object does not.

// puns reports whether v may give a pointer another type.
func (s *scope) puns(v *ir.Value) bool {
	for i, arg := range v.Args {
		passesOn := arg.Type.Kind == ir.Pointer && !accesses(v, i) && !selects(v)
		if (passesOn && inUnion(arg)) || (arg.Op == ir.GlobalAddr && s.disguised[arg.Global]) {
			return true
		}
	}
	switch v.Op {
	case ir.Cast:
		return s.castPuns(v)
	case ir.IntToPointer:
		return v.Args[0].Op != ir.Const
	case ir.Load:
		return differInVoid(v.Args[0].Type.Elem, v.Type) || s.changesMember(v)
	case ir.Store:
		return (v.Args[1].Op != ir.Const && differInVoid(v.Args[0].Type.Elem, v.Args[1].Type)) || s.changesMember(v)
	case ir.Phi:
		return slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return arg.Op != ir.Const && differInVoid(arg.Type, v.Type) })
	case ir.VaArg:
		return isTypedPointer(v.Type)
	case ir.Call:
		return copiesAsOtherType(v) || slices.ContainsFunc(v.Func.Params, func(param *ir.Value) bool {
			arg := v.Args[ArgumentOf(v.Func, param)]
			return arg.Op != ir.Const && differInVoid(arg.Type, param.Type)
		})
	}
	return false
}

// selects reports whether v points to a declared part of what its first argument points to.
func selects(v *ir.Value) bool { return v.Op == ir.FieldAddr || (v.Op == ir.ElemAddr && v.Checked) }

func isTypedPointer(t *ir.Type) bool { return t.Kind == ir.Pointer && !isUntyped(t.Elem) }

// copiesAsOtherType reports whether call is a memcpy to a typed pointer from what is not one like it.
func copiesAsOtherType(call *ir.Value) bool {
	if !libc.Lookup(call.Func.Name).Has(libc.Copies) || len(call.Args) < 2 {
		return false
	}
	to, from := uncast(call.Args[0]).Type.Elem, uncast(call.Args[1]).Type.Elem
	return to != nil && from != nil && isTypedPointer(to) && (!ir.Compatible(to, from) || differInVoid(to, from))
}

func uncast(v *ir.Value) *ir.Value {
	for v.Op == ir.Cast {
		v = v.Args[0]
	}
	return v
}

// castPuns lets one kind of cast pass: that which gives new memory its first type.
func (s *scope) castPuns(v *ir.Value) bool {
	if isUntyped(v.Type.Elem) {
		return false
	}
	source := uncast(v)
	if s.typed == nil {
		s.typed = map[*ir.Value]*ir.Type{}
	}
	first := cmp.Or(s.typed[source], v.Type.Elem)
	s.typed[source] = first
	isNew := source.Op == ir.Call && s.fresh[source.Func] && ir.Compatible(first, v.Type.Elem)
	return !isNew && source.Op != ir.Const
}

// differInVoid reports whether one of two pointer types has void where the other has
// a type. Between int ** and void ** there is no Cast to show for it.
func differInVoid(a, b *ir.Type) bool {
	if a.Kind != ir.Pointer || b.Kind != ir.Pointer {
		return false
	}
	return isUntyped(a.Elem) != isUntyped(b.Elem) || differInVoid(a.Elem, b.Elem)
}

// changesMember notes a Load or Store of a member of a union variable, and reports
// whether a typed pointer is read from one whose other members are written.
func (s *scope) changesMember(v *ir.Value) bool {
	member := v.Args[0]
	if member.Op != ir.FieldAddr || member.Field.Owner.Kind != ir.Union {
		return false
	}
	base := baseOf(member)
	if (base.Op != ir.Alloca && base.Op != ir.GlobalAddr) || (v.Op == ir.Load && !isTypedPointer(v.Type)) {
		return false
	}
	this := unionAccess{base, member.Field, v.Op}
	if !slices.Contains(s.unions, this) {
		s.unions = append(s.unions, this)
	}
	return slices.ContainsFunc(s.unions, func(other unionAccess) bool {
		sameVariable := other.variable == base || (base.Global != nil && other.variable.Global == base.Global)
		return sameVariable && other.op != v.Op && !ir.Compatible(other.member.Type, member.Field.Type)
	})
}

type unionAccess struct {
	variable *ir.Value
	member   *ir.Field
	op       ir.Op
}

// findDisguises marks the globals from whose initial values a pointer can be
// reached that was cast to a type that its object does not have.
func (p *Program) findDisguises() {
	holders := map[*ir.Global][]*ir.Global{}
	var found []*ir.Global
	for _, g := range p.program.Globals {
		for _, r := range g.Relocs {
			if r.Global == nil {
				continue
			}
			holders[r.Global], p.pointedTo[r.Global] = append(holders[r.Global], g), true
			if slices.ContainsFunc(partsAt(g.Type, r.Offset, true), func(t *ir.Type) bool { return misdescribes(t, r) }) {
				found = append(found, g)
			}
		}
	}
	for i := 0; i < len(found); i++ {
		if g := found[i]; !p.disguised[g] {
			p.disguised[g], found = true, append(found, holders[g]...)
		}
	}
}

// misdescribes reports whether t is a typed pointer, and r points to no object of that type.
func misdescribes(t *ir.Type, r ir.Reloc) bool {
	return isTypedPointer(t) &&
		!slices.ContainsFunc(partsAt(r.Global.Type, r.Addend, false), func(part *ir.Type) bool { return ir.Compatible(part, t.Elem) })
}

// partsAt returns the types of the parts of a t that start at offset, t included.
func partsAt(t *ir.Type, offset int64, inUnions bool) (parts []*ir.Type) {
	if offset == 0 {
		parts = append(parts, t)
	}
	if t.Kind == ir.Array && t.Elem.Size > 0 {
		return append(parts, partsAt(t.Elem, offset%t.Elem.Size, inUnions)...)
	}
	if t.Kind == ir.Struct || (t.Kind == ir.Union && inUnions) {
		for _, f := range t.Fields {
			if f.Offset <= offset && (offset < f.Offset+f.Type.Size || f.Type.Size == 0) {
				parts = append(parts, partsAt(f.Type, offset-f.Offset, inUnions)...)
			}
		}
	}
	return parts
}
