package repro

import (
	"fmt"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
)

// pointer is C for a Pointer: the pointer itself, or else what it points to.
type pointer struct {
	expr
	isLvalue bool
	// pointee is the type that C gives what it points to, or nil if that is of no use.
	pointee *ir.Type
}

// variable returns a pointer to the variable with that name and type.
func variable(name string, t *ir.Type) pointer {
	return pointer{expr{text: name, level: postfix}, true, t}
}

func (p pointer) address() expr {
	if p.isLvalue {
		return expr{text: "&" + p.at(unary), level: unary}
	}
	return p.expr
}

func (p pointer) target() expr {
	if p.isLvalue {
		return p.expr
	}
	return expr{text: "*" + p.at(unary), level: unary}
}

// as returns p as a pointer to t, or to as many bytes if t has no name.
func (p pointer) as(t *ir.Type) pointer {
	if p.pointee != nil && ir.Compatible(p.pointee, t) && p.pointee.Signed == t.Signed {
		return p
	}
	to := builtIn(t)
	if to == nil {
		to = &ir.Type{Kind: ir.Array, Size: t.Size, Len: t.Size, Elem: ir.CharType}
	}
	return pointer{expr{text: fmt.Sprintf("(%s)%s", ir.PointerTo(to), p.address().at(unary)), level: unary}, false, to}
}

// held returns the pointer that is stored where p points.
func (p pointer) held() pointer {
	if p.pointee.Kind != ir.Pointer || p.pointee.Elem.Kind == ir.Void {
		return pointer{expr: p.target()}
	}
	return pointer{expr: p.target(), pointee: p.pointee.Elem}
}

func (t *translator) pointer(x *formula.Expr) pointer {
	switch x.Op {
	case formula.Param, formula.Result:
		p := t.result
		if x.Op == formula.Param {
			p = t.args[x.Index]
		}
		if x.Type.IsRecord() {
			return p
		}
		return p.held()
	case formula.GlobalAddr:
		return variable(t.global(x.Global))
	case formula.Load:
		return t.load(x).held()
	case formula.Member:
		return member(t.pointer(x.Args[0]), x.Field)
	case formula.Element:
		array := t.pointer(x.Args[0])
		if array.pointee == nil || !ir.Compatible(array.pointee, x.Type) {
			return t.step(array, x.Args[1], x.Type.Elem)
		}
		return variable(fmt.Sprintf("%s[%s]", array.target().at(postfix), t.value(x.Args[1]).text), array.pointee.Elem)
	case formula.Step:
		if t.isSingle(x.Type) {
			return t.pointer(x.Args[0])
		}
		return t.step(t.pointer(x.Args[0]), x.Args[1], x.Type)
	case formula.If:
		yes, no := t.pointer(x.Args[1]).address(), t.pointer(x.Args[2]).address()
		return pointer{expr: expr{text: fmt.Sprintf("%s ? (void *)%s : (void *)%s", t.value(x.Args[0]).at(comparison), yes.at(unary), no.at(unary))}}
	default:
		return pointer{expr: call(0, "%s", t.null())}
	}
}

func (t *translator) step(p pointer, n *formula.Expr, elem *ir.Type) pointer {
	p = p.as(elem)
	return variable(fmt.Sprintf("%s[%s]", p.address().at(postfix), t.value(n).text), p.pointee)
}

func member(record pointer, field *ir.Field) pointer {
	switch {
	case record.pointee == nil || !slices.Contains(record.pointee.Fields, field):
		return pointer{expr: expr{text: fmt.Sprintf("(char *)%s + %d", record.address().at(unary), field.Offset), level: additive}}
	case field.Name == "":
		// C names the members of an anonymous member as if they were the record's own.
		record.pointee = field.Type
		return record
	case record.isLvalue:
		return variable(record.at(postfix)+"."+field.Name, field.Type)
	}
	return variable(record.at(postfix)+"->"+field.Name, field.Type)
}

// root returns the pointer that x is derived from.
func root(x *formula.Expr) *formula.Expr {
	for x.Op == formula.Member || x.Op == formula.Element || x.Op == formula.Step {
		x = x.Args[0]
	}
	return x
}

// isPast reports whether what p points to has to be read from a copy.
func (t *translator) isPast(p *formula.Expr, when formula.When) bool {
	base := root(p)
	unchanging := base.Op == formula.GlobalAddr && base.Global.Fixed || base.Op == formula.Param && base.Type.IsRecord()
	return when == formula.Entry && !t.atEntry && !unchanging
}

// load returns a pointer, in the form of an lvalue, to the value that x reads.
func (t *translator) load(x *formula.Expr) pointer {
	at := x.Args[0]
	p := t.pointer(at)
	if at.Op != formula.Member || at.Field.BitWidth == 0 {
		p = p.as(x.Type)
	}
	switch {
	case !t.isPast(at, x.When):
		return pointer{p.target(), true, p.pointee}
	case at.Op == formula.GlobalAddr && at.Global.Type.IsScalar() && p.isLvalue:
		text, _ := t.global(at.Global)
		return variable(t.save(at.Global.Name, nil, text), p.pointee)
	case t.linked && t.isChain(at):
		return variable(t.saveChain(x), p.pointee)
	case at.Op == formula.Member && at.Field.BitWidth > 0:
		t.track(at)
		return variable(fmt.Sprintf("IV_ORIG(%s).%s", t.pointer(at.Args[0]).target().text, at.Field.Name), x.Type)
	}
	t.track(at)
	return variable("IV_ORIG("+p.target().text+")", p.pointee)
}

// save returns a variable, named after hint, that keeps the entry value of an expression. Its type may be nil.
func (t *translator) save(hint string, typ *ir.Type, value string) string {
	i := slices.IndexFunc(t.saved, func(s savedValue) bool { return s.value == value })
	if i < 0 {
		name := t.fresh("orig_" + hint)
		s := savedValue{name, "__auto_type " + name, value}
		if typ != nil && hasName(typ) {
			s.declaration = t.spell(typ).Declare(name)
		}
		i, t.saved = len(t.saved), append(t.saved, s)
	}
	return t.saved[i].name
}

// track makes the global that p points into, if it plainly does, a known object.
func (t *translator) track(p *formula.Expr) {
	if base := root(p); base.Op == formula.GlobalAddr {
		t.trackGlobal(base.Global)
	}
}

func (w *writer) trackGlobal(g *ir.Global) {
	if g != nil && g.Name != "" && g.Type.Size > 0 && !slices.Contains(w.tracked, g) {
		w.tracked = append(w.tracked, g)
	}
}

func (t *translator) state(p *formula.Expr, when formula.When) string {
	t.track(p)
	if when == formula.Entry && !t.atEntry {
		return "iv_entry"
	}
	return "iv_now"
}

// text returns a char * to the string at p.
func (t *translator) text(p *formula.Expr, when formula.When) string {
	if !t.isPast(p, when) {
		return "(const char *)" + t.pointer(p).address().at(unary)
	}
	return fmt.Sprintf("iv_at(%s, %s)", t.state(p, when), t.pointer(p).address().text)
}

// query translates a question about what a pointer points to.
func (t *translator) query(x *formula.Expr) expr {
	at := x.Args[0]
	p := t.pointer(at)
	if t.linked && (x.Op == formula.Readable && t.isChain(at) || x.Op == formula.Extent && t.isSingle(x.Type)) {
		return t.exists(at)
	}
	switch x.Op {
	case formula.Readable:
		return call(2, "IV_READABLE(%s, %s)", t.state(at, x.When), p.as(x.Type).address().text)
	case formula.Extent:
		return expr{fmt.Sprintf("IV_EXTENT(%s, %s)", t.state(at, x.When), p.as(x.Type).address().text), postfix, 33, 64}
	case formula.IsString:
		return expr{text: fmt.Sprintf("iv_length(%s, %s) >= 0", t.state(at, x.When), p.address().text), level: comparison}
	case formula.ByteCount:
		return expr{fmt.Sprintf("iv_length(%s, %s)", t.state(at, x.When), p.address().text), postfix, 33, 64}
	case formula.CharCount:
		return expr{"iv_chars(" + t.text(at, x.When) + ")", postfix, 33, 64}
	case formula.StringOrder:
		return call(2, "iv_order(%s, %s)", t.text(at, x.When), t.text(x.Args[1], formula.When(x.Index)))
	default:
		return expr{"(long)" + p.address().at(unary), unary, 49, 64}
	}
}
