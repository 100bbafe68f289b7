package cfront

import (
	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// value checks n as an operand: it is loaded, or decays.
func (c *checker) value(n cc.ExpressionNode) *expr { return c.rvalue(c.expr(n)) }

func (c *checker) expr(node cc.ExpressionNode) *expr {
	switch n := node.(type) {
	case *cc.PrimaryExpression:
		return c.primary(n)
	case *cc.PostfixExpression:
		return c.postfix(n)
	case *cc.UnaryExpression:
		return c.unary(n)
	case *cc.CastExpression:
		return c.withTypeName(n.TypeName, func(t *ir.Type) *expr { return c.cast(c.value(n.CastExpression), t) })
	case *cc.ConditionalExpression:
		return c.conditional(n)
	case *cc.AssignmentExpression:
		return c.assignment(n)
	case *cc.ConstantExpression:
		return c.expr(n.ConditionalExpression)
	case *cc.ExpressionList:
		return c.commaList(n)
	}
	left, operator, right := binaryParts(node)
	x := c.value(left)
	y := c.value(right)
	c.at(operator)
	return c.binary(operator.SrcStr(), x, y)
}

func binaryParts(node cc.ExpressionNode) (left cc.ExpressionNode, operator cc.Token, right cc.ExpressionNode) {
	switch n := node.(type) {
	case *cc.MultiplicativeExpression:
		return n.MultiplicativeExpression, n.Token, n.CastExpression
	case *cc.AdditiveExpression:
		return n.AdditiveExpression, n.Token, n.MultiplicativeExpression
	case *cc.ShiftExpression:
		return n.ShiftExpression, n.Token, n.AdditiveExpression
	case *cc.RelationalExpression:
		return n.RelationalExpression, n.Token, n.ShiftExpression
	case *cc.EqualityExpression:
		return n.EqualityExpression, n.Token, n.RelationalExpression
	case *cc.AndExpression:
		return n.AndExpression, n.Token, n.EqualityExpression
	case *cc.ExclusiveOrExpression:
		return n.ExclusiveOrExpression, n.Token, n.AndExpression
	case *cc.InclusiveOrExpression:
		return n.InclusiveOrExpression, n.Token, n.ExclusiveOrExpression
	case *cc.LogicalAndExpression:
		return n.LogicalAndExpression, n.Token, n.InclusiveOrExpression
	case *cc.LogicalOrExpression:
		return n.LogicalOrExpression, n.Token, n.LogicalAndExpression
	}
	panic("an expression is missing")
}

// commaList builds a balanced tree, since no limit bounds the length of the list.
func (c *checker) commaList(n *cc.ExpressionList) *expr {
	var items []*expr
	for ; n != nil; n = n.ExpressionList {
		items = append(items, c.value(n.AssignmentExpression))
	}
	c.commas += len(items) - 1
	return c.sequence(items...)
}

// withTypeName builds an expression on a type name, after the lengths in that name.
func (c *checker) withTypeName(n *cc.TypeName, build func(*ir.Type) *expr) *expr {
	outer := c.takePending()
	t := c.typeName(n)
	lengths := c.pending
	c.pending = outer
	e := build(t)
	if len(lengths) == 0 {
		return e
	}
	return c.sequence(append(lengths, c.rvalue(e))...)
}

func (c *checker) primary(n *cc.PrimaryExpression) *expr {
	c.at(n.Token)
	switch n.Case {
	case cc.PrimaryExpressionIdent:
		return c.identifier(n.Token.SrcStr())
	case cc.PrimaryExpressionInt, cc.PrimaryExpressionFloat:
		return c.numberLiteral(n.Token.SrcStr())
	case cc.PrimaryExpressionChar, cc.PrimaryExpressionLChar:
		return c.characterLiteral(n.Token.SrcStr())
	case cc.PrimaryExpressionString, cc.PrimaryExpressionLString:
		return c.stringLiteral(n.Token.SrcStr())
	case cc.PrimaryExpressionStmt:
		return c.statementExpression(n.CompoundStatement)
	case cc.PrimaryExpressionGeneric:
		return c.genericSelection(n.GenericSelection)
	}
	return c.expr(n.ExpressionList)
}

func (c *checker) identifier(name string) *expr {
	sym := c.scope.lookup(name)
	switch {
	case name == "__func__" && c.function != nil:
		return c.stringLiteral(`"` + c.function.symbol.name + `"`)
	case sym == nil && c.linked[name] != nil && c.linked[name].kind == functionSymbol:
		sym = c.linked[name] // a call has declared it
	case sym == nil:
		c.fail("%s is not declared", name)
	case sym.kind == typedefSymbol:
		c.fail("%s is a type, not a value", name)
	case sym.kind == enumeratorSymbol:
		return c.number(sym.typ, sym.value)
	}
	return c.object(sym)
}

func (c *checker) object(sym *symbol) *expr {
	if sym.kind != localSymbol {
		c.mentions = append(c.mentions, sym)
	}
	if sym.kind == functionSymbol && (libc.Lookup(sym.linkName).Has(libc.Jumps) || sym.returnsTwice) {
		c.unmodelled(sym.name)
	}
	return &expr{kind: objectExpr, typ: sym.typ, pos: c.pos, sym: sym}
}

func (c *checker) genericSelection(n *cc.GenericSelection) *expr {
	t := c.value(n.AssignmentExpression).typ
	var chosen cc.ExpressionNode
	for list := n.GenericAssociationList; list != nil; list = list.GenericAssociationList {
		association := list.GenericAssociation
		if association.TypeName == nil {
			chosen = association.AssignmentExpression
		} else if c.same(t, c.typeName(association.TypeName)) {
			return c.expr(association.AssignmentExpression)
		}
	}
	if chosen == nil {
		c.fail("_Generic has no case for %s", t)
	}
	return c.expr(chosen)
}

func (c *checker) postfix(n *cc.PostfixExpression) *expr {
	switch n.Case {
	case cc.PostfixExpressionCall:
		return c.call(n)
	case cc.PostfixExpressionComplit:
		return c.withTypeName(n.TypeName, func(t *ir.Type) *expr { return c.compoundLiteral(t, n.InitializerList) })
	}
	x := c.expr(n.PostfixExpression)
	c.at(n.Token)
	switch n.Case {
	case cc.PostfixExpressionIndex:
		y := c.value(n.ExpressionList)
		c.at(n.Token)
		if isVector(x.typ) {
			c.unmodelled("an element of a vector")
			return c.pointee(c.number(ir.PointerTo(longDoubleType), 0))
		}
		return c.pointee(c.binary("+", c.rvalue(x), y))
	case cc.PostfixExpressionSelect:
		return c.member(x, n.Token2.SrcStr())
	case cc.PostfixExpressionPSelect:
		return c.member(c.pointee(c.rvalue(x)), n.Token2.SrcStr())
	}
	update := c.update(x, n.Token.SrcStr()[:1], c.number(ir.IntType, 1))
	old := c.rvalue(c.object(update.sym))
	old.width = x.width
	return c.sequence(update, old)
}

func (c *checker) compoundLiteral(t *ir.Type, list *cc.InitializerList) *expr {
	if c.isVariable(t) {
		c.fail("a compound literal cannot have a variable length")
	}
	before := len(c.mentions)
	init := c.initializer(t, &cc.Initializer{Case: cc.InitializerInitList, InitializerList: list})
	sym := &symbol{kind: localSymbol, typ: init.typ, pos: c.pos, addressed: true, block: c.scope.block}
	c.checkObject(sym)
	if init.extent() > init.typ.Size {
		c.fail("a compound literal cannot initialise a flexible array member")
	}
	if c.function != nil {
		return &expr{kind: literalExpr, typ: sym.typ, pos: c.pos, sym: sym, init: init, effects: true}
	}
	sym.kind, sym.init, sym.mentions = staticSymbol, init, append(sym.mentions, c.mentions[before:]...)
	sym.defined, sym.volatile = true, c.hasVolatile(t)
	return c.object(sym)
}

func (c *checker) pathTo(t *ir.Type, name string) []int {
	path := fieldPath(t, name)
	if path == nil {
		c.fail("%s has no member %s", t, name)
	}
	return path
}

func (c *checker) member(x *expr, name string) *expr {
	for _, index := range c.pathTo(x.typ, name) {
		field := x.typ.Fields[index]
		x = c.node(memberExpr, c.qualify(field.Type, qualifiersOf(x.typ)), x, nil)
		x.bits, x.width = uint64(index), field.BitWidth
	}
	return x
}

// pointee is *p. An access to an array keeps the array in view, with its length.
func (c *checker) pointee(p *expr) *expr {
	if p.typ.Kind != ir.Pointer {
		c.fail("%s is not a pointer", p.typ)
	}
	if c.mayAlias[c.unqualified(p.typ.Elem)] {
		c.unmodelled("a may_alias type")
	}
	base, index := p, c.number(ir.LongType, 0)
	if p.isOperation(ir.Offset) && int64(p.bits) == p.typ.Elem.Size {
		base, index = p.x, p.y
	}
	switch {
	case base.kind == decayExpr && base.x.typ.Elem == p.typ.Elem && !c.isVariable(base.x.typ):
		return c.node(elementExpr, p.typ.Elem, base.x, index)
	case p.kind == addressExpr && p.x.typ == p.typ.Elem:
		return p.x
	}
	return c.node(pointeeExpr, p.typ.Elem, p, nil)
}

func (c *checker) address(x *expr) *expr {
	switch {
	case !x.isLvalue():
		c.fail("the operand of & has no address")
	case x.width > 0:
		c.fail("a bit-field has no address")
	case x.kind == objectExpr:
		x.sym.addressed = true
	case x.kind == pointeeExpr:
		return retyped(x.x, ir.PointerTo(x.typ))
	}
	return c.node(addressExpr, ir.PointerTo(x.typ), x, nil)
}

func (c *checker) unary(n *cc.UnaryExpression) *expr {
	c.at(n.Token)
	switch n.Case {
	case cc.UnaryExpressionSizeofExpr:
		return c.sizeofExpression(n.UnaryExpression)
	case cc.UnaryExpressionSizeofType:
		return c.withTypeName(n.TypeName, c.sizeof)
	case cc.UnaryExpressionAlignofType:
		return c.alignof(c.typeName(n.TypeName))
	case cc.UnaryExpressionAlignofExpr:
		return c.alignofExpression(c.expr(n.UnaryExpression))
	case cc.UnaryExpressionLabelAddr:
		c.unmodelled("the address of a label")
		return c.unknown(voidPointer, "the address of a label")
	case cc.UnaryExpressionReal, cc.UnaryExpressionImag:
		c.expr(n.UnaryExpression)
		c.unmodelled("a part of a complex number")
		return c.pointee(c.unknown(ir.PointerTo(longDoubleType), "a part of a complex number"))
	case cc.UnaryExpressionInc, cc.UnaryExpressionDec:
		return c.update(c.expr(n.UnaryExpression), n.Token.SrcStr()[:1], c.number(ir.IntType, 1))
	case cc.UnaryExpressionAddrof:
		return c.address(c.expr(n.CastExpression))
	case cc.UnaryExpressionDeref:
		return c.pointee(c.value(n.CastExpression))
	case cc.UnaryExpressionNot:
		return c.convert(c.negation(c.condition(n.CastExpression)), ir.IntType)
	}
	return c.unaryArithmetic(n.Token.SrcStr(), c.value(n.CastExpression))
}

func (c *checker) sizeofExpression(n cc.ExpressionNode) *expr {
	x := c.expr(n)
	switch {
	case x.designates() && x.width > 0:
		c.fail("a bit-field has no size")
	case c.isVariable(x.typ) && x.effects:
		c.unmodelled("sizeof with effects")
	}
	return c.sizeof(x.typ)
}

func (c *checker) alignofExpression(x *expr) *expr {
	if c.realigned && x.kind == objectExpr || x.kind == memberExpr && (c.realigned || x.x.typ.Packed) {
		return c.unknown(ir.ULongType, "the alignment of an object")
	}
	return c.alignof(x.typ)
}

func (c *checker) alignof(t *ir.Type) *expr {
	if t.Align > 16 && c.wideVectors {
		return c.unknown(ir.ULongType, "the alignment of a wide vector")
	}
	return c.number(ir.ULongType, uint64(t.Align))
}

func (c *checker) sizeof(t *ir.Type) *expr {
	count, size := c.elementCount(t)
	return c.operation(ir.Mul, ir.ULongType, c.convert(count, ir.ULongType), c.number(ir.ULongType, uint64(size)))
}

// elementCount gives the size of t as a count (a long) of pieces of a fixed size.
// The count is 1 unless t has a variable length.
func (c *checker) elementCount(t *ir.Type) (count *expr, size int64) {
	switch {
	case c.isVariable(t):
		inner, size := c.elementCount(t.Elem)
		if inner.isConstant() && inner.bits == 1 {
			return c.lengths[t], size
		}
		return c.arithmetic(ir.Mul, c.lengths[t], inner), size
	case t.Kind == ir.Void || t.Kind == ir.Func:
		return c.number(ir.LongType, 1), 1
	case !c.isComplete(t):
		c.fail("the size of %s is not known", t)
	}
	return c.number(ir.LongType, 1), t.Size
}
