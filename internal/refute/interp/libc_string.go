package interp

import (
	"bytes"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// The models of string.h and strings.h. Each reads all of a string that ISO C needs
// to be one, even where glibc would stop early.
var stringModels = modelSet{
	"memcpy":  libcMemcpy,
	"mempcpy": func(m *Machine, c libcCall) uint64 { return libcMemcpy(m, c) + c.arg(2) },
	"memmove": func(m *Machine, c libcCall) uint64 { m.copyBytes(c.arg(0), c.arg(1), c.size(2)); return c.arg(0) },
	"bcopy":   func(m *Machine, c libcCall) uint64 { m.copyBytes(c.arg(1), c.arg(0), c.size(2)); return 0 },
	"memset": func(m *Machine, c libcCall) uint64 {
		m.set(c.arg(0), c.size(2), byte(c.arg(1)), plain)
		return c.arg(0)
	},
	"bzero":  func(m *Machine, c libcCall) uint64 { m.set(c.arg(0), c.size(1), 0, plain); return 0 },
	"memcmp": libcMemcmp,
	"memchr": libcMemchr,
	"memrchr": func(m *Machine, c libcCall) uint64 {
		return found(c.arg(0), bytes.LastIndexByte(m.readBytes(&m.libc.text, c.arg(0), c.size(2)), byte(c.arg(1))))
	},
	"memmem": libcMemmem,

	"strnlen": func(m *Machine, c libcCall) uint64 {
		return uint64(len(m.readString(&m.libc.text, c.arg(0), c.limit(1))))
	},
	"strcpy":  func(m *Machine, c libcCall) uint64 { m.copyString(c.arg(0), 0, c.arg(1), unbounded); return c.arg(0) },
	"stpcpy":  func(m *Machine, c libcCall) uint64 { return m.copyString(c.arg(0), 0, c.arg(1), unbounded) },
	"strncpy": libcStrncpy,
	"strcat":  libcStrncat,
	"strndup": libcStrndup,

	"strncmp":     libcStrncmp,
	"strncasecmp": libcStrncasecmp,

	"strchr":     findChar(bytes.IndexByte),
	"strrchr":    findChar(bytes.LastIndexByte),
	"strstr":     libcStrstr,
	"strcasestr": func(m *Machine, c libcCall) uint64 { return found(c.arg(0), bytes.Index(m.foldedStrings(c))) },
	"strchrnul":  findChar(func(text []byte, c byte) int { before, _, _ := bytes.Cut(text, []byte{c}); return len(before) }),
	"strspn":     func(m *Machine, c libcCall) uint64 { return m.span(c.arg(0), c.arg(1), true) },
	"strcspn":    func(m *Machine, c libcCall) uint64 { return m.span(c.arg(0), c.arg(1), false) },
	"strpbrk":    libcStrpbrk,

	"strtok":   libcStrtok,
	"strtok_r": libcStrtokR,
	"strsep":   libcStrsep,
	"strerror": libcStrerror,
}

// limit returns the size at i, for the functions with an n in their name, and else no limit.
func (c libcCall) limit(i int) int64 {
	if i < len(c.values) {
		return c.size(i)
	}
	return unbounded
}

func (m *Machine) requireApart(p pointer, pSize int64, q pointer, qSize int64) {
	if m.overlap(p, pSize, q, qSize) {
		m.requireRoom(p, pSize)
		m.undefined("a copy between ranges that overlap")
	}
}

func libcMemcpy(m *Machine, c libcCall) uint64 {
	m.requireApart(c.arg(0), c.size(2), c.arg(1), c.size(2))
	m.copyBytes(c.arg(0), c.arg(1), c.size(2))
	return c.arg(0)
}

func libcMemcmp(m *Machine, c libcCall) uint64 {
	// Generic code tests a value for null by its bytes. Whatever an address is, some byte of it is above zero.
	for i, sign := range [...]int64{1, -1} {
		if c.size(2) == 8 && c.use != fullyUsed && m.holdsPointer(c.arg(i)) {
			if other := m.readBytes(&m.libc.text, c.arg(1-i), 8); slices.Max(other) == 0 {
				return uint64(sign)
			}
		}
	}
	x, y := m.readBytes(&m.libc.text, c.arg(0), c.size(2)), m.readBytes(&m.libc.other, c.arg(1), c.size(2))
	m.noteComparison(x, y)
	return m.order(x, y, c.use, m.Skew < 0)
}

// holdsPointer reports whether the eight bytes at p are those of a pointer to some object.
func (m *Machine) holdsPointer(p pointer) bool {
	_, states := m.pageOf(m.requireRoom(p, 8), offsetOf(p)).word(p)
	return p%8 == 0 && states == pointerStates
}

func libcMemchr(m *Machine, c libcCall) uint64 {
	m.requireLive(c.arg(0))
	for i := range uint64(c.size(2)) {
		if m.spend(1); m.char(c.arg(0)+i) == byte(c.arg(1)) {
			return c.arg(0) + i
		}
	}
	return 0
}

func libcMemmem(m *Machine, c libcCall) uint64 {
	whole, part := m.readBytes(&m.libc.text, c.arg(0), c.size(1)), m.readBytes(&m.libc.other, c.arg(2), c.size(3))
	m.noteComparison(whole, part)
	return found(c.arg(0), bytes.Index(whole, part))
}

func (m *Machine) noteComparison(x, y []byte) {
	if m.Hooks.CompareBytes != nil {
		m.Hooks.CompareBytes(m.site, x, y)
	}
}

// order compares two strings. glibc returns the difference of the first bytes that
// differ. AddressSanitizer's strcmp, and gcc where it folds a call, return its sign.
func (m *Machine) order(x, y []byte, use resultUse, signOnly bool) uint64 {
	at := func(text []byte, i int) int64 {
		if i < len(text) {
			return int64(text[i])
		}
		return 0
	}
	var difference int64
	for i := 0; difference == 0 && i < max(len(x), len(y)); i++ {
		difference = at(x, i) - at(y, i)
	}
	if sign := max(-1, min(difference, 1)); sign != difference && use == fullyUsed {
		m.run.Inexact = true
		if signOnly {
			return uint64(sign)
		}
	}
	return uint64(difference)
}

func (m *Machine) comparedStrings(c libcCall) (x, y []byte) {
	x, y = m.readString(&m.libc.text, c.arg(0), c.limit(2)), m.readString(&m.libc.other, c.arg(1), c.limit(2))
	m.noteComparison(x, y)
	return x, y
}

func libcStrncmp(m *Machine, c libcCall) uint64 {
	x, y := m.comparedStrings(c)
	return m.order(x, y, c.use, m.Skew != 0)
}

// foldedStrings is comparedStrings in lower case.
func (m *Machine) foldedStrings(c libcCall) (x, y []byte) {
	x, y = m.comparedStrings(c)
	for _, text := range [...][]byte{x, y} {
		for i, b := range text {
			text[i] = byte(toLower(int64(b)))
		}
	}
	return x, y
}

func libcStrncasecmp(m *Machine, c libcCall) uint64 {
	x, y := m.foldedStrings(c)
	return m.order(x, y, c.use, m.Skew != 0)
}

// copyString writes at most limit bytes of a string, and a NUL, after the first kept
// bytes at to. It returns a pointer to that NUL.
func (m *Machine) copyString(to pointer, kept int64, from pointer, limit int64) pointer {
	text := m.readString(&m.libc.text, from, limit)
	length := int64(len(text))
	m.requireApart(to, kept+length+1, from, min(length+1, limit))
	m.writeString(to+uint64(kept), text)
	return to + uint64(kept+length)
}

func libcStrncpy(m *Machine, c libcCall) uint64 {
	to, size := c.arg(0), c.size(2)
	text := m.readString(&m.libc.text, c.arg(1), size)
	length := int64(len(text))
	m.requireApart(to, size, c.arg(1), min(length+1, size))
	m.set(to, size, 0, plain)
	m.writeBytes(to, text)
	return to
}

func libcStrncat(m *Machine, c libcCall) uint64 {
	m.copyString(c.arg(0), int64(len(m.firstString(c.arg(0)))), c.arg(1), c.limit(2))
	return c.arg(0)
}

func libcStrndup(m *Machine, c libcCall) uint64 {
	text := m.readString(&m.libc.text, c.arg(0), c.limit(1))
	p := m.allocate(int64(len(text))+1, uninitialised)
	if p != 0 {
		m.writeString(p, text)
	}
	return p
}

// found returns a pointer to byte i at p, or null for a negative i.
func found(p pointer, i int) pointer {
	if i < 0 {
		return 0
	}
	return p + uint64(i)
}

func findChar(search func([]byte, byte) int) model {
	return func(m *Machine, c libcCall) uint64 {
		text, wanted := m.firstString(c.arg(0)), byte(c.arg(1))
		if wanted == 0 {
			return found(c.arg(0), len(text))
		}
		m.libc.other = append(m.libc.other[:0], wanted)
		m.noteComparison(text, m.libc.other)
		return found(c.arg(0), search(text, wanted))
	}
}

func libcStrstr(m *Machine, c libcCall) uint64 {
	return found(c.arg(0), bytes.Index(m.comparedStrings(c)))
}

// span counts the bytes at the start of a string that are in a set, or that are not.
func (m *Machine) span(p, set pointer, inside bool) uint64 {
	text, members := m.firstString(p), m.secondString(set)
	m.noteComparison(text, members)
	n := 0
	for n < len(text) && (bytes.IndexByte(members, text[n]) >= 0) == inside {
		n++
	}
	return uint64(n)
}

func libcStrpbrk(m *Machine, c libcCall) uint64 {
	if p := c.arg(0) + m.span(c.arg(0), c.arg(1), false); m.char(p) != 0 {
		return p
	}
	return 0
}

// cutToken ends the token at p, and returns where the next may start.
func (m *Machine) cutToken(p, delimiters pointer) (rest pointer, more bool) {
	end := p + m.span(p, delimiters, false)
	if m.char(end) == 0 {
		return end, false
	}
	m.write(end, 1, 0, 0)
	return end + 1, true
}

func (m *Machine) nextToken(p, delimiters pointer) (token, rest pointer) {
	p += m.span(p, delimiters, true)
	if m.char(p) == 0 {
		return 0, p
	}
	rest, _ = m.cutToken(p, delimiters)
	return p, rest
}

func libcStrtok(m *Machine, c libcCall) (token uint64) {
	if c.arg(0) != 0 {
		m.libc.token = c.arg(0)
		m.objectOf(c.arg(0)).escaped = true
	} else if m.libc.token == 0 && !m.whole {
		m.unmodelled("strtok on a string that an earlier call gave it")
	}
	token, m.libc.token = m.nextToken(m.libc.token, c.arg(1))
	return token
}

func libcStrtokR(m *Machine, c libcCall) uint64 {
	p := c.arg(0)
	if p == 0 {
		p = m.load(c.arg(2), charPointer)
	}
	token, rest := m.nextToken(p, c.arg(1))
	m.storePointer(c.arg(2), rest)
	return token
}

func libcStrsep(m *Machine, c libcCall) uint64 {
	token := m.load(c.arg(0), charPointer)
	if token != 0 {
		rest, more := m.cutToken(token, c.arg(1))
		m.storePointer(c.arg(0), rest*truth(more))
	}
	return token
}

var charPointer = ir.PointerTo(ir.CharType)

var errorMessages = map[int64]string{
	0: "Success", errNoEntry: "No such file or directory", errNoMemory: "Cannot allocate memory",
	errInvalid: "Invalid argument", errDomain: "Numerical argument out of domain", errRange: "Numerical result out of range",
	errNoTerminal: "Inappropriate ioctl for device",
}

func libcStrerror(m *Machine, c libcCall) uint64 {
	message := m.code.library.messages[c.int(0)]
	if message == nil {
		m.unmodelled("strerror of an error that libc's models never report")
	}
	return globalPointer(message)
}
