package bind

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// flattenLimit is the length up to which Kvasir names each element of a member
// array, when the struct is in a sequence.
const flattenLimit = 10

// walk takes the steps from p. Below a sequence, subscripts are Kvasir's and not C's.
func (l *binding) walk(p place, steps []step, inSequence bool) place {
	for _, s := range steps {
		switch {
		case s.kind == syntax.Field && !l.dotFollows(p.typ):
			p = l.member(p, s.node)
		case s.kind == syntax.Field || s.kind == syntax.Arrow:
			p = l.member(l.first(p, s), s.node)
		case s.kind != syntax.Index || inSequence && s.isVariableIndex():
			l.setAside("%s has a sequence or a variable subscript in the wrong place: only one level can be a sequence", s.node)
		case p.typ.Kind == ir.Array:
			p = l.indexArray(p, s, inSequence)
		default:
			p = l.indexPointer(p, s, inSequence)
		}
		p.node = s.node
	}
	return p
}

// dotFollows reports whether x.f means x->f for an x of type t, as in Java and to Dfec.
func (l *binding) dotFollows(t *ir.Type) bool {
	return t.Kind == ir.Pointer && (l.inCondition || l.point.Dfec) || t.Kind == ir.Array && l.point.Dfec
}

// first returns *p, for a pointer or an array.
func (l *binding) first(p place, s step) place {
	if p.typ.Kind == ir.Array {
		return l.firstOf(p)
	}
	l.refuseRows(p)
	return l.follow(p, s.when)
}

func (l *binding) refuseRows(p place) {
	if p.typ.Kind == ir.Pointer && p.typ.Elem.Kind == ir.Array {
		l.setAside("%s points to the rows of a multi-dimensional array, which Kvasir traces wrongly", p.node)
	}
}

func (l *binding) indexArray(p place, s step, inSequence bool) place {
	i, dimensions := s.bounds[0], rank(p.typ)
	small := p.isMember && p.typ.Len > 0 && p.typ.Len <= flattenLimit && !isStringChar(p.typ.Elem)
	switch {
	case s.isVariableIndex():
		if s.run < dimensions {
			l.setAside("%s has fewer subscripts than its array has dimensions", s.node)
		}
		p.needs = l.inBounds(p.needs, i, l.arrayLength(p))
		return l.elementOf(p, i.expr)
	case i.expr.Int.Sign() < 0:
		l.refuseNegative(s)
	case p.typ.Len > 0 && !l.Lt(i.expr, l.Int64(p.typ.Len)).IsTrue():
		l.fail(Stale, "%s is past the end of %s, whose type is %s", s.node, p.node, p.typ)
	case small && inSequence && p.typ.Elem.Kind == ir.Array:
		l.setAside("%s is in a small multi-dimensional member array, which Kvasir numbers wrongly", s.node)
	case small && inSequence:
		element := l.elementOf(p, i.expr)
		return place{needs: p.needs, typ: ir.PointerTo(element.typ), value: element.addr, flattened: &element}
	case small && l.facts().flattened[s.node.String()]:
		l.refuseFlattened(s.node)
	}
	isZero := i.expr.Int.Is(0)
	switch {
	case dimensions > 1 && isZero && (inSequence || s.run < dimensions):
		return l.firstOf(p)
	case dimensions > 1 && (inSequence || s.run < dimensions):
		l.setAside("%s has fewer subscripts than its array has dimensions", s.node)
	case dimensions > 1 && isZero && l.firstOf(p).typ.Kind == ir.Pointer:
		l.setAside("%s is in a multi-dimensional array of pointers, where Kvasir's subscripts are not C's", s.node)
	case p.typ.Len <= 0:
		l.require(&p.needs, l.Lt(i.expr, l.arrayLength(p)))
	}
	return l.elementOf(p, i.expr)
}

func (l *binding) indexPointer(p place, s step, inSequence bool) place {
	i := s.bounds[0]
	if isMatrix(p.typ) && (inSequence || s.run <= rank(p.typ.Elem)) {
		l.refuseRows(p)
	}
	switch {
	case !s.isVariableIndex() && i.expr.Int.Is(0):
		return l.follow(p, s.when)
	case !s.isVariableIndex() && i.expr.Int.Sign() < 0:
		l.refuseNegative(s)
	}
	pointer := l.pointer(p)
	extent := l.Extent(pointer.expr, pointer.typ.Elem, s.when)
	if s.isVariableIndex() {
		l.require(&pointer.needs, l.Lt(l.Int64(0), extent))
		pointer.needs = l.inBounds(pointer.needs, i, extent)
	} else {
		l.require(&pointer.needs, l.Lt(i.expr, extent))
	}
	return l.pointee(pointer, i.expr, s.when)
}

func (l *binding) refuseNegative(s step) {
	l.setAside("%s has a negative subscript, which Daikon counts from the end and C does not", s.node)
}

func (l *binding) refuseFlattened(n *syntax.Node) {
	l.setAside("%s comes from Kvasir's --flatten-arrays, which reads past the end of the array", n)
}

// arrayLength returns the length of an array's first dimension.
func (l *binding) arrayLength(p place) *formula.Expr {
	if p.typ.Len > 0 {
		return l.Int64(p.typ.Len)
	}
	if hasMemberAfter(p.addr) {
		l.setAside("%s has no length, and its elements would be the members that follow it", p.node)
	}
	return l.Extent(l.elementOf(p, l.Int64(0)).addr, p.typ.Elem, p.when)
}

// hasMemberAfter reports whether address names a member that is not at the end of the structs around it.
func hasMemberAfter(address *formula.Expr) bool {
	for e := address; e.Op == formula.Member; e = e.Args[0] {
		if fields := e.Field.Owner.Fields; e.Field.Owner.Kind == ir.Struct && e.Field != fields[len(fields)-1] {
			return true
		}
	}
	return false
}

// inBounds adds the claim that i is a position in something of the given length.
func (l *binding) inBounds(n needs, i term, length *formula.Expr) needs {
	n = l.join(term{needs: n}, i)
	n.inRange = l.And(n.inRange, l.Le(l.Int64(0), i.expr), l.Lt(i.expr, length))
	return n
}
