package cfront

import (
	"bytes"
	"encoding/binary"
	"errors"
	"regexp"
	"strconv"
	"strings"

	"github.com/invsift/invsift/cfront/internal/cpp"
	"github.com/invsift/invsift/cfront/internal/parse"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
)

var (
	floatPattern = regexp.MustCompile(`^(0x[0-9a-f.]+p[-+]?[0-9]+|[0-9.]+(?:e[-+]?[0-9]+)?)(.*)$`)

	floatSuffixes = map[string]*ir.Type{
		"": ir.DoubleType, "d": ir.DoubleType, "f64": ir.DoubleType, "f32x": ir.DoubleType, "f": ir.FloatType, "f32": ir.FloatType,
		"l": longDoubleType, "w": longDoubleType, "f64x": longDoubleType, "q": float128Type, "f128": float128Type,
	}
)

func (c *checker) numberLiteral(text string) *expr {
	if small, err := strconv.ParseUint(text, 10, 31); err == nil && (text[0] != '0' || small == 0) {
		return c.number(ir.IntType, small)
	}
	if n, ok := cpp.ParseInteger(text); ok {
		return c.integerLiteral(n)
	}
	parts := floatPattern.FindStringSubmatch(strings.ToLower(text))
	if parts != nil && strings.ContainsAny(parts[2], "ij") {
		return c.unknown(opaque("double _Complex", 16, 8), "a complex number")
	}
	if parts == nil || floatSuffixes[parts[2]] == nil || !strings.ContainsAny(parts[1], ".ep") {
		c.fail("%s is not a number", text)
	}
	t := floatSuffixes[parts[2]]
	if t.Kind == ir.Opaque {
		return c.unknown(t, t.Name)
	}
	value, err := strconv.ParseFloat(parts[1], int(t.Size)*8)
	if err != nil && !errors.Is(err, strconv.ErrRange) {
		c.fail("%s is not a number", text)
	}
	return c.float(t, value)
}

// integerLiteral takes the first type that fits.
func (c *checker) integerLiteral(n cpp.Integer) *expr {
	candidates := []*ir.Type{ir.IntType, ir.UIntType, ir.LongType, ir.ULongType, longLongType, uLongLongType}
	for _, t := range candidates[2*n.Longs:] {
		if (t.Signed && !n.Unsigned || !t.Signed && (n.Unsigned || !n.Decimal)) && fits(num.OfUint(n.Bits), t) {
			return c.number(t, n.Bits)
		}
	}
	// gcc makes a decimal above LLONG_MAX an __int128.
	e := c.unknown(int128Type, int128Type.Name)
	e.literal, e.bits = true, n.Bits
	return e
}

// literalTypes gives the element type of a literal by its prefix.
var literalTypes = map[string]*ir.Type{"": ir.CharType, "u8": ir.CharType, "L": ir.IntType, "u": ir.UShortType, "U": ir.UIntType}

func (c *checker) characterLiteral(text string) *expr {
	text = parse.Literal(text)
	prefix, body := cpp.Split(text)
	switch {
	case body == "":
		c.fail("empty character constant")
	case prefix == "":
		return c.number(ir.IntType, cpp.CharacterValue(text))
	}
	return c.number(literalTypes[prefix], cpp.CharacterValue(text))
}

// stringLiteral gives equal literals of one unit one object, as gcc does.
func (c *checker) stringLiteral(text string) *expr {
	prefix, body := cpp.Split(parse.Literal(text))
	t, units := literalTypes[prefix], cpp.Units(body, cpp.UnitSize(prefix))
	var image []byte
	for _, unit := range append(units, 0) {
		image = binary.LittleEndian.AppendUint32(image, unit)[:len(image)+int(t.Size)]
	}
	key := t.Name + string(image)
	sym := c.literals[key]
	if sym == nil {
		sym = &symbol{kind: staticSymbol, typ: arrayType(t, int64(len(units)+1)), pos: c.pos, image: image}
		sym.defined = true
		c.literals[key] = sym
	}
	return c.object(sym)
}

func dependsOnClock(image []byte) bool {
	return bytes.Contains(image, []byte(cpp.UnknownDate)) || bytes.Contains(image, []byte(cpp.UnknownTime))
}
