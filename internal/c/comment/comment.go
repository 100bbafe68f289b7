// Package comment finds the comments that document a C file and its declarations.
package comment

import (
	"regexp"
	"strings"
)

// File is the text of a source file, with its comments found.
type File struct {
	text     string
	code     string // text with blanks for its comments and literals
	starts   []int  // of its lines
	comments []span
}

type span struct{ start, end int }

var commentOrLiteral = regexp.MustCompile(`(?s)/\*.*?\*/|//[^\n]*(?:\n[ \t]*//[^\n]*)*|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'`)

// Scan finds the comments of text. Lines that start with // and follow each other are one comment.
func Scan(text string) *File {
	f, code := &File{text: text, starts: []int{0}}, []byte(text)
	for _, match := range commentOrLiteral.FindAllStringIndex(text, -1) {
		if text[match[0]] == '/' {
			f.comments = append(f.comments, span{match[0], match[1]})
		}
		for i := match[0]; i < match[1]; i++ {
			code[i] = ' '
		}
	}
	for i := range len(text) {
		if text[i] == '\n' {
			f.starts, code[i] = append(f.starts, i+1), '\n'
		}
	}
	f.code = string(code)
	return f
}

var (
	marked = regexp.MustCompile(`^(/\*\*[^*/]|/\*!|///[^/]|//!)`)
	// apart matches a comment that is about something other than the declaration after it.
	apart    = regexp.MustCompile(`[@\\](file|defgroup|addtogroup|name|page|mainpage)\b|[@\\][{}]|^/..<|\bCopyright\b|SPDX-License`)
	fileTag  = regexp.MustCompile(`[@\\]file\b`)
	boundary = regexp.MustCompile(`(?m)[;{}]|^[ \t]*#.*$`)
)

// IsMarked reports whether a comment is marked as documentation, as /** and /// are.
func IsMarked(comment string) bool { return marked.MatchString(comment) }

// Before returns the comment that leads up to the declaration whose name is on the given line, or "".
// Only one that IsMarked may have a blank line after it.
func (f *File) Before(line int) string {
	start := f.declarationStart(line)
	for i := len(f.comments) - 1; i >= 0 && start < len(f.code); i-- {
		c := f.comments[i]
		if c.end > start {
			continue
		}
		text, gap := f.text[c.start:c.end], f.text[c.end:start]
		ownsItsLine := strings.TrimSpace(f.code[strings.LastIndexByte(f.code[:c.start], '\n')+1:c.start]) == ""
		if strings.TrimSpace(gap) != "" || !ownsItsLine || apart.MatchString(text) || strings.Count(gap, "\n") > 1 && !IsMarked(text) {
			return ""
		}
		// A paragraph may be written with a comment for each line.
		for ; i > 0 && isLineAbove(f.text, f.comments[i-1], f.comments[i]); i-- {
			text = f.text[f.comments[i-1].start:f.comments[i-1].end] + "\n" + text
		}
		return text
	}
	return ""
}

func isLineAbove(text string, above, below span) bool {
	gap, lineStart := text[above.end:below.start], strings.LastIndexByte(text[:above.start], '\n')+1
	return strings.TrimSpace(gap) == "" && strings.Count(gap, "\n") == 1 &&
		!strings.Contains(text[above.start:below.end], "/**") && strings.TrimSpace(text[lineStart:above.start]) == "" &&
		!strings.Contains(text[above.start:above.end], "\n") && !apart.MatchString(text[above.start:above.end])
}

// declarationStart returns the offset of the first word of the declaration that reaches a line.
func (f *File) declarationStart(line int) int {
	if line < 1 || line > len(f.starts) {
		return len(f.code)
	}
	end := f.starts[line-1]
	// A type or an attribute stands a few lines above the name at most.
	start := f.starts[max(line-4, 0)]
	if found := boundary.FindAllStringIndex(f.code[start:end], -1); len(found) > 0 {
		start += found[len(found)-1][1]
	}
	if blank := strings.LastIndex(f.text[start:end], "\n\n"); blank >= 0 {
		start += blank
	}
	return len(f.code) - len(strings.TrimLeft(f.code[start:], " \t\r\n"))
}

// OfFile returns the comment with a @file tag, or "".
func (f *File) OfFile() string {
	for _, c := range f.comments {
		if text := f.text[c.start:c.end]; IsMarked(text) && fileTag.MatchString(text) {
			return text
		}
	}
	return ""
}

// Definition returns the source of the struct or union that is defined from the given line on, or "".
func (f *File) Definition(line int) string {
	start, depth := f.declarationStart(line), 0
	for i := start; i < len(f.code); i++ {
		switch f.code[i] {
		case '{':
			depth++
		case '}':
			depth--
		case ';':
			if depth == 0 && strings.Contains(f.code[start:i], "{") {
				return f.text[start : i+1]
			} else if depth <= 0 {
				return ""
			}
		}
	}
	return ""
}
