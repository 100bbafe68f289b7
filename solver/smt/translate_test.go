package smt

import (
	"errors"
	"math"
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/num"
	"github.com/invsift/invsift/internal/term"
	"github.com/invsift/invsift/internal/term/termtest"
	"github.com/invsift/invsift/internal/testenv"
	"github.com/invsift/invsift/solver"
)

func open(t testing.TB, name string, options Options) *Session {
	t.Helper()
	testenv.Tool(t, name)
	program, err := Find(name)
	if err != nil {
		t.Fatal(err)
	}
	session := program.Open(t.Context(), options)
	t.Cleanup(session.Close)
	return session
}

func eachSolver(t *testing.T, test func(*testing.T, *Session)) {
	for _, d := range dialects {
		t.Run(d.name, func(t *testing.T) { test(t, open(t, d.name, Options{})) })
	}
}

// Every attempt of a plan, not just the first to succeed, must let each term have
// its true value at a point. If a translation gave any other, the answer would be unsat.
func TestEveryAttemptAllowsTheTrueValues(t *testing.T) {
	eachSolver(t, func(t *testing.T, s *Session) {
		for _, shape := range termtest.Shapes {
			shape.Wide, shape.Planted = true, true
			t.Run(shape.Name, func(t *testing.T) {
				termtest.Check(t, 10, func(t *rapid.T) {
					system := termtest.Systems(shape).Draw(t, "system")
					built := system.Build()
					// Partly, so that some terms are needed only in their low bits.
					exprs := append(system.Exprs[:len(system.Vars):len(system.Vars)], rapid.SliceOfN(rapid.SampledFrom(system.Exprs), 1, 8).Draw(t, "pinned")...)
					pins := built.Constraints
					for _, e := range exprs {
						pins = append(pins, built.Eq(built.Terms[e], built.Value(built.Terms[e], system.Planted.Value(e))))
					}
					allowedByEveryAttempt(t, s, pins)
				})
			})
		}
	})
}

func allowedByEveryAttempt(t *rapid.T, s *Session, constraints []*term.Term) {
	s.Begin("test")
	for _, a := range s.program.dialect.plan(featuresOf(constraints)) {
		half := len(constraints) / 2
		result, err := s.try(a, constraints[half:], constraints[:half], 200*time.Millisecond)
		if err != nil {
			s.Close()
		}
		if result.Answer == solver.Unsat || (err != nil && !errors.Is(err, errOverran)) {
			t.Fatalf("%v: %v, %v on\n%s", a, result.Answer, err, script(a.encoding, constraints))
		}
		if err == nil && result.Answer == solver.Sat && a.encoding == vectors && !satisfies(result.Model, constraints) {
			t.Fatalf("%v is not exact on\n%s", a, script(vectors, constraints))
		}
	}
}

// Here the point is reached by search, so the solver's circuits are tested rather
// than its constant folding: wrong values must be unsat, or the model would fail.
func TestVectorsAreExact(t *testing.T) {
	s := open(t, "z3", Options{})
	for _, shape := range termtest.Shapes {
		t.Run(shape.Name, func(t *testing.T) {
			termtest.Check(t, 25, func(t *rapid.T) {
				system := termtest.Systems(shape).Draw(t, "system")
				constraints := system.Build().Constraints
				s.Begin("test")
				result, err := s.try(planZ3(features{hashes: true, floats: shape.Floats})[0], nil, constraints, 200*time.Millisecond)
				switch {
				case errors.Is(err, errOverran):
					s.Close()
				case err != nil:
					t.Fatal(err)
				case result.Answer == solver.Sat && !satisfies(result.Model, constraints), result.Answer == solver.Unsat && system.Enumerate():
					t.Fatalf("wrongly %v:\n%s", result.Answer, script(vectors, constraints))
				}
			})
		})
	}
}

// pinned returns a variable that has the value v, though no simplifier can tell.
func pinned(b *term.Builder, bounds term.Interval, v num.Int) (x, constraint *term.Term) {
	x = b.Var("x", bounds.Lo, bounds.Hi)
	return x, b.And(b.Le(x, b.Const(v)), b.Le(b.Const(v), x))
}

// onlyValue checks that under the pins, each encoding lets u be want and nothing else.
func onlyValue(t *testing.T, s *Session, b *term.Builder, encodings []encoding, u, pins *term.Term, want num.Int) {
	t.Helper()
	for _, a := range s.program.dialect.plan(features{hashes: true, floats: u.IsFloat()}) {
		if !slices.Contains(encodings, a.encoding) {
			continue
		}
		for claim, answer := range map[*term.Term]solver.Answer{b.Eq(u, b.Const(want)): solver.Sat, b.Ne(u, b.Const(want)): solver.Unsat} {
			s.Begin("test")
			if got, err := s.try(a, nil, []*term.Term{pins, claim}, time.Minute); err != nil || got.Answer != answer {
				t.Fatalf("%v: %v with %v is %v (%v), want %v", a, claim, pins, got.Answer, err, answer)
			}
		}
	}
}

func TestDivisionsAndShiftsAtTheirEdges(t *testing.T) {
	s := open(t, "z3", Options{})
	b := term.NewBuilder()
	bounds := term.Interval{Lo: num.Of(-128), Hi: num.Of(127)}
	for _, pair := range [][2]int64{{7, 2}, {-7, 2}, {7, -2}, {-7, -2}, {-8, 2}, {-7, 0}, {-128, -1}, {1, -128}, {-1, 63}, {-1, 64}} {
		x, xPin := pinned(b, bounds, num.Of(pair[0]))
		y, yPin := pinned(b, bounds, num.Of(pair[1]))
		model := term.NewModel()
		model.Set(x, num.Of(pair[0]))
		model.Set(y, num.Of(pair[1]))
		for _, u := range []*term.Term{b.Div(x, y), b.Mod(x, y), b.Quo(x, y), b.Rem(x, y), b.Pow2(y), b.Div(x, b.Int(100))} {
			onlyValue(t, s, b, []encoding{integers, vectors}, u, b.And(xPin, yPin), model.Value(u))
		}
	}
}

func TestConversionsAtTheirEdges(t *testing.T) {
	s := open(t, "z3", Options{})
	b := term.NewBuilder()
	check := func(op term.Op, width int, bounds term.Interval, v num.Int) {
		x, pin := pinned(b, bounds, v)
		u := b.Float(op, width, x)
		onlyValue(t, s, b, []encoding{vectors}, u, pin, u.Compute(func(*term.Term) num.Int { return v }))
	}
	for _, width := range []int{32, 64} {
		for _, f := range []float64{math.Copysign(0, -1), -1.5, 0x1p64, -0x1p66, 1e-40, math.Inf(1), math.NaN()} {
			check(term.FloatToInt, width, term.FloatKeys(width), term.FloatKey(f, width))
			check(term.FloatResize, 96-width, term.FloatKeys(width), term.FloatKey(f, width))
		}
		for _, bits := range []int{1, 2, 25, 54, 130} {
			lo, hi := num.Range(bits, true)
			check(term.FloatOfInt, width, term.Interval{Lo: lo, Hi: hi}, lo)
			check(term.FloatOfInt, width, term.Interval{Lo: lo, Hi: hi}, hi)
		}
	}
}
