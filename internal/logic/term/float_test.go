package term_test

import (
	"math"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/logic/term/termtest"
)

var widths = []int{32, 64}

// edgeKeys returns the keys of the edge floats and their neighbours, ascending.
func edgeKeys(width int) (keys []num.Int) {
	for _, f := range termtest.EdgeFloats {
		for _, step := range []num.Int{num.MinusOne, num.Zero, num.One} {
			keys = append(keys, term.FloatKeys(width).Nearest(term.FloatKey(f, width).Add(step)), term.FloatKeys(width).Nearest(term.FloatKey(-f, width).Add(step)))
		}
	}
	slices.SortFunc(keys, num.Int.Cmp)
	return slices.CompactFunc(keys, num.Int.Eq)
}

func TestKeysAreInTheOrderOfTheirFloats(t *testing.T) {
	for _, width := range widths {
		keys := edgeKeys(width)
		for i, key := range keys {
			f := term.KeyFloat(key, width)
			if !term.FloatKey(f, width).Eq(key) || math.IsNaN(f) != (i == len(keys)-1) {
				t.Errorf("%d bits: the key %v is that of %v", width, key, f)
			}
			if i > 0 && !key.Is(0) && term.KeyFloat(keys[i-1], width) >= f {
				t.Errorf("%d bits: %v has a greater key than its predecessor", width, f)
			}
		}
		if !term.FloatKey(math.Copysign(0, -1), width).Is(-1) || !term.FloatKey(0, width).Is(0) {
			t.Errorf("%d bits: the zeros are not -1 and 0", width)
		}
	}
}

func TestFloatComparisons(t *testing.T) {
	for _, width := range widths {
		b := term.NewBuilder()
		variable := func(width int) *term.Term { return b.Var("x", term.FloatKeys(width).Lo, term.FloatKeys(width).Hi) }
		x, y, narrow := variable(width), variable(width), variable(32)
		widened := b.Float(term.FloatResize, 64, narrow)
		compare := func(model *term.Model, x, y *term.Term) {
			f, g := term.KeyFloat(model.Value(x), width), term.KeyFloat(model.Value(y), width)
			got := [...]bool{model.Holds(b.FloatLe(x, y, width)), model.Holds(b.FloatLt(x, y, width)), model.Holds(b.FloatEq(x, y, width)), model.Holds(b.IsNaN(x, width))}
			if want := [...]bool{f <= g, f < g, f == g, math.IsNaN(f)}; got != want || !model.Value(b.FloatNeg(x, width)).Eq(term.FloatKey(-f, width)) {
				t.Fatalf("%v = %v and %v = %v: got %v, want %v", x, f, y, g, got, want)
			}
		}
		for _, xKey := range edgeKeys(width) {
			for _, yKey := range edgeKeys(width) {
				model := term.NewModel()
				model.Set(x, xKey)
				model.Set(y, yKey)
				model.Set(narrow, term.FloatKey(term.KeyFloat(xKey, width), 32))
				compare(model, x, y)
				if width == 64 {
					compare(model, widened, b.Const(yKey))
					compare(model, b.Const(yKey), widened)
				}
			}
		}
	}
}

func TestFloatImageLosesNoValue(t *testing.T) {
	keysOf := map[int][]num.Int{32: edgeKeys(32), 64: edgeKeys(64)}
	termtest.Check(t, 3000, func(t *rapid.T) {
		width := rapid.SampledFrom(widths).Draw(t, "width")
		draw := func(name string) ([]num.Int, term.Interval) {
			all := keysOf[width]
			first := (len(all)/2 + rapid.IntRange(-len(all)/2, len(all)).Draw(t, name)) % len(all)
			keys := all[first:min(len(all), first+rapid.IntRange(1, len(all)).Draw(t, "length"))]
			return keys, term.Interval{Lo: keys[0], Hi: keys[len(keys)-1]}
		}
		xs, xRange := draw("x")
		ys, yRange := draw("y")
		for op := term.FloatAdd; op <= term.FloatDiv; op++ {
			image := (&term.Term{Op: op, K: num.Of(int64(width))}).Image([]term.Interval{xRange, yRange})
			for _, xKey := range xs {
				for _, yKey := range ys {
					x, y := term.KeyFloat(xKey, width), term.KeyFloat(yKey, width)
					result := termtest.Calculate(op, x, y)
					if width == 32 {
						result = termtest.Calculate(op, float32(x), float32(y))
					}
					if !image.Contains(term.FloatKey(result, width)) {
						t.Fatalf("operation %d of %v and %v is %v, outside %v", op, x, y, result, image)
					}
				}
			}
		}
	})
}

// Conversions are monotonic but for NaN; and an integer that is no key must not escape the bounds either.
func TestImageOfConversionsHoldsThatOfEachPoint(t *testing.T) {
	for _, width := range widths {
		keys := edgeKeys(width)
		keys = slices.Concat([]num.Int{keys[0].Sub(num.One)}, keys, []num.Int{term.NaNKey(width).Add(num.One)})
		for op, k := range map[term.Op]int{term.FloatToInt: width, term.FloatResize: 96 - width, term.FloatOfInt: width} {
			u := &term.Term{Op: op, K: num.Of(int64(k))}
			points := make([]num.Int, len(keys))
			for i, key := range keys {
				points[i] = u.Image([]term.Interval{term.Point(key)}).Lo
			}
			for first := range keys {
				for last := first; last < len(keys); last += 3 {
					got := u.Image([]term.Interval{{Lo: keys[first], Hi: keys[last]}})
					if i := slices.IndexFunc(points[first:last+1], func(v num.Int) bool { return !got.Contains(v) }); i >= 0 {
						t.Fatalf("operation %d on the keys %v to %v gives %v, without %v", op, keys[first], keys[last], got, points[first+i])
					}
				}
			}
		}
	}
}
