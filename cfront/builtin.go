package cfront

import (
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
)

// builtinAnyway lists the functions that gcc expands in place under their plain names too.
var builtinAnyway = []string{"alloca", "isnan", "isinf", "isdigit"}

// builtin expands a call of one of gcc's built-ins that is no function call. It returns nil for any other.
func (c *checker) builtin(name string, nodes []cc.ExpressionNode) *expr {
	plain, prefixed := strings.CutPrefix(name, "__builtin_")
	if !prefixed && !isAtomicBuiltin(name) && (!slices.Contains(builtinAnyway, name) || c.scope.lookup(name) != nil && name != "alloca") {
		return nil
	}
	if sym := c.linked[name]; sym != nil && (sym.body != nil || sym.kind != functionSymbol) {
		return nil
	}
	if e := c.lazyBuiltin(plain, nodes); e != nil {
		return e
	}
	expand, known := builtins[plain]
	if !known {
		return nil
	}
	c.needArguments(name, nodes, expand.arity)
	return expand.build(c, c.values(nodes))
}

func (c *checker) needArguments(name string, nodes []cc.ExpressionNode, count int) {
	if len(nodes) < count {
		c.fail("%s needs %d arguments", name, count)
	}
}

// lazyBuiltin expands those that do not evaluate all of their arguments.
func (c *checker) lazyBuiltin(name string, nodes []cc.ExpressionNode) *expr {
	flag := func(holds bool) *expr {
		if holds {
			return c.number(ir.IntType, 1)
		}
		return c.number(ir.IntType, 0)
	}
	switch name {
	case "constant_p":
		c.needArguments(name, nodes, 1)
		commas := c.commas
		e := c.expr(nodes[0])
		isConstant := e.isConstant() || e.kind == objectExpr && e.sym.image != nil
		// gcc finds (1, 1) constant only when it optimises.
		if c.commas > commas || !isConstant && (c.unit.Optimizes || !isPlainlyVariable(c.rvalue(e))) {
			return c.unknown(ir.IntType, "__builtin_constant_p of what gcc may or may not work out")
		}
		return flag(isConstant)
	case "choose_expr":
		c.needArguments(name, nodes, 3)
		if c.integerConstant(nodes[0], "the first argument of __builtin_choose_expr") != 0 {
			return c.expr(nodes[1])
		}
		return c.expr(nodes[2])
	case "types_compatible_p":
		c.needArguments(name, nodes, 2)
		a, b := c.typeArgument(nodes[0]), c.typeArgument(nodes[1])
		// The qualifiers of an array's elements count for nothing either.
		return flag(c.same(c.qualify(a, qualifiersOf(b)), c.qualify(b, qualifiersOf(a))))
	case "va_arg":
		c.needArguments(name, nodes, 2)
		return c.vaArg(c.vaList(c.value(nodes[0])), c.typeArgument(nodes[1]))
	case "va_start":
		c.needArguments(name, nodes, 1)
		if c.function == nil || !c.function.body.typ.Variadic {
			c.fail("va_start is used in a function with fixed arguments")
		}
		return c.effect(ir.VaStart, ir.VoidType, c.vaList(c.value(nodes[0])))
	}
	return nil
}

// isPlainlyVariable reports whether e is arithmetic on objects that are not const, which gcc cannot reduce to a constant.
func isPlainlyVariable(e *expr) bool {
	leaves := leavesOf(e)
	return e.typ.IsScalar() && len(leaves) <= maxStudied && !seemsConstant(e, nil) && !slices.ContainsFunc(leaves, func(leaf *expr) bool {
		if leaf.kind != loadExpr {
			return true
		}
		base, _ := evaluateAddress(leaf.x, true)
		return leaf.x.typ.Const || base.sym != nil && (base.sym.image != nil || base.sym.typ.Innermost().Const)
	})
}

func (c *checker) effect(op ir.Op, t *ir.Type, x *expr) *expr {
	e := c.node(operationExpr, t, x, nil)
	e.op, e.effects = op, true
	return e
}

// likeCall marks the expansion of a built-in that writes: it runs as a whole, before or after any other operand.
func (c *checker) likeCall(e *expr) *expr {
	block := c.node(blockExpr, e.typ, nil, e)
	block.effects = true
	return block
}

func (c *checker) vaList(e *expr) *expr {
	if e.typ.Kind != ir.Pointer || e.typ.Elem.Name != "struct __va_list_tag" {
		c.fail("%s is not a va_list", e.typ)
	}
	return e
}

// An expansion builds a built-in from the values of at least arity arguments.
type expansion struct {
	arity int
	build func(c *checker, args []*expr) *expr
}

var builtins map[string]expansion

func init() {
	first := func(t *ir.Type) expansion {
		return expansion{2, func(c *checker, args []*expr) *expr {
			return c.sequence(append(args[1:], c.convert(args[0], t))...)
		}}
	}
	nothing := expansion{1, func(c *checker, args []*expr) *expr { return c.cast(c.sequence(args...), ir.VoidType) }}
	builtins = map[string]expansion{
		"expect":                  first(ir.LongType),
		"expect_with_probability": first(ir.LongType),
		"assume_aligned":          first(voidPointer),
		"prefetch":                nothing,
		"va_end":                  nothing,
		"va_copy": {2, func(c *checker, args []*expr) *expr {
			return c.cast(c.assign(c.pointee(c.vaList(args[0])), c.rvalue(c.pointee(c.vaList(args[1])))), ir.VoidType)
		}},
		"unreachable": {0, func(c *checker, _ []*expr) *expr {
			e := c.effect(ir.Require, ir.VoidType, c.number(ir.BoolType, 0))
			e.text = "__builtin_unreachable is reached"
			return e
		}},
		"trap": {0, func(c *checker, _ []*expr) *expr { return c.apply(c.rvalue(c.calleeNamed("__builtin_abort"))) }},
		"alloca": {1, func(c *checker, args []*expr) *expr {
			return c.convert(c.effect(ir.Alloca, charPointer, c.convert(args[0], ir.LongType)), voidPointer)
		}},
		"isdigit": {1, func(c *checker, args []*expr) *expr {
			digit := c.binary("-", c.convert(c.convert(args[0], ir.IntType), ir.UIntType), c.number(ir.IntType, '0'))
			return c.binary("<=", digit, c.number(ir.IntType, 9))
		}},
		"add_overflow": {3, overflowBuiltin("+")},
		"sub_overflow": {3, overflowBuiltin("-")},
		"mul_overflow": {3, overflowBuiltin("*")},
	}
	addFloatBuiltins(builtins)
	addAtomicBuiltins(builtins)
}

// typeArgument unwraps a type that the prelude's macros have put in sizeof.
func (c *checker) typeArgument(node cc.ExpressionNode) *ir.Type {
	n, ok := node.(*cc.UnaryExpression)
	if !ok || n.TypeName == nil {
		c.fail("a type is expected")
	}
	return c.unqualified(c.typeName(n.TypeName))
}

func (c *checker) vaArg(list *expr, t *ir.Type) *expr {
	if isAggregate(t) {
		c.unmodelled("a struct among variable arguments")
		return c.rvalue(c.pointee(c.number(ir.PointerTo(t), 0)))
	}
	if !t.IsScalar() && t.Kind != ir.Opaque {
		c.fail("va_arg cannot yield %s", t)
	}
	return c.effect(ir.VaArg, t, list)
}

// overflowBuiltin expands __builtin_add_overflow and its kin where a long holds the exact result.
func overflowBuiltin(operator string) func(*checker, []*expr) *expr {
	return func(c *checker, args []*expr) *expr {
		x, y, target := args[0], args[1], c.pointee(args[2])
		for _, t := range []*ir.Type{x.typ, y.typ, target.typ} {
			if !t.IsInteger() || t.Size > 4 || operator == "*" && !x.typ.Signed && !y.typ.Signed {
				c.unmodelled("a wide overflow built-in")
				return c.unknown(ir.BoolType, "an overflow built-in")
			}
		}
		set, exact := c.temporary(c.binary(operator, c.convert(x, ir.LongType), c.convert(y, ir.LongType)))
		return c.likeCall(c.sequence(set, c.comparison("!=", c.assign(target, exact), exact)))
	}
}
