package testenv

import (
	"os"
	"testing"

	"github.com/rogpeppe/go-internal/diff"
)

// Golden fails the test unless the file at path holds got. If update is set, it writes got there first.
func Golden(t testing.TB, path, got string, update bool) {
	t.Helper()
	if update {
		if err := os.WriteFile(path, []byte(got), 0o666); err != nil {
			t.Fatal(err)
		}
	}
	want, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	if d := diff.Diff(path, want, "output", []byte(got)); len(d) > 0 {
		t.Errorf("the output differs; go test -update accepts it:\n%s", d)
	}
}
