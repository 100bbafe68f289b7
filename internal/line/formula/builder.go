package formula

import (
	"encoding/binary"
	"math"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
)

// Builder makes Exprs. It returns one node for equal requests, and folds what is
// constant or trivial. Folding keeps the order of evaluation, so a test stays
// ahead of the partial operation that it protects.
//
// The zero value is ready for use, by one goroutine.
type Builder struct {
	nodes    map[key]*Expr
	ids      map[*Expr]uint32
	overflow map[string]uint64
}

// key is an Expr in a form that == can compare.
type key struct {
	args   [3]*Expr // the first of them
	typ    *ir.Type
	field  *ir.Field
	global *ir.Global
	bits   uint64 // the Index, a Float, an Int that fits, or the id of what does not fit here
	form   uint64 // the Op, Sort and When, and whether bits is an id
}

func (b *Builder) intern(e Expr, args ...*Expr) *Expr {
	if b.nodes == nil {
		b.nodes, b.ids, b.overflow = map[key]*Expr{}, map[*Expr]uint32{}, map[string]uint64{}
	}
	k := key{typ: e.Type, field: e.Field, global: e.Global, bits: uint64(e.Index), form: uint64(e.Op)<<24 | uint64(e.Sort)<<16 | uint64(e.When)<<8}
	rest := args[copy(k.args[:], args):]
	switch small, fits := e.Int.Int64(); {
	case len(rest) > 0:
		k.bits, k.form = b.overflowID(b.listID(rest)), k.form|1
	case !fits:
		k.bits, k.form = b.overflowID(e.Int.String()), k.form|1
	case e.Op == Const && e.Sort == Float:
		k.bits = math.Float64bits(e.Float)
	case e.Op == Const:
		k.bits = uint64(small)
	}
	node, ok := b.nodes[k]
	if !ok {
		node = new(Expr)
		*node = e
		node.Args = append(node.Args, args...)
		b.nodes[k] = node
	}
	return node
}

// listID spells a list of nodes, which may come from another Builder, as a string.
func (b *Builder) listID(list []*Expr) string {
	ids := make([]byte, 0, 64)
	for _, e := range list {
		id, ok := b.ids[e]
		if !ok {
			id = uint32(len(b.ids))
			b.ids[e] = id
		}
		ids = binary.LittleEndian.AppendUint32(ids, id)
	}
	return string(ids)
}

func (b *Builder) overflowID(text string) uint64 {
	id, ok := b.overflow[text]
	if !ok {
		id = uint64(len(b.overflow))
		b.overflow[text] = id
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
	return b.intern(Expr{Op: Member, Sort: Pointer, Field: f}, x)
}

// Element points to element i of the array, of type array, at x.
func (b *Builder) Element(x, i *Expr, array *ir.Type) *Expr {
	return b.intern(Expr{Op: Element, Sort: Pointer, Type: array}, x, i)
}

// Step moves x by n objects of type t.
func (b *Builder) Step(x, n *Expr, t *ir.Type) *Expr {
	if n.is(0) {
		return x
	}
	return b.intern(Expr{Op: Step, Sort: Pointer, Type: t}, x, n)
}

// Load reads the scalar of type t at x.
func (b *Builder) Load(x *Expr, t *ir.Type, when When) *Expr {
	return b.intern(Expr{Op: Load, Sort: SortOf(t), Type: t, When: when}, x)
}

// Readable says that there is a t at x.
func (b *Builder) Readable(x *Expr, t *ir.Type, when When) *Expr {
	return b.intern(Expr{Op: Readable, Sort: Bool, Type: t, When: when}, x)
}

// Extent counts the objects of type t from x to the end of its array.
func (b *Builder) Extent(x *Expr, t *ir.Type, when When) *Expr {
	return b.intern(Expr{Op: Extent, Sort: Int, Type: t, When: when}, x)
}

// IsString says that there is a string at x.
func (b *Builder) IsString(x *Expr, when When) *Expr {
	return b.intern(Expr{Op: IsString, Sort: Bool, When: when}, x)
}

// ByteCount is the strlen of the string at x.
func (b *Builder) ByteCount(x *Expr, when When) *Expr {
	return b.intern(Expr{Op: ByteCount, Sort: Int, When: when}, x)
}

// CharCount is the length of the string at x in UTF-16 units.
func (b *Builder) CharCount(x *Expr, when When) *Expr {
	return b.intern(Expr{Op: CharCount, Sort: Int, When: when}, x)
}

// StringOrder compares the strings at x and y, each read in its own state.
func (b *Builder) StringOrder(x *Expr, xWhen When, y *Expr, yWhen When) *Expr {
	if x == y && xWhen == yWhen {
		return b.Int64(0)
	}
	return b.intern(Expr{Op: StringOrder, Sort: Int, When: xWhen, Index: int(yWhen)}, x, y)
}

// Address is the pointer x as an Int.
func (b *Builder) Address(x *Expr) *Expr {
	if x.Op == Const {
		return b.Int64(0)
	}
	return b.intern(Expr{Op: Address, Sort: Int}, x)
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
	return b.intern(Expr{Op: op, Sort: body.Sort, Index: index}, lo, hi, body)
}

// Rebind returns a line about one parameter as it reads with another pointer in its place, in the given state.
func (b *Builder) Rebind(line *Line, pointer *Expr, when When) *Line {
	rebind := b.restater(pointer, when)
	return &Line{Text: line.Text, Guard: rebind(line.Guard), InRange: rebind(line.InRange), Body: rebind(line.Body)}
}

// AtEntry returns e with its numbers and extents read in the state at entry. Strings are read as before.
func (b *Builder) AtEntry(e *Expr) *Expr { return b.restater(nil, Entry)(e) }

// restater returns a function that moves a formula to a state, and puts pointer, if not nil, in place of each parameter.
func (b *Builder) restater(pointer *Expr, when When) (restate func(*Expr) *Expr) {
	done := map[*Expr]*Expr{}
	return func(e *Expr) *Expr {
		if e.Op == Param && pointer != nil {
			return pointer
		}
		if done[e] == nil {
			args, head := make([]*Expr, len(e.Args)), *e
			for i, arg := range e.Args {
				args[i] = restate(arg)
			}
			if head.Args = nil; e.Op == Load || e.Op == Readable || e.Op == Extent {
				head.When = when
			}
			done[e] = b.intern(head, args...)
		}
		return done[e]
	}
}
