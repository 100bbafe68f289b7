package hunt

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// viewer shows values of the current call that its input does not spell out.
type viewer struct {
	eval  *eval.Evaluator
	names *witness.Names // nil unless the input is one call
	// held, in a sequence of calls, returns the name of a pointer to one of the client's objects.
	held func(interp.Value) (string, bool)
}

const (
	maxListed = 12
	// viewDepth is how many pointers are followed.
	viewDepth = 2
)

// list joins the first few of n items.
func list(n int64, braced bool, item func(int64) string) string {
	var items []string
	for i := range min(n, maxListed) {
		items = append(items, item(i))
	}
	if n > maxListed {
		items = append(items, "...")
	}
	if braced {
		return "{" + strings.Join(items, ", ") + "}"
	}
	return strings.Join(items, ", ")
}

// arguments follows pointers to the given depth.
func (v viewer) arguments(depth int) (args []witness.Binding) {
	call := v.eval.Call()
	for i, arg := range call.Args {
		args = append(args, witness.Binding{Name: witness.ParamName(call.Func, i), Value: v.value(call.Entry, arg, call.Func.Type.Params[i], depth)})
	}
	return args
}

func (v viewer) result() (string, bool) {
	call := v.eval.Call()
	if t := call.Func.Type.Elem; call.HasResult && (t.IsScalar() || t.IsRecord()) {
		if v.held != nil {
			return v.value(call.Exit, call.Result, t, 0), true // the line's own variables say enough
		}
		return v.value(call.Exit, call.Result, t, 1), true
	}
	return "", false
}

// outcome sets f.After, and returns what the text says of it: " returns 1 and leaves n=2".
func (v viewer) outcome(f *Finding, line *formula.Line) (text string) {
	result, hasResult := v.result()
	f.After = v.variablesChanged(line, result)
	changes := join(f.After)
	if hasResult {
		f.After = slices.Insert(f.After, 0, witness.Binding{Name: "return", Value: result})
		if text = " returns " + result; changes != "" {
			text += " and"
		}
	}
	if changes != "" {
		text += " leaves " + changes
	}
	return text
}

// value shows a scalar, or the struct or union that x points to.
func (v viewer) value(state interp.State, x interp.Value, t *ir.Type, depth int) string {
	switch {
	case t.IsRecord():
		return v.object(state, x, t, depth)
	case t.Kind == ir.Pointer:
		return v.pointer(state, x, t, depth)
	case t.IsScalar():
		return witness.Number(uint64(x), t)
	}
	return "?"
}

// object shows what p points to. What has no value is a question mark.
func (v viewer) object(state interp.State, p interp.Value, t *ir.Type, depth int) string {
	switch {
	case t.IsRecord():
		fields := t.Fields
		if t.Kind == ir.Union {
			fields = fields[:min(len(fields), 1)]
		}
		return list(int64(len(fields)), true, func(i int64) string { return v.field(state, p, fields[i], depth) })
	case t.Kind == ir.Array:
		first := state.Element(p, t, 0)
		if text, isString, _ := state.String(nil, first); isString && witness.IsText(t.Elem) {
			return witness.Excerpt(text)
		}
		return list(t.Len, true, func(i int64) string { return v.object(state, state.Element(p, t, i), t.Elem, depth) })
	}
	if x, ok := state.Load(p, t); ok {
		return v.value(state, x, t, depth)
	}
	return "?"
}

func (v viewer) field(state interp.State, record interp.Value, field *ir.Field, depth int) string {
	p, text := state.Member(record, field), "?"
	if field.BitWidth == 0 {
		text = v.object(state, p, field.Type, depth)
	} else if x, ok := state.LoadBits(p, field); ok {
		text = witness.Number(uint64(x), field.Type)
	}
	if field.Name == "" {
		return text
	}
	return "." + field.Name + "=" + text
}

func (v viewer) pointer(state interp.State, p interp.Value, t *ir.Type, depth int) string {
	place := state.Locate(p)
	if v.held != nil && p != 0 && !t.Elem.IsChar() {
		if name, ok := v.held(p); ok {
			return name
		}
	}
	if t.Elem.IsChar() && t.Elem.Signed {
		if text, isString, _ := state.String(nil, p); isString {
			return witness.Excerpt(text)
		}
	}
	switch at := (witness.Scalar{Object: place.Object, Bits: uint64(place.Offset)}); {
	case p == 0:
		return "NULL"
	case place.Kind == interp.Nowhere:
		return fmt.Sprintf("(void *)%d", place.Offset)
	case place.Func != nil && (v.names == nil || place.Object == 0):
		return place.Func.Name
	case v.names != nil && v.names.IsIndirect(at):
		return "orig(" + v.names.Pointer(at, t) + ")"
	case v.names != nil && place.Object > 0:
		return v.names.Pointer(at, t)
	case !place.Live:
		return "(freed)"
	case place.Kind == interp.InGlobal && place.Global.Name != "" && (v.names != nil || depth == 0):
		path, _ := witness.Find(nil, place.Global.Type, place.Offset, t.Elem)
		return "&" + place.Global.Name + path.String()
	}
	n, _ := state.Extent(p, t.Elem)
	switch {
	case n == 0 || depth == 0 || isStream(t.Elem):
		return "&{...}"
	case n == 1 && t.Elem.IsRecord():
		return "&" + v.object(state, p, t.Elem, depth-1)
	}
	return list(n, true, func(i int64) string { return v.object(state, state.Step(p, t.Elem, i), t.Elem, depth-1) })
}

// variable shows one of a line's variables, if it is present.
func (v viewer) variable(x formula.Variable) (text string, present bool) {
	if present, _ := v.eval.Bool(x.Present); !present {
		return "", false
	}
	if x.Len == nil {
		return v.element(x), true
	}
	length, ok := v.eval.Int(x.Len)
	n, _ := length.Int64()
	return list(n, true, func(i int64) string {
		v.eval.Bind(0, i)
		return v.element(x)
	}), ok
}

func (v viewer) element(x formula.Variable) string {
	switch x.Value.Sort {
	case formula.Bool:
		if b, ok := v.eval.Bool(x.Value); ok {
			return fmt.Sprint(b)
		}
	case formula.Int:
		if n, ok := v.eval.Int(x.Value); ok && x.Type != nil && witness.IsText(x.Type) {
			return witness.Number(n.Bits(), x.Type)
		} else if ok {
			return n.String()
		}
	case formula.Float:
		if f, ok := v.eval.Float(x.Value); ok && x.Type != nil && x.Type.Kind == ir.Float {
			return witness.Float(f, int(x.Type.Size)*8)
		} else if ok {
			return witness.Float(f, 64)
		}
	default:
		t := x.Type
		if x.String {
			t = ir.PointerTo(ir.CharType)
		} else if t == nil || t.Kind != ir.Pointer {
			t = ir.PointerTo(ir.VoidType)
		}
		if p, ok := v.eval.Pointer(x.Value); ok {
			return v.pointer(v.eval.State(x.When), p, t, 0)
		}
	}
	return "?"
}

// atEntry runs f as if the call had changed nothing.
func (v viewer) atEntry(f func()) {
	call := v.eval.Call()
	unchanged := *call
	unchanged.Exit = call.Entry
	v.eval.Begin(&unchanged)
	f()
	v.eval.Begin(call)
}

func usesResult(x *formula.Expr) bool {
	return x != nil && (x.Op == formula.Result || slices.ContainsFunc(x.Args, usesResult))
}

// cName turns Daikon's name for a variable into C's, as far as it can.
func (v viewer) cName(x formula.Variable) string {
	name := x.Name
	if inner, ok := strings.CutPrefix(name, "orig("); ok && strings.Count(inner, "(") == 0 && strings.HasSuffix(inner, ")") {
		name = inner[:len(inner)-1]
	}
	plain := strings.ReplaceAll(name, "::", "")
	if plain != name && slices.ContainsFunc(v.eval.Call().Func.Params, func(p *ir.Value) bool { return p.Name == plain }) {
		return name
	}
	return plain
}

// variablesChanged shows the variables of a line that the call gave a new value,
// unless the text of the result shows them already.
func (v viewer) variablesChanged(line *formula.Line, result string) (changed []witness.Binding) {
	before := make([]string, len(line.Variables))
	v.atEntry(func() {
		for i, x := range line.Variables {
			if !usesResult(x.Value) {
				before[i], _ = v.variable(x)
			}
		}
	})
	for i, x := range line.Variables {
		text, present := v.variable(x)
		member, isMember := strings.CutPrefix(x.Name, "return.")
		inResult := x.Value.Op == formula.Result || x.Name == "return[]" && text == result || isMember && strings.Contains(result, "."+member+"="+text)
		switch {
		case !present || inResult || strings.HasPrefix(x.Name, "orig("):
		case text != before[i]:
			changed = append(changed, witness.Binding{Name: v.cName(x), Value: text})
		case x.Len != nil && strings.Count(x.Name, "[]") == 1:
			changed = append(changed, v.laterChange(x)...)
		}
	}
	return slices.Compact(changed)
}

// laterChange shows the first element of a sequence that the call changed, among those that are too many to list.
func (v viewer) laterChange(x formula.Variable) []witness.Binding {
	elements := func() (texts []string) {
		length, _ := v.eval.Int(x.Len)
		n, _ := length.Int64()
		for i := int64(maxListed); i < min(n, maxGrowth); i++ {
			v.eval.Bind(0, i)
			texts = append(texts, v.element(x))
		}
		return texts
	}
	var before []string
	v.atEntry(func() { before = elements() })
	for i, text := range elements() {
		if i < len(before) && text != before[i] {
			return []witness.Binding{{Name: strings.Replace(v.cName(x), "[]", fmt.Sprintf("[%d]", maxListed+i), 1), Value: text}}
		}
	}
	return nil
}

// variablesAtEntry shows what the variables of a line were at entry, parameters aside.
func (v viewer) variablesAtEntry(line *formula.Line) (shown []witness.Binding) {
	v.atEntry(func() {
		for _, x := range line.Variables {
			if usesResult(x.Value) || x.Value.Op == formula.Param {
				continue
			}
			text, present := v.variable(x)
			if b := (witness.Binding{Name: v.cName(x), Value: text}); present && !slices.Contains(shown, b) {
				shown = append(shown, b)
			}
		}
	})
	return shown
}
