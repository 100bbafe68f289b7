package interp

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// Hooks let a search watch a run. Each may be nil, and none may start a run on the
// same machine. What they are handed is valid only until they return.
type Hooks struct {
	// Compare is told the operands of each Eq, Ne, Lt and Le of numbers, and so of
	// each case of a switch. Their type is site.Args[0].Type.
	Compare func(site *ir.Value, x, y Value)
	// CompareBytes is told the operands of strcmp, memcmp, strstr, strchr and their
	// kin, as far as they are known already and without the closing NUL.
	CompareBytes func(site *ir.Value, x, y []byte)
	// Wrap is told the operands and the result of each integer operation that may wrap: an Add, Sub, Neg
	// or Mul that is not Checked, and a Convert that may change the bits, which has no y.
	Wrap func(site *ir.Value, x, y, result Value)
	// Return is called as each call of a function given to Machine.Watch returns.
	Return func(call *Call)
}

// Coverage counts how often the last run took each edge of the control flow. The
// entry of a function is an edge too. Edges are numbered below Code.NumEdges.
type Coverage struct {
	hits  []uint32
	taken []int32
	code  *Code

	isRead []bool
	read   []int32
}

// Data lists the bytes of constant arrays, such as string literals and tables, at which the run loaded a number,
// in the order in which it first did. Each has the same number in every run.
func (c *Coverage) Data() []int32 { return c.read }

// maxData is how many bytes of one constant array Coverage tells apart.
const maxData = 4096

// numberData gives the bytes of the constant arrays their numbers, from 1 on.
func (c *Code) numberData() {
	c.firstDatum, c.numData = make([]int32, len(c.globals)), 1
	for _, g := range c.program.Globals {
		if (g.Fixed || g.ReadOnly) && g.Type.Kind == ir.Array && g.Unit != nil {
			c.firstDatum[g.ID] = c.numData
			c.numData += int32(min(max(g.Type.Size, int64(len(g.Init))), maxData))
		}
	}
}

// noteDatum records a load, if it is from a constant array.
func (m *Machine) noteDatum(p pointer) {
	c, o, offset := m.coverage, m.objectOf(p), offsetOf(p)
	if c == nil || o.firstDatum == 0 || offset < 0 || offset >= min(o.size, maxData) {
		return
	}
	if datum := o.firstDatum + int32(offset); !c.isRead[datum] {
		c.isRead[datum], c.read = true, append(c.read, datum)
	}
}

// Edges lists the edges that were taken, in the order in which each first was.
func (c *Coverage) Edges() []int32 { return c.taken }

// Hits returns how often an edge was taken.
func (c *Coverage) Hits(edge int32) uint32 { return c.hits[edge] }

// Functions returns those that were entered, in the order in which each first was.
func (c *Coverage) Functions() (entered []*ir.Function) {
	for _, edge := range c.taken {
		if fn := c.code.entries[edge]; fn != nil {
			entered = append(entered, fn)
		}
	}
	return entered
}

// Lines returns the lines of a file that are in the blocks that were entered, in order.
func (c *Coverage) Lines(file string) (lines []int) {
	for _, edge := range c.taken {
		for _, v := range c.code.targets[edge].Values {
			isNext := v.Pos.Line > 0 && (lines == nil || lines[len(lines)-1] != v.Pos.Line)
			if isNext && v.Op != ir.Phi && v.Op != ir.Const && v.Op != ir.Alloca && v.Pos.File == file {
				lines = append(lines, v.Pos.Line)
			}
		}
	}
	slices.Sort(lines)
	return slices.Clip(slices.Compact(lines))
}

func (c *Coverage) take(edge int32) {
	switch c.hits[edge] {
	case 0:
		c.taken = append(c.taken, edge)
	case math.MaxUint32:
		return
	}
	c.hits[edge]++
}

func (c *Coverage) reset() {
	for _, edge := range c.taken {
		c.hits[edge] = 0
	}
	for _, datum := range c.read {
		c.isRead[datum] = false
	}
	c.taken, c.read = c.taken[:0], c.read[:0]
}
