package cfront

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// value lowers an expression whose type is not void.
func (b *lowerer) value(e *expr) *ir.Value {
	switch e.kind {
	case constantExpr:
		return b.Const(e.typ, e.bits)
	case loadExpr:
		source := b.lvalue(e.x, forAccess)
		b.Pos = e.x.pos
		if e.volatile && source.address.Op != ir.Alloca {
			return b.snapshot(source)
		}
		return b.load(source)
	case addressExpr:
		return b.lvalue(e.x, forAddress).address
	case decayExpr:
		return b.decay(e, forAddress)
	case conditionalExpr:
		return b.conditional(e)
	case sequenceExpr:
		b.discard(e.x)
		return b.value(e.y)
	case blockExpr:
		b.statements(e.stmts)
		return b.value(e.y)
	case assignExpr:
		return b.assign(e)
	case callExpr:
		return b.prepareCall(e).emit(true)
	}
	return b.operation(e)
}

// discard lowers an expression for its effects. Like gcc, it reads nothing for (void)x.
func (b *lowerer) discard(e *expr) {
	switch e.kind {
	case discardExpr:
		b.discard(e.x)
	case sequenceExpr:
		b.discard(e.x)
		b.discard(e.y)
	case blockExpr:
		b.statements(e.stmts)
		if e.y != nil {
			b.discard(e.y)
		}
	case conditionalExpr:
		b.fork(e, b.discard)
	case callExpr:
		b.prepareCall(e).emit(false)
	case loadExpr:
		if source := b.lvalue(e.x, forAccess); source.typ.Volatile && source.typ.IsScalar() && source.local == nil {
			b.load(source)
		}
	default:
		b.value(e)
	}
}

func (b *lowerer) operation(e *expr) *ir.Value {
	for _, operand := range e.args {
		b.value(operand)
	}
	var args []*ir.Value
	switch {
	case e.x == nil:
	case e.y == nil:
		args = []*ir.Value{b.value(e.x)}
	case e.rightFirst:
		y := b.value(e.y)
		args = []*ir.Value{b.value(e.x), y}
	default:
		args = []*ir.Value{b.value(e.x), b.value(e.y)}
	}
	b.Pos = e.pos
	b.noteFloats(e.typ, args)
	v := b.Emit(e.op, e.typ, args...)
	v.Bits, v.Checked, v.Text = e.bits, e.checked, e.text
	return v
}

// noteFloats gives up on an operation or call with floating-point values, if an option lets gcc compute others.
func (b *lowerer) noteFloats(result *ir.Type, args []*ir.Value) {
	isFloat := func(v *ir.Value) bool { return v.Type.Kind == ir.Float }
	if option := b.unit.InexactFloats(); option != "" && (result.Kind == ir.Float || slices.ContainsFunc(args, isFloat)) {
		b.unmodelled("floating-point arithmetic under " + option)
	}
}

// branch lowers a Bool as control flow.
func (b *lowerer) branch(e *expr, yes, no *ir.Block) {
	switch {
	case e.kind == conditionalExpr:
		first, second := b.NewBlock(), b.NewBlock()
		b.branch(e.x, first, second)
		b.Enter(first)
		b.branch(e.y, yes, no)
		b.Enter(second)
		b.branch(e.z, yes, no)
	case e.kind == sequenceExpr:
		b.discard(e.x)
		b.branch(e.y, yes, no)
	case e.isOperation(ir.Eq) && e.x.typ.Kind == ir.Bool && e.y.isZero():
		b.branch(e.x, no, yes)
	case e.isOperation(ir.Ne) && e.x.typ.Kind == ir.Bool && e.y.isZero():
		b.branch(e.x, yes, no)
	default:
		b.Branch(b.value(e), yes, no)
	}
}

// fork lowers each arm of a conditional in its own block.
func (b *lowerer) fork(e *expr, arm func(*expr)) {
	first, second, end := b.NewBlock(), b.NewBlock(), b.NewBlock()
	b.branch(e.x, first, second)
	b.Enter(first)
	arm(e.y)
	b.Jump(end)
	b.Enter(second)
	arm(e.z)
	b.Enter(end)
}

func (b *lowerer) conditional(e *expr) *ir.Value {
	if e.typ.IsRecord() {
		// A copy, since a phi of two addresses would hide which object is read.
		result := lvalue{typ: e.typ, address: b.Alloca(e.typ)}
		b.fork(e, func(arm *expr) { b.store(result, b.value(arm)) })
		return result.address
	}
	result := b.NewVariable("", e.typ)
	b.fork(e, func(arm *expr) { b.Write(result, b.value(arm)) })
	return b.Read(result)
}

// assign follows gcc's order: the right side comes first, except that the
// call itself in x = f(y), and the read itself in x = y, come after the left side.
func (b *lowerer) assign(e *expr) *ir.Value {
	var target lvalue
	var value *ir.Value
	switch {
	case e.sym != nil:
		target = b.lvalue(e.x, forAccess)
		b.Pos = e.pos
		b.store(b.localLvalue(e.sym), b.load(target))
		value = b.value(e.y)
	case withoutCast(e.y).kind == callExpr:
		call := b.prepareCall(withoutCast(e.y))
		target = b.lvalue(e.x, forAccess)
		value = b.castLike(e.y, call.emit(true))
	case e.x.effects && readsAfterTarget(e):
		object := withoutCast(e.y).x
		source := b.lvalue(object, forAccess)
		target = b.lvalue(e.x, forAccess)
		b.Pos = object.pos
		value = b.castLike(e.y, b.load(source))
	default:
		value = b.value(e.y)
		target = b.lvalue(e.x, forAccess)
	}
	b.Pos = e.pos
	return b.store(target, value)
}

// castLike takes the value of withoutCast(e) to that of e.
func (b *lowerer) castLike(e *expr, v *ir.Value) *ir.Value {
	if e.isOperation(ir.Cast) {
		return b.Emit(ir.Cast, e.typ, v)
	}
	return v
}
