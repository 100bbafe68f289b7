package repro

import (
	"regexp"
	"slices"
	"strings"
)

// This file reads just enough of C's text to find includes, names and function
// bodies. It sees both sides of an #if, and no macro is expanded.

// token is a name, a literal, a punctuator or a whole directive.
type token struct {
	text string
	at   int // its offset in the file
	line int
	// depth counts the braces around it; its own, if it is one, are not among them.
	depth int
}

func (t token) end() int          { return t.at + len(t.text) }
func (t token) isDirective() bool { return t.text[0] == '#' }
func (t token) isName() bool      { return isNameByte(t.text[0]) && (t.text[0] < '0' || t.text[0] > '9') }

func isNameByte(c byte) bool {
	return c == '_' || c == '$' || c >= 0x80 || '0' <= c && c <= '9' || 'a' <= c|' ' && c|' ' <= 'z'
}

func scan(text string) (tokens []token) {
	line, depth := 1, 0
	var forks []int // the depth at each open #if, where an #else starts again
	for at := 0; at < len(text); {
		end := tokenEnd(text, at)
		t := token{text[at:end], at, line, depth}
		switch text[at] {
		case '#':
			forks, depth = fork(forks, t)
		case '{':
			// That of extern "C" is for C++ alone. Its partner then closes nothing.
			if len(tokens) == 0 || tokens[len(tokens)-1].text != `"C"` {
				depth++
			}
		case '}':
			depth = max(depth-1, 0)
			t.depth = depth
		}
		if text[at] > ' ' && text[at] != '\\' && !strings.HasPrefix(t.text, "/*") && !strings.HasPrefix(t.text, "//") {
			tokens = append(tokens, t)
		}
		at, line = end, line+strings.Count(t.text, "\n")
	}
	return tokens
}

func fork(forks []int, t token) ([]int, int) {
	switch word, _ := t.directive(); {
	case strings.HasPrefix(word, "if"):
		return append(forks, t.depth), t.depth
	case len(forks) > 0 && strings.HasPrefix(word, "el"):
		return forks, forks[len(forks)-1]
	case len(forks) > 0 && word == "endif":
		return forks[:len(forks)-1], t.depth
	}
	return forks, t.depth
}

// tokenEnd returns the end of the token, comment or blank at text[at].
func tokenEnd(text string, at int) int {
	end := at + 1
	switch c := text[at]; {
	case strings.HasPrefix(text[at:], "/*"):
		if n := strings.Index(text[at+2:], "*/"); n >= 0 {
			return at + n + 4
		}
		return len(text)
	case c == '#':
		for end < len(text) && text[end] != '\n' {
			if text[end] == '#' {
				end++
			} else {
				end = tokenEnd(text, end)
			}
		}
	case c == '\\' && strings.HasPrefix(text[end:], "\r\n"):
		end += 2
	case c == '\\':
		end++
	case c == '"' || c == '\'' || strings.HasPrefix(text[at:], "//"):
		for end < len(text) && text[end] != '\n' {
			if text[end] == '\\' {
				end = tokenEnd(text, end)
			} else if end++; text[end-1] == c && c != '/' {
				break
			}
		}
	case isNameByte(c):
		for end < len(text) && isNameByte(text[end]) {
			end++
		}
	}
	return min(end, len(text))
}

var directivePattern = regexp.MustCompile(`^#\s*(\w+)\s*("[^"]*"|<[^>]*>|\w+)?`)

// directive returns the keyword of a directive, and the name or the path that follows.
func (t token) directive() (keyword, operand string) {
	if !t.isDirective() {
		return "", ""
	}
	if match := directivePattern.FindStringSubmatch(t.text); match != nil {
		return match[1], match[2]
	}
	return "", ""
}

// code returns the tokens that are not directives.
func code(tokens []token) []token {
	return slices.DeleteFunc(slices.Clone(tokens), token.isDirective)
}

// typeNames returns the tags, typedefs and enumerators that are defined at file scope.
func typeNames(tokens []token) (names []string) {
	tokens = code(tokens)
	inTypedef, inEnum, parens := false, false, 0
	for i := 1; i+1 < len(tokens); i++ {
		before, t, after := tokens[i-1].text, tokens[i], tokens[i+1].text
		switch {
		case t.depth == 0 && t.text == ";":
			inTypedef, parens = false, 0
		case t.text == "(":
			parens++
		case t.text == ")":
			parens--
		case t.text == "{" || t.text == "}":
			inEnum = t.text == "{" && t.depth == 0 && (before == "enum" || i > 1 && tokens[i-2].text == "enum")
		case !t.isName():
		case inEnum && parens == 0 && (before == "{" || before == ","),
			t.depth == 0 && after == "{" && (before == "struct" || before == "union" || before == "enum"),
			t.depth == 0 && inTypedef && (parens == 0 && strings.Contains(";,[", after) || before == "*" && after == ")"):
			names = append(names, t.text)
		}
		inTypedef = inTypedef || before == "typedef" && t.depth == 0
	}
	return names
}

// testedNames returns the words in the conditions of the preprocessor.
func testedNames(tokens []token) (names []string) {
	for _, t := range tokens {
		if keyword, _ := t.directive(); strings.Contains(keyword, "if") {
			names = append(names, strings.FieldsFunc(t.text, func(r rune) bool { return r > 0x7f || !isNameByte(byte(r)) })...)
		}
	}
	return names
}

// definesAnything reports whether a header defines what C lets a file define only once.
func definesAnything(tokens []token) bool {
	return slices.ContainsFunc(tokens, func(t token) bool { return t.depth == 0 && (t.text == "{" || t.text == "=") })
}

// isGuarded reports whether a header takes care to be read only once.
func isGuarded(tokens []token) bool {
	if len(tokens) < 2 {
		return true
	}
	first, name := tokens[0].directive()
	second, defined := tokens[1].directive()
	return first == "pragma" && name == "once" || first == "ifndef" && second == "define" && name == defined
}

// bodies returns the tokens between the braces of each definition of a function, braces included.
func bodies(tokens []token, name string) (found [][]token) {
	tokens = code(tokens)
	for i, t := range tokens {
		if t.depth > 0 || t.text != name {
			continue
		}
		if open := bodyAfter(tokens, i); open >= 0 {
			length := slices.IndexFunc(tokens[open+1:], func(t token) bool { return t.depth == 0 })
			found = append(found, tokens[open:open+length+2])
		}
	}
	return found
}

// bodyAfter returns the index of the brace that opens the definition whose name is tokens[i], or -1.
func bodyAfter(tokens []token, i int) int {
	parens, hasList := 0, false
	// Old-style declarations of parameters may stand between the list and the body.
	oldStyle := false
	for k := i + 1; k < len(tokens); k++ {
		switch t := tokens[k]; {
		case t.text == "(":
			parens, hasList = parens+1, true
		case t.text == ")":
			parens = max(parens-1, 0)
		case parens > 0:
		case !hasList, t.text == "=", !oldStyle && (t.text == ";" || t.text == ","):
			return -1
		case t.text == "{":
			if oldStyle && tokens[k-1].text != ";" {
				return -1
			}
			return k
		case t.isName() && !strings.HasPrefix(t.text, "__"):
			oldStyle = true
		}
	}
	return -1
}

func misdeclaredAllocators(tokens []token) (names []string) {
	for i := 2; i < len(tokens)-1; i++ {
		name, before := tokens[i].text, tokens[i-1].text
		returnsChars := before == "*" && (tokens[i-2].text == "char" || tokens[i-2].text == ",")
		if tokens[i+1].text == "(" && (strings.HasSuffix(name, "alloc") && returnsChars || name == "free" && before == "int") {
			names = append(names, name)
		}
	}
	return names
}
