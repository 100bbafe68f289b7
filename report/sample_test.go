package report_test

import (
	"bytes"
	"flag"
	"path/filepath"
	"testing"

	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

var update = flag.Bool("update", false, "rewrite the golden files in testdata")

func checkGolden(t *testing.T, name, got string) {
	t.Helper()
	testenv.Golden(t, filepath.Join("testdata", name), got, *update)
}

func write(t testing.TB, r *validate.Report, o report.Options) string {
	t.Helper()
	var b bytes.Buffer
	if err := report.Write(&b, r, o); err != nil {
		t.Fatal(err)
	}
	return b.String()
}

func point(name string, f *validate.Function, results ...*validate.Result) *validate.Point {
	for _, r := range results {
		if r.Raw == "" {
			r.Raw = r.Invariant
		}
	}
	return &validate.Point{Name: name, Raw: name, Function: f, Results: results}
}

func proved(text, acsl string, assumptions ...validate.Assumption) *validate.Result {
	return &validate.Result{Invariant: text, ACSL: acsl, Verdict: validate.Proved, Method: validate.ByPropagate, Assumptions: assumptions}
}

func refuted(text string, c *validate.Counterexample) *validate.Result {
	return &validate.Result{Invariant: text, Verdict: validate.Refuted, Method: validate.ByRun, Counterexample: c}
}

func unknown(text string, reason validate.Reason, detail string) *validate.Result {
	return &validate.Result{Invariant: text, Verdict: validate.Unknown, Reason: reason, Detail: detail}
}

func given(text string) validate.Assumption {
	return validate.Assumption{Kind: validate.Given, Text: text}
}

func bindings(pairs ...string) (list []validate.Binding) {
	for i := 0; i < len(pairs); i += 2 {
		list = append(list, validate.Binding{Name: pairs[i], Value: pairs[i+1]})
	}
	return list
}

// sample uses every field of a report. Its verdicts are made up, so that the
// golden files do not change with the solver.
func sample() *validate.Report {
	half := &validate.Function{
		Name: "half", Signature: "int half(int n, int *calls)", Unit: "src/half.c", File: "src/half.c", Line: 4, FirstLine: 3,
		Source: "static\nint half(int n, int *calls)\n{\n\tint h = 0;\n\tfor (; n > 1; n -= 2)\n\t\th++;\n\t++*calls;\n\treturn h;\n}\n",
	}
	mean := &validate.Function{
		Name: "mean", Signature: "double mean(double a, double b)", Unit: "my lib/mean.c", File: "my lib/mean.h", Line: 1, FirstLine: 1,
		Source: "double mean(double a, double b) { return (a + b) / 2; }",
	}
	assumed := func(text, acsl string) *validate.Result {
		r := unknown(text, validate.Assumed, "")
		r.ACSL = acsl
		return r
	}
	byLoop := proved("return <= orig(n)", `\result <= n`, given("n >= 0"))
	byLoop.Method, byLoop.Detail = validate.ByInduction, "by induction over the loop at src/half.c:7"
	byLoop.Summaries = []validate.Summary{{Of: "the loop at src/half.c:7", Facts: []string{"2*h + n == orig(n)", "n >= 0"}}}
	byLoop.Assumptions = append(byLoop.Assumptions, validate.Assumption{Kind: validate.UndefinedBehavior, Text: "leaving out calls that are undefined, such as half(n=0, calls={2147483647}) (signed overflow at src/half.c:9)"})
	byType := proved("::size >= 0", "size >= 0")
	byType.Method, byType.FromType, byType.Raw = validate.BySimplify, true, "::size >= 0 [LowerBound]\t\t(40 samples)"
	weakened := proved("return >= 0", `\result >= 0`)
	weakened.WeakenedFrom = "return >= 1"

	return &validate.Report{
		Context: validate.ContractContext, Solver: "z3", Warnings: []string{"gone is not in the sources"},
		Points: []*validate.Point{
			point("src/half.c.half():::ENTER", half,
				assumed("n >= 0", "n >= 0"),
				assumed(`::mode == "a and b: c"`, ""),
				assumed("n != 7", "n != 7"),
				unknown("calls has only one value", validate.SampleStatement, "it describes the test runs, not a call")),
			point("src/half.c.half():::EXIT", half,
				proved("::size == orig(::size)", `size == \old(size)`),
				proved("::size >= orig(::size)", `size >= \old(size)`),
				proved("::table[] == orig(::table[])", `\forall integer k; 0 <= k < 4 ==> table[k] == \old(table[k])`,
					validate.Assumption{Kind: validate.NoAliasing, Text: "assuming no aliasing"}),
				byType,
				proved("orig(n) >= -1", "n >= -1", given("n >= 0")),
				byLoop,
				refuted("return >= 1", &validate.Counterexample{
					Text: "half(n=0, calls={0}) returns 0", Entry: bindings("n", "0", "calls", "{0}"), Exit: bindings("return", "0"),
					Notes: []string{"calls points to ::size"}, Ran: []int{6, 7, 9, 10},
				}),
				weakened,
				proved("return >= -1", `\result >= -1`),
				proved("return != 3", `\result != 3`, given("n >= 0"), given(`::mode == "a and b: c"`)),
				refuted("::table[return] != 0", &validate.Counterexample{
					Text: "half(n=8) returns 4", Entry: bindings("n", "8"), Exit: bindings("return", "4"), Ran: []int{6, 7, 8, 9, 10},
					OutOfRange: true, BreaksEnter: []string{"n <= 2", "n != 8", "n is a power of 2"},
					Stdin: "8\n", Command: `printf '8\n' | ./half`,
				}),
				unknown("calls[0] % 2 == 0", validate.Budget, "try --effort 10")),
			point(`src/half.c.half():::EXIT;condition="n < 2"`, half,
				proved("return == 0", `n < 2 ==> \result == 0`),
				proved("return >= 0", `n < 2 ==> \result >= 0`)),
			point("..mean():::ENTER", mean),
			point("..mean():::EXIT", mean,
				proved("2 * return - orig(a) - orig(b) == 0", "", validate.Assumption{Kind: validate.FloatTolerance, Text: "within Daikon's float tolerance"})),
			point("..gone():::EXIT", nil, unknown("return == 1", validate.NoSource, "gone is not in the sources")),
		},
	}
}

// librarySample has an owned type, a likely bug, and two lines that one client breaks.
func librarySample() *validate.Report {
	drop := &validate.Function{Name: "list_drop", Signature: "void list_drop(list *l, unsigned n)", Unit: "list.c", File: "list.c", Line: 1, FirstLine: 1, Source: "l->length -= n;"}
	owned := validate.Assumption{Kind: validate.Ownership, Text: "if only the library writes list"}
	run := func(outcome, bug string) *validate.Counterexample {
		return &validate.Counterexample{
			Calls: []string{"l = list_new()", "list_add(l)", "list_add(l)", "list_add(l)", "list_drop(l, 4)"}, LikelyBug: bug, Ran: []int{1},
			Text: "l = list_new(); list_add(l) 3 times; list_drop(l, 4) " + outcome,
		}
	}
	return &validate.Report{Context: validate.LibraryContext, OwnedTypes: []string{"list"}, Points: []*validate.Point{
		point("list:::OBJECT", nil, proved("this->capacity >= 1", "", owned)),
		point("..list_drop():::EXIT", drop,
			refuted("l->length <= l->capacity", run("leaves l->length=4294967295", "length wraps around")),
			proved("l->length == orig(l->length) || n > 0", "", owned),
			refuted("l->length < 100", run("leaves l->length=4294967295", ""))),
	}}
}

// hostile tries to break out of every format.
const hostile = "</script><img src=x onerror=document.title=1> */ /* ``` [a](b) {0} \x1b[2J\u009b \u202e\u2028 ??/"

// hostileSample has hostile text in every field.
func hostileSample() *validate.Report {
	f := &validate.Function{Name: hostile, Signature: "int f(void)", Unit: hostile, File: hostile, Line: 1, FirstLine: 1, Source: hostile}
	proof := proved(`s == "`+hostile+`"`, `\true`, given(`t == "`+hostile+`"`), validate.Assumption{Kind: validate.Vacuous, Text: hostile + "\n" + `\`})
	proof.Detail, proof.WeakenedFrom = hostile+"\nx == 1", hostile
	proof.Summaries = []validate.Summary{{Of: hostile, Facts: []string{hostile}}}
	return &validate.Report{
		Context: validate.FunctionContext, Solver: hostile, Warnings: []string{hostile},
		Points: []*validate.Point{point("..f():::EXIT", f,
			proof,
			proved(`u == "`+hostile+`"`, ""),
			refuted(`v == "`+hostile+`"`, &validate.Counterexample{
				Text: hostile, Entry: bindings(hostile, hostile), Notes: []string{hostile}, Command: hostile + "!", BreaksEnter: []string{hostile}, Ran: []int{1},
				Calls: []string{hostile}, LikelyBug: hostile,
			}),
			unknown(`w == "`+hostile+`"`, validate.Unreadable, hostile),
		)},
	}
}
