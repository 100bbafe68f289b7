package flow

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// simplify removes needless phis, and folds what lifting has shown to be constant.
func (b *Builder) simplify() {
	b.foldAll()
	if replace := b.redundantPhis(); len(replace) > 0 {
		b.apply(replace)
		b.foldAll()
	}
}

func (b *Builder) foldAll() {
	b.rewrite(func(v *ir.Value) *ir.Value {
		if v.Op == ir.Phi {
			return onlyArgument(v)
		}
		if v.Op == ir.Ne && v.Args[0].Op == ir.Convert && v.Args[0].Args[0].Type.Kind == ir.Bool && isConst(v.Args[1]) && v.Args[1].Bits == 0 {
			return v.Args[0].Args[0]
		}
		return b.fold(v)
	})
}

func isConst(v *ir.Value) bool { return v.Op == ir.Const }

func (b *Builder) fold(v *ir.Value) *ir.Value {
	if len(v.Args) == 0 || len(v.Args) > 2 {
		return nil
	}
	x, y := v.Args[0], v.Args[len(v.Args)-1]
	if !isConst(x) || !isConst(y) {
		return nil
	}
	bits, outcome := Fold(v.Op, v.Type, Operand{x.Type, x.Bits}, Operand{y.Type, y.Bits})
	if v.Type.Kind == ir.Float && (b.AnyRounding || math.IsNaN(math.Float64frombits(bits))) {
		return nil // the sign of a NaN, too, is known only at run time
	}
	if outcome == Exact || outcome == Wrapped && !v.Checked {
		return b.Const(v.Type, bits)
	}
	return nil
}

// rewrite replaces each value for which better gives another, until there is none.
func (b *Builder) rewrite(better func(*ir.Value) *ir.Value) {
	replace := replacements{}
	for count := -1; count != len(replace); {
		count = len(replace)
		for _, block := range b.blocks {
			for _, v := range block.Values {
				if replace[v] != nil {
					continue
				}
				replace.resolveArgs(v)
				if other := better(v); other != nil {
					replace[v] = other
				}
			}
		}
	}
	b.apply(replace)
}

// onlyArgument returns the one value that a trivial phi can have, and otherwise nil.
func onlyArgument(phi *ir.Value) *ir.Value {
	if phi.Op != ir.Phi {
		return nil
	}
	var only *ir.Value
	for _, arg := range phi.Args {
		if arg == phi || arg == only {
			continue
		}
		if only != nil {
			return nil
		}
		only = arg
	}
	return only
}

// removeDead drops the values that nothing uses and that cannot be undefined.
func (b *Builder) removeDead() {
	live := make([]bool, b.numValues)
	var work []*ir.Value
	reach := func(v *ir.Value) {
		if !live[v.ID] {
			live[v.ID] = true
			work = append(work, v)
		}
	}
	for _, block := range b.blocks {
		var required *ir.Value
		for _, v := range block.Values {
			if v.Op == ir.Require {
				if v.Args[0] == required {
					continue
				}
				required = v.Args[0]
			}
			if matters(v) {
				reach(v)
			}
		}
	}
	for len(work) > 0 {
		v := work[len(work)-1]
		work = work[:len(work)-1]
		for _, arg := range v.Args {
			reach(arg)
		}
	}
	dead := func(v *ir.Value) bool { return !live[v.ID] }
	b.preamble = slices.DeleteFunc(b.preamble, dead)
	for _, block := range b.blocks {
		block.Values = slices.DeleteFunc(block.Values, dead)
	}
}

// matters reports whether v has an effect or may be undefined.
func matters(v *ir.Value) bool {
	switch v.Op {
	case ir.Phi, ir.And, ir.Or, ir.Xor, ir.Not, ir.Eq, ir.Ne, ir.Cast, ir.PointerToInt, ir.IntToPointer:
		return false
	case ir.Add, ir.Sub, ir.Mul, ir.Neg:
		return v.Checked
	case ir.Div, ir.Rem:
		y := v.Args[1]
		return v.Type.Kind == ir.Int && (!isConst(y) || y.Bits == 0 || int64(y.Bits) == -1)
	case ir.Shl, ir.Shr:
		return v.Checked || !isConst(v.Args[1]) || v.Args[1].Bits >= uint64(v.Type.Width())
	case ir.Lt, ir.Le:
		return v.Args[0].Type.Kind == ir.Pointer
	case ir.Convert:
		return v.Args[0].Type.Kind == ir.Float && v.Type.Kind == ir.Int
	case ir.Require:
		return !isConst(v.Args[0]) || v.Args[0].Bits == 0
	case ir.Forget:
		return v.Block.Loop != nil // elsewhere the object is still new
	}
	return true
}
