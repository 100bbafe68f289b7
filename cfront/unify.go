package cfront

import (
	"fmt"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// A unifier finds the structs and unions that are one type, whichever units declare them.
type unifier struct {
	records map[*ir.Type]*record
	// assumed lists the records joined during the current comparison, which may yet fail.
	assumed []*record
}

// unify gives all declarations of a struct or union one Fields slice. It also
// completes one that a unit leaves incomplete, if the program has one definition of its tag.
func unify(units []*unit) {
	u := &unifier{records: map[*ir.Type]*record{}}
	var all []*record
	for _, unit := range units {
		all = append(all, unit.records...)
	}
	for _, r := range all {
		for _, t := range r.copies {
			u.records[t] = r
		}
	}
	byShape := map[string][]*record{}
	for _, r := range all {
		if key := r.shape(); r.complete && r.same == nil && !u.joinAny(r, byShape[key]) {
			byShape[key] = append(byShape[key], r)
		}
	}
	byTag := map[string][]*record{}
	for _, r := range all {
		if r.complete && r.same == nil {
			byTag[r.tag] = append(byTag[r.tag], r)
		}
	}
	for _, r := range all {
		model := r.root().typ()
		if definitions := byTag[r.tag]; !r.complete && len(definitions) == 1 {
			model = definitions[0].typ()
		}
		for _, t := range r.copies {
			t.Fields = model.Fields
			if !r.complete {
				t.Size, t.Align, t.Packed = model.Size, model.Align, model.Packed
			}
		}
	}
}

func (r *record) root() *record {
	for r.same != nil {
		r = r.same
	}
	return r
}

// shape spells all that two records must share, but for the types of their members.
func (r *record) shape() string {
	var text strings.Builder
	fmt.Fprint(&text, r.tag, r.typ().Size)
	for _, field := range r.typ().Fields {
		fmt.Fprint(&text, " ", field.Name, field.Offset, field.BitOffset, field.BitWidth)
	}
	return text.String()
}

func (u *unifier) joinAny(r *record, candidates []*record) bool {
	for _, candidate := range candidates {
		u.assumed = u.assumed[:0]
		if u.join(candidate, r) {
			return true
		}
		for _, undone := range u.assumed {
			undone.same = nil
		}
	}
	return false
}

// join assumes that two records are the same and then checks their members, so recursive types end.
func (u *unifier) join(a, b *record) bool {
	a, b = a.root(), b.root()
	switch {
	case a == b:
		return true
	case !a.complete || !b.complete:
		return a.tag == b.tag
	case a.shape() != b.shape():
		return false
	}
	b.same, u.assumed = a, append(u.assumed, b)
	for i, field := range a.typ().Fields {
		if !u.joinTypes(field.Type, b.typ().Fields[i].Type) {
			return false
		}
	}
	return true
}

func (u *unifier) joinTypes(a, b *ir.Type) bool {
	switch {
	case a.Kind != b.Kind:
		return false
	case a.IsRecord():
		return u.join(u.records[a], u.records[b])
	case a.Kind == ir.Pointer || a.Kind == ir.Array:
		return a.Len == b.Len && u.joinTypes(a.Elem, b.Elem)
	}
	return ir.Alike(a, b)
}
