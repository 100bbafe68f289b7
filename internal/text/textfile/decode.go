package textfile

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"
)

var (
	utf16LE = unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM)
	utf16BE = unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM)
)

// byteOrderMarks has UTF-32 first, since one of its marks starts with UTF-16's.
var byteOrderMarks = []struct {
	mark     string
	encoding encoding.Encoding
}{
	{"\xff\xfe\x00\x00", utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM)},
	{"\x00\x00\xfe\xff", utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM)},
	{"\xff\xfe", utf16LE},
	{"\xfe\xff", utf16BE},
}

// Normalize converts UTF-16 and UTF-32 to UTF-8, drops byte-order marks and a
// final Ctrl-Z, and ends lines with "\n" alone. All other bytes stay as they
// are, a carriage return inside a line included. The result may share data's memory.
func Normalize(data []byte) []byte {
	if wide := wideEncoding(data); wide != nil {
		// These decoders replace what is malformed, and so do not fail.
		data, _ = wide.NewDecoder().Bytes(data)
	}
	data = bytes.TrimSuffix(data, []byte("\x1a"))
	if !bytes.Contains(data, []byte("\r")) && !bytes.Contains(data, []byte("\ufeff")) {
		return data
	}
	if !bytes.Contains(bytes.TrimRight(data, "\n"), []byte("\n")) {
		data = bytes.ReplaceAll(bytes.ReplaceAll(data, []byte("\r\n"), []byte("\n")), []byte("\r"), []byte("\n"))
	}
	out := make([]byte, 0, len(data))
	for line := range bytes.Lines(data) {
		text, ended := bytes.CutSuffix(line, []byte("\n"))
		// A mark starts any line where files were joined.
		out = append(out, bytes.TrimRight(bytes.TrimLeft(text, "\ufeff"), "\r")...)
		if ended {
			out = append(out, '\n')
		}
	}
	return out
}

// wideEncoding recognizes UTF-16 and UTF-32 by a byte-order mark, and UTF-16
// also by the zero bytes that ASCII characters leave on one side only.
func wideEncoding(data []byte) encoding.Encoding {
	for _, bom := range byteOrderMarks {
		if bytes.HasPrefix(data, []byte(bom.mark)) {
			return bom.encoding
		}
	}
	units := min(len(data)/2, 2048)
	var zeros [2]int
	for i, b := range data[:2*units] {
		if b == 0 {
			zeros[i%2]++
		}
	}
	switch {
	case 3*zeros[1] > units && 8*zeros[0] < zeros[1]:
		return utf16LE
	case 3*zeros[0] > units && 8*zeros[1] < zeros[0]:
		return utf16BE
	}
	return nil
}

// UTF8 returns data as valid UTF-8. A byte that is no part of a UTF-8 character is
// read as Windows-1252, which agrees with Latin-1 on every printable character.
func UTF8(data []byte) string {
	if utf8.Valid(data) {
		return string(data)
	}
	var out strings.Builder
	for len(data) > 0 {
		r, size := utf8.DecodeRune(data)
		if size == 1 {
			r = charmap.Windows1252.DecodeByte(data[0])
		}
		out.WriteRune(r)
		data = data[size:]
	}
	return out.String()
}
