// Package message recognizes the lines that invsift writes to standard error, so
// that output which was saved with 2>&1 reads back without them. So does output that
// was pasted with its Markdown fence.
package message

import (
	"bytes"
	"regexp"
)

// The labels that start a message. The summary has none.
const (
	Warning = "warning:"
	Hint    = "hint:"
	Failure = "invsift:"
)

var start = regexp.MustCompile(`^(?:` + Color + `)?(?:(?:` + Warning + `|` + Hint + `|` + Failure + `)(?:` + Color + `)?(?: |$)|\d+ invariants?: |\d+ lines? inferred and proved|` + "```\\w*\\s*$)")

// Color is the pattern of a terminal's colour code.
const Color = `\x1b\[[\d;]*m`

// Is reports whether line is a message.
func Is(line string) bool { return start.MatchString(line) }

// Skip returns text from its first line that is neither blank nor a message.
func Skip(text []byte) []byte {
	for text = bytes.TrimSpace(text); ; text = bytes.TrimSpace(text) {
		line, rest, _ := bytes.Cut(text, []byte("\n"))
		if !start.Match(line) {
			return text
		}
		text = rest
	}
}

// Blank returns text with an empty line for each message, so that line numbers stay.
func Blank(text []byte) []byte {
	rest := make([]byte, 0, len(text))
	for line := range bytes.Lines(text) {
		if start.Match(line) {
			line = []byte("\n")
		}
		rest = append(rest, line...)
	}
	return rest
}
