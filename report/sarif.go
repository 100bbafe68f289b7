package report

import (
	"crypto/sha256"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"net/url"
	"path/filepath"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

// The part of SARIF 2.1.0 that invsift writes.
type (
	sarifLog struct {
		Schema  string     `json:"$schema"`
		Version string     `json:"version"`
		Runs    []sarifRun `json:"runs"`
	}
	sarifRun struct {
		Tool struct {
			Driver sarifDriver `json:"driver"`
		} `json:"tool"`
		Invocations []sarifInvocation `json:"invocations"`
		Results     []sarifResult     `json:"results"`
		Properties  map[string]string `json:"properties"`
	}
	sarifDriver struct {
		Name           string      `json:"name"`
		Version        string      `json:"version,omitempty"`
		InformationURI string      `json:"informationUri"`
		Rules          []sarifRule `json:"rules"`
	}
	sarifRule struct {
		ID               string    `json:"id"`
		Name             string    `json:"name"`
		ShortDescription sarifText `json:"shortDescription"`
		FullDescription  sarifText `json:"fullDescription"`

		kind, level string // of its results
	}
	sarifInvocation struct {
		ExecutionSuccessful bool                `json:"executionSuccessful"`
		Notifications       []sarifNotification `json:"toolExecutionNotifications,omitempty"`
	}
	sarifNotification struct {
		Level   string    `json:"level"`
		Message sarifText `json:"message"`
	}
	sarifResult struct {
		RuleID       string            `json:"ruleId"`
		RuleIndex    int               `json:"ruleIndex"`
		Kind         string            `json:"kind"`
		Level        string            `json:"level"`
		Message      sarifText         `json:"message"`
		Locations    []sarifLocation   `json:"locations"`
		Fingerprints map[string]string `json:"partialFingerprints"`
		Properties   jsonInvariant     `json:"properties"`
	}
	sarifLocation struct {
		Physical *sarifPhysical `json:"physicalLocation,omitempty"`
		Logical  []sarifLogical `json:"logicalLocations"`
	}
	sarifPhysical struct {
		Artifact struct {
			URI string `json:"uri"`
		} `json:"artifactLocation"`
		Region struct {
			StartLine int `json:"startLine"`
		} `json:"region"`
	}
	sarifLogical struct {
		Name string `json:"name"`
		Kind string `json:"kind"`
	}
	sarifText struct {
		Text string `json:"text"`
	}
)

// sarifRules has a rule for each verdict. SARIF allows a level only on a failure.
var sarifRules = []sarifRule{
	{
		ID: string(validate.Proved), Name: "InvariantProved", kind: "pass", level: "none",
		ShortDescription: sarifText{"The invariant holds."},
		FullDescription:  sarifText{"It holds on every call that counts in the context and returns without undefined behaviour."},
	},
	{
		ID: string(validate.Refuted), Name: "InvariantRefuted", kind: "fail", level: "warning",
		ShortDescription: sarifText{"A call breaks the invariant."},
		FullDescription:  sarifText{"The call in the message was executed, returned, and broke the invariant."},
	},
	{
		ID: string(validate.Unknown), Name: "InvariantUnknown", kind: "open", level: "none",
		ShortDescription: sarifText{"The invariant is undecided."},
		FullDescription:  sarifText{"Neither a proof nor a counter-example was found, for the reason in the message."},
	},
}

func writeSARIF(w io.Writer, r *validate.Report, o Options) error {
	run := sarifRun{
		Invocations: []sarifInvocation{{ExecutionSuccessful: !r.Interrupted}},
		Results:     []sarifResult{},
		Properties:  map[string]string{"context": string(r.Context)},
	}
	run.Tool.Driver = sarifDriver{Name: "invsift", Version: o.Version, InformationURI: "https://github.com/invsift/invsift", Rules: sarifRules}
	for _, warning := range r.Warnings {
		run.Invocations[0].Notifications = append(run.Invocations[0].Notifications, sarifNotification{"warning", sarifMessage(warning)})
	}
	for _, f := range functions(r) {
		for _, p := range f.points {
			for _, result := range p.Results {
				if o.keeps(result) {
					run.Results = append(run.Results, toSARIF(f, p, result, o))
				}
			}
		}
	}
	return encodeJSON(w, sarifLog{
		Schema:  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
		Version: "2.1.0",
		Runs:    []sarifRun{run},
	})
}

func toSARIF(f *function, p point, r *validate.Result, o Options) sarifResult {
	index := slices.IndexFunc(sarifRules, func(rule sarifRule) bool { return rule.ID == string(r.Verdict) })
	if index < 0 {
		index = len(sarifRules) - 1
	}
	rule := sarifRules[index]

	location := sarifLocation{Logical: []sarifLogical{{Name: f.name, Kind: "function"}}}
	switch {
	case f.source != nil:
		location.Physical = sarifPlace(f.source.File, f.source.Line)
	case o.Input != "": // code-scanning services refuse a result that is in no file
		location.Physical = sarifPlace(o.Input, 1)
	}
	identity := sha256.Sum256([]byte(p.Name + "\n" + r.Invariant))
	return sarifResult{
		RuleID: rule.ID, RuleIndex: index, Kind: rule.kind, Level: rule.level,
		Message:      sarifMessage(fmt.Sprintf("%s at %s %s is %s", r.Invariant, f.name, p.label(), explain(r))),
		Locations:    []sarifLocation{location},
		Fingerprints: map[string]string{"invariant/v1": fmt.Sprintf("%x", identity[:16])},
		Properties:   toJSON(p.Point, r),
	}
}

// fromSARIF undoes writeSARIF, whose results carry their JSON form as properties.
func fromSARIF(text string) (jsonReport, error) {
	var log sarifLog
	if err := json.Unmarshal([]byte(text), &log); err != nil {
		return jsonReport{}, err
	}
	if len(log.Runs) != 1 || log.Runs[0].Tool.Driver.Name != "invsift" {
		return jsonReport{}, errors.New("this SARIF is not the output of invsift check")
	}
	run := log.Runs[0]
	doc := jsonReport{Context: validate.Context(run.Properties["context"])}
	doc.Interrupted = slices.ContainsFunc(run.Invocations, func(i sarifInvocation) bool { return !i.ExecutionSuccessful })
	for _, result := range run.Results {
		doc.Invariants = append(doc.Invariants, result.Properties)
	}
	return doc, nil
}

func sarifPlace(file string, line int) *sarifPhysical {
	uri := url.URL{Path: filepath.ToSlash(filepath.Clean(file))}
	if filepath.IsAbs(file) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	var place sarifPhysical
	place.Artifact.URI, place.Region.StartLine = uri.String(), max(line, 1)
	return &place
}

// sarifMessage keeps text from being read as a placeholder, {0}, or as a link, [a](b).
func sarifMessage(text string) sarifText {
	return sarifText{sarifEscaper.Replace(printable.Line(text))}
}

var sarifEscaper = strings.NewReplacer("{", "{{", "}", "}}", "](", "] (")
