package witness

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// Number spells a number of type t, in the form of an ir.Const, as C does. A
// plain char that can be printed is a character constant.
func Number(bits uint64, t *ir.Type) string {
	switch {
	case t.Kind == ir.Float:
		return Float(math.Float64frombits(bits), int(t.Size)*8)
	case IsText(t) && (' ' <= bits && bits <= '~' || bits == '\n' || bits == '\t'):
		return "'" + escape(byte(bits), '\'') + "'"
	case t.Signed:
		return strconv.FormatInt(int64(bits), 10)
	}
	return strconv.FormatUint(bits, 10)
}

// IsText reports whether t is plain char, which more likely holds text than numbers.
func IsText(t *ir.Type) bool { return t.IsChar() && t.Name == ir.CharType.Name }

// Float spells f with the fewest digits that tell it from its neighbours of that many bits.
func Float(f float64, bits int) string {
	switch {
	case math.IsNaN(f):
		return "NAN"
	case math.IsInf(f, 1):
		return "INFINITY"
	case math.IsInf(f, -1):
		return "-INFINITY"
	}
	format := byte('g')
	if 1e-4 <= math.Abs(f) && math.Abs(f) < 1e12 {
		format = 'f'
	}
	text := strconv.FormatFloat(f, format, -1, bits)
	if !strings.ContainsAny(text, ".e") {
		text += ".0"
	}
	return text
}

// Quote spells text as a C string literal, in printable ASCII and with no trigraph.
func Quote(text []byte) string {
	var out strings.Builder
	out.WriteByte('"')
	for i, c := range text {
		if c == '?' && i > 0 && text[i-1] == '?' {
			out.WriteByte('\\')
		}
		out.WriteString(escape(c, '"'))
	}
	out.WriteByte('"')
	return out.String()
}

func escape(c, quote byte) string {
	switch {
	case c == quote || c == '\\':
		return `\` + string(c)
	case c == '\n':
		return `\n`
	case c == '\t':
		return `\t`
	case c == '\r':
		return `\r`
	case c < ' ' || c > '~':
		return fmt.Sprintf(`\%03o`, c)
	}
	return string(c)
}

// maxQuoted is the most bytes of a string that are shown.
const maxQuoted = 60

// Excerpt is Quote, for a reader: it cuts a long text short.
func Excerpt(text []byte) string {
	if len(text) <= maxQuoted {
		return Quote(text)
	}
	return fmt.Sprintf("%s... (%d bytes)", Quote(text[:maxQuoted/2]), len(text))
}

// Command returns a command for a POSIX shell that makes the whole run. One that
// reads standard input gets it even if it is empty, or it would wait for the keyboard.
func (in *Input) Command(readsStdin bool) string {
	words := make([]string, len(in.Argv))
	for i, word := range in.Argv {
		words[i] = ShellWord(word)
	}
	if strings.Contains(in.File, "/") { // no command of ours writes outside the working directory
		return fmt.Sprintf("%s  # where %s holds the output of: %s", strings.Join(words, " "), ShellWord(in.File), printf(string(in.Stdin)))
	}
	if in.File != "" { // with -C, the shell refuses to overwrite a file of the user's
		return fmt.Sprintf("(set -C; %s > %s) && %s", printf(string(in.Stdin)), ShellWord("./"+in.File), strings.Join(words, " "))
	}
	if len(in.Stdin) == 0 && !readsStdin {
		return strings.Join(words, " ")
	}
	return printf(string(in.Stdin)) + " | " + strings.Join(words, " ")
}

// ShellWord quotes a word for a POSIX shell, if it needs that.
func ShellWord(word string) string {
	const harmless = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789+-./:,_"
	switch {
	case word != "" && strings.Trim(word, harmless) == "":
		return word
	case strings.ContainsFunc(word, func(r rune) bool { return r < ' ' || r > '~' }):
		return `"$(` + printf(word) + `)"`
	}
	return "'" + strings.ReplaceAll(word, "'", `'\''`) + "'"
}

// printf returns a command that writes text.
func printf(text string) string {
	var format strings.Builder
	for i, c := range []byte(text) {
		switch {
		case c == '%':
			format.WriteString("%%")
		case c == '\'' || c == '-' && i == 0:
			fmt.Fprintf(&format, `\%03o`, c)
		default:
			format.WriteString(escape(c, '\\'))
		}
	}
	return "printf '" + format.String() + "'"
}
