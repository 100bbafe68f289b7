package report_test

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"reflect"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

func TestGolden(t *testing.T) {
	for _, format := range report.Formats() {
		if format == report.HTML {
			continue // it is tested in a browser
		}
		t.Run(string(format), func(t *testing.T) {
			o := report.Options{Format: format, Input: "half.invs", Version: "1.0.0"}
			if format == report.SARIF {
				o.Keep = []validate.Verdict{validate.Refuted, validate.Unknown}
			}
			checkGolden(t, "sample."+string(format), write(t, sample(), o))
		})
	}
}

func TestExplainGivesTheLongForm(t *testing.T) {
	const brief, full = "src/half.c:7; assumes no signed overflow at src/half.c:9\n", "src/half.c:7, where 2*h + n == orig(n), n >= 0; leaving out calls"
	if got := write(t, sample(), report.Options{}); !strings.Contains(got, brief) {
		t.Errorf("want %q in\n%s", brief, got)
	}
	if got := write(t, sample(), report.Options{Explain: true}); !strings.Contains(got, full) {
		t.Errorf("want %q in\n%s", full, got)
	}
}

func TestALikelyBugShowsInEveryFormat(t *testing.T) {
	for _, format := range report.Formats() {
		got := strings.ToLower(write(t, librarySample(), report.Options{Format: format}))
		isShown := regexp.MustCompile(`likely.bug`).MatchString(got) && strings.Contains(got, "length wraps around") && strings.Contains(got, "list_drop(l, 4)")
		if !isShown && format != report.Daikon {
			t.Errorf("%s lacks the bug or its calls:\n%s", format, got)
		}
	}
	totals, hints := report.Summary(librarySample(), report.SummaryOptions{})
	if !strings.Contains(totals, "; 1 likely bug;") || len(hints) != 1 || !strings.HasPrefix(hints[0], "likely bug in list_drop: length wraps around: l = list_new();") {
		t.Errorf("got %q %q", totals, hints)
	}
}

func TestDaikonFormatKeepsWhatProofsNeed(t *testing.T) {
	var warnings []string
	got := write(t, sample(), report.Options{
		Format: report.Daikon, Keep: []validate.Verdict{validate.Proved},
		Warn: func(message string) { warnings = append(warnings, message) },
	})
	checkGolden(t, "proved.daikon", got+"\n"+strings.Join(warnings, "\n")+"\n")
}

func TestKeepFiltersEveryFormat(t *testing.T) {
	for _, format := range report.Formats() {
		got := write(t, sample(), report.Options{Format: format, Keep: []validate.Verdict{validate.Unknown}})
		if strings.Contains(got, "orig(::size)") || strings.Contains(got, "::table[return]") {
			t.Errorf("%s has a proved or a refuted line:\n%s", format, got)
		}
	}
}

func TestEmptyReportWritesInEveryFormat(t *testing.T) {
	for _, format := range report.Formats() {
		got := write(t, &validate.Report{Context: validate.FunctionContext}, report.Options{Format: format})
		if (format == report.JSON || format == report.SARIF) && (!json.Valid([]byte(got)) || strings.Contains(got, "null")) {
			t.Errorf("%s: want JSON with empty arrays, got:\n%s", format, got)
		}
	}
}

type fullDisk struct{}

func (fullDisk) Write([]byte) (int, error) { return 0, io.ErrShortWrite }

func TestWriteErrorsAreReported(t *testing.T) {
	for _, format := range report.Formats() {
		if err := report.Write(fullDisk{}, sample(), report.Options{Format: format}); !errors.Is(err, io.ErrShortWrite) {
			t.Errorf("%s: got %v", format, err)
		}
	}
}

// claims lists what must survive a trip through any format that reads back.
func claims(r *validate.Report) (list []string) {
	for _, p := range r.Points {
		for _, result := range p.Results {
			givens := slices.DeleteFunc(slices.Clone(result.Assumptions), func(a validate.Assumption) bool { return a.Kind != validate.Given })
			list = append(list, printable.Line(fmt.Sprint(p.Name, " | ", result.Raw, " | ", result.Invariant, " | ", result.Verdict, givens)))
		}
	}
	return list
}

func TestAnnotatedReadsBack(t *testing.T) {
	for _, r := range []*validate.Report{sample(), hostileSample(), librarySample()} {
		file, err := daikon.Read("annotated", strings.NewReader(write(t, r, report.Options{})))
		if err != nil {
			t.Fatal(err)
		}
		if got, want := claims(report.Recorded(file)), claims(r); !slices.Equal(got, want) {
			t.Errorf("got\n%s\nwant\n%s", strings.Join(got, "\n"), strings.Join(want, "\n"))
		}
	}
}

func TestAGivenMayHaveAQuantifier(t *testing.T) {
	r := &validate.Report{Points: []*validate.Point{point("f:::EXIT", nil, proved("return > 0", "",
		given("forall i in 0..::n: exists j in 0..i : ::a[j] > 0"), given("x > 0 ==> forall i in 0..n: a[i] > 0")))}}
	file, err := daikon.Read("annotated", strings.NewReader(write(t, r, report.Options{})))
	if err != nil {
		t.Fatal(err)
	}
	if got, want := claims(report.Recorded(file)), claims(r); !slices.Equal(got, want) {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestUsersCommentsAreNoVerdicts(t *testing.T) {
	file, err := daikon.Read("typed", strings.NewReader("f:::EXIT\nx == 1  # proved wrong by now\n"))
	if err != nil {
		t.Fatal(err)
	}
	if got := report.Recorded(file).Points[0].Results[0].Verdict; got != "" {
		t.Errorf("got the verdict %q", got)
	}
}

func TestJSONAndSARIFReadBack(t *testing.T) {
	for _, r := range []*validate.Report{sample(), hostileSample(), librarySample()} {
		for _, format := range []report.Format{report.JSON, report.SARIF} {
			read, err := report.ReadJSON("in", write(t, r, report.Options{Format: format}))
			if err != nil {
				t.Fatal(err)
			}
			read.Solver, read.Warnings, read.OwnedTypes = r.Solver, r.Warnings, r.OwnedTypes // SARIF does not give them back
			asJSON := report.Options{Format: report.JSON}
			if got, want := write(t, read, asJSON), write(t, r, asJSON); got != want {
				t.Errorf("through %s:\n%s\nwant\n%s", format, got, want)
			}
		}
	}
}

func TestJSONKeepsItsPromisedShape(t *testing.T) {
	r := &validate.Report{Context: validate.FunctionContext, Points: []*validate.Point{point("..foo():::EXIT", nil,
		refuted("return == 0", &validate.Counterexample{Entry: bindings("r", "0", "n", "1"), Exit: bindings("return", "1")}))}}
	var got bytes.Buffer
	if err := json.Compact(&got, []byte(write(t, r, report.Options{Format: report.JSON}))); err != nil {
		t.Fatal(err)
	}
	const want = `{"version":1,"context":"function","totals":{"proved":0,"refuted":1,"unknown":0},"invariants":[{"point":"..foo():::EXIT",` +
		`"invariant":"return == 0","verdict":"refuted","method":"run","counterexample":{"entry":{"r":"0","n":"1"},"exit":{"return":"1"}}}]}`
	if got.String() != want {
		t.Errorf("got  %s\nwant %s", &got, want)
	}
}

var badJSON = map[string]string{
	"{\n\"version\": 1,\n\"invariants\": [":                 "in:3: bad JSON",
	`{"name": "x"}`:                                         "not the output of invsift check",
	`[1]`:                                                   "not the output of invsift check",
	`{"version": 2, "invariants": {}}`:                      "has version 2",
	`{"version": 1, "invariants": 3}`:                       `"invariants" cannot hold a JSON number`,
	`{"version": "2.1.0", "runs": []}`:                      "this SARIF is not the output",
	`{"version": 1, "invariants": [{"invariant": "x"}]}`:    `invariants[0]: "point" must name`,
	`{"version": 1, "invariants": [{"point": "f:::EXIT"}]}`: `"invariant" is missing`,
	`{"version": 1, "invariants": [{"point": "f:::EXIT", "invariant": "a\nb"}]}`:               "must be one line",
	`{"version": 1, "invariants": [{"point": "f:::EXIT", "invariant": "a", "verdict": "ok"}]}`: `"verdict" must be`,
}

func TestBadJSONNamesTheCause(t *testing.T) {
	for text, want := range badJSON {
		if _, err := report.ReadJSON("in", text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", text, err, want)
		}
	}
}

// FuzzReadJSON checks that whatever is read can be written in every format, and reads back the same.
func FuzzReadJSON(f *testing.F) {
	for _, format := range []report.Format{report.JSON, report.SARIF} {
		f.Add(write(f, sample(), report.Options{Format: format}))
		f.Add(write(f, hostileSample(), report.Options{Format: format}))
	}
	f.Add(`{"version":1,"invariants":[{"point":"f:::EXIT","invariant":"x > 0","verdict":"refuted","counterexample":{"entry":{"x":"0"}}}]}`)
	for text := range badJSON {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		r, err := report.ReadJSON("in", text)
		if err != nil {
			return
		}
		for _, format := range report.Formats() {
			write(t, r, report.Options{Format: format})
		}
		again, err := report.ReadJSON("again", write(t, r, report.Options{Format: report.JSON}))
		if err != nil {
			t.Fatal(err)
		}
		if d := report.Compare(report.Side{Report: r}, report.Side{Report: again}); !d.Empty() {
			t.Fatalf("it changed on the way: %s", d.Summary())
		}
	})
}

func TestNoFormatLetsControlCharactersThrough(t *testing.T) {
	for _, format := range report.Formats() {
		got := write(t, hostileSample(), report.Options{Format: format, Terminal: true, Input: hostile})
		if strings.ContainsFunc(got, func(r rune) bool { return r != '\n' && printable.Hidden(r) }) {
			t.Errorf("%s has a control character:\n%q", format, got)
		}
	}
	if got := write(t, hostileSample(), report.Options{Format: report.Daikon}); !strings.Contains(got, hostile) {
		t.Errorf("to a file, the daikon format must be byte for byte:\n%q", got)
	}
}

func TestHostileTextStaysInItsACSLComment(t *testing.T) {
	r := hostileSample()
	got := write(t, r, report.Options{Format: report.ACSL})
	if strings.Count(got, "*/") != 1 || strings.Count(got, "/*") != 1 || strings.Contains(got, "??/") || strings.Contains(got, "\\\n") {
		t.Errorf("text can end its comment:\n%s", got)
	}
}

func TestPresentation(t *testing.T) {
	for _, format := range report.Formats() {
		want := format
		if !slices.Contains([]report.Format{report.Markdown, report.ACSL, report.HTML, report.Doxygen}, format) {
			want = ""
		}
		if got := report.Presentation(write(t, sample(), report.Options{Format: format})); got != want {
			t.Errorf("%s is taken for %q", format, got)
		}
	}
}

func TestSummary(t *testing.T) {
	outside := &validate.Counterexample{BreaksEnter: []string{"n >= 0"}}
	helper := &validate.Report{Context: validate.FunctionContext, Points: []*validate.Point{point("..f():::EXIT", nil,
		refuted("a", outside), refuted("b", outside), refuted("c", outside), unknown("d", validate.Budget, ""))}}
	for _, test := range []struct {
		r      *validate.Report
		wanted bool
		totals string
		hints  []string // the first word of each
	}{
		{sample(), true, "19 invariants: 11 proved, 2 refuted, 6 unknown (3 assumed, 1 budget, 1 no-source, 1 sample-statement); 1 weaker line added", []string{"the"}},
		{helper, true, "4 invariants: 0 proved, 3 refuted, 1 unknown (1 budget)", []string{"installing", "3"}},
		{helper, false, "4 invariants: 0 proved, 3 refuted, 1 unknown (1 budget)", []string{"3"}},
	} {
		totals, hints := report.Summary(test.r, report.SummaryOptions{SolverWanted: test.wanted})
		for i, hint := range hints {
			hints[i], _, _ = strings.Cut(hint, " ")
		}
		if totals != test.totals || !reflect.DeepEqual(hints, test.hints) {
			t.Errorf("got %q %q, want %q %q", totals, hints, test.totals, test.hints)
		}
	}
}
