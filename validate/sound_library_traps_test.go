package validate

import (
	"path/filepath"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/txtar"
)

// TestClientTraps is TestTraps for the library context. One leak can cost a library all
// its invariants, and so hide the next, so each is a file of its own in an archive.
func TestClientTraps(t *testing.T) {
	paths, err := filepath.Glob("testdata/traps/clients/*.txtar")
	if err != nil || len(paths) == 0 {
		t.Fatalf("no traps: %v", err)
	}
	for _, path := range paths {
		archive, err := txtar.ParseFile(path)
		if err != nil {
			t.Fatal(err)
		}
		dir := t.TempDir()
		if err := txtar.Write(archive, dir); err != nil {
			t.Fatal(err)
		}
		for _, file := range archive.Files {
			if !strings.HasSuffix(file.Name, ".c") {
				continue
			}
			t.Run(file.Name, func(t *testing.T) {
				t.Parallel()
				sets := readTraps(t, filepath.Join(dir, file.Name), "--context library")
				for _, j := range []arbiter{allProofs, wholeCheck} {
					t.Run(j.name, func(t *testing.T) {
						for _, set := range sets {
							set.spring(t, j)
						}
					})
				}
			})
		}
	}
}
