package prose

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
)

// Voice tells resolved lines. A line that was not resolved comes out nearer to Daikon's words.
type Voice struct {
	// AtExit is set for lines about the end of a call, which must tell its two states apart.
	AtExit bool
	// Parameters are the function's, which neither the result nor a global may be confused with.
	Parameters []string
}

// Sentence is a line in words: its Claims hold if all its Conditions do.
type Sentence struct {
	Conditions, Claims []Text
}

// Tell returns the words for a line.
func (v Voice) Tell(line string) Sentence {
	tree, err := syntax.Parse(line)
	if err != nil {
		return Sentence{Claims: []Text{Code(line)}}
	}
	var s Sentence
	var conditions []*syntax.Node
	for ; tree.Is(syntax.Binary, "==>"); tree = tree.Args[1] {
		conditions = append(conditions, operands(tree.Args[0], "&&")...)
	}
	s.Conditions = v.conditions(conditions)
	for _, claim := range v.split(tree) {
		s.Claims = append(s.Claims, v.timed(claim, ""))
	}
	return s
}

// Phrase returns the words for a line in one piece.
func (v Voice) Phrase(line string) Text {
	tree, err := syntax.Parse(line)
	if err != nil {
		return Code(line)
	}
	return v.nested(tree)
}

// Term returns the C for a variable of a resolved line.
func (v Voice) Term(text string) Text {
	tree, err := syntax.Parse(text)
	switch {
	case err != nil:
		return Code(text)
	case tree.Is(syntax.Call, contents):
		return Sprintf("the string %s", v.code(tree.Args[0]))
	}
	return v.code(tree)
}

// IsAboutAddresses reports whether a resolved line speaks of where the elements of an array are, which no reader asks.
func IsAboutAddresses(line string) bool { return strings.Contains(line, addresses+"(") }

// IsFixed reports whether no call changes a variable of a resolved line.
func IsFixed(variable string) bool {
	tree, err := syntax.Parse(variable)
	return err == nil && isFixed(tree)
}

// Renamed returns a line with another name in place of the one given.
func Renamed(line, from, to string) string {
	tree, err := syntax.Parse(line)
	if err != nil {
		return line
	}
	return rewrite(tree, func(n *syntax.Node) *syntax.Node {
		if n.Is(syntax.Name, from) {
			return name(to)
		}
		return n
	}).String()
}

// operands returns those of a chain of one operator.
func operands(n *syntax.Node, op string) []*syntax.Node {
	if n.Is(syntax.Binary, op) {
		return append(operands(n.Args[0], op), operands(n.Args[1], op)...)
	}
	return []*syntax.Node{n}
}

// split returns the parts of a conjunction. It leaves whole a pair of bounds, and a part with the null test that guards it.
func (v Voice) split(n *syntax.Node) []*syntax.Node {
	parts := operands(n, "&&")
	if len(parts) == 2 && isBounds(parts[0], parts[1]) {
		return []*syntax.Node{n}
	}
	return parts
}

// isBounds reports whether x and y are a < b and b < c.
func isBounds(x, y *syntax.Node) bool {
	return x.IsComparison() && y.IsComparison() && x.Text[0] == '<' && y.Text[0] == '<' && x.Args[1].String() == y.Args[0].String()
}

// conditions tells each part of a premise, but as one piece of C those about the start of the call.
func (v Voice) conditions(parts []*syntax.Node) (told []Text) {
	var start *syntax.Node
	for _, part := range parts {
		switch {
		case !isC(part) || v.AtExit && readsExit(part):
			told = append(told, v.timed(part, " on return"))
		case start == nil:
			start = part
		default:
			start = binary(start, "&&", part)
		}
	}
	if start != nil {
		told = slices.Insert(told, 0, v.timed(start, ""))
	}
	return told
}

func isOrig(n *syntax.Node) bool { return n.Is(syntax.Call, "orig") && len(n.Args) == 1 }

// readsExit reports whether n needs the call to have been made.
func readsExit(n *syntax.Node) bool {
	if isOrig(n) {
		return has(n, func(part *syntax.Node) bool { return part.Is(syntax.Call, "post") })
	}
	return readsState(n) || slices.ContainsFunc(n.Args, readsExit)
}

// timed tells a claim with the state that it is about. atExit follows one that is about memory at the end.
func (v Voice) timed(n *syntax.Node, atExit string) Text {
	switch {
	case !v.AtExit:
		return v.claim(n)
	case has(n, isOrig) && !readsExit(n):
		return Sprintf("%s on entry", v.claim(rewrite(n, func(part *syntax.Node) *syntax.Node {
			if isOrig(part) {
				return part.Args[0]
			}
			return part
		})))
	case readsExit(n) && !n.Mentions("return") && !has(n, isOrig):
		return Sprintf("%s"+atExit, v.claim(n))
	}
	return v.claim(n)
}

// isC reports whether n can be written as an expression of C.
func isC(n *syntax.Node) bool {
	return !has(n, func(part *syntax.Node) bool {
		return part.Kind >= syntax.Elements || part.Is(syntax.Binary, "==>") || part.Is(syntax.Binary, "<==>") ||
			part.IsComparison() && slices.ContainsFunc(part.Args, isSequence)
	})
}

func isSequence(n *syntax.Node) bool { return n.IsSequence() || n.Kind == syntax.List }

func (v Voice) claim(n *syntax.Node) Text {
	if told := v.ofResult(n); told != nil {
		return told
	}
	switch {
	case n.Kind == syntax.Quantifier:
		return v.quantifier(n)
	case n.Is(syntax.Binary, "==>"):
		return Sprintf("%s if %s", v.nested(n.Args[1]), v.nested(n.Args[0]))
	case n.Is(syntax.Binary, "<==>"):
		return Sprintf("%s if and only if %s", v.nested(n.Args[0]), v.nested(n.Args[1]))
	case n.Is(syntax.Binary, "&&") && !isC(n):
		return Sprintf("%s and %s", v.nested(n.Args[0]), v.nested(n.Args[1]))
	case n.Is(syntax.Binary, "||") && !isC(n):
		return Sprintf("%s or %s", v.nested(n.Args[0]), v.nested(n.Args[1]))
	case n.Kind == syntax.Phrase:
		return v.phrase(n)
	case n.Kind == syntax.Congruence:
		verb := map[string]string{"==": "is", "!=": "is not"}[n.Text]
		return Sprintf("%s "+verb+" %s modulo %s", v.code(n.Args[0]), v.code(n.Args[1]), v.code(n.Args[2]))
	case n.Is(syntax.Suffixed, syntax.Lexically):
		return Sprintf("%s in dictionary order", v.code(n.Args[0]))
	case n.Kind == syntax.Suffixed:
		return Sprintf("%s, element by element", v.code(n.Args[0]))
	case n.Is(syntax.Binary, "=="):
		return v.equation(n)
	}
	return v.code(n)
}

// nested tells a part of a claim, in parentheses if its own words could be taken to run on.
func (v Voice) nested(n *syntax.Node) Text {
	if isC(n) || n.Kind != syntax.Binary && n.Kind != syntax.Quantifier || n.IsComparison() {
		return v.timed(n, "")
	}
	return Sprintf("(%s)", v.timed(n, ""))
}

var resultPhrases = map[string]string{
	"==": "it returns %s", "!=": "it does not return %s",
	"<": "it returns less than %s", "<=": "it returns at most %s", ">": "it returns more than %s", ">=": "it returns at least %s",
}

// ofResult tells a comparison with the result, a choice of results or its bounds, and returns nil for anything else.
func (v Voice) ofResult(n *syntax.Node) Text {
	if n.Is(syntax.Binary, "&&") && isBounds(n.Args[0], n.Args[1]) && n.Args[0].Text == "<=" && n.Args[1].Text == "<=" && isResult(n.Args[0].Args[1]) {
		return Sprintf("it returns a value from %s to %s", v.code(n.Args[0].Args[0]), v.code(n.Args[1].Args[1]))
	}
	var choices []Text
	for _, choice := range operands(n, "||") {
		if !choice.IsComparison() || !isC(choice) {
			return nil
		}
		x, op, y := choice.Args[0], choice.Text, choice.Args[1]
		if isResult(y) {
			x, op, y = y, syntax.Mirror(op), x
		}
		switch {
		case !isResult(x) || y.Mentions("return") || op != "==" && choice != n:
			return nil
		case op != "==":
			return Sprintf(resultPhrases[op], v.code(y))
		}
		choices = append(choices, v.code(y))
	}
	return Sprintf(resultPhrases["=="], Series(choices, "or"))
}

func isResult(n *syntax.Node) bool { return n.Is(syntax.Name, "return") }

func (v Voice) equation(n *syntax.Node) Text {
	x, y := n.Args[0], n.Args[1]
	if isOrig(x) && !isOrig(y) {
		x, y = y, x
	}
	isOld := func(old *syntax.Node) bool {
		// orig(a[i]) is at the old i, which may be another element.
		moves := func(part *syntax.Node) bool {
			return len(part.Args) > 1 && slices.ContainsFunc(part.Args[1:], readsExit)
		}
		return isOrig(old) && old.Args[0].String() == x.String() && !has(x, moves)
	}
	switch {
	case isOld(y):
		return Sprintf("%s is unchanged", v.Term(x.String()))
	case y.Is(syntax.Binary, "+") && isOld(y.Args[0]):
		return Sprintf("%s increases by %s", v.code(x), v.code(y.Args[1]))
	case y.Is(syntax.Binary, "-") && isOld(y.Args[0]):
		return Sprintf("%s decreases by %s", v.code(x), v.code(y.Args[1]))
	case isSequence(x) && isSequence(y):
		return Sprintf("%s has the same elements as %s, in order", v.code(x), v.code(y))
	}
	return v.code(binary(x, "==", y))
}

func (v Voice) quantifier(n *syntax.Node) Text {
	i, lo, hi, body := v.code(n.Args[0]), n.Args[1], n.Args[2], v.claim(n.Args[3])
	if n.Args[3].Kind == syntax.Quantifier || n.Args[3].Is(syntax.Binary, "==>") {
		body = Sprintf("%s,", body)
	}
	which := map[string]string{syntax.ForAll: "each", syntax.Exists: "some"}[n.Text]
	if hi.Is(syntax.Binary, "-") && hi.Args[1].Kind == syntax.Int && hi.Args[1].Int.Cmp(one.Int) == 0 {
		if size := hi.Args[0]; isZero(lo) && size.Is(syntax.Call, "size") && size.Args[0].Kind == syntax.All {
			return Sprintf("%s for "+which+" index %s of %s", body, i, v.code(size.Args[0].Args[0]))
		}
	}
	return Sprintf("%s for "+which+" %s from %s to %s", body, i, v.code(lo), v.code(hi))
}

var phrases = map[string]string{
	syntax.IsBoolean:       "%s is 0 or 1",
	syntax.IsPointer:       "%s is 0, or at least 100000 in magnitude",
	syntax.IsPrintable:     "%s has only printable ASCII and tabs",
	syntax.AreEqual:        "the elements of %s are all equal",
	syntax.SortedBy + "<":  "%s is in strictly ascending order",
	syntax.SortedBy + "<=": "%s is in ascending order",
	syntax.SortedBy + ">":  "%s is in strictly descending order",
	syntax.SortedBy + ">=": "%s is in descending order",
	syntax.In:              "%s occurs in %s",
	syntax.BitwiseSubset:   "each bit that is set in %s is set in %s",
	syntax.Subset:          "each element of %s occurs in %s",
	syntax.Common:          "each of %s occurs in %s",
	syntax.Subsequence:     "%s occurs as a run in %s",
}

func (v Voice) phrase(n *syntax.Node) Text {
	x := n.Args[0]
	if x.Kind == syntax.Elements && n.Text == syntax.AreEqual {
		if x = x.Args[0]; !isSequence(x) {
			return v.code(trivial)
		}
	}
	parts := []Text{v.Term(x.String())}
	if len(n.Args) > 1 {
		parts = append(parts, v.Term(n.Args[1].String()))
	}
	switch last := n.Args[len(n.Args)-1]; {
	case n.Text == syntax.OneOf && last.Kind == syntax.Set:
		var values []Text
		for _, value := range last.Args {
			values = append(values, v.code(value))
		}
		if isResult(x) {
			return Sprintf(resultPhrases["=="], Series(values, "or"))
		}
		return Sprintf("%s is %s", parts[0], Series(values, "or"))
	case phrases[n.Text] != "":
		return Sprintf(phrases[n.Text], parts...)
	}
	return Sprintf("%s "+n.Text+strings.Repeat(" %s", len(parts)-1), parts...)
}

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
