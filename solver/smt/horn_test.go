package smt

import (
	"strings"
	"testing"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/solver"
)

// solved returns the solution of system, after checking that it makes every clause true.
func solved(t *testing.T, s *Session, b c, system HornSystem) map[*Relation]*term.Term {
	t.Helper()
	solution, ok := s.Horn(b.Builder, system, ample)
	if !ok {
		t.Fatalf("no solution (%v)", s.Err())
	}
	meaning := func(a Atom) *term.Term {
		return b.Substitution(a.Relation.Params, a.Args).Rewrite(solution[a.Relation])
	}
	for i, clause := range system.Clauses {
		broken := list(clause.Body)
		for _, use := range clause.Uses {
			broken = append(broken, b.Eq(use.Holds, meaning(use)))
		}
		if clause.Head != nil {
			broken = append(broken, b.Not(meaning(*clause.Head)))
		}
		if got := s.Check(nil, broken, ample); got.Answer != solver.Unsat {
			t.Errorf("clause %d may fail (%v, %v) under %v", i, got.Answer, s.Err(), solution)
		}
	}
	return solution
}

// alternation is the loop that does r++ and r-- in turn, with a claim about r and its first value.
func alternation(b c, claim func(r, first *term.Term) *term.Term) HornSystem {
	r, isUp, holds := b.int("r"), b.BoolVar("isUp"), b.BoolVar("holds")
	first := b.Apply(b.NewFunc(term.Func{Name: "memory", Lo: r.Lo, Hi: r.Hi}), b.int("p"))
	loop := &Relation{"loop", list(r, isUp, first)}
	before := []Atom{{loop, loop.Params, holds}}
	next := b.Ite(isUp, b.Plus(r, -1), b.Plus(r, 1))
	return HornSystem{[]*Relation{loop}, []Clause{
		{Body: b.True, Head: &Atom{Relation: loop, Args: list(first, b.False, first)}},
		{Body: b.And(holds, b.fitsInt(next)), Uses: before, Head: &Atom{Relation: loop, Args: list(next, b.Not(isUp), first)}},
		{Body: b.And(holds, b.Not(claim(r, first))), Uses: before},
	}}
}

func TestHornFindsALoopSummary(t *testing.T) {
	s, b := open(t, "z3", Options{}), c{term.NewBuilder()}
	solved(t, s, b, alternation(b, func(r, first *term.Term) *term.Term { return b.Le(first, r) }))
	if solution, ok := s.Horn(b.Builder, alternation(b, b.Eq), ample); ok || s.Err() != nil {
		t.Errorf("a false claim got the solution %v (%v)", solution, s.Err())
	}
}

func TestHornWithConditionalUses(t *testing.T) {
	// McCarthy's function: n > 100 ? n - 10 : f(f(n + 11)).
	s, b := open(t, "z3", Options{}), c{term.NewBuilder()}
	n, result, inner := b.int("n"), b.int("result"), b.int("inner")
	first, second := b.BoolVar("first"), b.BoolVar("second")
	f, isLarge := &Relation{"f", list(n, result)}, b.Lt(b.Int(100), n)
	solved(t, s, b, HornSystem{[]*Relation{f}, []Clause{
		{
			Body: b.Ite(isLarge, b.Eq(result, b.Plus(n, -10)), b.And(first, second)),
			Uses: []Atom{{f, list(b.Plus(n, 11), inner), first}, {f, list(inner, result), second}},
			Head: &Atom{Relation: f, Args: f.Params},
		},
		{Body: b.And(first, b.Lt(result, b.Int(91))), Uses: []Atom{{f, f.Params, first}}},
	}})
}

func TestHornIgnoresWhatSpacerCannotTake(t *testing.T) {
	s, b := open(t, "z3", Options{}), c{term.NewBuilder()}
	i, x, y, holds := b.int("i"), b.int("x"), b.int("y"), b.BoolVar("holds")
	loop, unused := &Relation{"loop", list(i)}, &Relation{Name: "unused"}
	noise := b.And(b.Lt(b.Mul(x, y), b.xor(i, x)), b.Lt(b.Rem(x, y), b.Float(term.FloatOfInt, 32, i)), b.Lt(b.Quo(x, b.Int(3)), b.Pow2(y)))
	next := b.Add(i, b.Ite(noise, b.Int(2), b.Int(4)))
	before := []Atom{{loop, list(i), holds}}
	solved(t, s, b, HornSystem{[]*Relation{loop, unused}, []Clause{
		{Body: b.True, Head: &Atom{Relation: loop, Args: list(b.Int(0))}},
		{Body: b.And(holds, b.fitsInt(next)), Uses: before, Head: &Atom{Relation: loop, Args: list(next)}},
		{Body: b.And(holds, b.Lt(i, b.Int(0))), Uses: before},
	}})
}

func TestCVC5DeclinesHorn(t *testing.T) {
	s := open(t, "cvc5", Options{})
	if _, ok := s.Horn(term.NewBuilder(), HornSystem{}, ample); ok || s.Err() != nil {
		t.Errorf("solved: %v, with the failure %v", ok, s.Err())
	}
}

// bodies pairs what Spacer might say of x, y and p with how it is read.
var bodies = [][2]string{
	{"(>= (+ x!0 (* (- 1) x!1)) 0)", "x >= y"},
	{"(let ((a!1 (- x!0 2 x!1))) (let ((a!1 (* 2 a!1)) (b a!1)) (and (< a!1 0) (> b (- 5)))))", "x <= y + 1 && x >= y - 2"},
	{"(and (let ((x!0 x!1)) (<= x!0 3)) (<= x!0 4))", "y <= 3 && x <= 4"},
	{"(=> x!2 (= (mod x!0 3) 1))", "!p || x mod 3 == 1"},
	{"(! (distinct (div x!0 2) (ite x!2 x!1 (- x!1))) :weight 0)", "x div 2 != (p ? y : -y)"},
	{"(and (<= x!0 5) (exists ((z Int)) (= x!1 z)))", "x <= 5"},
	{"(not (or (> x!0 5) (= (* x!0 x!1) 1) (< (div x!0 0) 1)))", "x <= 5"},
	{"(or x!2 (unheard-of x!0))", "true"},
	{"(and (+ x!2 1) (not x!0) (ite x!0 1 2) (= x!2 x!0) (let (x) x) ())", "true"},
	{"(xor x!2 true)", "!p"},
	{"false", "false"},
}

func definition(body string) string {
	return "(\n(define-fun r!r0 ((counts Bool) (x!0 Int) (x!1 Int) (x!2 Bool)) Bool ; comment\n" + body + "))"
}

func readReply(reply string) (*term.Term, *Relation, error) {
	b := c{term.NewBuilder()}
	r := &Relation{"r", list(b.int("x"), b.int("y"), b.BoolVar("p"))}
	solution, err := newHornProblem(HornSystem{Relations: []*Relation{r}}).readSolution(b.Builder, reply)
	return solution[r], r, err
}

func TestReadSolution(t *testing.T) {
	squaring := strings.Repeat("(let ((k (* k k))) ", 60) + "(< x!0 k)" + strings.Repeat(")", 60)
	for _, test := range append(bodies, [2]string{"(let ((k 3)) " + squaring + ")", "true"}) {
		if got, _, err := readReply(definition(test[0])); err != nil || got.String() != test[1] {
			t.Errorf("%s: got %v (%v), want %s", test[0], got, err, test[1])
		}
	}
	for _, reply := range []string{"", "sat", "(", "())", `("x)`, "(|x)", strings.Repeat("(", 1<<20) + strings.Repeat(")", 1<<20)} {
		if _, _, err := readReply(reply); err == nil {
			t.Errorf("%.20q was accepted", reply)
		}
	}
}

func FuzzReply(f *testing.F) {
	for _, test := range bodies {
		f.Add(definition(test[0]))
	}
	f.Add("((x.2 (- 3)) (p.3 true))")
	f.Add("((x.2 #xf)\n (|p| false))")
	f.Add("((x.2 (_ bv9 4)) (p.3 #b1))")
	f.Add(`(error "line 1: ""x"" is unknown")`)
	f.Fuzz(func(t *testing.T, reply string) {
		if solution, r, err := readReply(reply); err == nil {
			term.Walk(func(u *term.Term) bool {
				if !solution.IsBool || (u.Op == term.Var && u.ID > r.Params[2].ID) {
					t.Fatalf("%v is no predicate on the parameters", solution)
				}
				return true
			}, solution)
		}
		b := term.NewBuilder()
		leaves := list(b.Var("x", num.Of(-5), num.Of(5)), b.BoolVar("p"))
		for _, e := range []encoding{integers, vectors} {
			model, err := readModel(reply, e, leaves)
			for _, leaf := range leaves {
				if err == nil && !leaf.Bounds().Contains(model.Value(leaf)) {
					t.Fatalf("%v is %v", leaf, model.Value(leaf))
				}
			}
		}
	})
}
