package report

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/validate"
)

// function is the part of a report that is about one function.
type function struct {
	name   string
	source *validate.Function // nil if the sources do not have it
	points []point
}

// point is a program point with its name taken apart.
type point struct {
	*validate.Point
	kind      daikon.PointKind
	condition string
}

// functions groups the points of r, in the order in which the functions first appear.
func functions(r *validate.Report) []*function {
	type identity struct {
		source       *validate.Function
		prefix, name string
	}
	var all []*function
	index := map[identity]*function{}
	for _, p := range r.Points {
		parsed := daikon.ParsePoint(p.Name)
		id := identity{prefix: parsed.Source, name: parsed.Function}
		switch {
		case p.Function != nil:
			id = identity{source: p.Function, name: p.Function.Name}
		case id.name == "":
			id.name, _, _ = strings.Cut(p.Name, ":::")
		}
		f := index[id]
		if f == nil {
			f = &function{name: id.name, source: p.Function}
			index[id] = f
			all = append(all, f)
		}
		f.points = append(f.points, point{p, parsed.Kind, parsed.Condition})
	}
	return all
}

// isType reports whether f stands for an owned type, whose point is TYPE:::OBJECT.
func (f *function) isType() bool {
	return len(f.points) > 0 && daikon.ParsePoint(f.points[0].Name).Type != ""
}

// tagOf returns list for "struct list".
func tagOf(spelling string) string { return spelling[strings.IndexByte(spelling, ' ')+1:] }

// needed returns the ENTER lines of f that the proofs which o keeps are given.
func (f *function) needed(o Options) map[*validate.Result]bool {
	texts := map[string]bool{}
	for _, p := range f.points {
		for _, r := range p.Results {
			if r.Verdict == validate.Proved && o.keeps(r) {
				for _, text := range givens(r) {
					texts[text] = true
				}
			}
		}
	}
	needed := map[*validate.Result]bool{}
	for _, p := range f.points {
		for _, r := range p.Results {
			if p.kind == daikon.Enter && texts[r.Invariant] {
				needed[r] = true
			}
		}
	}
	return needed
}

// byLabel returns the points of f with ENTER first, and as one those that only spell their name differently.
func (f *function) byLabel() (merged []point) {
	for _, p := range f.points {
		at := slices.IndexFunc(merged, func(other point) bool { return other.label() == p.label() })
		if at < 0 {
			if at = len(merged); p.label() == "ENTER" {
				at = 0
			}
			merged = slices.Insert(merged, at, point{&validate.Point{Name: p.Name}, p.kind, p.condition})
		}
		merged[at].Results = append(merged[at].Results, p.Results...)
	}
	return merged
}

// label names the point within its function: "EXIT", "ENTER when x > 0".
func (p point) label() string {
	var label string
	switch p.kind {
	case daikon.Enter:
		label = "ENTER"
	case daikon.Exit:
		label = "EXIT"
	default:
		if daikon.ParsePoint(p.Name).Type != "" {
			return "OBJECT"
		}
		return p.Name
	}
	if p.condition != "" {
		label += " when " + p.condition
	}
	return label
}
