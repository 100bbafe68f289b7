package cfront

import (
	"slices"

	"github.com/invsift/invsift/cfront/internal/flow"
	"github.com/invsift/invsift/internal/c/ir"
)

// gcc reduces x * 0 to a constant and x + 0 to x, by too many identities to list. Sample values
// rule them all out: if two results differ, or one differs from x, gcc cannot have reduced it so.

// A trial makes up values for the leaves of an expression. Leaves that gcc may see as equal get equal values.
type trial struct {
	pick   func(leaf int) int64
	leaves []*expr
}

// trials returns a fixed series that has small and large values, and those around the constants of e.
func trials(e *expr) (series []*trial) {
	values := []int64{0, 1, 2, -1, 7, 300, -5, 70001}
	for _, constant := range constantsOf(e) {
		if n := int64(constant.bits); constant.typ.IsInteger() && len(values) < 32 {
			values = append(values, n-1, n, n+1)
		}
	}
	for stride := range 3 {
		for start := range values {
			series = append(series, &trial{pick: func(leaf int) int64 { return values[(start+stride*leaf)%len(values)] }})
		}
	}
	return series
}

// mayEqual reports whether e may be the same as its leaf, whatever the values are.
func mayEqual(e, leaf *expr) bool {
	if e.typ.Kind != leaf.typ.Kind && (!e.typ.IsInteger() || !leaf.typ.IsInteger()) {
		return false
	}
	return !slices.ContainsFunc(trials(e), func(t *trial) bool {
		whole, ok := t.value(e)
		part, known := t.value(leaf)
		return ok && known && whole != part && (!e.typ.IsInteger() || whole != e.typ.Wrap(part))
	})
}

// seemsConstant reports whether e had one value in all trials, once cut to a type, which may be nil.
func seemsConstant(e *expr, cut *ir.Type) bool {
	seen := map[uint64]bool{}
	for _, t := range trials(e) {
		if bits, ok := t.value(e); ok && cut != nil && cut.IsInteger() && e.typ.IsInteger() {
			seen[cut.Wrap(bits)] = true
		} else if ok {
			seen[bits] = true
		}
	}
	return len(seen) < 2
}

func (t *trial) value(e *expr) (bits uint64, ok bool) {
	switch {
	case e.isConstant():
		return e.bits, true
	case e.kind == conditionalExpr:
		condition, ok := t.value(e.x)
		if !ok {
			return 0, false
		}
		if condition != 0 {
			return t.value(e.y)
		}
		return t.value(e.z)
	case e.kind != operationExpr:
		return t.leaf(e)
	case e.x == nil:
		return 0, false
	}
	x, ok := t.value(e.x)
	y := x
	if ok && e.y != nil {
		y, ok = t.value(e.y)
	}
	switch {
	case !ok:
		return 0, false
	case e.op == ir.Cast, e.op == ir.PointerToInt, e.op == ir.IntToPointer:
		return x, true
	case e.op == ir.Offset:
		return x + y*e.bits, true
	}
	bits, outcome := e.fold(x, y)
	return bits, outcome == flow.Exact || outcome == flow.Wrapped && !e.checked
}

func (t *trial) leaf(e *expr) (bits uint64, ok bool) {
	if e.kind == sequenceExpr && !e.isPostfixUpdate() || e.kind == blockExpr {
		return t.value(e.y)
	}
	i := slices.IndexFunc(t.leaves, func(other *expr) bool { return other == e || mayBeSame(other, e) })
	if i < 0 {
		i, t.leaves = len(t.leaves), append(t.leaves, e)
	}
	n := t.pick(i)
	switch {
	case e.typ.Kind == ir.Float:
		return flow.FloatBits(e.typ, float64(n)), true
	case e.typ.IsInteger() && e.width > 0:
		return uint64(n & 1), true
	case e.typ.IsInteger():
		return e.typ.Wrap(uint64(n)), true
	}
	return uint64(n), e.typ.Kind == ir.Pointer
}

// mayBeSame reports whether gcc may see two operands as one value.
func mayBeSame(a, b *expr) bool {
	if a.kind != b.kind || a.effects || b.effects || !ir.Alike(a.typ, b.typ) {
		return false
	}
	if a.kind != loadExpr {
		return true
	}
	return mayBeSamePlace(a.x, b.x)
}

func mayBeSamePlace(a, b *expr) bool {
	switch {
	case a.kind != b.kind:
		return a.kind != objectExpr && b.kind != objectExpr && a.kind != memberExpr && b.kind != memberExpr
	case a.kind == objectExpr:
		return a.sym == b.sym
	case a.kind == memberExpr:
		return a.field() == b.field() && mayBeSamePlace(a.x, b.x)
	case a.kind == elementExpr:
		return mayBeSamePlace(a.x, b.x) && (!a.y.isConstant() || !b.y.isConstant() || a.y.bits == b.y.bits)
	}
	return a.kind != pointeeExpr || a.x.kind != loadExpr || b.x.kind != loadExpr || mayBeSamePlace(a.x.x, b.x.x)
}
