package infer

import (
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// expr is an expression in the source's names. It is immutable. Its arithmetic is as
// careless of overflow and aliasing as a first reading of the code: it is only ever a guess.
type expr struct {
	op   op
	args []*expr
	name string
	// value is that of a constant, the constant part of a sum, or the serial number of an unknown.
	value int64
	// factors holds, for a sum, what each of args is multiplied by.
	factors []int64
	typ     *ir.Type // nil if it is not known, or does not matter
	field   *ir.Field

	// key is the same for two expressions that are written alike, but for the order of a sum or of the sides of a comparison.
	key string
}

// op is what an expr is. Below, x and y are its args.
type op uint8

const (
	opConst   op = iota // value, which is spelt name if that is set; with a pointer type, null
	opLiteral           // a string or a float, spelt name
	opParam             // parameter number value, which is called name
	opResult            // return
	opBound             // the variable of the quantifier around it
	opUnknown           // a value that a line has no name for, such as a new block or a loop's counter

	opVariable // the address of the global or struct called name
	opMember   // the address of field in the struct at x
	opFirst    // the address of the first element of the array at x
	opStep     // the pointer x moved by y elements
	opOld      // what was at x on entry
	opNew      // what is at x on exit

	opSum
	opProduct
	opBinary  // x name y, for any other of C's arithmetic operators
	opCall    // name(args), for min, strlen and the like
	opCast    // x wrapped to typ
	opSlice   // the elements of the array at x, from y to the last of args
	opCompare // x name y
	opOr
	// opQuantifier is forall or exists, by name, from x to y. The last of args is its body.
	opQuantifier
)

func build(e expr) *expr {
	parts := make([]string, len(e.args))
	for i, arg := range e.args {
		if parts[i] = arg.key; e.op == opSum {
			parts[i] += "*" + strconv.FormatInt(e.factors[i], 10)
		}
	}
	if e.op == opSum || e.op == opProduct {
		slices.Sort(parts)
	}
	name := e.name
	if e.op == opCompare && parts[0] > parts[1] {
		name, parts[0], parts[1] = mirrors[name], parts[1], parts[0]
	}
	e.key = "<" + string(rune('A'+e.op)) + name + " " + strconv.FormatInt(e.value, 10) + "(" + strings.Join(parts, ",") + ")"
	return &e
}

var (
	null  = build(expr{op: opConst, name: "null", typ: ir.PointerTo(ir.VoidType)})
	bound = build(expr{op: opBound})
)

func number(value int64) *expr { return build(expr{op: opConst, value: value}) }

func truth(holds bool) *expr {
	if holds {
		return number(1)
	}
	return number(0)
}

// boolean returns true or false, where truth returns 1 or 0.
func boolean(holds bool) *expr {
	return build(expr{op: opConst, name: strconv.FormatBool(holds), value: truth(holds).value, typ: ir.BoolType})
}

func call(name string, args ...*expr) *expr { return build(expr{op: opCall, name: name, args: args}) }

func length(text *expr) *expr {
	return build(expr{op: opCall, name: "strlen", typ: ir.ULongType, args: []*expr{text}})
}

func (e *expr) is(other *expr) bool { return e.key == other.key }

func (e *expr) isZero() bool { return e.op == opConst && e.value == 0 }

func (e *expr) isPointer() bool { return e.typ != nil && e.typ.Kind == ir.Pointer }

func (e *expr) isFloat() bool { return e.typ != nil && e.typ.Kind == ir.Float }

// pointee returns the type that e points to, or nil if that is not known.
func (e *expr) pointee() *ir.Type {
	if e.isPointer() {
		return e.typ.Elem
	}
	return nil
}

// find returns the first part of e that passes a test, outermost first, or nil.
func (e *expr) find(test func(*expr) bool) *expr {
	if test(e) {
		return e
	}
	for _, arg := range e.args {
		if found := arg.find(test); found != nil {
			return found
		}
	}
	return nil
}

// each visits every part of e, outermost first.
func (e *expr) each(visit func(*expr)) {
	e.find(func(part *expr) bool {
		visit(part)
		return false
	})
}

func (e *expr) has(ops ...op) bool {
	return e.find(func(part *expr) bool { return slices.Contains(ops, part.op) }) != nil
}

func (e *expr) mentions(other *expr) bool { return strings.Contains(e.key, other.key) }

// rewrite replaces the outermost parts for which replacement returns one, and simplifies.
func (e *expr) rewrite(replacement func(*expr) *expr) *expr {
	if other := replacement(e); other != nil {
		return other
	}
	args := make([]*expr, len(e.args))
	for i, arg := range e.args {
		args[i] = arg.rewrite(replacement)
	}
	if slices.Equal(args, e.args) {
		return e
	}
	return e.with(args...)
}

func (e *expr) replace(old, by *expr) *expr {
	return e.rewrite(func(part *expr) *expr {
		switch {
		case part.is(old):
			return by
		case !part.mentions(old):
			return part
		}
		return nil
	})
}

// with returns e's operation on other operands.
func (e *expr) with(args ...*expr) *expr {
	switch e.op {
	case opSum:
		total := number(e.value)
		for i, arg := range args {
			total = addTimes(total, arg, e.factors[i])
		}
		return total
	case opProduct:
		product := number(1)
		for _, arg := range args {
			product = multiply(product, arg)
		}
		return product
	case opBinary:
		return binary(e.name, args[0], args[1], e.typ)
	case opCompare:
		return compare(args[0], e.name, args[1])
	case opStep:
		return step(args[0], args[1])
	case opCast:
		if e.typ.IsInteger() {
			return cast(args[0], e.typ)
		}
	default:
	}
	changed := *e
	changed.args = args
	return build(changed)
}

func member(address *expr, field *ir.Field) *expr {
	return build(expr{op: opMember, name: field.Name, field: field, typ: ir.PointerTo(field.Type), args: []*expr{address}})
}

func first(array *expr, element *ir.Type) *expr {
	return build(expr{op: opFirst, typ: ir.PointerTo(element), args: []*expr{array}})
}

func step(pointer, by *expr) *expr {
	base, index := pointer.split()
	if index = add(index, by); index.isZero() {
		return base
	}
	return build(expr{op: opStep, typ: base.typ, args: []*expr{base, index}})
}

// split returns a pointer as a base and a number of elements from there.
func (e *expr) split() (base, index *expr) {
	if e.op == opStep {
		return e.args[0], e.args[1]
	}
	return e, number(0)
}

// load returns what is at an address, on entry for opOld and on exit for opNew.
func load(when op, address *expr, t *ir.Type) *expr {
	return build(expr{op: when, typ: t, args: []*expr{address}})
}

// region names the cells that an address is taken to be one of: a member of any struct of its type, or all of an array.
func (e *expr) region() string {
	switch e.op {
	case opMember:
		return fieldRegion(e.field)
	case opStep, opFirst:
		return e.args[0].region()
	case opOld, opNew:
		return "*" + e.args[0].region()
	default:
		return e.key
	}
}

func fieldRegion(field *ir.Field) string { return field.Owner.Name + "." + field.Name }

// root returns the pointer or variable that an address is inside.
func (e *expr) root() *expr {
	for e.op == opMember || e.op == opStep || e.op == opFirst {
		e = e.args[0]
	}
	return e
}

// quantify says that body holds for all or some values of bound from lo to hi. It
// changes the variable so that the first subscript that moves with it is the variable itself.
func quantify(quantifier string, lo, hi, body *expr) *expr {
	if subscript := body.find(func(part *expr) bool { return part.op == opStep && part.args[1].mentions(bound) }); subscript != nil {
		index := subscript.args[1]
		if inverse := solve(index, bound, bound); inverse != nil {
			factor, _ := index.linearIn(bound)
			lo, hi, body = index.replace(bound, lo), index.replace(bound, hi), body.replace(bound, inverse)
			if factor < 0 {
				lo, hi = hi, lo
			}
		}
	}
	return build(expr{op: opQuantifier, name: quantifier, args: []*expr{lo, hi, body}})
}

func forall(lo, hi, body *expr) *expr { return quantify("forall", lo, hi, body) }
