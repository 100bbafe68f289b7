package repro

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/witness"
	"github.com/invsift/invsift/internal/text/printable"
)

// quoted returns users' text as a C string that is safe to print.
func quoted(text string) string { return witness.Quote([]byte(printable.Line(text))) }

// mainHead returns the start of the reproducer's main, which the program's own may have taken the name of.
func (w *writer) mainHead() string {
	if slices.ContainsFunc(w.source.mains, func(main *ir.Function) bool { return w.reach.units[main.Unit] }) {
		return "int iv_main(void) __asm__(\"main\");\nint iv_main(void)\n"
	}
	return "int main(void)\n"
}

// singleCall returns a main that builds the input, makes the call and judges the line.
func (w *writer) singleCall() string {
	body := block{depth: 1}
	w.feed(&body)
	args := w.buildInput(&body, w.Func)
	body.gap()
	check := w.check(args, w.function(w.Func), "")
	w.trackGlobals(&body)
	body.gap()
	body.line("%s\n", check)
	return w.declarations() + strings.TrimLeft(trimLines(w.callbacks.String())+"\n\n", "\n") + w.mainAround(&body)
}

// mainAround returns a main that runs body, which sets violation, and reports the verdict.
func (w *writer) mainAround(body *block) string {
	body.line("iv_print(\"%%s: %%s\\n\", violation ? violation : \"holds\", %s);", quoted(w.title.Invariant))
	body.line("return violation != 0;")
	return w.mainHead() + "{\n" + trimLines(body.String()) + "\n}"
}

// wholeRun returns a main that runs the program, and a function that judges the
// line at each call. The function under test starts by handing over to that one,
// which calls it again.
func (w *writer) wholeRun(onStack []stackArray) string {
	var out block
	fn := w.Func
	if fn.Type.Variadic && len(fn.Params) > 0 {
		w.source.err = errors.New("a function with a variable number of arguments cannot be watched in a whole run")
	}
	var args []pointer
	var params, given []string
	watcher := &ir.Type{Kind: ir.Func, Elem: spellable(fn.Type.Elem)}
	for i, t := range fn.Type.Params[:len(fn.Params)] {
		args = append(args, variable(w.fresh(witness.ParamName(fn, i)), spellable(t)))
		params, given = append(params, spellable(t).Declare(args[i].text)), append(given, witness.ParamName(fn, i))
		watcher.Params = append(watcher.Params, spellable(t))
	}
	handOver := fmt.Sprintf("return iv_watch(%s);", strings.Join(given, ", "))
	if watcher.Elem.Kind == ir.Void {
		handOver = fmt.Sprintf("{ iv_watch(%s); return; }", strings.Join(given, ", "))
	}
	w.source.prefix(fn, fmt.Sprintf("\n    /* Added by invsift: */ extern int iv_watched; extern %s;\n    if (iv_watched) iv_watched = 0; else %s",
		watcher.Declare("iv_watch"), handOver))

	out.line("int iv_watched;\nstatic long iv_returns, iv_violations;\n")
	out.braces(watcher.Elem.Declare("iv_watch("+cmp.Or(strings.Join(params, ", "), "void")+")")+"\n", func() { w.watch(&out, args, onStack) })
	out.gap()
	out.braces("static int iv_verdict(void)\n", func() {
		if atexit := w.Program.Function("atexit"); w.Entry != nil && w.reach.funcs[atexit] && atexit.Unit == nil {
			out.line("iv_run_handlers();")
		}
		out.line("iv_print(\"%%s at %%ld of %%ld calls: %%s\\n\", iv_violations ? \"BROKEN\" : \"holds\",\n    iv_violations ? iv_violations : iv_returns, iv_returns, %s);", quoted(w.title.Invariant))
		out.line("return iv_violations != 0;")
	})
	out.gap()
	if w.API == nil {
		out.braces(w.mainHead(), func() { w.run(&out) })
		return w.declarations() + trimLines(out.String())
	}
	body := block{depth: 1}
	c := w.newClient(&body)
	w.trackGlobals(&body)
	c.calls(len(w.Input.Calls))
	body.line("return iv_verdict();")
	out.line("%s%s{\n%s\n}", c.definitions(), w.mainHead(), body.String())
	return w.declarations() + trimLines(out.String())
}

func (w *writer) watch(out *block, args []pointer, onStack []stackArray) {
	var release []string
	if len(onStack) > 0 {
		out.line("/* At the call that breaks the line, these arrays are on the stack of a caller. */")
		out.line("long iv_first = iv_now.count;")
		out.line("static long iv_entries;")
		out.braces(fmt.Sprintf("if (iv_entries++ == %d) ", w.Ordinal()), func() {
			for _, a := range onStack {
				var base string
				if a.global != nil {
					base, _ = w.global(a.global)
				} else {
					base = args[a.param].text
				}
				out.line("iv_track(%s%s, %d);", base, a.path, a.bytes)
			}
		})
		out.line("long iv_last = iv_now.count;")
		release = []string{"while (iv_first < iv_last)\n    iv_now.blocks[iv_first++] = (struct iv_block){ 0 };"}
	}
	out.line("%s", strings.Join(slices.Concat([]string{w.check(args, w.function(w.Func), "iv_watched = 1;")}, release), "\n"))
	out.line("iv_returns++;\niv_violations += violation != 0;")
	if w.Func.Type.Elem.Kind != ir.Void {
		out.line("return %s;", w.result)
	}
}

// run writes the body of a main that makes a whole run.
func (w *writer) run(out *block) {
	w.feed(out)
	var args []string
	if w.Command == "" {
		for _, arg := range w.buildInput(out, w.Entry) {
			args = append(args, arg.text)
		}
	} else if len(w.Entry.Params) > 0 {
		argv := w.Input.Argv
		out.line("char **iv_argv = iv_new(%d, sizeof *iv_argv);", len(argv)+1)
		for i, word := range argv {
			out.line("iv_argv[%d] = __builtin_strcpy(iv_new(%d, 1), %s);", i, len(word)+1, witness.Quote([]byte(word)))
		}
		args = []string{fmt.Sprint(len(argv)), "(void *)iv_argv", fmt.Sprintf("(void *)(iv_argv + %d)", len(argv))}[:len(w.Entry.Params)]
	}
	w.trackGlobals(out)
	out.line("%s(%s);", w.function(w.Entry), strings.Join(args, ", "))
	out.line("return iv_verdict();")
}

func (w *writer) feed(out *block) {
	if in := w.Input; in.File != "" {
		out.line("iv_file = (struct iv_file){%s, %s, %d};", witness.Quote([]byte(in.File)), witness.Quote(in.Stdin), len(in.Stdin))
	}
	if w.Outside.UsesZone {
		out.line(`iv_setenv("TZ", "UTC0", 1);`)
	}
	if w.ReadsStdin {
		out.line("iv_feed(%s, %d);", witness.Quote(w.Input.Stdin), len(w.Input.Stdin))
	}
}

func (w *writer) trackGlobals(out *block) {
	for _, g := range w.tracked {
		text, _ := w.global(g)
		out.line("iv_track(&%s, %d);", text, g.Type.Size)
	}
}

// declarations returns those of the function statics, and definitions for the
// globals and the inline functions that have none.
func (w *writer) declarations() string {
	var out block
	for _, pointer := range w.statics {
		out.line("extern void *const %s;", pointer)
	}
	for _, g := range w.elsewhere().globals {
		isInput := slices.ContainsFunc(w.Input.Objects, func(o *witness.Object) bool { return o.Global == g })
		if g.Unit == nil && g.Known().Size > 0 && (isInput || w.reach.globals[g] && g.Used != nil) {
			out.line("%s;", g.Known().Declare(g.Name))
		}
	}
	for _, u := range w.source.used {
		for _, name := range w.source.units[u].inline {
			out.line("extern __typeof__(%s) %[1]s;", name)
		}
	}
	if len(out.lines) == 0 {
		return ""
	}
	return out.String() + "\n\n"
}

func trimLines(text string) string {
	lines := strings.Split(text, "\n")
	for i, line := range lines {
		lines[i] = strings.TrimRight(line, " ")
	}
	return strings.Join(lines, "\n")
}

func readsResult(line *formula.Line) (reads bool) {
	line.Walk(func(x *formula.Expr) { reads = reads || x.Op == formula.Result })
	return reads
}

// check returns statements that make the call, after prelude, and leave in
// violation how it breaks the line, or null. With no callee, the line is about the present state.
func (w *writer) check(args []pointer, callee, prelude string) string {
	w.result = w.fresh("result")
	resultType := w.spell(w.Func.Type.Elem)
	t := &translator{writer: w, args: args, result: variable(w.result, resultType), atEntry: !w.line.ReadsExit() || callee == "", indices: map[int]string{}}
	judgement := t.judge()

	var out block
	if t.atEntry {
		out.line("%s\n", judgement)
	}
	for _, s := range t.saved {
		out.line("%s = %s;", s.declaration, s.value)
	}
	snapshot := strings.Contains(judgement, "iv_entry") || strings.Contains(judgement, "IV_ORIG")
	if snapshot {
		out.line("struct iv_state iv_entry = iv_snapshot();")
	}
	texts := make([]string, len(args))
	for i, arg := range args {
		texts[i] = arg.text
	}
	statement := fmt.Sprintf("%s(%s);", callee, strings.Join(texts, ", "))
	if resultType.Kind != ir.Void && (readsResult(w.line) || w.watches) {
		statement = resultType.Declare(w.result) + " = " + statement
	}
	if callee != "" {
		out.line("%s", strings.TrimSpace(prelude+"\n"+statement))
	}
	if !t.atEntry {
		out.line("\n%s", judgement)
	}
	if snapshot {
		out.line("iv_discard(iv_entry);")
	}
	return out.String()
}

// judge returns the statements that set violation, and print the line's variables.
func (t *translator) judge() string {
	var out block
	under := func(head string, x *formula.Expr, body func()) {
		if x == nil || x.IsTrue() {
			body()
		} else {
			out.braces(fmt.Sprintf(head, t.condition(x)), body)
		}
	}
	out.line("const char *violation = 0;")
	under("/* The line applies where its variables are present. */\nif (%s) ", t.line.Guard, func() {
		if x := t.line.InRange; x != nil && !x.IsTrue() {
			out.line("violation = \"BROKEN (a subscript is out of range)\";")
		}
		under("if (%s) ", t.line.InRange, func() {
			out.line("violation = (%s) ? 0 : \"BROKEN\";", t.condition(t.line.Body))
			if !t.watches {
				t.show(&out)
			} else if len(t.line.Variables) > 0 {
				out.braces("if (violation && iv_violations == 0) ", func() { t.show(&out) })
			}
		})
	})
	return strings.Replace(out.String(), "violation = 0;\nviolation = ", "violation = ", 1)
}

// conjuncts returns the operands of an And.
func conjuncts(x *formula.Expr) []*formula.Expr {
	switch {
	case x == nil || x.IsTrue():
		return nil
	case x.Op == formula.And:
		return x.Args
	}
	return []*formula.Expr{x}
}

// maxShown is how many elements of a sequence are printed.
const maxShown = 20

// show prints the variables of the line.
func (t *translator) show(out *block) {
	known := slices.Concat(conjuncts(t.line.Guard), conjuncts(t.line.InRange))
	for _, v := range t.line.Variables {
		format, value := t.format(v)
		statement := fmt.Sprintf("iv_print(\"%%s is %s\\n\", %s, %s);", format, quoted(v.Name), value)
		if v.Len != nil {
			k := t.index(0)
			statement = fmt.Sprintf("for (long %s = 0; %[1]s < %s && %[1]s < %[3]d; %[1]s++)\n    iv_print(\"%%s at %%ld is %[4]s\\n\", %[5]s, %[1]s, %[6]s);",
				k, t.value(v.Len).at(additive), maxShown, format, quoted(v.Name), value)
		}
		if slices.ContainsFunc(conjuncts(v.Present), func(x *formula.Expr) bool { return !slices.Contains(known, x) }) {
			statement = fmt.Sprintf("if (%s)\n    %s", t.value(v.Present).text, strings.ReplaceAll(statement, "\n", "\n    "))
		}
		out.line("%s", statement)
	}
}

// format returns a conversion of printf for a variable, and its argument.
func (t *translator) format(v formula.Variable) (format, value string) {
	switch {
	case v.String:
		return `\"%s\"`, "iv_escaped(" + t.text(v.Value, v.When) + ")"
	case v.Value.Sort == formula.Pointer:
		return "%p", "(void *)" + t.pointer(v.Value).address().at(unary)
	case v.Value.Sort == formula.Float:
		return "%.17g", t.value(v.Value).text
	}
	switch x := t.value(v.Value); {
	case x.width <= 32:
		return "%d", x.text
	case x.width == 64:
		return "%ld", x.text
	case v.Type != nil && !v.Type.Signed:
		return "%lu", "(unsigned long)" + strings.TrimPrefix(x.at(unary), "(__int128)")
	default:
		return "%ld", "(long)" + x.at(unary)
	}
}
