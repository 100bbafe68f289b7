package eval_test

import (
	"testing"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/hunt/hunttest"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// finished returns the subject, and an evaluator that has begun on its run.
func finished(t testing.TB) (*hunttest.Subject, *eval.Evaluator) {
	s := hunttest.Load(t, "testdata")
	run := interp.NewMachine(interp.Compile(s.Program)).Main(s.Program.Function("main"), &witness.Input{})
	if run.Outcome != interp.Returned {
		t.Fatal(run)
	}
	e := new(eval.Evaluator)
	e.Begin(run.Call)
	return s, e
}

func TestVerdicts(t *testing.T) {
	s, e := finished(t)
	for want, lines := range map[eval.Verdict][]string{
		eval.Holds: {
			"return == 2", "::numbers[] == [-7, 1, 4, 1]", "orig(::numbers[]) elements >= 1",
			"::numbers[] <= orig(::numbers[]) (elementwise)", "::numbers[] < orig(::numbers[]) (lexically)",
			"sum(::numbers[]) == -1", "min(::numbers[]) == -7", "max(::numbers[]) == ::count", "::count in ::numbers[]",
			"::third[] is a subsequence of ::numbers[]", "size(::third[]) == 2", "::numbers[return] == 4",
			"::big > ::count", "::big + 1 > ::big", "::count == return**2", "::count % return == 0",
			"::half == 0.50001", "::none >= 0.0", "::first - ::third + 2 == 0", "::block[] == [0, 0]",
			"::word.length() == 4", "::emoji.length() == 2", "::emoji < ::ligature",
		},
		eval.Broken: {
			"return == 3", "::numbers[] == orig(::numbers[])", "::numbers[] contains no duplicates", "::numbers[] sorted by <=",
			"::half == 0.501", "::none == ::none", "::big <= 0", `::word == "cafe"`, "::first == ::third", "::first - ::third + 4 == 0",
			"::first - ::block + 80 == 0",
		},
		eval.OutOfRange:   {"::numbers[::count] == 0", "::third[return] == 0"},
		eval.Inapplicable: {"::nowhere[] == [1]", "::freed[] == [1]", "::unset[] == [1]", `::garbled == "x"`, "orig(::block[]) == [1]"},
		eval.Unsure:       {"::first - ::block > 0"},
	} {
		for _, text := range lines {
			if got := e.Test(e.Compile(s.Bind(t, "main:::EXIT", text).Formula)); got != want {
				t.Errorf("%s: %s, want %s", text, got, want)
			}
		}
	}
}

func TestPartialOperationsHaveNoAnswer(t *testing.T) {
	s, e := finished(t)
	var b formula.Builder
	result := b.Result(s.Program.Function("main").Type.Elem)
	zero := b.Sub(result, b.Int64(2))
	for _, x := range []*formula.Expr{
		b.Binary(formula.Div, result, zero),
		b.Binary(formula.ShiftLeft, result, b.Mul(result, b.Int64(32))),
		b.Binary(formula.Pow, result, b.Sub(zero, result)),
		b.Range(formula.Max, 0, zero, zero, b.Bound(0)),
		b.Range(formula.Sum, 0, zero, b.Int64(1<<40), b.Bound(0)),
		b.Load(b.Null(), result.Type, formula.Exit),
	} {
		if v, ok := e.Int(x); ok {
			t.Errorf("%s is %s", x, v)
		}
	}
}

func TestNoAllocation(t *testing.T) {
	s, e := finished(t)
	sorted := e.Compile(s.Bind(t, "main:::EXIT", "::third[] is a subset of ::numbers[]").Formula)
	text := e.Compile(s.Bind(t, "main:::EXIT", "::word < ::emoji").Formula)
	if n := testing.AllocsPerRun(10, func() {
		e.Begin(e.Call())
		e.Test(sorted)
		e.Test(text)
	}); n > 0 {
		t.Errorf("%g allocations", n)
	}
}
