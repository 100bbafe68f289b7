package cfront

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// promises are what a function's attributes tell gcc to rely on. To break one is undefined.
type promises struct {
	nonnull        []int // the parameters, counted from 1, that are not null; 0 stands for all
	returnsNonnull bool
	pure           bool // it writes nothing
	constant       bool // nor does it read anything that changes
}

func (p promises) and(q promises) promises {
	return promises{slices.Concat(p.nonnull, q.nonnull), p.returnsNonnull || q.returnsNonnull, p.pure || q.pure, p.constant || q.constant}
}

func (p promises) forbidsNull(param int) bool {
	return slices.Contains(p.nonnull, 0) || slices.Contains(p.nonnull, param+1)
}

func (c *checker) notePromises(sym *symbol, attrs attributes) {
	if sym.kind != functionSymbol {
		return
	}
	c.follow(attrs, "pure const")
	own := promises{returnsNonnull: attrs.has("returns_nonnull"), pure: attrs.has("pure") || attrs.has("const"), constant: attrs.has("const")}
	for _, attr := range attrs {
		if attr.Token.SrcStr() != "nonnull" {
			continue
		}
		if attr.ArgumentExpressionList == nil {
			own.nonnull = append(own.nonnull, 0)
		}
		for list := attr.ArgumentExpressionList; list != nil; list = list.ArgumentExpressionList {
			// gcc ignores a 0.
			own.nonnull = append(own.nonnull, cmp.Or(int(c.integerConstant(list.AssignmentExpression, "the number of a parameter")), -1))
		}
	}
	for _, param := range sym.typ.Params {
		if own.pure && param.Kind == ir.Pointer && param.Elem.Kind == ir.Func && !c.inSystemHeader() {
			c.unit.promised = append(c.unit.promised, param.Elem) // what it calls must be pure too
		}
	}
	sym.promises = sym.and(own)
}

// notePromisedType notes the promises that gcc attaches to a function's type, and so to calls through a pointer.
func (c *checker) notePromisedType(d *declarator, isTypedef bool) {
	t := d.typ.Innermost()
	if t.Kind == ir.Pointer {
		t = t.Elem
	} else if !isTypedef {
		return
	}
	if t.Kind == ir.Func && slices.ContainsFunc([]string{"noreturn", "nonnull", "returns_nonnull"}, d.attributes.has) {
		c.unit.promised = append(c.unit.promised, t)
	}
}

func (b *lowerer) requireNonnull(v *ir.Value, otherwise string) {
	if v.Type.Kind == ir.Pointer {
		b.Emit(ir.Require, ir.VoidType, b.Emit(ir.Ne, ir.BoolType, v, b.Const(v.Type, 0))).Text = otherwise
	}
}

// requireArguments makes it undefined to enter the function with pointers that its declarations rule out.
func (b *lowerer) requireArguments(params []*symbol) {
	for i, param := range params {
		if param.typ.Kind != ir.Pointer {
			continue
		}
		arg := b.fn.Params[i]
		if b.linker.promises[b.fn].forbidsNull(i) || param.leastLength != nil {
			b.requireNonnull(arg, param.name+" is null, though it is declared not to be")
		}
		if param.leastLength != nil && param.typ.Elem.Size > 0 {
			b.Emit(ir.Offset, arg.Type, arg, b.value(param.leastLength)).Bits = uint64(param.typ.Elem.Size)
		}
	}
}

// checkPromises is for a call whose arguments have been matched.
func (c *call) checkPromises() {
	promised := c.linker.promises[c.callee]
	if c.linker.bodies[c.callee] == nil {
		for i, arg := range c.args {
			if promised.forbidsNull(i) && c.site.args[i].typ.Kind == ir.Pointer {
				c.requireNonnull(arg, c.callee.Name+" is given null, which it is declared not to take")
			}
		}
		return
	}
	if !promised.pure {
		return
	}
	// gcc drops and merges calls of such a function, even without optimisation.
	does := c.linker.footprintOfCall(c.callee)
	changing := func(a access) bool { return a.global == nil || !a.global.ReadOnly }
	if !does.isPure() || promised.constant && c.unit.Optimizes && slices.ContainsFunc(does.used, changing) {
		c.unmodelled("a call of " + c.callee.Name + ", which may not be as pure as it is declared,")
	}
}
