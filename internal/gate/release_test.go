package gate_test

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// TestOldBaselines uses files of release 8ff0386, which have no record.
func TestOldBaselines(t *testing.T) {
	const parity = "../../../fixtures/parity"
	for _, name := range []string{"parity-weaken.txt", "parity-weaken.json", "parity-weaken.sarif"} {
		data, err := os.ReadFile(filepath.Join("../dev/release/testdata/8ff0386", name))
		if err != nil {
			t.Fatal(err)
		}
		baseline, err := report.ReadJSON(name, string(data))
		if filepath.Ext(name) == ".txt" {
			file, readErr := daikon.Read(name, strings.NewReader(string(data)))
			if err = readErr; err == nil {
				baseline = report.Recorded(file)
			}
		}
		if err != nil {
			t.Fatal(err)
		}
		options := validate.Options{Context: validate.FunctionContext}
		if _, text := check(t, baseline, load(t, parity, `\br\b`, "sum", `\bn\b`, "left"), options); text != "" {
			t.Errorf("%s: new names make a change\n%s", name, text)
		}
		if causes, text := check(t, baseline, load(t, parity, `r--`, "r -= 2"), options); !slices.Contains(causes, compare.False) {
			t.Errorf("%s: a fault passes\n%s", name, text)
		}
	}
}
