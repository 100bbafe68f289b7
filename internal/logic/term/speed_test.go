package term_test

import (
	"testing"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// inBounds returns a function that builds what an access to an array does: mostly terms that exist.
func inBounds() func() *term.Term {
	b := term.NewBuilder()
	lo, hi := num.Range(32, true)
	i, n, start := b.Var("i", lo, hi), b.Var("n", lo, hi), b.Var("start", lo, hi)
	return func() *term.Term {
		offset := b.Add(start, b.Scale(num.Of(4), i))
		return b.Implies(b.Lt(i, n), b.And(b.Le(start, offset), b.Ne(offset, b.Plus(n, 1))))
	}
}

func TestOldTermsDoNotAllocate(t *testing.T) {
	build := inBounds()
	first := build()
	if n := testing.AllocsPerRun(3, func() { build() }); n != 0 || build() != first {
		t.Errorf("asking again took %v allocations, and gave the same term: %v", n, build() == first)
	}
}

func BenchmarkOldTerms(b *testing.B) {
	build := inBounds()
	for b.Loop() {
		build()
	}
}

func BenchmarkAxioms(bench *testing.B) {
	b := term.NewBuilder()
	lo, hi := num.Range(32, true)
	array, n, k := b.NewFunc(term.Func{Name: "a", Lo: lo, Hi: hi}), b.Var("n", lo, hi), b.Bound(0)
	facts := []*term.Term{b.Range(term.ForAll, 0, b.Int(0), n, b.Le(b.Apply(array, k), b.Apply(array, b.Plus(k, 1))))}
	for range 8 {
		facts = append(facts, b.Lt(b.Apply(array, b.Var("i", lo, hi)), n))
	}
	for bench.Loop() {
		b.Axioms(facts...)
	}
}
