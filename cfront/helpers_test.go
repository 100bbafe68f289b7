package cfront_test

import (
	"os"
	"path/filepath"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/internal/c/ir"
)

// writeFiles takes names and texts in turn, and returns the paths of the .c files among them.
func writeFiles(t testing.TB, namesAndTexts ...string) (sources []string) {
	t.Helper()
	dir := t.TempDir()
	for i := 0; i < len(namesAndTexts); i += 2 {
		path := filepath.Join(dir, namesAndTexts[i])
		if err := os.MkdirAll(filepath.Dir(path), 0o700); err != nil {
			t.Fatal(err)
		}
		if err := os.WriteFile(path, []byte(namesAndTexts[i+1]), 0o600); err != nil {
			t.Fatal(err)
		}
		if filepath.Ext(path) == ".c" {
			sources = append(sources, path)
		}
	}
	return sources
}

// mustLoad also applies the structural check.
func mustLoad(t testing.TB, options cfront.Options, paths ...string) *ir.Program {
	t.Helper()
	var sources []cfront.Source
	for _, path := range paths {
		sources = append(sources, cfront.Source{Path: path})
	}
	program, err := cfront.Load(sources, options)
	if err != nil {
		t.Fatal(err)
	}
	if err := program.Check(); err != nil || len(program.Skipped) > 0 {
		t.Fatal(err, program.Skipped)
	}
	return program
}

// loadText loads one file for each text: a.c, b.c and so on.
func loadText(t testing.TB, texts ...string) *ir.Program {
	t.Helper()
	var files []string
	for i, text := range texts {
		files = append(files, string(rune('a'+i))+".c", text)
	}
	return mustLoad(t, cfront.Options{}, writeFiles(t, files...)...)
}

func global(t *testing.T, program *ir.Program, name string) *ir.Global {
	t.Helper()
	for _, g := range program.Globals {
		if g.Name == name {
			return g
		}
	}
	t.Fatalf("there is no global %s", name)
	return nil
}
