package cfront

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// registerArguments is how many integer arguments x86-64 passes in registers.
const registerArguments = 6

// A call has its operands evaluated, and is ready to be made.
type call struct {
	*lowerer
	site    *expr
	callee  *ir.Function // nil for a call through a pointer
	pointer *ir.Value
	args    []*ir.Value
}

// prepareCall evaluates the callee, then the arguments from right to left, as gcc does.
func (b *lowerer) prepareCall(e *expr) *call {
	c := &call{lowerer: b, site: e, args: make([]*ir.Value, len(e.args))}
	b.Pos = e.pos
	if sym := e.callee(); sym != nil {
		b.unmodelled(b.linker.unsure[sym])
		c.callee = sym.function
	} else {
		c.pointer = b.value(e.x)
	}
	for i, arg := range slices.Backward(e.args) {
		c.args[i] = b.value(arg)
	}
	return c
}

// emit makes the call. It returns the result as the call site types it, if that is used.
func (c *call) emit(used bool) *ir.Value {
	c.Pos = c.site.pos
	c.noteFloats(c.site.typ, c.args)
	if c.mayBeExpanded(used) {
		return c.expanded()
	}
	result := c.site.typ
	if c.callee != nil {
		c.matchArguments()
		c.checkPromises()
		result = c.callee.Type.Elem
	}
	var slot *ir.Value
	if result.IsRecord() || c.site.typ.IsRecord() {
		if !ir.Compatible(result, c.site.typ) {
			c.mismatch()
		}
		slot = c.Alloca(c.site.typ)
		c.Emit(ir.Forget, ir.VoidType, slot)
		c.args, result = slices.Insert(c.args, 0, slot), ir.VoidType
	}
	var v *ir.Value
	if c.callee != nil {
		v = c.Emit(ir.Call, result, c.args...)
	} else {
		v = c.Emit(ir.CallIndirect, result, slices.Insert(c.args, 0, c.pointer)...)
	}
	v.Func, v.Checked = c.callee, used && result.Kind != ir.Void
	if c.callee != nil && c.callee.NoReturn {
		c.End(ir.Unreachable).Text = c.callee.Name + " returns, though it is declared not to"
	}
	if slot != nil || !used {
		return slot
	}
	if converted := c.reinterpret(v, c.site.typ, false); converted != nil {
		return converted
	}
	return c.unknown(c.site.typ, "the result of "+c.callee.Name+", which is declared with another type")
}

func (c *call) mismatch() {
	c.unmodelled("a call of " + c.callee.Name + " that does not match its definition")
}

func (c *call) unknown(t *ir.Type, construct string) *ir.Value {
	v := c.Emit(ir.Unknown, t.Unqualified())
	v.Text = construct
	return v
}

// matchArguments gives the arguments the types of the definition's parameters,
// which the declaration at the call site may lack or contradict.
func (c *call) matchArguments() {
	t := c.callee.Type
	if len(c.args) < len(t.Params) {
		c.mismatch()
		return
	}
	if !t.Variadic {
		c.args = c.args[:len(t.Params)] // the callee never looks at the others
	}
	definition := c.linker.bodies[c.callee]
	oldStyle := definition != nil && definition.body.oldStyle
	for i, param := range t.Params {
		arg, given := c.args[i], c.site.args[i].typ
		switch {
		case param.IsRecord() && ir.Compatible(given, param):
		case registerClass(given) != registerClass(param) || param.IsRecord():
			c.mismatch()
		case oldStyle && param.Kind == ir.Float && param.Size < given.Size:
			c.args[i] = c.Emit(ir.Convert, param.Unqualified(), arg)
		default:
			if c.args[i] = c.reinterpret(arg, param.Unqualified(), i < registerArguments); c.args[i] == nil {
				c.args[i] = c.unknown(param, "an argument of "+c.callee.Name+", which is declared with another type")
			}
		}
	}
}

// registerClass tells apart the types that the ABI passes in different places.
func registerClass(t *ir.Type) ir.Kind {
	if t.IsInteger() || t.Kind == ir.Pointer {
		return ir.Int
	}
	return t.Kind
}

// reinterpret reads the register that holds v as type t, or returns nil if what
// it holds then is not certain. An int argument clears the upper half of its register.
func (b *lowerer) reinterpret(v *ir.Value, t *ir.Type, upperHalfClear bool) *ir.Value {
	from := v.Type
	switch {
	case from.Kind == ir.Pointer && t.Kind == ir.Pointer:
		return b.pointerTo(t.Elem, v)
	case ir.Alike(from, t):
		return v
	case registerClass(from) != ir.Int || registerClass(t) != ir.Int:
		return nil
	case v.Op == ir.Const && v.Bits == 0:
		return b.Const(t, 0)
	case t.Kind == ir.Bool:
		return nil
	case from.Kind == ir.Pointer:
		v = b.Emit(ir.PointerToInt, ir.ULongType, v)
	case from.Size == 4 && t.Size == 8 && upperHalfClear:
		v = b.convertInteger(v, ir.UIntType)
	case from.Size < t.Size:
		return nil
	}
	if t.Kind == ir.Pointer {
		return b.Emit(ir.IntToPointer, t, b.convertInteger(v, ir.ULongType))
	}
	return b.convertInteger(v, t)
}

func (b *lowerer) convertInteger(v *ir.Value, t *ir.Type) *ir.Value {
	if ir.Alike(v.Type, t) {
		return v
	}
	return b.Emit(ir.Convert, t, v)
}
