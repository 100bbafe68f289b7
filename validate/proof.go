package validate

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/internal/prove/induct"
)

// conclude records that every goal of c holds, and finds out what that rests on.
func (a *attempt) conclude(c *claim, bySMT bool) {
	var support induct.Support
	if len(a.given) > 0 || a.needsSummaries() {
		support = a.support(c)
	}
	if len(support.Given) > 0 && a.isVoid() {
		return
	}
	c.Summaries, c.Assumptions = nil, nil
	method, detail := ByPropagate, "on every path"
	switch {
	case a.setting.Unroll > 0:
		method, detail = ByInduction, "by unrolling the loops and calls, which no execution outlasts"
	case len(support.Summaries) > 0:
		c.summarised = new(a.setting) // a copy, so that the attempt can be freed
		var places []string
		for _, summary := range support.Summaries {
			c.Summaries = append(c.Summaries, a.describe(summary))
			if place := summary.CutPoint.Describe(); !slices.Contains(places, place) {
				places = append(places, place)
			}
		}
		method, detail = ByInduction, "by induction over "+list(places)
	case support.History:
		method, detail = ByInduction, "from the last pass of each loop"
	}
	if bySMT || support.BySMT {
		method, detail = BySMT, detail+", with "+a.solver.Name
	}
	for _, i := range support.Given {
		c.Assumptions = append(c.Assumptions, Assumption{Given, a.given[i].Invariant})
	}
	a.proved(c, method, detail)
}

// support has a budget of its own: a proof is no use in a contract without its givens.
func (a *attempt) support(c *claim) induct.Support {
	left := a.budget.Steps
	defer func() { a.budget.Steps = left }()
	a.budget.Steps = a.scaled(functionSteps) / 8
	goals := a.goals(c)
	if a.setting.Unroll > 0 {
		goals = append(slices.Clone(goals), induct.Goal{Path: a.system.Beyond, Claim: a.system.B.False})
	}
	return a.prover.Support(goals)
}

func (a *attempt) describe(summary induct.Summary) Summary {
	described := Summary{Of: summary.CutPoint.Describe()}
	for _, fact := range summary.Facts {
		text := "no execution arrives"
		switch {
		case !fact.IsFalse():
			text = brief(a.system, fact)
		case summary.CutPoint.Kind == encode.FunctionEnd:
			text = "no call returns"
		}
		described.Facts = append(described.Facts, text)
	}
	return described
}

// maxPrinted is the number of parts past which a fact is of no use to a reader.
const maxPrinted = 80

func brief(system *encode.System, fact *term.Term) string {
	parts := 0
	var count func(t *term.Term)
	count = func(t *term.Term) {
		if parts++; parts <= maxPrinted {
			for _, arg := range t.Args {
				count(arg)
			}
		}
	}
	if count(fact); parts > maxPrinted {
		return "(a fact too long to show)"
	}
	return system.Printer().Print(fact)
}

func list(items []string) string {
	const most = 3
	if len(items) > most {
		items = append(slices.Clone(items[:most-1]), fmt.Sprintf("%d other places", len(items)-most+1))
	}
	if last := len(items) - 1; last > 0 {
		return strings.Join(items[:last], ", ") + " and " + items[last]
	}
	return items[0]
}

func (l *ladder) proved(c *claim, method Method, detail string) {
	c.Verdict, c.Method, c.Detail = Proved, method, detail
	if l.hunter != nil {
		l.hunter.Close(c.number)
	}
}

// qualify adds to a proof what a reader would not guess.
func (l *ladder) qualify(c *claim) {
	assume := func(kind AssumptionKind, text string) { c.Assumptions = append(c.Assumptions, Assumption{kind, text}) }
	if c.line.Tolerant {
		assume(FloatTolerance, "with Daikon's float tolerance")
	}
	if c.FromType {
		return
	}
	if l.setting.NoAlias && l.usesPointers(c) {
		assume(NoAliasing, "if the caller's pointers do not alias")
	}
	if l.program.Wraps && c.Method != BySimplify {
		assume(WrappingOverflow, "with signed overflow wrapping")
	}
	if why := l.vacuity(c); why != "" {
		assume(Vacuous, "vacuous: "+why)
	} else if c.Method != BySimplify {
		if fault := l.hunter.Undefined(); fault != nil && !fault.Memory {
			assume(UndefinedBehavior, fmt.Sprintf("leaving out calls that are undefined, such as %s (%s at %s)", fault.Text, fault.What, fault.Pos))
		}
	}
}

// usesPointers reports whether the proof of c may rest on the caller's pointers being apart.
func (l *ladder) usesPointers(c *claim) bool {
	if c.Method != BySimplify {
		return !l.shows(l.setting, func(a *attempt) bool { return !a.system.HasGivenPointers() })
	}
	aliasing := l.setting
	aliasing.FrameOnly, aliasing.NoAlias = true, false
	return !l.shows(aliasing, func(a *attempt) bool { return a.holds(c) })
}

// vacuity says why no execution puts c to the test, if that can be shown.
func (l *ladder) vacuity(c *claim) (why string) {
	// Where a call has returned, only the line's own guard can be at fault.
	reached := l.hunter.Applied(c.number) || (!l.setting.WholeRun && l.hunter.Returned() && c.Method == BySimplify)
	if !reached && len(l.given) == 0 && l.ctx.Err() == nil && l.hazard() == "" {
		l.with(l.setting, func(a *attempt) { why = a.vacuity(c) })
	}
	return why
}

func (a *attempt) vacuity(c *claim) string {
	if a.setting.WholeRun && (a.system.Missed[c.subject.fn] || a.unseenCalls != "") {
		return ""
	}
	never := func(condition func(*encode.Call) *term.Term) bool {
		return !slices.ContainsFunc(a.calls(c), func(call *encode.Call) bool {
			return !a.engine.Refutes(a.prover.Background(call.Returns), condition(call))
		})
	}
	switch {
	case never(func(*encode.Call) *term.Term { return a.system.B.True }):
		if a.setting.WholeRun {
			return "no run makes a call of " + c.subject.fn.Name + " that returns"
		}
		return "no call of " + c.subject.fn.Name + " returns"
	case c.Method != BySimplify && never(func(call *encode.Call) *term.Term { return a.system.About(call).Term(c.line.Guard) }):
		return "it applies to no call"
	}
	return ""
}

// mentionsEntry reports whether a line compares with the state at entry.
func mentionsEntry(line *formula.Line) bool {
	return slices.ContainsFunc(line.Variables, func(v formula.Variable) bool { return strings.Contains(v.Name, "orig(") })
}
