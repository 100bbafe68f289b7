package encode

import (
	"math"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// abs of the least value is undefined, but gcc returns it as it is.
func (c libraryCall) abs() value {
	magnitude := c.B.Abs(c.args[0].t)
	if c.program.Wraps {
		return value{t: c.wrap(magnitude, c.v.Type)}
	}
	c.at.assume(c.System, c.fits(magnitude, c.v.Type))
	return value{t: magnitude}
}

func (c libraryCall) fabs() value {
	x := c.args[0].t
	return value{t: c.B.Ite(c.B.Lt(x, c.B.Int(0)), c.B.BitNot(x), x)}
}

// sqrt is NaN for what is NaN or below -0, and otherwise not below -0.
func (c libraryCall) sqrt() value {
	b, x, nan := c.B, c.args[0].t, term.NaNKey(c.width())
	root := c.unknown(c.v.Func.Name, term.Interval{Lo: num.MinusOne, Hi: nan.Sub(num.One)}, x)
	return value{t: b.Ite(b.Or(b.IsNaN(x, c.width()), b.Lt(x, b.Int(-1))), b.Const(nan), root)}
}

func (c libraryCall) width() int { return 8 * int(c.v.Type.Size) }

func (c libraryCall) fmin() value { return c.pick(c.args[0].t, c.args[1].t) }

func (c libraryCall) fmax() value { return c.pick(c.args[1].t, c.args[0].t) }

// pick returns the first argument if x < y, and the second if y < x. Of two zeros it is
// either, and so beside a NaN, since a signalling one does not give way.
func (c libraryCall) pick(x, y *term.Term) value {
	b, first, second := c.B, c.args[0].t, c.args[1].t
	either := b.Ite(b.BoolVar("first"), first, second)
	return value{t: b.Ite(b.FloatLt(x, y, c.width()), first, b.Ite(b.FloatLt(y, x, c.width()), second, either))}
}

// floatRanges are those of functions that may also return NaN.
var floatRanges = map[string][2]float64{
	"sin": {-1, 1}, "cos": {-1, 1}, "tanh": {-1, 1}, "erf": {-1, 1}, "atan": {-1.5707964, 1.5707964},
	"exp": {0, math.Inf(1)}, "exp2": {0, math.Inf(1)}, "cosh": {1, math.Inf(1)}, "hypot": {0, math.Inf(1)},
}

var integerRanges = map[string][2]int64{
	"random": {0, math.MaxInt32}, "lrand48": {0, math.MaxInt32}, "ffs": {0, 32},
	"__builtin_popcount": {0, 32}, "__builtin_popcountl": {0, 64}, "__builtin_popcountll": {0, 64},
	"__builtin_parity": {0, 1}, "__builtin_parityl": {0, 1}, "__builtin_parityll": {0, 1},
	"printf": {-1, math.MaxInt32}, "fprintf": {-1, math.MaxInt32}, "sprintf": {-1, math.MaxInt32}, "snprintf": {-1, math.MaxInt32},
}

// boundResult assumes the range of a function that has no model.
func (c libraryCall) boundResult(result value) {
	b, t, name := c.B, c.v.Type, c.v.Func.Name
	if fixed, scans := map[string]int{"scanf": 1, "fscanf": 2, "sscanf": 2}[name]; scans && t.Kind == ir.Int && t.Signed && t.Size == 4 {
		c.at.assume(c.System, b.Between(num.MinusOne, result.t, num.Of(int64(len(c.args)-fixed))))
	}
	if r, found := integerRanges[name]; found && t.Kind == ir.Int && t.Signed && (t.Size == 4 || (t.Size == 8 && r[0] == 0 && r[1] > 64)) {
		c.at.assume(c.System, b.Between(num.Of(r[0]), result.t, num.Of(r[1])))
	}
	if t.Kind == ir.Float && t.Size == 4 {
		if name, _ = strings.CutSuffix(name, "f"); name == c.v.Func.Name {
			return
		}
	}
	if r, found := floatRanges[name]; found && t.Kind == ir.Float {
		inRange := b.Between(term.FloatKey(r[0], c.width()), result.t, term.FloatKey(r[1], c.width()))
		c.at.assume(c.System, b.Or(inRange, b.IsNaN(result.t, c.width())))
	}
}
