package validate

import (
	"fmt"

	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/prove/theorem"
)

func (c *claim) assume(kind AssumptionKind, text string) {
	c.Assumptions = append(c.Assumptions, Assumption{kind, text})
}

// qualify adds to a proof what a reader would not guess.
func (b *batch) qualify(c *claim, t *theorem.Theorem) {
	for _, given := range t.Context.Given {
		c.assume(Given, given.Text)
	}
	if c.line.Tolerant {
		c.assume(FloatTolerance, "with Daikon's float tolerance")
	}
	if t.FromType {
		return
	}
	if t.Context.NoAlias {
		c.assume(NoAliasing, "if the caller's pointers do not alias")
	}
	if b.check.judge.Library != nil {
		b.assumeOfClient(c, t.Ownership || len(t.Context.Invariants) > 0)
	}
	if b.check.judge.Effects.UsesThreads() && (readsSharedMemory(c.line) || (c.Method != BySimplify && b.check.judge.Effects.Of(c.subject.fn).ReadsShared)) {
		c.assume(SingleThread, "if no other thread writes what it reads")
	}
	if b.check.judge.Program.Wraps && c.Method != BySimplify {
		c.assume(WrappingOverflow, "with signed overflow wrapping")
	}
	if b.Hunter == nil {
		return
	}
	if why := b.Vacuity(c.goal); why != "" {
		c.assume(Vacuous, "vacuous: "+why)
	} else if c.Method != BySimplify {
		if fault := b.Hunter.Undefined(); fault != nil && !fault.Memory {
			c.assume(UndefinedBehavior, fmt.Sprintf("leaving out calls that are undefined, such as %s (%s at %s)", fault.Text, fault.What, fault.Pos))
		}
		if fault := b.EndedByAbort(c.goal); fault != nil {
			c.assume(NoAbort, fmt.Sprintf("leaving out calls that abort, such as %s (%s at %s)", fault.Text, fault.What, fault.Pos))
		}
	}
}

// readsSharedMemory reports whether a line speaks of memory that may change.
func readsSharedMemory(line *formula.Line) (reads bool) {
	line.Walk(func(e *formula.Expr) {
		reads = reads || (e.Op == formula.GlobalAddr && !e.Global.Fixed) || (e.Sort == formula.Pointer && (e.Op == formula.Member || e.Op == formula.Step)) ||
			e.Op == formula.IsString || (e.Op == formula.Load && e.Args[0].Op != formula.GlobalAddr && e.Args[0].Op != formula.Element)
	})
	return reads
}
