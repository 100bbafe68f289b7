package ir

import "slices"

// Kind classifies a Type.
type Kind uint8

// The kinds of type. An enum is an Int.
const (
	Void Kind = iota
	Bool
	Int
	Float
	Pointer
	Array
	Struct
	Union
	Func
	// Opaque is a type whose values are not modelled: long double, __int128,
	// complex and vector types.
	Opaque
)

// Type is a C type. One struct or union has one Fields slice for the whole
// program, whichever file mentions it and however it is qualified.
type Type struct {
	Kind  Kind
	Size  int64 // in bytes; 0 if incomplete
	Align int64

	// Name spells a type that is not a pointer, array or function, without
	// qualifiers: "unsigned char", "struct node", "enum month", or the typedef
	// of an untagged one. It is empty if C has no name for the type.
	Name string
	// Local is set if Name is declared inside a function, and means nothing outside it.
	Local bool

	Signed bool // Int
	Enum   bool // Int

	Const, Volatile, Restrict, Atomic bool

	Elem *Type // Pointer, Array; the result of a Func
	Len  int64 // Array; -1 if it is not a constant

	Fields []*Field // Struct, Union; anonymous members have no Name
	Packed bool     // Struct, Union: members may be misaligned
	// ConstMember is set for a Struct with a member, at any depth, that is const and no bit-field.
	ConstMember bool

	Params   []*Type // Func
	Variadic bool    // Func; set, with no Params, for one declared as f()
}

// Field is a member of a struct or union. Fields are compared by identity.
type Field struct {
	Name   string
	Type   *Type
	Owner  *Type // unqualified
	Offset int64 // in bytes; for a bit-field, of the byte with its lowest bit

	BitOffset int // 0 to 7
	BitWidth  int // 0 unless it is a bit-field
}

// The types that need no declaration.
var (
	VoidType   = &Type{Kind: Void, Align: 1, Name: "void"}
	BoolType   = &Type{Kind: Bool, Size: 1, Align: 1, Name: "_Bool"}
	CharType   = integer("char", 1, true)
	SCharType  = integer("signed char", 1, true)
	UCharType  = integer("unsigned char", 1, false)
	ShortType  = integer("short", 2, true)
	UShortType = integer("unsigned short", 2, false)
	IntType    = integer("int", 4, true)
	UIntType   = integer("unsigned int", 4, false)
	LongType   = integer("long", 8, true)
	ULongType  = integer("unsigned long", 8, false)
	FloatType  = &Type{Kind: Float, Size: 4, Align: 4, Name: "float"}
	DoubleType = &Type{Kind: Float, Size: 8, Align: 8, Name: "double"}

	LongDoubleType = &Type{Kind: Opaque, Size: 16, Align: 16, Name: "long double"}
)

func integer(name string, size int64, signed bool) *Type {
	return &Type{Kind: Int, Size: size, Align: size, Name: name, Signed: signed}
}

// IntegerType returns the first of C's integer types to have a size and sign, or nil.
func IntegerType(size int64, signed bool) *Type {
	for _, t := range []*Type{SCharType, UCharType, ShortType, UShortType, IntType, UIntType, LongType, ULongType} {
		if t.Size == size && t.Signed == signed {
			return t
		}
	}
	return nil
}

// PointerTo returns the type of a pointer to elem.
func PointerTo(elem *Type) *Type { return &Type{Kind: Pointer, Size: 8, Align: 8, Elem: elem} }

// IsInteger reports whether t is an integer type, _Bool and enums included.
func (t *Type) IsInteger() bool { return t.Kind == Int || t.Kind == Bool }

// IsScalar reports whether t is a modelled integer, floating or pointer type.
func (t *Type) IsScalar() bool { return t.IsInteger() || t.Kind == Float || t.Kind == Pointer }

// IsRecord reports whether t is a struct or a union.
func (t *Type) IsRecord() bool { return t.Kind == Struct || t.Kind == Union }

// IsChar reports whether t is a character type, through which C lets any object be read.
func (t *Type) IsChar() bool { return t.Kind == Int && t.Size == 1 }

// Innermost returns the element type of an array of any rank, and any other type as it is.
func (t *Type) Innermost() *Type {
	for t.Kind == Array {
		t = t.Elem
	}
	return t
}

// HasConst reports whether an object of type t, or a part of it, is const.
func (t *Type) HasConst() bool { return t.Innermost().Const || t.Innermost().ConstMember }

// Unqualified returns t without its own qualifiers.
func (t *Type) Unqualified() *Type {
	if !t.Const && !t.Volatile && !t.Restrict && !t.Atomic {
		return t
	}
	bare := *t
	bare.Const, bare.Volatile, bare.Restrict, bare.Atomic = false, false, false, false
	return &bare
}

// Width is the number of value bits of an integer type.
func (t *Type) Width() int {
	if t.Kind == Bool {
		return 1
	}
	return int(t.Size) * 8
}

// Wrap reduces bits to the integer type t, in the form that all constants and
// run-time values have: extended to 64 bits with the sign if t is signed.
func (t *Type) Wrap(bits uint64) uint64 {
	spare := 64 - t.Width()
	if t.Signed {
		return uint64(int64(bits<<spare) >> spare)
	}
	return bits << spare >> spare
}

// Alike reports whether values of two scalar types have one representation. A
// conversion between such types may leave no instruction.
func Alike(a, b *Type) bool { return a.Kind == b.Kind && a.Size == b.Size && a.Signed == b.Signed }

// Compatible reports whether C's type rules let an lvalue of type a name an
// object of type b. Qualifiers and signedness do not matter, and void * goes
// with every pointer, as in gcc. The licence of character types is not included.
func Compatible(a, b *Type) bool {
	if a.Kind != b.Kind {
		return false
	}
	switch a.Kind {
	case Pointer:
		return a.Elem.Kind == Void || b.Elem.Kind == Void || Compatible(a.Elem, b.Elem)
	case Array:
		return (a.Len == b.Len || a.Len < 0 || b.Len < 0) && Compatible(a.Elem, b.Elem)
	case Struct, Union:
		if len(a.Fields) == 0 || len(b.Fields) == 0 {
			return a.Name == b.Name
		}
		return a.Fields[0] == b.Fields[0]
	case Func:
		return true
	default:
		return a.Size == b.Size
	}
}

// Callable reports whether a function of type defined may be called through a pointer to one of type wanted.
func Callable(defined, wanted *Type) bool {
	unprototyped := wanted.Variadic && len(wanted.Params) == 0
	return Compatible(defined.Elem, wanted.Elem) &&
		(unprototyped || defined.Variadic == wanted.Variadic && slices.EqualFunc(defined.Params, wanted.Params, Compatible))
}

// EndsInArray reports whether t is a struct or union that ends in an array, which programs allocate at any length.
func (t *Type) EndsInArray() bool { return t.IsRecord() && endsInArray(t, map[*Field]bool{}) }

func endsInArray(t *Type, seen map[*Field]bool) bool {
	last := t.Fields
	if t.Kind == Struct && len(last) > 0 {
		last = last[len(last)-1:]
	}
	return t.Kind == Array || slices.ContainsFunc(last, func(f *Field) bool {
		isNew := !seen[f]
		seen[f] = true
		return isNew && endsInArray(f.Type, seen)
	})
}
