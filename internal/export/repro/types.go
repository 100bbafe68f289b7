package repro

import (
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// writable returns t without the qualifiers of the object itself.
func writable(t *ir.Type) *ir.Type {
	plain := *t.Unqualified()
	if t.Enum && t.Local {
		plain.Name, plain.Local = "", false // its integer type will do
	}
	if t.Kind == ir.Array {
		plain.Elem = writable(t.Elem)
	}
	return &plain
}

// hasName reports whether C can spell t.
func hasName(t *ir.Type) bool {
	seen := map[*ir.Type]bool{}
	var lacksName func(*ir.Type) bool
	lacksName = func(t *ir.Type) bool {
		if seen[t] {
			return false
		}
		seen[t] = true
		switch t.Kind {
		case ir.Array:
			return t.Len < 0 || lacksName(t.Elem)
		case ir.Pointer, ir.Func:
			return lacksName(t.Elem) || slices.ContainsFunc(t.Params, lacksName)
		case ir.Struct, ir.Union, ir.Opaque:
			return t.Name == "" || t.Local || t.Name == "struct __va_list_tag" // gcc keeps that tag to itself
		default:
			return t.Local
		}
	}
	return !lacksName(t)
}

var voidPointer = ir.PointerTo(ir.VoidType)

// spellable returns t, or void * for a pointer type that has no name.
func spellable(t *ir.Type) *ir.Type {
	if t.Kind == ir.Pointer && !hasName(t) {
		return voidPointer
	}
	return writable(t)
}

// basic returns the built-in type that has the representation of the scalar t.
func basic(t *ir.Type) *ir.Type {
	switch t.Kind {
	case ir.Pointer:
		return voidPointer
	case ir.Int:
		return &ir.Type{Kind: ir.Int, Size: t.Size, Signed: t.Signed}
	default:
		return writable(t)
	}
}

// literal spells a number of type t so that it needs no header.
func literal(bits uint64, t *ir.Type) string {
	switch {
	case t.Kind == ir.Float:
		return floatLiteral(math.Float64frombits(bits), t.Size)
	case t.Signed && int64(bits) == math.MinInt64:
		return "(-9223372036854775807 - 1)"
	case !t.Signed && bits > math.MaxInt64:
		return strconv.FormatUint(bits, 10) + "U"
	}
	return witness.Number(bits, t)
}

func floatLiteral(f float64, size int64) string {
	switch text := witness.Float(f, int(size)*8); {
	case math.IsNaN(f):
		return `__builtin_nan("")`
	case math.IsInf(f, 0):
		return strings.Replace(text, "INFINITY", "__builtin_inf()", 1)
	case size == 4:
		return text + "f"
	default:
		return text
	}
}

// spell is spellable, under the typedefs that a library's client uses.
func (w *writer) spell(t *ir.Type) *ir.Type {
	if w.API == nil {
		return spellable(t)
	}
	return w.API.Spell(spellable(t))
}

// null spells the null pointer. Only a linked test is sure to have included a header.
func (w *writer) null() string {
	if w.linked {
		return "NULL"
	}
	return "0"
}
