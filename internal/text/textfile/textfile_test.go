package textfile

import (
	"bytes"
	"compress/gzip"
	"errors"
	"io"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode/utf32"
)

func encode(t *testing.T, e encoding.Encoding, text string) string {
	t.Helper()
	out, err := e.NewEncoder().String(text)
	if err != nil {
		t.Fatal(err)
	}
	return out
}

func compress(t *testing.T, data string) string {
	t.Helper()
	var out bytes.Buffer
	w, _ := gzip.NewWriterLevel(&out, gzip.BestSpeed)
	if _, err := io.WriteString(w, data); err != nil {
		t.Fatal(err)
	}
	if err := w.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestEveryWayOfSavingReadsTheSame(t *testing.T) {
	const clean = "int x;\n\n/* café, 5 € */\n"
	crlf := strings.ReplaceAll(clean, "\n", "\r\n")
	for name, saved := range map[string]string{
		"clean":             clean,
		"BOM":               "\ufeff" + clean,
		"joined files":      "\ufeffint x;\n\n\ufeff/* café, 5 € */\n",
		"CRLF":              crlf,
		"CR CR LF":          strings.ReplaceAll(clean, "\n", "\r\r\n"),
		"CR":                strings.ReplaceAll(clean, "\n", "\r"),
		"Ctrl-Z":            crlf + "\x1a",
		"Windows-1252":      encode(t, charmap.Windows1252, clean),
		"UTF-16LE":          encode(t, utf16LE, "\ufeff"+crlf),
		"UTF-16BE":          encode(t, utf16BE, "\ufeff"+clean),
		"UTF-16LE, no BOM":  encode(t, utf16LE, clean),
		"UTF-16BE, no BOM":  encode(t, utf16BE, crlf),
		"UTF-32LE":          encode(t, utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), clean),
		"gzip":              compress(t, clean),
		"gzip twice":        compress(t, compress(t, clean)),
		"gzip of UTF-16":    compress(t, encode(t, utf16LE, "\ufeff"+crlf)),
		"gzip, two members": compress(t, clean[:7]) + compress(t, clean[7:]),
	} {
		if got, err := read(strings.NewReader(saved)); err != nil || got != clean {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
}

func TestNormalizeKeepsOtherBytes(t *testing.T) {
	for _, text := range []string{"caf\xe9\n", "a\rb\nc\n", "[\x00, \x00]\nx\n", "no final newline", ""} {
		if got := Normalize([]byte(text)); string(got) != text {
			t.Errorf("Normalize(%q) = %q", text, got)
		}
	}
}

func TestOnlyBytesThatAreNotUTF8AreConverted(t *testing.T) {
	if got := UTF8([]byte("café caf\xe9")); got != "café café" {
		t.Errorf("got %q", got)
	}
}

func TestBadCompression(t *testing.T) {
	whole := compress(t, "some text\n")
	nested := whole
	for range maxLayers {
		nested = compress(t, nested)
	}
	for name, c := range map[string]struct{ data, want string }{
		"truncated": {whole[:len(whole)-5], "gunzip: unexpected EOF"},
		"nested":    {nested, "compressed more than 4 times over"},
	} {
		if _, err := read(strings.NewReader(c.data)); err == nil || err.Error() != c.want {
			t.Errorf("%s: got %v, want %s", name, err, c.want)
		}
	}
}

func TestSizeIsLimitedAfterGunzip(t *testing.T) {
	bomb := strings.Repeat(compress(t, strings.Repeat("x", 1<<20)), MaxSize>>20+1)
	if _, err := Unpack(strings.NewReader(bomb)); !errors.Is(err, ErrTooLarge) {
		t.Errorf("got %v, want %v", err, ErrTooLarge)
	}
}

func TestReadFileKeepsLatin1(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.c")
	if err := os.WriteFile(path, []byte("\"caf\xe9\"\r\n"), 0o600); err != nil {
		t.Fatal(err)
	}
	if got, err := ReadFile(path); err != nil || string(got) != "\"caf\xe9\"\n" {
		t.Errorf("got %q, %v", got, err)
	}
}

func FuzzRead(f *testing.F) {
	for _, seed := range []string{"a\r\nb", "\xff\xfea\x00\x00\xd8", "\x00a\x00b\x00", "\x1f\x8b\x08", "\xff\xfe\x00\x00\xff\xff\xff\xff", "caf\xe9"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		text, err := read(bytes.NewReader(data))
		if err == nil && (!utf8.ValidString(text) || strings.Contains(text, "\r\n")) {
			t.Errorf("read(%q) = %q", data, text)
		}
	})
}

func read(r io.Reader) (string, error) {
	data, err := Unpack(r)
	return UTF8(Normalize(data)), err
}
