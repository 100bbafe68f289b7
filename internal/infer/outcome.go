package infer

import (
	"cmp"
	"slices"
)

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
	slices.SortStableFunc(o.effects, func(a, b write) int { return precedence(a.address) - precedence(b.address) })
	ended := o
	for _, c := range p.counters {
		if at := slices.IndexFunc(c.ends, func(end loopEnd) bool { return slices.ContainsFunc(p.tests, end.test.is) }); at >= 0 {
			ended = ended.replace(c.symbol, c.ends[at].value)
		}
	}
	if ended == o {
		return []*outcome{g.named(o)}
	}
	return []*outcome{g.named(ended), g.named(o)}
}

// precedence orders the outputs, so that the state is told in terms of the results, and an array in terms of the rest.
func precedence(output *expr) int {
	switch {
	case output.op == opResult:
		return 0
	case output.args[0].op == opParam:
		return 1
	case output.mentions(bound):
		return 3
	}
	return 2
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

// distance counts the pointers in memory that lead to an output.
func distance(output *expr) (links int) {
	output.each(func(part *expr) {
		if part.op == opOld || part.op == opNew {
			links++
		}
	})
	return links
}

func isUnknown(e *expr) bool { return e.op == opUnknown }

// named calls each unknown by the nearest output that holds it: a new block by return, say, or a loop's counter by return - 1.
// Of two that are as near, it takes the one that is written more often, so that the paths agree.
func (g *guesses) named(o *outcome) *outcome {
	order := make([]int, len(o.effects))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int {
		a, b := o.effects[i].address, o.effects[j].address
		if a.op != opNew || b.op != opNew || !a.isPointer() || !b.isPointer() {
			return distance(a) - distance(b)
		}
		return cmp.Or(distance(a)-distance(b), g.numWrites[b.args[0].region()]-g.numWrites[a.args[0].region()])
	})
	for range 2 { // the second time for what is stored in a block that the first has named
		for _, i := range order {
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
