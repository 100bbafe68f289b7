package ctext

import (
	"bytes"
	"math"
	"strconv"
	"strings"
)

// Length is the length modifier of a conversion.
type Length uint8

// The lengths.
const (
	Natural Length = iota
	Char           // hh
	Short          // h
	Long           // l, j, z and t
	Longest        // ll, q and L
)

var lengths = map[string]Length{"hh": Char, "h": Short, "l": Long, "j": Long, "z": Long, "t": Long, "ll": Longest, "q": Longest, "L": Longest}

func (c *cursor) takeLength() Length {
	for n := min(2, len(c.rest())); n > 0; n-- {
		if length, found := lengths[string(c.rest()[:n])]; found {
			c.at += n
			return length
		}
	}
	return Natural
}

func (c *cursor) takeCount() (count int) {
	for ; Digit(c.peek(0)) < 10; c.at++ {
		count = int(min(int64(count)*10+int64(Digit(c.peek(0))), math.MaxInt32))
	}
	return count
}

func (c *cursor) rest() []byte { return c.text[min(c.at, len(c.text)):] }

// Spec is a conversion of printf.
type Spec struct {
	Verb      byte // 0 if the format ends first
	Length    Length
	Width     int
	Precision int // negative if there is none

	left, plus, space, alternate, zeros bool
}

// ParseSpec reads what follows a percent sign. It calls star for each number that is an argument.
func ParseSpec(format []byte, star func() int) (s Spec, rest []byte) {
	c := cursor{text: bytes.TrimLeft(format, "-+ #0")}
	has := func(flag byte) bool { return bytes.IndexByte(format[:len(format)-len(c.text)], flag) >= 0 }
	s.left, s.plus, s.space, s.alternate, s.zeros = has('-'), has('+'), has(' '), has('#'), has('0')
	if !c.take("*") {
		s.Width = c.takeCount()
	} else if s.Width = star(); s.Width < 0 {
		s.left, s.Width = true, -s.Width
	}
	switch {
	case c.take(".*"):
		s.Precision = star()
	case c.take("."):
		s.Precision = c.takeCount()
	default:
		s.Precision = -1
	}
	s.Length = c.takeLength()
	s.Verb = c.peek(0)
	c.at++
	return s, c.rest()
}

// IsValid reports whether ISO C defines the conversion with these flags, precision and length.
func (s *Spec) IsValid() bool {
	among := func(verbs string) bool { return strings.IndexByte(verbs, s.Verb) >= 0 }
	const integers, floats = "diouxX", "aAeEfFgG"
	return (!s.alternate || among("oxX"+floats)) && (!s.zeros || among(integers+floats)) &&
		(s.Precision < 0 || among(integers+floats+"s")) && (s.Length != Char && s.Length != Short || among(integers+"n"))
}

// pad appends a prefix and a body in the field's width, with zeros between them if it may.
func (s *Spec) pad(out []byte, prefix string, zeros int, body []byte, mayUseZeros bool) []byte {
	spare := max(s.Width-len(prefix)-zeros-len(body), 0)
	if s.zeros && !s.left && mayUseZeros {
		zeros, spare = zeros+spare, 0
	}
	if !s.left {
		out, spare = repeat(out, ' ', spare), 0
	}
	out = repeat(append(out, prefix...), '0', zeros)
	return repeat(append(out, body...), ' ', spare)
}

func repeat(out []byte, b byte, count int) []byte {
	return append(out, bytes.Repeat([]byte{b}, count)...)
}

func (s *Spec) sign(negative bool) string {
	switch {
	case negative:
		return "-"
	case s.plus:
		return "+"
	case s.space:
		return " "
	default:
		return ""
	}
}

// AppendText appends a string or a character.
func (s *Spec) AppendText(out, text []byte) []byte { return s.pad(out, "", 0, text, false) }

// AppendInt appends an integer, which for d and i is extended with its sign.
func (s *Spec) AppendInt(out []byte, v uint64) []byte {
	prefix, base := "", 10
	switch s.Verb {
	case 'd', 'i':
		if prefix = s.sign(int64(v) < 0); int64(v) < 0 {
			v = -v
		}
	case 'o':
		base = 8
	case 'x', 'X':
		if base = 16; s.alternate && v != 0 {
			prefix = "0" + string(s.Verb)
		}
	}
	var buf [22]byte
	digits := buf[:0]
	if v != 0 || s.Precision != 0 {
		digits = strconv.AppendUint(digits, v, base)
	}
	zeros := max(s.Precision-len(digits), 0)
	if s.Verb == 'o' && s.alternate && (v != 0 || len(digits) == 0) {
		zeros = max(zeros, 1)
	}
	return s.pad(out, prefix, zeros, s.inCase(digits), s.Precision < 0)
}

func (s *Spec) inCase(text []byte) []byte {
	for i, b := range text {
		if s.Verb < 'a' && b >= 'a' {
			text[i] = b &^ 0x20
		}
	}
	return text
}

// AppendFloat appends a double for e, f or g, in either case.
func (s *Spec) AppendFloat(out []byte, v float64) []byte {
	var buf [64]byte
	prefix, body, isNumber := s.sign(math.Signbit(v)), buf[:0], false
	switch {
	case math.IsNaN(v):
		body = append(body, "nan"...)
	case math.IsInf(v, 0):
		body = append(body, "inf"...)
	default:
		body, isNumber = s.appendMagnitude(body, math.Abs(v)), true
	}
	return s.pad(out, prefix, 0, s.inCase(body), isNumber)
}

func (s *Spec) appendMagnitude(empty []byte, v float64) []byte {
	style, precision := s.Verb|0x20, s.Precision
	if precision < 0 {
		precision = 6
	}
	general := style == 'g'
	if general {
		style, precision = 'e', max(precision, 1)-1
		_, power, _ := bytes.Cut(strconv.AppendFloat(empty, v, 'e', precision, 64), []byte("e"))
		if exponent, _ := strconv.Atoi(string(power)); -4 <= exponent && exponent <= precision {
			style, precision = 'f', precision-exponent
		}
	}
	text := strconv.AppendFloat(empty, v, style, precision, 64)
	end := len(text)
	if style == 'e' {
		end = bytes.IndexByte(text, 'e')
	}
	digits, exponent := text[:end], string(text[end:])
	switch {
	case s.alternate && precision == 0:
		digits = append(digits, '.')
	case general && !s.alternate && precision > 0:
		digits = bytes.TrimSuffix(bytes.TrimRight(digits, "0"), []byte("."))
	}
	return append(digits, exponent...)
}
