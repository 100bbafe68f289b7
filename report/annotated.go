package report

import (
	"bufio"
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/fatih/color"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

// separator opens a block in Daikon's layout.
var separator = strings.Repeat("=", 75)

// maxAlignedWidth keeps one long invariant from pushing its block's comments off the screen.
const maxAlignedWidth = 60

func writeAnnotated(w *bufio.Writer, r *validate.Report, o Options) {
	paint := painter(o.Color)
	shown := func(raw, text string) string {
		return printable.Line(strings.TrimRight(cmp.Or(raw, text), " \t"))
	}
	for _, p := range r.Points {
		fmt.Fprintln(w, paint.paint(separator, color.Faint))
		fmt.Fprintln(w, paint.paint(shown(p.Raw, p.Name), color.Bold))

		kept := slices.DeleteFunc(slices.Clone(p.Results), func(r *validate.Result) bool { return !o.keeps(r) })
		texts, column := make([]string, len(kept)), 0
		for i, result := range kept {
			texts[i] = shown(result.Raw, result.Invariant)
			if n := width(texts[i]); n <= maxAlignedWidth {
				column = max(column, n)
			}
		}
		for i, result := range kept {
			padding := strings.Repeat(" ", 2+max(0, column-width(texts[i])))
			rest := printable.Line(strings.TrimPrefix(o.explain(result), string(result.Verdict)))
			if likelyBug(result) != "" {
				rest = paint.verdict(validate.Refuted, rest)
			}
			fmt.Fprintf(w, "%s%s%s%s\n", texts[i], padding, paint.verdict(result.Verdict, "# "+string(result.Verdict)), rest)
		}
	}
	if r.Record != nil {
		writeRecord(w, r)
	}
}

// width is the number of columns that text takes. Sample counts come after tabs.
func width(text string) int {
	columns := 0
	for i, part := range strings.Split(text, "\t") {
		if i > 0 {
			columns += 8 - columns%8
		}
		columns += utf8.RuneCountInString(part)
	}
	return columns
}

// Recorded returns the verdicts that the comments of an annotated file record,
// with each proof's givens and the rest of its comment as the Detail. A line
// with no such comment, like all of Daikon's own, has an empty Verdict.
// Of a damaged Record it keeps what comes before the damage.
func Recorded(file *daikon.File) *validate.Report {
	r, _ := ReadAnnotated(file)
	return r
}

// ReadAnnotated is Recorded, with an error if the file's Record is damaged.
func ReadAnnotated(file *daikon.File) (*validate.Report, error) {
	r := &validate.Report{}
	for _, p := range file.Points {
		recorded := &validate.Point{Name: p.Name, Raw: p.Raw}
		for _, line := range p.Lines {
			result := &validate.Result{Invariant: line.Text, Raw: line.Raw}
			readComment(result, line.Comment)
			recorded.Results = append(recorded.Results, result)
			r.Interrupted = r.Interrupted || strings.HasPrefix(result.Detail, stoppedEarly)
		}
		r.Points = append(r.Points, recorded)
	}
	return r, readRecord(r, file)
}

// readComment undoes explain as far as a comparison needs:
//
//	VERDICT [", given " LINE {" and " LINE}] [": " DETAIL]
func readComment(r *validate.Result, comment string) {
	head, detail, _ := cutOutside(strings.TrimLeft(comment, "# "), ": ")
	verdict, list, more := strings.Cut(head, ", given ")
	if !slices.Contains(verdicts, validate.Verdict(verdict)) {
		return
	}
	r.Verdict, r.Detail = validate.Verdict(verdict), detail
	for more {
		var given string
		given, list, more = cutOutside(list, " and ")
		r.Assumptions = append(r.Assumptions, validate.Assumption{Kind: validate.Given, Text: given})
	}
	readGrounds(r)
}

// stoppedEarly is all that tells of an interruption in a file with no record.
const stoppedEarly = "budget: the check was stopped"

// The last grounds of a line that invsift added. weakenedMark comes before the line that it stands in for.
const (
	addedMark    = "added by invsift"
	weakenedMark = addedMark + ", weakened from "
)

// readGrounds takes out of the Detail what a comparison goes by.
func readGrounds(r *validate.Result) {
	if before, origin, found := strings.Cut(r.Detail, "; "+weakenedMark); found {
		r.Detail, r.WeakenedFrom = before, origin
	}
	r.Detail, r.Inferred = strings.CutSuffix(r.Detail, "; "+addedMark)
	if r.Verdict != validate.Proved {
		return
	}
	parts := strings.Split(r.Detail, "; ")
	if i := slices.IndexFunc(parts, func(part string) bool { return strings.HasPrefix(part, string(validate.Vacuous)) }); i >= 0 {
		r.Assumptions = append(r.Assumptions, validate.Assumption{Kind: validate.Vacuous, Text: parts[i]})
		r.Detail = strings.Join(slices.Delete(parts, i, i+1), "; ")
	}
	r.FromType = strings.HasPrefix(r.Detail, "by the types")
}

// cutOutside is strings.Cut for a sep outside literals and brackets. One that
// follows a blank does not count either: that is the colon of "a ? b : c".
// Nor does the colon of a quantifier.
func cutOutside(s, sep string) (before, after string, found bool) {
	depth, inHead := 0, false
	for i := 0; i < len(s); i++ {
		switch c := s[i]; {
		case c == '"' || c == '\'':
			i = syntax.ClosingQuote(s, i)
		case c == '(' || c == '[' || c == '{':
			depth++
		case c == ')' || c == ']' || c == '}':
			depth--
		case depth != 0:
		case syntax.StartsQuantifier(s[i:]):
			inHead = true
		case strings.HasPrefix(s[i:], "::"):
			i++
		case inHead:
			inHead = c != ':'
		case i > 0 && s[i-1] != ' ' && strings.HasPrefix(s[i:], sep):
			return s[:i], s[i+len(sep):], true
		}
	}
	return s, "", false
}
