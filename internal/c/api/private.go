package api

import "github.com/invsift/invsift/internal/c/ir"

// Private returns the same interface, with the library's private structs as its Types in place of the owned ones.
// A struct is private if no type that a client sees leads to it, as a parser's state or the link of an opaque
// list. A client keeps to the rules for owned types with those too, since it never has one.
func (in *Interface) Private() *Interface {
	private := in.WithoutTypes()
	for _, t := range in.private {
		private.Types, private.owned[in.records.of(t.Struct)] = append(private.Types, t), t
	}
	return private
}

// WithoutTypes returns the same interface, with no type owned.
func (in *Interface) WithoutTypes() *Interface {
	bare := *in
	bare.Types, bare.owned = nil, map[*record]*Type{}
	return &bare
}

// findPrivate lists the private structs, once the owned ones are known.
func (s *survey) findPrivate(prog *ir.Program) {
	seen := map[*ir.Field]bool{}
	var see func(t *ir.Type)
	see = func(t *ir.Type) {
		if t.Elem != nil {
			see(t.Elem)
		}
		for _, param := range t.Params {
			see(param)
		}
		owned := s.Owned(t)
		for _, f := range t.Fields {
			if !seen[f] && (owned == nil || !owned.Opaque) {
				seen[f] = true
				see(f.Type)
			}
		}
	}
	for _, f := range s.Functions {
		see(f.Type)
	}
	for _, g := range prog.Globals {
		if !g.Static {
			see(g.Type)
		}
	}
	for _, r := range s.records.list {
		if r.typ.Kind == ir.Struct && !seen[r.typ.Fields[0]] && s.owned[r] == nil {
			s.private = append(s.private, &Type{Struct: r.typ, Name: r.name(), Opaque: true, Indexed: s.usage(r.typ).indexed})
		}
	}
}
