package cfront

import (
	"cmp"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
)

func (c *checker) declaration(n *cc.Declaration) {
	switch n.Case {
	case cc.DeclarationAssert:
		c.staticAssert(n.StaticAssertDeclaration)
	case cc.DeclarationAuto:
		s := &specifiers{typ: c.value(n.Initializer.AssignmentExpression).typ}
		c.declare(s, c.declarator(s, n.Declarator), &cc.InitDeclarator{Initializer: n.Initializer})
	default:
		s := c.specifiers(n.DeclarationSpecifiers, n.InitDeclaratorList == nil)
		for list := n.InitDeclaratorList; list != nil; list = list.InitDeclaratorList {
			item := list.InitDeclarator
			c.declare(s, c.declarator(s, item.Declarator, list.AttributeSpecifierList, item.AttributeSpecifierList), item)
		}
	}
}

func (c *checker) staticAssert(n *cc.StaticAssertDeclaration) {
	c.at(n.Token)
	if c.integerConstant(n.ConstantExpression, "a static assertion") == 0 {
		c.at(n.Token)
		c.fail("static assertion failed: %s", n.Token4.SrcStr())
	}
}

func (c *checker) declare(s *specifiers, d *declarator, n *cc.InitDeclarator) {
	for _, length := range c.takePending() {
		c.emit(stmt{kind: evaluateStmt, x: length})
	}
	switch {
	case s.typedef:
		c.declareType(d)
	case d.typ.Kind == ir.Func && n.Initializer != nil:
		c.fail("function %s is initialised like a variable", d.name)
	case d.typ.Kind == ir.Func:
		c.declareLinked(functionSymbol, s, d, n.Asm)
	case c.scope == c.top || s.extern:
		sym := c.declareLinked(staticSymbol, s, d, n.Asm)
		if !s.extern || n.Initializer != nil {
			c.defineStatic(sym, n.Initializer)
		}
	case s.static:
		sym := &symbol{kind: staticSymbol, name: d.name, typ: d.typ, owner: c.function.symbol}
		if sym.wanted = true; n.Asm != nil {
			c.doubt("the assembler name of the static " + sym.name)
		}
		c.placement(sym, d.attributes)
		c.bind(sym)
		c.unit.symbols, c.mentions = append(c.unit.symbols, sym), append(c.mentions, sym)
		c.defineStatic(sym, n.Initializer)
	default:
		c.declareLocal(d, n)
	}
}

func (c *checker) declareType(d *declarator) {
	t := d.typ
	if t.Kind == ir.Union && d.attributes.has("transparent_union") && len(t.Fields) > 0 && c.inSystemHeader() {
		t = voidPointer // as the socket functions take their addresses
	}
	if t.Name == "" && t.Enum {
		t.Name, t.Local = d.name, c.scope != c.top
	}
	if t.Name == "" && t.IsRecord() {
		for _, twin := range c.records[t].copies {
			twin.Name, twin.Local = d.name, c.scope != c.top
		}
	}
	if align, mayAlias := c.alignment(d.attributes), d.attributes.has("may_alias"); align > 0 || mayAlias {
		twin := c.copyType(c.unqualified(t))
		twin.Align, c.mayAlias[twin] = cmp.Or(align, t.Align), mayAlias
		t = c.qualify(twin, qualifiersOf(t))
	}
	c.noteDeclaration(ir.DeclaresTypedef, d.name, t)
	c.bind(&symbol{kind: typedefSymbol, name: d.name, typ: t, pos: d.pos})
}

// declareLinked declares a function or object that all such declarations of its name share.
func (c *checker) declareLinked(kind symbolKind, s *specifiers, d *declarator, asm *cc.Asm) *symbol {
	sym := c.linked[d.name]
	switch {
	case sym == nil:
		sym = &symbol{kind: kind, name: d.name, typ: d.typ, pos: d.pos}
		sym.linkName = strings.TrimPrefix(d.name, "__isoc99_")
		c.linked[d.name], c.unit.symbols = sym, append(c.unit.symbols, sym)
	case sym.kind != kind || kind == staticSymbol && !ir.Compatible(sym.typ, d.typ):
		c.fail("%s conflicts with its declaration at %s", d.name, sym.pos)
	case kind == functionSymbol && (hasPrototype(d.typ) || !hasPrototype(sym.typ)),
		kind == staticSymbol && !c.isComplete(sym.typ):
		// Functions may disagree, as a program's own getline does with stdio.h: each call is matched with the definition.
		sym.typ = d.typ
	}
	c.bind(sym)
	system := c.inSystemHeader()
	sym.weak = sym.weak || c.file.Weak[d.name]
	sym.fromSystem = sym.fromSystem || system
	sym.wanted = sym.wanted || !system && kind == staticSymbol
	sym.noReturn = sym.noReturn || s.noReturn || d.attributes.has("noreturn")
	switch {
	case s.static:
		if sym.linkName = ""; asm != nil {
			c.doubt("the assembler name of the static " + sym.name)
		}
	case asm != nil && !system && sym.linkName != "":
		sym.linkName = strings.Trim(asm.Token3.SrcStr(), `"`)
		if other := c.linked[sym.linkName]; other != nil && other.linkName == "" || !plainName.MatchString(sym.linkName) {
			c.doubt("the assembler name of " + sym.name)
		}
	}
	sym.returnsTwice = sym.returnsTwice || d.attributes.has("returns_twice")
	if !system {
		c.linkerAttributes(sym, d.attributes)
	}
	if name := cmp.Or(sym.linkName, d.name); kind == functionSymbol {
		c.noteDeclaration(ir.DeclaresFunction, name, d.typ)
	} else {
		c.noteDeclaration(ir.DeclaresGlobal, d.name, d.typ)
	}
	return sym
}

// noteDeclaration lists what the user's files declare outside functions.
func (c *checker) noteDeclaration(kind ir.DeclarationKind, name string, t *ir.Type) {
	if c.function == nil && !c.inSystemHeader() {
		c.unit.Declarations = append(c.unit.Declarations, ir.Declaration{Kind: kind, Name: name, Type: t, Pos: c.pos})
	}
}

func (c *checker) linkerAttributes(sym *symbol, attrs attributes) {
	const lastPriority = 65535
	sym.weak = sym.weak || attrs.has("weak")
	c.placement(sym, attrs)
	c.notePromises(sym, attrs)
	if arg, _ := attrs.argument("alias"); arg != nil {
		sym.alias, sym.wanted = strings.Trim(cc.NodeSource(arg), `"`), true
	}
	for name, priority := range map[string]*int64{"constructor": &sym.constructor, "destructor": &sym.destructor} {
		if arg, found := attrs.argument(name); arg != nil {
			*priority = c.integerConstant(arg, "a priority") + 1
		} else if found {
			*priority = lastPriority + 1
		}
	}
}

func (c *checker) defineStatic(sym *symbol, n *cc.Initializer) {
	if c.isVariable(sym.typ) {
		c.fail("%s has static storage, so its length must be constant", sym.name)
	}
	if !sym.defined || n != nil {
		sym.defined, sym.pos = true, c.pos
	}
	if n == nil {
		return
	}
	if sym.init != nil {
		c.fail("%s is defined twice", sym.name)
	}
	before := len(c.mentions)
	sym.init = c.initializer(sym.typ, n)
	sym.typ, sym.mentions = sym.init.typ, append(sym.mentions, c.mentions[before:]...)
}

// finishObject settles the type of a static object at the end of its unit.
func (c *checker) finishObject(sym *symbol) {
	sym.volatile = c.hasVolatile(sym.typ)
	if !sym.defined {
		return
	}
	c.pos = sym.pos
	if sym.typ.Kind == ir.Array && sym.typ.Len < 0 {
		sym.typ = arrayType(sym.typ.Elem, 1)
	}
	c.checkObject(sym)
	if sym.init != nil && sym.init.extent() > sym.typ.Size {
		sym.typ = c.copyType(sym.typ)
		sym.typ.Size = sym.init.extent()
	}
}

func (c *checker) checkObject(sym *symbol) {
	if !c.isComplete(sym.typ) {
		c.fail("%s has the incomplete type %s", sym.name, sym.typ)
	}
	if sym.typ.Size > maxObjectSize {
		c.fail("%s takes %d bytes, more than the limit of 2 GiB for one object", sym.name, sym.typ.Size)
	}
}

func (c *checker) declareLocal(d *declarator, n *cc.InitDeclarator) {
	sym := &symbol{kind: localSymbol, name: d.name, typ: d.typ, pos: d.pos, variableLength: c.isVariable(d.typ), block: c.scope.block}
	c.bind(sym)
	if cleanup, _ := d.attributes.argument("cleanup"); cleanup != nil {
		c.unmodelled("a cleanup attribute")
		c.expr(cleanup)
	}
	if n.Asm != nil {
		c.unmodelled("a variable in a named register")
	}
	declare := stmt{kind: declareStmt, sym: sym}
	switch {
	case sym.variableLength && n.Initializer != nil:
		c.fail("%s has a variable length, so it cannot be initialised", sym.name)
	case sym.variableLength:
		declare.x, _ = c.elementCount(sym.typ)
	case n.Initializer != nil:
		declare.init = c.initializer(sym.typ, n.Initializer)
		sym.typ = declare.init.typ
	}
	c.pos = d.pos
	c.checkObject(sym)
	if declare.init != nil && declare.init.extent() > sym.typ.Size {
		c.fail("only a static object can have its flexible array member initialised")
	}
	c.requireLengths(sym.typ)
	c.emit(declare)
}

// requireLengths makes it undefined for a variable length in t not to be positive.
func (c *checker) requireLengths(t *ir.Type) {
	for ; t.Kind == ir.Array || t.Kind == ir.Pointer; t = t.Elem {
		if c.isVariable(t) && !c.lengths[t].isConstant() {
			positive := c.effect(ir.Require, ir.VoidType, c.operation(ir.Lt, ir.BoolType, c.number(ir.LongType, 0), c.lengths[t]))
			positive.text = "the length of an array is not positive"
			c.emit(stmt{kind: evaluateStmt, x: positive})
		}
	}
}
