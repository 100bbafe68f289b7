package termtest

import (
	"fmt"
	"math/big"
	"slices"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// Shape says what a System holds beside logic and linear arithmetic.
type Shape struct {
	Name                              string
	Products, Bits, Functions, Floats bool
	// Wide lets variables range over whole machine types. Otherwise the system is
	// Narrow: a variable has a few values, though they may be large.
	Wide bool
	// Planted makes the constraints hold, some only just, at a random point.
	Planted bool
}

// Shapes has a Narrow Shape for each family of operations, and one with all.
var Shapes = []Shape{
	{Name: "linear"},
	{Name: "products", Products: true},
	{Name: "bits", Bits: true},
	{Name: "functions", Functions: true},
	{Name: "floats", Floats: true},
	{Name: "mixed", Products: true, Bits: true, Functions: true, Floats: true},
}

func (s Shape) operations() []*operation {
	ops := slices.Concat(linear, comparisons, connectives[:4])
	for _, family := range []struct {
		wanted bool
		ops    []*operation
	}{{s.Products, products}, {s.Bits, bits}, {s.Functions, functions}, {s.Functions, functions}, {s.Floats, floats}, {s.Floats, floats}} {
		if family.wanted {
			ops = append(ops, family.ops...)
		}
	}
	return ops
}

const (
	maxDegree  = 4
	maxApplies = 3 // each multiplies the points to enumerate
)

// Systems generates systems of the given shape.
func Systems(shape Shape) *rapid.Generator[*System] {
	ops := shape.operations()
	return rapid.Custom(func(t *rapid.T) *System {
		d := &drawing{t: t, shape: shape, System: &System{}}
		isDense := d.pick(2) == 0
		d.variables(isDense)
		for range 1 + d.pick(12) {
			d.apply(oneOf(d, ops))
		}
		d.plant()
		constraint, most := d.constraint, 4
		if isDense {
			constraint, most = d.denseConstraint, 8
		}
		for range 1 + d.pick(most) {
			c := constraint()
			if d.Planted.Value(c).Is(0) && (shape.Planted || d.pick(3) == 0) {
				c = d.node(not, c)
			}
			d.Constraints = append(d.Constraints, c)
		}
		if !shape.Planted {
			d.Planted = nil
		}
		return d.System
	})
}

type drawing struct {
	*System
	t       *rapid.T
	shape   Shape
	applies int
}

var coin = rapid.Bool()

// pick returns a number below n. Unlike rapid's own, it does not favour small ones.
func (d *drawing) pick(n int) int {
	v := 0
	for span := 1; span < 4*n; span *= 2 {
		if coin.Draw(d.t, "") {
			v += span
		}
	}
	return v % n
}

func oneOf[T any](d *drawing, choices []T) T { return choices[d.pick(len(choices))] }

func (d *drawing) add(e *Expr) *Expr {
	d.Exprs = append(d.Exprs, e)
	return e
}

func (d *drawing) variables(isDense bool) {
	sorts := slices.Repeat([]sort{integer}, 1+d.pick(3))
	if isDense && (d.shape.Wide || d.shape.Planted) {
		sorts = append(sorts, integer, integer)
	}
	if d.shape.Floats {
		sorts = append(sorts[:min(len(sorts), 2)], oneOf(d, []sort{single, double}))
	}
	for i, s := range append(sorts, truth) {
		lo, hi := d.domain(s)
		d.Vars = append(d.Vars, d.add(&Expr{name: fmt.Sprintf("%c%d", "xpsd"[s], i), sort: s, lo: lo.Big(), hi: hi.Big(), degree: 1}))
	}
}

func (d *drawing) domain(s sort) (lo, hi num.Int) {
	isWide := d.shape.Wide && d.pick(4) > 0
	switch {
	case s == truth:
		return num.Zero, num.One
	case s == integer && isWide:
		return num.Range(oneOf(d, []int{8, 32, 32, 64}), d.pick(2) == 0)
	case isWide:
		return term.FloatKeys(s.width()).Lo, term.FloatKeys(s.width()).Hi
	}
	middle := d.number(s)
	lo, hi = middle.Sub(num.Of(int64(d.pick(4)))), middle.Add(num.Of(int64(d.pick(4))))
	if s != integer {
		return term.FloatKeys(s.width()).Nearest(lo), term.FloatKeys(s.width()).Nearest(hi)
	}
	return lo, hi
}

// number returns an integer or the key of a float, most often a small or a special one.
func (d *drawing) number(s sort) num.Int {
	sign := oneOf(d, []int64{1, 1, -1})
	if s != integer {
		return term.FloatKey(float64(sign)*oneOf(d, EdgeFloats), s.width())
	}
	v := num.Of(int64(d.pick(9)))
	switch d.pick(8) {
	case 0:
		v = num.Pow2(oneOf(d, []int{4, 6, 8, 31, 32, 63, 64})).Add(num.Of(oneOf(d, []int64{0, 0, -1, 1})))
	case 1:
		v = num.Of(oneOf(d, []int64{10, 12, 24, 62, 100, 0xf0, 0x55555555, 2654435761}))
	case 2, 3:
		v = num.Of(int64(d.pick(3)))
	}
	return v.Mul(num.Of(sign))
}

func (d *drawing) constant(s sort, v num.Int) *Expr {
	return d.add(&Expr{sort: s, lo: v.Big(), hi: v.Big()})
}

// operand favours what was drawn last, so that expressions grow deep.
func (d *drawing) operand(s sort) *Expr {
	fitting := slices.DeleteFunc(slices.Clone(d.Exprs), func(e *Expr) bool { return e.sort != s || (e.op == nil && e.name == "") })
	switch {
	case s == truth && d.pick(2) == 0:
		return d.apply(oneOf(d, comparisons))
	case s != truth && (len(fitting) == 0 || d.pick(10) == 0):
		return d.constant(s, d.number(s))
	}
	return fitting[max(d.pick(len(fitting)), d.pick(len(fitting)))]
}

func (d *drawing) apply(op *operation) *Expr {
	if op.compute == nil {
		if d.applies++; d.applies > maxApplies {
			op = add
		}
	}
	args := make([]*Expr, len(op.params))
	for i, s := range op.params {
		if op.byConstant && i == len(args)-1 {
			args[i] = d.constant(s, d.number(s))
		} else {
			args[i] = d.operand(s)
		}
	}
	return d.node(op, args...)
}

func (d *drawing) node(op *operation, args ...*Expr) *Expr {
	degree := 0
	for _, arg := range args {
		degree = max(degree, arg.degree)
	}
	if op == times {
		if degree = args[0].degree + args[1].degree; degree > maxDegree {
			return d.node(sub, args...)
		}
	}
	return d.add(&Expr{op: op, args: args, sort: op.result, degree: degree})
}

func (d *drawing) plant() {
	// The function values are fixed by a seed, since Planted outlives the drawing.
	seed := int64(d.pick(64))
	d.Planted = newPoint(func(string, []*big.Int) *big.Int {
		seed = (seed*5 + 3) % 64
		return big.NewInt(funcLo + seed%(funcHi-funcLo+1))
	})
	for _, v := range d.Vars {
		domain := term.Interval{Lo: num.OfBig(v.lo), Hi: num.OfBig(v.hi)}
		offset := num.Of(int64(d.pick(1 << 16))).Mul(num.OfUint(0x9e3779b97f4a7c15)).Mod(domain.Hi.Sub(domain.Lo).Add(num.One))
		candidates := []num.Int{domain.Lo, domain.Hi, domain.Lo.Add(offset), domain.Lo.Add(offset)}
		if v.sort != truth {
			candidates = append(candidates, domain.Nearest(d.number(v.sort)), domain.Nearest(d.number(v.sort)))
		}
		d.Planted.values[v] = oneOf(d, candidates).Big()
	}
	for _, e := range d.Exprs {
		d.Planted.value(e)
	}
}

// near returns a constant for e to be compared with: its planted value, or a neighbour.
func (d *drawing) near(e *Expr) *Expr {
	return d.constant(integer, d.Planted.Value(e).Add(num.Of(oneOf(d, []int64{0, 0, 0, 1, -1}))))
}

func (d *drawing) constraint() *Expr {
	recent := d.Exprs[max(d.pick(len(d.Exprs)), d.pick(len(d.Exprs)))]
	switch {
	case recent.sort != truth && d.pick(2) == 0:
		return d.node(equals, recent, d.near(recent))
	case d.pick(3) == 0:
		return d.apply(oneOf(d, connectives))
	}
	return d.operand(truth)
}

// denseConstraint relates several quantities, so that domains alone say little.
func (d *drawing) denseConstraint() *Expr {
	if d.pick(5) == 0 {
		return d.node(oneOf(d, connectives[2:]), d.denseConstraint(), d.denseConstraint())
	}
	quantities := slices.DeleteFunc(slices.Clone(d.Exprs), func(e *Expr) bool { return e.sort != integer || (e.op == nil && e.name == "") })
	quantities = quantities[:min(len(quantities), 4+d.pick(12))]
	sum := oneOf(d, quantities)
	for range 1 + d.pick(3) {
		coefficient := d.constant(integer, num.Of(oneOf(d, []int64{1, -1, -1, 2, -2, 3, -5, 7})))
		sum = d.node(add, sum, d.node(times, oneOf(d, quantities), coefficient))
	}
	return d.node(oneOf(d, comparisons), sum, d.near(sum))
}
