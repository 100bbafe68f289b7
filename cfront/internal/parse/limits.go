package parse

import "fmt"

// The limits on one translation unit; docs/limits.md lists them.
const (
	maxFileSize      = 16 << 20
	maxIncludeDepth  = 200
	maxExpansionWork = 8_000_000
	maxTokens        = 2_000_000
	maxBrackets      = 1_000
	maxChain         = 30_000
	// The parser looks each name up through a scope for every statement around it.
	maxNestedStatements = 4_000
)

// A meter reads tokens and bounds the depth to which the parser would recurse on them.
type meter struct {
	tokens   int
	outer    []chain // one for each open bracket
	outerSum chain
	chain    chain
	ended    bool // the last token closed a statement, unless "else" follows
}

// A chain counts the constructs that may be open at one level of brackets.
type chain struct {
	statements int // if, switch, for and do, which outlast a comma and an "else"
	links      int // ":", "?" and while, which do too; a while may only end a do
	operators  int // all other tokens
}

func (c chain) plus(sign int, other chain) chain {
	return chain{c.statements + sign*other.statements, c.links + sign*other.links, c.operators + sign*other.operators}
}

func (m *meter) add(token []byte) error {
	text := string(token)
	if m.ended && text != "else" && text != "while" {
		m.chain.statements, m.chain.links = 0, 0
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
		m.chain.operators, m.ended = 0, text == ";"
	case "if", "for", "switch", "do":
		m.chain.statements++
	case "while", "?", ":":
		m.chain.links++
	default:
		m.chain.operators++
	}
	m.tokens++
	switch open := m.outerSum.plus(+1, m.chain); {
	case m.tokens > maxTokens:
		return fmt.Errorf("more than the limit of %d tokens", maxTokens)
	case len(m.outer) > maxBrackets:
		return fmt.Errorf("brackets are nested more than %d deep", maxBrackets)
	case open.statements > maxNestedStatements:
		return fmt.Errorf("statements are nested, or chained by else, more than %d deep", maxNestedStatements)
	case open.statements+open.links+open.operators > maxChain:
		return fmt.Errorf("an expression or statement chains more than %d tokens", maxChain)
	}
	return nil
}

// Write takes the preprocessor's output, which comes a token at a time.
func (m *meter) Write(token []byte) (int, error) {
	if len(token) == 0 || token[0] <= ' ' {
		return len(token), nil
	}
	if err := m.add(token); err != nil {
		return 0, fmt.Errorf("after macro expansion, %w", err)
	}
	return len(token), nil
}
