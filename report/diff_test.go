package report_test

import (
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

func sampleDiff() *report.Diff {
	before := point("..f():::EXIT", nil,
		proved("a < b", ""), proved("return >= 0", ""), proved("::g == orig(::g)", ""), proved("p != null", ""),
		unknown("x one of { 1, 2, 3 }", validate.Budget, ""), proved("y == 1", "", given("n >= 0")))
	after := point("..f():::EXIT", nil,
		proved("b > a", ""), proved("return >= -1", ""), refuted("::g == orig(::g)", &validate.Counterexample{Text: "f() sets ::g to 1"}),
		proved("x one of { 1, 3 }", ""), proved("y == 1", "", given("n >= 1")), proved("z != 0", ""))
	return report.Compare(
		report.Side{Name: "old.json", Report: &validate.Report{Points: []*validate.Point{before}}},
		report.Side{Name: "new.json", Report: &validate.Report{Points: []*validate.Point{after}}})
}

func TestDiffGolden(t *testing.T) {
	var text, json strings.Builder
	d := sampleDiff()
	if err := d.WriteText(&text, false); err != nil {
		t.Fatal(err)
	}
	if err := d.WriteJSON(&json); err != nil {
		t.Fatal(err)
	}
	checkGolden(t, "diff.txt", text.String()+d.Summary()+"\n")
	checkGolden(t, "diff.json", json.String())
}

func TestDiffHighlightsWholeTokens(t *testing.T) {
	var text strings.Builder
	if err := sampleDiff().WriteText(&text, true); err != nil {
		t.Fatal(err)
	}
	for _, want := range []string{"\x1b[31mreturn >= \x1b[0m\x1b[31;7m0\x1b[", "\x1b[32;7m-1\x1b["} {
		if !strings.Contains(text.String(), want) {
			t.Errorf("no %q in %q", want, &text)
		}
	}
}

func TestDiffEscapesControlCharacters(t *testing.T) {
	var out strings.Builder
	d := report.Compare(report.Side{Name: hostile, Report: sample()}, report.Side{Name: hostile, Report: hostileSample()})
	if err := d.WriteText(&out, false); err != nil {
		t.Fatal(err)
	}
	if err := d.WriteJSON(&out); err != nil {
		t.Fatal(err)
	}
	if strings.ContainsFunc(out.String(), func(r rune) bool { return r != '\n' && printable.Hidden(r) }) {
		t.Errorf("a control character got through: %q", &out)
	}
}
