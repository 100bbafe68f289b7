package validate

import (
	"slices"
	"time"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/internal/prove/induct"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// Budgets of one function at an effort of 1. Steps are the built-in solver's.
const (
	instructions = 3000 // written out as constraints

	fewTerms        = 1_000
	manyTerms       = 5_000
	termRequests    = 600_000 // of one attempt's Builder
	requestsPerLine = 2_000

	glanceSteps   = 4_000 // for a query on what the function may write
	querySteps    = 60_000
	functionSteps = 3_000_000
	stepsPerLine  = 40_000
	manyLines     = 100 // more than these add nothing to the steps

	queryTime    = 1500 * time.Millisecond
	functionTime = 3 * time.Second

	// Passes of a loop to write out: few to find a counter-example, and enough to
	// finish a loop that takes a bit from a word each time.
	fewPasses, somePasses, wordPasses = 3, 10, 66

	// wholeRun multiplies the budgets for a whole run, which is shared by all functions.
	wholeRun = 4
)

// ladder judges lines about the executions that start with one call of root.
type ladder struct {
	*worker
	root    *ir.Function
	setting encode.Options
	// hunter runs those executions. Without one, lines can only be proved.
	hunter *hunt.Hunter
	// given are the lines that every execution that counts meets.
	given []*claim
	// entry are the lines at the start of root, whether they are given or judged.
	entry []*claim
	// unread is, in the contract context, an ENTER line that a counter-example cannot be held to.
	unread *claim
	// void is set once it is shown that no execution meets them.
	void bool

	// unseenCalls, if set, says why the constraints of a whole run may lack some of its calls.
	unseenCalls string
	// brief leaves out the costly steps, for lines that nobody asked about.
	brief bool

	// onStep, if set, is called after each step.
	onStep func()

	scale    float64
	lines    int64 // how many it has been given so far
	budget   decide.Budget
	restarts int
	attempts map[encode.Options]*attempt
	inners   map[*subject]*ladder
}

func (w *worker) newLadder(root *ir.Function, setting encode.Options, hunter *hunt.Hunter) *ladder {
	l := &ladder{worker: w, root: root, setting: setting, hunter: hunter, scale: w.options.Effort, attempts: map[encode.Options]*attempt{}}
	if setting.WholeRun {
		l.scale *= wholeRun
	}
	l.setting.Budget = int(min(l.scaled(instructions), 100*instructions))
	return l
}

func (l *ladder) scaled(amount int64) int64 { return int64(min(float64(amount)*l.scale, 1e17)) }

// step is one method, tried on the lines that are still open.
type step struct {
	method Method
	costly bool
	try    func(l *ladder, claims []*claim)
}

// steps is the ladder. Running and proving take turns, since each wastes its
// budget on the lines that only the other can settle.
var steps = []step{
	{BySimplify, false, (*ladder).simplify},
	{ByRun, false, func(l *ladder, _ []*claim) { l.runBriefly(hunt.DefaultWork / 16) }},
	{BySimplify, false, (*ladder).glance},
	{ByPropagate, false, (*ladder).propagate},
	{ByRun, false, ifSmall(false, (*ladder).runBriefly, hunt.DefaultWork/4)},
	{ByRun, true, ifSmall(false, (*ladder).run, hunt.DefaultWork)},
	{ByInduction, false, func(l *ladder, claims []*claim) { l.induce(claims, induct.Bounds) }},
	{ByRun, false, ifSmall(true, (*ladder).runBriefly, hunt.DefaultWork/4)},
	{ByPropagate, false, func(l *ladder, claims []*claim) { l.unroll(claims, fewPasses, false) }},
	{ByInduction, false, func(l *ladder, claims []*claim) { l.induce(claims, induct.Linear) }},
	{ByPropagate, false, (*ladder).unfold},
	{ByPropagate, false, func(l *ladder, claims []*claim) { l.unroll(claims, wordPasses, false) }},
	{ByInduction, false, func(l *ladder, claims []*claim) { l.induce(claims, induct.Guarded) }},
	{ByRun, true, ifSmall(true, (*ladder).run, hunt.DefaultWork)},
	{ByInduction, true, (*ladder).followArrays},
	{ByInduction, true, func(l *ladder, claims []*claim) { l.induce(claims, induct.Deep) }},
	{BySMT, false, (*ladder).consult},
}

// ifSmall makes a step that runs only if the constraints are few, or only if they are
// not. With few, a search for summaries costs less than a long run and goes first.
func ifSmall(wanted bool, run func(*ladder, int64), work int64) func(*ladder, []*claim) {
	return func(l *ladder, _ []*claim) {
		if a := l.attempts[l.setting]; wanted == (a != nil && a.terms <= fewTerms) {
			run(l, work)
		}
	}
}

// climb tries each step until no line is open. Running goes on for a line that is
// broken only by an index out of range, in the hope of a better counter-example.
func (l *ladder) climb(claims []*claim) {
	l.refill(len(claims))
	for _, s := range steps {
		pending := slices.DeleteFunc(open(claims), l.isBroken)
		switch {
		case l.ctx.Err() != nil || l.void:
			return
		case (s.costly && (l.brief || len(pending) == 0)) || (l.options.only != "" && s.method != l.options.only):
		case s.method == ByRun:
			s.try(l, pending)
		case len(pending) > 0 && l.hazard() == "" && (l.unseenCalls == "" || s.method == BySimplify):
			// No step may use up what the later ones need.
			restore := l.limitTo(l.budget.Steps / 3 * 2)
			s.try(l, pending)
			restore()
		}
		if l.onStep != nil {
			l.onStep()
		}
	}
}

// limitTo holds back all but so many steps of the budget, until the result is called.
func (l *ladder) limitTo(steps int64) (restore func()) {
	reserve := l.budget.Steps - steps
	l.budget.Steps = steps
	return func() { l.budget.Steps = max(l.budget.Steps, 0) + reserve }
}

// refill sets the budget for judging so many lines.
func (l *ladder) refill(lines int) {
	l.lines += int64(lines)
	l.budget = decide.Budget{
		Steps: l.scaled(functionSteps) + int64(float64(stepsPerLine*min(lines, manyLines))*min(l.options.Effort, 1e6)),
		Time:  time.Duration(l.scaled(int64(functionTime))),
	}
}

func (l *ladder) hazard() string {
	if l.setting.WholeRun {
		return l.effects.OfRun(l.root).Hazard
	}
	return l.effects.Of(l.root).Hazard
}

func (l *ladder) isBroken(c *claim) bool { return l.hunter != nil && l.hunter.Broken(c.number) }

func (l *ladder) run(work int64) {
	if l.hunter != nil {
		l.hunter.Search(l.ctx, l.scaled(work))
	}
}

// runBriefly is run for the turns before the provers have had theirs. A high effort
// does not lengthen those, so that it costs only on the lines that need it.
func (l *ladder) runBriefly(work int64) {
	if l.brief {
		work /= 8
	}
	l.run(int64(float64(work) / max(l.options.Effort, 1)))
}
