package gate

import (
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/validate"
)

// ContextOf returns the context that a result was checked in, or "" if it does not show.
func ContextOf(r *validate.Report) validate.Context {
	showsContract := func(result *validate.Result) bool {
		return len(givensOf(result)) > 0 || strings.HasPrefix(result.Detail, string(validate.Assumed)+":")
	}
	if r.Context == "" && slices.ContainsFunc(r.Points, func(p *validate.Point) bool { return slices.ContainsFunc(p.Results, showsContract) }) {
		return validate.ContractContext
	}
	return r.Context
}

func givensOf(r *validate.Result) (givens []string) {
	for _, a := range r.Assumptions {
		if a.Kind == validate.Given {
			givens = append(givens, a.Text)
		}
	}
	return givens
}

// restate returns the part of a baseline that is about the selected functions, in the names of now.
func (s *Sources) restate(baseline *validate.Report, now *validate.Record) *validate.Report {
	old := *baseline
	if old.Context = s.options.Context; old.Record == nil {
		old.Record = reconstruct(baseline, now)
	}
	r := compare.Align(&old, now)
	r.Points = slices.DeleteFunc(withGivens(r.Points), func(p *validate.Point) bool {
		point := daikon.ParsePoint(p.Name)
		return point.Kind != daikon.Other && !s.selects(point.Function)
	})
	r.Record.Functions = slices.DeleteFunc(r.Record.Functions, func(d *validate.Definition) bool { return !s.selects(d.Name) })
	return r
}

// withGivens puts back the ENTER lines that proofs are given, which --keep may have left out.
func withGivens(points []*validate.Point) []*validate.Point {
	type entryLine struct{ function, text string }
	functionOf := func(p *validate.Point) string {
		function, _, _ := strings.Cut(p.Name, ":::")
		return function
	}
	listed := map[entryLine]bool{}
	for _, p := range points {
		if daikon.ParsePoint(p.Name).Kind == daikon.Enter {
			for _, result := range p.Results {
				listed[entryLine{functionOf(p), result.Invariant}] = true
			}
		}
	}
	var all []*validate.Point
	for _, p := range points {
		entry := &validate.Point{Name: functionOf(p) + ":::ENTER"}
		for _, result := range p.Results {
			for _, text := range givensOf(result) {
				if line := (entryLine{functionOf(p), text}); !listed[line] {
					listed[line] = true
					entry.Results = append(entry.Results, &validate.Result{Invariant: text, Raw: text, Verdict: validate.Unknown, Reason: validate.Assumed})
				}
			}
		}
		if len(entry.Results) > 0 {
			all = append(all, entry)
		}
		all = append(all, p)
	}
	return all
}

// reconstruct makes up for the record that a baseline lacks, from its points, its lines and its counter-examples.
func reconstruct(baseline *validate.Report, now *validate.Record) *validate.Record {
	type name struct{ source, function string }
	var order []name
	results, points := map[name][]*validate.Result{}, map[name]*daikon.Point{}
	for _, p := range baseline.Points {
		point := daikon.ParsePoint(p.Name)
		key := name{point.Source, point.Function}
		if points[key] == nil && point.Kind != daikon.Other {
			points[key], order = point, append(order, key)
		}
		results[key] = append(results[key], p.Results...)
	}
	record, today := &validate.Record{}, compare.Definitions(now)
	for _, key := range order {
		point, current := points[key], today(points[key])
		d := &validate.Definition{Name: key.function, File: key.source, Static: key.source != ""}
		wasThere := slices.ContainsFunc(results[key], func(r *validate.Result) bool { return r.Verdict != validate.Unknown })
		switch {
		case current != nil:
			d.Params = formerParameters(current, results[key], now)
			// A short name does not say whether its function was static, and no name whether the API had it.
			d.Static = d.Static || current.Static && !strings.HasPrefix(point.Name, "..")
			d.Public = current.Public || !d.Static && current.Static
		case wasThere:
			d.Public = !d.Static
		default:
			continue
		}
		record.Functions = append(record.Functions, d)
	}
	return record
}

// argumentName matches what is left of an argument of a counter-example, once its value is flattened.
var (
	argumentName = regexp.MustCompile(`(?:^|, )([A-Za-z_]\w*)=`)
	nestedValue  = regexp.MustCompile(`"(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|\{[^{}"']*\}`)
)

// formerParameters returns the parameters of d under the names that some earlier results use. A
// counter-example lists them all. Without one, a single name that has gone is a single one that is unused.
func formerParameters(d *validate.Definition, results []*validate.Result, now *validate.Record) []validate.Variable {
	params := slices.Clone(d.Params)
	used := map[string]bool{}
	for _, result := range results {
		call := result.Detail
		if result.Counterexample != nil {
			call = result.Counterexample.Text
		}
		if names := argumentNames(d.Name, call); result.Verdict == validate.Refuted && len(names) == len(params) {
			for i, name := range names {
				params[i].Name = name
			}
			return params
		}
		for _, name := range namesIn(result.Invariant) {
			used[name] = used[name] || result.Verdict != validate.Unknown && name != "return" && !strings.HasPrefix(name, "::")
		}
	}
	var unused, gone []string
	for _, param := range params {
		if !used[param.Name] {
			unused = append(unused, param.Name)
		}
		delete(used, param.Name)
	}
	for name, isUsed := range used {
		isKnown := slices.ContainsFunc(now.Globals, func(g validate.Variable) bool { return g.Name == name }) ||
			slices.ContainsFunc(now.Constants, func(k validate.Constant) bool { return k.Name == name })
		if isUsed && !isKnown {
			gone = append(gone, name)
		}
	}
	if len(gone) == 1 && len(unused) == 1 {
		params[slices.IndexFunc(params, func(v validate.Variable) bool { return v.Name == unused[0] })].Name = gone[0]
	}
	return params
}

// argumentNames returns the names in a text such as "foo(n=1, p={.x=2}) returns 1".
func argumentNames(function, text string) (names []string) {
	text, found := strings.CutPrefix(text, function+"(")
	for found && nestedValue.MatchString(text) {
		text = nestedValue.ReplaceAllString(text, "")
	}
	text, _, _ = strings.Cut(text, ")")
	for _, match := range argumentName.FindAllStringSubmatch(text, -1) {
		if found {
			names = append(names, match[1])
		}
	}
	return names
}

// LacksCalls reports whether a baseline could hold calls, and does not.
func LacksCalls(r *validate.Report) bool { return compare.HasRequirements(r.Context) && !r.Record.Full }
