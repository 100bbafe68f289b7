package interp

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

func (c *compiler) value(v *ir.Value) {
	if c.isAlias(v) || c.addressArithmetic(v) {
		return
	}
	switch v.Op {
	case ir.Const, ir.Param, ir.ResultSlot, ir.Phi, ir.FuncAddr:
	case ir.GlobalAddr:
		if g := c.code.library.resolve(v.Global); g.Unit == nil && g.Known().Size == 0 {
			c.emit(opUnmodelled, v, 0, 0)
		}
	case ir.Unknown:
		if v.Type.Kind != ir.Opaque && len(c.users[v.ID]) > 0 {
			c.emit(opUnmodelled, v, 0, 0)
		}
	case ir.Add, ir.Sub, ir.Mul, ir.Neg, ir.Div, ir.Rem, ir.And, ir.Or, ir.Xor, ir.Not, ir.Shl, ir.Shr:
		c.arithmetic(v)
	case ir.Eq, ir.Ne, ir.Lt, ir.Le:
		c.comparison(v)
	case ir.Convert:
		if v.Type.IsInteger() && v.Args[0].Type.IsInteger() {
			c.apply(opWrap, v)
		} else {
			c.apply(opFloatConvert, v)
		}
	case ir.FieldAddr, ir.ElemAddr, ir.Offset:
		c.addressing(v)
	case ir.Alloca:
		c.apply(opAlloca, v).imm = truth(v.ScopeEnd != 0 && c.escapes(v, v))
	case ir.Load, ir.Store:
		for i, rival := range v.Rivals {
			c.emit(opRace, v, c.regs[v.Args[0].ID], c.regs[rival.Args[0].ID]).imm = uint64(i)
		}
		c.access(v)
	case ir.Call, ir.CallIndirect:
		c.call(v)
	case ir.Jump, ir.Branch:
		c.terminator(v)
	case ir.Return:
		if len(v.Args) == 0 {
			c.apply(opReturnNothing, v)
		} else {
			c.apply(opReturn, v)
		}
	default:
		op, ok := directOps[v.Op]
		if !ok {
			op = opUnmodelled
		}
		c.apply(op, v)
	}
}

var directOps = map[ir.Op]opcode{
	ir.Cast: opCast, ir.IntToPointer: opNumberToPointer, ir.Distance: opDistance,
	ir.Copy: opCopy, ir.Zero: opZero, ir.Forget: opForget, ir.VaStart: opVaStart, ir.VaArg: opVaArg,
	ir.Require: opRequire, ir.Unreachable: opUnreachable,
}

// apply emits op on the operands of v.
func (c *compiler) apply(op opcode, v *ir.Value) *instr {
	var operands [2]int32
	for i, arg := range v.Args[:min(len(v.Args), len(operands))] {
		operands[i] = c.use(arg)
	}
	return c.emit(op, v, operands[0], operands[1])
}

// variants holds the two opcodes of an integer operation.
type variants struct{ without, with opcode }

func (v variants) choose(with bool) opcode {
	if with {
		return v.with
	}
	return v.without
}

var (
	byChecked = map[ir.Op]variants{
		ir.Add: {opAdd, opAddChecked}, ir.Sub: {opSub, opSubChecked}, ir.Neg: {opSub, opSubChecked},
		ir.Mul: {opMul, opMulChecked}, ir.Shl: {opShl, opShlChecked},
	}
	bySigned = map[ir.Op]variants{
		ir.Div: {opDivUnsigned, opDivSigned}, ir.Rem: {opRemUnsigned, opRemSigned},
		ir.Shr: {opShrUnsigned, opShrSigned}, ir.Lt: {opLtUnsigned, opLtSigned}, ir.Le: {opLeUnsigned, opLeSigned},
		ir.And: {opAnd, opAnd}, ir.Or: {opOr, opOr}, ir.Xor: {opXor, opXor}, ir.Not: {opXor, opXor},
		ir.Eq: {opEq, opEq}, ir.Ne: {opNe, opNe},
	}
)

func (c *compiler) arithmetic(v *ir.Value) {
	if v.Type.Kind == ir.Float {
		c.apply(opFloatArithmetic, v)
		return
	}
	op := bySigned[v.Op].choose(v.Type.Signed)
	if pair, ok := byChecked[v.Op]; ok {
		op = pair.choose(v.Checked && v.Type.Signed)
	}
	if !v.Type.IsInteger() {
		op = opUnmodelled
	}
	in := c.apply(op, v)
	in.imm = uint64(v.Type.Width())
	switch v.Op {
	case ir.Neg:
		in.a, in.b = c.constant(0), in.a
	case ir.Not:
		in.b = c.constant(^uint64(0))
	}
}

func (c *compiler) comparison(v *ir.Value) {
	switch t := v.Args[0].Type; {
	case t.Kind == ir.Float:
		c.apply(opFloatCompare, v)
	case t.Kind == ir.Pointer:
		c.comparePointers(v)
	case t.IsInteger():
		c.apply(bySigned[v.Op].choose(t.Signed), v)
	default:
		c.apply(opUnmodelled, v)
	}
}

func (c *compiler) comparePointers(v *ir.Value) {
	op := opPointerEq
	if v.Op == ir.Lt || v.Op == ir.Le {
		op = opPointerOrder
	}
	c.emit(op, v, c.regs[v.Args[0].ID], c.regs[v.Args[1].ID]).imm = truth(v.Op == ir.Ne)
}

func (c *compiler) addressing(v *ir.Value) {
	switch {
	case v.Op == ir.Offset:
		c.apply(opOffset, v).imm = v.Bits
	case v.Op == ir.FieldAddr:
		in := c.apply(variants{opNarrowField, opField}.choose(c.staysInside(v)), v)
		in.imm, in.mask = uint64(v.Field.Offset), uint64(fieldSize(v.Field))
		in.align = alignmentOf(v.Args[0], v.Field.Owner)
	case !v.Checked:
		c.apply(opOffset, v).imm = uint64(v.Type.Elem.Size)
	default:
		in := c.apply(variants{opNarrowElement, opElement}.choose(c.staysInside(v)), v)
		in.imm, in.mask = uint64(v.Type.Elem.Size), v.Bits
	}
}

// staysInside reports whether the member or element at v is only ever accessed on
// the spot. Such a pointer needs no region of its own, which is the common case.
func (c *compiler) staysInside(v *ir.Value) bool {
	for _, user := range c.users[v.ID] {
		switch user.Op {
		case ir.Load, ir.Copy, ir.Zero, ir.FieldAddr:
		case ir.Store:
			if user.Args[1] == v {
				return false
			}
		case ir.ElemAddr:
			if !namesElement(user) || !c.staysInside(user) {
				return false
			}
		default:
			return false
		}
	}
	return true
}

// escapes reports whether v, a pointer into a local, may be used outside the local's block.
func (c *compiler) escapes(local, v *ir.Value) bool {
	return slices.ContainsFunc(c.users[v.ID], func(user *ir.Value) bool {
		if !inScope(local, user) {
			return true
		}
		switch user.Op {
		case ir.Load, ir.Copy, ir.Zero, ir.Forget:
			return false
		case ir.Store:
			return user.Args[1] == v
		case ir.FieldAddr, ir.ElemAddr:
			return c.escapes(local, user)
		default:
			return true
		}
	})
}

func inScope(local, at *ir.Value) bool { return local.Scope <= at.Scope && at.Scope < local.ScopeEnd }

// namesElement reports whether an ElemAddr cannot point past the end of its array.
func namesElement(v *ir.Value) bool {
	array := v.Args[0].Type.Elem
	if !v.Checked || array.Len <= 0 {
		return false
	}
	index := v.Args[1]
	return v.Bits <= uint64(array.Len) || index.Op == ir.Const && index.Bits < uint64(array.Len)
}

// alignmentOf returns the bits that must be clear in the offset of p to access a t there.
func alignmentOf(p *ir.Value, t *ir.Type) uint8 {
	for ; p.Op == ir.FieldAddr || p.Op == ir.ElemAddr; p = p.Args[0] {
		if p.Op == ir.FieldAddr && p.Field.Owner.Packed {
			return 0
		}
	}
	return uint8(min(max(t.Align, 1), heapAlignment) - 1)
}

func (c *compiler) access(v *ir.Value) {
	scalar, stored := v, int32(0)
	if v.Op == ir.Store {
		scalar = v.Args[1]
		stored = c.regs[scalar.ID]
	}
	t, shape := scalar.Type, c.forms[scalar.ID]
	ops := variants{opLoadOther, opStoreOther}
	switch {
	case v.Field != nil:
	case shape == rawBytes:
		ops = variants{opLoadRaw, opStoreRaw}
	case t.Kind == ir.Pointer || shape == address:
		ops = variants{opLoadPointer, opStorePointer}
	case t.Kind == ir.Int || t.Kind == ir.Float && t.Size == 8:
		ops = variants{opLoad, opStore}
	}
	op := ops.choose(v.Op == ir.Store)
	if op == opStore || op == opStoreOther {
		stored = c.use(scalar)
	}
	in := c.emit(op, v, c.regs[v.Args[0].ID], stored)
	in.mask, in.sign = wrapping(t)
	in.size = uint8(min(t.Size, 8))
	if v.Field == nil {
		in.align = alignmentOf(v.Args[0], t)
	}
}

func (c *compiler) call(v *ir.Value) {
	site := callSite{result: v.Type, use: c.useOf(v)}
	args, target := v.Args, int32(0)
	if v.Op == ir.Call {
		site.callee = c.code.funcs[v.Func.ID]
	} else {
		args, target = args[1:], c.regs[args[0].ID]
	}
	for _, arg := range args {
		site.args = append(site.args, c.use(arg))
		site.types = append(site.types, arg.Type)
	}
	in := c.emit(opCall, v, target, int32(len(c.fn.calls)))
	in.imm = truth(site.callee != nil && site.fits(site.callee, false))
	c.fn.calls = append(c.fn.calls, site)
}

func (c *compiler) useOf(v *ir.Value) resultUse {
	use := unused
	for _, user := range c.users[v.ID] {
		if !isComparison(user) || !isZero(user.Args[0]) && !isZero(user.Args[1]) {
			return fullyUsed
		}
		use = signUsed
	}
	return use
}

func isComparison(v *ir.Value) bool {
	return v.Op == ir.Eq || v.Op == ir.Ne || v.Op == ir.Lt || v.Op == ir.Le
}

func isZero(v *ir.Value) bool { return v.Op == ir.Const && v.Bits == 0 }

func truth(b bool) uint64 {
	if b {
		return 1
	}
	return 0
}
