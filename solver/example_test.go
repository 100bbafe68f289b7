package solver_test

import (
	"fmt"

	"github.com/invsift/invsift/solver"
)

func Example() {
	b := solver.NewBuilder()
	x := b.Var("x", solver.IntOf(0), solver.IntOf(100))
	y := b.Var("y", solver.IntOf(0), solver.IntOf(100))

	s := solver.New(b)
	s.Assume(b.Eq(b.Add(x, y), b.Int(10)))

	const budget = 10_000
	found := s.Check(budget, b.Eq(b.Sub(x, y), b.Int(4)))
	fmt.Println(found.Answer, found.Model.Value(x), found.Model.Value(y))
	fmt.Println(s.Check(budget, b.Lt(b.Int(10), x)).Answer)
	// Output:
	// sat 7 3
	// unsat
}
