package daikon

import (
	"bytes"
	"regexp"
	"strings"
)

// isSerialized reports whether data is a Java object stream, as a .inv file is.
func isSerialized(data []byte) bool { return bytes.HasPrefix(data, []byte{0xac, 0xed, 0x00, 0x05}) }

var (
	declsStart = regexp.MustCompile(`^(?:decl-version \d|input-language \S|var-comparability \w+$|ppt \S+:::|DECLARE$|VarComparability$)`)
	sourceLine = regexp.MustCompile(`(?m)^\s*#\s*(?:include\s*["<]|define\s+\w|ifndef\s+\w|pragma\s)|` +
		`^(?:typedef|static|extern|const|struct|enum|union|void|int|char|short|long|unsigned|float|double|_?[Bb]ool|\w+_t)\b[\w\s*]*(?:\(|.*[;{]\s*$)|` +
		`^\w[\w\s*]*\([^()]*\)\s*\{`)
)

const nonceLine = "this_invocation_nonce"

// traceKind returns ErrTrace or ErrDecls, with the line that shows it, if text is such a file.
func traceKind(text string) (number int, cause error) {
	if at := strings.Index(text, "\n"+nonceLine+"\n"); at >= 0 {
		return lineAt(text, at), ErrTrace
	}
	for line := range strings.Lines(text) {
		number++
		switch line = strings.TrimSpace(line); {
		case line == "" || isComment(line):
		case declsStart.MatchString(line):
			return number, ErrDecls
		default:
			return 0, nil
		}
	}
	return 0, nil
}

// sourceAt returns the number of the first line of text that only C would have, or 0.
func sourceAt(text string) int {
	at := sourceLine.FindStringIndex(text[:min(len(text), 1<<20)])
	if at == nil {
		return 0
	}
	match := text[at[0]:at[1]]
	return lineAt(text, at[1]-len(strings.TrimLeft(match, " \t\n")))
}

func lineAt(text string, offset int) int { return 1 + strings.Count(text[:offset], "\n") }

func isComment(line string) bool {
	return strings.HasPrefix(line, "#") || strings.HasPrefix(line, "//")
}

func isSeparator(line string) bool { return len(line) >= 3 && strings.Trim(line, "=") == "" }

// formatMarks are what only Daikon's other formats print.
var formatMarks = []struct{ mark, format string }{
	{`daikon.Quant.`, "java, jml or dbc"},
	{`\old(`, "java, jml or esc"},
	{`\result`, "java, jml or esc"},
	{`(\forall `, "jml or esc"},
	{`$pre(`, "dbc"},
	{`$result`, "dbc"},
	{`Contract.OldValue(`, "csharpcontract"},
	{`Contract.Result<`, "csharpcontract"},
	{`Contract.ForAll(`, "csharpcontract"},
	{`.Count()`, "csharpcontract"},
}

var (
	simplifyLine = regexp.MustCompile(`^\((?:EQ|NEQ|AND|OR|NOT|IFF|IMPLIES|FORALL|EXISTS|[<>]=?) [(|]`)
	frameLine    = regexp.MustCompile(`^(?:assignable|modifies) [\w:\\][^ ]*(?:, |$)`)
)

// otherFormat names the --format that printed line, if that is not the default.
func otherFormat(line string) string {
	switch {
	case line[0] == '(' && simplifyLine.MatchString(line):
		return "simplify"
	case (line[0] == 'a' || line[0] == 'm') && frameLine.MatchString(line):
		return "jml or esc"
	}
	// What follows a quote or starts a list may be the program's own text.
	code, _, _ := strings.Cut(line, `"`)
	code, _, _ = strings.Cut(code, " [")
	for _, m := range formatMarks {
		if strings.Contains(code, m.mark) {
			return m.format
		}
	}
	return ""
}

var (
	statusPrefixes = []string{
		"warning: ", "Warning: ", "WARNING:: ", "[No samples for ", "[No views for ",
		"Variables:", "Modified variables:", "Modified primitive arguments:", "Unmodified variables:",
	}
	progressLine = regexp.MustCompile(`^\[[-\d:.T ]+(?:[AP]M)?\]:`)
)

// isStatus reports whether line is something that Daikon prints among the invariants.
func isStatus(line string) bool {
	for _, prefix := range statusPrefixes {
		if strings.HasPrefix(line, prefix) {
			return true
		}
	}
	return line[0] == '[' && progressLine.MatchString(line)
}
