package syntax

import (
	"errors"
	"math"
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"

	"github.com/invsift/invsift/internal/logic/num"
)

// maxDigits bounds a number's spelling, which keeps arithmetic on it cheap.
const maxDigits = 400

// literal parses a number, character, string, list or set, and returns nil if none comes next.
func (p *parser) literal() *Node {
	switch rest := p.rest(); {
	case rest == "":
		return nil
	case startsWithDigit(strings.TrimPrefix(rest, ".")):
		return p.number()
	case rest[0] == '"':
		return p.node(String, p.quoted('"'))
	case rest[0] == '\'':
		return p.character()
	case rest[0] == '[':
		return p.listOrWords("]", p.list)
	case strings.HasPrefix(rest, "{ ["):
		return p.listOrWords("] }", func() *Node { return p.set(p.list) })
	case rest[0] == '{':
		return p.set(p.claim)
	case rest[0] == 'D' && p.acceptWords("Double.NaN"):
		return &Node{Kind: Float, Float: math.NaN()}
	}
	return nil
}

func (p *parser) set(item func() *Node) *Node {
	p.expect("{")
	return p.node(Set, "", p.items("}", item)...)
}

// list = "[" [ item { "," item } ] "]", where an item is a number or a name.
func (p *parser) list() *Node {
	p.expect("[")
	return p.node(List, "", p.items("]", func() *Node {
		if p.sees("[") || p.sees("{") || p.sees("(") {
			p.expected("a constant")
		}
		item := p.nested(p.unary)
		if !item.IsLiteral() && item.Kind != Name {
			p.expected("a constant")
		}
		return item
	})...)
}

// listOrWords parses a list or a set of lists. If that fails, or text is left
// before the next operator, these are unquoted strings, which run to the last end.
func (p *parser) listOrWords(end string, parse func() *Node) *Node {
	var n *Node
	rest := p.rest()
	err := p.try(func() {
		n = parse()
		n.Spelling = rest[:len(rest)-len(p.text[p.at:])]
		if rest := p.text[p.at:]; rest != "" && !strings.ContainsAny(rest[:1], " \t),}&|=<?:") {
			p.expected("the end of the list")
		}
	})
	if err == nil {
		return n
	}
	last := strings.LastIndex(rest, end)
	if last < 0 {
		p.fail("the list has no closing %s", end)
	}
	if strings.HasSuffix(p.text, ")") {
		// This is a side of an implication.
		if side := strings.Index(rest, end+")"); side >= 0 {
			last = side
		}
	}
	p.at += last + len(end)
	n = p.node(Words, rest[:last+len(end)])
	n.Spelling = n.Text
	return n
}

var floatPattern = regexp.MustCompile(`^(?:(?:\d+\.\d*|\.\d+)(?:[eE][-+]?\d+)?|\d+[eE][-+]?\d+)[fFlL]?`)

// number parses a number of C's or Java's, with no sign.
func (p *parser) number() *Node {
	rest := p.rest()
	spelling := rest[:nameLength(rest)]
	after := rest[len(spelling):]
	hasPoint := strings.HasPrefix(after, ".") && !strings.HasPrefix(after, "..")
	if hasPoint || strings.ContainsAny(spelling, "eE") {
		if spelling := floatPattern.FindString(rest[:min(len(rest), maxDigits+1)]); spelling != "" {
			return p.float(spelling)
		}
	}
	value, ok := parseInt(strings.TrimRight(spelling, "uUlL"))
	if !ok {
		p.expected("a number")
	}
	p.at += len(spelling)
	return &Node{Kind: Int, Text: spelling, Int: value}
}

func parseInt(digits string) (num.Int, bool) {
	if len(digits) > maxDigits || strings.ContainsAny(digits, "_oO") {
		return num.Zero, false
	}
	if small, err := strconv.ParseInt(digits, 0, 64); err == nil {
		return num.Of(small), true
	}
	large, ok := new(big.Int).SetString(digits, 0)
	if !ok {
		return num.Zero, false
	}
	return num.OfBig(large), true
}

func (p *parser) float(spelling string) *Node {
	bits := 64
	if strings.ContainsAny(spelling, "fF") {
		bits = 32
	}
	value, err := strconv.ParseFloat(strings.TrimRight(spelling, "fFlL"), bits)
	if len(spelling) > maxDigits || nameLength(p.text[p.at+len(spelling):]) > 0 || errors.Is(err, strconv.ErrRange) {
		p.expected("a number that a double can hold")
	}
	p.at += len(spelling)
	return &Node{Kind: Float, Text: spelling, Float: value}
}

// character parses a C character constant, whose value is that of a signed char.
func (p *parser) character() *Node {
	start := p.at
	text := p.quoted('\'')
	if len(text) != 1 {
		p.at = start
		p.expected("one character between the quotes")
	}
	return &Node{Kind: Int, Text: p.text[start:p.at], Int: num.Of(int64(int8(text[0])))}
}

const (
	escapeLetters = `abfnrtv\"'?`
	escapeValues  = "\a\b\f\n\r\t\v\\\"'?"
)

// quoted returns the contents of a string or character constant. In a string, as
// Daikon prints it, an octal escape is a code point; elsewhere it is a byte.
func (p *parser) quoted(quote byte) string {
	var out []byte
	for p.at++; p.at < len(p.text); {
		c := p.text[p.at]
		p.at++
		switch {
		case c == quote:
			return string(out)
		case c != '\\' || p.at == len(p.text):
			out = append(out, c)
		case strings.IndexByte(escapeLetters, p.text[p.at]) >= 0:
			out = append(out, escapeValues[strings.IndexByte(escapeLetters, p.text[p.at])])
			p.at++
		case p.text[p.at] == 'x':
			p.at++
			out = append(out, byte(p.digits(16, 2)))
		case p.text[p.at] == 'u':
			out = utf8.AppendRune(out, p.unicodeEscape())
		case quote == '"':
			out = utf8.AppendRune(out, p.digits(8, 3))
		default:
			out = append(out, byte(p.digits(8, 3)))
		}
	}
	p.fail("the closing %c is missing", quote)
	return ""
}

// ClosingQuote returns the offset of the quote that closes the one at text[start], or len(text) if none does.
func ClosingQuote(text string, start int) int {
	for i := start + 1; i < len(text); i++ {
		switch text[i] {
		case '\\':
			i++
		case text[start]:
			return i
		}
	}
	return len(text)
}

// unicodeEscape parses uXXXX, and the second half of a surrogate pair.
func (p *parser) unicodeEscape() rune {
	p.at++
	r := p.digits(16, 4)
	if utf16.IsSurrogate(r) && strings.HasPrefix(p.text[p.at:], `\u`) {
		p.at += 2
		r = utf16.DecodeRune(r, p.digits(16, 4))
	}
	return r
}

// digits parses at least one digit of an escape, and at most the given number.
func (p *parser) digits(base, most int) rune {
	for count := min(most, len(p.text)-p.at); count > 0; count-- {
		if value, err := strconv.ParseUint(p.text[p.at:p.at+count], base, 16); err == nil {
			p.at += count
			return rune(value)
		}
	}
	p.fail("unknown escape in a string")
	return 0
}
