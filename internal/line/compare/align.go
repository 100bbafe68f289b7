package compare

import (
	"cmp"
	"path"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/validate"
)

// definitions holds the functions of a record by name. Only static ones can share one.
type definitions map[string][]*validate.Definition

func definitionsOf(record *validate.Record) definitions {
	all := definitions{}
	if record != nil {
		for _, d := range record.Functions {
			all[d.Name] = append(all[d.Name], d)
		}
	}
	return all
}

// of returns the function that a point is about, or nil.
func (all definitions) of(point *daikon.Point) *validate.Definition {
	named := all[point.Function]
	if len(named) > 1 {
		named = slices.DeleteFunc(slices.Clone(named), func(d *validate.Definition) bool { return !isNamedBy(d, point) })
	}
	if len(named) > 1 {
		named = slices.DeleteFunc(named, func(d *validate.Definition) bool { return path.Clean(bind.Mangle(d.File)) != path.Clean(point.Source) })
	}
	if len(named) != 1 {
		return nil
	}
	return named[0]
}

// isNamedBy reports whether what a point's name says of linkage and of the file is true of d.
func isNamedBy(d *validate.Definition, point *daikon.Point) bool {
	if point.Source != "" {
		return d.Static && path.Base(bind.Mangle(d.File)) == path.Base(bind.Mangle(point.Source))
	}
	return !d.Static || !strings.HasPrefix(point.Name, "..")
}

// Definitions returns the function that finds what a record says about the function of a point, if anything.
func Definitions(record *validate.Record) func(*daikon.Point) *validate.Definition {
	return definitionsOf(record).of
}

// Align returns r, which must have a Record, in the names of the version of the sources that
// now describes. Its Record keeps the digests and the calls, and the functions that are gone.
//
// Functions match by name, and parameters by position. A static function, a member or a
// global whose name has gone matches one of the same type whose name is new.
func Align(r *validate.Report, now *validate.Record) *validate.Report {
	successors, before := matchFunctions(r.Record, now), definitionsOf(r.Record)
	program := newRenaming(r.Record, now)

	aligned, record := *r, *r.Record
	aligned.Record, aligned.Points, record.Functions = &record, nil, nil
	if record.Full && now.Full {
		record.Structs, record.Globals, record.Constants = now.Structs, now.Globals, now.Constants
	}
	for _, old := range r.Record.Functions {
		d := *old
		if successor := successors[old]; successor != nil {
			d.Name, d.File, d.Params = successor.Name, successor.File, slices.Clone(d.Params)
			for i, name := range parameterNames(old, successor) {
				d.Params[i].Name = name
			}
		}
		record.Functions = append(record.Functions, &d)
	}
	for _, p := range r.Points {
		point := daikon.ParsePoint(p.Name)
		old := before.of(point)
		aligned.Points = append(aligned.Points, program.within(point, old, successors[old]).point(p))
	}
	return &aligned
}

// matchFunctions returns what has become of each function that is still there.
func matchFunctions(old, now *validate.Record) map[*validate.Definition]*validate.Definition {
	successors, taken := map[*validate.Definition]*validate.Definition{}, map[*validate.Definition]bool{}
	named := definitionsOf(now)
	renamed := slices.DeleteFunc(slices.Clone(now.Functions), func(d *validate.Definition) bool { return !d.Static })
	// The surest grounds come first. Each must leave one candidate.
	for _, ground := range []struct {
		byName bool
		fits   func(a, b *validate.Definition) bool
	}{
		{true, func(a, b *validate.Definition) bool { return a.Static == b.Static && (!a.Static || a.File == b.File) }},
		{true, func(a, b *validate.Definition) bool { return a.Digest == b.Digest }},
		{true, func(_, _ *validate.Definition) bool { return true }},
		{false, func(a, b *validate.Definition) bool { return a.Digest == b.Digest }},
		{false, func(a, b *validate.Definition) bool { return a.Result == b.Result && slices.Equal(a.Params, b.Params) }},
		{false, func(a, b *validate.Definition) bool { return a.Digest == "" || SameTypes(a, b) }},
	} {
		renamed = slices.DeleteFunc(renamed, func(d *validate.Definition) bool { return taken[d] })
		for _, d := range old.Functions {
			candidates := named[d.Name]
			if successors[d] != nil || !ground.byName && !d.Static {
				continue
			} else if !ground.byName {
				candidates = renamed
			}
			candidates = slices.DeleteFunc(slices.Clone(candidates), func(other *validate.Definition) bool { return taken[other] || !ground.fits(d, other) })
			if len(candidates) == 1 {
				successors[d], taken[candidates[0]] = candidates[0], true
			}
		}
	}
	return successors
}

// SameTypes reports whether two functions have parameters and results of the same types.
func SameTypes(a, b *validate.Definition) bool {
	return a.Result == b.Result && slices.EqualFunc(a.Params, b.Params, func(x, y validate.Variable) bool { return x.Type == y.Type })
}

// parameterNames returns the names that the parameters of old now have. Once some have come or gone, positions say nothing.
func parameterNames(old, now *validate.Definition) []string {
	names, renamed := make([]string, len(old.Params)), renamings(old.Params, now.Params)
	for i, param := range old.Params {
		if names[i] = cmp.Or(renamed[param.Name], param.Name); len(old.Params) == len(now.Params) {
			names[i] = now.Params[i].Name
		}
	}
	return names
}

// renamings pairs the names that have gone with those that are new, in order and by type.
func renamings(old, now []validate.Variable) map[string]string {
	lacking := func(from, other []validate.Variable) []validate.Variable {
		has := map[string]bool{}
		for _, v := range other {
			has[v.Name] = true
		}
		return slices.DeleteFunc(slices.Clone(from), func(v validate.Variable) bool { return has[v.Name] })
	}
	names, fresh := map[string]string{}, lacking(now, old)
	for _, gone := range lacking(old, now) {
		if i := slices.IndexFunc(fresh, func(v validate.Variable) bool { return v.Type == gone.Type }); i >= 0 {
			names[gone.Name] = fresh[i].Name
			fresh = slices.Delete(fresh, i, i+1)
		}
	}
	return names
}
