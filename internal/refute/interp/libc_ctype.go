package interp

import (
	"encoding/binary"

	"github.com/invsift/invsift/internal/c/ir"
)

// glibc's macros index tables that run from -128 to 255.
const (
	ctypeZero    = 128
	ctypeEntries = ctypeZero + 256
)

// The bits of glibc's table of classes.
const (
	classBlank = 1 << iota
	classControl
	classPunct
	classAlnum
	_
	_
	_
	_
	classUpper
	classLower
	classAlpha
	classDigit
	classHex
	classSpace
	classPrint
	classGraph
)

func classOf(c int64) uint64 {
	between := func(lo, hi int64) bool { return lo <= c && c <= hi }
	upper, lower, digit, graph := between('A', 'Z'), between('a', 'z'), between('0', '9'), between('!', '~')
	alnum := upper || lower || digit
	return classUpper*truth(upper) | classLower*truth(lower) | classAlpha*truth(upper || lower) |
		classDigit*truth(digit) | classHex*truth(digit || between('A', 'F') || between('a', 'f')) |
		classSpace*truth(isSpace(int(c))) | classPrint*truth(graph || c == ' ') | classGraph*truth(graph) |
		classBlank*truth(c == ' ' || c == '\t') | classControl*truth(between(0, 31) || c == 127) |
		classPunct*truth(graph && !alnum) | classAlnum*truth(alnum)
}

func isSpace(c int) bool { return c == ' ' || '\t' <= c && c <= '\r' }

func toLower(c int64) int64 { return changeCase(c, 'A', 'a') }
func toUpper(c int64) int64 { return changeCase(c, 'a', 'A') }

func changeCase(c, from, to int64) int64 {
	switch {
	case from <= c && c < from+26:
		return c - from + to
	case -ctypeZero <= c && c < eof:
		return c + 256
	default:
		return c
	}
}

func classTable() (image []byte) {
	for c := range int64(ctypeEntries) {
		image = binary.LittleEndian.AppendUint16(image, uint16(classOf(c-ctypeZero)))
	}
	return image
}

func caseTable(change func(int64) int64) (image []byte) {
	for c := range int64(ctypeEntries) {
		image = binary.LittleEndian.AppendUint32(image, uint32(change(c-ctypeZero)))
	}
	return image
}

func (m *Machine) character(c libcCall) int64 {
	if c.int(0) < -ctypeZero || c.int(0) > 255 {
		m.undefined("an argument of a ctype.h function that is no character")
	}
	return c.int(0)
}

// libcIsdigit has two results for a digit: that of glibc's macro, and the 1 that gcc makes of a call.
func libcIsdigit(m *Machine, c libcCall) uint64 {
	class := classOf(m.character(c)) & classDigit
	if class != 0 && c.use == fullyUsed {
		if m.run.Inexact = true; m.Skew < 0 {
			return 1
		}
	}
	return class
}

func ctypeModels() modelSet {
	character := func(f func(c int64) int64) *model {
		return &model{"i:i", func(m *Machine, c libcCall) uint64 {
			return uint64(f(m.character(c)))
		}}
	}
	table := func(choose func(*library) *ir.Global) *model {
		return &model{"p:", func(m *Machine, _ libcCall) uint64 { return globalPointer(choose(&m.code.library)) }}
	}
	set := modelSet{
		"tolower": character(toLower),
		"toupper": character(toUpper),
		"isdigit": {"i:i", libcIsdigit},
		"isascii": {"i:i", func(_ *Machine, c libcCall) uint64 { return truth(c.int(0)&^0x7F == 0) }},
		"toascii": {"i:i", func(_ *Machine, c libcCall) uint64 { return c.arg(0) & 0x7F }},

		"__ctype_b_loc":       table(func(lib *library) *ir.Global { return lib.classes }),
		"__ctype_tolower_loc": table(func(lib *library) *ir.Global { return lib.lowerCase }),
		"__ctype_toupper_loc": table(func(lib *library) *ir.Global { return lib.upperCase }),
	}
	for name, class := range map[string]uint64{
		"isalnum": classAlnum, "isalpha": classAlpha, "isblank": classBlank, "iscntrl": classControl,
		"isgraph": classGraph, "islower": classLower, "isprint": classPrint, "ispunct": classPunct,
		"isspace": classSpace, "isupper": classUpper, "isxdigit": classHex,
	} {
		set[name] = character(func(c int64) int64 { return int64(classOf(c) & class) })
	}
	return set
}
