package interp

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// compiler translates one function to register code.
type compiler struct {
	code *Code
	fn   *function

	regs      []int32 // by value ID
	users     [][]*ir.Value
	forms     []form
	constants map[uint64]int32
	scratch   int32 // breaks a cycle of phi moves
}

func (c *Code) translate(fn *function) {
	source := fn.source
	t := &compiler{
		code:      c,
		fn:        fn,
		regs:      make([]int32, source.NumValues),
		users:     make([][]*ir.Value, source.NumValues),
		forms:     make([]form, source.NumValues),
		constants: map[uint64]int32{},
	}
	var values []*ir.Value
	for _, block := range source.Blocks {
		values = append(values, block.Values...)
	}
	for _, v := range values {
		for _, arg := range v.Args {
			t.users[arg.ID] = append(t.users[arg.ID], v)
		}
	}
	for _, v := range values {
		t.forms[v.ID] = t.formOf(v)
	}
	t.assignRegisters(values)

	starts := make([]int32, len(source.Blocks))
	for i, block := range source.Blocks {
		starts[i] = int32(len(fn.instrs))
		for _, v := range block.Values {
			t.value(v)
		}
	}
	for i := range fn.edges {
		e := &fn.edges[i]
		e.pc = starts[c.targets[e.id].Index]
	}
	fn.entrySteps = stepsOf(source.Blocks[0])
	fn.frameBytes = nativeFrame(values)
	c.packer.pack(fn)
}

func (c *compiler) assignRegisters(values []*ir.Value) {
	fn := c.fn
	if fn.source.Type.Elem.IsRecord() {
		fn.numParams = 1
	}
	firstParam := int32(fn.numParams)
	fn.numParams += len(fn.source.Params)
	fn.numRegs = fn.numParams

	c.constant(0)
	c.constant(^uint64(0))
	for _, v := range values {
		switch v.Op {
		case ir.Const:
			c.regs[v.ID] = c.constant(v.Bits)
		case ir.GlobalAddr:
			c.regs[v.ID] = c.constant(globalPointer(c.code.library.resolve(v.Global)))
		case ir.FuncAddr:
			c.regs[v.ID] = c.constant(c.code.funcPointer(v.Func))
		}
	}

	c.scratch = c.newRegister()
	for _, v := range values {
		switch {
		case isConstant(v), v.Op == ir.ResultSlot:
		case v.Op == ir.Param:
			c.regs[v.ID] = firstParam + int32(v.Bits)
		case c.isAlias(v):
			c.regs[v.ID] = c.regs[v.Args[0].ID]
		default:
			c.regs[v.ID] = c.newRegister()
			if c.forms[v.ID] == rawBytes {
				c.newRegister()
			}
		}
	}
}

func isConstant(v *ir.Value) bool {
	return v.Op == ir.Const || v.Op == ir.GlobalAddr || v.Op == ir.FuncAddr
}

// isAlias reports whether v always has the bits of its operand, and so needs no instruction.
func (c *compiler) isAlias(v *ir.Value) bool {
	switch v.Op {
	case ir.PointerToInt:
		return true
	case ir.IntToPointer:
		return c.forms[v.Args[0].ID] == address
	case ir.Cast:
		return v.Type.Kind != ir.Pointer || !v.Type.Elem.IsRecord()
	case ir.Convert:
		from, to := v.Args[0].Type, v.Type
		if c.forms[v.Args[0].ID] != plainValue {
			return c.forms[v.ID] != plainValue
		}
		if !from.IsInteger() || !to.IsInteger() {
			return false
		}
		widens := to.Width() > from.Width() && (to.Signed || !from.Signed)
		return widens || to.Size == 8 || to.Width() == from.Width() && to.Signed == from.Signed
	default:
		return false
	}
}

func (c *compiler) newRegister() int32 {
	c.fn.numRegs++
	return int32(c.fn.numRegs - 1)
}

// constant returns the register of a constant. New ones must come before all other registers.
func (c *compiler) constant(bits uint64) int32 {
	reg, ok := c.constants[bits]
	if !ok {
		reg = c.newRegister()
		c.constants[bits] = reg
		c.fn.constants = append(c.fn.constants, bits)
	}
	return reg
}

// emit adds an instruction that computes v from registers a and b.
func (c *compiler) emit(op opcode, v *ir.Value, a, b int32) *instr {
	in := instr{op: op, dst: c.regs[v.ID], a: a, b: b, site: v}
	in.mask, in.sign = wrapping(v.Type)
	c.fn.instrs = append(c.fn.instrs, in)
	return &c.fn.instrs[len(c.fn.instrs)-1]
}

// wrapping returns the instr.mask and instr.sign of a type.
func wrapping(t *ir.Type) (mask, sign uint64) {
	if t == nil || !t.IsInteger() {
		return ^uint64(0), 0
	}
	if t.Signed {
		sign = 1 << (t.Width() - 1)
	}
	return lowBits(t.Width()), sign
}

func lowBits(n int) uint64 { return 1<<n - 1 }

func stepsOf(block *ir.Block) int64 {
	var steps int64
	for _, v := range block.Values {
		if !isConstant(v) {
			steps++
		}
	}
	return steps
}

// nativeFrame estimates the stack that a call takes without optimisation, apart from its allocas.
func nativeFrame(values []*ir.Value) int64 {
	variables := map[string]bool{}
	for _, v := range values {
		variables[v.Name] = true
	}
	return 48 + 8*int64(len(variables)) + int64(len(values))/4
}

// terminator translates a Jump or a Branch, with the phis that it sets.
func (c *compiler) terminator(v *ir.Value) {
	first := int32(len(c.fn.edges))
	for _, target := range v.Block.Succs {
		e := edge{
			id:    c.fn.firstEdge + 1 + int32(len(c.fn.edges)),
			steps: stepsOf(target),
			moves: c.phiMoves(v.Block, target),
		}
		c.fn.edges = append(c.fn.edges, e)
	}
	if v.Op == ir.Jump {
		c.emit(opJump, v, 0, first)
	} else {
		c.emit(opBranch, v, c.use(v.Args[0]), first)
	}
}

// phiMoves returns moves that, made in order, set the phis of target all at once.
func (c *compiler) phiMoves(from, target *ir.Block) []move {
	position := slices.Index(target.Preds, from)
	var pending, ordered []move
	readers := map[int32]int{}
	for _, phi := range target.Values {
		if phi.Op != ir.Phi {
			continue
		}
		source := c.regs[phi.Args[position].ID]
		if c.forms[phi.ID] == plainValue {
			source = c.use(phi.Args[position])
		}
		if source != c.regs[phi.ID] {
			pending = append(pending, move{c.regs[phi.ID], source})
			readers[source]++
		}
	}
	for len(pending) > 0 {
		var blocked []move
		for _, mv := range pending {
			if readers[mv.to] > 0 {
				blocked = append(blocked, mv)
				continue
			}
			ordered = append(ordered, mv)
			readers[mv.from]--
		}
		if len(blocked) == len(pending) { // only cycles are left
			ordered = append(ordered, move{c.scratch, blocked[0].from})
			readers[blocked[0].from]--
			blocked[0].from = c.scratch
		}
		pending = blocked
	}
	return ordered
}
