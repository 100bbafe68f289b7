package gate

import (
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/line/compare"
	"github.com/invsift/invsift/validate"
)

// Lines returns the lines for the next baseline, in today's names. It leaves out the functions
// that have gone, and the lines that invsift added, which a check will add afresh.
func (o *Outcome) Lines() *daikon.File {
	file := &daikon.File{}
	for _, p := range o.points {
		block := *p.Point
		block.Lines = nil
		for _, l := range p.lines {
			isAdded := l.was != nil && (l.was.WeakenedFrom != "" || l.was.Inferred)
			isObsolete := p.isHelper && l.is != nil && l.is.Reason == validate.NoSource
			if !isAdded && !isObsolete {
				block.Lines = append(block.Lines, l.source)
			}
		}
		isGone, isEmptied := p.was != nil && p.is == nil, len(block.Lines) == 0 && p.hasAdded
		if !isGone && !isEmptied {
			file.Points = append(file.Points, &block)
		}
	}
	return file
}

// Improve gives a check of o.Lines what the gate found by trying harder: proofs that it lacks, and vacuity.
func (o *Outcome) Improve(fresh *validate.Report) {
	type identity struct{ point, text string }
	known := map[identity]*line{}
	for _, p := range o.points {
		for _, l := range p.lines {
			if l.is != nil && l.is.Verdict == validate.Proved {
				known[identity{p.Name, l.source.Text}] = l
			}
		}
	}
	isVacuity := func(a validate.Assumption) bool { return a.Kind == validate.Vacuous }
	for _, p := range fresh.Points {
		for i, result := range p.Results {
			l := known[identity{p.Name, result.Invariant}]
			switch {
			case l == nil:
			case isOpen(result):
				p.Results[i] = l.is
			case result.Verdict == validate.Proved && !compare.IsVacuous(result) && compare.IsVacuous(l.is):
				result.Assumptions = append(result.Assumptions, l.is.Assumptions[slices.IndexFunc(l.is.Assumptions, isVacuity)])
			}
		}
	}
}
