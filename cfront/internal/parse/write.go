package parse

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/cfront/internal/cpp"
)

// A writer spells a unit's tokens for cc/v4, and rewrites what gcc accepts and cc/v4 rejects or misreads.
type writer struct {
	*unit
	previous    token
	placed      int // how many of the doubts have the offset of their token
	sincePragma int
	// enumAttributes holds those between "enum" and its tag, which the parser takes only after the closing brace.
	enumAttributes []token
}

func (u *unit) write() {
	w := &writer{unit: u, previous: token{place: -1}}
	for rest := u.tokens; len(rest) > 0; {
		rest = w.writeSome(rest)
	}
	w.placeDoubts()
	u.tokens, u.places, u.sources = nil, nil, nil
}

// writeSome writes at least one token, and returns the rest.
func (w *writer) writeSome(tokens []token) []token {
	t, next := tokens[0], ""
	if len(tokens) > 1 {
		next = tokens[1].text
	}
	switch {
	case (t.text == "__attribute__" || t.text == "__attribute") && next == "(", t.text == "[" && next == "[":
		if length := w.attributes(tokens); length > 0 {
			return tokens[length:]
		}
	case t.kind == cpp.String:
		return w.strings(tokens)
	case t.kind == cpp.Character:
		prefix, body := cpp.Split(t.text)
		t.text = marked(prefix, "'", body)
	case t.text == "*" && w.previous.text == "[" && next == "]":
		t.text = "1" // only in a prototype, where the length does not matter
	case t.text == "}" && w.previous.text == ":":
		w.put(t.as(";"))
	}
	if w.put(t); t.text == "}" {
		w.put(w.enumAttributes...)
		w.enumAttributes = nil
	}
	return tokens[1:]
}

// as returns another token in the place of t.
func (t token) as(text string) token { return token{text: text, place: t.place, kind: cpp.Punctuator} }

func (t token) asDoubt(construct string) token {
	return token{text: construct, place: t.place, isDoubt: true}
}

// pragmaInterval is how many tokens the parser reads, at the least, between two chances to stop.
const pragmaInterval = 10_000

func (w *writer) put(tokens ...token) {
	for _, t := range tokens {
		if t.isDoubt {
			w.doubts = append(w.doubts, doubt{construct: t.text + " at " + w.places[t.place].String(), ofFile: t.ofFile})
			continue
		}
		w.sincePragma++
		switch {
		case w.sincePragma > pragmaInterval && w.previous.text == ";":
			w.source, w.sincePragma = append(w.source, "\n#pragma invsift\n"...), 0
			w.origins = append(w.origins, w.places[t.place], w.places[t.place])
		case t.place != w.previous.place:
			if len(w.origins) > 0 {
				w.source = append(w.source, '\n')
			}
			w.origins = append(w.origins, w.places[t.place])
		case t.afterSpace || !standsApart(w.previous, t):
			w.source = append(w.source, ' ')
		}
		w.placeDoubts()
		w.source, w.previous = append(w.source, t.text...), t
	}
}

func (w *writer) placeDoubts() {
	for ; w.placed < len(w.doubts); w.placed++ {
		w.doubts[w.placed].offset = len(w.source)
	}
}

// standsApart reports whether two tokens stay two with no space between them.
func standsApart(left, right token) bool {
	const brackets = "()[]{},;"
	return strings.Contains(brackets, left.text) || strings.Contains(brackets, right.text) ||
		left.text == "*" && (right.text == "*" || right.kind == cpp.Identifier) || left.kind == cpp.Identifier && right.text == "*"
}

// strings writes adjacent string literals. cc/v4 can join only narrow ones.
func (w *writer) strings(tokens []token) []token {
	count, wide := 0, ""
	for ; count < len(tokens) && tokens[count].kind == cpp.String; count++ {
		if prefix, _ := cpp.Split(tokens[count].text); cpp.UnitSize(prefix) > 1 {
			wide = prefix
		}
	}
	if wide == "" {
		w.put(tokens[:count]...)
		return tokens[count:]
	}
	var joined strings.Builder
	for _, t := range tokens[:count] {
		_, body := cpp.Split(t.text)
		for _, unit := range cpp.Units(body, cpp.UnitSize(wide)) {
			fmt.Fprintf(&joined, `\x%x`, unit)
		}
	}
	w.put(tokens[0].as(marked(wide, `"`, joined.String())))
	return tokens[count:]
}

// cc/v4 knows only the prefixes L and u8, so u"…" and U"…" reach the syntax tree as L"…"
// with an impossible escape in front.
var marks = map[string]string{"u": `\<`, "U": `\>`}

func marked(prefix, quote, body string) string {
	if mark := marks[prefix]; mark != "" {
		prefix, body = "L", mark+body
	}
	return prefix + quote + body + quote
}

// Literal returns a string or character literal of the syntax tree with its true prefix.
func Literal(text string) string {
	for prefix, mark := range marks {
		if text[0] == 'L' && strings.HasPrefix(text[2:], mark) {
			return prefix + text[1:2] + text[2+len(mark):]
		}
	}
	return text
}

// balanced returns the length of the bracketed run that opens tokens, or 0 if it has no end.
func balanced(tokens []token) int {
	depth := 0
	return 1 + slices.IndexFunc(tokens, func(t token) bool {
		switch t.text {
		case "(", "[", "{":
			depth++
		case ")", "]", "}":
			depth--
		}
		return depth == 0
	})
}
