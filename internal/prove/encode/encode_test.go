package encode_test

import (
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/invsift/invsift/cfront"
	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/solver"
)

// encoded is the constraints of the function f.
type encoded struct {
	*encode.System
	t      *testing.T
	binder *bind.Binder
}

func encodeSource(t *testing.T, source string, context execution.Context, options encode.Options) encoded {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := cfront.LoadFiles(path)
	if err != nil {
		t.Fatal(err)
	}
	if options.Budget == 0 {
		options.Budget = 3000
	}
	fn := program.Function("f")
	return encoded{encode.New(term.NewBuilder(), program, effects.Analyze(program), fn, context, options), t, bind.New(bind.NewIndex(program), fn, nil)}
}

func (e encoded) line(text string) *term.Term {
	e.t.Helper()
	line, err := e.binder.Text(&daikon.Point{Kind: daikon.Exit, Function: "f"}, text)
	if err != nil {
		e.t.Fatal(err)
	}
	return e.About(e.Root).Line(line)
}

func (e encoded) solve(constraints ...*term.Term) solver.Result {
	return solver.New(e.B).Check(1_000_000, append(e.B.Axioms(constraints...), constraints...)...)
}

// counterexample looks for a solution in which the call returns and breaks the line.
func (e encoded) counterexample(text string) solver.Result {
	return e.solve(e.Root.Returns, e.B.Not(e.line(text)))
}

// Each case has lines that the constraints must imply, and lines that a real
// execution breaks, for which they must have a solution.
var meanings = []struct {
	name, source  string
	context       execution.Context
	options       encode.Options
	holds, breaks []string
}{
	{
		name: "overflow is left out", source: "int f(int x) { return x + 1; }",
		holds: []string{"return > x", "x < 2147483647"}, breaks: []string{"return < 2147483647"},
	},
	{
		name: "unsigned arithmetic wraps", source: "unsigned f(unsigned x) { return x + 1; }",
		holds: []string{"x == 4294967295 ==> return == 0"}, breaks: []string{"return > x"},
	},
	{
		name: "narrowing wraps", source: "int f(int x) { return (signed char)x; }",
		holds: []string{"return <= 127", "x == 200 ==> return == -56"}, breaks: []string{"return == x", "return >= 0"},
	},
	{
		name: "division truncates", source: "int f(int x, int y) { return x / y; }",
		holds: []string{"y != 0", "(x == -7 && y == 2) ==> return == -3"}, breaks: []string{"x != -2147483648"},
	},
	{
		name: "branches join", source: "int f(int x) { int r = 1; if (x > 0) r = 3; else if (x < -5) return 7; return r; }",
		holds: []string{"return one of { 1, 3, 7 }", "x == 0 ==> return == 1"}, breaks: []string{"return != 1", "return != 3", "return != 7"},
	},
	{
		name: "pointers of one type may alias", source: "int f(int *a, int *b) { *a = 1; *b = 2; return *a; }",
		holds: []string{"return one of { 1, 2 }", "a != null", "b[0] == 2"}, breaks: []string{"return == 1", "return == 2"},
	},
	{
		name: "unless they are taken not to", source: "int f(int *a, int *b) { *a = 1; *b = 2; return *a; }", context: execution.Context{NoAlias: true},
		holds: []string{"return == 1"},
	},
	{
		name: "types keep accesses apart", source: "int f(int *a, float *b) { *a = 1; *b = 2; return *a; }",
		holds: []string{"return == 1"},
	},
	{
		name: "bytes overlap anything", source: "int f(int *a, char *b) { *a = 1; *b = 2; return *a; }",
		breaks: []string{"return == 1", "return <= 2"},
	},
	{
		name: "a global may be pointed to", source: "int g; static int s; int f(int *p) { g = s = 1; *p = 2; return 10 * g + s; }",
		holds: []string{"return one of { 11, 21 }"}, breaks: []string{"return == 11"},
	},
	{
		name: "a struct is copied", source: "struct s { int a, b; }; int f(struct s *p) { struct s c = *p; p->a = 0; return c.a; }",
		holds: []string{"return == orig(p->a)", "p->b == orig(p->b)"}, breaks: []string{"return == p->a"},
	},
	{
		name: "allocation may fail", source: "#include <stdlib.h>\nint f(void) { int *p = calloc(2, sizeof *p); return p ? p[1] : -1; }",
		holds: []string{"return one of { -1, 0 }"}, breaks: []string{"return == 0", "return == -1"},
	},
	{
		name: "unseen code writes all but private variables", source: "void other(void); int g; int f(void) { int l = g = 1; other(); return l; }",
		holds: []string{"return == 1"}, breaks: []string{"::g == 1"},
	},
	{
		name: "a small callee is inlined", source: "static int twice(int x) { return 2 * x; } int f(int x) { return twice(twice(x)); }",
		holds: []string{"return == 4 * x"},
	},
	{
		name: "a loop of constant length is written out", source: "int f(int x) { for (int i = 0; i < 5; i++) x += i; return x; }",
		holds: []string{"return == orig(x) + 10"},
	},
	{
		name: "another loop keeps its exit test and its frame", source: "int g, h; int f(int n) { int i = 0; while (i < n) g = i++; return i; }",
		holds: []string{"return >= n", "::h == orig(::h)"}, breaks: []string{"::g == orig(::g)", "return <= 1000"},
	},
	{
		name: "the frame alone says nothing of values", source: "int g, h; int f(void) { return g = 1; }", options: encode.Options{FrameOnly: true},
		holds: []string{"::h == orig(::h)"}, breaks: []string{"return == 1", "::g == 1"},
	},
	{
		name: "a whole run starts from the initial values", source: "int g = 4; int f(void) { return g++; }", context: execution.Context{Start: execution.WholeRun},
		holds: []string{"return == 4", "::g == 5"},
	},
}

func TestConstraintsMeanWhatTheCodeDoes(t *testing.T) {
	for _, c := range meanings {
		t.Run(c.name, func(t *testing.T) {
			e := encodeSource(t, c.source, c.context, c.options)
			for want, lines := range map[solver.Answer][]string{solver.Unsat: c.holds, solver.Sat: c.breaks} {
				for _, line := range lines {
					if got := e.counterexample(line).Answer; got != want {
						t.Errorf("the negation of `%s` is %s, want %s", line, got, want)
					}
				}
			}
		})
	}
}

func TestUnrollingAccountsForLongerExecutions(t *testing.T) {
	e := encodeSource(t, "int f(int n) { int i = 0; while (i < n) i++; return i; }", execution.Context{}, encode.Options{Unroll: 3})
	if got := e.counterexample("return <= 3").Answer; got != solver.Unsat || len(e.CutPoints) > 0 {
		t.Errorf("more than three passes are %s, with %d places to summarise", got, len(e.CutPoints))
	}
	if long, short := e.solve(e.Beyond, e.line("n == 4")), e.solve(e.Beyond, e.line("n == 3")); long.Answer != solver.Sat || short.Answer != solver.Unsat {
		t.Errorf("that four passes are cut is %s, and that three are is %s", long.Answer, short.Answer)
	}
}

func TestEveryWayToASummaryIsChecked(t *testing.T) {
	e := encodeSource(t, "int f(int n) { int s = 0; while (s < n) s += 2; return n > 0 ? f(n - 1) : s; }", execution.Context{}, encode.Options{})
	type shape struct {
		kind              encode.CutPointKind
		checks, assumings int
	}
	var got []shape
	for _, point := range e.CutPoints {
		got = append(got, shape{point.Kind, len(point.Obligations), len(point.Uses)})
	}
	// The body is there twice: as the call in hand, and as the recursive one.
	want := []shape{{encode.LoopHead, 2, 1}, {encode.FunctionStart, 2, 1}, {encode.FunctionEnd, 1, 2}, {encode.LoopHead, 2, 1}}
	if !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestSolutionBecomesAnInput(t *testing.T) {
	e := encodeSource(t, "int f(int x, int *p) { return x == 1234 && p[0] == -77; }", execution.Context{}, encode.Options{})
	result := e.solve(e.Root.Returns, e.B.Not(e.line("return == 0")), e.Plain(e.Root.Returns)[0])
	if result.Answer != solver.Sat {
		t.Fatal(result.Answer)
	}
	in := e.Input(result.Model)
	if p := in.Args[1]; in.Args[0].Bits != 1234 || p.Object == 0 || int32(in.Objects[p.Object-1].Cells[int64(p.Bits)].Value.Bits) != -77 {
		t.Errorf("%+v", in)
	}
}
