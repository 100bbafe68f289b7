package parse

import "fmt"

// The limits on one translation unit; docs/limits.md lists them.
const (
	maxFileSize     = 16 << 20
	maxExpandedSize = 64 << 20
	maxTokens       = 2_000_000
	maxBrackets     = 1_000
	maxChain        = 30_000
	// The parser looks each name up through a scope for every statement around it.
	maxNestedStatements = 4_000
)

// A meter reads tokens and bounds the depth to which the parser would recurse on them.
type meter struct {
	tokens, bytes int
	outer         []chain // one for each open bracket
	outerSum      chain
	chain         chain
	ended         bool // the last token closed a statement, unless "else" follows
}

// A chain counts the constructs that may be open at one level of brackets.
type chain struct {
	statements int // if, switch, for and do, which outlast a comma and an "else"
	links      int // labels and while, which do too; a while may only end a do
	choices    int // each "?" that has not met its ":"
	operators  int // all other tokens
}

func (c chain) plus(sign int, other chain) chain {
	return chain{c.statements + sign*other.statements, c.links + sign*other.links, c.choices + sign*other.choices, c.operators + sign*other.operators}
}

func (m *meter) add(text string) error {
	if m.ended && text != "else" && text != "while" {
		m.chain = chain{}
	}
	m.ended = false
	switch text {
	case "(", "[", "{":
		m.outer = append(m.outer, m.chain)
		m.outerSum = m.outerSum.plus(+1, m.chain)
		m.chain = chain{}
	case ")", "]", "}":
		if last := len(m.outer) - 1; last >= 0 {
			m.outer, m.chain = m.outer[:last], m.outer[last]
			m.outerSum = m.outerSum.plus(-1, m.chain)
		}
		m.chain.operators++
		if text == "}" {
			m.chain.operators, m.ended = 0, true
		}
	case ";", ",":
		if m.chain.choices == 0 { // or else the comma is inside a ?:
			m.chain.operators = 0
		}
		m.ended = text == ";"
	case "if", "for", "switch", "do":
		m.chain.statements++
	case "while":
		m.chain.links++
	case "?":
		m.chain.choices++
		m.chain.operators++
	case ":":
		if m.chain.choices > 0 {
			m.chain.choices--
		} else {
			m.chain.links, m.chain.operators = m.chain.links+1, 0
		}
	default:
		m.chain.operators++
	}
	m.tokens, m.bytes = m.tokens+1, m.bytes+len(text)
	switch open := m.outerSum.plus(+1, m.chain); {
	case m.tokens > maxTokens:
		return fmt.Errorf("more than the limit of %d tokens", maxTokens)
	case m.bytes > maxExpandedSize:
		return fmt.Errorf("more than the limit of %d MiB once macros are expanded", maxExpandedSize>>20)
	case len(m.outer) > maxBrackets:
		return fmt.Errorf("brackets are nested more than %d deep", maxBrackets)
	case open.statements > maxNestedStatements:
		return fmt.Errorf("statements are nested, or chained by else, more than %d deep", maxNestedStatements)
	case open.links > maxChain:
		return fmt.Errorf("a statement has more than %d labels", maxChain)
	case open.operators > maxChain:
		return fmt.Errorf("an expression or statement chains more than %d tokens", maxChain)
	}
	return nil
}
