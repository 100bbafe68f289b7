package compare

import (
	"maps"
	"slices"

	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
)

// sum is a constant plus whole multiples of scalar variables.
type sum struct {
	terms    map[string]multiple // by the variable's name
	constant num.Int
}

type multiple struct {
	factor   num.Int
	variable *syntax.Node
}

// add adds factor times n, and reports whether n is linear.
func (s *sum) add(factor num.Int, n *syntax.Node) bool {
	switch {
	case n.Kind == syntax.Int:
		s.constant = s.constant.Add(factor.Mul(n.Int))
	case isScalar(n):
		if s.terms == nil {
			s.terms = map[string]multiple{}
		}
		s.terms[n.String()] = multiple{s.terms[n.String()].factor.Add(factor), n}
	case n.Is(syntax.Unary, "-"):
		return s.add(factor.Neg(), n.Args[0])
	case n.Is(syntax.Binary, "+"):
		return s.add(factor, n.Args[0]) && s.add(factor, n.Args[1])
	case n.Is(syntax.Binary, "-"):
		return s.add(factor, n.Args[0]) && s.add(factor.Neg(), n.Args[1])
	case n.Is(syntax.Binary, "*") && n.Args[0].Kind == syntax.Int:
		return s.add(factor.Mul(n.Args[0].Int), n.Args[1])
	default:
		return false
	}
	return true
}

func isScalar(n *syntax.Node) bool { return isVariable(n) && !n.IsSequence() }

// collected rewrites a linear comparison of several variables as "a * x + b * y OP c",
// with the variables in order and a positive. It returns nil for any other claim.
func collected(claim *syntax.Node) *syntax.Node {
	var s sum
	if !claim.IsComparison() || !s.add(num.One, claim.Args[0]) || !s.add(num.One.Neg(), claim.Args[1]) || len(s.terms) < 2 {
		return nil
	}
	names := slices.Sorted(maps.Keys(s.terms))
	op, sign := claim.Text, num.One
	if s.terms[names[0]].factor.Sign() < 0 {
		op, sign = syntax.Mirror(op), sign.Neg()
	}
	var left *syntax.Node
	for _, name := range names {
		term := syntax.New(syntax.Binary, "*", syntax.NewInt(s.terms[name].factor.Mul(sign)), s.terms[name].variable)
		if left != nil {
			term = syntax.New(syntax.Binary, "+", left, term)
		}
		left = term
	}
	return syntax.New(syntax.Binary, op, left, syntax.NewInt(s.constant.Mul(sign).Neg()))
}

// sumImplies handles two comparisons of one sum with constants, such as a > b and a >= b - 2.
// Floats that are close count as equal, so only a strict order shows a strict one.
func sumImplies(a, b *syntax.Node) bool {
	x, y := collected(a), collected(b)
	if x == nil || y == nil || !same(x.Args[0], y.Args[0]) || !narrower(x.Text, y.Text) {
		return false
	}
	switch order := x.Args[1].Int.Cmp(y.Args[1].Int); y.Text {
	case "<", "<=":
		return order <= 0
	case ">", ">=":
		return order >= 0
	default:
		return order == 0
	}
}

// Constant returns x and its value if the line is x == value. A negative one does
// not count, since it converts if x is a size_t.
func (m *Meaning) Constant() (name string, value num.Int, ok bool) {
	if m.tree == nil || !m.tree.Is(syntax.Binary, "==") {
		return "", num.Zero, false
	}
	x, y := m.tree.Args[0], m.tree.Args[1]
	return x.String(), y.Int, isScalar(x) && y.Kind == syntax.Int && y.Int.Sign() >= 0
}

// Fixing returns what is left of a comparison when each side that the known values
// settle is a number, or nil if they settle neither. holds is set if it is then true.
func (m *Meaning) Fixing(known func(name string) (num.Int, bool)) (rest *Meaning, holds bool) {
	if m.tree == nil || !m.tree.IsComparison() {
		return nil, false
	}
	x, y := settle(m.tree.Args[0], known), settle(m.tree.Args[1], known)
	switch {
	case x == m.tree.Args[0] && y == m.tree.Args[1]:
		return nil, false
	case x.Kind == syntax.Int && y.Kind == syntax.Int:
		return nil, narrower([]string{"<", "==", ">"}[1+x.Int.Cmp(y.Int)], m.tree.Text)
	}
	return meaningOf(m.tree.With(x, y)), false
}

// settle returns the value of n if it is a sum of known variables and not negative, and else n.
func settle(n *syntax.Node, known func(name string) (num.Int, bool)) *syntax.Node {
	var s sum
	if !s.add(num.One, n) || len(s.terms) == 0 {
		return n
	}
	for name, term := range s.terms {
		value, ok := known(name)
		if !ok {
			return n
		}
		s.constant = s.constant.Add(term.factor.Mul(value))
	}
	if s.constant.Sign() < 0 {
		return n
	}
	return syntax.NewInt(s.constant)
}
