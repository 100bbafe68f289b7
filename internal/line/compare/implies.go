package compare

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
)

// implies reports whether a is sure to imply b where the variables of both are present.
func implies(a, b *syntax.Node) bool {
	is := func(n *syntax.Node, op string) bool { return n.Is(syntax.Binary, op) }
	switch {
	case same(a, b), rangeImplies(a, b):
		return true
	case is(b, "&&"):
		return implies(a, b.Args[0]) && implies(a, b.Args[1])
	case is(a, "||"):
		return implies(a.Args[0], b) && implies(a.Args[1], b)
	case is(a, "&&") && (implies(a.Args[0], b) || implies(a.Args[1], b)):
		return true
	case is(a, "<==>"):
		x, y := a.Args[0], a.Args[1]
		return implies(syntax.New(syntax.Binary, "==>", x, y), b) || implies(syntax.New(syntax.Binary, "==>", y, x), b)
	case is(b, "||"):
		return isTotal(b) && (implies(a, b.Args[0]) || implies(a, b.Args[1]))
	case is(b, "==>"):
		condition, claim := b.Args[0], b.Args[1]
		if is(a, "==>") && (same(condition, a.Args[0]) || isTotal(condition) && implies(condition, a.Args[0])) && implies(a.Args[1], claim) {
			return true
		}
		return isTotal(condition) && implies(a, claim)
	case a.Kind == syntax.Suffixed && b.Is(syntax.Suffixed, a.Text):
		return implies(a.Args[0], b.Args[0])
	case a.Is(syntax.Quantifier, syntax.ForAll) && b.Is(syntax.Quantifier, syntax.ForAll):
		return slices.EqualFunc(a.Args[:3], b.Args[:3], same) && implies(a.Args[3], b.Args[3])
	}
	return orderImplies(a, b) || sumImplies(a, b) || choiceImplies(a, b) || floatBoundImplies(a, b) || listImplies(a, b)
}

// isTotal reports whether the mere mention of tree claims nothing. A subscript
// claims to be in range, and a divisor not to be zero.
func isTotal(tree *syntax.Node) bool {
	for n := range tree.Walk() {
		partial := n.Kind == syntax.Binary && slices.Contains([]string{"/", "%", "<<", ">>", ">>>"}, n.Text)
		if partial || n.Kind == syntax.Index || n.Kind == syntax.Slice || n.Kind == syntax.Call && len(n.Args) > 1 {
			return false
		}
	}
	return true
}

// outcomes holds, for each comparison, the orders of its operands that make it true.
var outcomes = map[string]string{"<": "<", "<=": "<=", "==": "=", "!=": "<>", ">=": "=>", ">": ">"}

func narrower(a, b string) bool {
	return outcomes[a] != "" && !strings.ContainsFunc(outcomes[a], func(r rune) bool { return !strings.ContainsRune(outcomes[b], r) })
}

// orderImplies handles two comparisons of the same variables, and two claims that a sequence is sorted.
func orderImplies(a, b *syntax.Node) bool {
	if a.Kind == syntax.Phrase && b.Kind == syntax.Phrase {
		aOrder, aSorted := strings.CutPrefix(a.Text, syntax.SortedBy)
		bOrder, bSorted := strings.CutPrefix(b.Text, syntax.SortedBy)
		return aSorted && bSorted && same(a.Args[0], b.Args[0]) && narrower(aOrder, bOrder)
	}
	if !a.IsComparison() || !b.IsComparison() || a.Args[1].IsLiteral() {
		return false
	}
	// a[] == b[] admits two empty sequences, which a[] <= b[] may not.
	if a.Args[0].IsSequence() && (a.Text == "==" || a.Text == "!=") {
		return false
	}
	return same(a.Args[0], b.Args[0]) && same(a.Args[1], b.Args[1]) && narrower(a.Text, b.Text) ||
		same(a.Args[0], b.Args[1]) && same(a.Args[1], b.Args[0]) && narrower(syntax.Mirror(a.Text), b.Text)
}

// choices returns the literals of "x == literal" or "x one of { … }".
func choices(n *syntax.Node) []*syntax.Node {
	switch {
	case n.Is(syntax.Phrase, syntax.OneOf) && n.Args[1].Kind == syntax.Set:
		return n.Args[1].Args
	case n.Is(syntax.Binary, "==") && n.Args[1].IsLiteral() && n.Args[1].Kind != syntax.Words:
		return n.Args[1:]
	}
	return nil
}

// choiceImplies handles a set of values, of any type, within another.
func choiceImplies(a, b *syntax.Node) bool {
	few, many := choices(a), choices(b)
	outside := func(x *syntax.Node) bool {
		return !slices.ContainsFunc(many, func(y *syntax.Node) bool { return same(x, y) })
	}
	return len(few) > 0 && len(many) > 0 && same(a.Args[0], b.Args[0]) && !slices.ContainsFunc(few, outside)
}

// floatBoundImplies handles two bounds on one side. Bounds on floats are exact,
// but equality is not: x == 1.0 does not imply x >= 1.0.
func floatBoundImplies(a, b *syntax.Node) bool {
	if !a.IsComparison() || !b.Is(syntax.Binary, a.Text) || !same(a.Args[0], b.Args[0]) {
		return false
	}
	x, y := a.Args[1], b.Args[1]
	return x.Kind == syntax.Float && y.Kind == syntax.Float && (a.Text == ">=" && x.Float >= y.Float || a.Text == "<=" && x.Float <= y.Float)
}

// listImplies handles a sequence that is one of some lists, and a claim about each of its elements.
func listImplies(a, b *syntax.Node) bool {
	var elements []*syntax.Node
	for _, list := range choices(a) {
		if list.Kind != syntax.List {
			return false
		}
		elements = append(elements, list.Args...)
	}
	if len(elements) == 0 {
		return false
	}
	each := syntax.New(syntax.Elements, "", a.Args[0])
	oneOf := syntax.New(syntax.Phrase, syntax.OneOf, each, syntax.New(syntax.Set, "", elements...))
	return rangeImplies(oneOf, b) || choiceImplies(oneOf, b)
}
