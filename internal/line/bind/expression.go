package bind

import (
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// term returns the meaning of any node.
func (l *binding) term(n *syntax.Node) term {
	if l.budget--; l.budget < 0 {
		l.setAside("the line is too complex")
	}
	if t, ok := l.standIns[n]; ok {
		return t
	}
	t := l.dispatch(n)
	t.node = n
	return t
}

func (l *binding) dispatch(n *syntax.Node) term {
	switch n.Kind {
	case syntax.Name:
		if k := l.quantified[n.Text]; k != nil {
			return l.computed(k)
		}
		if t, ok := l.namedConstant(n); ok {
			return t
		}
	case syntax.Int:
		t := l.constant(l.Int(n.Int))
		t.inC = literalType(n)
		return t
	case syntax.Float:
		return l.constant(l.Float(n.Float))
	case syntax.String:
		return term{needs: l.always, literal: true, text: &text{literal: n.Text, valid: l.Bool(true)}}
	case syntax.Words, syntax.List, syntax.Set, syntax.Elements, syntax.Sample:
		l.setAside("%.40s cannot stand there", n)
	case syntax.Index:
		if base := n.Args[0]; base.Kind == syntax.Call && base.IsSequence() {
			return l.note(n, l.pick(l.sequenceOf(base), l.subscript(n.Args[1])))
		}
	case syntax.Field:
		if l.inCondition && n.Text == "length" && l.isArrayLike(n.Args[0]) {
			return l.size(l.sequenceOf(syntax.New(syntax.All, "", n.Args[0])))
		}
	case syntax.Call:
		return l.call(n)
	case syntax.Method:
		if n.Text != "length" || len(n.Args) != 1 {
			l.setAside("the method %s is not known: the only one is length()", n.Text)
		}
		return l.note(n, l.stringLength(l.stringOf(n.Args[0])))
	case syntax.Last:
		t := l.integer(l.term(n.Args[0]))
		t.expr = l.Sub(t.expr, l.Int64(1))
		return t
	case syntax.Unary:
		return l.unary(n)
	case syntax.Cast:
		return l.cast(n)
	case syntax.Conditional:
		return l.choice(n)
	case syntax.Binary:
		return l.binary(n)
	case syntax.Phrase, syntax.Congruence:
		return l.relation(n)
	case syntax.Suffixed:
		return l.suffixed(n)
	case syntax.Quantifier:
		return l.quantifier(n)
	default:
	}
	return l.variable(n)
}

// isArrayLike reports whether n is an array or a pointer with no member called length.
func (l *binding) isArrayLike(n *syntax.Node) bool {
	p := l.path(n)
	t := l.walk(p.root, p.steps, false).typ
	return (t.Kind == ir.Array || t.Kind == ir.Pointer) && fieldPath(t.Elem, "length") == nil
}

func (l *binding) binary(n *syntax.Node) term {
	switch {
	case n.IsComparison():
		return l.relation(n)
	case n.Text == "&&", n.Text == "||", n.Text == "==>", n.Text == "<==>":
		return l.connective(n)
	case n.Text == "**":
		return l.power(n)
	}
	return l.arithmetic(n.Text, l.term(n.Args[0]), l.term(n.Args[1]))
}

// connective joins two claims. A subscript on the right claims its range only
// where C would evaluate it.
func (l *binding) connective(n *syntax.Node) term {
	l.refuseQuotedCondition(n)
	x, y := l.truth(l.term(n.Args[0])), l.truth(l.term(n.Args[1]))
	var expr *formula.Expr
	switch n.Text {
	case "&&":
		expr, y.needs = l.And(x.expr, y.expr), l.onlyIf(x, y.needs)
	case "||":
		expr, y.needs = l.Or(x.expr, y.expr), l.onlyIf(l.not(x), y.needs)
	case "==>":
		expr, y.inRange = l.Implies(x.expr, y.expr), l.Implies(x.expr, y.inRange)
	default:
		expr = l.Eq(x.expr, y.expr)
	}
	return term{needs: l.join(x, y), expr: expr, testsNull: x.testsNull || y.testsNull}
}

// onlyIf returns the needs of what C evaluates only where test holds.
func (l *binding) onlyIf(test term, n needs) needs {
	return needs{l.presentIf(test, n.present), l.Implies(test.expr, n.inRange), n.defined}
}

// presentIf keeps the guard of p->x from hiding the very calls that p != null && p->x > 0 asks about.
func (l *binding) presentIf(test term, present *formula.Expr) *formula.Expr {
	if !test.testsNull || l.implication || l.inCondition {
		return present
	}
	return l.Implies(l.And(test.inRange, test.expr), present)
}

func (l *binding) not(t term) term {
	t = l.truth(t)
	return term{needs: t.needs, expr: l.Not(t.expr), testsNull: t.testsNull}
}

func (l *binding) choice(n *syntax.Node) term {
	c, x, y := l.truth(l.term(n.Args[0])), l.term(n.Args[1]), l.term(n.Args[2])
	var t term
	switch {
	case x.text != nil || y.text != nil:
		l.setAside("?: cannot choose between strings: use ==> twice")
	case x.is(formula.Bool) && y.is(formula.Bool):
	case x.is(formula.Pointer) || y.is(formula.Pointer):
		x, y = l.asPointer(x), l.asPointer(y)
		if t.typ, t.copied = x.typ, x.copied || y.copied; t.typ == nil {
			t.typ = y.typ
		}
	default:
		x, y = l.balance(x, y)
	}
	t.expr = l.If(c.expr, x.expr, y.expr)
	t.present = l.And(c.present, l.presentIf(c, x.present), l.presentIf(l.not(c), y.present))
	t.inRange = l.And(c.inRange, l.If(c.expr, x.inRange, y.inRange))
	t.defined = l.If(c.expr, x.defined, y.defined)
	return t
}

func (l *binding) unary(n *syntax.Node) term {
	switch n.Text {
	case "*":
		return l.variable(n)
	case "&":
		return l.pointerTo(n.Args[0])
	case "!":
		return l.not(l.term(n.Args[0]))
	case "~":
		return l.complement(l.integer(l.term(n.Args[0])))
	case "+":
		return l.number(l.term(n.Args[0]))
	}
	x := l.number(l.term(n.Args[0]))
	if x.is(formula.Float) {
		return term{needs: x.needs, expr: l.Mul(l.Float(-1), x.expr), literal: x.literal}
	}
	return term{needs: x.needs, expr: l.Sub(l.Int64(0), x.expr), literal: x.literal}
}

var castTypes = map[string]*ir.Type{
	"int8_t": ir.SCharType, "int16_t": ir.ShortType, "int32_t": ir.IntType, "int64_t": ir.LongType,
	"uint8_t": ir.UCharType, "uint16_t": ir.UShortType, "uint32_t": ir.UIntType, "uint64_t": ir.ULongType,
	"size_t": ir.ULongType, "uintptr_t": ir.ULongType, "ssize_t": ir.LongType, "ptrdiff_t": ir.LongType, "intptr_t": ir.LongType,
	"char": ir.CharType, "signed char": ir.SCharType, "unsigned char": ir.UCharType,
	"short": ir.ShortType, "unsigned short": ir.UShortType,
	"int": ir.IntType, "signed": ir.IntType, "unsigned": ir.UIntType,
	"long": ir.LongType, "long long": ir.LongType, "unsigned long": ir.ULongType, "unsigned long long": ir.ULongType,
}

func (l *binding) cast(n *syntax.Node) term {
	x := l.term(n.Args[0])
	switch n.Text {
	case "_Bool":
		return l.truth(x)
	case "double":
		x = l.number(x)
		return term{needs: x.needs, expr: l.ToFloat(x.expr)}
	}
	t := castTypes[strings.TrimSuffix(n.Text, " int")]
	if t == nil {
		l.setAside("a cast to %s is not supported", n.Text)
	}
	if x.is(formula.Pointer) {
		x.expr = l.address(x)
	}
	x = l.integer(x)
	return term{needs: x.needs, expr: l.Wrap(x.expr, t), typ: t}
}

func (l *binding) arity(call *syntax.Node, count int) {
	if len(call.Args) != count {
		l.fail(Unreadable, "%s takes %s", call.Text, [...]string{1: "one argument", 2: "two arguments"}[count])
	}
}

var reductions = map[string]formula.Op{"sum": formula.Sum, "min": formula.Min, "max": formula.Max}

func (l *binding) call(n *syntax.Node) term {
	name := n.Text[strings.LastIndexByte(n.Text, '.')+1:]
	switch name {
	case "orig", "post":
		defer l.enter(n)()
		return l.term(n.Args[0])
	case "size":
		l.arity(n, 1)
		return l.note(n, l.size(l.sequenceOf(n.Args[0])))
	case "sum", "min", "max":
		if name != "sum" && len(n.Args) == 2 {
			return l.extreme(name, l.term(n.Args[0]), l.term(n.Args[1]))
		}
		l.arity(n, 1)
		return l.note(n, l.reduce(reductions[name], l.sequenceOf(n.Args[0])))
	case "not":
		l.arity(n, 1)
		return l.not(l.term(n.Args[0]))
	case "abs":
		l.arity(n, 1)
		return l.magnitude(l.number(l.term(n.Args[0])))
	case "strlen":
		l.arity(n, 1)
		s := l.stringOf(n.Args[0])
		return l.note(n, term{needs: s.needs, expr: l.byteCount(s)})
	case "pow", "gcd", "logicalXor":
		l.arity(n, 2)
		return l.function(name, l.term(n.Args[0]), l.term(n.Args[1]))
	case "union", "intersection", "concat", "join", "predicateSlice":
		l.setAside("%s() is a sequence that Daikon makes out of two others", name)
	}
	l.setAside("a line cannot call %s: only orig, size, sum, min, max, abs, gcd, pow and strlen", n.Text)
	return term{}
}
