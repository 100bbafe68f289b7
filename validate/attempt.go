package validate

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/internal/prove/induct"
	"github.com/invsift/invsift/solver"
)

// attempt is one way of writing the ladder's executions as constraints.
type attempt struct {
	*ladder
	setting encode.Options
	system  *encode.System
	engine  *decide.Engine
	prover  *induct.Prover
	ghosts  []*term.Term
	stated  map[*claim][]induct.Goal
	speller *term.Speller
	tried   map[*term.Model]bool
	terms   int // before any line was stated
	// large is set if the constraints are too many for more than the cheapest reasoning to pay.
	large bool
}

// with does some work on the attempt with the given setting. If its terms outgrow
// their budget, that work is cut short, and the next starts afresh if it can.
func (l *ladder) with(setting encode.Options, work func(*attempt)) {
	a, made := l.attempts[setting]
	if made && a == nil {
		return
	}
	finished := term.Guard(func() {
		if !made {
			a = l.newAttempt(setting)
			l.attempts[setting] = a
		}
		work(a)
	})
	if finished {
		return
	}
	const maxRestarts = 2
	if l.attempts[setting] = nil; a != nil && !a.large && l.restarts < maxRestarts {
		l.restarts++
		delete(l.attempts, setting)
	}
}

// shows reports whether the attempt with the given setting is there to pass a test.
func (l *ladder) shows(setting encode.Options, test func(*attempt) bool) (passed bool) {
	l.with(setting, func(a *attempt) { passed = test(a) })
	return passed
}

func (l *ladder) newAttempt(setting encode.Options) *attempt {
	b := term.NewBuilder()
	limit := l.scaled(termRequests)
	b.Permit = func(requests int64) bool { return requests < limit+l.lines*requestsPerLine && l.ctx.Err() == nil }
	if setting.FrameOnly {
		limit *= 8 // a line may list a large array
	}
	system := encode.New(b, l.program, l.effects, l.root, setting)
	a := &attempt{ladder: l, setting: setting, system: system, stated: map[*claim][]induct.Goal{}, tried: map[*term.Model]bool{}, terms: b.Size()}
	each := decide.Budget{Steps: l.scaled(querySteps), Time: time.Duration(l.scaled(int64(queryTime)))}
	if a.large = !setting.FrameOnly && int64(b.Size()) > l.scaled(manyTerms); a.large {
		each.Steps /= 4
	}
	total := &l.budget
	var given []*term.Term
	if setting.FrameOnly {
		each, total = decide.Budget{Steps: glanceSteps}, &decide.Budget{Steps: 1 << 60}
	} else {
		for _, c := range l.given {
			given = append(given, system.About(system.Root).Line(c.line))
		}
	}
	a.engine = decide.New(l.ctx, system.B, each, total)
	a.prover = induct.New(system, a.engine, given)
	return a
}

// needsSummaries reports whether a loop or a call is not written out in full.
func (a *attempt) needsSummaries() bool { return len(a.system.CutPoints) > 0 }

// useSMT puts the SMT solver behind the built-in one, if wanted, until the result is called.
func (a *attempt) useSMT(wanted bool) (stop func()) {
	if wanted {
		if a.smtOwner != a {
			a.smtOwner = a
			a.session.Begin(fmt.Sprintf("%s.%s", filepath.Base(a.root.Unit.Path), a.root.Name))
		}
		a.engine.SMT = a.session
	}
	return func() { a.engine.SMT = nil }
}

// state returns what c says of a call. A claim about every element becomes one about an arbitrary element.
func (a *attempt) state(c *claim, call *encode.Call) *term.Term {
	used := 0
	return a.system.B.Generalize(a.system.About(call).Line(c.line), func() *term.Term {
		if used == len(a.ghosts) {
			a.ghosts = append(a.ghosts, a.system.B.Ghost("k"+strings.Repeat("'", used)))
		}
		used++
		return a.ghosts[used-1]
	})
}

func (a *attempt) calls(c *claim) []*encode.Call {
	if a.setting.WholeRun {
		return a.system.Calls[c.subject.fn]
	}
	return []*encode.Call{a.system.Root}
}

// goals returns what must hold for c to be true: its claim, at each call that counts.
func (a *attempt) goals(c *claim) []induct.Goal {
	goals, found := a.stated[c]
	if !found {
		for _, call := range a.calls(c) {
			goals = append(goals, induct.Goal{Path: call.Returns, Claim: a.state(c, call)})
		}
		a.stated[c] = goals
	}
	return goals
}

func (a *attempt) check(goal induct.Goal) solver.Result {
	result := a.prover.Check(goal)
	// With summaries to be found, the givens that were left out are seldom what is missing.
	if result.Answer != solver.Unsat && a.prover.HasFolds() && !a.needsSummaries() {
		return a.engine.Check(a.prover.Background(goal.Path), a.system.B.Not(goal.Claim))
	}
	return result
}

func (a *attempt) holds(c *claim) bool {
	return !slices.ContainsFunc(a.goals(c), func(goal induct.Goal) bool { return a.check(goal).Answer != solver.Unsat })
}

// isComplete reports whether the constraints cover every execution.
func (a *attempt) isComplete() bool {
	return a.engine.Refutes(a.prover.Background(a.system.Beyond), a.system.B.True)
}

// patience is how many queries on large constraints may go undecided before the rest are not asked.
const patience = 3

// settle asks the solver about each line. It goes by call and then by line, so that
// the constraints of a call are propagated once.
func (a *attempt) settle(claims []*claim) {
	failed, bySMT := map[*claim]bool{}, map[*claim]bool{}
	undecided := a.engine.Undecided
	for i, more := 0, true; more; i++ {
		more = false
		for _, c := range claims {
			if goals := a.goals(c); i < len(goals) && !failed[c] && !a.isBroken(c) {
				before := a.engine.BySMT
				if a.large && a.engine.Undecided > undecided+patience {
					failed[c], more = !goals[i].Claim.IsTrue(), true
					continue
				}
				result := a.check(goals[i])
				failed[c], bySMT[c], more = result.Answer != solver.Unsat, bySMT[c] || a.engine.BySMT > before, true
				a.replay(c, result, a.prover.Background(goals[i].Path), a.system.B.Not(goals[i].Claim))
			}
		}
	}
	for _, c := range claims {
		if missed := a.setting.WholeRun && a.system.Missed[c.subject.fn]; !failed[c] && !missed && !a.isBroken(c) {
			before := a.engine.BySMT
			if a.isComplete() {
				a.conclude(c, bySMT[c] || a.engine.BySMT > before)
			}
		}
	}
}

func (a *attempt) settleByUnfolding(claims []*claim) {
	background := a.prover.Unfolding(a.system.Root.Returns)
	if background == nil {
		return
	}
	// A line that no bound on the passes settles would use up any budget.
	defer func(each decide.Budget) { a.engine.Each = each }(a.engine.Each)
	a.engine.Each.Steps /= 8
	for _, c := range claims {
		if a.isBroken(c) || a.engine.Exhausted() {
			continue
		}
		query := a.system.B.Not(a.goals(c)[0].Claim)
		result := a.engine.Check(background, query)
		if a.replay(c, result, background, query); result.Answer == solver.Unsat && len(a.given) == 0 {
			a.proved(c, ByPropagate, "by following the loop for as many passes as matter")
		}
	}
}

const maxSeeds = 8

func (a *attempt) allGoals(claims []*claim) (goals []induct.Goal) {
	for _, c := range claims {
		goals = append(goals, a.goals(c)...)
	}
	return goals
}

// infer looks for summaries that would prove the lines. A line is also a guess at
// the summary of its own function.
func (a *attempt) infer(claims []*claim, level induct.Level) {
	var hints []*term.Term
	for _, point := range a.system.CutPoints {
		for _, c := range claims {
			if point.Kind == encode.FunctionEnd && point.Function == c.subject.fn {
				hints = append(hints, a.state(c, point.Formal))
			}
		}
	}
	if a.hunter != nil {
		inputs := a.hunter.Inputs()
		a.prover.Seeds = nil
		for _, in := range inputs[max(0, len(inputs)-maxSeeds):] {
			a.prover.Seeds = append(a.prover.Seeds, a.system.Values(in))
		}
	}
	a.prover.Infer(level, a.allGoals(claims), hints)
}

// maxHornLines is how many open lines are worth a Horn query each.
const maxHornLines = 4

func (a *attempt) consultHorn(claims []*claim) {
	if !a.solver.SolvesHorn() {
		return
	}
	for _, c := range claims[:min(len(claims), maxHornLines)] {
		if !a.holds(c) {
			a.prover.Consult(a.goals(c), a.engine.Each.Time)
		}
	}
}
