package hunt

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file puts a counter-example into words.

// explain fills in the text of a finding from the current call.
func (h *Hunter) explain(f *Finding, t *trial) {
	if h.library != nil {
		h.explainCalls(f, f.line)
		f.LikelyBug = h.brokenOrder(f, f.line)
		return
	}
	v, line := viewer{eval: &h.eval}, f.line
	var args, given []witness.Binding
	if h.whole {
		args, given = v.arguments(viewDepth), v.variablesAtEntry(line)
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
	script, c := h.library.script(f.Input), h.gen.client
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
	args, given := v.arguments(0), v.variablesAtEntry(line)
	f.Text, f.Before, f.IsNested = witness.Summarise(f.Calls), slices.Concat(v.arguments(1), given), h.machine.Depth() > 1
	switch outcome := v.outcome(f, line); {
	case isState && len(f.Calls) == 0:
		f.Text = "before any call, " + join(given)
	case isState && f.This != 0:
		f.Text += " leaves " + strings.ReplaceAll(join(given), "this->", members(args[0].Value))
	case isState:
		f.Text += " leaves " + join(given)
	case f.IsNested && outcome != "" && line.ReadsExit():
		f.Text += " calls " + spellCall(f.Func, args, given, f.Input) + ", which" + outcome
	case f.IsNested:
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
		return witness.Summarise(h.library.script(t.in).Statements())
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
