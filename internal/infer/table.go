package infer

import (
	"math"
	"math/bits"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/refute/eval"
	"github.com/invsift/invsift/internal/refute/interp"
)

// The table says of each predicate whether it holds in each sampled call, and whether it would
// still hold if the call had left a wrong value in one output. A line must hold in all the real
// calls, and is worth as much as the wrong values that it rules out.

// variants has a bit for a call as it was, and one for each wrong value of one output.
type variants uint16

const (
	asItWas variants = 1
	// plausible are the wrong values that a slip in the code is most likely to give. The others are far off.
	plausible   variants = 0x00fe
	anyVariant  variants = 0xffff
	numVariants          = 16
)

// maxSamples is the most calls that are looked at.
const maxSamples = 384

// calls is a set of samples.
type calls [maxSamples / 64]uint64

func (c *calls) add(sample int) { c[sample/64] |= 1 << (sample % 64) }

func (c *calls) has(sample int) bool { return c[sample/64]&(1<<(sample%64)) != 0 }

func (c calls) and(d calls) calls {
	for i := range c {
		c[i] &= d[i]
	}
	return c
}

func (c calls) without(d calls) calls {
	for i := range c {
		c[i] &^= d[i]
	}
	return c
}

func (c calls) isEmpty() bool { return c == calls{} }

func (c calls) count() (n int) {
	for _, word := range c {
		n += bits.OnesCount64(word)
	}
	return n
}

// predicate is a column of the table: a fact or a test, bound at one point.
type predicate struct {
	*expr
	text    string
	line    *eval.Line
	subject int // the last output that it mentions, or -1
	isTest  bool

	// holds and fails are by sample, with the variants of its subject. Where a variable is missing, it does neither.
	holds, fails []variants
	// trueIn and falseIn are the real calls. straysIn are those of the latter in which a subscript is out of range.
	trueIn, falseIn, straysIn calls
}

// at returns where the predicate holds and fails in one sample, as the given output varies.
func (p *predicate) at(sample, subject int) (holds, fails variants) {
	holds, fails = p.holds[sample], p.fails[sample]
	if p.subject != subject {
		return (holds & asItWas) * anyVariant, (fails & asItWas) * anyVariant
	}
	return holds, fails
}

// cell is an output, bound so that its value can be found in a call.
type cell struct {
	*output
	variable formula.Variable // for an array, its first element
	about    []*predicate
	// wrong holds, by sample, the variants that it has.
	wrong []variants
	// changedIn are the calls that did not leave it as it was.
	changedIn calls
}

type table struct {
	evaluator  eval.Evaluator
	predicates []*predicate
	cells      []*cell // by output; nil for one that does not bind
	samples    int
	all        calls
}

// reach is how far a predicate is followed into an array.
const reach = 64

// observe adds a row for a call.
func (t *table) observe(call *interp.Call) {
	if t.samples == maxSamples {
		return
	}
	t.evaluator.Reach = reach
	t.evaluator.Begin(call)
	sample := t.samples
	t.samples++
	t.all.add(sample)
	for _, p := range t.predicates {
		p.holds, p.fails = append(p.holds, 0), append(p.fails, 0)
		switch t.test(p, sample, asItWas) {
		case eval.Holds:
			p.trueIn.add(sample)
		case eval.OutOfRange:
			p.straysIn.add(sample)
			p.falseIn.add(sample)
		case eval.Broken:
			p.falseIn.add(sample)
		default:
		}
	}
	for _, c := range t.cells {
		if c != nil {
			t.evaluator.Begin(call)
			t.vary(c, call, sample)
		}
	}
}

func (t *table) test(p *predicate, sample int, variant variants) eval.Verdict {
	verdict := t.evaluator.Test(p.line)
	if verdict == eval.Holds {
		p.holds[sample] |= variant
	} else if verdict.Refutes() {
		p.fails[sample] |= variant
	}
	return verdict
}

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
			// A fact that is false in the real call can only be used where a test excludes that call.
			if p.isTest || p.holds[sample]&asItWas != 0 {
				t.test(p, sample, m.variant)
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
		return wrongValues(c, call, 0, call.Result, call.Result)
	}
	address, ok := t.evaluator.Pointer(c.variable.Value.Args[0])
	length := int64(1)
	if ok && c.isArray() {
		length, ok = call.Exit.Extent(address, typ)
	}
	for i := int64(0); ok && i < min(length, numVariants-1); i++ {
		at := call.Exit.Step(address, typ, i)
		value, isThere := loadIfSet(call.Exit, at, typ)
		before, wasThere := loadIfSet(call.Entry, at, typ)
		if !isThere {
			continue
		}
		if !wasThere || before != value {
			c.changedIn.add(sample)
		}
		wrong := wrongValues(c, call, at, value, before)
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

// wrongValues returns what an output that holds value, and held before, might have held by mistake.
func wrongValues(c *cell, call *interp.Call, address, value, before interp.Value) (mistakes []mistake) {
	near, far := []interp.Value{before, 0}, []interp.Value(nil)
	switch t := c.term.typ; t.Kind {
	case ir.Pointer:
		for i, param := range call.Func.Params {
			if param.Type.Kind == ir.Pointer && i < len(call.Args) {
				near = append(near, call.Args[i])
			}
		}
		if value != 0 && t.Elem.Size > 0 {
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
	seen := []interp.Value{value}
	for half, values := range [][]interp.Value{near, far} {
		variant := variants(2) << (7 * half)
		for _, wrong := range values {
			if !slices.Contains(seen, wrong) && (half == 1 || variant&plausible != 0) {
				seen, mistakes = append(seen, wrong), append(mistakes, mistake{address, wrong, variant})
				variant <<= 1
			}
		}
	}
	return mistakes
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
