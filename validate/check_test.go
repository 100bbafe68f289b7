package validate

import (
	"context"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/dev/testenv"
)

func writeSource(t *testing.T, source string) string {
	path := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(source), 0o666); err != nil {
		t.Fatal(err)
	}
	return path
}

func loadSource(t *testing.T, path string, flags ...string) *ir.Program {
	program, err := cfront.Load([]cfront.Source{{Path: path, Flags: flags}}, cfront.Options{})
	if err != nil {
		t.Fatal(err)
	}
	return program
}

func typed(t *testing.T, properties ...string) *daikon.File {
	file := &daikon.File{}
	for _, property := range properties {
		point, err := daikon.ParseProperty(property)
		if err != nil {
			t.Fatal(err)
		}
		file.Points = append(file.Points, point)
	}
	return file
}

func checkSource(t *testing.T, source string, options Options, properties ...string) []*Result {
	t.Helper()
	return wholeCheck.verdicts(t, loadSource(t, writeSource(t, source)), typed(t, properties...), options)
}

func wantVerdicts(t *testing.T, results []*Result, want ...Verdict) {
	t.Helper()
	if len(results) != len(want) {
		t.Fatalf("%d results, want %d", len(results), len(want))
	}
	for i, result := range results {
		if result.Verdict != want[i] {
			t.Fatalf("%s is %s (%s), want %s", result.Invariant, result.Verdict, result.Detail, want[i])
		}
	}
}

func assumptions(result *Result, kind AssumptionKind) (texts []string) {
	for _, a := range result.Assumptions {
		if a.Kind == kind {
			texts = append(texts, a.Text)
		}
	}
	return texts
}

func TestParity(t *testing.T) {
	program, file := readFixture(t, "parity")
	results := wholeCheck.verdicts(t, program, file, Options{})
	wantVerdicts(t, results, Refuted, Refuted, Proved)
	for i, want := range []string{"foo(n=1, r=0) returns 1", "foo(n=1, r=-1) returns 0"} {
		if got := results[i].Counterexample.Text; got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}
	if proof := results[2]; len(proof.Summaries) != 1 || !slices.Contains(proof.Summaries[0].Facts, "orig(r) + s == r") || assumptions(proof, UndefinedBehavior) == nil {
		t.Errorf("the proof rests on %v and %v", proof.Summaries, proof.Assumptions)
	}

	results = wholeCheck.verdicts(t, loadSource(t, "../fixtures/parity/parity.c", "-fwrapv"), file, Options{})
	wantVerdicts(t, results, Refuted, Refuted, Refuted)
	if got := results[2].Counterexample.Entry; !slices.Contains(got, Binding{"r", "2147483647"}) {
		t.Errorf("with wrapping overflow the counter-example is %v", got)
	}
}

func TestEachUnknownHasItsReason(t *testing.T) {
	const source = `int f(int *p) { return 1; }
		int g(int x) { __asm__("cli"); return x; }`
	want := map[string]Reason{
		"f: p has only one value": SampleStatement, "h: return == 1": NoSource, "f: q == 1": NoSource, "g: return == x": Unsupported,
	}
	for property, reason := range want {
		results := checkSource(t, source, Options{}, property, "f: return == 1")
		if wantVerdicts(t, results, Unknown, Proved); results[0].Reason != reason || results[0].Detail == "" {
			t.Errorf("%s: %s (%s), want %s", property, results[0].Reason, results[0].Detail, reason)
		}
	}
}

func TestProofsNameTheirAssumptions(t *testing.T) {
	const source = `void never(int x) { for (;;) {} }
		int both(int *a, int *b) { *a = 1; *b = 2; return *a; }
		double same(double x) { return 0.5; }`
	for property, kind := range map[string]AssumptionKind{"never: x == 7": Vacuous, "both: return == 1": NoAliasing, "same: return == 0.50001": FloatTolerance} {
		results := checkSource(t, source, Options{NoAlias: true}, property)
		if wantVerdicts(t, results, Proved); assumptions(results[0], kind) == nil {
			t.Errorf("%s assumes %v, want %s", property, results[0].Assumptions, kind)
		}
	}
	wantVerdicts(t, checkSource(t, source, Options{}, "both: return == 1"), Refuted)
}

func TestProofThatNeedsAnAbortSaysSo(t *testing.T) {
	const source = `#include <assert.h>
		#include <stdlib.h>
		static void die(int code) { if (code) abort(); else abort(); }
		int positive(int x) { assert(x > 0); return x & 63 ? x : 1; }
		int small(int x) { if (x > 9) die(x); return x; }
		int outer(int x) { return small(x) < 10; }`
	for property, needs := range map[string]bool{
		"positive: return > 0": true, "positive: return != 0": false, "small: return <= 9": true, "small: return == x": false, "outer: return == 1": true,
	} {
		results := checkSource(t, source, Options{}, property)
		if wantVerdicts(t, results, Proved); (assumptions(results[0], NoAbort) != nil) != needs {
			t.Errorf("%s assumes %v", property, results[0].Assumptions)
		}
	}
}

const countUp = `int count(int n, int k) { int i = 0; while (i < n) i++; return i + (k > 9); }`

func TestContractProofNamesOnlyWhatItNeeds(t *testing.T) {
	results := checkSource(t, countUp, Options{Context: ContractContext},
		"count:::ENTER: n >= 0", "count:::ENTER: n != 5", "count:::ENTER: k <= 3", "count: return == orig(n)", "count: return >= 0", "count: return <= 4")
	wantVerdicts(t, results, Unknown, Unknown, Unknown, Proved, Proved, Refuted)
	if got := assumptions(results[3], Given); !slices.Equal(got, []string{"n >= 0", "k <= 3"}) {
		t.Errorf("given %q", got)
	}
	if got := assumptions(results[4], Given); got != nil {
		t.Errorf("given %q, want nothing", got)
	}
	if got := results[5].Counterexample.Text; got != "count(n=6, k=0) returns 6" {
		t.Errorf("%s is not the least call that meets the contract", got)
	}
}

func TestNothingFollowsFromAContractThatNoCallMeets(t *testing.T) {
	results := checkSource(t, countUp, Options{Context: ContractContext}, "count:::ENTER: n > k", "count:::ENTER: n < k", "count: return == 77", "count: return >= 0")
	if wantVerdicts(t, results, Unknown, Unknown, Unknown, Proved); results[2].Reason != Assumed {
		t.Errorf("the reason is %s", results[2].Reason)
	}
}

func TestCounterExampleSaysWhichEnterLinesItBreaks(t *testing.T) {
	results := checkSource(t, countUp, Options{}, "count:::ENTER: n >= 0", "count: return - (k > 9) == orig(n)")
	if wantVerdicts(t, results, Refuted, Refuted); !slices.Equal(results[1].Counterexample.BreaksEnter, []string{"n >= 0"}) {
		t.Errorf("it breaks %q", results[1].Counterexample.BreaksEnter)
	}
}

func TestCounterExampleResemblesTheTests(t *testing.T) {
	const source = `int scan(const char *text, const int *mode, int n) { return text && mode && *text == '$' ? *mode + 1 : n; }`
	results := checkSource(t, source, Options{}, `scan:::ENTER: text one of { "#abc", "$d" }`, "scan: orig(n) == 0")
	if wantVerdicts(t, results, Refuted, Refuted); !strings.HasPrefix(results[1].Counterexample.Text, `scan(text="#abc", mode={0}`) {
		t.Errorf("the counter-example is %s", results[1].Counterexample.Text)
	}
}

func TestProgramContextRefutesByACommand(t *testing.T) {
	const source = `#include <stdio.h>
		#include <stdlib.h>
		int limit = 40;
		int scale(int x) { printf("scale(%d)\n", x); return x * limit; }
		int main(int argc, char **argv) {
			int x = argc > 1 ? atoi(argv[1]) : 0;
			return x >= 0 && x < 100 && getchar() == '!' ? scale(x) < 0 : 0;
		}`
	path := writeSource(t, source)
	file := typed(t, "scale:::ENTER: ::limit == 40", "scale: return <= 3960", "scale:::ENTER: x != 73")
	results := wholeCheck.verdicts(t, loadSource(t, path), file, Options{Context: ProgramContext})
	wantVerdicts(t, results, Proved, Proved, Refuted)

	run := exec.CommandContext(t.Context(), testenv.Tool(t, "sh"), "-c", `"$0" -o prog a.c && `+results[2].Counterexample.Command, testenv.Tool(t, "gcc"))
	run.Dir = filepath.Dir(path)
	if out, err := run.CombinedOutput(); err != nil || string(out) != "scale(73)\n" {
		t.Errorf("%s: %v: %s", results[2].Counterexample.Command, err, out)
	}
}

func TestProgramContextTriesEachOption(t *testing.T) {
	const source = `#include <stdlib.h>
		int main(int argc, char **argv) { if (argc != 4 || argv[1][0] != '-' || argv[1][1] != 'q') abort(); return 3; }`
	results := checkWith(t, source, Options{Context: ProgramContext}, []string{"short run"}, "main: return == 0")
	wantVerdicts(t, results, Refuted)
}

func TestWeakerLinesAreProvedWhenFedBack(t *testing.T) {
	program, _ := readFixture(t, "scalars")
	var added []string
	for _, point := range checkFixture(t, "scalars", Options{Weaken: true}).Points {
		for _, result := range point.Results {
			if result.WeakenedFrom != "" {
				added = append(added, point.Name+": "+result.Invariant)
			}
		}
	}
	for _, want := range []string{"..sign():::EXIT: return one of { -1, 0, 1 }", "..hex_value():::EXIT: return >= -1"} {
		if !slices.Contains(added, want) {
			t.Errorf("%s is not among\n%s", want, strings.Join(added, "\n"))
		}
	}
	for _, result := range wholeCheck.verdicts(t, program, typed(t, added...), Options{}) {
		if result.Verdict != Proved || result.FromType {
			t.Errorf("%s is %s %s", result.Invariant, result.Verdict, result.Detail)
		}
	}
}

func TestCancelledCheckLosesNoLine(t *testing.T) {
	program, file := readFixture(t, "parity")
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	report, err := Check(ctx, program, file, Options{})
	if err != nil || !report.Interrupted {
		t.Fatalf("%+v, %v", report, err)
	}
	wantVerdicts(t, report.Points[1].Results, Unknown, Unknown, Unknown)
}
