package report_test

import (
	"log"
	"os"

	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// Keep only the proved lines of a saved report.
func ExampleWrite() {
	const saved = `{"version": 1, "context": "function", "invariants": [
		{"point": "..foo():::EXIT", "invariant": "return >= orig(r)", "verdict": "proved", "method": "induction"},
		{"point": "..foo():::EXIT", "invariant": "return >= 0", "verdict": "refuted"}]}`
	r, err := report.ReadJSON("saved.json", saved)
	if err != nil {
		log.Fatal(err)
	}
	options := report.Options{Format: report.Annotated, Keep: []validate.Verdict{validate.Proved}}
	if err := report.Write(os.Stdout, r, options); err != nil {
		log.Fatal(err)
	}
	// Output:
	// ===========================================================================
	// ..foo():::EXIT
	// return >= orig(r)  # proved: by induction
}
