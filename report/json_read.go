package report

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/validate"
)

// ReadJSON reads what the JSON or the SARIF format wrote. Errors begin with name.
// Of each Function it restores the name and the place, and it ignores unknown fields.
func ReadJSON(name, text string) (*validate.Report, error) {
	// The version comes first: another one may give the other fields other types.
	var head struct {
		Version    json.RawMessage
		Invariants json.RawMessage
		Runs       json.RawMessage
	}
	if err := json.Unmarshal([]byte(text), &head); err != nil {
		return nil, jsonError(name, text, err)
	}
	var doc jsonReport
	var err error
	switch {
	case head.Runs != nil && head.Invariants == nil:
		doc, err = fromSARIF(text)
	case head.Version == nil || head.Invariants == nil:
		return nil, fmt.Errorf(`%s: this JSON is not the output of invsift check: it lacks "version" or "invariants"`, name)
	case string(head.Version) != fmt.Sprint(jsonVersion):
		return nil, fmt.Errorf("%s: the JSON format has version %.20s, and this invsift reads version %d", name, head.Version, jsonVersion)
	default:
		err = json.Unmarshal([]byte(text), &doc)
	}
	if err != nil {
		return nil, jsonError(name, text, err)
	}
	return doc.report(name)
}

func (doc *jsonReport) report(name string) (*validate.Report, error) {
	r := &validate.Report{Context: doc.Context, Solver: doc.Solver, Interrupted: doc.Interrupted, OwnedTypes: doc.OwnedTypes, Warnings: doc.Warnings, Record: doc.Record}
	if err := checkRecord(r.Record); err != nil {
		return nil, fmt.Errorf("%s: %w", name, err)
	}
	places := map[validate.Function]*validate.Function{}
	for i, j := range doc.Invariants {
		if err := j.check(); err != nil {
			return nil, fmt.Errorf("%s: invariants[%d]: %w", name, i, err)
		}
		if len(r.Points) == 0 || r.Points[len(r.Points)-1].Name != j.Point {
			place := validate.Function{Name: j.Function, File: j.File, Line: j.Line}
			if j.Function != "" && places[place] == nil {
				places[place] = &place
			}
			r.Points = append(r.Points, &validate.Point{Name: j.Point, Raw: j.Point, Function: places[place]})
		}
		p := r.Points[len(r.Points)-1]
		p.Results = append(p.Results, j.result())
	}
	return r, nil
}

func (j *jsonInvariant) check() error {
	switch {
	case !strings.Contains(j.Point, ":::"):
		return fmt.Errorf(`"point" must name a program point such as ..f():::EXIT, not %.80q`, j.Point)
	case strings.TrimSpace(j.Invariant) == "":
		return errors.New(`"invariant" is missing or empty`)
	case strings.ContainsAny(j.Point+j.Invariant+j.Raw, "\r\n"):
		return errors.New("a point or an invariant must be one line")
	case j.Verdict != "" && !slices.Contains(verdicts, j.Verdict):
		return fmt.Errorf(`"verdict" must be proved, refuted or unknown, not %.80q`, j.Verdict)
	}
	return nil
}

func (j *jsonInvariant) result() *validate.Result {
	r := &validate.Result{
		Invariant: j.Invariant, Raw: j.Invariant, Verdict: j.Verdict, Method: j.Method, Reason: j.Reason,
		Detail: j.Detail, FromType: j.FromType, WeakenedFrom: j.WeakenedFrom, Inferred: j.Inferred,
	}
	if strings.HasPrefix(j.Raw, j.Invariant) { // or else "invariant" was edited since
		r.Raw = j.Raw
	}
	for _, a := range j.Assumptions {
		r.Assumptions = append(r.Assumptions, validate.Assumption(a))
	}
	for _, s := range j.Summaries {
		r.Summaries = append(r.Summaries, validate.Summary(s))
	}
	if c := j.Counterexample; c != nil {
		r.Counterexample = &validate.Counterexample{
			Entry: c.Entry, Exit: c.Exit, Text: c.Text, Notes: c.Notes, Calls: c.Calls, Stdin: c.Stdin, Command: c.Command,
			OutOfRange: c.OutOfRange, BreaksEnter: c.BreaksEnter, Ran: c.Ran, LikelyBug: c.LikelyBug,
		}
	}
	return r
}

// jsonError gives err a line number, and words without Go's type names.
func jsonError(name, text string, err error) error {
	lineAt := func(offset int64) int { return 1 + strings.Count(text[:min(int(offset), len(text))], "\n") }
	if syntax, ok := errors.AsType[*json.SyntaxError](err); ok {
		return fmt.Errorf("%s:%d: bad JSON: %w", name, lineAt(syntax.Offset), err)
	}
	if mismatch, ok := errors.AsType[*json.UnmarshalTypeError](err); ok {
		if mismatch.Field == "" {
			return fmt.Errorf("%s: this JSON is not the output of invsift check: it is no object", name)
		}
		return fmt.Errorf("%s: bad JSON: %q cannot hold a JSON %s", name, mismatch.Field, mismatch.Value)
	}
	return fmt.Errorf("%s: %w", name, err)
}
