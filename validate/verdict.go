package validate

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/export/acsl"
	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/prove/theorem"
)

// batch is lines that are judged together. It turns what their Case finds into verdicts.
type batch struct {
	*judge.Case
	check *checker
	// entry are the ENTER lines that are judged, which a counter-example may break.
	entry []*claim
	// unread is, in the contract context, an ENTER line that a counter-example cannot be held to.
	unread *claim
	// void is set once it is shown that no call meets the contract.
	void bool
}

func (c *checker) hear(lines *judge.Case, entry []*claim) *batch {
	if c.options.ladder.Runs() {
		lines.Hunt(linesOf(entry))
	}
	return &batch{Case: lines, check: c, entry: entry}
}

// enlist makes a goal of each claim.
func (b *batch) enlist(claims []*claim) []*judge.Goal {
	for _, c := range claims {
		c.goal = b.Add(c.statement())
	}
	return goalsOf(claims)
}

func goalsOf(claims []*claim) []*judge.Goal {
	goals := make([]*judge.Goal, len(claims))
	for i, c := range claims {
		goals[i] = c.goal
	}
	return goals
}

// finish concludes the last lines of a function, and adds to them if asked to.
func (b *batch) finish(claims []*claim) {
	b.conclude(claims)
	b.infer()
}

// conclude gives each line its verdict, and repairs the refuted ones if asked to.
func (b *batch) conclude(claims []*claim) {
	b.pronounce(claims)
	b.Publish(goalsOf(claims))
	if b.check.options.Weaken {
		b.weaken(claims)
	}
}

func (b *batch) pronounce(claims []*claim) {
	contradictions := b.Contradictions(goalsOf(claims))
	for _, c := range claims {
		switch problem := contradictions[c.goal]; {
		case problem != "":
			c.subject.warn("internal error on `%s` at %s: %s; please report it", c.Invariant, c.point.Name, problem)
			c.setAside(InternalError, problem)
		case c.line.Partial != "" && c.goal.RefutedBy == "":
			c.setAside(Unsupported, c.line.Partial)
		case c.goal.Theorem != nil:
			b.prove(c, c.goal.Theorem)
		case c.goal.RefutedBy != "" && b.refute(c):
		case b.check.ctx.Err() == nil:
			c.setAside(b.obstacle(c))
		}
	}
}

func (b *batch) prove(c *claim, t *theorem.Theorem) {
	c.Verdict, c.Method, c.Detail, c.FromType, c.Summaries = Proved, Method(t.Method), t.Detail, t.FromType, summariesOf(t)
	if c.subject.isObject() && !t.FromType {
		c.Method, c.Detail = ByInduction, keptByAll
	} else if slices.Contains(t.Context.Invariants, t.Line) {
		c.Method, c.Detail, c.Summaries = ByInduction, "every caller meets it", nil
	}
	b.qualify(c, t)
}

// summariesOf lists the facts about loops and calls that t rests on. A lemma is a fact about calls of its function.
func summariesOf(t *theorem.Theorem) (summaries []Summary) {
	for _, s := range t.Summaries {
		summaries = append(summaries, Summary(s))
	}
	if len(t.Context.Invariants) > 0 && t.Function.ID >= 0 {
		start := Summary{Of: "the start of " + t.Function.Name}
		for _, invariant := range t.Context.Invariants {
			start.Facts = append(start.Facts, invariant.Text)
		}
		summaries = append(summaries, start)
	}
	for _, lemma := range t.Lemmas {
		of, fact := "calls of "+lemma.Function.Name, lemma.Line.Text
		for i := 0; i < len(lemma.Context.Given) && lemma.Context.Library == nil; i++ {
			fact += " given " + lemma.Context.Given[i].Text
		}
		if !slices.ContainsFunc(summaries, func(s Summary) bool { return s.Of == of }) {
			summaries = append(summaries, Summary{Of: of})
		}
		s := &summaries[slices.IndexFunc(summaries, func(s Summary) bool { return s.Of == of })]
		s.Facts = append(slices.Clip(s.Facts), fact)
	}
	return summaries
}

// obstacle says why a line is still open.
func (b *batch) obstacle(c *claim) (Reason, string) {
	const tryHarder = "; try a higher --effort"
	own, stop := b.check.judge.Effects.Of(c.subject.fn), ""
	if b.Hunter != nil && b.Hunter.ObstacleTo(c.subject.fn) != "" {
		stop = ", and a run stopped at " + b.Hunter.ObstacleTo(c.subject.fn)
	}
	reason := Budget
	if c.goal.Solvable {
		reason = Inconclusive
	}
	switch hazard, library := cmp.Or(own.Hazard, b.Hazard()), b.check.judge.Library; {
	case b.void:
		return Assumed, "no call that returns meets the ENTER lines"
	case hazard != "":
		return Unsupported, hazard + " is not modelled"
	case b.Hunter == nil:
		return Budget, "no proof found"
	case own.Unseen != "" && (stop != "" || c.goal.Solvable):
		return Unsupported, own.Unseen + " may do anything" + stop
	case b.UnseenCalls() != "":
		return Unsupported, b.UnseenCalls() + stop
	case library != nil && library.Unproved != "":
		return Unsupported, library.Unproved + ", so nothing is known of the library's state"
	case b.Hunter.IsBarred():
		return Unsupported, "no proof found" + stop
	case b.undefinedCall() != "":
		return reason, "no proof found, nor any call that returns; one is undefined (" + b.undefinedCall() + ")" + stop
	case c.goal.Solvable && library != nil:
		return Inconclusive, "it does not follow from the invariants that were proved, and no sequence of calls was found that breaks it"
	case c.goal.Solvable:
		return Inconclusive, "the constraints allow a call that breaks it, but no run confirms one" + stop
	case !b.Hunter.Returned() && stop == "":
		return Budget, "no proof found, nor any call that returns" + tryHarder
	}
	return Budget, "no proof or counter-example found" + stop + tryHarder
}

// undefinedCall says what is undefined in some call, other than a bad pointer, if none has returned.
func (b *batch) undefinedCall() string {
	if b.Hunter.Returned() {
		return ""
	}
	if fault := b.Hunter.Undefined(); fault != nil && !fault.Memory {
		return fault.What + " at " + fault.Pos.String()
	}
	return ""
}

// translate adds the ACSL form of the lines that a contract would hold.
func (c *checker) translate(s *subject) {
	if !c.options.ACSL {
		return
	}
	for _, judged := range slices.Concat(s.claims, s.inferred()) {
		for _, c := range append([]*claim{judged}, judged.weaker...) {
			if at := formula.Exit; c.Verdict == Proved || (c.Reason == Assumed && c.point.Kind == daikon.Enter) {
				if c.point.Kind == daikon.Enter {
					at = formula.Entry
				}
				c.ACSL = acsl.Predicate(s.fn, c.line, at)
			}
		}
	}
}
