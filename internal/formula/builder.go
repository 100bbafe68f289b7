package formula

import (
	"encoding/binary"
	"math"

	"github.com/invsift/invsift/internal/ir"
	"github.com/invsift/invsift/internal/num"
)

// Builder makes Exprs. It returns one node for equal requests, and folds what is
// constant or trivial. Folding keeps the order of evaluation, so a test stays
// ahead of the partial operation that it protects.
//
// The zero value is ready for use, by one goroutine.
type Builder struct {
	nodes map[key]*Expr
	ids   map[*Expr]uint32
}

// key is an Expr in a form that == can compare.
type key struct {
	op     Op
	sort   Sort
	when   When
	index  int
	bits   uint64 // of a Float, or of an Int that fits
	rest   string // the ids of the Args, or the digits of a large Int
	typ    *ir.Type
	field  *ir.Field
	global *ir.Global
}

func (b *Builder) intern(e Expr) *Expr {
	if b.nodes == nil {
		b.nodes, b.ids = map[key]*Expr{}, map[*Expr]uint32{}
	}
	k := key{op: e.Op, sort: e.Sort, when: e.When, index: e.Index, typ: e.Type, field: e.Field, global: e.Global}
	switch small, fits := e.Int.Int64(); {
	case e.Op != Const:
		ids := make([]byte, 0, 16)
		for _, arg := range e.Args {
			ids = binary.LittleEndian.AppendUint32(ids, b.id(arg))
		}
		k.rest = string(ids)
	case e.Sort == Float:
		k.bits = math.Float64bits(e.Float)
	case fits:
		k.bits = uint64(small)
	default:
		k.rest = e.Int.String()
	}
	node, ok := b.nodes[k]
	if !ok {
		node = new(Expr)
		*node = e
		b.nodes[k] = node
	}
	return node
}

// id numbers nodes on first use, so that those of another Builder may be Args too.
func (b *Builder) id(e *Expr) uint32 {
	id, ok := b.ids[e]
	if !ok {
		id = uint32(len(b.ids))
		b.ids[e] = id
	}
	return id
}

// SortOf returns the sort of a value of C type t. That of a struct or union is
// Pointer, as for Param and Result.
func SortOf(t *ir.Type) Sort {
	switch {
	case t.IsInteger():
		return Int
	case t.Kind == ir.Float:
		return Float
	}
	return Pointer
}

// IsTrue reports whether e is the constant true.
func (e *Expr) IsTrue() bool { return e.Op == Const && e.Sort == Bool && e.Int.Is(1) }

// IsFalse reports whether e is the constant false.
func (e *Expr) IsFalse() bool { return e.Op == Const && e.Sort == Bool && e.Int.Is(0) }

// Bool returns a Const.
func (b *Builder) Bool(v bool) *Expr {
	if v {
		return b.intern(Expr{Op: Const, Sort: Bool, Int: num.One})
	}
	return b.intern(Expr{Op: Const, Sort: Bool})
}

// Int returns a Const.
func (b *Builder) Int(v num.Int) *Expr { return b.intern(Expr{Op: Const, Sort: Int, Int: v}) }

// Int64 returns a Const.
func (b *Builder) Int64(v int64) *Expr { return b.Int(num.Of(v)) }

// Float returns a Const.
func (b *Builder) Float(v float64) *Expr { return b.intern(Expr{Op: Const, Sort: Float, Float: v}) }

// Null returns the null pointer.
func (b *Builder) Null() *Expr { return b.intern(Expr{Op: Const, Sort: Pointer}) }

// Param returns the entry value of a parameter of type t.
func (b *Builder) Param(index int, t *ir.Type) *Expr {
	return b.intern(Expr{Op: Param, Sort: SortOf(t), Index: index, Type: t})
}

// Result returns the result, of type t.
func (b *Builder) Result(t *ir.Type) *Expr {
	return b.intern(Expr{Op: Result, Sort: SortOf(t), Type: t})
}

// HasResult says that the function returned a value.
func (b *Builder) HasResult() *Expr { return b.intern(Expr{Op: HasResult, Sort: Bool}) }

// GlobalAddr points to g.
func (b *Builder) GlobalAddr(g *ir.Global) *Expr {
	return b.intern(Expr{Op: GlobalAddr, Sort: Pointer, Global: g})
}

// Bound returns the variable of a range operation.
func (b *Builder) Bound(index int) *Expr { return b.intern(Expr{Op: Bound, Sort: Int, Index: index}) }

// Member points to a field of the struct or union at x.
func (b *Builder) Member(x *Expr, f *ir.Field) *Expr {
	return b.intern(Expr{Op: Member, Sort: Pointer, Args: []*Expr{x}, Field: f})
}

// Element points to element i of the array, of type array, at x.
func (b *Builder) Element(x, i *Expr, array *ir.Type) *Expr {
	return b.intern(Expr{Op: Element, Sort: Pointer, Args: []*Expr{x, i}, Type: array})
}

// Step moves x by n objects of type t.
func (b *Builder) Step(x, n *Expr, t *ir.Type) *Expr {
	if n.is(0) {
		return x
	}
	return b.intern(Expr{Op: Step, Sort: Pointer, Args: []*Expr{x, n}, Type: t})
}

// Load reads the scalar of type t at x.
func (b *Builder) Load(x *Expr, t *ir.Type, when When) *Expr {
	return b.intern(Expr{Op: Load, Sort: SortOf(t), Args: []*Expr{x}, Type: t, When: when})
}

// Readable says that there is a t at x.
func (b *Builder) Readable(x *Expr, t *ir.Type, when When) *Expr {
	return b.intern(Expr{Op: Readable, Sort: Bool, Args: []*Expr{x}, Type: t, When: when})
}

// Extent counts the objects of type t from x to the end of its array.
func (b *Builder) Extent(x *Expr, t *ir.Type, when When) *Expr {
	return b.intern(Expr{Op: Extent, Sort: Int, Args: []*Expr{x}, Type: t, When: when})
}

// IsString says that there is a string at x.
func (b *Builder) IsString(x *Expr, when When) *Expr {
	return b.intern(Expr{Op: IsString, Sort: Bool, Args: []*Expr{x}, When: when})
}

// ByteCount is the strlen of the string at x.
func (b *Builder) ByteCount(x *Expr, when When) *Expr {
	return b.intern(Expr{Op: ByteCount, Sort: Int, Args: []*Expr{x}, When: when})
}

// CharCount is the length of the string at x in UTF-16 units.
func (b *Builder) CharCount(x *Expr, when When) *Expr {
	return b.intern(Expr{Op: CharCount, Sort: Int, Args: []*Expr{x}, When: when})
}

// StringOrder compares the strings at x and y, each read in its own state.
func (b *Builder) StringOrder(x *Expr, xWhen When, y *Expr, yWhen When) *Expr {
	if x == y && xWhen == yWhen {
		return b.Int64(0)
	}
	return b.intern(Expr{Op: StringOrder, Sort: Int, Args: []*Expr{x, y}, When: xWhen, Index: int(yWhen)})
}

// Address is the pointer x as an Int.
func (b *Builder) Address(x *Expr) *Expr {
	if x.Op == Const {
		return b.Int64(0)
	}
	return b.intern(Expr{Op: Address, Sort: Int, Args: []*Expr{x}})
}

// Range returns ForAll, Exists, Sum, Min or Max of body, with Bound(index) going
// from lo up to, but not including, hi.
func (b *Builder) Range(op Op, index int, lo, hi, body *Expr) *Expr {
	empty := b.Le(hi, lo)
	switch {
	case op == ForAll && (empty.IsTrue() || body.Op == Const):
		return b.Or(empty, body)
	case op == Exists && (empty.IsTrue() || body.Op == Const):
		return b.And(b.Lt(lo, hi), body)
	}
	return b.intern(Expr{Op: op, Sort: body.Sort, Index: index, Args: []*Expr{lo, hi, body}})
}
