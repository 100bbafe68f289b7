package validate

import (
	"errors"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/testenv"
)

func readFixture(t *testing.T, name string) (*ir.Program, *daikon.File) {
	dir := filepath.Join("..", "fixtures", name)
	return readCase(t, dir, filepath.Join(dir, name+".invs"))
}

func checkFixture(t *testing.T, name string, options Options) *Report {
	t.Helper()
	program, file := readFixture(t, name)
	report, err := Check(t.Context(), program, file, options)
	if err != nil {
		t.Fatal(err)
	}
	return report
}

// The floors are the shares of the lines, samples and assumed ones aside, that the built-in solver must decide.
var floors = map[Context]map[string]float64{
	FunctionContext: {
		"arrays": 0.98, "bits": 1, "classics": 1, "controller": 1, "floats": 1, "induction": 1, "lexer": 0.98, "list": 0.98, "loops": 1,
		"needles": 0.95, "parity": 1, "recursion": 1, "ring": 1, "scalars": 1, "split": 1, "strings": 0.9, "sweeps": 0.9, "tariff": 0.99,
	},
	ContractContext: {"controller": 0.9, "loops": 1, "ring": 0.9, "scalars": 0.95},
	ProgramContext:  {"lexer": 0.95, "tariff": 0.95},
	LibraryContext:  {"stack": 1},
}

func TestFixturesMatchTheirLabels(t *testing.T) {
	for context, cases := range floors {
		for name, floor := range cases {
			t.Run(string(context)+"/"+name, func(t *testing.T) {
				t.Parallel()
				matchLabels(t, name, checkFixture(t, name, Options{Context: context}), floor)
			})
		}
	}
}

func matchLabels(t *testing.T, name string, report *Report, floor float64) {
	results := map[[2]string]*Result{}
	for _, point := range report.Points {
		for _, result := range point.Results {
			results[[2]string{point.Name, result.Invariant}] = result
		}
	}
	table, err := os.ReadFile(filepath.Join("..", "fixtures", name, "labels.tsv"))
	if err != nil {
		t.Fatal(err)
	}
	var decided, counted float64
	for _, row := range strings.Split(strings.TrimSpace(string(table)), "\n")[1:] {
		cells := strings.Split(row, "\t")
		got, label := results[[2]string{cells[0], cells[1]}], cells[2]
		isFalse := label == "false-in-contract" || (label == "false" && report.Context != ContractContext)
		switch {
		case got == nil:
			t.Errorf("lost: %s", row)
		case (isFalse && got.Verdict == Proved) || (label == "true" && got.Verdict == Refuted) || got.Reason == InternalError:
			t.Errorf("%s %s: %s", got.Verdict, got.Detail, row)
		case label == "sample" || got.Reason == Assumed:
		case got.Verdict == Unknown:
			t.Logf("unknown: %s", row)
			counted++
		default:
			decided, counted = decided+1, counted+1
		}
	}
	if decided < floor*counted {
		t.Errorf("%g of %g lines are decided", decided, counted)
	}
}

var reproduceEvery = flag.Int("reproduce-every", 150, "compile the reproducer of every so many refuted lines of a fixture")

func TestReproducersShowTheViolation(t *testing.T) {
	for _, context := range []Context{FunctionContext, ProgramContext} {
		for name := range floors[context] {
			t.Run(string(context)+"/"+name, func(t *testing.T) {
				t.Parallel()
				gcc, refuted := testenv.Tool(t, "gcc"), 0
				for _, point := range checkFixture(t, name, Options{Context: context, Reproducers: true, ladder: arbiter{only: ByRun, runs: true}.ladder()}).Points {
					for _, result := range point.Results {
						if result.Verdict != Refuted {
							continue
						}
						if refuted%*reproduceEvery == 0 {
							reproduce(t, gcc, result)
						}
						refuted++
					}
				}
			})
		}
	}
}

func reproduce(t *testing.T, gcc string, result *Result) {
	binary := filepath.Join(t.TempDir(), "reproducer")
	compile := exec.CommandContext(t.Context(), gcc, "-fsanitize=address,undefined", "-o", binary, "-x", "c", "-")
	compile.Stdin = strings.NewReader(result.Counterexample.Reproducer)
	if out, err := compile.CombinedOutput(); err != nil {
		t.Errorf("%s: %v\n%s", result.Invariant, err, out)
		return
	}
	out, err := exec.CommandContext(t.Context(), binary).CombinedOutput()
	exit, _ := errors.AsType[*exec.ExitError](err)
	if text := string(out); exit == nil || exit.ExitCode() != 1 || !strings.Contains(text, "BROKEN") || strings.Contains(text, "Sanitizer") || strings.Contains(text, "runtime error") {
		t.Errorf("%s, refuted by %s: %v\n%s", result.Invariant, result.Counterexample.Text, err, out)
	}
}
