package effects

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// survey records whom fn calls, and which addresses leave the expression that takes them.
func (p *Program) survey(fn *ir.Function) {
	for _, block := range fn.Blocks {
		for _, v := range block.Values {
			switch v.Op {
			case ir.Call:
				p.addCallees(fn, v.Func, comparator(v))
			case ir.CallIndirect:
				p.targets[v] = findTargets(v)
				p.addCallees(fn, p.targets[v]...)
				p.addCallees(fn, p.direct(v).Func)
			}
			for i, arg := range v.Args {
				if derives(v) || accesses(v, i) {
					continue
				}
				switch base := baseOf(arg); base.Op {
				case ir.Alloca:
					p.escapes[base] = true
				case ir.GlobalAddr:
					p.leaked[base.Global] = true
				}
			}
		}
	}
}

func (p *Program) addCallees(fn *ir.Function, callees ...*ir.Function) {
	for _, callee := range callees {
		if callee != nil && !slices.Contains(p.callees[fn.ID], callee) {
			p.callees[fn.ID], p.called[callee] = append(p.callees[fn.ID], callee), true
		}
	}
}

// surveyGlobals records which globals an initial value may point to.
func (p *Program) surveyGlobals() {
	for _, g := range p.program.Globals {
		for _, r := range g.Relocs {
			p.pointedTo[r.Global] = true
		}
		_, isOurs := p.program.Text[g.Pos.File]
		p.unseenData = p.unseenData || (g.Unit == nil && isOurs && hasPart(g.Type, mayHoldAddress))
	}
}

func mayHoldAddress(t *ir.Type) bool {
	return t.Kind == ir.Pointer || (t.Kind == ir.Int && t.Size == pointerSize) || (t.IsRecord() && len(t.Fields) == 0)
}

// derives reports whether v points into the same object as its first argument.
func derives(v *ir.Value) bool {
	return v.Op == ir.FieldAddr || v.Op == ir.ElemAddr || v.Op == ir.Offset || v.Op == ir.Cast
}

// accesses reports whether v only reads or writes through its argument number i.
func accesses(v *ir.Value, i int) bool {
	return v.Op == ir.Copy || (i == 0 && (v.Op == ir.Load || v.Op == ir.Store || v.Op == ir.Zero || v.Op == ir.Forget))
}

func baseOf(v *ir.Value) *ir.Value {
	for derives(v) {
		v = v.Args[0]
	}
	return v
}

// withType returns the pointer that v was before it became a void * or a char *.
func withType(v *ir.Value) *ir.Value {
	for v.Op == ir.Cast && isUntyped(v.Type.Elem) {
		v = v.Args[0]
	}
	return v
}

// components returns the strongly connected parts of the call graph, callees
// first (Tarjan's algorithm).
func (p *Program) components(functions []*ir.Function) [][]*ir.Function {
	const finished = MaxSize
	var groups [][]*ir.Function
	var stack []*ir.Function
	order := make([]int, len(functions))
	var visit func(fn *ir.Function) int
	visit = func(fn *ir.Function) int {
		if order[fn.ID] != 0 {
			return order[fn.ID]
		}
		stack = append(stack, fn)
		place := len(stack)
		order[fn.ID] = place
		lowest := place
		for _, callee := range p.callees[fn.ID] {
			lowest = min(lowest, visit(callee))
		}
		if lowest < place {
			return lowest
		}
		group := slices.Clone(stack[place-1:])
		for _, member := range group {
			order[member.ID] = finished
		}
		groups, stack = append(groups, group), stack[:place-1]
		return finished
	}
	for _, fn := range functions {
		visit(fn)
	}
	return groups
}

// returnsFresh reports whether fn is an allocator: it returns null or a new object
// that it has not yet used as any type.
func (p *Program) returnsFresh(fn *ir.Function) bool {
	if fn.Unit == nil {
		described, _ := p.Library(fn)
		return described.Has(libc.Allocates)
	}
	if fn.Blocks == nil || fn.Type.Elem.Kind != ir.Pointer || !isUntyped(fn.Type.Elem.Elem) {
		return false
	}
	for _, block := range fn.Blocks {
		for _, v := range block.Values {
			if v.Op == ir.Cast && !isUntyped(v.Type.Elem) {
				return false
			}
			if v.Op == ir.Return && (len(v.Args) == 0 || !p.isFresh(v.Args[0], map[*ir.Value]bool{})) {
				return false
			}
		}
	}
	return true
}

func (p *Program) isFresh(v *ir.Value, seen map[*ir.Value]bool) bool {
	if seen[v] {
		return true
	}
	seen[v] = true
	switch v = p.direct(v); v.Op {
	case ir.Const:
		return true
	case ir.Call:
		return p.fresh[v.Func]
	case ir.Cast, ir.Phi:
		return !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !p.isFresh(arg, seen) })
	}
	return false
}
