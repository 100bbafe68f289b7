package infer

import (
	"bytes"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

var operators = map[ir.Op]string{
	ir.Add: "+", ir.Sub: "-", ir.Mul: "*", ir.Div: "/", ir.Rem: "%", ir.And: "&", ir.Or: "|", ir.Xor: "^", ir.Shl: "<<", ir.Shr: ">>",
	ir.Eq: "==", ir.Ne: "!=", ir.Lt: "<", ir.Le: "<=",
}

// compute returns the value of an instruction that has no effect.
func (x *explorer) compute(p *path, v *ir.Value, args []*expr) *expr {
	var value *expr
	switch v.Op {
	case ir.Eq, ir.Ne, ir.Lt, ir.Le:
		relation := operators[v.Op]
		if left, right := v.Args[0], v.Args[1]; left.Op == ir.Const || right.Op != ir.Const && right.ID < left.ID {
			args, relation = []*expr{args[1], args[0]}, mirrors[relation] // the source had > where the SSA form has <
		}
		value = compare(args[0], relation, x.asValueOf(args[0].typ, args[1], p))
	case ir.Add, ir.Sub, ir.Mul, ir.Neg, ir.Not, ir.Div, ir.Rem, ir.And, ir.Or, ir.Xor, ir.Shl, ir.Shr:
		value = x.arithmetic(p, v, args)
	case ir.Convert:
		value = x.convert(args[0], v.Args[0].Type, v.Type)
	case ir.Load:
		x.requireReadable(p, args[0])
		value = x.read(p, args[0], v.Type)
	default:
		value = x.address(v, args)
	}
	if value == nil || len(value.key) > maxKey {
		return x.unknown(v.Type)
	}
	return value
}

func (x *explorer) arithmetic(p *path, v *ir.Value, args []*expr) *expr {
	if v.Op == ir.Neg {
		args = []*expr{number(0), args[0]}
	}
	if v.Type.Kind == ir.Float {
		if v.Op == ir.Neg {
			return binary("-", args[0], args[1], v.Type)
		}
		return binary(operators[v.Op], args[0], args[1], v.Type)
	}
	var exact *expr
	switch a, b := uncast(args[0], v.Type), uncast(args[len(args)-1], v.Type); v.Op {
	case ir.Add:
		exact = add(a, b)
	case ir.Sub, ir.Neg:
		exact = subtract(a, b)
	case ir.Mul:
		exact = multiply(a, b)
	case ir.Not:
		exact = subtract(number(-1), a)
	case ir.Shl:
		exact = binary("<<", a, args[1], v.Type)
	default:
		if (v.Op == ir.Div || v.Op == ir.Rem) && !args[1].has(opOld) {
			x.require(p, compare(args[1], "!=", number(0)))
		}
		return binary(operators[v.Op], args[0], args[1], v.Type)
	}
	if _, isConstant := exact.constant(); (x.wrap || isConstant) && !v.Checked && v.Type.Kind == ir.Int {
		return cast(exact, v.Type)
	}
	return exact
}

func (x *explorer) convert(value *expr, from, to *ir.Type) *expr {
	_, isConstant := value.constant()
	switch {
	case to.Kind == ir.Float && from.Kind == ir.Float:
		return value
	case to.Kind == ir.Float && from.IsInteger():
		return build(expr{op: opCast, name: "double", typ: ir.DoubleType, args: []*expr{value}})
	case to.Kind != ir.Int || !from.IsInteger():
		return nil
	case isConstant || x.wrap && (to.Size < from.Size || to.Signed != from.Signed && (from.Signed || to.Size == from.Size)):
		return cast(uncast(value, to), to)
	}
	return value
}

// address returns the value of an instruction about pointers, or nil if a line could not say it.
func (x *explorer) address(v *ir.Value, args []*expr) *expr {
	switch v.Op {
	case ir.Cast:
		return args[0]
	case ir.GlobalAddr:
		return x.global(v.Global)
	case ir.Alloca:
		return build(expr{op: opUnknown, name: local, value: x.unknown(nil).value, typ: v.Type})
	case ir.FieldAddr:
		if t := args[0].pointee(); args[0].root().op == opUnknown || t != nil && slices.Contains(t.Fields, v.Field) {
			return member(args[0], v.Field)
		}
	case ir.ElemAddr:
		if args[0].op == opLiteral {
			return step(args[0], args[1])
		}
		return step(first(args[0], v.Type.Elem), args[1])
	case ir.Offset:
		if t := args[0].pointee(); args[0].root().op == opUnknown || t == nil || t.Kind == ir.Void || t.Size == int64(v.Bits) {
			x.subscripted[args[0].region()] = true
			return step(args[0], args[1])
		}
	case ir.Distance:
		base, i := args[0].split()
		if other, j := args[1].split(); base.is(other) {
			return subtract(i, j)
		}
	default:
	}
	return nil
}

// local is the name of an opUnknown that points to a local variable.
const local = "local"

func (e *expr) isInLocal() bool { return e.root().op == opUnknown && e.root().name == local }

func (x *explorer) global(g *ir.Global) *expr {
	if g.Name == "" {
		text := string(bytes.TrimSuffix(g.Init, []byte{0}))
		if !g.ReadOnly || !g.Type.Innermost().IsChar() || strings.ContainsFunc(text, func(r rune) bool { return r < ' ' || r > '~' }) {
			return nil
		}
		return build(expr{op: opLiteral, name: strconv.Quote(text), typ: ir.PointerTo(ir.CharType)})
	}
	return build(expr{op: opVariable, name: globalName(x.fn, g), typ: ir.PointerTo(g.Type)})
}

// globalName spells g for a line about fn.
func globalName(fn *ir.Function, g *ir.Global) string {
	isHidden := slices.ContainsFunc(fn.Params, func(param *ir.Value) bool { return param.Name == g.Name })
	if isHidden || g.Owner != nil && g.Owner != fn || g.Static && g.Unit != fn.Unit {
		return "::" + g.Name
	}
	return g.Name
}

// literal returns a constant of fn, as the source writes it at the place where it is used.
func (x *explorer) literal(fn *ir.Function, v *ir.Value, user ir.Pos) *expr {
	switch v.Type.Kind {
	case ir.Pointer:
		return null
	case ir.Float:
		text := strconv.FormatFloat(math.Float64frombits(v.Bits), 'g', -1, int(v.Type.Size)*8)
		if !strings.ContainsAny(text, ".e") {
			text += ".0"
		}
		return build(expr{op: opLiteral, name: text, typ: v.Type})
	case ir.Bool:
		return number(int64(v.Bits))
	default:
	}
	spellings, value := x.spellingsIn(fn), int64(v.Bits)
	if name := nameFor(spellings, value, user.Line); name != "" {
		return build(expr{op: opConst, name: name, value: value})
	}
	if name := nameFor(spellings, -value, user.Line); name != "" && value < -1 {
		return times(build(expr{op: opConst, name: name, value: -value}), -1)
	}
	return number(value)
}

func (x *explorer) spellingsIn(fn *ir.Function) []spelling {
	spellings, found := x.spellings[fn]
	if !found {
		spellings = spellingsIn(x.program, fn, x.fn)
		x.spellings[fn] = spellings
	}
	return spellings
}

// asValueOf gives a plain number the name that it has as a value of type t, if it has one.
func (x *explorer) asValueOf(t *ir.Type, e *expr, p *path) *expr {
	if t == nil || e.op != opConst || e.name != "" {
		return e
	}
	name := ""
	switch {
	case t.Enum:
		name = enumeratorFor(x.spellingsIn(p.top().fn), e.value)
	case t.Name == "char" && e.value == 0:
		name = `'\0'`
	case t.Kind == ir.Bool:
		return boolean(e.value != 0)
	}
	return build(expr{op: opConst, name: name, value: e.value})
}
