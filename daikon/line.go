package daikon

import (
	"regexp"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
)

// A line is
//
//	line = invariant [ " [" class "]" ] [ tabs "(" count " samples)" ] [ "#" comment ]
var (
	samplesSuffix = regexp.MustCompile(`\s+\(\d+ samples?\)$`)
	classSuffix   = regexp.MustCompile(`^ \[([A-Z]\w*(?:\$\w+)*)\]$`)
	verdictMark   = regexp.MustCompile(`\s# (?:proved|refuted|unknown)\b`)
	// debugForm is how Daikon prints an invariant whose confidence is out of range.
	debugForm = regexp.MustCompile(`^([^"]+); class daikon\.inv\.(?:\w+\.)*([\w$]+)\(`)
	// listStart is what stands before a sequence literal, such as [Hello], that looks like a class.
	listStart = regexp.MustCompile(`[=,{]$`)
	// classWord is in the name of every class of Daikon's, so that a typed `a [N]` is left alone.
	classWord = regexp.MustCompile(`OneOf|Bound|Zero|Equal|Less|Greater|Linear|Numeric|Range|Seq|Elt|Pairwise|Member|` +
		`Modulus|Reverse|Sub[sS]|Super|Function|Implication|Duplicates|Common|Complete|String|Pointer|Positive|Joiner|Dummy`)
)

// parseLine takes apart a line that has no blanks at either end.
func parseLine(text string, number int) *Line {
	raw, comment := cutComment(text)
	line := withoutSuffixes(raw, number)
	line.Comment = comment
	if strings.Contains(line.Text, "; class ") {
		if match := debugForm.FindStringSubmatch(line.Text); match != nil {
			line.Exact, line.Class = match[1], match[2]
		}
	}
	return line
}

func withoutSuffixes(raw string, number int) *Line {
	line := &Line{Text: raw, Raw: raw, Number: number}
	if strings.HasSuffix(raw, "samples)") || strings.HasSuffix(raw, "sample)") {
		line.Text = samplesSuffix.ReplaceAllString(raw, "")
	}
	if at := strings.LastIndex(line.Text, " ["); at > 0 {
		match := classSuffix.FindStringSubmatch(line.Text[at:])
		if match != nil && classWord.MatchString(match[1]) && !listStart.MatchString(line.Text[at-1:at]) {
			line.Text, line.Class = strings.TrimSpace(line.Text[:at]), match[1]
		}
	}
	return line
}

// cutComment splits a line at its comment, if it has one.
func cutComment(text string) (line, comment string) {
	if !strings.Contains(text, "#") && !strings.Contains(text, "//") {
		return text, ""
	}
	at, closed := commentStart(text)
	if !closed || hasBareStrings(text[:at]) {
		// Quotes and brackets need not pair up here, so only a verdict is surely a comment.
		switch mark := verdictMark.FindStringIndex(text); {
		case mark != nil:
			at = mark[0] + 1
		case strings.HasSuffix(text, "]") && strings.Count(text[at:], "]") > strings.Count(text[at:], "["):
			at = len(text)
		}
	}
	return strings.TrimSpace(text[:at]), strings.TrimSpace(strings.TrimLeft(text[at:], "#/"))
}

// hasBareStrings reports whether text may hold a sequence of strings, which
// Daikon prints with no quotes and no escapes.
func hasBareStrings(text string) bool {
	unquoted, _, _ := strings.Cut(text, `"`)
	return strings.Contains(unquoted, "== [") || strings.Contains(unquoted, "one of { [")
}

// commentStart returns the offset of the first # or // outside quotes and brackets,
// or the length of text, and whether all those ahead of it are closed.
func commentStart(text string) (at int, closed bool) {
	depth := 0
	for i := 0; i < len(text); i++ {
		switch c := text[i]; {
		case c == '"' || c == '\'':
			if i = syntax.ClosingQuote(text, i); i == len(text) {
				return i, false
			}
		case c == '[':
			depth++
		case c == ']':
			depth--
		case depth == 0 && (c == '#' || strings.HasPrefix(text[i:], "//")):
			return i, true
		}
	}
	return len(text), depth == 0
}
