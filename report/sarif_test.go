package report_test

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

type sarifLog struct {
	Runs []struct {
		AutomationDetails struct{ ID string }
		Results           []struct {
			Message             struct{ Text string }
			PartialFingerprints struct{ PrimaryLocationLineHash string }
		}
	}
}

func writeSARIF(t *testing.T, results ...*validate.Result) (text string, log sarifLog) {
	text = write(t, &validate.Report{Points: []*validate.Point{point("f:::EXIT", nil, results...)}}, report.Options{Format: report.SARIF})
	if err := json.Unmarshal([]byte(text), &log); err != nil {
		t.Fatal(err)
	}
	return text, log
}

func TestSARIFEscapesWhatWouldBeALink(t *testing.T) {
	for line, want := range map[string]string{
		`s == "[x](y)"`:     `s == "\[x\](y)"`,
		`s == "\\[x](\n)"`:  `s == "\\\\\[x\](\n)"`,
		`a[0] one of { 1 }`: `a[0] one of {{ 1 }}`,
	} {
		if _, log := writeSARIF(t, proved(line, "")); !strings.HasPrefix(log.Runs[0].Results[0].Message.Text, want+" at ") {
			t.Errorf("got %s, want %s", log.Runs[0].Results[0].Message.Text, want)
		}
	}
}

func TestSARIFStartsAnotherRunAfter25000Results(t *testing.T) {
	results := make([]*validate.Result, 25_001)
	for i := range results {
		results[i] = proved("x > 0", "")
	}
	text, log := writeSARIF(t, results...)
	if len(log.Runs) != 2 || len(log.Runs[0].Results) != 25_000 || log.Runs[0].AutomationDetails == log.Runs[1].AutomationDetails {
		t.Fatalf("got %d runs, the first with %d results", len(log.Runs), len(log.Runs[0].Results))
	}
	if first, last := log.Runs[0].Results[0], log.Runs[1].Results[0]; first.PartialFingerprints == last.PartialFingerprints {
		t.Errorf("two results share the fingerprint %s", first.PartialFingerprints)
	}
	if read, err := report.ReadJSON("in", text); err != nil || report.Count(read).Proved != len(results) {
		t.Errorf("it does not read back whole: %v", err)
	}
}
