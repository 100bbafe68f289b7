package acsl

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
)

// Assigns returns the list of an assigns clause for the places that fn may change, which
// are in C's notation with a[] for any element. It returns "" if the clause could be false.
func Assigns(program *ir.Program, summaries *effects.Program, fn *ir.Function, places []string) string {
	own := summaries.Of(fn)
	if own.Allocates || own.Frees || own.SetsErrno || own.RunsClient || own.Puns || usesHiddenState(summaries, fn, map[*ir.Function]bool{}) {
		return ""
	}
	// ACSL follows the pointers in a location as they are on entry.
	movesPointers := slices.ContainsFunc(own.Writes, func(w effects.Write) bool {
		return w.Tag.Type == nil || w.Tag.Type.Kind == ir.Pointer || w.Tag.Type.IsRecord()
	})
	locations := make([]string, len(places))
	for i, place := range places {
		tree, err := syntax.Parse(place)
		if err != nil {
			return ""
		}
		l := &locator{speller: speller{fn: fn, clause: formula.Entry}, program: program}
		location, t := l.locate(tree)
		if t == nil || l.failed || l.followsMemory && movesPointers {
			return ""
		}
		locations[i] = location.text
	}
	if len(locations) == 0 {
		return `\nothing`
	}
	return strings.Join(locations, ", ")
}

// usesHiddenState reports whether fn may call a library function, such as rand, that changes what no contract can name.
func usesHiddenState(summaries *effects.Program, fn *ir.Function, seen map[*ir.Function]bool) bool {
	if seen[fn] {
		return false
	}
	seen[fn] = true
	for v := range fn.Values() {
		if v.Op == ir.Call && v.Func.Unit == nil && !libc.Lookup(v.Func.Name).Has(libc.Stateless) {
			return true
		}
	}
	return slices.ContainsFunc(summaries.Callees(fn), func(callee *ir.Function) bool { return usesHiddenState(summaries, callee, seen) })
}

// locator spells one place.
type locator struct {
	speller
	program *ir.Program
	// followsMemory is set if the way to the place has a pointer that is read from memory.
	followsMemory bool
}

// locate returns the location that n names, with its type, which is nil if the types do not lead there.
func (l *locator) locate(n *syntax.Node) (text, *ir.Type) {
	if n.Kind == syntax.Name {
		return l.root(n.Text)
	}
	if len(n.Args) == 0 {
		return text{}, nil
	}
	base, t := l.locate(n.Args[0])
	if t != nil && n.Kind != syntax.Field {
		isParameter := slices.ContainsFunc(l.fn.Params, func(p *ir.Value) bool { return n.Args[0].Is(syntax.Name, p.Name) })
		l.followsMemory = l.followsMemory || t.Kind == ir.Pointer && !isParameter
		t = t.Elem
	}
	switch {
	case t == nil:
	case n.Kind == syntax.All && t.Kind == ir.Void:
		return subscript(unary("(char *)", base), atom("..")), ir.CharType
	case t.Kind == ir.Void:
	case n.Kind == syntax.All:
		return subscript(base, atom("..")), t
	case n.Kind == syntax.Index:
		return subscript(base, atom(n.Args[1].String())), t
	case n.Is(syntax.Unary, "*"):
		return unary("*", base), t
	default:
		operator := map[syntax.Kind]string{syntax.Field: ".", syntax.Arrow: "->"}[n.Kind]
		if i := slices.IndexFunc(t.Fields, func(f *ir.Field) bool { return f.Name == n.Text }); i >= 0 && operator != "" {
			return atom(base.within(postfix) + operator + l.identifier(n.Text).text), t.Fields[i].Type
		}
	}
	return text{}, nil
}

// root returns the parameter or the global of a name, if just one has it.
func (l *locator) root(name string) (text, *ir.Type) {
	globals := slices.DeleteFunc(slices.Clone(l.program.Globals), func(g *ir.Global) bool { return g.Name != name })
	switch i := slices.IndexFunc(l.fn.Params, func(p *ir.Value) bool { return p.Name == name }); {
	case 0 <= i && i < len(l.fn.Type.Params) && len(globals) == 0:
		return l.identifier(name), l.fn.Type.Params[i]
	case i < 0 && len(globals) == 1:
		return l.global(globals[0]), globals[0].Type
	}
	return text{}, nil
}
