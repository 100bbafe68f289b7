package eval

import (
	"math"

	"github.com/invsift/invsift/internal/line/formula"
)

// Far is the Distance of a call to which the line does not apply. That of any
// other call is less.
const Far = math.MaxFloat64

// Distance estimates how far the call is from breaking the line on values, as
// the amount by which the numbers in its comparisons would have to change. It is
// 0 if the line is broken, and guides a search: nothing may be concluded from it.
func (e *Evaluator) Distance(line *Line) float64 {
	switch e.test(line) {
	case Broken:
		return 0
	case Holds:
		return min(e.gap(line.body, false), Far/2)
	default:
		return Far
	}
}

// gap estimates how far n is from having the value want.
func (e *Evaluator) gap(n *node, want bool) float64 {
	e.passes++
	e.Work++
	has := e.truth(n)
	switch {
	case !e.require(e.passes < maxPasses):
		// Operands that evaluation skips may be undefined.
		e.unsure = false
		return math.Inf(1)
	case has == want:
		return 0
	}
	switch op := n.expr.Op; op {
	case formula.Not:
		return e.gap(n.args[0], !want)
	case formula.And, formula.Or:
		total := newTally((op == formula.And) == want)
		for _, arg := range n.args {
			total.add(e.gap(arg, want))
		}
		return total.result()
	case formula.ForAll, formula.Exists:
		return e.rangeGap(n, want)
	case formula.If:
		if e.truth(n.args[0]) {
			return e.gap(n.args[1], want)
		}
		return e.gap(n.args[2], want)
	case formula.Eq, formula.Lt, formula.Le:
		return e.comparisonGap(n, want)
	default:
		return math.Inf(1)
	}
}

func (e *Evaluator) rangeGap(n *node, want bool) float64 {
	total := newTally((n.expr.Op == formula.ForAll) == want)
	lo, hi := e.small(n.args[0]), e.small(n.args[1])
	for k := lo; k < hi && e.passes < maxPasses && e.reaches(k-lo); k++ {
		e.Bind(n.expr.Index, k)
		total.add(e.gap(n.args[2], want))
	}
	return total.result()
}

func (e *Evaluator) comparisonGap(n *node, want bool) float64 {
	var apart, least float64
	switch x, y := n.args[0], n.args[1]; x.expr.Sort {
	case formula.Int:
		apart, least = e.integer(x).Sub(e.integer(y)).Abs().Float(), 1
	case formula.Float:
		apart, least = math.Abs(e.float(x)-e.float(y)), 1e-9
	default:
		return math.Inf(1)
	}
	switch op := n.expr.Op; {
	case math.IsNaN(apart):
		return math.Inf(1)
	case (op == formula.Lt) == want:
		return apart + least
	default:
		return apart
	}
}

// tally combines the gaps of conditions of which all, or any one, must change.
type tally struct {
	all   bool
	total float64
}

func newTally(all bool) tally {
	if all {
		return tally{all: true}
	}
	return tally{total: math.Inf(1)}
}

func (t *tally) add(gap float64) {
	switch {
	case !t.all:
		t.total = min(t.total, gap)
	case !math.IsInf(gap, 1):
		t.total += gap
	}
}

func (t *tally) result() float64 {
	if t.total == 0 {
		return math.Inf(1)
	}
	return t.total
}
