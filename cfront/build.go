package cfront

import (
	"cmp"
	"math"

	"github.com/invsift/invsift/cfront/internal/flow"
	"github.com/invsift/invsift/internal/c/ir"
)

// This file has the constructors of expressions. They fold constants, and apply no rule of C.

func (c *checker) node(kind exprKind, t *ir.Type, x, y *expr) *expr {
	return &expr{kind: kind, typ: t, pos: c.pos, x: x, y: y, effects: x != nil && x.effects || y != nil && y.effects}
}

// number returns an integer, the bits of a float, or a null pointer.
func (c *checker) number(t *ir.Type, bits uint64) *expr {
	if t.IsInteger() {
		bits = t.Wrap(bits)
	}
	return &expr{kind: constantExpr, typ: t, pos: c.pos, bits: bits}
}

func (c *checker) float(t *ir.Type, x float64) *expr { return c.number(t, flow.FloatBits(t, x)) }

// unknown returns a value that is not modelled, after evaluating the operands.
func (c *checker) unknown(t *ir.Type, construct string, operands ...*expr) *expr {
	e := c.node(operationExpr, t, nil, nil)
	e.op, e.text = ir.Unknown, construct
	for _, operand := range operands {
		e.args, e.effects = append(e.args, operand), e.effects || operand.effects
	}
	return e
}

// operation applies an instruction that is not Checked; y may be nil.
func (c *checker) operation(op ir.Op, t *ir.Type, x, y *expr) *expr {
	e := c.node(operationExpr, t, x, y)
	e.op = op
	return c.folded(e)
}

// arithmetic applies an instruction that yields the type of x, and that signed overflow makes undefined.
func (c *checker) arithmetic(op ir.Op, x, y *expr) *expr {
	e := c.node(operationExpr, x.typ, x, y)
	e.op, e.checked = op, x.typ.Signed && !c.wraps
	return c.folded(e)
}

// folded leaves an undefined operation in place, except that 1 << 31 is a constant, as gcc promises.
func (c *checker) folded(e *expr) *expr {
	if !e.x.isConstant() || !e.lastOperand().isConstant() {
		return e
	}
	bits, outcome := e.fold(e.x.bits, e.lastOperand().bits)
	if outcome == flow.NotFolded || outcome == flow.Wrapped && e.checked && e.op != ir.Shl {
		return e
	}
	if e.op != ir.Convert && e.op != ir.Neg && e.typ.Kind == ir.Float && math.IsNaN(math.Float64frombits(bits)) {
		return e // its sign is known only at run time
	}
	return c.number(e.typ, bits)
}

// lastOperand is y, or x for a unary operation.
func (e *expr) lastOperand() *expr { return cmp.Or(e.y, e.x) }

// fold computes an operation from the values of its first and last operands.
func (e *expr) fold(x, y uint64) (uint64, flow.Outcome) {
	return flow.Fold(e.op, e.typ, flow.Operand{Type: e.x.typ, Bits: x}, flow.Operand{Type: e.lastOperand().typ, Bits: y})
}

// choice is condition ? yes : no, for arms of one type.
func (c *checker) choice(condition, yes, no *expr) *expr {
	switch {
	case condition.isZero():
		return no
	case condition.isConstant():
		return yes
	}
	e := c.node(conditionalExpr, yes.typ, condition, yes)
	e.z, e.effects = no, e.effects || no.effects
	return e
}

// both, either and negation work on Bools.
func (c *checker) both(x, y *expr) *expr   { return c.choice(x, y, c.number(ir.BoolType, 0)) }
func (c *checker) either(x, y *expr) *expr { return c.choice(x, c.number(ir.BoolType, 1), y) }

func (c *checker) negation(x *expr) *expr {
	flipped := *x
	switch {
	case x.isOperation(ir.Eq):
		flipped.op = ir.Ne
	case x.isOperation(ir.Ne):
		flipped.op = ir.Eq
	default:
		return c.operation(ir.Eq, ir.BoolType, x, c.number(ir.BoolType, 0))
	}
	return &flipped
}

// sequence evaluates the items in turn, and has the value of the last.
func (c *checker) sequence(items ...*expr) *expr {
	if len(items) == 1 {
		return items[0]
	}
	first, rest := c.sequence(items[:len(items)/2]...), c.sequence(items[len(items)/2:]...)
	if first.isConstant() {
		return rest
	}
	e := c.node(sequenceExpr, rest.typ, first, rest)
	e.width = rest.width
	return e
}

// temporary returns an expression that saves a scalar, and one that then yields it any number of times.
func (c *checker) temporary(e *expr) (set, get *expr) {
	if e.isConstant() {
		return e, e
	}
	variable := c.object(&symbol{kind: localSymbol, typ: e.typ})
	set, get = c.node(assignExpr, e.typ, variable, e), c.rvalue(variable)
	get.width = e.width
	return set, get
}

// retyped returns the value e under a type that needs no conversion.
func retyped(e *expr, t *ir.Type) *expr {
	if e.typ == t && e.width == 0 {
		return e
	}
	twin := *e
	twin.typ, twin.width = t, 0
	return &twin
}
