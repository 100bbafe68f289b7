// Package stored writes the input of a run as one line of text, and reads it back for another
// version of the program. Arguments go by position and members by name, so a line outlasts
// new parameter names and a new layout.
//
//	input  = call { "; " call } { "; " object }
//	call   = ( function | "::" global ) "(" [ value { ", " value } ] ")" [ " fails " number ] { " gives " name [ " in " number ] }
//	object = name " = " kind [ " " count ] [ " " ( type | global | function | stream ) ] [ " {" cell { ", " cell } "}" ]
//	cell   = ( designator | "+" offset " " type ) "=" value | effect
//	effect = "*" ( parameter | name ) [ designator ] "=" value | "!" function "=" [ value { " " value } ]
//	value  = number | "null" | name [ designator | "+" offset ]
//
// An effect is an assignment or a call that a callback makes. Its parameters are counted from 1.
//
// For example: queue_new(1) gives o1; queue_take(o1, o2); o1 = handle struct queue; o2 = array 1 int {[0]=7}
package stored

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/survey"
	"github.com/invsift/invsift/internal/refute/witness"
)

// roles are the kinds of object that have a type.
var roles = []string{
	witness.Data: "array", witness.Storage: "storage", witness.Handle: "handle",
	witness.Callback: "callback", witness.Allocator: "allocator", witness.Reallocator: "reallocator",
}

type writer struct {
	types *survey.Types
	in    *witness.Input
	// fits is cleared by whatever the notation cannot say.
	fits bool
}

// Write spells an input: its Calls, or else one call of fn. It fails for one that reads
// standard input or rand, or that has a value where no member of a struct starts.
func Write(types *survey.Types, fn *ir.Function, in *witness.Input) (text string, ok bool) {
	w := &writer{types: types, in: in, fits: len(in.Stdin) == 0 && len(in.Rand) == 0 && len(in.FailedAllocations) <= 1}
	calls := in.Calls
	if calls == nil {
		calls = []witness.Call{{Func: fn, Args: in.Args}}
		for _, n := range in.FailedAllocations {
			calls[0].Fails = n + 1
		}
	}
	var parts []string
	for _, call := range calls {
		parts = append(parts, w.call(call))
	}
	for i, o := range in.Objects {
		if cells := w.cells(o); o.Global == nil || cells != "" || w.isPointedTo(calls, i+1) {
			parts = append(parts, fmt.Sprintf("o%d = %s%s", i+1, w.object(o), cells))
		}
	}
	return strings.Join(parts, "; "), w.fits
}

func (w *writer) isPointedTo(calls []witness.Call, object int) bool {
	for _, call := range calls {
		for _, arg := range call.Args {
			if arg.Object == object {
				return true
			}
		}
	}
	for _, o := range w.in.Objects {
		for _, cell := range o.Cells {
			if cell.Value.Object == object {
				return true
			}
		}
	}
	return false
}

func (w *writer) call(call witness.Call) string {
	args := make([]string, len(call.Args))
	for i, t := range call.Params() {
		args[i] = w.value(call.Args[i], t)
	}
	text := "(" + strings.Join(args, ", ") + ")"
	if call.Func != nil {
		text = call.Func.Name + text
	} else {
		text = "::" + call.Global.Name + text
	}
	if call.Fails > 0 {
		text += fmt.Sprint(" fails ", call.Fails)
	}
	for _, out := range call.Outputs {
		if text += fmt.Sprint(" gives o", out.Handle); out.Arg != witness.Result {
			text += fmt.Sprint(" in ", out.Arg)
		}
	}
	return text
}

func (w *writer) object(o *witness.Object) string {
	switch {
	case o.Global != nil:
		return "global " + o.Global.Name
	case o.Func != nil:
		return "function " + o.Func.Name
	case o.Stream != "":
		return "stream " + o.Stream
	}
	text := roles[o.Role]
	if o.Count > 0 {
		text += fmt.Sprint(" ", o.Count)
	}
	if o.Elem.Kind != ir.Func {
		text += " " + w.types.Spell(o.Elem)
	}
	return text
}

// cells lists those that are not zero.
func (w *writer) cells(o *witness.Object) string {
	var cells []string
	for _, a := range o.Actions() {
		if a.Func != nil {
			var args []string
			for _, arg := range a.Operands {
				args = append(args, w.value(arg.Value, arg.Type))
			}
			cells = append(cells, "!"+a.Func.Name+"="+strings.Join(args, " "))
			continue
		}
		target := fmt.Sprint(a.Param, a.Path.String())
		if a.Param == 0 {
			p := a.Operands[witness.TargetOperand].Value
			place, isPart := w.place(w.in.Objects[p.Object-1], int64(p.Bits), a.Type)
			target, w.fits = fmt.Sprint("o", p.Object, place), w.fits && isPart
		}
		cells = append(cells, "*"+target+"="+w.value(a.Operands[witness.ValueOperand].Value, a.Type))
	}
	for _, offset := range o.Offsets() {
		if cell := o.Cells[offset]; cell.Value != (witness.Scalar{}) && offset >= 0 {
			place, isPart := w.place(o, offset, cell.Type)
			if !isPart {
				place += " " + w.types.Spell(cell.Type)
			}
			cells = append(cells, place+"="+w.value(cell.Value, cell.Type))
		}
	}
	if cells == nil {
		return ""
	}
	return " {" + strings.Join(cells, ", ") + "}"
}

// place names the part of an object of type t at offset. Failing that it gives the offset, which means nothing in a struct that may change.
func (w *writer) place(o *witness.Object, offset int64, t *ir.Type) (text string, isPart bool) {
	if path, found := o.Find(nil, offset, t); found {
		return path.String(), true
	}
	if elem, _ := o.Layout(); elem != nil && elem.Innermost().IsRecord() {
		w.fits = false
	}
	return fmt.Sprint("+", offset), false
}

func (w *writer) value(v witness.Scalar, t *ir.Type) string {
	switch {
	case v.Object != 0 && v.Bits != 0:
		place, _ := w.place(w.in.Objects[v.Object-1], int64(v.Bits), t.Elem)
		return fmt.Sprint("o", v.Object, place)
	case v.Object != 0:
		return fmt.Sprint("o", v.Object)
	case t.Kind == ir.Pointer:
		return "null"
	case t.Kind == ir.Float:
		return strconv.FormatFloat(math.Float64frombits(v.Bits), 'g', -1, 64)
	case t.Signed:
		return strconv.FormatInt(int64(v.Bits), 10)
	}
	return strconv.FormatUint(v.Bits, 10)
}
