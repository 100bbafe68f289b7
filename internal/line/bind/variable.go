package bind

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

type variableKey struct {
	name        string
	when        formula.When
	inCondition bool
	typed       bool
}

// boundVariable is a variable's value, and what naming it adds to the lineState.
type boundVariable struct {
	term
	shown    []formula.Variable
	tolerant bool
}

// variable returns the value of a name. A point's lines repeat few names, so each is bound once.
func (l *binding) variable(n *syntax.Node) term {
	if l.isQuantified(n) {
		return l.note(n, l.resolve(n))
	}
	key := variableKey{n.String(), l.when, l.inCondition, l.typed}
	v, ok := l.bound[key]
	if !ok {
		variables, tolerant := l.variables, l.tolerant
		l.variables, l.tolerant = nil, false
		v.term = l.note(n, l.resolve(n))
		v.shown, v.tolerant = l.variables, l.tolerant
		l.variables, l.tolerant, l.bound[key] = variables, tolerant, v
	}
	l.tolerant = l.tolerant || v.tolerant
	for _, shown := range v.shown {
		l.show(shown)
	}
	return v.term
}

func (l *binding) resolve(n *syntax.Node) term {
	p := l.path(n)
	p.inC = p.inC || l.isQuantified(n)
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
		t = l.retyped(p, -1, target, l.read(target, p.when))
	}
	t.node = n
	return t
}

func isMatrix(t *ir.Type) bool {
	return (t.Kind == ir.Array || t.Kind == ir.Pointer) && t.Elem.Kind == ir.Array
}

// pointerTo returns &n.
func (l *binding) pointerTo(n *syntax.Node) term {
	p := l.path(n)
	if n.Kind == syntax.Index {
		if t, ok := l.elementAddress(p, n.Args[1]); ok {
			return t
		}
	}
	target := l.walk(p.root, p.steps, false)
	if target.addr == nil {
		l.setAside("%s has no address that the caller can see", n)
	}
	return l.addressOf(target)
}

// elementAddress returns &a[i] as a + i, which reads no element and so claims no range.
func (l *binding) elementAddress(p path, subscript *syntax.Node) (term, bool) {
	base, i := l.walk(p.root, p.steps[:len(p.steps)-1], false), l.integer(l.term(subscript))
	var first term
	switch {
	case isMatrix(base.typ):
		return term{}, false
	case base.typ.Kind != ir.Array:
		first = l.pointer(base)
	case l.between(0, i.expr, base.typ.Len-1).IsTrue():
		return term{}, false
	default:
		first = l.addressOf(l.elementOf(base, l.Int64(0)))
	}
	return l.pointerArithmetic(formula.Add, first, i), true
}

// maxVariables bounds how many variables of one line are kept for showing.
const maxVariables = 64

// note records that the line names a variable.
func (l *binding) note(n *syntax.Node, t term) term {
	if l.isQuantified(n) {
		l.noteSequence(n)
		return t
	}
	name := n.String()
	if l.verbatim {
		name = strings.ReplaceAll(name, "[..]", "[]") // as the line is printed
	}
	if l.when != l.post {
		name = "orig(" + name + ")"
	}
	l.show(l.describe(name, t))
	return t
}

func (l *binding) show(v formula.Variable) {
	if len(l.variables) < maxVariables && !slices.ContainsFunc(l.variables, func(other formula.Variable) bool { return other.Name == v.Name }) {
		l.variables = append(l.variables, v)
	}
}

func (l *binding) describe(name string, t term) formula.Variable {
	v := formula.Variable{Name: name, When: l.when}
	if t.sequence != nil {
		v.Len = t.sequence.length
		t = l.element(t, l.Bound(0))
	}
	if t.text != nil {
		t = l.contents(t)
		v.String, v.When = true, t.text.when
	} else if t.expr.Op == formula.Load {
		v.When = t.expr.When
	}
	v.Type, v.Value, v.Present = t.typ, t.expr, l.And(t.present, t.inRange, t.defined)
	return v
}
