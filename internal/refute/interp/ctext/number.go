// Package ctext turns numbers into text and back as glibc does in the C locale, and
// reads the formats of printf and scanf. It knows nothing of the interpreter's memory.
package ctext

import (
	"bytes"
	"errors"
	"math"
	"strconv"
	"strings"
)

// IsSpace is isspace. Its argument may be EOF.
func IsSpace[T byte | int | int64](b T) bool { return b == ' ' || '\t' <= b && b <= '\r' }

// Digit returns the value of a digit or a letter, and 36 for any other byte.
func Digit(b byte) int {
	switch lower := b | 0x20; {
	case '0' <= b && b <= '9':
		return int(b - '0')
	case 'a' <= lower && lower <= 'z':
		return int(lower-'a') + 10
	default:
		return 36
	}
}

// cursor is a place in a string.
type cursor struct {
	text []byte
	at   int
}

// peek returns the byte n places on, or NUL.
func (c *cursor) peek(n int) byte {
	if c.at+n < len(c.text) {
		return c.text[c.at+n]
	}
	return 0
}

// take moves past word, in either case, if it comes next.
func (c *cursor) take(word string) bool {
	if rest := c.rest(); len(rest) < len(word) || !strings.EqualFold(string(rest[:len(word)]), word) {
		return false
	}
	c.at += len(word)
	return true
}

func (c *cursor) takeDigits(base int) int {
	start := c.at
	for Digit(c.peek(0)) < base {
		c.at++
	}
	return c.at - start
}

func (c *cursor) takeSign() (negative bool) { return !c.take("+") && c.take("-") }

func (c *cursor) skipSpace() {
	for IsSpace(c.peek(0)) {
		c.at++
	}
}

// ParseInt is strtol, or strtoul. It returns the value, how many bytes it used, and
// false if the value had to be clamped.
func ParseInt(text []byte, base int, signed bool) (value uint64, length int, inRange bool) {
	c := cursor{text: text}
	c.skipSpace()
	negative := c.takeSign()
	switch {
	case (base == 0 || base == 16) && Digit(c.peek(2)) < 16 && c.take("0x"):
		base = 16
	case base == 0 && c.peek(0) == '0':
		base = 8
	case base == 0:
		base = 10
	}
	count := c.takeDigits(base)
	if count == 0 {
		return 0, 0, true
	}
	limit := uint64(math.MaxUint64)
	if signed {
		if limit = math.MaxInt64; negative {
			limit++
		}
	}
	value, err := strconv.ParseUint(string(text[c.at-count:c.at]), base, 64)
	if err != nil || value > limit {
		return limit, c.at, false
	}
	if negative {
		value = -value
	}
	return value, c.at, true
}

// Float is what strtod makes of a string.
type Float struct {
	Value   float64
	Length  int
	InRange bool
}

var (
	errPayload   = errors.New("a NaN with a payload in text")
	errSubnormal = errors.New("a number in text that is subnormal or very long")
)

// ParseFloat is strtod, or strtof for a bitSize of 32. It fails on the little that it does not model.
func ParseFloat(text []byte, bitSize int) (Float, error) {
	c := cursor{text: text}
	c.skipSpace()
	sign := 1.0
	if c.takeSign() {
		sign = -1
	}
	switch {
	case c.take("infinity") || c.take("inf"):
		return Float{math.Inf(int(sign)), c.at, true}, nil
	case c.take("nan("):
		return Float{}, errPayload
	case c.take("nan"):
		return Float{math.Copysign(math.Float64frombits(0x7FF8<<48), sign), c.at, true}, nil
	}
	literal, isZero := c.takeFloat()
	if literal == "" {
		return Float{InRange: true}, nil
	}
	value, _ := strconv.ParseFloat(literal, bitSize) // its only error is that of an infinite value
	leastNormal := 0x1p-1022
	if bitSize == 32 {
		leastNormal = 0x1p-126
	}
	const longest = 700 // strconv drops digits soon after
	if 0 < value && value <= leastNormal || len(literal) > longest {
		return Float{}, errSubnormal
	}
	return Float{math.Copysign(value, sign), c.at, !math.IsInf(value, 0) && (value != 0 || isZero)}, nil
}

// takeFloat moves past an unsigned number, and spells it as Go does.
func (c *cursor) takeFloat() (literal string, isZero bool) {
	start, base, marker := c.at, 10, "e"
	if (Digit(c.peek(2)) < 16 || c.peek(2) == '.' && Digit(c.peek(3)) < 16) && c.take("0x") {
		base, marker = 16, "p"
	}
	digits := c.takeDigits(base)
	if c.take(".") {
		digits += c.takeDigits(base)
	}
	if digits == 0 {
		return "", true
	}
	end := c.at
	isZero = len(bytes.Trim(c.text[start:end], "0.xX")) == 0
	if c.take(marker) {
		if c.takeSign(); c.takeDigits(10) > 0 {
			return string(c.text[start:c.at]), isZero
		}
	}
	c.at = end
	return string(c.text[start:end]) + marker + "0", isZero
}
