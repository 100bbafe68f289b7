package report

import (
	"encoding/json"
	"io"
	"iter"
	"strings"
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
func encodeJSON[T any](w io.Writer, doc T) error { return newEncoder(&indenter{w: w}).Encode(doc) }

// streamJSON is encodeJSON for a document that is too large to hold. Its first lists
// with the given key are empty, and get the items, at most perList each.
func streamJSON[T, Item any](w io.Writer, doc T, key string, items iter.Seq[Item], perList int) error {
	var frame strings.Builder
	if err := newEncoder(&frame).Encode(doc); err != nil {
		return err
	}
	out, opening := &indenter{w: w}, `"`+key+`":[`
	encoder, rest, count := newEncoder(out), frame.String(), 0
	for item := range items {
		separator := ","
		if count%perList == 0 {
			end := strings.Index(rest, opening+"]") + len(opening)
			separator, rest = rest[:end], rest[end:]
		}
		if _, err := io.WriteString(out, separator); err != nil {
			return err
		}
		if err := encoder.Encode(item); err != nil {
			return err
		}
		count++
	}
	_, err := io.WriteString(out, rest)
	return err
}

// indenter lays out compact JSON as json.Indent does, which would parse it again and hold
// all of the result. No write may end within a string, or between the two halves of [] or {}.
type indenter struct {
	w      io.Writer
	margin []byte
	out    []byte
}

func (d *indenter) Write(doc []byte) (int, error) {
	out, margin := d.out[:0], d.margin
	for i := 0; i < len(doc); i++ {
		switch c := doc[i]; c {
		case '"':
			out, i = appendString(out, doc, i)
		case '{', '[':
			if i+1 < len(doc) && (doc[i+1] == '}' || doc[i+1] == ']') {
				out, i = append(out, c, doc[i+1]), i+1
			} else {
				margin = append(margin, "  "...)
				out = append(append(out, c, '\n'), margin...)
			}
		case '}', ']':
			margin = margin[:len(margin)-2]
			out = append(append(append(out, '\n'), margin...), c)
		case ',':
			out = append(append(out, c, '\n'), margin...)
		case ':':
			out = append(out, ": "...)
		case '\n': // an Encoder ends each value with one
			if len(margin) == 0 {
				out = append(out, c)
			}
		default:
			out = append(out, c)
		}
	}
	d.out, d.margin = out, margin
	_, err := d.w.Write(out)
	return len(doc), err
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
