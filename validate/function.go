package validate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/export/acsl"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/internal/refute/hunt"
	"github.com/invsift/invsift/internal/refute/interp"
)

// judgeFunction judges the lines of one function in the function or the contract context.
func (w *worker) judgeFunction(s *subject) {
	defer w.advance(len(s.claims))
	if w.bind(s); w.ctx.Err() != nil {
		return
	}
	entry := slices.DeleteFunc(open(s.claims), func(c *claim) bool { return c.point.Kind != daikon.Enter })
	options := hunt.Options{Enter: linesOf(entry)}
	if w.options.Context == ContractContext {
		options = hunt.Options{Assume: linesOf(entry)}
	}
	l := w.newLadder(s.fn, encode.Options{NoAlias: w.options.NoAlias}, w.newHunter(s.fn, options))
	l.entry = entry
	if w.options.Context == ContractContext {
		l.assume(entry)
		l.unread = s.unreadContract()
	}
	claims := open(s.claims)
	l.enlist(claims)
	l.judge(claims)
	l.finish(claims)
	w.translate(s)
}

func (w *worker) newHunter(fn *ir.Function, options hunt.Options) *hunt.Hunter {
	if w.machine == nil {
		w.machine = interp.NewMachine(w.code)
	}
	options.NoAlias, options.Code, options.Machine = w.options.NoAlias, w.code, w.machine
	return hunt.New(w.program, fn, options)
}

func linesOf(claims []*claim) (lines []*formula.Line) {
	for _, c := range claims {
		lines = append(lines, c.line)
	}
	return lines
}

// enlist hands the lines to the hunter, with one that every call breaks. That makes
// it find a call that returns, to test the proofs on, even if no line is open.
func (l *ladder) enlist(claims []*claim) {
	for _, c := range claims {
		c.number = l.hunter.AddAt(c.subject.fn, c.line)
	}
	if len(claims) > 0 && !l.setting.WholeRun {
		b := claims[0].subject.binder.Builder()
		l.hunter.Add(&formula.Line{Guard: b.Bool(true), InRange: b.Bool(true), Body: b.Bool(false)})
	}
}

func (l *ladder) judge(claims []*claim) {
	if len(l.given) > 0 {
		l.judgeUnderContract(claims)
	} else {
		l.climb(claims)
	}
}

// finish gives each line its final verdict, and repairs the refuted ones if asked to.
func (l *ladder) finish(claims []*claim) {
	l.verdicts(claims)
	if l.options.Weaken {
		for _, c := range claims {
			if c.Verdict == Refuted && l.ctx.Err() == nil {
				l.weaken(c)
			}
		}
	}
}

func (l *ladder) verdicts(claims []*claim) {
	l.hunter.Recheck()
	fallen := l.contradictedSummary(claims)
	for _, c := range claims {
		switch {
		case c.Verdict == Proved && (l.isBroken(c) || (fallen != "" && c.Method != BySimplify)):
			l.tripped(c, fallen)
		case c.Verdict == Proved:
			l.qualify(c)
		case l.isBroken(c) && l.refute(c):
		case l.ctx.Err() == nil:
			c.setAside(l.obstacle(c))
		}
	}
}

// contradictedSummary returns a fact of a summary that some line rests on and a run breaks, or "".
func (l *ladder) contradictedSummary(claims []*claim) (text string) {
	var tested []encode.Options
	for _, c := range claims {
		if c.summarised == nil || slices.Contains(tested, *c.summarised) {
			continue
		}
		tested = append(tested, *c.summarised)
		l.with(*c.summarised, func(a *attempt) {
			if fact := a.prover.Contradicted(); fact != nil {
				text = brief(a.system, fact)
			}
		})
	}
	return text
}

// tripped withdraws a proof that a run contradicts. One of the two is wrong, and we cannot tell which.
func (l *ladder) tripped(c *claim, summary string) {
	problem := fmt.Sprintf("a run contradicts the summary %s", summary)
	if l.isBroken(c) {
		problem = "it was proved " + c.Detail + ", and yet a run breaks it"
		if found := l.hunter.Found(c.number); found != nil {
			problem += ": " + found.Text
		}
	}
	c.subject.warn("internal error on `%s` at %s: %s; please report it", c.Invariant, c.point.Name, problem)
	c.setAside(InternalError, problem)
}

// obstacle says why a line is still open.
func (l *ladder) obstacle(c *claim) (Reason, string) {
	own := l.effects.Of(c.subject.fn)
	switch {
	case l.void:
		return Assumed, "no call that returns meets the ENTER lines"
	case cmp.Or(own.Hazard, l.hazard()) != "":
		return Unsupported, cmp.Or(own.Hazard, l.hazard()) + " is not modelled"
	case own.Unseen != "" && l.hunter.Obstacle() != "":
		return Unsupported, own.Unseen + " may do anything, and a run stopped at " + l.hunter.Obstacle()
	case l.hunter.IsBarred():
		return Budget, "no proof found, and a run stopped at " + l.hunter.Obstacle()
	case l.hunter.Obstacle() != "":
		return Budget, "no proof found, and a run stopped at " + l.hunter.Obstacle() + "; try a higher --effort"
	case !l.hunter.Returned():
		return Budget, "no proof found, nor any call that returns; try a higher --effort"
	}
	return Budget, "no proof or counter-example found; try a higher --effort"
}

// translate adds the ACSL form of the lines that a contract would hold.
func (w *worker) translate(s *subject) {
	if !w.options.ACSL {
		return
	}
	for _, c := range s.claims {
		for _, c := range append([]*claim{c}, c.weaker...) {
			if at := formula.Exit; c.Verdict == Proved || (c.Reason == Assumed && c.point.Kind == daikon.Enter) {
				if c.point.Kind == daikon.Enter {
					at = formula.Entry
				}
				c.ACSL = acsl.Predicate(s.fn, c.line, at)
			}
		}
	}
}
