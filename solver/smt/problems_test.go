package smt

import (
	"math"
	"testing"
	"time"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// c builds terms as they come from C code.
type c struct{ *term.Builder }

func (b c) variable(name string, width int, signed bool) *term.Term {
	lo, hi := num.Range(width, signed)
	return b.Var(name, lo, hi)
}

func (b c) int(name string) *term.Term      { return b.variable(name, 32, true) }
func (b c) unsigned(name string) *term.Term { return b.variable(name, 32, false) }
func (b c) u32(x *term.Term) *term.Term     { return b.Wrap(x, 32, false) }
func (b c) and(x, y *term.Term) *term.Term  { return b.Bitwise(term.BitAnd, x, y) }
func (b c) or(x, y *term.Term) *term.Term   { return b.Bitwise(term.BitOr, x, y) }
func (b c) xor(x, y *term.Term) *term.Term  { return b.Bitwise(term.BitXor, x, y) }

func (b c) fitsInt(x *term.Term) *term.Term {
	return b.Between(num.Of(math.MinInt32), x, num.Of(math.MaxInt32))
}

func (b c) float(name string, width int) *term.Term {
	return b.Var(name, term.FloatKeys(width).Lo, term.FloatKeys(width).Hi)
}

func (b c) rotateLeft(x, n *term.Term) *term.Term {
	back := b.Mod(b.Sub(b.Int(32), n), b.Int(32))
	return b.or(b.u32(b.Mul(x, b.Pow2(n))), b.Div(x, b.Pow2(back)))
}

// clearedBits unrolls "for (n = 0; w; n++) w &= w - 1".
func (b c) clearedBits(w *term.Term) (n, rest *term.Term) {
	n = b.Int(0)
	for range 32 {
		goesOn := b.Ne(w, b.Int(0))
		n, w = b.Ite(goesOn, b.Plus(n, 1), n), b.Ite(goesOn, b.and(w, b.u32(b.Plus(w, -1))), w)
	}
	return n, w
}

var problems = []struct {
	name  string
	want  solver.Answer
	build func(b c) *term.Term
}{
	{"order", solver.Unsat, func(b c) *term.Term {
		x, y, z := b.int("x"), b.int("y"), b.int("z")
		return b.And(b.Lt(x, y), b.Lt(y, z), b.Lt(z, x))
	}},
	{"digits", solver.Unsat, func(b c) *term.Term {
		x, ten := b.int("x"), b.Int(10)
		return b.Ne(b.Add(b.Mul(b.Quo(x, ten), ten), b.Rem(x, ten)), x)
	}},
	{"midpoint", solver.Sat, func(b c) *term.Term {
		x, y := b.unsigned("x"), b.unsigned("y")
		return b.And(b.Le(x, y), b.Lt(b.Div(b.u32(b.Add(x, y)), b.Int(2)), x))
	}},
	{"quotient", solver.Unsat, func(b c) *term.Term {
		x, y := b.int("x"), b.int("y")
		return b.And(b.Le(b.Int(0), x), b.Lt(b.Int(0), y), b.Lt(x, b.Quo(x, y)))
	}},
	{"division", solver.Unsat, func(b c) *term.Term {
		x, y := b.int("x"), b.int("y")
		return b.Ne(b.Add(b.Mul(b.Quo(x, y), y), b.Rem(x, y)), x)
	}},
	{"remainder", solver.Unsat, func(b c) *term.Term {
		x, y := b.unsigned("x"), b.unsigned("y")
		return b.And(b.Ne(y, b.Int(0)), b.Le(y, b.Rem(x, y)))
	}},
	{"round up", solver.Unsat, func(b c) *term.Term {
		x, y := b.int("x"), b.int("y")
		return b.And(b.Le(b.Int(0), x), b.Lt(b.Int(0), y), b.Lt(b.Mul(b.Quo(b.Plus(b.Add(x, y), -1), y), y), x))
	}},
	{"squares", solver.Unsat, func(b c) *term.Term {
		x, y := b.int("x"), b.int("y")
		return b.And(b.Le(b.Int(0), x), b.Lt(x, y), b.fitsInt(b.Mul(y, y)), b.Le(b.Mul(y, y), b.Mul(x, x)))
	}},
	{"mean", solver.Unsat, func(b c) *term.Term {
		x, y := b.int("x"), b.int("y")
		return b.Lt(b.Mul(b.Sub(x, y), b.Sub(x, y)), b.Int(0))
	}},
	{"polynomial step", solver.Unsat, func(b c) *term.Term {
		n, x, y, z := b.int("n"), b.int("x"), b.int("y"), b.int("z")
		next := b.Plus(n, 1)
		return b.And(b.Eq(x, b.Mul(n, b.Mul(n, n))), b.Eq(z, b.Scale(num.Of(6), next)), b.Eq(y, b.Plus(b.Scale(num.Of(3), b.Mul(n, next)), 1)),
			b.Ne(b.Add(x, y), b.Mul(next, b.Mul(next, next))))
	}},
	{"peasant step", solver.Unsat, func(b c) *term.Term {
		x, y, z, p, two := b.int("x"), b.int("y"), b.int("z"), b.int("p"), b.Int(2)
		nextZ := b.Ite(b.Eq(b.Rem(y, two), b.Int(1)), b.Add(z, x), z)
		return b.And(b.Lt(b.Int(0), y), b.Eq(b.Add(z, b.Mul(x, y)), p), b.Ne(b.Add(nextZ, b.Mul(b.Mul(two, x), b.Quo(y, two))), p))
	}},
	{"factors", solver.Sat, func(b c) *term.Term {
		x, y := b.int("x"), b.int("y")
		return b.And(b.Lt(b.Int(1), x), b.Lt(x, y), b.Eq(b.Mul(x, y), b.Int(1009*2003)))
	}},
	{"generator", solver.Sat, func(b c) *term.Term {
		return b.Eq(b.u32(b.Plus(b.Mul(b.unsigned("seed"), b.Int(1103515245)), 12345)), b.Int(42))
	}},
	{"hash", solver.Sat, func(b c) *term.Term {
		h := b.u32(b.Mul(b.unsigned("id"), b.Int(2654435761)))
		return b.Eq(b.xor(h, b.Div(h, b.Int(1<<15))), b.Int(math.MaxUint32))
	}},
	{"popcount ends", solver.Unsat, func(b c) *term.Term {
		_, rest := b.clearedBits(b.unsigned("w"))
		return b.Ne(rest, b.Int(0))
	}},
	{"popcount is small", solver.Unsat, func(b c) *term.Term {
		w := b.unsigned("w")
		n, _ := b.clearedBits(w)
		return b.Lt(w, n)
	}},
	{"popcount is full", solver.Sat, func(b c) *term.Term {
		n, _ := b.clearedBits(b.unsigned("w"))
		return b.Eq(n, b.Int(31))
	}},
	{"rotation", solver.Unsat, func(b c) *term.Term {
		x, n := b.unsigned("x"), b.Mod(b.unsigned("n"), b.Int(32))
		return b.Ne(b.rotateLeft(b.rotateLeft(x, n), b.Mod(b.Neg(n), b.Int(32))), x)
	}},
	{"lowest bit", solver.Unsat, func(b c) *term.Term {
		x := b.variable("x", 64, false)
		return b.Lt(x, b.and(x, b.Wrap(b.Plus(b.Wrap(b.BitNot(x), 64, false), 1), 64, false)))
	}},
	{"swap by xor", solver.Unsat, func(b c) *term.Term {
		x, y := b.int("x"), b.int("y")
		return b.Ne(b.xor(b.xor(x, y), y), x)
	}},
	{"products beside bits", solver.Unsat, func(b c) *term.Term {
		x, y := b.int("x"), b.int("y")
		return b.And(b.Ne(b.and(x, y), b.Int(0)), b.Ne(b.Add(b.Mul(b.Quo(x, y), y), b.Rem(x, y)), x))
	}},
	{"memory", solver.Unsat, func(b c) *term.Term {
		memory := b.NewFunc(term.Func{Name: "memory", Hi: num.Of(255)})
		i, j := b.variable("i", 64, true), b.unsigned("j")
		return b.And(b.Eq(b.xor(i, j), b.Int(0)), b.Ne(b.Apply(memory, i), b.Apply(memory, j)))
	}},
	{"float absorbs", solver.Sat, func(b c) *term.Term {
		x := b.float("x", 64)
		return b.FloatEq(b.Float(term.FloatAdd, 64, x, b.Const(term.FloatKey(1, 64))), x, 64)
	}},
	{"float square", solver.Unsat, func(b c) *term.Term {
		x := b.float("x", 32)
		return b.FloatLt(b.Float(term.FloatMul, 32, x, x), b.Int(0), 32)
	}},
	{"float difference", solver.Unsat, func(b c) *term.Term {
		x, y := b.float("x", 32), b.float("y", 32)
		return b.And(b.FloatLe(x, y, 32), b.FloatLt(b.Float(term.FloatSub, 32, y, x), b.Int(0), 32))
	}},
	{"float holds no int", solver.Sat, func(b c) *term.Term {
		x := b.int("x")
		return b.Ne(b.Float(term.FloatToInt, 32, b.Float(term.FloatOfInt, 32, x)), x)
	}},
	{"double holds an int", solver.Unsat, func(b c) *term.Term {
		x := b.int("x")
		return b.Ne(b.Float(term.FloatToInt, 64, b.Float(term.FloatOfInt, 64, x)), x)
	}},
}

func TestZ3DecidesTypicalProblems(t *testing.T) {
	s := open(t, "z3", Options{})
	for _, p := range problems {
		t.Run(p.name, func(t *testing.T) {
			s.Begin(p.name)
			if got := s.Check(nil, []*term.Term{p.build(c{term.NewBuilder()})}, 15*time.Second); got.Answer != p.want || s.Err() != nil {
				t.Errorf("got %v (%v), want %v", got.Answer, s.Err(), p.want)
			}
		})
	}
}

func BenchmarkProblems(b *testing.B) {
	for _, d := range dialects {
		s := open(b, d.name, Options{})
		for _, p := range problems {
			b.Run(d.name+"/"+p.name, func(b *testing.B) {
				query, decided := []*term.Term{p.build(c{term.NewBuilder()})}, 0.0
				for b.Loop() {
					s.Begin(p.name)
					if s.Check(nil, query, 5*time.Second).Answer == p.want {
						decided++
					}
				}
				b.ReportMetric(decided/float64(b.N), "decided")
			})
		}
	}
}
