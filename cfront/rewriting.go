package cfront

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// gcc simplifies expressions before it evaluates them, even without optimisation.
// Only trees of a few familiar shapes are taken to keep their order, and of those only the ones
// that offer gcc no rewrite. TestRandomOrders holds both parts against gcc.

// An arithmetic is a tree of operators, which gcc may rewrite as a whole.
type arithmetic struct {
	operands   []*expr // in the order of lowering
	operations []*expr // parents first
	operators  int     // conversions aside, unless they narrow
	// narrowed is the smallest type to which a result is cut, if any is. gcc may then
	// work in fewer bits, where other variables are plain.
	narrowed  *ir.Type
	unordered bool // nothing is known of the order
}

func (a *arithmetic) add(e *expr, within map[*expr]bool) {
	if e == nil {
		return
	}
	if e.kind != operationExpr || e.x == nil {
		a.operands = append(a.operands, e)
		return
	}
	within[e], a.operations = true, append(a.operations, e)
	narrows := e.op == ir.Convert && e.typ.Kind == e.x.typ.Kind && e.typ.Size < e.x.typ.Size && e.x.kind == operationExpr
	if narrows && (a.narrowed == nil || e.typ.Size < a.narrowed.Size) {
		a.narrowed = e.typ
	}
	if narrows || e.op != ir.Convert && e.op != ir.Cast {
		a.operators++
	}
	first, second := e.x, e.y
	if e.rightFirst {
		first, second = second, first
	}
	a.add(first, within)
	a.add(second, within)
}

// maxStudied bounds the operations of a tree that is looked at closely. A larger one may be in any order.
const maxStudied = 64

// maxMixed bounds the operators of a familiar tree that is no plain sum: the test covers trees of that size densely.
const maxMixed = 4

var familiarOps = []ir.Op{
	ir.Add, ir.Sub, ir.Mul, ir.Div, ir.Rem, ir.And, ir.Or, ir.Xor, ir.Shl, ir.Shr, ir.Eq, ir.Ne, ir.Lt, ir.Le, ir.Convert, ir.Cast, ir.Offset, ir.Distance,
}

// isFamiliar reports whether the tree is one operator, a few ordinary ones on reads and calls, or a plain sum of those.
func (a *arithmetic) isFamiliar() bool {
	for _, e := range a.operations {
		// gcc may cancel two conversions in a row. The first is harmless if it only makes a number of a test.
		twice := e.op == ir.Convert && e.x.isOperation(ir.Convert) && e.x.x.typ.Kind != ir.Bool
		if twice || !slices.Contains(familiarOps, e.op) {
			return false
		}
	}
	isUnusual := func(e *expr) bool {
		return mayBeFolded(e) || !slices.Contains([]exprKind{constantExpr, loadExpr, callExpr, addressExpr, decayExpr}, e.kind) && !e.isPostfixUpdate()
	}
	switch {
	case a.operators <= 1:
		return true
	case len(a.operations) > maxStudied || slices.ContainsFunc(a.operands, isUnusual):
		return false
	}
	return a.operators <= maxMixed || isPlainSum(core(a.operations[0]))
}

// isPlainSum reports whether e is a + b + ... or a | b | ..., where a term is at most shifted or scaled by a constant.
func isPlainSum(e *expr) bool {
	isTerm := func(term *expr) bool {
		if (term.isOperation(ir.Shl) || term.isOperation(ir.Mul)) && term.y.isConstant() {
			term = core(term.x)
		}
		return term.kind != operationExpr
	}
	op := e.op
	for e.isOperation(op) && (op == ir.Add || op == ir.Or) && isTerm(core(e.y)) {
		e = core(e.x)
	}
	return isTerm(e)
}

// shuffles reports whether gcc may exchange any two operands.
func (a *arithmetic) shuffles() bool {
	if a.unordered || !a.isFamiliar() || slices.ContainsFunc(a.operations, a.swapsAt) {
		return true
	}
	for i, operand := range a.operands {
		// gcc moves a comma out, and makes one of f() || 1. An operand that is repeated may cancel.
		repeats := func(other *expr) bool { return operand.kind == loadExpr && mayBeSame(operand, other) }
		if hasComma(operand) || operand.kind == conditionalExpr && a.mayBeConstant(operand) || a.operators > 1 && slices.ContainsFunc(a.operands[:i], repeats) {
			return true
		}
	}
	return false
}

// swapsAt reports whether e has a form from which gcc starts to move operands.
func (a *arithmetic) swapsAt(e *expr) bool {
	if a.operators < 2 {
		return false
	}
	x, y := core(e.x), core(e.y)
	switch {
	case e.op == ir.Neg, e.op == ir.Not: // -a + b is b - a
		return true
	case e.op == ir.Sub && (x.isConstant() || subtracts(y)):
		return true
	case (e.op == ir.Mul || e.op == ir.Div || e.op == ir.Xor) && (a.isNegative(e.x) || a.isNegative(e.y)):
		return true
	case e.op == ir.Mul && !x.isConstant() && !y.isConstant() && (isScaled(x) || isScaled(y)): // a * (b * 2) is (b * a) * 2
		return true
	case isSum(e) && (isSum(x) || isSum(y)) && hasProduct(x) && hasProduct(y): // a + b * 2 + c * 2 is a + (b + c) * 2
		return true
	case (e.op == ir.Lt || e.op == ir.Le) && (isShifted(x) || isShifted(y)): // a < b + 1 is b >= a
		return true
	}
	return y != nil && a.mayBeConstant(e)
}

// movesVariable reports whether gcc may read a variable on the other side of a change, though the
// other operands stay in order. It puts off reading one that ends up as a plain operand.
func (a *arithmetic) movesVariable(user, changer int) bool {
	variable := a.operands[user]
	if !isVariable(variable) {
		return false
	}
	if a.narrowed != nil || slices.ContainsFunc(a.operations, isShortened) {
		return true
	}
	return a.operators > 1 && user < changer && !a.isSpent(variable)
}

// isSpent reports whether a variable is read, and combined with another operand, before any effect, as in g + h + f() and g * 10 + f().
func (a *arithmetic) isSpent(variable *expr) bool {
	for _, e := range a.operations {
		part, rest := core(e.x), core(e.y)
		if e.rightFirst {
			part, rest = rest, part
		}
		if !e.effects || rest == nil || part.effects || !slices.Contains(leavesOf(part), variable) {
			continue
		}
		if part.kind != operationExpr || part.y == nil || mayEqual(part, variable) {
			return false
		}
		return !hasConstant(part) || isScaled(part) && (e.op == ir.Add || e.op == ir.Or) && rest.kind != operationExpr
	}
	return false
}

// core strips conversions, and the + 0 or << 0 that a macro may leave.
func core(e *expr) *expr {
	if e == nil || e.kind != operationExpr {
		return e
	}
	commutes := e.op == ir.Add || e.op == ir.Or || e.op == ir.Xor
	switch {
	case e.op == ir.Convert, e.op == ir.Cast, (commutes || e.op == ir.Sub || e.op == ir.Shl || e.op == ir.Shr) && e.y.isZero():
		return core(e.x)
	case commutes && e.x.isZero():
		return core(e.y)
	}
	return e
}

// isShortened reports whether gcc may do e in the type that both its operands were widened from.
func isShortened(e *expr) bool {
	exact := slices.Contains([]ir.Op{ir.And, ir.Or, ir.Xor, ir.Eq, ir.Ne, ir.Lt, ir.Le}, e.op)
	return exact && e.x.isOperation(ir.Convert) && e.y.isOperation(ir.Convert)
}

// subtracts reports whether e is a sum with a negative term.
func subtracts(e *expr) bool {
	return e.isOperation(ir.Sub) || e.isOperation(ir.Add) && (subtracts(core(e.x)) || subtracts(core(e.y)))
}

// isNegative reports whether e is a constant with its top bit set, in the bits that count.
func (a *arithmetic) isNegative(e *expr) bool {
	if e.typ.Kind == ir.Float {
		return e.isConstant() && int64(e.bits) < 0
	}
	hasTopBit := func(t *ir.Type) bool { return t != nil && t.Kind == ir.Int && e.bits>>(t.Width()-1)&1 != 0 }
	return e.isConstant() && (hasTopBit(e.typ) || hasTopBit(a.narrowed))
}

func isScaled(e *expr) bool {
	return (e.isOperation(ir.Mul) || e.isOperation(ir.Shl)) && hasConstant(e)
}

func isSum(e *expr) bool     { return e.isOperation(ir.Add) || e.isOperation(ir.Sub) }
func isShifted(e *expr) bool { return isSum(e) && hasConstant(e) }

// hasProduct reports whether e is one, or is a sum with one among its terms.
func hasProduct(e *expr) bool {
	return e.isOperation(ir.Mul) || isSum(e) && (hasProduct(core(e.x)) || hasProduct(core(e.y)))
}

// mayBeFolded reports whether e is a call whose result gcc may know, as that of abs(0).
func mayBeFolded(e *expr) bool {
	if e.kind != callExpr || e.callee() == nil {
		return false
	}
	known := libc.Lookup(e.callee().linkName)
	return known.Has(libc.BuiltIn) && known.Has(libc.Stateless) && slices.ContainsFunc(e.args, func(arg *expr) bool {
		_, known := evaluate(arg, true)
		return known || seemsConstant(arg, nil)
	})
}

func hasConstant(e *expr) bool { return len(constantsOf(e)) > 0 }

// mayBeConstant reports whether gcc may know the value of e, and keep it only for its effects.
func (a *arithmetic) mayBeConstant(e *expr) bool {
	return hasConstant(e) && seemsConstant(e, a.narrowed)
}

// hasComma reports whether e has a comma among its operators, whose left side gcc moves ahead of them all.
func hasComma(e *expr) bool {
	switch {
	case e == nil:
		return false
	case e.kind == loadExpr && e.x.typ.Atomic: // gcc spells it as a call, and then a temporary
		return true
	case e.kind == operationExpr:
		return hasComma(e.x) || hasComma(e.y)
	}
	return e.kind == sequenceExpr && !e.isPostfixUpdate() || e.kind == blockExpr
}

// lastSteps returns the reads and calls that may be all that is left of e, once gcc has
// simplified it and evaluated what comes before a comma. It puts off such a step.
func lastSteps(e *expr) []*expr {
	switch {
	case e.kind == sequenceExpr, e.kind == blockExpr:
		return lastSteps(e.y)
	case e.kind == assignExpr:
		return []*expr{{kind: loadExpr, typ: e.typ, x: e.x}}
	case e.kind != operationExpr && e.kind != conditionalExpr, !e.typ.IsScalar():
		return []*expr{e}
	}
	var steps []*expr
	leaves := leavesOf(e)
	for _, leaf := range leaves {
		converted := !ir.Alike(e.typ, leaf.typ) && (leaf.kind == loadExpr || leaf.kind == callExpr)
		if !converted && (len(leaves) > maxStudied || slices.ContainsFunc(leaves, mayBeFolded) || mayEqual(e, leaf)) {
			steps = append(steps, lastSteps(leaf)...)
		}
	}
	return steps
}

// termsOf appends what the operators of e work on: its constants, or else its other operands.
func termsOf(e *expr, constants bool, terms []*expr) []*expr {
	switch {
	case e == nil:
	case e.kind == operationExpr, e.kind == conditionalExpr:
		return termsOf(e.z, constants, termsOf(e.y, constants, termsOf(e.x, constants, terms)))
	case e.isConstant() == constants:
		return append(terms, e)
	}
	return terms
}

func leavesOf(e *expr) []*expr    { return termsOf(e, false, nil) }
func constantsOf(e *expr) []*expr { return termsOf(e, true, nil) }
