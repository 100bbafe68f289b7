package printable

import (
	"strings"
	"testing"
	"unicode/utf8"

	"pgregory.net/rapid"
)

func TestLine(t *testing.T) {
	for in, want := range map[string]string{
		"x >= 0\t(3 samples)": "x >= 0\t(3 samples)",
		"café \ufffd":         "café \ufffd",
		"\x1b[31mred":         `\033[31mred`,
		"a\r\nb\x7f":          `a\r\nb\177`,
		"\u009b2J":            `\2332J`,
		"\u202eevil\u2066":    `\u202eevil\u2066`,
		"\U000e0041":          `\udb40\udc41`,
		"caf\xe9":             `caf\351`,
	} {
		if got := Line(in); got != want {
			t.Errorf("Line(%q) = %q, want %q", in, got, want)
		}
	}
}

func TestTextKeepsLineBreaks(t *testing.T) {
	if got, want := Text("a\r\n\fb\n"), "a\n\\014b\n"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestNothingHiddenSurvives(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		got := Line(rapid.String().Draw(t, "text") + string(rapid.SliceOf(rapid.Byte()).Draw(t, "bytes")))
		if !utf8.ValidString(got) || strings.ContainsFunc(got, Hidden) || Line(got) != got {
			t.Fatalf("%q is not safe to show", got)
		}
	})
}
