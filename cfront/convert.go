package cfront

import "github.com/invsift/invsift/internal/c/ir"

// This file has all of C's conversions.

// rvalue loads an object, or takes the address of an array or function.
func (c *checker) rvalue(x *expr) *expr {
	switch {
	case !x.designates():
		return x
	case x.typ.Kind == ir.Array:
		return c.node(decayExpr, ir.PointerTo(x.typ.Elem), x, nil)
	case x.typ.Kind == ir.Func:
		return c.address(x)
	case x.typ.Kind != ir.Void && !c.isComplete(x.typ):
		c.fail("a value of the incomplete type %s", x.typ)
	}
	c.unit.concurrent = c.unit.concurrent || x.typ.Atomic
	e := c.node(loadExpr, c.unqualified(x.typ), x, nil)
	e.width, e.volatile = x.width, x.typ.IsRecord() && c.hasVolatile(x.typ)
	return e
}

// promotedType applies the integer promotions.
func promotedType(e *expr) *ir.Type {
	switch t := e.typ; {
	case !t.IsInteger():
		return t
	case t.Size < 4, 0 < e.width && e.width < 32:
		return ir.IntType
	case e.width == 32:
		return integerType(4, t.Signed)
	}
	return plainInteger(e.typ)
}

func (c *checker) promote(e *expr) *expr {
	if !e.typ.IsInteger() {
		return e
	}
	return c.convert(e, promotedType(e))
}

// promoteArgument converts an argument for which there is no parameter type.
func (c *checker) promoteArgument(e *expr) *expr {
	switch e.typ.Kind {
	case ir.Void:
		c.fail("a void value is used")
	case ir.Float:
		return c.convert(e, ir.DoubleType)
	}
	return c.promote(e)
}

// commonType applies the usual arithmetic conversions.
func commonType(x, y *expr) *ir.Type {
	a, b := promotedType(x), promotedType(y)
	if rank(a) < rank(b) {
		a, b = b, a
	}
	switch {
	case a.Kind != ir.Int || !a.Signed || b.Signed || a.Size > b.Size:
		return a
	case a.Name == longLongType.Name:
		return uLongLongType
	}
	return integerType(a.Size, false)
}

// rank orders the arithmetic types. Whatever has an opaque operand is opaque.
func rank(t *ir.Type) int64 {
	switch {
	case t.Kind == ir.Opaque:
		return 100 + t.Size
	case t.Kind == ir.Float:
		return 10 + t.Size
	case t.Name == longLongType.Name || t.Name == uLongLongType.Name:
		return 9
	}
	return t.Size
}

// truth converts a scalar to a Bool, looking through whatever made it from one.
func (c *checker) truth(e *expr) *expr {
	switch {
	case e.typ.Kind == ir.Bool:
		return retyped(e, ir.BoolType)
	case e.typ.Kind == ir.Opaque:
		return c.unknown(ir.BoolType, e.typ.Name, e)
	case !e.typ.IsScalar():
		c.fail("%s is used where a scalar is needed", e.typ)
	case e.isOperation(ir.Convert) && e.typ.Kind == ir.Int && e.x.typ.IsInteger() && e.x.typ.Size <= e.typ.Size:
		return c.truth(e.x)
	case e.kind == conditionalExpr:
		return c.choice(e.x, c.truth(e.y), c.truth(e.z))
	case e.kind == sequenceExpr:
		return c.sequence(e.x, c.truth(e.y))
	}
	return c.operation(ir.Ne, ir.BoolType, e, c.number(e.typ, 0))
}

// assignable converts as assignment does. Like gcc 12, it lets integers and pointers mix.
func (c *checker) assignable(e *expr, t *ir.Type) *expr {
	if t.IsRecord() && e.typ.IsRecord() && c.records[t] == c.records[e.typ] {
		return e
	}
	return c.convert(e, t)
}

func (c *checker) cast(e *expr, t *ir.Type) *expr {
	if t.Kind == ir.Void {
		return c.node(discardExpr, ir.VoidType, e, nil)
	}
	if t.Kind == ir.Union && c.records[t] != c.records[e.typ] {
		for i, field := range t.Fields {
			if c.same(c.unqualified(field.Type), e.typ) {
				init := &initializer{typ: t}
				c.part(init, int64(i)).value = e
				sym := &symbol{kind: localSymbol, typ: t, pos: c.pos}
				return c.rvalue(&expr{kind: literalExpr, typ: t, pos: c.pos, sym: sym, init: init, effects: true})
			}
		}
	}
	return c.assignable(e, t)
}

// convert takes a scalar to another scalar type.
func (c *checker) convert(e *expr, t *ir.Type) *expr {
	from, to := e.typ, c.unqualified(t)
	switch {
	case e.literal && to.IsScalar():
		return c.convert(c.number(ir.ULongType, e.bits), to)
	case to.Kind == ir.Bool:
		return c.truth(e)
	case from.Kind == ir.Opaque && (isArithmetic(to) || to.Kind == ir.Pointer):
		if to.Kind == ir.Opaque && from.Name == to.Name {
			return retyped(e, to)
		}
		return c.unknown(to, from.Name, e)
	case to.Kind == ir.Opaque && isArithmetic(from):
		return c.unknown(to, to.Name, e)
	case to.Kind == ir.Opaque && from.Kind == ir.Pointer:
		c.unmodelled("a pointer converted to " + to.Name)
		return c.unknown(to, to.Name, e)
	case isArithmetic(from) && isArithmetic(to):
		if ir.Alike(from, to) {
			return retyped(e, to)
		}
		return c.operation(ir.Convert, to, e, nil)
	case from.Kind == ir.Pointer && to.Kind == ir.Int:
		return c.convert(c.addressAsInteger(e), to)
	case e.isZero() && from.Kind != ir.Float && to.Kind == ir.Pointer:
		return c.number(to, 0)
	case from.IsInteger() && to.Kind == ir.Pointer:
		return c.operation(ir.IntToPointer, to, c.convert(e, ir.ULongType), nil)
	case from.Kind != ir.Pointer || to.Kind != ir.Pointer:
		c.fail("%s cannot be converted to %s", from, to)
	case ir.Compatible(from.Elem, to.Elem):
		return retyped(e, to)
	}
	return c.operation(ir.Cast, to, e, nil)
}

func (c *checker) addressAsInteger(p *expr) *expr {
	if offset := c.offsetFromNull(p); offset != nil {
		return offset
	}
	return c.operation(ir.PointerToInt, ir.ULongType, p, nil)
}

// offsetFromNull works out &((T *)0)->a[i], the idiom behind offsetof, which
// gcc never treats as an access. It returns nil for any other pointer or object.
func (c *checker) offsetFromNull(e *expr) *expr {
	step, scale := c.number(ir.LongType, 0), int64(1)
	switch {
	case e.isConstant():
		return c.number(ir.ULongType, 0)
	case e.kind == addressExpr, e.kind == decayExpr, e.kind == pointeeExpr, e.isOperation(ir.Cast):
	case e.kind == memberExpr && e.x.designates():
		step = c.number(ir.LongType, uint64(e.field().Offset))
	case e.kind == elementExpr:
		step, scale = e.y, e.typ.Size
	case e.isOperation(ir.Offset):
		step, scale = e.y, int64(e.bits)
	default:
		return nil
	}
	base := c.offsetFromNull(e.x)
	if base == nil || step.isZero() {
		return base
	}
	bytes := c.operation(ir.Mul, ir.ULongType, c.convert(step, ir.ULongType), c.number(ir.ULongType, uint64(scale)))
	return c.operation(ir.Add, ir.ULongType, base, bytes)
}
