package report

import (
	"bytes"
	"encoding/json"
	"errors"
	"io"
	"math"
	"strings"

	"github.com/invsift/invsift/validate"
)

// jsonVersion changes only when a field is removed or changes its meaning.
const jsonVersion = 1

type jsonReport struct {
	Version     int              `json:"version"`
	Context     validate.Context `json:"context"`
	Solver      string           `json:"solver,omitempty"`
	Interrupted bool             `json:"interrupted,omitempty"`
	Totals      Totals           `json:"totals"`
	OwnedTypes  []string         `json:"owned_types,omitempty"`
	Warnings    []string         `json:"warnings,omitempty"`
	Invariants  []jsonInvariant  `json:"invariants"`
	Record      *validate.Record `json:"record,omitempty"`
}

type jsonInvariant struct {
	Point          string              `json:"point"`
	Invariant      string              `json:"invariant"`
	Raw            string              `json:"raw,omitempty"`
	Verdict        validate.Verdict    `json:"verdict"`
	Method         validate.Method     `json:"method,omitempty"`
	Reason         validate.Reason     `json:"reason,omitempty"`
	Detail         string              `json:"detail,omitempty"`
	Assumptions    []jsonAssumption    `json:"assumptions,omitempty"`
	Summaries      []jsonSummary       `json:"summaries,omitempty"`
	FromType       bool                `json:"from_type,omitempty"`
	WeakenedFrom   string              `json:"weakened_from,omitempty"`
	Inferred       bool                `json:"inferred,omitempty"`
	Counterexample *jsonCounterexample `json:"counterexample,omitempty"`
	Function       string              `json:"function,omitempty"`
	File           string              `json:"file,omitempty"`
	Line           int                 `json:"line,omitempty"`
}

type jsonAssumption struct {
	Kind validate.AssumptionKind `json:"kind"`
	Text string                  `json:"text"`
}

type jsonSummary struct {
	Of    string   `json:"of"`
	Facts []string `json:"facts"`
}

type jsonCounterexample struct {
	Entry       jsonBindings `json:"entry"`
	Exit        jsonBindings `json:"exit"`
	Text        string       `json:"text,omitempty"`
	Notes       []string     `json:"notes,omitempty"`
	Calls       []string     `json:"calls,omitempty"`
	LikelyBug   string       `json:"likely_bug,omitempty"`
	Stdin       string       `json:"stdin,omitempty"`
	Command     string       `json:"command,omitempty"`
	OutOfRange  bool         `json:"out_of_range,omitempty"`
	BreaksEnter []string     `json:"breaks_enter,omitempty"`
	Ran         []int        `json:"ran,omitempty"`
}

// jsonBindings is an object that keeps the order of its members.
type jsonBindings []validate.Binding

func (list jsonBindings) MarshalJSON() ([]byte, error) {
	var b bytes.Buffer
	encoder := newEncoder(&b)
	b.WriteByte('{')
	for i, binding := range list {
		if i > 0 {
			b.WriteByte(',')
		}
		nameErr := encoder.Encode(binding.Name)
		b.WriteByte(':')
		if err := errors.Join(nameErr, encoder.Encode(binding.Value)); err != nil {
			return nil, err
		}
	}
	b.WriteByte('}')
	return b.Bytes(), nil
}

func (list *jsonBindings) UnmarshalJSON(data []byte) error {
	var values map[string]string
	if err := json.Unmarshal(data, &values); err != nil {
		return err
	}
	// The object is sound, so its tokens are a brace, then names and values in turn.
	decoder := json.NewDecoder(bytes.NewReader(data))
	_, err := decoder.Token()
	for err == nil && decoder.More() {
		var token json.Token
		if token, err = decoder.Token(); err == nil {
			name, _ := token.(string)
			*list = append(*list, validate.Binding{Name: name, Value: values[name]})
			_, err = decoder.Token()
		}
	}
	return err
}

func writeJSON(w io.Writer, r *validate.Report, o Options) error {
	doc := jsonReport{
		Version: jsonVersion, Context: r.Context, Solver: r.Solver, Interrupted: r.Interrupted,
		Totals: Count(r), OwnedTypes: r.OwnedTypes, Warnings: r.Warnings, Invariants: []jsonInvariant{}, Record: r.Record,
	}
	return streamJSON(w, doc, "invariants", func(yield func(jsonInvariant) bool) {
		for _, p := range r.Points {
			for _, result := range p.Results {
				if o.keeps(result) && !yield(toJSON(p, result)) {
					return
				}
			}
		}
	}, math.MaxInt)
}

func toJSON(p *validate.Point, r *validate.Result) jsonInvariant {
	j := jsonInvariant{
		Point: p.Name, Invariant: r.Invariant, Verdict: r.Verdict, Method: r.Method, Reason: r.Reason,
		Detail: r.Detail, FromType: r.FromType, WeakenedFrom: r.WeakenedFrom, Inferred: r.Inferred,
	}
	if raw := strings.TrimSpace(r.Raw); raw != r.Invariant {
		j.Raw = raw
	}
	for _, a := range r.Assumptions {
		j.Assumptions = append(j.Assumptions, jsonAssumption(a))
	}
	for _, s := range r.Summaries {
		j.Summaries = append(j.Summaries, jsonSummary{s.Of, append([]string{}, s.Facts...)})
	}
	if c := r.Counterexample; c != nil {
		j.Counterexample = &jsonCounterexample{
			Entry: c.Entry, Exit: c.Exit, Text: c.Text, Notes: c.Notes, Calls: c.Calls, Stdin: c.Stdin, Command: c.Command,
			OutOfRange: c.OutOfRange, BreaksEnter: c.BreaksEnter, Ran: c.Ran, LikelyBug: c.LikelyBug,
		}
	}
	if f := p.Function; f != nil {
		j.Function, j.File, j.Line = f.Name, f.File, f.Line
	}
	return j
}
