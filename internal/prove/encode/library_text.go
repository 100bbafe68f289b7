package encode

import (
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/logic/term"
)

// stringAt returns the length of the string that argument i must point to.
func (c libraryCall) stringAt(i int) *term.Term {
	length := c.length(c.at.memory, c.args[i])
	c.at.assume(c.System, c.inBounds(c.args[i], c.B.Plus(length, 1)))
	return length
}

// stringTag returns the tag of what the call writes through its first argument.
func (c libraryCall) stringTag() effects.Tag {
	if !c.callee.WritesString() {
		return effects.Tag{}
	}
	return effects.StringTag(c.v.Args[0])
}

func (c libraryCall) strcpy() value {
	c.copyString(c.args[0])
	return c.args[0]
}

func (c libraryCall) strcat() value {
	c.copyString(c.step(c.args[0], c.stringAt(0), 1))
	return c.args[0]
}

func (c libraryCall) copyString(to value) {
	size := c.B.Plus(c.stringAt(1), 1)
	c.at.assume(c.System, c.inBounds(to, size))
	c.copyBytes(c.at, to, c.args[1], size, c.stringTag(), effects.Tag{})
}

func (c libraryCall) strdup() value {
	b, size := c.B, c.B.Plus(c.stringAt(0), 1)
	p := c.allocate(size)
	c.copyBytes(c.at, c.whole(p.t.Args[1], p.limit), c.args[0], b.Ite(c.nonNull(p), size, b.Int(0)), effects.Tag{}, effects.Tag{})
	return p
}

// within returns some place in the first argument, up to its NUL.
func (c libraryCall) within() *term.Term {
	place := c.B.Var("place", offsets.Lo, offsets.Hi)
	c.at.assume(c.System, c.inBounds(c.step(c.args[0], place, 1), c.B.Int(1)), c.B.Le(place, c.length(c.at.memory, c.args[0])))
	return place
}

func (c libraryCall) span() value { return value{t: c.wrap(c.within(), c.v.Type)} }

func (c libraryCall) search() value {
	match := c.step(c.args[0], c.within(), 1)
	match.t = c.B.Ite(c.B.BoolVar("found"), match.t, c.B.Int(0))
	return match
}

func (c libraryCall) strchr() value {
	c.at.assume(c.System, c.nonNull(c.args[0]))
	return c.findByte(func(place *term.Term) *term.Term { return c.B.Le(place, c.length(c.at.memory, c.args[0])) })
}

// findByte returns null, or a pointer into the first argument, at a place that is searched, where the second argument stands.
func (c libraryCall) findByte(isSearched func(place *term.Term) *term.Term) value {
	b, place := c.B, c.B.Var("place", offsets.Lo, offsets.Hi)
	found, match := b.BoolVar("found"), c.step(c.args[0], place, 1)
	c.at.assume(c.System, b.Implies(found, b.And(
		isSearched(place), c.inBounds(match, b.Int(1)),
		b.Eq(c.byteAt(c.at.memory, match), b.Wrap(c.args[1].t, 8, true)))))
	match.t = b.Ite(found, match.t, b.Int(0))
	return match
}

// least returns the smaller of two numbers.
func (c libraryCall) least(x, y *term.Term) *term.Term { return c.B.Ite(c.B.Lt(x, y), x, y) }

func (c libraryCall) strnlen() value {
	return value{t: c.wrap(c.least(c.length(c.at.memory, c.args[0]), c.size(1)), c.v.Type)}
}

func (c libraryCall) strncmp() value {
	return c.compareFirst(c.least(c.B.Plus(c.length(c.at.memory, c.args[0]), 1), c.size(2)))
}

// strncpy copies the string, or as much as fits, and fills the rest with NULs.
func (c libraryCall) strncpy() value {
	size := c.blockSize(2, 0)
	copied := c.least(c.length(c.at.memory, c.args[1]), size)
	c.copyBytes(c.at, c.args[0], c.args[1], copied, c.stringTag(), effects.Tag{})
	c.fill(c.at, c.step(c.args[0], copied, 1), c.B.Sub(size, copied), c.B.Int(0), c.stringTag())
	return c.args[0]
}

func (c libraryCall) strcmp() value {
	result := c.arbitrary("result of strcmp", c.v.Type)
	alike := c.sameString(c.at.memory, c.args[0], c.at.memory, c.args[1])
	c.at.assume(c.System, c.nonNull(c.args[0]), c.nonNull(c.args[1]), c.B.Eq(alike, c.B.Not(c.truth(result.t))))
	return result
}
