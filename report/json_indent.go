package report

import (
	"encoding/json"
	"io"
	"unicode/utf8"

	"github.com/invsift/invsift/internal/text/printable"
)

// newEncoder leaves <, > and & alone: invariants are full of them.
func newEncoder(w io.Writer) *json.Encoder {
	encoder := json.NewEncoder(w)
	encoder.SetEscapeHTML(false)
	return encoder
}

// encodeJSON writes doc indented, and escapes the characters that JSON allows
// in a string but a terminal would act on.
func encodeJSON[T any](w io.Writer, doc T) error { return newEncoder(indenter{w}).Encode(doc) }

// indenter lays out a whole compact document as json.Indent does. That parses the text again and
// holds all of the result, which takes seconds for a large report, after --timeout has run out.
type indenter struct{ w io.Writer }

func (d indenter) Write(doc []byte) (int, error) {
	const chunk = 1 << 16
	out, margin := make([]byte, 0, 2*chunk), []byte("\n")
	for i := 0; i < len(doc); i++ {
		switch c := doc[i]; c {
		case '"':
			out, i = appendString(out, doc, i)
		case '{', '[':
			if next := doc[i+1]; next == '}' || next == ']' {
				out, i = append(out, c, next), i+1
			} else {
				margin = append(margin, "  "...)
				out = append(append(out, c), margin...)
			}
		case '}', ']':
			margin = margin[:len(margin)-2]
			out = append(append(out, margin...), c)
		case ',':
			out = append(append(out, c), margin...)
		case ':':
			out = append(out, ": "...)
		default:
			out = append(out, c)
		}
		if len(out) >= chunk || i == len(doc)-1 {
			if _, err := d.w.Write(out); err != nil {
				return i, err
			}
			out = out[:0]
		}
	}
	return len(doc), nil
}

// appendString appends the string that starts at a quote of doc, and returns the place of its closing quote.
func appendString(out, doc []byte, start int) (_ []byte, end int) {
	for end = start + 1; doc[end] != '"'; end++ {
		if doc[end] == '\\' {
			end++
		} else if doc[end] >= 0x7f {
			if r, size := utf8.DecodeRune(doc[end:]); printable.Hidden(r) {
				out = append(append(out, doc[start:end]...), printable.UTF16(r)...)
				start, end = end+size, end+size-1
			}
		}
	}
	return append(out, doc[start:end+1]...), end
}
