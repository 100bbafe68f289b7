package cfront

import (
	"slices"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
)

// A record is a struct or union of one unit.
type record struct {
	tag         string     // "struct node", or "struct" alone
	copies      []*ir.Type // its type, then the qualified twins of that
	complete    bool
	hasVolatile bool

	same *record // one that the linker has found to be the same type
}

func (r *record) typ() *ir.Type { return r.copies[0] }

// A member is a declared member, before layout.
type member struct {
	name     string
	typ      *ir.Type
	bitField bool
	width    int64
	packed   bool
	align    int64 // asked for, or 0
}

func (c *checker) recordSpecifier(n *cc.StructOrUnionSpecifier, alone bool) *ir.Type {
	c.at(n.StructOrUnion.Token)
	kind, tag := ir.Struct, n.Token.SrcStr()
	if n.StructOrUnion.Case == cc.StructOrUnionUnion {
		kind = ir.Union
	}
	defines := n.Case == cc.StructOrUnionSpecifierDef
	t := c.scope.tags[tag]
	if !defines && !alone {
		t = c.scope.lookupTag(tag)
	}
	switch {
	case t == nil:
		t = c.newRecord(kind, tag)
	case t.Kind != kind:
		c.fail("%s is another kind of tag", tag)
	}
	if defines {
		c.defineRecord(c.records[t], n)
	}
	return t
}

func (c *checker) newRecord(kind ir.Kind, tag string) *ir.Type {
	t := &ir.Type{Kind: kind, Align: 1}
	r := &record{tag: "struct", copies: []*ir.Type{t}}
	if kind == ir.Union {
		r.tag = "union"
	}
	if tag != "" {
		r.tag += " " + tag
		t.Name, t.Local = r.tag, c.scope != c.top
		put(&c.scope.tags, tag, t)
	}
	c.noteDeclaration(ir.DeclaresRecord, "", t)
	c.records[t], c.recordList = r, append(c.recordList, r)
	return t
}

func (c *checker) defineRecord(r *record, n *cc.StructOrUnionSpecifier) {
	var members []member
	for list := n.StructDeclarationList; list != nil; list = list.StructDeclarationList {
		members = append(members, c.members(list.StructDeclaration)...)
	}
	c.at(n.StructOrUnion.Token)
	if r.complete {
		c.fail("%s is defined twice", r.tag)
	}
	var attrs attributes
	attrs.add(n.AttributeSpecifierList)
	attrs.add(n.AttributeSpecifierList2)
	c.follow(attrs, layoutAttributes)
	l := layout{owner: r.typ(), packed: attrs.has("packed"), limit: c.file.Packing(n.Token3), align: max(1, c.alignment(attrs))}
	names := map[string]bool{}
	for i, m := range members {
		flexible := m.typ.Kind == ir.Array && i == len(members)-1
		switch {
		case !c.isComplete(m.typ) && !flexible:
			c.fail("member %s has the incomplete type %s", m.name, m.typ)
		case names[m.name]:
			c.fail("%s has two members called %s", r.tag, m.name)
		case c.isVariable(m.typ):
			c.unmodelled("a struct member of variable length")
		}
		names[m.name] = m.name != ""
		r.hasVolatile = r.hasVolatile || c.hasVolatile(m.typ)
		if l.place(m); l.bits > 1<<60 {
			c.fail("%s is too large", r.tag)
		}
	}
	c.noteDeclaration(ir.DefinesRecord, "", r.typ())
	r.complete, c.mayAlias[r.typ()] = true, attrs.has("may_alias")
	for _, t := range r.copies {
		t.Fields, t.Size, t.Align, t.Packed = l.fields, l.size(), l.align, l.misaligned
		t.ConstMember = t.Kind == ir.Struct && slices.ContainsFunc(members, func(m member) bool { return m.typ.HasConst() && !m.bitField })
	}
}

func (c *checker) members(n *cc.StructDeclaration) []member {
	if n.Case == cc.StructDeclarationAssert {
		c.staticAssert(n.StaticAssertDeclaration)
		return nil
	}
	s := c.memberSpecifiers(n.SpecifierQualifierList)
	if n.StructDeclaratorList == nil {
		c.follow(s.attributes, "aligned packed") // gcc ignores them here
		if s.typ.IsRecord() && s.typ.Name == "" {
			return []member{{typ: s.typ, align: s.align}}
		}
		return nil
	}
	var members []member
	for list := n.StructDeclaratorList; list != nil; list = list.StructDeclaratorList {
		var trailing *cc.AttributeSpecifierList
		if list.StructDeclaratorList == nil {
			trailing = n.AttributeSpecifierList
		}
		d := c.declarator(s, list.StructDeclarator.Declarator, trailing)
		m := member{name: d.name, typ: d.typ, packed: d.attributes.has("packed"), align: s.align}
		for i := range d.attributes {
			m.align = max(m.align, c.alignment(d.attributes[i:i+1]))
		}
		if list.StructDeclarator.Case == cc.StructDeclaratorBitField {
			m.bitField, m.width = true, c.integerConstant(list.StructDeclarator.ConstantExpression, "the width of a bit-field")
			if m.typ.Align != m.typ.Size {
				c.doubt("a bit-field of a type with an alignment of its own")
			}
			if !m.typ.IsInteger() || m.width < 0 || m.width > int64(m.typ.Width()) || m.width == 0 && m.name != "" {
				c.fail("a bit-field of type %s cannot have %d bits", m.typ, m.width)
			}
		}
		members = append(members, m)
	}
	return members
}

// A layout places members as the System V ABI and gcc's packing options have it.
type layout struct {
	owner  *ir.Type
	packed bool
	limit  int64 // on alignments, from #pragma pack; 0 for none

	fields     []*ir.Field
	bits       int64 // used so far
	align      int64
	misaligned bool
}

func roundUp(n, unit int64) int64 { return (n + unit - 1) / unit * unit }

func (l *layout) size() int64 { return roundUp(l.bits, 8*l.align) / 8 }

func (l *layout) limited(align int64) int64 {
	if l.limit > 0 {
		return min(align, l.limit)
	}
	return align
}

func (l *layout) place(m member) {
	packed, align := l.packed || m.packed, m.typ.Align
	// For a bit-field, gcc lets the pragma overrule the attribute.
	if packed && (!m.bitField || l.limit == 0) {
		align = 1
	}
	align = l.limited(max(align, m.align))
	start, unit, length := l.bits, 8*m.typ.Align, m.width
	if l.owner.Kind == ir.Union {
		start = 0
	}
	if m.bitField && m.align > 0 {
		start = roundUp(start, 8*l.limited(m.align))
	}
	switch {
	case !m.bitField:
		start, length = roundUp(start, 8*align), 8*m.typ.Size
	case m.width == 0, !packed && l.limit == 0 && start%unit+m.width > 8*m.typ.Size:
		start = roundUp(start, unit)
	}
	l.bits = max(l.bits, start+length)
	if m.bitField && m.name == "" {
		return
	}
	l.align = max(l.align, align)
	l.misaligned = l.misaligned || align < m.typ.Align
	l.fields = append(l.fields, &ir.Field{
		Name: m.name, Type: m.typ, Owner: l.owner,
		Offset: start / 8, BitOffset: int(start % 8), BitWidth: int(m.width),
	})
}

// fieldPath returns the indices that lead to a member through anonymous ones, or nil.
func fieldPath(t *ir.Type, name string) []int {
	for i, field := range t.Fields {
		if field.Name == name {
			return []int{i}
		}
		if field.Name == "" {
			if path := fieldPath(field.Type, name); path != nil {
				return slices.Insert(path, 0, i)
			}
		}
	}
	return nil
}
