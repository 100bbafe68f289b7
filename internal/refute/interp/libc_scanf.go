package interp

import (
	"math"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp/ctext"
)

func libcSscanf(m *Machine, c libcCall) uint64 {
	s := scanner{m: m, args: c.from(1), text: m.secondString(c.arg(0))}
	return s.scan()
}

func (m *Machine) scanFile(file pointer, args arguments) uint64 {
	m.requireInput(file)
	s := scanner{m: m, args: args, isFile: true}
	return s.scan()
}

// scanner carries out one format, on standard input or on text. Its args begin with the format.
type scanner struct {
	m      *Machine
	args   arguments
	isFile bool
	text   []byte

	want     Want
	consumed int
	assigned uint64
	token    []byte // what the current conversion has taken
	width    int    // how much more it may take
}

func (s *scanner) peek() int {
	switch {
	case s.isFile:
		return s.m.peekByte(s.want)
	case s.consumed < len(s.text):
		return int(s.text[s.consumed])
	default:
		return eof
	}
}

func (s *scanner) skip() {
	if s.consumed++; s.isFile {
		s.m.skipByte()
	}
}

func (s *scanner) skipSpace() {
	for ctext.IsSpace(s.peek()) {
		s.skip()
	}
}

// takeIf adds the next byte to the token if there is room and it is wanted.
func (s *scanner) takeIf(wanted func(b byte) bool) bool {
	if s.width == 0 {
		return false
	}
	b := s.peek()
	if b == eof || !wanted(byte(b)) {
		return false
	}
	s.skip()
	s.token, s.width = append(s.token, byte(b)), s.width-1
	return true
}

func (s *scanner) takeAny(set string) bool {
	return s.takeIf(func(b byte) bool { return strings.IndexByte(set, b) >= 0 })
}

func (s *scanner) takeWhile(wanted func(b byte) bool) (count int) {
	for s.takeIf(wanted) {
		count++
	}
	return count
}

func (s *scanner) takeDigits(base int) int {
	return s.takeWhile(func(b byte) bool { return ctext.Digit(b) < base })
}

func (s *scanner) scan() uint64 {
	format := s.m.firstString(s.m.takeArg(&s.args, charPointer))
	s.token = s.m.libc.output
	defer func() { s.m.libc.output = s.token }()
	for spaced := false; ; {
		if len(format) > 0 && ctext.IsSpace(format[0]) {
			format, spaced = format[1:], true
			continue
		}
		var d ctext.Directive
		if len(format) > 0 {
			d, format = ctext.ParseDirective(format)
		} else if !spaced {
			return s.assigned
		}
		s.want = wantFor(&d)
		s.requireTarget(&d)
		if spaced || d.SkipsSpace() {
			s.skipSpace()
		}
		spaced = false
		switch {
		case d.Verb == 0:
		case d.Verb != 'n' && s.peek() == eof && s.assigned == 0:
			return endOfFile
		case !s.convert(&d):
			return s.assigned
		}
	}
}

// requireTarget stops at a null target for text even if no text comes, since glibc looks at it first.
func (s *scanner) requireTarget(d *ctext.Directive) {
	if isText := d.Verb == 'c' || s.want.Kind == WantWord; isText && !d.Discard && len(s.args.values) > 0 && s.args.values[0] == 0 {
		s.m.undefined("scanf through a null pointer")
	}
}

func wantFor(d *ctext.Directive) Want {
	switch d.Verb {
	case 'd', 'i', 'u', 'o', 'x', 'X':
		return Want{Kind: WantInteger}
	case 'a', 'e', 'f', 'g', 'E', 'F', 'G':
		return Want{Kind: WantFloat}
	case 's', '[':
		return Want{Kind: WantWord}
	case ctext.Literal, '%':
		return Want{Kind: WantText, Text: string([]byte{d.Byte})}
	default:
		return Want{Kind: WantByte}
	}
}

// convert carries out a directive, and reports whether the input matched.
func (s *scanner) convert(d *ctext.Directive) bool {
	s.token, s.width = s.token[:0], d.Width
	switch {
	case s.want.Kind == WantText:
		return s.takeIf(func(b byte) bool { return b == d.Byte })
	case s.want.Kind == WantInteger:
		return s.integer(d)
	case s.want.Kind == WantFloat:
		return s.float(d)
	case d.Verb == 'n':
		if !d.Discard {
			s.m.storeThroughArg(&s.args, integerType(d.Length, true), uint64(s.consumed))
		}
		return true
	case d.Length != ctext.Natural || d.Verb != 'c' && s.want.Kind != WantWord:
		s.m.unmodelled("a scanf format that has no model")
	}
	if s.takeWhile(d.Accepts) == 0 {
		return false
	}
	if !d.Discard {
		target := s.m.takePointer(&s.args, ir.CharType)
		if d.Verb == 'c' {
			s.m.requireRoom(target, int64(d.Width))
			s.m.writeBytes(target, s.token)
		} else {
			s.m.writeString(target, s.token)
			if d.Width != ctext.NoWidth && !s.m.regionAt(target).holds(offsetOf(target), int64(d.Width)+1) {
				s.m.unmodelled("scanf with a width beyond its array, which AddressSanitizer rejects")
			}
		}
		s.assigned++
	}
	return true
}

func (s *scanner) assign(d *ctext.Directive, t *ir.Type, v uint64) bool {
	if !d.Discard {
		s.m.storeThroughArg(&s.args, t, v)
		s.assigned++
	}
	return true
}

func (s *scanner) integer(d *ctext.Directive) bool {
	base := d.Base()
	s.takeAny("+-")
	zero := base != 10 && s.takeAny("0")
	switch {
	case zero && base != 8 && s.takeAny("xX"):
		base = 16
	case zero && base == 0:
		base = 8
	case base == 0:
		base = 10
	}
	if s.takeDigits(base) == 0 && !zero {
		return false
	}
	s.peek() // glibc looks past even a number that filled its width, and feof can tell
	t := integerType(d.Length, d.Verb == 'd' || d.Verb == 'i')
	v, _, inRange := ctext.ParseInt(s.token, base, t.Signed)
	if !inRange || t.Wrap(v) != v && (t.Signed || t.Wrap(-v) != -v) {
		s.m.undefined(numberOutOfRange)
	}
	return s.assign(d, t, v)
}

func (s *scanner) float(d *ctext.Directive) bool {
	s.takeAny("+-")
	digits := s.takeDigits(10)
	odd := s.takeAny("xX") || digits == 0 && s.takeAny("iInN")
	if s.takeAny(".") {
		digits += s.takeDigits(10)
	}
	if digits > 0 && s.takeAny("eE") {
		s.takeAny("+-")
		odd = odd || s.takeDigits(10) == 0
	}
	t := ir.FloatType
	if d.Length == ctext.Long {
		t = ir.DoubleType
	}
	parsed, err := ctext.ParseFloat(s.token, int(t.Size)*8)
	// How much glibc consumes of these, and whether it then fails, depends on its version.
	if odd || err != nil || !parsed.InRange || d.Length == ctext.Longest || s.width == 0 && s.isFile {
		s.m.unmodelled("scanf of a float that is not a plain decimal number")
	}
	return digits > 0 && s.assign(d, t, math.Float64bits(parsed.Value))
}
