package syntax

import (
	"fmt"
	"math"
	"strconv"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// String prints n as Daikon would.
func (n *Node) String() string {
	if n.Kind == Name {
		return n.Text
	}
	var out printer
	out.node(n)
	return out.String()
}

type printer struct{ strings.Builder }

func (p *printer) write(parts ...string) {
	for _, part := range parts {
		p.WriteString(part)
	}
}

// level returns how tightly n binds.
func (n *Node) level() int {
	switch n.Kind {
	case Binary:
		return levels[n.Text]
	case Quantifier:
		return levelQuantifier
	case Conditional:
		return levelConditional
	case Phrase, Suffixed, Congruence, Sample:
		return levelEquality
	case Unary, Cast:
		return levelUnary
	case Int, Float, List, Set:
		// A dot or bracket right after one of these would be read as a part of it.
		return levelUnary
	case Last:
		return levelPower
	default:
		return levelPostfix
	}
}

// operand prints n, in parentheses unless it binds at least as tightly as level.
func (p *printer) operand(n *Node, level int) {
	if n.level() >= level {
		p.node(n)
		return
	}
	p.write("(")
	p.node(n)
	p.write(")")
}

func (p *printer) list(open string, items []*Node, end string) {
	p.write(open)
	for i, item := range items {
		if i > 0 {
			p.write(", ")
		}
		p.node(item)
	}
	p.write(end)
}

func (p *printer) node(n *Node) {
	switch n.Kind {
	case Name, Words:
		p.write(n.Text)
	case Int, Float:
		p.write(n.number())
	case String:
		p.quote(n.Text)
	case List:
		p.list("[", n.Args, "]")
	case Set:
		p.list("{ ", n.Args, " }")
	case Call:
		p.list(n.Text+"(", n.Args, ")")
	case Field, Arrow, Index, All, Slice, Method, Last:
		p.operand(n.Args[0], levelPostfix)
		p.postfix(n)
	case Unary:
		p.write(n.Text)
		p.operand(n.Args[0], levelPostfix)
	case Cast:
		p.write("(", n.Text, ")")
		p.operand(n.Args[0], levelPostfix)
	case Binary:
		p.binary(n)
	case Conditional:
		p.operand(n.Args[0], levelOr)
		p.write(" ? ")
		p.node(n.Args[1])
		p.write(" : ")
		p.operand(n.Args[2], levelConditional)
	case Suffixed:
		p.operand(n.Args[0], n.Args[0].levelBeforeSuffix())
		p.write(" (", n.Text, ")")
	case Elements, Phrase, Congruence, Sample:
		p.phrase(n)
	case Quantifier:
		p.write(n.Text, " ", n.Args[0].Text, " in ")
		p.rangeEnd(n.Args[1])
		p.write("..")
		p.rangeEnd(n.Args[2])
		p.write(": ")
		p.node(n.Args[3])
	}
}

func (p *printer) rangeEnd(n *Node) {
	if n.level() < levelShift {
		p.operand(n, levelShift)
		return
	}
	p.subscript(n)
}

func (n *Node) levelBeforeSuffix() int {
	if n.Kind == Suffixed {
		return levelPostfix
	}
	return levelEquality
}

func (p *printer) postfix(n *Node) {
	switch n.Kind {
	case Field:
		p.write(".", n.Text)
	case Arrow:
		p.write("->", n.Text)
	case Method:
		p.list("."+n.Text+"(", n.Args[1:], ")")
	case Last:
		p.write("-1")
	case All:
		p.write("[", n.Text, "]")
	default:
		p.write("[")
		p.subscript(n.Args[1])
		if n.Kind == Slice {
			p.write("..")
		}
		if len(n.Args) == 3 {
			p.subscript(n.Args[2])
		}
		p.write("]")
	}
}

// subscript prints i-1 with no blanks.
func (p *printer) subscript(n *Node) {
	if n.level() == levelSum && n.Args[0].level() == levelPostfix && !isSize(n.Args[0]) && n.Args[1].Is(Int, "1") {
		p.node(n.Args[0])
		p.write(n.Text, "1")
		return
	}
	p.node(n)
}

func (p *printer) binary(n *Node) {
	level := n.level()
	left, right, blank := level, level+1, " "
	switch level {
	case levelIff, levelImplies:
		if n.Wide {
			blank = "  "
		}
		left, right = levelPostfix+1, levelPostfix+1
	case levelEquality, levelOrder:
		left, right = levelShift, levelShift
	case levelPower:
		left, right, blank = levelPostfix, levelUnary, ""
		if n.Args[0].Kind == Last {
			left = levelPower
		}
	}
	p.operand(n.Args[0], left)
	p.write(blank, n.Text, blank)
	p.operand(n.Args[1], right)
}

func (p *printer) phrase(n *Node) {
	p.operand(n.Args[0], levelShift)
	if n.Kind == Elements {
		p.write(" elements")
		return
	}
	p.write(" ", n.Text)
	if len(n.Args) > 1 {
		p.write(" ")
		p.operand(n.Args[1], levelShift)
	}
	if n.Kind == Congruence {
		p.write("  (mod ")
		p.operand(n.Args[2], levelSum)
		p.write(")")
	}
}

func (n *Node) number() string {
	switch {
	case n.Text != "":
		return n.Text
	case n.Kind == Int:
		return n.Int.String()
	case math.IsNaN(n.Float):
		return "Double.NaN"
	}
	text := strconv.FormatFloat(n.Float, 'G', -1, 64)
	if !strings.ContainsAny(text, ".E") {
		text += ".0"
	}
	return text
}

// quote prints a string literal in ASCII.
func (p *printer) quote(text string) {
	p.write(`"`)
	for len(text) > 0 {
		r, size := utf8.DecodeRuneInString(text)
		switch {
		case r == utf8.RuneError && size == 1:
			p.write(fmt.Sprintf(`\x%02x`, text[0]))
		case strings.ContainsRune("\n\r\t\\\"", r):
			at := strings.IndexRune(escapeValues, r)
			p.write(`\`, escapeLetters[at:at+1])
		case ' ' <= r && r <= '~':
			p.WriteRune(r)
		case r <= 0xff:
			p.write(fmt.Sprintf(`\%03o`, r))
		default:
			for _, unit := range utf16.AppendRune(nil, r) {
				p.write(fmt.Sprintf(`\u%04x`, unit))
			}
		}
		text = text[size:]
	}
	p.write(`"`)
}
