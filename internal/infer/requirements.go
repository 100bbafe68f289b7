package infer

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// requirement is a need, bound at entry.
type requirement struct {
	*predicate
	tests condition
	lines map[string]*Line
}

func (f *function) addNeeds(g *guesses, s speller) {
	s.atEntry = true
	at := func(e *expr) *predicate { return f.predicate(f.Enter, e, s, -1) }
	for _, n := range slices.Concat(g.needs, g.lengths()) {
		r := &requirement{predicate: at(n.condition), lines: map[string]*Line{}}
		for _, test := range n.tests {
			if test.op == opCompare && !test.has(opUnknown) && at(test) != nil {
				r.tests = append(r.tests, at(test))
			}
		}
		if r.predicate != nil {
			f.needs = append(f.needs, r)
		}
	}
}

// lengths guesses that each integer parameter is the length of each array.
func (g *guesses) lengths() (needs []need) {
	for i := range g.fn.Params {
		for j := range g.fn.Params {
			if array, n := parameter(g.fn, i), parameter(g.fn, j); array.op == opParam && g.subscripted[array.region()] && n.typ.Kind == ir.Int && n.typ.Size > 1 {
				needs = append(needs, need{condition: relate(build(expr{op: opLiteral, name: "size(" + array.name + "[])"}), ">=", n)})
			}
		}
	}
	return needs
}

// requirements returns a line for each need that every sample meets: always, or under one of the tests that lead to it.
func (f *function) requirements() (lines []*Line) {
	var stated []*predicate
	for _, r := range f.needs {
		if slices.Contains(stated, r.predicate) || !f.suffices(r.tests, r.predicate) {
			continue
		}
		backwards := slices.Clone(r.tests)
		slices.Reverse(backwards)
		tests := loosen(r.tests, backwards, func(looser condition) bool { return f.suffices(looser, r.predicate) })
		text := spellLine(r.predicate, []condition{tests}, false)
		if len(tests) > 1 || len(text) > maxLength {
			continue
		}
		if r.lines[text] == nil {
			r.lines[text] = &Line{Function: f.fn, Enter: true, Text: text}
		}
		if line := r.lines[text]; line.Status != Refuted && line.Status != Undecided {
			lines, stated = append(lines, line), append(stated, r.predicate)
		}
	}
	return lines[:min(len(lines), maxLines)]
}
