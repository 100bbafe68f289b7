package cfront

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
)

func (c *checker) emit(s stmt) {
	s.pos, s.scope = c.pos, c.scope.number
	c.function.stmts = append(c.function.stmts, s)
}

func (c *checker) jump(target *label) { c.emit(stmt{kind: jumpStmt, target: target}) }

func (c *checker) label(target *label) {
	target.placed = true
	c.emit(stmt{kind: labelStmt, target: target})
}

// jumpUnless goes on if the Bool holds.
func (c *checker) jumpUnless(condition *expr, otherwise *label) {
	next := &label{}
	c.emit(stmt{kind: branchStmt, x: condition, target: next, otherwise: otherwise})
	c.label(next)
}

func (c *checker) condition(n cc.ExpressionNode) *expr { return c.truth(c.value(n)) }

func (c *checker) evaluate(n cc.ExpressionNode) {
	if n != nil {
		c.emit(stmt{kind: evaluateStmt, x: c.value(n)})
	}
}

func (c *checker) blockItems(list *cc.BlockItemList) {
	for ; list != nil; list = list.BlockItemList {
		c.blockItem(list.BlockItem)
	}
}

func (c *checker) blockItem(n *cc.BlockItem) {
	switch n.Case {
	case cc.BlockItemDecl:
		c.declaration(n.Declaration)
	case cc.BlockItemStmt:
		c.statement(n.Statement)
	case cc.BlockItemLabel:
		for names := n.LabelDeclaration.IdentifierList; names != nil; names = names.IdentifierList {
			put(&c.scope.labels, names.Token2.SrcStr(), &label{name: names.Token2.SrcStr()})
		}
	case cc.BlockItemFuncDef:
		d := c.declarator(c.specifiers(n.DeclarationSpecifiers, false), n.Declarator)
		c.unmodelled("a nested function")
		put(&c.scope.symbols, d.name, &symbol{kind: localSymbol, name: d.name, typ: ir.PointerTo(d.typ)})
		c.mentionAll(n.CompoundStatement)
	}
}

// mentionAll notes every function and static object that code which is not checked may name.
func (c *checker) mentionAll(n cc.Node) {
	for _, token := range cc.NodeTokens(n) {
		if sym := c.linked[token.SrcStr()]; sym != nil {
			c.mentions = append(c.mentions, sym)
		}
	}
}

func (c *checker) statement(n *cc.Statement) {
	switch n.Case {
	case cc.StatementExpr:
		c.evaluate(n.ExpressionStatement.ExpressionList)
	case cc.StatementCompound:
		c.openBlock()
		c.blockItems(n.CompoundStatement.BlockItemList)
		c.closeBlock()
	case cc.StatementLabeled:
		c.labeledStatement(n.LabeledStatement)
	case cc.StatementSelection:
		defer c.openImplicitBlock()()
		if n.SelectionStatement.Case == cc.SelectionStatementSwitch {
			c.switchStatement(n.SelectionStatement)
		} else {
			c.ifStatement(n.SelectionStatement)
		}
	case cc.StatementIteration:
		c.loop(n.IterationStatement)
	case cc.StatementJump:
		c.jumpStatement(n.JumpStatement)
	case cc.StatementAsm:
		c.assemblyStatement(n.AsmStatement.Asm)
	}
}

// openImplicitBlock opens one of the blocks that need no braces, and returns what closes it.
// They end the tags and compound literals in them, but only since C99.
func (c *checker) openImplicitBlock() (closeIt func()) {
	if c.unit.Year < 1999 {
		return func() {}
	}
	c.openBlock()
	return c.closeBlock
}

// subStatement checks a branch or a body.
func (c *checker) subStatement(n *cc.Statement) {
	if n.Case != cc.StatementCompound {
		defer c.openImplicitBlock()()
	}
	c.statement(n)
}

func (c *checker) ifStatement(n *cc.SelectionStatement) {
	otherwise, end := &label{}, &label{}
	c.jumpUnless(c.condition(n.ExpressionList), otherwise)
	c.subStatement(n.Statement)
	if n.Statement2 == nil {
		c.label(otherwise)
		return
	}
	c.jump(end)
	c.label(otherwise)
	c.subStatement(n.Statement2)
	c.label(end)
}

// maxLoopDepth is there because the cost of SSA form grows with the square of the depth.
const maxLoopDepth = 200

func (c *checker) loop(n *cc.IterationStatement) {
	defer c.openImplicitBlock()()
	test, step := n.ExpressionList, n.ExpressionList2
	switch n.Case {
	case cc.IterationStatementFor:
		c.evaluate(n.ExpressionList)
		test, step = n.ExpressionList2, n.ExpressionList3
	case cc.IterationStatementForDecl:
		if c.unit.Year < 1999 {
			c.openBlock() // gcc would reject this, but its meaning is plain
			defer c.closeBlock()
		}
		c.declaration(n.Declaration)
	}
	head, next, end := &label{looped: true}, &label{}, &label{}
	c.at(n.Token)
	c.label(head)
	if test != nil && n.Case != cc.IterationStatementDo {
		c.jumpUnless(c.condition(test), end)
	}
	f := c.function
	outerBreak, outerContinue := f.breakTo, f.continueTo
	f.breakTo, f.continueTo = end, next
	if f.loopDepth++; f.loopDepth > maxLoopDepth {
		c.fail("loops are nested more than %d deep", maxLoopDepth)
	}
	c.subStatement(n.Statement)
	f.loopDepth--
	f.breakTo, f.continueTo = outerBreak, outerContinue
	c.at(n.Token)
	c.label(next)
	c.evaluate(step)
	if n.Case == cc.IterationStatementDo {
		c.jumpUnless(c.condition(test), end)
	}
	c.jump(head)
	c.label(end)
}

func (c *checker) jumpStatement(n *cc.JumpStatement) {
	c.at(n.Token)
	switch n.Case {
	case cc.JumpStatementGoto:
		c.jump(c.namedLabel(n.Token2.SrcStr()))
	case cc.JumpStatementGotoExpr:
		c.unmodelled("a computed goto")
		c.evaluate(n.ExpressionList)
	case cc.JumpStatementReturn:
		c.returnStatement(n)
	default:
		target := c.function.breakTo
		if n.Case == cc.JumpStatementContinue {
			target = c.function.continueTo
		}
		if target == nil {
			c.fail("%s is not in a loop", n.Token.SrcStr())
		}
		c.jump(target)
	}
}

func (c *checker) returnStatement(n *cc.JumpStatement) {
	var result *expr
	if t := c.function.body.typ.Elem; t.Kind == ir.Void {
		c.evaluate(n.ExpressionList)
	} else if n.ExpressionList != nil {
		result = c.assignable(c.value(n.ExpressionList), t)
	}
	c.at(n.Token)
	if result != nil && result.typ.Kind == ir.Pointer && isLocalAddress(result) {
		result = c.unknown(result.typ, "the returned address of a local, for which gcc may return null", result)
	}
	c.emit(stmt{kind: returnStmt, x: result})
}

// isLocalAddress reports whether e is, as written, an address in an automatic object.
func isLocalAddress(e *expr) bool {
	switch {
	case e.kind == sequenceExpr:
		return isLocalAddress(e.y)
	case e.isOperation(ir.Cast), e.isOperation(ir.Offset), e.isOperation(ir.IntToPointer), e.isOperation(ir.PointerToInt), e.isOperation(ir.Convert):
		return isLocalAddress(e.x)
	case e.kind != addressExpr && e.kind != decayExpr:
		return false
	}
	object := e.x
	for object.kind == memberExpr || object.kind == elementExpr {
		object = object.x
	}
	return (object.kind == objectExpr || object.kind == literalExpr) && object.sym.kind == localSymbol
}

func (c *checker) namedLabel(name string) *label {
	f := c.function
	target := f.labels[name]
	for s := c.scope; s != nil; s = s.parent {
		if local := s.labels[name]; local != nil {
			target = local
			break
		}
	}
	if target == nil {
		target = &label{name: name}
		put(&f.labels, name, target)
	}
	if !target.looped {
		target.looped, target.pos = true, c.pos
		f.named = append(f.named, target)
	}
	return target
}

// switchCases collects the labels of one switch.
type switchCases struct {
	typ       *ir.Type
	ranges    []caseRange
	otherwise *label
}

type caseRange struct {
	low, high num.Int
	target    *label
}

func (c *checker) labeledStatement(n *cc.LabeledStatement) {
	c.at(n.Token)
	target, cases := &label{pos: c.pos}, c.function.innermostSwitchCases
	switch {
	case n.Case == cc.LabeledStatementLabel:
		if target = c.namedLabel(n.Token.SrcStr()); target.placed {
			c.fail("label %s is defined twice", target.name)
		}
	case cases == nil:
		c.fail("%s is not in a switch", n.Token.SrcStr())
	case n.Case == cc.LabeledStatementDefault && cases.otherwise != nil:
		c.fail("the switch has two default labels")
	case n.Case == cc.LabeledStatementDefault:
		cases.otherwise = target
	default:
		bound := func(n cc.ExpressionNode) num.Int {
			return num.OfBits(cases.typ.Wrap(c.constant(n, "a case label").bits), cases.typ.Signed)
		}
		low := bound(n.ConstantExpression)
		high := low
		if n.Case == cc.LabeledStatementRange {
			high = bound(n.ConstantExpression2)
		}
		if !high.Less(low) {
			cases.ranges = append(cases.ranges, caseRange{low, high, target})
		}
	}
	c.label(target)
	c.statement(n.Statement)
}

// switchStatement puts the tests after the body, when all the cases are known.
func (c *checker) switchStatement(n *cc.SelectionStatement) {
	value := c.promote(c.value(n.ExpressionList))
	if value.typ.Kind == ir.Opaque {
		c.unmodelled("a switch on " + value.typ.Name)
		value = c.convert(value, ir.LongType)
	}
	if !value.typ.IsInteger() {
		c.fail("a switch needs an integer, not %s", value.typ)
	}
	set, get := c.temporary(value)
	cases, tests, end := &switchCases{typ: value.typ}, &label{}, &label{}
	c.emit(stmt{kind: evaluateStmt, x: set})
	c.jump(tests)

	f := c.function
	outerBreak, outerCases := f.breakTo, f.innermostSwitchCases
	f.breakTo, f.innermostSwitchCases = end, cases
	c.statement(n.Statement)
	f.breakTo, f.innermostSwitchCases = outerBreak, outerCases
	c.jump(end)

	c.at(n.Token)
	c.label(tests)
	for _, r := range cases.ranges {
		next := &label{}
		c.emit(stmt{kind: branchStmt, x: c.inRange(get, r), target: r.target, otherwise: next})
		c.label(next)
	}
	if cases.otherwise != nil {
		c.jump(cases.otherwise)
	}
	c.label(end)
	c.rejectOverlaps(cases.ranges)
}

func (c *checker) inRange(value *expr, r caseRange) *expr {
	low, high := c.number(value.typ, r.low.Bits()), c.number(value.typ, r.high.Bits())
	if r.low.Eq(r.high) {
		return c.operation(ir.Eq, ir.BoolType, value, low)
	}
	return c.both(c.operation(ir.Le, ir.BoolType, low, value), c.operation(ir.Le, ir.BoolType, value, high))
}

func (c *checker) rejectOverlaps(ranges []caseRange) {
	slices.SortStableFunc(ranges, func(a, b caseRange) int { return a.low.Cmp(b.low) })
	for i := 1; i < len(ranges); i++ {
		if !ranges[i-1].high.Less(ranges[i].low) {
			c.pos = ranges[i].target.pos
			c.fail("the switch has two cases for %s", ranges[i].low)
		}
	}
}

// statementExpression reads ({ ... }), whose value is that of its last statement.
func (c *checker) statementExpression(n *cc.CompoundStatement) *expr {
	f := c.function
	if f == nil {
		c.fail("a statement expression must be inside a function")
	}
	c.openScope()
	defer c.closeScope()
	outer, pending := f.stmts, c.takePending()
	f.stmts = nil
	var last *cc.Statement
	for list := n.BlockItemList; list != nil; list = list.BlockItemList {
		c.blockItem(list.BlockItem)
		last = list.BlockItem.Statement
	}
	for last != nil && last.Case == cc.StatementLabeled {
		last = last.LabeledStatement.Statement
	}
	e := &expr{kind: blockExpr, typ: ir.VoidType, pos: c.pos, effects: true, stmts: f.stmts}
	if last != nil && last.Case == cc.StatementExpr && last.ExpressionStatement.ExpressionList != nil {
		e.stmts, e.y = f.stmts[:len(f.stmts)-1], f.stmts[len(f.stmts)-1].x
		e.typ = e.y.typ
	}
	f.stmts, c.pending = outer, pending
	return e
}
