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
	At       Place
}

// Place says where a Statement is tested.
type Place uint8

// The places. The last two are those of a library's invariants, which are read as execution.Lemma says.
const (
	// AtReturn is the end of each call that counts.
	AtReturn Place = iota
	// AtCall is the start of each call that the root of a problem makes, whether or not it returns.
	AtCall
	// BetweenCalls is the state in which the root returns to a client. Function then has no code. Its
	// parameter stands for each object of an owned type; without one, the line is about the globals.
	BetweenCalls
)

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
	// Ownership is set if it may rest on the client's leaving alone what the library owns.
	Ownership bool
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
	t.Ownership = t.Ownership || lemma.Ownership || len(lemma.Context.Invariants) > 0
	if lemma.Method == SMT {
		t.Method = SMT
	}
	for _, given := range lemma.Context.Given {
		if lemma.Function == t.Function && !slices.Contains(t.Context.Given, given) {
			t.Context.Given = append(t.Context.Given, given)
		}
	}
}
