package infer

import (
	"slices"
	"strings"
)

// group is proved lines with one condition, which may be written as one.
type group []*candidate

// join writes as one line the facts that read best together, and more if there would be too many lines.
func (f *function) join(chosen []*candidate, judge Judge) (lines []*Line) {
	groups := make([]group, len(chosen))
	for i, c := range chosen {
		groups[i] = group{c}
	}
	for _, isCrowded := range []bool{false, true} {
		for i := len(groups) - 1; i > 0 && (!isCrowded || len(groups) > maxLines); i-- {
			if at := slices.IndexFunc(groups[:i], func(g group) bool { return g.takes(groups[i], isCrowded) }); at >= 0 {
				groups[at] = append(groups[at], groups[i]...)
				groups = slices.Delete(groups, i, i+1)
			}
		}
	}
	joined := make([]*Line, len(groups))
	var open []*Line
	for i, g := range groups {
		if joined[i] = (&Line{Function: f.fn, Text: g.text()}); len(g) > 1 && f.bind(joined[i]) {
			open = append(open, joined[i])
		}
	}
	if len(open) > 0 {
		judge.Decide(open, shares[1])
	}
	for i, g := range groups {
		if joined[i].Status == Proved {
			lines = append(lines, joined[i])
			continue
		}
		for _, c := range g {
			lines = append(lines, &c.Line)
		}
	}
	return lines
}

// takes reports whether two groups can be one line, and unless lines are too many, whether they read better so.
func (g group) takes(other group, isCrowded bool) bool {
	a, b := g[0], other[0]
	if a.isIff || b.isIff || a.claim.op != opCompare || b.claim.op != opCompare || !slices.EqualFunc(a.cases, b.cases, slices.Equal) {
		return false
	}
	// A line says nothing of a call in which any of its variables is missing.
	for sample := range a.breaks {
		if applies, _ := a.appliesAt(sample); applies&asItWas != 0 && a.claim.trueIn.has(sample) != b.claim.trueIn.has(sample) {
			return false
		}
	}
	isAlike := a.claim.kind == unchanged && b.claim.kind == unchanged || len(g)+len(other) == 2 && chain(a.claim.predicate, b.claim.predicate) != ""
	return (isAlike || isCrowded) && len(slices.Concat(g, other).text()) <= maxLength
}

func (g group) text() string {
	facts := make([]string, len(g))
	for i, c := range g {
		facts[i] = c.claim.text
	}
	text := strings.Join(facts, " && ")
	if len(g) == 2 && chain(g[0].claim.predicate, g[1].claim.predicate) != "" {
		text = chain(g[0].claim.predicate, g[1].claim.predicate)
	}
	return spellLine(&predicate{text: text}, g[0].cases, false)
}
