package interp

import (
	"bytes"
	"fmt"

	"github.com/invsift/invsift/internal/c/ir"
)

// optionState is what getopt keeps to itself.
type optionState struct {
	next pointer // the rest of a group of options, such as -abc
	bad  uint64  // the last option that was rejected
}

func (m *Machine) libraryVariable(name string) pointer {
	return globalPointer(m.code.library.named[name])
}

// libcGetopt is getopt, and getopt_long on short options. It does not reorder argv.
func libcGetopt(m *Machine, c libcCall) uint64 {
	s, optind := &m.libc.options, m.libraryVariable("optind")
	spec, inOrder := bytes.CutPrefix(m.firstString(c.arg(2)), []byte("+"))
	index := int64(m.load(optind, ir.IntType))
	if index == 0 { // which asks glibc to start again
		index, s.next = 1, 0
	}
	if index < 1 || index > c.int(0) || bytes.HasPrefix(spec, []byte("-")) || bytes.Contains(spec, []byte("W;")) {
		m.unmodelled("getopt in one of glibc's own modes")
	}
	p := optionParser{m: m, argc: c.int(0), argv: c.arg(1), index: index}
	result := endOfFile
	if s.next != 0 || p.startGroup(inOrder, len(c.values) > 3) {
		result = p.option(spec)
	}
	m.store(optind, ir.IntType, uint64(p.index))
	m.storePointer(m.libraryVariable("optarg"), p.argument)
	m.store(m.libraryVariable("optopt"), ir.IntType, s.bad)
	return result
}

// optionParser makes one step of getopt.
type optionParser struct {
	m           *Machine
	argc, index int64
	argv        pointer
	argument    pointer
}

func (p *optionParser) word(i int64) pointer {
	return p.m.load(p.m.move(p.argv, uint64(i), 8), charPointer)
}

// startGroup reports whether the next word holds options.
func (p *optionParser) startGroup(inOrder, hasLong bool) bool {
	m := p.m
	for i := p.index; i < p.argc && (i == p.index || !inOrder); i++ {
		switch text := m.secondString(p.word(i)); {
		case len(text) < 2 || text[0] != '-':
		case i > p.index:
			m.unmodelled("getopt with an option after an operand")
		case string(text) == "--":
			p.index++
			return false
		case text[1] == '-' && hasLong:
			m.unmodelled("getopt_long with a long option")
		default:
			m.libc.options.next = p.word(i) + 1
			m.objectOf(p.word(i)).escaped = true
			return true
		}
	}
	return false
}

func (p *optionParser) option(spec []byte) uint64 {
	m, s := p.m, &p.m.libc.options
	letter := m.char(s.next)
	if s.next++; m.char(s.next) == 0 {
		s.next = 0
		p.index++
	}
	_, rest, known := bytes.Cut(spec, []byte{letter})
	quiet := bytes.HasPrefix(spec, []byte(":"))
	switch {
	case !known || letter == ':' || letter == ';':
		p.reject(letter, quiet, "invalid option")
		return '?'
	case !bytes.HasPrefix(rest, []byte(":")):
	case s.next != 0:
		p.argument, s.next = s.next, 0
		p.index++
	case bytes.HasPrefix(rest, []byte("::")):
	case p.index < p.argc:
		p.argument = p.word(p.index)
		p.index++
	default:
		if p.reject(letter, quiet, "option requires an argument"); quiet {
			return ':'
		}
		return '?'
	}
	return ir.CharType.Wrap(uint64(letter))
}

func (p *optionParser) reject(letter byte, quiet bool, why string) {
	m := p.m
	m.libc.options.bad = ir.CharType.Wrap(uint64(letter))
	if !quiet && m.load(m.libraryVariable("opterr"), ir.IntType) != 0 {
		m.put(m.stream(stderr), fmt.Appendf(nil, "%s: %s -- '%s'\n", m.secondString(p.word(0)), why, []byte{letter}))
	}
}
