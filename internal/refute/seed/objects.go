package seed

import (
	"cmp"
	"maps"
	"slices"
	"sort"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// objects is a memory that has been cut into the objects of an input.
type objects struct {
	*witness.Input
	// blocks holds the block of each of the first objects. They are in order, and do not overlap.
	blocks []block
	// untraced holds the objects that stand for whatever is at an address in no block.
	untraced map[uint64]int
}

func (m *memory) input() *witness.Input {
	in := objects{Input: &witness.Input{}, blocks: merge(m.blocks), untraced: map[uint64]int{}}
	for _, b := range in.blocks {
		o := &witness.Object{Global: b.global, Cells: map[int64]witness.Cell{}}
		if b.global == nil {
			o.Elem, o.Count = b.elem, (int64(b.size)+b.elem.Size-1)/b.elem.Size
		}
		in.Objects = append(in.Objects, o)
	}
	for i, t := range m.fn.Type.Params {
		bits, known := m.args[i]
		if !known && t.Kind == ir.Pointer {
			bits = m.invent()
		} else if t.IsRecord() {
			t = ir.PointerTo(t)
		}
		in.Args = append(in.Args, in.scalar(cell{t, bits}))
	}
	var end uint64
	for _, address := range slices.Sorted(maps.Keys(m.cells)) {
		c := m.cells[address]
		if i, offset := in.locate(address); i >= 0 && address >= end && offset+uint64(c.typ.Size) <= in.blocks[i].size {
			in.Objects[i].Cells[int64(offset)], end = witness.Cell{Type: c.typ, Value: in.scalar(c)}, address+uint64(c.typ.Size)
		}
	}
	return in.Input
}

// merge joins the blocks that overlap. The one that starts first gives the type: a global, or else that of the largest elements.
func merge(blocks []*block) (merged []block) {
	rank := func(b *block) int64 {
		if b.global != nil {
			return 1 << 62
		}
		return b.elem.Size
	}
	slices.SortStableFunc(blocks, func(a, b *block) int { return cmp.Or(cmp.Compare(a.start, b.start), cmp.Compare(rank(b), rank(a))) })
	for _, b := range blocks {
		n := len(merged)
		switch {
		case b.elem.Size <= 0 || b.size >= inventedGap:
		case n == 0 || b.start-merged[n-1].start >= merged[n-1].size:
			merged = append(merged, *b)
		case merged[n-1].global == nil:
			merged[n-1].size = max(merged[n-1].size, b.start-merged[n-1].start+b.size)
		}
	}
	return merged
}

// locate returns the last block that starts at or before an address, or -1, and the offset from its start.
func (in objects) locate(address uint64) (block int, offset uint64) {
	if block = sort.Search(len(in.blocks), func(i int) bool { return in.blocks[i].start > address }) - 1; block >= 0 {
		offset = address - in.blocks[block].start
	}
	return block, offset
}

func (in objects) scalar(c cell) witness.Scalar {
	if c.typ.Kind != ir.Pointer || c.bits == 0 {
		return witness.Scalar{Bits: c.bits}
	}
	i, offset := in.locate(c.bits)
	if i >= 0 && (offset < in.blocks[i].size || offset == in.blocks[i].size && c.typ.Elem.IsScalar() && ir.Compatible(in.blocks[i].elem.Innermost(), c.typ.Elem)) {
		return witness.Scalar{Object: i + 1, Bits: offset}
	}
	if in.untraced[c.bits] == 0 {
		in.Objects = append(in.Objects, &witness.Object{Elem: c.typ.Elem})
		in.untraced[c.bits] = len(in.Objects)
	}
	return witness.Scalar{Object: in.untraced[c.bits]}
}
