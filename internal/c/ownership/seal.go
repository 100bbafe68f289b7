package ownership

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// A pointer to an owned type is not followed: its type says where it points. That holds
// while such pointers come only from the client, from a new block and from each other, and
// are kept only under their own type. This file opens each type for which that is not shown.

func (f *flow) seal() {
	for _, g := range f.program.Globals {
		f.noteStorage(g.Type, true)
		for _, r := range g.Relocs {
			if r.Global != nil {
				open(f.pointedTo(g.Type), f.within(r.Global.Type), f.pointedTo(r.Global.Type))
			}
		}
	}
	for _, fn := range f.program.Funcs {
		for v := range fn.Values() {
			if v.Type.Kind == ir.Pointer {
				f.noteStorage(v.Type.Elem, false)
			}
			f.checkTypes(fn, v)
		}
	}
	for _, members := range f.Plain.Components() {
		var created effects.Owners
		for _, fn := range members {
			for _, callee := range append(f.Plain.Callees(fn), fn) {
				created |= f.creates[callee]
			}
		}
		for _, fn := range members {
			f.creates[fn] = created
		}
	}
}

func open(sets ...[]*owner) {
	for _, o := range slices.Concat(sets...) {
		o.open = true
	}
}

// noteStorage looks at where a t keeps owned objects, and pointers to them.
func (f *flow) noteStorage(t *ir.Type, isStatic bool) {
	if f.noted[t] && !isStatic {
		return
	}
	f.noted[t] = true
	walkParts(t, func(part *ir.Type) {
		if part.Kind == ir.Union {
			open(f.within(part), f.pointedTo(part))
		}
		if isStatic || f.Owned(part) == nil {
			for _, o := range f.within(part) {
				o.scattered = true
			}
		}
	})
}

// pointedTo returns the owners that the pointers in a t lead to by their types, in one step or several.
func (l *Library) pointedTo(t *ir.Type) (owners []*owner) {
	walkParts(t, func(part *ir.Type) {
		for part.Kind == ir.Pointer {
			part = part.Elem
			owners = append(owners, l.within(part)...)
		}
	})
	return owners
}

func (f *flow) checkTypes(fn *ir.Function, v *ir.Value) {
	switch v.Op {
	case ir.Cast:
		f.checkCast(fn, v)
	case ir.Alloca:
		f.noteSize(v, v.Type.Elem)
	case ir.IntToPointer, ir.VaArg, ir.Unknown:
		open(f.pointedTo(v.Type))
	case ir.Load:
		f.checkAlike(v.Args[0].Type.Elem, v.Type)
	case ir.Store:
		f.checkPassed(v.Args[1], v.Args[0].Type.Elem)
	case ir.Copy:
		f.checkAlike(ir.PointerTo(v.Args[0].Type.Elem), ir.PointerTo(v.Args[1].Type.Elem))
	case ir.Phi:
		for _, arg := range v.Args {
			f.checkPassed(arg, v.Type)
		}
	case ir.Return:
		if len(v.Args) > 0 {
			f.checkPassed(v.Args[0], fn.Type.Elem)
		}
	case ir.Call:
		for _, param := range v.Func.Params {
			f.checkPassed(v.Args[effects.ArgumentOf(v.Func, param)], param.Type)
		}
		if v.Func.Unit == nil {
			open(f.pointedTo(v.Type))
		} else if v.Func.Type.Variadic {
			for _, arg := range v.Args[len(v.Func.Params):] {
				open(f.pointedTo(arg.Type))
			}
		}
	}
}

func (f *flow) checkPassed(v *ir.Value, as *ir.Type) {
	if v.Op != ir.Const {
		f.checkAlike(v.Type, as)
	}
}

// checkAlike notices T ** passed as void **, and the like, for which there is no Cast.
func (f *flow) checkAlike(a, b *ir.Type) {
	x, y := a, b
	for x.Kind == ir.Pointer && y.Kind == ir.Pointer {
		x, y = x.Elem, y.Elem
	}
	if x.Kind != y.Kind {
		open(f.pointedTo(a), f.pointedTo(b))
	}
}

func (f *flow) checkCast(fn *ir.Function, cast *ir.Value) {
	source, from, to := cast.Uncast(), cast.Args[0].Type.Elem, cast.Type.Elem
	switch made := f.within(to); {
	case source.Op == ir.Const:
		return
	case f.isNew(source, map[*ir.Value]bool{}):
		f.creates[fn] |= bitsOf(made)
		f.noteSize(source, to)
		for _, o := range made {
			f.followNew(origin{owner: o}, source, map[*ir.Value]bool{})
		}
	case f.Owned(to) != nil && f.OwnedTarget(source.Type) == f.Owned(to) && !f.types[f.Owned(to)].embedded:
		// It is back under its own type.
	default:
		open(made, f.pointedTo(to))
	}
	if slices.ContainsFunc(f.users[cast], func(user *ir.Value) bool { return !f.keepsTypes(cast, user) }) {
		open(f.pointedTo(from))
	}
	for _, o := range f.within(from) {
		f.follow(origin{owner: o}, cast)
	}
}

// keepsTypes reports whether user cannot read or write, as something else, the pointers in what cast points to.
func (f *flow) keepsTypes(cast, user *ir.Value) bool {
	switch from := cast.Args[0].Type.Elem; {
	case user.Op == ir.Eq || user.Op == ir.Ne:
		return true
	case user.Op == ir.Cast:
		return ir.Compatible(user.Type.Elem, from)
	case user.Op != ir.Call || user.Func.Unit != nil:
		return false
	}
	described, _ := f.Plain.Library(user.Func)
	if described.Constraints == "memmove" && len(user.Args) > 1 {
		to, source := user.Args[0].Uncast().Type, user.Args[1].Uncast().Type
		f.checkAlike(to, source)
		return ir.Compatible(to.Elem, source.Elem) && len(f.users[user]) == 0
	}
	if described.Has(libc.Allocates) { // realloc
		return described.Has(libc.Frees) && !slices.ContainsFunc(f.users[user], func(next *ir.Value) bool { return !f.keepsTypes(cast, next) })
	}
	return (described.Has(libc.Frees) || described.Constraints == "memset") && len(f.users[user]) == 0
}

// isNew reports whether v is null or a block that was just allocated.
func (f *flow) isNew(v *ir.Value, seen map[*ir.Value]bool) bool {
	if seen[v] {
		return true
	}
	seen[v] = true
	if v.Op == ir.Phi || v.Op == ir.Cast {
		return !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !f.isNew(arg, seen) })
	}
	return v.Op == ir.Const || (v.Op == ir.Call && f.Plain.ReturnsFresh(v.Func))
}

// followNew follows the untyped pointers to a new block, those within a wrapper of malloc included.
func (f *flow) followNew(o origin, v *ir.Value, seen map[*ir.Value]bool) {
	if seen[v] || v.Op == ir.Const {
		return
	}
	seen[v] = true
	f.follow(o, v)
	if v.Op != ir.Call {
		for _, arg := range v.Args {
			f.followNew(o, arg, seen)
		}
		return
	}
	for inner := range v.Func.Values() {
		if inner.Op == ir.Return {
			f.followNew(origin{owner: o.owner, allocator: v.Func}, inner.Args[0], seen)
		}
	}
}
