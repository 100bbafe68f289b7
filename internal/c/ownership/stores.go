package ownership

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// This file finds the members that the library writes only by name, and what it stores in them.

// stores has, for each member that is still thought to be written only by name, a Phi of all that it is given.
type stores map[*ir.Field]*ir.Value

func (f *flow) findStores() stores {
	all := stores{}
	for _, t := range slices.Concat(f.Types, f.private.Types) {
		for _, member := range t.Struct.Fields {
			isWanted := member.Type.Kind == ir.Int && member.BitWidth == 0 || f.mayHoldBlocks(member)
			if isWanted && f.guardOf(t.Struct).Protects(member) && !member.Type.Volatile {
				all[member] = &ir.Value{Op: ir.Phi, Type: member.Type}
			}
		}
	}
	// A line may read the numbers in the client's storage, be it given to an initialiser or part of what is not owned.
	isNumber := func(member *ir.Field) bool { return member.Type.Kind == ir.Int }
	for _, public := range f.Functions {
		for i, members := range public.Initialises {
			if members != nil {
				all.forget(public.Params[i].Type.Elem, isNumber)
			}
		}
	}
	for _, t := range f.Types {
		if f.types[t].scattered && !t.Opaque {
			all.forget(t.Struct, isNumber)
		}
	}
	for _, g := range f.program.Globals {
		if all.zero(g.Type); g.InitUnknown || len(g.Relocs) > 0 || slices.ContainsFunc(g.Init, func(b byte) bool { return b != 0 }) {
			all.forget(g.Type, func(*ir.Field) bool { return true })
		}
	}
	for _, fn := range f.program.Funcs {
		for v := range fn.Values() {
			f.noteWrites(all, fn, v)
		}
	}
	return all
}

// forget gives up on the members of t, at any depth, that pass a test.
func (all stores) forget(t *ir.Type, test func(*ir.Field) bool) {
	walkParts(t, func(part *ir.Type) {
		for _, member := range part.Fields {
			if test(member) {
				delete(all, member)
			}
		}
	})
}

// zero notes that the members of t, at any depth, may be cleared.
func (all stores) zero(t *ir.Type) {
	walkParts(t, func(part *ir.Type) {
		for _, member := range part.Fields {
			all.add(member, &ir.Value{Op: ir.Const, Type: member.Type})
		}
	})
}

func (all stores) add(member *ir.Field, value *ir.Value) {
	if phi := all[member]; phi != nil {
		phi.Args = append(phi.Args, value)
	}
}

func (f *flow) noteWrites(all stores, fn *ir.Function, v *ir.Value) {
	write := func(address *ir.Value, tag effects.Tag) {
		tag.Spares = f.Spared(address)
		f.forgetWritten(all, fn, tag)
	}
	switch call := f.plainly(v); v.Op {
	case ir.Store:
		if address, value := v.Args[0], v.Args[1]; address.Op == ir.FieldAddr && f.isSealed(address.Field.Owner) {
			all.add(address.Field, value)
		} else {
			write(address, effects.TagOf(address, value.Type))
		}
	case ir.FieldAddr:
		isAccess := func(user *ir.Value) bool { return user.Op == ir.Load || user.Op == ir.Store && user.Args[1] != v }
		if slices.ContainsFunc(f.users[v], func(user *ir.Value) bool { return !isAccess(user) }) {
			delete(all, v.Field)
		}
	case ir.Zero:
		f.noteBlock(all, fn, v.Args[0], nil, v.Bits)
	case ir.Copy:
		f.noteBlock(all, fn, v.Args[0], v.Args[1], v.Bits)
	case ir.VaStart, ir.VaArg:
		write(v.Args[0], effects.Tag{})
	case ir.Call, ir.CallIndirect:
		if v.Op == ir.CallIndirect && f.base.Targets(v) == nil {
			f.noteEffect(all, fn, f.Effects.OfUnseenCall(v))
		}
		if call.Op == ir.Call && call.Func.Unit == nil {
			f.noteLibraryCall(all, fn, v, call)
		}
	}
}

// isSealed reports whether t is an owned or a private struct, and each pointer to it points to one.
func (l *Library) isSealed(t *ir.Type) bool {
	guard := l.guardOf(t)
	return guard.Owned(t) != nil && !guard.types[guard.Owned(t)].open
}

// noteBlock handles a copy of size bytes, or with no source, a fill with zeros.
func (f *flow) noteBlock(all stores, fn *ir.Function, to, from *ir.Value, size uint64) {
	typeAt := func(block *ir.Value) *ir.Type { return cmp.Or(effects.BlockTag(block, int64(size)).Type, ir.CharType) }
	switch whole := typeAt(to); {
	case f.isSealed(whole) && from == nil:
		all.zero(whole)
	case f.isSealed(whole) && areAlike(whole, typeAt(from)):
	default:
		f.forgetWritten(all, fn, effects.Tag{Spares: f.Spared(to)})
	}
}

// noteLibraryCall handles v, which amounts to a call of a function without source.
func (f *flow) noteLibraryCall(all stores, fn *ir.Function, v, call *ir.Value) {
	described, _ := f.base.Library(call.Func)
	isConst := func(i int) bool { return len(call.Args) == 3 && call.Args[i].Op == ir.Const }
	switch model := described.Constraints; {
	case model == "memset" && isConst(1) && isConst(2) && call.Args[1].Bits == 0:
		f.noteBlock(all, fn, call.Args[0], nil, call.Args[2].Bits)
		return
	case model == "memmove" && isConst(2):
		f.noteBlock(all, fn, call.Args[0], call.Args[1], call.Args[2].Bits)
		return
	case model == "calloc":
		for member := range all {
			if !f.spares(f.Spared(v), member) {
				all.add(member, &ir.Value{Op: ir.Const, Type: member.Type})
			}
		}
	case model != "malloc" && described.Has(libc.Allocates): // the block comes with contents
		f.forgetWritten(all, fn, effects.Tag{Spares: f.Spared(v)})
	}
	f.noteEffect(all, fn, f.Effects.OfLibraryCall(call))
}

func (f *flow) noteEffect(all stores, fn *ir.Function, effect *effects.Summary) {
	if effect.Everything {
		clear(all)
	}
	for _, w := range effect.Writes {
		if !w.Tag.IsStream() {
			f.forgetWritten(all, fn, effects.Tag{Spares: w.Tag.Spares})
		}
	}
}

// forgetWritten gives up on the members that a write in fn may touch.
func (f *flow) forgetWritten(all stores, fn *ir.Function, write effects.Tag) {
	if write.Spares == ^effects.Owners(0) {
		return
	}
	for member := range all {
		if !f.spares(write.Spares, member) && (f.Effects.Of(fn).Puns || write.MayOverlap(effects.Tag{Type: member.Type, Field: member})) {
			delete(all, member)
		}
	}
}

func (l *Library) spares(spared effects.Owners, member *ir.Field) bool {
	return spared&l.Owner(effects.Tag{Field: member}, nil) != 0
}
