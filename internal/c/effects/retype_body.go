package effects

import "github.com/invsift/invsift/internal/c/ir"

// body adds the flows of one function to the graph.
type body struct {
	*retyping
	fn     *ir.Function
	values []pointerValue // by ID
	// relays are the untyped nodes that only pass on what flows into them, and
	// sources the memory that its calls make.
	relays, sources map[*node]bool
}

// pointerValue is what is known of a value that is a pointer.
type pointerValue struct {
	*node
	field  *ir.Field  // the member that it visibly points into
	global *ir.Global // likewise
	// raw is set within a union or a packed struct, where no access relies on its type.
	raw bool
}

func (r *retyping) define(fn *ir.Function) {
	b := &body{retyping: r, fn: fn, values: make([]pointerValue, fn.NumValues), relays: map[*node]bool{}, sources: map[*node]bool{}}
	var phis, results []*ir.Value
	for _, block := range fn.Blocks {
		for _, v := range block.Values {
			switch v.Op {
			case ir.Phi:
				phis = append(phis, v)
			case ir.Return:
				results = append(results, v.Args...)
			}
			if b.values[v.ID] = b.instruction(v); !b.values[v.ID].raw {
				b.relyOn(b.values[v.ID].node)
			}
		}
	}
	for _, phi := range phis {
		for _, arg := range phi.Args {
			b.flow(b.use(arg), b.values[phi.ID].node)
		}
	}
	seen := map[*node]bool{}
	for _, v := range results {
		b.addResult(b.use(v), seen)
	}
	b.relyOn(r.signatures[fn.ID].result)
}

func (b *body) relyOn(n *node) {
	if n != nil && n.own != nil && n.own.like.Kind != ir.Func {
		b.pointers[b.fn.ID] = append(b.pointers[b.fn.ID], n)
	}
}

// use returns the node of a value that is passed on.
func (b *body) use(v *ir.Value) *node {
	p := b.values[v.ID]
	if p.field != nil || p.global != nil {
		b.share(v.Type.Elem, p.field, p.global)
	}
	return p.node
}

// relay returns a new node for a value that is one of the pointers that flow into it.
func (b *body) relay(t *ir.Type) *node {
	n := b.pointer(t)
	b.relays[n] = n != nil && n.own == nil
	return n
}

// as returns the node of the address v, where it is used as that of a t. Some conversions leave no instruction.
func (b *body) as(v *ir.Value, t *ir.Type) *node {
	p := b.values[v.ID]
	if p.node != nil && (p.own == b.shapeOf(t) || (p.own == nil && isUntyped(element(t)))) {
		return p.node
	}
	n := b.object(t)
	if b.flow(b.use(v), n); !p.raw {
		b.relyOn(n)
	}
	return n
}

func (b *body) instruction(v *ir.Value) pointerValue {
	var n *node
	switch v.Op {
	case ir.Const, ir.Return, ir.Zero, ir.Forget, ir.VaStart, ir.Distance, ir.Eq, ir.Ne, ir.Lt, ir.Le:
	case ir.Param, ir.ResultSlot:
		n = b.signatures[b.fn.ID].params[ArgumentOf(b.fn, v)]
	case ir.Phi:
		n = b.relay(v.Type)
	case ir.Alloca:
		n = b.object(v.Type.Elem)
	case ir.GlobalAddr:
		return b.globalAddress(v)
	case ir.FuncAddr:
		n = b.signatures[v.Func.ID].address
	case ir.Cast:
		n = b.relay(v.Type)
		b.flow(b.use(v.Args[0]), n)
		return pointerValue{node: n, raw: b.values[v.Args[0].ID].raw}
	case ir.FieldAddr, ir.ElemAddr, ir.Offset:
		return b.part(v)
	case ir.Load:
		n = b.pointer(v.Type)
		address, cell := b.access(v, v.Type, readAsBytes)
		b.flow(cell, n)
		b.flowIfRetyped(address, b.wild, n)
	case ir.Store:
		b.store(v)
	case ir.Copy:
		b.copyBytes(v.Args[0], v.Args[1])
	case ir.VaArg:
		n = b.pointer(v.Type)
		b.flow(b.unnamed, n)
	case ir.Call, ir.CallIndirect:
		n = b.call(v)
	default:
		n = b.unexplained(v)
	}
	return pointerValue{node: n}
}

// unexplained handles every instruction that is not known to keep types, such as a conversion to or from an integer.
func (b *body) unexplained(v *ir.Value) *node {
	for _, arg := range v.Args {
		b.flow(b.use(arg), b.wild)
	}
	n := b.pointer(v.Type)
	// A constant such as (void *)-1 is the address of no object.
	if n != nil && (v.Op != ir.IntToPointer || v.Args[0].Op != ir.Const) {
		b.flow(b.moved(b.wild), n)
	}
	return n
}

func (b *body) globalAddress(v *ir.Value) pointerValue {
	g, n := v.Global, b.globals[v.Global.ID]
	if n.own == b.shapeOf(v.Type.Elem) {
		return pointerValue{node: n, global: g}
	}
	// This file declares it with another type than the one that defines it.
	b.share(g.Type, nil, g)
	n = b.object(v.Type.Elem)
	b.flow(b.globals[g.ID], n)
	return pointerValue{node: n}
}

// part handles the address of a member or an element.
func (b *body) part(v *ir.Value) pointerValue {
	whole, t := b.values[v.Args[0].ID], v.Type.Elem
	switch {
	case whole.node == nil:
		// Arithmetic on null makes a pointer out of a number.
		return pointerValue{node: b.unexplained(v)}
	case v.Op == ir.FieldAddr:
		n := b.member(b.as(v.Args[0], v.Field.Owner), v.Field)
		return pointerValue{node: n, field: v.Field, raw: whole.raw || isLoose(v.Field)}
	case whole.own == b.shapeOf(t) && (v.Op == ir.ElemAddr || int64(v.Bits)%max(element(t).Size, 1) == 0):
		if v.Args[1].Op != ir.Const {
			whole.node = b.indexed(whole.node)
		}
		return whole
	}
	n := b.pointer(v.Type)
	b.flow(b.moved(b.use(v.Args[0])), n)
	return pointerValue{node: n, raw: whole.raw}
}

// access returns the nodes of the address of a Load or Store of a t, and of its cell if that holds a pointer.
func (b *body) access(v *ir.Value, t *ir.Type, asBytes marks) (address, cell *node) {
	p, declared := b.values[v.Args[0].ID], v.Args[0].Type.Elem
	if v.Field != nil || (t.Kind == ir.Pointer && declared.Kind == ir.Pointer) {
		t = declared
	}
	if address = b.as(v.Args[0], t); address.own == nil {
		b.mark(address, asBytes)
	}
	return address, b.cell(t, p.field, p.global)
}

func (b *body) store(v *ir.Value) {
	value, asBytes := v.Args[1], writtenAsBytes
	if value.Op == ir.Const {
		asBytes = 0 // no constant is part of an address
	}
	address, cell := b.access(v, value.Type, asBytes)
	n := b.use(value)
	b.flow(n, cell)
	b.flowIfRetyped(address, n, b.wild)
}

func (b *body) flowIfRetyped(address, from, to *node) {
	if from != nil && to != nil {
		b.when(address, address.isRetyped, func() { b.flow(from, to) })
	}
}

// copyBytes handles a struct assignment or a memcpy. Between objects of one type, each pointer lands in a cell like its own.
func (b *body) copyBytes(to, from *ir.Value) {
	target, source := b.use(withType(to)), b.use(withType(from))
	if target == nil || source == nil || target.own == nil || target.own != source.own {
		b.mark(target, writtenAsBytes)
		b.mark(source, readAsBytes)
		return
	}
	b.when(source, source.isRetyped, func() { b.expose(target.own, writtenAsBytes) })
	b.when(target, target.isRetyped, func() { b.expose(source.own, readAsBytes) })
}
