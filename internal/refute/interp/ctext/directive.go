package ctext

import (
	"bytes"
	"math"
)

// Two Verbs that no format spells.
const (
	Literal   = 1 // a byte outside any conversion
	Malformed = 2
)

// NoWidth is the Width of a conversion that may read any amount.
const NoWidth = math.MaxInt32

// Directive is a step of a scanf format other than white space.
type Directive struct {
	Verb    byte
	Byte    byte // what a Literal or a percent sign must match
	Length  Length
	Width   int // the most that it may read
	Discard bool

	set     []byte // what stands between the brackets
	negated bool
}

// ParseDirective reads the directive at the start of a format.
func ParseDirective(format []byte) (d Directive, rest []byte) {
	c := cursor{text: format}
	if !c.take("%") {
		return Directive{Verb: Literal, Byte: format[0], Width: 1}, format[1:]
	}
	d.Discard = c.take("*")
	d.Width = c.takeCount()
	d.Length = c.takeLength()
	d.Verb, d.Byte = max(c.peek(0), Malformed), '%'
	c.at++
	if d.Width == 0 {
		if d.Width = NoWidth; d.Verb == 'c' {
			d.Width = 1
		}
	}
	if d.Verb == '[' {
		d.negated = c.take("^")
		start := c.at
		c.at++ // a bracket that comes first is a member
		length := bytes.IndexByte(c.rest(), ']')
		if length < 0 {
			return Directive{Verb: Malformed}, nil
		}
		d.set = format[start : c.at+length]
		c.at += length + 1
	}
	return d, c.rest()
}

// SkipsSpace reports whether white space before the directive is skipped.
func (d *Directive) SkipsSpace() bool {
	return d.Verb > Malformed && d.Verb != 'c' && d.Verb != '[' && d.Verb != 'n'
}

// Base returns that of an integer conversion, or 0 if the text chooses.
func (d *Directive) Base() int {
	switch d.Verb {
	case 'i':
		return 0
	case 'o':
		return 8
	case 'x', 'X':
		return 16
	default:
		return 10
	}
}

// Accepts reports whether a c, s or [ conversion takes b.
func (d *Directive) Accepts(b byte) bool {
	if d.Verb != '[' {
		return d.Verb == 'c' || !IsSpace(b)
	}
	for i, lo := range d.set {
		hi := lo
		if lo == '-' && i > 0 && i+1 < len(d.set) && d.set[i-1] <= d.set[i+1] {
			lo, hi = d.set[i-1], d.set[i+1]
		}
		if lo <= b && b <= hi {
			return !d.negated
		}
	}
	return d.negated
}
