package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

func (f *frame) value(t *term.Term) num.Int {
	switch {
	case t.IsConst():
		return t.K
	case f.model != nil:
		f.stuck = f.stuck || (t.HasRange() && !f.model.Covers(t))
		return f.model.Value(t)
	case f.point != nil && t.Birth < f.point.Birth:
		return f.outer.value(t)
	}
	if v, found := f.values[t]; found {
		return v
	}
	if f.steps++; f.stuck || f.steps > f.limit() {
		f.stuck = true
		return t.Lo
	}
	v := f.evaluate(t)
	if !f.stuck {
		if f.values == nil {
			f.values = map[*term.Term]num.Int{}
		}
		f.values[t] = v
	}
	return v
}

func (f *frame) evaluate(t *term.Term) num.Int {
	switch {
	case t.IsRange() && f.short:
		return f.fold(t)
	case t.IsRange():
		return f.in(nil, t) // the solver finds the states that matter to arrays
	case t.Op == term.Var:
		return f.leaf(t)
	case f.b.IsGCD(t):
		return num.GCD(f.value(t.Args[0]), f.value(t.Args[1]))
	case t.Op != term.Apply:
		return t.Compute(f.value)
	}
	args := make([]*term.Term, len(t.Args))
	for i, arg := range t.Args {
		args[i] = f.b.Const(f.value(arg))
	}
	if cell := f.b.Apply(t.Func, args...); cell != t {
		return f.value(cell)
	}
	return f.leaf(t)
}

// leaf returns the value of a variable, or of a function at constants.
func (f *frame) leaf(t *term.Term) num.Int {
	if _, isUse := f.uses[t]; isUse {
		return num.One
	}
	if f.point != nil && t.Birth == f.point.Birth && f.binding.Binds(t) {
		return f.from.value(f.binding.Apply(t))
	}
	if loop := f.loopOf(t.Birth); loop != nil {
		return f.in(f.lastPassOf(loop), t)
	}
	for _, s := range f.summaries {
		isSummarised := s.Kind == encode.FunctionEnd || s.Kind == encode.OpaqueCall && f.faithful
		if isSummarised && slices.ContainsFunc(s.Uses, func(u encode.Use) bool { return u.Birth == t.Birth }) {
			return f.in(nil, t) // a call that has a summary is not run
		}
	}
	if f.short {
		return f.shortValue(t)
	}
	return f.randomValue(t)
}

// in returns the value of t in another frame. Without one, it is stuck.
func (f *frame) in(other *frame, t *term.Term) num.Int {
	if other == nil {
		f.stuck = true
		return t.Lo
	}
	return other.value(t)
}

func (f *frame) randomValue(t *term.Term) num.Int {
	const distinctObjects = 1 << 30
	v := f.random.Int64N(f.spread>>f.random.IntN(2+int(f.spread/40)) + 1)
	switch {
	case t.IsBool:
		v = min(f.random.Int64N(4), 1)
	case encode.IsObject(t):
		v = int64(t.Hi.Sign()) * (distinctObjects + f.random.Int64N(distinctObjects))
	case f.random.IntN(6) == 0:
		v = -v / 2
	}
	return t.Bounds().Nearest(num.Of(v))
}
