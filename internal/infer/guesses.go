package infer

import (
	"cmp"
	"maps"
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// guesses are the parts that the lines about one function are made of.
type guesses struct {
	*explorer
	// outputs are what a call leaves, the result first. A fact may define each by those before it.
	outputs   []*output
	changed   map[string]bool // the regions that some path writes
	numWrites map[string]int  // by region, on all paths together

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

// addValue notes a constant, once for each number and by a name if any path has one for it.
func (o *output) addValue(value *expr) {
	if at := o.indexOf(value); at < 0 {
		o.values = append(o.values, value)
	} else if o.values[at].name == "" {
		o.values[at] = value
	}
}

func (o *output) indexOf(value *expr) int {
	return slices.IndexFunc(o.values, func(other *expr) bool {
		difference, isConstant := subtract(value, other).constant()
		return isConstant && difference == 0
	})
}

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
	g := &guesses{changed: map[string]bool{}, numWrites: map[string]int{}, explorer: &explorer{
		program: program, effects: summaries, fn: fn, spellings: map[*ir.Function][]spelling{}, subscripted: map[string]bool{},
	}}
	if t := fn.Type.Elem; t.IsScalar() {
		g.outputs = append(g.outputs, &output{term: build(expr{op: opResult, typ: t}), isConstant: true})
	}
	var outcomes []*outcome
	for _, how := range []reading{{}, {unroll: true}, {wrap: true}} {
		paths := g.explore(how)
		for _, p := range paths {
			for _, w := range p.writes {
				g.numWrites[w.address.region()]++
			}
		}
		for _, p := range paths {
			outcomes = append(outcomes, g.outcomesOf(p)...)
		}
	}
	for _, o := range outcomes {
		g.addOutputs(o)
	}
	slices.SortStableFunc(g.outputs, func(a, b *output) int {
		return cmp.Or(precedence(a.term)-precedence(b.term), distance(a.term)-distance(b.term))
	})
	for _, o := range outcomes {
		g.addFacts(o)
	}
	g.addAliases()
	g.addTemplates()
	return g
}

// addAliases takes every array behind a pointer for changed if anything is, since the two may overlap.
func (g *guesses) addAliases() {
	if len(g.changed) > 0 {
		maps.Copy(g.changed, g.subscripted)
	}
}

func (g *guesses) result() *output {
	if len(g.outputs) > 0 && g.outputs[0].term.op == opResult {
		return g.outputs[0]
	}
	return nil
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
				g.outputs[at].addValue(w.value)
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
