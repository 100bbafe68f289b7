// Package theorem holds proofs as values. A theorem is free of the constraints that
// proved it, so it outlives them, and any later proof may rest on it.
package theorem

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
)

// Statement says that no call of Function breaks Line.
type Statement struct {
	Function *ir.Function
	Line     *formula.Line
}

// Theorem is a Statement that is proved. It does not change once a prover has returned it.
type Theorem struct {
	Statement
	// Context is where it holds. It has only the assumptions that the proof needs, those of its Lemmas included.
	Context execution.Context

	Method Method
	// Detail says how it was proved: "by induction over the loop at parity.c:5".
	Detail string
	// FromType is set if the C types of its variables are enough.
	FromType bool
	// Summaries are the facts about loops and recursion that were proved along with it.
	Summaries []Summary
	// Lemmas are the theorems that the proof uses: other lines of its function, and those of callees.
	Lemmas []*Theorem
}

// Method is a way to decide a line.
type Method string

// The methods, cheapest first.
const (
	Simplify  Method = "simplify"
	Run       Method = "run"
	Propagate Method = "propagate"
	Induction Method = "induction"
	SMT       Method = "smt"
)

// Summary is what holds at the head of a loop, or of every call of a function.
type Summary struct {
	Of    string   // "the loop at parity.c:5", "calls of gcd"
	Facts []string // in the source's names
}

// Use makes lemma a part of the proof of t, which takes on its assumptions. The
// givens of a callee are not among them: the proof has shown that each call meets those.
func (t *Theorem) Use(lemma *Theorem) {
	t.Lemmas = append(t.Lemmas, lemma)
	t.Context.NoAlias = t.Context.NoAlias || lemma.Context.NoAlias
	if lemma.Method == SMT {
		t.Method = SMT
	}
	for _, given := range lemma.Context.Given {
		if lemma.Function == t.Function && !slices.Contains(t.Context.Given, given) {
			t.Context.Given = append(t.Context.Given, given)
		}
	}
}
