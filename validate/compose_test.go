package validate

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// chain returns functions level0 to level40, each of which calls the one below it twice: far too much to inline.
func chain(bottom, step string) string {
	source := bottom + "\n"
	for i := 1; i <= 40; i++ {
		source += strings.NewReplacer("THIS", fmt.Sprint("level", i), "BELOW", fmt.Sprint("level", i-1)).Replace(step) + "\n"
	}
	return source
}

func steps(names ...string) judge.Ladder {
	return judge.Steps().Where(func(s judge.Step) bool { return slices.Contains(names, s.Name) })
}

// checkWith is checkSource with only the named steps.
func checkWith(t *testing.T, source string, options Options, names []string, properties ...string) (results []*Result) {
	t.Helper()
	options.ladder = steps(names...)
	report, err := Check(t.Context(), loadSource(t, writeSource(t, source)), typed(t, properties...), options)
	if err != nil {
		t.Fatal(err)
	}
	for _, point := range report.Points {
		results = append(results, point.Results...)
	}
	return results
}

func TestCallerUsesTheRangesOfCalleesWithoutLines(t *testing.T) {
	source := chain("int level0(int x) { return x < 0 ? 0 : x > 9 ? 9 : x; }", "int THIS(int x) { return (BELOW(x / 2) + BELOW(x - 7)) / 2; }")
	results := checkWith(t, source, Options{}, []string{"lemmas"}, "level40: return <= 9", "level40: return >= 1")
	wantVerdicts(t, results, Proved, Unknown)
	if want := []Summary{{"calls of level39", []string{"return <= 9"}}}; !reflect.DeepEqual(results[0].Summaries, want) {
		t.Errorf("it rests on %v", results[0].Summaries)
	}
}

func TestCallerAsksForWhatNoRangeSays(t *testing.T) {
	source := chain("void level0(int *total, int by) { if (by > 0) *total += by; }", "void THIS(int *sum, int n) { BELOW(sum, n); BELOW(sum, n / 3); }")
	lines := []string{"level40: sum[0] >= orig(sum[0]) + n", "level40: sum[0] > orig(sum[0])"}
	wantVerdicts(t, checkWith(t, source, Options{}, []string{"lemmas"}, lines...), Unknown, Unknown)
	wantVerdicts(t, checkWith(t, source, Options{}, []string{"ask callees"}, lines...), Proved, Unknown)
}

func TestCallerMustMeetTheGivensOfALemma(t *testing.T) {
	const source = `int count(int n) { int i = 0; while (i < n) i++; return i; }
		int both(int a, int b) { return count(a) + count(b); }`
	results := checkWith(t, source, Options{Context: ContractContext}, []string{"lemmas", "linear"},
		"both:::ENTER: a >= 3", "both:::ENTER: b >= a", "both:::ENTER: b != 9", "both: return == a + b", "count:::ENTER: n >= 0", "count: return == n")
	proof := results[3]
	if got := assumptions(proof, Given); proof.Detail != "from what is proved of count" || !slices.Equal(got, []string{"a >= 3", "b >= a"}) {
		t.Errorf("it is %s %s, given %q", proof.Verdict, proof.Detail, got)
	}
}

func TestLineCarriesItsGivensIntoAnother(t *testing.T) {
	const source = "int f(int n) { int i = 0, r = 0; while (i < n && i < 3) r += ++i; return r; }"
	options := Options{Context: ContractContext, ladder: steps("unroll", "other lines")}
	// Unrolling is kept from the second line, which must then rest on the first.
	unroll := options.ladder[0].Prove
	options.ladder[0].Prove = func(p *prover.Problem, goals []theorem.Statement, budget *decide.Budget) prover.Findings {
		return unroll(p, goals[:1], budget)
	}
	report, err := Check(t.Context(), loadSource(t, writeSource(t, source)), typed(t, "f:::ENTER: n >= 2", "f: return one of { 3, 6 }", "f: return % 3 == 0"), options)
	if err != nil {
		t.Fatal(err)
	}
	if proof := report.Points[2].Results[0]; proof.Detail != "from other lines" || !slices.Equal(assumptions(proof, Given), []string{"n >= 2"}) {
		t.Errorf("it is %s %s, with %v", proof.Verdict, proof.Detail, proof.Assumptions)
	}
}

// The result can be 5 only after five passes, and their outcome settles the line. No summary of all passes says that.
func TestOnlyWFollowsALoopBackFromItsResult(t *testing.T) {
	const source = `int f(unsigned n, unsigned x, unsigned *out) {
		int passes = 0;
		for (; n > 0; n--, passes++) x = x * 5 + 1;
		*out = x;
		return passes;
	}`
	const line = "f: (return == 5 && orig(x) == 2) ==> out[0] == 7031"
	for want, ladder := range map[Verdict]judge.Ladder{
		Proved:  judge.Steps(),
		Unknown: judge.Steps().Where(func(s judge.Step) bool { return s.Name != "w" }),
	} {
		report, err := Check(t.Context(), loadSource(t, writeSource(t, source)), typed(t, line), Options{ladder: ladder})
		if err != nil {
			t.Fatal(err)
		}
		wantVerdicts(t, report.Points[0].Results, want)
	}
}

func TestWholeChecksRepeat(t *testing.T) {
	for context, names := range map[Context][]string{FunctionContext: {"list", "loops"}, ContractContext: {"ring", "list"}, ProgramContext: {"lexer"}, LibraryContext: {"stack"}} {
		for _, name := range names {
			t.Run(string(context)+"/"+name, func(t *testing.T) {
				t.Parallel()
				first := checkFixture(t, name, Options{Context: context, Jobs: 1})
				for _, jobs := range []int{1, 4} {
					if !reflect.DeepEqual(first, checkFixture(t, name, Options{Context: context, Jobs: jobs})) {
						t.Errorf("with %d jobs the report differs", jobs)
					}
				}
			})
		}
	}
}
