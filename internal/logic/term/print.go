package term

import (
	"fmt"
	"strings"

	"github.com/invsift/invsift/internal/logic/num"
)

// Printer writes terms much as C would.
type Printer struct {
	// Name, if set, may give a term a name to stand for it; it returns "" otherwise.
	Name func(*Term) string
}

// String prints t in full, which may take long if it shares many parts.
func (t *Term) String() string { return Printer{}.Print(t) }

// How tightly the printed forms bind.
const (
	conditional = iota
	disjunction
	conjunction
	comparison
	additive
	multiplicative
	primary
)

var opNames = map[Op]string{
	Div: "div", Mod: "mod", Quo: "/", Rem: "%", Mul: "*", Pow2: "pow2", BitAnd: "&", BitOr: "|", BitXor: "^",
	FloatAdd: "fadd", FloatSub: "fsub", FloatMul: "fmul", FloatDiv: "fdiv", FloatOfInt: "float", FloatResize: "resize",
	FloatToInt: "trunc", ForAll: "all", First: "first", Total: "sum", Least: "min", Greatest: "max", While: "w",
}

// Print returns the text of t.
func (p Printer) Print(t *Term) string { return p.operand(t, conditional) }

// Define returns the text of t even if it has a Name.
func (p Printer) Define(t *Term) string {
	text, _ := p.spell(t)
	return text
}

func (p Printer) name(t *Term) string {
	if p.Name == nil {
		return ""
	}
	return p.Name(t)
}

func (p Printer) operand(t *Term, least int) string {
	if name := p.name(t); name != "" {
		return name
	}
	text, binds := p.spell(t)
	if binds < least {
		return "(" + text + ")"
	}
	return text
}

func (p Printer) join(ts []*Term, separator string, least int) string {
	texts := make([]string, len(ts))
	for i, t := range ts {
		texts[i] = p.operand(t, least)
	}
	return strings.Join(texts, separator)
}

func (p Printer) spell(t *Term) (text string, binds int) {
	switch t.Op {
	case Const:
		if t.IsBool {
			return fmt.Sprint(t.IsTrue()), primary
		}
		return t.K.String(), primary
	case Var:
		return t.Name, primary
	case Bound:
		return "k" + t.K.String(), primary
	case Apply:
		return t.Func.Name + "(" + p.join(t.Args, ", ", conditional) + ")", primary
	case Not:
		return p.denial(t.Args[0])
	case And:
		return p.join(t.Args, " && ", comparison), conjunction
	case Le:
		if t.K.Eq(t.Args[0].Lo) {
			return p.compare(t.Args[0], "==", t.K), comparison
		}
		return p.compare(t.Args[0], "<=", t.K), comparison
	case Eq:
		return p.compare(t.Args[0], "==", t.K), comparison
	case Ite:
		return p.operand(t.Args[0], disjunction) + " ? " + p.join(t.Args[1:], " : ", disjunction), conditional
	case Sum:
		return p.sum(Addends(t)), additive
	case Mul, Div, Mod, Quo, Rem:
		if _, wraps := AsWrapped(t); wraps {
			return p.sum(Addends(t)), additive
		}
		return p.join(t.Args, " "+opNames[t.Op]+" ", primary), multiplicative
	case BitAnd, BitOr, BitXor:
		return "(" + p.join(t.Args, " "+opNames[t.Op]+" ", primary) + ")", primary
	}
	name := opNames[t.Op]
	if t.Op == Digest {
		name = t.Func.Name
	}
	if t.IsRange() {
		return fmt.Sprintf("%s(%s <= k%s < %s: %s)", name, p.Print(t.Args[0]), t.K, p.Print(t.Args[1]), p.Print(t.Args[2])), primary
	}
	return name + "(" + p.join(t.Args, ", ", conditional) + ")", primary
}

func (p Printer) denial(t *Term) (text string, binds int) {
	switch {
	case t.Op == Not:
		return p.operand(t.Args[0], comparison), comparison
	case strings.Contains(p.name(t), " "):
		return "!(" + p.name(t) + ")", primary
	case p.name(t) != "":
	case t.Op == Le:
		return p.compare(t.Args[0], ">=", t.K.Add(num.One)), comparison
	case t.Op == Eq:
		return p.compare(t.Args[0], "!=", t.K), comparison
	case t.Op == And:
		texts := make([]string, len(t.Args))
		for i, arg := range t.Args {
			texts[i], _ = p.denial(arg)
		}
		return strings.Join(texts, " || "), disjunction
	}
	return "!" + p.operand(t, primary), primary
}

// compare prints "x relation k" with the negative parts of x on the right.
func (p Printer) compare(x *Term, relation string, k num.Int) string {
	parts := []Addend{{num.One, x}}
	if p.name(x) == "" {
		parts, _ = Addends(x)
	}
	var left, right []Addend
	for _, part := range parts {
		k = k.Sub(p.bias(part))
		if part.Coef.Sign() > 0 {
			left = append(left, part)
		} else {
			right = append(right, Addend{part.Coef.Neg(), part.Of})
		}
	}
	if len(right) > 0 && ((relation == "<=" && k.Is(-1)) || (relation == ">=" && k.Is(1))) {
		relation, k = relation[:1], num.Zero
	}
	return p.casts(left, num.Zero) + " " + relation + " " + p.casts(right, k)
}

// bias returns by how much an addend exceeds the cast that is printed for it.
func (p Printer) bias(part Addend) num.Int {
	if w, wraps := AsWrapped(part.Of); wraps && p.name(part.Of) == "" {
		return part.Coef.Mul(w.Bias)
	}
	return num.Zero
}

func (p Printer) sum(parts []Addend, constant num.Int) string {
	for _, part := range parts {
		constant = constant.Add(p.bias(part))
	}
	return p.casts(parts, constant)
}

// casts prints a sum whose constant has taken up the biases.
func (p Printer) casts(parts []Addend, constant num.Int) string {
	var text strings.Builder
	write := func(sign int, magnitude string) {
		switch {
		case text.Len() > 0 && sign < 0:
			text.WriteString(" - ")
		case text.Len() > 0:
			text.WriteString(" + ")
		case sign < 0:
			text.WriteString("-")
		}
		text.WriteString(magnitude)
	}
	for _, part := range parts {
		w, wraps := AsWrapped(part.Of)
		switch magnitude := part.Coef.Abs(); {
		case wraps && p.name(part.Of) == "":
			write(part.Coef.Sign(), strings.TrimPrefix(magnitude.String()+" * ", "1 * ")+p.cast(w))
		case text.Len() == 0 && part.Coef.Is(-1) && (part.Of.Op == Div || part.Of.Op == Mod):
			// Unlike in C, the sign cannot move into these.
			write(-1, p.operand(part.Of, primary))
		case magnitude.Is(1):
			write(part.Coef.Sign(), p.operand(part.Of, multiplicative))
		case part.Of.Op == Mul:
			write(part.Coef.Sign(), magnitude.String()+" * "+p.operand(part.Of, multiplicative))
		default:
			write(part.Coef.Sign(), magnitude.String()+" * "+p.operand(part.Of, primary))
		}
	}
	if len(parts) == 0 || !constant.Is(0) {
		write(constant.Sign(), constant.Abs().String())
	}
	return text.String()
}

func (p Printer) cast(w Wrapped) string {
	to := fmt.Sprintf("int%d_t", w.Width)
	if w.Bias.Is(0) {
		to = "u" + to
	}
	if len(w.Parts) == 1 && w.Parts[0].Coef.Is(1) && w.Constant.Is(0) {
		return "(" + to + ")" + p.operand(w.Parts[0].Of, primary)
	}
	return "(" + to + ")(" + p.sum(w.Parts, w.Constant) + ")"
}
