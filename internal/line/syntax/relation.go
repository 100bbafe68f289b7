package syntax

import (
	"regexp"
	"strings"
)

var (
	unaryPhrases = []string{
		PowerOfTwo, IsBoolean, IsEven, IsPointer, IsPrintable, NoDuplicates, AreEqual, NoModulus,
		SortedBy + "<=", SortedBy + "<", SortedBy + ">=", SortedBy + ">",
	}
	binaryPhrases = []string{In, BitwiseSubset, Substring, Reverse, Subset, Superset, Subsequence, Common}

	samplePhrase = regexp.MustCompile(`^(?:(?:contains (?:no|only) nulls and )?has only one value(?:, of length \d+)?|` +
		`has no values|has values: .*)`)
)

// relation = order [ "elements" ] [ phrase | comparison ] [ "(elementwise)" | "(lexically)" ]
func (p *parser) relation() *Node {
	x := p.binary(levelShift)
	if p.acceptWords("elements") {
		x = p.node(Elements, "", x)
	}
	n := p.phrase(x)
	if n == nil {
		n = p.comparison(x)
	}
	if n.Kind == Elements && n == x {
		p.expected("what the elements are, such as >= 0")
	}
	for _, suffix := range []string{Elementwise, Lexically} {
		if p.sees("(") && p.accept("("+suffix+")") {
			return p.node(Suffixed, suffix, n)
		}
	}
	return n
}

// phrase parses what Daikon says of x in words, and returns nil if no phrase follows.
func (p *parser) phrase(x *Node) *Node {
	if rest := p.rest(); nameLength(rest) == 0 && !strings.HasPrefix(rest, NoModulus) {
		return nil
	}
	if phrase := samplePhrase.FindString(p.rest()); phrase != "" {
		p.at += len(phrase)
		return p.node(Sample, phrase, x)
	}
	if p.acceptWords(OneOf) {
		if !p.sees("{") {
			p.expected("a set, such as { 1, 2 }")
		}
		return p.node(Phrase, OneOf, x, p.literal())
	}
	for _, phrase := range unaryPhrases {
		if p.acceptWords(phrase) {
			return p.node(Phrase, phrase, x)
		}
	}
	for _, phrase := range binaryPhrases {
		if p.acceptWords(phrase) {
			return p.node(Phrase, phrase, x, p.binary(levelShift))
		}
	}
	return nil
}

// comparison = order [ ( "==" | "!=" ) order [ "(mod" sum ")" ] ]
func (p *parser) comparison(first *Node) *Node {
	x := p.order(first)
	op, ok := p.acceptOperator(levelEquality)
	if !ok {
		return x
	}
	y := p.order(p.binary(levelShift))
	if p.accept("(mod ") {
		modulus := p.nested(func() *Node { return p.binary(levelSum) })
		p.expect(")")
		return p.node(Congruence, op, x, y, modulus)
	}
	if next, _ := p.operator(); levels[next] == levelEquality {
		p.fail("a chain of == or != can be read in two ways: use && or parentheses")
	}
	return p.node(Binary, op, x, y)
}

// order = shift { ( "<" | "<=" ) shift } | shift { ( ">" | ">=" ) shift }
func (p *parser) order(x *Node) *Node {
	chain, previous := x, ""
	for {
		op, ok := p.acceptOperator(levelOrder)
		if !ok {
			return chain
		}
		if previous != "" && previous[0] != op[0] {
			p.fail("a chain of comparisons must run one way: use && or parentheses")
		}
		y := p.binary(levelShift)
		if previous != "" {
			p.limitShared(x)
		}
		link := p.node(Binary, op, x, y)
		if previous != "" {
			link = p.node(Binary, "&&", chain, link)
		}
		chain, previous, x = link, op, y
	}
}

// limitShared refuses a comparison as the middle of a chain. The middle is in the
// tree twice, so chains inside chains would double its size at every level.
func (p *parser) limitShared(middle *Node) {
	for n := range middle.Walk() {
		if n.Is(Binary, "&&") {
			p.fail("the middle of a chain of comparisons is too complex: use &&")
		}
	}
}
