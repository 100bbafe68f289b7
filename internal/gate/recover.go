package gate

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/validate"
)

// harderEfforts multiply the budgets, in turn, for the proofs that the first round did not find again.
var harderEfforts = []float64{4, 16}

// recoverProofs makes sure that no proof is lost by mere luck: of the budget, or of which givens a prover picked.
func (r *run) recoverProofs() error {
	for round, effort := range harderEfforts {
		undecided := r.linesWhere((*line).isUndecided)
		// The proof in the baseline is still one if all that it rests on is the same.
		undecided = slices.DeleteFunc(undecided, func(l *line) bool {
			if r.isUnchanged(l.within) && !r.After.Interrupted {
				l.is = l.was
			}
			return l.is == l.was
		})
		lacksFile := r.After.Record.Skipped > r.Before.Record.Skipped && r.hasFailed() // no effort makes up for that
		if len(undecided) == 0 || r.ctx.Err() != nil || lacksFile || round > 0 && r.hasFailed() {
			break
		}
		if err := r.retry(undecided, r.supportOf(undecided), effort); err != nil {
			return err
		}
	}
	return r.holdToGivens()
}

func (r *run) linesWhere(test func(*line) bool) (lines []*line) {
	for _, p := range r.points {
		for _, l := range p.lines {
			if test(l) {
				lines = append(lines, l)
			}
		}
	}
	return lines
}

// hasFailed reports whether there is already a regression that more effort cannot undo.
func (r *run) hasFailed() bool {
	isLost := func(l *line) bool {
		return l.wasProved() && !l.within.isHelper && (l.is.Verdict == validate.Refuted || l.is.Reason == validate.NoSource)
	}
	return len(r.After.Failures) > 0 || len(r.linesWhere(isLost)) > 0
}

// retry checks lines again beside some others, which keep the results that they have.
func (r *run) retry(lines, support []*line, effort float64) error {
	for _, l := range support {
		lines = append(slices.Clip(lines), &line{source: l.source, within: l.within})
	}
	_, err := r.judge(lines, effort)
	return err
}

// supportOf returns the lines that a proof of the given ones may rest on: the proved and
// the assumed lines of their functions, of all that those call, and of the library's types.
func (r *run) supportOf(lines []*line) []*line {
	reached := map[string]bool{}
	var reach func(fn *ir.Function)
	reach = func(fn *ir.Function) {
		if fn != nil && !reached[fn.Name] {
			reached[fn.Name] = true
			for _, callee := range r.effects.Callees(fn) {
				reach(callee)
			}
		}
	}
	for _, l := range lines {
		reach(r.program.Function(l.within.Function))
	}
	// Where a call starts in a state that other calls have left, any line may bear on it.
	isAlone := r.options.Context == validate.FunctionContext || r.options.Context == validate.ContractContext
	return r.linesWhere(func(l *line) bool {
		isNear := !isAlone || reached[l.within.Function] || l.within.Kind == daikon.Other
		return isNear && l.is != nil && (l.is.Verdict == validate.Proved || r.isGiven(l.within))
	})
}

// holdToGivens takes the proofs that are now given an ENTER line which they were not, and checks them under their old givens alone.
func (r *run) holdToGivens() error {
	needy := r.linesWhere(func(l *line) bool {
		isNew := func(given string) bool { return !slices.Contains(givensOf(l.was), given) }
		return l.wasProved() && l.is.Verdict == validate.Proved && slices.ContainsFunc(givensOf(l.is), isNew)
	})
	// One check takes, for each function, the lines that had one set of givens.
	for len(needy) > 0 && r.ctx.Err() == nil {
		granted := map[*validate.Definition][]string{}
		var batch, trials []*line
		needy = slices.DeleteFunc(needy, func(l *line) bool {
			givens, isTaken := granted[l.within.is]
			if isTaken && strings.Join(givens, "\n") != strings.Join(givensOf(l.was), "\n") {
				return false
			}
			granted[l.within.is] = givensOf(l.was)
			batch, trials = append(batch, l), append(trials, &line{source: l.source, within: l.within})
			return true
		})
		givens := r.linesWhere(func(l *line) bool { return r.isGiven(l.within) && slices.Contains(granted[l.within.is], l.source.Text) })
		if err := r.retry(trials, givens, harderEfforts[0]); err != nil {
			return err
		}
		for i, l := range batch {
			switch {
			case trials[i].is.Verdict != validate.Unknown:
				l.is = trials[i].is
			case r.isUnchanged(l.within):
				l.is = l.was
			}
		}
	}
	return nil
}
