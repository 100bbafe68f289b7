package term_test

import (
	"maps"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/logic/term/termtest"
)

const leastEnd, greatestEnd = -1, 4

// world is an array and a few small variables, each with a value.
type world struct {
	*term.Builder
	t      *rapid.T
	array  *term.Func
	digest *term.Func
	cells  []int64
	vars   []*term.Term
	values map[*term.Term]int64 // of Vars and Bounds
}

func drawWorld(t *rapid.T) *world {
	w := &world{Builder: term.NewBuilder(), t: t, values: map[*term.Term]int64{}}
	w.array = w.NewFunc(term.Func{Name: "a", Lo: num.Of(-2), Hi: num.Of(2)})
	w.digest = w.NewFunc(term.Func{Name: "digest", Hi: num.Of(96)})
	w.cells = rapid.SliceOfN(rapid.Int64Range(-2, 2), 8, 8).Draw(t, "cells")
	for _, name := range []string{"i", "j", "n"} {
		v := w.Var(name, num.Of(leastEnd), num.Of(greatestEnd))
		w.vars, w.values[v] = append(w.vars, v), rapid.Int64Range(leastEnd, greatestEnd).Draw(t, name)
	}
	return w
}

func fold(op term.Op, lo, hi int64, element func(int64) int64) (result int64) {
	var all []int64
	for k := lo; k < hi; k++ {
		all = append(all, element(k))
	}
	switch {
	case op == term.ForAll && !slices.Contains(all, 0):
		return 1
	case op == term.First && slices.Contains(all, 1):
		return lo + int64(slices.Index(all, 1))
	case op == term.First:
		return hi
	case op == term.ForAll || len(all) == 0:
		return 0
	case op == term.Least:
		return slices.Min(all)
	case op == term.Greatest:
		return slices.Max(all)
	}
	for _, v := range all {
		if op == term.Digest {
			result = (result*5 + v + 3) % 97
		} else {
			result += v
		}
	}
	return result
}

// value gives range operations their meaning, and checks the bounds of all that it meets.
func (w *world) value(u *term.Term) (v int64) {
	switch {
	case u.Op == term.Var || u.Op == term.Bound:
		v = w.values[u]
	case u.Op == term.Apply:
		v = w.cells[w.value(u.Args[0])&7]
	case u.IsRange():
		bound := w.Bound(int(u.K.Bits()))
		outer := w.values[bound]
		v = fold(u.Op, w.value(u.Args[0]), w.value(u.Args[1]), func(k int64) int64 {
			w.values[bound] = k
			return w.value(u.Args[2])
		})
		w.values[bound] = outer
	default:
		v, _ = u.Compute(func(arg *term.Term) num.Int { return num.Of(w.value(arg)) }).Int64()
	}
	if !u.Bounds().Contains(num.Of(v)) {
		w.t.Fatalf("%v is %d, outside %v", u, v, u.Bounds())
	}
	return v
}

// drawn is a term, beside what it should be for given values of the bound variables.
type drawn struct {
	*term.Term
	want func(bound map[int]int64) int64
}

func (w *world) pick(n int) int {
	return int(rapid.Uint32().Draw(w.t, "choice") * 2654435761 >> 8 % uint32(n))
}

// position draws a constant, a variable, or one of the bound variables in scope.
func (w *world) position(scope []int) drawn {
	switch choice := w.pick(5 + 3*len(scope)); {
	case choice < 2:
		k := int64(w.pick(greatestEnd + 1))
		return drawn{w.Int(k), func(map[int]int64) int64 { return k }}
	case choice < 5:
		v := w.vars[choice-2]
		return drawn{v, func(map[int]int64) int64 { return w.values[v] }}
	default:
		index := scope[choice%len(scope)]
		return drawn{w.Bound(index), func(bound map[int]int64) int64 { return bound[index] }}
	}
}

func (w *world) integer(scope []int, depth int) drawn {
	x := w.position(scope)
	switch choice := w.pick(4); {
	case choice == 0:
		return x
	case choice == 1 && depth > 0:
		return w.over([]term.Op{term.First, term.Total, term.Least, term.Greatest, term.Digest}[w.pick(5)], scope, depth)
	}
	return drawn{w.Apply(w.array, x.Term), func(bound map[int]int64) int64 { return w.cells[x.want(bound)&7] }}
}

func (w *world) claim(scope []int, depth int) drawn {
	switch choice := w.pick(6); {
	case choice < 2 && depth > 0:
		return w.over(term.ForAll, scope, depth)
	case choice == 2 && depth > 0:
		x, y := w.claim(scope, depth-w.pick(2)), w.claim(scope, depth-1)
		return drawn{w.Implies(x.Term, y.Term), func(bound map[int]int64) int64 { return max(1-x.want(bound), y.want(bound)) }}
	}
	x, y := w.integer(scope, depth), w.integer(scope, depth)
	return drawn{w.Le(x.Term, y.Term), func(bound map[int]int64) int64 { return min(1, max(0, y.want(bound)-x.want(bound)+1)) }}
}

// over draws a range operation, which may hide an outer one's variable. The ends
// are clamped, since a Bound's own limits would give witnesses too many values to try.
func (w *world) over(op term.Op, scope []int, depth int) drawn {
	clamp := func(x *term.Term) *term.Term {
		if x.Op == term.Bound {
			return w.Plus(w.Mod(w.Plus(x, -leastEnd), w.Int(greatestEnd-leastEnd+1)), leastEnd)
		}
		return x
	}
	index, lo, hi := w.pick(2), w.position(scope), w.position(scope)
	draw := w.integer
	if op == term.ForAll || op == term.First {
		draw = w.claim
	}
	body := draw(append(slices.Clone(scope), index), depth-1)
	want := func(bound map[int]int64) int64 {
		inner := map[int]int64{}
		maps.Copy(inner, bound)
		return fold(op, lo.want(bound), hi.want(bound), func(k int64) int64 {
			inner[index] = k
			return body.want(inner)
		})
	}
	if op == term.Digest {
		small := drawn{w.Apply(w.array, body.Term), body.want}
		body = drawn{small.Term, func(bound map[int]int64) int64 { return w.cells[small.want(bound)&7] }}
		return drawn{w.Digest(w.digest, index, clamp(lo.Term), clamp(hi.Term), body.Term), want}
	}
	return drawn{w.Range(op, index, clamp(lo.Term), clamp(hi.Term), body.Term), want}
}

func TestRangesKeepTheirMeaning(t *testing.T) {
	termtest.Check(t, 3000, func(t *rapid.T) {
		w := drawWorld(t)
		d := w.over(term.ForAll+term.Op(w.pick(6)), nil, 3)
		want := d.want(nil)
		if got := w.value(d.Term); got != want || !d.IsClosed() {
			t.Fatalf("%v is %d, want %d; closed: %v", d.Term, got, want, d.IsClosed())
		}
		var constants []*term.Term
		for _, v := range w.vars {
			constants = append(constants, w.Int(w.values[v]))
		}
		if spelled := w.Substitution(w.vars, constants).Rewrite(d.Term); w.value(spelled) != want {
			t.Fatalf("%v became %v, which is not %d", d.Term, spelled, want)
		}
	})
}

func TestAtDoesNotCaptureAVariableOfThePosition(t *testing.T) {
	termtest.Check(t, 500, func(t *rapid.T) {
		w := drawWorld(t)
		body, k := w.integer([]int{1}, 3), w.values[w.vars[0]]
		inner := w.Digest(w.digest, 1, w.Int(0), w.vars[2], body.Term)
		w.values[w.Bound(0)] = k
		if got, want := w.At(inner, w.Bound(0)), body.want(map[int]int64{1: k}); w.value(got) != want {
			t.Fatalf("%v at k0 = %d is %v, which is not %d", inner, k, got, want)
		}
	})
}

// forAll reports whether claim holds for all values of ghosts that a range can cover.
func (w *world) forAll(ghosts []*term.Term, claim *term.Term) bool {
	if len(ghosts) == 0 {
		return w.value(claim) == 1
	}
	for v := int64(leastEnd); v <= greatestEnd; v++ {
		if w.values[ghosts[0]] = v; !w.forAll(ghosts[1:], claim) {
			return false
		}
	}
	return true
}

func TestGeneralizeKeepsValidity(t *testing.T) {
	termtest.Check(t, 1000, func(t *rapid.T) {
		w := drawWorld(t)
		d := w.claim(nil, 2)
		var ghosts []*term.Term
		general := w.Generalize(d.Term, func() *term.Term {
			ghosts = append(ghosts, w.Ghost("ghost"))
			return ghosts[len(ghosts)-1]
		})
		if general.Op == term.ForAll {
			t.Fatalf("%v is still quantified", general)
		}
		if len(ghosts) <= 4 && w.forAll(ghosts, general) != (d.want(nil) == 1) {
			t.Fatalf("%v is %d, unlike %v", d.Term, d.want(nil), general)
		}
	})
}

// newestVar returns the variable in u with the greatest ID, or nil.
func newestVar(u *term.Term) (newest *term.Term) {
	term.Walk(func(v *term.Term) bool {
		if v.Op == term.Var && (newest == nil || v.ID > newest.ID) {
			newest = v
		}
		return true
	}, u)
	return newest
}

func TestAxiomsAreTrueOfSomeWitnesses(t *testing.T) {
	termtest.Check(t, 500, func(t *rapid.T) {
		w := drawWorld(t)
		op := term.ForAll + term.Op(w.pick(6))
		first, second := w.over(op, nil, 2), w.over(op, nil, 1)
		constraints := []*term.Term{w.Eq(first.Term, second.Term), w.claim(nil, 2).Term}
		known := w.Size()
		byWitness := map[*term.Term][]*term.Term{}
		for _, axiom := range w.Axioms(constraints...) {
			if witness := newestVar(axiom); witness != nil && witness.ID >= known {
				byWitness[witness] = append(byWitness[witness], axiom)
			} else if w.value(axiom) != 1 {
				t.Fatalf("%v is false", axiom)
			}
		}
		for _, witness := range slices.SortedFunc(maps.Keys(byWitness), func(a, b *term.Term) int { return a.ID - b.ID }) {
			w.values[witness], _ = witness.Lo.Int64()
			for slices.ContainsFunc(byWitness[witness], func(axiom *term.Term) bool { return w.value(axiom) != 1 }) {
				if w.values[witness]++; witness.Hi.Less(num.Of(w.values[witness])) {
					t.Fatalf("no witness makes these true: %v", byWitness[witness])
				}
			}
		}
	})
}
