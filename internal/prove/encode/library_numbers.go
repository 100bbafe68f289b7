package encode

import (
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

// between models a function of which only the range of its result is known.
func (c libraryCall) between(lo, hi int64) value {
	result := c.anyResult()
	c.at.assume(c.System, c.B.Between(num.Of(lo), result.t, num.Of(hi)))
	return result
}

// floatBetween does the same for a function that may also return NaN.
func floatBetween(lo, hi float64) model {
	return func(c libraryCall) value {
		b, result := c.B, c.anyResult()
		inRange := b.Between(term.FloatKey(lo, c.width()), result.t, term.FloatKey(hi, c.width()))
		c.at.assume(c.System, b.Or(inRange, b.IsNaN(result.t, c.width())))
		return result
	}
}
