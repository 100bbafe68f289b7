package bind

import (
	"math"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// comparison returns the meaning of "x op y", in whichever of Daikon's forms it is.
func (l *binding) comparison(n *syntax.Node) term {
	op, left, right := n.Text, n.Args[0], n.Args[1]
	if s, ok := l.byPosition(n); ok {
		return l.each(s, func(element term, k *formula.Expr) term { return l.compare(op, element, l.computed(k)) })
	}
	if equation := linearForm(n); equation != nil {
		if t, ok := l.linear(n, equation); ok {
			return t
		}
	}
	if left.Kind == syntax.List || isComplement(left) && isVariable(right) {
		op, left, right = syntax.Mirror(op), right, left
	}
	x := l.term(left)
	if right.Kind == syntax.List || right.Kind == syntax.Words && right.Text[0] == '[' {
		if op != "==" && op != "!=" {
			l.setAside("a list can only be compared with == or !=")
		}
		return l.negatedIf(op == "!=", l.equalsList(x, right))
	}
	if isVariable(left) && isComplement(right) {
		if t, ok := l.daikonComplement(op, x, right); ok {
			return t
		}
	}
	if op == "==" && isVariable(left) {
		if t, ok := l.daikonLogic(x, right); ok {
			return t
		}
	}
	y := l.term(right)
	equal := func(x, y term) term { return l.compare("==", x, y) }
	if op == "==" && (isOrigOf(right, left) || isOrigOf(left, right)) {
		equal = l.unchanged
	}
	switch {
	case op == "==" && x.sequence != nil && y.sequence != nil:
		l.refuseUnnamedElements(n)
		return l.sameElements(x, y, equal)
	case op == "==":
		return equal(x, y)
	case op == "!=" && left.Kind == syntax.Elements && x.is(formula.Float) && right.Is(syntax.Int, "0"):
		// Unlike its scalar twin, this form has the tolerance.
		return l.atom(x.needs, l.Not(l.roughlyEqual(x.expr, l.Float(0))))
	}
	return l.compare(op, x, y)
}

func (l *binding) negatedIf(negate bool, t term) term {
	if negate {
		return l.not(t)
	}
	return t
}

// isVariable reports whether n could be one of Daikon's variables.
func isVariable(n *syntax.Node) bool {
	switch n.Kind {
	case syntax.Name:
		return !n.IsLiteral()
	case syntax.Call:
		return len(n.Args) == 1 && n.Text != "not" && n.Text != "abs" && isVariable(n.Args[0])
	case syntax.Last, syntax.Method, syntax.Elements:
		return true
	default:
		return isPostfix(n) || n.Is(syntax.Unary, "*")
	}
}

func isOrigOf(orig, n *syntax.Node) bool {
	return orig.Is(syntax.Call, "orig") && len(orig.Args) == 1 && orig.Args[0].Kind == n.Kind && orig.Args[0].String() == n.String()
}

// daikonComplement compares the variable z with ~y for a variable y, on 64-bit values as Daikon does.
func (l *binding) daikonComplement(op string, z term, n *syntax.Node) (term, bool) {
	if !z.is(formula.Int) || z.literal || l.inCondition {
		return term{}, false
	}
	y := l.integer(l.term(n.Args[0]))
	if y.literal || z.typ != nil && !z.typ.Signed && !z.isULong() && y.typ != nil && !y.typ.Signed {
		// Daikon has no constant there, and two such variables are never equal on 64 bits. So it was typed, and is C's.
		return term{}, false
	}
	y.expr = l.Sub(l.Int64(-1), y.expr)
	left, right := l.bits(z, y)
	return l.atom(l.join(z, y), l.exactly(op, left, right)), true
}

func isComplement(n *syntax.Node) bool { return n.Is(syntax.Unary, "~") && isVariable(n.Args[0]) }

// daikonLogic returns the meaning of z == (x && y) and z == (x || y) among
// variables, where Daikon's operators are not quite C's.
func (l *binding) daikonLogic(z term, n *syntax.Node) (term, bool) {
	isLogic := n.Is(syntax.Binary, "&&") || n.Is(syntax.Binary, "||")
	if !z.is(formula.Int) || l.inCondition || !isLogic || !isVariable(n.Args[0]) || !isVariable(n.Args[1]) {
		return term{}, false
	}
	x, y := l.term(n.Args[0]), l.term(n.Args[1])
	if !x.is(formula.Int) || !y.is(formula.Int) {
		return term{}, false
	}
	equal := l.compare("==", z, l.term(n))
	return l.atom(l.join(z, x, y), l.And(l.between(0, x.expr, 1), l.between(0, y.expr, 1), equal.expr)), true
}

// unchanged says that a variable has its old value: with no tolerance, and NaN included.
func (l *binding) unchanged(x, y term) term {
	if !x.is(formula.Float) || l.inCondition {
		return l.compare("==", x, y)
	}
	return l.atom(l.join(x, y), l.identical(x.expr, y.expr))
}

// compare compares two single values.
func (l *binding) compare(op string, x, y term) term {
	if x.literal && !y.literal {
		op, x, y = syntax.Mirror(op), y, x
	}
	switch {
	case x.sequence != nil:
		l.sequenceAsScalar(x)
	case y.sequence != nil:
		l.sequenceAsScalar(y)
	case x.text != nil && y.text != nil && y.literal && !x.literal && len(y.text.literal) == 1 && l.mayBeCut():
		return l.equalsLetter(l.contents(x), y)
	case x.text != nil && !x.literal && y.firstOfString:
		x = l.firstCharacter(x) // Daikon compares only variables of one type
	case y.text != nil && !y.literal && x.firstOfString:
		y = l.firstCharacter(y)
	case x.text != nil && y.text != nil:
		return l.compareStrings(op, l.contents(x), l.contents(y))
	case x.is(formula.Pointer) || y.is(formula.Pointer):
		return l.comparePointers(op, x, y)
	case x.is(formula.Bool) && y.is(formula.Bool) && (op == "==" || op == "!="):
		return l.atom(l.join(x, y), l.exactly(op, x.expr, y.expr))
	case y.text != nil && y.literal && x.typ != nil && x.typ.IsChar() && len(y.text.literal) == 1 && y.text.literal[0] < 0x80:
		// A .disambig file can make a char a string of one character.
		y = l.constant(l.Int64(int64(y.text.literal[0])))
	}
	if x, y = l.number(x), l.number(y); x.is(formula.Float) || y.is(formula.Float) {
		return l.atom(l.join(x, y), l.compareFloats(op, x, y))
	}
	if (op == "==" || op == "!=") && x.isULong() && y.literal && y.expr.Int.Sign() < 0 && y.expr.Int.BitLen() <= 64 {
		y.expr = l.Wrap(y.expr, ir.ULongType)
	}
	if (op == "==" || op == "!=") && x.unsignedEnum && y.literal && l.between(math.MinInt32, y.expr, math.MaxUint32).IsTrue() {
		y.expr = l.Wrap(y.expr, x.typ)
	}
	return l.atom(l.join(x, y), l.exactly(op, x.expr, y.expr))
}

// exactly compares two values of one sort, floats as IEEE does.
func (l *binding) exactly(op string, x, y *formula.Expr) *formula.Expr {
	switch op {
	case "==":
		return l.Eq(x, y)
	case "!=":
		return l.Not(l.Eq(x, y))
	case "<":
		return l.Lt(x, y)
	case "<=":
		return l.Le(x, y)
	case ">":
		return l.Lt(y, x)
	}
	return l.Le(y, x)
}

func (l *binding) asPointer(t term) term {
	switch {
	case t.isNull():
		t.expr = l.Null()
	case !t.is(formula.Pointer):
		l.wrongKind(t, "an address")
	}
	return t
}

func (l *binding) comparePointers(op string, x, y term) term {
	switch {
	case x.text != nil && !y.is(formula.Pointer) && !y.isNull():
		l.setAside("%s is a string in C but %s is not; if a .disambig file changed its type, pass --decls", x.node, y.node)
	case y.literal && y.is(formula.Int) && op == "==" && !l.between(0, y.expr, leastPointer-1).IsTrue():
		l.fail(Sample, "it lists the addresses that Daikon saw")
	case !y.is(formula.Pointer) && !y.isNull():
		l.wrongKind(x, y.kind())
	}
	x, y = l.asPointer(x), l.asPointer(y)
	if op != "==" && op != "!=" {
		return l.atom(l.join(x, y), l.exactly(op, l.address(x), l.address(y)))
	}
	if x.expr != y.expr && !y.isNull() {
		l.refuseCopy(x)
		l.refuseCopy(y)
	}
	t := l.atom(l.join(x, y), l.exactly(op, x.expr, y.expr))
	t.testsNull = y.isNull()
	return t
}
