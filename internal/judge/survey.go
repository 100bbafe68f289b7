package judge

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/hunt"
)

// SurveyWork is the budget of a search for calls that have no line to break.
const SurveyWork = hunt.DefaultWork / 32

// Covers reports whether the Case can judge lines about fn.
func (c *Case) Covers(fn *ir.Function) bool { return c.isWholeRun() || c.problem.Root == fn }

// Survey looks for calls of the functions that reach new code. It returns the hunters that have them: the Case's own and, in a library, a new Scout.
func (c *Case) Survey(functions []*ir.Function) []*hunt.Hunter {
	hunters := []*hunt.Hunter{c.Hunter}
	if p := c.problem; p.Context.Library != nil {
		context := execution.Context{Given: p.Context.Invariants, NoAlias: true}
		c.Scout = hunt.New(p.Program, p.Root, hunt.Options{Context: context, HarmlessCallbacks: true, Code: c.worker.judge.code, Machine: c.worker.machine})
		hunters = append(hunters, c.Scout)
	}
	// A search goes on only while some line is open, and this one stays so.
	var b formula.Builder
	always := &formula.Line{Guard: b.Bool(true), InRange: b.Bool(true), Body: b.Bool(true)}
	for _, h := range hunters {
		for _, fn := range functions {
			defer h.Close(h.AddAt(fn, always))
		}
		h.Search(c.problem.Ctx, SurveyWork/int64(len(hunters)))
	}
	return hunters
}
