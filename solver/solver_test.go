package solver

import (
	"fmt"
	"testing"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

const ample = 1_000_000

func intVar(b *term.Builder, name string) *term.Term {
	lo, hi := num.Range(32, true)
	return b.Var(name, lo, hi)
}

// foo is the constraint system of
//
//	int foo(int n, int r) {
//		int s = 0;
//		while (n > 0) { n--; if (s == 0) { s = 1; r++; } else { s = 0; r--; } }
//		return r;
//	}
type foo struct {
	*Solver
	n, r, result *term.Term
}

func newFoo(summarised bool) foo {
	b := term.NewBuilder()
	n0, r0 := intVar(b, "n0"), intVar(b, "r0")
	n, r, s := intVar(b, "n"), intVar(b, "r"), intVar(b, "s")
	even := b.Eq(s, b.Int(0))
	next := b.Ite(even, b.Plus(r, 1), b.Plus(r, -1))
	loop := &term.Loop{
		State:    []*term.Term{n, r, s},
		Continue: b.And(b.Lt(b.Int(0), n), b.Between(r.Lo, next, r.Hi)),
		Next:     []*term.Term{b.Plus(n, -1), next, b.Number(even)},
		Summary:  b.True,
	}
	if summarised {
		loop.Summary = b.And(b.Eq(b.Sub(r, s), r0), b.Between(num.Zero, s, num.One))
	}
	system := New(b)
	system.Assume(b.While(loop, []*term.Term{n0, r0, b.Int(0)}), b.Le(n, b.Int(0)))
	return foo{system, n0, r0, r}
}

func wantValues(t *testing.T, s *Solver, x *term.Term, want string) {
	t.Helper()
	if got := fmt.Sprint(s.Values(x)); got != want {
		t.Errorf("%v is in %s, want %s", x, got, want)
	}
}

func TestLoopRunsForwardsWithoutLabelling(t *testing.T) {
	f := newFoo(false)
	f.Assume(f.b.Eq(f.n, f.b.Int(5)), f.b.Eq(f.r, f.b.Int(3)))
	if !f.Propagate(ample) {
		t.Fatal("foo(5, 3) has no result")
	}
	wantValues(t, f.Solver, f.result, "[{4 4}]")
}

func TestChangedResultForcesTheLoopsEntry(t *testing.T) {
	f := newFoo(false)
	entered := f.b.Lt(f.b.Int(0), f.n)
	if f.Propagate(ample); f.Entails(entered) {
		t.Fatal("the loop is entered whatever its result")
	}
	f.Assume(f.b.Ne(f.result, f.r))
	if !f.Propagate(ample) || !f.Entails(entered) {
		t.Errorf("n is in %v, want it positive", f.Values(f.n))
	}
}

func TestFalseConditionSkipsTheLoop(t *testing.T) {
	f := newFoo(false)
	f.Assume(f.b.Le(f.n, f.b.Int(0)))
	if !f.Propagate(ample) || !f.Entails(f.b.Eq(f.result, f.r)) {
		t.Error("a loop that is not entered changed r")
	}
}

func TestImpossibleBodySkipsTheLoop(t *testing.T) {
	f := newFoo(false)
	f.Assume(f.b.Eq(f.r, f.b.Const(f.r.Hi)))
	if !f.Propagate(ample) || !f.Entails(f.b.Le(f.n, f.b.Int(0))) {
		t.Errorf("n is in %v, though the first pass overflows", f.Values(f.n))
	}
}

func TestLabellingFindsBothCounterExamples(t *testing.T) {
	f := newFoo(false)
	b := f.b
	startsAtZero, endsAtZero := b.Eq(f.r, b.Int(0)), b.Eq(f.result, b.Int(0))
	for claim, want := range map[*term.Term]string{
		b.Implies(startsAtZero, endsAtZero): "foo(1, 0) = 1",
		b.Implies(endsAtZero, startsAtZero): "foo(1, -1) = 0",
	} {
		result := f.Check(ample, b.Not(claim))
		if result.Answer != Sat {
			t.Fatalf("breaking %v: %v", claim, result.Answer)
		}
		m := result.Model
		if got := fmt.Sprintf("foo(%v, %v) = %v", m.Value(f.n), m.Value(f.r), m.Value(f.result)); got != want {
			t.Errorf("breaking %v: %s, want %s", claim, got, want)
		}
	}
}

func TestSummaryProvesWhatUnfoldingCannot(t *testing.T) {
	for summarised, want := range map[bool]Answer{false: Unknown, true: Unsat} {
		f := newFoo(summarised)
		if got := f.Check(50_000, f.b.Lt(f.result, f.r)).Answer; got != want {
			t.Errorf("with summary %t: %v, want %v", summarised, got, want)
		}
	}
}

func TestUndecidedIteLeavesBothValues(t *testing.T) {
	b := term.NewBuilder()
	x, v := intVar(b, "x"), intVar(b, "v")
	positive := b.Lt(b.Int(0), x)
	s := New(b)
	s.Assume(b.Ite(positive, b.Eq(v, b.Int(1)), b.Eq(v, b.Int(3))))
	s.Propagate(ample)
	wantValues(t, s, v, "[{1 1} {3 3}]")
	wantValues(t, s, b.Ite(positive, b.Int(1), b.Int(3)), "[{1 1} {3 3}]")

	s.Assume(b.Lt(b.Int(2), v))
	if !s.Entails(b.Not(positive)) {
		t.Error("an impossible branch did not post the other")
	}
}

func TestRelationsFailAtOnce(t *testing.T) {
	b := term.NewBuilder()
	x, y, z := intVar(b, "x"), intVar(b, "y"), intVar(b, "z")
	two := num.Of(2)
	f := b.NewFunc(term.Func{Name: "f", Lo: x.Lo, Hi: x.Hi})
	for _, system := range [][]*term.Term{
		{b.Lt(x, y), b.Lt(y, x)},
		{b.Eq(x, y), b.Ne(x, y)},
		{b.Lt(x, y), b.Lt(y, z), b.Lt(z, x)},
		{b.Eq(x, b.Scale(two, y)), b.Eq(x, b.Plus(b.Scale(two, z), 1))},
		{b.Eq(y, b.Plus(x, 1)), b.Ne(b.Mul(y, z), b.Add(b.Mul(x, z), z))},
		{b.Le(x, y), b.Le(y, x), b.Ne(b.Apply(f, x), b.Apply(f, y))},
		{b.Le(b.Int(0), x), b.Ne(b.Apply(f, x), b.Apply(f, b.Wrap(x, 32, false)))},
	} {
		if got := New(b).Check(1000, system...).Answer; got != Unsat {
			t.Errorf("%v: %v", system, got)
		}
	}
}

func TestFactsAreMultipliedTogether(t *testing.T) {
	b := term.NewBuilder()
	x, y, z, q, r, zero := intVar(b, "x"), intVar(b, "y"), intVar(b, "z"), intVar(b, "q"), intVar(b, "r"), b.Int(0)
	divided := b.And(b.Eq(x, b.Add(b.Mul(y, q), r)), b.Le(zero, r), b.Lt(r, y), b.Le(zero, x))
	for _, system := range [][]*term.Term{
		{b.Eq(z, b.Mul(x, y)), b.Ne(b.Mul(z, y), b.Mul(x, b.Mul(y, y)))},
		{b.Le(x, y), b.Le(zero, z), b.Lt(b.Mul(y, z), b.Mul(x, z))},
		{divided, b.Ne(q, b.Quo(x, y))},
		{b.Lt(zero, y), b.Le(zero, x), b.Le(b.Mul(y, b.Plus(q, 1)), x), b.Le(b.Quo(x, y), q)},
	} {
		if got := New(b).Check(20_000, system...).Answer; got != Unsat {
			t.Errorf("%v: %v", system, got)
		}
	}
}

func TestCheckRestoresTheStore(t *testing.T) {
	f := newFoo(false)
	snapshot := func() string {
		state := fmt.Sprint(f.mark())
		for id, n := range f.nodes {
			if n != nil && n.domain != nil {
				state += fmt.Sprintln(id, n.domain, n.why, len(n.watchers), n.isGoal, n.unfolded, n.queued)
			}
		}
		return state
	}
	before := snapshot()
	f.Check(20_000, f.b.Lt(f.result, f.r))
	if after := snapshot(); after != before {
		t.Errorf("before:\n%s\nafter:\n%s", before, after)
	}
}

// Intervals alone bound neither side of a clamp, since they do not look at a branch under its own condition.
func TestOnlyConstructiveDisjunctionBoundsAClamp(t *testing.T) {
	b := term.NewBuilder()
	x := b.Var("x", num.Of(-1000), num.Of(1000))
	clamped := b.Ite(b.Lt(x, b.Int(0)), b.Int(0), b.Ite(b.Lt(b.Int(9), x), b.Int(9), x))
	s := New(b)
	if got := s.Values(clamped); got[0].Lo.Is(0) {
		t.Errorf("propagation alone gives %v", got)
	}
	if got := s.Hull(clamped, ample); !got.Lo.Is(0) || !got.Hi.Is(9) {
		t.Errorf("got %v", got)
	}
	if s.Assume(b.Lt(x, b.Int(0)), b.Lt(b.Int(0), clamped)); !s.Hull(clamped, ample).IsEmpty() {
		t.Error("there are values under a contradiction")
	}
}
