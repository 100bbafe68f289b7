package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/rogpeppe/go-internal/testscript"

	"github.com/invsift/invsift/internal/cli"
	"github.com/invsift/invsift/internal/dev/testenv"
)

// TestMain puts invsift on PATH, as this test binary.
func TestMain(m *testing.M) {
	testscript.Main(m, map[string]func(){"invsift": func() { os.Exit(cli.Main(os.Args[1:])) }})
}

// parityAs returns a directory of cases that are all the parity example.
func parityAs(t *testing.T, names ...string) string {
	dir := t.TempDir()
	for _, name := range names {
		if err := os.CopyFS(filepath.Join(dir, name), os.DirFS("../../../fixtures/parity")); err != nil {
			t.Fatal(err)
		}
	}
	return dir
}

// expect runs the command, whose output must match each pattern, and returns its error.
func expect(t *testing.T, args []string, patterns ...string) error {
	t.Helper()
	var out strings.Builder
	b, err := parseFlags(append([]string{"-bin", "invsift", "-runs", "1"}, args...), &out)
	if err != nil {
		t.Fatal(err)
	}
	err = b.run()
	for _, pattern := range patterns {
		if !regexp.MustCompile(pattern).MatchString(out.String()) {
			t.Errorf("no match for %s in\n%s", pattern, &out)
		}
	}
	return err
}

func TestOwnRows(t *testing.T) {
	err := expect(t,
		[]string{"-fixtures", parityAs(t, "parity"), "-rows", "space,functions,lines,fixtures,code2inv,steps", "-scale", "1", "-solvers", "builtin"},
		`\| space \| skipped: needs -daikon DIR`,
		`\| 10 generated functions \| [\d.]+ s \| [\d.]+ s \|.* times the time`,
		`\| 100 generated lines`,
		`\| fixtures \(1\) \| function \| builtin \| 3 of 3 \(100.0%\) \| 2 of 2 \(100.0%\) \| 1 of 1 \(100.0%\) \| 0 \|`,
		`\| fixtures, program, builtin \| skipped: no case suits that context`,
		`\| short run \| 2 \| 0 \| 4 \| [\d.]+ s \|`,
		`\| code2inv \| skipped: needs -code2inv DIR`)
	if err != nil {
		t.Error(err)
	}
}

func TestOutsideRows(t *testing.T) {
	testenv.Tool(t, "gcc")
	err := expect(t, []string{"-daikon", parityAs(t, "space"), "-rows", "space,jobs"},
		`gcc -O2 -c space.c`, `\| space \|.* times the time`, `--jobs 2., the same bytes`)
	if err != nil {
		t.Error(err)
	}
}

func TestWrongAndLostVerdictsFail(t *testing.T) {
	dir := parityAs(t, "parity")
	const labels = "point\tinvariant\tlabel\n..foo():::EXIT\treturn >= orig(r)\tfalse\n..foo():::EXIT\treturn == 9\ttrue\n"
	if err := os.WriteFile(filepath.Join(dir, "parity", "labels.tsv"), []byte(labels), 0o666); err != nil {
		t.Fatal(err)
	}
	err := expect(t, []string{"-fixtures", dir, "-rows", "fixtures", "-solvers", "builtin", "-contexts", "function"}, `\| 0 of 2 .*\| 2 \|`)
	if err == nil || !strings.Contains(err.Error(), `is labelled false, and its verdict is "proved"`) {
		t.Errorf("got the error %v", err)
	}
}
