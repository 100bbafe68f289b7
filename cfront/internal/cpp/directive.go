package cpp

import (
	"slices"
	"strconv"
	"strings"
)

// A group is an open conditional.
type group struct {
	line          int32
	taken, inElse bool
}

// lex returns the file's next token as it stands.
func (p *Preprocessor) lex() Token {
	p.tick()
	token := p.file.next()
	if token.Kind == end {
		return token
	}
	p.file.lastLine = token.line
	p.file.tokens++
	if token.Kind == openComment {
		p.fail("the comment has no end")
	}
	return token
}

func (p *Preprocessor) restOfDirective() (tokens []Token) {
	for token := p.nextUnexpanded(); token.Kind != end; token = p.nextUnexpanded() {
		if !token.isPadding() {
			tokens = append(tokens, token)
		}
	}
	return tokens
}

// directive obeys the line whose # has just been read.
func (p *Preprocessor) directive() {
	f, outer := p.file, p.expansion
	f.inDirective, p.expansion = true, expansion{}
	switch name := p.lex(); {
	case name.Kind == end:
	case name.Kind == Number:
		p.unread(name)
		p.lineDirective()
	case opensGroup(name.Text):
		f.groups = append(f.groups, group{line: name.line})
		p.conditional(name.Text)
	case p.continuesGroup(name.Text):
		p.conditional(name.Text)
	default:
		p.plainDirective(name.Text)
	}
	if f.inDirective {
		p.restOfDirective()
	}
	f.inDirective, p.expansion = false, outer
}

func (p *Preprocessor) plainDirective(name string) {
	switch name {
	case "define":
		p.define()
	case "undef":
		p.setMacro(p.macroName(), nil)
	case "include", "include_next":
		p.include(name)
	case "line":
		p.lineDirective()
	case "pragma":
		p.pragma(p.restOfDirective())
	case "error":
		p.fail("%s", strings.TrimSpace("#error "+Spell(p.restOfDirective())))
	case "warning", "ident", "sccs":
	default:
		p.fail("#%s is not a directive that invsift knows", name)
	}
}

func opensGroup(name string) bool {
	return name == "if" || name == "ifdef" || name == "ifndef"
}

func (p *Preprocessor) continuesGroup(name string) bool {
	if name == "elifdef" || name == "elifndef" {
		return !p.Strict || p.Year >= 2023
	}
	return name == "elif" || name == "else" || name == "endif"
}

// conditional obeys a directive of the innermost group, and skips on to a part that is taken, or to its end.
func (p *Preprocessor) conditional(name string) {
	f := p.file
	if len(f.groups) == 0 {
		p.fail("#%s has no #if", name)
	}
	g, outermost := &f.groups[len(f.groups)-1], len(f.groups) == 1
	for ; name != "endif"; name = p.skipPart() {
		if g.inElse {
			p.fail("#%s follows #else", name)
		}
		if outermost && f.tokens > 2 {
			f.guard = ""
		}
		if g.inElse = name == "else"; !g.taken && p.holds(name) {
			g.taken = true
			return
		}
	}
	f.groups = f.groups[:len(f.groups)-1]
	if outermost {
		f.guardEnd = f.tokens
	}
}

func (p *Preprocessor) holds(directive string) bool {
	switch directive {
	case "else":
		return true
	case "if", "elif":
		return p.condition()
	}
	name := p.macroName()
	if directive == "ifndef" && p.file.tokens == 3 { // nothing stands before it
		p.file.guard = name
	}
	return (p.lookup(name) != nil) != strings.HasSuffix(directive, "ndef")
}

// skipPart passes a part of a group that is not taken, and returns the directive that ends it.
func (p *Preprocessor) skipPart() string {
	p.restOfDirective()
	for depth := 0; ; {
		p.file.inDirective = false
		token := p.lex()
		if token.Kind == end {
			p.leaveFile()
		}
		if token.flags&startsLine == 0 || !token.isHash() {
			continue
		}
		p.file.inDirective = true
		switch name := p.lex().Text; {
		case opensGroup(name):
			depth++
		case depth == 0 && p.continuesGroup(name):
			return name
		case name == "endif":
			depth--
		}
	}
}

func (p *Preprocessor) lineDirective() {
	number, err := strconv.Atoi(p.nextSolid().Text)
	if err != nil {
		p.fail("#line needs a line number")
	}
	if name := p.nextSolid(); name.Kind == String {
		p.file.presumedName = name.Text
	}
	p.restOfDirective()
	p.file.lineShift = number - int(p.file.line) - 1
}

// pragmaOperator obeys _Pragma("...").
func (p *Preprocessor) pragmaOperator() {
	open, text, closer := p.nextSolid(), p.nextSolid(), p.nextSolid()
	if open.Text != "(" || text.Kind != String || closer.Text != ")" {
		p.fail("_Pragma needs a string in parentheses")
	}
	p.pragma(slices.Collect(Tokens(unquote(text.Text))))
}

func (p *Preprocessor) pragma(tokens []Token) {
	opens := func(words ...string) bool {
		return len(tokens) >= len(words) && slices.EqualFunc(tokens[:len(words)], words, func(t Token, word string) bool { return t.Text == word })
	}
	switch {
	case len(tokens) == 0:
	case opens("once"):
		p.once[p.file.ID] = true
	case opens("push_macro", "(") && len(tokens) > 2 && tokens[2].Kind == String:
		name := unquote(tokens[2].Text)
		p.pushed[name] = append(p.pushed[name], p.macros[name])
	case opens("pop_macro", "(") && len(tokens) > 2 && tokens[2].Kind == String:
		name := unquote(tokens[2].Text)
		if last := len(p.pushed[name]) - 1; last >= 0 {
			p.setMacro(name, p.pushed[name][last])
			p.pushed[name] = p.pushed[name][:last]
		}
	case opens("GCC", "error"):
		p.fail("#pragma %s", Spell(tokens))
	default:
		p.host.Pragma(tokens, p.pos())
	}
}

// Spell joins tokens, with a space wherever the source has any.
func Spell(tokens []Token) string {
	var text strings.Builder
	for i, token := range tokens {
		if i > 0 && token.AfterSpace() {
			text.WriteByte(' ')
		}
		text.WriteString(token.Text)
	}
	return text.String()
}

var (
	escaper   = strings.NewReplacer(`\`, `\\`, `"`, `\"`, "\n", `\n`)
	unescaper = strings.NewReplacer(`\\`, `\`, `\"`, `"`)
)

func quote(text string) string { return `"` + escaper.Replace(text) + `"` }

func unquote(literal string) string {
	return unescaper.Replace(literal[strings.IndexByte(literal, '"')+1 : len(literal)-1])
}
