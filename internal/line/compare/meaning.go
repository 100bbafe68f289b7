package compare

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/text/printable"
)

// Meaning is what can be told of a line from its text.
type Meaning struct {
	tree    *syntax.Node // normalized; nil if the line does not parse
	key     string       // the same for all spellings
	subject string
	shape   string // its outermost operator or phrase

	// These are for lines that isSmall lets through.
	variables map[string]bool
	threshold *syntax.Node // see asThreshold
	anchor    string       // see anchorOf
	constants []string     // see constantsOf
}

// Understand returns the meaning of any text. One that does not parse equals only itself.
func Understand(text string) *Meaning {
	tree, err := syntax.Parse(text)
	if err != nil {
		text = printable.Line(text) // as the annotated format spells it
		return &Meaning{key: text, subject: text}
	}
	return meaningOf(withPositionsNumbered(tree, nil))
}

// withPositionsNumbered names the variable of each quantifier for its depth. bound lists those around n.
func withPositionsNumbered(n *syntax.Node, bound []string) *syntax.Node {
	for depth, name := range slices.Backward(bound) {
		if n.Is(syntax.Name, name) {
			return syntax.New(syntax.Name, fmt.Sprint("#", depth))
		}
	}
	if len(n.Args) == 0 {
		return n
	}
	args := make([]*syntax.Node, len(n.Args))
	for i, arg := range n.Args {
		scope := bound
		if n.Kind == syntax.Quantifier && (i == 0 || i == 3) {
			scope = append(slices.Clip(bound), n.Args[0].Text)
		}
		args[i] = withPositionsNumbered(arg, scope)
	}
	return n.With(args...)
}

func meaningOf(tree *syntax.Node) *Meaning {
	tree = syntax.Normalize(tree)
	claim := tree
	for claim.Is(syntax.Binary, "==>") {
		claim = claim.Args[1]
	}
	m := &Meaning{
		tree:    tree,
		key:     tree.String(),
		subject: strings.Join(slices.Sorted(maps.Keys(variables(claim))), "\n"),
		shape:   fmt.Sprint(tree.Kind, tree.Text),
	}
	if isSmall(tree) {
		m.variables, m.threshold, m.constants = variables(tree), asThreshold(tree), constantsOf(tree)
		m.anchor = anchorOf(tree, m.threshold)
	}
	return m
}

// Subject is the same for lines that make a claim about the same variables, on whatever condition.
func (m *Meaning) Subject() string { return m.subject }

// Unchanged returns x if the line is x == orig(x).
func (m *Meaning) Unchanged() (name string, ok bool) {
	if m.tree == nil || !m.tree.Is(syntax.Binary, "==") {
		return "", false
	}
	now, old := m.tree.Args[0], m.tree.Args[1]
	// orig(a[i]) is at the old i, so the two sides may be different objects.
	if !old.Is(syntax.Call, "orig") || len(old.Args) != 1 || !same(now, old.Args[0]) || hasVariableSubscript(now) {
		return "", false
	}
	return now.String(), true
}

// AtEntry returns what an EXIT line says in the words of an ENTER line, if each
// of its variables is an entry value or is unchanged. Otherwise it returns nil.
func (m *Meaning) AtEntry(unchanged func(name string) bool) *Meaning {
	if m.tree == nil {
		return nil
	}
	ok := true
	var restate func(n *syntax.Node) *syntax.Node
	restate = func(n *syntax.Node) *syntax.Node {
		switch {
		case n.Is(syntax.Call, "orig") && len(n.Args) == 1:
			ok = ok && !hasVariableSubscript(n) // it may be post(i)
			return n.Args[0]
		case isVariable(n) && n.Kind != syntax.Last && !n.Is(syntax.Call, "size"):
			ok = ok && unchanged(n.String())
			return n
		}
		args := make([]*syntax.Node, len(n.Args))
		for i, arg := range n.Args {
			args[i] = restate(arg)
		}
		return n.With(args...)
	}
	if tree := restate(m.tree); ok {
		return meaningOf(tree)
	}
	return nil
}

// Implies reports whether every call that meets m is sure to meet other. Like
// Daikon's output, it takes a comparison with an integer literal to be exact,
// and it takes x == orig(x) to be about a number.
func (m *Meaning) Implies(other *Meaning) bool {
	if m.key == other.key {
		return true
	}
	return (m.anchor == "" || slices.Contains(other.constants, m.anchor)) && m.isWithin(other) && implies(m.tree, other.tree)
}

// isWithin reports whether both lines are small, and other has every variable of m.
// A line is silent where one of its variables is missing, so only then can m imply other.
func (m *Meaning) isWithin(other *Meaning) bool {
	for name := range m.variables {
		if !other.variables[name] {
			return false
		}
	}
	return m.variables != nil && other.variables != nil
}

// Limits on the lines that Implies reasons about: it tries the cases of both.
const (
	maxNodes       = 200
	maxConnectives = 6
)

func isSmall(tree *syntax.Node) bool {
	nodes, connectives := 0, 0
	for n := range tree.Walk() {
		if isConnective(n) {
			connectives++
		}
		if nodes++; nodes > maxNodes || connectives > maxConnectives {
			return false
		}
	}
	return true
}

func isConnective(n *syntax.Node) bool {
	return n.Kind == syntax.Binary && slices.Contains([]string{"&&", "||", "==>", "<==>"}, n.Text)
}

// variables returns the variables of a claim as Daikon counts them: a[i] and size(a[]) are one each.
func variables(claim *syntax.Node) map[string]bool {
	names := map[string]bool{}
	var visit func(n *syntax.Node)
	visit = func(n *syntax.Node) {
		if isVariable(n) {
			names[n.String()] = true
			return
		}
		for _, arg := range n.Args {
			visit(arg)
		}
	}
	visit(claim)
	return names
}

func isVariable(n *syntax.Node) bool {
	switch n.Kind {
	case syntax.Name:
		return !n.IsLiteral()
	case syntax.Field, syntax.Arrow, syntax.Index, syntax.All, syntax.Slice, syntax.Method, syntax.Last:
		return true
	case syntax.Call:
		return len(n.Args) == 1
	default:
		return n.Is(syntax.Unary, "*") || n.Is(syntax.Unary, "&")
	}
}

func hasVariableSubscript(tree *syntax.Node) bool {
	for n := range tree.Walk() {
		if n.Kind == syntax.Slice || n.Kind == syntax.Index && n.Args[1].Kind != syntax.Int {
			return true
		}
	}
	return false
}

func same(a, b *syntax.Node) bool { return a.String() == b.String() }
