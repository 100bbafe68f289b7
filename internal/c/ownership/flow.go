package ownership

import (
	"maps"
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// flow follows pointers from where they are made to where they are used. It takes no
// account of order or of who calls, and memory is one place to it.
type flow struct {
	*Library
	users    map[*ir.Value][]*ir.Value
	parent   map[*ir.Value]*ir.Function
	calls    map[*ir.Function][]*ir.Value // direct, or through a table
	indirect []*ir.Value                  // calls whose targets are not known
	system   []*ir.Value                  // see isSystemCall
	loads    []*ir.Value                  // of pointers that are not to an owned type
	seen     map[arrival]bool
	noted    map[*ir.Type]bool
}

// origin is where a pointer comes from: a global, an object as a whole, or one member of it.
type origin struct {
	owner  *owner
	member *ir.Field
	// loaded is set if it has been through memory, where the client's part in it was settled.
	loaded bool
	// lent is set if the client was given it as const, and has passed it back.
	lent bool
	// home is set for a block: the member that may hold it.
	home *ir.Field
	// allocator, if set, is a wrapper of malloc whose result is followed from its callers instead.
	allocator *ir.Function
}

type arrival struct {
	origin
	at *ir.Value
}

func newFlow(l *Library) *flow {
	f := &flow{
		Library: l, users: map[*ir.Value][]*ir.Value{}, parent: map[*ir.Value]*ir.Function{},
		calls: map[*ir.Function][]*ir.Value{}, seen: map[arrival]bool{}, noted: map[*ir.Type]bool{},
	}
	for _, fn := range l.program.Funcs {
		for v := range fn.Values() {
			for _, arg := range v.Args {
				f.users[arg] = append(f.users[arg], v)
			}
			for _, callee := range f.targets(v) {
				f.calls[callee] = append(f.calls[callee], v)
			}
			switch {
			case v.Op == ir.Return || v.Op == ir.Param:
				f.parent[v] = fn
			case v.Op == ir.CallIndirect && l.base.Targets(v) == nil:
				f.indirect = append(f.indirect, v)
			case (v.Op == ir.Load || v.Op == ir.VaArg) && v.Type.Kind == ir.Pointer && l.OwnedTarget(v.Type) == nil:
				f.loads = append(f.loads, v)
			}
		}
	}
	return f
}

// plainly returns the instruction that v amounts to: a direct call in place of one through a hook,
// and a cast in place of a call of a function that only returns its argument, as to drop a const.
func (l *Library) plainly(v *ir.Value) *ir.Value {
	switch {
	case l.base.Hooked(v) != nil:
		return l.base.Hooked(v)
	case v.Op == ir.Call && len(v.Args) == 1 && returnsItsArgument(v.Func):
		return &ir.Value{Op: ir.Cast, Type: v.Type, Args: v.Args}
	}
	return v
}

func returnsItsArgument(fn *ir.Function) bool {
	if len(fn.Blocks) != 1 || len(fn.Params) != 1 || fn.Type.Elem.Kind != ir.Pointer || fn.Type.Elem.Elem.Kind != ir.Void {
		return false
	}
	body := fn.Blocks[0].Values
	return len(body) == 2 && body[1].Op == ir.Return && slices.Equal(body[1].Args, fn.Params) && areAlike(fn.Type.Elem, fn.Params[0].Type)
}

// uncast returns what v was before all the casts that it amounts to.
func (l *Library) uncast(v *ir.Value) *ir.Value {
	for l.plainly(v).Op == ir.Cast {
		v = v.Args[0]
	}
	return v
}

// targets returns the functions with source that v may call.
func (l *Library) targets(v *ir.Value) []*ir.Function {
	switch {
	case v.Op == ir.Call && v.Func.Unit != nil:
		return []*ir.Function{v.Func}
	case v.Op != ir.CallIndirect || l.base.Hooked(v) != nil:
		return nil
	case l.base.Targets(v) != nil:
		return l.base.Targets(v)
	}
	return slices.DeleteFunc(l.mayBeCalledBy(v), func(fn *ir.Function) bool { return fn.Unit == nil })
}

// mayBeCalledBy returns the functions that the library itself may have put behind an indirect call.
func (l *Library) mayBeCalledBy(call *ir.Value) (functions []*ir.Function) {
	for _, fn := range l.program.Funcs {
		args := len(fn.Type.Params)
		if fn.Type.Elem.IsRecord() {
			args++ // the result slot
		}
		if fn.AddressTaken && (fn.Type.Variadic || args == len(call.Args)-1) {
			functions = append(functions, fn)
		}
	}
	return functions
}

func (f *flow) followAll() {
	unknown := origin{owner: &owner{bit: ^effects.Owners(0)}, loaded: true}
	for _, g := range f.program.Globals {
		for _, r := range g.Relocs {
			if o := f.globals[r.Global]; o != nil {
				f.store(origin{owner: o})
			}
		}
	}
	for _, fn := range f.program.Funcs {
		for v := range fn.Values() {
			switch {
			case v.Op == ir.GlobalAddr && f.globals[v.Global] != nil:
				f.follow(origin{owner: f.globals[v.Global]}, v)
			case v.Op == ir.FieldAddr && f.Owned(v.Field.Owner) != nil && f.Owned(v.Field.Type) == nil:
				f.follow(origin{owner: f.types[f.Owned(v.Field.Owner)], member: v.Field}, v)
			case v.Op == ir.FieldAddr && f.Owned(v.Field.Owner) == nil && len(f.within(v.Field.Owner)) > 0:
				for _, o := range f.within(v.Field.Owner) { // a write to one member may run on into the next
					f.follow(origin{owner: o, loaded: true}, v)
				}
			case v.Op == ir.IntToPointer || effects.IsMadeFromNull(v) || f.base.MayMoveNull(v):
				f.follow(unknown, v)
			case f.isSystemCall(v):
				f.system = append(f.system, v)
				for _, arg := range v.Args {
					open(f.pointedTo(arg.Type))
				}
			case v.Op == ir.Call && v.Func.Unit == nil && f.base.OfLibraryCall(v).Everything:
				f.follow(unknown, v)
				f.store(unknown)
			}
		}
	}
}

// follow notes that v may be a pointer from o, and so may all that is made of it.
func (f *flow) follow(o origin, v *ir.Value) {
	if v.Type.Kind != ir.Pointer || f.seen[arrival{o, v}] {
		return
	}
	f.seen[arrival{o, v}] = true
	f.reach[v] |= o.owner.bit
	for _, user := range f.users[v] {
		switch f.plainly(user).Op {
		case ir.Cast:
			if owned := f.types[f.OwnedTarget(user.Type)]; owned == nil {
				f.follow(o, user)
			} else if !o.lent && (owned != o.owner || o.member != nil) {
				f.openAll(o.owner.bit) // it is lost among the pointers of that type
			}
		case ir.FieldAddr:
			if f.Owned(user.Field.Owner) == nil {
				f.follow(o, user)
			}
		case ir.ElemAddr, ir.Offset, ir.Phi:
			f.follow(o, user)
		case ir.Store:
			if user.Args[1] == v && (o.home == nil || user.Args[0].Op != ir.FieldAddr || user.Args[0].Field != o.home) {
				f.store(o)
			}
		case ir.PointerToInt: // the number may go anywhere, and become a pointer again
			f.store(o)
		case ir.Return:
			f.giveBack(o, f.parent[user])
		case ir.Call, ir.CallIndirect:
			f.pass(o, v, user)
		}
	}
}

func (f *flow) openAll(bits effects.Owners) {
	for _, o := range slices.Concat(slices.Collect(maps.Values(f.types)), slices.Collect(maps.Values(f.globals))) {
		o.open = o.open || o.bit&bits != 0
	}
}

// handOut notes that the client gets a pointer from o, of type t.
func (f *flow) handOut(o origin, t *ir.Type) {
	switch {
	case o.loaded:
	case isToConst(t):
		f.lend(o)
	case o.member != nil:
		f.exposed[o.member] = true
	default:
		o.owner.open = true
	}
}

func isToConst(t *ir.Type) bool { return t.Kind == ir.Pointer && t.Elem.Innermost().Const }

// lend follows a pointer that the client may only read through into each function that it may pass it to, which may cast the const away.
func (f *flow) lend(o origin) {
	o.lent = true
	for _, public := range f.Functions {
		for _, param := range public.Params {
			if isToConst(param.Type) && f.OwnedTarget(param.Type) == nil {
				f.follow(o, param)
			}
		}
	}
}

// store notes that a pointer from o is kept in memory, where the client may find it. Even one
// that is kept as const may be loaded and handed out without that.
func (f *flow) store(o origin) {
	if o.lent {
		return // or else every key that a container keeps could point into it
	}
	f.handOut(o, ir.PointerTo(ir.VoidType))
	// Nothing relies on the bit of an owner that is open.
	if f.inMemory&o.owner.bit != o.owner.bit && (o.loaded || !o.owner.open) {
		f.inMemory |= o.owner.bit
		for _, load := range f.loads {
			f.follow(origin{owner: &owner{bit: o.owner.bit}, loaded: true}, load)
		}
	}
}

func (f *flow) giveBack(o origin, fn *ir.Function) {
	if fn == o.allocator {
		return
	}
	if f.Function(fn) != nil || fn.AddressTaken {
		f.handOut(o, fn.Type.Elem)
	}
	for _, call := range f.calls[fn] {
		f.follow(o, call)
	}
}

func (f *flow) pass(o origin, v, call *ir.Value) {
	if f.base.Hooked(call) != nil {
		if v != call.Args[0] {
			f.passToLibc(o, f.base.Hooked(call))
		}
		return
	}
	args := call.Args
	if call.Op == ir.CallIndirect {
		args = args[1:]
	}
	for i, arg := range args {
		if arg != v {
			continue
		}
		for _, callee := range f.targets(call) {
			place := slices.IndexFunc(callee.Params, func(param *ir.Value) bool { return effects.ArgumentOf(callee, param) == i })
			switch {
			case place >= 0:
				f.follow(o, callee.Params[place])
			case i == 0 && callee.ResultSlot != nil:
				f.follow(o, callee.ResultSlot)
			default:
				f.store(o)
			}
		}
		switch {
		case call.Op == ir.Call && call.Func.Unit == nil:
			f.passToLibc(o, call)
		case call.Op == ir.CallIndirect && f.base.Targets(call) == nil:
			f.handOut(o, declaredType(call, i))
			f.follow(o, call)
		}
	}
}

// declaredType returns the type under which an indirect call passes an argument.
func declaredType(call *ir.Value, i int) *ir.Type {
	if t := call.Args[0].Type.Elem; i < len(t.Params) && len(t.Params) == len(call.Args)-1 {
		return t.Params[i]
	}
	return call.Args[i+1].Type
}

func (f *flow) passToLibc(o origin, call *ir.Value) {
	described, known := f.base.Library(call.Func)
	if !described.Has(libc.Allocates) {
		f.follow(o, call)
	}
	if o.lent || known && !described.Has(libc.KeepsPointers|libc.Compares|libc.Unbounded|libc.WritesIndirect) && !slices.ContainsFunc(described.Type.Params, func(t *ir.Type) bool {
		return t.Kind == ir.Pointer && t.Elem.Kind == ir.Pointer
	}) {
		return
	}
	f.store(o)
	for _, fn := range f.program.Funcs {
		for i := 0; fn.AddressTaken && i < len(fn.Params); i++ {
			f.follow(o, fn.Params[i])
		}
	}
}
