package infer

import (
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/interp"
)

// mistake is a wrong value at an address, or with none, for the result.
type mistake struct {
	address, value interp.Value
	variant        variants
}

// vary tests the predicates about an output with each of its wrong values.
func (t *table) vary(c *cell, call *interp.Call, sample int) {
	c.wrong = append(c.wrong, 0)
	defer func() { t.evaluator.Instead = nil }()
	for _, m := range t.mistakes(c, call, sample) {
		other := *call
		if m.address == 0 {
			other.Result = m.value
		} else {
			place := call.Exit.Locate(m.address)
			t.evaluator.Instead = func(read interp.Place) (interp.Value, bool) {
				return m.value, read.ID == place.ID && read.Offset == place.Offset
			}
		}
		t.evaluator.Begin(&other)
		c.wrong[sample] |= m.variant
		for _, p := range c.about {
			// Any other that is not true of the call as it was can only be used where a test excludes that call.
			if p.isTest || p.isPositional || p.holds[sample]&asItWas != 0 {
				p.record(sample, m.variant, t.evaluator.Test(p.line))
			}
		}
	}
}

func (t *table) mistakes(c *cell, call *interp.Call, sample int) (mistakes []mistake) {
	if present, ok := t.evaluator.Bool(c.variable.Present); !ok || !present && !c.isArray() {
		return nil
	}
	typ := c.term.typ
	if c.term.op == opResult {
		c.changedIn.add(sample)
		return t.wrongValues(c, call, 0, call.Result, call.Result)
	}
	address, ok := t.evaluator.Pointer(c.variable.Value.Args[0])
	length := int64(1)
	if ok && c.isArray() {
		length, ok = call.Exit.Extent(address, typ)
	}
	for i := int64(0); ok && i < min(length, numPlausible); i++ {
		at := call.Exit.Step(address, typ, i)
		value, isThere := loadIfSet(call.Exit, at, typ)
		before, wasThere := loadIfSet(call.Entry, at, typ)
		if !isThere {
			continue
		}
		if !wasThere || before != value {
			c.changedIn.add(sample)
		}
		wrong := t.wrongValues(c, call, at, value, before)
		if !c.isArray() {
			return wrong
		}
		if len(wrong) > 0 {
			mistakes = append(mistakes, mistake{at, wrong[(sample+int(i))%len(wrong)].value, 2 << i})
		}
	}
	return mistakes
}

func loadIfSet(state interp.State, address interp.Value, t *ir.Type) (value interp.Value, ok bool) {
	if readable, _ := state.Readable(address, t); !readable {
		return 0, false
	}
	return state.Load(address, t)
}

// someAddress is a pointer that is not null, and leads nowhere.
const someAddress interp.Value = 4096

// wrongValues returns what an output that holds value, and held before, might have held by mistake.
func (t *table) wrongValues(c *cell, call *interp.Call, address, value, before interp.Value) (mistakes []mistake) {
	near, far := []interp.Value{before, 0}, []interp.Value(nil)
	switch t := c.term.typ; t.Kind {
	case ir.Pointer:
		for i, param := range call.Func.Params {
			if param.Type.Kind == ir.Pointer && i < len(call.Args) {
				near = append(near, call.Args[i])
			}
		}
		if value == 0 {
			near = append(near, someAddress)
		} else if t.Elem.Size > 0 {
			near = append(near, call.Exit.Step(value, t.Elem, 1))
		}
	case ir.Float:
		near = append(near, floatValue(value.Float()+1), floatValue(value.Float()*2), floatValue(-value.Float()))
	default:
		near = append(near, moved(value, t, 1, -1)...)
		for _, other := range c.values {
			constant, _ := other.constant()
			near = append(near, interp.Value(t.Wrap(uint64(constant))))
		}
		far = moved(value, t, 2, -3, 9, -17, 100, -200, 1<<30, -1<<30)
	}
	near = append(near, t.rivalValues(c)...)
	seen := []interp.Value{value}
	for half, values := range [][]interp.Value{near, far} {
		variant := variants(2) << (numPlausible * half)
		for _, wrong := range values {
			if !slices.Contains(seen, wrong) && (half == 1 || variant&plausible != 0) {
				seen, mistakes = append(seen, wrong), append(mistakes, mistake{address, wrong, variant})
				variant <<= 1
			}
		}
	}
	return mistakes
}

func (t *table) rivalValues(c *cell) (values []interp.Value) {
	for _, rival := range c.rivals {
		if present, ok := t.evaluator.Bool(rival.Present); !present || !ok {
			continue
		}
		switch rival.Value.Sort {
		case formula.Int:
			if value, ok := t.evaluator.Int(rival.Value); ok {
				values = append(values, interp.Value(c.term.typ.Wrap(value.Bits())))
			}
		case formula.Pointer:
			if value, ok := t.evaluator.Pointer(rival.Value); ok {
				values = append(values, value)
			}
		default:
		}
	}
	return values
}

// moved returns an integer plus each of some distances, where that is in the range of its type.
func moved(value interp.Value, t *ir.Type, distances ...int64) (values []interp.Value) {
	least, greatest := num.Range(t.Width(), t.Signed)
	for _, distance := range distances {
		if other := num.OfBits(uint64(value), t.Signed).Add(num.Of(distance)); !other.Less(least) && !greatest.Less(other) {
			values = append(values, interp.Value(other.Bits()))
		}
	}
	return values
}

func floatValue(f float64) interp.Value { return interp.Value(math.Float64bits(f)) }
