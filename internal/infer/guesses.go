package infer

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// guesses are the parts that the lines about one function are made of.
type guesses struct {
	*explorer
	// outputs are what a call leaves, the result first. A fact may define each by those before it.
	outputs []*output
	changed map[string]bool // the regions that some path writes

	facts []guess // what may stand after ==>
	tests []guess // what may stand before it
	// routes holds, for each path, the tests that lead along it and that tell afterwards that it was taken.
	routes [][]*expr
}

// guess is a fact or a test that holds on some calls.
type guess struct {
	fact *expr
	// route is that of the path that suggests it, or -1.
	route int
	kind  kind
}

// kind says where a fact comes from, which tells how glad a reader will be of it.
type kind uint8

const (
	exact     kind = iota // what a path does
	unchanged             // what it leaves alone
	template              // a common relation
	special               // what it does if its loops make just so many passes
)

// output is a scalar that a call may change, or all the elements of an array.
type output struct {
	// term is the result or an opNew. For an array, it is the element at bound.
	term *expr
	// values are the constants that some path gives it.
	values []*expr
	// isConstant is set if no path gives it anything else.
	isConstant bool
}

func (o *output) isArray() bool { return o.term.mentions(bound) }

func (o *output) isInteger() bool { return !o.isArray() && o.term.typ.IsInteger() }

func (o *output) isTwoValued() bool { return o.isConstant && len(o.values) == 2 }

// before returns the value that an output had on entry, or nil if it had none.
func (o *output) before() *expr {
	if o.term.op != opNew || o.term.has(opResult) || o.term.args[0].root().name == "return" {
		return nil
	}
	return o.term.rewrite(onEntry)
}

func onEntry(e *expr) *expr {
	if e.op != opNew {
		return nil
	}
	return load(opOld, e.args[0].rewrite(onEntry), e.typ)
}

const maxOutputs = 16

func newGuesses(program *ir.Program, summaries *effects.Program, fn *ir.Function) *guesses {
	g := &guesses{changed: map[string]bool{}, explorer: &explorer{
		program: program, effects: summaries, fn: fn, spellings: map[*ir.Function][]spelling{}, subscripted: map[string]bool{},
	}}
	if t := fn.Type.Elem; t.IsScalar() {
		g.outputs = append(g.outputs, &output{term: build(expr{op: opResult, typ: t}), isConstant: true})
	}
	var outcomes []*outcome
	for _, how := range []reading{{}, {unroll: true}, {wrap: true}} {
		for _, p := range g.explore(how) {
			outcomes = append(outcomes, g.outcomesOf(p)...)
		}
	}
	for _, o := range outcomes {
		g.addOutputs(o)
	}
	for _, o := range outcomes {
		g.addFacts(o)
	}
	g.addAliases()
	g.addTemplates()
	return g
}

// addAliases takes the array of a parameter for changed if another of its type is, since a caller may pass the same twice.
func (g *guesses) addAliases() {
	for i := range g.fn.Params {
		for j := range g.fn.Params {
			written, other := parameter(g.fn, i), parameter(g.fn, j)
			if g.changed[written.region()] && written.isPointer() && other.isPointer() && ir.Compatible(written.pointee(), other.pointee()) {
				g.changed[other.region()] = true
			}
		}
	}
}

func (g *guesses) result() *output {
	if len(g.outputs) > 0 && g.outputs[0].term.op == opResult {
		return g.outputs[0]
	}
	return nil
}

// outcome is what a path does, in terms that a line can use wherever that is possible.
type outcome struct {
	tests []*expr
	// effects are the result and the last write to each address. Their address is the term of what they set.
	effects []write
	looped  bool
}

// outcomesOf returns the outcome of a path, and that with its loops run to their ends if that differs.
func (g *guesses) outcomesOf(p *path) []*outcome {
	o := &outcome{tests: p.tests, looped: p.looped}
	if result := g.result(); result != nil && p.result != nil {
		o.effects = append(o.effects, write{address: result.term, typ: result.term.typ, value: p.result})
	}
	for i, w := range p.writes {
		isLater := func(later write) bool { return later.isCell() && later.address.is(w.address) }
		if w.address.isInLocal() || w.isRead || slices.ContainsFunc(p.writes[i+1:], isLater) {
			continue
		}
		if g.changed[w.address.region()] = true; w.typ == nil || !w.typ.IsScalar() {
			continue
		}
		if base, _ := w.address.split(); w.value == nil && g.subscripted[base.region()] && base.op != opMember {
			w.address = step(base, bound)
		}
		w.address = load(opNew, p.onExit(w.address), w.typ)
		o.effects = append(o.effects, w)
	}
	ended := o
	for _, c := range p.counters {
		if at := slices.IndexFunc(c.ends, func(end loopEnd) bool { return slices.ContainsFunc(p.tests, end.test.is) }); at >= 0 {
			ended = ended.replace(c.symbol, c.ends[at].value)
		}
	}
	if ended == o {
		return []*outcome{o.named()}
	}
	return []*outcome{ended.named(), o.named()}
}

// onExit reads the pointers that lead to an address on exit, where the path has left them alone.
func (p *path) onExit(address *expr) *expr {
	switch address.op {
	case opMember, opFirst, opStep:
		return address.with(append([]*expr{p.onExit(address.args[0])}, address.args[1:]...)...)
	case opOld:
		if !slices.ContainsFunc(p.writes, func(w write) bool { return w.address.is(address.args[0]) }) {
			return load(opNew, p.onExit(address.args[0]), address.typ)
		}
	default:
	}
	return address
}

func (o *outcome) replace(old, by *expr) *outcome {
	other := &outcome{tests: slices.Clone(o.tests), effects: slices.Clone(o.effects), looped: o.looped}
	for i := range other.tests {
		other.tests[i] = other.tests[i].replace(old, by)
	}
	for i := range other.effects {
		w := &other.effects[i]
		for _, part := range []**expr{&w.address, &w.value, &w.lo, &w.hi} {
			if *part != nil {
				*part = (*part).replace(old, by)
			}
		}
	}
	return other
}

func isUnknown(e *expr) bool { return e.op == opUnknown }

// named calls each unknown by the first output that holds it: a new block by return, say, or a loop's counter by return - 1.
func (o *outcome) named() *outcome {
	for range 2 { // the second time for what is stored in a block that the first has named
		for i := range o.effects {
			w := o.effects[i]
			if !w.isCell() || w.address.has(opUnknown) || !w.value.has(opUnknown) {
				continue
			}
			if unknown := w.value.find(isUnknown); w.value == unknown {
				o = o.replace(unknown, w.address)
			} else if solution := solve(w.value, unknown, w.address); solution != nil && !solution.has(opUnknown) {
				o = o.replace(unknown, solution)
			}
		}
	}
	return o
}

func (g *guesses) addOutputs(o *outcome) {
	for _, w := range o.effects {
		term := w.address
		if term.op == opNew {
			if base, index := term.args[0].split(); base.op == opFirst || !index.isZero() || g.subscripted[base.region()] && base.op != opMember {
				term = load(opNew, step(base, bound), w.typ)
			}
		}
		if term.has(opUnknown) {
			continue
		}
		at := slices.IndexFunc(g.outputs, func(other *output) bool { return other.term.is(term) })
		if at < 0 && len(g.outputs) < maxOutputs {
			at, g.outputs = len(g.outputs), append(g.outputs, &output{term: term})
		}
		if at >= 0 && w.isCell() && !o.looped {
			if _, isConstant := w.value.constant(); isConstant {
				g.outputs[at].values = appendNew(g.outputs[at].values, w.value)
			} else {
				g.outputs[at].isConstant = false
			}
		}
	}
}

func appendNew(list []*expr, e *expr) []*expr {
	if slices.ContainsFunc(list, e.is) {
		return list
	}
	return append(list, e)
}

// subjectOf returns the position of the last output that e mentions, or -1.
func (g *guesses) subjectOf(e *expr) int {
	for i, o := range slices.Backward(g.outputs) {
		isPart := func(part *expr) bool {
			if !o.isArray() || part.op != opNew {
				return part.is(o.term)
			}
			return part.args[0].region() == o.term.args[0].region()
		}
		if e.find(isPart) != nil {
			return i
		}
	}
	return -1
}

func (g *guesses) addFacts(o *outcome) {
	route, how := len(g.routes), exact
	if o.looped {
		how = special
	}
	suggest := func(fact *expr, how kind) {
		if !fact.has(opUnknown) && fact.op != opConst {
			g.facts = append(g.facts, guess{fact, route, how})
		}
	}
	tests := g.signsOf(o)
	for _, test := range o.tests {
		if test.has(opUnknown) || test.op == opConst {
			continue
		}
		if (test.op == opQuantifier || g.subjectOf(test) >= 0 && test.has(opParam, opOld)) && !o.looped {
			suggest(test, how)
		}
		if test.op == opCompare && (!o.looped || isPlain(test)) {
			tests = appendNew(tests, test)
		}
	}
	g.routes = append(g.routes, tests)
	for _, test := range tests {
		g.addTest(test, how)
		if result := g.result(); result == nil || !test.args[0].is(result.term) || !result.isTwoValued() {
			g.addTest(negate(test), how)
		}
	}

	for i, w := range o.effects {
		if w.value == nil || w.value.is(w.address) {
			continue
		}
		for _, form := range append([]write{w}, byEarlier(w, o.effects[:i])...) {
			fact := relate(form.address, "==", form.value)
			if form.lo != nil {
				fact = forall(form.lo, form.hi, fact)
			}
			suggest(fact, how)
			if kept := keptBefore(fact); kept != nil {
				suggest(kept, unchanged)
			}
		}
	}
}

func (g *guesses) addTest(test *expr, how kind) {
	if test.op != opConst {
		g.tests = append(g.tests, guess{test, -1, how})
	}
}

// isPlain reports whether a test would make sense to somebody who has not traced a loop's first passes.
func isPlain(test *expr) bool { return !test.has(opBinary, opStep, opSum, opCast) }

// signsOf returns the tests of the result that tell an outcome from others.
func (g *guesses) signsOf(o *outcome) (signs []*expr) {
	result := g.result()
	if result == nil || len(o.effects) == 0 || o.effects[0].address != result.term {
		return nil
	}
	if value := o.effects[0].value; slices.ContainsFunc(result.values, value.is) {
		return []*expr{compare(result.term, "==", value)}
	}
	for _, other := range result.values[:min(len(result.values), 3)] {
		if value, _ := other.constant(); value < 0 && other.op == opConst && other.name == "" {
			signs = appendNew(signs, compare(result.term, ">=", number(0)))
		} else {
			signs = append(signs, compare(result.term, "!=", other))
		}
	}
	return signs
}

// byEarlier returns the forms of a write that name an earlier output in place of its value.
func byEarlier(w write, earlier []write) (forms []write) {
	for _, other := range earlier {
		if !other.isCell() || other.address.has(opUnknown) || other.value.is(other.address) {
			continue
		}
		if _, isConstant := other.value.constant(); isConstant {
			continue
		}
		form := w
		form.value = abbreviate(w.value, other.value, other.address)
		form.address = w.address.with(abbreviate(w.address.args[0], other.value, other.address))
		if w.lo != nil {
			form.lo, form.hi = abbreviate(w.lo, other.value, other.address), abbreviate(w.hi, other.value, other.address)
		}
		if form.value != w.value || !form.address.is(w.address) || form.hi != w.hi {
			forms = append(forms, form)
		}
	}
	return forms
}

// abbreviate writes name for value in e, also where value is some of the terms of a sum.
func abbreviate(e, value, name *expr) *expr {
	inner, _, _ := value.terms()
	return e.rewrite(func(part *expr) *expr {
		if part.is(value) {
			return name
		}
		if part.op != opSum || value.op != opSum {
			return nil
		}
		for _, factor := range []int64{1, -1} {
			rest := addTimes(part, value, -factor)
			if left, _, _ := rest.terms(); len(left) == len(part.args)-len(inner) {
				return addTimes(rest, name, factor)
			}
		}
		return nil
	})
}

// keptBefore says that the elements before those that a fact sets are as they were, or returns nil.
func keptBefore(fact *expr) *expr {
	var from *expr
	if fact.op == opQuantifier {
		from, fact = fact.args[0], fact.args[2]
	}
	element := fact.args[0]
	if element.op != opNew || element.args[0].op != opStep {
		return nil
	}
	base, index := element.args[0].split()
	if from == nil {
		from = index
	}
	if _, isConstant := from.constant(); isConstant || index.has(opBinary) || base.op == opFirst {
		return nil
	}
	each := load(opNew, step(base, bound), element.typ)
	return forall(number(0), plus(from, -1), relate(each, "==", each.rewrite(onEntry)))
}
