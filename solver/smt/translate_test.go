package smt

import (
	"errors"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/logic/term/termtest"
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
		if result.Answer == solver.Unsat || (err != nil && !errors.Is(err, errLimit)) {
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
				case errors.Is(err, errLimit):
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
