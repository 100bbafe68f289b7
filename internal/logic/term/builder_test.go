package term_test

import (
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/logic/term/termtest"
)

// sameValues checks every term, the Builder's own inner ones included, at one point.
func sameValues(t *rapid.T, system *termtest.System, built *termtest.Built, p *termtest.Point) {
	model := built.Model(p)
	var roots []*term.Term
	for _, e := range system.Exprs {
		roots = append(roots, built.Terms[e])
		if got, want := model.Value(built.Terms[e]), p.Value(e); !got.Eq(want) {
			t.Fatalf("%v is %v, but was built as %v, which is %v; at %v", e, want, built.Terms[e], got, values(system, p))
		}
	}
	term.Walk(func(u *term.Term) bool {
		if v := model.Value(u); !u.Bounds().Contains(v) {
			t.Fatalf("%v is %v, outside %v; at %v", u, v, u.Bounds(), values(system, p))
		}
		for _, arg := range u.Args {
			if arg.ID >= u.ID {
				t.Fatalf("%v is not numbered after its argument %v", u, arg)
			}
		}
		return true
	}, roots...)
}

func values(system *termtest.System, p *termtest.Point) (all []num.Int) {
	for _, v := range system.Vars {
		all = append(all, p.Value(v))
	}
	return all
}

func TestBuilderKeepsEveryValueOfNarrowSystems(t *testing.T) {
	for _, shape := range termtest.Shapes {
		t.Run(shape.Name, func(t *testing.T) {
			termtest.Check(t, 100, func(t *rapid.T) {
				system := termtest.Systems(shape).Draw(t, "system")
				built := system.Build()
				for p := range system.Points() {
					sameValues(t, system, built, p)
				}
			})
		})
	}
}

func TestBuilderKeepsValuesOfWideSystems(t *testing.T) {
	for _, shape := range termtest.Shapes {
		shape.Wide, shape.Planted = true, true
		t.Run(shape.Name, func(t *testing.T) {
			termtest.Check(t, 1000, func(t *rapid.T) {
				system := termtest.Systems(shape).Draw(t, "system")
				sameValues(t, system, system.Build(), system.Planted)
			})
		})
	}
}

func TestEqualTermsAreOnePointer(t *testing.T) {
	b := term.NewBuilder()
	lo, hi := num.Range(32, true)
	x, y, p := b.Var("x", lo, hi), b.Var("y", lo, hi), b.BoolVar("p")
	for _, pair := range [][2]*term.Term{
		{b.Add(x, y), b.Add(y, x)},
		{b.Sub(b.Add(x, y), y), x},
		{b.Mul(b.Add(x, y), b.Sub(x, y)), b.Sub(b.Mul(x, x), b.Mul(y, y))},
		{b.Lt(x, y), b.Not(b.Le(y, x))},
		{b.Le(b.Scale(num.Of(2), x), b.Int(5)), b.Lt(x, b.Int(3))},
		{b.Eq(b.Scale(num.Of(2), x), b.Int(5)), b.False},
		{b.Eq(x, y), b.Eq(y, x)},
		{b.And(p, b.Lt(x, y), b.Not(p)), b.False},
		{b.Ite(b.Not(p), x, y), b.Ite(p, y, x)},
		{b.Wrap(b.Add(b.Wrap(b.Add(x, y), 32, true), b.Neg(y)), 32, true), x},
		{b.Bitwise(term.BitAnd, x, b.Int(7)), b.Mod(x, b.Int(8))},
		{b.Bitwise(term.BitXor, x, x), b.Int(0)},
	} {
		if pair[0] != pair[1] {
			t.Errorf("%v and %v are two terms", pair[0], pair[1])
		}
	}
	if b.Twin(x) == x || b.Int(1) == b.True {
		t.Error("different terms are one")
	}
}

func TestBirthIsThatOfTheYoungestLeaf(t *testing.T) {
	b := term.NewBuilder()
	old := b.Var("old", num.Zero, num.Of(9))
	now := b.Tick()
	young := b.Twin(old)
	if got := b.Plus(old, 1).Birth; got >= now {
		t.Errorf("old + 1 was born at %d, not before %d", got, now)
	}
	if got := b.Add(old, young).Birth; got != now {
		t.Errorf("old + young was born at %d, want %d", got, now)
	}
}

func TestModelKeepsFunctionsConsistent(t *testing.T) {
	b := term.NewBuilder()
	x, y := b.Var("x", num.Zero, num.Of(9)), b.Var("y", num.Of(3), num.Of(9))
	f := b.NewFunc(term.Func{Name: "f", Lo: num.Of(2), Hi: num.Of(9)})
	model := term.NewModel()
	model.Set(x, num.Of(3))
	model.Set(b.Apply(f, x), num.Of(7))
	model.Set(b.Apply(f, y), num.Of(8))
	if got := model.Value(b.Apply(f, y)); !got.Is(7) {
		t.Errorf("f(y) = %v, but f(x) = 7 and x = y", got)
	}
	if got := model.Value(b.Apply(f, b.Int(0))); !got.Is(2) {
		t.Errorf("f(0) = %v, want the value nearest to 0", got)
	}
	if got := len(model.Entries(f)); got != 2 {
		t.Errorf("f has %d entries, want 2", got)
	}
}
