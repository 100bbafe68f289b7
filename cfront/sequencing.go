package cfront

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// C does not say in which order operands are evaluated. Lowering follows gcc where
// that is predictable; this file finds the expressions where it is not, and matters.

// An ordering is what is found about the order of evaluation in one function.
type ordering struct {
	*linker
	// anyOrder is set for a compiler other than gcc, whose choices are not known.
	anyOrder bool
	// open describes the first expression that cannot be modelled.
	open  string
	races []race
}

func (l *linker) order(b *body, u *unit) *ordering {
	o := &ordering{linker: l, anyOrder: u.Clang}
	within := map[*expr]bool{} // parts of arithmetic that was judged as a whole
	walkStatements(b.stmts, func(e *expr) bool {
		if o.open != "" || !e.effects {
			return false
		}
		var operands []*expr
		var contested string
		switch {
		case e.kind == assignExpr:
			operands, contested = []*expr{e.x, e.y}, l.reorderedAssignment(e)
			o.noteRaces(e, []touch{{e.x, true}}, slices.Concat(pendingWrites(e.x), pendingWrites(e.y)))
		case e.isUpdateAfterEffects():
			operands = []*expr{e.x.y, {kind: loadExpr, x: e.y.x, effects: e.y.x.effects}}
		case e.kind == callExpr:
			operands = append([]*expr{e.x}, e.args...)
		case e.kind == elementExpr:
			operands, contested = []*expr{e.x, e.y}, l.reorderedElement(e)
		case e.kind == operationExpr && !within[e]:
			var a arithmetic
			a.add(e, within)
			operands, contested = a.operands, l.reordered(&a)
		}
		if o.noteUnsequenced(e, operands); o.anyOrder {
			contested = cmp.Or(contested, l.reordered(&arithmetic{operands: operands, unordered: true}))
		}
		if contested != "" {
			o.open = cmp.Or(o.open, "operands in no fixed order, where a call changes "+contested+", at "+e.pos.String())
		}
		return true
	})
	return o
}

// isPostfixUpdate reports whether e spells i++.
func (e *expr) isPostfixUpdate() bool {
	return e.kind == sequenceExpr && e.x.kind == assignExpr && e.y.kind == loadExpr && e.x.sym != nil && e.y.x.sym == e.x.sym
}

// isUpdateAfterEffects reports whether e spells x += f(), which saves its right side first.
func (e *expr) isUpdateAfterEffects() bool {
	return e.kind == sequenceExpr && e.x.kind == assignExpr && e.x.x.kind == objectExpr && e.x.x.sym.name == "" &&
		e.y.kind == assignExpr && e.y.sym != nil
}

// reordered names what one operand changes and another uses, if gcc may take the two in either order.
func (l *linker) reordered(a *arithmetic) string {
	if len(slices.DeleteFunc(slices.Clone(a.operands), (*expr).isConstant)) < 2 {
		return ""
	}
	shuffles := a.shuffles()
	prints := map[*expr]*footprint{}
	printOf := func(e *expr) *footprint {
		if prints[e] == nil {
			prints[e] = l.footprintOf(e)
		}
		return prints[e]
	}
	for i, changer := range a.operands {
		for j := 0; changer.effects && j < len(a.operands); j++ {
			if i != j && (shuffles || a.movesVariable(j, i)) {
				if name := printOf(changer).changes(printOf(a.operands[j])); name != "" {
					return name
				}
			}
		}
	}
	return ""
}

// reorderedElement is for a[i], whose array gcc may find after a part of the subscript.
func (l *linker) reorderedElement(e *expr) string {
	if !hasComma(e.y) {
		return ""
	}
	return l.footprintOf(e.x).conflict(l.footprintOf(e.y))
}

// reorderedAssignment is for the two sides of an assignment.
func (l *linker) reorderedAssignment(e *expr) string {
	if e.x.kind == objectExpr {
		return ""
	}
	if e.sym != nil {
		// For d[f()] += x, gcc may work out the address twice, on either side of the call.
		return l.revisited(e.x)
	}
	if readsAfterTarget(e) || withoutCast(e.y).kind == callExpr {
		return ""
	}
	var name string
	left := l.footprintOf(e.x)
	for _, last := range lastSteps(e.y) {
		name = cmp.Or(name, left.conflict(l.footprintOf(last)))
	}
	return name
}

// revisited names an object that a call in an lvalue changes and the rest of the lvalue reads, or returns "".
func (l *linker) revisited(place *expr) string {
	if !place.effects {
		return ""
	}
	reads, effects := &footprint{}, &footprint{}
	walk(place, func(e *expr) bool {
		switch {
		case !e.effects:
			reads.add(l.footprintOf(e))
		case e.kind == callExpr, e.kind == blockExpr:
			effects.add(l.footprintOf(e))
		case e.kind == assignExpr, e.isPostfixUpdate():
		default:
			if e.kind == loadExpr {
				reads.use(accessTo(e.x))
			}
			return true
		}
		return false
	})
	return effects.changes(reads)
}

// readsAfterTarget reports whether e is x = y for an object y that needs no conversion.
// gcc then finds y, finds x, and only then reads y.
func readsAfterTarget(e *expr) bool {
	y := withoutCast(e.y)
	return e.sym == nil && y.kind == loadExpr && y.x.width == 0 && e.x.width == 0 && !y.volatile && !y.x.typ.Atomic
}

func withoutCast(e *expr) *expr {
	if e.isOperation(ir.Cast) {
		return e.x
	}
	return e
}
