package report

import (
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"iter"
	"net/url"
	"path/filepath"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf16"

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
		Automation  *sarifAutomation  `json:"automationDetails,omitempty"`
		ColumnKind  string            `json:"columnKind"`
		Invocations []sarifInvocation `json:"invocations"`
		Results     []sarifResult     `json:"results"`
		Properties  map[string]string `json:"properties"`
	}
	sarifAutomation struct {
		ID string `json:"id"`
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
		Help             sarifText `json:"help"`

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
		RuleID       string          `json:"ruleId"`
		RuleIndex    int             `json:"ruleIndex"`
		Kind         string          `json:"kind"`
		Level        string          `json:"level"`
		Message      sarifText       `json:"message"`
		Locations    []sarifLocation `json:"locations"`
		Fingerprints sarifIdentity   `json:"partialFingerprints"`
		Properties   jsonInvariant   `json:"properties"`
	}
	sarifIdentity struct {
		Invariant string `json:"invariant/v1"`
		LineHash  string `json:"primaryLocationLineHash"`
	}
	sarifLocation struct {
		Physical *sarifPhysical `json:"physicalLocation,omitempty"`
		Logical  []sarifLogical `json:"logicalLocations"`
	}
	sarifPhysical struct {
		Artifact struct {
			URI string `json:"uri"`
		} `json:"artifactLocation"`
		Region sarifRegion `json:"region"`
	}
	sarifRegion struct {
		StartLine   int `json:"startLine"`
		StartColumn int `json:"startColumn"`
		EndLine     int `json:"endLine"`
		EndColumn   int `json:"endColumn"` // just after the last character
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
		Help:             sarifText{"There is nothing to mend. The message names what the proof assumes."},
	},
	{
		ID: string(validate.Refuted), Name: "InvariantRefuted", kind: "fail", level: "warning",
		ShortDescription: sarifText{"A call breaks the invariant."},
		FullDescription:  sarifText{"The call in the message was executed, returned, and broke the invariant."},
		Help: sarifText{"Mend the function if the invariant should hold, and else drop the invariant or add the call to the tests. " +
			"--reproducers writes the call as a C program. If no caller can make it, try another --context."},
	},
	{
		ID: string(validate.Unknown), Name: "InvariantUnknown", kind: "open", level: "none",
		ShortDescription: sarifText{"The invariant is undecided."},
		FullDescription:  sarifText{"Neither a proof nor a counter-example was found, for the reason in the message."},
		Help:             sarifText{"If the reason is budget, raise --effort, or install z3 or cvc5. Otherwise the message names what is in the way."},
	},
}

// The most that GitHub's code scanning takes.
const (
	maxSARIFResults = 25_000 // in a run
	maxSARIFRuns    = 20
)

func writeSARIF(w io.Writer, r *validate.Report, o Options) error {
	kept := 0
	for _, p := range r.Points {
		for _, line := range p.Results {
			if o.keeps(line) {
				kept++
			}
		}
	}
	return newSARIFLog(r, o, kept).write(w, sarifResults(r, o))
}

func (log sarifLog) write(w io.Writer, results iter.Seq[sarifResult]) error {
	return streamJSON(w, log, "results", results, maxSARIFResults)
}

// newSARIFLog returns a log with empty runs, enough for so many results.
func newSARIFLog(r *validate.Report, o Options, results int) sarifLog {
	log := sarifLog{
		Schema:  "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json",
		Version: "2.1.0",
		Runs:    []sarifRun{newSARIFRun(r, o)},
	}
	for _, warning := range r.Warnings {
		invocation := &log.Runs[0].Invocations[0]
		invocation.Notifications = append(invocation.Notifications, sarifNotification{"warning", sarifMessage(warning)})
	}
	for len(log.Runs)*maxSARIFResults < results {
		run := newSARIFRun(r, o)
		// Of two runs in one category, the later would replace the earlier.
		run.Automation = &sarifAutomation{fmt.Sprintf("invsift/part-%d/", len(log.Runs)+1)}
		log.Runs = append(log.Runs, run)
	}
	if len(log.Runs) > maxSARIFRuns && o.Warn != nil {
		o.Warn(fmt.Sprintf("the %d results take %d SARIF runs, and GitHub takes at most %d; try --keep refuted", results, len(log.Runs), maxSARIFRuns))
	}
	return log
}

func newSARIFRun(r *validate.Report, o Options) sarifRun {
	run := sarifRun{
		ColumnKind:  "utf16CodeUnits",
		Invocations: []sarifInvocation{{ExecutionSuccessful: !r.Interrupted}},
		Results:     []sarifResult{},
		Properties:  map[string]string{"context": string(r.Context)},
	}
	run.Tool.Driver = sarifDriver{Name: "invsift", Version: o.Version, InformationURI: "https://github.com/invsift/invsift", Rules: sarifRules}
	return run
}

func sarifResults(r *validate.Report, o Options) iter.Seq[sarifResult] {
	return func(yield func(sarifResult) bool) {
		occurrences := map[string]int{}
		for _, f := range functions(r) {
			locations := sarifLocations(f.name, placeOf(f.source, o.Input))
			for _, p := range f.points {
				for _, line := range p.Results {
					if !o.keeps(line) {
						continue
					}
					result := toSARIF(f, p, line)
					result.Locations, result.Fingerprints = locations, sarifFingerprints(p.Name, line.Invariant, occurrences)
					if !yield(result) {
						return
					}
				}
			}
		}
	}
}

func sarifLocations(function string, at place) []sarifLocation {
	location := sarifLocation{Logical: []sarifLogical{{Name: function, Kind: "function"}}}
	if at.file != "" { // code-scanning services refuse a result that is in no file
		location.Physical = sarifPlace(at.file, at.region)
	}
	return []sarifLocation{location}
}

// sarifFingerprints identify a line from one run to the next. occurrences counts those so far.
func sarifFingerprints(point, invariant string, occurrences map[string]int) sarifIdentity {
	hash := sha256.Sum256([]byte(point + "\n" + invariant))
	identity := hex.EncodeToString(hash[:16])
	occurrences[identity]++
	// GitHub reads only the second. Its own would make one alert of all the lines of a function.
	return sarifIdentity{identity, identity[:16] + ":" + strconv.Itoa(occurrences[identity])}
}

func toSARIF(f *function, p point, r *validate.Result) sarifResult {
	index := slices.IndexFunc(sarifRules, func(rule sarifRule) bool { return rule.ID == string(r.Verdict) })
	if index < 0 {
		index = len(sarifRules) - 1
	}
	rule := sarifRules[index]
	if likelyBug(r) != "" {
		rule.level = "error"
	}
	return sarifResult{
		RuleID: rule.ID, RuleIndex: index, Kind: rule.kind, Level: rule.level,
		Message:    sarifMessage(sentence(r, f.name, p)),
		Properties: toJSON(p.Point, r),
	}
}

// fromSARIF undoes writeSARIF, whose results carry their JSON form as properties.
func fromSARIF(text string) (jsonReport, error) {
	var log sarifLog
	if err := json.Unmarshal([]byte(text), &log); err != nil {
		return jsonReport{}, err
	}
	if len(log.Runs) == 0 || slices.ContainsFunc(log.Runs, func(run sarifRun) bool { return run.Tool.Driver.Name != "invsift" }) {
		return jsonReport{}, errors.New("this SARIF is not the output of invsift check")
	}
	if log.Runs[0].Properties[sarifOfChanges] != "" {
		return jsonReport{}, errors.New("this SARIF lists regressions, not the verdicts of a check")
	}
	doc := jsonReport{Context: validate.Context(log.Runs[0].Properties["context"])}
	for _, run := range log.Runs {
		doc.Interrupted = doc.Interrupted || slices.ContainsFunc(run.Invocations, func(i sarifInvocation) bool { return !i.ExecutionSuccessful })
		for _, result := range run.Results {
			doc.Invariants = append(doc.Invariants, result.Properties)
		}
	}
	return doc, nil
}

// nameRegion locates the name in a function's definition, or else its whole line: a macro may have made the name.
func nameRegion(f *validate.Function) sarifRegion {
	var text string
	if lines, at := strings.Split(f.Source, "\n"), f.Line-f.FirstLine; 0 <= at && at < len(lines) {
		text = strings.TrimSuffix(lines[at], "\r")
	}
	start, end := 0, len(text)
	for _, word := range identifier.FindAllStringIndex(text, -1) {
		if text[word[0]:word[1]] == f.Name {
			start, end = word[0], word[1]
			break
		}
	}
	column := func(offset int) int { return 1 + len(utf16.Encode([]rune(text[:offset]))) }
	line := max(f.Line, 1)
	return sarifRegion{line, column(start), line, column(end)}
}

func sarifPlace(file string, region sarifRegion) *sarifPhysical {
	uri := url.URL{Path: filepath.ToSlash(filepath.Clean(file))}
	if filepath.IsAbs(file) {
		uri.Scheme, uri.Path = "file", "/"+strings.TrimPrefix(uri.Path, "/")
	}
	var place sarifPhysical
	place.Artifact.URI, place.Region = uri.String(), region
	return &place
}

// sarifMessage keeps text from being read as a placeholder, {0}, or as a link, [a](b).
// Not every viewer undoes the escape of a bracket, so only text that needs it has it.
func sarifMessage(text string) sarifText {
	text = doubleBraces.Replace(printable.Line(text))
	if strings.Contains(text, "](") {
		text = bracket.ReplaceAllString(text, `$1$1\$2`)
	}
	return sarifText{text}
}

var (
	doubleBraces = strings.NewReplacer("{", "{{", "}", "}}")
	bracket      = regexp.MustCompile(`(\\*)([][])`) // with the backslashes before it
)
