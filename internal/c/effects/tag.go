package effects

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// Tag is what C's type rules know of an access. The zero Tag is raw bytes, which
// may overlap anything.
type Tag struct {
	Type *ir.Type
	// Field is the member that is accessed, and Outer the one around it, where the
	// access names them.
	Field, Outer *ir.Field
	// Spares is set on a write in the library context: the owners that it cannot touch.
	Spares Owners
}

// streams stands for the insides of every FILE.
var streams = &ir.Type{Kind: ir.Opaque, Name: "FILE"}

// NewTag returns the tag of an access of type t through the given members, innermost first.
func NewTag(t *ir.Type, path []*ir.Field) Tag {
	if slices.ContainsFunc(path, isLoose) || (len(path) == 0 && isUntyped(element(t))) || element(t).Kind == ir.Opaque {
		return Tag{}
	}
	tag := Tag{Type: element(t)}
	if len(path) > 0 {
		tag.Field = path[0]
	}
	if len(path) > 1 {
		tag.Outer = path[1]
	}
	return tag
}

// TagOf returns the tag of an access of type t at address.
func TagOf(address *ir.Value, t *ir.Type) Tag {
	if inUnion(address) {
		return Tag{}
	}
	var path []*ir.Field
	for v := address; v.Op == ir.FieldAddr || (v.Op == ir.ElemAddr && staysInside(v)); v = v.Args[0] {
		if v.Op == ir.FieldAddr {
			path = append(path, v.Field)
		}
	}
	return NewTag(t, path)
}

// BlockTag returns the tag of a write of size bytes at address.
func BlockTag(address *ir.Value, size int64) Tag {
	address = withType(address)
	if address.Type.Kind != ir.Pointer || address.Type.Elem.Size != size {
		return Tag{}
	}
	return TagOf(address, address.Type.Elem)
}

// StringTag returns the tag of a string that is written at address. One that starts in a member array
// ends there. That is not assumed of memset and memcpy, which programs use on several members at once.
func StringTag(address *ir.Value) Tag {
	for address.Op == ir.Offset {
		address = address.Args[0]
	}
	if address.Op != ir.ElemAddr || !address.Checked || address.Args[0].Op != ir.FieldAddr || !address.Type.Elem.IsChar() {
		return Tag{}
	}
	return TagOf(address, address.Type.Elem)
}

func staysInside(v *ir.Value) bool {
	index := v.Args[1]
	return v.Checked || (index.Op == ir.Const && int64(index.Bits) >= 0 && int64(index.Bits) < v.Args[0].Type.Elem.Len)
}

// inUnion reports whether address is visibly inside a member of a union or a packed struct.
func inUnion(address *ir.Value) bool {
	for v := address; derives(v); v = v.Args[0] {
		if v.Op == ir.FieldAddr && isLoose(v.Field) {
			return true
		}
	}
	return false
}

// IsRaw reports whether the access may be to bytes of any object.
func (t Tag) IsRaw() bool { return t.Type == nil }

// IsStream reports whether t stands for the insides of every FILE, which no cast changes.
func (t Tag) IsStream() bool { return t.Type == streams }

func isStream(t *ir.Type) bool { return strings.Contains(t.Name, "FILE") }

// MayOverlap reports whether two accesses can touch the same byte.
func (t Tag) MayOverlap(u Tag) bool {
	switch {
	case t.IsStream():
		return u.Field != nil && isStream(u.Field.Owner)
	case u.IsStream():
		return u.MayOverlap(t)
	case t.IsRaw() || u.IsRaw():
		return true
	case t.Type.IsRecord() || u.Type.IsRecord():
		return u.mayBeIn(t.Type, u.Field) || t.mayBeIn(u.Type, t.Field) || ir.Compatible(t.Type, u.Type)
	case t.Field != nil && u.Field != nil:
		return t.Field == u.Field && (t.Outer == nil || u.Outer == nil || t.Outer == u.Outer)
	}
	return ir.Compatible(t.Type, u.Type)
}

// FitsIn reports whether the access can be to part of a variable of the given type.
func (t Tag) FitsIn(variable *ir.Type) bool {
	if t.IsRaw() || t.IsStream() {
		return true
	}
	return t.mayBeIn(variable, t.Field) && t.mayBeIn(variable, t.Outer)
}

// mayBeIn reports whether whole has the member, or if that is nil, a part of t's type.
func (t Tag) mayBeIn(whole *ir.Type, member *ir.Field) bool {
	return hasPart(whole, func(part *ir.Type) bool {
		mayHoldAnything := part.Kind == ir.Union || part.Kind == ir.Opaque || (part.IsRecord() && len(part.Fields) == 0)
		return mayHoldAnything || slices.Contains(part.Fields, member) || (member == nil && ir.Compatible(t.Type, part))
	})
}
