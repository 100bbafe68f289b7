package infer

import (
	"slices"

	"github.com/invsift/invsift/daikon"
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
	undecided  []*candidate
	// known stands for the Subject's Known lines, once for each output that they mention.
	known []*candidate
}

// Limits on the size of the table.
const (
	maxTests  = 160
	maxClaims = 900
)

func newFunction(g *guesses, subject *Subject, judge Judge) *function {
	f := &function{Subject: subject, fn: subject.Function, byText: map[string]*predicate{}, candidates: map[string]*candidate{}}
	f.rows = map[tableRow]int{}
	s := speller{changed: g.changed, subscripted: g.subscripted, variable: unusedName(f.fn)}
	f.doubtFrame(g, s, judge)
	for _, o := range g.outputs {
		f.cells = append(f.cells, f.bindOutput(o, s))
	}
	at := func(e *expr) *predicate { return f.predicate(f.Exit, e, s, g.subjectOf(e)) }
	f.addTests(g, at)
	f.addClaims(g.facts, at)
	f.addSeeds()
	f.addRivals()
	f.addKnown()
	f.addNeeds(g, s)
	f.addUsual()
	return f
}

func byKind(a, b guess) int { return int(a.kind) - int(b.kind) }

// doubtFrame takes what the function reads for changed, unless it is proved not to be. Another pointer may lead to it.
func (f *function) doubtFrame(g *guesses, s speller, judge Judge) {
	const most = 16
	var reads []*expr
	var lines []*Line
	for _, guess := range slices.Concat(g.tests, g.facts) {
		guess.fact.each(func(read *expr) {
			if read.op != opOld || read.has(opBound, opStep, opNew, opResult) || s.needsOrig(read) || len(reads) == most || slices.ContainsFunc(reads, read.is) {
				return
			}
			if line := (&Line{Function: f.fn, Text: s.spell(read) + " == orig(" + s.spell(read) + ")"}); f.bind(line) {
				reads, lines = append(reads, read), append(lines, line)
			}
		})
	}
	judge.Try(lines)
	for i, read := range reads {
		if lines[i].Status != Proved {
			g.changed[read.args[0].region()] = true
		}
	}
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
	if err == nil && v.Value.Op == formula.Wrap {
		v.Value = v.Value.Args[0] // an enum is read as an int
	}
	if err != nil || v.Len != nil || term.op != opResult && v.Value.Op != formula.Load {
		return nil
	}
	return &cell{output: o, variable: v}
}

// predicate returns the column for e, or nil if its text is too long or does not bind.
func (f *function) predicate(point *daikon.Point, e *expr, s speller, subject int) *predicate {
	text := s.spell(e)
	key := point.Name + text
	p, found := f.byText[key]
	if found || len(text) > maxLength {
		return p
	}
	if line, err := f.Binder.Text(point, text); err == nil {
		p = &predicate{expr: e, text: text, line: f.evaluator.Compile(line), subject: subject}
		p.isLong = e.has(opQuantifier, opSlice)
		p.isPositional = e.find(func(part *expr) bool { return part.op == opStep && part.args[1].has(opResult, opNew) }) != nil
		if e.op == opCompare {
			p.left, p.right = s.within(e.args[0], adding), s.within(e.args[1], adding)
		}
		if f.predicates = append(f.predicates, p); subject >= 0 && f.cells[subject] != nil {
			f.cells[subject].about = append(f.cells[subject].about, p)
		}
	}
	f.byText[key] = p
	return p
}

func (f *function) addClaims(guesses []guess, at func(*expr) *predicate) {
	slices.SortStableFunc(guesses, byKind)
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

func (f *function) addKnown() {
	const most = 64
	for _, text := range f.Known {
		line, err := f.Binder.Text(f.Exit, text)
		if err != nil || len(text) > maxLength || len(f.known) >= most {
			continue
		}
		for subject, c := range f.cells {
			if c != nil && line.Body.Contains(func(part *formula.Expr) bool { return part == c.variable.Value }) {
				p := &predicate{text: text, line: f.evaluator.Compile(line), subject: subject}
				f.predicates, c.about = append(f.predicates, p), append(c.about, p)
				f.known = append(f.known, &candidate{claim: &claim{predicate: p}, cases: []condition{nil}, subject: subject})
			}
		}
	}
}

// addRivals tells each output what the paths of the code may give it.
func (f *function) addRivals() {
	const most = 16
	for _, c := range f.claims {
		if c.kind != exact || c.subject < 0 || c.op != opCompare || c.name != "==" || c.args[1].op == opConst {
			continue
		}
		if cell := f.cells[c.subject]; cell != nil && cell.term.is(c.args[0]) && len(cell.rivals) < most {
			if v, err := f.Binder.Variable(f.Exit, c.right); err == nil && v.Len == nil && v.Value.Sort == cell.variable.Value.Sort {
				cell.rivals = append(cell.rivals, v)
			}
		}
	}
}

// addUsual notes that a const char * is meant to be null or text.
func (f *function) addUsual() {
	for i := range f.fn.Params {
		if param := parameter(f.fn, i); param.isPointer() && param.pointee().Name == "char" && param.pointee().Const {
			if v, err := f.Binder.Variable(f.Enter, "strlen("+param.name+")"); err == nil {
				b := f.Binder.Builder()
				f.usual = append(f.usual, b.Or(v.Present, b.Eq(b.Param(i, param.typ), b.Null())))
			}
		}
	}
}

// addTests binds the tests and the routes.
func (f *function) addTests(g *guesses, at func(*expr) *predicate) {
	tests := map[string]*predicate{}
	slices.SortStableFunc(g.tests, byKind)
	for _, test := range g.tests {
		if _, isNoted := tests[test.fact.key]; isNoted || len(f.tests) == maxTests {
			continue
		}
		p := at(test.fact)
		if tests[test.fact.key] = p; p != nil && !p.isTest {
			p.isTest, p.testKind, f.tests = true, test.kind, append(f.tests, p)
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
}
