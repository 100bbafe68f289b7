package solver

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/logic/term/termtest"
)

// The systems of agree_test.go seldom have products that share their factors, which is when facts are multiplied.
func TestPolynomialSystemsKeepAPlantedSolution(t *testing.T) {
	termtest.Check(t, 300, func(t *rapid.T) {
		b, planted := term.NewBuilder(), term.NewModel()
		var vars []*term.Term
		for _, name := range []string{"x", "y", "z", "w"} {
			vars = append(vars, intVar(b, name))
			planted.Set(vars[len(vars)-1], num.Of(rapid.Int64Range(-6, 9).Draw(t, name)))
		}
		pick := func() *term.Term { return rapid.SampledFrom(vars).Draw(t, "variable") }
		addend := func() *term.Term {
			x, y := pick(), pick()
			choices := []*term.Term{x, b.Neg(x), b.Mul(x, y), b.Neg(b.Mul(x, y)), b.Mul(b.Mul(x, y), pick()), b.Mul(x, b.Ite(b.Lt(x, y), y, pick()))}
			if !planted.Value(y).Is(0) {
				choices = append(choices, b.Quo(x, y), b.Rem(x, y))
			}
			return rapid.SampledFrom(choices).Draw(t, "addend")
		}
		var system []*term.Term
		for range rapid.IntRange(3, 9).Draw(t, "constraints") {
			sum := addend()
			for range rapid.IntRange(0, 2).Draw(t, "more") {
				sum = b.Add(sum, addend())
			}
			value := b.Const(planted.Value(sum))
			system = append(system, rapid.SampledFrom([]*term.Term{
				b.Eq(sum, value), b.Le(sum, value), b.Le(value, sum), b.Ne(sum, b.Plus(value, 1)),
			}).Draw(t, "constraint"))
		}
		if New(b).Check(10_000, system...).Answer == Unsat {
			t.Fatalf("unsat, but there is a solution of %v", system)
		}
	})
}
