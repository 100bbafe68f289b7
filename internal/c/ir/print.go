package ir

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

var opNames = [...]string{
	Const: "const", Param: "param", ResultSlot: "resultslot", Phi: "phi",
	Add: "add", Sub: "sub", Mul: "mul", Neg: "neg", Div: "div", Rem: "rem",
	And: "and", Or: "or", Xor: "xor", Not: "not", Shl: "shl", Shr: "shr",
	Eq: "eq", Ne: "ne", Lt: "lt", Le: "le",
	Convert: "convert", Cast: "cast", PointerToInt: "pointertoint", IntToPointer: "inttopointer",
	GlobalAddr: "globaladdr", FuncAddr: "funcaddr", Alloca: "alloca",
	FieldAddr: "fieldaddr", ElemAddr: "elemaddr", Offset: "offset", Distance: "distance",
	Load: "load", Store: "store", Copy: "copy", Zero: "zero", Forget: "forget",
	Call: "call", CallIndirect: "callindirect", VaStart: "vastart", VaArg: "vaarg",
	Require: "require", Unknown: "unknown",
	Jump: "jump", Branch: "branch", Return: "return", Unreachable: "unreachable",
}

func (op Op) String() string {
	if int(op) < len(opNames) && opNames[op] != "" {
		return opNames[op]
	}
	return "op" + strconv.Itoa(int(op))
}

// String lists the function, one instruction a line. Constants, parameters and
// the addresses of globals and functions stand where they are used. A "!" after
// an operation marks it Checked.
//
//	b2: ; from b1; in the loop at parity.c:5
//	  r.9 = add! r.5, 1 : int                 ; line 8
func (fn *Function) String() string {
	var out strings.Builder
	switch {
	case fn.Unit == nil:
		return fn.Type.Declare(fn.Name) + " ; no source\n"
	case fn.Unmodelled != "":
		return fmt.Sprintf("%s ; not modelled: %s\n", fn.Signature, fn.Unmodelled)
	}
	fmt.Fprintf(&out, "%s ; %s\n", fn.Signature, fn.Pos)
	for _, b := range fn.Blocks {
		out.WriteString(b.heading() + "\n")
		line := 0
		for _, v := range b.Values {
			switch {
			case v.standsInPlace():
			case v.Op == Phi || v.Op == Jump || v.Pos.Line == line || v.Pos.Line == 0:
				fmt.Fprintf(&out, "  %s\n", v.Instruction())
			default:
				line = v.Pos.Line
				fmt.Fprintf(&out, "  %-47s ; line %d\n", v.Instruction(), line)
			}
		}
	}
	return out.String()
}

func (b *Block) String() string { return "b" + strconv.Itoa(b.Index) }

func (b *Block) heading() string {
	text := b.String() + ":"
	if len(b.Preds) > 0 {
		text += " ; from " + strings.Join(spellAll(b.Preds), ", ")
	}
	switch {
	case b.Loop == nil:
		return text
	case b.Loop.Header() == b:
		return text + "; head of the loop at " + b.Loop.Pos.String()
	}
	return text + "; in the loop of " + b.Loop.Header().String()
}

func spellAll[T fmt.Stringer](items []T) []string {
	words := make([]string, len(items))
	for i, item := range items {
		words[i] = item.String()
	}
	return words
}

func (v *Value) standsInPlace() bool {
	return v.Op == Const || v.Op == Param || v.Op == GlobalAddr || v.Op == FuncAddr
}

// String spells v as an operand: "7", "&count", "n", "n.4" or "v12".
func (v *Value) String() string {
	switch {
	case v.Op == Const:
		return v.spellConstant()
	case v.Op == GlobalAddr:
		return "&" + v.Global.String()
	case v.Op == FuncAddr:
		return "&" + v.Func.Name
	case v.Name == "":
		return "v" + strconv.Itoa(v.ID)
	case v.Op == Param:
		return v.Name
	}
	return v.Name + "." + strconv.Itoa(v.ID)
}

func (v *Value) spellConstant() string {
	switch {
	case v.Type.Kind == Pointer:
		return "null"
	case v.Type.Kind == Bool:
		return strconv.FormatBool(v.Bits != 0)
	case v.Type.Kind == Float:
		text := strconv.FormatFloat(math.Float64frombits(v.Bits), 'g', -1, int(v.Type.Size)*8)
		if !strings.ContainsAny(text, ".eIN") {
			text += ".0"
		}
		return text
	case v.Type.Signed:
		return strconv.FormatInt(int64(v.Bits), 10)
	}
	return strconv.FormatUint(v.Bits, 10)
}

// String returns the name of g, or the start of the text of a string literal.
func (g *Global) String() string {
	const longest = 24
	switch {
	case g.Name != "":
		return g.Name
	case !g.ReadOnly || g.Type.Kind != Array || !g.Type.Elem.IsChar():
		return "literal" + strconv.Itoa(g.ID)
	}
	text := strings.TrimRight(string(g.Init), "\x00")
	if len(text) > longest {
		return strconv.Quote(text[:longest]) + "..."
	}
	return strconv.Quote(text)
}

// Instruction spells what v does, as Function.String does.
func (v *Value) Instruction() string {
	text := v.Op.String()
	if v.Checked {
		text += "!"
	}
	text = join(text, strings.Join(v.operands(), ", "))
	if v.Type.Kind == Void {
		return text
	}
	return fmt.Sprintf("%s = %s : %s", v, text, v.Type)
}

func (v *Value) operands() []string {
	words := spellAll(v.Args)
	switch v.Op {
	case Call:
		return []string{v.Func.Name + "(" + strings.Join(words, ", ") + ")"}
	case CallIndirect:
		return []string{words[0] + "(" + strings.Join(words[1:], ", ") + ")"}
	case Jump, Branch:
		return append(words, spellAll(v.Block.Succs)...)
	case ElemAddr:
		if v.Checked {
			words[1] += fmt.Sprintf(" < %d", v.Bits)
		}
	case Offset, Distance, Copy, Zero:
		words = append(words, fmt.Sprintf("size %d", v.Bits))
	case FieldAddr:
		words = append(words, "."+v.Field.Name)
	case Load, Store:
		if v.Field != nil {
			words = append(words, fmt.Sprintf("%d bits", v.Field.BitWidth))
		}
	case Require, Unknown, Unreachable:
		words = append(words, strconv.Quote(v.Text))
	}
	return words
}
