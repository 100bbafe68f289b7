package num_test

import (
	"math"
	"math/big"
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term/termtest"
)

// edges are the numbers around each point where a machine word overflows.
func edges() (all []*big.Int) {
	for _, bits := range []uint{0, 2, 31, 32, 53, 62, 63, 64, 65, 127, 128} {
		for offset := int64(-2); offset <= 2; offset++ {
			v := new(big.Int).Lsh(big.NewInt(1), bits)
			v.Add(v, big.NewInt(offset))
			all = append(all, v, new(big.Int).Neg(v))
		}
	}
	return append(all, big.NewInt(3037000499), big.NewInt(3037000500)) // around the root of 2^63
}

type fataler interface{ Fatalf(string, ...any) }

// same also checks that a small result is held as small, on which Cmp, Is and Hash rely.
func same(t fataler, what string, x, y *big.Int, got num.Int, want *big.Int) {
	if _, fits := got.Int64(); got.Big().Cmp(want) != 0 || fits != want.IsInt64() || got.Hash() != num.OfBig(want).Hash() {
		t.Fatalf("%s of %v and %v = %v, want %v", what, x, y, got, want)
	}
}

func checkPair(t fataler, x, y *big.Int) {
	a, b := num.OfBig(new(big.Int).Set(x)), num.OfBig(new(big.Int).Set(y))
	z := func() *big.Int { return new(big.Int) }
	check := func(what string, got num.Int, want *big.Int) { same(t, what, x, y, got, want) }
	check("Add", a.Add(b), z().Add(x, y))
	check("Sub", a.Sub(b), z().Sub(x, y))
	check("Mul", a.Mul(b), z().Mul(x, y))
	check("And", a.And(b), z().And(x, y))
	check("Or", a.Or(b), z().Or(x, y))
	check("Xor", a.Xor(b), z().Xor(x, y))
	check("GCD", num.GCD(a, b), z().GCD(nil, nil, x, y))
	check("Neg", a.Neg(), z().Neg(x))
	check("Abs", a.Abs(), z().Abs(x))
	div, mod, quo, rem := z(), x, z(), x
	if y.Sign() != 0 {
		div, mod, quo, rem = z().Div(x, y), z().Mod(x, y), z().Quo(x, y), z().Rem(x, y)
	}
	check("Div", a.Div(b), div)
	check("Mod", a.Mod(b), mod)
	check("Quo", a.Quo(b), quo)
	check("Rem", a.Rem(b), rem)
	if y.Sign() > 0 {
		check("CeilDiv", a.CeilDiv(b), z().Add(div, big.NewInt(int64(mod.Sign()))))
	}
	order, least, greatest := x.Cmp(y), x, y
	if order > 0 {
		least, greatest = y, x
	}
	check("Min", num.Min(a, b), least)
	check("Max", num.Max(a, b), greatest)
	if a.Cmp(b) != order || a.Eq(b) != (order == 0) || a.Less(b) != (order < 0) || (y.IsInt64() && a.Is(y.Int64()) != (order == 0)) {
		t.Fatalf("%v and %v compare wrongly", x, y)
	}
	check("the first operand, afterwards,", a, x)
	check("the second operand, afterwards,", b, y)
}

func TestArithmeticAtTheEdges(t *testing.T) {
	for _, x := range edges() {
		for _, y := range edges() {
			checkPair(t, x, y)
		}
	}
}

func TestArithmeticAnywhere(t *testing.T) {
	numbers := rapid.Custom(func(t *rapid.T) *big.Int {
		v := new(big.Int).Lsh(big.NewInt(rapid.Int64().Draw(t, "high")), rapid.UintRange(0, 70).Draw(t, "shift"))
		return v.Add(v, big.NewInt(rapid.Int64().Draw(t, "low")))
	})
	termtest.Check(t, 5000, func(t *rapid.T) { checkPair(t, numbers.Draw(t, "x"), numbers.Draw(t, "y")) })
}

func TestViews(t *testing.T) {
	for _, x := range edges() {
		a := num.OfBig(x)
		float, _ := new(big.Rat).SetInt(x).Float64()
		low := new(big.Int).And(x, new(big.Int).SetUint64(math.MaxUint64)).Uint64()
		if a.String() != x.String() || a.Sign() != x.Sign() || a.BitLen() != x.BitLen() || a.Float() != float || a.Bits() != low {
			t.Errorf("%v has the sign %d, length %d, float %v and bits %x", a, a.Sign(), a.BitLen(), a.Float(), a.Bits())
		}
		isPower := x.Sign() > 0 && int(x.TrailingZeroBits()) == x.BitLen()-1
		if n, ok := a.Log2(); ok != isPower || (ok && !num.Pow2(n).Eq(a)) {
			t.Errorf("Log2 of %v = %d, %v", x, n, ok)
		}
		for what, pair := range map[string][2]num.Int{
			"int8": {a.Wrap(8, true), num.Of(int64(int8(low)))}, "uint32": {a.Wrap(32, false), num.Of(int64(uint32(low)))},
			"int64": {a.Wrap(64, true), num.OfBits(low, true)}, "uint64": {a.Wrap(64, false), num.OfBits(low, false)},
			"one signed bit": {a.Wrap(1, true), num.Of(-int64(low & 1))},
		} {
			same(t, what, x, x, pair[0], pair[1].Big())
		}
	}
}

func TestRange(t *testing.T) {
	if lo, hi := num.Range(64, true); !lo.Is(math.MinInt64) || !hi.Is(math.MaxInt64) {
		t.Errorf("int64 runs from %v to %v", lo, hi)
	}
	if lo, hi := num.Range(64, false); !lo.Is(0) || hi.String() != "18446744073709551615" {
		t.Errorf("uint64 runs from %v to %v", lo, hi)
	}
}
