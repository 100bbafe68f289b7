package bind

import (
	"math"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// A .disambig file makes Kvasir trace a variable as another type, under the same name.
// This file finds that type, in the declarations or else in the shape of the point's lines.

// shapes is what the lines of a point show of their variables, each named as at entry.
type shapes struct {
	// small holds the variables that are compared with a number that a char holds, other than 0.
	small map[string]*syntax.Node
	// marked holds those that are compared with a list of such numbers, or a string of one character.
	marked map[string]*syntax.Node
	// changed is set if some line fits its variable's C type only by a .disambig file.
	changed bool
}

func (l *binding) shapes() *shapes {
	facts := l.facts()
	if facts.shapes != nil {
		return facts.shapes
	}
	s := &shapes{small: map[string]*syntax.Node{}, marked: map[string]*syntax.Node{}}
	facts.shapes = s
	for _, line := range l.ownLines() {
		s.learn(line)
	}
	for _, n := range s.small {
		s.changed = s.changed || l.hasType(n.Args[0], isStringType)
	}
	for _, n := range s.marked {
		if n.Args[1].Kind == syntax.String {
			s.changed = s.changed || l.hasType(n.Args[0], (*ir.Type).IsChar)
		} else {
			s.changed = s.changed || l.hasType(n.Args[0], isStringType)
		}
	}
	return s
}

func (s *shapes) learn(line *syntax.Node) {
	if !line.IsComparison() && !line.Is(syntax.Phrase, syntax.OneOf) || !isVariable(line.Args[0]) || line.Args[0].IsSequence() {
		return
	}
	switch value := line.Args[1]; {
	case value.Kind == syntax.List && isSmall(value), value.Kind == syntax.String && len(value.Text) == 1:
		s.marked[bareName(line.Args[0])] = line
	case isSmall(value) && !value.Is(syntax.Int, "0") && (value.Kind != syntax.Set || value.Args[0].Kind != syntax.List):
		s.small[bareName(line.Args[0])] = line
	}
}

// isSmall reports whether n is a number that a char holds, or a list or set of nothing else.
func isSmall(n *syntax.Node) bool {
	if n.Kind == syntax.List || n.Kind == syntax.Set {
		return len(n.Args) > 0 && !slices.ContainsFunc(n.Args, func(item *syntax.Node) bool { return !isSmall(item) })
	}
	value, fits := n.Int.Int64()
	return n.Kind == syntax.Int && fits && math.MinInt8 <= value && value <= math.MaxInt8
}

// bareName spells a variable without orig and post, and with one spelling of a sequence.
func bareName(n *syntax.Node) string { return decorations.Replace(n.String()) }

var decorations = strings.NewReplacer("orig(", "", "post(", "", ")", "", "[..]", "[]")

func isStringType(t *ir.Type) bool { return t.Kind == ir.Pointer && isStringChar(t.Elem) }

// hasType reports whether n names an object whose C type passes a test.
func (l *binding) hasType(n *syntax.Node, test func(*ir.Type) bool) bool {
	state := l.lineState
	defer func() { l.lineState = state }()
	l.when, l.inCondition = l.post, false
	var passes bool
	_ = func() (err error) {
		defer catch(&err)
		p := l.path(n)
		passes = test(l.walk(p.root, p.steps, false).typ)
		return nil
	}()
	return passes
}

func isStringRep(repType string) bool { return strings.TrimSuffix(repType, "[]") == "string" }

// retyped returns t, the value at target, as Kvasir traced it. sequenceAt is the step of p that makes a sequence, or -1.
func (l *binding) retyped(p path, sequenceAt int, target place, t term) term {
	if p.inC || l.decls == nil && (t.text == nil || sequenceAt >= 0 || !isStringType(target.typ)) {
		return t
	}
	name := p.declaredName(sequenceAt)
	declared := l.facts().repTypes[name]
	if sequenceAt >= 0 {
		declared = strings.TrimSuffix(declared, "[]")
	} else if declared == "" && isStringType(target.typ) && l.shapes().small[name] != nil {
		declared = "int"
	}
	switch {
	case declared == "",
		declared == "string" && (t.text != nil || t.typ.IsChar()),
		declared == "int[]" && t.text != nil && sequenceAt < 0,
		declared == "hashcode" && t.is(formula.Pointer) && t.text == nil,
		declared == "double" && t.is(formula.Float),
		(declared == "int" || declared == "boolean") && t.is(formula.Int):
		t.charAsString = declared == "string" && t.text == nil
		return t
	case declared == "int" && t.text != nil && target.typ.Kind == ir.Pointer:
		first := l.scalar(l.follow(target, p.when))
		first.firstOfString = true
		return first
	}
	l.setAside("%s has type %s in the source, but %s declares it as %s", name, target.typ, l.decls.Name, l.facts().repTypes[name])
	return t
}

// firstCharacter returns a string as Kvasir traces it for P: the number that it starts with.
func (l *binding) firstCharacter(s term) term {
	first := term{needs: s.needs, node: s.node, typ: s.typ.Elem, expr: l.byteAt(s, l.Int64(0))}
	l.require(&first.needs, l.Readable(s.expr, first.typ, s.text.when))
	return first
}

// equalsCodes says that a string, as Kvasir traces it for A, has the characters of a list of numbers.
func (l *binding) equalsCodes(s term, list *syntax.Node) term {
	var codes []byte
	for _, item := range list.Args {
		code, _ := item.Int.Int64()
		codes = append(codes, byte(code))
	}
	if s.literal || !l.isDaikonPoint() || !isSmall(list) || slices.Contains(codes, 0) {
		l.setAside("%s is a string in C, and only a .disambig file makes it a sequence of numbers", s.node)
	}
	return l.atom(l.firstCharacter(s).needs, l.spells(s, l.Int64(0), string(codes)+"\x00"))
}

const maybeFirstCharacter = "other variables show that a .disambig file was used, with which this may be only the first character of a string"

// mayBeCut reports whether Kvasir may have traced only the first character of a string. No declaration shows that.
func (l *binding) mayBeCut() bool {
	return !l.inCondition && (l.facts().hasLetter || l.shapes().changed)
}

// equalsLetter is the part of s == "x" that holds whether or not Kvasir cut s.
func (l *binding) equalsLetter(s, letter term) term {
	if !l.isWholeClaim(letter.node) {
		l.setAside("%s", maybeFirstCharacter)
	}
	l.partial = maybeFirstCharacter
	return l.atom(s.needs, l.spells(s, l.Int64(0), letter.text.literal))
}

// coercion returns the struct that Kvasir was told to find behind a pointer, or nil if it keeps its own type.
func (l *binding) coercion(p place) *ir.Type {
	if p.node == nil || l.decls == nil && p.typ.Elem.Kind != ir.Void {
		return nil
	}
	name := bareName(p.node)
	var fits func(*ir.Type) bool
	if declared, ok := l.facts().pointees[name]; ok {
		fits = func(t *ir.Type) bool { return t.Name[strings.LastIndexByte(t.Name, ' ')+1:] == declared }
	} else if p.typ.Elem.Kind == ir.Void && l.index.hasMain() {
		// Without main, the struct may well be a client's, which the sources lack.
		members := l.membersBehind(name)
		fits = func(t *ir.Type) bool {
			return len(members) > 0 && !slices.ContainsFunc(members, func(member string) bool { return fieldPath(t, member) == nil })
		}
	}
	if fits == nil || p.typ.Elem.IsRecord() && fits(p.typ.Elem) {
		return nil
	}
	if found := filter(l.index.records, fits); len(found) == 1 {
		return found[0]
	}
	return nil
}

// membersBehind returns the members that the point's lines name behind a pointer.
func (l *binding) membersBehind(pointer string) (members []string) {
	for _, line := range l.ownLines() {
		for n := range line.Walk() {
			if n.Kind == syntax.Arrow && bareName(n.Args[0]) == pointer || n.Kind == syntax.Field && bareName(n.Args[0]) == pointer+"[]" {
				members = append(members, n.Text)
			}
		}
	}
	return members
}

// ownLines returns the lines of the point, if it is one of Kvasir's.
func (l *binding) ownLines() (trees []*syntax.Node) {
	for _, line := range l.point.Lines {
		if n, err := l.tree(spelling(line)); err == nil && !line.Broken && l.isDaikonPoint() && !l.point.Dfec {
			trees = append(trees, n)
		}
	}
	return trees
}
