package report

import (
	"cmp"
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/text/printable"
	"github.com/invsift/invsift/validate"
)

// verdicts lists them in the order in which totals are told.
var verdicts = []validate.Verdict{validate.Proved, validate.Refuted, validate.Unknown}

// Totals counts the input's lines by verdict, and apart from them those that invsift added.
type Totals struct {
	Proved  int `json:"proved"`
	Refuted int `json:"refuted"`
	Unknown int `json:"unknown"`
	Added   int `json:"added,omitempty"`
	// Inferred counts those of the added lines that stand in for no other.
	Inferred int `json:"inferred,omitempty"`
}

// Count returns the totals of r.
func Count(r *validate.Report) Totals {
	var t Totals
	for _, p := range r.Points {
		for _, result := range p.Results {
			if result.Inferred {
				t.Inferred++
			}
			if result.WeakenedFrom != "" || result.Inferred {
				t.Added++
			} else {
				*t.of(result.Verdict)++
			}
		}
	}
	return t
}

// of returns the counter of the verdict v.
func (t *Totals) of(v validate.Verdict) *int {
	switch v {
	case validate.Proved:
		return &t.Proved
	case validate.Refuted:
		return &t.Refuted
	default:
		return &t.Unknown
	}
}

// Lines returns the number of all lines, added ones included.
func (t Totals) Lines() int { return t.Proved + t.Refuted + t.Unknown + t.Added }

// SummaryOptions tune Summary.
type SummaryOptions struct {
	Color bool
	// SolverWanted says that an SMT solver would have been used, had one been installed.
	SolverWanted bool
	// Functions, if set, matches the functions that were checked.
	Functions *regexp.Regexp
}

// Summary returns the totals of r on one line, then any hints on how to get more from it.
func Summary(r *validate.Report, o SummaryOptions) (totals string, hints []string) {
	t := Count(r)
	totals = count(t.Lines()-t.Added, "invariant")
	for i, v := range verdicts {
		text := fmt.Sprintf("%d %s", *t.of(v), v)
		if *t.of(v) > 0 {
			text = painter(o.Color).verdict(v, text)
		}
		totals += []string{": ", ", ", ", "}[i] + text
	}
	reasons := countReasons(r, o.Functions)
	var told []string
	for _, reason := range slices.Sorted(maps.Keys(reasons)) {
		told = append(told, fmt.Sprintf("%d %s", reasons[reason], reason))
	}
	if len(told) > 0 {
		totals += " (" + printable.Line(strings.Join(told, ", ")) + ")"
	}
	if weaker := t.Added - t.Inferred; weaker > 0 {
		totals += "; " + count(weaker, "weaker line") + " added"
	}
	if inferred := count(t.Inferred, "line") + " inferred and proved"; t.Inferred > 0 && t.Inferred == t.Lines() {
		totals = inferred
	} else if t.Inferred > 0 {
		totals += "; " + inferred
	}
	if bugs := len(likelyBugs(r, Options{})); bugs > 0 {
		totals += "; " + painter(o.Color).verdict(validate.Refuted, count(bugs, "likely bug"))
	}
	if r.Context == validate.LibraryContext {
		totals += "; owned types: " + printable.Line(cmp.Or(strings.Join(r.OwnedTypes, ", "), "none"))
	}
	return totals, summaryHints(r, t, reasons[validate.Budget], o)
}

// countReasons counts the unknown lines by reason. Those of a function that was not checked ran out of no budget.
func countReasons(r *validate.Report, checked *regexp.Regexp) map[validate.Reason]int {
	reasons := map[validate.Reason]int{}
	for _, p := range r.Points {
		for _, result := range p.Results {
			switch {
			case result.Verdict != validate.Unknown:
			case checked != nil && p.Function != nil && !checked.MatchString(p.Function.Name):
				reasons["not selected"]++
			default:
				reasons[result.Reason]++
			}
		}
	}
	return reasons
}

// Counter-examples that break an ENTER line are common once there are this
// many, and they are this share of all.
const (
	commonCount = 3
	commonShare = 0.25
)

func summaryHints(r *validate.Report, t Totals, tooHard int, o SummaryOptions) []string {
	outsideEnter := 0
	for _, p := range r.Points {
		for _, result := range p.Results {
			if c := result.Counterexample; c != nil && len(c.BreaksEnter) > 0 {
				outsideEnter++
			}
		}
	}
	hints := bugHints(r)
	if absent := absentFunctions(r); len(absent) > 0 {
		lacking := "the function " + absent[0]
		if len(absent) > 1 {
			lacking = fmt.Sprintf("%d functions, such as %s", len(absent), absent[0])
		}
		hints = append(hints, "the sources lack "+lacking+"; is a file or a -D flag missing?")
	}
	if tooHard > 0 && o.SolverWanted && r.Solver == "" && !r.Interrupted {
		hints = append(hints, fmt.Sprintf("installing z3 or cvc5 would add reasoning about bits, products, floats and arrays, and may decide up to %s",
			count(tooHard, "more line")))
	}
	if r.Context == validate.FunctionContext && outsideEnter >= commonCount && float64(outsideEnter) >= commonShare*float64(t.Refuted) {
		remedy := "--context contract assumes those lines, and --context program counts only the calls that main makes"
		if r.IsLibrary {
			remedy = "--context library counts only the calls that a client of the sources can bring about"
		}
		hints = append(hints, fmt.Sprintf("%d of the %d counter-examples break an ENTER line; %s", outsideEnter, t.Refuted, remedy))
	}
	return hints
}

// absentFunctions returns the names of the functions that have lines but no source.
func absentFunctions(r *validate.Report) []string {
	var names []string
	for _, f := range functions(r) {
		lacksSource := func(p point) bool { return len(p.Results) > 0 && p.Results[0].Reason == validate.NoSource }
		if f.source == nil && slices.ContainsFunc(f.points, lacksSource) {
			names = append(names, f.name)
		}
	}
	return names
}
