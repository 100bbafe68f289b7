package repro

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/witness"
)

// level is how tightly a C expression binds.
type level int

const (
	conditional level = iota
	disjunction
	conjunction
	comparison
	additive
	multiplicative
	unary
	postfix
)

// expr is C for a Bool, an Int or a Float. An Int has a signed type, in which it is exact.
type expr struct {
	text  string
	level level
	// bits is enough for its value with the sign, and width is that of its C type.
	bits, width int
}

// at returns the text of x, fit to be an operand at that level.
func (x expr) at(l level) string {
	if x.level < l {
		return "(" + x.text + ")"
	}
	return x.text
}

func call(bits int, format string, args ...any) expr {
	return expr{fmt.Sprintf(format, args...), postfix, bits, widthFor(bits)}
}

func widthFor(bits int) int {
	switch {
	case bits <= 32:
		return 32
	case bits <= 64:
		return 64
	}
	return 128
}

var signedTypes = map[int]string{32: "int", 64: "long", 128: "__int128"}

// widened returns x in a type that has room for that many bits.
func (x expr) widened(bits int) expr {
	if width := widthFor(bits); x.width < width {
		return expr{"(" + signedTypes[width] + ")" + x.at(unary), unary, x.bits, width}
	}
	return x
}

// typed returns a C expression of the arithmetic type t as an Int or a Float.
func typed(x expr, t *ir.Type) expr {
	switch {
	case t.Kind == ir.Float && t.Size == 4:
		return expr{text: "(double)" + x.at(unary), level: unary}
	case t.Kind == ir.Float:
		return x
	case t.Signed || t.Size < 4:
		x.bits, x.width = min(t.Width()+1, max(t.Width(), 32)), widthFor(t.Width())
		return x
	}
	x.bits, x.width = t.Width()+1, 0
	return x.widened(x.bits)
}

// translator turns formulas into C.
type translator struct {
	*writer
	args   []pointer // the variables that hold them
	result pointer
	// atEntry is set if the code stands before the call, where the entry state is the present one.
	atEntry bool
	// saved holds the variables that keep entry values, in order of first use.
	saved   []savedValue
	indices map[int]string
}

type savedValue struct{ name, declaration, value string }

func (t *translator) index(i int) string {
	if t.indices[i] == "" {
		t.indices[i] = t.fresh(string(rune('k' - len(t.indices)%3)))
	}
	return t.indices[i]
}

func (t *translator) value(x *formula.Expr) expr {
	switch x.Op {
	case formula.Const:
		return constant(x)
	case formula.Param:
		return typed(t.args[x.Index].expr, x.Type)
	case formula.Result:
		return typed(t.result.expr, x.Type)
	case formula.HasResult:
		return call(2, "1")
	case formula.Bound:
		return expr{t.index(x.Index), postfix, 33, 64}
	case formula.Load:
		return typed(t.load(x).expr, x.Type)
	case formula.Readable, formula.Extent, formula.IsString, formula.ByteCount, formula.CharCount, formula.StringOrder, formula.Address:
		return t.query(x)
	case formula.Not:
		return t.negation(x.Args[0])
	case formula.And, formula.Or:
		return t.connective(x, " ")
	case formula.If:
		yes, no := t.value(x.Args[1]), t.value(x.Args[2])
		text := fmt.Sprintf("%s ? %s : %s", t.value(x.Args[0]).at(comparison), yes.at(disjunction), no.at(conditional))
		return expr{text, conditional, max(yes.bits, no.bits), max(yes.width, no.width)}
	case formula.Eq, formula.Lt, formula.Le:
		return t.compare(x, map[formula.Op]string{formula.Eq: "==", formula.Lt: "<", formula.Le: "<="}[x.Op])
	case formula.ForAll, formula.Exists, formula.Sum, formula.Min, formula.Max:
		return t.fold(x)
	case formula.Wrap:
		return typed(expr{text: fmt.Sprintf("(%s)%s", basic(x.Type), t.value(x.Args[0]).at(unary)), level: unary}, x.Type)
	case formula.ToFloat:
		return expr{text: "(double)" + t.value(x.Args[0]).at(unary), level: unary}
	default:
		return t.arithmetic(x)
	}
}

func constant(x *formula.Expr) expr {
	if x.Sort == formula.Float {
		return expr{text: floatLiteral(x.Float, 8), level: unary}
	}
	bits := x.Int.BitLen() + 1
	if v, fits := x.Int.Int64(); fits && v != math.MinInt64 {
		return expr{x.Int.String(), unary, bits, widthFor(bits)}
	}
	if x.Int.Sign() > 0 && x.Int.BitLen() == 64 {
		return expr{fmt.Sprintf("(__int128)%sU", x.Int), unary, bits, 128}
	}
	half := num.Pow2(32)
	high := constant(&formula.Expr{Sort: formula.Int, Int: x.Int.Div(half)}).widened(128)
	return expr{fmt.Sprintf("%s * %s + %s", high.at(multiplicative), half, x.Int.Mod(half)), additive, bits, 128}
}

func (t *translator) negation(x *formula.Expr) expr {
	if x.Op == formula.Eq {
		return t.compare(x, "!=")
	}
	return expr{text: "!" + t.value(x).at(unary), level: unary}
}

// connective joins the operands of And or Or, with gap before each operator.
func (t *translator) connective(x *formula.Expr, gap string) expr {
	operator, l := "&& ", conjunction
	if x.Op == formula.Or {
		operator, l = "|| ", disjunction
	}
	var parts []string
	for _, arg := range x.Args {
		// In a linked test, several questions come down to one test for null.
		if part := t.value(arg).at(comparison); !t.linked || !slices.Contains(parts, part) {
			parts = append(parts, part)
		}
	}
	return expr{text: strings.Join(parts, gap+operator), level: l}
}

// maxWidth is the length from which a condition is spread over several lines.
const maxWidth = 80

// condition returns x as the text of a condition, on several lines if it is long.
func (t *translator) condition(x *formula.Expr) string {
	text := t.value(x).text
	if len(text) > maxWidth && (x.Op == formula.And || x.Op == formula.Or) {
		return t.connective(x, "\n    ").text
	}
	return text
}

func (t *translator) compare(x *formula.Expr, operator string) expr {
	left, right := x.Args[0], x.Args[1]
	if left.Op == formula.Const {
		left, right, operator = right, left, strings.Replace(operator, "<", ">", 1)
	}
	var a, b string
	switch {
	case left.Sort == formula.Pointer:
		p, q := t.pointer(left), t.pointer(right)
		a, b = p.address().at(additive), q.address().at(additive)
		if right.Op != formula.Const && (p.pointee == nil || q.pointee == nil || writable(p.pointee).String() != writable(q.pointee).String()) {
			a = "(void *)" + p.address().at(unary)
		}
	case right.Op == formula.Const && left.Op == formula.Load && witness.IsText(left.Type) && right.Int.BitLen() < 8:
		a, b = t.value(left).at(additive), literal(right.Int.Bits(), left.Type)
	default:
		a, b = t.value(left).at(additive), t.value(right).at(additive)
	}
	return expr{text: a + " " + operator + " " + b, level: comparison}
}

func (t *translator) fold(x *formula.Expr) expr {
	body := t.value(x.Args[2])
	rest := fmt.Sprintf("%s, %s, %s, %s", t.index(x.Index), t.value(x.Args[0]).text, t.value(x.Args[1]).text, body.text)
	bits := body.bits
	if x.Op == formula.Sum {
		bits += 31
	}
	kind := signedTypes[widthFor(bits)]
	if x.Sort == formula.Float {
		kind = "double"
	}
	switch x.Op {
	case formula.ForAll:
		return call(2, "IV_ALL(%s)", rest)
	case formula.Exists:
		return call(2, "IV_ANY(%s)", rest)
	case formula.Sum:
		return call(bits, "IV_SUM(%s, %s)", kind, rest)
	case formula.Min:
		return call(bits, "IV_EXTREME(%s, <, %s)", kind, rest)
	default:
		return call(bits, "IV_EXTREME(%s, >, %s)", kind, rest)
	}
}

func (t *translator) arithmetic(x *formula.Expr) expr {
	a, b := t.value(x.Args[0]), t.value(x.Args[1])
	isFloat := x.Sort == formula.Float
	binary := func(operator string, l level, bits int) expr {
		if !isFloat && b.width < widthFor(bits) {
			a = a.widened(bits)
		}
		return expr{a.at(l) + " " + operator + " " + b.at(l+1), l, bits, max(a.width, b.width)}
	}
	switch most := max(a.bits, b.bits); {
	case isFloat && (x.Op == formula.Rem || x.Op == formula.Pow):
		name := map[formula.Op]string{formula.Rem: "fmod", formula.Pow: "pow"}[x.Op]
		return call(0, "((double (*)(double, double))iv_libm(%q))(%s, %s)", name, a.text, b.text)
	case x.Op == formula.Add || x.Op == formula.Sub:
		return binary(x.Op.String(), additive, most+1)
	case x.Op == formula.Mul:
		return binary("*", multiplicative, a.bits+b.bits)
	case x.Op == formula.Div || x.Op == formula.Rem:
		return binary(x.Op.String(), multiplicative, a.bits+1)
	case x.Op == formula.ShiftLeft:
		return call(128, "(%s * ((__int128)1 << %s))", a.at(multiplicative), b.at(unary))
	case x.Op == formula.ShiftRight:
		return call(max(a.bits, 64), "(%s >> %s)", a.widened(64).at(unary), b.at(unary))
	case x.Op == formula.Pow:
		return call(64, "iv_pow(%s, %s)", a.text, b.text)
	case x.Op == formula.GCD:
		return expr{fmt.Sprintf("iv_gcd(%s, %s)", a.text, b.text), postfix, most + 1, 128}
	default:
		return expr{fmt.Sprintf("(%s %s %s)", a.at(unary), x.Op, b.at(unary)), postfix, most, max(a.width, b.width)}
	}
}
