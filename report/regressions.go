package report

import (
	"bufio"
	"cmp"
	"fmt"
	"io"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/validate"
)

// cause is how a kind of regression is told.
type cause struct {
	compare.Cause
	phrase            string // after a line or a function
	name, short, help string // of its SARIF rule
}

var causes = []cause{
	{
		compare.False, "now false", "ProofRefuted", "A line that was proved is now false.",
		"The call in the message was executed, and broke the line. Mend the code, or accept the change with --update.",
	},
	{
		compare.Requirement, "new requirement", "NewRequirement", "A call that returned no longer does.",
		"Callers that make this call will now fail. Mend the code, or accept the change with --update.",
	},
	{
		compare.Gone, "gone", "FunctionGone", "A public function is gone.",
		"It was removed or made private, or its file was left out. Restore it, or accept the change with --update.",
	},
	{
		compare.Vacuous, "now vacuous", "ProofVacuous", "A line is now proved only because it applies to no call.",
		"The calls that it was about no longer happen, or no longer return. Mend the code, or accept the change with --update.",
	},
	{
		compare.Unproved, "no longer proved", "ProofLost", "A line that was proved no longer is, though it may still hold.",
		"No counter-example was found. If the reason is budget, raise --effort. Otherwise mend the code, or accept the change with --update.",
	},
}

func causeIndex(c compare.Cause) int {
	return slices.IndexFunc(causes, func(known cause) bool { return known.Cause == c })
}

// ShowsChanges reports whether Diff.Write has a format.
func ShowsChanges(f Format) bool {
	return slices.Contains([]Format{"", Annotated, JSON, SARIF, GCC}, f)
}

// Write writes the changes as text that names the cause of each regression or as JSON, or the regressions alone as SARIF or for an editor.
func (d *Diff) Write(w io.Writer, o Options) error {
	switch o.Format {
	case "", Annotated:
		return d.writeText(w, painter(o.Color), true)
	case JSON:
		return d.WriteJSON(w)
	case SARIF:
		return d.writeSARIF(w, o)
	case GCC:
		out := bufio.NewWriter(w)
		for _, r := range d.regressions(o) {
			writeDiagnostic(out, r.at, "error", r.message)
		}
		return out.Flush()
	}
	return fmt.Errorf("the %s format cannot show changes", o.Format)
}

// Outcome sums up the changes on one line, with the regressions by cause.
func (d *Diff) Outcome() string {
	tally := make([]int, len(causes))
	for _, r := range d.regressions(Options{}) {
		tally[causeIndex(r.Cause)]++
	}
	var told []string
	for i, n := range tally {
		if n > 0 {
			told = append(told, fmt.Sprintf("%s: %d", causes[i].phrase, n))
		}
	}
	t, text := d.totals, "no regressions"
	if t.Regressions > 0 {
		text = fmt.Sprintf("%s (%s)", count(t.Regressions, "regression"), strings.Join(told, ", "))
	}
	if others := t.Added + t.Removed + t.Changed + t.Verdict - t.Regressions; others > 0 {
		text += "; " + count(others, "other change")
	}
	return text
}

// regression is a change, told on one line.
type regression struct {
	compare.Change
	point, function, message string
	at                       place
}

func (d *Diff) regressions(o Options) (all []regression) {
	for _, p := range d.points {
		parsed := daikon.ParsePoint(p.Name)
		for _, change := range p.Changes {
			if !change.Regression {
				continue
			}
			r := regression{Change: change, point: p.Name, function: cmp.Or(parsed.Function, p.Name), at: placeOf(p.Function, o.Input)}
			if f := change.Failure; f != nil && f.File != "" {
				r.at = place{f.File, sarifRegion{max(f.Line, 1), 1, max(f.Line, 1), 1}}
			}
			label := point{&validate.Point{Name: p.Name}, parsed.Kind, parsed.Condition}.label()
			r.message = r.tell(strings.TrimSpace(parsed.Function + " " + label))
			all = append(all, r)
		}
	}
	return all
}

func (r regression) tell(point string) string {
	subject := r.Before.Invariant + " at " + point
	switch {
	case r.Cause == compare.Gone:
		return "the public function " + r.Before.Invariant + " is gone"
	case r.Failure != nil && r.Failure.Breaks == "":
		return r.function + " has a new requirement: " + r.Failure.Call + " returned, and " + tellFailure(r.Failure)
	case r.Failure != nil:
		return subject + " is a new requirement: " + r.Failure.Call + " " + tellFailure(r.Failure)
	case r.Cause == compare.Requirement:
		return subject + " is a new requirement: no call that breaks it returns any more"
	case r.After == nil:
		return subject + " is no longer proved: the line is missing"
	case r.Kind == compare.Changed:
		return subject + " is no longer proved: " + r.After.Invariant + " has taken its place"
	case r.Cause == compare.False:
		return subject + " is now false: " + strings.Join(grounds(r.After), "; ")
	case r.Cause == compare.Vacuous:
		return subject + " is now vacuous: " + vacuity(r.After)
	}
	return subject + " is no longer proved: " + explain(r.After)
}

// vacuity says why a proof is vacuous.
func vacuity(r *validate.Result) string {
	at := slices.IndexFunc(r.Assumptions, func(a validate.Assumption) bool { return a.Kind == validate.Vacuous })
	return strings.TrimPrefix(r.Assumptions[at].Text, "vacuous: ")
}

func tellFailure(f *validate.Failure) string {
	if f.File == "" {
		return "now fails: " + f.What
	}
	return fmt.Sprintf("now fails: %s at %s:%d", f.What, f.File, f.Line)
}

// sarifOfChanges marks, among the properties of a run, one that holds regressions and so cannot be read back.
const sarifOfChanges = "baseline"

func (d *Diff) writeSARIF(w io.Writer, o Options) error {
	var rules []sarifRule
	for _, c := range causes {
		rules = append(rules, sarifRule{
			ID: "regression/" + string(c.Cause), Name: c.name, ShortDescription: sarifText{c.short}, FullDescription: sarifText{c.short}, Help: sarifText{c.help},
		})
	}
	results, occurrences := []sarifResult{}, map[string]int{}
	for _, r := range d.regressions(o) {
		index, line := causeIndex(r.Cause), cmp.Or(r.After, r.Before)
		results = append(results, sarifResult{
			RuleID: rules[index].ID, RuleIndex: index, Kind: "fail", Level: "error", Message: sarifMessage(r.message),
			Locations:    sarifLocations(r.function, r.at),
			Fingerprints: sarifFingerprints(r.point, r.Before.Invariant, occurrences),
			Properties:   toJSON(&validate.Point{Name: r.point}, line),
		})
	}
	log := newSARIFLog(d.later, o, len(results))
	for i := range log.Runs {
		log.Runs[i].Tool.Driver.Rules, log.Runs[i].Properties[sarifOfChanges] = rules, d.before
	}
	return log.write(w, slices.Values(results))
}
