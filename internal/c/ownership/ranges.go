package ownership

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// An invariant holds only between calls, and is known only of the objects near the arguments. A range
// holds of a member at all times and in all objects, however far down a tree: every store writes a value
// in it, given that every load reads one. This is an interval analysis that ignores tests and order.

// Range returns the values that an integer member of an owned or a private struct may have once
// it is initialised. It reports false if those are all of its type.
func (l *Library) Range(member *ir.Field) (within term.Interval, isBounded bool) {
	within, isBounded = l.ranges[member]
	return within, isBounded
}

// findRanges bounds each member of which it sees all the writes.
func (f *flow) findRanges(stored stores) map[*ir.Field]term.Interval {
	a := &intervals{flow: f, stored: stored, results: map[*ir.Function]*ir.Value{}, nodes: map[*ir.Value]*bounds{}}
	for _, t := range slices.Concat(f.Types, f.private.Types) {
		for _, member := range t.Struct.Fields {
			if all := a.stored[member]; all != nil && member.Type.Kind == ir.Int {
				a.node(all)
			}
		}
	}
	a.solve()
	ranges := map[*ir.Field]term.Interval{}
	for member, all := range a.stored {
		if a.nodes[all] == nil {
			continue
		}
		if got, widest := a.nodes[all].Interval, rangeOf(member.Type); !got.IsEmpty() && (widest.Lo.Less(got.Lo) || got.Hi.Less(widest.Hi)) {
			ranges[member] = got
		}
	}
	return ranges
}

// intervals is the state of the analysis. It looks only at the values that flow into a store.
type intervals struct {
	*flow
	stored  stores
	results map[*ir.Function]*ir.Value // a Phi of all that each returns
	nodes   map[*ir.Value]*bounds
	queue   []*bounds
}

// bounds holds what a value was found to be so far.
type bounds struct {
	term.Interval
	value          *ir.Value
	sources, users []*bounds
	changes        int
}

// exactChanges is how often the bounds of a value grow before they are widened to those of its type, which ends the analysis.
const exactChanges = 8

var noValues = term.Interval{Lo: num.One}

func rangeOf(t *ir.Type) term.Interval {
	lo, hi := num.Range(t.Width(), t.Signed)
	return term.Interval{Lo: lo, Hi: hi}
}

func (a *intervals) node(v *ir.Value) *bounds {
	if a.nodes[v] == nil {
		n := &bounds{Interval: noValues, value: v}
		a.nodes[v] = n
		for _, source := range a.sourcesOf(v) {
			from := a.node(source)
			n.sources, from.users = append(n.sources, from), append(from.users, n)
		}
		a.queue = append(a.queue, n)
	}
	return a.nodes[v]
}

// sourcesOf returns the integers that v is one of, or is computed from. It returns none if v may be anything.
func (a *intervals) sourcesOf(v *ir.Value) (sources []*ir.Value) {
	switch v.Op {
	case ir.Phi, ir.Convert, ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or:
		sources = v.Args
	case ir.Load:
		if address := v.Args[0]; address.Op == ir.FieldAddr && a.stored[address.Field] != nil && !v.Checked {
			sources = []*ir.Value{a.stored[address.Field]}
		}
	case ir.Call:
		if len(v.Func.Blocks) > 0 {
			sources = []*ir.Value{a.resultOf(v.Func)}
		}
	case ir.Param:
		if fn := a.parent[v]; a.Function(fn) == nil && !fn.AddressTaken && fn.Name != "main" {
			for _, call := range a.calls[fn] {
				sources = append(sources, call.Args[effects.ArgumentOf(fn, v)])
			}
		}
	}
	if slices.ContainsFunc(sources, func(source *ir.Value) bool { return !source.Type.IsInteger() }) {
		return nil
	}
	return sources
}

func (a *intervals) resultOf(fn *ir.Function) *ir.Value {
	if a.results[fn] == nil {
		a.results[fn] = &ir.Value{Op: ir.Phi, Type: fn.Type.Elem}
		for v := range fn.Values() {
			if v.Op == ir.Return {
				a.results[fn].Args = append(a.results[fn].Args, v.Args...)
			}
		}
	}
	return a.results[fn]
}

func (a *intervals) solve() {
	for ; len(a.queue) > 0; a.queue = a.queue[1:] {
		n := a.queue[0]
		now, widest := hull(n.Interval, n.evaluate()), rangeOf(n.value.Type)
		if now.Lo.Eq(n.Lo) && now.Hi.Eq(n.Hi) {
			continue
		}
		if n.changes++; n.changes > exactChanges && now.Lo.Less(n.Lo) {
			now.Lo = widest.Lo
		}
		if n.changes > exactChanges && n.Hi.Less(now.Hi) {
			now.Hi = widest.Hi
		}
		n.Interval, a.queue = now, append(a.queue, n.users...)
	}
}

func hull(x, y term.Interval) term.Interval {
	switch {
	case y.IsEmpty():
		return x
	case x.IsEmpty():
		return y
	}
	return x.Hull(y)
}

// evaluate returns the bounds that follow from those of the sources.
func (n *bounds) evaluate() term.Interval {
	v, widest, exact := n.value, rangeOf(n.value.Type), noValues
	switch {
	case v.Op == ir.Const:
		k := num.OfBits(v.Bits, v.Type.Signed)
		return term.Interval{Lo: k, Hi: k}
	case len(n.sources) == 0:
		return widest
	case slices.Contains([]ir.Op{ir.Add, ir.Sub, ir.Mul, ir.And, ir.Or}, v.Op):
		if x, y := n.sources[0].Interval, n.sources[1].Interval; !x.IsEmpty() && !y.IsEmpty() {
			exact = calculate(v, x, y)
		}
	default:
		for _, source := range n.sources {
			exact = hull(exact, source.Interval)
		}
	}
	if !exact.IsEmpty() && (exact.Lo.Less(widest.Lo) || widest.Hi.Less(exact.Hi)) {
		return widest // it wraps
	}
	return exact
}

func calculate(v *ir.Value, x, y term.Interval) (result term.Interval) {
	switch isNatural := x.Lo.Sign() >= 0 && y.Lo.Sign() >= 0; {
	case v.Op == ir.Add:
		result = x.Add(y)
	case v.Op == ir.Sub:
		result = x.Add(y.Scale(num.MinusOne))
	case v.Op == ir.Mul:
		result = x.Mul(y)
	case v.Op == ir.Or && isNatural:
		return term.Interval{Lo: num.Max(x.Lo, y.Lo), Hi: num.Pow2(num.Max(x.Hi, y.Hi).BitLen()).Sub(num.One)}
	case v.Op == ir.And && x.Lo.Sign() >= 0:
		return term.Interval{Hi: x.Hi}
	case v.Op == ir.And && y.Lo.Sign() >= 0:
		return term.Interval{Hi: y.Hi}
	default:
		return rangeOf(v.Type)
	}
	if v.Checked { // overflow is undefined
		return result.Meet(rangeOf(v.Type))
	}
	return result
}
