package cfront_test

import (
	"flag"
	"os"
	"testing"

	"github.com/invsift/invsift/cfront"
)

var update = flag.Bool("update", false, "rewrite the golden files")

// The solver's reach depends on how plain the SSA form is, so its shape is pinned.
func TestShape(t *testing.T) {
	t.Parallel()
	const golden = "testdata/shape.ssa"
	got := listing(mustLoad(t, cfront.Options{}, "testdata/shape.c"))
	if *update {
		if err := os.WriteFile(golden, []byte(got), 0o600); err != nil {
			t.Fatal(err)
		}
	}
	if want, err := os.ReadFile(golden); err != nil || got != string(want) {
		t.Errorf("the listing differs from %s (%v); if that is meant, run with -update:\n%s", golden, err, got)
	}
}
