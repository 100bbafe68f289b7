package acsl_test

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/export/acsl"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

var update = flag.Bool("update", false, "rewrite testdata/forms.acsl")

// contracts writes every line that binds as if it were proved: whether it is true does not matter here.
func contracts(t *testing.T, invariants string, sources ...string) []byte {
	t.Helper()
	program, err := cfront.LoadFiles(sources...)
	if err != nil {
		t.Fatal(err)
	}
	text, err := os.ReadFile(invariants)
	if err != nil {
		t.Fatal(err)
	}
	file, err := daikon.Read(invariants, bytes.NewReader(text))
	if err != nil {
		t.Fatal(err)
	}
	r, index, places := &validate.Report{}, bind.NewIndex(program), map[string]*validate.Function{}
	for _, p := range file.Points {
		fn := program.Function(p.Function)
		if fn == nil || fn.Unit == nil {
			continue
		}
		if places[fn.Name] == nil {
			places[fn.Name] = &validate.Function{Name: fn.Name, Signature: fn.Signature, Unit: fn.Unit.Path}
		}
		point, binder, at := &validate.Point{Name: p.Name, Function: places[fn.Name]}, bind.New(index, fn, nil), formula.Exit
		if p.Kind == daikon.Enter {
			at = formula.Entry
		}
		for _, line := range p.Lines {
			if bound, err := binder.Line(p, line); err == nil {
				point.Results = append(point.Results, &validate.Result{Invariant: line.Text, Verdict: validate.Proved, ACSL: acsl.Predicate(fn, bound, at)})
			}
		}
		r.Points = append(r.Points, point)
	}
	var b bytes.Buffer
	if err := report.Write(&b, r, report.Options{Format: report.ACSL, Units: acsl.Units(program), Macros: acsl.Macros(program)}); err != nil {
		t.Fatal(err)
	}
	return b.Bytes()
}

func TestForms(t *testing.T) {
	testenv.Golden(t, "testdata/forms.acsl", string(contracts(t, "testdata/forms.invs", "testdata/forms.c")), *update)
}

func TestFramaCReadsEveryContract(t *testing.T) {
	framaC := testenv.Tool(t, "frama-c")
	cases, err := filepath.Glob("../../../fixtures/*/*.invs")
	if err != nil || len(cases) == 0 {
		t.Fatalf("no fixtures: %v", err)
	}
	for _, invariants := range append(cases, "testdata/forms.invs") {
		t.Run(filepath.Base(invariants), func(t *testing.T) {
			t.Parallel()
			sources, _ := filepath.Glob(filepath.Join(filepath.Dir(invariants), "*.c"))
			text, path := contracts(t, invariants, sources...), filepath.Join(t.TempDir(), "contracts.c")
			if err := os.WriteFile(path, text, 0o666); err != nil {
				t.Fatal(err)
			}
			printed, err := exec.CommandContext(t.Context(), framaC, "-no-autoload-plugins", "-print", path).CombinedOutput()
			if err != nil {
				t.Fatalf("%v:\n%.2000s", err, printed)
			}
			if got, want := bytes.Count(printed, []byte("ensures")), bytes.Count(text, []byte("\n  ensures ")); got < want || want == 0 {
				t.Errorf("Frama-C kept %d of %d ensures clauses", got, want)
			}
		})
	}
}
