// Package printable makes users' text safe to show: whatever a terminal or an
// editor would obey or hide is spelt out. The escapes are those of Daikon's
// string literals, so an escaped invariant means what it meant before.
package printable

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf16"
	"unicode/utf8"
)

// Line returns s with line breaks, control characters other than the tab,
// invisible formatting characters and invalid bytes escaped.
func Line(s string) string {
	if !strings.ContainsFunc(s, func(r rune) bool { return r == utf8.RuneError || Hidden(r) }) {
		return s
	}
	var b strings.Builder
	for len(s) > 0 {
		r, size := utf8.DecodeRuneInString(s)
		switch {
		case r == utf8.RuneError && size == 1:
			fmt.Fprintf(&b, `\%03o`, s[0])
		case !Hidden(r):
			b.WriteRune(r)
		case r == '\n':
			b.WriteString(`\n`)
		case r == '\r':
			b.WriteString(`\r`)
		case r <= 0xff:
			fmt.Fprintf(&b, `\%03o`, r)
		default:
			b.WriteString(UTF16(r))
		}
		s = s[size:]
	}
	return b.String()
}

// Text is Line for text that keeps its line breaks.
func Text(s string) string {
	lines := strings.Split(s, "\n")
	for i, line := range lines {
		lines[i] = Line(strings.TrimSuffix(line, "\r"))
	}
	return strings.Join(lines, "\n")
}

// Hidden reports whether r acts on the display instead of appearing in it.
func Hidden(r rune) bool {
	if r < utf8.RuneSelf {
		return r != '\t' && (r < ' ' || r == 0x7f)
	}
	return unicode.In(r, unicode.Cc, unicode.Cf, unicode.Zl, unicode.Zp)
}

// UTF16 spells r as the \u escapes of Java and JSON.
func UTF16(r rune) string {
	var b strings.Builder
	for _, unit := range utf16.AppendRune(nil, r) {
		fmt.Fprintf(&b, `\u%04x`, unit)
	}
	return b.String()
}
