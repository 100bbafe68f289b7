package cpp

import "strings"

// An expansion is the state of macro expansion. A directive has one of its own.
type expansion struct {
	frames []frame
	// The macro in the source from which all the frames come.
	outermostLine         int32
	outermostHasArguments bool
	depth                 int // of arguments that are being expanded
	// seeking is set while the parenthesis of a call is sought, which a directive rules out.
	seeking bool
}

// A frame holds tokens that come before the rest of the file.
type frame struct {
	tokens []Token
	macro  *macro // which they replace, if any
	// sealed marks an argument, which is expanded as if nothing followed it.
	sealed bool
}

func (p *Preprocessor) unread(tokens ...Token) { p.frames = append(p.frames, frame{tokens: tokens}) }

func (p *Preprocessor) pop() (m *macro) {
	last := len(p.frames) - 1
	if m, p.frames = p.frames[last].macro, p.frames[:last]; m != nil {
		m.active = false
	}
	return m
}

// fetch returns the next token of a frame or the file, after obeying any directives before it.
func (p *Preprocessor) fetch() Token {
	for {
		var token Token
		if len(p.frames) == 0 {
			token = p.lex()
		} else if top := &p.frames[len(p.frames)-1]; len(top.tokens) > 0 {
			p.tick()
			token, top.tokens = top.tokens[0], top.tokens[1:]
		} else if top.sealed {
			return Token{Kind: end}
		} else if p.pop() != nil {
			return Token{Kind: paddingAfter}
		} else {
			continue
		}
		if token.flags&startsLine == 0 || !token.isHash() || p.seeking {
			return token
		}
		p.directive()
	}
}

// nextMacro returns the next token, and the macro that it may call.
func (p *Preprocessor) nextMacro() (Token, *macro) {
	token := p.fetch()
	if token.Kind != Identifier || token.flags&painted != 0 {
		return token, nil
	}
	m := p.lookup(token.Text)
	if m != nil && m.active {
		token.flags |= painted
		return token, nil
	}
	return token, m
}

func (p *Preprocessor) nextUnexpanded() Token {
	token := p.fetch()
	if token.flags&expanded != 0 && token.Kind == Identifier {
		if m := p.macros[token.Text]; m != nil && m.active {
			token.flags |= painted
		}
	}
	return token
}

// next returns the next token, with macros expanded.
func (p *Preprocessor) next() Token {
	token, m := p.nextMacro()
	if m == nil {
		return token
	}
	if token.flags&expanded == 0 && p.depth == 0 {
		p.outermostLine, p.outermostHasArguments = token.line, m.functionLike
	}
	if p.probing && (m.redefined || m.compute != nil) {
		p.fail("%s has no one value", token.Text)
	}
	switch {
	case m.compute != nil:
		p.unread(p.computed(m, token))
	case !m.functionLike:
		p.replace(&call{macro: m, line: token.line})
	case p.seekParenthesis():
		p.replace(p.arguments(m, token))
	default:
		return token
	}
	return Token{Kind: paddingBefore, flags: token.flags & afterSpace}
}

func (p *Preprocessor) nextSolid() Token {
	var space tokenFlags
	for {
		token := p.next()
		if space |= token.flags & afterSpace; !token.isPadding() {
			token.flags |= space
			return token
		}
	}
}

func (p *Preprocessor) computed(m *macro, name Token) Token {
	p.descend()
	token := Token{Kind: Number, Text: m.compute(name), line: name.line, flags: expanded}
	p.depth--
	if token.Text[0] == '"' {
		token.Kind = String
	}
	return token
}

func (p *Preprocessor) descend() {
	if p.depth++; p.depth > maxNesting {
		p.fail("macros are nested more than %d deep", maxNesting)
	}
}

// seekParenthesis takes the one that makes a name a call, if it comes next.
func (p *Preprocessor) seekParenthesis() bool {
	var passed []Token
	p.seeking = true
	token := p.fetch()
	for ; token.isPadding(); token = p.fetch() {
		passed = append(passed, token)
	}
	p.seeking = false
	switch {
	case token.Text == "(":
		return true
	case token.Kind != end:
		passed = append(passed, token)
	}
	p.unread(passed...)
	return false
}

// A call is one use of a macro.
type call struct {
	*macro
	line     int32
	args     [][]Token
	expanded [][]Token // those of args that have been expanded
	// lacksRest is set if the variable arguments are left out, and not merely empty.
	lacksRest bool
}

// arguments reads those of a call, up to its closing parenthesis.
func (p *Preprocessor) arguments(m *macro, name Token) *call {
	c := &call{macro: m, line: name.line, expanded: make([][]Token, len(m.params))}
	var arg []Token
	for depth := 0; depth >= 0; {
		token := p.nextUnexpanded()
		p.spend(1)
		token.flags &^= startsLine
		switch depth += nesting(token); {
		case token.Kind == end:
			p.file.lastLine = name.line
			p.fail("the arguments of %s have no closing parenthesis", name.Text)
		case depth < 0, depth == 0 && token.Text == "," && (!m.variadic || len(c.args) < len(m.params)-1):
			for len(arg) > 0 && arg[len(arg)-1].isPadding() {
				arg = arg[:len(arg)-1]
			}
			c.args, arg = append(c.args, arg), nil
		case len(arg) > 0 || !token.isPadding():
			arg = append(arg, token)
		}
	}
	isEmpty := len(c.args) == 1 && len(c.args[0]) == 0
	switch {
	case m.variadic && len(c.args) == len(m.params)-1:
		c.args, c.lacksRest = append(c.args, nil), true
	case len(c.args) == len(m.params):
		c.lacksRest = m.variadic && isEmpty && !p.Strict
	case len(m.params) > 0 || !isEmpty:
		p.fail("the macro %s is given %d arguments, but takes %d", name.Text, len(c.args), len(m.params))
	}
	return c
}

func (p *Preprocessor) replace(c *call) {
	tokens := p.pasted(p.substitute(c, c.body))
	c.active, p.frames = true, append(p.frames, frame{tokens: tokens, macro: c.macro})
}

// substitute puts the arguments into a body, and leaves ## to be done.
func (p *Preprocessor) substitute(c *call, body []element) []Token {
	out := make([]Token, 0, len(body))
	for i, e := range body {
		if !e.isReplaced() {
			p.spend(1)
			e.line, e.flags = c.line, e.flags|expanded
			out = append(out, e.Token)
			continue
		}
		pastesRight := i > 0 && body[i-1].flags&pastesLeft != 0
		if pastesRight && c.variadic && e.param == len(c.params) && !e.stringized && e.flags&pastesLeft == 0 && out[len(out)-1].Text == "," {
			// In ", ## __VA_ARGS__" nothing is pasted, and the comma goes if there are no such arguments.
			out[len(out)-1].flags &^= pastesLeft
			if c.lacksRest {
				out[len(out)-1] = Token{Kind: placemarker}
			}
		}
		if i > 0 && !pastesRight {
			out = append(out, Token{Kind: paddingBefore, flags: e.flags & afterSpace})
		}
		tokens := p.replacement(c, e, pastesRight || e.flags&pastesLeft != 0)
		p.spend(len(tokens))
		for _, token := range tokens {
			token.line, token.flags = c.line, token.flags|expanded
			out = append(out, token)
		}
		if e.flags&pastesLeft != 0 {
			out[len(out)-1].flags |= pastesLeft
		} else {
			out = append(out, Token{Kind: paddingAfter})
		}
	}
	return out
}

// replacement returns what a parameter or __VA_OPT__ stands for. An operand of ## is never empty.
func (p *Preprocessor) replacement(c *call, e element, isPasted bool) (tokens []Token) {
	switch {
	case e.optional == nil && (e.stringized || isPasted):
		tokens = c.args[e.param-1]
	case e.optional == nil:
		return p.expandedArgument(c, e.param-1)
	case len(trimmed(p.expandedArgument(c, len(c.params)-1))) > 0:
		tokens = p.substitute(c, e.optional)
		if isPasted {
			tokens = trimmed(tokens)
		}
	}
	switch {
	case e.stringized:
		return []Token{{Kind: String, Text: p.stringize(p.pasted(tokens)), line: c.line}}
	case len(tokens) == 0:
		return []Token{{Kind: placemarker}}
	}
	return tokens
}

func trimmed(tokens []Token) []Token {
	for len(tokens) > 0 && tokens[0].isPadding() {
		tokens = tokens[1:]
	}
	for len(tokens) > 0 && tokens[len(tokens)-1].isPadding() {
		tokens = tokens[:len(tokens)-1]
	}
	return tokens
}

func (p *Preprocessor) expandedArgument(c *call, index int) []Token {
	if c.expanded[index] == nil {
		c.expanded[index] = p.expandAll(c.args[index])
	}
	return c.expanded[index]
}

func (p *Preprocessor) expandAll(tokens []Token) []Token {
	p.descend()
	defer func() { p.depth-- }()
	p.frames = append(p.frames, frame{tokens: tokens, sealed: true})
	out := make([]Token, 0, len(tokens))
	for token := p.next(); token.Kind != end; token = p.next() {
		out = append(out, token)
	}
	p.pop()
	return out
}

// pasted carries out each ##, in place.
func (p *Preprocessor) pasted(tokens []Token) []Token {
	out := tokens[:0]
	for i := 0; i < len(tokens); i++ {
		token := tokens[i]
		for token.flags&pastesLeft != 0 {
			i++
			token = p.paste(token, tokens[i])
		}
		if token.Kind != placemarker {
			out = append(out, token)
		}
	}
	return out
}

func (p *Preprocessor) paste(left, right Token) Token {
	switch {
	case left.Kind == placemarker:
		return right
	case right.Kind != placemarker:
		text := left.Text + right.Text
		p.spend(len(text))
		kind, length := (&lexer{Dialect: p.Dialect}).measure(text)
		if length < len(text) {
			p.fail("pasting %s and %s does not give one token", left.Text, right.Text)
		}
		left.Kind, left.Text, left.flags = kind, text, left.flags&^painted
	}
	left.flags = left.flags&^pastesLeft | right.flags&pastesLeft
	return left
}

// stringize spells tokens for #. A token that opens a replacement takes the space of what it replaces.
func (p *Preprocessor) stringize(tokens []Token) string {
	var text strings.Builder
	decided, space := false, false
	for _, token := range tokens {
		if token.Kind == paddingAfter {
			decided = space
			continue
		}
		if !decided {
			decided, space = true, token.AfterSpace()
		}
		if token.Kind == paddingBefore {
			continue
		}
		if space && text.Len() > 0 {
			text.WriteByte(' ')
		}
		if token.Kind == String || token.Kind == Character {
			token.Text = escaper.Replace(token.Text)
		}
		p.spend(len(token.Text))
		text.WriteString(token.Text)
		decided, space = false, false
	}
	return `"` + text.String() + `"`
}
