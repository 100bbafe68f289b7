package encode

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/term"
)

// activation writes out one call of a function.
type activation struct {
	*System
	fn       *ir.Function
	args     []value
	values   []value   // by ID; in a loop that is unrolled, those of the current pass
	arrivals [][]state // by block: the edges that have led there since it last ran
	returns  []state   // each carries the result and whether there is one
}

// returned is the result of a call.
type returned struct {
	value value
	has   *term.Term
}

// run writes out call, and moves at to the state after it.
func (s *System) run(call *Call, args []value, at *state) returned {
	fn := call.Function
	f := &activation{System: s, fn: fn, args: args, values: make([]value, fn.NumValues), arrivals: make([][]state, len(fn.Blocks))}
	s.stack = append(s.stack, fn)
	if at.path != nil {
		f.arrivals[0] = []state{{path: at.path, memory: at.memory}}
	}
	f.blocks(fn.Blocks, nil)
	s.stack = s.stack[:len(s.stack)-1]

	r := returned{s.zero(classOf(fn.Type.Elem)), s.B.False}
	at.path = nil
	if len(f.returns) > 0 {
		end := s.join(f.returns)
		at.path, at.memory, r = end.path, end.memory, returned{end.carried[0], s.truth(end.carried[1].t)}
	}
	s.finish(call, at, r)
	if s.isWholeRun() {
		s.Calls[fn] = append(s.Calls[fn], call)
	}
	return r
}

// blocks writes out a run of blocks that lie directly in the given loop, or in loops within it.
func (f *activation) blocks(blocks []*ir.Block, within *ir.Loop) {
	for len(blocks) > 0 {
		if first := blocks[0]; first.Loop != within {
			f.loop(first.Loop)
			blocks = blocks[len(first.Loop.Blocks):]
		} else {
			f.block(first)
			blocks = blocks[1:]
		}
	}
}

// arrive takes the edges that have led to a block, and joins them.
func (f *activation) arrive(block *ir.Block) (at state, reached bool) {
	edges := f.arrivals[block.Index]
	if len(edges) == 0 {
		return at, false
	}
	f.arrivals[block.Index] = nil
	return f.join(edges), true
}

func (f *activation) block(block *ir.Block) {
	at, reached := f.arrive(block)
	if !reached {
		return
	}
	f.spent += len(block.Values)
	for i, v := range block.Values {
		switch {
		case at.path == nil:
			return
		case v.Op == ir.Phi:
			f.values[v.ID] = at.carried[i]
		default:
			f.values[v.ID] = f.execute(v, &at)
		}
	}
}

func phis(block *ir.Block) []*ir.Value {
	return block.Values[:slices.IndexFunc(block.Values, func(v *ir.Value) bool { return v.Op != ir.Phi })]
}

// leave takes the edge to a successor where condition holds.
func (f *activation) leave(from *ir.Block, successor int, at *state, condition *term.Term) {
	edge := state{path: at.path.extend(condition, f.B.True), memory: at.memory}
	if edge.path == nil {
		return
	}
	to := from.Succs[successor]
	place := slices.Index(to.Preds, from)
	for _, phi := range phis(to) {
		edge.carried = append(edge.carried, f.values[phi.Args[place].ID])
	}
	f.arrivals[to.Index] = append(f.arrivals[to.Index], edge)
}

func (f *activation) operands(v *ir.Value) []value {
	args := make([]value, len(v.Args))
	for i, arg := range v.Args {
		args[i] = f.shaped(f.values[arg.ID], arg.Type)
	}
	return args
}

func (f *activation) execute(v *ir.Value, at *state) value {
	b, args := f.B, f.operands(v)
	switch v.Op {
	case ir.Const:
		return f.constant(v.Type, v.Bits)
	case ir.Param, ir.ResultSlot:
		return f.args[effects.ArgumentOf(f.fn, v)]
	case ir.Call, ir.CallIndirect:
		return f.call(v, args, at)
	case ir.Unknown:
		return f.arbitrary("unknown", v.Type)
	case ir.Require:
		at.assume(f.System, f.truth(args[0].t))
	case ir.Jump:
		f.leave(v.Block, 0, at, b.True)
	case ir.Branch:
		taken := f.truth(args[0].t)
		if doomed, next := f.options.Unchecked, v.Block.Succs; doomed != nil && doomed.Has(next[0]) != doomed.Has(next[1]) {
			taken = b.Bool(doomed.Has(next[1]))
		}
		f.leave(v.Block, 0, at, taken)
		f.leave(v.Block, 1, at, b.Not(taken))
	case ir.Return:
		carried := []value{f.zero(classOf(f.fn.Type.Elem)), {t: b.Number(b.Bool(len(args) > 0))}}
		copy(carried, args)
		f.returns = append(f.returns, state{at.path, at.memory, carried})
	case ir.Unreachable:
		at.path = nil
	case ir.Load, ir.Store, ir.Copy, ir.Zero, ir.Forget, ir.VaStart, ir.VaArg:
		return f.touch(v, args, at)
	case ir.Cast, ir.PointerToInt, ir.IntToPointer, ir.GlobalAddr, ir.FuncAddr, ir.Alloca, ir.FieldAddr, ir.ElemAddr, ir.Offset, ir.Distance:
		return f.point(v, args, at)
	default:
		result, defined := f.calculate(v, args)
		at.assume(f.System, defined)
		return result
	}
	return value{}
}

// touch writes out an instruction that reads or writes memory.
func (f *activation) touch(v *ir.Value, args []value, at *state) value {
	b, p, size := f.B, args[0], f.B.Int(int64(v.Bits))
	f.spared = f.effects.Spared(v.Args[0])
	for _, rival := range v.Rivals {
		// One in another block may not have run.
		if q := f.values[rival.Args[0].ID]; rival.Block == v.Block {
			at.assume(f.System, b.Not(b.And(b.Eq(p.t, q.t), b.Eq(p.off, q.off))))
		}
	}
	switch v.Op {
	case ir.Load:
		a := accessTo(p, v.Type, v.Field, effects.TagOf(v.Args[0], v.Type))
		at.assume(f.System, f.inBounds(p, b.Int(a.class.size)))
		if v.Checked || !v.Type.IsScalar() {
			return f.arbitrary("volatile", v.Type)
		}
		loaded := f.read(at.memory, a)
		for _, entry := range f.effects.Entries(v) {
			isThere := b.And(b.Eq(p.t, f.global(entry.Table).t), b.Eq(p.off, b.Int(entry.Offset)))
			loaded = f.choose(isThere, f.function(entry.Func), loaded)
		}
		f.logAccess(a, loaded, false)
		return loaded
	case ir.Store:
		t := v.Args[1].Type
		a := accessTo(p, t, v.Field, effects.TagOf(v.Args[0], t))
		at.assume(f.System, f.inBounds(p, b.Int(a.class.size)))
		if t.IsScalar() {
			f.store(at, a, args[1])
			f.logAccess(a, args[1], true)
		} else {
			f.fill(at, p, b.Int(t.Size), nil, a.tag)
		}
	case ir.Copy:
		at.assume(f.System, f.inBounds(p, size), f.inBounds(args[1], size))
		if tag := effects.BlockTag(v.Args[0], int64(v.Bits)); v.Checked {
			f.fill(at, p, size, nil, tag)
		} else {
			f.copyBytes(at, p, args[1], size, tag, effects.BlockTag(v.Args[1], int64(v.Bits)))
			at.assume(f.System, f.isSameOrApart(at.memory))
		}
	case ir.Zero:
		f.fill(at, p, size, b.Int(0), effects.BlockTag(v.Args[0], int64(v.Bits)))
	case ir.VaStart, ir.VaArg:
		f.fill(at, p, b.Int(vaListSize), nil, effects.Tag{})
		return f.arbitrary("va_arg", v.Type)
	}
	return value{}
}

const vaListSize = 24

// point writes out an instruction that makes or measures pointers.
func (f *activation) point(v *ir.Value, args []value, at *state) value {
	b := f.B
	if effects.IsMadeFromNull(v) {
		return f.arbitrary("pointer", v.Type)
	}
	switch v.Op {
	case ir.GlobalAddr:
		return f.global(v.Global)
	case ir.FuncAddr:
		return f.function(v.Func)
	case ir.Alloca:
		if len(args) == 0 {
			return f.newObject(v.Name, v.Type.Elem, f.effects.IsPrivate(v))
		}
		return f.whole(f.newNumber(object{name: v.Name, elem: v.Type.Elem}), b.Mul(args[0].t, b.Int(v.Type.Elem.Size)))
	case ir.FieldAddr:
		at.assume(f.System, f.nonNull(args[0]))
		return f.member(args[0], v.Field)
	case ir.ElemAddr:
		if v.Checked {
			at.assume(f.System, b.Le(b.Int(0), args[1].t), b.Lt(args[1].t, b.Int(int64(v.Bits))))
		}
		isVariable := v.Args[0].Op == ir.GlobalAddr || v.Args[0].Op == ir.Alloca
		array := v.Args[0].Type.Elem
		return f.element(args[0], array, args[1].t, array.Elem.Kind != ir.Array && (isVariable || (v.Checked && v.Args[0].Op == ir.FieldAddr)))
	case ir.Offset:
		return f.offset(v, args[0], args[1].t)
	case ir.Distance:
		distance := b.Quo(b.Sub(args[0].off, args[1].off), b.Int(int64(v.Bits)))
		return f.choose(f.withinOne(args[0], args[1]), value{t: distance}, f.arbitrary("distance", v.Type))
	case ir.Cast:
		p := f.cast(args[0])
		f.noteCast(v, p, at)
		return p
	case ir.PointerToInt:
		return value{t: f.address(args[0])}
	}
	p := f.arbitrary("pointer", v.Type)
	at.assume(f.System, b.Eq(f.nonNull(p), f.truth(args[0].t)))
	return p
}

// withinOne says that p and q can be ordered or subtracted in every layout. Where
// they cannot C promises nothing, but programs do it, so any result is allowed.
func (s *System) withinOne(p, q value) *term.Term {
	if p.t == q.t {
		return s.B.True
	}
	return s.B.And(s.B.Eq(p.t, q.t), s.nonNull(p))
}
