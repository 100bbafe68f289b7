// Package compare finds what changed between two sets of invariants. It sees
// through spelling, and through renamings where both sets record their names (align.go).
// It shows one line stronger than another by their text, or else by the solver under
// every typing of their variables (solve.go): it has no C types at hand.
package compare

import (
	"cmp"
	"maps"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

// Point holds the changes at one program point.
type Point struct {
	Name    string // as the later report spells it, if that has the point
	Changes []Change
	// Function is where its function is, if either report says.
	Function *validate.Function
}

// Change is a line that differs. Before is nil if it was added, and After if it was removed.
type Change struct {
	Kind          Kind
	Before, After *validate.Result
	Strength      Strength // if Kind is Changed
	// Regression is set if Before was proved and no line that is proved now says as much, or for another Cause.
	Regression bool
	Cause      Cause // of a regression
	// Failure is the call that shows a new requirement, if there is one.
	Failure *validate.Failure
}

// Kind classifies a Change.
type Kind string

// The kinds of change.
const (
	Added   Kind = "added"
	Removed Kind = "removed"
	Changed Kind = "changed" // another line about the same variables took its place
	Verdict Kind = "verdict" // the line is the same, but not its verdict or what its proof is given
)

// Strength says how the new form of a line stands to the old. It is empty if that is not known.
type Strength string

// The strengths.
const (
	Stronger   Strength = "stronger"
	Weaker     Strength = "weaker"
	Equivalent Strength = "equivalent"
)

// Reports returns the points at which the reports differ. Neither the result
// nor its order depends on the order of their points and lines.
func Reports(before, after *validate.Report) []Point {
	if before.Record != nil && after.Record != nil {
		before = Align(before, after.Record)
	}
	blocks := map[place]*block{}
	locate := locator(before, after)
	for side, r := range []*validate.Report{before, after} {
		for _, p := range r.Points {
			at := locate(p.Name)
			if blocks[at] == nil {
				blocks[at] = &block{}
			}
			blocks[at].name, blocks[at].function = p.Name, cmp.Or(p.Function, blocks[at].function)
			for _, result := range p.Results {
				blocks[at].sides[side] = append(blocks[at].sides[side], line{result, Understand(result.Invariant)})
			}
		}
	}
	rules, solver := newRules(before, after), newSolver()
	points := rules.ofFunctions()
	for _, at := range slices.SortedFunc(maps.Keys(blocks), place.compare) {
		b := blocks[at]
		if rules.isGone(at) {
			continue
		}
		if changes := changesBetween(distinct(b.sides[0]), distinct(b.sides[1]), solver); len(changes) > 0 {
			points = append(points, Point{b.name, rules.apply(b.name, changes), b.function})
		}
	}
	return points
}

// block holds the lines of one point, before and after.
type block struct {
	name     string
	function *validate.Function
	sides    [2][]line
}

// place identifies a point, however it is spelt.
type place struct {
	function, source string
	kind             daikon.PointKind
	condition        string
}

func (p place) compare(q place) int {
	return cmp.Or(cmp.Compare(p.function, q.function), cmp.Compare(p.source, q.source),
		cmp.Compare(p.kind, q.kind), cmp.Compare(p.condition, q.condition))
}

// locator returns the function that finds the place of a point's name. The
// name of a static function holds the path of its file, which changes with the
// build; so the path counts only where a report has two functions of one name.
func locator(reports ...*validate.Report) func(name string) place {
	ambiguous := map[string]bool{}
	for _, r := range reports {
		sources := map[string]string{}
		for _, p := range r.Points {
			parsed := daikon.ParsePoint(p.Name)
			if source, seen := sources[parsed.Function]; seen && source != parsed.Source {
				ambiguous[parsed.Function] = true
			}
			sources[parsed.Function] = parsed.Source
		}
	}
	return func(name string) place {
		parsed := daikon.ParsePoint(name)
		if parsed.Kind == daikon.Other {
			return place{function: printable.Line(name)}
		}
		at := place{function: parsed.Function, kind: parsed.Kind, condition: Understand(parsed.Condition).key}
		if ambiguous[at.function] {
			at.source = printable.Line(parsed.Source)
		}
		return at
	}
}
