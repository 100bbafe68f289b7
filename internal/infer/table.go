package infer

import (
	"math/bits"

	"github.com/invsift/invsift/internal/line/formula"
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
	// isPositional is set if it has an output in a subscript, and so may stand after a test of that output.
	isPositional bool
	// isLong is set if it reads a range of elements.
	isLong bool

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
		if p.add(sample, eval.Verdict(row[i])); p.isLong && eval.Verdict(row[i]) == eval.Unsure && p.subject == 0 {
			t.oddIn.add(sample) // its array is out of reach, which must not make other lines seem to add something
		}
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
