package bind

import (
	"math"
	"slices"
	"strings"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/line/syntax"
	"github.com/invsift/invsift/internal/logic/num"
)

// parameter returns the position of the named parameter, or -1.
func (l *binding) parameter(name string) int {
	return slices.IndexFunc(l.fn.Params, func(p *ir.Value) bool { return p.Name == name })
}

func (l *binding) parameterType(index int) *ir.Type {
	if params := l.fn.Type.Params; index < len(params) && params[index].IsRecord() {
		return params[index]
	}
	return l.fn.Params[index].Type
}

// namedConstant returns the value of null, true and the like, or of an enumerator
// or macro that no variable hides.
func (l *binding) namedConstant(n *syntax.Node) (term, bool) {
	if n.IsLiteral() && l.parameter(n.Text) >= 0 {
		l.setAside("%s is both a parameter of %s and a constant of Daikon's", n.Text, l.fn.Name)
	}
	switch n.Text {
	case "null", "NULL":
		return l.constant(l.Null()), true
	case "true":
		return l.constant(l.Int64(1)), true
	case "false":
		return l.constant(l.Int64(0)), true
	case "Infinity":
		return l.constant(l.Float(math.Inf(1))), true
	case "NaN":
		return l.constant(l.Float(math.NaN())), true
	case syntax.Dummy:
		l.setAside("%s stands for a splitting condition whose text Daikon did not print", syntax.Dummy)
	}
	k, ok := l.constantNamed(n.Text)
	if !ok {
		return term{}, false
	}
	t := l.constant(l.Int(num.OfBits(k.Bits, k.Type.Signed)))
	t.inC = k.Type
	return t, true
}

// constantNamed finds an enumerator, macro or limit.
func (l *binding) constantNamed(name string) (k ir.Constant, ok bool) {
	own := l.fn.Enumerators[name]
	if k, ok = l.fn.Unit.Constants[name]; !ok {
		k, ok = standardLimit(name)
	}
	switch {
	case !ok && own == nil, l.parameter(name) >= 0:
		return k, false
	case own == nil:
		return k, len(l.visibleGlobals(name)) == 0
	case len(own) > 1 || len(l.visibleGlobals(name)) > 0:
		l.setAside("%s has more than one meaning in %s", name, l.fn.Name)
	}
	return own[0], true
}

// isTyped reports whether a line has a quantifier, or spells a constant as only C does, so that it is not Daikon's.
func (l *binding) isTyped(line *syntax.Node) bool {
	for n := range line.Walk() {
		if n.Kind == syntax.Quantifier || n.Kind == syntax.Int && strings.ContainsAny(n.Text, "xXuU") {
			return true
		}
		if n.Kind == syntax.Name && !n.IsLiteral() {
			if _, ok := l.constantNamed(n.Text); ok {
				return true
			}
		}
	}
	return false
}

var limitTypes = map[string]*ir.Type{
	"CHAR": ir.CharType, "SCHAR": ir.SCharType, "UCHAR": ir.UCharType, "SHRT": ir.ShortType, "USHRT": ir.UShortType,
	"INT": ir.IntType, "UINT": ir.UIntType, "LONG": ir.LongType, "ULONG": ir.ULongType,
	"LLONG": ir.LongType, "ULLONG": ir.ULongType, "SIZE": ir.ULongType, "UINT64": ir.ULongType,
}

// standardLimit returns INT_MAX and its kin, which a line may name although the source does not include them.
func standardLimit(name string) (ir.Constant, bool) {
	prefix, end, _ := strings.Cut(name, "_")
	t := limitTypes[prefix]
	if t == nil {
		return ir.Constant{}, false
	}
	lo, hi := num.Range(t.Width(), t.Signed)
	if end == "MIN" {
		return ir.Constant{Type: t, Bits: lo.Bits()}, t.Signed
	}
	return ir.Constant{Type: t, Bits: hi.Bits()}, end == "MAX"
}

// visibleGlobals returns the objects that a bare name means in the function's own code.
func (l *binding) visibleGlobals(name string) []*ir.Global {
	return filter(l.index.globalsFor(l.fn, name), func(g *ir.Global) bool { return distance(g, l.fn) != hidden })
}

// root returns the object that a variable's name starts with.
func (l *binding) root(name string) place {
	if name == syntax.Position {
		name = "index" // in parentheses
	}
	if l.quantified[name] != nil {
		l.setAside("%s is a position in a range: it is no object, and points to none", name)
	}
	if name == "return" {
		return l.result()
	}
	if index := l.parameter(name); index >= 0 {
		if l.point.Dfec && l.when == formula.Exit && !slices.Contains(l.fn.ParamsKept, index) {
			l.setAside("%s may change its parameter %s, whose last value Dfec traces and no caller sees", l.fn.Name, name)
		}
		// Kvasir reports the copy that it made at entry, at EXIT too.
		t := l.parameterType(index)
		if t.IsRecord() {
			return place{needs: l.always, typ: t, addr: l.Param(index, t), when: formula.Entry, copied: true}
		}
		return place{needs: l.always, typ: t, value: l.Param(index, t)}
	}
	g := l.global(name)
	return place{needs: l.always, typ: g.Type, addr: l.GlobalAddr(g), when: l.when, initialized: true}
}

func (l *binding) result() place {
	t := l.fn.Type.Elem
	switch {
	case t.Kind == ir.Void:
		l.fail(Stale, "%s returns void, so there is no return", l.fn.Name)
	case l.point.Kind == daikon.Enter && l.inCondition:
		l.setAside("%s", conditionAtEnter)
	case l.when == formula.Entry:
		l.setAside("return has no value at entry")
	case t.IsRecord():
		return place{needs: l.always, typ: t, addr: l.Result(t), when: formula.Exit, copied: true, returned: true}
	}
	p := place{needs: l.always, typ: t, value: l.Result(t)}
	p.present = l.hasResult
	return p
}

func (l *binding) global(name string) *ir.Global {
	plain, qualified := strings.CutPrefix(name, "::")
	found := l.index.globalsFor(l.fn, plain)
	if !qualified {
		found = l.visibleGlobals(plain)
	}
	switch {
	case len(found) > 1:
		l.setAside("%s could be the variable at %s or the one at %s", name, found[0].Pos, found[1].Pos)
	case len(found) == 0 && qualified:
		l.fail(Stale, "the sources have no global or static %s", plain)
	case len(found) == 0:
		l.fail(Stale, "%s is not a parameter of %s, a global or a constant", name, l.fn.Name)
	}
	if g := found[0]; g.Static && g.Owner != l.fn && g.Pos.File != l.fn.Pos.File && l.isAboutCopy() {
		l.fail(Stale, "%s may be a static of %s, which is not among the sources", name, l.point.Source)
	}
	return found[0]
}

// isAboutCopy reports whether the point names a file other than that of the function: see Index.HeaderCopy.
func (l *binding) isAboutCopy() bool {
	return l.point.Source != "" && len(closestFiles([]*ir.Function{l.fn}, l.point.Source)) == 0
}

// isArgv reports whether e is main's second parameter, of which Kvasir sees one element.
func (l *binding) isArgv(e *formula.Expr) bool {
	return e.Op == formula.Param && e.Index == 1 && l.fn.Name == "main" && !l.fn.Static
}
