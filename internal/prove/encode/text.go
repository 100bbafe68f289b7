package encode

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// textIndex is the index of the Bound that runs along a string. Those of a line's
// own ranges are below it, and no string is read within another.
const textIndex = 31

func (s *System) byteAt(m *memory, p value) *term.Term {
	return s.read(m, access{object: p.t, off: p.off, class: classOf(ir.CharType)}).t
}

// eachByte returns the char at position Bound(textIndex) from p.
func (s *System) eachByte(m *memory, p value) *term.Term {
	return s.byteAt(m, s.step(p, s.B.Bound(textIndex), 1))
}

// length is strlen, or more than any object holds if there is no NUL.
func (s *System) length(m *memory, p value) *term.Term {
	b := s.B
	if p.t.Op == term.Ite && s.isLiteralChoice(p.t) {
		side := func(i int) *term.Term {
			a := access{object: p.t, off: p.off}.on(p.t.Args[0], i)
			return s.length(m, value{t: a.object, off: a.off})
		}
		return b.Ite(p.t.Args[0], side(1), side(2))
	}
	return b.Range(term.First, textIndex, b.Int(0), b.Const(offsets.Hi), b.Eq(s.eachByte(m, p), b.Int(0)))
}

// sameString says that two strings have the same bytes.
func (s *System) sameString(m *memory, p value, n *memory, q value) *term.Term {
	b := s.B
	length, other := s.length(m, p), s.length(n, q)
	if other.IsConst() {
		length = other
	}
	return b.Range(term.ForAll, textIndex, b.Int(0), b.Plus(length, 1), b.Eq(s.eachByte(m, p), s.eachByte(n, q)))
}

// isASCII says that the string at p has no byte above 127.
func (s *System) isASCII(m *memory, p value) *term.Term {
	b := s.B
	return b.Range(term.ForAll, textIndex, b.Int(0), s.length(m, p), b.Le(b.Int(0), s.eachByte(m, p)))
}

// isUTF8 says that the string at p is valid UTF-8.
func (s *System) isUTF8(m *memory, p value) *term.Term {
	f := s.pureFunc(term.Func{Name: "utf8", IsBool: true})
	return s.B.Or(s.isASCII(m, p), s.B.Digest(f, textIndex, s.B.Int(0), s.length(m, p), s.eachByte(m, p)))
}

// units returns the length in UTF-16 of the valid string at p. It lies between the
// number of ASCII bytes at its start and the number of all its bytes.
func (s *System) units(m *memory, p value) *term.Term {
	b := s.B
	length, each := s.length(m, p), s.eachByte(m, p)
	plain := b.Range(term.First, textIndex, b.Int(0), length, b.Lt(each, b.Int(0)))
	count := b.Digest(s.pureFunc(term.Func{Name: "units", Hi: offsets.Hi}), textIndex, b.Int(0), length, each)
	return b.Ite(b.Lt(count, plain), plain, b.Ite(b.Lt(length, count), length, count))
}

// order compares two strings as -1, 0 or 1. Where they first differ in ASCII, or
// one of them ends, the bytes decide as they do for strcmp.
func (s *System) order(m *memory, p value, n *memory, q value) *term.Term {
	b := s.B
	x, y := s.eachByte(m, p), s.eachByte(n, q)
	place := b.Range(term.First, textIndex, b.Int(0), b.Const(offsets.Hi), b.Or(b.Ne(x, y), b.Eq(x, b.Int(0))))
	x, y = b.Wrap(s.byteAt(m, s.step(p, place, 1)), 8, false), b.Wrap(s.byteAt(n, s.step(q, place, 1)), 8, false)
	unsure := b.NewFunc(term.Func{Name: "sorts before", IsBool: true, Birth: b.Now()})
	top := b.Const(num.Of(0xE0)) // from here on UTF-16 sorts otherwise than UTF-8
	before := b.Ite(b.Or(b.Lt(x, top), b.Lt(y, top)), b.Lt(x, y), b.Apply(unsure, p.t, p.off, q.t, q.off))
	return b.Ite(s.sameString(m, p, n, q), b.Int(0), b.Ite(before, b.Int(-1), b.Int(1)))
}
