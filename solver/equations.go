package solver

import "github.com/invsift/invsift/internal/logic/num"

// equations solves linear equations over the integers, by defining one unknown
// after another in terms of the rest.
type equations struct {
	definitions []*linear // by unknown; nil for one that is free
	conflict    levels
	work        *int64
}

func (q *equations) fresh() unknown {
	q.definitions = append(q.definitions, nil)
	return unknown(len(q.definitions) - 1)
}

// reduce returns f in terms of the free unknowns.
func (q *equations) reduce(f linear) linear {
	*q.work++
	result := f
	for _, e := range f.entries {
		if definition := q.definitions[e.of]; definition != nil {
			*definition = q.reduce(*definition)
			result = result.replacing(e.of, e.coef, *definition)
			*q.work += int64(len(result.entries))
		}
	}
	return result
}

// equate requires f to be 0. It returns false, with q.conflict set, if no integers do that.
func (q *equations) equate(f linear) bool {
	for {
		f = q.reduce(f)
		if len(f.entries) == 0 {
			q.conflict = f.why
			return f.constant.Is(0)
		}
		entries, scale := f.primitive()
		if !f.constant.Mod(scale).Is(0) {
			q.conflict = f.why
			return false
		}
		f.entries, f.constant = entries, f.constant.Div(scale)
		pivot := f.pivot()
		if pivot.coef.Abs().Is(1) {
			definition := single(pivot.of).plus(pivot.coef.Neg(), f)
			q.definitions[pivot.of] = &definition
			return true
		}
		q.shrink(f, pivot)
	}
}

// pivot returns the entry with the least coefficient, and among equals the newest.
func (f linear) pivot() entry {
	best := f.entries[0]
	for _, e := range f.entries[1:] {
		if !best.coef.Abs().Less(e.coef.Abs()) {
			best = e
		}
	}
	return best
}

// shrink is a step of Euclid's algorithm: it replaces the pivot's unknown by a new
// one, so that every other coefficient of f becomes its remainder by the pivot's.
// This only renames the integers, so it depends on nothing.
func (q *equations) shrink(f linear, pivot entry) {
	var definition linear
	for _, e := range f.entries {
		if times := e.coef.Div(pivot.coef); e.of != pivot.of && !times.Is(0) {
			definition.entries = append(definition.entries, entry{e.of, times.Neg()})
		}
	}
	definition.entries = append(definition.entries, entry{q.fresh(), num.One})
	q.definitions[pivot.of] = &definition
}
