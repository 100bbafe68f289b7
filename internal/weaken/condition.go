package weaken

import (
	"slices"

	"github.com/invsift/invsift/internal/syntax"
)

const (
	// maxConditions bounds the conditions that are ranked, each against each.
	maxConditions = 8
	// maxConditionProofs bounds those on which a proof is tried.
	maxConditionProofs = 3
)

// underCondition returns the line under the widest condition for which it is proved.
func (s scope) underCondition(n *syntax.Node) []string {
	if n.Is(syntax.Binary, "==>") {
		s, n = s.given(n.Args[0]), n.Args[1]
	}
	var conditions []*syntax.Node
	for _, text := range s.oracle.Conditions() {
		c, err := syntax.Parse(text)
		if err != nil || restates(c, n) {
			continue
		}
		if inner := s.given(c); !inner.refuted(n) && inner.isMet(n) {
			if conditions = append(conditions, c); len(conditions) == maxConditions {
				break
			}
		}
	}
	for range min(len(conditions), maxConditionProofs) {
		at := s.widest(conditions)
		if found := s.given(conditions[at]).first(n); found != nil {
			return found
		}
		conditions = slices.Delete(conditions, at, at+1)
	}
	return nil
}

// isMet reports whether a known call meets the premise and has the claim's
// variables, so that the implication is not vacuous.
func (s scope) isMet(claim *syntax.Node) bool {
	return s.refuted(binary(claim, "&&", syntax.New(syntax.Name, "false")))
}

// widest returns the position of the first condition that, going by the known
// calls, is not a special case of another.
func (s scope) widest(conditions []*syntax.Node) int {
	implies := func(a, b *syntax.Node) bool { return !s.oracle.Refutes(binary(a, "==>", b).String()) }
	return max(0, slices.IndexFunc(conditions, func(c *syntax.Node) bool {
		return !slices.ContainsFunc(conditions, func(other *syntax.Node) bool {
			return other != c && implies(c, other) && !implies(other, c)
		})
	}))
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
