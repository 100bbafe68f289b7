package hunt

import (
	"fmt"
	"slices"
	"strconv"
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

	// Text describes it on one line: "foo(n=1, r=0) returns 1".
	Text string
	// Calls are the statements of a sequence of calls, in full.
	Calls []string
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
// finding, and so belongs on that one's goroutine.
func (f *Finding) Replay(visit func(*eval.Evaluator)) {
	f.hunter.verify(f.Input, f.steps, func(call *interp.Call) {
		if call.Func == f.Func && call.Ordinal == f.ordinal {
			visit(&f.hunter.eval)
		}
	})
}

// LeavesOpen reports whether the counter-example says nothing of g at one end of
// the call: it gives it no value, the line does not name it, and the call cannot have written it.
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
	if f.Entry != nil || place.Kind != interp.InCaller && (place.Kind != interp.InGlobal || place.Global.Fixed || place.Global.ReadOnly) {
		return true
	}
	if place.Object == 0 {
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
		if t := h.shrink(g.witness, func(parent *witness.Input, limit int64) (*trial, bool) {
			t, verdict := h.replay(parent, limit, g, reach)
			return t, verdict >= g.verdict && (g.byFailure || !t.in.HasFailure()) && h.isRobust(t, g, verdict)
		}); t != nil {
			g.finding = h.describe(t, g)
			h.share(t, g.witness)
			break
		}
	}
	if g.finding == nil {
		g.verdict, g.witness, g.byFailure = eval.Unsure, nil, false
	}
	return g.finding
}

// share offers a run that shrinking made much simpler to the other lines that
// wait to be shrunk, so that they start from there if it breaks them too.
func (h *Hunter) share(shrunk, original *trial) {
	simpler := func(than *trial) bool { return 2*shrunk.numRead < than.numRead || 2*shrunk.steps < than.steps }
	if !simpler(original) || shrunk.inexact {
		return
	}
	var waiting, served []*goal
	for _, g := range h.goals {
		if g.witness != nil && g.finding == nil && g.rest == 0 && simpler(g.witness) {
			waiting = append(waiting, g)
		}
	}
	if len(waiting) == 0 {
		return
	}
	t, _ := h.execute(shrunk.in, repeating, shrunk.roomyLimit(), func(call *interp.Call) {
		waiting = slices.DeleteFunc(waiting, func(g *goal) bool {
			if g.fn != call.Func || h.testWithin(g, usualReach) != g.verdict {
				return false
			}
			served = append(served, g)
			return true
		})
	})
	for _, g := range served {
		if t.counts && (g.byFailure || !t.in.HasFailure()) {
			g.witness = t
		}
	}
}

// describe replays a run that breaks a line, and puts it into words.
func (h *Hunter) describe(t *trial, g *goal) *Finding {
	f := &Finding{Program: h.prog, Func: g.fn, Input: h.export(t.in), Stdin: string(t.in.Stdin), ReadsStdin: t.readsStdin, hunter: h, line: g.line.Line, steps: t.steps}
	if t.in.File != "" {
		f.Stdin, f.ReadsStdin = "", false
	}
	if h.library != nil {
		f.API = h.library.api
	} else if h.whole {
		f.Entry = h.fn
	}
	worst := eval.Holds
	counts := h.verify(f.Input, t.steps, func(call *interp.Call) {
		if call.Func != g.fn || worst == eval.Broken {
			return
		}
		if verdict := h.eval.Test(g.line); verdict > worst {
			worst, f.ordinal = verdict, call.Ordinal
			if h.library != nil {
				h.explainCalls(f, g.line.Line)
			} else {
				h.explain(f, t, g.line.Line)
			}
		}
	})
	if !counts || !worst.Refutes() {
		return nil
	}
	if t.in.File != "" {
		f.Notes = append(f.Notes, fmt.Sprintf("the file %s holds %s", witness.Quote([]byte(t.in.File)), witness.Excerpt(t.in.Stdin)))
	}
	f.OutOfRange = worst == eval.OutOfRange
	for _, pos := range h.coverage.Lines() {
		if pos.File == g.fn.Pos.File {
			f.Ran = append(f.Ran, pos.Line)
		}
	}
	slices.Sort(f.Ran)
	f.Ran = slices.Compact(f.Ran)
	switch {
	case h.library != nil:
	case !h.whole:
		f.BreaksEnter = h.brokenAtEntry(f)
	case h.gen.argv || len(h.fn.Params) == 0:
		f.Command = f.Input.Command(t.readsStdin)
	default:
		f.Notes = append(f.Notes, "the run is "+h.callText(t))
	}
	return f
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

// explain fills in the text of a finding from the current call.
func (h *Hunter) explain(f *Finding, t *trial, line *formula.Line) {
	v := viewer{eval: &h.eval}
	var args, given []witness.Binding
	if h.whole {
		args, given = v.arguments(), v.variablesAtEntry(line)
		f.Before = slices.Concat(args, given)
	} else {
		v.names = witness.Name(h.fn, f.Input)
		args, given = v.names.Args(), environment(v.names, f.Input, t.numShown)
		f.Before, f.Notes = slices.Concat(args, environment(v.names, f.Input, len(f.Input.Objects))), v.names.Aliases()
	}
	f.Text = spellCall(f.Func, args, given, f.Input) + v.outcome(f, line)
}

// explainCalls is explain for a sequence of calls, which ends with the one in progress.
func (h *Hunter) explainCalls(f *Finding, line *formula.Line) {
	script, c := h.library.Script(f.Input), h.gen.client
	isState := slices.Contains(h.statePoints, f.Func)
	if isState && len(f.Func.Params) > 0 {
		f.This = c.holderOf(h.eval.Call().Args[0])
		script.Keep(f.This - 1)
	}
	f.Calls = script.Statements()
	v := viewer{eval: &h.eval, held: func(p interp.Value) (string, bool) {
		number := h.eval.Call().Exit.Locate(p).Object
		if held := c.holderOf(p); held != 0 {
			number = held
		} else if number == 0 || f.Input.Objects[number-1].IsArray() {
			return "", false
		}
		return script.Pointer(number - 1)
	}}
	args, given := v.arguments(), v.variablesAtEntry(line)
	f.Text, f.Before = witness.Summarise(f.Calls), slices.Concat(args, given)
	switch outcome := v.outcome(f, line); {
	case isState && len(f.Calls) == 0:
		f.Text = "before any call, " + join(given)
	case isState && f.This != 0:
		f.Text += " leaves " + strings.ReplaceAll(join(given), "this->", members(args[0].Value))
	case isState:
		f.Text += " leaves " + join(given)
	case h.machine.Depth() > 1 && outcome != "" && line.ReadsExit():
		f.Text += " calls " + spellCall(f.Func, args, nil, f.Input) + ", which" + outcome
	case h.machine.Depth() > 1:
		f.Text += " calls " + spellCall(f.Func, args, given, f.Input)
	case line.ReadsExit():
		f.Text += outcome
	}
}

// members returns what goes before the name of a member of the object that a pointer is written for.
func members(pointer string) string {
	if variable, ok := strings.CutPrefix(pointer, "&"); ok {
		return variable + "."
	}
	return pointer + "->"
}

// environment shows the globals among the first n objects, and the results of rand.
func environment(names *witness.Names, in *witness.Input, n int) (shown []witness.Binding) {
	for i := range n {
		if b, ok := names.Object(i); ok {
			shown = append(shown, b)
		}
	}
	if len(in.Rand) > 0 {
		shown = append(shown, witness.Binding{Name: "rand()", Value: list(int64(len(in.Rand)), len(in.Rand) > 1, func(i int64) string {
			return strconv.Itoa(int(in.Rand[i]))
		})})
	}
	return shown
}

// maxGiven is the most globals that are shown on one line.
const maxGiven = 16

func spellCall(fn *ir.Function, args, given []witness.Binding, in *witness.Input) string {
	text := fn.Name + "(" + join(args) + ")"
	var with []string
	if len(given) > 0 {
		with = append(with, join(given[:min(len(given), maxGiven)]))
	}
	if len(given) > maxGiven {
		with = append(with, fmt.Sprintf("%d more", len(given)-maxGiven))
	}
	for _, n := range in.FailedAllocations {
		with = append(with, fmt.Sprintf("allocation %d failing", n+1))
	}
	if len(with) > 0 {
		text += " with " + strings.Join(with, ", ")
	}
	return text
}

func join(bindings []witness.Binding) string {
	parts := make([]string, len(bindings))
	for i, b := range bindings {
		parts[i] = b.Name + "=" + b.Value
	}
	return strings.Join(parts, ", ")
}

// callText describes the start of a run.
func (h *Hunter) callText(t *trial) string {
	if h.library != nil {
		return witness.Summarise(h.library.Script(t.in).Statements())
	}
	if h.whole && (h.gen.argv || len(h.fn.Params) == 0) {
		return t.in.Command(t.readsStdin)
	}
	names := witness.Name(h.fn, t.in)
	args, given := names.Args(), environment(names, t.in, len(t.in.Objects))
	if t.in.File != "" {
		given = append(given, witness.Binding{Name: "file " + witness.Quote([]byte(t.in.File)), Value: witness.Excerpt(t.in.Stdin)})
	} else if len(t.in.Stdin) > 0 {
		given = append(given, witness.Binding{Name: "stdin", Value: witness.Excerpt(t.in.Stdin)})
	}
	if len(args) == 1 && len(given)+len(t.in.FailedAllocations) == 0 {
		return h.fn.Name + "(" + args[0].Value + ")"
	}
	return spellCall(h.fn, args, given, t.in)
}
