package cpp

import (
	"iter"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
)

// UnknownDate and UnknownTime are what __DATE__ and __TIME__ expand to.
const (
	UnknownDate = "??? ?? ????"
	UnknownTime = "??:??:??"
)

type macro struct {
	functionLike, variadic bool
	params                 []string
	body                   []element
	// compute gives the value of a built-in macro from the token that names it.
	compute func(name Token) string

	spelling   string // of its definition, after the name
	fromSystem bool
	redefined  bool // its name has also meant something else
	active     bool // it is being expanded
}

// An element is a token of a macro's body, which may stand for more.
type element struct {
	Token
	param      int       // counted from 1; 0 if it is none
	optional   []element // what __VA_OPT__ holds; not nil for one
	stringized bool
}

func (e element) isReplaced() bool { return e.param > 0 || e.optional != nil }

// lookup returns the macro of that name, or nil.
func (p *Preprocessor) lookup(name string) *macro {
	m := p.macros[name]
	if p.file.System || m != nil && !m.fromSystem {
		return m
	}
	if _, settled := p.latest[name]; !settled {
		p.host.Consults(name, p.pos())
	}
	if seen, differs := p.userView[name]; differs {
		return seen
	}
	return m
}

// setMacro defines a name, or undefines it if m is nil.
func (p *Preprocessor) setMacro(name string, m *macro) {
	previous := p.latest[name]
	delete(p.userView, name)
	if m == nil {
		delete(p.macros, name)
		p.latest[name] = previous
		return
	}
	m.redefined = previous != nil && (previous.redefined || previous.spelling != m.spelling)
	p.macros[name], p.latest[name] = m, m
}

func (p *Preprocessor) macroName() string {
	name := p.lex()
	if name.Kind != Identifier || name.Text == "defined" {
		p.fail("a macro's name is expected")
	}
	return name.Text
}

func (p *Preprocessor) define() {
	name := p.macroName()
	start := p.file.at
	tokens := p.restOfDirective()
	m := &macro{spelling: strings.Join(strings.Fields(p.file.text[start:p.file.at]), " "), fromSystem: p.file.System}
	if len(tokens) > 0 && tokens[0].Text == "(" && !tokens[0].AfterSpace() {
		tokens = p.parameters(m, tokens[1:])
	}
	if m.body = p.body(m, tokens, m.variadic); len(m.body) > 0 {
		m.body[0].flags &^= afterSpace
	}
	p.setMacro(name, m)
}

// parameters reads up to the closing parenthesis, and returns what follows.
func (p *Preprocessor) parameters(m *macro, tokens []Token) []Token {
	m.functionLike = true
	take := func(text string) bool {
		found := len(tokens) > 0 && tokens[0].Text == text
		if found {
			tokens = tokens[1:]
		}
		return found
	}
	for !take(")") {
		separated := len(m.params) == 0 || !m.variadic && take(",")
		switch {
		case separated && take("..."):
			m.params, m.variadic = append(m.params, "__VA_ARGS__"), true
		case separated && len(tokens) > 0 && tokens[0].Kind == Identifier && !slices.Contains(m.params, tokens[0].Text):
			m.params, tokens = append(m.params, tokens[0].Text), tokens[1:]
			m.variadic = take("...")
		default:
			p.fail("the macro's parameters are malformed")
		}
		p.spend(len(m.params))
	}
	return tokens
}

func (p *Preprocessor) body(m *macro, tokens []Token, allowsOptional bool) []element {
	body := make([]element, 0, len(tokens))
	for ; len(tokens) > 0; tokens = tokens[1:] {
		e := element{Token: tokens[0]}
		if e.isPaste() {
			if len(body) == 0 || len(tokens) == 1 {
				p.fail("## cannot be at either end of a macro")
			}
			body[len(body)-1].flags |= pastesLeft
			continue
		}
		if e.stringized = m.functionLike && e.isHash(); e.stringized && len(tokens) > 1 {
			tokens = tokens[1:]
		}
		e.param = slices.Index(m.params, tokens[0].Text) + 1
		if allowsOptional && tokens[0].Text == "__VA_OPT__" {
			closer := p.closingParenthesis(tokens)
			e.optional, tokens = p.body(m, tokens[2:closer], false), tokens[closer:]
		}
		if e.stringized && !e.isReplaced() {
			p.fail("# is not followed by a parameter of the macro")
		}
		body = append(body, e)
	}
	return body
}

// closingParenthesis finds the end of the __VA_OPT__(...) that opens tokens.
func (p *Preprocessor) closingParenthesis(tokens []Token) int {
	depth := 0
	for i := 1; i < len(tokens) && tokens[1].Text == "("; i++ {
		if depth += nesting(tokens[i]); depth == 0 {
			return i
		}
	}
	p.fail("__VA_OPT__ needs its operand in parentheses")
	return 0
}

func nesting(token Token) int {
	switch token.Text {
	case "(":
		return 1
	case ")":
		return -1
	}
	return 0
}

func (p *Preprocessor) defineBuiltins() {
	fixed := func(text string) func(Token) string { return func(Token) string { return quote(text) } }
	for name, compute := range map[string]func(Token) string{
		"__DATE__":            fixed(UnknownDate),
		"__TIME__":            fixed(UnknownTime),
		"__TIMESTAMP__":       fixed("??? ??? ?? " + UnknownTime + " ????"),
		"__BASE_FILE__":       fixed(p.main.Name),
		"__FILE__":            func(Token) string { return p.file.presumedName },
		"__FILE_NAME__":       func(Token) string { return quote(filepath.Base(unquote(p.file.presumedName))) },
		"__INCLUDE_LEVEL__":   func(Token) string { return strconv.Itoa(p.file.depth) },
		"__LINE__":            p.lineNumber,
		"__COUNTER__":         p.count,
		"__has_include":       p.hasInclude,
		"__has_include_next":  p.hasInclude,
		"__has_attribute":     p.hasFeature,
		"__has_c_attribute":   p.hasFeature,
		"__has_cpp_attribute": p.hasFeature,
		"__has_builtin":       p.hasFeature,
	} {
		p.macros[name] = &macro{compute: compute, fromSystem: true}
	}
	// It counts as defined, but is obeyed only when it reaches the output.
	p.macros["_Pragma"] = &macro{active: true, fromSystem: true}
}

func (p *Preprocessor) lineNumber(name Token) string {
	if !p.outermostHasArguments {
		name.line = p.outermostLine
	}
	return strconv.Itoa(int(name.line) + p.file.lineShift)
}

func (p *Preprocessor) count(Token) string {
	p.counter++
	return strconv.Itoa(p.counter - 1)
}

func (p *Preprocessor) expect(text string, after Token) {
	if p.nextSolid().Text != text {
		p.fail("%s needs its operand in parentheses", after.Text)
	}
}

func (p *Preprocessor) hasInclude(operator Token) string {
	p.expect("(", operator)
	header := p.header()
	p.expect(")", operator)
	if source, _ := p.find(header, operator.Text == "__has_include_next"); source == nil {
		p.host.Lacks(header, p.pos())
		return "0"
	}
	return "1"
}

func (p *Preprocessor) hasFeature(operator Token) string {
	p.expect("(", operator)
	var name string
	for token := p.nextSolid(); token.Text != ")"; token = p.nextSolid() {
		if token.Kind != Identifier && token.Text != ":" {
			p.fail("%s needs a name in parentheses", operator.Text)
		}
		name += token.Text
		p.spend(len(name))
	}
	return strconv.Itoa(p.host.Has(operator.Text, name, p.pos()))
}

// maxProbeSteps bounds the expansion of one macro for Constants.
const maxProbeSteps = 500

// Constants yields, in order of name, the expansion of each short object-like macro that means the
// same wherever it is defined. The names that system headers reserve are left out.
func (p *Preprocessor) Constants() iter.Seq2[string, []Token] {
	return func(yield func(string, []Token) bool) {
		p.probing, p.file = true, &file{Source: &Source{System: true}}
		for _, name := range slices.Sorted(maps.Keys(p.macros)) {
			if m := p.macros[name]; m.functionLike || name[0] == '_' && m.fromSystem {
				continue
			}
			var tokens []Token
			p.steps = maxSteps - maxProbeSteps
			err := try(func() { tokens = p.expandAll([]Token{{Text: name}}) })
			for len(p.frames) > 0 {
				p.pop()
			}
			if err == nil && !yield(name, slices.DeleteFunc(tokens, Token.isPadding)) {
				return
			}
		}
	}
}
