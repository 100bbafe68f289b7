package cfront

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
)

// enumSpecifier types an enum as gcc does: unsigned unless a member is negative,
// and as wide as int unless it is packed or needs more. Its members are ints if they fit.
func (c *checker) enumSpecifier(n *cc.EnumSpecifier, attrs attributes) *ir.Type {
	c.at(n.Token)
	if n.EnumTypeSpecifier != nil {
		c.fail("an enum with a fixed underlying type is not supported")
	}
	tag := n.Token2.SrcStr()
	t := c.scope.tags[tag]
	if n.Case == cc.EnumSpecifierTag {
		t = c.scope.lookupTag(tag)
	}
	switch {
	case t == nil:
		t = &ir.Type{Kind: ir.Int, Size: 4, Align: 4, Enum: true}
		if tag != "" {
			t.Name, t.Local = "enum "+tag, c.scope != c.top
			put(&c.scope.tags, tag, t)
		}
	case !t.Enum:
		c.fail("%s is another kind of tag", tag)
	}
	if n.Case == cc.EnumSpecifierTag {
		return t
	}
	members, least, greatest := c.enumerators(n.EnumeratorList)
	t.Signed = least.Sign() < 0
	if attrs.has("mode") || attrs.has("aligned") {
		c.doubt("an enum with a size or alignment of its own")
	}
	if c.follow(attrs, "packed"); attrs.has("packed") {
		t.Size = 1
	}
	for t.Size < 8 && (!fits(least, t) || !fits(greatest, t)) {
		t.Size *= 2
	}
	t.Align = t.Size
	for _, sym := range members {
		if sym.typ != ir.IntType {
			sym.typ = t
		}
		c.noteLocalEnumerator(sym)
	}
	return t
}

// noteLocalEnumerator records one that a function declares. In an inner block, it
// shares its name with whatever that means in the rest of the function.
func (c *checker) noteLocalEnumerator(sym *symbol) {
	if c.function == nil {
		return
	}
	meanings := []*symbol{sym}
	if outer := c.scope.parent.lookup(sym.name); c.scope.parent != c.top && outer != nil && outer.kind == enumeratorSymbol {
		meanings = append(meanings, outer)
	}
	values := c.function.body.enumerators[sym.name]
	for _, meaning := range meanings {
		if !slices.ContainsFunc(values, func(k ir.Constant) bool { return k.Bits == meaning.value }) {
			values = append(values, ir.Constant{Type: meaning.typ, Bits: meaning.value})
		}
	}
	put(&c.function.body.enumerators, sym.name, values)
}

func (c *checker) enumerators(list *cc.EnumeratorList) (members []*symbol, least, greatest num.Int) {
	next, t := num.Zero, ir.IntType
	for ; list != nil; list = list.EnumeratorList {
		if n := list.Enumerator.ConstantExpression; n != nil {
			e := c.constant(n, "the value of an enumerator")
			next, t = num.OfBits(e.bits, e.typ.Signed), e.typ
		}
		c.at(list.Enumerator.Token)
		switch {
		case fits(next, ir.IntType):
			t = ir.IntType
		case !fits(next, t):
			c.fail("the value of %s overflows", list.Enumerator.Token.SrcStr())
		}
		sym := &symbol{kind: enumeratorSymbol, name: list.Enumerator.Token.SrcStr(), typ: t, pos: c.pos, value: next.Bits()}
		c.bind(sym)
		members = append(members, sym)
		least, greatest, next = num.Min(least, next), num.Max(greatest, next), next.Add(num.One)
	}
	return members, least, greatest
}

func fits(n num.Int, t *ir.Type) bool { return n.Wrap(t.Width(), t.Signed).Eq(n) }
