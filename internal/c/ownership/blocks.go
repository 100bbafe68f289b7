package ownership

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// A container keeps its elements in a block that it allocates, and to which one member points. If that
// member only ever holds such blocks, and no pointer into one is handed out or kept elsewhere, then
// the blocks are an owner of their own. A callback spares them, and so does a write to anything else.

// Block returns the bit that protects what a member points to, or 0.
func (l *Library) Block(member *ir.Field) effects.Owners {
	if o := l.heap.blocks[member]; o != nil && !o.open {
		return o.bit
	}
	return 0
}

// findBlocks follows the pointers into each member's blocks, and reports whether any are protected.
func (l *Library) findBlocks(stored stores, seen *flow) bool {
	heap := &Library{Interface: l.WithoutTypes(), program: l.program, base: l.base, numBits: l.private.numBits, blocks: map[*ir.Field]*owner{}}
	var members []*ir.Field
	for _, t := range slices.Concat(l.Types, l.private.Types) {
		for _, member := range t.Struct.Fields {
			if all := stored[member]; all != nil && member.Type.Kind == ir.Pointer && seen.isBlockOf(member, all, map[*ir.Value]bool{}) {
				heap.blocks[member], members = heap.newOwner(), append(members, member)
			}
		}
	}
	if len(members) == 0 {
		return false
	}
	f := heap.followPointers(nil)
	for _, member := range members {
		from := origin{owner: heap.blocks[member], home: member}
		f.followNew(from, stored[member], map[*ir.Value]bool{})
		for _, load := range f.loads {
			if isLoadOf(member, load) {
				f.follow(from, load)
			}
		}
		if l.Owned(member.Owner) != nil && l.IsVisible(member.Owner) {
			f.share(from.owner, l)
		}
	}
	l.heap = heap
	return slices.ContainsFunc(members, func(member *ir.Field) bool { return l.Block(member) != 0 })
}

// mayHoldBlocks reports whether member points to elements that have no protection of their own.
func (l *Library) mayHoldBlocks(member *ir.Field) bool {
	t := member.Type
	return t.Kind == ir.Pointer && t.Elem.Size > 0 && t.Elem.Kind != ir.Func && len(l.within(t.Elem)) == 0
}

func isLoadOf(member *ir.Field, v *ir.Value) bool {
	return v.Op == ir.Load && v.Args[0].Op == ir.FieldAddr && v.Args[0].Field == member
}

// isBlockOf reports whether v is null, a new block, or what the member holds in some object.
func (f *flow) isBlockOf(member *ir.Field, v *ir.Value, seen map[*ir.Value]bool) bool {
	if seen[v] || isLoadOf(member, v) {
		return true
	}
	if seen[v] = true; v.Op == ir.Phi {
		return !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !f.isBlockOf(member, arg, seen) })
	}
	return f.isNew(v, map[*ir.Value]bool{})
}

// share notes that the client can read a pointer to a block, and so may give it back as any pointer but to an owned type.
func (f *flow) share(block *owner, l *Library) {
	from := origin{owner: block, loaded: true}
	f.store(from)
	for _, public := range f.Functions {
		for _, param := range public.Params {
			if l.OwnedTarget(param.Type) == nil {
				f.follow(from, param)
			}
		}
	}
	for _, call := range slices.Concat(f.indirect, f.system) {
		if f.base.Hooked(call) == nil {
			f.follow(from, call)
		}
	}
}
