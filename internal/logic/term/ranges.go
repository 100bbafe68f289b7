package term

import (
	"math/bits"
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// positionLimit bounds the ends of every range: no object is larger.
var positionLimit, leastPosition = num.Pow2(64), num.Pow2(64).Neg()

const (
	maxSpelledOut = 64   // a range of constant length up to this is written element by element
	maxScanned    = 1024 // how far First looks through constants
)

// Bound returns the variable that the range operations with this index bind. The index is below 32.
func (b *Builder) Bound(index int) *Term {
	return b.intern(Term{Op: Bound, K: num.Of(int64(index)), Lo: leastPosition, Hi: positionLimit, free: 1 << index})
}

// At returns the body of the range operation t at the given position.
func (b *Builder) At(t, position *Term) *Term {
	key := [2]*Term{t, position}
	element := b.elements[key]
	if element == nil {
		element = b.instance(int(t.K.Bits()), t.Args[2], position)
		b.elements[key] = element
	}
	return element
}

func (b *Builder) instance(index int, body, position *Term) *Term {
	bound := b.Bound(index)
	r := b.NewRewriter(func(t *Term, args []*Term) *Term {
		switch {
		case t == bound:
			return position
		case !t.IsRange():
		case t.K.Eq(bound.K):
			// It hides our variable from its body.
			return b.Rebuild(t, []*Term{args[0], args[1], t.Args[2]})
		case position.free&(1<<t.K.Bits()) != 0:
			// It would capture a variable of position, so it gets another.
			unused := bits.TrailingZeros32(^(position.free | t.Args[2].free | bound.free))
			renamed := &Term{Op: t.Op, K: num.Of(int64(unused)), Func: t.Func}
			return b.Rebuild(renamed, []*Term{args[0], args[1], b.instance(index, b.At(t, b.Bound(unused)), position)})
		}
		return nil
	})
	r.Keep = func(t *Term) bool { return t.free&bound.free == 0 }
	return r.Rewrite(body)
}

// Range returns the range operation op, other than Digest, over body with Bound(index) from lo up to hi.
func (b *Builder) Range(op Op, index int, lo, hi, body *Term) *Term {
	if op == ForAll {
		if ends, rest := b.splitMonotonic(index, lo, hi, body); rest != body || body.IsTrue() {
			if !rest.IsTrue() {
				rest = b.Range(ForAll, index, lo, hi, rest)
			}
			return b.And(b.Or(b.Le(hi, lo), ends), rest)
		}
	}
	if op == First {
		return b.first(index, lo, hi, body)
	}
	if length, known := b.Sub(hi, lo).Int64(); known && length <= maxSpelledOut {
		elements := make([]*Term, max(length, 0))
		for i := range elements {
			elements[i] = b.instance(index, body, b.Plus(lo, int64(i)))
		}
		return b.fold(op, elements)
	}
	bounds := body.Bounds().Hull(Point(num.Zero))
	switch op {
	case Total:
		bounds = bounds.Scale(hi.Hi.Sub(lo.Lo).Abs())
	case ForAll:
		bounds.Hi = num.One
	}
	return b.node(Term{Op: op, K: num.Of(int64(index)), IsBool: op == ForAll, Lo: bounds.Lo, Hi: bounds.Hi}, lo, hi, body)
}

// splitMonotonic takes from body the conjuncts that hold throughout a range if they
// hold at its ends, such as that an element is in bounds, and states them there.
func (b *Builder) splitMonotonic(index int, lo, hi, body *Term) (ends, rest *Term) {
	bound := b.Bound(index)
	var atEnds, others []*Term
	for _, conjunct := range Conjuncts(body) {
		atom := conjunct
		if atom.Op == Not {
			atom = atom.Args[0]
		}
		monotonic := conjunct.free&bound.free == 0
		if atom.Op == Le {
			parts, _ := Addends(atom.Args[0])
			monotonic = !slices.ContainsFunc(parts, func(part Addend) bool { return part.Of != bound && part.Of.free&bound.free != 0 })
		}
		if monotonic {
			atEnds = append(atEnds, b.instance(index, conjunct, lo), b.instance(index, conjunct, b.Plus(hi, -1)))
		} else {
			others = append(others, conjunct)
		}
	}
	return b.And(atEnds...), b.And(others...)
}

// Digest returns f of the sequence of values that body takes with Bound(index) from lo up to hi.
func (b *Builder) Digest(f *Func, index int, lo, hi, body *Term) *Term {
	return b.node(Term{Op: Digest, K: num.Of(int64(index)), Func: f, IsBool: f.IsBool, Lo: f.Lo, Hi: f.Hi}, lo, hi, body)
}

func (b *Builder) first(index int, lo, hi, body *Term) *Term {
	position := lo
	for range maxScanned {
		if b.Le(hi, position).IsTrue() {
			return hi
		}
		here := b.And(b.Lt(position, hi), b.instance(index, body, position))
		if here.IsTrue() {
			return position
		}
		if !here.IsFalse() {
			break
		}
		position = b.Plus(position, 1)
	}
	return b.node(Term{Op: First, K: num.Of(int64(index)), Lo: num.Min(lo.Lo, hi.Lo), Hi: hi.Hi}, lo, hi, body)
}

func (b *Builder) fold(op Op, elements []*Term) *Term {
	if op == ForAll {
		return b.And(elements...)
	}
	result := b.Int(0)
	for i, element := range elements {
		switch {
		case op == Total || i == 0:
			result = b.Add(result, element)
		case op == Least:
			result = b.Ite(b.Lt(element, result), element, result)
		default:
			result = b.Ite(b.Lt(result, element), element, result)
		}
	}
	return result
}

// Covers says that position is in the range of t.
func (b *Builder) Covers(t, position *Term) *Term {
	return b.And(b.Le(t.Args[0], position), b.Lt(position, t.Args[1]))
}

// Generalize returns a claim that is valid exactly if claim is, in which every
// ForAll that claim asserts speaks of one arbitrary position: the next from ghost.
func (b *Builder) Generalize(claim *Term, ghost func() *Term) *Term {
	type occurrence struct {
		t        *Term
		asserted bool
	}
	done := map[occurrence]*Term{}
	var visit func(t *Term, asserted bool) *Term
	visit = func(t *Term, asserted bool) *Term {
		result, found := done[occurrence{t, asserted}]
		switch {
		case found:
			return result
		case t.Op == Not:
			result = b.Not(visit(t.Args[0], !asserted))
		case t.Op == And:
			args := make([]*Term, len(t.Args))
			for i, arg := range t.Args {
				args[i] = visit(arg, asserted)
			}
			result = b.And(args...)
		case t.Op == ForAll && asserted:
			position := ghost()
			result = b.Implies(b.Covers(t, position), visit(b.At(t, position), true))
		default:
			result = t
		}
		done[occurrence{t, asserted}] = result
		return result
	}
	return visit(claim, true)
}
