package cfront

import "github.com/invsift/invsift/internal/c/ir"

// maxObjectSize is also where gcc's default code model stops linking.
const maxObjectSize = 1<<31 - 1

var (
	longLongType   = &ir.Type{Kind: ir.Int, Size: 8, Align: 8, Name: "long long", Signed: true}
	uLongLongType  = &ir.Type{Kind: ir.Int, Size: 8, Align: 8, Name: "unsigned long long"}
	longDoubleType = ir.LongDoubleType
	int128Type     = opaque("__int128", 16, 16)
	uInt128Type    = opaque("unsigned __int128", 16, 16)
	float128Type   = opaque("_Float128", 16, 16)
	voidPointer    = ir.PointerTo(ir.VoidType)
	charPointer    = ir.PointerTo(ir.CharType)
)

func opaque(name string, size, align int64) *ir.Type {
	return &ir.Type{Kind: ir.Opaque, Name: name, Size: size, Align: align}
}

// integerType returns the first of C's integer types to have a size and sign.
func integerType(size int64, signed bool) *ir.Type {
	if t := ir.IntegerType(size, signed); t != nil {
		return t
	}
	if signed {
		return int128Type
	}
	return uInt128Type
}

func isArithmetic(t *ir.Type) bool { return t.IsInteger() || t.Kind == ir.Float || t.Kind == ir.Opaque }
func isAggregate(t *ir.Type) bool  { return t.IsRecord() || t.Kind == ir.Array }
func hasPrototype(t *ir.Type) bool { return len(t.Params) > 0 || !t.Variadic }

func functionType(result *ir.Type, params []*ir.Type, variadic bool) *ir.Type {
	return &ir.Type{Kind: ir.Func, Align: 1, Elem: result, Params: params, Variadic: variadic}
}

func arrayType(elem *ir.Type, length int64) *ir.Type {
	return &ir.Type{Kind: ir.Array, Size: elem.Size * max(length, 0), Align: elem.Align, Elem: elem, Len: length}
}

type qualifiers struct{ constant, volatile, restrict, atomic bool }

func qualifiersOf(t *ir.Type) qualifiers {
	t = t.Innermost()
	return qualifiers{t.Const, t.Volatile, t.Restrict, t.Atomic}
}

// types holds what one unit knows of its types beyond what an ir.Type says.
type types struct {
	records    map[*ir.Type]*record // for each copy of a struct or union type
	recordList []*record
	atomics    []*ir.Type
	lengths    map[*ir.Type]*expr // of variable-length arrays
	mayAlias   map[*ir.Type]bool  // exempt from C's rules on aliasing
	bare       map[*ir.Type]*ir.Type
	qualified  map[qualifiedType]*ir.Type
	// sameFunctions remembers comparisons, which would double with each typedef that takes the last one twice.
	sameFunctions map[[2]*ir.Type]bool
}

type qualifiedType struct {
	bare *ir.Type
	qualifiers
}

func newTypes() types {
	return types{
		records:   map[*ir.Type]*record{},
		lengths:   map[*ir.Type]*expr{},
		mayAlias:  map[*ir.Type]bool{},
		bare:      map[*ir.Type]*ir.Type{},
		qualified: map[qualifiedType]*ir.Type{},
	}
}

// copyType returns a copy of t that stays in step with it when a struct is completed or linked.
func (ts *types) copyType(t *ir.Type) *ir.Type {
	twin := *t
	if r := ts.records[t]; r != nil {
		ts.records[&twin] = r
		r.copies = append(r.copies, &twin)
	}
	if length := ts.lengths[t]; length != nil {
		ts.lengths[&twin] = length
	}
	return &twin
}

// qualify adds qualifiers to a type; those of an array go to its elements.
func (ts *types) qualify(t *ir.Type, more qualifiers) *ir.Type {
	old := qualifiersOf(t)
	key := qualifiedType{ts.unqualified(t), qualifiers{old.constant || more.constant, old.volatile || more.volatile, old.restrict || more.restrict, old.atomic || more.atomic}}
	if key.qualifiers == old || t.Kind == ir.Func {
		return t
	}
	twin := ts.qualified[key]
	if twin == nil {
		twin = ts.copyType(t)
		ts.qualified[key] = twin
		if t.Kind == ir.Array {
			twin.Elem = ts.qualify(t.Elem, more)
		} else {
			twin.Const, twin.Volatile, twin.Restrict, twin.Atomic = key.constant, key.volatile, key.restrict, key.atomic
			if twin.Atomic && twin.Size <= 16 && twin.Size&(twin.Size-1) == 0 {
				twin.Align = max(twin.Align, twin.Size) // so that one instruction can move it
			}
			ts.bare[twin] = key.bare
			if twin.Atomic {
				ts.atomics = append(ts.atomics, twin)
			}
		}
	}
	return twin
}

func (ts *types) unqualified(t *ir.Type) *ir.Type {
	if t.Const || t.Volatile || t.Restrict || t.Atomic {
		return ts.bare[t]
	}
	return t
}

func (ts *types) isComplete(t *ir.Type) bool {
	switch t.Kind {
	case ir.Void, ir.Func:
		return false
	case ir.Array:
		return t.Len >= 0 || ts.isVariable(t)
	case ir.Struct, ir.Union:
		return ts.records[t].complete
	}
	return true
}

func (ts *types) isVariable(t *ir.Type) bool { return t.Kind == ir.Array && ts.lengths[t] != nil }

func (ts *types) hasVolatile(t *ir.Type) bool {
	t = t.Innermost()
	return t.Volatile || t.IsRecord() && ts.records[t].hasVolatile
}

// same reports whether two types are compatible in the strict sense of _Generic.
func (ts *types) same(a, b *ir.Type) bool {
	if a.Kind != b.Kind || qualifiersOf(a) != qualifiersOf(b) {
		return false
	}
	switch a.Kind {
	case ir.Pointer:
		return ts.same(a.Elem, b.Elem)
	case ir.Array:
		return (a.Len == b.Len || a.Len < 0 || b.Len < 0) && ts.same(a.Elem, b.Elem)
	case ir.Struct, ir.Union:
		return ts.records[a] == ts.records[b]
	case ir.Func:
		pair := [2]*ir.Type{a, b}
		if _, known := ts.sameFunctions[pair]; !known {
			put(&ts.sameFunctions, pair, ts.same(a.Elem, b.Elem) && (!hasPrototype(a) || !hasPrototype(b) || ts.sameParameters(a, b)))
		}
		return ts.sameFunctions[pair]
	case ir.Int:
		if a.Enum && b.Enum {
			return ts.unqualified(a) == ts.unqualified(b)
		}
		return plainInteger(a).Name == plainInteger(b).Name
	}
	return a.Name == b.Name
}

func (ts *types) sameParameters(a, b *ir.Type) bool {
	if len(a.Params) != len(b.Params) || a.Variadic != b.Variadic {
		return false
	}
	for i, param := range a.Params {
		if !ts.same(ts.unqualified(param), ts.unqualified(b.Params[i])) {
			return false
		}
	}
	return true
}

// plainInteger returns the type that an enum stands for, and any other type as it is.
func plainInteger(t *ir.Type) *ir.Type {
	if t.Enum {
		return integerType(t.Size, t.Signed)
	}
	return t
}
