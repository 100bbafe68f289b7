package smt

import (
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

const ample = 20 * time.Second

func list(terms ...*term.Term) []*term.Term { return terms }

func TestNoQueryOutlivesItsCall(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Session) {
		b := c{term.NewBuilder()}
		x, y, z := b.int("x"), b.int("y"), b.int("z")
		less, more, onward := b.Lt(x, y), b.Lt(y, x), b.Lt(y, z)
		sameBits := b.Eq(b.xor(x, y), b.Int(0))
		for i, step := range []struct {
			background, query []*term.Term
			want              solver.Answer
		}{
			{nil, nil, solver.Sat},
			{list(less), list(more), solver.Unsat},
			{list(less), list(onward), solver.Sat},
			{list(less), list(b.Lt(z, x)), solver.Sat},
			{list(less, onward), list(b.Lt(z, x)), solver.Unsat},
			{list(less), list(b.Lt(z, x)), solver.Sat},
			{list(b.And(onward, less)), list(b.Lt(z, x)), solver.Unsat},
			{list(less, less), list(b.Lt(z, x)), solver.Sat},
			{list(more), nil, solver.Sat},
			{list(more), list(sameBits), solver.Unsat},
			{list(more), list(b.Eq(b.xor(x, y), b.Int(77))), solver.Sat},
			{list(b.False), nil, solver.Unsat},
			{nil, list(less), solver.Sat},
		} {
			if got := s.Check(step.background, step.query, ample); got.Answer != step.want || s.Err() != nil {
				t.Fatalf("step %d: got %v (%v), want %v", i, got.Answer, s.Err(), step.want)
			}
		}
	})
}

func TestBeginForgetsNames(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Session) {
		for _, hi := range []int64{3, 9} {
			s.Begin("f")
			b := term.NewBuilder()
			x := b.Var("x", num.Zero, num.Of(hi))
			got := s.Check(list(b.Lt(b.Int(hi-1), x)), nil, ample)
			if got.Answer != solver.Sat || !got.Model.Value(x).Is(hi) {
				t.Fatalf("x <= %d: got %v (%v)", hi, got.Answer, s.Err())
			}
		}
	})
}

func TestOpaqueTermsAreVariables(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Session) {
		b := c{term.NewBuilder()}
		n, seen := b.int("n"), b.NewFunc(term.Func{Name: "seen", IsBool: true})
		all := b.Range(term.ForAll, 0, b.Int(0), n, b.Apply(seen, b.Bound(0)))
		got := s.Check(nil, list(all, b.Lt(b.Int(0), n), b.Not(b.Apply(seen, b.Int(0)))), ample)
		if got.Answer != solver.Sat {
			t.Errorf("got %v (%v), want sat: only axioms give a range its meaning", got.Answer, s.Err())
		}
	})
}

func TestAnyNameIsHarmless(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Session) {
		b := c{term.NewBuilder()}
		var chain []*term.Term
		last := b.Int(0)
		for _, name := range []string{"", "x", "x", "and", "t5", "9", "a b", "|", `"`, "p[0].f", ") (assert false", "é\n", strings.Repeat("n", 5000)} {
			next := b.Apply(b.NewFunc(term.Func{Name: name, Hi: num.Of(99)}), b.int(name))
			chain, last = append(chain, b.Lt(last, next)), next
		}
		if got := s.Check(nil, chain, ample); got.Answer != solver.Sat {
			t.Errorf("got %v (%v), want sat", got.Answer, s.Err())
		}
	})
}

func TestDeepTerms(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Session) {
		b := c{term.NewBuilder()}
		x, y := b.int("x"), b.int("y")
		f, deep := b.NewFunc(term.Func{Name: "f", IsBool: true}), b.Lt(x, y)
		for i := range 1500 {
			deep = b.Not(b.And(deep, b.Apply(f, b.Int(int64(i%7)))))
		}
		if got := s.Check(nil, list(deep), ample); got.Answer != solver.Sat {
			t.Errorf("got %v (%v), want sat", got.Answer, s.Err())
		}
	})
}

// hardProblem asks for the factors of a product of two large primes.
func hardProblem(b c) *term.Term {
	x, y := b.Var("x", num.Of(2), num.Pow2(100)), b.Var("y", num.Of(2), num.Pow2(100))
	return b.Eq(b.Mul(x, y), b.Const(num.Pow2(61).Sub(num.One).Mul(num.Pow2(64).Sub(num.Of(59)))))
}

func TestRunningOutOfTimeIsNoFailure(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Session) {
		b := c{term.NewBuilder()}
		if got := s.Check(nil, list(hardProblem(b)), 200*time.Millisecond); got.Answer != solver.Unknown {
			t.Errorf("got %v, want unknown", got.Answer)
		}
		if got := s.Check(nil, list(b.Lt(b.int("x"), b.int("y"))), ample); got.Answer != solver.Sat || s.Err() != nil {
			t.Errorf("afterwards: got %v (%v), want sat", got.Answer, s.Err())
		}
	})
}

func TestDumpsRunAsTheyAre(t *testing.T) {
	dir := filepath.Join(t.TempDir(), "new")
	s := open(t, "z3", Options{DumpDir: dir})
	b := c{term.NewBuilder()}
	x, y := b.int("x"), b.int("y")
	s.Begin("f")
	s.Check(list(b.Lt(x, y)), list(b.Lt(y, x)), ample)
	s.Begin("../a.c:g")
	s.Check(nil, list(b.Eq(b.u32(b.Mul(x, b.Int(2654435761))), b.Int(5))), ample)
	s.Begin("f")
	s.Check(list(b.Lt(x, y)), nil, ample)
	s.Horn(b.Builder, HornSystem{Clauses: []Clause{{Body: b.Lt(x, y)}, {Body: b.False}}}, ample)
	if err := os.WriteFile(filepath.Join(dir, "script.smt2"), []byte(Script(b.Ne(b.xor(b.xor(x, y), y), x))), 0o666); err != nil {
		t.Fatal(err)
	}

	want := map[string]string{
		"f-0001.int.smt2": "unsat", "f-0002.int.smt2": "sat", "f-0003.horn.smt2": "unsat",
		fileName("../a.c:g") + "-0001.bv.smt2": "sat", "script.smt2": "unsat",
	}
	if files, err := os.ReadDir(dir); len(files) != len(want) {
		t.Fatalf("dumped %v (%v), want %v", files, err, want)
	}
	eachSolver(t, func(t *testing.T, s *Session) {
		for name, answer := range want {
			if strings.Contains(name, "horn") && !s.program.SolvesHorn() {
				continue
			}
			out, err := exec.CommandContext(t.Context(), s.program.path, filepath.Join(dir, name)).CombinedOutput()
			if err != nil || strings.TrimSpace(string(out)) != answer {
				t.Errorf("%s: got %q (%v), want %s", name, out, err, answer)
			}
		}
	})
}

func TestFailedDumpKeepsTheAnswer(t *testing.T) {
	file := filepath.Join(t.TempDir(), "file")
	if err := os.WriteFile(file, nil, 0o666); err != nil {
		t.Fatal(err)
	}
	s := open(t, "z3", Options{DumpDir: file})
	if got := s.Check(nil, nil, ample); got.Answer != solver.Sat || s.Err() == nil || !strings.Contains(s.Err().Error(), file) {
		t.Errorf("got %v with the failure %v", got.Answer, s.Err())
	}
}

func TestLongLimitsStartWithAShortRound(t *testing.T) {
	plan := planZ3(features{nonlinear: true})
	if got := inRounds(plan, time.Second); !slices.Equal(got, plan) {
		t.Errorf("one second is split into %v", got)
	}
	if got := timeFor(inRounds(plan, time.Minute), time.Minute); got <= 0 || got > 250*time.Millisecond {
		t.Errorf("the first attempt gets %v of a minute", got)
	}
}

// BenchmarkSharedBackground asks easy questions about one function with many branches.
func BenchmarkSharedBackground(bench *testing.B) {
	for _, d := range dialects {
		bench.Run(d.name, func(bench *testing.B) {
			s, b := open(bench, d.name, Options{}), c{term.NewBuilder()}
			x := b.int("x")
			var background []*term.Term
			steps := list(x)
			for range 50 {
				x = b.Ite(b.Lt(x, b.int("limit")), b.Plus(x, 1), x)
				background, steps = append(background, b.fitsInt(x)), append(steps, x)
			}
			for i := 0; bench.Loop(); i++ {
				if got := s.Check(background, list(b.Lt(steps[i%48+2], steps[i%48])), ample); got.Answer != solver.Unsat {
					bench.Fatalf("got %v (%v), want unsat", got.Answer, s.Err())
				}
			}
		})
	}
}
