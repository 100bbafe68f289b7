package judge

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/decide"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// SurveyWork is the budget of a search for calls that have no line to break.
const SurveyWork = hunt.DefaultWork / 32

// Covers reports whether the Case can judge lines about fn.
func (c *Case) Covers(fn *ir.Function) bool { return c.isWholeRun() || c.problem.Root == fn }

// Survey has the Hunter look for calls of the functions that reach new code.
func (c *Case) Survey(functions []*ir.Function) {
	// A search goes on only while some line is open, and this one stays so.
	var b formula.Builder
	always := &formula.Line{Guard: b.Bool(true), InRange: b.Bool(true), Body: b.Bool(true)}
	for _, fn := range functions {
		defer c.Hunter.Close(c.Hunter.AddAt(fn, always))
	}
	search(c.problem.Ctx, c.Hunter, decide.Budget{Instructions: SurveyWork})
}
