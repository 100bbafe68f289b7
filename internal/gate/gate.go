package gate

import (
	"cmp"
	"context"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/report"
	"github.com/invsift/invsift/validate"
)

// Options tune a Check.
type Options struct {
	// Name is the baseline's, for messages.
	Name string
	// More are lines to check beside the baseline's.
	More []*daikon.Point
	// EveryLine also checks the lines that were not proved, of code that has not changed.
	EveryLine bool
}

// Outcome holds the lines of a baseline, in today's names, with their verdicts then and now.
type Outcome struct {
	Before, After *validate.Report
	// Proofs counts the baseline's, and Calls the recorded calls that were made again.
	Proofs, Calls int

	points []*point
}

// point is a program point of the baseline, or a new one.
type point struct {
	*daikon.Point
	located *validate.Function
	lines   []*line
	// isHelper is set if its lines are only there to help prove those of its callers.
	isHelper bool
	// hasAdded is set if the baseline has an inferred line there.
	hasAdded bool
	// was and is describe its function. Either may be nil.
	was, is *validate.Definition
}

type line struct {
	source *daikon.Line
	within *point
	// was is its result in the baseline, if it is there, and is its result now, once it has been checked.
	was, is *validate.Result
	// premise, of a line that is a proved implication, says that the left side never holds.
	premise *line
}

func (l *line) wasProved() bool { return l.was != nil && l.was.Verdict == validate.Proved }

// isUndecided reports whether more effort might bring back its proof.
func (l *line) isUndecided() bool {
	return l.wasProved() && l.is != nil && isOpen(l.is) && !l.within.isHelper
}

// isOpen reports whether a line has a meaning, and no verdict. What is not modelled may only have been in the way of the runs.
func isOpen(r *validate.Result) bool {
	return r.Reason == validate.Budget || r.Reason == validate.Inconclusive || r.Reason == validate.Unsupported
}

// run is one Check.
type run struct {
	*Sources
	Outcome
	ctx context.Context
	// sameMeaning is set if the flags give the lines the meaning that they had.
	sameMeaning bool
}

// Check checks the lines of a baseline against the sources, and makes its calls again.
func (s *Sources) Check(ctx context.Context, baseline *validate.Report, options Options) (*Outcome, error) {
	now := s.Record(baseline)
	r := &run{Sources: s, ctx: ctx}
	r.Before, r.After = s.restate(baseline, now), &validate.Report{Context: s.options.Context, Record: now}
	r.sameMeaning = baseline.Context == s.options.Context && slices.Equal(MeaningFlags(r.Before.Record.Flags), MeaningFlags(s.flags))
	if err := r.gather(options); err != nil {
		return nil, err
	}
	first, err := r.judge(r.firstRound(options.EveryLine), 1)
	if err != nil {
		return nil, err
	}
	r.After.Solver, r.After.Seeds, r.After.Warnings = first.Solver, first.Seeds, slices.DeleteFunc(first.Warnings, r.isAboutHelper)
	r.repeatCalls(baseline.Record)
	if err := r.recoverProofs(); err != nil {
		return nil, err
	}
	r.showRequirements()
	r.conclude()
	return &r.Outcome, nil
}

// MeaningFlags leaves out the flags that only say how much to decide.
func MeaningFlags(flags []string) []string {
	return slices.DeleteFunc(slices.Sorted(slices.Values(flags)), func(flag string) bool {
		name, _, _ := strings.Cut(flag, "=")
		return slices.Contains([]string{"--solver", "--effort", "--function", "--exclude", "--infer", "--weaken"}, name)
	})
}

func (r *run) gather(options Options) error {
	file, err := report.Lines(options.Name, r.Before)
	if err != nil {
		return err
	}
	wasHelper, isHelper := compare.Helpers(r.Before), compare.Helpers(r.After)
	was, is := compare.Definitions(r.Before.Record), compare.Definitions(r.After.Record)
	type identity struct {
		function        *validate.Definition
		kind            daikon.PointKind
		name, condition string
		text            string
	}
	listed := map[identity]bool{}
	for i, source := range slices.Concat(file.Points, options.More) {
		p := &point{Point: source, was: was(source), is: is(source)}
		p.isHelper = wasHelper(source) || p.was == nil && isHelper(source)
		for k, text := range source.Lines {
			l, id := &line{source: text, within: p}, identity{p.is, p.Kind, "", p.Condition, text.Text}
			if p.is == nil {
				id.name = p.Name
			}
			if i < len(file.Points) {
				l.was = r.Before.Points[i].Results[k]
				p.hasAdded = p.hasAdded || l.was.Inferred
			}
			// The contract context would assume an ENTER line that --infer had proved.
			if l.was != nil && (!l.was.Inferred || !r.isGiven(p)) || l.was == nil && !listed[id] {
				listed[id], p.lines = true, append(p.lines, l)
			}
		}
		if (i < len(file.Points) || len(p.lines) > 0) && (p.Kind == daikon.Other || r.selects(p.Function)) {
			r.points = append(r.points, p)
		}
	}
	return nil
}

// isUnchanged reports whether the verdicts at a point rest on the same code and flags as in the baseline.
func (r *run) isUnchanged(p *point) bool {
	if r.options.Context == validate.FunctionContext || r.options.Context == validate.ContractContext {
		return r.sameMeaning && p.was != nil && p.is != nil && p.was.Digest == p.is.Digest
	}
	return r.sameMeaning && r.Before.Record.Digest == r.After.Record.Digest
}

// isGiven reports whether the lines of a point are assumed by those of others.
func (r *run) isGiven(p *point) bool {
	return r.options.Context == validate.ContractContext && p.Kind == daikon.Enter
}

// firstRound returns the lines to check: every proof, and any other line whose verdict may have changed.
func (r *run) firstRound(everyLine bool) (lines []*line) {
	for _, p := range r.points {
		changed := !r.isUnchanged(p)
		for _, l := range p.lines {
			if l.wasProved() || !p.isHelper && (changed || everyLine || l.was == nil || r.isGiven(p)) {
				lines = append(lines, l)
			}
			if l.wasProved() && (changed || compare.IsVacuous(l.was)) && !p.isHelper && !r.isGiven(p) {
				if l.premise = r.premiseOf(l); l.premise != nil {
					lines = append(lines, l.premise)
				}
			}
		}
	}
	return lines
}

// premiseOf returns the line whose proof would make an implication vacuous, or nil.
func (r *run) premiseOf(l *line) *line {
	tree, err := syntax.Parse(l.source.Text)
	if err != nil || !tree.Is(syntax.Binary, "==>") {
		return nil
	}
	// Without a digest the code may be the same. Only Daikon's own implications are then sure to have applied to some call.
	if r.Before.Record.Digest == "" && !tree.Wide {
		return nil
	}
	text := syntax.New(syntax.Unary, "!", tree.Args[0]).String()
	return &line{source: &daikon.Line{Text: text, Raw: text}, within: l.within}
}

// judge checks some lines, with the budgets multiplied by a factor, and gives each its result.
func (r *run) judge(lines []*line, effort float64) (*validate.Report, error) {
	byPoint, file := map[*point][]*line{}, &daikon.File{}
	for _, l := range lines {
		byPoint[l.within] = append(byPoint[l.within], l)
	}
	for _, p := range r.points {
		block := *p.Point
		block.Lines = nil
		for _, l := range byPoint[p] {
			block.Lines = append(block.Lines, l.source)
		}
		file.Points = append(file.Points, &block)
	}
	options := r.options
	if options.Effort, options.Weaken, options.Infer = cmp.Or(options.Effort, 1)*effort, false, false; effort > 1 {
		options.Progress = nil
	}
	checked, err := validate.Check(r.ctx, r.program, file, options)
	if err != nil {
		return nil, err
	}
	r.After.Interrupted = r.After.Interrupted || checked.Interrupted
	for i, p := range r.points {
		p.located = checked.Points[i].Function
		for k, l := range byPoint[p] {
			l.is = checked.Points[i].Results[k]
		}
	}
	return checked, nil
}

// isAboutHelper reports whether a warning is that the lines of a helper no longer fit it, as they need not.
func (r *run) isAboutHelper(warning string) bool {
	return slices.ContainsFunc(r.points, func(p *point) bool {
		return p.isHelper && strings.HasPrefix(warning, "the lines about "+p.Function+" ")
	})
}

// conclude puts the results together. A line that was not checked keeps its verdict.
func (r *run) conclude() {
	r.Before.Points = nil
	for _, p := range r.points {
		if p.isHelper {
			continue
		}
		before := &validate.Point{Name: p.Name, Raw: p.Raw}
		after := &validate.Point{Name: p.Name, Raw: p.Raw, Function: p.located}
		for _, l := range p.lines {
			if l.is = cmp.Or(l.is, l.was); l.was != nil {
				before.Results = append(before.Results, l.asItWas())
				l.markVacuous()
			}
			if after.Results = append(after.Results, l.is); l.wasProved() {
				r.Proofs++
			}
		}
		r.Before.Points, r.After.Points = append(r.Before.Points, before), append(r.After.Points, after)
	}
}

// asItWas returns the old result, but for a line that has only gone between refuted and unknown. That is the luck of a search, and no news.
func (l *line) asItWas() *validate.Result {
	if l.was.Verdict != validate.Proved && l.is.Verdict != validate.Proved {
		return l.is
	}
	return l.was
}

// markVacuous adds the kind of vacuity that a check does not look for by itself.
func (l *line) markVacuous() {
	hasBecome := l.premise != nil && l.premise.is.Verdict == validate.Proved
	if l.is.Verdict == validate.Proved && !compare.IsVacuous(l.is) && hasBecome {
		l.is.Assumptions = append(l.is.Assumptions, validate.Assumption{Kind: validate.Vacuous, Text: "vacuous: no call that returns meets its left side"})
	}
}

// Refuted returns a report of the lines that were proved and are now refuted.
func (o *Outcome) Refuted() *validate.Report {
	refuted := &validate.Report{Context: o.After.Context}
	for _, p := range o.points {
		for _, l := range p.lines {
			if !p.isHelper && l.wasProved() && l.is.Verdict == validate.Refuted {
				refuted.Points = append(refuted.Points, &validate.Point{Name: p.Name, Function: p.located, Results: []*validate.Result{l.is}})
			}
		}
	}
	return refuted
}
