package cfront

import (
	"slices"

	"github.com/invsift/invsift/internal/ir"
)

// C does not say in which order operands are evaluated. Lowering follows gcc where
// that is predictable; this file finds the expressions where it is not, and matters.

// openOrder describes the first such expression in a function, or returns "".
func (l *linker) openOrder(b *body) (construct string) {
	within := map[*expr]bool{} // parts of arithmetic that was judged as a whole
	walkStatements(b.stmts, func(e *expr) bool {
		if construct != "" || !e.effects {
			return false
		}
		var changed *symbol
		switch {
		case e.kind == assignExpr:
			changed = unsequenced(e.x, e.y)
		case e.kind == callExpr:
			changed = unsequenced(e.args...)
		case e.kind == elementExpr:
			changed = unsequenced(e.x, e.y)
		case e.kind == operationExpr && !within[e]:
			var a arithmetic
			a.add(e, within)
			if changed = unsequenced(a.operands...); changed == nil {
				if name := l.reordered(a); name != "" {
					construct = "arithmetic in no fixed order, where a call changes " + name + ", at " + e.pos.String()
				}
			}
		}
		if changed != nil {
			construct = "a change of " + changed.name + " with no sequence point before another use of it, at " + e.pos.String()
		}
		return true
	})
	return construct
}

// unsequenced returns a variable that one operand changes and another uses, as in i = i++, which is undefined.
func unsequenced(operands ...*expr) *symbol {
	changer := map[*symbol]int{}
	for i, operand := range operands {
		walk(operand, func(e *expr) bool {
			if e.kind == assignExpr && e.x.kind == objectExpr && e.x.sym.name != "" {
				changer[e.x.sym] = i
			}
			return e.effects && hasNoSequencePoint(e)
		})
	}
	var found *symbol
	for i, operand := range operands {
		walk(operand, func(e *expr) bool {
			if by, changed := changer[e.sym]; changed && by != i && e.kind == objectExpr {
				found = e.sym
			}
			return len(changer) > 0 && hasNoSequencePoint(e) && (e.kind != addressExpr || e.x.kind != objectExpr)
		})
	}
	return found
}

func hasNoSequencePoint(e *expr) bool {
	if e.kind == sequenceExpr {
		return e.x.kind == assignExpr && e.y.kind == loadExpr && e.x.sym != nil && e.y.x.sym == e.x.sym // it spells i++
	}
	return e.kind != callExpr && e.kind != conditionalExpr && e.kind != blockExpr && e.kind != literalExpr
}

// An arithmetic is a tree of operators, which gcc may rewrite as a whole.
type arithmetic struct {
	operands  []*expr // in the order of lowering
	operators int     // conversions aside, unless they narrow
	narrows   bool    // so that gcc may work in fewer bits, where a variable is no longer plain
	negates   bool    // so that gcc may turn -a + b into b - a
}

func (a *arithmetic) add(e *expr, within map[*expr]bool) {
	if e == nil {
		return
	}
	if e.kind != operationExpr || e.x == nil {
		a.operands = append(a.operands, e)
		return
	}
	within[e] = true
	narrows := e.op == ir.Convert && e.typ.Kind == ir.Int && e.x.typ.Kind == ir.Int && e.typ.Size < e.x.typ.Size && e.x.kind == operationExpr
	if a.narrows = a.narrows || narrows; narrows || e.op != ir.Convert && e.op != ir.Cast {
		a.operators++
	}
	subtractsMore := e.op == ir.Sub && (e.x.isConstant() || e.y.isOperation(ir.Sub))
	a.negates = a.negates || e.op == ir.Neg || e.op == ir.Not || subtractsMore
	first, second := e.x, e.y
	if e.rightFirst {
		first, second = second, first
	}
	a.add(first, within)
	a.add(second, within)
}

// reordered names a variable that a call among the operands writes, and that gcc may
// read on either side of the call. Any rewrite can put off reading a plain variable, and
// narrowing can bring it forward; only moving a minus sign swaps other operands.
func (l *linker) reordered(a arithmetic) string {
	if a.operators < 2 || len(a.operands) < 2 {
		return ""
	}
	usedBy := map[variable][]int{}
	for i, operand := range a.operands {
		if a.negates || operand.kind == loadExpr && operand.x.kind == objectExpr {
			for _, v := range l.footprintOf(operand).used {
				usedBy[v] = append(usedBy[v], i)
			}
		}
	}
	for i, operand := range a.operands {
		if !operand.effects || len(usedBy) == 0 {
			continue
		}
		for _, v := range l.footprintOf(operand).written {
			if slices.ContainsFunc(usedBy[v], func(user int) bool { return user < i || (a.negates || a.narrows) && user > i }) {
				return v.name()
			}
		}
	}
	return ""
}

// A variable is a global, or else a local whose address is taken.
type variable struct {
	global *ir.Global
	local  *symbol
}

func (v variable) name() string {
	if v.global != nil {
		return v.global.Name
	}
	return v.local.name
}

// variableOf returns the variable that e is, or is a part of.
func variableOf(e *expr) (variable, bool) {
	for e.kind == memberExpr || e.kind == elementExpr {
		e = e.x
	}
	switch {
	case e.kind != objectExpr || e.sym.name == "":
		return variable{}, false
	case e.sym.kind == localSymbol:
		return variable{local: e.sym}, e.sym.addressed
	}
	return variable{global: e.sym.global}, e.sym.global != nil
}

// A footprint is what some code does to variables by name. Taking the address of a scalar counts as writing it.
type footprint struct {
	used, written []variable
	callees       []*ir.Function
}

func (f *footprint) note(e *expr) bool {
	switch {
	case e.kind == objectExpr:
		if v, ok := variableOf(e); ok {
			f.used = append(f.used, v)
		}
	case e.kind == assignExpr, e.kind == addressExpr && e.x.typ.IsScalar() && !e.x.typ.Const:
		if v, ok := variableOf(e.x); ok {
			f.written = append(f.written, v)
		}
	case e.kind == callExpr && e.callee() != nil:
		f.callees = append(f.callees, e.callee().function)
	}
	return true
}

// footprintOf includes the globals of every function that e reaches by direct calls.
func (l *linker) footprintOf(e *expr) (f footprint) {
	walk(e, f.note)
	seen := map[*ir.Function]bool{}
	for i := 0; i < len(f.callees); i++ {
		if fn := f.callees[i]; !seen[fn] && l.bodies[fn] != nil {
			seen[fn] = true
			own := l.ownFootprint(fn)
			f.used, f.written, f.callees = append(f.used, own.used...), append(f.written, own.written...), append(f.callees, own.callees...)
		}
	}
	return f
}

func (l *linker) ownFootprint(fn *ir.Function) footprint {
	f, known := l.footprints[fn]
	if !known {
		walkStatements(l.bodies[fn].body.stmts, f.note)
		isLocal := func(v variable) bool { return v.local != nil }
		f.used, f.written = slices.DeleteFunc(f.used, isLocal), slices.DeleteFunc(f.written, isLocal)
		l.footprints[fn] = f
	}
	return f
}
