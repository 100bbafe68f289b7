package interp

import (
	"math"
	"math/big"

	"github.com/invsift/invsift/internal/c/ir"
)

// approximation is a function of math.h that glibc does not round correctly, and
// nor does Go. A run that uses one is Inexact unless the result is a known exact one.
type approximation struct {
	f func(x, y float64) float64
	// exact, if set, knows results that every libm gives to the bit.
	exact func(x, y float64) (float64, bool)
	// slack, if set, is how far off f may be beyond the usual tolerance.
	slack func(x, y, r float64) float64
	// log, if set, is the logarithm of the magnitude of f, which tells how far it underflows.
	log func(x, y float64) float64
}

// tolerance bounds the relative difference between Go's double functions and glibc's,
// and floatTolerance that of the float ones.
const (
	tolerance      = 0x1p-49
	floatTolerance = 0x1p-21
)

func inexactMathModels() modelSet {
	of := func(f func(float64) float64) *approximation {
		return &approximation{f: func(x, _ float64) float64 { return f(x) }}
	}
	periodic := func(f func(float64) float64) *approximation {
		a := of(f)
		a.slack = func(_, _, r float64) float64 { return (1 + r*r) * 0x1p-51 }
		return a
	}
	exponential := func(rate float64, f func(float64) float64) *approximation {
		a := of(f)
		a.log = func(x, _ float64) float64 { return x * rate }
		return a
	}
	logarithm := func(base float64, f func(float64) float64) *approximation {
		a := of(f)
		a.exact = func(x, _ float64) (float64, bool) {
			n := math.Round(f(x))
			power, exact := exactPower(base, n)
			return n, exact && power == x
		}
		return a
	}
	exp2 := exponential(math.Ln2, math.Exp2)
	exp2.exact = func(x, _ float64) (float64, bool) { return exactPower(2, x) }
	cosine := func(x float64) float64 { return math.Sqrt(float64(1-x) * float64(1+x)) }
	pow := approximation{f: math.Pow, exact: exactPower}
	pow.log = func(x, y float64) float64 { return y * naturalLog(math.Abs(x)) }
	pow.slack = func(_, y, r float64) float64 {
		return (math.Abs(y) + math.Abs(math.Log(math.Abs(r)))) * 0x1p-51 * math.Abs(r)
	}
	return modelSet{
		"pow": pow.run, "exp": exponential(1, math.Exp).run, "exp2": exp2.run, "expm1": of(math.Expm1).run,
		"cbrt": of(math.Cbrt).run, "hypot": (&approximation{f: math.Hypot}).run, "erf": of(math.Erf).run,
		"sin": periodic(math.Sin).run, "cos": periodic(math.Cos).run, "tan": periodic(math.Tan).run,
		"atan": of(math.Atan).run, "atan2": (&approximation{f: math.Atan2}).run,
		// Go's own asin, acos and log2 lose digits near 1.
		"asin": of(func(x float64) float64 { return math.Atan2(x, cosine(x)) }).run,
		"acos": of(func(x float64) float64 { return math.Atan2(cosine(x), x) }).run,
		"log2": logarithm(2, func(x float64) float64 { return naturalLog(x) / math.Ln2 }).run,
		"log":  of(naturalLog).run, "log1p": of(math.Log1p).run,
		"log10": logarithm(10, func(x float64) float64 { return naturalLog(x) / math.Ln10 }).run,
		"sinh":  of(math.Sinh).run, "cosh": of(math.Cosh).run, "tanh": of(math.Tanh).run,
		"asinh": of(math.Asinh).run, "acosh": of(math.Acosh).run, "atanh": of(math.Atanh).run,
	}
}

// naturalLog is math.Log, which on some processors mistakes subnormal numbers.
func naturalLog(x float64) float64 {
	if 0 < x && x < 0x1p-1000 {
		return math.Log(x*0x1p100) - 100*math.Ln2
	}
	return math.Log(x)
}

// exactPower returns x to the y if that is a whole power that a double holds exactly.
func exactPower(x, y float64) (float64, bool) {
	if x == 1 || y == 0 {
		return 1, true
	}
	if y != math.Trunc(y) || math.Abs(y) > 1000 || !isFinite(x) || x == 0 {
		return 0, false
	}
	power, base := big.NewFloat(1), big.NewFloat(x)
	for range int(math.Abs(y)) {
		if power.Mul(power, base).Acc() != big.Exact {
			return 0, false
		}
	}
	if y < 0 && power.Quo(big.NewFloat(1), power).Acc() != big.Exact {
		return 0, false
	}
	r, accuracy := power.Float64()
	return r, accuracy == big.Exact
}

// run is the model. A function of one argument gets it as both x and y.
func (a *approximation) run(m *Machine, c libcCall) uint64 {
	x, y, t := c.float(0), c.float(len(c.values)-1), c.paramType(0)
	m.spend(30)
	if a.exact != nil {
		if r, ok := a.exact(x, y); ok && float(roundTo(t, r)) == r {
			return math.Float64bits(r)
		}
	}
	r := a.f(x, y)
	ordinary := x != 0 && y != 0 && isFinite(x) && isFinite(y)
	switch {
	case ordinary && r == 0 && a.log != nil && a.log(x, y) < -750:
		m.setErrno(errRange)
		return math.Float64bits(r)
	case ordinary && math.Abs(r) < leastNormal(t) && (r != 0 || x != 1 || y != 1):
		m.unmodelled(underflow)
	case ordinary && math.IsInf(r, 0) && math.Abs(x) > 709 && math.Abs(x) < 711 && x == y:
		m.unmodelled("a result of math.h on the edge of overflow")
	case !isFinite(r) || r == 0 || !ordinary && math.Abs(r) == 1:
		return m.mathResult(t, r, x, y)
	}
	m.run.Inexact = true
	slack := math.Abs(r) * tolerance
	if t.Size == 4 {
		slack = math.Abs(r) * floatTolerance
	}
	if a.slack != nil {
		slack += a.slack(x, y, r)
	}
	if m.Skew != 0 {
		r += float64(float64(m.skewOf(approximated{a, t, x, y})) * slack)
	}
	return m.mathResult(t, r, x, y)
}

// approximated is one call of an inexact function. The same call always errs the same way.
type approximated struct {
	function *approximation
	typ      *ir.Type
	x, y     float64
}

func (m *Machine) skewOf(call approximated) int {
	number, found := m.libc.approximated[call]
	if !found {
		if m.libc.approximated == nil {
			m.libc.approximated = map[approximated]int{}
		}
		number, m.libc.approximated[call] = m.run.Approximations, m.run.Approximations
		m.run.Approximations++
	}
	if number&m.Contrary != 0 {
		return -m.Skew
	}
	return m.Skew
}
