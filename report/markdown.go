package report

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

const markdownTitle = "# Proved invariants\n\nEach fact"

func writeMarkdown(w *bufio.Writer, r *validate.Report, o Options) {
	fmt.Fprintf(w, markdownTitle+" holds for %s, provided that the call returns without undefined behaviour. "+
		"`orig(x)` is the value of `x` on entry, `::x` is a global, and `p[]` runs from `p` to the end of its array. "+
		"A fact about what a pointer points to says nothing where the pointer is null.\n", scope(r.Context))
	for _, f := range functions(r) {
		if f.source != nil && (o.Functions == nil || o.Functions.MatchString(f.name)) {
			writeMarkdownFunction(w, f, o)
		}
	}
}

func writeMarkdownFunction(w *bufio.Writer, f *function, o Options) {
	signature := printable.Line(f.source.Signature)
	fence := backticks(signature, 3)
	fmt.Fprintf(w, "\n## %s\n\n%sc\n%s\n%s\n\nDefined at %s.\n", codeSpan(f.name), fence, signature, fence,
		codeSpan(fmt.Sprintf("%s:%d", f.source.File, f.source.Line)))

	var requires, ensures, unchanged, undefined []string
	for _, fact := range documentedFacts(f, o) {
		for _, a := range fact.Assumptions {
			if a.Kind == validate.UndefinedBehavior && !slices.Contains(undefined, a.Text) {
				undefined = append(undefined, a.Text)
			}
		}
		name, same := fact.meaning.Unchanged()
		switch {
		case fact.at.kind == daikon.Enter:
			requires = append(requires, fact.bullet())
		case same && fact.at.condition == "":
			unchanged = append(unchanged, codeSpan(name)+fact.assumptions())
		default:
			ensures = append(ensures, fact.bullet())
		}
	}
	if len(requires) > 0 {
		fmt.Fprintf(w, "\n**Requires**\n\n%s", strings.Join(requires, ""))
	}
	if len(ensures) > 0 {
		fmt.Fprintf(w, "\n**Ensures**\n\n%s", strings.Join(ensures, ""))
	}
	if len(unchanged) > 0 {
		fmt.Fprintf(w, "\n**Leaves unchanged** %s.\n", strings.Join(unchanged, ", "))
	}
	for _, text := range undefined { // it is the same for all the facts, so once is enough
		fmt.Fprintf(w, "\nNote: %s.\n", prose(text))
	}
	if len(requires)+len(ensures)+len(unchanged) == 0 && o.keeps(&validate.Result{Verdict: validate.Proved}) {
		w.WriteString("\nNothing was proved beyond what the types say.\n")
	}
}

func (f *fact) bullet() string {
	text := codeSpan(f.Invariant)
	if f.at.condition != "" {
		text = "When " + codeSpan(f.at.condition) + ": " + text
	}
	return "- " + text + f.assumptions() + "\n"
}

// assumptions returns, in parentheses, all that the reader must know with the fact.
func (f *fact) assumptions() string {
	var parts []string
	if f.Verdict != validate.Proved {
		parts = append(parts, "assumed")
	}
	if list := givens(f.Result); len(list) > 0 {
		for i, given := range list {
			list[i] = codeSpan(given)
		}
		parts = append(parts, "given "+strings.Join(list, " and "))
	}
	for _, a := range f.Assumptions {
		if a.Kind != validate.Given && a.Kind != validate.UndefinedBehavior {
			parts = append(parts, prose(a.Text))
		}
	}
	if f.WeakenedFrom != "" {
		parts = append(parts, "added by invsift in place of "+codeSpan(f.WeakenedFrom))
	}
	if len(parts) == 0 {
		return ""
	}
	return " (" + strings.Join(parts, "; ") + ")"
}

// codeSpan shows text literally.
func codeSpan(text string) string {
	text = printable.Line(text)
	delimiter := backticks(text, 1)
	if len(delimiter) > 1 {
		text = " " + text + " "
	}
	return delimiter + text + delimiter
}

// backticks returns a run of at least n backticks that is longer than any in text.
func backticks(text string, n int) string {
	run := 0
	for _, r := range text {
		if r != '`' {
			run = 0
			continue
		}
		run++
		n = max(n, run+1)
	}
	return strings.Repeat("`", n)
}

// prose escapes what Markdown would take for markup within a line.
func prose(text string) string {
	var b strings.Builder
	for _, r := range printable.Line(text) {
		if strings.ContainsRune("\\`*_[]<>&~|$", r) {
			b.WriteByte('\\')
		}
		b.WriteRune(r)
	}
	return b.String()
}
