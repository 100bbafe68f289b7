package infer

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// write is a change to memory. Addresses that are written differently are taken to differ.
type write struct {
	address *expr
	typ     *ir.Type
	// value is nil if the write stands for any change to the region of address.
	value *expr
	// lo and hi, if set, make it a write for each value of bound from one to the other.
	lo, hi *expr
	// isRead is set if it changes nothing, and only keeps the unknown that a read has found there.
	isRead bool
}

func (w write) isCell() bool { return w.value != nil && w.lo == nil }

// read returns what a path has left at an address.
func (x *explorer) read(p *path, address *expr, t *ir.Type) *expr {
	region := address.region()
	for _, w := range slices.Backward(p.writes) {
		switch {
		case w.isCell() && w.address.is(address):
			return w.value
		case w.isCell():
		case w.address.region() == region, w.value == nil && w.address.op == opUnknown && w.address.is(address.root()):
			value := x.unknown(t)
			p.writes = append(p.writes, write{address: address, typ: t, value: value, isRead: true})
			return value
		}
	}
	if pointee := address.pointee(); address.isInLocal() || pointee != nil && pointee.Size != t.Size && address.root().op != opUnknown {
		return x.unknown(t)
	}
	return load(opOld, address, t)
}

// requireReadable notes that the pointer that an address comes from is not null.
func (x *explorer) requireReadable(p *path, address *expr) {
	if root := address.root(); root.op == opParam {
		x.require(p, compare(root, "!=", null))
	}
}

func (x *explorer) update(p *path, v *ir.Value, args []*expr) {
	x.requireReadable(p, args[0])
	switch t := v.Args[0].Type.Elem; {
	case v.Op == ir.Store:
		p.writes = append(p.writes, write{address: args[0], typ: v.Args[1].Type, value: x.asValueOf(t, args[1], p)})
	case t.Size != int64(v.Bits):
		p.forget(args[0], t)
	case v.Op == ir.Copy:
		x.copyObject(p, args[0], args[1], t)
	default:
		x.copyObject(p, args[0], nil, t)
	}
}

// copyObject copies an object of type t, or with no source clears it.
func (x *explorer) copyObject(p *path, to, from *expr, t *ir.Type) {
	switch {
	case t.Kind == ir.Struct:
		for _, field := range t.Fields {
			source := from
			if from != nil {
				source = member(from, field)
			}
			x.copyObject(p, member(to, field), source, field.Type)
		}
	case t.Kind == ir.Array && from == nil && t.Elem.IsScalar():
		x.fill(p, first(to, t.Elem), number(t.Len), t.Elem, func(*expr) *expr { return zeroOf(t.Elem) })
	case !t.IsScalar():
		p.forget(to, t)
	case from == nil:
		p.writes = append(p.writes, write{address: to, typ: t, value: zeroOf(t)})
	default:
		p.writes = append(p.writes, write{address: to, typ: t, value: x.read(p, from, t)})
	}
}

func zeroOf(t *ir.Type) *expr {
	if t.Kind == ir.Pointer {
		return null
	}
	return number(0)
}

// forget records a change to the region of an address.
func (p *path) forget(address *expr, t *ir.Type) {
	p.writes = append(p.writes, write{address: address, typ: t})
}

// fill writes count elements from an address on. element gives the value of each, by its distance from the first.
func (x *explorer) fill(p *path, to, count *expr, t *ir.Type, element func(at *expr) *expr) {
	x.subscripted[to.region()] = true
	p.writes = append(p.writes, write{address: step(to, bound), typ: t, value: element(bound), lo: number(0), hi: plus(count, -1)})
}

func (x *explorer) call(p *path, v *ir.Value, args []*expr) {
	callee := v.Func
	if v.Op == ir.Call && x.isWorthInlining(p, callee) && len(args) >= len(callee.Params) {
		inner := newFrame(callee)
		for _, formal := range append([]*ir.Value{callee.ResultSlot}, callee.Params...) {
			if formal != nil {
				inner.values[formal.ID] = args[effects.ArgumentOf(callee, formal)]
			}
		}
		p.frames = append(p.frames, inner)
		return
	}
	result := x.unknown(v.Type)
	switch {
	case v.Op == ir.CallIndirect:
		x.requireReadable(p, args[0])
	case callee.NoReturn:
		p.ending = abandoned
	case callee.Unit != nil:
		x.forgetWrites(p, callee, args)
	default:
		if known := x.library(p, v, args); known != nil {
			p.top().values[v.ID] = known
			return
		}
	}
	for _, arg := range args {
		if arg.isInLocal() {
			p.forget(arg.root(), nil)
		}
	}
	p.top().values[v.ID] = result
}

func (x *explorer) isWorthInlining(p *path, callee *ir.Function) bool {
	isActive := func(f frame) bool { return f.fn == callee }
	return len(callee.Blocks) > 0 && !callee.Type.Variadic && len(p.frames) < maxCallDepth && x.effects.Of(callee).Size <= maxInlined &&
		!slices.ContainsFunc(p.frames, isActive)
}

// forgetWrites gives unknown values to what a callee that is not inlined may write.
func (x *explorer) forgetWrites(p *path, callee *ir.Function, args []*expr) {
	for _, w := range x.effects.Of(callee).Writes {
		var address *expr
		if w.Global != nil {
			address = x.global(w.Global)
		} else if w.Root != nil && effects.ArgumentOf(callee, w.Root) < len(args) {
			address = args[effects.ArgumentOf(callee, w.Root)]
		}
		if address == nil || address.pointee() == nil {
			continue
		}
		if slices.Contains(address.pointee().Fields, w.Tag.Field) {
			address = member(address, w.Tag.Field)
		}
		if t := address.pointee(); t.IsScalar() && !t.IsChar() {
			p.writes = append(p.writes, write{address: address, typ: t, value: x.unknown(t)})
		} else {
			p.forget(address, t)
		}
	}
}

// library follows a call of the C library, and returns its result if it knows all that the call does.
func (x *explorer) library(p *path, v *ir.Value, args []*expr) *expr {
	if libc.Lookup(v.Func.Name) == nil {
		return nil
	}
	switch name := v.Func.Name; {
	case name == "strlen" && len(args) == 1:
		x.requireReadable(p, args[0])
		x.subscripted[args[0].region()] = true
		return length(args[0])
	case (name == "abs" || name == "labs" || name == "llabs") && len(args) == 1:
		return call("abs", args[0])
	case (name == "strchr" || name == "memchr") && len(args) >= 2:
		x.requireReadable(p, args[0])
		x.subscripted[args[0].region()] = true
		position := x.unknown(ir.LongType)
		isWanted := compare(load(opOld, step(args[0], bound), ir.CharType), "==", args[1])
		p.tests = append(p.tests, isWanted.replace(bound, position), forall(number(0), plus(position, -1), negate(isWanted)))
		return step(args[0], position)
	case (name == "memcpy" || name == "memmove" || name == "memset") && len(args) == 3:
		x.writeBytes(p, name, args[0], args[1], args[2])
		return args[0]
	}
	return nil
}

// writeBytes follows memset, memcpy or memmove.
func (x *explorer) writeBytes(p *path, name string, to, source, size *expr) {
	t := to.pointee()
	if t == nil || t.Size == 0 {
		p.forget(to, t)
		return
	}
	count := divideExactly(uncast(size, ir.ULongType), t.Size)
	isCopy := name != "memset"
	switch {
	case count == nil || isCopy && (source.pointee() == nil || !ir.Compatible(source.pointee(), t)) || !isCopy && !source.isZero() && !t.IsChar():
		p.forget(to, t)
	case count.is(number(1)) && isCopy:
		x.copyObject(p, to, source, t)
	case count.is(number(1)) && source.isZero():
		x.copyObject(p, to, nil, t)
	case !t.IsScalar():
		p.forget(to, t)
	case isCopy:
		x.subscripted[source.region()] = true
		x.fill(p, to, count, t, func(at *expr) *expr { return load(opOld, step(source, at), t) })
	case source.isZero():
		x.fill(p, to, count, t, func(*expr) *expr { return zeroOf(t) })
	default:
		x.fill(p, to, count, t, func(*expr) *expr { return source })
	}
}
