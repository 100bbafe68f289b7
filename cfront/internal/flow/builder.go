// Package flow turns a control-flow graph with variables into the SSA form that
// package ir describes. It knows nothing of C.
//
// Finish runs the passes in this order: tidy the graph (tidy.go),
// make it reducible and find its loops (order.go), replace variables by values
// (lift.go), simplify (simplify.go, cycles.go, fold.go), and close the loops (close.go).
package flow

import "github.com/invsift/invsift/internal/c/ir"

// Two instructions exist only until variables are lifted. Bits numbers the variable.
const (
	opRead  ir.Op = 254
	opWrite ir.Op = 255
)

// Variable is a scalar that is not in memory. Until it is written it holds zero.
type Variable struct {
	index int
	name  string
	typ   *ir.Type
}

// Builder accumulates the body of one function.
type Builder struct {
	// Pos and Scope are given to every new value.
	Pos   ir.Pos
	Scope int32
	// AnyRounding keeps floating-point operations from being folded.
	AnyRounding bool

	fn        *ir.Function
	blocks    []*ir.Block // the entry first
	current   *ir.Block
	preamble  []*ir.Value // what must stand in the entry block, after the parameters
	constants map[constant]*ir.Value
	variables []*Variable
	loopPos   map[*ir.Block]ir.Pos // of the blocks that may head a loop
	numValues int
}

// A constant identifies a Const, GlobalAddr or FuncAddr.
type constant struct {
	typ    *ir.Type
	bits   uint64
	global *ir.Global
	fn     *ir.Function
}

// NewBuilder starts the body of fn, which has its Params and ResultSlot already, counted in NumValues.
func NewBuilder(fn *ir.Function) *Builder {
	b := &Builder{Pos: fn.Pos, fn: fn, constants: map[constant]*ir.Value{}, loopPos: map[*ir.Block]ir.Pos{}}
	b.current = b.NewBlock()
	b.numValues = fn.NumValues
	return b
}

// NewBlock returns an empty block.
func (b *Builder) NewBlock() *ir.Block {
	block := &ir.Block{Index: len(b.blocks)}
	b.blocks = append(b.blocks, block)
	return block
}

// MarkLoop notes the place to report if block turns out to head a loop.
func (b *Builder) MarkLoop(block *ir.Block) { b.loopPos[block] = b.Pos }

// Enter makes block the current one. The old one, unless it has ended, goes on to it.
func (b *Builder) Enter(block *ir.Block) {
	b.Jump(block)
	b.current = block
}

func (b *Builder) newValue(op ir.Op, t *ir.Type, args ...*ir.Value) *ir.Value {
	b.numValues++
	return &ir.Value{ID: b.numValues - 1, Op: op, Type: t, Args: args, Pos: b.Pos, Scope: b.Scope}
}

// Emit adds an instruction to the current block. After the end of a block, it starts an unreachable one.
func (b *Builder) Emit(op ir.Op, t *ir.Type, args ...*ir.Value) *ir.Value {
	if b.current == nil {
		b.current = b.NewBlock()
	}
	v := b.newValue(op, t, args...)
	b.current.Values = append(b.current.Values, v)
	return v
}

// End emits the last instruction of the current block.
func (b *Builder) End(op ir.Op, args ...*ir.Value) *ir.Value {
	v := b.Emit(op, ir.VoidType, args...)
	b.current = nil
	return v
}

// Jump ends the current block, if there is one.
func (b *Builder) Jump(target *ir.Block) {
	if b.current != nil {
		b.current.Succs = []*ir.Block{target}
		b.End(ir.Jump)
	}
}

// Branch ends the current block with a test of a Bool.
func (b *Builder) Branch(condition *ir.Value, yes, no *ir.Block) {
	switch {
	case condition.Op == ir.Const && condition.Bits != 0:
		b.Jump(yes)
	case condition.Op == ir.Const:
		b.Jump(no)
	case b.current != nil:
		b.current.Succs = []*ir.Block{yes, no}
		b.End(ir.Branch, condition)
	}
}

// Const returns the constant with the given bits.
func (b *Builder) Const(t *ir.Type, bits uint64) *ir.Value {
	return b.intern(ir.Const, constant{typ: t, bits: bits}, t)
}

// GlobalAddr returns the address of g.
func (b *Builder) GlobalAddr(g *ir.Global) *ir.Value {
	return b.intern(ir.GlobalAddr, constant{global: g}, ir.PointerTo(g.Type))
}

// FuncAddr returns the address of fn.
func (b *Builder) FuncAddr(fn *ir.Function) *ir.Value {
	return b.intern(ir.FuncAddr, constant{fn: fn}, ir.PointerTo(fn.Type))
}

func (b *Builder) intern(op ir.Op, key constant, t *ir.Type) *ir.Value {
	v := b.constants[key]
	if v == nil {
		v = b.newValue(op, t)
		v.Bits, v.Global, v.Func, v.Pos = key.bits, key.global, key.fn, b.fn.Pos
		b.constants[key] = v
		b.preamble = append(b.preamble, v)
	}
	return v
}

// Alloca returns the address of a new object of fixed size.
func (b *Builder) Alloca(t *ir.Type) *ir.Value {
	v := b.newValue(ir.Alloca, ir.PointerTo(t))
	b.preamble = append(b.preamble, v)
	return v
}

// NewVariable returns a variable; a temporary has no name.
func (b *Builder) NewVariable(name string, t *ir.Type) *Variable {
	variable := &Variable{index: len(b.variables), name: name, typ: t}
	b.variables = append(b.variables, variable)
	return variable
}

// Read returns the value that the variable has now.
func (b *Builder) Read(variable *Variable) *ir.Value {
	v := b.Emit(opRead, variable.typ)
	v.Bits = uint64(variable.index)
	return v
}

// Write gives the variable a new value.
func (b *Builder) Write(variable *Variable, value *ir.Value) {
	b.Emit(opWrite, ir.VoidType, value).Bits = uint64(variable.index)
}

// Zero returns what a variable of type t holds before it is written.
func (b *Builder) Zero(t *ir.Type) *ir.Value {
	if t.Kind != ir.Opaque {
		return b.Const(t, 0)
	}
	v := b.intern(ir.Unknown, constant{typ: t}, t)
	v.Text = t.Name
	return v
}

// Finish gives the function its Blocks and Loops. Every block must have ended.
func (b *Builder) Finish() {
	b.tidy()
	b.order()
	b.lift()
	b.simplify()
	b.removeDead()
	b.closeLoops()
	b.number()
}

// number gives the values their final places and dense IDs.
func (b *Builder) number() {
	var head []*ir.Value
	head = append(head, b.fn.Params...)
	if b.fn.ResultSlot != nil {
		head = append(head, b.fn.ResultSlot)
	}
	entry := b.blocks[0]
	entry.Values = append(append(head, b.preamble...), entry.Values...)
	b.fn.Blocks, b.fn.NumValues = b.blocks, 0
	for _, block := range b.blocks {
		for _, v := range block.Values {
			v.ID, v.Block = b.fn.NumValues, block
			b.fn.NumValues++
		}
	}
}

func last(block *ir.Block) *ir.Value { return block.Values[len(block.Values)-1] }
