package cfront

import (
	"bytes"
	"encoding/binary"
	"errors"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/invsift/invsift/cfront/internal/parse"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
)

var (
	integerPattern = regexp.MustCompile(`^(0x[0-9a-f]+|0b[01]+|0[0-7]*|[1-9][0-9]*)(u?l{0,2}|l{1,2}u)$`)
	floatPattern   = regexp.MustCompile(`^(0x[0-9a-f.]+p[-+]?[0-9]+|[0-9.]+(?:e[-+]?[0-9]+)?)(.*)$`)

	floatSuffixes = map[string]*ir.Type{
		"": ir.DoubleType, "d": ir.DoubleType, "f64": ir.DoubleType, "f32x": ir.DoubleType, "f": ir.FloatType, "f32": ir.FloatType,
		"l": longDoubleType, "w": longDoubleType, "f64x": longDoubleType, "q": float128Type, "f128": float128Type,
	}
)

func (c *checker) numberLiteral(text string) *expr {
	if small, err := strconv.ParseUint(text, 10, 31); err == nil && (text[0] != '0' || small == 0) {
		return c.number(ir.IntType, small)
	}
	lower := strings.ToLower(text)
	if parts := integerPattern.FindStringSubmatch(lower); parts != nil {
		return c.integerLiteral(parts[1], parts[2])
	}
	parts := floatPattern.FindStringSubmatch(lower)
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

// integerLiteral takes the first type that fits. As in gcc, digits beyond 64 bits are lost.
func (c *checker) integerLiteral(digits, suffix string) *expr {
	base := uint64(10)
	switch {
	case strings.HasPrefix(digits, "0x"):
		base, digits = 16, digits[2:]
	case strings.HasPrefix(digits, "0b"):
		base, digits = 2, digits[2:]
	case digits[0] == '0':
		base = 8
	}
	var bits uint64
	for _, digit := range []byte(digits) {
		bits = bits*base + digitValue(digit)
	}
	unsigned := strings.Contains(suffix, "u")
	candidates := []*ir.Type{ir.IntType, ir.UIntType, ir.LongType, ir.ULongType, longLongType, uLongLongType}
	for _, t := range candidates[2*strings.Count(suffix, "l"):] {
		if (t.Signed && !unsigned || !t.Signed && (unsigned || base != 10)) && fits(num.OfUint(bits), t) {
			return c.number(t, bits)
		}
	}
	// gcc makes a decimal above LLONG_MAX an __int128.
	e := c.unknown(int128Type, int128Type.Name)
	e.literal, e.bits = true, bits
	return e
}

// digitValue is 16 for a byte that is no hexadecimal digit.
func digitValue(digit byte) uint64 {
	switch lower := digit | 0x20; {
	case '0' <= digit && digit <= '9':
		return uint64(digit - '0')
	case 'a' <= lower && lower <= 'f':
		return uint64(lower-'a') + 10
	}
	return 16
}

func (c *checker) characterLiteral(text string) *expr {
	t, units := decodeLiteral(text)
	switch {
	case len(units) == 0:
		c.fail("empty character constant")
	case t != ir.CharType:
		return c.number(t, uint64(units[len(units)-1]))
	case len(units) == 1:
		return c.number(ir.IntType, ir.CharType.Wrap(uint64(units[0])))
	}
	var bits uint64
	for _, unit := range units {
		bits = bits<<8 | uint64(unit&0xff)
	}
	return c.number(ir.IntType, bits)
}

// stringLiteral gives equal literals of one unit one object, as gcc does.
func (c *checker) stringLiteral(text string) *expr {
	t, units := decodeLiteral(text)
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
	return bytes.Contains(image, []byte(parse.UnknownDate)) || bytes.Contains(image, []byte(parse.UnknownTime))
}

// decodeLiteral returns the element type and the code units of a quoted literal.
// A narrow one keeps the source's bytes, whatever their encoding.
func decodeLiteral(text string) (t *ir.Type, units []uint32) {
	open := strings.IndexAny(text, `"'`)
	t, body := ir.CharType, text[open+1:len(text)-1]
	if text[0] == 'L' {
		t = ir.IntType
		if strings.HasPrefix(body, parse.Char16Mark) {
			t = ir.UShortType
		} else if strings.HasPrefix(body, parse.Char32Mark) {
			t = ir.UIntType
		}
	}
	for body != "" {
		value, length, character := uint32(body[0]), 1, false
		switch {
		case t != ir.CharType && (strings.HasPrefix(body, parse.Char16Mark) || strings.HasPrefix(body, parse.Char32Mark)):
			body = body[len(parse.Char16Mark):]
			continue
		case body[0] == '\\':
			value, length, character = decodeEscape(body)
		case t != ir.CharType:
			r, size := utf8.DecodeRuneInString(body)
			value, length, character = uint32(r), size, true
		}
		body = body[length:]
		switch {
		case character && t.Size == 1:
			for _, b := range utf8.AppendRune(nil, rune(value)) {
				units = append(units, uint32(b))
			}
		case character && t.Size == 2:
			for _, half := range utf16.AppendRune(nil, rune(value)) {
				units = append(units, uint32(half))
			}
		default:
			units = append(units, value)
		}
	}
	return t, units
}

// decodeEscape reads the escape that opens s: a code unit, or a character still to be encoded.
func decodeEscape(s string) (value uint32, length int, character bool) {
	start, base, most := 2, uint64(16), len(s)
	switch c := s[1]; {
	case c == 'x':
	case c == 'u':
		most, character = 4, true
	case c == 'U':
		most, character = 8, true
	case '0' <= c && c <= '7':
		start, base, most = 1, 8, 3
	default:
		if i := strings.IndexByte("abeEfnrtv", c); i >= 0 {
			c = "\a\b\x1b\x1b\f\n\r\t\v"[i]
		}
		return uint32(c), 2, false
	}
	for length = start; length < min(len(s), start+most) && digitValue(s[length]) < base; length++ {
		value = value*uint32(base) + uint32(digitValue(s[length]))
	}
	return value, length, character
}
