package bind

import (
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// path is a variable's name taken apart: p[i].q->f is p, then [i], .q and ->f.
type path struct {
	root  place
	steps []step
	// when is the state in which the name's last part was written.
	when formula.When
	// inC is set if the name has *, & or a quantifier's variable, which Daikon never prints, so that it reads as in C.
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

// subscript reads an index. Daikon cuts the variable in i, i-1 and i+1 to an int;
// in a line that Daikon cannot have printed, it keeps its value.
func (l *binding) subscript(n *syntax.Node) term {
	isDaikons := !l.typed && l.isDaikonPoint()
	variable, offset := n, l.Int64(0)
	if (n.Is(syntax.Binary, "+") || n.Is(syntax.Binary, "-")) && n.Args[1].Is(syntax.Int, "1") {
		variable, offset = n.Args[0], l.Int64(1)
	}
	t := l.integer(l.term(variable))
	if isDaikons && t.typ != nil && variable.Kind != syntax.Cast {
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
