package witness

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// Binding is a named value, as a C programmer would write it.
type Binding struct{ Name, Value string }

// Limits on what is shown of one value. The rest becomes "...".
const (
	maxShownElements = 12
	maxShownBytes    = 400
	// maxZeroFields is the most members of a struct among which zeros are spelt out.
	maxZeroFields = 6
)

// Args shows the arguments, with all that they own. As in an initialiser, what is left out is zero.
func (n *Names) Args() (args []Binding) {
	for i, arg := range n.in.Args {
		args = append(args, Binding{ParamName(n.fn, i), n.argument(site{0, int64(i)}, n.fn.Type.Params[i], arg)})
	}
	return args
}

func (n *Names) argument(at site, t *ir.Type, arg Scalar) string {
	s := printer{Names: n}
	if t.IsRecord() {
		s.part(s.memory(arg.Object), 0, t)
	} else {
		s.scalar(at, Cell{t, arg})
	}
	return s.out.String()
}

// Object shows in.Objects[i], if it is a global with a value, an array with a label, or a callback whose name does not say all.
func (n *Names) Object(i int) (Binding, bool) {
	s, o := printer{Names: n}, n.in.Objects[i]
	switch {
	case n.objects[i].labelled:
		s.array(s.memory(i+1), 0, o.Elem, o.Count, true)
	case o.IsCallback() && o.needsBody():
		s.out.WriteString(n.body(o))
	case o.Global != nil && len(o.Cells) > 0:
		s.part(s.memory(i+1), 0, o.Global.Known())
	default:
		return Binding{}, false
	}
	return Binding{n.objects[i].text, s.out.String()}, true
}

type printer struct {
	*Names
	out strings.Builder
}

// memory is an object, with the offsets of its cells in order.
type memory struct {
	*Object
	number  int
	offsets []int64
}

func (s *printer) memory(number int) memory {
	o := s.in.Objects[number-1]
	return memory{o, number, o.Offsets()}
}

// within returns the offsets of the cells that start in a range.
func (m memory) within(start, size int64) []int64 {
	from, _ := slices.BinarySearch(m.offsets, start)
	to, _ := slices.BinarySearch(m.offsets, start+size)
	return m.offsets[from:to]
}

// Byte returns one byte of the object's numbers.
func (o *Object) Byte(offset int64) byte {
	for start := offset; start > offset-8; start-- {
		if cell, ok := o.Cells[start]; ok && offset < start+cell.Type.Size {
			bits := cell.Value.Bits
			if cell.Type.Kind == ir.Float && cell.Type.Size == 4 {
				bits = uint64(math.Float32bits(float32(math.Float64frombits(bits))))
			}
			return byte(bits >> (8 * (offset - start)))
		}
	}
	return 0
}

// BitField returns a bit-field of the struct or union at offset.
func (o *Object) BitField(offset int64, field *ir.Field) uint64 {
	var bits uint64
	for k := range field.BitWidth {
		at := field.BitOffset + k
		bits |= uint64(o.Byte(offset+field.Offset+int64(at/8))>>(at%8)&1) << k
	}
	if spare := 64 - field.BitWidth; field.Type.Signed {
		return uint64(int64(bits<<spare) >> spare)
	}
	return bits
}

// cell returns the scalar of type t at offset, which in a union may be made of others.
func (m memory) cell(offset int64, t *ir.Type) Cell {
	if cell, ok := m.Cells[offset]; ok && cell.Type.Kind == t.Kind && cell.Type.Size == t.Size || t.Kind == ir.Pointer {
		return Cell{t, cell.Value}
	}
	var bits uint64
	for k := range t.Size {
		bits |= uint64(m.Byte(offset+k)) << (8 * k)
	}
	if t.Kind == ir.Float && t.Size == 4 {
		bits = math.Float64bits(float64(math.Float32frombits(uint32(bits))))
	}
	return Cell{t, Scalar{Bits: bits}}
}

func (s *printer) scalar(at site, cell Cell) {
	p := cell.Value
	switch {
	case cell.Type.IsInteger():
		s.out.WriteString(Number(cell.Type.Wrap(p.Bits), cell.Type))
	case cell.Type.Kind == ir.Float:
		s.out.WriteString(Number(p.Bits, cell.Type))
	case cell.Type.Kind != ir.Pointer:
		s.out.WriteString("0")
	case p.Object == 0 || s.objects[p.Object-1].owner != at:
		s.out.WriteString(s.Pointer(p, cell.Type))
	default:
		m := s.memory(p.Object)
		if m.Count == 1 && m.Elem.IsRecord() {
			s.out.WriteByte('&')
			s.part(m, 0, m.Elem)
		} else {
			s.array(m, 0, m.Elem, m.Count, true)
		}
	}
}

// part shows the object of type t at offset.
func (s *printer) part(m memory, offset int64, t *ir.Type) {
	switch {
	case t.Kind == ir.Array:
		s.array(m, offset, t.Elem, t.Len, false)
	case t.IsRecord():
		s.out.WriteByte('{')
		if shown := s.fields(m, offset, t, 0); shown == 0 {
			s.out.WriteByte('0')
		}
		s.out.WriteByte('}')
	default:
		s.scalar(site{m.number, offset}, m.cell(offset, t))
	}
}

// next starts another item of a list, and reports whether there is room for it.
func (s *printer) next(shown int) bool {
	if shown > 0 {
		s.out.WriteString(", ")
	}
	if s.out.Len() > maxShownBytes {
		s.out.WriteString("...")
		return false
	}
	return true
}

// fields shows the members of t that matter, and returns how many have been shown in all.
func (s *printer) fields(m memory, offset int64, t *ir.Type, shown int) int {
	fields := t.Fields
	if t.Kind == ir.Union && len(fields) > 0 {
		fields = []*ir.Field{m.activeMember(offset, t)}
	}
	cells := func(field *ir.Field) []int64 {
		if field.BitWidth > 0 {
			return m.within(offset+field.Offset, int64(field.BitOffset+field.BitWidth+7)/8)
		}
		return m.within(offset+field.Offset, field.Type.Size)
	}
	fields = slices.DeleteFunc(slices.Clone(fields), func(field *ir.Field) bool { return len(cells(field)) == 0 })
	if len(fields) > maxZeroFields {
		fields = slices.DeleteFunc(fields, func(field *ir.Field) bool {
			return !slices.ContainsFunc(cells(field), func(at int64) bool { return m.Cells[at].Value != Scalar{} })
		})
	}
	for _, field := range fields {
		switch {
		case field.Name == "":
			shown = s.fields(m, offset+field.Offset, field.Type, shown)
		case !s.next(shown):
			return shown + 1
		case field.BitWidth > 0:
			fmt.Fprintf(&s.out, ".%s=%s", field.Name, Number(m.BitField(offset, field), field.Type))
			shown++
		default:
			s.out.WriteString("." + field.Name + "=")
			s.part(m, offset+field.Offset, field.Type)
			shown++
		}
	}
	return shown
}

// activeMember returns the member of a union that has all its cells, or else the largest.
func (m memory) activeMember(offset int64, t *ir.Type) *ir.Field {
	for _, field := range t.Fields {
		if !slices.ContainsFunc(m.within(offset, t.Size), func(at int64) bool {
			_, ok := Find(nil, field.Type, at-offset, m.Cells[at].Type)
			return !ok
		}) {
			return field
		}
	}
	return slices.MaxFunc(t.Fields, func(a, b *ir.Field) int { return int(a.Type.Size - b.Type.Size) })
}

// array shows count objects of type elem. Where the list does not tell the length
// of the caller's array, a type in front does.
func (s *printer) array(m memory, offset int64, elem *ir.Type, count int64, own bool) {
	typed := func(needed bool) {
		if own && needed {
			plain := *elem
			plain.Const = false
			fmt.Fprintf(&s.out, "(%s)", &ir.Type{Kind: ir.Array, Elem: &plain, Len: count})
		}
	}
	if text, ok := m.text(offset, elem, count); ok {
		if exact := int64(len(text)) == count-1; exact || !own {
			s.out.WriteString(Excerpt(text))
		} else {
			typed(true)
			s.out.WriteString("{" + Excerpt(text) + "}")
		}
		return
	}
	indices := m.listed(offset, elem, count)
	typed(int64(len(indices)) < count || len(indices) > maxShownElements)
	s.out.WriteByte('{')
	for shown, i := range indices {
		if !s.next(shown) {
			break
		} else if shown == maxShownElements {
			s.out.WriteString("...")
			break
		}
		if shown == 0 && i > 0 || shown > 0 && indices[shown-1] != i-1 {
			fmt.Fprintf(&s.out, "[%d]=", i)
		}
		s.part(m, offset+i*elem.Size, elem)
	}
	s.out.WriteByte('}')
}

// listed returns the elements to show: all of a few, and else those that are not zero.
func (m memory) listed(offset int64, elem *ir.Type, count int64) (indices []int64) {
	if count <= maxShownElements && (elem.IsScalar() || count <= 3) {
		for i := range count {
			indices = append(indices, i)
		}
		return indices
	}
	for _, at := range m.within(offset, count*elem.Size) {
		if i := (at - offset) / elem.Size; m.Cells[at].Value != (Scalar{}) && (indices == nil || indices[len(indices)-1] != i) {
			indices = append(indices, i)
		}
	}
	if indices == nil {
		return []int64{0}
	}
	return indices
}

// text returns the string in an array of characters that holds nothing after it.
func (m memory) text(offset int64, elem *ir.Type, count int64) (text []byte, ok bool) {
	if !elem.IsChar() || !elem.Signed {
		return nil, false
	}
	for _, at := range m.within(offset, count) {
		switch cell := m.Cells[at]; {
		case cell.Value == Scalar{}:
		case at != offset+int64(len(text)) || !cell.Type.IsChar():
			return nil, false
		default:
			text = append(text, byte(cell.Value.Bits))
		}
	}
	return text, int64(len(text)) < count
}
