package cfront

import (
	"cmp"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
)

// functionState is what the checker keeps while it is inside a function.
type functionState struct {
	symbol *symbol
	body   *body
	stmts  []stmt // of the body, or of the innermost statement expression

	labels               map[string]*label
	named                []*label // those and the local ones, in order
	blocks               int32    // opened so far
	loopDepth            int
	breakTo, continueTo  *label
	innermostSwitchCases *switchCases
}

func (c *checker) functionDefinition(n *cc.FunctionDefinition) {
	s := c.specifiers(n.DeclarationSpecifiers, false)
	d := c.declarator(s, n.Declarator)
	if d.typ.Kind != ir.Func || d.params == nil {
		c.fail("%s has a body, but is not a function", d.name)
	}
	sym := c.declareLinked(functionSymbol, s, d, nil)
	system := c.inSystemHeader()
	switch {
	case system && !s.static:
		return // an inline twin of a library function, which gcc uses only when it optimises
	case sym.body != nil && !sym.inline:
		c.fail("%s is defined twice", d.name)
	}
	sym.defined, sym.inline, sym.pos, sym.wanted = true, s.inline && !s.static, d.pos, !system
	sym.body = c.functionHead(d, n)
	checkBody := func() { c.functionBody(sym, d.params, n.CompoundStatement) }
	if system {
		c.deferred[sym] = checkBody
	} else {
		sym.body.signature = signature(n, d, sym.body)
		checkBody()
	}
	sym.body.unmodelled = cmp.Or(sym.body.unmodelled, c.file.TakeDoubt(n))
}

func (c *checker) functionHead(d *declarator, n *cc.FunctionDefinition) *body {
	c.scope = d.params.scope
	defer c.closeScope()
	for list := n.DeclarationList; list != nil; list = list.DeclarationList {
		c.oldStyleDeclaration(list.Declaration, d.params)
	}
	c.pos = d.pos
	b := &body{params: d.params.symbols, oldStyle: d.params.oldStyle, first: d.pos, end: d.pos}
	var params []*ir.Type
	for _, param := range b.params {
		c.checkObject(param)
		params = append(params, param.typ)
	}
	if result := d.typ.Elem; result.Kind != ir.Void && !c.isComplete(result) {
		c.fail("%s returns the incomplete type %s", d.name, result)
	}
	b.typ = functionType(d.typ.Elem, params, d.typ.Variadic && hasPrototype(d.typ))
	b.signature = b.typ.Declare(d.name)
	if n.DeclarationSpecifiers != nil {
		if start := c.file.Pos(n.DeclarationSpecifiers); start.File == d.pos.File {
			b.first.Line = min(start.Line, d.pos.Line)
		}
	}
	if c.at(n.CompoundStatement.Token2); c.pos.File == d.pos.File {
		b.end = c.pos
	}
	return b
}

func (c *checker) oldStyleDeclaration(n *cc.Declaration, params *parameters) {
	s := c.specifiers(n.DeclarationSpecifiers, false)
	for list := n.InitDeclaratorList; list != nil; list = list.InitDeclaratorList {
		d := c.declarator(s, list.InitDeclarator.Declarator)
		sym := c.scope.symbols[d.name]
		if !params.oldStyle || sym == nil {
			c.fail("%s is not a parameter; is a semicolon missing?", d.name)
		}
		sym.typ = c.adjusted(d)
	}
	params.lengths = append(params.lengths, c.takePending()...)
}

func (c *checker) functionBody(sym *symbol, params *parameters, n *cc.CompoundStatement) {
	c.function, c.scope = &functionState{symbol: sym, body: sym.body}, params.scope
	c.pos = sym.pos
	for _, length := range params.lengths {
		c.emit(stmt{kind: evaluateStmt, x: length})
	}
	for _, param := range sym.body.params {
		c.requireLengths(param.typ)
	}
	sym.body.prologue = len(c.function.stmts)
	// The parser opens each body with a declaration of __func__, which identifier makes when it is needed.
	c.blockItems(n.BlockItemList.BlockItemList)
	for _, target := range c.function.named {
		if !target.placed {
			c.pos = target.pos
			c.fail("label %s is not defined", target.name)
		}
	}
	sym.body.stmts, sym.mentions = c.function.stmts, c.mentions
}

// signature spells a definition's prototype with the source's own typedefs.
func signature(n *cc.FunctionDefinition, d *declarator, b *body) string {
	if b.oldStyle || n.DeclarationSpecifiers == nil {
		var params []string
		for _, param := range b.params {
			params = append(params, param.typ.Declare(param.name))
		}
		text := b.typ.Elem.Declare(d.name + "(" + strings.Join(params, ", ") + ")")
		if n.DeclarationSpecifiers != nil && strings.HasPrefix(cc.NodeSource(n.DeclarationSpecifiers), "static") {
			return "static " + text
		}
		return text
	}
	var text []byte
	for _, token := range append(cc.NodeTokens(n.DeclarationSpecifiers), cc.NodeTokens(n.Declarator)...) {
		word := token.Src()
		if len(text) > 0 && spaceBetween(text[len(text)-1], word[0], len(token.Sep()) > 0) {
			text = append(text, ' ')
		}
		text = append(text, word...)
	}
	return string(text)
}

func spaceBetween(left, right byte, inSource bool) bool {
	isWord := func(c byte) bool { return !strings.ContainsRune("()[]{}*,.;+-/", rune(c)) }
	if left == '(' || right == ')' || right == ',' {
		return false
	}
	return inSource || left == ',' || isWord(left) && isWord(right)
}
