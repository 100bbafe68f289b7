package formula

import (
	"math"
	"testing"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
)

func TestEqualRequestsShareANode(t *testing.T) {
	var b Builder
	load := func(when When) *Expr {
		return b.Load(b.Step(b.Param(0, ir.IntType), b.Int(num.Pow2(70)), ir.IntType), ir.IntType, when)
	}
	if first, again := load(Exit), load(Exit); first != again {
		t.Error("one load is two nodes")
	}
	distinct := []*Expr{
		load(Entry), load(Exit), b.Int64(0), b.Bool(false), b.Null(), b.Float(0), b.Float(math.Copysign(0, -1)),
		b.Int(num.Pow2(64)), b.Int(num.Pow2(65)), b.Bound(0), b.Bound(1), b.Param(1, ir.IntType),
	}
	seen := map[*Expr]bool{}
	for _, e := range distinct {
		if seen[e] {
			t.Errorf("%s shares a node with something else", e)
		}
		seen[e] = true
	}
}

func TestFolding(t *testing.T) {
	var b Builder
	x, y, f := b.Param(0, ir.IntType), b.Param(1, ir.UIntType), b.Param(2, ir.DoubleType)
	n, yes, no := b.Int64, b.Bool(true), b.Bool(false)
	p, q, nan := b.Eq(x, y), b.Eq(x, n(1)), b.Float(math.NaN())
	for _, c := range []struct {
		got  *Expr
		want string
	}{
		{b.And(), "true"},
		{b.And(p, yes, b.And(q, p)), "(and (= param0 param1) (= param0 1))"},
		{b.And(p, no), "false"},
		{b.Or(no, q), "(= param0 1)"},
		{b.Not(b.Not(p)), "(= param0 param1)"},
		{b.Not(b.Lt(x, y)), "(<= param1 param0)"},
		{b.Not(b.Lt(f, b.Float(1))), "(not (< param2 1.0))"},
		{b.Le(x, x), "true"},
		{b.Eq(f, f), "(= param2 param2)"},
		{b.Le(nan, nan), "false"},
		{b.If(p, no, q), "(and (not (= param0 param1)) (= param0 1))"},
		{b.If(p, x, x), "param0"},
		{b.Add(b.Sub(x, n(1)), n(1)), "param0"},
		{b.Add(f, b.Float(0)), "(+ param2 0.0)"},
		{b.Binary(Div, n(-7), n(2)), "-3"},
		{b.Binary(Rem, n(-7), n(2)), "-1"},
		{b.Binary(Div, n(1), n(0)), "(/ 1 0)"},
		{b.Binary(ShiftRight, n(-7), n(1)), "-4"},
		{b.Binary(ShiftLeft, n(1), n(64)), "(<< 1 64)"},
		{b.Wrap(n(-1), ir.UCharType), "255"},
		{b.Wrap(y, ir.LongType), "param1"},
		{b.Wrap(y, ir.IntType), "(wrap.i32 param1)"},
		{b.Wrap(x, ir.ULongType), "(wrap.u64 param0)"},
		{b.Range(ForAll, 0, n(0), x, yes), "true"},
		{b.Range(ForAll, 0, n(0), x, no), "(<= param0 0)"},
		{b.Range(Exists, 0, n(0), x, yes), "(< 0 param0)"},
		{b.Range(Exists, 0, n(2), n(2), p), "false"},
		{b.Range(Sum, 1, n(0), x, b.Bound(1)), "(sum k1 0 param0 k1)"},
	} {
		if got := c.got.String(); got != c.want {
			t.Errorf("got %s, want %s", got, c.want)
		}
	}
}
