package infer

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/invsift/invsift/internal/c/ir"
)

// The SSA form has lost how its constants were written, so the source is searched for them.

var (
	cToken        = regexp.MustCompile(`/\*(?s:.*?)\*/|//.*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])+'|[=(,?:] *-\d+|return *-\d+|\w+|\n`)
	negativeToken = regexp.MustCompile(`^(?:[=(,?:]|return) *(-\d+)$`)
	// limits are the macros of the standard headers that any line may name.
	limits = map[string]int64{
		"CHAR_MAX": 1<<7 - 1, "UCHAR_MAX": 1<<8 - 1, "SHRT_MAX": 1<<15 - 1, "USHRT_MAX": 1<<16 - 1,
		"INT_MIN": -1 << 31, "INT_MAX": 1<<31 - 1, "UINT_MAX": 1<<32 - 1, "LONG_MIN": -1 << 63, "LONG_MAX": 1<<63 - 1,
	}
)

// spelling is one place where a function's source writes a constant.
type spelling struct {
	line  int
	value int64
	text  string // empty for a decimal number
}

// spellingsIn lists the constants in the source of fn, with the names that a line about reader may use.
func spellingsIn(program *ir.Program, fn, reader *ir.Function) (found []spelling) {
	lines := strings.SplitAfterN(program.Text[fn.Pos.File], "\n", fn.LastLine+1)
	if fn.FirstLine < 1 || fn.FirstLine > fn.LastLine || fn.LastLine > len(lines) {
		return nil
	}
	line := fn.FirstLine
	for _, token := range cToken.FindAllString(strings.Join(lines[fn.FirstLine-1:fn.LastLine], ""), -1) {
		line += strings.Count(token, "\n")
		if value, text, ok := constantToken(token, reader); ok {
			found = append(found, spelling{line, value, text})
		}
	}
	return found
}

func constantToken(token string, reader *ir.Function) (value int64, text string, ok bool) {
	if constant, found := reader.Unit.Constants[token]; found {
		return int64(constant.Bits), token, true
	}
	if own := reader.Enumerators[token]; len(own) == 1 {
		return int64(own[0].Bits), token, true
	}
	if limit, found := limits[token]; found {
		return limit, token, true
	}
	if token[0] == '\'' {
		char, _, rest, err := strconv.UnquoteChar(strings.NewReplacer(`\0'`, `\000'`, `\"`, `"`).Replace(token[1:]), '\'')
		return int64(char), token, err == nil && rest == "'" && char < 0x80
	}
	if negative := negativeToken.FindStringSubmatch(token); negative != nil {
		token = negative[1]
	}
	digits := strings.TrimRight(token, "uUlL")
	value, err := strconv.ParseInt(digits, 0, 64)
	if strings.HasPrefix(strings.ToLower(digits), "0x") {
		text = digits
	}
	return value, text, err == nil
}

// nameFor returns how the source writes a value: on the given line, or else wherever it does.
// It returns "" for a decimal number, and where there are several ways.
func nameFor(spellings []spelling, value int64, line int) string {
	same := slices.DeleteFunc(slices.Clone(spellings), func(s spelling) bool { return s.value != value })
	if near := slices.DeleteFunc(slices.Clone(same), func(s spelling) bool { return s.line != line }); len(near) > 0 {
		same = near
	} else if value == 0 || value == 1 {
		return "" // the compiler makes these up, for i++ and if (x)
	}
	if len(same) == 0 || slices.ContainsFunc(same, func(s spelling) bool { return s.text != same[0].text }) {
		return ""
	}
	return same[0].text
}

// enumeratorFor returns the only name that the source gives a value, or "".
func enumeratorFor(spellings []spelling, value int64) (name string) {
	for _, s := range spellings {
		if s.value == value && s.text != "" && unicode.IsLetter(rune(s.text[0])) {
			if name != "" && name != s.text {
				return ""
			}
			name = s.text
		}
	}
	return name
}
