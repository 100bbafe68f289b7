package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/fatih/color"

	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

// Side is one of two reports to compare. Its results may have an empty Verdict.
type Side struct {
	Name   string
	Report *validate.Report
}

// Diff is what changed from one report to another, by program point.
type Diff struct {
	before, after string
	points        []compare.Point
	totals        diffTotals
	later         *validate.Report
}

type diffTotals struct {
	Added       int `json:"added"`
	Removed     int `json:"removed"`
	Changed     int `json:"changed"`
	Verdict     int `json:"verdict"`
	Regressions int `json:"regressions"`
}

// Compare returns the differences between two reports, whatever their order and spelling.
func Compare(before, after Side) *Diff {
	d := &Diff{before: before.Name, after: after.Name, points: compare.Reports(before.Report, after.Report), later: after.Report}
	tallies := map[compare.Kind]*int{
		compare.Added: &d.totals.Added, compare.Removed: &d.totals.Removed,
		compare.Changed: &d.totals.Changed, compare.Verdict: &d.totals.Verdict,
	}
	for _, p := range d.points {
		for _, change := range p.Changes {
			*tallies[change.Kind]++
			if change.Regression {
				d.totals.Regressions++
			}
		}
	}
	return d
}

// Empty reports whether nothing changed.
func (d *Diff) Empty() bool { return len(d.points) == 0 }

// Regressions counts the lines that were proved, and of which no proved line now says as much,
// with the public functions that are gone and the new requirements.
func (d *Diff) Regressions() int { return d.totals.Regressions }

// Summary returns the totals on one line.
func (d *Diff) Summary() string {
	if d.Empty() {
		return "no differences"
	}
	t := d.totals
	return fmt.Sprintf("%d added, %d removed, %d changed, %d with another verdict; %s",
		t.Added, t.Removed, t.Changed, t.Verdict, count(t.Regressions, "regression"))
}

// WriteText writes a unified diff with a hunk for each point, or nothing if nothing changed.
func (d *Diff) WriteText(w io.Writer, colored bool) error {
	return d.writeText(w, painter(colored), false)
}

// writeText names the cause of every regression if told to, and else only those that the verdict does not show.
func (d *Diff) writeText(w io.Writer, paint painter, everyCause bool) error {
	if d.Empty() {
		return nil
	}
	out := bufio.NewWriter(w)
	fmt.Fprintln(out, paint.paint("--- "+printable.Line(d.before), color.Bold))
	fmt.Fprintln(out, paint.paint("+++ "+printable.Line(d.after), color.Bold))
	for _, p := range d.points {
		fmt.Fprintln(out, paint.paint("@@ "+printable.Line(p.Name)+" @@", color.FgCyan))
		for _, change := range p.Changes {
			mark := ""
			if change.Regression {
				mark = paint.paint("regression", color.Bold)
				if everyCause || change.Cause != compare.False && change.Cause != compare.Unproved {
					mark += "; " + causes[causeIndex(change.Cause)].phrase
				}
			}
			writeChange(out, paint, change, mark)
		}
	}
	return out.Flush()
}

// writeChange writes the old line and the new. What became of the line is told on the last, after any mark.
func writeChange(w *bufio.Writer, paint painter, change compare.Change, mark string) {
	edits := editsOf(change)
	var before, after string
	if change.Before != nil {
		before = printable.Line(change.Before.Invariant)
	}
	if change.After != nil {
		after = printable.Line(change.After.Invariant)
	}
	writeLine := func(sign, text string, skip operation, hue color.Attribute, comment string) {
		w.WriteString(paint.paint(sign, hue))
		for _, edit := range edits {
			switch edit.Op {
			case skip:
			case kept:
				w.WriteString(paint.paint(printable.Line(edit.Text), hue))
			default:
				w.WriteString(paint.paint(printable.Line(edit.Text), hue, color.ReverseVideo))
			}
		}
		if comment != "" {
			padding := max(0, min(maxAlignedWidth, max(width(before), width(after)))-width(text))
			fmt.Fprintf(w, "%s  # %s", strings.Repeat(" ", padding), comment)
		}
		w.WriteString("\n")
	}
	if change.Before != nil {
		comment := printable.Line(verdictWithGivens(change.Before))
		switch {
		case change.Cause == compare.Gone:
			comment = mark + "; was public"
		case change.After == nil && change.Regression:
			comment = mark + "; was " + comment
		case change.Failure != nil && comment == "":
			comment = "returned"
		}
		writeLine("-", before, inserted, color.FgRed, comment)
	}
	if change.After != nil {
		writeLine("+", after, deleted, color.FgGreen, outcome(change, mark))
	}
}

// outcome is the comment on a new line: "regression; weaker; proved".
func outcome(change compare.Change, mark string) string {
	parts := nonEmpty(mark)
	if change.Kind == compare.Changed {
		parts = append(parts, cmp.Or(string(change.Strength), string(change.Kind)))
	}
	switch verdict := change.After.Verdict; {
	case verdict == "":
	case change.Cause == compare.Vacuous:
		parts = append(parts, printable.Line("proved, but "+vacuity(change.After)))
	case verdict == validate.Proved:
		parts = append(parts, printable.Line(verdictWithGivens(change.After)))
	default:
		parts = append(parts, printable.Line(explain(change.After)))
	}
	if f := change.Failure; f != nil && f.Breaks != "" {
		parts = append(parts, printable.Line(f.Call+" "+tellFailure(f)))
	} else if f != nil {
		parts = append(parts, printable.Line(tellFailure(f)))
	}
	return strings.Join(parts, "; ")
}

type jsonDiff struct {
	Version int          `json:"version"`
	Before  string       `json:"before"`
	After   string       `json:"after"`
	Totals  diffTotals   `json:"totals"`
	Changes []jsonChange `json:"changes"`
}

type jsonChange struct {
	Point      string           `json:"point"`
	Kind       compare.Kind     `json:"kind"`
	Strength   compare.Strength `json:"strength,omitempty"`
	Regression bool             `json:"regression,omitempty"`
	Cause      compare.Cause    `json:"cause,omitempty"`
	Failure    *jsonFailure     `json:"failure,omitempty"`
	Before     *jsonChangedLine `json:"before,omitempty"`
	After      *jsonChangedLine `json:"after,omitempty"`
	Edits      []edit           `json:"edits,omitempty"`
}

type jsonFailure struct {
	Call string `json:"call"`
	What string `json:"what"`
	File string `json:"file,omitempty"`
	Line int    `json:"line,omitempty"`
}

type jsonChangedLine struct {
	Invariant string           `json:"invariant"`
	Verdict   validate.Verdict `json:"verdict,omitempty"`
	Given     []string         `json:"given,omitempty"`
	Detail    string           `json:"detail,omitempty"`
}

// WriteJSON writes the changes as JSON.
func (d *Diff) WriteJSON(w io.Writer) error {
	doc := jsonDiff{Version: jsonVersion, Before: d.before, After: d.after, Totals: d.totals, Changes: []jsonChange{}}
	side := func(r *validate.Result) *jsonChangedLine {
		if r == nil {
			return nil
		}
		return &jsonChangedLine{r.Invariant, r.Verdict, givens(r), strings.Join(grounds(abridged(r)), "; ")}
	}
	for _, p := range d.points {
		for _, change := range p.Changes {
			j := jsonChange{
				Point: p.Name, Kind: change.Kind, Strength: change.Strength, Regression: change.Regression,
				Before: side(change.Before), After: side(change.After), Cause: change.Cause,
			}
			if f := change.Failure; f != nil {
				j.Failure = &jsonFailure{f.Call, f.What, f.File, f.Line}
			}
			if change.Kind == compare.Changed {
				j.Edits = editsOf(change)
			}
			doc.Changes = append(doc.Changes, j)
		}
	}
	return encodeJSON(w, doc)
}
