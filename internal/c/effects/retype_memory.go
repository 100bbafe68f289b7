package effects

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// cellKey names the memory cells that share a node. For typed pointers that is all cells
// of one type, as a client may copy any to any other. Cells of void * and char * hold
// unrelated things, so those of each member and each global are kept apart.
type cellKey struct {
	pointer *shape
	field   *ir.Field
	global  *ir.Global
}

// cell returns the node of the pointers of type t in a member or a global, or else anywhere.
func (r *retyping) cell(t *ir.Type, field *ir.Field, global *ir.Global) *node {
	if t = element(t); t.Kind != ir.Pointer {
		return nil
	}
	key := cellKey{pointer: r.shapeOf(t)}
	if isUntyped(element(t.Elem)) {
		if key.field = field; field == nil {
			key.global = global
		}
	}
	if r.cells[key] != nil {
		return r.cells[key]
	}
	n := r.pointer(t)
	r.cells[key] = n
	if n.own == nil {
		isPrivate := key.global != nil && r.IsPrivateGlobal(global)
		r.receive(n, t, r.hasClients && !isPrivate)
		if !isPrivate {
			r.handOut(n, t)
		}
	}
	return n
}

// receive notes that n, a void * or a char *, comes from a caller or from memory.
func (r *retyping) receive(n *node, t *ir.Type, fromAnyone bool) {
	r.mark(n, given)
	if r.takeType(n); fromAnyone || t.Elem.Kind != ir.Void {
		r.update(n, mixed, nil, 0)
	}
}

// handOut notes that code without source may get the pointers of n, under the type t.
func (r *retyping) handOut(n *node, t *ir.Type) {
	switch {
	case t.Kind != ir.Pointer:
	case t.Elem.Kind == ir.Void:
		r.mark(n, handedOut)
	case !isUntyped(element(t.Elem)):
		r.flow(n, r.cell(t, nil, nil))
	}
}

// share notes that the cells of a member or a global are also reached through pointers to them.
func (r *retyping) share(t *ir.Type, field *ir.Field, global *ir.Global) {
	named, any := r.cell(t, field, global), r.cell(t, nil, nil)
	r.flow(named, any)
	r.flow(any, named)
}

type exposure struct {
	object  *shape
	written bool
}

// expose draws the consequences for the pointers within objects of one shape, when
// those are accessed as something else: they may turn up anywhere, or be replaced by any.
func (r *retyping) expose(object *shape, m marks) {
	if m&(readAsBytes|reused) != 0 {
		r.exposeCells(object.like, nil, false)
	}
	if m&(writtenAsBytes|reused) != 0 {
		r.exposeCells(object.like, nil, true)
	}
}

func (r *retyping) exposeCells(t *ir.Type, field *ir.Field, written bool) {
	if t = element(t); t.IsRecord() || field == nil {
		key := exposure{r.shapeOf(t), written}
		if r.exposed[key] {
			return
		}
		r.exposed[key] = true
	}
	for _, f := range t.Fields {
		r.exposeCells(f.Type, f, written)
	}
	if cell := r.cell(t, field, nil); written {
		r.flow(r.wild, cell)
	} else {
		r.flow(cell, r.wild)
	}
}

// initialise adds the pointers in the initial value of g.
func (r *retyping) initialise(g *ir.Global) {
	if g.Unfollowed {
		r.flow(r.globals[g.ID], r.wild)
	}
	if g.Unfollowed || g.InitUnknown {
		r.share(g.Type, nil, g)
		r.mark(r.globals[g.ID], writtenAsBytes)
	}
	for _, reloc := range g.Relocs {
		t, cell := ir.VoidType, r.wild
		if path, holder := pathTo(g.Type, reloc.Offset, isPointer); holder != nil && !slices.ContainsFunc(path, isLoose) {
			t, cell = holder.Elem, r.cell(holder, last(path), g)
		}
		if reloc.Func != nil {
			r.flow(r.signatures[reloc.Func.ID].address, cell)
		} else {
			r.flow(r.addressIn(reloc.Global, reloc.Addend, t), cell)
		}
	}
}

// addressIn returns the node of a pointer to a t, at an offset in g.
func (r *retyping) addressIn(g *ir.Global, offset int64, t *ir.Type) *node {
	n := r.globals[g.ID]
	path, part := pathTo(g.Type, offset, func(part *ir.Type) bool { return t.Kind == ir.Void || r.shapeOf(part) == r.shapeOf(t) })
	if part == nil {
		r.share(g.Type, nil, g)
		return r.moved(n)
	}
	for _, f := range path {
		n = r.member(n, f)
	}
	r.share(part, last(path), g)
	return n
}

// pathTo returns the outermost wanted part of a t that starts at offset, if there is one, and the members that lead to it.
func pathTo(t *ir.Type, offset int64, wanted func(*ir.Type) bool) (path []*ir.Field, part *ir.Type) {
	for {
		if t = element(t); t.Size > 0 && (len(path) == 0 || last(path).Type.Kind == ir.Array) {
			offset %= t.Size
		}
		if offset == 0 && wanted(t) {
			return path, t
		}
		i := slices.IndexFunc(t.Fields, func(f *ir.Field) bool {
			return f.Offset <= offset && (offset < f.Offset+f.Type.Size || f.Type.Size == 0)
		})
		if i < 0 {
			return nil, nil
		}
		path, offset, t = append(path, t.Fields[i]), offset-t.Fields[i].Offset, t.Fields[i].Type
	}
}

func isPointer(t *ir.Type) bool { return t.Kind == ir.Pointer }

func last(path []*ir.Field) *ir.Field {
	if len(path) == 0 {
		return nil
	}
	return path[len(path)-1]
}
