// Package survey describes a program in terms that outlast an edit, so that it can be
// compared with another version of itself: types by their spelling, and code by a digest.
package survey

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// Types names the types of one program.
type Types struct {
	// Records are its structs and unions, in the order in which they are first met.
	Records []*ir.Type

	byName   map[string]*ir.Type
	untagged map[*ir.Field]string // by first member
	seen     map[*ir.Type]bool
}

// NewTypes finds the types that the program's globals and code use.
func NewTypes(program *ir.Program) *Types {
	x := &Types{byName: map[string]*ir.Type{}, untagged: map[*ir.Field]string{}, seen: map[*ir.Type]bool{}}
	for _, t := range []*ir.Type{ir.CharType, ir.UCharType, ir.IntType, ir.LongType} {
		x.add(t, "")
	}
	for _, g := range program.Globals {
		x.add(g.Type, g.Name)
	}
	for _, fn := range program.Funcs {
		if fn.Unit != nil {
			x.add(fn.Type, fn.Name)
		}
		for _, block := range fn.Blocks {
			for _, v := range block.Values {
				x.add(v.Type, fn.Name)
			}
		}
	}
	return x
}

// add takes in t and its parts. A struct that has no name is called after its user.
func (x *Types) add(t *ir.Type, user string) {
	if t == nil || x.seen[t] {
		return
	}
	x.seen[t] = true
	if t.Name == "" && len(t.Fields) > 0 && x.untagged[t.Fields[0]] == "" {
		x.untagged[t.Fields[0]] = "struct of " + user
	}
	x.add(t.Elem, user)
	for _, param := range t.Params {
		x.add(param, user)
	}
	name := x.Spell(t)
	if known := x.byName[name]; known == nil || known.Size == 0 && t.Size > 0 {
		if x.byName[name] = t.Unqualified(); len(t.Fields) > 0 {
			x.Records = append(x.Records, t)
		}
	}
	for _, field := range t.Fields {
		x.add(field.Type, name+"."+field.Name)
	}
}

// Spell writes a type from the inside out, without qualifiers, commas or parentheses: "struct node*[4]".
func (x *Types) Spell(t *ir.Type) string {
	switch {
	case t.Kind == ir.Pointer:
		return x.Spell(t.Elem) + "*"
	case t.Kind == ir.Array:
		return fmt.Sprintf("%s[%d]", x.Spell(t.Elem), t.Len)
	case t.Kind == ir.Func:
		return "function"
	case t.Name == "" && len(t.Fields) > 0:
		return x.untagged[t.Fields[0]]
	}
	return punctuation.Replace(cmp.Or(t.Name, "unnamed"))
}

// punctuation would end a type in a list of them.
var punctuation = strings.NewReplacer("(", "<", ")", ">", "{", "<", "}", ">", ",", "", ";", "")

// Named undoes Spell. It returns nil if the program has no such type.
func (x *Types) Named(spelling string) *ir.Type { return x.byName[spelling] }

// Base returns the spelling of what a type points to, or is an array of, at any depth.
func Base(spelling string) string {
	if at := strings.IndexAny(spelling, "*["); at >= 0 {
		return spelling[:at]
	}
	return spelling
}

// Members returns the members of a struct or union, with those of an anonymous member in its place.
// Their offsets are from the start of t.
func Members(t *ir.Type) (members []ir.Field) {
	for _, field := range t.Fields {
		if field.Name != "" {
			members = append(members, *field)
			continue
		}
		for _, inner := range Members(field.Type) {
			inner.Offset += field.Offset
			members = append(members, inner)
		}
	}
	return members
}
