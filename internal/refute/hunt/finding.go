package hunt

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Finding is a counter-example that has been shrunk, and then replayed from its Input alone.
type Finding struct {
	Program *ir.Program
	// Func is the function that the line is about.
	Func *ir.Function
	// Entry is where the whole run starts. It is nil if Input is one call of Func.
	Entry *ir.Function
	// API is set, and Entry is nil, if Input is a sequence of calls by a client of that interface.
	API   *api.Interface
	Input *witness.Input
	// Outside is what else a reproducer must arrange.
	Outside interp.Outside

	// Text describes it on one line: "foo(n=1, r=0) returns 1".
	Text string
	// Calls are the statements of a sequence of calls, in full.
	Calls []string
	// IsNested is set if the call that breaks the line is not the last of those, but one that the last leads to.
	IsNested bool
	// Freed lists the client's arrays that the library frees, as a witness.Scalar names them.
	Freed []int
	// This is, for a line about an owned object, the object that breaks it, as a witness.Scalar names it.
	This int
	// Before and After are the values that matter at entry and at exit.
	Before, After []witness.Binding
	// Notes say what the values do not show: "to and from point into one array".
	Notes []string
	// Stdin is what it reads from standard input, which it may also find empty.
	Stdin      string
	ReadsStdin bool
	// Command is a shell command that makes the whole run.
	Command string

	// LikelyBug, if set, says why a sequence of calls shows a fault of the library.
	LikelyBug string
	// OutOfRange is set if it breaks only the line's claim that a subscript is in range.
	OutOfRange bool
	// BreaksEnter lists, by their index, the lines of Options.Enter that it breaks
	// whatever the memory that it leaves open may hold.
	BreaksEnter []int
	// Ran lists the lines of Func's file that it executed, in ascending order.
	Ran []int

	hunter  *Hunter
	line    *formula.Line
	steps   int64
	ordinal int
}

// Ordinal returns how many calls of Func begin, in a whole run, before the one that breaks the line.
func (f *Finding) Ordinal() int { return f.ordinal }

// Replay runs the counter-example again, and calls visit with an evaluator that
// has begun on the call that breaks the line. It uses the Hunter that made the
// finding, and so belongs on that one's goroutine. It fails only if that is cancelled.
func (f *Finding) Replay(visit func(*eval.Evaluator)) error {
	if f.hunter.verify(f.Input, f.steps, func(call *interp.Call) {
		if call.Func == f.Func && call.Ordinal == f.ordinal {
			visit(&f.hunter.eval)
		}
	}) {
		return nil
	}
	return cmp.Or(context.Cause(f.hunter.ctx), errors.New("the counter-example does not replay"))
}

// Script names the objects of a sequence of calls.
func (f *Finding) Script() *witness.Script { return f.hunter.library.script(f.Input) }

// LeavesOpen reports whether the counter-example says nothing of g at one end of
// the call: it gives it no value, the line does not name it, and no code near the function names it.
func (f *Finding) LeavesOpen(g *ir.Global, when formula.When) bool {
	if f.hunter.whole || g.Fixed || g.ReadOnly || indexOfGlobal(f.Input, g) >= 0 {
		return false
	}
	words := f.hunter.words
	if when == formula.Exit && slices.Contains(words.globals[:words.numInCode], g) {
		return false
	}
	return !slices.ContainsFunc(f.line.Variables, func(v formula.Variable) bool { return mentions(v.Value, g) })
}

func mentions(x *formula.Expr, g *ir.Global) bool {
	return x.Global == g || slices.ContainsFunc(x.Args, func(arg *formula.Expr) bool { return mentions(arg, g) })
}

// fixes reports whether the counter-example says what is at a place on entry,
// as it does wherever the code or the line looked. The rest is zero only for want of a value.
func (f *Finding) fixes(place interp.Place) bool {
	if f.Entry != nil || place.Kind != interp.InCaller && (place.Kind != interp.InGlobal || place.IsConstant()) {
		return true
	}
	if place.Object == 0 || place.Object > len(f.Input.Objects) {
		return false
	}
	_, fixed := f.Input.Objects[place.Object-1].Cells[place.Offset]
	return fixed
}

// verify runs an input as it stands, with no oracle, and reports whether the run counts.
func (h *Hunter) verify(in *witness.Input, steps int64, visit func(*interp.Call)) bool {
	h.machine.Oracle, h.machine.Limits.Steps, h.visit = nil, 2*steps+firstLimit, visit
	run := h.start(in)
	h.work += runCost + run.Steps
	if h.whole || !h.ended(run) {
		return h.ended(run)
	}
	h.show(run.Call)
	return h.meetsContract()
}

// Found returns the counter-example to line i, or nil if there is none.
func (h *Hunter) Found(i int) *Finding {
	g := h.goals[i]
	if !h.Broken(i) || g.finding != nil {
		return g.finding
	}
	// A step that fails should not cost the whole of a huge array, unless the counter-example does.
	for _, reach := range []int64{usualReach, 0} {
		if t := h.shrinkTypically(g, func(parent *witness.Input, limit int64) (*trial, bool) {
			t, verdict := h.replay(parent, limit, g, reach)
			return t, verdict >= g.verdict && (g.byFailure || !t.in.HasFailure()) && h.isRobust(t, g, verdict)
		}); t != nil {
			h.describe(t, h.withCostlyOthers(g, t))
			break
		}
	}
	if g.finding == nil {
		g.verdict, g.witness, g.byFailure = eval.Unsure, nil, false
	}
	return g.finding
}

// withCostlyOthers returns g, and also the other lines that wait for a counter-example if
// to shrink a whole run like t for each would cost too much. Those that t breaks make do with it.
func (h *Hunter) withCostlyOthers(g *goal, t *trial) []*goal {
	const affordable = DefaultWork / 16 // for one run of each line; shrinking takes some tens
	if !h.whole || h.library != nil || t.inexact || t.cost*int64(len(h.goals)) <= affordable && h.ctx.Err() == nil {
		return []*goal{g}
	}
	return slices.DeleteFunc(slices.Clone(h.goals), func(other *goal) bool { return other.witness == nil || other.finding != nil })
}

// shrinkAndShare shrinks the witness of a line.
func (h *Hunter) shrinkAndShare(g *goal, check checker) *trial {
	t := h.shrink(g.witness, check)
	if t != nil {
		h.share(t, g.witness)
	}
	return t
}

// share offers a run that shrinking made much simpler to the other lines that
// wait to be shrunk, so that they start from there if it breaks them too.
func (h *Hunter) share(shrunk, original *trial) {
	simpler := func(than *trial) bool {
		return 2*shrunk.numRead < than.numRead || 2*shrunk.steps < than.steps ||
			h.library != nil && !than.isShrunk && len(shrunk.in.Calls) <= len(than.in.Calls)
	}
	if !simpler(original) || shrunk.inexact {
		return
	}
	var served []*goal
	waiting := byFunction(slices.DeleteFunc(slices.Clone(h.goals), func(g *goal) bool {
		return g.witness == nil || g.finding != nil || g.rest > 0 || !simpler(g.witness)
	}))
	if len(waiting) == 0 {
		return
	}
	t, _ := h.execute(shrunk.in, repeating, shrunk.roomyLimit(), func(call *interp.Call) {
		waiting[call.Func] = slices.DeleteFunc(waiting[call.Func], func(g *goal) bool {
			if h.testWithin(g, usualReach) != g.verdict {
				return false
			}
			served = append(served, g)
			return true
		})
	})
	for _, g := range served {
		if t.counts && (g.byFailure || !t.in.HasFailure()) {
			g.witness, t.isShrunk = t, true
		}
	}
}

// describe replays a run from its input alone, and gives a finding to each of the goals that it breaks as badly as any run has.
func (h *Hunter) describe(t *trial, goals []*goal) {
	common := Finding{Program: h.prog, Input: h.export(t.in), hunter: h, steps: t.steps}
	if t.in.File == "" {
		common.Stdin, common.ReadsStdin = string(t.in.Stdin), t.readsStdin
	}
	if h.library != nil {
		common.API = h.library.api
	} else if h.whole {
		common.Entry = h.fn
	}
	about, found := byFunction(goals), map[*goal]*Finding{}
	if !h.verify(common.Input, t.steps, func(call *interp.Call) {
		for _, g := range about[call.Func] {
			// The client's own call is easier to follow than one that it leads to.
			if f := found[g]; f != nil && !f.OutOfRange && (!f.IsNested || h.machine.Depth() > 1) {
				continue
			}
			if verdict := h.eval.Test(g.line); verdict >= g.verdict && (found[g] == nil || verdict == eval.Broken) {
				f := common
				f.Func, f.line, f.ordinal, f.OutOfRange = g.fn, g.line.Line, call.Ordinal, verdict == eval.OutOfRange
				h.explain(&f, t)
				found[g] = &f
			}
		}
	}) {
		return
	}
	outside, ran := h.machine.Outside(), map[string][]int{}
	for _, g := range goals {
		if file := g.fn.Pos.File; found[g] != nil && ran[file] == nil {
			ran[file] = h.coverage.Lines(file)
		}
	}
	for _, g := range goals {
		if g.finding = found[g]; g.finding != nil {
			g.finding.Outside, g.finding.Ran = outside, ran[g.fn.Pos.File]
			h.explainRun(g.finding, t)
		}
	}
}

// explainRun adds to a finding what is known only once the run has ended.
func (h *Hunter) explainRun(f *Finding, t *trial) {
	switch {
	case h.library != nil:
		f.LikelyBug = cmp.Or(h.wrappedLength(f), f.LikelyBug)
		for i, o := range f.Input.Objects {
			if o.IsArray() && !h.gen.client.isLive(i+1) {
				f.Freed = append(f.Freed, i+1)
			}
		}
	case !h.whole:
		f.BreaksEnter = h.brokenAtEntry(f)
	case h.gen.argv || len(h.fn.Params) == 0:
		f.Command = f.Input.Command(t.readsStdin)
	default:
		f.Notes = append(f.Notes, "the run is "+h.callText(t))
	}
	if t.in.File != "" {
		f.Notes = append(f.Notes, fmt.Sprintf("the file %s holds %s", witness.Quote([]byte(t.in.File)), witness.Excerpt(t.in.Stdin)))
	}
	if len(f.Outside.Written) > 0 {
		names := make([]string, len(f.Outside.Written))
		for i, name := range f.Outside.Written {
			names[i] = witness.Quote([]byte(name))
		}
		f.Notes = append(f.Notes, "it writes to "+strings.Join(names, ", ")+" in the working directory")
	}
	if f.Outside.TestsTerminal {
		f.Notes = append(f.Notes, "its output goes to no terminal")
	}
	if f.Outside.UsesClock {
		f.Notes = append(f.Notes, fmt.Sprintf("the clock shows %d seconds", interp.ClockStart))
	}
	if f.Outside.UsesZone {
		f.Notes = append(f.Notes, "the time zone is UTC")
	}
}

func (h *Hunter) brokenAtEntry(f *Finding) (broken []int) {
	h.eval.Known = f.fixes
	h.eval.Begin(h.eval.Call())
	for i, line := range h.enter {
		if h.eval.Test(line).Refutes() {
			broken = append(broken, i)
		}
	}
	h.eval.Known = nil
	return broken
}
