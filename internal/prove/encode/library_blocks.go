package encode

import (
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/term"
)

// This file models the functions that allocate, fill, copy and compare blocks of bytes.

func (c libraryCall) allocate(size *term.Term) value {
	b := c.B
	succeeds := b.BoolVar("allocated")
	c.inputs = append(c.inputs, input{kind: fromAllocator, path: c.at.path, value: succeeds})
	c.at.assume(c.System, b.Implies(succeeds, b.Le(size, b.Const(offsets.Hi))))
	if offsets.Hi.Less(size.Hi) {
		// The parts of a null pointer must be in range too, or no loop's variable could hold it.
		size = b.Ite(succeeds, size, b.Int(0))
	}
	p := c.whole(c.newNumber(object{name: "new"}), size)
	p.t = b.Ite(succeeds, p.t, b.Int(0))
	return p
}

func (c libraryCall) calloc() value {
	p := c.allocate(c.B.Mul(c.size(0), c.size(1)))
	c.fill(c.at, c.whole(p.t.Args[1], p.limit), p.limit, c.B.Int(0), effects.Tag{})
	return p
}

// realloc copies as many bytes as the new block has. Those from past the end of the old one are unconstrained.
func (c libraryCall) realloc() value {
	b, p := c.B, c.allocate(c.size(1))
	c.at.assume(c.System, b.Ne(c.args[0].t, c.errno().t)) // it came from the allocator
	size := b.Ite(b.And(c.nonNull(p), c.nonNull(c.args[0])), p.limit, b.Int(0))
	c.copyBytes(c.at, c.whole(p.t.Args[1], p.limit), c.args[0], size, effects.Tag{}, effects.Tag{})
	return p
}

// blockSize returns argument i, the number of bytes that the call touches through each of the arguments in blocks.
func (c libraryCall) blockSize(i int, blocks ...int) *term.Term {
	b, size := c.B, c.size(i)
	// A negative int that became a size_t is larger than any object, so the conversion changed nothing.
	if wrapped, ok := term.AsWrapped(size); ok && wrapped.Width == ir.ULongType.Width() && wrapped.Bias.Is(0) {
		if exact := b.Linear(wrapped.Constant, wrapped.Parts...); exact.Within(offsets.Hi.Neg(), offsets.Hi) {
			c.at.assume(c.System, b.Le(b.Int(0), exact))
			size = exact
		}
	}
	for _, block := range blocks {
		p := c.args[block]
		// An array of numbers or pointers keeps its bounds as a void *. Its block may end in part of an element.
		if arg := c.v.Args[block]; arg.Op == ir.Cast && arg.Args[0].Type.Elem.IsScalar() {
			p.limit = b.Plus(c.values[arg.Args[0].ID].limit, arg.Args[0].Type.Elem.Size-1)
		}
		c.at.assume(c.System, b.Implies(c.truth(size), c.inBounds(p, size)))
	}
	return size
}

// blockTag returns the tag of the block at argument i, if its size is a constant.
func (c libraryCall) blockTag(i int) effects.Tag {
	if size := c.v.Args[c.callee.Bound()]; size.Op == ir.Const {
		return effects.BlockTag(c.v.Args[i], int64(size.Bits))
	}
	return effects.Tag{}
}

func (c libraryCall) memmove() value {
	c.copyBytes(c.at, c.args[0], c.args[1], c.blockSize(2, 0, 1), c.blockTag(0), c.blockTag(1))
	return c.args[0]
}

func (c libraryCall) memset() value {
	c.fill(c.at, c.args[0], c.blockSize(2, 0), c.args[1].t, c.blockTag(0))
	return c.args[0]
}

func (c libraryCall) bzero() value {
	c.fill(c.at, c.args[0], c.blockSize(1, 0), c.B.Int(0), c.blockTag(0))
	return value{}
}

func (c libraryCall) memchr() value {
	b := c.B
	return c.findByte(func(place *term.Term) *term.Term { return b.Lt(place, c.size(2)) })
}

func (c libraryCall) memcmp() value { return c.compareFirst(c.blockSize(2)) }

// compareFirst returns a result that is 0 if the first count bytes of the two arguments are equal, and else is not.
func (c libraryCall) compareFirst(count *term.Term) value {
	b, m, result := c.B, c.at.memory, c.anyResult()
	alike := b.Range(term.ForAll, textIndex, b.Int(0), count, b.Eq(c.eachByte(m, c.args[0]), c.eachByte(m, c.args[1])))
	c.at.assume(c.System, b.Eq(alike, b.Not(c.truth(result.t))))
	return result
}
