package infer

import (
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
)

// function is the work on one Subject.
type function struct {
	*Subject
	table
	fn *ir.Function

	byText map[string]*predicate // nil for text that does not bind
	claims []*claim
	tests  []*predicate
	// routes are those of the guesses, and distinctRoutes those without repeats.
	routes, distinctRoutes []condition
	needs                  []*requirement

	candidates map[string]*candidate
	// known stands for the Subject's Proved lines.
	known []*candidate
}

// Limits on the size of the table.
const (
	maxTests  = 160
	maxClaims = 900
)

func newFunction(program *ir.Program, summaries *effects.Program, subject *Subject) *function {
	f := &function{Subject: subject, fn: subject.Function, byText: map[string]*predicate{}, candidates: map[string]*candidate{}}
	g := newGuesses(program, summaries, f.fn)
	s := speller{changed: g.changed, subscripted: g.subscripted, variable: unusedName(f.fn)}
	for _, o := range g.outputs {
		f.cells = append(f.cells, f.bindOutput(o, s))
	}
	at := func(e *expr) *predicate { return f.predicate(f.Exit, e, s.spell(e), g.subjectOf(e)) }
	tests := map[string]*predicate{}
	for _, test := range g.tests {
		for _, e := range []*expr{test, negate(test)} {
			if _, isNoted := tests[e.key]; isNoted || e.op == opConst || len(f.tests) == maxTests {
				continue
			}
			p := at(e)
			if tests[e.key] = p; p != nil && !p.isTest {
				p.isTest, f.tests = true, append(f.tests, p)
			}
		}
	}
	for _, route := range g.routes {
		var bound condition
		for _, test := range route {
			if p := tests[test.key]; p != nil && !slices.Contains(bound, p) {
				bound = append(bound, p)
			}
		}
		if f.routes = append(f.routes, bound); !slices.ContainsFunc(f.distinctRoutes, func(other condition) bool { return slices.Equal(other, bound) }) {
			f.distinctRoutes = append(f.distinctRoutes, bound)
		}
	}
	f.addClaims(g.facts, at)
	f.addNeeds(g, s)
	return f
}

// unusedName returns a name for the variable of a quantifier.
func unusedName(fn *ir.Function) string {
	for _, name := range []string{"i", "j", "k"} {
		if !slices.ContainsFunc(fn.Params, func(param *ir.Value) bool { return param.Name == name }) {
			return name
		}
	}
	return "at"
}

func (f *function) bindOutput(o *output, s speller) *cell {
	term := o.term.replace(bound, number(0))
	v, err := f.Binder.Variable(f.Exit, s.spell(term))
	if err != nil || v.Len != nil || term.op != opResult && v.Value.Op != formula.Load {
		return nil
	}
	return &cell{output: o, variable: v}
}

// predicate returns the column for some text, or nil if that is too long or does not bind.
func (f *function) predicate(point *daikon.Point, e *expr, text string, subject int) *predicate {
	key := point.Name + text
	p, found := f.byText[key]
	if found || len(text) > maxLength {
		return p
	}
	if line, err := f.Binder.Text(point, text); err == nil {
		p = &predicate{expr: e, text: text, line: f.evaluator.Compile(line), subject: subject}
		if f.predicates = append(f.predicates, p); subject >= 0 && f.cells[subject] != nil {
			f.cells[subject].about = append(f.cells[subject].about, p)
		}
	}
	f.byText[key] = p
	return p
}

func (f *function) addClaims(guesses []guess, at func(*expr) *predicate) {
	slices.SortStableFunc(guesses, func(a, b guess) int { return int(a.kind) - int(b.kind) })
	byKey, byPredicate := map[string]*claim{}, map[*predicate]*claim{}
	for _, guess := range guesses {
		c, isNoted := byKey[guess.fact.key]
		if !isNoted && len(f.claims) < maxClaims {
			p := at(guess.fact)
			if c = byPredicate[p]; c == nil && p != nil {
				c = &claim{predicate: p, kind: guess.kind}
				byPredicate[p], f.claims = c, append(f.claims, c)
			}
			byKey[guess.fact.key] = c
		}
		if c != nil && guess.route >= 0 && len(c.routes) < maxRoutes {
			if !slices.ContainsFunc(c.routes, func(other int) bool { return slices.Equal(f.routes[other], f.routes[guess.route]) }) {
				c.routes = append(c.routes, guess.route)
			}
		}
	}
}

// requirement is a need, bound at entry.
type requirement struct {
	*predicate
	tests condition
	lines map[string]*Line
}

func (f *function) addNeeds(g *guesses, s speller) {
	s.atEntry = true
	at := func(e *expr) *predicate { return f.predicate(f.Enter, e, s.spell(e), -1) }
	for _, n := range g.needs {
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

// requirements returns a line for each need that every sample meets: always, or under one of the tests that lead to it.
func (f *function) requirements() (lines []*Line) {
	var stated []*predicate
	for _, r := range f.needs {
		if slices.Contains(stated, r.predicate) || !f.suffices(r.tests, r.predicate) {
			continue
		}
		backwards := slices.Clone(r.tests)
		slices.Reverse(backwards)
		tests := f.loosen(r.tests, r.predicate, backwards)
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
