package induct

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
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/solver"
)

// prepare returns a Prover for the function f under the given ENTER lines, and a goal for each EXIT line.
func prepare(t *testing.T, source string, given []string, lines ...string) (*Prover, []Goal) {
	t.Helper()
	path := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte(source), 0o600); err != nil {
		t.Fatal(err)
	}
	program, err := cfront.LoadFiles(path)
	if err != nil {
		t.Fatal(err)
	}
	fn, b := program.Function("f"), term.NewBuilder()
	system, binder := encode.New(b, program, effects.Analyze(program), fn, execution.Context{}, encode.Options{Budget: 3000}), bind.New(bind.NewIndex(program), fn, nil)
	state := func(kind daikon.PointKind, text string) *term.Term {
		line, err := binder.Text(&daikon.Point{Kind: kind, Function: "f"}, text)
		if err != nil {
			t.Fatal(err)
		}
		return system.About(system.Root).Line(line)
	}
	var assumed []*term.Term
	for _, text := range given {
		assumed = append(assumed, state(daikon.Enter, text))
	}
	var goals []Goal
	for _, text := range lines {
		goals = append(goals, Goal{system.Root.Returns, b.Generalize(state(daikon.Exit, text), func() *term.Term { return b.Ghost("k") })})
	}
	return New(system, decide.New(t.Context(), b, decide.Budget{Steps: 60_000}, &decide.Budget{Steps: 20_000_000}), assumed), goals
}

func (p *Prover) proves(goal Goal) bool { return p.Check(goal).Answer == solver.Unsat }

func TestEachLevelProvesItsKindOfLoop(t *testing.T) {
	for _, c := range []struct {
		level                 Level
		source, holds, breaks string
	}{
		{Bounds, "int f(int n) { int i = 0; while (i < n && i < 900) i++; return i; }", "return <= 900", "return <= 899"},
		{Bounds, "int f(int n) { return n <= 0 ? 0 : f(n - 1) + 1; }", "return >= 0", "return <= 500"},
		{Linear, "int f(int n) { int i = 0, j = 0; while (i < n) i++, j += 2; return j - 2 * i + (j & 1); }", "return == 0", "n <= 900"},
		{Linear, "void f(int *a, int n) { for (int i = 0; i < n; i++) a[i] = 7; }", "n > 0 ==> a[0..n-1] elements == 7", "a[] elements == 7"},
		{Guarded, "int f(int n) { int s = 0, i = 0; while (i < n) s += 2 * i++ + 1; return s; }", "n >= 0 ==> return == n * n", "return == n * n"},
	} {
		p, goals := prepare(t, c.source, nil, c.holds, c.breaks)
		if p.proves(goals[0]) {
			t.Errorf("%s: `%s` needs no summary", c.source, c.holds)
		}
		for level := Bounds; level <= Guarded; level++ {
			if p.Infer(level, goals, nil); level >= c.level && !p.proves(goals[0]) {
				t.Errorf("%s: level %d does not prove `%s`", c.source, level, c.holds)
			}
			if p.proves(goals[1]) {
				t.Errorf("%s: level %d proves `%s`, which is false", c.source, level, c.breaks)
			}
		}
		if fact := p.Contradicted(); fact != nil {
			t.Errorf("%s: a run breaks %s", c.source, p.system.Printer().Print(fact))
		}
	}
}

const countToAThousand = "int f(int n, int k) { int i = 0; while (i < n && i < 1000) i++; return i; }"

// counter returns the summary of the one loop, and its one variable.
func (p *Prover) counter() (*summary, *term.Term) { return p.summaries[0], p.summaries[0].Vars[0].Var }

func TestOnlyInductiveGuessesAreKept(t *testing.T) {
	p, goals := prepare(t, countToAThousand, nil, "return >= 0")
	s, i := p.counter()
	b := p.b
	inductive := []*term.Term{b.Le(b.Int(0), i), b.Le(i, b.Int(1000))}
	// The first is kept by a pass but fails on entry. The others fail late, one only once the other is gone.
	guesses := conjectures(append([]*term.Term{b.Le(b.Int(1), i), b.Le(i, b.Int(998)), b.Le(i, b.Int(999))}, inductive...))
	s.templates = []template{&guesses}
	if p.houdini(goals); !slices.Equal(s.proved, inductive) {
		t.Errorf("it keeps %s", p.system.Printer().Print(b.And(s.proved...)))
	}
}

func TestNothingIsKeptWhenTheBudgetEnds(t *testing.T) {
	for steps := int64(0); steps < 2000; steps += 37 {
		p, goals := prepare(t, countToAThousand, nil, "return <= 999")
		s, i := p.counter()
		s.templates, p.engine.Total.Steps = []template{&conjectures{p.b.Le(i, p.b.Int(999))}}, steps
		if p.houdini(goals); len(s.proved) > 0 {
			t.Fatalf("with %d steps it keeps a false guess", steps)
		}
	}
}

func TestRunContradictsAFalseSummary(t *testing.T) {
	p, _ := prepare(t, countToAThousand, nil)
	s, i := p.counter()
	s.proved = []*term.Term{p.b.Le(p.b.Int(0), i), p.b.Le(i, p.b.Int(1))}
	if got := p.Contradicted(); got != s.proved[1] {
		t.Errorf("got %v", got)
	}
}

func TestSupportIsWhatTheProofNeeds(t *testing.T) {
	p, goals := prepare(t, countToAThousand, []string{"k > 3", "n >= 0", "n != 17"}, "return <= n")
	if p.Infer(Linear, goals, nil); !p.proves(goals[0]) {
		t.Fatal("no proof")
	}
	support := p.Support(goals)
	if !slices.Equal(support.Given, []int{1}) || len(support.Summaries) != 1 || len(support.Summaries[0].Facts) != 1 {
		t.Errorf("it rests on %+v", support)
	}
}
