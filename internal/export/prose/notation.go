package prose

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
)

// The notation that code may have beside C's.
const (
	Old     = "old"
	New     = "new"
	Result  = "result"
	CountOf = "countof"
)

// code writes n as C.
func (v Voice) code(n *syntax.Node) Text {
	return Code(rewrite(n, v.inC).String())
}

// inC rewrites a node whose operands are in C already.
func (v Voice) inC(n *syntax.Node) *syntax.Node {
	isText := func(x *syntax.Node) bool {
		return has(x, func(part *syntax.Node) bool { return part.Is(syntax.Call, contents) })
	}
	switch {
	case n.Kind == syntax.Name:
		return name(v.name(n.Text))
	case isOrig(n):
		return call(Old, n.Args...)
	case n.Is(syntax.Call, "post"):
		return call(New, n.Args...)
	case n.Is(syntax.Call, "size") && len(n.Args) == 1 && n.Args[0].Is(syntax.Call, addresses):
		return v.inC(n.With(n.Args[0].Args...))
	case n.Is(syntax.Call, "size") && len(n.Args) == 1 && n.Args[0].Kind == syntax.All:
		return call(CountOf, n.Args[0].Args[0])
	case n.Is(syntax.Call, "size"):
		return call(CountOf, n.Args...)
	case n.Kind == syntax.Call:
		return call(strings.TrimPrefix(n.Text, "java.lang.Math."), n.Args...)
	case n.Kind == syntax.Arrow && n.Args[0].Is(syntax.Name, "this") && !slices.Contains(v.Parameters, "this"):
		return name(n.Text)
	case n.Kind == syntax.Index && isZero(n.Args[1]) && n.Args[0].Is(syntax.Unary, "&"):
		return n.Args[0].Args[0]
	case n.Kind == syntax.Binary && slices.Contains([]string{"||", "&", "|", "^", "<<", ">>"}, n.Text):
		return n.With(bracketed(n.Args[0], n.Text), bracketed(n.Args[1], n.Text))
	case n.Kind == syntax.List:
		return syntax.New(syntax.Set, "", n.Args...)
	case n.Is(syntax.Binary, "**"):
		return call("pow", n.Args...)
	case n.Is(syntax.Method, "length"):
		return call("characters", n.Args...)
	case n.IsComparison() && slices.ContainsFunc(n.Args, isText):
		return binary(call("strcmp", bareText(n.Args[0]), bareText(n.Args[1])), n.Text, zero)
	}
	return n
}

// bracketed puts an operand of op in the parentheses that C may not need, and its readers do.
func bracketed(n *syntax.Node, op string) *syntax.Node {
	if n.Kind == syntax.Binary && (n.Text == "&&" || op != "||" && n.Text != op) {
		return call("", n)
	}
	return n
}

// bareText returns s for string(s). It leaves old(string(s)), since old(s) is the pointer.
func bareText(n *syntax.Node) *syntax.Node {
	if n.Is(syntax.Call, contents) {
		return n.Args[0]
	}
	return n
}

func (v Voice) name(text string) string {
	plain, isGlobal := strings.CutPrefix(text, "::")
	switch {
	case text == "null":
		return "NULL"
	case text == "return" && !slices.Contains(v.Parameters, Result):
		return Result
	case isGlobal && plain != Result && !slices.Contains(v.Parameters, plain):
		return plain
	}
	return text
}
