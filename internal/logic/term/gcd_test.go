package term_test

import (
	"testing"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

func TestGCDAxiomsHoldOfAllSmallNumbers(t *testing.T) {
	const least, count = -6, 13
	b := term.NewBuilder()
	var vars []*term.Term
	for _, name := range []string{"x", "y", "u", "v"} {
		vars = append(vars, b.Var(name, num.Of(least), num.Of(least+count)))
	}
	first, second := b.GCD(vars[0], vars[1]), b.GCD(vars[2], vars[3])
	axioms := b.Axioms(b.Ne(first, second))
	if len(axioms) == 0 {
		t.Fatal("there are no axioms")
	}
	for n := range int64(count * count * count * count) {
		model, values := term.NewModel(), []num.Int{}
		for _, v := range vars {
			values, n = append(values, num.Of(least+n%count)), n/count
			model.Set(v, values[len(values)-1])
		}
		model.Set(first, num.GCD(values[0], values[1]))
		if !values[0].Eq(values[2]) || !values[1].Eq(values[3]) {
			model.Set(second, num.GCD(values[2], values[3]))
		}
		for _, axiom := range axioms {
			if model.Value(axiom).Is(0) {
				t.Fatalf("%v fails at %v", axiom, values)
			}
		}
	}
}
