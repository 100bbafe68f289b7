package syntax

import (
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Error says why a line does not parse.
type Error struct {
	Column  int // in characters, from 1
	Message string
}

func (e *Error) Error() string { return fmt.Sprintf("column %d: %s", e.Column, e.Message) }

// parser reads straight from the text, with no tokens in between: what is a
// token depends on the place, and a list of strings has none.
type parser struct {
	text  string
	at    int
	depth int
}

// fail abandons the parse; Parse recovers.
func (p *parser) fail(format string, args ...any) {
	panic(&Error{Column: 1 + utf8.RuneCountInString(p.text[:p.at]), Message: fmt.Sprintf(format, args...)})
}

func (p *parser) expected(what string) {
	if rest := p.rest(); rest != "" {
		p.fail("expected %s, not %.20q", what, rest)
	}
	p.fail("expected %s at the end", what)
}

// rest skips blanks and returns what is left.
func (p *parser) rest() string {
	for p.at < len(p.text) {
		r, size := utf8.DecodeRuneInString(p.text[p.at:])
		if !unicode.IsSpace(r) {
			break
		}
		p.at += size
	}
	return p.text[p.at:]
}

func (p *parser) sees(s string) bool { return strings.HasPrefix(p.rest(), s) }

func (p *parser) accept(s string) bool {
	ok := p.sees(s)
	if ok {
		p.at += len(s)
	}
	return ok
}

func (p *parser) expect(s string) {
	if !p.accept(s) {
		p.expected(s)
	}
}

// acceptWords takes a phrase, with any blanks between its words.
func (p *parser) acceptWords(phrase string) bool {
	start := p.at
	for word := range strings.FieldsSeq(phrase) {
		if !p.accept(word) || nameLength(word[len(word)-1:]) > 0 && nameLength(p.text[p.at:]) > 0 {
			p.at = start
			return false
		}
	}
	return true
}

// nameLength counts the bytes at the start of s that may stand in a name or a number.
func nameLength(s string) int {
	for i, r := range s {
		if r != '_' && r != '$' && !unicode.IsLetter(r) && !unicode.IsDigit(r) {
			return i
		}
	}
	return len(s)
}

func startsWithDigit(s string) bool { return s != "" && '0' <= s[0] && s[0] <= '9' }

func (p *parser) name() string {
	rest := p.rest()
	length := nameLength(rest)
	if length == 0 || startsWithDigit(rest) {
		p.expected("a name")
	}
	p.at += length
	return rest[:length]
}

// The levels of precedence, loosest first. Those of C's operators are C's.
const (
	levelQuantifier = iota + 1 // its body runs as far to the right as it can
	levelIff
	levelImplies
	levelConditional
	levelOr
	levelAnd
	levelBitOr
	levelBitXor
	levelBitAnd
	levelEquality
	levelOrder
	levelShift
	levelSum
	levelProduct
	levelUnary
	levelPower
	levelPostfix
)

var levels = map[string]int{
	"<==>": levelIff, "==>": levelImplies, "||": levelOr, "&&": levelAnd,
	"|": levelBitOr, "^": levelBitXor, "&": levelBitAnd, "==": levelEquality, "!=": levelEquality,
	"<": levelOrder, "<=": levelOrder, ">": levelOrder, ">=": levelOrder,
	"<<": levelShift, ">>": levelShift, ">>>": levelShift, "+": levelSum, "-": levelSum,
	"*": levelProduct, "/": levelProduct, "%": levelProduct, "**": levelPower,
}

// operator returns the longest binary operator that comes next, and its spelling.
func (p *parser) operator() (op, spelling string) {
	rest := p.rest()
	switch word := rest[:nameLength(rest)]; {
	case word == "and":
		return "&&", word
	case word == "or":
		return "||", word
	case word != "" || rest == "" || rest[0] == ')' || rest[0] == ']' || rest[0] == ',':
		return "", ""
	}
	for length := min(4, len(rest)); length > 0; length-- {
		if levels[rest[:length]] != 0 {
			return rest[:length], rest[:length]
		}
	}
	return "", ""
}

// acceptOperator takes the next operator if it is of the given level.
func (p *parser) acceptOperator(level int) (string, bool) {
	op, spelling := p.operator()
	if op == "" || levels[op] != level {
		return "", false
	}
	p.at += len(spelling)
	return op, true
}
