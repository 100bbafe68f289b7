package term_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/logic/term/termtest"
)

func TestSubstitutionKeepsValues(t *testing.T) {
	for _, shape := range termtest.Shapes {
		shape.Wide, shape.Planted = true, true
		t.Run(shape.Name, func(t *testing.T) {
			termtest.Check(t, 300, func(t *rapid.T) {
				system := termtest.Systems(shape).Draw(t, "system")
				b := system.Build()
				model := b.Model(system.Planted)
				// Each variable stays, or becomes its value, or something else that has this value.
				var from, to []*term.Term
				for _, v := range system.Vars {
					old := b.Terms[v]
					value, twin := b.Value(old, model.Value(old)), b.Twin(old)
					model.Set(twin, value.K)
					choices := []*term.Term{old, value, twin, b.Ite(b.Constraints[0], twin, old)}
					from, to = append(from, old), append(to, choices[rapid.IntRange(0, 3).Draw(t, "replacement")])
				}
				r := b.Substitution(from, to)
				for _, e := range system.Exprs {
					if got := r.Rewrite(b.Terms[e]); !model.Value(got).Eq(system.Planted.Value(e)) {
						t.Fatalf("with %v for %v, %v became %v, which is %v, not %v", to, from, e, got, model.Value(got), system.Planted.Value(e))
					}
				}
			})
		})
	}
}

func TestSubstitutionIsSimultaneous(t *testing.T) {
	b := term.NewBuilder()
	x, y := b.Var("x", num.Zero, num.Of(9)), b.Var("y", num.Zero, num.Of(9))
	got := b.Substitution([]*term.Term{x, y}, []*term.Term{y, x}).All([]*term.Term{b.Lt(x, y), b.Div(x, y)})
	if want := []*term.Term{b.Lt(y, x), b.Div(y, x)}; !slices.Equal(got, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}

func TestRewriterSeesRewrittenArgumentsAndHonoursKeep(t *testing.T) {
	b := term.NewBuilder()
	x, f := b.Var("x", num.Zero, num.Of(9)), b.NewFunc(term.Func{Name: "f", Hi: num.Of(99)})
	kept := b.Apply(f, b.Int(0))
	r := b.NewRewriter(func(u *term.Term, args []*term.Term) *term.Term {
		if u.Op == term.Apply {
			return b.Plus(args[0], 1)
		}
		return nil
	})
	r.Keep = func(u *term.Term) bool { return u == kept }
	if got, want := r.Rewrite(b.Add(b.Apply(f, b.Apply(f, x)), kept)), b.Add(b.Plus(x, 2), kept); got != want {
		t.Errorf("got %v, want %v", got, want)
	}
}
