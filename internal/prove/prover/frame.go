package prover

import (
	"math"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// Simplify proves the goals that fold to true once the function's frame is known: what it cannot write.
func Simplify(p *Problem, goals []theorem.Statement, _ *decide.Budget) Findings {
	return p.byFrame(goals, func(e *encoding, goal theorem.Statement) bool { return e.obligations(goal)[0].Claim.IsTrue() })
}

// Frame is Simplify for goals that need a little reasoning besides.
func Frame(p *Problem, goals []theorem.Statement, _ *decide.Budget) Findings {
	return p.byFrame(goals, (*encoding).holds)
}

// FromType reports whether the C types of its variables are enough for a goal.
func (p *Problem) FromType(goal theorem.Statement) bool {
	return p.frameShows(shape{typesOnly: true, anyCaller: true}, goal, (*encoding).holds)
}

// frameShows tests a goal on constraints without the function's body. Each query on
// them is so small that all lines get one, however many there are.
func (p *Problem) frameShows(s shape, goal theorem.Statement, test func(*encoding, theorem.Statement) bool) bool {
	s.frameOnly = true
	return p.shows(s, &decide.Budget{Steps: math.MaxInt64}, func(e *encoding) bool { return test(e, goal) })
}

func (p *Problem) byFrame(goals []theorem.Statement, test func(*encoding, theorem.Statement) bool) (found Findings) {
	for _, goal := range goals {
		if !p.frameShows(shape{}, goal, test) {
			continue
		}
		t := &theorem.Theorem{Statement: goal, Context: p.Context, Method: theorem.Simplify, FromType: p.FromType(goal)}
		t.Context.Given, t.Context.Invariants = nil, nil
		if (p.Context.NoAlias || p.Context.Library != nil) && (t.FromType || p.frameShows(shape{anyCaller: true}, goal, (*encoding).holds)) {
			t.Context.NoAlias = false
		} else {
			t.Ownership = p.Context.Library != nil
		}
		switch {
		case t.FromType:
			t.Detail = "by the types"
		case slices.ContainsFunc(goal.Line.Variables, func(v formula.Variable) bool { return strings.Contains(v.Name, "orig(") }):
			t.Detail = "from what " + goal.Function.Name + " can write"
		default:
			t.Detail = "from the values of constants"
		}
		found.Theorems = append(found.Theorems, t)
	}
	return found
}
