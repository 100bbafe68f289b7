package induct

import (
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

func (w *world) value(t *term.Term) num.Int {
	switch {
	case t.IsConst():
		return t.K
	case w.model != nil:
		w.stuck = w.stuck || (t.HasRange() && !w.model.Covers(t))
		return w.model.Value(t)
	case w.point != nil && t.Birth < w.point.Birth:
		return w.outer.value(t)
	}
	if v, found := w.values[t]; found {
		return v
	}
	if w.steps++; w.stuck || w.steps > runSteps {
		w.stuck = true
		return t.Lo
	}
	v := w.evaluate(t)
	if !w.stuck {
		if w.values == nil {
			w.values = map[*term.Term]num.Int{}
		}
		w.values[t] = v
	}
	return v
}

func (w *world) evaluate(t *term.Term) num.Int {
	switch {
	case t.IsRange() && w.fromModel:
		// The model's older ranges only obey the axioms, and would not agree with this one.
		return w.in(nil, t)
	case t.IsRange():
		return w.overRange(t)
	case t.Op == term.Var:
		return w.leaf(t)
	case w.b.IsGCD(t):
		return num.GCD(w.value(t.Args[0]), w.value(t.Args[1]))
	case t.Op != term.Apply:
		return t.Compute(w.value)
	}
	args := make([]*term.Term, len(t.Args))
	for i, arg := range t.Args {
		args[i] = w.b.Const(w.value(arg))
	}
	if cell := w.b.Apply(t.Func, args...); cell != t {
		return w.value(cell)
	}
	return w.leaf(t)
}

// leaf returns the value of a variable, or of a function at constants.
func (w *world) leaf(t *term.Term) num.Int {
	if _, isUse := w.uses[t]; isUse {
		return num.One
	}
	if w.point != nil && t.Birth == w.point.Birth && w.binding.Binds(t) {
		return w.from.value(w.binding.Apply(t))
	}
	if loop := w.ownerOf(t.Birth); loop != nil {
		return w.in(w.lastPassOf(loop), t)
	}
	for _, s := range w.summaries {
		for i, u := range s.Uses {
			if s.Kind == encode.FunctionEnd && u.Birth == t.Birth {
				return w.leftBy(s, i, t)
			}
		}
	}
	return w.invent(t)
}

// leftBy returns the value of a leaf that a call leaves behind.
func (w *world) leftBy(end *summary, i int, t *term.Term) num.Int {
	formals := end.Cells
	for _, formal := range end.Vars {
		formals = append(formals[:len(formals):len(formals)], formal.Var)
	}
	for _, formal := range formals {
		if end.Uses[i].Binding.Apply(formal) == t {
			return w.in(w.returnOf(end, i), formal)
		}
	}
	return w.in(nil, t)
}

// in returns the value of t in another world. Without one, it is stuck.
func (w *world) in(other *world, t *term.Term) num.Int {
	if other == nil {
		w.stuck = true
		return t.Lo
	}
	return other.value(t)
}

func (w *world) invent(t *term.Term) num.Int {
	const distinctObjects = 1 << 30
	if v, given := w.seed[t]; given {
		return v
	}
	v := w.random.Int64N(w.spread>>w.random.IntN(2+int(w.spread/40)) + 1)
	switch {
	case t.IsBool:
		v = min(w.random.Int64N(4), 1)
	case encode.IsObject(t):
		v = int64(t.Hi.Sign()) * (distinctObjects + w.random.Int64N(distinctObjects))
	case t.Op == term.Var && t.Hi.Is(255):
		// A character that is read should sometimes be one that the code looks for.
		v = w.random.Int64N(128)
	case w.random.IntN(6) == 0:
		v = -v / 2
	}
	return w.sampler.choose(t, t.Bounds().Nearest(num.Of(v)))
}

func (w *world) overRange(t *term.Term) num.Int {
	lo, hi := w.value(t.Args[0]), w.value(t.Args[1])
	var result num.Int
	for k, n := lo, 0; k.Less(hi) && !w.stuck; k, n = k.Add(num.One), n+1 {
		if n == maxElements || t.Op == term.Digest {
			return w.in(nil, t)
		}
		element := w.value(w.b.At(t, w.b.Const(k)))
		switch {
		case t.Op == term.ForAll && element.Is(0):
			return num.Zero
		case t.Op == term.First && !element.Is(0):
			return k
		case t.Op == term.Total || n == 0:
			result = result.Add(element)
		case t.Op == term.Least:
			result = num.Min(result, element)
		default:
			result = num.Max(result, element)
		}
	}
	switch t.Op {
	case term.ForAll:
		return num.One
	case term.First:
		return hi
	case term.Digest:
		return w.in(nil, t)
	}
	return result
}
