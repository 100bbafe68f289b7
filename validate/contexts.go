package validate

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/judge"
	"github.com/invsift/invsift/internal/line/execution"
	"github.com/invsift/invsift/internal/line/formula"
)

// judgeFunctions judges each function on its own, in the function or the contract context.
func (c *checker) judgeFunctions(subjects []*subject, _ *Report) error {
	c.each(subjects, func(w *judge.Worker, s *subject) {
		defer c.advance(len(s.claims))
		if c.bind(s); c.ctx.Err() != nil {
			return
		}
		entry := s.entryClaims()
		if c.options.Context == ContractContext {
			c.judgeContract(w, s, entry)
			if c.options.Outline && len(entry) > 0 {
				c.findRequirements(w, s, entry)
			}
		} else {
			c.judgeCalls(w, s, entry)
		}
		c.translate(s)
		s.binder = nil // its tables are a third of what would be kept
	})
	return nil
}

// maxBatch is how many lines share one set of constraints. Past that, memory costs more than sharing saves.
const maxBatch = 4000

// judgeCalls judges the lines of s on any call.
func (c *checker) judgeCalls(w *judge.Worker, s *subject, entry []*claim) {
	for claims := open(s.claims); c.ctx.Err() == nil; claims = claims[maxBatch:] {
		b, some := c.hear(w.Open(s.fn, execution.Context{NoAlias: c.options.NoAlias}), entry), claims[:min(len(claims), maxBatch)]
		if b.Decide(b.enlist(some), c.options.ladder); len(some) == len(claims) {
			b.finish(some)
			return
		}
		b.conclude(some)
	}
}

// judgeContract judges the EXIT lines of s under its ENTER lines.
func (c *checker) judgeContract(w *judge.Worker, s *subject, entry []*claim) {
	for _, claim := range entry {
		claim.setAside(Assumed, "the EXIT lines are judged under it")
	}
	b := c.hear(w.Open(s.fn, execution.Context{Given: linesOf(entry), NoAlias: c.options.NoAlias}), nil)
	if i := slices.IndexFunc(s.claims, func(c *claim) bool {
		return c.point.Kind == daikon.Enter && c.line == nil && c.Reason != SampleStatement
	}); i >= 0 {
		b.unread = s.claims[i]
	}
	goals := b.enlist(open(s.claims))
	if len(goals) == 0 && s.inference == nil {
		return
	}
	b.Decide(goals, c.options.ladder)
	b.RetryLighter(goals, c.options.ladder)
	if b.void = b.IsVoid(); b.void {
		s.warn("no call of %s that returns meets all its ENTER lines, so nothing is proved from them", s.fn.Name)
		b.DropGivens(goals, c.options.ladder)
	}
	for _, g := range goals {
		b.TrimGivens(g, c.options.ladder)
	}
	b.finish(open(s.claims))
}

// judgeProgram judges all lines together, at the calls that runs from the entry make.
func (c *checker) judgeProgram(subjects []*subject, report *Report) error {
	name := cmp.Or(c.options.Entry, "main")
	entry := c.judge.Program.Function(name)
	if entry == nil || entry.Unit == nil {
		return fmt.Errorf("the program context starts from %s, which the sources do not define; name another function with --entry", name)
	}
	c.each(subjects, func(_ *judge.Worker, s *subject) { c.bind(s) })
	if c.ctx.Err() != nil {
		return nil
	}
	var claims []*claim
	for _, s := range subjects {
		claims = append(claims, open(s.claims)...)
	}
	w := c.judge.NewWorker()
	defer w.Close()
	guard(func() {
		b := c.hear(w.Open(entry, execution.Context{Start: execution.WholeRun}), nil)
		if why := b.UnseenCalls(); why != "" {
			report.Warnings = append(report.Warnings, why+", so only lines that hold of any call can be proved")
		}
		goals := b.enlist(claims)
		b.OnStep = func(open int) { c.advance(max(c.total-c.done-open, 0)) }
		b.Decide(goals, c.options.ladder)
		b.OnStep = nil
		b.finish(claims)
		for _, s := range subjects {
			c.translate(s)
		}
	}, subjects...)
	c.advance(c.total - c.done)
	return nil
}

func linesOf(claims []*claim) (lines []*formula.Line) {
	for _, c := range claims {
		lines = append(lines, c.line)
	}
	return lines
}
