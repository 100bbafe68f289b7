package judge

import (
	"context"
	"slices"
	"time"

	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/induct"
	"github.com/invsift/invsift/internal/prove/prover"
	"github.com/invsift/invsift/internal/prove/theorem"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// Step tries to settle the goals that are still open, with a prover or with a refuter.
type Step struct {
	Name   string
	Method theorem.Method
	Tier   Tier
	// Share is the part of what is left of the Case's budget that it may use.
	Share decide.Share

	Prove  prover.Func
	Refute func(context.Context, *hunt.Hunter, decide.Budget)

	// When, if set, tells the cases that it suits.
	When func(*Case) bool
	// On, if set, poses the problem for the prover in place of the Case's own, or returns nil if there is none.
	On func(*Case, []theorem.Statement, *decide.Budget) *prover.Problem
}

// Tier says how much a line must matter for a Step to be taken.
type Tier uint8

// The tiers.
const (
	// Quick steps decide most lines. They are all that a guess at a lemma gets.
	Quick Tier = iota
	// Ordinary steps are also taken for lines that invsift made up, such as weaker forms.
	Ordinary
	// Thorough steps are only for the user's lines.
	Thorough
	// Insistent steps are for the last few of those, and for the best of the lines that invsift made up.
	Insistent
)

// The budget of one Case at an effort of 1. Each of its first lines adds to it.
var (
	caseBudget = decide.Budget{Steps: 3_000_000, Instructions: hunt.DefaultWork, Time: 3 * time.Second}
	lineBudget = decide.Budget{Steps: 40_000}
	briefShare = decide.Share{Steps: 1, Instructions: 1. / 8, Time: 1. / 6}
)

const (
	paidLines = 100
	// wholeRunEffort multiplies the effort on a whole run, which all functions share.
	wholeRunEffort = 4
)

// No prover gets all that is left, so that the later ones get something.
var (
	most    = decide.Share{Steps: 2. / 3}
	little  = decide.Share{Steps: 1. / 8}
	withSMT = decide.Share{Steps: 2. / 3, Time: 1}
)

func runs(share float64) decide.Share { return decide.Share{Instructions: share} }

func search(ctx context.Context, h *hunt.Hunter, budget decide.Budget) {
	h.Search(ctx, budget.Instructions)
}

func persist(ctx context.Context, h *hunt.Hunter, budget decide.Budget) {
	h.Persist(ctx, budget.Instructions)
}

// Ladder is steps in the order in which they are taken.
type Ladder []Step

// Steps returns the whole ladder, cheapest first. Running and proving take turns, since
// each wastes its budget on the lines that only the other can settle.
// `go run ./internal/dev/bench -rows steps` shows what each decides and costs.
func Steps() Ladder {
	const simplify, run, propagate, induction, smt = theorem.Simplify, theorem.Run, theorem.Propagate, theorem.Induction, theorem.SMT
	return Ladder{
		{Name: "simplify", Method: simplify, Prove: prover.Simplify},
		{Name: "lemmas, early", Method: propagate, Share: little, Prove: prover.Propagate, On: (*Case).withLemmas, When: (*Case).mostlyCalls},
		{Name: "short run", Method: run, Share: runs(1. / 16), Refute: search},
		{Name: "frame", Method: simplify, Prove: prover.Frame},
		{Name: "meet the givens", Method: run, Tier: Ordinary, Share: decide.Share{Steps: 1. / 4, Time: 1. / 4}, Prove: prover.Reach, When: (*Case).lacksCall},
		{Name: "lemmas", Method: propagate, Share: little, Prove: prover.Propagate, On: (*Case).withLemmas},
		{Name: "propagate", Method: propagate, Share: most, Prove: prover.Propagate},
		{Name: "refine", Method: propagate, Tier: Ordinary, Share: most, Prove: prover.Refine},
		{Name: "run", Method: run, Tier: Ordinary, Share: runs(1. / 4), Refute: search, When: (*Case).isBig},
		{Name: "long run", Method: run, Tier: Thorough, Share: runs(1), Refute: persist, When: (*Case).isBig},
		{Name: "bounds", Method: induction, Share: little, Prove: prover.Induct(induct.Bounds)},
		{Name: "run, small", Method: run, Tier: Ordinary, Share: runs(1. / 4), Refute: search, When: (*Case).isSmall},
		{Name: "unroll", Method: propagate, Tier: Ordinary, Share: little, Prove: prover.Unroll},
		{Name: "arrays", Method: induction, Tier: Ordinary, Share: most, Prove: prover.OverArrays},
		{Name: "linear", Method: induction, Share: most, Prove: prover.Induct(induct.Linear)},
		{Name: "premises", Method: induction, Tier: Ordinary, Share: decide.Share{Steps: 1. / 3}, Prove: prover.UnderPremises},
		{Name: "lemmas, linear", Method: induction, Tier: Ordinary, Share: little, Prove: prover.Induct(induct.Linear), On: (*Case).withLemmas},
		{Name: "ask callees", Method: induction, Tier: Thorough, Share: decide.Share{Steps: 1. / 4}, Prove: prover.Quick, On: (*Case).withAnswers},
		{Name: "peel", Method: induction, Tier: Ordinary, Share: little, Prove: prover.Peel},
		{Name: "w", Method: propagate, Tier: Ordinary, Share: most, Prove: prover.Unfold},
		{Name: "unroll to the end", Method: propagate, Tier: Ordinary, Share: most, Prove: prover.UnrollToEnd},
		{Name: "guarded", Method: induction, Tier: Ordinary, Share: most, Prove: prover.Induct(induct.Guarded)},
		{Name: "long run, small", Method: run, Tier: Thorough, Share: runs(1), Refute: persist, When: (*Case).isSmall},
		{Name: "other lines", Method: propagate, Tier: Thorough, Share: decide.Share{Steps: 1. / 4}, Prove: prover.Corollaries},
		{Name: "patiently", Method: induction, Tier: Insistent, Share: decide.Share{Steps: 1}, Prove: prover.Patiently, On: (*Case).withPatience, When: (*Case).isInLibrary},
		{Name: "smt", Method: smt, Tier: Ordinary, Share: withSMT, Prove: prover.Propagate},
		{Name: "smt, linear", Method: smt, Tier: Thorough, Share: withSMT, Prove: prover.Induct(induct.Linear), When: (*Case).isSmall},
		{Name: "smt, arrays", Method: smt, Tier: Thorough, Share: withSMT, Prove: prover.OverArrays, When: (*Case).isSmall},
	}
}

// Where returns the steps that pass a test.
func (l Ladder) Where(keep func(Step) bool) Ladder {
	return slices.DeleteFunc(slices.Clone(l), func(s Step) bool { return !keep(s) })
}

// Runs reports whether any of the steps runs the code.
func (l Ladder) Runs() bool {
	return slices.ContainsFunc(l, func(s Step) bool { return s.Refute != nil })
}

// UpTo returns the steps of a tier and of those below it.
func (l Ladder) UpTo(tier Tier) Ladder { return l.Where(func(s Step) bool { return s.Tier <= tier }) }

// With few constraints, a search for summaries costs less than a long run, and goes first.
func (c *Case) isSmall() bool { return c.Hazard() == "" && c.problem.IsSmall() }
func (c *Case) isBig() bool   { return !c.isSmall() }

// mostlyCalls reports whether so much of the work is in callees that to ask their lemmas about each
// line costs less than a short run, in which a true line makes every call go all the way down.
func (c *Case) mostlyCalls() bool {
	const queryCost = 16 // against a run of as many instructions
	own := 0
	for _, block := range c.problem.Root.Blocks {
		own += len(block.Values)
	}
	return !c.isWholeRun() && queryCost*own*len(c.goals) < c.problem.Effects.Of(c.problem.Root).Size
}

// lacksCall reports whether running has yet to find a call that meets the givens.
func (c *Case) lacksCall() bool {
	return len(c.problem.Context.Given) > 0 && c.Hunter != nil && !c.Hunter.Returned()
}
