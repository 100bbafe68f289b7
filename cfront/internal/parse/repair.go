package parse

import (
	"bytes"
	"fmt"
	"regexp"
	"strings"
)

// cc/v4 knows only the prefixes L and u8, so u"…" and U"…" reach the syntax tree
// as L"…" with one of these impossible escapes in front.
const (
	Char16Mark = `\<`
	Char32Mark = `\>`
)

var (
	blankSplice       = regexp.MustCompile(`\\[ \t]+\n`)
	shortEscape       = regexp.MustCompile(`\\(\\|x[[:xdigit:]]?|u([[:xdigit:]]{4})?|U([[:xdigit:]]{8})?)`)
	standardAttribute = regexp.MustCompile(`^\[\[ *(fallthrough|maybe_unused|nodiscard|deprecated|noreturn)(\("[^"\n]*"\))? *\]\]`)
	trigraphs         = strings.NewReplacer("??=", "#", "??/", `\`, "??'", "^", "??(", "[", "??)", "]", "??!", "|", "??<", "{", "??>", "}", "??-", "~")
	digraphs          = map[string]string{"<:": "[", ":>": "]", "<%": "{", "%>": "}", "%:": "#"}
)

// A repairer rewrites C that gcc accepts and cc/v4 rejects or misreads. Every
// token stays on its line.
type repairer struct {
	in  []byte
	at  int
	out []byte

	keepLineDirectives bool

	lineStart bool   // no token yet on this logical line
	directive string // the directive of this line: "#" until its name is read
	code      place  // outside directives
	line      place  // in the current directive
}

// A place is what the repairer knows of the tokens just before it.
type place struct {
	meter    meter
	previous string
	// attribute is the bracket depth inside the list of an __attribute__, or 0.
	attribute int
	// enumStart is where the attributes that follow "enum" start in the output, or 0.
	enumStart int
	// enumAttributes are those attributes, on their way to the end of the enum.
	enumAttributes []byte
}

func repair(name string, text []byte, strict bool) ([]byte, error) {
	if strict {
		text = []byte(trigraphs.Replace(string(text)))
	}
	r := &repairer{
		in:        blankSplice.ReplaceAll(text, []byte("\\\n")),
		out:       make([]byte, 0, len(text)+64),
		lineStart: true,
		// Positions should name the file that is there, unless the program can tell.
		keepLineDirectives: bytes.Contains(text, []byte("__LINE__")),
	}
	for r.skipBlanks(); r.at < len(r.in); r.skipBlanks() {
		if err := r.token(); err != nil {
			return nil, fmt.Errorf("%s:%d: %w", name, bytes.Count(r.in[:r.at], []byte("\n"))+1, err)
		}
	}
	return r.out, nil
}

func (r *repairer) sees(prefix string) bool { return bytes.HasPrefix(r.in[r.at:], []byte(prefix)) }

func (r *repairer) take(n int) []byte {
	r.at += n
	return r.in[r.at-n : r.at]
}

// restOfLine is the length of what remains of the logical line.
func (r *repairer) restOfLine() int {
	end := r.at
	for end < len(r.in) && (r.in[end] != '\n' || r.in[end-1] == '\\') {
		end++
	}
	return end - r.at
}

// skipBlanks copies white space and comments.
func (r *repairer) skipBlanks() {
	for r.at < len(r.in) {
		length := 1
		switch c := r.in[r.at]; {
		case c == '\n':
			r.lineStart, r.directive = true, ""
		case c == 0:
			r.out = append(r.out, ' ')
			r.at++
			continue
		case c <= ' ':
		case r.sees("\\\n"):
			length = 2
		case r.sees("//"):
			length = r.restOfLine()
		case r.sees("/*"):
			length = len(r.in) - r.at
			if end := bytes.Index(r.in[r.at+2:], []byte("*/")); end >= 0 {
				length = end + 4
			}
		default:
			return
		}
		r.out = append(r.out, r.take(length)...)
	}
}

func isWordByte(c byte) bool {
	return c == '_' || c == '$' || c >= 0x80 || '0' <= c && c <= '9' || 'a' <= c|0x20 && c|0x20 <= 'z'
}

// scan takes one token, or one byte of an operator.
func (r *repairer) scan() string {
	rest := r.in[r.at:]
	length := 1
	switch c := rest[0]; {
	case c == '"' || c == '\'':
		return r.scanQuoted()
	case isWordByte(c):
		for length < len(rest) && isWordByte(rest[length]) {
			length++
		}
	case c == '[' && r.sees("[[") && standardAttribute.Match(rest):
		r.take(len(standardAttribute.Find(rest)))
		return " "
	case r.sees("<<"):
		length = 2
	case len(rest) > 1 && strings.IndexByte("<:%", c) >= 0 && digraphs[string(rest[:2])] != "":
		return digraphs[string(r.take(2))]
	}
	return string(r.take(length))
}

// scanQuoted takes a literal. A quote that has no partner is harmless to gcc in
// a skipped group or a message; it becomes a backquote, which is as harmless there.
func (r *repairer) scanQuoted() string {
	rest := r.in[r.at:]
	for i := 1; i < len(rest) && rest[i] != '\n'; i++ {
		switch {
		case rest[i] == '\\':
			i++
		case rest[i] == rest[0] && (strings.HasPrefix(r.directive, "include") || !bytes.Contains(rest[:i], []byte{'\\'})):
			return string(r.take(i + 1))
		case rest[i] == rest[0]:
			return shortEscape.ReplaceAllStringFunc(string(r.take(i+1)), func(escape string) string {
				if len(escape) == 2 && escape != `\\` {
					return `\` + escape // cut short, so invalid unless it is skipped
				}
				return escape
			})
		}
	}
	return strings.NewReplacer(`'`, "`", `"`, "`", "/*", "  ").Replace(string(r.take(r.restOfLine())))
}

func (r *repairer) token() error {
	token := r.scan()
	switch {
	case token == "#" && r.lineStart:
		r.directive, r.line = "#", place{}
	case r.directive == "#":
		r.directive = token
		token = r.repairDirective(token)
	}
	r.lineStart = false
	at := &r.code
	if r.directive != "" {
		at = &r.line
	}
	if err := at.meter.add([]byte(token)); err != nil {
		return err
	}
	r.moveEnumAttributes(at, token)
	r.out = append(r.out, r.repairToken(at, token)...)
	at.previous = token
	return nil
}

func (r *repairer) repairDirective(name string) string {
	switch {
	case name == "elifdef":
		return "elif defined"
	case name == "elifndef":
		return "elif !defined"
	case name == "line" && !r.keepLineDirectives:
		return "ignored_line"
	case name == "error":
		return "error #error"
	}
	return name
}

func (r *repairer) repairToken(at *place, token string) string {
	depth := len(at.meter.outer)
	switch {
	case (token == "u" || token == "U") && (r.sees(`"`) || r.sees("'")):
		mark := map[string]string{"u": Char16Mark, "U": Char32Mark}[token]
		literal := r.scanQuoted()
		return "L" + literal[:1] + mark + literal[1:]
	case token == "*" && at.previous == "[" && r.sees("]"):
		return "1" // only in a prototype, where the length does not matter
	case token == "}" && at.previous == ":":
		return ";}"
	case token == "}" && at.enumAttributes != nil:
		token += string(at.enumAttributes)
		at.enumAttributes = nil
	case token == "(" && isAttributeKeyword(at.previous):
		at.attribute = depth + 1
	case token == ")" && depth < at.attribute-1:
		at.attribute = 0
	case token == "," && at.attribute > 0 && depth == at.attribute:
		// Of a longer list, the parser keeps only the first and the last.
		return ")) __attribute__(("
	}
	return token
}

func isAttributeKeyword(word string) bool { return word == "__attribute__" || word == "__attribute" }

// moveEnumAttributes cuts out the attributes between "enum" and its tag, which
// the parser takes only after the closing brace.
func (r *repairer) moveEnumAttributes(at *place, token string) {
	switch {
	case at.previous == "enum" && isAttributeKeyword(token):
		at.enumStart = len(r.out)
	case at.enumStart > 0 && at.previous == ")" && at.attribute == 0 && !isAttributeKeyword(token):
		cut := r.out[at.enumStart:]
		at.enumAttributes = bytes.ReplaceAll(cut, []byte("\n"), []byte(" "))
		r.out = append(r.out[:at.enumStart], bytes.Repeat([]byte("\n"), bytes.Count(cut, []byte("\n")))...)
		at.enumStart = 0
	}
}
