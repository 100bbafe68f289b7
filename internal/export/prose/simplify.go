package prose

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
)

var (
	zero    = syntax.NewInt(num.Zero)
	one     = syntax.NewInt(num.One)
	trivial = name(Trivial)
)

func name(text string) *syntax.Node { return syntax.New(syntax.Name, text) }

func list(x *syntax.Node) *syntax.Node { return syntax.New(syntax.List, "", x) }

func call(function string, args ...*syntax.Node) *syntax.Node {
	return syntax.New(syntax.Call, function, args...)
}

func binary(x *syntax.Node, op string, y *syntax.Node) *syntax.Node {
	return syntax.New(syntax.Binary, op, x, y)
}

func isZero(n *syntax.Node) bool    { return n.Kind == syntax.Int && n.Int.Sign() == 0 }
func isTrivial(n *syntax.Node) bool { return n.Is(syntax.Name, Trivial) }
func isOneElement(n *syntax.Node) bool {
	return n.Kind == syntax.List && len(n.Args) == 1
}

func has(n *syntax.Node, test func(*syntax.Node) bool) bool {
	return test(n) || slices.ContainsFunc(n.Args, func(arg *syntax.Node) bool { return has(arg, test) })
}

// rewrite applies change to every node, the leaves first.
func rewrite(n *syntax.Node, change func(*syntax.Node) *syntax.Node) *syntax.Node {
	args := make([]*syntax.Node, len(n.Args))
	for i, arg := range n.Args {
		args[i] = rewrite(arg, change)
	}
	return change(n.With(args...))
}

// isFixed reports whether the resolved n reads neither memory nor the result, so that no call changes it.
func isFixed(n *syntax.Node) bool { return !has(n, readsState) }

func readsState(n *syntax.Node) bool {
	switch n.Kind {
	case syntax.Name:
		return n.Text == "return" || strings.HasPrefix(n.Text, "::")
	case syntax.Arrow, syntax.Index, syntax.All, syntax.Slice, syntax.Method:
		return true
	default:
		return n.Is(syntax.Unary, "*") || n.Is(syntax.Call, contents) || n.Is(syntax.Call, "strlen")
	}
}

// simplify takes a node whose operands are resolved. The sequence p[].f of a single object comes as the list [p->f].
func (l *resolution) simplify(n *syntax.Node) *syntax.Node {
	if len(n.Args) == 0 {
		return n
	}
	x, y := n.Args[0], n.Args[len(n.Args)-1]
	switch {
	case isTense(n) && isFixed(x):
		return x
	case isTense(n) && isOneElement(x):
		return list(n.With(x.Args[0]))
	case n.Is(syntax.Unary, "&") && x.Kind == syntax.Index && isZero(x.Args[1]):
		return x.Args[0]
	case n.Is(syntax.Binary, "==>") && isTrivial(y):
		return y
	case n.Is(syntax.Binary, "-") && x.Kind == syntax.Int && y.Kind == syntax.Int:
		return syntax.NewInt(x.Int.Sub(y.Int))
	case n.Kind == syntax.Suffixed && !has(x, (*syntax.Node).IsSequence):
		return x
	case isOneElement(x) || isOneElement(y):
		return l.ofOneElement(n)
	case (n.IsComparison() || n.Kind == syntax.Phrase || n.Kind == syntax.Congruence) && (x.Kind == syntax.Elements || y.Is(syntax.Name, syntax.Position)):
		return l.quantify(n)
	case n.Is(syntax.Phrase, syntax.OneOf) && x.IsSequence() && soleElements(y) != nil:
		return hasOneElement(x, func(e *syntax.Node) *syntax.Node { return n.With(e, soleElements(y)) })
	case n.Is(syntax.Phrase, syntax.In) && y.IsSequence():
		i := l.freshIndex()
		return over(syntax.Exists, i, y, binary(element(y, i), "==", x))
	case n.IsComparison():
		return l.comparison(n)
	}
	return n
}

// ofOneElement simplifies a node with an operand that is a list of one.
func (l *resolution) ofOneElement(n *syntax.Node) *syntax.Node {
	bare := slices.Clone(n.Args)
	for i, arg := range bare {
		if isOneElement(arg) {
			bare[i] = arg.Args[0]
		}
	}
	x, y := bare[0], bare[len(bare)-1]
	isLong := func(n *syntax.Node) bool { return n.Kind == syntax.List || n.IsSequence() }
	switch {
	case n.Kind == syntax.Set || n.Kind == syntax.List:
		return n
	case n.Is(syntax.Binary, "==") && x.IsSequence() && y.IsLiteral():
		return hasOneElement(x, func(e *syntax.Node) *syntax.Node { return binary(e, "==", y) })
	case slices.ContainsFunc(bare, isLong):
		return n
	case n.Kind == syntax.Elements, n.Kind == syntax.Call && len(bare) == 1: // sum, min or max
		return x
	case n.Kind == syntax.Binary && !n.IsComparison():
		return list(n.With(bare...))
	case n.Kind != syntax.Phrase:
		return l.simplify(n.With(bare...))
	case n.Text == syntax.NoDuplicates, strings.HasPrefix(n.Text, syntax.SortedBy):
		return trivial
	case slices.Contains([]string{syntax.In, syntax.Reverse, syntax.Subset, syntax.Superset, syntax.Subsequence}, n.Text):
		return l.comparison(binary(x, "==", y))
	case n.Text == syntax.OneOf && soleElements(y) != nil:
		return n.With(x, soleElements(y))
	}
	return n
}

// soleElements returns { 1, 2 } for { [1], [2] }, and nil for anything but a set of lists of one.
func soleElements(set *syntax.Node) *syntax.Node {
	values := make([]*syntax.Node, len(set.Args))
	for i, v := range set.Args {
		if !isOneElement(v) {
			return nil
		}
		values[i] = v.Args[0]
	}
	if set.Kind != syntax.Set {
		return nil
	}
	return set.With(values...)
}

// hasOneElement says that a sequence has just one element, of which claim holds.
func hasOneElement(sequence *syntax.Node, claim func(element *syntax.Node) *syntax.Node) *syntax.Node {
	return binary(binary(call("size", spine(sequence)), "==", one), "&&", claim(element(sequence, first(sequence))))
}

func (l *resolution) comparison(n *syntax.Node) *syntax.Node {
	x, y := n.Args[0], n.Args[1]
	switch {
	case y.Is(syntax.Name, syntax.Position): // of a single object
		return l.comparison(n.With(x, zero))
	case x.Kind == syntax.Int && y.Kind == syntax.Int:
		if order := x.Int.Cmp(y.Int); n.Text == "!=" && order != 0 || n.Text != "!=" && strings.Contains(n.Text, []string{"<", "=", ">"}[order+1]) {
			return trivial
		}
	case n.Text == "==" && l.isExact && isFixed(x) && x.String() == y.String():
		return trivial
	case n.Text == "==" && l.isExact && isZero(y):
		return solved(n)
	}
	return n
}

// quantify turns a claim about each element into a forall.
func (l *resolution) quantify(n *syntax.Node) *syntax.Node {
	sequence, i := n.Args[0], l.freshIndex()
	if sequence.Kind == syntax.Elements {
		sequence = sequence.Args[0]
	}
	switch {
	case sequence.Is(syntax.Call, addresses) && n.Text == "!=" && n.Args[1].Is(syntax.Name, "null"):
		return trivial
	case n.Text == syntax.AreEqual || spine(sequence) == nil:
		return n
	}
	args := append([]*syntax.Node{element(sequence, i)}, n.Args[1:]...)
	if last := len(args) - 1; args[last].Is(syntax.Name, syntax.Position) {
		if args[last] = i; !isZero(first(sequence)) {
			args[last] = binary(i, "-", first(sequence))
		}
	}
	return over(syntax.ForAll, i, sequence, n.With(args...))
}

func (l *resolution) freshIndex() *syntax.Node {
	text := "i"
	for n := 1; l.line.Mentions("::"+text) || l.typeOfName(text) != nil || slices.Contains(l.quantified, text); n++ {
		text = fmt.Sprint("i", n)
	}
	return name(text)
}

// spine returns the a[] or a[i..j] whose elements a sequence is made from, read in the same state; or nil.
func spine(n *syntax.Node) *syntax.Node {
	switch {
	case n.Kind == syntax.All || n.Kind == syntax.Slice:
		return n
	case len(n.Args) == 0 || spine(n.Args[0]) == nil:
		return nil
	case isTense(n):
		return n.With(spine(n.Args[0]))
	}
	return spine(n.Args[0])
}

// element returns what a sequence has at index i of its array.
func element(n, i *syntax.Node) *syntax.Node {
	if n.Kind == syntax.All || n.Kind == syntax.Slice {
		return syntax.New(syntax.Index, "", n.Args[0], i)
	}
	inner := element(n.Args[0], i)
	if n.Is(syntax.Call, addresses) {
		return syntax.New(syntax.Unary, "&", inner)
	}
	return n.With(append([]*syntax.Node{inner}, n.Args[1:]...)...)
}

// ends returns the first and the last index of a sequence.
func ends(sequence *syntax.Node) (lo, hi *syntax.Node) {
	s, inState := spine(sequence), func(n *syntax.Node) *syntax.Node { return n }
	if tense := s; isTense(s) {
		s, inState = s.Args[0], func(n *syntax.Node) *syntax.Node {
			if isFixed(n) {
				return n
			}
			return tense.With(n)
		}
	}
	lo, hi = zero, binary(inState(call("size", syntax.New(syntax.All, "", s.Args[0]))), "-", one)
	if len(s.Args) > 1 {
		lo = inState(s.Args[1])
	}
	if len(s.Args) > 2 {
		hi = inState(s.Args[2])
	}
	return lo, hi
}

func first(sequence *syntax.Node) *syntax.Node {
	lo, _ := ends(sequence)
	return lo
}

func over(quantifier string, i, sequence, body *syntax.Node) *syntax.Node {
	lo, hi := ends(sequence)
	return syntax.New(syntax.Quantifier, quantifier, i, lo, hi, body)
}

// summand is a term of a sum, with its sign.
type summand struct {
	*syntax.Node
	negative bool
}

func summands(n *syntax.Node, negative bool) []summand {
	if n.Is(syntax.Binary, "+") || n.Is(syntax.Binary, "-") {
		return append(summands(n.Args[0], negative), summands(n.Args[1], negative != (n.Text == "-"))...)
	}
	return []summand{{n, negative}}
}

// solved turns Daikon's x - orig(x) - 1 == 0 into x == orig(x) + 1. It solves for the result, or else for what the call leaves.
func solved(equation *syntax.Node) *syntax.Node {
	terms := summands(equation.Args[0], false)
	at := slices.IndexFunc(terms, func(t summand) bool { return t.Is(syntax.Name, "return") })
	if at < 0 {
		at = slices.IndexFunc(terms, func(t summand) bool { return isPath(t.Node) && !isFixed(t.Node) })
	}
	if at < 0 || len(terms) < 2 {
		return equation
	}
	subject, rest := terms[at], slices.Delete(slices.Clone(terms), at, at+1)
	isAdded := func(t summand) bool { return t.negative != subject.negative }
	lead := slices.IndexFunc(rest, isAdded)
	if lead < 0 {
		return equation
	}
	sum := rest[lead].Node
	for _, t := range slices.Delete(rest, lead, lead+1) {
		if isAdded(t) {
			sum = binary(sum, "+", t.Node)
		} else {
			sum = binary(sum, "-", t.Node)
		}
	}
	return binary(subject.Node, "==", sum)
}
