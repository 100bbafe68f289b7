package bind

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// Daikon prints a list of strings with no quotes or escapes: [a, b] is two strings, or
// the one string "a, b". So such a line says that the sequence prints as that text.

// What stands between two strings, and between two lists of a set.
const separator, between = ", ", "], ["

var (
	// lossy matches what may have been something else before it was printed: Daikon rewrites
	// [..] as [], and Java prints ? for a character that its output's encoding lacks.
	lossy = regexp.MustCompile(`\[\]|\?|\x{FFFD}|\x00`)
	// loose matches the commas and blanks of a list that was typed, and not spaced as Daikon would.
	loose = regexp.MustCompile(`,\S|^\s|\s,|,\s\s|[^,]\s$`)

	quoted        = regexp.MustCompile(`^".*"$`)
	character     = regexp.MustCompile(`^.$`)
	characterCode = regexp.MustCompile(`^-?\d{1,3}$`)
)

// firstPiece returns the start of a list that runs over several lines, as if it ended at
// the first break. The rest is in doubt: files do not keep the blanks and returns around a break.
func (l *binding) firstPiece(line *daikon.Line) *syntax.Node {
	l.partial = "it is part of a list of strings that runs over several lines, so their exact text is lost"
	n, err := l.tree(line.Start + "]")
	if err != nil || !l.isDaikonPoint() || !n.Is(syntax.Binary, "==") || !n.Args[0].IsSequence() || n.Args[1].Spelling == "" {
		l.setAside("%s", l.partial)
	}
	if l.parse(line.Start + "]"); l.element(l.sequenceOf(n.Args[0]), l.Int64(0)).text == nil {
		l.setAside("%s", l.partial)
	}
	return n
}

// isListOfStrings reports whether a list that s is compared with holds strings.
func (l *binding) isListOfStrings(s term, list *syntax.Node) bool {
	if s.sequence == nil || list.Spelling == "" {
		return false
	}
	first := l.element(s, l.Int64(0))
	if first.text != nil {
		return l.isDaikonPoint() || list.IsUnquotedList()
	}
	isWord := func(item *syntax.Node) bool {
		for part := range item.Walk() {
			if _, isConstant := l.constantNamed(part.Text); part.Kind == syntax.Name && len(part.Text) == 1 && !isConstant {
				return true
			}
		}
		return false
	}
	// A .disambig file can make each char a string of one character.
	return first.charAsString || first.typ.IsChar() && l.isDaikonPoint() && (list.Kind == syntax.Words || isWord(list))
}

// equalsStrings says that s is a list of strings, or one of a set of them.
func (l *binding) equalsStrings(s term, list *syntax.Node) term {
	s = l.contents(s)
	text, isSet := strings.CutPrefix(list.Spelling, "{ ")
	if isSet {
		text = strings.TrimSuffix(text, " }")
	}
	text, isClosed := strings.CutSuffix(text[1:], "]")
	switch {
	case !isClosed || closesEarly(text, isSet):
		l.setAside("it is not clear where the list of strings ends")
	case !l.isDaikonPoint() && loose.MatchString(text):
		l.setAside("it is not clear which commas and blanks belong to the strings: put each string in quotes")
	}
	if doubt := l.doubtIn(s, text); doubt != "" || l.partial != "" {
		l.partial = cmp.Or(l.partial, doubt)
		return l.startsAs(s, list, text)
	}
	if !isSet {
		return l.atom(s.needs, l.printsAs(s, text))
	}
	const maxLists = 8
	lists := strings.Split(text, between)
	if len(lists) > maxLists {
		l.setAside("the set has more than %d lists of strings", maxLists)
	}
	// A string may hold what stands between two lists, but Daikon prints no set of only one.
	var readings []*formula.Expr
	for count := 1; count < max(len(lists), 2); count++ {
		for first := 0; first+count <= len(lists); first++ {
			readings = append(readings, l.printsAs(s, strings.Join(lists[first:first+count], between)))
		}
	}
	return l.atom(s.needs, l.Or(readings...))
}

// closesEarly reports whether a bracket inside a list may be its end, so that the rest is more of the line.
func closesEarly(text string, isSet bool) bool {
	depth := 0
	for i, c := range text {
		switch c {
		case '[':
			depth++
		case ']':
			if depth--; depth < 0 && (!isSet || !strings.HasPrefix(text[i:], between)) {
				return true
			}
		}
	}
	return false
}

// doubtIn says why the text of a list may not be what its strings hold, if that is so.
func (l *binding) doubtIn(s term, text string) string {
	if l.element(s, l.Int64(0)).text == nil {
		return ""
	}
	if strings.Count(text, "[") > strings.Count(text, "]") {
		return "the list of strings may go on after a line break, since a bracket is still open"
	}
	if l.verbatim {
		text = strings.ReplaceAll(text, "[]", "[ ]")
	}
	if mark := lossy.FindString(text); mark != "" {
		return "the " + syntax.New(syntax.String, mark).String() + " in the list of strings may stand for something that Daikon could not print"
	}
	items := strings.Split(strings.ReplaceAll(text, between, separator), separator)
	allMatch := func(pattern *regexp.Regexp) bool {
		return !slices.ContainsFunc(items, func(item string) bool { return !pattern.MatchString(item) })
	}
	switch {
	case slices.Contains(items, "null") || slices.Contains(items, "NULL"):
		l.setAside("null in a list of strings may be a pointer or a word")
	case allMatch(quoted):
		l.setAside("the quotes may be part of the strings, since Daikon prints a list of strings with none")
	case allMatch(characterCode) && l.mayBeCut():
		l.setAside("%s", maybeFirstCharacter)
	case allMatch(character) && l.mayBeCut():
		return maybeFirstCharacter
	}
	return ""
}

// startsAs is the part of a doubtful list that is certain: how its first string starts.
func (l *binding) startsAs(s term, list *syntax.Node, text string) term {
	text, _, _ = strings.Cut(text, ",")
	if at := lossy.FindStringIndex(text); at != nil {
		text = text[:at[0]]
	}
	first := l.element(s, l.Int64(0))
	if text == "" || !l.isWholeClaim(list) {
		l.setAside("%s", l.partial)
	}
	return l.atom(s.needs, l.And(l.Lt(l.Int64(0), s.sequence.length), l.spells(first, l.Int64(0), text)))
}

// isWholeClaim reports whether the line is no more than that a variable equals n.
func (l *binding) isWholeClaim(n *syntax.Node) bool {
	return l.top != nil && l.top.Is(syntax.Binary, "==") && l.top.Args[1] == n
}

// printsAs says that the strings of s, joined by commas, make text.
func (l *binding) printsAs(s term, text string) *formula.Expr {
	zero, length, items := l.Int64(0), s.sequence.length, strings.Split(text, separator)
	count := l.Int64(int64(len(items)))
	plain := []*formula.Expr{l.Eq(length, count)}
	for i, item := range items {
		switch element := l.element(s, l.Int64(int64(i))); {
		case element.text != nil:
			plain = append(plain, l.spells(element, zero, item+"\x00"))
		case len(item) == 1 && item != "?":
			plain = append(plain, l.Eq(element.expr, l.Int64(int64(item[0]))))
		default:
			l.setAside("%q is not one character", item)
		}
	}
	switch fewer := l.Lt(length, count); {
	case text == "" && s.sequence.isSlice:
		return l.Or(fewer, l.And(plain...))
	case len(items) == 1 || fewer.IsFalse() || l.element(s, zero).text == nil || l.withoutCommas:
		return l.And(plain...)
	default:
		l.hasCommaReading = true
		return l.Or(l.And(plain...), l.And(fewer, l.joinsTo(s, items)))
	}
}

// joinsTo is printsAs for strings that may hold commas: the whole is as long as the
// text, and each item is at its place, before a comma or the end of a string.
func (l *binding) joinsTo(s term, items []string) *formula.Expr {
	zero, width := l.Int64(0), func(n int) *formula.Expr { return l.Int64(int64(n)) }
	widthOf := func(count *formula.Expr) *formula.Expr {
		return l.over(formula.Sum, zero, count, func(k *formula.Expr) term {
			return l.computed(l.Add(l.byteCount(l.element(s, k)), width(len(separator))))
		}).expr
	}
	var placed []*formula.Expr
	offset := 0
	for _, item := range items {
		placed = append(placed, l.exists(s.sequence.length, func(k *formula.Expr) *formula.Expr {
			element := l.element(s, k)
			return l.exists(l.Add(l.byteCount(element), width(1)), func(at *formula.Expr) *formula.Expr {
				end := l.Add(at, width(len(item)))
				return l.And(l.Eq(l.Add(widthOf(k), at), width(offset)), l.spells(element, at, item),
					l.Or(l.spells(element, end, "\x00"), l.spells(element, end, separator)))
			})
		}))
		offset += len(item) + len(separator)
	}
	return l.And(l.Eq(widthOf(s.sequence.length), width(offset)), l.And(placed...))
}
