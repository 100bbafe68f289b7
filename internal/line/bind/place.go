package bind

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// place is a C object on the way along a variable's name, or a value that is in no object.
type place struct {
	needs
	node  *syntax.Node
	typ   *ir.Type
	addr  *formula.Expr // nil if there is only a value
	value *formula.Expr
	when  formula.When // the state in which addr is read

	initialized bool // it is in a global
	copied      bool // it is in a struct that is passed or returned by value
	returned    bool // it is in a returned struct
	isMember    bool
	// pointer is set if the place was reached just now through a pointer: the
	// needs of that pointer.
	pointer *needs
	// flattened is set if the value is the address of an element of a small member array: that element.
	flattened *place
}

// within returns a part of p.
func (p place) within(addr *formula.Expr, t *ir.Type) place {
	p.addr, p.typ, p.isMember, p.pointer = addr, t, false, nil
	return p
}

// isStringChar reports whether Kvasir reads a run of t as a string. It does not for unsigned char.
func isStringChar(t *ir.Type) bool { return t.IsChar() && t.Signed && !t.Enum }

// holdsChars reports whether t is an array, of any rank, of characters.
func holdsChars(t *ir.Type) bool {
	return t.Kind == ir.Array && (isStringChar(t.Elem) || holdsChars(t.Elem))
}

// rank counts the dimensions of an array. In an array of strings, the strings are the elements.
func rank(t *ir.Type) int {
	if t.Elem.Kind != ir.Array || isStringChar(t.Elem.Elem) {
		return 1
	}
	return 1 + rank(t.Elem)
}

func (l *binding) elementOf(array place, i *formula.Expr) place {
	return array.within(l.Element(array.addr, i, array.typ), array.typ.Elem)
}

// firstOf returns the first element of an array, in all its dimensions.
func (l *binding) firstOf(array place) place {
	for range rank(array.typ) {
		array = l.elementOf(array, l.Int64(0))
	}
	return array
}

// member returns the named member of a struct or union, which may be in an anonymous one.
func (l *binding) member(p place, n *syntax.Node) place {
	if !p.typ.IsRecord() {
		l.fail(Stale, "%s has type %s, so there is no %s", p.node, p.typ, n)
	}
	fields := fieldPath(p.typ, n.Text)
	if fields == nil {
		l.fail(Stale, "%s has no member %s", p.typ, n.Text)
	}
	for _, f := range fields {
		if f.BitWidth > 0 {
			l.setAside("%s is a bit-field, for which Kvasir traces the whole word that holds it", n)
		}
		p = p.within(l.Member(p.addr, f), f.Type)
	}
	p.isMember = true
	return p
}

func fieldPath(record *ir.Type, name string) []*ir.Field {
	for _, f := range record.Fields {
		if f.Name == name {
			return []*ir.Field{f}
		}
		if f.Name == "" && f.Type.IsRecord() {
			if inner := fieldPath(f.Type, name); inner != nil {
				return append([]*ir.Field{f}, inner...)
			}
		}
	}
	return nil
}

// pointer returns the value of a pointer that is about to be followed.
func (l *binding) pointer(p place) term {
	if p.typ.Kind != ir.Pointer {
		l.fail(Stale, "%s has type %s, which is neither a pointer nor an array", p.node, p.typ)
	}
	if pointee := l.coercion(p); pointee != nil {
		t := l.scalar(p)
		t.typ = ir.PointerTo(pointee)
		return t
	}
	if elem := p.typ.Elem; elem.Size == 0 || elem.Kind == ir.Void || elem.Kind == ir.Func {
		l.setAside("%s has type %s, so the source does not say what it points to", p.node, p.typ)
	}
	return l.scalar(p)
}

// pointee returns object i from a pointer on, with no test that it is there.
func (l *binding) pointee(pointer term, i *formula.Expr, when formula.When) place {
	t := pointer.typ.Elem
	return place{needs: pointer.needs, node: pointer.node, typ: t, addr: l.Step(pointer.expr, i, t), when: when}
}

// follow returns what a pointer points to.
func (l *binding) follow(p place, when formula.When) place {
	if p.flattened != nil {
		return *p.flattened
	}
	pointer := l.pointer(p)
	target := l.pointee(pointer, l.Int64(0), when)
	if !target.typ.IsScalar() {
		// A scalar is tested when it is read.
		l.require(&target.needs, l.Readable(target.addr, target.typ, when))
		target.pointer = &pointer.needs
	}
	return target
}

// scalar reads the number or pointer at p.
func (l *binding) scalar(p place) term {
	switch t := p.typ; {
	case !t.IsScalar():
		l.setAside("%s has type %s, whose values are not modelled", p.node, t)
	case t.Enum && t.Size != 4:
		l.setAside("%s is an enum of %d bytes, which Kvasir reads as 4", p.node, t.Size)
	case t.Kind == ir.Float && p.returned:
		l.setAside("%s is a floating-point member of a returned struct, which Kvasir traces wrongly", p.node)
	}
	t := term{needs: p.needs, node: p.node, typ: p.typ, expr: p.value}
	if p.addr != nil {
		if !p.initialized {
			l.require(&t.needs, l.Readable(p.addr, p.typ, p.when))
		}
		t.expr = l.Load(p.addr, p.typ, p.when)
	}
	if t.unsignedEnum = p.typ.Enum && !p.typ.Signed; t.unsignedEnum && !l.typed {
		t.expr, t.typ = l.Wrap(t.expr, ir.IntType), ir.IntType
	}
	return t
}

// read returns what Kvasir traces for p: a number, a string, or else an address.
// The characters behind a char * are read in the state when.
func (l *binding) read(p place, when formula.When) term {
	// To Dfec, s is the address of a string, and s[] its characters.
	hasStrings := !l.point.Dfec
	switch {
	case hasStrings && holdsChars(p.typ):
		for p.typ.Kind == ir.Array {
			p = l.elementOf(p, l.Int64(0))
		}
		return l.asString(l.addressOf(p), p.when)
	case p.typ.Kind == ir.Array:
		return l.addressOf(l.firstOf(p))
	case p.typ.IsRecord():
		return l.addressOf(p)
	}
	t := l.scalar(p)
	if hasStrings && p.typ.Kind == ir.Pointer && isStringChar(p.typ.Elem) {
		return l.asString(t, when)
	}
	return t
}

func (l *binding) addressOf(p place) term {
	return term{needs: p.needs, node: p.node, typ: ir.PointerTo(p.typ), expr: p.addr, copied: p.copied}
}
