package witness

import (
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// IsArray reports whether the object is an array that the caller owns.
func (o *Object) IsArray() bool {
	return o.Elem != nil && o.Role == Data && o.Global == nil && o.Func == nil && o.Stream == ""
}

// Layout returns the object as count objects of type elem: a global is one of
// its own type. A function or a stream has no layout, and a nil elem.
func (o *Object) Layout() (elem *ir.Type, count int64) {
	switch {
	case o.Global != nil:
		return o.Global.Known(), 1
	case o.IsArray():
		return o.Elem, o.Count
	}
	return nil, 0
}

// Size returns the size of the object in bytes.
func (o *Object) Size() int64 {
	if elem, count := o.Layout(); elem != nil {
		return elem.Size * count
	}
	return 0
}

// Offsets returns the offsets of the object's cells, in ascending order.
func (o *Object) Offsets() []int64 { return slices.Sorted(maps.Keys(o.Cells)) }

// A Step leads from a struct or union to its Field, or else from an array to the element at Index.
type Step struct {
	Field *ir.Field
	Index int64
}

// Path leads from an object to a part of it.
type Path []Step

// String spells the path as a C designator: ".rows[2].key".
func (p Path) String() string {
	var text strings.Builder
	for _, step := range p {
		if step.Field == nil {
			text.WriteString("[" + strconv.FormatInt(step.Index, 10) + "]")
		} else if step.Field.Name != "" {
			text.WriteString("." + step.Field.Name)
		}
	}
	return text.String()
}

// Find appends to path the way from an object of type t to the outermost part of
// it that starts at offset and is compatible with want. Bit-fields are no such parts.
func Find(path Path, t *ir.Type, offset int64, want *ir.Type) (Path, bool) {
	return find(path, t, offset, want, &ir.Visits{})
}

func find(path Path, t *ir.Type, offset int64, want *ir.Type, visits *ir.Visits) (Path, bool) {
	switch {
	case offset == 0 && ir.Compatible(t, want):
		return path, true
	case offset < 0 || offset >= t.Size || visits.Repeats(t, offset):
		return path, false
	case t.Kind == ir.Array:
		return find(append(path, Step{Index: offset / t.Elem.Size}), t.Elem, offset%t.Elem.Size, want, visits)
	}
	for _, field := range t.Fields {
		if field.BitWidth == 0 && field.Offset <= offset && offset < field.Offset+field.Type.Size {
			if found, ok := find(append(path, Step{Field: field}), field.Type, offset-field.Offset, want, visits); ok {
				return found, true
			}
		}
	}
	return path, false
}

// Find returns the way to the part of the object, of type want, at offset. In
// the caller's array its first step is to an element.
func (o *Object) Find(path Path, offset int64, want *ir.Type) (Path, bool) {
	switch {
	case offset < 0 || offset >= o.Size():
		return path, false
	case o.Global != nil:
		return Find(path, o.Global.Known(), offset, want)
	}
	return Find(append(path, Step{Index: offset / o.Elem.Size}), o.Elem, offset%o.Elem.Size, want)
}

// Row returns the bounds, in bytes, of the innermost array of scalars that holds
// offset. They are those of a scalar itself if it is in no such array.
func (o *Object) Row(offset int64) (start, end int64) {
	t, count := o.Layout()
	if t == nil || t.Size == 0 {
		return 0, 0
	}
	for end = t.Size * count; t.Size > 0 && (t.Kind == ir.Array || t.IsRecord()); {
		start += (offset - start) / t.Size * t.Size
		if t.Kind == ir.Array {
			t, end = t.Elem, start+t.Size
			continue
		}
		at := slices.IndexFunc(t.Fields, func(f *ir.Field) bool {
			return start+f.Offset <= offset && offset < start+f.Offset+f.Type.Size
		})
		if at < 0 {
			return offset, offset + 1
		}
		start, t = start+t.Fields[at].Offset, t.Fields[at].Type
		end = start + t.Size
	}
	return start, end
}
