package bind

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// sequence is a run of values. It is present only if all of them are.
type sequence struct {
	length *formula.Expr
	// at returns the element at position k, whose needs are the sequence's.
	at func(k *formula.Expr) term
	// isSlice is set if it may be present and yet empty.
	isSlice bool
}

func (l *binding) element(s term, k *formula.Expr) term {
	t := s.sequence.at(k)
	t.needs, t.node = s.needs, s.node
	return t
}

// sequenceOf returns the value of n, which must be a sequence.
func (l *binding) sequenceOf(n *syntax.Node) term {
	t := l.term(n)
	if t.sequence == nil {
		l.wrongKind(t, "a sequence, such as a[]")
	}
	return t
}

// objects is the run of C objects that a pointer or an array stands for.
type objects struct {
	needs
	length *formula.Expr
	at     func(k *formula.Expr) place
}

func (l *binding) objects(p place, s step) objects {
	if elem := p.typ.Elem; l.point.Dfec && elem != nil && (elem.IsChar() || elem.Kind == ir.Array || elem.Kind == ir.Pointer && elem.Elem.IsChar()) {
		l.setAside("%s holds characters or rows, and the line does not show how Dfec traced them", s.node)
	}
	if p.typ.Kind != ir.Array {
		l.refuseRows(p)
		pointer := l.pointer(p)
		run := objects{needs: pointer.needs, length: l.Extent(pointer.expr, pointer.typ.Elem, s.when)}
		run.at = func(k *formula.Expr) place { return l.pointee(pointer, k, s.when) }
		l.require(&run.needs, l.Lt(l.Int64(0), run.length))
		if l.isArgv(pointer.expr) {
			run.length = l.Int64(1)
		}
		return run
	}
	run := objects{needs: p.needs, length: l.arrayLength(p)}
	run.at = func(k *formula.Expr) place { return l.elementOf(p, k) }
	l.require(&run.needs, l.Lt(l.Int64(0), run.length))
	if rank(p.typ) > 1 {
		// Kvasir sees the rows as one array.
		first := l.firstOf(p)
		run.length = l.Mul(run.length, l.Int64(p.typ.Elem.Size/max(first.typ.Size, 1)))
		run.at = func(k *formula.Expr) place { return first.within(l.Step(first.addr, k, first.typ), first.typ) }
	}
	return run
}

// sequenceVariable returns the value of a name whose step number at makes a
// sequence: the whole of it, a slice or one element.
func (l *binding) sequenceVariable(p path, at int) term {
	s := p.steps[at]
	if at >= 2 && s.kind == syntax.All && p.steps[at-1].kind == syntax.Index && !p.steps[at-1].isVariableIndex() {
		if array := l.walk(p.root, p.steps[:at-1], false); array.isMember && array.typ.Kind == ir.Array {
			l.refuseFlattened(s.node)
		}
	}
	run := l.objects(l.walk(p.root, p.steps[:at], false), s)
	target := func(k *formula.Expr) place {
		start := run.at(k)
		start.needs, start.node = l.always, s.node
		return l.walk(start, p.steps[at+1:], true)
	}
	value := remember(func(k *formula.Expr) term {
		end := target(k)
		return l.retyped(p, at, end, l.read(end, p.when))
	})

	whole := term{needs: run.needs, node: s.node, sequence: &sequence{length: run.length, at: value}}
	if first := target(l.Int64(0)); first.pointer != nil && first.typ.IsRecord() {
		// Of the addresses of structs that pointers lead to, only the first must not be null.
		l.require(&whole.needs, l.forAll(run.length, func(k *formula.Expr) *formula.Expr { return target(k).pointer.present }))
		l.require(&whole.needs, first.present)
	} else {
		l.require(&whole.needs, l.forAll(run.length, func(k *formula.Expr) *formula.Expr { return value(k).present }))
	}
	if value(l.Int64(0)).text != nil {
		allStrings := l.forAll(run.length, func(k *formula.Expr) *formula.Expr { return value(k).text.valid })
		whole.sequence.at = func(k *formula.Expr) term {
			t := value(k)
			t.text = &text{when: t.text.when, valid: l.Implies(run.inRange, allStrings)}
			return t
		}
	}
	switch s.kind {
	case syntax.Index:
		return l.pick(whole, s.bounds[0])
	case syntax.Slice:
		return l.slice(whole, s.bounds)
	default:
		return whole
	}
}

// remember keeps the first element and those at a bound variable, which most lines ask for.
func remember(at func(k *formula.Expr) term) func(k *formula.Expr) term {
	known := map[*formula.Expr]term{}
	return func(k *formula.Expr) term {
		t, ok := known[k]
		if !ok {
			if t = at(k); k.Op == formula.Bound || k.Op == formula.Const && k.Int.Is(0) {
				known[k] = t
			}
		}
		return t
	}
}

// pick returns element i, and claims that there is one.
func (l *binding) pick(s, i term) term {
	t := l.element(s, i.expr)
	t.needs = l.inBounds(s.needs, i, s.sequence.length)
	return t
}

// slice returns the elements from bounds[0] to bounds[1], or to the end, and
// claims that they lie in s.
func (l *binding) slice(s term, bounds []term) term {
	start, end := bounds[0].expr, s.sequence.length
	if len(bounds) == 2 {
		end = l.Add(bounds[1].expr, l.Int64(1))
	}
	t := term{needs: l.join(s, bounds...), node: s.node}
	t.inRange = l.And(t.inRange, l.Le(l.Int64(0), start), l.Le(start, end), l.Le(end, s.sequence.length))
	t.sequence = &sequence{length: l.Sub(end, start), isSlice: true}
	t.sequence.at = func(k *formula.Expr) term { return s.sequence.at(l.Add(start, k)) }
	return t
}

// size returns the length of a sequence.
func (l *binding) size(s term) term {
	return term{needs: l.contents(s).needs, expr: s.sequence.length}
}

// reduce returns the Sum, Min or Max of a sequence of integers.
func (l *binding) reduce(op formula.Op, s term) term {
	if op != formula.Sum && s.sequence.isSlice {
		l.require(&s.needs, l.Lt(l.Int64(0), s.sequence.length))
	}
	t := l.over(op, l.Int64(0), s.sequence.length, func(k *formula.Expr) term { return l.integer(l.element(s, k)) })
	// Daikon's sum wraps at 64 bits, which none of its sequences of narrower numbers is long enough to reach.
	if elem := l.element(s, l.Int64(0)).typ; elem != nil && elem.Size == 8 {
		if t.typ = elem; op == formula.Sum {
			t.expr = l.Wrap(t.expr, elem)
		}
	}
	return t
}
