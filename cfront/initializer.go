package cfront

import (
	"encoding/binary"
	"maps"
	"math"
	"slices"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
)

// The limits on initialisers; docs/limits.md lists them.
const (
	maxInitializerParts = 2_000_000 // in one unit
	maxInitializedSize  = 64 << 20  // of one object, up to its last part
)

// initializer reads the initialiser of an object of type t. Its typ is t, completed.
func (c *checker) initializer(t *ir.Type, n *cc.Initializer) *initializer {
	if t.Kind != ir.Array && !c.isComplete(t) {
		c.fail("an object of the incomplete type %s cannot be initialised", t)
	}
	root := &initializer{typ: t}
	if n.Case == cc.InitializerInitList {
		c.braced(root, n.InitializerList)
	} else if e := c.expr(n.AssignmentExpression); !c.setWhole(root, e) {
		c.fail("%s cannot be initialised from %s", t, e.typ)
	}
	if t.Kind == ir.Array && t.Len < 0 {
		root.typ = c.fixedArray(t.Elem, root.length())
	}
	return root
}

// setWhole gives node the value e, unless e can only be meant for the first of its parts.
func (c *checker) setWhole(node *initializer, e *expr) bool {
	switch t := node.typ; {
	case !isAggregate(t), t.IsRecord() && e.typ.IsRecord() && c.records[t] == c.records[e.typ]:
		node.value, node.parts = c.assignable(c.rvalue(e), t), nil
	case isStringFor(e, t):
		node.parts = nil
		for i := range min(e.typ.Len, capacity(t)) {
			var unit [8]byte
			copy(unit[:t.Elem.Size], e.sym.image[i*t.Elem.Size:])
			c.part(node, i).value = c.number(c.unqualified(t.Elem), binary.LittleEndian.Uint64(unit[:]))
		}
		if dependsOnClock(e.sym.image) && len(node.parts) > 0 {
			node.parts[0].value = c.unknown(c.unqualified(t.Elem), "the time of compilation")
		}
	default:
		return false
	}
	return true
}

func isStringFor(e *expr, t *ir.Type) bool {
	return e.kind == objectExpr && e.sym.image != nil && t.Kind == ir.Array && t.Elem.Kind == ir.Int && t.Elem.Size == e.typ.Elem.Size
}

// A cursor is the part of an aggregate that the next item initialises.
type cursor struct {
	node  *initializer
	index int64
}

// cursors lead from the innermost braces to the current part.
type cursors []cursor

func (path cursors) last() *cursor { return &path[len(path)-1] }

func (at *cursor) exhausted() bool { return at.index >= capacity(at.node.typ) }

func (at *cursor) advance() {
	at.index++
	if at.node.typ.Kind == ir.Union {
		at.index = capacity(at.node.typ)
	}
}

func capacity(t *ir.Type) int64 {
	switch {
	case t.IsRecord():
		return int64(len(t.Fields))
	case t.Len < 0:
		return math.MaxInt64
	}
	return t.Len
}

// An item is one initialiser of a list. Its expression is checked once, though a range may repeat it.
type item struct {
	*cc.Initializer
	e *expr
}

func (c *checker) braced(node *initializer, list *cc.InitializerList) {
	node.value, node.parts = nil, nil
	if isVector(node.typ) || node.typ.Kind == ir.Opaque && list != nil && list.InitializerList != nil {
		for ; list != nil; list = list.InitializerList {
			c.braced(&initializer{typ: longDoubleType}, &cc.InitializerList{Initializer: list.Initializer})
		}
		c.unmodelled("a vector initialiser")
		node.value = c.unknown(c.unqualified(node.typ), node.typ.Name)
		return
	}
	path := cursors{{node: node}}
	for first := true; list != nil; list, first = list.InitializerList, false {
		it := item{Initializer: list.Initializer}
		if it.Case == cc.InitializerExpr {
			it.e = c.expr(it.AssignmentExpression)
		}
		switch {
		case list.Designation != nil:
			path = c.designate(path[:1], list.Designation.DesignatorList, it)
		case !isAggregate(node.typ) && it.e == nil:
			c.braced(node, it.InitializerList)
			return
		case !isAggregate(node.typ), first && it.e != nil && isStringFor(it.e, node.typ):
			c.setWhole(node, it.e)
			return
		default:
			path = c.place(path, it)
		}
	}
	if !isAggregate(node.typ) {
		node.value = c.convert(c.number(ir.IntType, 0), node.typ)
	}
}

// place gives the item to the current part, and moves on. As in gcc, one too many is ignored.
func (c *checker) place(path cursors, it item) cursors {
	for len(path) > 1 && path.last().exhausted() {
		path = path[:len(path)-1]
		path.last().advance()
	}
	for !path.last().exhausted() {
		part := c.part(path.last().node, path.last().index)
		if it.e == nil {
			c.braced(part, it.InitializerList)
		} else if !c.setWhole(part, it.e) {
			path = append(path, cursor{node: part})
			continue
		}
		path.last().advance()
		break
	}
	return path
}

// designate moves the cursor as the designators say, and places the item there.
func (c *checker) designate(path cursors, list *cc.DesignatorList, it item) cursors {
	finish := func(path cursors) cursors {
		if list.DesignatorList == nil {
			return c.place(path, it)
		}
		return c.designate(c.descend(path), list.DesignatorList, it)
	}
	n, t := list.Designator, path.last().node.typ
	c.at(n.Token)
	if n.Case == cc.DesignatorField || n.Case == cc.DesignatorField2 {
		name := n.Token2.SrcStr()
		if n.Case == cc.DesignatorField2 {
			name = n.Token.SrcStr()
		}
		for i, index := range c.pathTo(t, name) {
			if i > 0 {
				path = c.descend(path)
			}
			path.last().index = int64(index)
		}
		return finish(path)
	}
	first := c.integerConstant(n.ConstantExpression, "an array designator")
	last := first
	if n.Case == cc.DesignatorIndex2 {
		last = c.integerConstant(n.ConstantExpression2, "an array designator")
	}
	if t.Kind != ir.Array || first < 0 || last < first || last >= capacity(t) {
		c.fail("the designator is outside %s", t)
	}
	c.checkParts(last - first + 1)
	if first < last && it.e != nil && it.e.effects {
		c.unmodelled("a range designator whose value has effects")
	}
	var after cursors
	for index := first; index <= last; index++ {
		path.last().index = index
		after = finish(slices.Clone(path))
	}
	return after
}

func (c *checker) descend(path cursors) cursors {
	return append(path, cursor{node: c.part(path.last().node, path.last().index)})
}

// part returns an element or member of node. Of a union it discards any other.
func (c *checker) part(node *initializer, index int64) *initializer {
	c.checkParts(1)
	c.parts++
	node.value = nil
	if part := node.parts[index]; part != nil {
		return part
	}
	part := &initializer{typ: node.typ.Elem}
	if node.typ.IsRecord() {
		part.typ = node.typ.Fields[index].Type
	}
	if index > maxInitializedSize || node.offset(index) > maxInitializedSize {
		c.fail("an initialiser reaches beyond the limit of %d MiB", maxInitializedSize>>20)
	}
	if node.typ.Kind == ir.Union {
		node.parts = nil
	}
	put(&node.parts, index, part)
	return part
}

func (c *checker) checkParts(more int64) {
	if more > maxInitializerParts-c.parts {
		c.fail("the initialisers have more than the limit of %d parts", maxInitializerParts)
	}
}

// indices lists the parts in the order of their addresses.
func (node *initializer) indices() []int64 { return slices.Sorted(maps.Keys(node.parts)) }

func (node *initializer) offset(index int64) int64 {
	if node.typ.IsRecord() {
		return node.typ.Fields[index].Offset
	}
	return index * node.typ.Elem.Size
}

func (node *initializer) length() (length int64) {
	for index := range node.parts {
		length = max(length, index+1)
	}
	return length
}

// extent is the size of the object, with what a flexible array member adds.
func (node *initializer) extent() int64 {
	if last := int64(len(node.typ.Fields) - 1); node.typ.Kind == ir.Struct && node.parts[last] != nil {
		if tail := node.parts[last]; tail.typ.Kind == ir.Array {
			return max(node.typ.Size, node.offset(last)+tail.offset(tail.length()))
		}
	}
	return node.typ.Size
}
