package formula

import (
	"fmt"
	"strconv"
	"strings"
)

var opNames = [...]string{
	Const: "const", Param: "param", Result: "result", HasResult: "has-result", GlobalAddr: "global", Bound: "k",
	Member: "member", Element: "element", Step: "step", Load: "load", Readable: "readable", Extent: "extent",
	IsString: "is-string", ByteCount: "bytes", CharCount: "chars", StringOrder: "order", Address: "address",
	Not: "not", And: "and", Or: "or", If: "if", Eq: "=", Lt: "<", Le: "<=",
	Add: "+", Sub: "-", Mul: "*", Div: "/", Rem: "%", BitAnd: "&", BitOr: "|", BitXor: "^",
	ShiftLeft: "<<", ShiftRight: ">>", Wrap: "wrap", Pow: "pow", GCD: "gcd", ToFloat: "float",
	ForAll: "forall", Exists: "exists", Sum: "sum", Min: "min", Max: "max",
}

func (op Op) String() string { return opNames[op] }

func (w When) String() string {
	if w == Entry {
		return "entry"
	}
	return "exit"
}

// maxPrinted cuts String short, since sharing can make a small graph a huge tree.
const maxPrinted = 1 << 16

// String prints e in prefix form, for tests and debugging:
//
//	(forall k0 0 (extent@exit param0) (<= 0 (load@exit (step param0 k0))))
func (e *Expr) String() string {
	var out strings.Builder
	e.print(&out)
	return out.String()
}

func (e *Expr) print(out *strings.Builder) {
	if out.Len() > maxPrinted {
		out.WriteString("...")
		return
	}
	if len(e.Args) == 0 {
		out.WriteString(e.head())
		return
	}
	out.WriteString("(" + e.head())
	for _, arg := range e.Args {
		out.WriteByte(' ')
		arg.print(out)
	}
	out.WriteByte(')')
}

// head is all of e but its Args.
func (e *Expr) head() string {
	switch e.Op {
	case Const:
		return e.constant()
	case Param, Bound:
		return fmt.Sprintf("%s%d", e.Op, e.Index)
	case GlobalAddr:
		return "&" + e.Global.Name
	case Member:
		return "." + e.Field.Name
	case Load, Readable, Extent, IsString, ByteCount, CharCount:
		return fmt.Sprintf("%s@%s", e.Op, e.When)
	case StringOrder:
		return fmt.Sprintf("%s@%s,%s", e.Op, e.When, When(e.Index))
	case Wrap:
		if e.Type.Signed {
			return fmt.Sprintf("wrap.i%d", e.Type.Width())
		}
		return fmt.Sprintf("wrap.u%d", e.Type.Width())
	case ForAll, Exists, Sum, Min, Max:
		return fmt.Sprintf("%s k%d", e.Op, e.Index)
	default:
		return e.Op.String()
	}
}

func (e *Expr) constant() string {
	switch e.Sort {
	case Bool:
		return strconv.FormatBool(e.IsTrue())
	case Int:
		return e.Int.String()
	case Float:
		text := strconv.FormatFloat(e.Float, 'g', -1, 64)
		if !strings.ContainsAny(text, ".eIN") {
			text += ".0"
		}
		return text
	default:
		return "null"
	}
}
