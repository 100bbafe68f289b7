package compare

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
)

// rangeImplies handles two claims that hold one value against integer literals.
// Their truth can change only at those literals, so it tries each, and a probe
// in each gap between them. The value may be a size_t, which -1 can equal, or a
// typed property's float, which lies between integers; it allows for both.
func rangeImplies(a, b *syntax.Node) bool {
	var claims rangeClaims
	if !claims.add(a) || !claims.add(b) {
		return false
	}
	for _, unsigned := range []bool{false, true} {
		for _, literal := range append(claims.literals, num.Zero, num.One) {
			for side := -1; side <= 1; side++ {
				p := probe{literal, side, unsigned}
				if unsigned {
					p.at = p.equalTo(literal)
				}
				if unsigned && p.compare(num.Zero) < 0 {
					continue
				}
				if p.meets(a, true) && !p.meets(b, false) {
					return false
				}
			}
		}
	}
	return true
}

// rangeClaims gathers the value that claims are about, and their literals.
type rangeClaims struct {
	value    *syntax.Node
	literals []num.Int
}

// add reports whether claim has a form that probe.meets knows, and is about the same value as the others.
func (c *rangeClaims) add(claim *syntax.Node) bool {
	var literals []*syntax.Node
	switch {
	case claim.Is(syntax.Binary, "&&"):
		return c.add(claim.Args[0]) && c.add(claim.Args[1])
	case claim.Is(syntax.Binary, "||"): // "all are 1, or all are 2" is no claim about each
		return c.add(claim.Args[0]) && c.add(claim.Args[1]) && c.value.Kind != syntax.Elements
	case claim.IsComparison():
		literals = claim.Args[1:]
	case claim.Is(syntax.Phrase, syntax.OneOf) && claim.Args[1].Kind == syntax.Set:
		literals = claim.Args[1].Args
	case !claim.Is(syntax.Phrase, syntax.IsBoolean) && !claim.Is(syntax.Phrase, syntax.PowerOfTwo):
		return false
	}
	for _, literal := range literals {
		if literal.Kind != syntax.Int {
			return false
		}
		c.literals = append(c.literals, literal.Int)
	}
	if c.value == nil {
		c.value = claim.Args[0]
	}
	return same(c.value, claim.Args[0]) && !c.value.IsSequence()
}

// probe is the value at, or with side -1 or 1, all those in the gap below or above it.
type probe struct {
	at       num.Int
	side     int
	unsigned bool
}

func (p probe) compare(literal num.Int) int {
	if order := p.at.Cmp(literal); order != 0 {
		return order
	}
	return p.side
}

// equalTo returns the value that equals literal.
func (p probe) equalTo(literal num.Int) num.Int {
	if p.unsigned && literal.Sign() < 0 {
		return literal.Add(num.Pow2(64))
	}
	return literal
}

func (p probe) is(literal num.Int) bool { return p.compare(p.equalTo(literal)) == 0 }

// meets reports whether claim holds at p. Where it holds in only part of a gap, the answer is doubt.
func (p probe) meets(claim *syntax.Node, doubt bool) bool {
	switch claim.Text {
	case "&&":
		return p.meets(claim.Args[0], doubt) && p.meets(claim.Args[1], doubt)
	case "||":
		return p.meets(claim.Args[0], doubt) || p.meets(claim.Args[1], doubt)
	case "==", "!=":
		return p.is(claim.Args[1].Int) == (claim.Text == "==")
	case syntax.OneOf:
		return slices.ContainsFunc(claim.Args[1].Args, func(literal *syntax.Node) bool { return p.is(literal.Int) })
	case syntax.IsBoolean:
		return p.is(num.Zero) || p.is(num.One)
	case syntax.PowerOfTwo:
		if p.side != 0 {
			return doubt && p.compare(num.One) > 0
		}
		_, isPower := p.at.Log2()
		return isPower
	}
	order := "<=>"[1+p.compare(claim.Args[1].Int)]
	return strings.IndexByte(outcomes[claim.Text], order) >= 0
}
