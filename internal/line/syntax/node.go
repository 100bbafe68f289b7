// Package syntax parses one line, as Daikon prints it or a user types it, into a
// tree. It needs no scope: what a name stands for is left to the binder, so even
// null and true are Names here.
//
// A tree prints back as a line that parses to the same tree, and Normalize gives
// the spellings of one claim one tree.
package syntax

import (
	"iter"
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// Node is a claim or a part of one. Nodes are not changed once built.
type Node struct {
	Kind Kind
	Text string
	Args []*Node

	Int   num.Int
	Float float64
	// Wide marks an arrow with two blanks on each side, as in Daikon's own implications.
	Wide bool
	// Spelling is the text of a whole List, Set of lists or Words, which may stand for strings.
	Spelling string

	height int
}

// Kind is the form of a Node. Below, x, y and z are its Args.
type Kind uint8

// The forms.
const (
	// Name is Text: x, ::g, return, null.
	Name Kind = iota
	// Int and Float are numbers, with their sign. Text is the spelling, if it is known.
	Int
	Float
	// String is a literal whose contents are Text.
	String
	// List is [x, y, …], and Set is { x, y, … }.
	List
	Set
	// Words is a list of strings, or a set of such lists. Daikon prints those
	// without quotes, so Text is all of it, unparsed.
	Words

	// Field is x.Text, and Arrow is x->Text.
	Field
	Arrow
	// Index is x[y].
	Index
	// All is x[], or x[..] if Text is "..".
	All
	// Slice is x[y..z], or x[y..].
	Slice
	// Call is Text(x, …): orig(x), size(a[]), java.lang.Math.max(x, y).
	Call
	// Method is x.Text(y, …).
	Method
	// Last is x-1 where x is a size, which Daikon treats as one variable.
	Last

	// Unary is Text x, for C's operators - + ! ~ * &.
	Unary
	// Cast is (Text)x.
	Cast
	// Binary is x Text y, for C's operators and ** >>> ==> <==>. A chain, as in
	// 0 <= x <= 63, is the && of its links, and the word "and" is && too.
	Binary
	// Conditional is x ? y : z.
	Conditional

	// Elements is "x elements", the left operand of a claim about each element.
	Elements
	// Phrase is "x Text" or "x Text y", where Text is one of the phrases below.
	Phrase
	// Suffixed is "x (Text)", where Text is Elementwise or Lexically.
	Suffixed
	// Congruence is "x Text y  (mod z)", where Text is == or !=.
	Congruence
	// Sample is "x Text", a statement about the samples: "has only one value".
	Sample
	// Quantifier is "Text x in y..z: body", where Text is ForAll or Exists, x is a
	// Name, and both ends are in the range. Daikon prints none.
	Quantifier
)

// The quantifiers.
const (
	ForAll = "forall"
	Exists = "exists"
)

// The phrases that follow one operand.
const (
	PowerOfTwo   = "is a power of 2"
	IsBoolean    = "is boolean"
	IsEven       = "is even"
	IsPointer    = "is a pointer"
	IsPrintable  = "is printable"
	NoDuplicates = "contains no duplicates"
	AreEqual     = "are equal"  // after Elements
	SortedBy     = "sorted by " // and then <, <=, > or >=
	// NoModulus is what Daikon prints for a congruence that it has not found.
	NoModulus = "!= ? (mod ?) ***"
)

// The phrases that stand between two operands.
const (
	OneOf         = "one of" // before a Set or Words
	In            = "in"
	BitwiseSubset = "is a bitwise subset of"
	Substring     = "is a substring of"
	Reverse       = "is the reverse of"
	Subset        = "is a subset of"
	Superset      = "is a superset of"
	Subsequence   = "is a subsequence of"
	Common        = "subset of" // after a Set
)

// The suffixes.
const (
	Elementwise = "elementwise"
	Lexically   = "lexically"
)

// Names that Daikon prints and no C variable can have.
const (
	// Position is each element's own position in a slice.
	Position = "(index)"
	// Dummy stands for a splitting condition that has no text.
	Dummy = "<dummy>"
)

// New returns a node.
func New(kind Kind, text string, args ...*Node) *Node {
	n := &Node{Kind: kind, Text: text, Args: args}
	for _, arg := range args {
		n.height = max(n.height, arg.height+1)
	}
	return n
}

// NewInt returns an integer literal.
func NewInt(v num.Int) *Node { return &Node{Kind: Int, Int: v} }

// With returns a copy of n that has other Args.
func (n *Node) With(args ...*Node) *Node {
	out := *n
	out.Args, out.height = args, New(n.Kind, n.Text, args...).height
	return &out
}

// Is reports whether n has the given Kind and Text.
func (n *Node) Is(kind Kind, text string) bool { return n.Kind == kind && n.Text == text }

// IsComparison reports whether n is a Binary with one of == != < <= > >=.
func (n *Node) IsComparison() bool { return n.Kind == Binary && mirrors[n.Text] != "" }

// IsLiteral reports whether n is a constant, unless a variable has taken its name.
func (n *Node) IsLiteral() bool {
	switch n.Kind {
	case Int, Float, String, List, Set, Words:
		return true
	case Name:
		return literalNames[n.Text]
	case Unary:
		return n.Text == "-" && n.Args[0].IsLiteral()
	default:
		return false
	}
}

var literalNames = map[string]bool{"null": true, "NULL": true, "true": true, "false": true, "Infinity": true, "NaN": true}

var mirrors = map[string]string{"==": "==", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

// Mirror returns the comparison that says the same with its operands exchanged.
func Mirror(op string) string { return mirrors[op] }

// Walk yields n and all the nodes under it, parents first.
func (n *Node) Walk() iter.Seq[*Node] {
	return func(yield func(*Node) bool) { n.walk(yield) }
}

func (n *Node) walk(yield func(*Node) bool) bool {
	if !yield(n) {
		return false
	}
	for _, arg := range n.Args {
		if !arg.walk(yield) {
			return false
		}
	}
	return true
}

// Mentions reports whether the name occurs in n, other than as the variable of a Quantifier there.
func (n *Node) Mentions(name string) bool {
	args := n.Args
	if n.Kind == Quantifier && args[0].Text == name {
		args = args[1:3]
	}
	return n.Is(Name, name) || slices.ContainsFunc(args, func(arg *Node) bool { return arg.Mentions(name) })
}

// IsSequence reports whether n names a sequence, as a[], orig(p[].f) and a[0..i] do.
func (n *Node) IsSequence() bool {
	switch n.Kind {
	case All, Slice:
		return true
	case Field, Arrow:
		return n.Args[0].IsSequence()
	case Index:
		return n.Args[1].Kind == Int && n.Args[0].IsSequence()
	case Call:
		return n.Text == "orig" && len(n.Args) == 1 && n.Args[0].IsSequence()
	default:
		return false
	}
}

// ByPosition recognizes "b[i] >= i", which compares every element with its own
// position unless i is a variable, and returns the sequence b[].
func (n *Node) ByPosition() (sequence *Node, ok bool) {
	if !n.IsComparison() || !n.Args[1].Is(Name, "i") {
		return nil, false
	}
	return withoutSubscript(n.Args[0])
}

func withoutSubscript(n *Node) (*Node, bool) {
	switch {
	case n.Kind == Index && n.Args[1].Is(Name, "i"):
		return New(All, "", n.Args[0]), true
	case n.Kind == Index, n.Kind == Field, n.Kind == Arrow, n.Is(Call, "orig") && len(n.Args) == 1:
		if base, ok := withoutSubscript(n.Args[0]); ok {
			return n.With(append([]*Node{base}, n.Args[1:]...)...), true
		}
	}
	return nil, false
}

// IsUnquotedList reports whether n was read from a list, or a set of lists, that does not start with a string literal.
func (n *Node) IsUnquotedList() bool {
	first := n
	for len(first.Args) > 0 {
		first = first.Args[0]
	}
	return n.Spelling != "" && first.Kind != String
}
