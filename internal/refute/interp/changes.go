package interp

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// Change is a scalar, in the caller's memory or in a global, that a call has changed.
type Change struct {
	At   Value
	Type *ir.Type // as it is declared
}

// Changes lists the first few of them in each live object, and says how many pages it compared.
func (c *Call) Changes(mostPerObject int) (changes []Change, pages int) {
	m := c.Exit.m
	globals := slices.DeleteFunc(slices.Clone(m.touched), func(o *object) bool { return o.input != 0 })
	for _, o := range slices.Concat(m.inputs, globals) {
		if o.kind != InCaller && o.kind != InGlobal || !o.opened || o.died != 0 {
			continue
		}
		next, room := int64(0), mostPerObject
		for n, pg := range o.table {
			if pg == nil || pg.older == nil || room == 0 {
				continue
			}
			pages++
			before := pg.at(c.Entry.moment)
			for i := range pageSize {
				offset := int64(n*pageSize + i)
				if offset < next || room == 0 || pg.data[i] == before.data[i] && pg.states[i] == before.states[i] {
					continue
				}
				if s := o.slotAt(offset, slot{}); s.typ != nil {
					changes = append(changes, Change{Value(pointerTo(o.whole, s.offset)), s.typ})
					next, room = s.offset+s.typ.Size, room-1
				}
			}
		}
	}
	return changes, pages
}
