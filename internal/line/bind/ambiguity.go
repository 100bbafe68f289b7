package bind

import (
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/syntax"
)

// pointFacts is what a point's declarations and other lines show of the options
// that Kvasir and Daikon ran with.
type pointFacts struct {
	repTypes map[string]string // by declared name
	pointees map[string]string // the name of the type that each pointer is declared to point to
	// hasLetter is set if a char is declared as a string, as only a .disambig file makes it.
	hasLetter bool
	shapes    *shapes // nil until they are asked for

	// unnamedElement is a line in which a[] is a first or last element.
	unnamedElement string
	// dotted is set if sequences are spelled a[..].
	dotted bool
	// flattened holds each s.a[1] that is also printed as s.a[1][].
	flattened map[string]bool
}

func (l *binding) facts() *pointFacts {
	if l.known != nil {
		return l.known
	}
	facts := &pointFacts{repTypes: map[string]string{}, pointees: map[string]string{}, flattened: map[string]bool{}}
	l.known = facts
	if l.decls != nil {
		if declared := l.decls.Lookup(l.point); declared != nil {
			for _, v := range declared.Variables {
				facts.repTypes[v.Name] = v.RepType
				facts.hasLetter = facts.hasLetter || v.RepType == "string" && strings.HasSuffix(v.DecType, "char")
				if pointee, ok := strings.CutSuffix(v.DecType, "*"); ok && v.RepType == "hashcode" {
					facts.pointees[v.Name] = pointee
				}
			}
		}
	}
	for _, line := range l.point.Lines {
		if n, err := l.tree(spelling(line)); err == nil && !line.Broken {
			facts.learn(n, line, false)
		}
	}
	return facts
}

func (f *pointFacts) learn(n *syntax.Node, line *daikon.Line, suffixed bool) {
	if n.Kind == syntax.All {
		f.dotted = f.dotted || n.Text != ""
		if n.Args[0].Kind == syntax.Index {
			f.flattened[n.Args[0].String()] = true
		}
	}
	if f.unnamedElement == "" && !suffixed && hasSequenceAsScalar(n) {
		f.unnamedElement = line.Text
	}
	for _, arg := range n.Args {
		f.learn(arg, line, suffixed || n.Kind == syntax.Suffixed)
	}
}

// hasSequenceAsScalar reports whether an operand of n is spelled as a sequence where none can stand.
func hasSequenceAsScalar(n *syntax.Node) bool {
	if len(n.Args) != 2 {
		return false
	}
	x, y := n.Args[0], n.Args[1]
	switch {
	case n.Is(syntax.Phrase, syntax.In):
		return x.IsSequence()
	case n.Is(syntax.Phrase, syntax.OneOf):
		return x.IsSequence() && len(y.Args) > 0 && y.Args[0].Kind != syntax.List
	case !n.IsComparison(), x.Kind == syntax.List, y.Kind == syntax.List, y.Kind == syntax.Words, y.Is(syntax.Name, syntax.Position):
		return false
	case x.IsSequence() && y.IsSequence():
		return n.Text != "=="
	}
	return x.IsSequence() || y.IsSequence()
}

// ownClass returns Daikon's class for the claim at hand, which is not known inside an implication.
func (l *binding) ownClass() string {
	if strings.Contains(l.class, "Implication") || strings.Contains(l.class, "Joiner") {
		return ""
	}
	return l.class
}

// refuseUnnamedElements sets aside a claim that reads as one about whole
// sequences, if Daikon may have meant their first or last elements.
func (l *binding) refuseUnnamedElements(n *syntax.Node) {
	plain := false
	for part := range n.Walk() {
		plain = plain || part.Is(syntax.All, "")
	}
	const problem = "a[] may be the whole sequence here, or a first or last element, which Daikon prints alike"
	switch class, facts := l.ownClass(), l.facts(); {
	case !plain, strings.Contains(class, "Seq"), strings.Contains(class, "Pairwise"):
	case class != "":
		l.setAside("the class %s shows that a[] is a first or last element here, but not which", class)
	case facts.unnamedElement != "":
		l.setAside("%s (it is an element in %.60q); write a[..] for the sequence", problem, facts.unnamedElement)
	case facts.dotted:
		l.setAside("%s (other lines spell a sequence a[..])", problem)
	}
}

// byPosition returns the sequence of "b[i] >= i" or "a[0..n] >= (index)", which
// compare each element with its own position.
func (l *binding) byPosition(n *syntax.Node) (term, bool) {
	if n.Args[1].Is(syntax.Name, syntax.Position) && n.Args[0].IsSequence() {
		return l.sequenceOf(n.Args[0]), true
	}
	whole, ok := n.ByPosition()
	if !ok || l.inCondition || l.quantified["i"] != nil {
		return term{}, false
	}
	if i := l.parameter("i"); i >= 0 && l.parameterType(i).IsInteger() {
		switch class := l.ownClass(); {
		case class == "":
			l.setAside("i may be the parameter or every position in %s; Daikon's class suffix would tell, as would orig(i)", whole)
		case !strings.Contains(class, "SeqIndex"):
			return term{}, false
		}
	}
	return l.sequenceOf(whole), true
}

// refuseQuotedCondition sets aside one of Daikon's implications at ENTER if a side
// is the text of a splitting condition that reads memory.
func (l *binding) refuseQuotedCondition(n *syntax.Node) {
	if !n.Wide || l.point.Kind != daikon.Enter {
		return
	}
	for _, side := range n.Args {
		if !isDaikonForm(side) && l.readsMemory(side) {
			l.setAside("%s is a splitting condition: %s", side, conditionAtEnter)
		}
	}
}

// isDaikonForm reports whether Daikon could have inferred n.
func isDaikonForm(n *syntax.Node) bool {
	switch {
	case n.Is(syntax.Binary, "&&"):
		return isDaikonForm(n.Args[0]) && isDaikonForm(n.Args[1])
	case n.IsComparison() && n.Args[1].IsLiteral() && n.Args[0].Kind != syntax.Elements:
		// Its bounds are never strict.
		return n.Text == "==" || n.Text == "<=" || n.Text == ">=" || n.Text == "!=" && (n.Args[1].Is(syntax.Int, "0") || n.Args[1].Kind == syntax.Name)
	}
	return n.IsComparison() || n.Is(syntax.Binary, "==>") || n.Kind == syntax.Phrase || n.Kind == syntax.Suffixed || n.Kind == syntax.Congruence
}

// readsMemory reports whether a possible condition has a part that a call can
// change. One that names a ::global is no condition: Daikon rejects those.
func (l *binding) readsMemory(n *syntax.Node) bool {
	reads := false
	for part := range n.Walk() {
		if part.Kind == syntax.Name && strings.HasPrefix(part.Text, "::") {
			return false
		}
		reads = reads || isPostfix(part) || part.Kind == syntax.Method || part.Kind == syntax.String || part.Is(syntax.Name, "return")
	}
	return reads
}
