package term

import (
	"github.com/invsift/invsift/internal/logic/num"
)

// partialModel evaluates terms by what a Model was told, and makes up nothing.
type partialModel struct {
	model  *Model
	values map[*Term]partialValue
}

type partialValue struct {
	num.Int
	known bool
}

func newPartialModel(m *Model) *partialModel {
	return &partialModel{m, map[*Term]partialValue{}}
}

func (p *partialModel) value(t *Term) (v num.Int, known bool) {
	if t.Op == Const {
		return t.K, true
	}
	result, found := p.values[t]
	if !found {
		result.Int, result.known = p.evaluate(t)
		p.values[t] = result
	}
	return result.Int, result.known
}

func (p *partialModel) equal(x, y *Term) bool {
	v, knowsX := p.value(x)
	w, knowsY := p.value(y)
	return knowsX && knowsY && v.Eq(w)
}

func (p *partialModel) evaluate(t *Term) (v num.Int, known bool) {
	known = true
	argument := func(arg *Term) num.Int {
		v, found := p.value(arg)
		if !found {
			known, v = false, arg.Hi // so a conjunction goes on to look for a false part
		}
		return v
	}
	switch {
	case t.IsOpaque() || t.Op == Bound:
		return p.model.values[t], p.model.told.Has(t)
	case t.Op == Apply:
		args := make([]num.Int, len(t.Args))
		for i, arg := range t.Args {
			args[i] = argument(arg)
		}
		v, found := p.model.entry(t.Func, args)
		return v, found && known
	}
	v = t.Compute(argument)
	return v, known || (t.Op == And && v.Is(0))
}
