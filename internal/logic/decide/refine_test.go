package decide

import (
	"context"
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/logic/term/termtest"
	"github.com/invsift/invsift/solver"
)

// arrays is two views of one memory, as two pointers have, and some indexes.
type arrays struct {
	b       *term.Builder
	memory  *term.Func
	offsets []*term.Term
	indexes []*term.Term
}

func newArrays() *arrays {
	b := term.NewBuilder()
	a := &arrays{b: b, memory: b.NewFunc(term.Func{Name: "memory", Lo: num.Of(-100), Hi: num.Of(100)})}
	for _, name := range []string{"p", "q"} {
		a.offsets = append(a.offsets, b.Var(name, num.Zero, num.Of(1000)))
	}
	for _, name := range []string{"i", "j", "n"} {
		a.indexes = append(a.indexes, b.Var(name, num.Zero, num.Pow2(32).Sub(num.One)))
	}
	return a
}

func (a *arrays) at(array int, index *term.Term) *term.Term {
	return a.b.Apply(a.memory, a.b.Int(1), a.b.Add(a.offsets[array], a.b.Scale(num.Of(4), index)))
}

func (a *arrays) check(background, query *term.Term) solver.Answer {
	engine := New(context.Background(), a.b, Budget{Steps: 30_000}, &Budget{Steps: 1_000_000})
	engine.Lazy = true
	return engine.Check(background, query).Answer
}

func TestRefinementProves(t *testing.T) {
	a := newArrays()
	b, k := a.b, a.b.Bound(0)
	i, j, n, zero := a.indexes[0], a.indexes[1], a.indexes[2], b.Int(0)
	sorted := b.Range(term.ForAll, 0, zero, b.Plus(n, -1), b.Le(a.at(0, k), a.at(0, b.Plus(k, 1))))
	positive := b.Range(term.ForAll, 0, zero, n, b.Lt(zero, a.at(0, k)))
	sum := b.Range(term.Total, 0, zero, n, a.at(0, k))
	for name, c := range map[string]struct{ given, claim *term.Term }{
		"sorted orders any two":         {b.And(sorted, b.Le(i, j), b.Lt(j, n)), b.Le(a.at(0, i), a.at(0, j))},
		"a sum exceeds its parts":       {b.And(positive, b.Lt(i, n), b.Le(b.Int(2), n)), b.Lt(a.at(0, i), sum)},
		"an index that does not wrap":   {b.And(positive, b.Lt(zero, i), b.Le(i, n)), b.Lt(zero, a.at(0, b.Wrap(b.Plus(i, -1), 32, false)))},
		"an element by another pointer": {b.And(positive, b.Lt(i, n), b.Eq(a.offsets[1], b.Add(a.offsets[0], b.Scale(num.Of(4), i)))), b.Lt(zero, a.at(1, zero))},
	} {
		if got := a.check(c.given, b.Not(c.claim)); got != solver.Unsat {
			t.Errorf("%s: %s", name, got)
		}
	}
}

// TestRefinementKeepsASolution states what is true of one memory, which must then never be refuted.
func TestRefinementKeepsASolution(t *testing.T) {
	termtest.Check(t, 1500, func(t *rapid.T) {
		s := &planted{arrays: newArrays(), t: t, values: map[*term.Term]num.Int{}}
		s.plant()
		var facts []*term.Term
		for range rapid.IntRange(3, 9).Draw(t, "facts") {
			fact := s.fact()
			if s.value(fact).Is(0) {
				fact = s.b.Not(fact)
			}
			facts = append(facts, fact)
		}
		// With the variables fixed, a wrong lemma has nowhere to hide.
		for _, x := range s.variables() {
			if rapid.IntRange(0, 3).Draw(t, "free") > 0 {
				facts = append(facts, s.b.Eq(x, s.b.Const(s.values[x])))
			}
		}
		for range rapid.IntRange(0, 4).Draw(t, "cells") {
			cell := s.at(s.array(), s.index())
			facts = append(facts, s.b.Eq(cell, s.b.Const(s.value(cell))))
		}
		if !s.tooLong && s.check(s.b.And(facts[1:]...), facts[0]) == solver.Unsat {
			t.Fatalf("refuted %s, which holds of %v and %v", s.b.And(facts...), s.values, s.cells)
		}
	})
}

type planted struct {
	*arrays
	t       *rapid.T
	values  map[*term.Term]num.Int
	cells   []int
	tooLong bool
}

func (s *planted) variables() []*term.Term { return append(s.offsets[:2:2], s.indexes...) }

func (s *planted) plant() {
	for _, x := range s.offsets {
		s.values[x] = num.Of(4 * rapid.Int64Range(0, 2).Draw(s.t, "offset"))
	}
	for _, x := range s.indexes {
		s.values[x] = num.Of(rapid.Int64Range(0, 4).Draw(s.t, "index"))
	}
	height, falls := rapid.IntRange(-1, 1).Draw(s.t, "first"), rapid.IntRange(-2, 1).Draw(s.t, "least step")
	for range 12 {
		s.cells = append(s.cells, height)
		height += rapid.IntRange(falls, 1).Draw(s.t, "step")
	}
}

func (s *planted) array() int { return rapid.IntRange(0, 1).Draw(s.t, "array") }

func (s *planted) index() *term.Term {
	index := s.b.Plus(rapid.SampledFrom(append(s.indexes[:3:3], s.b.Int(0))).Draw(s.t, "index"), rapid.Int64Range(-1, 1).Draw(s.t, "shift"))
	if rapid.IntRange(0, 4).Draw(s.t, "wraps") == 0 {
		return s.b.Wrap(index, 32, false)
	}
	return index
}

func (s *planted) compare(x, y *term.Term) *term.Term {
	y = s.b.Plus(y, rapid.Int64Range(-1, 1).Draw(s.t, "slack"))
	return []*term.Term{s.b.Le(x, y), s.b.Le(y, x), s.b.Eq(x, y)}[rapid.IntRange(0, 2).Draw(s.t, "relation")]
}

func (s *planted) number() *term.Term {
	switch op := rapid.SampledFrom([]term.Op{term.Var, term.Apply, term.Apply, term.Total, term.Least, term.Greatest}).Draw(s.t, "op"); op {
	case term.Var:
		return s.index()
	case term.Apply:
		return s.at(s.array(), s.index())
	default:
		return s.b.Range(op, 0, s.index(), s.index(), s.at(s.array(), s.b.Bound(0)))
	}
}

func (s *planted) fact() *term.Term {
	array, k := s.array(), s.b.Bound(1)
	switch rapid.IntRange(0, 3).Draw(s.t, "kind") {
	case 0:
		return s.b.Range(term.ForAll, 1, s.index(), s.index(), s.compare(s.at(array, k), s.at(array, s.b.Plus(k, 1))))
	case 1:
		return s.b.Range(term.ForAll, 1, s.index(), s.index(), s.compare(s.at(array, k), s.number()))
	}
	return s.compare(s.number(), s.number())
}

func (s *planted) value(t *term.Term) num.Int {
	switch {
	case t.Op == term.Var:
		return s.values[t]
	case t.Op == term.Apply:
		place, _ := s.value(t.Args[1]).Div(num.Of(4)).Add(num.Of(2)).Mod(num.Of(int64(len(s.cells)))).Int64()
		return num.Of(int64(s.cells[place]))
	case !t.IsRange():
		return t.Compute(s.value)
	}
	lo, hi := s.value(t.Args[0]), s.value(t.Args[1])
	if s.tooLong = s.tooLong || hi.Sub(lo).Cmp(num.Of(16)) > 0; s.tooLong {
		return num.Zero
	}
	// A range of constant length is written out, by rules that package term tests.
	return s.value(s.b.Range(t.Op, int(t.K.Bits()), s.b.Const(lo), s.b.Const(hi), t.Args[2]))
}
