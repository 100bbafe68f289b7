package cli

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/validate"
)

// selection says which functions to check.
type selection struct {
	include *regexp.Regexp
	exclude []*regexp.Regexp
	// alone leaves the others out of the results.
	alone bool
}

func (s *selection) has(function string) bool {
	isExcluded := slices.ContainsFunc(s.exclude, func(pattern *regexp.Regexp) bool { return pattern.MatchString(function) })
	return !isExcluded && (s.include == nil || s.include.MatchString(function))
}

// hasPoint is true of a point that belongs to no function, unless --function names some.
func (s *selection) hasPoint(p *validate.Point) bool {
	function := daikon.ParsePoint(p.Name).Function
	return s.has(function) || function == "" && s.include == nil
}

// selectFunctions makes one pattern of --function and --exclude. No pattern can say "not", so it lists the names.
func (c *checker) selectFunctions(file *daikon.File) {
	if c.validate.Functions = c.selection.include; len(c.selection.exclude) == 0 {
		return
	}
	names := map[string]bool{"": true}
	for _, fn := range c.program.Funcs {
		names[fn.Name] = true
	}
	for _, p := range file.Points {
		names[p.Function] = true
	}
	if r := c.baseline.results; r != nil {
		for _, p := range r.Points {
			names[daikon.ParsePoint(p.Name).Function] = true
		}
		for i := 0; r.Record != nil && i < len(r.Record.Functions); i++ {
			names[r.Record.Functions[i].Name] = true
		}
	}
	selected := []string{`\b\B`} // matches nothing
	for _, name := range slices.Sorted(maps.Keys(names)) {
		if c.selection.has(name) {
			selected = append(selected, regexp.QuoteMeta(strings.ToValidUTF8(name, "\uFFFD")))
		}
	}
	c.validate.Functions = regexp.MustCompile("^(?:" + strings.Join(selected, "|") + ")$")
}

// checkSelection warns if no function is selected. Where the exit status is the point, that is an error: a slip must not pass a build.
func (c *checker) checkSelection(r *validate.Report, record *validate.Record) error {
	s := &c.selection
	hasFunction := func(p *validate.Point) bool { return daikon.ParsePoint(p.Name).Function != "" && s.hasPoint(p) }
	if c.validate.Functions == nil || slices.ContainsFunc(r.Points, hasFunction) || record != nil && len(record.Functions) > 0 {
		return nil
	}
	problem := fmt.Sprintf("--function %s matches no function that has a program point", s.include)
	if len(s.exclude) > 0 {
		problem = "no function that has a program point is left by --function and --exclude"
	}
	if c.baseline.path != "" || len(c.failOn) > 0 {
		return usagef("%s", problem)
	}
	c.con.warn(problem)
	return nil
}

// fails reports whether --fail-on matches a line of a function that was checked.
func (c *checker) fails(r *validate.Report) bool {
	matches := func(result *validate.Result) bool {
		return slices.Contains(c.failOn, string(result.Verdict)) || slices.Contains(c.failOn, string(result.Reason))
	}
	return slices.ContainsFunc(r.Points, func(p *validate.Point) bool {
		return c.selection.hasPoint(p) && slices.ContainsFunc(p.Results, matches)
	})
}
