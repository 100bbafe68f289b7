package compare

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/validate"
)

// Cause says what kind of regression a Change is.
type Cause string

// The causes.
const (
	False       Cause = "false"       // a line that was proved is refuted
	Unproved    Cause = "unproved"    // it is unknown, missing or weaker, or is given more
	Vacuous     Cause = "vacuous"     // it is still proved, but applies to no call
	Gone        Cause = "gone"        // a public function is no longer there, or no longer public
	Requirement Cause = "requirement" // a call that returned no longer does
)

// IsVacuous reports whether a line is proved only because it applies to no call.
func IsVacuous(r *validate.Result) bool {
	return slices.ContainsFunc(r.Assumptions, func(a validate.Assumption) bool { return a.Kind == validate.Vacuous })
}

// HasRequirements reports whether callers may pass anything in a context, so that a call which stops working is a regression.
func HasRequirements(context validate.Context) bool {
	return context == validate.FunctionContext || context == validate.LibraryContext
}

// Helpers returns a test for the points of r that are free to change: in the library context, those of functions that no client can call.
func Helpers(r *validate.Report) func(point *daikon.Point) bool {
	defined := definitionsOf(r.Record)
	return func(point *daikon.Point) bool {
		if r.Context != validate.LibraryContext || point.Kind == daikon.Other {
			return false
		}
		if d := defined.of(point); d != nil {
			return !d.Public
		}
		return point.Source != ""
	}
}

// rules are the grounds for a regression that take more than the lines of one point.
type rules struct {
	before, after *validate.Report
	isHelper      func(*daikon.Point) bool
	gone          []*validate.Definition
	goneNames     map[string]bool
}

func newRules(before, after *validate.Report) *rules {
	r := &rules{before: before, after: after, isHelper: Helpers(before), goneNames: map[string]bool{}}
	if before.Record == nil || after.Record == nil {
		return r
	}
	// A record that is not full says nothing of a function without a point.
	listed := map[string]bool{}
	for _, p := range after.Points {
		listed[daikon.ParsePoint(p.Name).Function] = true
	}
	now := definitionsOf(after.Record)
	for _, d := range before.Record.Functions {
		isPublic := slices.ContainsFunc(now[d.Name], func(d *validate.Definition) bool { return d.Public })
		if d.Public && !d.Static && !isPublic && (after.Record.Full || listed[d.Name]) {
			r.gone, r.goneNames[d.Name] = append(r.gone, d), true
		}
	}
	return r
}

// isGone reports whether a point belongs to a function that is gone, whose lines are not listed one by one.
func (r *rules) isGone(at place) bool {
	return r.goneNames[at.function] && at.kind != daikon.Other && at.source == ""
}

// ofFunctions returns the regressions that belong to no line, under the name of their function.
func (r *rules) ofFunctions() (points []Point) {
	for _, d := range r.gone {
		names := make([]string, len(d.Params))
		for i, param := range d.Params {
			names[i] = param.Name
		}
		was := &validate.Result{Invariant: d.Name + "(" + strings.Join(names, ", ") + ")"}
		points = append(points, Point{Name: d.Name, Changes: []Change{{Kind: Removed, Before: was, Regression: true, Cause: Gone}}})
	}
	for _, failure := range r.after.Failures {
		if failure.Breaks != "" {
			continue
		}
		if len(points) == 0 || points[len(points)-1].Name != failure.Function {
			points = append(points, Point{Name: failure.Function})
		}
		call, p := &validate.Result{Invariant: failure.Call}, &points[len(points)-1]
		p.Changes = append(p.Changes, Change{Kind: Verdict, Before: call, After: call, Regression: true, Cause: Requirement, Failure: &failure})
	}
	slices.SortStableFunc(points, func(a, b Point) int { return strings.Compare(a.Name, b.Name) })
	return points
}

// apply settles which of the changes at a point are regressions, and why.
func (r *rules) apply(name string, changes []Change) []Change {
	point := daikon.ParsePoint(name)
	for i := range changes {
		switch c := &changes[i]; {
		case r.isHelper(point):
			c.Regression = false
		case c.Regression && c.Kind == Verdict && c.After.Verdict == validate.Refuted:
			c.Cause = False
		case c.Regression && c.After != nil && IsVacuous(c.After) && !IsVacuous(c.Before):
			c.Cause = Vacuous
		case c.Regression:
			c.Cause = Unproved
		case point.Kind == daikon.Enter && c.Kind == Verdict && c.Before.Verdict == validate.Refuted && c.After.Verdict == validate.Proved:
			if c.Failure = r.failureOf(point, c.After); c.Failure != nil || r.isCallersChoice(c.After) {
				c.Regression, c.Cause = true, Requirement
			}
		}
	}
	return changes
}

func (r *rules) failureOf(point *daikon.Point, line *validate.Result) *validate.Failure {
	for _, failure := range r.after.Failures {
		if failure.Function == point.Function && failure.Breaks == line.Invariant {
			return &failure
		}
	}
	return nil
}

// isCallersChoice reports whether a caller can surely still break an ENTER line. If the line is
// proved even so, no such call returns. A global may have become a constant, and the
// objects of a library may no longer get into some state.
func (r *rules) isCallersChoice(line *validate.Result) bool {
	m := Understand(line.Invariant)
	if r.before.Context != r.after.Context || !HasRequirements(r.after.Context) || line.FromType || m.tree == nil {
		return false
	}
	for n := range m.tree.Walk() {
		if n.Kind == syntax.Name && strings.HasPrefix(n.Text, "::") || r.after.Context == validate.LibraryContext && isVariable(n) && n.Kind != syntax.Name {
			return false
		}
	}
	return true
}
