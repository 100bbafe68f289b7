package api

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// record is a struct or union that the user's files define.
type record struct {
	typ      *ir.Type
	typedefs []string
	// publicTypedef is the first typedef that a client sees.
	publicTypedef string
	// named is set if a client sees it declared, and visible if it sees the members.
	named, visible bool
}

func (r *record) opaque() bool { return r.named && !r.visible }

func (r *record) tag() string { return r.typ.Name[strings.IndexByte(r.typ.Name, ' ')+1:] }

func (r *record) isNamed(name string) bool {
	return name == r.typ.Name || name == r.tag() || slices.Contains(r.typedefs, name)
}

func (r *record) name() string {
	switch {
	case r.publicTypedef != "":
		return r.publicTypedef
	case len(r.typedefs) > 0 && !r.named:
		return r.typedefs[0]
	}
	return r.tag()
}

// records finds a record from any copy of its type, all of which share their fields.
type records struct {
	list    []*record
	byField map[*ir.Field]*record
}

func (rs *records) of(t *ir.Type) *record {
	if len(t.Fields) == 0 {
		return nil
	}
	return rs.byField[t.Fields[0]]
}

func findRecords(prog *ir.Program, h *headers) *records {
	rs := &records{byField: map[*ir.Field]*record{}}
	var all []ir.Declaration
	for _, u := range prog.Units {
		all = append(all, u.Declarations...)
	}
	for _, d := range all {
		if d.Kind == ir.DefinesRecord && len(d.Type.Fields) > 0 && rs.of(d.Type) == nil {
			rs.byField[d.Type.Fields[0]] = &record{typ: d.Type}
		}
	}
	listed := map[*record]bool{}
	for _, d := range all {
		r, seen := rs.of(d.Type), h.seen[d.Pos.File]
		if r == nil || d.Kind == ir.DeclaresGlobal {
			continue
		}
		if !listed[r] {
			listed[r], rs.list = true, append(rs.list, r)
		}
		r.named = r.named || seen
		r.visible = r.visible || seen && d.Kind == ir.DefinesRecord
		if d.Kind == ir.DeclaresTypedef {
			r.typedefs = append(r.typedefs, d.Name)
			if seen && r.publicTypedef == "" && !d.Type.Const {
				r.publicTypedef = d.Name
			}
		}
	}
	return rs
}
