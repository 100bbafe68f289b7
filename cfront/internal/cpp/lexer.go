package cpp

import (
	"iter"
	"regexp"
	"strings"
)

// Kind classifies a Token.
type Kind uint8

// The kinds of token. The last few never leave the package.
const (
	Identifier Kind = iota
	Number
	Character
	String
	Punctuator
	// Stray is a byte that starts no token, or the rest of a line from a quote that has no partner.
	Stray

	headerName  // <stdio.h> or "a.h", where a header is expected
	end         // of a directive, a macro's argument or a file
	openComment // one that is never closed
	placemarker // an empty operand of ##
	// Padding surrounds what a macro or parameter is replaced with. It decides where # puts spaces.
	paddingBefore
	paddingAfter
)

type tokenFlags uint8

const (
	afterSpace tokenFlags = 1 << iota
	startsLine
	painted    // it names a macro, but was met inside that macro's own expansion, and so stays
	pastesLeft // ## follows it
	expanded   // it comes from a macro
)

// Token is a preprocessing token.
type Token struct {
	Text  string
	line  int32
	Kind  Kind
	flags tokenFlags
}

// AfterSpace reports whether white space stood before the token, or before the macro that it opens.
func (t Token) AfterSpace() bool { return t.flags&afterSpace != 0 }

func (t Token) isPadding() bool { return t.Kind >= paddingBefore }
func (t Token) isHash() bool    { return t.Text == "#" || t.Text == "%:" }
func (t Token) isPaste() bool   { return t.Text == "##" || t.Text == "%:%:" }

// A lexer splits one text into tokens.
type lexer struct {
	Dialect
	text    string // with its continued lines joined
	splices []int  // where in text that was done, from the current token on
	at      int
	line    int32
	midLine bool

	inDirective bool // a newline ends the tokens
	wantsHeader bool
}

var (
	splice    = regexp.MustCompile(`^\\[ \t\f\v]*\n`)
	trigraphs = strings.NewReplacer("??=", "#", "??/", `\`, "??'", "^", "??(", "[", "??)", "]", "??!", "|", "??<", "{", "??>", "}", "??-", "~")
)

func newLexer(text string, dialect Dialect) lexer {
	l := lexer{Dialect: dialect, line: 1}
	if dialect.Strict && strings.Contains(text, "??") {
		text = trigraphs.Replace(text)
	}
	var joined strings.Builder
	for {
		i := strings.IndexByte(text, '\\')
		if i < 0 {
			break
		}
		joined.WriteString(text[:i])
		length := len(splice.FindString(text[i:]))
		if length > 0 {
			l.splices = append(l.splices, joined.Len())
		} else {
			joined.WriteByte('\\')
		}
		text = text[i+max(length, 1):]
	}
	if l.text = text; joined.Len() > 0 {
		l.text = joined.String() + text
	}
	return l
}

func (l *lexer) next() Token {
	flags, closed := l.skipBlanks()
	for ; len(l.splices) > 0 && l.splices[0] <= l.at; l.splices = l.splices[1:] {
		l.line++
	}
	token := Token{Kind: end, line: l.line, flags: flags}
	switch {
	case !closed:
		token.Kind = openComment
	case l.at < len(l.text) && l.text[l.at] != '\n':
		if !l.midLine {
			token.flags |= startsLine
		}
		var length int
		token.Kind, length = l.measure(l.text[l.at:])
		token.Text, l.at, l.midLine = l.text[l.at:l.at+length], l.at+length, true
	}
	return token
}

// skipBlanks passes white space and comments, and reports whether the last comment was closed.
func (l *lexer) skipBlanks() (flags tokenFlags, closed bool) {
	for ; l.at < len(l.text); flags = afterSpace {
		switch rest := l.text[l.at:]; {
		case rest[0] == '\n' && !l.inDirective:
			l.at, l.line, l.midLine = l.at+1, l.line+1, false
		case rest[0] <= ' ' && rest[0] != '\n':
			l.at++
		case strings.HasPrefix(rest, "/*"):
			length := strings.Index(rest[2:], "*/")
			if length < 0 {
				return flags, false
			}
			l.at, l.line = l.at+length+4, l.line+int32(strings.Count(rest[:length+2], "\n"))
		case strings.HasPrefix(rest, "//") && (!l.Strict || l.Year > 1990 || !strings.HasPrefix(rest, "//*")):
			l.at += lineLength(rest)
		default:
			return flags, true
		}
	}
	return flags, true
}

func lineLength(text string) int {
	if length := strings.IndexByte(text, '\n'); length >= 0 {
		return length
	}
	return len(text)
}

func isDigit(c byte) bool { return '0' <= c && c <= '9' }

func isWordByte(c byte) bool {
	return 'a' <= c|0x20 && c|0x20 <= 'z' || c == '_' || isDigit(c) || c == '$' || c >= 0x80
}

// measure returns the kind and length of the token that opens text.
func (l *lexer) measure(text string) (Kind, int) {
	c := text[0]
	if l.wantsHeader && (c == '<' || c == '"') {
		closer := map[byte]byte{'<': '>', '"': '"'}[c]
		if length := strings.IndexByte(text[1:lineLength(text)], closer); length >= 0 {
			return headerName, length + 2
		}
	}
	switch {
	case c == '"' || c == '\'':
		return measureQuoted(text, 0)
	case isDigit(c), c == '.' && len(text) > 1 && isDigit(text[1]):
		return Number, l.measureNumber(text)
	case !isWordByte(c):
		return measurePunctuator(text)
	}
	length := 1
	for length < len(text) && isWordByte(text[length]) {
		length++
	}
	if length <= 2 && length < len(text) && l.opensLiteral(text[:length+1]) {
		return measureQuoted(text, length)
	}
	return Identifier, length
}

func (l *lexer) opensLiteral(prefix string) bool {
	switch prefix {
	case `L"`, `L'`:
		return true
	case `u"`, `u'`, `U"`, `U'`, `u8"`:
		return l.Year >= 2011 || l.Year == 1999 && !l.Strict
	}
	return false
}

func measureQuoted(text string, open int) (Kind, int) {
	for i := open + 1; i < len(text) && text[i] != '\n'; i++ {
		switch {
		case text[i] == '\\':
			i++
		case text[i] == text[open] && text[i] == '"':
			return String, i + 1
		case text[i] == text[open]:
			return Character, i + 1
		}
	}
	return Stray, lineLength(text)
}

func (l *lexer) measureNumber(text string) int {
	length := 1
	for ; length < len(text); length++ {
		c, previous := text[length], text[length-1]|0x20
		isSign := (c == '+' || c == '-') && (previous == 'e' || previous == 'p' && (!l.Strict || l.Year > 1990))
		isSeparator := c == '\'' && l.Year >= 2023 && length+1 < len(text) && isWordByte(text[length+1])
		if !isWordByte(c) && c != '.' && !isSign && !isSeparator {
			break
		}
	}
	return length
}

var longPunctuators = strings.Fields(`%:%: ... <<= >>= -> ++ -- << >> <= >= == != && || *= /= %= += -= &= ^= |= ## <: :> <% %> %:`)

func measurePunctuator(text string) (Kind, int) {
	switch {
	case strings.IndexByte("()[]{},;?~", text[0]) >= 0:
		return Punctuator, 1
	case strings.IndexByte(".&*+-!/%<>^|:=#", text[0]) < 0:
		return Stray, 1
	}
	for _, long := range longPunctuators {
		if long[0] == text[0] && strings.HasPrefix(text, long) {
			return Punctuator, len(long)
		}
	}
	return Punctuator, 1
}

// Tokens splits a text as it stands, with no directive obeyed and no macro expanded.
func Tokens(text string) iter.Seq[Token] {
	return func(yield func(Token) bool) {
		l := newLexer(text, Dialect{Year: 2017})
		for token := l.next(); token.Kind <= Stray && yield(token); {
			token = l.next()
		}
	}
}
