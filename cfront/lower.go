package cfront

import (
	"cmp"

	"github.com/invsift/invsift/cfront/internal/flow"
	"github.com/invsift/invsift/internal/c/ir"
)

// A lowerer turns the checked body of one function into instructions.
type lowerer struct {
	*flow.Builder
	linker *linker
	unit   *unit
	fn     *ir.Function
	locals map[*symbol]*local
	blocks map[*label]*ir.Block
	// accesses holds the instruction of each touch that is in a race.
	accesses map[touch]*ir.Value
}

// A local is where a parameter or automatic object lives: in memory, or in a variable.
type local struct {
	name     string
	memory   *ir.Value      // its Alloca
	variable *flow.Variable // its value; for a variable-length array, its Alloca
	isSet    *flow.Variable // whether the variable has been written; nil if it always has
	stores   int            // how many places store to the variable
}

func (l *linker) lower(sym *symbol, u *unit) {
	fn := sym.function
	order := l.order(sym.body, u)
	if fn.Unmodelled = cmp.Or(sym.body.unmodelled, order.open); fn.Unmodelled == "" {
		b := &lowerer{Builder: flow.NewBuilder(fn), linker: l, unit: u, fn: fn, locals: map[*symbol]*local{}, blocks: map[*label]*ir.Block{}}
		b.watch(order.races)
		b.AnyRounding = l.setsRounding
		b.body(sym.body)
		if fn.Unmodelled == "" {
			b.Finish()
			b.linkRivals(order.races)
			return
		}
	}
	l.exposeMentions(sym)
}

// unmodelled gives up on the function, unless construct is empty.
func (b *lowerer) unmodelled(construct string) {
	if b.fn.Unmodelled == "" && construct != "" {
		b.fn.Unmodelled = construct + " at " + b.Pos.String()
	}
}

func (b *lowerer) body(body *body) {
	for i, param := range body.params {
		b.store(b.localLvalue(param).initial(), b.fn.Params[i])
	}
	b.statements(body.stmts[:body.prologue])
	b.Pos = b.fn.Pos
	b.requireArguments(body.params)
	b.statements(body.stmts[body.prologue:])
	for i, param := range body.params {
		if b.local(param).stores == 1 {
			b.fn.ParamsKept = append(b.fn.ParamsKept, i)
		}
	}
	b.Pos = body.end
	if result := b.fn.Type.Elem; b.fn.Name == "main" && !b.fn.Static && ir.Alike(result, ir.IntType) {
		b.End(ir.Return, b.Const(ir.IntType, 0))
	} else {
		b.End(ir.Return)
	}
}

func (b *lowerer) local(sym *symbol) *local {
	home := b.locals[sym]
	if home != nil {
		return home
	}
	home = &local{name: sym.name}
	b.locals[sym] = home
	switch {
	case sym.variableLength:
		home.variable = b.NewVariable(sym.name, ir.PointerTo(fixedPart(sym.typ)))
	case sym.addressed || isAggregate(sym.typ):
		home.memory = allocaOf(sym, b.Alloca(sym.typ))
	default:
		home.variable = b.NewVariable(sym.name, sym.typ.Unqualified())
		if sym.name != "" && !sym.parameter {
			home.isSet = b.NewVariable("", ir.BoolType)
		}
	}
	return home
}

// allocaOf gives an Alloca the name and lifetime of a local.
func allocaOf(sym *symbol, alloca *ir.Value) *ir.Value {
	alloca.Name, alloca.Checked = sym.name, sym.typ.HasConst()
	if sym.block != nil {
		alloca.Scope, alloca.ScopeEnd = sym.block.first, sym.block.end
	}
	return alloca
}

// fixedPart returns the largest element of a variable-length array that has a fixed size.
func fixedPart(t *ir.Type) *ir.Type {
	for t.Kind == ir.Array && t.Len < 0 {
		t = t.Elem
	}
	return t
}

func (b *lowerer) block(target *label) *ir.Block {
	if b.blocks[target] == nil {
		b.blocks[target] = b.NewBlock()
	}
	return b.blocks[target]
}

func (b *lowerer) statements(stmts []stmt) {
	outer := b.Scope
	for _, s := range stmts {
		b.Pos, b.Scope = s.pos, s.scope
		switch s.kind {
		case evaluateStmt:
			b.discard(s.x)
		case declareStmt:
			b.declare(s)
		case labelStmt:
			if s.target.looped {
				b.MarkLoop(b.block(s.target))
			}
			b.Enter(b.block(s.target))
		case jumpStmt:
			b.Jump(b.block(s.target))
		case branchStmt:
			b.branch(s.x, b.block(s.target), b.block(s.otherwise))
		case returnStmt:
			b.leave(s)
		}
	}
	b.Scope = outer
}

func (b *lowerer) leave(s stmt) {
	if s.x == nil {
		b.End(ir.Return)
		return
	}
	result := b.value(s.x)
	b.Pos = s.pos
	if b.linker.promises[b.fn].returnsNonnull {
		b.requireNonnull(result, b.fn.Name+" returns null, though it is declared not to")
	}
	if b.fn.ResultSlot == nil {
		b.End(ir.Return, result)
		return
	}
	b.store(lvalue{typ: b.fn.Type.Elem, address: b.fn.ResultSlot}, result)
	b.End(ir.Return)
}

func (b *lowerer) declare(s stmt) {
	home := b.local(s.sym)
	switch {
	case s.sym.variableLength:
		count := b.value(s.x)
		b.Emit(ir.Require, ir.VoidType, b.Emit(ir.Lt, ir.BoolType, b.Const(ir.LongType, 0), count)).Text = "the length of " + s.sym.name + " is not positive"
		b.Write(home.variable, allocaOf(s.sym, b.Emit(ir.Alloca, ir.PointerTo(fixedPart(s.sym.typ)), count)))
	case home.memory == nil:
		// Writing zero keeps the value of an earlier pass out of the loop's phis.
		if s.init == nil {
			b.Write(home.variable, b.Zero(s.sym.typ.Unqualified()))
		}
		b.Write(home.isSet, b.Const(ir.BoolType, 0))
	case s.init == nil:
		b.Emit(ir.Forget, ir.VoidType, home.memory)
	}
	if s.init != nil {
		b.initialize(b.localLvalue(s.sym), s.init)
	}
}

// initialize stores the parts in the order of their addresses, as gcc does.
func (b *lowerer) initialize(target lvalue, node *initializer) {
	cleared := !coversAll(node)
	if cleared && node.typ.Size > 0 {
		v := b.Emit(ir.Zero, ir.VoidType, target.address)
		v.Bits, v.Initializes = uint64(node.typ.Size), true
	}
	b.storeParts(target, node, cleared)
}

func coversAll(node *initializer) bool {
	if node.value != nil {
		return true
	}
	if node.typ.Kind == ir.Union || int64(len(node.parts)) < capacity(node.typ) {
		return false
	}
	for index, part := range node.parts {
		if !coversAll(part) || node.typ.IsRecord() && node.typ.Fields[index].BitWidth > 0 {
			return false
		}
	}
	return true
}

func (b *lowerer) storeParts(target lvalue, node *initializer, cleared bool) {
	if node.value != nil {
		b.store(target.initial(), b.value(node.value))
		return
	}
	for _, index := range node.indices() {
		part := node.parts[index]
		switch {
		case cleared && part.value != nil && part.value.isZero():
		case node.typ.IsRecord():
			field := node.typ.Fields[index]
			b.storeParts(b.member(target.address, field, field.Type), part, cleared)
		default:
			address := b.element(target.address, b.Const(ir.LongType, uint64(index)), node.typ.Len)
			b.storeParts(lvalue{typ: part.typ, address: address}, part, cleared)
		}
	}
}
