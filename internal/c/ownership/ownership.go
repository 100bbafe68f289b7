// Package ownership works out which memory of a library is out of its client's reach.
//
// Package api says which types are owned. That alone protects nothing: the library may
// hand out a pointer to a member, or write an object as bytes through a pointer that it
// kept. So this package follows every pointer into an owned object or a global (flow.go),
// and lists what is safe. A member or a global is protected if no pointer to it gets
// to the client, and a write spares it unless such a pointer can get to the write.
// Where a type is used in a way that is not followed (seal.go), nothing of it is protected.
//
// The structs that a client never sees get the same analysis, and so do a container's blocks (blocks.go).
// Where every write to a member is seen, the values that they store bound it (ranges.go).
package ownership

import (
	"slices"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/term"
)

// Library is a program as its clients may use it. It is immutable.
type Library struct {
	*api.Interface
	// Effects are those of its functions when a client calls them, and Plain those with any caller.
	Effects, Plain *effects.Program

	program *ir.Program
	// base is Plain, with calls through hooks taken for what they replace.
	base *effects.Program
	// private is the same analysis of the private structs, and heap of the blocks that members
	// point to. Each is sound by itself, and has the bits after the numBits of the one before.
	private, heap *Library
	numBits       int
	ranges        map[*ir.Field]term.Interval

	types   map[*api.Type]*owner
	globals map[*ir.Global]*owner
	blocks  map[*ir.Field]*owner
	exposed map[*ir.Field]bool // the client may be handed a pointer through which to write it
	// reach holds the owners that a pointer may point into, other than by its type.
	reach map[*ir.Value]effects.Owners
	// inMemory are those that a pointer loaded from memory may.
	inMemory  effects.Owners
	written   effects.Owners               // by any function
	callbacks map[*ir.Value]effects.Owners // what each call of the client's code spares
	creates   map[*ir.Function]effects.Owners
}

// owner is a global, the objects of an owned type, or the blocks that one member points to.
type owner struct {
	// bit stands for it in a set. Owners that overlap share one, and so do all past the last.
	bit effects.Owners
	// open is set if the client may write it, or it may be written in ways that are not followed.
	open bool
	// embedded is set if an object may be a member of another. scattered is set if one may
	// be an element of an array or a part of what is not owned, where its making cannot be followed.
	embedded, scattered bool
	// anySize is set if one may be made in a block that is not just its size.
	anySize bool
}

// Analyze returns the library that program is, given its interface.
func Analyze(program *ir.Program, in *api.Interface) *Library {
	plain := effects.Analyze(program)
	l := &Library{Interface: in, program: program, Plain: plain, base: plain.WithHooks(), callbacks: map[*ir.Value]effects.Owners{}}
	f := l.followPointers(program.Globals)
	l.private = &Library{Interface: in.Private(), program: program, base: l.base, numBits: l.numBits}
	l.private.followPointers(nil)
	l.heap = &Library{Interface: in.WithoutTypes()}
	l.summarise(f)
	stored := f.findStores()
	if l.ranges = f.findRanges(stored); l.findBlocks(stored, f) {
		l.summarise(f)
	}
	for _, fn := range program.Funcs {
		own := l.Effects.Of(fn)
		for _, w := range own.Writes {
			if o := l.globals[w.Global]; o != nil {
				l.written |= o.bit
			} else if w.Global == nil {
				l.written |= ^w.Tag.Spares
			}
		}
		if own.Everything {
			l.written = ^effects.Owners(0)
		}
	}
	return l
}

// summarise works out the Effects, given what is protected so far.
func (l *Library) summarise(f *flow) {
	l.findCallbacks(f.indirect)
	for _, call := range f.system {
		l.callbacks[call] = l.Spared(nil)
	}
	l.Effects = l.base.For(l)
}

// followPointers works out what is protected of the types and of the given globals.
func (l *Library) followPointers(globals []*ir.Global) *flow {
	l.types, l.globals, l.exposed = map[*api.Type]*owner{}, map[*ir.Global]*owner{}, map[*ir.Field]bool{}
	l.reach, l.creates = map[*ir.Value]effects.Owners{}, map[*ir.Function]effects.Owners{}
	l.findOwners(globals)
	f := newFlow(l)
	f.seal()
	f.followAll()
	for _, t := range l.Types {
		for _, inner := range l.within(t.Struct) {
			inner.open, inner.scattered = inner.open || l.types[t].open, inner.scattered || l.types[t].scattered
		}
	}
	return f
}

// guardOf returns the analysis that knows of the struct t.
func (l *Library) guardOf(t *ir.Type) *Library {
	if l.Owned(t) == nil && l.private != nil {
		return l.private
	}
	return l
}

func (l *Library) findOwners(globals []*ir.Global) {
	// Code that we cannot read may hand out anything.
	unread := len(l.program.Skipped) > 0 || slices.ContainsFunc(l.program.Funcs, l.isUnread)
	next := func() *owner {
		o := l.newOwner()
		o.open = unread
		return o
	}
	for _, t := range l.Types {
		l.types[t] = next()
		l.types[t].scattered = t.Indexed
	}
	for _, g := range globals {
		if g.Unit != nil && !g.ReadOnly && !g.Unfollowed && !slices.Contains(l.Globals, g) && len(l.within(g.Type)) == 0 {
			if l.base.IsPrivateGlobal(g) {
				l.globals[g] = &owner{open: unread && !g.Static} // no pointer reaches it, so it needs no bit
			} else {
				l.globals[g] = next()
			}
		}
	}
	// The types in one object share a bit.
	for _, outer := range l.Types {
		for _, inner := range l.within(outer.Struct) {
			old, shared := inner.bit, l.types[outer].bit
			inner.embedded = inner.embedded || inner != l.types[outer]
			for _, t := range l.Types {
				if l.types[t].bit == old {
					l.types[t].bit = shared
				}
			}
		}
	}
}

func (l *Library) newOwner() *owner {
	l.numBits++
	return &owner{bit: 1 << min(l.numBits-1, 63)}
}

// isUnread reports whether fn is the library's own, and is used, but has no body that we can read.
func (l *Library) isUnread(fn *ir.Function) bool {
	if fn.Unit != nil {
		return fn.Unmodelled != ""
	}
	_, isOurs := l.program.Text[fn.Pos.File]
	_, known := l.base.Library(fn)
	return fn.Unmodelled != "" || isOurs && !known && l.base.IsUsed(fn)
}

// within returns the owners of the objects that a t holds by value, t itself included.
func (l *Library) within(t *ir.Type) (owners []*owner) {
	walkParts(t, func(part *ir.Type) {
		if owned := l.Owned(part); owned != nil {
			owners = append(owners, l.types[owned])
		}
	})
	return owners
}

// walkParts visits t, and once each, the types of its elements and members at any depth.
func walkParts(t *ir.Type, visit func(*ir.Type)) {
	seen := map[*ir.Field]bool{}
	var walk func(t *ir.Type)
	walk = func(t *ir.Type) {
		if visit(t); t.Kind == ir.Array {
			walk(t.Elem)
		}
		for _, f := range t.Fields {
			if !seen[f] {
				seen[f] = true
				walk(f.Type)
			}
		}
	}
	walk(t)
}

func bitsOf(owners []*owner) (bits effects.Owners) {
	for _, o := range owners {
		bits |= o.bit
	}
	return bits
}

// Spared returns the owners that a write through address cannot touch. A nil address is one that the C library has kept.
func (l *Library) Spared(address *ir.Value) effects.Owners {
	if address != nil && address.Type.Kind != ir.Pointer {
		return 0
	}
	return ^(l.reachedBy(address) | l.private.reachedBy(address) | l.heap.reachedBy(address))
}

func (l *Library) reachedBy(address *ir.Value) effects.Owners {
	if address == nil {
		return l.inMemory
	}
	return l.reach[address] | bitsOf(l.within(address.Type.Elem))
}

// Owner returns the bits that each protect an access with this tag, to the given global if that is not nil.
func (l *Library) Owner(tag effects.Tag, g *ir.Global) effects.Owners {
	return l.protector(tag, g) | l.private.protector(tag, g)
}

func (l *Library) protector(tag effects.Tag, g *ir.Global) effects.Owners {
	if o := l.globals[g]; o != nil && !o.open {
		return o.bit
	}
	for _, f := range []*ir.Field{tag.Field, tag.Outer} {
		if f != nil && l.Owned(f.Owner) != nil {
			if !l.Protects(f) {
				return 0
			}
			return l.types[l.Owned(f.Owner)].bit
		}
	}
	return 0
}

// Callback reports whether a call of unseen code does no more than the client's code may, and returns what it spares.
func (l *Library) Callback(call *ir.Value) (spared effects.Owners, isCallback bool) {
	spared, isCallback = l.callbacks[call]
	return spared, isCallback
}

// Protects reports whether f is a member of an owned type that only the library can write.
func (l *Library) Protects(f *ir.Field) bool {
	o := l.types[l.Owned(f.Owner)]
	return o != nil && !o.open && !l.exposed[f]
}

// ProtectsGlobal reports whether only the library can write g.
func (l *Library) ProtectsGlobal(g *ir.Global) bool { return l.globals[g] != nil && !l.globals[g].open }

// IsConstant reports whether neither the client nor the library can write g, though it is not const.
func (l *Library) IsConstant(g *ir.Global) bool {
	return l.ProtectsGlobal(g) && l.globals[g].bit&^l.written != 0 && !g.Type.Innermost().Volatile
}

// IsTracked reports whether every object of the owned type t is seen being made: as a new
// block, a result, or storage given to an initialiser, or as a member of an owned object so made.
func (l *Library) IsTracked(t *ir.Type) bool {
	o := l.types[l.Owned(t)]
	return o != nil && !o.open && !o.scattered
}

// IsStandalone reports whether t is tracked and never a member, so that a pointer to one points to the start of its object.
func (l *Library) IsStandalone(t *ir.Type) bool {
	return l.IsTracked(t) && !l.types[l.Owned(t)].embedded
}

// Creates reports whether fn or its callees may make an object of the owned type t out of a new block.
func (l *Library) Creates(fn *ir.Function, t *ir.Type) bool {
	return l.creates[fn]&l.types[l.Owned(t)].bit != 0
}

// MayWrite reports whether w may change an object of the owned type t.
func (l *Library) MayWrite(w effects.Write, t *ir.Type) bool {
	return w.Tag.Spares&l.types[l.Owned(t)].bit == 0
}

// Paths returns the members that lead from a value of type outer to each object of the owned type t in it.
func (l *Library) Paths(outer, t *ir.Type) (paths [][]*ir.Field) {
	switch owned := l.Owned(outer); owned {
	case nil:
	case l.Owned(t):
		return [][]*ir.Field{nil}
	default:
		for _, f := range outer.Fields {
			for _, rest := range l.Paths(f.Type, t) {
				paths = append(paths, append([]*ir.Field{f}, rest...))
			}
		}
	}
	return paths
}
