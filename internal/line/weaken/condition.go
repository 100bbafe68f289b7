package weaken

import (
	"slices"

	"github.com/invsift/invsift/internal/line/syntax"
)

// maxConditionProofs bounds the proofs that are spent on conditions.
const maxConditionProofs = 6

// underCondition returns the line under the widest condition for which it is proved.
func (s scope) underCondition(n *syntax.Node) []string {
	if n.Is(syntax.Binary, "==>") {
		s, n = s.given(n.Args[0]), n.Args[1]
	}
	var best *syntax.Node
	var found []string
	everywhere, limit := scope{search: s.search}, s.proofs+maxConditionProofs
	for _, c := range s.conditions(n) {
		inner := s.given(c)
		switch {
		case s.proofs >= limit:
			return found
		case inner.refuted(n) || !inner.isMet(n):
		case best != nil && (everywhere.given(best).searched(c) || everywhere.given(c).holds(best)):
			// It is no wider than the best so far.
		default:
			if line := inner.first(n); line != nil {
				best, found = c, line
			}
		}
	}
	return found
}

// conditions returns those that could say something about n, with equations last, as they are the narrowest.
func (s scope) conditions(n *syntax.Node) []*syntax.Node {
	var wide, narrow []*syntax.Node
	for _, text := range s.oracle.Conditions() {
		switch c, err := syntax.Parse(text); {
		case err != nil || restates(c, n):
		case c.Is(syntax.Binary, "=="):
			narrow = append(narrow, c)
		default:
			wide = append(wide, c)
		}
	}
	return append(wide, narrow...)
}

// isMet reports whether some call meets the premise and has the claim's
// variables, so that the implication is not vacuous.
func (s scope) isMet(claim *syntax.Node) bool {
	never := syntax.New(syntax.Name, "false")
	return s.searched(never) && s.searched(binary(claim, "&&", never)) // all lines share the first answer
}

// restates reports whether a condition names all the variables of a claim, which
// would then follow from it by logic and say nothing of the function.
func restates(condition, claim *syntax.Node) bool {
	named := variables(condition, nil)
	return !slices.ContainsFunc(variables(claim, nil), func(name string) bool { return !slices.Contains(named, name) })
}

func variables(n *syntax.Node, names []string) []string {
	switch n.Kind {
	case syntax.Unary, syntax.Cast, syntax.Binary, syntax.Conditional, syntax.Elements, syntax.Phrase, syntax.Suffixed, syntax.Congruence, syntax.Last:
		if !n.Is(syntax.Unary, "*") {
			for _, arg := range n.Args {
				names = variables(arg, names)
			}
			return names
		}
	default:
	}
	if n.IsLiteral() {
		return names
	}
	return append(names, n.String())
}
