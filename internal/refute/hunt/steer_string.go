package hunt

import (
	"bytes"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// writeString steers the string at the pointer x.
func (s *steering) writeString(x *formula.Expr, text []byte) bool {
	place, ok := s.locate(x)
	if ok && s.h.gen.argv && len(s.h.fn.Params) > 1 && !s.h.whole && place.Kind == interp.InCaller {
		vector := s.h.gen.input.Objects[s.h.gen.input.Args[1].Object-1]
		if vector.Cells[0].Value.Object == place.Object {
			return s.do(func(d *mutant) { d.setWord(0, text) })
		}
	}
	if ok && s.isInput(place) && place.Live && (source(x).Op == formula.GlobalAddr || !s.chance(8)) {
		return s.do(func(d *mutant) { d.write(witness.Scalar{Object: place.Object, Bits: uint64(place.Offset)}, text) })
	}
	h := s.h
	at, ok := s.pointerSlot(x)
	return ok && s.do(func(d *mutant) {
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
		return s.writeString(x.Args[0], bytes.ToValidUTF8(s.h.gen.text(), nil))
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
