package cpp

import (
	"math/bits"
	"regexp"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// Integer is an integer literal.
type Integer struct {
	Bits      uint64
	Overflows bool // as in gcc, digits beyond 64 bits are lost
	Decimal   bool
	Unsigned  bool // its suffix has a U
	Longs     int  // and so many Ls
}

var integerPattern = regexp.MustCompile(`^(0x[0-9a-f]+|0b[01]+|0[0-7]*|[1-9][0-9]*)(u?l{0,2}|l{1,2}u)$`)

// ParseInteger reads a Number, and reports whether it is an integer.
func ParseInteger(text string) (Integer, bool) {
	parts := integerPattern.FindStringSubmatch(strings.ReplaceAll(strings.ToLower(text), "'", ""))
	if parts == nil {
		return Integer{}, false
	}
	base, digits, suffix := uint64(10), parts[1], parts[2]
	switch {
	case strings.HasPrefix(digits, "0x"):
		base, digits = 16, digits[2:]
	case strings.HasPrefix(digits, "0b"):
		base, digits = 2, digits[2:]
	case digits[0] == '0':
		base = 8
	}
	n := Integer{Decimal: base == 10, Unsigned: strings.Contains(suffix, "u"), Longs: strings.Count(suffix, "l")}
	for _, digit := range []byte(digits) {
		high, low := bits.Mul64(n.Bits, base)
		n.Bits = low + digitValue(digit)
		n.Overflows = n.Overflows || high != 0 || n.Bits < low
	}
	return n, true
}

// digitValue is 16 for a byte that is no hexadecimal digit.
func digitValue(digit byte) uint64 {
	switch lower := digit | 0x20; {
	case isDigit(digit):
		return uint64(digit - '0')
	case 'a' <= lower && lower <= 'f':
		return uint64(lower-'a') + 10
	}
	return 16
}

// CharacterValue returns that of a character constant that is not empty, extended to 64 bits as its type asks.
func CharacterValue(text string) uint64 {
	prefix, body := Split(text)
	units := Units(body, UnitSize(prefix))
	switch last := units[len(units)-1]; {
	case prefix == "L":
		return uint64(int32(last))
	case prefix == "u":
		return uint64(uint16(last))
	case prefix == "U":
		return uint64(last)
	case len(units) == 1:
		return uint64(int8(last))
	}
	var packed uint32
	for _, unit := range units {
		packed = packed<<8 | unit&0xff
	}
	return uint64(int32(packed))
}

// Split returns what stands before and between the quotes of a Character or String.
func Split(literal string) (prefix, body string) {
	open := strings.IndexAny(literal, `"'`)
	return literal[:open], literal[open+1 : len(literal)-1]
}

// UnitSize is the size of an element of a literal with that prefix.
func UnitSize(prefix string) int {
	switch prefix {
	case "u":
		return 2
	case "L", "U":
		return 4
	}
	return 1
}

// Units decodes the body of a literal. A narrow one keeps the source's bytes, whatever their encoding.
func Units(body string, size int) (units []uint32) {
	for body != "" {
		value, length, character := uint32(body[0]), 1, false
		switch {
		case body[0] == '\\' && len(body) > 1:
			value, length, character = decodeEscape(body)
		case size > 1:
			r, runeSize := utf8.DecodeRuneInString(body)
			value, length, character = uint32(r), runeSize, true
		}
		body = body[length:]
		switch {
		case character && size == 1:
			for _, b := range utf8.AppendRune(nil, rune(value)) {
				units = append(units, uint32(b))
			}
		case character && size == 2:
			for _, half := range utf16.AppendRune(nil, rune(value)) {
				units = append(units, uint32(half))
			}
		default:
			units = append(units, value)
		}
	}
	return units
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
