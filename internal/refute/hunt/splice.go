package hunt

import (
	"bytes"
	"maps"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file edits the text that a slot is part of, wherever that is: in an array, in a
// linked list of characters, in standard input or in a word of the command line.

// longestText bounds what is read of one text, since a list may run in a circle.
const longestText = 1024

// isInText reports whether a slot is one byte in a run of them.
func (d *mutant) isInText(s slot) bool {
	switch {
	case s.kind == byteSlot:
		return s.at < int64(len(d.Stdin))
	case s.kind == letterSlot:
		return s.object < len(d.Argv) && s.at <= int64(len(d.Argv[s.object]))
	case s.kind != cellSlot || !s.typ.IsChar():
		return false
	}
	o := d.Objects[s.object]
	if o.IsArray() && o.Elem.IsChar() {
		return s.at < o.Count
	}
	start, end := o.Row(s.at)
	return end-start > 1 || linkOf(o, s.at) != nil
}

// linkOf returns the member that leads to the next node, if o is a node of a list with a character at offset.
// Of several, it takes the last one that was read.
func linkOf(o *witness.Object, offset int64) *ir.Field {
	if !o.IsArray() || o.Elem.Kind != ir.Struct || !slices.ContainsFunc(o.Elem.Fields, func(f *ir.Field) bool { return f.Offset == offset && witness.IsText(f.Type) }) {
		return nil
	}
	var link *ir.Field
	for _, f := range o.Elem.Fields {
		if _, wasRead := o.Cells[f.Offset]; f.Type.Kind == ir.Pointer && ir.Compatible(f.Type.Elem, o.Elem) && (wasRead || link == nil) {
			link = f
		}
	}
	return link
}

// textFrom returns up to n bytes from a slot on, as far as the input has them, with any NULs.
func (d *mutant) textFrom(s slot, n int) (text []byte) {
	switch s.kind {
	case byteSlot:
		text = d.Stdin[s.at:]
	case letterSlot:
		text = []byte(d.Argv[s.object][s.at:] + "\x00")
	default:
		link := linkOf(d.Objects[s.object], s.at)
		for o, at := d.Objects[s.object], s.at; len(text) < n; {
			cell, ok := o.Cells[at]
			if !ok {
				break
			}
			if text = append(text, byte(cell.Value.Bits)); link == nil {
				at++
			} else if next := o.Cells[link.Offset].Value.Object; next != 0 {
				o = d.Objects[next-1]
			} else {
				break
			}
		}
	}
	return text[:min(len(text), n)]
}

// spliceText replaces n bytes by others, from skip bytes after a slot on.
func (d *mutant) spliceText(s slot, skip, n int, insert []byte) {
	if s.kind == byteSlot {
		at := min(int(s.at)+skip, len(d.Stdin))
		d.Stdin = slices.Concat(d.Stdin[:at], insert, d.Stdin[min(at+n, len(d.Stdin)):])
		return
	}
	old := d.textFrom(s, longestText)
	text := slices.Concat(old[:min(skip, len(old))], insert, old[min(skip+n, len(old)):])
	if s.isText() && !bytes.HasSuffix(text, []byte{0}) {
		text = append(text, 0) // so that the next comparison says what may follow
	}
	if s.kind == letterSlot {
		d.setWord(s.object, append([]byte(d.Argv[s.object][:s.at]), text...))
	} else if link := linkOf(d.Objects[s.object], s.at); link != nil {
		d.writeList(s, link, text)
	} else {
		d.writeArray(s, len(old), text)
	}
}

// writeArray puts text in place of n bytes. The caller's array grows to fit, and any other cuts the text short.
func (d *mutant) writeArray(s slot, n int, text []byte) {
	o := d.object(s.object)
	if o.IsArray() && o.Elem.IsChar() {
		d.resize(s.object, max(o.Count, s.at+int64(len(text))))
	}
	_, end := o.Row(s.at)
	for k := range min(int64(max(n, len(text))), end-s.at) {
		var c byte
		if k < int64(len(text)) && (s.at+k < end-1 || !bytes.HasSuffix(text, []byte{0})) {
			c = text[k]
		}
		d.set(slot{cellSlot, s.object, s.at + k, s.typ}, integer(int64(c)))
	}
}

// writeList makes a list spell text from a node on. It copies that node for the others, and leaves what follows them to the generator.
func (d *mutant) writeList(s slot, link *ir.Field, text []byte) {
	node := d.object(s.object)
	delete(node.Cells, link.Offset)
	for i, c := range text {
		if i > 0 {
			next := &witness.Object{Elem: node.Elem, Count: 1, Cells: maps.Clone(node.Cells)}
			node.Cells[link.Offset] = witness.Cell{Type: link.Type, Value: d.add(next)}
			node = next
		}
		node.Cells[s.at] = witness.Cell{Type: s.typ, Value: fit(integer(int64(c)), s.typ)}
	}
}
