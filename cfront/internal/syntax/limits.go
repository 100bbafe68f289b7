package syntax

import "fmt"

// The limits on one translation unit; docs/c.md lists them.
const (
	maxFileSize      = 16 << 20
	maxIncludeDepth  = 200
	maxExpansionWork = 8_000_000
	maxTokens        = 2_000_000
	maxBrackets      = 1_000
	maxChain         = 30_000
)

// A meter reads tokens and bounds the depth to which the parser would recurse on them.
type meter struct {
	tokens   int
	outer    []chain // one for each open bracket
	outerSum int
	chain    chain
	ended    bool // the last token closed a statement, unless "else" follows
}

// A chain counts the constructs that may be open at one level of brackets.
type chain struct {
	statements int // keywords, labels and "?", which outlast a comma and an "else"
	operators  int // all other tokens
}

func (m *meter) add(token []byte) error {
	text := string(token)
	if m.ended && text != "else" && text != "while" {
		m.chain.statements = 0
	}
	m.ended = false
	switch text {
	case "(", "[", "{":
		m.outer = append(m.outer, m.chain)
		m.outerSum += m.chain.statements + m.chain.operators
		m.chain = chain{}
	case ")", "]", "}":
		if last := len(m.outer) - 1; last >= 0 {
			m.outer, m.chain = m.outer[:last], m.outer[last]
			m.outerSum -= m.chain.statements + m.chain.operators
		}
		m.chain.operators++
		if text == "}" {
			m.chain.operators, m.ended = 0, true
		}
	case ";", ",":
		m.chain.operators, m.ended = 0, text == ";"
	case "if", "for", "while", "switch", "do", "?", ":":
		m.chain.statements++
	default:
		m.chain.operators++
	}
	switch m.tokens++; {
	case m.tokens > maxTokens:
		return fmt.Errorf("more than the limit of %d tokens", maxTokens)
	case len(m.outer) > maxBrackets:
		return fmt.Errorf("brackets are nested more than %d deep", maxBrackets)
	case m.outerSum+m.chain.statements+m.chain.operators > maxChain:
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
