package cfront

import (
	"cmp"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
)

// A declarator is a name, or the place for one, with its type.
type declarator struct {
	name       string
	pos        ir.Pos
	typ        *ir.Type
	attributes attributes

	// These come from the array or function suffix that is nearest to the name.
	arrayQualifiers qualifiers
	staticLength    bool // as in int a[static 3]
	params          *parameters
}

// parameters are those of one function declarator.
type parameters struct {
	scope    *scope
	symbols  []*symbol
	lengths  []*expr // to evaluate on entry
	oldStyle bool    // only names were listed
}

// declarator reads n, which may be nil; trailing are the attributes that follow it.
func (c *checker) declarator(s *specifiers, n *cc.Declarator, trailing ...*cc.AttributeSpecifierList) *declarator {
	d := &declarator{attributes: s.attributes, pos: c.pos}
	for _, list := range trailing {
		d.attributes.add(list)
	}
	d.typ = c.resized(s.typ, d.attributes)
	if c.follow(d.attributes, "vector_size"); n == nil {
		return d
	}
	c.follow(d.attributes, layoutAttributes)
	if n.Pointer == nil && n.DirectDeclarator.Case == cc.DirectDeclaratorIdent {
		c.follow(d.attributes, "mode")
	}
	c.at(n.NameTok())
	d.pos = c.pos
	c.realigned = c.realigned || (s.align > 0 || d.attributes.has("aligned")) && !c.inSystemHeader()
	c.pointers(d, n.Pointer)
	for direct := n.DirectDeclarator; ; {
		switch direct.Case {
		case cc.DirectDeclaratorIdent:
			c.follow(d.attributes, symbolAttributes)
			c.notePromisedType(d, s.typedef)
			d.name, c.pos = direct.Token.SrcStr(), d.pos
			return d
		case cc.DirectDeclaratorDecl:
			c.pointers(d, direct.Declarator.Pointer)
			direct = direct.Declarator.DirectDeclarator
			continue
		case cc.DirectDeclaratorFuncParam:
			c.functionSuffix(d, direct.ParameterTypeList)
		case cc.DirectDeclaratorFuncIdent:
			c.oldStyleSuffix(d, direct.IdentifierList)
		default:
			c.arraySuffix(d, direct.TypeQualifiers, direct.AssignmentExpression)
			d.staticLength = direct.Case == cc.DirectDeclaratorStaticArr || direct.Case == cc.DirectDeclaratorArrStatic
		}
		direct = direct.DirectDeclarator
	}
}

func (c *checker) abstractDeclarator(s *specifiers, n *cc.AbstractDeclarator) *declarator {
	d := c.declarator(s, nil)
	if n == nil {
		c.follow(d.attributes, "mode")
	}
	for n != nil {
		c.pointers(d, n.Pointer)
		direct := n.DirectAbstractDeclarator
		for n = nil; direct != nil; direct = direct.DirectAbstractDeclarator {
			switch direct.Case {
			case cc.DirectAbstractDeclaratorDecl:
				n = direct.AbstractDeclarator
			case cc.DirectAbstractDeclaratorFunc:
				c.functionSuffix(d, direct.ParameterTypeList)
			default:
				c.arraySuffix(d, direct.TypeQualifiers, direct.AssignmentExpression)
			}
		}
	}
	return d
}

func (c *checker) typeName(n *cc.TypeName) *ir.Type {
	return c.abstractDeclarator(c.memberSpecifiers(n.SpecifierQualifierList), n.AbstractDeclarator).typ
}

func (d *declarator) readQualifiers(list *cc.TypeQualifiers) (q qualifiers) {
	for ; list != nil; list = list.TypeQualifiers {
		q.add(list.TypeQualifier, &d.attributes)
	}
	return q
}

func (c *checker) pointers(d *declarator, n *cc.Pointer) {
	for ; n != nil; n = n.Pointer {
		d.typ = c.qualify(ir.PointerTo(d.typ), d.readQualifiers(n.TypeQualifiers))
	}
}

func (c *checker) arraySuffix(d *declarator, list *cc.TypeQualifiers, size cc.ExpressionNode) {
	elem := d.typ
	if !c.isComplete(elem) {
		c.fail("an array cannot have elements of the incomplete type %s", elem)
	}
	if elem.Atomic && elem.Align != c.unqualified(elem).Align {
		c.doubt("the alignment of an array of atomic structs")
	}
	d.arrayQualifiers, d.typ = d.readQualifiers(list), arrayType(elem, -1)
	if size == nil {
		return
	}
	length := c.value(size)
	if !length.typ.IsInteger() {
		c.fail("the length of an array must be an integer")
	}
	length = c.convert(length, ir.LongType)
	if known, ok := evaluate(length, c.scope == c.top); ok && !c.isVariable(elem) {
		d.typ = c.fixedArray(elem, int64(known.bits))
		return
	}
	if c.scope == c.top {
		c.fail("the length of an array at file scope must be constant")
	}
	set, get := c.temporary(length)
	c.pending = append(c.pending, set)
	c.lengths[d.typ] = get
}

func (c *checker) fixedArray(elem *ir.Type, length int64) *ir.Type {
	if length < 0 {
		c.fail("the length of an array is negative")
	}
	// A pointer to a vast array is harmless; objects have their own, lower limit.
	if elem.Size > 0 && length > 1<<56/elem.Size {
		c.fail("an array of %d elements is too large", length)
	}
	return arrayType(elem, length)
}

func (c *checker) functionSuffix(d *declarator, list *cc.ParameterTypeList) {
	if d.typ.Kind == ir.Array || d.typ.Kind == ir.Func {
		c.fail("a function cannot return %s", d.typ)
	}
	c.openScope()
	defer c.closeScope()
	result := c.unqualified(d.typ)
	d.params = &parameters{scope: c.scope}
	if list == nil {
		d.typ = functionType(result, nil, true)
		return
	}
	outer := c.takePending()
	var params []*ir.Type
	for item := list.ParameterList; item != nil; item = item.ParameterList {
		param := c.parameter(item.ParameterDeclaration)
		if param.typ.Kind == ir.Void {
			if param.name != "" || list.ParameterList.ParameterList != nil {
				c.fail("a parameter cannot be void")
			}
			break
		}
		sym := &symbol{kind: localSymbol, name: param.name, typ: c.adjusted(param), pos: param.pos, parameter: true}
		if param.staticLength && param.typ.Kind == ir.Array {
			sym.leastLength = cmp.Or(c.lengths[param.typ], c.number(ir.LongType, uint64(param.typ.Len)))
		}
		if sym.name != "" {
			c.bind(sym)
		}
		d.params.symbols, params = append(d.params.symbols, sym), append(params, sym.typ)
	}
	d.params.lengths, c.pending = c.pending, outer
	d.typ = functionType(result, params, list.Case == cc.ParameterTypeListVar)
}

func (c *checker) parameter(n *cc.ParameterDeclaration) *declarator {
	s := c.specifiers(n.DeclarationSpecifiers, false)
	if n.Declarator != nil {
		return c.declarator(s, n.Declarator, n.AttributeSpecifierList)
	}
	return c.abstractDeclarator(s, n.AbstractDeclarator)
}

// adjusted returns the type that a parameter really has.
func (c *checker) adjusted(param *declarator) *ir.Type {
	switch param.typ.Kind {
	case ir.Array:
		return c.qualify(ir.PointerTo(param.typ.Elem), param.arrayQualifiers)
	case ir.Func:
		return ir.PointerTo(param.typ)
	}
	return param.typ
}

func (c *checker) oldStyleSuffix(d *declarator, list *cc.IdentifierList) {
	c.functionSuffix(d, nil)
	d.params.oldStyle = true
	for ; list != nil; list = list.IdentifierList {
		sym := &symbol{kind: localSymbol, name: list.Token2.SrcStr(), typ: ir.IntType, pos: d.pos, parameter: true}
		d.params.symbols = append(d.params.symbols, sym)
		put(&d.params.scope.symbols, sym.name, sym)
	}
}

func (c *checker) takePending() []*expr {
	pending := c.pending
	c.pending = nil
	return pending
}
