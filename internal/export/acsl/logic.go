package acsl

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
)

// maxLength stops a formula whose shared parts would be spelt out beyond reading.
const maxLength = 1 << 16

func (s *speller) spell(e *formula.Expr) text {
	if s.failed {
		return text{}
	}
	var t text
	switch e.Sort {
	case formula.Bool:
		t = s.claim(e)
	case formula.Pointer:
		t = s.pointer(e)
	default:
		t = s.number(e)
	}
	if len(t.text) > maxLength {
		return s.fail()
	}
	return t
}

// term spells e where ACSL takes a term.
func (s *speller) term(e *formula.Expr) text {
	outer := s.inTerm
	s.inTerm = true
	defer func() { s.inTerm = outer }()
	return s.spell(e)
}

// predicate passes on t, which ACSL does not accept inside a term.
func (s *speller) predicate(t text) text {
	if s.inTerm {
		return s.fail()
	}
	return t
}

func (s *speller) claim(e *formula.Expr) text {
	switch e.Op {
	case formula.Const, formula.HasResult:
		return atom(`\` + strconv.FormatBool(!e.IsFalse()))
	case formula.Not:
		return s.negation(e.Args[0])
	case formula.And:
		return s.connect("&&", conjunction, e.Args)
	case formula.Or:
		if first := e.Args[0]; first.Op == formula.Not && len(e.Args) == 2 && !s.inTerm {
			return implication(s.spell(first.Args[0]), s.spell(e.Args[1]))
		}
		return s.connect("||", disjunction, e.Args)
	case formula.If:
		return s.conditional(s.spell(e.Args[0]), e)
	case formula.Eq, formula.Lt, formula.Le:
		return s.comparison(e)
	case formula.Readable:
		return s.predicate(s.readable(e))
	case formula.ForAll, formula.Exists:
		return s.predicate(s.quantifier(e))
	default: // IsString: ACSL's strings know nothing of UTF-8
		return s.fail()
	}
}

func (s *speller) connect(op string, level precedence, parts []*formula.Expr) text {
	switch len(parts) {
	case 0:
		return atom(`\true`)
	case 1:
		return s.spell(parts[0])
	}
	var spelt []string
	for _, part := range parts {
		spelt = append(spelt, s.spell(part).within(conjunction))
	}
	return text{strings.Join(spelt, " "+op+" "), level}
}

func (s *speller) conditional(condition text, e *formula.Expr) text {
	then, otherwise := s.spell(e.Args[1]), s.spell(e.Args[2])
	return text{fmt.Sprintf("%s ? %s : %s", condition.within(disjunction), then.within(disjunction), otherwise.within(disjunction)), loosest}
}

func (s *speller) negation(e *formula.Expr) text {
	if e.Op == formula.Eq && (e.Args[0].Sort == formula.Int || e.Args[0].Sort == formula.Pointer) {
		x, y := s.operands(e)
		return infix(x, "!=", comparison, y)
	}
	return unary("!", s.spell(e))
}

var relations = map[formula.Op]struct{ forwards, backwards, ieee string }{
	formula.Eq: {"==", "==", `\eq_double`},
	formula.Lt: {"<", ">", `\lt_double`},
	formula.Le: {"<=", ">=", `\le_double`},
}

func (s *speller) comparison(e *formula.Expr) text {
	left, right, relation := e.Args[0], e.Args[1], relations[e.Op]
	if left.Sort == formula.Bool {
		return s.predicate(text{s.spell(left).within(comparison) + " <==> " + s.spell(right).within(comparison), loosest})
	}
	x, y := s.operands(e)
	switch {
	case left.Sort == formula.Float: // the plain operators are those of the reals, which have no NaN
		return s.predicate(call(relation.ieee, x, y))
	case prominence(left) < prominence(right):
		return infix(y, relation.backwards, comparison, x)
	}
	return infix(x, relation.forwards, comparison, y)
}

// prominence ranks what a reader expects on the left: the result, then a variable, then a constant.
func prominence(e *formula.Expr) int {
	switch e.Op {
	case formula.Const:
		return 0
	case formula.Result:
		return 2
	default:
		return 1
	}
}

func (s *speller) operands(e *formula.Expr) (x, y text) {
	left, right := e.Args[0], e.Args[1]
	x, y = s.term(left), s.term(right)
	if left.Sort == formula.Pointer && left.Op != formula.Const && right.Op != formula.Const && !sameType(pointee(left), pointee(right)) {
		return unary("(void *)", x), unary("(void *)", y)
	}
	return x, y
}

// quantifier spells a ForAll or an Exists.
func (s *speller) quantifier(e *formula.Expr) text {
	lo, hi := s.term(e.Args[0]), s.term(e.Args[1])
	name, body := s.under(e, s.spell)
	span := text{fmt.Sprintf("%s <= %s < %s", lo.within(sum), name, hi.within(sum)), comparison}
	if e.Op == formula.ForAll {
		return text{fmt.Sprintf(`\forall integer %s; %s`, name, implication(span, body).text), loosest}
	}
	return text{fmt.Sprintf(`\exists integer %s; %s && %s`, name, span.text, body.within(conjunction)), loosest}
}

// under names the variable of the range operation e, and spells its body.
func (s *speller) under(e *formula.Expr, spell func(*formula.Expr) text) (name string, body text) {
	name = s.fresh("k")
	defer delete(s.taken, name)
	if s.bound == nil {
		s.bound = map[int]string{}
	}
	s.bound[e.Index] = name
	return name, spell(e.Args[2])
}

var operators = map[formula.Op]struct {
	symbol string
	binds  precedence
}{
	formula.Add: {"+", sum}, formula.Sub: {"-", sum},
	formula.Mul: {"*", product}, formula.Div: {"/", product}, formula.Rem: {"%", product},
	formula.BitAnd: {"&", bitwise}, formula.BitOr: {"|", bitwise}, formula.BitXor: {"^", bitwise},
	formula.ShiftLeft: {"<<", bitwise}, formula.ShiftRight: {">>", bitwise},
}

var folds = map[formula.Op]string{formula.Sum: `\sum`, formula.Min: `\min`, formula.Max: `\max`}

// number spells an Int, or a Float as a double. Float arithmetic is left out: ACSL's does not round.
func (s *speller) number(e *formula.Expr) text {
	isInt := e.Sort == formula.Int
	if op, ok := operators[e.Op]; ok && isInt {
		return infix(s.term(e.Args[0]), op.symbol, op.binds, s.term(e.Args[1]))
	}
	if fold, ok := folds[e.Op]; ok && isInt {
		lo, hi := s.term(e.Args[0]), s.term(e.Args[1])
		name, body := s.under(e, s.term)
		return call(fold, lo, infix(hi, "-", sum, atom("1")), atom(fmt.Sprintf(`\lambda integer %s; (integer)%s`, name, body.within(prefix))))
	}
	switch e.Op {
	case formula.Const:
		return s.constant(e)
	case formula.Param, formula.Result, formula.Load:
		value := s.variable(e)
		if !isInt && e.Type.Size != ir.DoubleType.Size {
			return unary("(double)", value)
		}
		return value
	case formula.Bound:
		return atom(s.bound[e.Index])
	case formula.Extent:
		return s.extent(e)
	case formula.If:
		return s.conditional(s.term(e.Args[0]), e)
	case formula.Wrap:
		if e.Type.Kind == ir.Int {
			plain := ir.Type{Kind: ir.Int, Size: e.Type.Size, Signed: e.Type.Signed}
			return unary("("+plain.String()+")", s.term(e.Args[0]))
		}
	case formula.ToFloat:
		return unary("(double)", s.term(e.Args[0]))
	default:
	}
	return s.fail()
}

func (s *speller) constant(e *formula.Expr) text {
	switch {
	case e.Sort == formula.Int && e.Int.Sign() < 0:
		return text{e.Int.String(), prefix}
	case e.Sort == formula.Int:
		return atom(e.Int.String())
	case math.IsNaN(e.Float):
		return s.fail()
	case math.IsInf(e.Float, 1):
		return unary("(double)", atom(`\plus_infinity`))
	case math.IsInf(e.Float, -1):
		return unary("(double)", atom(`\minus_infinity`))
	}
	digits := strconv.FormatFloat(e.Float, 'g', -1, 64)
	if !strings.ContainsAny(digits, ".e") {
		digits += ".0"
	}
	return text{"(double)" + digits, prefix}
}
