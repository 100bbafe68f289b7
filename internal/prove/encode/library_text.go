package encode

import (
	"math"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// stringAt returns the length of the string that argument i must point to.
func (c libraryCall) stringAt(i int) *term.Term {
	length := c.length(c.at.memory, c.args[i])
	c.at.assume(c.System, c.inBounds(c.args[i], c.B.Plus(length, 1)))
	return length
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
	c.copyBytes(c.at, to, c.args[1], size, effects.Tag{}, effects.Tag{})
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
	b, place := c.B, c.B.Var("place", offsets.Lo, offsets.Hi)
	found := b.BoolVar("found")
	match := c.step(c.args[0], place, 1)
	c.at.assume(c.System, c.nonNull(match), b.Implies(found, b.And(
		b.Le(place, c.length(c.at.memory, c.args[0])), c.inBounds(match, b.Int(1)),
		b.Eq(c.byteAt(c.at.memory, match), b.Wrap(c.args[1].t, 8, true)))))
	match.t = b.Ite(found, match.t, b.Int(0))
	return match
}

func (c libraryCall) strcmp() value {
	result := c.arbitrary("result of strcmp", c.v.Type)
	alike := c.sameString(c.at.memory, c.args[0], c.at.memory, c.args[1])
	c.at.assume(c.System, c.nonNull(c.args[0]), c.nonNull(c.args[1]), c.B.Eq(alike, c.B.Not(c.truth(result.t))))
	return result
}

// inASCII returns known for EOF and ASCII. Beyond those the locale decides.
func (c libraryCall) inASCII(known, beyond *term.Term) value {
	return value{t: c.B.Ite(c.B.Between(num.MinusOne, c.args[0].t, num.Of(math.MaxInt8)), known, beyond)}
}

func (c libraryCall) classify() value {
	b, pairs := c.B, libc.Classes[c.callee.Name].Ranges
	var ranges []*term.Term
	for i := 0; i < len(pairs); i += 2 {
		ranges = append(ranges, b.Between(num.Of(int64(pairs[i])), c.args[0].t, num.Of(int64(pairs[i+1]))))
	}
	return value{t: b.Ite(b.Or(ranges...), b.Var("true", num.One, num.Of(math.MaxUint16)), b.Int(0))}
}

func (c libraryCall) classifyByLocale() value {
	return c.inASCII(c.classify().t, c.B.Var("class", num.Zero, num.Of(math.MaxUint16)))
}

func changeCase(from, to int64) model {
	return func(c libraryCall) value {
		b, x := c.B, c.args[0].t
		isLetter := b.Between(num.Of(from), x, num.Of(from+'z'-'a'))
		changed, other := b.Ite(isLetter, b.Plus(x, to-from), x), c.anyResult().t
		if c.effects.SetsLocale() { // in Turkish, i and I are not a pair
			changed = b.Ite(b.Eq(x, b.Int(from+'i'-'a')), other, changed)
		}
		return c.inASCII(changed, other)
	}
}
