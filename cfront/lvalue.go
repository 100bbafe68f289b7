package cfront

import "github.com/invsift/invsift/internal/c/ir"

// An lvalue is a place that can be read and written: a variable, or memory.
type lvalue struct {
	typ      *ir.Type
	local    *local
	address  *ir.Value
	bitField *ir.Field
	place    *expr // that designates it, if any does
	// initializes is set for the store of its first value.
	initializes bool
}

func (l lvalue) initial() lvalue {
	l.initializes = true
	return l
}

// purpose says whether an object is accessed, or only has its address taken,
// which allows an index one past the end.
type purpose bool

const (
	forAccess  purpose = true
	forAddress purpose = false
)

func (b *lowerer) localLvalue(sym *symbol) lvalue {
	if home := b.local(sym); home.memory == nil {
		return lvalue{typ: sym.typ, local: home}
	}
	return lvalue{typ: sym.typ, address: b.local(sym).memory}
}

// lvalue also takes a struct or union that is only a value.
func (b *lowerer) lvalue(e *expr, why purpose) lvalue {
	found := b.locate(e, why)
	found.place = e
	return found
}

func (b *lowerer) locate(e *expr, why purpose) lvalue {
	switch e.kind {
	case objectExpr:
		return b.object(e)
	case literalExpr:
		b.initialize(b.localLvalue(e.sym), e.init)
		return b.localLvalue(e.sym)
	case pointeeExpr:
		return lvalue{typ: e.typ, address: b.pointer(e.x, why)}
	case memberExpr:
		base := b.lvalue(e.x, why).address
		b.Pos = e.pos
		return b.member(base, e.field(), e.typ)
	case elementExpr:
		array := b.lvalue(e.x, why).address
		index := b.value(e.y)
		b.Pos = e.pos
		if why == forAccess && e.x.kind == memberExpr && e.x.typ.Len < 0 {
			b.Emit(ir.Require, ir.VoidType, b.Emit(ir.Le, ir.BoolType, b.Const(ir.LongType, 0), index)).Text = "an index into a flexible array member is negative"
		}
		return lvalue{typ: e.typ, address: b.element(array, index, indexLimit(e.x, why))}
	}
	return lvalue{typ: e.typ, address: b.value(e)}
}

// pointer lowers one that is about to be followed. An access must stay within each row of variable length.
func (b *lowerer) pointer(e *expr, why purpose) *ir.Value {
	switch {
	case why == forAddress:
	case e.kind == decayExpr && e.x.kind == pointeeExpr:
		return b.decay(e, why)
	case e.rowLength != nil:
		row, index := b.pointer(e.x, why), b.value(e.y)
		length := b.value(e.rowLength)
		b.Pos = e.pos
		const outside = "an index is outside its row"
		b.Emit(ir.Require, ir.VoidType, b.Emit(ir.Le, ir.BoolType, b.Const(ir.LongType, 0), index)).Text = outside
		b.Emit(ir.Require, ir.VoidType, b.Emit(ir.Lt, ir.BoolType, index, length)).Text = outside
		v := b.Emit(ir.Offset, e.typ, row, index)
		v.Bits = e.bits
		return v
	}
	return b.value(e)
}

func (b *lowerer) object(e *expr) lvalue {
	b.Pos = e.pos
	sym := e.sym
	b.unmodelled(b.linker.unsure[sym])
	switch {
	case sym.kind == functionSymbol:
		return lvalue{typ: e.typ, address: b.FuncAddr(sym.function)}
	case sym.kind == staticSymbol:
		return lvalue{typ: e.typ, address: b.pointerTo(e.typ, b.GlobalAddr(b.linker.global(sym, b.unit)))}
	case sym.variableLength:
		return lvalue{typ: e.typ, address: b.pointerTo(e.typ, b.Read(b.local(sym).variable))}
	}
	return b.localLvalue(sym)
}

// pointerTo casts a pointer, unless its pointee is compatible with t.
func (b *lowerer) pointerTo(t *ir.Type, pointer *ir.Value) *ir.Value {
	switch {
	case ir.Compatible(pointer.Type.Elem, t):
		return pointer
	case pointer.Op == ir.Const:
		return b.Const(ir.PointerTo(t), 0)
	}
	return b.Emit(ir.Cast, ir.PointerTo(t), pointer)
}

func (b *lowerer) member(base *ir.Value, field *ir.Field, t *ir.Type) lvalue {
	target := lvalue{typ: t, address: b.Emit(ir.FieldAddr, ir.PointerTo(t), base)}
	target.address.Field = field
	if field.BitWidth > 0 {
		target.bitField = field
	}
	return target
}

// element checks the index against limit, unless that is negative.
func (b *lowerer) element(array, index *ir.Value, limit int64) *ir.Value {
	v := b.Emit(ir.ElemAddr, ir.PointerTo(array.Type.Elem.Elem), array, index)
	if limit >= 0 {
		v.Checked, v.Bits = true, uint64(limit)
	}
	return v
}

// indexLimit returns the bound on an index into the array, or -1 if its length is not to be trusted.
func indexLimit(array *expr, why purpose) int64 {
	length := array.typ.Len
	if array.kind == objectExpr && array.sym.global != nil && ir.Compatible(array.sym.global.Type, array.typ) {
		length = array.sym.global.Type.Len // another file may know it
	}
	switch {
	case length <= 0, length == 1 && endsOpenRecord(array):
		return -1
	case why == forAddress:
		return length + 1
	}
	return length
}

// endsOpenRecord reports whether e is the last member of something reached through
// a pointer, where old code declares one element and allocates more.
func endsOpenRecord(e *expr) bool {
	if e.kind != memberExpr {
		return false
	}
	for ; e.kind == memberExpr; e = e.x {
		if e.x.typ.Kind == ir.Struct && int(e.bits) != len(e.x.typ.Fields)-1 {
			return false
		}
	}
	return e.kind == pointeeExpr
}

func (b *lowerer) decay(e *expr, why purpose) *ir.Value {
	array := e.x
	if array.kind == objectExpr && array.sym.variableLength {
		return b.pointerTo(array.typ.Elem, b.Read(b.local(array.sym).variable))
	}
	address := b.lvalue(array, why).address
	b.Pos = e.pos
	if elem := array.typ.Elem; fixedPart(elem) != elem {
		return b.Emit(ir.Cast, ir.PointerTo(elem), address)
	}
	return b.element(address, b.Const(ir.LongType, 0), indexLimit(array, forAddress))
}

// load yields the address of a struct or union, and the value of a scalar.
func (b *lowerer) load(source lvalue) *ir.Value {
	switch home := source.local; {
	case source.typ.IsRecord():
		return source.address
	case home != nil:
		if home.isSet != nil {
			b.Emit(ir.Require, ir.VoidType, b.Read(home.isSet)).Text = home.name + " is read before it is set"
		}
		return b.Read(home.variable)
	}
	v := b.Emit(ir.Load, source.typ.Unqualified(), source.address)
	v.Field, v.Checked = source.bitField, source.typ.Volatile
	b.noteAccess(touch{source.place, false}, v)
	return v
}

// store takes a value as load yields it, and returns what the target then holds.
func (b *lowerer) store(target lvalue, value *ir.Value) *ir.Value {
	switch home := target.local; {
	case target.typ.IsRecord():
		if target.typ.Size > 0 {
			v := b.Emit(ir.Copy, ir.VoidType, target.address, value)
			v.Bits, v.Initializes = uint64(target.typ.Size), target.initializes
		}
		return target.address
	case home != nil:
		b.Write(home.variable, value)
		home.stores++
		if home.isSet != nil {
			b.Write(home.isSet, b.Const(ir.BoolType, 1))
		}
		return value
	}
	v := b.Emit(ir.Store, ir.VoidType, target.address, value)
	v.Field, v.Checked, v.Initializes = target.bitField, target.typ.Volatile, target.initializes
	b.noteAccess(touch{target.place, true}, v)
	return b.cutToBitField(value, target.bitField)
}

func (b *lowerer) cutToBitField(value *ir.Value, field *ir.Field) *ir.Value {
	t := value.Type
	switch {
	case field == nil || field.BitWidth == t.Width():
		return value
	case !t.Signed:
		return b.Emit(ir.And, t, value, b.Const(t, 1<<field.BitWidth-1))
	}
	spare := b.Const(ir.IntType, uint64(t.Width()-field.BitWidth))
	return b.Emit(ir.Shr, t, b.Emit(ir.Shl, t, value, spare), spare)
}

// snapshot reads a volatile struct or union into a temporary, and returns the address of that.
func (b *lowerer) snapshot(source lvalue) *ir.Value {
	temporary := b.Alloca(source.typ)
	v := b.Emit(ir.Copy, ir.VoidType, temporary, source.address)
	v.Bits, v.Checked = uint64(source.typ.Size), true
	return temporary
}
