package term_test

import (
	"testing"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

func interval(lo, hi int64) term.Interval { return term.Interval{Lo: num.Of(lo), Hi: num.Of(hi)} }

// intervals returns the ends of every interval from least to most.
func intervals(least, most int64) (all [][2]int64) {
	for lo := least; lo <= most; lo++ {
		for hi := lo; hi <= most; hi++ {
			all = append(all, [2]int64{lo, hi})
		}
	}
	return all
}

func quo(x, y int64) int64 {
	if y == 0 {
		return 0
	}
	return x / y
}

func div(x, y int64) int64 {
	q := quo(x, y)
	if y != 0 && x-q*y < 0 {
		return q - y/max(y, -y)
	}
	return q
}

func TestImageLosesNoValue(t *testing.T) {
	x, y := &term.Term{}, &term.Term{}
	for name, test := range map[string]struct {
		op   term.Op
		args []*term.Term
		want func(x, y int64) int64
	}{
		"x * y":         {term.Mul, []*term.Term{x, y}, func(x, y int64) int64 { return x * y }},
		"x * x * x * y": {term.Mul, []*term.Term{x, x, x, y}, func(x, y int64) int64 { return x * x * x * y }},
		"x * y * y":     {term.Mul, []*term.Term{x, y, y}, func(x, y int64) int64 { return x * y * y }},
		"div":           {term.Div, []*term.Term{x, y}, div},
		"mod":           {term.Mod, []*term.Term{x, y}, func(x, y int64) int64 { return x - y*div(x, y) }},
		"quo":           {term.Quo, []*term.Term{x, y}, quo},
		"rem":           {term.Rem, []*term.Term{x, y}, func(x, y int64) int64 { return x - y*quo(x, y) }},
		"and":           {term.BitAnd, []*term.Term{x, y}, func(x, y int64) int64 { return x & y }},
		"or":            {term.BitOr, []*term.Term{x, y}, func(x, y int64) int64 { return x | y }},
		"xor":           {term.BitXor, []*term.Term{x, y}, func(x, y int64) int64 { return x ^ y }},
	} {
		for _, xs := range intervals(-9, 8) {
			for _, ys := range intervals(-9, 8) {
				var ranges []term.Interval
				for _, arg := range test.args {
					ends := xs
					if arg == y {
						ends = ys
					}
					ranges = append(ranges, interval(ends[0], ends[1]))
				}
				got := (&term.Term{Op: test.op, Args: test.args}).Image(ranges)
				if xs[0] == xs[1] && ys[0] == ys[1] && !got.IsPoint() {
					t.Fatalf("%s of the points %v and %v is %v", name, xs, ys, got)
				}
				for x := xs[0]; x <= xs[1]; x++ {
					for y := ys[0]; y <= ys[1]; y++ {
						if !got.Contains(num.Of(test.want(x, y))) {
							t.Fatalf("%s of %v and %v is %v, which loses that of %d and %d", name, xs, ys, got, x, y)
						}
					}
				}
			}
		}
	}
}

func TestImageOfPow2(t *testing.T) {
	power := func(n int64) num.Int { return num.OfUint(1 << min(max(n, 0), 63)) }
	for _, ends := range intervals(-2, 66) {
		got := (&term.Term{Op: term.Pow2}).Image([]term.Interval{interval(ends[0], ends[1])})
		if !got.Lo.Eq(power(ends[0])) || !got.Hi.Eq(power(ends[1])) {
			t.Fatalf("pow2 of %v is %v", ends, got)
		}
	}
}

func TestUnscaleIsExact(t *testing.T) {
	for _, ends := range intervals(-7, 7) {
		for _, k := range []int64{-3, -2, -1, 1, 2, 3} {
			got := interval(ends[0], ends[1]).Unscale(num.Of(k))
			for x := int64(-8); x <= 8; x++ {
				if want := ends[0] <= k*x && k*x <= ends[1]; got.Contains(num.Of(x)) != want {
					t.Fatalf("%v / %d is %v, which is wrong about %d", ends, k, got, x)
				}
			}
		}
	}
}
