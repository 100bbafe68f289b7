package formula

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

func (e *Expr) isInt() bool     { return e.Op == Const && e.Sort == Int }
func (e *Expr) is(v int64) bool { return e.isInt() && e.Int.Is(v) }

// Not negates x.
func (b *Builder) Not(x *Expr) *Expr {
	switch {
	case x.Op == Const:
		return b.Bool(x.IsFalse())
	case x.Op == Not:
		return x.Args[0]
	case x.Op == Lt && x.Args[0].Sort == Int:
		return b.Le(x.Args[1], x.Args[0])
	case x.Op == Le && x.Args[0].Sort == Int:
		return b.Lt(x.Args[1], x.Args[0])
	}
	return b.intern(Expr{Op: Not, Sort: Bool}, x)
}

// And is true if all of xs are.
func (b *Builder) And(xs ...*Expr) *Expr { return b.connect(And, xs) }

// Or is true if any of xs is.
func (b *Builder) Or(xs ...*Expr) *Expr { return b.connect(Or, xs) }

// Implies is y where x holds, and true elsewhere.
func (b *Builder) Implies(x, y *Expr) *Expr { return b.Or(b.Not(x), y) }

// searchLimit keeps the search for repeated operands from growing quadratic.
const searchLimit = 32

func (b *Builder) connect(op Op, xs []*Expr) *Expr {
	args := make([]*Expr, 0, 8)
	for i, x := range xs {
		parts := xs[i : i+1]
		switch {
		case x.Op == Const && x.IsTrue() == (op == Or):
			return x
		case x.Op == Const:
			continue
		case x.Op == op:
			parts = x.Args
		}
		for _, part := range parts {
			if !slices.Contains(args[:min(len(args), searchLimit)], part) {
				args = append(args, part)
			}
		}
	}
	switch len(args) {
	case 0:
		return b.Bool(op == And)
	case 1:
		return args[0]
	}
	return b.intern(Expr{Op: op, Sort: Bool}, args...)
}

// If is y where x holds, and z elsewhere.
func (b *Builder) If(x, y, z *Expr) *Expr {
	switch {
	case x.IsTrue() || y == z:
		return y
	case x.IsFalse():
		return z
	case y.IsTrue():
		return b.Or(x, z)
	case z.IsFalse():
		return b.And(x, y)
	case y.IsFalse():
		return b.And(b.Not(x), z)
	case z.IsTrue():
		return b.Implies(x, y)
	}
	return b.intern(Expr{Op: If, Sort: y.Sort}, x, y, z)
}

// Eq says that x equals y.
func (b *Builder) Eq(x, y *Expr) *Expr { return b.compare(Eq, x, y) }

// Lt says that x is less than y.
func (b *Builder) Lt(x, y *Expr) *Expr { return b.compare(Lt, x, y) }

// Le says that x is at most y.
func (b *Builder) Le(x, y *Expr) *Expr { return b.compare(Le, x, y) }

func (b *Builder) compare(op Op, x, y *Expr) *Expr {
	constant := x.Op == Const && y.Op == Const
	switch {
	case constant && x.Sort == Float:
		return b.Bool(op != Eq && x.Float < y.Float || op != Lt && x.Float == y.Float)
	case constant:
		return b.Bool(op != Eq && x.Int.Less(y.Int) || op != Lt && x.Int.Eq(y.Int))
	case x == y && x.Sort != Float:
		return b.Bool(op != Lt)
	}
	return b.intern(Expr{Op: op, Sort: Bool}, x, y)
}

// Add returns x + y.
func (b *Builder) Add(x, y *Expr) *Expr { return b.Binary(Add, x, y) }

// Sub returns x - y.
func (b *Builder) Sub(x, y *Expr) *Expr { return b.Binary(Sub, x, y) }

// Mul returns x * y.
func (b *Builder) Mul(x, y *Expr) *Expr { return b.Binary(Mul, x, y) }

// Binary applies an arithmetic or bitwise operation, from Add to GCD, to two
// operands of one sort.
func (b *Builder) Binary(op Op, x, y *Expr) *Expr {
	if x.isInt() && y.isInt() {
		if v, ok := op.OnInts(x.Int, y.Int); ok {
			return b.Int(v)
		}
	}
	if x.Op == Const && y.Op == Const && x.Sort == Float {
		if v, ok := op.OnFloats(x.Float, y.Float); ok {
			return b.Float(v)
		}
	}
	switch {
	case (op == Add || op == Sub) && y.is(0), (op == Mul || op == Div) && y.is(1):
		return x
	case op == Add && x.is(0), op == Mul && x.is(1):
		return y
	case op == Add && y.isInt() && x.Op == Sub && x.Args[1] == y:
		return x.Args[0]
	}
	return b.intern(Expr{Op: op, Sort: x.Sort}, x, y)
}

// Wrap reduces x to the integer type t.
func (b *Builder) Wrap(x *Expr, t *ir.Type) *Expr {
	switch x.Op {
	case Const:
		return b.Int(x.Int.Wrap(t.Width(), t.Signed))
	case Param, Result, Load, Wrap:
		if from := x.Type; from.Signed == t.Signed && from.Width() <= t.Width() || t.Signed && from.Width() < t.Width() {
			return x
		}
	default:
	}
	return b.intern(Expr{Op: Wrap, Sort: Int, Type: t}, x)
}

// ToFloat returns the double nearest to x, which may be one already.
func (b *Builder) ToFloat(x *Expr) *Expr {
	switch {
	case x.Sort == Float:
		return x
	case x.Op == Const:
		return b.Float(x.Int.Float())
	}
	return b.intern(Expr{Op: ToFloat, Sort: Float}, x)
}
