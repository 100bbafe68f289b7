package interp

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// This file handles integers that hold addresses. No layout is ever chosen: such an
// integer stays a pointer in its register, for the few uses that come out the same in
// every layout. Any other use asks for its number, which only null and its like have.

// form is what the register of a value holds.
type form uint8

const (
	plainValue  form = iota
	address          // a pointer, for a 64-bit integer
	addressPart      // a pointer, for an integer that was narrowed from its address
	rawBytes         // bytes on their way from a Load to Stores, perhaps those of a pointer
)

func (c *compiler) formOf(v *ir.Value) form {
	if v.Type == nil || v.Type.Kind != ir.Int {
		return plainValue
	}
	isAddress := func(v *ir.Value) bool { return c.forms[v.ID] == address }
	var holds bool
	switch v.Op {
	case ir.PointerToInt:
		holds = true
	case ir.Load:
		return c.formOfLoad(v)
	case ir.Convert:
		from := c.forms[v.Args[0].ID]
		if from == addressPart || from == address && v.Type.Size < 8 {
			return addressPart
		}
		holds = from == address
	case ir.Add:
		holds = isAddress(v.Args[0]) != isAddress(v.Args[1])
	case ir.Sub:
		holds = isAddress(v.Args[0]) && !isAddress(v.Args[1])
	case ir.And:
		holds = isAddress(v.Args[0]) && v.Args[1].Op == ir.Const && int64(v.Args[1].Bits) < 0
	case ir.Phi:
		holds = !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !isAddress(arg) })
	}
	if holds {
		return address
	}
	return plainValue
}

func (c *compiler) formOfLoad(v *ir.Value) form {
	users := c.users[v.ID]
	inspects := func(user *ir.Value) bool { return user.Op != ir.Store || user.Field != nil }
	switch {
	case v.Field != nil || len(users) == 0:
		return plainValue
	case v.Type.Size == 8 && slices.ContainsFunc(users, func(user *ir.Value) bool { return user.Op == ir.IntToPointer }):
		return address
	case (v.Type.Size == 1 || v.Type.Size == 8) && !slices.ContainsFunc(users, inspects):
		return rawBytes
	default:
		return plainValue
	}
}

// use returns a register that holds v in its plain form.
func (c *compiler) use(v *ir.Value) int32 {
	var in *instr
	switch c.forms[v.ID] {
	case address:
		in = c.emit(opNumber, v, c.regs[v.ID], 0)
	case addressPart:
		in = c.emit(opWrap, v, c.use(v.Args[0]), 0)
	default:
		return c.regs[v.ID]
	}
	in.dst = c.newRegister()
	return in.dst
}

// addressArithmetic translates v if it is one of the uses that need no layout.
func (c *compiler) addressArithmetic(v *ir.Value) bool {
	if len(v.Args) != 2 {
		return false
	}
	x, y := v.Args[0], v.Args[1]
	if c.forms[x.ID] == plainValue && (v.Op == ir.Add || v.Op == ir.Eq || v.Op == ir.Ne) {
		x, y = y, x
	}
	whole, both := c.forms[x.ID] == address, c.forms[x.ID] == address && c.forms[y.ID] == address
	masked := (whole || c.forms[x.ID] == addressPart) && y.Op == ir.Const
	switch {
	case isComparison(v) && both, (v.Op == ir.Eq || v.Op == ir.Ne) && whole && isZero(y):
		c.comparePointers(v)
	case v.Op == ir.Sub && both:
		c.emit(opAddressSub, v, c.regs[x.ID], c.regs[y.ID])
	case (v.Op == ir.Add || v.Op == ir.Sub) && c.forms[v.ID] == address:
		c.emit(opAddressAdd, v, c.regs[x.ID], c.use(y)).imm = 1 - 2*truth(v.Op == ir.Sub)
	case v.Op == ir.And && masked && (y.Bits < 128 || c.forms[v.ID] == address):
		c.emit(opAddressAnd, v, c.regs[x.ID], 0).imm = y.Bits
	case v.Op == ir.Rem && masked && !v.Type.Signed && y.Bits-1 < 128 && y.Bits&(y.Bits-1) == 0:
		c.emit(opAddressAnd, v, c.regs[x.ID], 0).imm = y.Bits - 1
	default:
		return false
	}
	return true
}

func (m *Machine) addressOp(in *instr, p, y uint64) uint64 {
	switch in.op {
	case opAddressAdd:
		moved := p + y*in.imm
		if isNumber(p) {
			return m.number(moved)
		}
		if regionOf(moved) == regionOf(p) && offsetOf(moved) <= maxObjectSize {
			return moved
		}
	case opAddressSub:
		if isNumber(p) && isNumber(y) {
			return p - y
		}
		if m.objectOf(p) == m.objectOf(y) {
			return uint64(offsetOf(p) - offsetOf(y))
		}
	case opAddressAnd:
		known := uint64(m.objectOf(p).alignment() - 1)
		if isNumber(p) || in.imm&^known == 0 || ^in.imm&^known == 0 {
			return p & in.imm
		}
	default:
		return m.number(p)
	}
	m.unmodelled(layoutDependent)
	return 0
}

// number returns bits that mean the same as an integer and as a pointer.
func (m *Machine) number(bits uint64) uint64 {
	if !isNumber(bits) {
		m.unmodelled(layoutDependent)
	}
	return bits
}
