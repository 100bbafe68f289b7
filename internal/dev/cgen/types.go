package cgen

import (
	"fmt"
	"strings"
)

type kind uint8

const (
	integerKind kind = iota
	floatKind
	pointerKind
	arrayKind
	structKind
	unionKind
)

// ctype is a C type. Scalars and records are compared by identity.
type ctype struct {
	kind   kind
	name   string
	bits   int
	signed bool
	elem   *ctype
	length int
	fields []field
}

type field struct {
	name  string
	typ   *ctype
	width int // of a bit-field
}

func integer(name string, bits int, signed bool) *ctype {
	return &ctype{name: name, bits: bits, signed: signed}
}

var (
	boolType   = integer("_Bool", 1, false)
	charType   = integer("char", 8, true)
	scharType  = integer("signed char", 8, true)
	ucharType  = integer("unsigned char", 8, false)
	shortType  = integer("short", 16, true)
	intType    = integer("int", 32, true)
	uintType   = integer("unsigned", 32, false)
	longType   = integer("long", 64, true)
	ulongType  = integer("unsigned long", 64, false)
	enumType   = integer("enum colour", 32, false)
	floatType  = &ctype{kind: floatKind, name: "float", bits: 32}
	doubleType = &ctype{kind: floatKind, name: "double", bits: 64}

	// plainIntegers may hold any bits, and be named outside the program.
	plainIntegers = []*ctype{
		charType, scharType, ucharType, shortType, integer("unsigned short", 16, false),
		intType, intType, intType, uintType, longType, ulongType,
		integer("long long", 64, true), integer("unsigned long long", 64, false),
	}
)

func (t *ctype) isNumber() bool { return t.kind == integerKind || t.kind == floatKind }
func (t *ctype) isRecord() bool { return t.kind == structKind || t.kind == unionKind }

func (t *ctype) export() Integer { return Integer{t.name, t.bits, t.signed} }

// magnitude is the n for which 2^n bounds every value of an integer type.
func (t *ctype) magnitude() int {
	if t.signed {
		return t.bits - 1
	}
	return t.bits
}

func (t *ctype) promoted() *ctype {
	switch {
	case t.kind != integerKind:
		return t
	case t.bits < 32:
		return intType
	default:
		return map[[2]bool]*ctype{
			{false, true}: intType, {false, false}: uintType, {true, true}: longType, {true, false}: ulongType,
		}[[2]bool{t.bits == 64, t.signed}]
	}
}

func (t *ctype) unsigned() *ctype {
	if t.bits == 64 {
		return ulongType
	}
	return uintType
}

// common applies the usual arithmetic conversions to two integer types.
func common(a, b *ctype) *ctype {
	a, b = a.promoted(), b.promoted()
	if b.bits > a.bits || b.bits == a.bits && !b.signed {
		return b
	}
	return a
}

func pointerTo(t *ctype) *ctype           { return &ctype{kind: pointerKind, elem: t} }
func arrayOf(t *ctype, length int) *ctype { return &ctype{kind: arrayKind, elem: t, length: length} }

// declare spells a declaration of name.
func (t *ctype) declare(name string) string {
	switch t.kind {
	case pointerKind:
		return t.elem.declare("*" + name)
	case arrayKind:
		return t.elem.declare(fmt.Sprintf("%s[%d]", name, t.length))
	default:
		return t.name + " " + name
	}
}

func (g *generator) numberType() *ctype {
	if g.chance(18) {
		return pick(g, boolType, enumType, floatType, doubleType)
	}
	return pick(g, plainIntegers...)
}

// objectType picks a type with no pointer in it.
func (g *generator) objectType() *ctype {
	if g.flat != nil && g.chance(75) {
		return g.storageType()
	}
	t := g.numberType()
	if len(g.records) > 0 && g.chance(20) {
		t = pick(g, g.records...)
	}
	if g.chance(25) {
		t = arrayOf(t, g.between(2, 4))
		if t.elem.isNumber() && g.chance(20) {
			t = arrayOf(t, 2)
		}
	}
	return t
}

func (g *generator) defineRecord() {
	t := &ctype{kind: structKind, name: g.name("struct s")}
	if g.chance(30) {
		// The first member covers the others, so that all are initialised.
		t = &ctype{kind: unionKind, name: g.name("union u"), fields: []field{{name: "all", typ: ulongType}}}
	}
	for i := range g.between(2, 4) {
		f := field{name: fmt.Sprint("m", i)}
		switch {
		case g.chance(30):
			f.typ = pick(g, intType, uintType, uintType, ucharType, shortType, longType, ulongType)
			f.width = g.between(1, f.typ.bits-1)
		case t.kind == structKind:
			f.typ = g.objectType()
		default:
			if f.typ = pick(g, plainIntegers...); f.typ.bits < 64 && g.chance(50) {
				f.typ = arrayOf(f.typ, 64/f.typ.bits)
			}
		}
		t.fields = append(t.fields, f)
	}
	g.addRecord(t)
}

func (g *generator) addRecord(t *ctype) {
	g.line("%s {", t.name)
	for _, f := range t.fields {
		if f.width > 0 {
			g.line("%s : %d;", f.typ.declare(f.name), f.width)
		} else {
			g.line("%s;", f.typ.declare(f.name))
		}
	}
	g.line("};")
	g.records = append(g.records, t)
}

// initialiser spells one for t, with a value from leaf for each number that it lists.
func (g *generator) initialiser(t *ctype, leaf func(*ctype) string) string {
	var parts []string
	switch t.kind {
	case arrayKind:
		for range g.between(1, t.length) {
			parts = append(parts, g.initialiser(t.elem, leaf))
		}
	case unionKind:
		parts = append(parts, leaf(ulongType))
	case structKind:
		for _, f := range t.fields {
			// After a member is left out, the rest need designators.
			if len(parts) == 0 || g.chance(70) || f.typ.kind == unionKind {
				parts = append(parts, "."+f.name+" = "+g.initialiser(f.typ, leaf))
			}
		}
	default:
		return leaf(t)
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

// eachNumber calls visit with the numbers that make up the object name, of type t.
func eachNumber(name string, t *ctype, visit func(name string, t *ctype)) {
	switch t.kind {
	case arrayKind:
		for i := range t.length {
			eachNumber(fmt.Sprintf("%s[%d]", name, i), t.elem, visit)
		}
	case unionKind:
		visit(name+".all", ulongType)
	case structKind:
		for _, f := range t.fields {
			eachNumber(name+"."+f.name, f.typ, visit)
		}
	default:
		visit(name, t)
	}
}
