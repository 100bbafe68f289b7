package report

import (
	"bufio"
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/compare"
	"github.com/invsift/invsift/internal/printable"
	"github.com/invsift/invsift/validate"
)

const markdownTitle = "# Proved invariants\n\nEach fact"

func writeMarkdown(w *bufio.Writer, r *validate.Report, o Options) {
	fmt.Fprintf(w, markdownTitle+" holds for %s, provided that the call returns without undefined behaviour. "+
		"`orig(x)` is the value of `x` on entry, `::x` is a global, and `p[]` runs from `p` to the end of its array. "+
		"A fact about what a pointer points to says nothing where the pointer is null.\n", scope(r.Context))
	for _, f := range functions(r) {
		if f.source != nil {
			writeMarkdownFunction(w, f, o)
		}
	}
}

func writeMarkdownFunction(w *bufio.Writer, f *function, o Options) {
	signature := printable.Line(f.source.Signature)
	fence := backticks(signature, 3)
	fmt.Fprintf(w, "\n## %s\n\n%sc\n%s\n%s\n\nDefined at %s.\n", codeSpan(f.name), fence, signature, fence,
		codeSpan(fmt.Sprintf("%s:%d", f.source.File, f.source.Line)))

	var requires, ensures, unchanged []string
	for _, fact := range documentedFacts(f, o) {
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
	if len(requires)+len(ensures)+len(unchanged) == 0 {
		w.WriteString("\nNothing was proved beyond what the types say.\n")
	}
}

// fact is a line for the documentation: a proved one, or an ENTER line that a proof is given.
type fact struct {
	*validate.Result
	at      point
	meaning *compare.Meaning
}

// documentedFacts returns the facts of f, less those that follow from a type or from another.
func documentedFacts(f *function, o Options) []fact {
	needed := f.needed(o)
	var facts []fact
	for _, p := range f.points {
		for _, r := range p.Results {
			if needed[r] || r.Verdict == validate.Proved && !r.FromType && o.keeps(r) {
				facts = append(facts, fact{r, p, compare.Understand(r.Invariant)})
			}
		}
	}
	// Only lines about the same variables can follow from each other.
	related := map[string][]int{}
	for i, fact := range facts {
		related[fact.meaning.Subject()] = append(related[fact.meaning.Subject()], i)
	}
	dropped := make([]bool, len(facts))
	// From the end, so that of two equivalent lines the first stays.
	for i, fact := range slices.Backward(facts) {
		dropped[i] = !needed[fact.Result] && slices.ContainsFunc(related[fact.meaning.Subject()], func(j int) bool {
			return j != i && !dropped[j] && fact.followsFrom(facts[j])
		})
	}
	var kept []fact
	for i, fact := range facts {
		if !dropped[i] {
			kept = append(kept, fact)
		}
	}
	return kept
}

// followsFrom reports whether other says all that f does, wherever f applies and on no more assumptions.
func (f fact) followsFrom(other fact) bool {
	return other.Verdict == validate.Proved && other.at.kind == f.at.kind &&
		(other.at.condition == "" || other.at.condition == f.at.condition) &&
		!slices.ContainsFunc(other.Assumptions, func(a validate.Assumption) bool { return !slices.Contains(f.Assumptions, a) }) &&
		other.meaning.Implies(f.meaning)
}

func (f fact) bullet() string {
	text := codeSpan(f.Invariant)
	if f.at.condition != "" {
		text = "When " + codeSpan(f.at.condition) + ": " + text
	}
	return "- " + text + f.assumptions() + "\n"
}

// assumptions returns, in parentheses, all that the reader must know with the fact.
func (f fact) assumptions() string {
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
	for _, caveat := range caveats(f.Result) {
		parts = append(parts, prose(caveat))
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
