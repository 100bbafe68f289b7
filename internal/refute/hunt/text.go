package hunt

import (
	"bytes"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file handles the inputs that are text: standard input and the command line.
//
// The arguments of main are always built from Input.Argv, even for a single
// call, so that they keep to C's rules whatever the search does.

const (
	programName = "./prog"
	maxStdin    = 1 << 16
	maxArgc     = 64
)

// takesCommandLine reports whether fn, as main or as the start of a whole run, has argc and argv.
func takesCommandLine(fn *ir.Function, whole bool) bool {
	isMain := fn.Name == "main" && !fn.Static
	if !isMain && (!whole || len(fn.Params) < 2) || len(fn.Params) > 3 || len(fn.Params) == 0 || !fn.Params[0].Type.IsInteger() {
		return false
	}
	return !slices.ContainsFunc(fn.Params[1:], func(p *ir.Value) bool {
		return p.Type.Kind != ir.Pointer || p.Type.Elem.Kind != ir.Pointer || !p.Type.Elem.Elem.IsChar()
	})
}

// commandLine gives in its command line and, for a single call, main's arguments.
func (m *generator) commandLine(in *witness.Input) {
	in.Argv = m.parent.Argv
	if len(in.Argv) == 0 {
		in.Argv = []string{programName}
		for n := m.wordCount(); len(in.Argv) <= n; {
			in.Argv = append(in.Argv, m.word())
		}
	}
	m.slots = append(m.slots, slot{kind: argcSlot, typ: ir.IntType})
	for i := 1; i < len(in.Argv); i++ {
		if _, err := strconv.ParseInt(in.Argv[i], 10, 64); err == nil {
			m.slots = append(m.slots, slot{kind: wordSlot, at: int64(i), typ: ir.LongType})
			continue
		}
		for k := range min(len(in.Argv[i])+1, maxWordLength) {
			m.slots = append(m.slots, slot{letterSlot, i, int64(k), ir.CharType})
		}
	}
	if m.whole {
		return
	}
	in.Args[0] = integer(int64(len(in.Argv)))
	// The environment, if main takes one, is empty.
	for i, words := 1, in.Argv; i < len(in.Args); i, words = i+1, nil {
		t := m.fn.Params[i].Type.Elem
		vector := &witness.Object{Elem: t, Count: int64(len(words)) + 1, Cells: map[int64]witness.Cell{}}
		in.Args[i] = m.place(in, vector, provenance{private: true})
		for k, word := range words {
			vector.Cells[int64(k)*t.Size] = witness.Cell{Type: t, Value: m.place(in, stringObject(t.Elem, []byte(word)), provenance{private: true})}
		}
		vector.Cells[int64(len(words))*t.Size] = witness.Cell{Type: t}
	}
}

func (m *generator) wordCount() int {
	if m.style.plain || m.style.numbers == zeros {
		return 0
	}
	return m.rng.IntN(2 + m.style.length)
}

// word generates a word of the command line.
func (m *generator) word() string {
	switch m.rng.IntN(6) {
	case 0, 1:
		return strings.TrimRight(string(m.text()), "\n")
	case 2:
		return strings.TrimRight(string([]byte{'-', m.character()}), "\n")
	}
	return string(m.numeral())
}

// adopt returns a mutant of an input that was made elsewhere.
func (h *Hunter) adopt(in *witness.Input) *mutant {
	d := newMutant(in)
	d.Args = append(d.Args, make([]witness.Scalar, max(len(h.fn.Params)-len(d.Args), 0))...)
	if h.gen.argv && len(d.Argv) == 0 {
		d.Argv = wordsOf(d.Input)
	}
	for i, word := range d.Argv {
		d.setWord(i, []byte(word))
	}
	if h.whole && len(d.Argv) > 0 {
		d.Argv[0] = programName
	}
	return d
}

// wordsOf reads a command line from the arguments of a call of main.
func wordsOf(in *witness.Input) []string {
	cell := func(p witness.Scalar, offset int64) witness.Scalar {
		if p.Object < 1 || p.Object > len(in.Objects) {
			return witness.Scalar{}
		}
		return in.Objects[p.Object-1].Cells[int64(p.Bits)+offset].Value
	}
	words := make([]string, min(max(int64(in.Args[0].Bits), 1), 16*maxArgc))
	for i := range words {
		var word []byte
		for len(in.Args) > 1 {
			c := byte(cell(cell(in.Args[1], int64(i)*8), int64(len(word))).Bits)
			if c == 0 {
				break
			}
			word = append(word, c)
		}
		words[i] = string(word)
	}
	return words
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

// startsNumeral reports whether a decimal number, with its sign, starts at text[at].
func startsNumeral(text []byte, at int) bool {
	return numeralEnd(text, at) > at && (at == 0 || !isDigit(text[at-1]) && text[at-1] != '-')
}

// numeralEnd returns the end of the number at text[at], or at if there is none.
func numeralEnd(text []byte, at int) int {
	first := at
	if first < len(text) && text[first] == '-' {
		first++
	}
	end := first
	for end < len(text) && isDigit(text[end]) {
		end++
	}
	if end == first {
		return at
	}
	return end
}

// textValue returns what a slot of standard input or of the command line holds.
func textValue(in *witness.Input, s slot) (v int64) {
	switch at := int(s.at); {
	case s.kind == argcSlot:
		v = int64(len(in.Argv))
	case s.kind == byteSlot && at < len(in.Stdin):
		v = int64(in.Stdin[at])
	case s.kind == numeralSlot && at < len(in.Stdin):
		v, _ = strconv.ParseInt(string(in.Stdin[at:numeralEnd(in.Stdin, at)]), 10, 64)
	case s.kind == wordSlot && at < len(in.Argv):
		v, _ = strconv.ParseInt(in.Argv[at], 10, 64)
	case s.kind == letterSlot && s.object < len(in.Argv) && at < len(in.Argv[s.object]):
		v = int64(int8(in.Argv[s.object][at]))
	}
	return v
}

func (d *mutant) setText(s slot, v int64) {
	switch at := int(s.at); {
	case s.kind == argcSlot && 1 <= v && v <= maxArgc:
		d.Argv = slices.Clone(d.Argv[:min(int(v), len(d.Argv))])
		for len(d.Argv) < int(v) {
			d.Argv = append(d.Argv, "1")
		}
	case s.kind == byteSlot && at < len(d.Stdin):
		d.Stdin = slices.Concat(d.Stdin[:at], []byte{byte(v)}, d.Stdin[at+1:])
	case s.kind == numeralSlot && at < len(d.Stdin):
		d.Stdin = slices.Concat(d.Stdin[:at], strconv.AppendInt(nil, v, 10), d.Stdin[numeralEnd(d.Stdin, at):])
	case s.kind == wordSlot && at < len(d.Argv):
		d.setWord(at, strconv.AppendInt(nil, v, 10))
	case s.kind == letterSlot && s.object < len(d.Argv) && at <= len(d.Argv[s.object]):
		word := []byte(d.Argv[s.object] + "\x00")
		word[at] = byte(v)
		d.setWord(s.object, word)
	}
}

func (d *mutant) setWord(i int, word []byte) {
	// A shell cannot pass a word with a NUL, nor easily one that ends in a line break.
	word, _, _ = bytes.Cut(word, []byte{0})
	word = bytes.TrimRight(word, "\n")
	d.Argv = slices.Clone(d.Argv)
	d.Argv[i] = string(word)
}

// mutateText returns text with a piece added, removed, repeated or replaced.
func (h *Hunter) mutateText(text []byte) []byte {
	from := h.rng.IntN(len(text) + 1)
	to := min(from+1+h.rng.IntN(1<<h.rng.IntN(4)), len(text))
	piece := []byte{h.gen.character()}
	switch h.rng.IntN(8) {
	case 0:
		piece = nil
	case 1:
		piece = bytes.Repeat(text[from:to], 2+h.rng.IntN(1<<h.rng.IntN(7)))
	case 2:
		piece, to = bytes.Repeat(piece, 1+h.rng.IntN(1<<h.rng.IntN(8))), from
	case 3:
		piece = h.gen.text()
	case 4:
		piece, to = h.gen.text(), from
	case 5:
		from, to = len(text), len(text)
	case 6:
		to = from
	}
	text = slices.Concat(text[:from], piece, text[to:])
	return text[:min(len(text), maxStdin)]
}

func (h *Hunter) mutateStdin(d *mutant) {
	switch h.rng.IntN(8) {
	case 0, 1: // the generator may go on from there
		d.Stdin = d.Stdin[:h.rng.IntN(len(d.Stdin)+1)*h.rng.IntN(2)]
		return
	case 2:
		other := h.pickParent().in.Stdin
		d.Stdin = slices.Concat(d.Stdin[:h.rng.IntN(len(d.Stdin)+1)], other[h.rng.IntN(len(other)+1):])
	}
	d.Stdin = h.mutateText(d.Stdin)
}

func (h *Hunter) mutateCommandLine(d *mutant) {
	i := 1 + h.rng.IntN(len(d.Argv))
	switch choice := h.rng.IntN(8); {
	case choice == 0 && !h.whole:
		d.setWord(0, h.gen.text())
	case choice%4 == 0 && len(h.corpus.good) > 0:
		// Each option is usually worked out in a run of its own.
		if other := pick(h.rng, h.corpus.good).in.Argv; len(other) > 1 && len(d.Argv)+2 <= maxArgc {
			from := 1 + h.rng.IntN(len(other)-1)
			d.Argv = slices.Insert(slices.Clone(d.Argv), pick(h.rng, []int{1, i}), other[from:min(from+1+h.rng.IntN(2), len(other))]...)
		}
	case choice == 1 || i == len(d.Argv):
		if len(d.Argv) < maxArgc {
			d.Argv = slices.Insert(slices.Clone(d.Argv), i, h.gen.word())
		}
	case choice == 2:
		d.Argv = slices.Delete(slices.Clone(d.Argv), i, i+1)
	case choice < 6:
		d.setWord(i, []byte(h.gen.word()))
	default:
		d.setWord(i, h.mutateText([]byte(d.Argv[i])))
	}
}
