package term_test

import (
	"testing"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

func TestPrinter(t *testing.T) {
	b := term.NewBuilder()
	lo, hi := num.Range(32, true)
	x, y, p, q := b.Var("x", lo, hi), b.Var("y", lo, hi), b.BoolVar("p"), b.BoolVar("q")
	a := b.NewFunc(term.Func{Name: "a", Lo: lo, Hi: hi})
	for want, u := range map[string]*term.Term{
		"true":                         b.True,
		"-x + 2 * y - 3":               b.Plus(b.Sub(b.Add(y, y), x), -3),
		"x < y":                        b.Lt(x, y),
		"x >= y + 2":                   b.Le(b.Plus(y, 2), x),
		"x <= -1":                      b.Lt(x, b.Int(0)),
		"x != y":                       b.Ne(y, x),
		"!p || x == 3":                 b.Implies(p, b.Eq(x, b.Int(3))),
		"q && (x == 3 || p)":           b.And(q, b.Or(p, b.Eq(x, b.Int(3)))),
		"(p ? x : y) + 1":              b.Plus(b.Ite(p, x, y), 1),
		"p ? x : (q ? y : 0)":          b.Ite(p, x, b.Ite(q, y, b.Int(0))),
		"3 * x * y":                    b.Scale(num.Of(3), b.Mul(x, y)),
		"3 * (x / y)":                  b.Scale(num.Of(3), b.Quo(x, y)),
		"(x + 1) % (x * y)":            b.Rem(b.Plus(x, 1), b.Mul(x, y)),
		"-(x mod 3)":                   b.Neg(b.Mod(x, b.Int(3))),
		"-(x div 2) + 1":               b.Sub(b.Int(1), b.Div(x, b.Int(2))),
		"(x ^ y) == 5":                 b.Eq(b.Bitwise(term.BitXor, x, y), b.Int(5)),
		"trunc(float(x))":              b.Float(term.FloatToInt, 64, b.Float(term.FloatOfInt, 64, x)),
		"all(0 <= k1 < x: a(k1) <= 7)": b.Range(term.ForAll, 1, b.Int(0), x, b.Le(b.Apply(a, b.Bound(1)), b.Int(7))),
	} {
		if got := u.String(); got != want {
			t.Errorf("got %s, want %s", got, want)
		}
	}

	sum := b.Add(x, y)
	named := term.Printer{Name: func(u *term.Term) string { return map[*term.Term]string{sum: "s"}[u] }}
	if got := named.Print(b.Le(sum, b.Int(4))) + "; s = " + named.Define(sum); got != "s <= 4; s = x + y" {
		t.Errorf("got %s", got)
	}
}
