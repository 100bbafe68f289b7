package cfront

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// To change an object and use it again with no sequence point between is undefined. Where
// both name one variable, as in i = i++, the function is not modelled. Where they may or may
// not be one object, as in *p = (*q)++, the two accesses are marked for the interpreter.

// A touch is a read or a write of what an expression designates.
type touch struct {
	place  *expr
	writes bool
}

// A race is two touches that must not overlap.
type race [2]touch

// maxRaces bounds those of one function, which can be the square of an expression's size.
const maxRaces = 100_000

// touchesIn lists those that evaluating e makes, outside the functions that it calls.
func touchesIn(e *expr) (touches []touch) {
	walk(e, func(e *expr) bool {
		if (e.kind == loadExpr || e.kind == assignExpr) && e.x.isLvalue() {
			touches = append(touches, touch{e.x, e.kind == assignExpr})
		}
		return e.kind != blockExpr
	})
	return touches
}

// pendingWrites lists those that may still be under way when e has its value.
func pendingWrites(e *expr) (touches []touch) {
	walk(e, func(e *expr) bool {
		switch {
		case !e.effects, e.kind == callExpr, e.kind == blockExpr, e.kind == literalExpr:
			return false
		case e.kind == assignExpr:
			touches = append(touches, touch{e.x, true})
		case e.kind == conditionalExpr, e.kind == sequenceExpr && !e.isPostfixUpdate() && !e.isUpdateAfterEffects():
			touches = slices.Concat(touches, pendingWrites(e.y), pendingWrites(e.z))
			return false
		}
		return true
	})
	return touches
}

// noteUnsequenced holds what each operand of e writes against what the others touch.
func (o *ordering) noteUnsequenced(e *expr, operands []*expr) {
	var reads, writes []touch // of the operands so far
	for _, operand := range operands {
		touches := touchesIn(operand)
		ownWrites := slices.DeleteFunc(slices.Clone(touches), func(t touch) bool { return !t.writes })
		o.noteRaces(e, writes, touches)
		o.noteRaces(e, ownWrites, reads)
		writes = append(writes, ownWrites...)
		reads = append(reads, slices.DeleteFunc(touches, func(t touch) bool { return t.writes })...)
	}
}

func (o *ordering) noteRaces(e *expr, writes, others []touch) {
	for _, write := range writes {
		if isTemporary(write.place) || o.open != "" {
			continue
		}
		for _, other := range others {
			a, b := write.place, other.place
			switch {
			case a.kind == objectExpr && b.kind == objectExpr && a.sym == b.sym:
				o.open = cmp.Or(o.open, "a change of "+a.sym.name+" with no sequence point before another use of it, at "+e.pos.String())
			case !mayOverlap(a, b):
			case len(o.races) == maxRaces:
				o.open = cmp.Or(o.open, "a great many changes with no sequence point between them, at "+e.pos.String())
			default:
				o.races = append(o.races, race{write, other})
			}
		}
	}
}

func isTemporary(place *expr) bool { return place.kind == objectExpr && place.sym.name == "" }

func mayOverlap(a, b *expr) bool {
	if a.width > 0 && b.width > 0 && a.field() != b.field() {
		return false
	}
	first := accessTo(a)
	first.inCall = true // so that it counts through pointers too
	return first.overlaps(accessTo(b))
}

func (b *lowerer) watch(races []race) {
	for _, r := range races {
		put(&b.accesses, r[0], nil)
		put(&b.accesses, r[1], nil)
	}
}

func (b *lowerer) noteAccess(t touch, v *ir.Value) {
	if _, watched := b.accesses[t]; watched {
		b.accesses[t] = v
	}
}

// linkRivals tells the later access of each race of the earlier, once the function is finished.
func (b *lowerer) linkRivals(races []race) {
	if len(races) == 0 {
		return
	}
	place := map[*ir.Value]int{}
	for _, block := range b.fn.Blocks {
		for _, v := range block.Values {
			place[v] = len(place) + 1
		}
	}
	for _, r := range races {
		first, second := b.accesses[r[0]], b.accesses[r[1]]
		if place[first] > place[second] {
			first, second = second, first
		}
		if place[first] > 0 && first != second {
			second.Rivals = append(second.Rivals, first)
		}
	}
}
