package bind

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/formula"
	"github.com/invsift/invsift/internal/ir"
	"github.com/invsift/invsift/internal/syntax"
)

// path is a variable's name taken apart: p[i].q->f is p, then [i], .q and ->f.
type path struct {
	root  place
	steps []step
	// when is the state in which the name's last part was written.
	when formula.When
	// inC is set if the name has * or &, which Daikon never prints, so that it reads as in C.
	inC bool
}

// step is a Field, Arrow, Index, All or Slice, or a * as an Index of 0.
type step struct {
	kind   syntax.Kind
	node   *syntax.Node // the name up to here
	when   formula.When // the state in which a pointer is followed
	bounds []term       // the subscript, or the ends of a slice
	run    int          // how many Index steps follow each other from here on
}

func (s step) isVariableIndex() bool {
	return s.kind == syntax.Index && s.bounds[0].expr.Op != formula.Const
}

func (s step) isSequence() bool { return s.kind == syntax.All || s.kind == syntax.Slice }

// path takes a name apart, reading its subscripts on the way.
func (l *binding) path(n *syntax.Node) path {
	switch {
	case n.Kind == syntax.Name:
		p := path{root: l.root(n.Text), when: l.when}
		p.root.node = n
		return p
	case n.Is(syntax.Call, "orig") || n.Is(syntax.Call, "post"):
		defer l.enter(n)()
		return l.path(n.Args[0])
	case n.Is(syntax.Unary, "*"):
		p := l.path(n.Args[0])
		p.inC = true
		return p.then(step{kind: syntax.Index, node: n, when: l.when, bounds: []term{l.constant(l.Int64(0))}})
	case !isPostfix(n):
		t := l.term(n)
		if !t.is(formula.Pointer) || t.typ == nil {
			l.wrongKind(t, "a pointer")
		}
		return path{root: place{needs: l.settled(t.needs), node: n, typ: t.typ, value: t.expr}, when: l.when, inC: true}
	}
	p := l.path(n.Args[0])
	s := step{kind: n.Kind, node: n, when: l.when}
	for _, bound := range n.Args[1:] {
		s.bounds = append(s.bounds, l.subscript(bound))
	}
	return p.then(s)
}

func isPostfix(n *syntax.Node) bool {
	return n.Kind == syntax.Field || n.Kind == syntax.Arrow || n.Kind == syntax.Index || n.Kind == syntax.All || n.Kind == syntax.Slice
}

func (p path) then(s step) path {
	p.steps, p.when = append(p.steps, s), s.when
	for i := len(p.steps) - 1; i >= 0 && p.steps[i].kind == syntax.Index; i-- {
		p.steps[i].run++
	}
	return p
}

// enter starts on the argument of orig or post, and returns what ends that.
func (l *binding) enter(call *syntax.Node) (leave func()) {
	l.arity(call, 1)
	outer := l.when
	l.when = l.post
	if call.Text == "orig" {
		l.when = formula.Entry
	}
	return func() { l.when = outer }
}

// subscript reads an index. Daikon cuts the variable in i, i-1 and i+1 to an int.
func (l *binding) subscript(n *syntax.Node) term {
	variable, offset := n, l.Int64(0)
	if (n.Is(syntax.Binary, "+") || n.Is(syntax.Binary, "-")) && n.Args[1].Is(syntax.Int, "1") {
		variable, offset = n.Args[0], l.Int64(1)
	}
	t := l.integer(l.term(variable))
	if t.typ != nil && variable.Kind != syntax.Cast {
		t.expr = l.Wrap(t.expr, ir.IntType)
	}
	if n.Is(syntax.Binary, "-") {
		t.expr = l.Sub(t.expr, offset)
	} else {
		t.expr = l.Add(t.expr, offset)
	}
	t.needs = l.settled(t.needs)
	return t
}

// variable returns the value of a name.
func (l *binding) variable(n *syntax.Node) term {
	p := l.path(n)
	at := slices.IndexFunc(p.steps, step.isSequence)
	if at < 0 && !p.inC && len(filter(p.steps, step.isVariableIndex)) == 1 {
		// To Daikon, p[i].f is an element of the sequence p[].f.
		at = slices.IndexFunc(p.steps, step.isVariableIndex)
		if p.steps[at].run > 1 && isMatrix(l.walk(p.root, p.steps[:at], false).typ) {
			at = -1
		}
	}
	var t term
	if at >= 0 {
		t = l.sequenceVariable(p, at)
	} else {
		target := l.walk(p.root, p.steps, false)
		if p.inC && target.typ.IsRecord() {
			l.setAside("%s is a whole struct: compare its members", n)
		}
		t = l.retyped(p, target, l.read(target, p.when))
	}
	t.node = n
	return l.note(n, t)
}

func isMatrix(t *ir.Type) bool {
	return (t.Kind == ir.Array || t.Kind == ir.Pointer) && t.Elem.Kind == ir.Array
}

// pointerTo returns &n.
func (l *binding) pointerTo(n *syntax.Node) term {
	p := l.path(n)
	target := l.walk(p.root, p.steps, false)
	if target.addr == nil {
		l.setAside("%s has no address that the caller can see", n)
	}
	return l.addressOf(target)
}

// flattenLimit is the length up to which Kvasir names each element of a member
// array, when the struct is in a sequence.
const flattenLimit = 10

// walk takes the steps from p. Below a sequence, subscripts are Kvasir's and not C's.
func (l *binding) walk(p place, steps []step, inSequence bool) place {
	for _, s := range steps {
		switch {
		case s.kind == syntax.Field && (p.typ.Kind != ir.Pointer || !l.inCondition):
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
	extent := l.Extent(pointer.expr, p.typ.Elem, s.when)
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
	return l.Extent(l.elementOf(p, l.Int64(0)).addr, p.typ.Elem, p.when)
}

// inBounds adds the claim that i is a position in something of the given length.
func (l *binding) inBounds(n needs, i term, length *formula.Expr) needs {
	n = l.join(term{needs: n}, i)
	n.inRange = l.And(n.inRange, l.Le(l.Int64(0), i.expr), l.Lt(i.expr, length))
	return n
}

// declaredName returns the name that a .decls file has for the variable, in which
// the step at the given position, if any, is the sequence.
func (p path) declaredName(sequenceAt int) string {
	var name strings.Builder
	name.WriteString(p.root.node.Text)
	for i, s := range p.steps {
		switch {
		case i == sequenceAt:
			name.WriteString("[..]")
		case s.kind == syntax.Field:
			name.WriteString("." + s.node.Text)
		case s.kind == syntax.Arrow:
			name.WriteString("->" + s.node.Text)
		default:
			name.WriteString("[" + s.bounds[0].expr.String() + "]")
		}
	}
	return name.String()
}
