package cfront

import (
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

func (c *checker) call(n *cc.PostfixExpression) *expr {
	var nodes []cc.ExpressionNode
	for list := n.ArgumentExpressionList; list != nil; list = list.ArgumentExpressionList {
		nodes = append(nodes, list.AssignmentExpression)
	}
	var callee *expr
	if name, ok := n.PostfixExpression.(*cc.PrimaryExpression); ok && name.Case == cc.PrimaryExpressionIdent {
		c.at(name.Token)
		if e := c.builtin(name.Token.SrcStr(), nodes); e != nil {
			return e
		}
		callee = c.rvalue(c.calleeNamed(name.Token.SrcStr()))
	} else {
		callee = c.value(n.PostfixExpression)
	}
	args := c.values(nodes)
	c.at(n.Token)
	return c.apply(callee, args...)
}

func (c *checker) values(nodes []cc.ExpressionNode) []*expr {
	values := make([]*expr, len(nodes))
	for i, n := range nodes {
		values[i] = c.value(n)
	}
	return values
}

// calleeNamed declares an unknown function as gcc does: with its real type if it is
// built in, and otherwise as returning int.
func (c *checker) calleeNamed(name string) *expr {
	if c.scope.lookup(name) != nil {
		return c.identifier(name)
	}
	if sym := c.linked[name]; sym != nil {
		return c.object(sym)
	}
	sym := &symbol{kind: functionSymbol, name: name, typ: functionType(ir.IntType, nil, true), pos: c.pos}
	sym.linkName, sym.weak = name, c.file.Weak[name]
	plain := strings.TrimPrefix(name, "__builtin_")
	switch {
	case libc.Lookup(plain).Has(libc.BuiltIn):
		if sym.typ, sym.linkName = libc.Lookup(plain).Type, plain; plain == name && !c.unit.KeepsBuiltin(name) {
			c.unmodelled("a call of " + name + ", which is not declared and may not be built in,")
		}
	case libc.Lookup(name).Has(libc.BuiltIn):
		sym.typ = libc.Lookup(name).Type
	case plain != name || isAtomicBuiltin(name):
		// Not even its type is known; an opaque one goes with every use.
		if c.unmodelled(name); c.function == nil {
			c.doubt(name)
		}
		sym.typ = functionType(longDoubleType, nil, true)
		return c.object(sym)
	}
	c.linked[name], c.unit.symbols = sym, append(c.unit.symbols, sym)
	return c.object(sym)
}

// apply calls through a pointer, converting the arguments as its type asks.
func (c *checker) apply(callee *expr, args ...*expr) *expr {
	if callee.typ.Kind != ir.Pointer || callee.typ.Elem.Kind != ir.Func {
		c.fail("%s cannot be called", callee.typ)
	}
	t := callee.typ.Elem
	e := c.node(callExpr, t.Elem, callee, nil)
	e.effects = true
	if len(args) < len(t.Params) || len(args) > len(t.Params) && !t.Variadic {
		c.fail("the call has %d arguments, but the function takes %d", len(args), len(t.Params))
	}
	if e.typ.Kind != ir.Void && !c.isComplete(e.typ) {
		c.fail("the call returns the incomplete type %s", e.typ)
	}
	for i, arg := range args {
		if i < len(t.Params) {
			e.args = append(e.args, c.assignable(arg, t.Params[i]))
			continue
		}
		if arg.typ.IsRecord() && hasPrototype(t) {
			c.unmodelled("a struct among variable arguments")
		}
		e.args = append(e.args, c.promoteArgument(arg))
	}
	return e
}
