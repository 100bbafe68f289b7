package witness

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// This file describes the functions that the caller defines, for the code to call through a pointer.

// IsCallback reports whether the object is a function of the caller's, whose type is Elem.
func (o *Object) IsCallback() bool { return o.Role >= Callback }

// ResultSpacing is the distance between the cells of a Callback.
const ResultSpacing = 8

// Results returns what a Callback returns, in turn.
func (o *Object) Results() []Cell {
	if o.Role != Callback || o.Elem.Elem.Kind == ir.Void {
		return nil
	}
	results := make([]Cell, o.Count)
	for k := range results {
		results[k] = Cell{o.Elem.Elem, o.Cells[int64(k)*ResultSpacing].Value}
	}
	return results
}

// Forward returns the function of the C library that a callback of type t calls in this role, and
// the parameters that it passes on. The name is empty if the role calls none, or t does not suit it.
func (r Role) Forward(t *ir.Type) (name string, params []int) {
	isBlock := func(t *ir.Type) bool { return t.Kind == ir.Pointer && t.Elem.Kind == ir.Void && !t.Elem.Const }
	block, size := -1, -1 // a context or an old size comes first
	for i, param := range t.Params {
		if isBlock(param) {
			block = i
		} else if param.Kind == ir.Int {
			size = i
		}
	}
	switch {
	case r == Allocator && isBlock(t.Elem) && size >= 0:
		return "malloc", []int{size}
	case r == Reallocator && isBlock(t.Elem) && 0 <= block && block < size:
		return "realloc", []int{block, size}
	}
	return "", nil
}

// Effect is something that a callback does before it returns: it assigns to a scalar at each
// call, or calls a function of the program at its first. The operands are cells of the callback.
type Effect struct {
	// Func, if set, is the function. Its arguments are the operands.
	Func *ir.Function
	// Type is otherwise that of the scalar. The operands are the value, and a pointer to the scalar that may be null.
	Type *ir.Type
	// Param, if not 0, is the parameter, counted from 1, that takes the place of that
	// pointer. The scalar is at Offset in what it points to.
	Param  int
	Offset int64
}

// The operands of an assignment, and the most that any Effect has.
const (
	ValueOperand, TargetOperand = 0, 1
	MaxOperands                 = 8
)

// OperandTypes returns the types of its operands.
func (e Effect) OperandTypes() []*ir.Type {
	switch {
	case e.Func != nil:
		return Call{Func: e.Func}.Params()
	case e.Param > 0:
		return []*ir.Type{e.Type}
	}
	return []*ir.Type{e.Type, ir.PointerTo(e.Type)}
}

// OperandCell returns the offset of the cell for operand j of a callback's effect k.
func OperandCell(k, j int) int64 { return -int64(k*MaxOperands+j+1) * ResultSpacing }

// IsTarget reports whether the cell at an offset of the object says what a callback assigns to.
func (o *Object) IsTarget(offset int64) bool {
	for k, e := range o.Effects {
		if e.Func == nil && offset == OperandCell(k, TargetOperand) {
			return true
		}
	}
	return false
}

// Action is an Effect with its operands.
type Action struct {
	Effect
	Operands []Cell
	// Path leads from what Param points to, to the scalar.
	Path Path
}

// Actions returns the effects of a callback, but for assignments through null.
func (o *Object) Actions() (all []Action) {
	for k, e := range o.Effects {
		a := Action{Effect: e}
		for j, t := range e.OperandTypes() {
			a.Operands = append(a.Operands, Cell{t, o.Cells[OperandCell(k, j)].Value})
		}
		if e.Param > 0 {
			a.Path, _ = Find(nil, o.Elem.Params[e.Param-1].Elem, e.Offset, e.Type)
		}
		if e.Func != nil || e.Param > 0 || a.Operands[TargetOperand].Value.Object != 0 {
			all = append(all, a)
		}
	}
	return all
}

// ArgName returns what a callback calls its parameter i.
func ArgName(i int) string { return fmt.Sprint("arg", i+1) }

// InArgument spells what an assignment through a parameter assigns to.
func (a Action) InArgument() string {
	if members, ok := strings.CutPrefix(a.Path.String(), "."); ok {
		return ArgName(a.Param-1) + "->" + members
	} else if len(a.Path) > 0 {
		return "(*" + ArgName(a.Param-1) + ")" + members
	}
	return "*" + ArgName(a.Param-1)
}

// ForwardedCall spells the call of the C library that a callback makes, or returns "".
func (o *Object) ForwardedCall() string {
	name, params := o.Role.Forward(o.Elem)
	if name == "" {
		return ""
	}
	var args []string
	for _, i := range params {
		args = append(args, ArgName(i))
	}
	return name + "(" + strings.Join(args, ", ") + ")"
}

// ReturnsData reports whether a Callback returns a pointer that is not null.
func (o *Object) ReturnsData() bool {
	return slices.ContainsFunc(o.Results(), func(r Cell) bool { return r.Value.Object != 0 })
}

// Behaviour names a callback after what it does, its effects aside.
func (o *Object) Behaviour() string {
	if o.Role != Callback {
		return [...]string{Allocator: "allocates", Reallocator: "reallocates"}[o.Role]
	}
	var results []string
	for _, r := range o.Results() {
		switch {
		case r.Type.IsInteger():
			results = append(results, strings.Replace(Number(r.Value.Bits, &ir.Type{Signed: r.Type.Signed}), "-", "minus_", 1))
		case r.Type.Kind == ir.Float:
			results = append(results, strings.NewReplacer("-", "minus_", "+", "", ".", "_").Replace(Number(r.Value.Bits, r.Type)))
		case r.Value.Object == 0:
			results = append(results, "null")
		default:
			results = append(results, "data")
		}
	}
	if results == nil {
		return "does_nothing"
	}
	return "returns_" + strings.Join(results, "_then_")
}

// needsBody reports whether a callback does more than its Behaviour says.
func (o *Object) needsBody() bool { return o.ReturnsData() || len(o.Actions()) > 0 }

// body shows what a callback does, as a block of C.
func (n *Names) body(o *Object) string {
	values := func(cells []Cell) (texts []string) {
		for _, cell := range cells {
			texts = append(texts, n.argument(site{at: -2}, cell.Type, cell.Value))
		}
		return texts
	}
	var statements []string
	for _, a := range o.Actions() {
		switch operands := values(a.Operands); {
		case a.Func != nil:
			statements = append(statements, a.Func.Name+"("+strings.Join(operands, ", ")+") once")
		case a.Param > 0:
			statements = append(statements, a.InArgument()+" = "+operands[ValueOperand])
		default:
			statements = append(statements, n.target(a.Operands[TargetOperand])+" = "+operands[ValueOperand])
		}
	}
	if result := cmp.Or(o.ForwardedCall(), strings.Join(values(o.Results()), " then ")); result != "" {
		statements = append(statements, "return "+result)
	}
	return "{ " + strings.Join(statements, "; ") + "; }"
}

// target spells what a pointer points to.
func (n *Names) target(p Cell) string {
	if path, ok := n.in.Objects[p.Value.Object-1].Find(nil, int64(p.Value.Bits), p.Type.Elem); ok {
		return n.Part(p.Value.Object-1, path)
	}
	return "*(" + n.Pointer(p.Value, p.Type) + ")"
}
