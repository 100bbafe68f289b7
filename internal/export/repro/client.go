package repro

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/witness"
)

// client writes a sequence of calls as the body of a unit test.
type client struct {
	builder
	script *witness.Script
	// variables holds the name of each object that has one.
	variables []string
	// isUsed is set for the handles that some call, or the line, needs.
	isUsed []bool
	// tracks is set if the line may ask where the client's objects end, or what they held.
	tracks bool
}

func (w *writer) newClient(out *block) *client {
	n := len(w.Input.Objects)
	c := &client{
		builder: builder{writer: w, out: out, texts: make([]string, n), raw: make([]bool, n)},
		script:  w.Script(), variables: make([]string, n), isUsed: make([]bool, n), tracks: true,
	}
	w.feed(out)
	for i, o := range w.Input.Objects {
		if c.isUsed[i] = c.script.FirstUse(i) >= 0 || w.This == i+1; !c.isUsed[i] {
			continue
		}
		name := c.script.Variable(i)
		if w.isTaken(name) && o.IsArray() {
			name += "_data"
		}
		switch c.variables[i] = w.fresh(name); {
		case o.Stream != "":
			c.texts[i] = "iv_" + o.Stream
		case c.script.IsAddressTaken(i) && !slices.Contains(w.Freed, i+1):
			c.texts[i] = "&" + c.variables[i]
		default:
			c.texts[i] = c.variables[i]
		}
		c.raw[i] = o.IsArray() && !hasName(o.Elem)
	}
	c.names = witness.Label(w.Input, c.texts)
	return c
}

// clientTest returns a main that makes the calls, and judges the line at the last of them or after it.
func (w *writer) clientTest() string {
	// The parameters that the line names get variables of those names.
	params := make([]string, len(w.Func.Params))
	w.line.Walk(func(x *formula.Expr) {
		if x.Op == formula.Param && params[x.Index] == "" {
			params[x.Index] = w.fresh(witness.ParamName(w.Func, x.Index))
		}
	})
	body, last := block{depth: 1}, block{}
	c := w.newClient(&body)
	call, callee, n := witness.Call{Func: w.Func, Args: []witness.Scalar{{Object: w.This}}}, "", len(w.Input.Calls)
	if len(w.Func.Blocks) > 0 {
		call, callee, n = w.Input.Calls[n-1], w.function(w.Func), n-1
	}
	args := make([]pointer, len(params))
	for i, t := range call.Params() {
		args[i] = variable(c.argument(t, call.Args[i]), w.spell(t))
		if p := call.Args[i]; params[i] != "" && (p.Object == 0 || args[i].text != c.variables[p.Object-1] || !c.isHandleOf(p, t)) {
			last.line("%s = %s;", w.spell(t).Declare(params[i]), args[i].text)
			args[i].text = params[i]
		}
	}
	check := w.check(args, callee, failure(call))
	c.tracks = strings.Contains(check, "iv_now") || strings.Contains(check, "iv_entry")
	if c.calls(n); n < len(w.Input.Calls) {
		c.declare(n)
	}
	w.trackGlobals(&body)
	body.gap()
	body.line("%s\n", strings.TrimSpace(last.String()+"\n"+check))
	return w.declarations() + c.definitions() + w.mainAround(&body)
}

func (c *client) isHandleOf(p witness.Scalar, t *ir.Type) bool {
	o := c.Input.Objects[p.Object-1]
	return o.Role == witness.Handle && ir.Compatible(o.Elem, t.Elem)
}

func failure(call witness.Call) string {
	if call.Fails == 0 {
		return ""
	}
	return fmt.Sprintf("iv_fail_in = %d;", call.Fails)
}

// definitions returns what the calls need at file scope.
func (c *client) definitions() string {
	c.callbacks.line("/* The test ends at the call in question, and frees nothing. */")
	c.callbacks.line("const char *__asan_default_options(void) { return \"detect_leaks=0\"; }")
	return trimLines(c.callbacks.String()) + "\n\n"
}

// calls writes the first n calls.
func (c *client) calls(n int) {
	const fewRepeats = 3
	calls := c.Input.Calls
	for k := 0; k < n; k++ {
		c.declare(k)
		statement, times := c.statement(calls[k]), 1
		for k+times < n && calls[k].Repeats(calls[k+times]) && calls[k].Fails == 0 && !c.keepsAny(calls[k]) && !c.keepsAny(calls[k+times]) {
			times++
		}
		if times > fewRepeats {
			statement = fmt.Sprintf("for (int %s = 0; %[1]s < %d; %[1]s++)\n    %[3]s", c.counter(), times, statement)
			k += times - 1
		}
		c.out.line("%s", statement)
	}
}

// counter returns a name for the variable of a loop, which other loops may use too.
func (c *client) counter() string {
	name := c.fresh("turn")
	delete(c.taken, name)
	return name
}

func (c *client) keepsAny(call witness.Call) bool {
	return slices.ContainsFunc(call.Outputs, func(out witness.Output) bool { return c.isUsed[out.Handle-1] })
}

// statement returns a call, with the declarations of the handles that it gives.
func (c *client) statement(call witness.Call) string {
	args := make([]string, len(call.Args))
	for i, t := range call.Params() {
		args[i] = c.argument(t, call.Args[i])
	}
	if call.Func == nil {
		return call.Global.Name + " = " + args[0] + ";"
	}
	text := fmt.Sprintf("%s(%s);", c.function(call.Func), strings.Join(args, ", "))
	var copies []string
	for _, out := range call.Outputs {
		switch name := c.variables[out.Handle-1]; {
		case !c.isUsed[out.Handle-1]:
		case out.Arg == witness.Result:
			text = c.spell(call.Func.Type.Elem).Declare(name) + " = " + text
		default:
			source := call.Args[out.Arg].Object - 1
			value := strings.TrimPrefix("*"+c.texts[source], "*&")
			copies = append(copies, c.spell(c.Input.Objects[source].Elem).Declare(name)+" = "+value+";")
		}
	}
	return strings.TrimSpace(strings.Join(append([]string{failure(call), text}, copies...), "\n"))
}

func (c *client) argument(t *ir.Type, arg witness.Scalar) string {
	if t.IsRecord() {
		return c.texts[arg.Object-1] + "[0]"
	}
	return c.scalar(witness.Cell{Type: t, Value: arg})
}

// declare sets up the client's objects that call k is the first to reach.
func (c *client) declare(k int) {
	var unfilled []int
	for i, o := range c.Input.Objects {
		if c.script.FirstUse(i) != k || o.Role == witness.Handle || o.Stream != "" {
			continue
		}
		switch name := c.variables[i]; o.Role {
		case witness.Storage:
			c.out.line("%s;", c.spell(o.Elem).Declare(name))
			if c.watches {
				c.out.line("__builtin_memset(&%s, 0, sizeof %[1]s); /* only for the line, which may look before the library writes */", name)
			}
			c.track("&"+name, name)
		case witness.Data:
			if !c.declareData(i) {
				unfilled = append(unfilled, i)
			}
		default:
			unfilled = append(unfilled, i)
		}
	}
	for _, i := range unfilled {
		switch o := c.Input.Objects[i]; {
		case strings.HasPrefix(c.texts[i], "&"):
			c.out.line("%s = %s;", c.variables[i], c.scalar(o.Cells[0]))
		case o.Role == witness.Data:
			c.fill(i)
		default:
			c.defineCallback(i)
		}
	}
}

func (c *client) track(address, name string) {
	if c.tracks {
		c.out.line("iv_track(%s, sizeof %s);", address, name)
	}
}

// maxLocal is the size of the largest array that goes on the stack.
const maxLocal = 1 << 14

// declareData declares one of the client's arrays, and reports whether that gave it its contents too.
func (c *client) declareData(i int) (filled bool) {
	const listed = 16 // the most elements in an initialiser
	o, name := c.Input.Objects[i], c.variables[i]
	if c.raw[i] || o.Size() > maxLocal || slices.Contains(c.Freed, i+1) {
		c.allocate(i, name)
		return false
	}
	if o.IsVariable() {
		c.out.line("%s = %s;", c.spell(o.Elem).Declare(name), c.null())
		c.track("&"+name, name)
		return o.Cells[0].Value.Object == 0
	}
	initialiser, text := "{0}", textAt(o, 0)
	values := slices.DeleteFunc(o.Offsets(), func(at int64) bool { return o.Cells[at].Value == witness.Scalar{} })
	isElement := func(at int64) bool { return at%o.Elem.Size == 0 && ir.Alike(o.Cells[at].Type, o.Elem) }
	switch {
	case witness.IsText(o.Elem) && len(text) == len(values) && int64(len(text)) < o.Count:
		initialiser, filled = witness.Quote(text), true
	case len(values) > 0 && o.Elem.IsScalar() && o.Elem.Kind != ir.Pointer && o.Count <= listed &&
		!slices.ContainsFunc(values, func(at int64) bool { return !isElement(at) }):
		var items []string
		for at := int64(0); at <= values[len(values)-1]; at += o.Elem.Size {
			items = append(items, literal(o.Cells[at].Value.Bits, o.Elem))
		}
		initialiser, filled = "{"+strings.Join(items, ", ")+"}", true
	}
	c.out.line("%s = %s;", c.spell(&ir.Type{Kind: ir.Array, Elem: o.Elem, Len: o.Count}).Declare(name), initialiser)
	c.track(name, name)
	return filled
}
