package hunt

import (
	"bytes"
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
		if h.rng.IntN(2) == 0 {
			c.a, c.b = c.b, c.a
		}
		return h.replaceText(d, before, c.a, c.b) || h.replaceText(d, before, c.b, c.a)
	}
	if c.site.Args[0].Op == ir.Const || c.site.Args[1].Op != ir.Const && h.rng.IntN(2) == 0 {
		c.x, c.y = c.y, c.x
	}
	s, ok := h.pickLate(before, func(s slot) bool { return alike(s.typ, c.typ()) && isCopy(c.x, d.get(s), s.typ) })
	if (!ok || s.isText() && int64(c.y) != int64(int8(c.y))) && c.typ().Kind == ir.Int {
		return h.replaceNumeral(d, before, int64(c.x), int64(c.y))
	} else if !ok {
		return false
	}
	if s.kind == cellSlot && s.isText() && c.x == 0 && wanted(c) == equal && d.Objects[s.object].IsArray() && d.Objects[s.object].Elem.IsChar() {
		// A parser has met the end of the text, and says what it would take there, perhaps several times over.
		d.write(witness.Scalar{Object: s.object + 1, Bits: uint64(s.at)}, bytes.Repeat([]byte{byte(c.y)}, pick(h.rng, []int{1, 1, 1, 2, 5, 20})))
		return true
	}
	d.set(s, witness.Scalar{Bits: c.y})
	if wanted(c) != equal || c.x == c.y {
		d.move(s, pick(h.rng, []float64{0, 1, -1}))
	}
	return true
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

// replaceText looks for old in the text of an input, and puts text in its place.
// A comparison stops at the first difference, so old may be just a beginning.
func (h *Hunter) replaceText(d *mutant, read []slot, old, text []byte) bool {
	if len(d.Argv) > 1 && h.rng.IntN(8) > 0 && h.replaceWord(d, old, text) {
		return true
	}
	s, ok := h.pickLate(read, func(s slot) bool {
		switch {
		case s.kind == byteSlot:
			return int(s.at) <= len(d.Stdin) && bytes.HasPrefix(d.Stdin[s.at:], old)
		case s.kind == cellSlot && s.typ.IsChar():
			start, end := d.Objects[s.object].Row(s.at)
			return (end-start > 1 || d.Objects[s.object].Elem != nil && d.Objects[s.object].Elem.IsChar()) &&
				(len(old) > 0 || s.at == start) && bytes.HasPrefix(stringAt(d.Objects[s.object], s.at), old)
		}
		return false
	})
	switch {
	case !ok:
		return false
	case s.kind == byteSlot:
		d.Stdin = slices.Concat(d.Stdin[:s.at], text, d.Stdin[int(s.at)+len(old):])
	default:
		// A keyword in the middle of a text is replaced in place.
		if rest := stringAt(d.Objects[s.object], s.at)[len(old):]; len(old) == len(text) || h.rng.IntN(2) == 0 {
			text = slices.Concat(text, rest)
		}
		d.write(witness.Scalar{Object: s.object + 1, Bits: uint64(s.at)}, text)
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
