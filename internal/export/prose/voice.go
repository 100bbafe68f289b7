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
	// Unchanged are variables that every call leaves alone, so that a condition may read them in either state.
	Unchanged []string
	// MayChange, if set, tells the variables of which a reader must be told in which state a condition reads them.
	MayChange func(variable string) bool
}

// Sentence is a line in words: its Claim holds if all its Conditions do.
type Sentence struct {
	Conditions []Text
	Claim      Text
}

// Tell returns the words for a line.
func (v Voice) Tell(line string) Sentence {
	tree, err := syntax.Parse(line)
	if err != nil {
		return Sentence{Claim: Code(line)}
	}
	var conditions []*syntax.Node
	for ; tree.Is(syntax.Binary, "==>"); tree = tree.Args[1] {
		conditions = append(conditions, operands(tree.Args[0], "&&")...)
	}
	return Sentence{v.conditions(conditions), v.timed(tree)}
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

// isBounds reports whether x and y are a < b and b < c.
func isBounds(x, y *syntax.Node) bool {
	return x.IsComparison() && y.IsComparison() && x.Text[0] == '<' && y.Text[0] == '<' && x.Args[1].String() == y.Args[0].String()
}

// conditions tells a premise: as one piece of C what it says of the start of the call, then the result, then the rest.
func (v Voice) conditions(parts []*syntax.Node) (told []Text) {
	var start, end []*syntax.Node
	for _, part := range parts {
		switch {
		case !isC(part) || v.ofResult(part) != nil:
			told = append(told, v.nested(part))
		case !v.AtExit || !v.needsExit(part):
			start = append(start, part)
		default:
			end = append(end, part)
		}
	}
	// Where no word says "on entry", one piece of C reads better than two.
	if len(end) > 0 && !slices.ContainsFunc(start, hasOrig) {
		start, end = nil, append(start, end...)
	}
	if len(start) > 0 {
		told = slices.Insert(told, 0, v.atEntry(conjunction(start)))
	}
	if len(end) == 0 {
		return told
	}
	rest := conjunction(end)
	mayChange := func(n *syntax.Node) bool {
		return readsState(n) && (v.MayChange == nil || v.MayChange(v.code(n)[0].Text))
	}
	if !hasOrig(rest) && !rest.Mentions("return") && has(rest, mayChange) {
		return append(told, Sprintf("%s on return", v.code(rest)))
	}
	return append(told, v.code(rest))
}

func conjunction(parts []*syntax.Node) *syntax.Node {
	whole := parts[0]
	for _, part := range parts[1:] {
		whole = binary(whole, "&&", part)
	}
	return whole
}

func hasOrig(n *syntax.Node) bool { return has(n, isOrig) }

// needsExit is readsExit, but for the variables that are Unchanged.
func (v Voice) needsExit(n *syntax.Node) bool {
	switch {
	case isOrig(n):
		return readsExit(n)
	case readsState(n):
		return !slices.Contains(v.Unchanged, n.String())
	}
	return slices.ContainsFunc(n.Args, v.needsExit)
}

// atEntry tells a claim that can be read wholly in the state at entry.
func (v Voice) atEntry(n *syntax.Node) Text {
	if !hasOrig(n) {
		return v.claim(n)
	}
	return Sprintf("%s on entry", v.claim(rewrite(n, func(part *syntax.Node) *syntax.Node {
		if isOrig(part) {
			return part.Args[0]
		}
		return part
	})))
}

func isOrig(n *syntax.Node) bool { return n.Is(syntax.Call, "orig") && len(n.Args) == 1 }

// readsExit reports whether n needs the call to have been made.
func readsExit(n *syntax.Node) bool {
	if isOrig(n) {
		return has(n, func(part *syntax.Node) bool { return part.Is(syntax.Call, "post") })
	}
	return readsState(n) || slices.ContainsFunc(n.Args, readsExit)
}

// timed tells a claim, and says so if it is about the start of the call alone.
func (v Voice) timed(n *syntax.Node) Text {
	if v.AtExit && !readsExit(n) {
		return v.atEntry(n)
	}
	return v.claim(n)
}
