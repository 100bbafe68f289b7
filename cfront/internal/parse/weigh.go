package parse

import (
	"bytes"
	"errors"
	"regexp"
	"strings"
)

// cc/v4 limits macro expansion by counting tokens, whatever their length, and macros
// can double one token's length at every step. So there is a rehearsal in which
// tokens multiply where they would have grown, and meet that limit.

var (
	functionMacro = regexp.MustCompile(`^[ \t]*#[ \t]*define[ \t]+\w+\(`)
	// growth matches literals too, so as to leave what is in them alone.
	growth = regexp.MustCompile(`"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|##|#[ \t]*\w+`)
)

// weigh rewrites the macros in text so that a ## b stays two tokens, and #a, which
// may double the length of a by escapes, is a twice over. It returns nil if there are none such.
func weigh(text []byte) []byte {
	out := make([]byte, 0, len(text))
	inMacro := false
	for line := range bytes.Lines(text) {
		if head := functionMacro.Find(line); head != nil && !inMacro {
			out, line, inMacro = append(out, head...), line[len(head):], true
		}
		if inMacro {
			line = growth.ReplaceAllFunc(line, multiply)
		}
		out, inMacro = append(out, line...), inMacro && bytes.HasSuffix(line, []byte("\\\n"))
	}
	if bytes.Equal(out, text) {
		return nil
	}
	return out
}

func multiply(match []byte) []byte {
	if match[0] != '#' {
		return match
	}
	operand := " " + strings.TrimLeft(string(match), "#")
	return []byte(operand + operand)
}

func (f *fileSystem) hasWeights() bool {
	for _, file := range f.user {
		if file.weighed != nil {
			return true
		}
	}
	return false
}

const expansionExceeded = "macro expansion limit exceeded"

// expansionExcess picks the one complaint that counts from a rehearsal with weighed macros, which no longer make valid C.
func expansionExcess(err error) error {
	if err == nil {
		return nil
	}
	for line := range strings.Lines(err.Error()) {
		if strings.Contains(line, expansionExceeded) {
			return errors.New(line)
		}
	}
	return nil
}
