package solver_test

import (
	"slices"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/dev/testenv"
	"github.com/invsift/invsift/internal/logic/term/termtest"
	"github.com/invsift/invsift/solver"
	"github.com/invsift/invsift/solver/smt"
)

// decider answers a system whose first few constraints are given as a background.
type decider func(built *termtest.Built, background int) solver.Result

func builtIn(built *termtest.Built, background int) solver.Result {
	const budget = 50_000
	s := solver.New(built.Builder)
	s.Assume(built.Constraints[:background]...)
	// An earlier query must leave no trace.
	s.Check(budget/10, built.Not(built.Constraints[len(built.Constraints)-1]))
	return s.Check(budget, built.Constraints[background:]...)
}

func external(t *testing.T, name string) decider {
	testenv.Tool(t, name)
	program, err := smt.Find(name)
	if err != nil {
		t.Fatal(err)
	}
	session := program.Open(t.Context(), smt.Options{})
	t.Cleanup(session.Close)
	return func(built *termtest.Built, background int) solver.Result {
		session.Begin("agree")
		return session.Check(built.Constraints[:background], built.Constraints[background:], 300*time.Millisecond)
	}
}

// answer puts system to decide. A Sat is believed only if the plain expressions hold on its model.
func answer(t *rapid.T, decide decider, system *termtest.System) solver.Answer {
	built := system.Build()
	result := decide(built, rapid.IntRange(0, len(built.Constraints)).Draw(t, "background"))
	if result.Answer == solver.Sat && !built.Point(result.Model).Satisfies(system) {
		t.Fatalf("the model is no solution of %v", built.Constraints)
	}
	return result.Answer
}

// agree compares decide with the truth, on systems of every shape. A solver that
// only ever said Unknown would agree too, so most answers must be definite.
func agree(t *testing.T, decide decider, cases int, adjust func(*termtest.Shape), truth func(*rapid.T, *termtest.System) solver.Answer) {
	for _, shape := range termtest.Shapes {
		adjust(&shape)
		t.Run(shape.Name, func(t *testing.T) {
			answers := map[solver.Answer]int{}
			termtest.Check(t, cases, func(t *rapid.T) {
				system := termtest.Systems(shape).Draw(t, "system")
				got := answer(t, decide, system)
				answers[got]++
				if got == solver.Unsat && truth(t, system) == solver.Sat {
					t.Fatalf("unsat, but there is a solution of %v", system.Build().Constraints)
				}
			})
			t.Log(answers)
			if answers[solver.Unknown] > answers[solver.Sat]+answers[solver.Unsat] {
				t.Errorf("too little was decided: %v", answers)
			}
		})
	}
}

func enumerated(_ *rapid.T, system *termtest.System) solver.Answer {
	if system.Enumerate() {
		return solver.Sat
	}
	return solver.Unsat
}

func planted(*rapid.T, *termtest.System) solver.Answer { return solver.Sat }

func agreeWithKnownAnswers(t *testing.T, decide decider, cases int) {
	t.Run("enumeration", func(t *testing.T) { agree(t, decide, cases, func(*termtest.Shape) {}, enumerated) })
	t.Run("planted narrow", func(t *testing.T) { agree(t, decide, cases, func(s *termtest.Shape) { s.Planted = true }, planted) })
	t.Run("planted wide", func(t *testing.T) {
		agree(t, decide, cases, func(s *termtest.Shape) { s.Wide, s.Planted = true, true }, planted)
	})
}

func TestBuiltInSolverAgreesWithKnownAnswers(t *testing.T) { agreeWithKnownAnswers(t, builtIn, 200) }

func TestZ3AgreesWithKnownAnswers(t *testing.T) { agreeWithKnownAnswers(t, external(t, "z3"), 20) }

func TestCVC5AgreesWithKnownAnswers(t *testing.T) { agreeWithKnownAnswers(t, external(t, "cvc5"), 10) }

func TestNoSolverRefutesAnotherOnWideSystems(t *testing.T) {
	deciders := []decider{builtIn, external(t, "z3"), external(t, "cvc5")}
	for _, shape := range termtest.Shapes {
		shape.Wide = true
		t.Run(shape.Name, func(t *testing.T) {
			termtest.Check(t, 20, func(t *rapid.T) {
				system := termtest.Systems(shape).Draw(t, "system")
				var answers []solver.Answer
				for _, decide := range deciders {
					answers = append(answers, answer(t, decide, system))
				}
				if slices.Contains(answers, solver.Sat) && slices.Contains(answers, solver.Unsat) {
					t.Fatalf("built-in, z3 and cvc5 say %v of %v", answers, system.Build().Constraints)
				}
			})
		})
	}
}
