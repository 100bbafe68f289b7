package effects

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// C's type rules say which accesses cannot overlap, but real programs break them and
// gcc compiles them as written. So the rules are used only where every pointer is shown
// to point to an object of its own type. A pointer for which that is not shown is retyped.
//
// The analysis follows pointers through the whole program, in a graph with a node for each
// pointer value and each kind of memory cell (retype_graph.go). A pointer keeps its type
// through assignments, calls, members and elements, and through a void * or char * that
// only ever holds that one type. New memory takes the type under which it is used, if there
// is just one. Every other way to make a pointer is a flow from the node wild.
//
// Code without source is taken to obey the rules. It may hand any pointer that it could
// get hold of back to us, under the same type.

// retyping is the state of that analysis.
type retyping struct {
	*Program
	graph
	shapes

	// hasClients is set if the program is a library, so that anything may come to it as a void *.
	hasClients bool
	wild       *node // pointers that are kept as numbers, as bytes or under another type
	unnamed    *node // the variable arguments of all calls

	cells      map[cellKey]*node
	globals    []*node // their addresses, by ID
	signatures []*signature
	indirect   map[*shape]*signature // of all calls through pointers of one type
	exposed    map[exposure]bool
	members    map[*ir.Field]marks // what may happen to each member that is an array, in any struct
	pointers   [][]*node           // by function: those whose types its accesses rely on
	calls      [][]*ir.Function    // by function: its callees, less the comparators that only the library calls
}

// findRetyping sets Summary.Puns, once the summaries of the groups are otherwise complete.
func (p *Program) findRetyping(groups [][]*ir.Function) {
	main := p.program.Function("main")
	r := &retyping{
		Program: p, shapes: newShapes(), hasClients: main == nil || main.Unit == nil,
		cells: map[cellKey]*node{}, indirect: map[*shape]*signature{}, exposed: map[exposure]bool{}, members: map[*ir.Field]marks{},
		signatures: make([]*signature, len(p.program.Funcs)), pointers: make([][]*node, len(p.program.Funcs)),
		calls: make([][]*ir.Function, len(p.program.Funcs)),
	}
	r.wild, r.unnamed = &node{pointsTo: mixed}, &node{}
	r.flow(r.wild, r.unnamed)
	r.mark(r.wild, handedOut)
	for _, g := range p.program.Globals {
		r.globals = append(r.globals, r.object(g.Type))
	}
	for _, fn := range p.program.Funcs {
		r.declare(fn)
	}
	for _, g := range p.program.Globals {
		r.initialise(g)
	}
	for _, fn := range slices.Concat(groups...) {
		r.define(fn)
	}
	r.solve()

	for _, group := range groups {
		puns := slices.ContainsFunc(group, r.puns)
		for _, fn := range group {
			p.Of(fn).Puns = puns
		}
	}
	r.recordMemory()
}

// puns reports whether fn or a callee has a pointer that may be retyped. A function is also
// judged on calls that the program never makes, so a void * that it is given may be anything.
func (r *retyping) puns(fn *ir.Function) bool {
	const arena = carved | handedOut // a member whose pieces a client gets as void *, and gives types
	isDoubtful := func(n *node) bool { return n.isRetyped() || n.marks&given != 0 || r.members[n.member]&arena == arena }
	return slices.ContainsFunc(r.pointers[fn.ID], isDoubtful) ||
		slices.ContainsFunc(r.calls[fn.ID], func(callee *ir.Function) bool { return r.Of(callee).Puns })
}

func (r *retyping) recordMemory() {
	for i, g := range r.program.Globals {
		marks := r.globals[i].marks
		r.pools[g] = marks&(pooled|carved) != 0 || hasPart(g.Type, func(t *ir.Type) bool {
			// A client may pass g to whatever retypes such a member.
			isRetyped := func(f *ir.Field) bool { return r.members[f]&(pooled|carved) != 0 }
			return (t.Kind == ir.Array && marks&handedOut != 0) || (!r.IsPrivateGlobal(g) && slices.ContainsFunc(t.Fields, isRetyped))
		})
	}
	for key, cell := range r.cells {
		if cell.isRetyped() {
			r.retypedInMemory[outlineOf(key.pointer.like)] = true
		}
	}
}

// IsPool reports whether the program or its client may keep objects of other types in g.
// A pointer of any type may then reach it, also one that a caller made from such an object.
func (p *Program) IsPool(g *ir.Global) bool { return p.pools[g] && !g.ReadOnly }

// MayHoldRetyped reports whether a pointer of type t that lies in memory may point to an object of another type.
func (p *Program) MayHoldRetyped(t *ir.Type) bool { return p.retypedInMemory[outlineOf(t)] }

// pointer returns a new node for pointers of type t, or nil if t is not a pointer.
func (r *retyping) pointer(t *ir.Type) *node {
	switch {
	case t.Kind != ir.Pointer:
		return nil
	case isUntyped(element(t.Elem)):
		return &node{}
	}
	return r.object(t.Elem)
}

// object returns a new node for pointers to objects of type t, or into arrays of them.
func (r *retyping) object(t *ir.Type) *node {
	own := r.shapeOf(t)
	n := &node{own: own, pointsTo: own, usedAs: own}
	r.watch(n, func() {
		if n.usedAs == mixed {
			r.mark(n, reused|pooled)
		}
		r.expose(own, n.marks)
	})
	return n
}

// takeType makes n a source of memory that has whatever type it is used as.
func (r *retyping) takeType(n *node) {
	r.watch(n, func() {
		r.update(n, n.usedAs, nil, 0)
		if n.usedAs != nil && n.usedAs != mixed {
			r.expose(n.usedAs, n.marks)
		}
	})
}

// member returns the node of a member of what whole points to.
func (r *retyping) member(whole *node, f *ir.Field) *node {
	n, passed := r.object(f.Type), pooled|handedOut|carved
	if n.member = f; isLoose(f) {
		n.pointsTo = mixed
	} else if f.Type.Kind != ir.Array {
		// A cast can lead from a member to the struct around it, as in container_of.
		passed |= reused
	}
	r.when(whole, whole.isRetyped, func() { r.update(n, mixed, nil, 0) })
	r.watch(n, func() {
		if r.mark(whole, n.marks&passed); f.Type.Kind == ir.Array {
			r.members[f] |= n.marks
		}
	})
	return n
}

// indexed returns the node of a pointer that lies some elements from one of n, which has a type.
func (r *retyping) indexed(n *node) *node {
	to := r.object(n.own.like)
	r.flow(n, to)
	r.carve(to)
	return to
}

// carve takes n, whose place in its array varies, for an allocation if a client gets it without a type.
func (r *retyping) carve(n *node) {
	r.when(n, func() bool { return n.marks&returned != 0 }, func() { r.mark(n, carved) })
}

// moved returns the node of a pointer that lies any number of bytes from one of n.
func (r *retyping) moved(n *node) *node {
	to := &node{pointsTo: mixed}
	r.carve(to)
	r.watch(to, func() {
		if r.mark(n, to.marks&backward); to.usedAs != nil {
			r.update(n, nil, mixed, 0)
		}
	})
	return to
}
