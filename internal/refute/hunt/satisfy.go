package hunt

import (
	"encoding/binary"
	"math/bits"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// satisfy finds one operand of a comparison in the input, and puts the other in its place.
func (h *Hunter) satisfy(d *mutant, c comparison) bool {
	before := d.slots[:min(c.after, len(d.slots))]
	if c.ofStrings() {
		if c.isSearch() {
			return h.replaceText(d, before, c.a, slices.Concat(c.a, c.b))
		}
		if h.rng.IntN(2) == 0 {
			c.a, c.b = c.b, c.a
		}
		return h.replaceText(d, before, c.a, c.b) || h.replaceText(d, before, c.b, c.a)
	}
	if c.isParsed() && h.replaceNumeral(d, before, int64(c.x), int64(c.y)) {
		return true
	}
	if c.site.Args[0].Op != ir.Const && c.site.Args[1].Op != ir.Const && h.rng.IntN(2) == 0 {
		c.x, c.y = c.y, c.x
	}
	s, ok := h.pickLate(before, func(s slot) bool { return c.readsFrom(d, s) })
	if ok && !isCopy(c.x, d.get(s), s.typ) {
		c.x, c.y = c.y, c.x
	}
	if (!ok || s.typ.IsChar() && c.y > 0xff) && h.replaceBytes(d, before, c) {
		return true
	}
	if (!ok || s.isText() && int64(c.y) != int64(int8(c.y))) && c.typ().Kind == ir.Int {
		return h.replaceNumeral(d, before, int64(c.x), int64(c.y))
	} else if !ok {
		return false
	}
	h.setOperand(d, s, c)
	return true
}

// readsFrom reports whether an operand that is no constant may be a copy of a slot.
func (c comparison) readsFrom(d *mutant, s slot) bool {
	if !alike(s.typ, c.typ()) || s.kind == letterSlot && c.y < ' ' && c.x < ' ' {
		return false
	}
	v, isConstant := d.get(s), c.site.Args[0].Op == ir.Const || c.site.Args[1].Op == ir.Const
	return isCopy(c.x, v, s.typ) || !isConstant && isCopy(c.y, v, s.typ)
}

// setOperand gives the value c.y, or one next to it, to the slot that c.x came from.
func (h *Hunter) setOperand(d *mutant, s slot, c comparison) {
	if s.isText() && wanted(c) == equal && c.x != c.y && (c.x == 0 || h.rng.IntN(4) == 0) && d.isInText(s) {
		// A parser has met the end of the text or something else, and says what it would take there.
		d.spliceText(s, 0, 0, []byte{byte(c.y)})
		return
	}
	d.set(s, witness.Scalar{Bits: c.y})
	if wanted(c) != equal || c.x == c.y {
		d.move(s, pick(h.rng, []float64{0, 1, -1}))
	}
}

// replaceBytes is for an operand that was put together from several bytes, in either order.
func (h *Hunter) replaceBytes(d *mutant, read []slot, c comparison) bool {
	if c.typ().Kind != ir.Int || max(c.x, c.y) <= 0xff || !slices.ContainsFunc(read, func(s slot) bool { return s.typ.IsChar() && !witness.IsText(s.typ) }) {
		return false
	}
	size := 1 << bits.Len(uint(bits.Len64(max(c.x, c.y))-1)/8)
	old, wanted := binary.LittleEndian.AppendUint64(nil, c.x)[:size], binary.LittleEndian.AppendUint64(nil, c.y)[:size]
	for turn := range 2 {
		if turn == 1 || h.rng.IntN(2) == 0 {
			slices.Reverse(old)
			slices.Reverse(wanted)
		}
		if h.replaceText(d, read, old, wanted) {
			return true
		}
	}
	return false
}

// isCopy reports whether bits could be v, of type t, converted to another type.
func isCopy(bits uint64, v witness.Scalar, t *ir.Type) bool {
	return bits == v.Bits || t.IsChar() && uint8(bits) == uint8(v.Bits) && -128 <= int64(bits) && int64(bits) <= 255
}

// replaceNumeral is for an operand that was parsed from text. Text that is no number parses as 0.
func (h *Hunter) replaceNumeral(d *mutant, read []slot, old, v int64) bool {
	text := strconv.AppendInt(nil, v, 10)
	if h.replaceText(d, read, strconv.AppendInt(nil, old, 10), text) {
		return true
	}
	s, ok := h.pickLate(read, slot.isText)
	switch {
	case !ok || old != 0:
		return false
	case s.kind == cellSlot:
		d.write(witness.Scalar{Object: s.object + 1, Bits: uint64(s.at)}, text)
	case s.kind == byteSlot:
		d.Stdin = slices.Insert(slices.Clone(d.Stdin), min(int(s.at), len(d.Stdin)), text...)
	case s.kind == letterSlot && s.object < len(d.Argv):
		d.setWord(s.object, append([]byte(strings.TrimRight(d.Argv[s.object], "0123456789")), text...))
	}
	return true
}

// replaceText looks for old in the text of an input, whatever its case, and puts text in its place or after it.
func (h *Hunter) replaceText(d *mutant, read []slot, old, text []byte) bool {
	if len(d.Argv) > 1 && h.rng.IntN(8) > 0 && h.replaceWord(d, old, text) {
		return true
	}
	// Of the places where an empty string may be, the end of a text is the likeliest.
	endsText := len(old) == 0 && h.rng.IntN(2) == 0
	s, ok := h.pickLate(read, func(s slot) bool {
		if !s.typ.IsChar() || len(old) > 0 && !isSameLetter(byte(d.get(s).Bits), old[0]) || endsText && d.get(s).Bits != 0 {
			return false
		}
		return d.isInText(s) && slices.EqualFunc(d.textFrom(s, len(old)), old, isSameLetter)
	})
	switch choice := h.rng.IntN(8); {
	case !ok:
		return false
	case choice < 2 && len(old) == 0 && d.get(s).Bits != 0:
		d.spliceText(s, 1, 0, text)
	case choice < 3 && len(old) != len(text) && s.isText():
		d.spliceText(s, 0, len(old), append(slices.Clone(text), 0))
	default:
		d.spliceText(s, 0, len(old), text)
	}
	return true
}

func (h *Hunter) replaceWord(d *mutant, old, text []byte) bool {
	var matches []int
	for i, word := range d.Argv[1:] {
		if word == string(old) || len(old) > 0 && strings.Contains(word, string(old)) {
			matches = append(matches, i+1)
		}
	}
	if len(matches) == 0 {
		return false
	}
	i := pick(h.rng, matches)
	d.setWord(i, slices.Concat([]byte(d.Argv[i][:strings.Index(d.Argv[i], string(old))]), text))
	return true
}

func isSameLetter(a, b byte) bool { return a == b || a^b == ' ' && 'a' <= a|b && a|b <= 'z' }
