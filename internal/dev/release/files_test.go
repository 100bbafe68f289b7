package release

import (
	"encoding/json"
	"path/filepath"
	"reflect"
	"strings"
	"testing"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// Release 8ff0386 wrote each of these from the fixture of its name, as .txt, .json and .sarif.
var savedChecks = []string{"parity-weaken", "strings-contract", "floats-function"}

func TestSavedJSONLosesNothing(t *testing.T) {
	for _, name := range savedChecks {
		var again strings.Builder
		if err := report.Write(&again, open(t, name+".json"), report.Options{Format: report.JSON}); err != nil {
			t.Fatal(err)
		}
		if !reflect.DeepEqual(decode(t, again.String()), decode(t, saved(t, name+".json"))) {
			t.Errorf("%s.json changes when it is read and written again:\n%s", name, &again)
		}
	}
}

func TestSavedSARIFHoldsWhatTheJSONDoes(t *testing.T) {
	for _, name := range savedChecks {
		sarif, want := open(t, name+".sarif"), open(t, name+".json")
		if sarif.Context != want.Context || !reflect.DeepEqual(sarif.Points, want.Points) {
			t.Errorf("%s.sarif differs from %[1]s.json", name)
		}
	}
}

func TestSavedTextHoldsEveryLineAndVerdict(t *testing.T) {
	for _, name := range savedChecks {
		text, want := open(t, name+".txt"), open(t, name+".json")
		diff := report.Compare(report.Side{Report: want}, report.Side{Report: text})
		if lines := report.Count(text).Lines(); !diff.Empty() || lines == 0 || lines != report.Count(want).Lines() {
			t.Errorf("%s.txt has %d lines; against the JSON: %s", name, lines, diff.Summary())
		}
	}
}

func saved(t *testing.T, name string) string {
	return readFile(t, filepath.Join("testdata", "8ff0386", name))
}

func open(t *testing.T, name string) *validate.Report {
	t.Helper()
	if filepath.Ext(name) == ".txt" {
		file, err := daikon.Read(name, strings.NewReader(saved(t, name)))
		if err != nil {
			t.Fatal(err)
		}
		return report.Recorded(file)
	}
	r, err := report.ReadJSON(name, saved(t, name))
	if err != nil {
		t.Fatal(err)
	}
	return r
}

func decode(t *testing.T, text string) (document map[string]any) {
	t.Helper()
	if err := json.Unmarshal([]byte(text), &document); err != nil {
		t.Fatal(err)
	}
	return document
}
