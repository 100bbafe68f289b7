package encode

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// inASCII returns known for EOF and ASCII. Beyond those the locale decides.
func (c libraryCall) inASCII(known, beyond *term.Term) value {
	return value{t: c.B.Ite(c.B.Between(num.MinusOne, c.args[0].t, num.Of(math.MaxInt8)), known, beyond)}
}

func (c libraryCall) classify() value {
	b := c.B
	var ranges []*term.Term
	for pair := range slices.Chunk([]byte(libc.Classes[c.callee.Name].Ranges), 2) {
		ranges = append(ranges, b.Between(num.Of(int64(pair[0])), c.args[0].t, num.Of(int64(pair[1]))))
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
