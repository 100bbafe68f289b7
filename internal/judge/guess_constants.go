package judge

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
)

// Limits on the constants that one number is tried against.
const (
	maxConstants = 16
	maxStored    = 8
	maxFollowed  = 400 // values
)

// numberFlows finds the constants that a library's code brings together with a member or a global.
type numberFlows struct {
	accesses map[quantity][]*ir.Value  // its loads and stores, by a quantity that has only a member or a global
	related  map[*ir.Value][]*ir.Value // values that are the same, or nearly, or are compared
	factors  map[*ir.Value]num.Int     // of the products with a constant
	lengths  map[*ir.Value][]num.Int   // of the arrays that a value indexes
}

func newNumberFlows(functions []*ir.Function) *numberFlows {
	f := &numberFlows{
		accesses: map[quantity][]*ir.Value{}, related: map[*ir.Value][]*ir.Value{},
		factors: map[*ir.Value]num.Int{}, lengths: map[*ir.Value][]num.Int{},
	}
	relate := func(x, y *ir.Value) { f.related[x], f.related[y] = append(f.related[x], y), append(f.related[y], x) }
	for _, fn := range functions {
		for v := range fn.Values() {
			switch v.Op {
			case ir.Load, ir.Store:
				place := quantity{member: v.Args[0].Field, global: v.Args[0].Global}
				f.accesses[place] = append(f.accesses[place], v)
			case ir.Convert, ir.Phi, ir.Rem, ir.And:
				for _, arg := range v.Args {
					relate(v, arg)
				}
			case ir.Mul, ir.Shl:
				if relate(v, v.Args[0]); v.Args[1].Op == ir.Const && v.Op == ir.Mul {
					f.factors[v] = num.OfBits(v.Args[1].Bits, v.Type.Signed)
				} else if v.Args[1].Op == ir.Const && v.Args[1].Bits < 8 {
					f.factors[v] = num.Pow2(int(v.Args[1].Bits))
				}
			case ir.Add, ir.Sub:
				relate(v, v.Args[0])
			case ir.Eq, ir.Ne, ir.Lt, ir.Le:
				relate(v.Args[0], v.Args[1])
			case ir.ElemAddr:
				f.lengths[v.Args[1]] = append(f.lengths[v.Args[1]], num.Of(v.Args[0].Type.Elem.Len))
			case ir.Call:
				for _, param := range v.Func.Params {
					relate(param, v.Args[effects.ArgumentOf(v.Func, param)])
				}
			}
		}
	}
	return f
}

// limitsOf returns, in ascending order, the constants that may bound x.
func (f *numberFlows) limitsOf(x quantity) []num.Int {
	limits := []num.Int{num.MinusOne, num.Zero}
	add := func(k num.Int) {
		for _, near := range []num.Int{k, k.Sub(num.One)} {
			if len(limits) < maxConstants && !slices.ContainsFunc(limits, near.Eq) {
				limits = append(limits, near)
			}
		}
	}
	var values []*ir.Value
	growth := num.One // a number that is multiplied once it has passed a test may reach that multiple
	for _, access := range f.accesses[quantity{member: x.member, global: x.global}] {
		if access.Op == ir.Store {
			access = access.Args[1]
		}
		if values = append(values, access); f.factors[access].Sign() > 0 {
			growth = f.factors[access]
		}
	}
	for i := 0; i < len(values) && i < maxFollowed; i++ {
		v := values[i]
		if v.Op == ir.Const {
			add(num.OfBits(v.Bits, v.Type.Signed))
			add(num.OfBits(v.Bits, v.Type.Signed).Mul(growth))
			continue
		}
		for _, length := range f.lengths[v] {
			add(length)
		}
		for _, other := range f.related[v] {
			if !slices.Contains(values, other) {
				values = append(values, other)
			}
		}
	}
	slices.SortFunc(limits, num.Int.Cmp)
	return limits
}

// storedIn returns, in ascending order, the values that x may hold, if they are a few constants.
func (f *numberFlows) storedIn(x quantity) []num.Int {
	var values []num.Int
	if x.global != nil {
		values = append(values, num.Zero)
	}
	for _, access := range f.accesses[quantity{member: x.member, global: x.global}] {
		if access.Op == ir.Store && access.Args[1].Op != ir.Const {
			return nil
		} else if access.Op == ir.Store {
			values = append(values, num.OfBits(access.Args[1].Bits, x.typ.Signed))
		}
	}
	slices.SortFunc(values, num.Int.Cmp)
	if values = slices.CompactFunc(values, num.Int.Eq); len(values) > maxStored {
		return nil
	}
	return values
}
