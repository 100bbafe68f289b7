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
// still hold if the call had left a wrong value in one output. A line must hold in all the calls
// as they were, and is worth as much as the wrong values that it rules out.

// variants has a bit for a call as it was, and one for each wrong value of one output.
type variants uint32

const (
	asItWas variants = 1
	// plausible are the wrong values that a slip in the code is most likely to give. The others are far off.
	plausible    variants = 0x0000fffe
	anyVariant   variants = 0xffffffff
	numPlausible          = 15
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
	// left and right are the text of the sides of a comparison.
	left, right string
	isTest      bool
	testKind    kind

	// holds and fails are by sample, with the variants of its subject. Where a variable is missing, it does neither.
	holds, fails []variants
	// trueIn and falseIn are the calls as they were. straysIn are those of the latter in which a subscript is out of range.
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
	// rivals are the values that the paths give it. Taking the wrong path is a likely mistake.
	rivals []formula.Variable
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
	rows       map[tableRow]int // how often each has been seen
	// real are those of all that are known to count. The others only might.
	all, real calls
	// usual are what a caller means to meet, such as that a string is text. oddIn are the calls that do not.
	usual []*formula.Expr
	oddIn calls
}

type tableRow struct {
	verdicts string
	isReal   bool
}

// reach is how far a predicate is followed into an array.
const reach = 64

// maxAlike is how many calls may have the same predicates true and false. More would show nothing new.
const maxAlike = 2

// observe adds a row for a call, if the table has fewer than limit.
func (t *table) observe(call *interp.Call, isReal bool, limit int) {
	if t.samples >= limit {
		return
	}
	t.evaluator.Reach = reach
	t.evaluator.Begin(call)
	row := make([]byte, len(t.predicates))
	for i, p := range t.predicates {
		row[i] = byte(t.evaluator.Test(p.line))
	}
	key := tableRow{string(row), isReal}
	if t.rows[key]++; t.rows[key] > maxAlike {
		return
	}
	sample := t.samples
	t.samples++
	if t.all.add(sample); isReal {
		t.real.add(sample)
	}
	for _, condition := range t.usual {
		if holds, _ := t.evaluator.Bool(condition); !holds {
			t.oddIn.add(sample)
		}
	}
	for i, p := range t.predicates {
		p.add(sample, eval.Verdict(row[i]))
	}
	for _, c := range t.cells {
		if c != nil {
			t.evaluator.Begin(call)
			t.vary(c, call, sample)
		}
	}
}

// add records the verdict of a call as it was.
func (p *predicate) add(sample int, verdict eval.Verdict) {
	p.holds, p.fails = append(p.holds, 0), append(p.fails, 0)
	p.record(sample, asItWas, verdict)
	if verdict == eval.Holds {
		p.trueIn.add(sample)
	} else if verdict.Refutes() {
		p.falseIn.add(sample)
	}
	if verdict == eval.OutOfRange {
		p.straysIn.add(sample)
	}
}

func (p *predicate) record(sample int, variant variants, verdict eval.Verdict) {
	if verdict == eval.Holds {
		p.holds[sample] |= variant
	} else if verdict.Refutes() {
		p.fails[sample] |= variant
	}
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
			// A fact that is false in the call as it was can only be used where a test excludes that call.
			if p.isTest || p.holds[sample]&asItWas != 0 {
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
