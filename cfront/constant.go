package cfront

import (
	"modernc.org/cc/v4"

	"github.com/invsift/invsift/cfront/internal/flow"
	"github.com/invsift/invsift/internal/c/ir"
)

// constant checks an integer constant expression; what says which.
func (c *checker) constant(n cc.ExpressionNode, what string) *expr {
	e := c.value(n)
	known, ok := evaluate(e, false)
	if !ok || !e.typ.IsInteger() {
		c.fail("%s must be an integer constant", what)
	}
	return c.number(e.typ, known.bits)
}

func (c *checker) integerConstant(n cc.ExpressionNode, what string) int64 {
	return int64(c.constant(n, what).bits)
}

// A staticValue is a number, or an offset from the address of sym.
type staticValue struct {
	bits uint64
	sym  *symbol
}

// evaluate works out a scalar as gcc does where it must be constant: overflow
// wraps, and if readsConst is set, a const variable stands for its initialiser.
func evaluate(e *expr, readsConst bool) (staticValue, bool) {
	switch e.kind {
	case constantExpr:
		return staticValue{bits: e.bits}, true
	case addressExpr, decayExpr:
		return evaluateAddress(e.x, readsConst)
	case operationExpr:
		return evaluateOperation(e, readsConst)
	case conditionalExpr:
		condition, ok := evaluate(e.x, readsConst)
		if !ok {
			break
		}
		if condition.bits != 0 {
			return evaluate(e.y, readsConst)
		}
		return evaluate(e.z, readsConst)
	case loadExpr:
		if init := constInitializer(e); readsConst && init != nil && init.value != nil {
			// Only one step, so that variables cannot define each other.
			return evaluate(init.value, false)
		}
	}
	return staticValue{}, false
}

// constInitializer returns the initialiser of the const variable or static compound literal that e loads.
func constInitializer(e *expr) *initializer {
	if e.kind == loadExpr && e.x.kind == objectExpr && (e.x.typ.Const || e.x.sym.name == "") && !e.x.typ.Volatile && !e.x.sym.weak {
		return e.x.sym.init
	}
	return nil
}

func evaluateAddress(e *expr, readsConst bool) (staticValue, bool) {
	switch e.kind {
	case objectExpr:
		return staticValue{sym: e.sym}, e.sym.kind != localSymbol
	case pointeeExpr:
		return evaluate(e.x, readsConst)
	case memberExpr:
		base, ok := evaluateAddress(e.x, readsConst)
		base.bits += uint64(e.field().Offset)
		return base, ok
	case elementExpr:
		base, baseOK := evaluateAddress(e.x, readsConst)
		index, indexOK := evaluate(e.y, readsConst)
		base.bits += index.bits * uint64(e.typ.Size)
		return base, baseOK && indexOK
	}
	return staticValue{}, false
}

func evaluateOperation(e *expr, readsConst bool) (staticValue, bool) {
	if e.x == nil {
		return staticValue{}, false
	}
	x, ok := evaluate(e.x, readsConst)
	y := x
	if ok && e.y != nil {
		y, ok = evaluate(e.y, readsConst)
	}
	switch {
	case !ok:
		return x, false
	case e.op == ir.Cast || e.op == ir.IntToPointer:
		return x, true
	case e.op == ir.Offset:
		return staticValue{x.bits + y.bits*e.bits, x.sym}, true
	case e.op == ir.Distance:
		return staticValue{bits: uint64(int64(x.bits-y.bits) / int64(e.bits))}, x.sym == y.sym
	case x.sym != nil || y.sym != nil:
		return x, false
	case e.op == ir.PointerToInt:
		return x, true
	}
	bits, outcome := e.fold(x.bits, y.bits)
	return staticValue{bits: bits}, outcome != flow.NotFolded
}
