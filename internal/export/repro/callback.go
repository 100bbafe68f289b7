package repro

import (
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// defineCallback writes object i as a function at file scope. What it needs of
// main's objects it finds in statics, which this also sets, so they must all be declared.
func (b *builder) defineCallback(i int) {
	o, name, out := b.Input.Objects[i], b.texts[i], &b.callbacks
	operand := func(hint string, cell witness.Cell) string {
		if cell.Value.Object == 0 {
			return b.scalar(cell)
		}
		static := b.fresh(name + "_" + hint)
		out.line("static %s;\n", b.spell(cell.Type).Declare(static))
		b.out.line("%s = %s;", static, b.scalar(cell))
		return static
	}
	var body []string
	for _, a := range o.Actions() {
		var operands []string
		for j, cell := range a.Operands {
			hint := "value"
			if a.Func == nil && j == witness.TargetOperand {
				hint = "target"
			}
			operands = append(operands, operand(hint, cell))
		}
		switch arg := witness.ArgName(a.Param - 1); {
		case a.Func != nil:
			body = append(body, fmt.Sprintf("if (iv_first)\n    %s(%s);", b.function(a.Func), strings.Join(operands, ", ")))
		case a.Param == 0:
			body = append(body, fmt.Sprintf("*%s = %s;", operands[witness.TargetOperand], operands[witness.ValueOperand]))
		case hasName(o.Elem.Params[a.Param-1]):
			body = append(body, fmt.Sprintf("if (%s)\n    %s = %s;", arg, a.InArgument(), operands[witness.ValueOperand]))
		default:
			body = append(body, fmt.Sprintf("if (%s)\n    *(%s)((char *)%[1]s + %[3]d) = %s;", arg, ir.PointerTo(basic(a.Type)), a.Offset, operands[witness.ValueOperand]))
		}
	}
	if slices.ContainsFunc(o.Effects, func(e witness.Effect) bool { return e.Func != nil }) {
		body = slices.Insert(body, 0, "static unsigned long iv_entered;\nint iv_first = iv_entered++ == 0;")
	}
	var results []string
	for _, r := range o.Results() {
		results = append(results, operand("result", r))
	}
	call := o.ForwardedCall()
	if !b.linked {
		call = "iv_" + call
	}
	switch {
	case o.Role != witness.Callback:
		body = append(body, "return "+call+";")
	case len(results) == 1:
		body = append(body, "return "+results[0]+";")
	case len(results) > 1:
		table := b.spell(o.Elem.Elem).Declare("iv_results[]")
		body = append(body, fmt.Sprintf("static unsigned iv_calls;\n%s = {%s};\nreturn iv_results[iv_calls++ %% %d];", table, strings.Join(results, ", "), len(results)))
	}
	out.braces("static "+b.prototype(o.Elem, name)+"\n", func() {
		for k := range o.Elem.Params {
			out.line("(void)%s;", witness.ArgName(k))
		}
		for _, statement := range body {
			out.line("%s", statement)
		}
	})
	out.gap()
}

// prototype returns the head of the definition of a function of type t.
func (w *writer) prototype(t *ir.Type, name string) string {
	var params []string
	for k, param := range t.Params {
		params = append(params, w.spell(param).Declare(witness.ArgName(k)))
	}
	switch {
	case len(params) > 0 && t.Variadic:
		params = append(params, "...")
	case len(params) == 0 && !t.Variadic:
		params = []string{"void"}
	}
	return w.spell(t.Elem).Declare(name + "(" + strings.Join(params, ", ") + ")")
}
