package solver

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// simplex finds rational values for unknowns that keep linear forms within bounds.
//
// It is the procedure of Dutertre and de Moura ("A Fast Linear-Arithmetic Solver
// for DPLL(T)", 2006) with a smaller tableau. As many rows as there are unknowns
// are pinned to a value, and only the unknowns are kept in terms of those. The
// other rows, mostly type bounds that never matter, are looked at and not stored.
type simplex struct {
	rows    []bounded  // first one for each unknown
	pins    []pin      // the columns of the tableau
	tableau [][]weight // by unknown
	values  []ratio    // by unknown

	identity []weight // the storage of the first tableau
}

type pin struct {
	row   int
	value num.Int
}

type weight struct {
	column int
	coef   ratio
}

// reset poses a new problem.
func (x *simplex) reset(unknowns int, rows []bounded) {
	x.rows, x.pins = zeroed(x.rows, unknowns), zeroed(x.pins, unknowns)
	x.tableau, x.values, x.identity = zeroed(x.tableau, unknowns), zeroed(x.values, unknowns), zeroed(x.identity, unknowns)
	for _, row := range rows {
		if first := row.form.entries[0].of; len(row.form.entries) == 1 && x.rows[first].form.entries == nil {
			x.rows[first] = row
		} else {
			x.rows = append(x.rows, row)
		}
	}
	for i := range unknowns {
		start := num.Zero
		if broken, _ := x.rows[i].broken(whole(start)); broken.set {
			start = broken.value
		}
		x.identity[i] = weight{i, whole(num.One)}
		x.pins[i], x.tableau[i], x.values[i] = pin{i, start}, x.identity[i:i+1], whole(start)
	}
}

// broken returns the bound that value is beyond, if any, and the way that it must move.
func (row *bounded) broken(value ratio) (bound limit, direction int) {
	switch {
	case row.lo.set && value.cmp(row.lo.value) < 0:
		return row.lo, 1
	case row.hi.set && value.cmp(row.hi.value) > 0:
		return row.hi, -1
	}
	return limit{}, 0
}

// solve pivots on the first violated row until none is left. Always taking the first
// row and the first pin that can move (Bland's rule) makes it end.
func (x *simplex) solve(s *Solver) Answer {
	for i := 0; i < len(x.rows); i++ {
		var value ratio
		for _, e := range x.rows[i].form.entries {
			value = value.add(whole(e.coef).mul(x.values[e.of]))
		}
		bound, direction := x.rows[i].broken(value)
		if !bound.set {
			continue
		}
		if s.work += int64(4 + i/4 + len(x.pins)/8); s.exhausted() {
			return Unknown
		}
		var row []weight
		for _, e := range x.rows[i].form.entries {
			row = addWeights(row, whole(e.coef), x.tableau[e.of])
		}
		movable, blocked := x.movable(row, direction)
		if movable < 0 {
			s.conflict = bound.why | blocked
			return Unsat
		}
		s.work += x.exchange(row, movable, pin{i, bound.value})
		i = -1
	}
	return Sat
}

// movable returns the place in row of a pin that can move it in the given
// direction, or -1 and the reasons why none can.
func (x *simplex) movable(row []weight, direction int) (place int, blocked levels) {
	place = -1
	for i, w := range row {
		p := x.pins[w.column]
		stop := x.rows[p.row].hi
		if w.coef.sign() != direction {
			stop = x.rows[p.row].lo
		}
		if stop.set && stop.value.Eq(p.value) {
			blocked |= stop.why
		} else if place < 0 || p.row < x.pins[row[place].column].row {
			place = i
		}
	}
	return place, blocked
}

// exchange pins row in the column of its weight at place, and returns the work done.
func (x *simplex) exchange(row []weight, place int, pinned pin) (work int64) {
	column, inverse := row[place].column, row[place].coef.inverse()
	// The released quantity in terms of the new pins, less itself in the old.
	change := addWeights(nil, inverse.neg(), row)
	change[place].coef = inverse.add(whole(num.MinusOne))
	x.pins[column] = pinned
	for unknown, weights := range x.tableau {
		i := slices.IndexFunc(weights, func(w weight) bool { return w.column == column })
		if i < 0 {
			continue
		}
		weights = addWeights(weights, weights[i].coef, change)
		var value ratio
		for _, w := range weights {
			value = value.add(w.coef.mul(whole(x.pins[w.column].value)))
		}
		x.tableau[unknown], x.values[unknown] = weights, value
		work += int64(len(weights))
	}
	return work
}

// addWeights returns a + k*b; all three are in order of column.
func addWeights(a []weight, k ratio, b []weight) []weight {
	sum := make([]weight, 0, len(a)+len(b))
	for _, w := range b {
		for len(a) > 0 && a[0].column < w.column {
			sum, a = append(sum, a[0]), a[1:]
		}
		coef := k.mul(w.coef)
		if len(a) > 0 && a[0].column == w.column {
			coef, a = coef.add(a[0].coef), a[1:]
		}
		if coef.sign() != 0 {
			sum = append(sum, weight{w.column, coef})
		}
	}
	return append(sum, a...)
}
