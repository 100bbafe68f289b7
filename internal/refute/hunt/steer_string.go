package hunt

import (
	"bytes"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// writeString steers the string at the pointer x.
func (s *steering) writeString(x *formula.Expr, text []byte) bool {
	place, ok := s.locate(x)
	if ok && s.h.maker.argv && len(s.h.fn.Params) > 1 && !s.h.whole && place.Kind == interp.InCaller {
		vector := s.h.maker.input.Objects[s.h.maker.input.Args[1].Object-1]
		if vector.Cells[0].Value.Object == place.Object {
			return s.do(func(d *draft) { d.setWord(0, text) })
		}
	}
	if ok && s.isInput(place) && place.Live && (source(x).Op == formula.GlobalAddr || !s.chance(8)) {
		return s.do(func(d *draft) { d.write(witness.Scalar{Object: place.Object, Bits: uint64(place.Offset)}, text) })
	}
	h := s.h
	at, ok := s.pointerSlot(x)
	return ok && s.do(func(d *draft) {
		if at.typ.Elem.IsChar() {
			d.set(at, d.add(stringObject(at.typ.Elem, text)))
		} else {
			h.renew(d, at)
		}
	})
}

func (s *steering) readString(x *formula.Expr, when formula.When) []byte {
	p, ok := s.h.eval.Pointer(x)
	if !ok {
		return nil
	}
	text, _, _ := s.h.eval.State(when).String(nil, p)
	return text
}

func (s *steering) wantString(x *formula.Expr, value bool) bool {
	if value {
		return s.writeString(x.Args[0], bytes.ToValidUTF8(s.h.maker.text(), nil))
	}
	return s.wantReadable(x, false)
}

func (s *steering) aimLength(x *formula.Expr, n int64) bool {
	if n < 0 || n > maxGrowth {
		return false
	}
	text := s.readString(x.Args[0], x.When)
	for int64(len(text)) < n {
		text = append(text, 'a')
	}
	return s.writeString(x.Args[0], text[:n])
}

// aimOrder steers one string to sort before, with or after another.
func (s *steering) aimOrder(x *formula.Expr, order int) bool {
	whens := [2]formula.When{x.When, formula.When(x.Index)}
	steer := func(i int) bool {
		text := s.readString(x.Args[1-i], whens[1-i])
		if sign := order * (1 - 2*i); sign < 0 && len(text) > 0 {
			text = text[:len(text)-1]
		} else if sign != 0 {
			text = append(text, 'a')
		}
		return s.writeString(x.Args[i], text)
	}
	if order != 0 && s.breaking && x.When != formula.When(x.Index) && s.exposeString(x.Args[slices.Index(whens[:], formula.Exit)]) {
		return true
	}
	first := s.h.rng.IntN(2)
	return steer(first) || steer(1-first)
}

// exposeString is expose for the first character of a string.
func (s *steering) exposeString(x *formula.Expr) bool {
	h := s.h
	place, ok := s.locate(x)
	return ok && s.isInput(place) && !h.maker.noAlias && s.chance(2) && s.do(func(d *draft) {
		h.turnToAny(d, []slot{{cellSlot, place.Object - 1, place.Offset, ir.CharType}})
	})
}

// Equality of strings comes spelt out byte by byte. Steering a byte at a time
// would overwrite the NUL of a shorter string, so the two spellings are recognised.

// byteOf returns the string and the position, nil for 0, of the char that x loads.
func byteOf(x *formula.Expr) (text, position *formula.Expr, ok bool) {
	switch {
	case x.Op != formula.Load || !x.Type.IsChar() || !x.Type.Signed:
		return nil, nil, false
	case x.Args[0].Op == formula.Step:
		return x.Args[0].Args[0], x.Args[0].Args[1], true
	}
	return x.Args[0], nil, true
}

// wantLiteral steers an And that says what each byte of a string is, its NUL included.
func (s *steering) wantLiteral(x *formula.Expr) bool {
	var subject *formula.Expr
	var text []byte
	for i, arg := range x.Args {
		if arg.Op != formula.Eq || arg.Args[1].Op != formula.Const {
			return false
		}
		p, position, ok := byteOf(arg.Args[0])
		if i == 0 {
			subject = p
		}
		if !ok || p != subject || i > 0 && (position == nil || position.Op != formula.Const || !position.Int.Is(int64(i))) {
			return false
		}
		text = append(text, byte(arg.Args[1].Int.Bits()))
	}
	return bytes.IndexByte(text, 0) == len(text)-1 && s.writeString(subject, text[:len(text)-1])
}

// wantCopy steers a ForAll that says that two strings have the same bytes.
func (s *steering) wantCopy(x *formula.Expr) bool {
	end, claim := x.Args[1], x.Args[2]
	if end.Op != formula.Add || end.Args[0].Op != formula.ByteCount || claim.Op != formula.Eq {
		return false
	}
	i := s.h.rng.IntN(2)
	to, _, ok := byteOf(claim.Args[i])
	from, _, ok2 := byteOf(claim.Args[1-i])
	return ok && ok2 && s.writeString(to, s.readString(from, claim.Args[1-i].When))
}
