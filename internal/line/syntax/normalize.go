package syntax

import (
	"cmp"
	"slices"
)

// Normalize returns the tree that n shares with its other spellings, so that
// Normalize(n).String() can serve as a key. A literal stands on the right of a
// comparison; between two variables > becomes <, and the operands of == are
// sorted. Numbers lose their spelling, sets are sorted, and [..] becomes [].
func Normalize(n *Node) *Node {
	args := make([]*Node, len(n.Args))
	for i, arg := range n.Args {
		args[i] = Normalize(arg)
	}
	out := n.With(args...)
	out.Wide = false
	switch {
	case n.Kind == Int, n.Kind == Float, n.Kind == All:
		out.Text = ""
	case n.Is(Name, "NULL"):
		out.Text = "null"
	case n.Kind == Set:
		slices.SortStableFunc(args, order)
		out.Args = slices.CompactFunc(args, func(x, y *Node) bool { return order(x, y) == 0 })
	case n.Is(Phrase, Superset) && args[0].Kind != Elements:
		return New(Phrase, Subset, args[1], args[0])
	case n.Is(Phrase, Reverse) && args[0].Kind != Elements, n.Is(Binary, "<==>"):
		slices.SortStableFunc(args, order)
	case n.IsComparison() && isBackwards(out):
		return New(Binary, Mirror(n.Text), args[1], args[0])
	}
	return out
}

func isBackwards(n *Node) bool {
	x, y := n.Args[0], n.Args[1]
	_, byPosition := n.ByPosition()
	switch {
	case x.Kind == Elements || y.Is(Name, Position) || byPosition:
		return false
	case x.IsLiteral() != y.IsLiteral():
		return x.IsLiteral()
	case n.Text == "==" || n.Text == "!=":
		return order(x, y) > 0
	}
	return n.Text[0] == '>'
}

// order puts integers first, by value, and then the rest by their text, with orig(x) after x.
func order(x, y *Node) int {
	if x.Kind == Int && y.Kind == Int {
		return x.Int.Cmp(y.Int)
	}
	return cmp.Or(cmp.Compare(rank(x), rank(y)), cmp.Compare(x.String(), y.String()))
}

func rank(n *Node) int {
	switch {
	case n.Kind == Int:
		return 0
	case n.Is(Call, "orig"):
		return 2
	}
	return 1
}
