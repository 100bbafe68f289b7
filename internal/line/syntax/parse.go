package syntax

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
)

// Limits on one line, far above what Daikon prints.
const (
	MaxLength = 1 << 20 // bytes
	MaxDepth  = 500     // of parentheses, and of operators one inside another
)

// Parse reads a line that has no class suffix, sample count or comment. An error is an *Error.
func Parse(text string) (n *Node, err error) {
	if len(text) > MaxLength {
		return nil, &Error{Column: 1, Message: fmt.Sprintf("the line is longer than the limit of %d bytes", MaxLength)}
	}
	// Daikon leaves out the blank here.
	if name, ok := strings.CutSuffix(text, "has no values"); ok {
		text = name + " has no values"
	}
	p := &parser{text: text}
	err = p.try(func() {
		line := p.claim()
		switch rest := p.rest(); {
		case strings.HasPrefix(rest, "="):
			p.fail("a single = is not a comparison: write == or ==>")
		case rest != "":
			p.expected("an operator or the end of the line")
		}
		n = line
	})
	return n, err
}

// try runs parse, and puts the parser back where it was if that fails.
func (p *parser) try(parse func()) (err error) {
	start := *p
	defer func() {
		switch failure := recover().(type) {
		case nil:
		case *Error:
			*p, err = start, failure
		default:
			panic(failure)
		}
	}()
	parse()
	return nil
}

func (p *parser) node(kind Kind, text string, args ...*Node) *Node {
	n := New(kind, text, args...)
	p.limit(n.height)
	return n
}

func (p *parser) limit(depth int) {
	if depth > MaxDepth {
		p.fail("nested more deeply than the limit of %d", MaxDepth)
	}
}

// nested runs a rule that may lead back to itself.
func (p *parser) nested(rule func() *Node) *Node {
	p.depth++
	p.limit(p.depth)
	n := rule()
	p.depth--
	return n
}

// claim = implication { "<==>" implication }
func (p *parser) claim() *Node {
	x := p.nested(p.implication)
	for p.sees("<==>") {
		x = p.arrow(x, "<==>")
	}
	return x
}

// implication = conditional [ "==>" implication ]
func (p *parser) implication() *Node {
	x := p.conditional()
	if p.sees("==>") {
		return p.arrow(x, "==>")
	}
	return x
}

func (p *parser) arrow(x *Node, op string) *Node {
	wide := strings.HasSuffix(p.text[:p.at], ")  ") && p.sees(op+"  (")
	p.expect(op)
	n := p.node(Binary, op, x, p.nested(p.implication))
	n.Wide = wide
	if y := n.Args[1]; op == "==>" && isZeroSequence(x) && y.Is(Suffixed, Elementwise) && isZeroSequence(y.Args[0]) {
		// In Daikon's (a[] == 0) ==> (b[] == 0) (elementwise), the suffix is the whole line's.
		return p.node(Suffixed, Elementwise, n.With(x, y.Args[0]))
	}
	return n
}

func isZeroSequence(n *Node) bool {
	return n.Is(Binary, "==") && n.Args[0].IsSequence() && n.Args[1].Is(Int, "0")
}

// conditional = binary [ "?" claim ":" conditional ]
func (p *parser) conditional() *Node {
	x := p.binary(levelOr)
	if !p.accept("?") {
		return x
	}
	y := p.claim()
	p.expect(":")
	return p.node(Conditional, "", x, y, p.nested(p.conditional))
}

// binary parses the operators of one level, which group from the left.
func (p *parser) binary(level int) *Node {
	switch level {
	case levelEquality:
		return p.relation()
	case levelUnary:
		return p.unary()
	}
	x := p.binary(level + 1)
	for {
		op, ok := p.acceptOperator(level)
		if !ok {
			return x
		}
		x = p.node(Binary, op, x, p.binary(level+1))
	}
}

// unary = quantifier | ( "-" | "+" | "!" | "~" | "*" | "&" | "(" type ")" ) unary | postfix [ "**" unary ]
func (p *parser) unary() *Node {
	if StartsQuantifier(p.rest()) {
		return p.nested(p.quantifier)
	}
	if rest := p.rest(); rest != "" && strings.IndexByte("-+!~*&", rest[0]) >= 0 {
		p.at++
		x := p.nested(p.unary)
		if rest[0] == '-' && (x.Kind == Int || x.Kind == Float) {
			return negated(x)
		}
		return p.node(Unary, rest[:1], x)
	}
	if name, ok := p.acceptCast(); ok {
		return p.node(Cast, name, p.nested(p.unary))
	}
	x := p.operand()
	if p.accept("**") {
		return p.node(Binary, "**", x, p.nested(p.unary))
	}
	return x
}

// quantifierHead has no keyword to go by: a C variable may be called exists.
var quantifierHead = regexp.MustCompile(`^(?:forall|exists)\s+([\pL_$][\pL\pN_$]*)\s+in\b`)

// StartsQuantifier reports whether text starts as "forall i in" does.
func StartsQuantifier(text string) bool {
	if !strings.HasPrefix(text, ForAll) && !strings.HasPrefix(text, Exists) {
		return false
	}
	head := quantifierHead.FindStringSubmatch(text)
	return head != nil && !slices.Contains([]string{In, "and", "or", "elements"}, head[1])
}

// quantifier = ( "forall" | "exists" ) name "in" shift ".." shift ":" claim
func (p *parser) quantifier() *Node {
	word := p.name()
	variable := p.node(Name, p.name())
	if variable.IsLiteral() || variable.Text == "return" {
		p.fail("%s cannot be the variable of %s", variable, word)
	}
	p.expect(In)
	first := p.binary(levelShift)
	if !p.accept("..") {
		p.expected("a range, as in " + word + " i in 0..n-1: a[i] > 0")
	}
	last := p.binary(levelShift)
	p.expect(":")
	return p.node(Quantifier, word, variable, first, last, p.claim())
}

func negated(x *Node) *Node {
	n := &Node{Kind: x.Kind, Int: x.Int.Neg(), Float: -x.Float}
	if startsWithDigit(x.Text) {
		n.Text = "-" + x.Text
	}
	return n
}

var typeWords = map[string]bool{
	"char": true, "short": true, "int": true, "long": true, "signed": true, "unsigned": true, "_Bool": true,
	"float": true, "double": true, "size_t": true, "ssize_t": true, "ptrdiff_t": true, "intptr_t": true, "uintptr_t": true,
	"int8_t": true, "int16_t": true, "int32_t": true, "int64_t": true,
	"uint8_t": true, "uint16_t": true, "uint32_t": true, "uint64_t": true,
}

// acceptCast takes the parenthesized name of a standard arithmetic type.
func (p *parser) acceptCast() (string, bool) {
	start := p.at
	if !p.accept("(") {
		return "", false
	}
	var words []string
	for rest := p.rest(); typeWords[rest[:nameLength(rest)]]; rest = p.rest() {
		words = append(words, p.name())
	}
	if len(words) == 0 || !p.accept(")") {
		p.at = start
		return "", false
	}
	return strings.Join(words, " "), true
}

// operand = postfix [ "-1" ]
//
// The -1 joins only a size, and only where the line is spaced as Daikon spaces
// it: a typed 2*size(a[])-1 keeps its meaning in C.
func (p *parser) operand() *Node {
	before := p.text[:p.at]
	x := p.postfix()
	after, glued := strings.CutPrefix(p.text[p.at:], "-1")
	if !glued || !isSize(x) || !strings.HasSuffix(p.text[:p.at], ")") {
		return x
	}
	if before != "" && !strings.ContainsAny(before[len(before)-1:], " ([~.") {
		return x
	}
	if after != "" && !strings.ContainsAny(after[:1], " )],:") && !strings.HasPrefix(after, "**") && !strings.HasPrefix(after, "..") {
		return x
	}
	p.at += len("-1")
	return p.node(Last, "", x)
}

func isSize(n *Node) bool {
	return len(n.Args) == 1 && (n.Is(Call, "size") || (n.Is(Call, "orig") || n.Is(Call, "post")) && isSize(n.Args[0]))
}

// postfix = primary { "." name [ arguments ] | "->" name | subscript }
func (p *parser) postfix() *Node {
	x := p.primary()
	for {
		end := p.at
		switch {
		case p.accept("["):
			x = p.subscript(x)
		case p.accept("->"):
			x = p.node(Arrow, p.name(), x)
		case !p.sees("..") && p.accept("."):
			if name := p.name(); p.seesArguments() {
				x = p.node(Method, name, append([]*Node{x}, p.arguments()...)...)
			} else {
				x = p.node(Field, name, x)
			}
		default:
			p.at = end
			return x
		}
	}
}

// subscript = "[" [ ".." | claim [ ".." [ claim ] ] ] "]"
func (p *parser) subscript(x *Node) *Node {
	switch {
	case p.accept("]"):
		return p.node(All, "", x)
	case p.accept("..]"):
		return p.node(All, "..", x)
	}
	kind, args := Index, []*Node{x, p.claim()}
	if p.accept("..") {
		kind = Slice
		if !p.sees("]") {
			args = append(args, p.claim())
		}
	}
	p.expect("]")
	return p.node(kind, "", args...)
}

// libraries are the Java classes whose methods Daikon names.
var libraries = []string{"java.lang.Math.", "org.plumelib.util.MathPlume.", "daikon.plumelib.util.MathPlume."}

// primary = literal | "(" claim ")" | [ "::" ] name | [ library ] name arguments
func (p *parser) primary() *Node {
	if literal := p.literal(); literal != nil {
		return literal
	}
	switch {
	case p.accept(Position):
		return p.node(Name, Position)
	case p.accept(Dummy):
		return p.node(Name, Dummy)
	case p.accept("("):
		x := p.claim()
		p.expect(")")
		return x
	case p.accept("::"):
		return p.node(Name, "::"+p.name())
	case nameLength(p.rest()) == 0:
		p.expected("a variable or a constant")
	}
	for _, library := range libraries {
		if p.accept(library) {
			name := library + p.name()
			return p.node(Call, name, p.arguments()...)
		}
	}
	name := p.name()
	if p.seesArguments() {
		return p.node(Call, name, p.arguments()...)
	}
	return p.node(Name, name)
}

// seesArguments tells the parenthesis of a call from that of a suffix.
func (p *parser) seesArguments() bool {
	rest := strings.TrimLeft(p.text[p.at:], " \t")
	if len(rest) < len(p.text)-p.at {
		for _, suffix := range []string{"(mod ", "(" + Elementwise + ")", "(" + Lexically + ")"} {
			if strings.HasPrefix(rest, suffix) {
				return false
			}
		}
	}
	return strings.HasPrefix(rest, "(")
}

// arguments = "(" [ claim { "," claim } ] ")"
func (p *parser) arguments() []*Node {
	p.expect("(")
	return p.items(")", p.claim)
}

// items parses a list with commas, and the bracket that ends it.
func (p *parser) items(end string, item func() *Node) []*Node {
	var items []*Node
	for !p.accept(end) {
		if len(items) > 0 && !p.accept(",") {
			p.expected("a comma or " + end)
		}
		items = append(items, item())
	}
	return items
}
