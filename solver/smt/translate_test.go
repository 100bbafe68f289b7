package smt

import (
	"errors"
	"testing"
	"time"

	"pgregory.net/rapid"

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
				termtest.Check(t, 15, func(t *rapid.T) {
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
	}
}
