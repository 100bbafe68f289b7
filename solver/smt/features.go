package smt

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
)

// features is what decides how a query is best put.
type features struct {
	bits      bool // bitwise operations or variable shifts
	hashes    bool // products that wrap
	floats    bool
	nonlinear bool
}

const (
	// minWrapWidth tells a conversion to a C type from a remainder such as n % 2.
	minWrapWidth = 8
	// A wrapping sum with a coefficient of more significant bits than this is taken for a hash.
	maxPlainCoefficient = 12
)

func featuresOf(constraints []*term.Term) (f features) {
	term.Walk(func(t *term.Term) bool {
		switch t.Op {
		case term.BitAnd, term.BitOr, term.BitXor, term.Pow2:
			f.bits = true
		case term.Mod:
			f.hashes = f.hashes || wrapsProduct(t)
		}
		f.nonlinear = f.nonlinear || isNonlinear(t)
		f.floats = f.floats || t.IsFloat()
		return !t.IsOpaque()
	}, constraints...)
	return f
}

func (f features) suitsVectors() bool { return f.bits || f.hashes || f.floats }

func isNonlinear(t *term.Term) bool {
	switch t.Op {
	case term.Mul:
		return true
	case term.Div, term.Mod, term.Quo, term.Rem:
		return !t.Args[1].IsConst()
	}
	return false
}

func wrapsProduct(mod *term.Term) bool {
	if width, isWrap := log2(mod.Args[1]); !isWrap || width < minWrapWidth {
		return false
	}
	parts, _ := term.Addends(mod.Args[0])
	return slices.ContainsFunc(parts, func(part term.Addend) bool {
		odd := part.Coef.Div(part.Coef.And(part.Coef.Neg()))
		return part.Of.Op == term.Mul || odd.BitLen() > maxPlainCoefficient
	})
}

// log2 returns n if t is the constant 2 to the power n.
func log2(t *term.Term) (n int, ok bool) {
	if !t.IsConst() {
		return 0, false
	}
	return t.K.Log2()
}
