package prose

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
)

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
		return Sprintf("%s if and only if %s", v.nested(n.Args[0]), Series(v.conditions(operands(n.Args[1], "&&")), "and"))
	case n.Is(syntax.Binary, "&&") && (!isC(n) || hasOrig(n)):
		var parts []Text
		for _, part := range operands(n, "&&") {
			parts = append(parts, v.nested(part))
		}
		return Series(Gathered(parts), "and")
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
		return v.timed(n)
	}
	return Sprintf("(%s)", v.timed(n))
}

var resultPhrases = map[string]string{
	"==": "it returns %s", "!=": "the result is not %s",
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

const isUnchanged = " is unchanged"

// Gathered returns claims with one, at the end, for all that say of something that it is unchanged.
func Gathered(claims []Text) (gathered []Text) {
	var unchanged []Text
	for _, claim := range claims {
		if len(claim) == 2 && claim[1] == (Span{Text: isUnchanged}) {
			unchanged = append(unchanged, claim[:1])
		} else {
			gathered = append(gathered, claim)
		}
	}
	if len(unchanged) < 2 {
		return claims
	}
	return append(gathered, Sprintf("%s are unchanged", Series(unchanged, "and")))
}

func (v Voice) equation(n *syntax.Node) Text {
	x, y := n.Args[0], n.Args[1]
	if isOrig(x) && !isOrig(y) && !isFixed(y) || isFixed(x) && readsExit(y) {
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
		return Sprintf("%s"+isUnchanged, v.Term(x.String()))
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
