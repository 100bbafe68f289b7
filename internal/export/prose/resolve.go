package prose

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// Trivial is the resolved form of a line that says nothing.
const Trivial = "true"

// The functions that a resolved line has beside those of a typed one.
const (
	contents  = "string"    // string(s) is the text at s, while s is the pointer
	addresses = "addresses" // addresses(p[]) is &p[0], &p[1] and so on
)

// Resolver rewrites the lines of one function, so that they can be read without its types.
// In a resolved line a pointer's member follows ->, a global follows ::, a parameter
// needs no orig, and a claim about each element has a quantifier.
type Resolver struct {
	Function *ir.Function
	// IsSingle reports whether a pointer to a struct may be taken to point to one object. Then p[].f is p->f.
	IsSingle func(*ir.Type) bool
}

// Line resolves a line that is bound, under its point's condition, if any. It returns "" if it cannot.
func (r Resolver) Line(text, condition string, bound *formula.Line) string {
	tree, err := syntax.Parse(text)
	premise, premiseErr := syntax.Parse(condition)
	if err != nil || condition != "" && premiseErr != nil {
		return ""
	}
	l := &resolution{Resolver: r, line: tree, globals: map[string]*ir.Type{}, isExact: !bound.Tolerant}
	l.hasStrings = slices.ContainsFunc(bound.Variables, func(v formula.Variable) bool { return v.String })
	l.variables, l.mayHoldCommas = bound.Variables, bound.Usual != nil
	l.isAboutEach = bound.Body.Contains(func(e *formula.Expr) bool { return e.Op == formula.ForAll })
	bound.Walk(func(e *formula.Expr) {
		if e.Op == formula.GlobalAddr {
			l.globals[e.Global.Name] = e.Global.Type
		}
	})
	whole := func() *syntax.Node {
		l.losesGuard = false
		resolved := l.claim(tree)
		if condition != "" && !isTrivial(resolved) {
			resolved = binary(l.claim(premise), "==>", resolved)
		}
		l.losesGuard = !isTrivial(resolved) && (l.losesGuard || has(resolved, isTrivial) && !tree.Mentions(Trivial))
		return resolved
	}
	resolved := whole()
	if l.losesGuard {
		l.keepsSizes = true
		resolved = whole()
	}
	if l.losesGuard {
		return ""
	}
	return resolved.String()
}

// resolution is the work on one line.
type resolution struct {
	Resolver
	line                *syntax.Node
	variables           []formula.Variable
	globals             map[string]*ir.Type
	hasStrings, isExact bool
	mayHoldCommas       bool     // a string of a list may
	isAboutEach         bool     // the binder read it as a claim about each element
	quantified          []string // the variables of the quantifiers around the current part
	// A line is silent where p is null, so size(p[]) may become 1 only if nothing is left of the line then.
	// losesGuard is set if something is, and keepsSizes on the second try.
	losesGuard, keepsSizes bool
}

// claim resolves what is true or false, and spells out a test for null or zero.
func (l *resolution) claim(n *syntax.Node) *syntax.Node {
	if sequence, ok := n.ByPosition(); ok && l.isAboutEach && !slices.Contains(l.quantified, "i") {
		n = binary(syntax.New(syntax.Elements, "", sequence), n.Text, name(syntax.Position))
	}
	resolved, t := l.resolve(n)
	if t != nil && t.Kind == ir.Pointer {
		return binary(resolved, "!=", name("null"))
	} else if t != nil && t.IsScalar() {
		return binary(resolved, "!=", zero)
	}
	return resolved
}

// resolve returns the new form of n, with its C type if it is a variable; for a sequence, that of an element.
func (l *resolution) resolve(n *syntax.Node) (*syntax.Node, *ir.Type) {
	switch {
	case n.Kind == syntax.Quantifier:
		l.quantified = append(l.quantified, n.Args[0].Text)
		defer func() { l.quantified = l.quantified[:len(l.quantified)-1] }()
	case n.Kind == syntax.Binary && slices.Contains([]string{"==>", "<==>", "&&", "||"}, n.Text):
		return l.simplify(binary(l.claim(n.Args[0]), n.Text, l.claim(n.Args[1]))), nil
	case n.Is(syntax.Unary, "!"):
		claim := l.claim(n.Args[0])
		if claim.Is(syntax.Binary, "!=") && !n.Args[0].IsComparison() {
			return binary(claim.Args[0], "==", claim.Args[1]), nil
		}
		return n.With(claim), nil
	case n.Kind == syntax.Last:
		return l.resolve(binary(n.Args[0], "-", one))
	case isPath(n):
		resolved, t := l.path(n)
		if isText(t) && l.isOneCharacter(n) {
			resolved, t = syntax.New(syntax.Index, "", resolved, zero), t.Elem
		}
		if !n.IsSequence() {
			return resolved, t
		}
		if t != nil && t.IsRecord() {
			resolved, t = call(addresses, l.asArray(n)), nil
		} else if !resolved.IsSequence() {
			resolved = list(resolved)
		}
		return resolved, t
	case n.Is(syntax.Call, "size") && len(n.Args) == 1 && isPath(n.Args[0]):
		if sequence, _ := l.path(n.Args[0]); sequence.IsSequence() {
			return call("size", spine(sequence)), nil
		} else if l.keepsSizes {
			return call("size", call(addresses, spine(l.asArray(n.Args[0])))), nil
		}
		l.losesGuard = true
		return one, nil
	}
	args, types := make([]*syntax.Node, len(n.Args)), make([]*ir.Type, len(n.Args))
	for i, arg := range n.Args {
		args[i], types[i] = l.resolve(arg)
	}
	if l.hasStrings && len(args) == 2 && n.Args[0].IsSequence() && isText(types[0]) && n.Args[1].IsUnquotedList() {
		args = l.stringLists(n, args[0])
	} else if l.hasStrings && comparesText(n, types) {
		for i := range args {
			if isText(types[i]) {
				args[i] = asText(args[i], n.Args[i])
			}
		}
	}
	var t *ir.Type
	if len(args) == 1 && (n.Kind == syntax.Elements || isTense(n)) {
		t = types[0]
	}
	if n.Is(syntax.Unary, "*") && types[0] != nil {
		t = types[0].Elem
	}
	return l.simplify(n.With(args...)), t
}

// isOneCharacter reports whether a .disambig file has made the string n stand for its first character.
func (l *resolution) isOneCharacter(n *syntax.Node) bool {
	return slices.ContainsFunc(l.variables, func(v formula.Variable) bool {
		return (v.Name == n.String() || v.Name == "orig("+n.String()+")") && v.Type != nil && v.Type.IsChar()
	})
}

// stringLists resolves the comparison of a sequence x with a list of strings that has no quotes, or with a set of such.
func (l *resolution) stringLists(n, x *syntax.Node) []*syntax.Node {
	text, isSet := strings.CutPrefix(strings.TrimSuffix(n.Args[1].Spelling, " }"), "{ ")
	texts := []string{text[1 : len(text)-1]}
	if isSet {
		texts = strings.Split(texts[0], "], [")
	}
	isJoined := l.mayHoldCommas || has(x, func(part *syntax.Node) bool { return part.Kind == syntax.Slice })
	if isJoined {
		x = syntax.New(syntax.Call, "join", x, syntax.New(syntax.String, ", "))
	} else if x.Kind == syntax.List {
		x = asText(x, n.Args[0])
	}
	values := make([]*syntax.Node, len(texts))
	for i, text := range texts {
		var items []*syntax.Node
		for item := range strings.SplitSeq(text, ", ") {
			items = append(items, syntax.New(syntax.String, item))
		}
		if values[i] = syntax.New(syntax.List, "", items...); isJoined {
			values[i] = syntax.New(syntax.String, text)
		}
	}
	if isSet {
		return []*syntax.Node{x, syntax.New(syntax.Set, "", values...)}
	}
	return []*syntax.Node{x, values[0]}
}

// asArray returns the sequence n as it is where no object is single.
func (l *resolution) asArray(n *syntax.Node) *syntax.Node {
	whole := *l
	whole.IsSingle = func(*ir.Type) bool { return false }
	resolved, _ := whole.path(n)
	return resolved
}

func isPath(n *syntax.Node) bool {
	return slices.Contains([]syntax.Kind{syntax.Name, syntax.Field, syntax.Arrow, syntax.Index, syntax.All, syntax.Slice}, n.Kind)
}

// isTense reports whether n says in which state its argument is read.
func isTense(n *syntax.Node) bool {
	return (n.Is(syntax.Call, "orig") || n.Is(syntax.Call, "post")) && len(n.Args) == 1
}

// path resolves a name, or a member or an element of something.
func (l *resolution) path(n *syntax.Node) (*syntax.Node, *ir.Type) {
	switch {
	case n.Kind == syntax.Name:
		return l.name(n)
	case !isPath(n):
		return l.resolve(n)
	}
	base, t := l.path(n.Args[0])
	if n.Kind == syntax.Field || n.Kind == syntax.Arrow {
		return member(n, base, t)
	}
	args := []*syntax.Node{base}
	for _, subscript := range n.Args[1:] {
		index, _ := l.resolve(subscript)
		args = append(args, index)
	}
	switch {
	case t == nil || t.Elem == nil:
		return n.With(args...), nil
	case n.Kind == syntax.All && t.Kind == ir.Pointer && t.Elem.IsRecord() && !base.IsSequence() && l.IsSingle(t.Elem):
		return syntax.New(syntax.Index, "", base, zero), t.Elem
	case n.Kind == syntax.All:
		return syntax.New(syntax.All, "", base), t.Elem
	case n.Kind == syntax.Index && base.Is(syntax.Unary, "&") && isZero(args[1]):
		return base.Args[0], t.Elem
	case t.Kind == ir.Array && len(l.quantified) == 0 && isElementAddress(n):
		return syntax.New(syntax.Unary, "&", n.With(args...)), ir.PointerTo(t.Elem)
	}
	return n.With(args...), t.Elem
}

// isElementAddress reports whether n is p[].a[2] or p[i].a[2], which to Daikon is the element's address.
func isElementAddress(n *syntax.Node) bool {
	if n.Kind != syntax.Index || n.Args[1].Kind != syntax.Int || n.Args[0].Kind == syntax.Index {
		return false
	}
	for part := n.Args[0]; isPath(part) && part.Kind != syntax.Name; part = part.Args[0] {
		if part.Kind == syntax.All || part.Kind == syntax.Slice || part.Kind == syntax.Index && part.Args[1].Kind != syntax.Int {
			return true
		}
	}
	return false
}

func (l *resolution) name(n *syntax.Node) (*syntax.Node, *ir.Type) {
	if slices.Contains(l.quantified, n.Text) {
		return n, nil
	}
	t := l.typeOfName(n.Text)
	if t != nil && t == l.globals[n.Text] && !slices.ContainsFunc(l.Function.Params, func(p *ir.Value) bool { return p.Name == n.Text }) {
		return name("::" + n.Text), t
	}
	return n, t
}

func (l *resolution) typeOfName(text string) *ir.Type {
	if text == "return" {
		return l.Function.Type.Elem
	}
	if i := slices.IndexFunc(l.Function.Params, func(p *ir.Value) bool { return p.Name == text }); 0 <= i && i < len(l.Function.Type.Params) {
		return l.Function.Type.Params[i]
	}
	return l.globals[strings.TrimPrefix(text, "::")]
}

// member returns the member that n names of base, which has the type t.
func member(n, base *syntax.Node, t *ir.Type) (*syntax.Node, *ir.Type) {
	kind := n.Kind
	switch {
	case t != nil && t.Elem != nil:
		kind, t = syntax.Arrow, t.Elem
	case kind == syntax.Field && base.Kind == syntax.Index && isZero(base.Args[1]):
		kind, base = syntax.Arrow, base.Args[0]
	}
	return syntax.New(kind, n.Text, base), memberType(t, n.Text)
}

func memberType(record *ir.Type, name string) *ir.Type {
	if record == nil {
		return nil
	}
	for _, f := range record.Fields {
		if f.Name == name {
			return f.Type
		}
		if f.Name == "" && memberType(f.Type, name) != nil {
			return memberType(f.Type, name)
		}
	}
	return nil
}

func isText(t *ir.Type) bool {
	return t != nil && (t.Kind == ir.Pointer || t.Kind == ir.Array) && t.Elem.IsChar()
}

// comparesText reports whether n, whose operands have the given types, is about strings and not their addresses.
func comparesText(n *syntax.Node, types []*ir.Type) bool {
	if !n.IsComparison() && n.Kind != syntax.Phrase {
		return false
	}
	for i, arg := range n.Args {
		if !isText(types[i]) && !slices.Contains([]syntax.Kind{syntax.String, syntax.Words, syntax.Set}, arg.Kind) {
			return false
		}
	}
	return true
}

// asText returns the string at n, which was written as source.
func asText(n, source *syntax.Node) *syntax.Node {
	switch {
	case n.Kind == syntax.Elements || n.Kind == syntax.List && len(n.Args) == 1:
		return n.With(asText(n.Args[0], source))
	case isTense(n):
		return n.With(call(contents, n.Args[0]))
	case isTense(source): // a parameter needs no orig, but its text does
		return source.With(call(contents, n))
	}
	return call(contents, n)
}
