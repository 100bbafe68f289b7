package ownership

import (
	"slices"

	"github.com/invsift/invsift/internal/c/api"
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
			if api.IsArrayOfOne(v) {
				f.noteStorage(v.Type.Elem.Elem, false)
			} else if v.Type.Kind == ir.Pointer {
				f.noteStorage(v.Type.Elem, false)
			}
			f.checkTypes(fn, v)
		}
	}
	for from, to := range effects.SilentConversions(f.program) {
		f.checkAlike(from, to)
	}
	for _, members := range f.base.Components() {
		var created effects.Owners
		for _, fn := range members {
			for _, callee := range append(f.base.Callees(fn), fn) {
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
		for _, owned := range f.Types {
			// With two definitions of a tag, a file that sees neither has a third type, which may stand for both.
			if part.IsRecord() && len(part.Fields) == 0 && part.Name == owned.Struct.Name {
				open(f.pointedTo(ir.PointerTo(owned.Struct)))
			}
		}
		if isStatic || f.Owned(part) == nil {
			for _, o := range f.within(part) {
				o.scattered = true
			}
		}
	})
}

// pointedTo returns the owners that the pointers in a t lead to by their types, in any number of
// steps. A pointer to a function leads to its parameters and its result.
func (l *Library) pointedTo(t *ir.Type) (owners []*owner) {
	seen := map[*ir.Field]bool{}
	var walk func(t *ir.Type)
	walk = func(t *ir.Type) {
		if t.Kind == ir.Pointer {
			owners = append(owners, l.within(t.Elem)...)
		}
		if t.Elem != nil {
			walk(t.Elem)
		}
		for _, param := range t.Params {
			walk(param)
		}
		for _, f := range t.Fields {
			if !seen[f] {
				if seen[f] = true; l.blocks[f] != nil {
					owners = append(owners, l.blocks[f])
				}
				walk(f.Type)
			}
		}
	}
	walk(t)
	return owners
}

func (f *flow) checkTypes(fn *ir.Function, v *ir.Value) {
	switch {
	case v.Op == ir.Cast:
		f.checkCast(fn, v)
	case v.Op == ir.Alloca:
		f.noteSize(v, v.Type.Elem)
	case v.Op == ir.PointerToInt:
		open(f.pointedTo(v.Args[0].Type))
	case v.Op == ir.IntToPointer, v.Op == ir.VaArg, v.Op == ir.Unknown, v.Op == ir.Call && v.Func.Unit == nil:
		open(f.pointedTo(v.Type))
	case v.Op == ir.Call && v.Func.Type.Variadic:
		for _, arg := range v.Args[len(v.Func.Params):] {
			open(f.pointedTo(arg.Type))
		}
	}
}

// checkAlike opens what may be reached through a value of type a that is taken for a b.
func (f *flow) checkAlike(a, b *ir.Type) {
	if !areAlike(a, b) {
		open(f.pointedTo(a), f.pointedTo(b))
	}
}

// areAlike is ir.Compatible with no allowance for void *, or for functions.
func areAlike(a, b *ir.Type) bool {
	return ir.Compatible(a, b) && (a.Elem == nil || areAlike(a.Elem, b.Elem)) && slices.EqualFunc(a.Params, b.Params, areAlike)
}

func (f *flow) checkCast(fn *ir.Function, cast *ir.Value) {
	source, from, to := f.uncast(cast), cast.Args[0].Type.Elem, cast.Type.Elem
	switch made := f.within(to); {
	case source.Op == ir.Const:
		return
	case f.isNew(source, map[*ir.Value]bool{}):
		f.creates[fn] |= bitsOf(made)
		f.noteSize(source, to)
		if f.Owned(to) != nil {
			made = made[:1] // the objects within it share its fate
		}
		for _, o := range made {
			f.followNew(origin{owner: o}, source, map[*ir.Value]bool{})
		}
		if !f.hasOneType(source, to, map[*ir.Value]bool{}) {
			open(f.pointedTo(to))
		}
	case f.Owned(to) != nil && f.OwnedTarget(source.Type) == f.Owned(to) && !f.types[f.Owned(to)].embedded:
		// It is back under its own type.
	default:
		if open(made, f.pointedTo(to)); f.Owned(to) != nil {
			open(f.within(from)) // its members are not followed under their new type
		}
	}
	if !f.usersKeepTypes(cast, from) {
		open(f.pointedTo(from))
	}
	for _, o := range f.within(from) {
		f.follow(origin{owner: o}, cast)
	}
}

// hasOneType reports whether the new block at v holds nothing but values of type t, as did the block that it replaces.
func (f *flow) hasOneType(v *ir.Value, t *ir.Type, seen map[*ir.Value]bool) bool {
	if seen[v] || v.Op == ir.Const {
		return true
	}
	seen[v] = true
	return !slices.ContainsFunc(f.users[v], func(user *ir.Value) bool { return !seen[user] && !f.keepsTypes(user, t) }) &&
		!slices.ContainsFunc(f.plainly(v).Args, func(arg *ir.Value) bool {
			if f.plainly(v).Op != ir.Call {
				return !f.hasOneType(arg, t, seen)
			}
			old := arg.Uncast()
			return arg.Type.Kind == ir.Pointer && arg.Type.Elem.Kind == ir.Void && old.Op != ir.Const && !areAlike(old.Type.Elem, t)
		})
}

func (f *flow) usersKeepTypes(v *ir.Value, t *ir.Type) bool {
	return !slices.ContainsFunc(f.users[v], func(user *ir.Value) bool { return !f.keepsTypes(user, t) })
}

// keepsTypes reports whether user, given an untyped pointer to a t, cannot read or write the pointers in it as something else.
func (f *flow) keepsTypes(user *ir.Value, t *ir.Type) bool {
	call := f.plainly(user)
	switch {
	case user.Op == ir.Eq || user.Op == ir.Ne:
		return true
	case user.Op == ir.Cast:
		return areAlike(user.Type.Elem, t)
	case call.Op == ir.Cast:
		return f.usersKeepTypes(user, t)
	case call.Op != ir.Call || call.Func.Unit != nil:
		return false
	}
	described, _ := f.base.Library(call.Func)
	if described.Constraints == "memmove" && len(user.Args) > 1 {
		to, source := user.Args[0].Uncast().Type, user.Args[1].Uncast().Type
		f.checkAlike(to, source)
		return areAlike(to, source) && len(f.users[user]) == 0
	}
	if described.Has(libc.Allocates) { // realloc
		return described.Has(libc.Frees) && f.usersKeepTypes(user, t)
	}
	return (described.Has(libc.Frees) || described.Constraints == "memset") && len(f.users[user]) == 0
}

// isNew reports whether v is null or a block that was just allocated.
func (f *flow) isNew(v *ir.Value, seen map[*ir.Value]bool) bool {
	if seen[v] {
		return true
	}
	seen[v] = true
	if v = f.plainly(v); v.Op == ir.Phi || v.Op == ir.Cast {
		return !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !f.isNew(arg, seen) })
	}
	return v.Op == ir.Const || (v.Op == ir.Call && f.base.ReturnsFresh(v.Func))
}

// followNew follows the untyped pointers to a new block, those within a wrapper of malloc included.
func (f *flow) followNew(o origin, v *ir.Value, seen map[*ir.Value]bool) {
	if seen[v] || v.Op == ir.Const {
		return
	}
	seen[v] = true
	f.follow(o, v)
	if v = f.plainly(v); v.Op == ir.Load {
		return
	} else if v.Op != ir.Call {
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
