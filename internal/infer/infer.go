// Package infer finds the lines that a maintainer would have written about a function.
// It only guesses, ranks and chooses: a Judge proves each line that is kept.
//
// The code is executed symbolically (explore.go, loop.go), and each path suggests facts
// and the tests under which they hold (guesses.go); common relations fill the gaps
// (templates.go). All are tried on sampled calls, as those were and with a wrong value in
// one output (table.go). Each fact gets the widest conditions that no sample breaks
// (candidate.go), and the lines that together rule out most wrong values are chosen
// (choose.go). A line that the Judge refutes leaves a new sample, and the choice is made again.
package infer

import (
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/bind"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/interp"
)

// What a reader will put up with.
const (
	maxLength = 100 // characters in a line
	maxLines  = 12  // at a point
)

// Subject is a function to infer lines about.
type Subject struct {
	Function *ir.Function
	// Binder binds lines at Enter and Exit, the points at which they will be written.
	Binder      *bind.Binder
	Enter, Exit *daikon.Point
	// Known are lines that the reader will have anyway. What they say of exit is not said again.
	Known []string
	// Seeds are Daikon's lines about exit that are not proved. Each may be true under some condition.
	Seeds []string
}

// Line is a guess at an invariant.
type Line struct {
	Function *ir.Function
	Enter    bool // it is about entry, and not exit
	Text     string
	Formula  *formula.Line // set before a Judge sees it
	Status   Status
	// IsHard is set on an Undecided line if the provers only ran out of budget.
	IsHard bool
}

// Status is what a Judge has found of a Line.
type Status uint8

// The statuses.
const (
	Untried Status = iota
	// Plausible is for a line that a search has not broken.
	Plausible
	Refuted
	// Undecided is for a line that the provers gave up on, or that is not to be kept for any other reason.
	Undecided
	Proved
)

// Visitor is shown a call. One that is not real may not count in the context, but the provers cannot tell that it does not.
type Visitor func(call *interp.Call, isReal bool)

// Judge decides lines in some context.
type Judge interface {
	// Replay shows visit the calls that have reached new code or broken a line since the last Replay.
	Replay(visit Visitor)
	// Sample shows visit calls that are variations on those.
	Sample(visit Visitor)
	// Lure looks briefly for real calls that break the lines, for the next Replay.
	Lure(lines []*Line)
	// Screen looks briefly for calls that break the lines, and makes each Plausible or Refuted.
	Screen(lines []*Line)
	// Try makes a line Proved if that takes little.
	Try(lines []*Line)
	// Decide makes each line Proved, Refuted or Undecided, within a share of the usual budget.
	Decide(lines []*Line, share float64)
	// Insist tries harder to make a few hard lines Proved.
	Insist(lines []*Line)
}

// screenings is how often the choice is made again before each try at proofs.
const screenings = 6

// shares are the budgets of those tries. The later ones are for lines that were second best.
var shares = []float64{1. / 3, 1. / 6, 1. / 12, 1. / 24}

// Lines returns proved lines about the subjects. Those of one point are in order, the most telling first.
func Lines(program *ir.Program, summaries *effects.Program, subjects []*Subject, judge Judge) (lines []*Line) {
	var functions []*function
	for _, s := range subjects {
		if len(s.Function.Blocks) > 0 {
			functions = append(functions, newFunction(newGuesses(program, summaries, s.Function), s, judge))
		}
	}
	limit := maxSamples * 2 / 3 // the rest is for counter-examples
	observe := func(call *interp.Call, isReal bool) {
		if at := slices.IndexFunc(functions, func(f *function) bool { return f.fn == call.Func }); at >= 0 {
			functions[at].observe(call, isReal, limit)
		}
	}
	judge.Replay(observe)
	var lures []*Line
	for _, f := range functions {
		lures = append(lures, f.lures()...)
	}
	judge.Lure(lures)
	judge.Replay(observe)
	judge.Sample(observe)
	limit = maxSamples

	// pending returns the lines of the best choice that have got no further than a status.
	pending := func(status Status) (lines []*Line) {
		judge.Replay(observe)
		for _, f := range functions {
			lines = append(lines, slices.DeleteFunc(f.choice(), func(line *Line) bool { return line.Status > status || !f.bind(line) })...)
		}
		return lines
	}
	for _, share := range shares {
		for range screenings {
			untried := pending(Untried)
			if len(untried) == 0 {
				break
			}
			judge.Screen(untried)
		}
		open := pending(Plausible)
		if len(open) == 0 {
			break
		}
		judge.Decide(open, share)
		judge.Replay(observe)
		for _, f := range functions {
			f.countFailures(open)
		}
		if !slices.ContainsFunc(open, func(line *Line) bool { return line.Status != Undecided }) && share != shares[0] {
			break
		}
	}
	for _, f := range functions {
		judge.Insist(f.missed())
		lines = append(lines, f.contract(judge)...)
	}
	return lines
}

// lures returns false lines, which only a call that takes a route that no sample has yet taken can break.
func (f *function) lures() (lines []*Line) {
	for _, route := range f.distinctRoutes {
		if met, _ := f.holdsIn(route); met.and(f.real).isEmpty() && len(route) > 0 && len(lines) < maxRoutes {
			if line := (&Line{Function: f.fn, Text: "!(" + route.text() + ")"}); f.bind(line) {
				lines = append(lines, line)
			}
		}
	}
	return lines
}

// spareLines is how many more lines than fit are proved, since some can be joined.
const spareLines = 6

// choice returns the best lines that may yet be proved.
func (f *function) choice() []*Line {
	lines := f.requirements()
	for _, c := range f.newScale().choose(f.standing(), maxLines+spareLines) {
		lines = append(lines, &c.Line)
	}
	return lines
}

func (f *function) bind(line *Line) bool {
	point := f.Exit
	if line.Enter {
		point = f.Enter
	}
	if line.Formula == nil {
		var err error
		if line.Formula, err = f.Binder.Text(point, line.Text); err != nil {
			line.Status = Undecided
		}
	}
	return line.Status != Undecided
}

// countFailures counts one for each claim with a line that is left undecided.
func (f *function) countFailures(tried []*Line) {
	failed := map[*claim]bool{}
	for _, line := range tried {
		if line.Function == f.fn && !line.Enter && line.Status == Undecided {
			if c := f.candidates[line.Text]; c.update(&f.table) {
				if !failed[c.claim] {
					failed[c.claim] = true
					c.claim.failures++
				}
				c.claim.searched, f.undecided = false, append(f.undecided, c)
			}
		}
	}
}

// maxInsisted is how many lines of a function are worth a second try.
const maxInsisted = 2

// missed returns the hard lines that say what the code does, and would add most to those that are proved.
func (f *function) missed() (lines []*Line) {
	s := f.newScale()
	already := s.ruledOutBy(f.proved()...)
	hard := slices.DeleteFunc(slices.Clone(f.undecided), func(c *candidate) bool {
		return !c.IsHard || c.Status != Undecided || c.kind() != exact || !c.update(&f.table)
	})
	for _, c := range s.rankAfter(already, hard, maxInsisted) {
		lines = append(lines, &c.Line)
	}
	return lines
}

func (f *function) proved() []*candidate {
	proved := slices.DeleteFunc(f.standing(), func(c *candidate) bool { return c.Status != Proved })
	for _, c := range f.undecided {
		if c.Status == Proved && c.update(&f.table) && !slices.Contains(proved, c) {
			proved = append(proved, c)
		}
	}
	return proved
}

// contract returns the best of the lines that are proved.
func (f *function) contract(judge Judge) []*Line {
	isOpen := func(line *Line) bool { return line.Status != Proved }
	chosen := f.newScale().choose(f.proved(), maxLines+spareLines)
	exit := f.join(chosen, judge)
	return append(slices.DeleteFunc(f.requirements(), isOpen), exit[:min(len(exit), maxLines)]...)
}
