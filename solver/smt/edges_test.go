package smt

import (
	"math"
	"testing"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// table gathers many operations on known values, to put them in one query.
type table struct {
	*term.Builder
	model   *term.Model
	pins    []*term.Term
	results []*term.Term
}

func newTable() *table { return &table{Builder: term.NewBuilder(), model: term.NewModel()} }

// pinned returns a variable that has the value v, though the Builder cannot tell.
func (b *table) pinned(bounds term.Interval, v num.Int) *term.Term {
	x := b.Var("x", bounds.Lo, bounds.Hi)
	b.model.Set(x, v)
	b.pins = append(b.pins, b.Eq(x, b.Const(v)))
	return x
}

func (b *table) float(f float64, width int) *term.Term {
	return b.pinned(term.FloatKeys(width), term.FloatKey(f, width))
}

func (b *table) add(terms ...*term.Term) {
	for _, u := range terms {
		b.results = append(b.results, b.Eq(u, b.Const(b.model.Value(u))))
	}
}

// check shows that both encodings allow the true results, and that those which are exact allow no others.
func (b *table) check(t *testing.T, isExactInIntegers bool) {
	s, right := open(t, "z3", Options{}), b.And(b.results...)
	expect := func(a attempt, claim *term.Term, want solver.Answer) {
		if got, err := s.try(a, b.pins, list(claim), ample); err != nil || got.Answer != want {
			t.Fatalf("%v: got %v (%v), want %v", a, got.Answer, err, want)
		}
	}
	for _, a := range planZ3(features{hashes: true, floats: featuresOf(b.results).floats}) {
		expect(a, right, solver.Sat)
		if a.encoding == vectors || isExactInIntegers {
			expect(a, b.Not(right), solver.Unsat)
		}
	}
}

// eachPair calls visit on signed and unsigned bytes with telling values.
func (b *table) eachPair(visit func(x, y *term.Term)) {
	var operands []*term.Term
	for _, v := range []int64{-128, -100, -7, -2, -1, 0, 1, 2, 7, 63, 64, 100} {
		operands = append(operands, b.pinned(term.Interval{Lo: num.Of(-128), Hi: num.Of(127)}, num.Of(v)))
	}
	for _, v := range []int64{0, 3, 7, 255} {
		operands = append(operands, b.pinned(term.Interval{Lo: num.Zero, Hi: num.Of(255)}, num.Of(v)))
	}
	for _, x := range operands {
		for _, y := range operands {
			visit(x, y)
		}
	}
}

func TestDivisionsAtTheirEdges(t *testing.T) {
	b := newTable()
	b.eachPair(func(x, y *term.Term) {
		b.add(b.Div(x, y), b.Mod(x, y), b.Quo(x, y), b.Rem(x, y), b.Wrap(b.Mul(x, y), 8, true))
		divisor := b.Const(b.model.Value(y))
		b.add(b.Div(x, divisor), b.Mod(x, divisor), b.Quo(x, divisor), b.Rem(x, divisor))
	})
	b.check(t, true)
}

func TestShiftsAtTheirEdges(t *testing.T) {
	b := newTable()
	b.eachPair(func(x, y *term.Term) {
		b.add(b.Mul(x, b.Pow2(y)), b.Wrap(b.Mul(x, b.Pow2(y)), 3, false), b.Div(x, b.Pow2(y)), b.Mod(x, b.Pow2(y)))
	})
	b.check(t, true)
}

func TestBitsAtTheirEdges(t *testing.T) {
	b := newTable()
	b.eachPair(func(x, y *term.Term) {
		b.add(b.Bitwise(term.BitAnd, x, y), b.Bitwise(term.BitOr, x, y), b.Bitwise(term.BitXor, x, y))
	})
	b.check(t, false)
}

func TestFloatsAtTheirEdges(t *testing.T) {
	b := newTable()
	negativeZero := math.Copysign(0, -1)
	for _, width := range []int{32, 64} {
		for _, pair := range [][2]float64{{0.1, 3}, {-1, 0.3}, {negativeZero, 0}, {math.Inf(1), math.Inf(-1)}, {math.NaN(), 1}, {3e38, 1e-40}} {
			x, y := b.float(pair[0], width), b.float(pair[1], width)
			for op := term.FloatAdd; op <= term.FloatDiv; op++ {
				b.add(b.Float(op, width, x, y))
			}
		}
		for _, f := range []float64{negativeZero, -1.5, 0.1, 0x1p64, 0x1p65, -0x1p66, 1e-40, math.Inf(1), math.NaN()} {
			x := b.float(f, width)
			b.add(b.Float(term.FloatToInt, width, x), b.Float(term.FloatResize, 32+64-width, x))
		}
		for _, bits := range []int{1, 2, 26, 55, 130} {
			lo, hi := num.Range(bits, true)
			for _, v := range []num.Int{lo, hi} {
				b.add(b.Float(term.FloatOfInt, width, b.pinned(term.Interval{Lo: lo, Hi: hi}, v)))
			}
		}
	}
	b.check(t, false)
}
