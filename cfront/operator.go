package cfront

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
)

var binaryOps = map[string]ir.Op{
	"+": ir.Add, "-": ir.Sub, "*": ir.Mul, "/": ir.Div, "%": ir.Rem,
	"&": ir.And, "|": ir.Or, "^": ir.Xor, "<<": ir.Shl, ">>": ir.Shr,
	"==": ir.Eq, "!=": ir.Ne, "<": ir.Lt, "<=": ir.Le, ">": ir.Lt, ">=": ir.Le,
}

// binary applies an operator to two values.
func (c *checker) binary(operator string, x, y *expr) *expr {
	op := binaryOps[operator]
	x, y = c.narrowLiteral(op, x, y), c.narrowLiteral(op, y, x)
	left, right := x.typ.Kind == ir.Pointer, y.typ.Kind == ir.Pointer
	switch {
	case operator == "&&":
		return c.convert(c.both(c.truth(x), c.truth(y)), ir.IntType)
	case operator == "||":
		return c.convert(c.either(c.truth(x), c.truth(y)), ir.IntType)
	case isComparison(op):
		return c.convert(c.comparison(operator, x, y), ir.IntType)
	case left && right && op == ir.Sub:
		return c.distance(x, y)
	case left && isIndex(y.typ) && (op == ir.Add || op == ir.Sub):
		return c.offset(x, y, op == ir.Sub)
	case right && isIndex(x.typ) && op == ir.Add:
		return c.offset(y, x, false)
	case !isArithmetic(x.typ) || !isArithmetic(y.typ),
		op != ir.Add && op != ir.Sub && op != ir.Mul && op != ir.Div && (x.typ.Kind == ir.Float || y.typ.Kind == ir.Float):
		c.fail("%s cannot be applied to %s and %s", operator, x.typ, y.typ)
	}
	return c.binaryArithmetic(op, x, y)
}

// narrowLiteral keeps u == 18446744073709551615 modelled: beside an unsigned long,
// the __int128 that gcc makes of such a literal compares like another.
func (c *checker) narrowLiteral(op ir.Op, e, other *expr) *expr {
	if e.literal && isComparison(op) && other.typ.IsInteger() && !other.typ.Signed {
		return c.convert(e, ir.ULongType)
	}
	return e
}

func isComparison(op ir.Op) bool { return op == ir.Eq || op == ir.Ne || op == ir.Lt || op == ir.Le }

func isIndex(t *ir.Type) bool {
	return t.IsInteger() || t.Kind == ir.Opaque && strings.HasSuffix(t.Name, int128Type.Name)
}

func (c *checker) binaryArithmetic(op ir.Op, x, y *expr) *expr {
	t := commonType(x, y)
	if op == ir.Shl || op == ir.Shr {
		t = promotedType(x)
		c.rejectWideBitField(x)
	} else {
		c.rejectWideBitField(x, y)
	}
	switch {
	case x.typ.Kind == ir.Opaque || y.typ.Kind == ir.Opaque:
		return c.unknown(t, commonType(x, y).Name+" arithmetic", x, y)
	case op == ir.Shl:
		return c.arithmetic(op, c.promote(x), c.promote(y))
	case op == ir.Shr:
		return c.operation(op, t, c.promote(x), c.promote(y))
	case op == ir.Sub:
		return c.arithmetic(op, c.convert(x, t), c.convert(y, t))
	case op == ir.Div || op == ir.Rem:
		return c.operation(op, t, c.convert(x, t), c.convert(y, t))
	case op == ir.Add || op == ir.Mul:
		return commuted(c.arithmetic(op, c.convert(x, t), c.convert(y, t)))
	}
	return commuted(c.operation(op, t, c.convert(x, t), c.convert(y, t)))
}

// rejectWideBitField gives up where gcc would compute in the precision of a bit-field of 33 to 63 bits.
func (c *checker) rejectWideBitField(operands ...*expr) {
	narrow := false
	for _, e := range operands {
		switch {
		case 32 < e.width && e.width < 64:
			narrow = true
		case !e.typ.IsInteger() || promotedType(e).Size == 8:
			return
		}
	}
	if narrow {
		c.unmodelled("arithmetic on a bit-field wider than int")
	}
}

// losesSign reports whether e may be negative and be converted to the unsigned type of other, whose width then matters.
func losesSign(e, other *expr) bool {
	return e.typ.Signed && !other.typ.Signed && (!e.isConstant() || int64(e.bits) < 0) && (!other.isConstant() || int64(other.bits) < 0)
}

// commuted follows gcc, which turns g + f() into f() + g if g is a plain variable.
func commuted(e *expr) *expr {
	if e.kind == operationExpr && e.y.effects && isVariable(e.x) {
		e.rightFirst = true
	}
	return e
}

func isVariable(e *expr) bool {
	if e.isOperation(ir.Cast) || e.isOperation(ir.Convert) && e.typ.Kind == e.x.typ.Kind && e.typ.Size == e.x.typ.Size {
		e = e.x
	}
	return e.kind == loadExpr && e.x.kind == objectExpr
}

// comparison yields a Bool.
func (c *checker) comparison(operator string, x, y *expr) *expr {
	switch {
	case x.typ.Kind == ir.Pointer && y.typ.Kind == ir.Pointer:
	case x.typ.Kind == ir.Pointer && y.typ.IsInteger():
		y = c.convert(y, x.typ)
	case y.typ.Kind == ir.Pointer && x.typ.IsInteger():
		x = c.convert(x, y.typ)
	case !isArithmetic(x.typ) || !isArithmetic(y.typ):
		c.fail("%s cannot be applied to %s and %s", operator, x.typ, y.typ)
	case x.typ.Kind == ir.Opaque || y.typ.Kind == ir.Opaque:
		if isVector(x.typ) || isVector(y.typ) {
			c.unmodelled("a comparison of vectors")
		}
		return c.unknown(ir.BoolType, commonType(x, y).Name+" comparison", x, y)
	default:
		if losesSign(x, y) || losesSign(y, x) {
			c.rejectWideBitField(x, y)
		}
		t := commonType(x, y)
		x, y = c.convert(x, t), c.convert(y, t)
	}
	op := binaryOps[operator]
	if x.typ.Kind == ir.Pointer && (op == ir.Lt || op == ir.Le) && (x.isConstant() || y.isConstant()) {
		// Old code tests p > 0, and gcc compares the addresses.
		x, y = c.addressAsInteger(x), c.addressAsInteger(y)
	}
	if (op == ir.Eq || op == ir.Ne) && y.isZero() && x.isOperation(ir.Convert) && x.x.typ.Kind == ir.Bool {
		if op == ir.Eq {
			return c.negation(x.x)
		}
		return x.x
	}
	e := commuted(c.operation(op, ir.BoolType, x, y))
	if operator[0] != '>' {
		return e
	}
	swapped := c.operation(op, ir.BoolType, y, x)
	swapped.rightFirst = !e.rightFirst
	return swapped
}

func (c *checker) offset(p, index *expr, backwards bool) *expr {
	count, size := c.elementCount(p.typ.Elem)
	index = c.convert(index, ir.LongType)
	if !count.isConstant() || count.bits != 1 {
		index = c.arithmetic(ir.Mul, index, count)
	}
	if backwards {
		index = c.operation(ir.Neg, ir.LongType, index, nil)
	}
	if index.isZero() {
		return p
	}
	e := c.node(operationExpr, p.typ, p, index)
	e.op, e.bits = ir.Offset, uint64(size)
	if p.kind == decayExpr && p.x.kind == pointeeExpr && c.isVariable(p.x.typ) {
		e.rowLength, _ = c.elementCount(p.x.typ)
	}
	return e
}

func (c *checker) distance(x, y *expr) *expr {
	count, size := c.elementCount(x.typ.Elem)
	if size == 0 {
		c.fail("pointers to %s, which is empty, cannot be subtracted", x.typ.Elem)
	}
	var e *expr
	if c.offsetFromNull(x) != nil || c.offsetFromNull(y) != nil {
		// Subtracting the null pointer is an old way to get an address.
		bytes := c.convert(c.operation(ir.Sub, ir.ULongType, c.addressAsInteger(x), c.addressAsInteger(y)), ir.LongType)
		e = c.operation(ir.Div, ir.LongType, bytes, c.number(ir.LongType, uint64(size)))
	} else {
		e = c.node(operationExpr, ir.LongType, x, y)
		e.op, e.bits = ir.Distance, uint64(size)
	}
	if count.isConstant() && count.bits == 1 {
		return e
	}
	return c.operation(ir.Div, ir.LongType, e, count)
}

func (c *checker) unaryArithmetic(operator string, x *expr) *expr {
	c.rejectWideBitField(x)
	switch x = c.promote(x); {
	case !isArithmetic(x.typ), operator == "~" && x.typ.Kind == ir.Float:
		c.fail("%s cannot be applied to %s", operator, x.typ)
	case x.literal && x.bits == 1<<63 && operator == "-":
		return c.number(ir.LongType, x.bits) // the usual, if faulty, spelling of LONG_MIN
	case x.typ.Kind == ir.Opaque:
		return c.unknown(x.typ, x.typ.Name+" arithmetic", x)
	case operator == "-":
		return c.arithmetic(ir.Neg, x, nil)
	case operator == "~":
		return c.operation(ir.Not, x.typ, x, nil)
	}
	return x
}

func (c *checker) conditional(n *cc.ConditionalExpression) *expr {
	test := c.value(n.LogicalOrExpression)
	if n.ExpressionList == nil {
		set, get := c.temporary(test)
		return c.sequence(set, c.balancedChoice(c.truth(get), get, c.value(n.ConditionalExpression)))
	}
	return c.balancedChoice(c.truth(test), c.value(n.ExpressionList), c.value(n.ConditionalExpression))
}

// balancedChoice converts the arms of ?: to one type.
func (c *checker) balancedChoice(condition, yes, no *expr) *expr {
	var t *ir.Type
	switch a, b := yes.typ, no.typ; {
	case a.Kind == ir.Void || b.Kind == ir.Void:
		t = ir.VoidType
	case isArithmetic(a) && isArithmetic(b):
		t = commonType(yes, no)
	case a.Kind != ir.Pointer, b.Kind == ir.Pointer && yes.isZero() && a.Elem.Kind == ir.Void:
		t = b
	case b.Kind != ir.Pointer, no.isZero() && b.Elem.Kind == ir.Void:
		t = a
	case ir.Compatible(a.Elem, b.Elem):
		t = ir.PointerTo(c.qualify(a.Elem, qualifiersOf(b.Elem)))
	default:
		t = voidPointer
	}
	return c.choice(condition, c.cast(yes, t), c.cast(no, t))
}

func (c *checker) assignment(n *cc.AssignmentExpression) *expr {
	x := c.expr(n.UnaryExpression)
	y := c.value(n.AssignmentExpression)
	c.at(n.Token)
	if n.Case == cc.AssignmentExpressionAssign {
		return c.assign(x, y)
	}
	operator := strings.TrimSuffix(n.Token.SrcStr(), "=")
	if !hasSideEffects(y) || !y.typ.IsScalar() {
		return c.update(x, operator, y)
	}
	// gcc evaluates such a right side before any of the left.
	set, get := c.temporary(y)
	return c.sequence(set, c.update(x, operator, get))
}

// hasSideEffects is e.effects as the source has it, without the temporaries that checking has added.
func hasSideEffects(e *expr) (found bool) {
	walk(e, func(e *expr) bool {
		switch e.kind {
		case assignExpr:
			found = found || !isTemporary(e.x)
		case callExpr, blockExpr, literalExpr:
			found = true
		default:
			found = found || e.isOperation(ir.VaArg) || e.isOperation(ir.Alloca)
		}
		return e.effects && !found
	})
	return found
}

func (c *checker) assign(x, y *expr) *expr {
	switch {
	case !x.isLvalue() || x.typ.Kind == ir.Array || !c.isComplete(x.typ):
		c.fail("the left side cannot be assigned to")
	case x.typ.Const:
		c.fail("the left side is const")
	}
	c.unit.concurrent = c.unit.concurrent || x.typ.Atomic
	e := c.node(assignExpr, c.unqualified(x.typ), x, c.assignable(y, x.typ))
	e.effects, e.width = true, x.width
	return e
}

// update is x = x operator y, with x evaluated once.
func (c *checker) update(x *expr, operator string, y *expr) *expr {
	if !x.typ.IsScalar() && x.typ.Kind != ir.Opaque {
		c.fail("%s cannot be applied to %s", operator, x.typ)
	}
	old := &symbol{kind: localSymbol, typ: c.unqualified(x.typ)}
	current := c.rvalue(c.object(old))
	if x.width <= 32 || operator == "/" || operator == "%" {
		// With the other operators, a wider field ends up the same whatever the precision.
		current.width = x.width
	}
	// An atomic sum wraps silently.
	defer func(wraps bool) { c.wraps = wraps }(c.wraps)
	c.wraps = c.wraps || x.typ.Atomic && (operator == "+" || operator == "-")
	e := c.assign(x, c.binary(operator, current, y))
	e.sym = old
	return e
}
