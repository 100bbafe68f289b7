package cfront

import (
	"fmt"
	"slices"
	"strings"

	"modernc.org/cc/v4"

	"github.com/invsift/invsift/internal/c/ir"
)

// specifiers is what stands before the declarators of a declaration.
type specifiers struct {
	typ                             *ir.Type
	typedef, static, extern, inline bool
	noReturn                        bool
	align                           int64 // from _Alignas
	attributes                      attributes

	// The pieces of typ, while the list is being read.
	words      []string
	qualifiers qualifiers
}

// specifiers reads a list; alone is set if no declarator follows it.
func (c *checker) specifiers(list *cc.DeclarationSpecifiers, alone bool) *specifiers {
	s := &specifiers{}
	for ; list != nil; list = list.DeclarationSpecifiers {
		switch list.Case {
		case cc.DeclarationSpecifiersStorage:
			class := list.StorageClassSpecifier.Case
			s.typedef = s.typedef || class == cc.StorageClassSpecifierTypedef
			s.static = s.static || class == cc.StorageClassSpecifierStatic
			s.extern = s.extern || class == cc.StorageClassSpecifierExtern
		case cc.DeclarationSpecifiersTypeSpec:
			var following attributes
			if next := list.DeclarationSpecifiers; next != nil {
				following.add(next.AttributeSpecifierList)
			}
			c.typeSpecifier(s, list.TypeSpecifier, following, alone)
		case cc.DeclarationSpecifiersTypeQual:
			s.qualifiers.add(list.TypeQualifier, &s.attributes)
		case cc.DeclarationSpecifiersFunc:
			s.inline = s.inline || list.FunctionSpecifier.Case == cc.FunctionSpecifierInline
			s.noReturn = s.noReturn || list.FunctionSpecifier.Case == cc.FunctionSpecifierNoreturn
		case cc.DeclarationSpecifiersAlignSpec:
			s.align = max(s.align, c.alignas(list.AlignmentSpecifier))
		case cc.DeclarationSpecifiersAttr:
			s.attributes.add(list.AttributeSpecifierList)
		}
	}
	if alone {
		c.follow(s.attributes, "aligned packed") // with nothing to declare, gcc ignores them
	}
	return c.finishSpecifiers(s)
}

// memberSpecifiers reads the shorter kind of list that members and type names have.
func (c *checker) memberSpecifiers(list *cc.SpecifierQualifierList) *specifiers {
	s := &specifiers{}
	for ; list != nil; list = list.SpecifierQualifierList {
		switch list.Case {
		case cc.SpecifierQualifierListTypeSpec:
			var following attributes
			if next := list.SpecifierQualifierList; next != nil && next.TypeQualifier != nil {
				following.add(next.TypeQualifier.AttributeSpecifierList)
			}
			c.typeSpecifier(s, list.TypeSpecifier, following, false)
		case cc.SpecifierQualifierListTypeQual:
			s.qualifiers.add(list.TypeQualifier, &s.attributes)
		case cc.SpecifierQualifierListAlignSpec:
			s.align = max(s.align, c.alignas(list.AlignmentSpecifier))
		}
	}
	return c.finishSpecifiers(s)
}

func (q *qualifiers) add(n *cc.TypeQualifier, attrs *attributes) {
	switch n.Case {
	case cc.TypeQualifierConst:
		q.constant = true
	case cc.TypeQualifierVolatile:
		q.volatile = true
	case cc.TypeQualifierAtomic:
		q.atomic = true
	case cc.TypeQualifierRestrict:
		q.restrict = true
	case cc.TypeQualifierAttr:
		attrs.add(n.AttributeSpecifierList)
	}
}

func (c *checker) alignas(n *cc.AlignmentSpecifier) int64 {
	if n.TypeName != nil {
		return c.typeName(n.TypeName).Align
	}
	return c.integerConstant(n.ConstantExpression, "an alignment")
}

var typeWords = map[cc.TypeSpecifierCase]string{
	cc.TypeSpecifierVoid: "void", cc.TypeSpecifierBool: "_Bool", cc.TypeSpecifierChar: "char",
	cc.TypeSpecifierShort: "short", cc.TypeSpecifierInt: "int", cc.TypeSpecifierLong: "long",
	cc.TypeSpecifierSigned: "signed", cc.TypeSpecifierUnsigned: "unsigned",
	cc.TypeSpecifierFloat: "float", cc.TypeSpecifierFloat32: "float",
	cc.TypeSpecifierDouble: "double", cc.TypeSpecifierFloat64: "double", cc.TypeSpecifierFloat32x: "double",
	cc.TypeSpecifierInt128: "__int128", cc.TypeSpecifierComplex: "_Complex",
}

// basicTypes is keyed by the sorted words that spell each type.
var basicTypes = func() map[string]*ir.Type {
	table := map[string]*ir.Type{
		"void": ir.VoidType, "_Bool": ir.BoolType, "float": ir.FloatType, "double": ir.DoubleType, "double long": longDoubleType,
		"char": ir.CharType, "char signed": ir.SCharType, "char unsigned": ir.UCharType,
		"__int128": int128Type, "__int128 signed": int128Type, "__int128 unsigned": uInt128Type,
		"__uint128_t": uInt128Type, "_Float64x": longDoubleType, "_Float128": float128Type, "__float128": float128Type,
		"_Float16": opaque("_Float16", 2, 2), "__bf16": opaque("__bf16", 2, 2),
		"_Decimal32": opaque("_Decimal32", 4, 4), "_Decimal64": opaque("_Decimal64", 8, 8), "_Decimal128": opaque("_Decimal128", 16, 16),
	}
	for size, pair := range map[string][2]*ir.Type{
		"": {ir.IntType, ir.UIntType}, "short": {ir.ShortType, ir.UShortType},
		"long": {ir.LongType, ir.ULongType}, "long long": {longLongType, uLongLongType},
	} {
		for _, words := range []string{size, strings.TrimSpace("int " + size)} {
			table[words] = pair[0]
			table[strings.TrimSpace(words+" signed")] = pair[0]
			table[strings.TrimSpace(words+" unsigned")] = pair[1]
		}
	}
	return table
}()

func (c *checker) typeSpecifier(s *specifiers, n *cc.TypeSpecifier, following attributes, alone bool) {
	previous := s.typ
	switch n.Case {
	case cc.TypeSpecifierStructOrUnion:
		s.typ = c.recordSpecifier(n.StructOrUnionSpecifier, alone)
	case cc.TypeSpecifierEnum:
		s.typ = c.enumSpecifier(n.EnumSpecifier, following)
	case cc.TypeSpecifierTypeName:
		c.at(n.Token)
		sym := c.scope.lookup(n.Token.SrcStr())
		if sym == nil || sym.kind != typedefSymbol {
			c.fail("%s is not a type", n.Token.SrcStr())
		}
		s.typ = sym.typ
	case cc.TypeSpecifierTypeofExpr:
		s.typ = c.expr(n.ExpressionList).typ
	case cc.TypeSpecifierTypeofType:
		s.typ = c.typeName(n.TypeName)
	case cc.TypeSpecifierAtomic:
		s.typ, s.qualifiers.atomic = c.typeName(n.AtomicTypeSpecifier.TypeName), true
	default:
		c.at(n.Token)
		word, known := typeWords[n.Case]
		if !known {
			word = n.Token.SrcStr()
		}
		s.words = append(s.words, word)
	}
	if previous != nil || s.typ != nil && len(s.words) > 0 {
		c.fail("two types in one declaration; is a semicolon missing?")
	}
}

func (c *checker) finishSpecifiers(s *specifiers) *specifiers {
	if s.typ == nil {
		real := slices.DeleteFunc(slices.Sorted(slices.Values(s.words)), func(word string) bool { return word == "_Complex" })
		if s.typ = basicTypes[strings.Join(real, " ")]; s.typ == nil {
			c.fail("%s is not a type", strings.Join(s.words, " "))
		}
		if len(real) < len(s.words) {
			if len(real) == 0 {
				s.typ = ir.DoubleType
			}
			s.typ = opaque(s.typ.Name+" _Complex", 2*s.typ.Size, s.typ.Align)
		}
	}
	s.typ = c.qualify(s.typ, s.qualifiers)
	return s
}

// attributes are those of GNU C.
type attributes []*cc.AttributeValue

func (a *attributes) add(list *cc.AttributeSpecifierList) {
	for ; list != nil; list = list.AttributeSpecifierList {
		for values := list.AttributeSpecifier.AttributeValueList; values != nil; values = values.AttributeValueList {
			*a = append(slices.Clip(*a), values.AttributeValue)
		}
	}
}

// follow vouches for the named attributes in the place where a has found them. Any others leave a doubt.
func (c *checker) follow(a attributes, names string) {
	for _, attr := range a {
		if slices.Contains(strings.Fields(names), attr.Token.SrcStr()) {
			c.file.Follow(attr)
		}
	}
}

// These are the attributes that are understood on a declaration, before or after its declarator.
const (
	layoutAttributes = "aligned packed may_alias transparent_union"
	// The following also stand after the * of a function's result.
	symbolAttributes = "alias weak used retain section constructor destructor cleanup noreturn returns_twice nonnull returns_nonnull"
)

func (a attributes) has(name string) bool {
	_, found := a.argument(name)
	return found
}

// argument returns the first argument of an attribute, if that has any.
func (a attributes) argument(name string) (arg cc.ExpressionNode, found bool) {
	for _, attr := range slices.Backward(a) {
		if string(attr.Token.Src()) == name {
			if attr.ArgumentExpressionList != nil {
				arg = attr.ArgumentExpressionList.AssignmentExpression
			}
			return arg, true
		}
	}
	return nil, false
}

// alignment returns what the aligned attribute asks for, or 0.
func (c *checker) alignment(attrs attributes) int64 {
	arg, found := attrs.argument("aligned")
	if !found {
		return 0
	}
	if arg == nil {
		return 16
	}
	align := c.integerConstant(arg, "an alignment")
	if align <= 0 || align&(align-1) != 0 {
		c.fail("an alignment must be a power of two")
	}
	return align
}

var modeSizes = map[string]int64{"QI": 1, "byte": 1, "HI": 2, "SI": 4, "DI": 8, "word": 8, "pointer": 8, "TI": 16}

// resized applies the attributes that change a declaration's basic type.
func (c *checker) resized(t *ir.Type, attrs attributes) *ir.Type {
	if arg, _ := attrs.argument("mode"); arg != nil {
		mode := strings.Trim(cc.NodeSource(arg), "_")
		if modeSizes[mode] == 0 || t.Kind != ir.Int {
			c.fail("the machine mode %s is not supported", mode)
		}
		t = c.qualify(integerType(modeSizes[mode], t.Signed), qualifiersOf(t))
	}
	if arg, _ := attrs.argument("vector_size"); arg != nil {
		size := c.integerConstant(arg, "a vector's size")
		if size <= 0 || size > maxObjectSize {
			c.fail("a vector of %d bytes is not supported", size)
		}
		t = opaque(fmt.Sprintf("%s __attribute__((vector_size(%d)))", t.Name, size), size, size)
		c.wideVectors = c.wideVectors || size > 16
	}
	return t
}

func isVector(t *ir.Type) bool { return t.Kind == ir.Opaque && strings.Contains(t.Name, "vector_size") }
