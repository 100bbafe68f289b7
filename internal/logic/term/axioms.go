package term

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
)

// Limits on instantiation. Stopping early loses proofs, never truth.
const (
	axiomRounds   = 3
	maxInstances  = 16 // of one range operation
	maxAxioms     = 200
	maxRanges     = 24
	maxPatterns   = 16
	maxComparable = 6 // sequences compared with each other
)

// Axioms returns true statements about the operations in the constraints that
// solvers read as unknowns.
func (b *Builder) Axioms(constraints ...*Term) []*Term {
	return append(b.rangeAxioms(constraints), b.GCDAxioms(constraints...)...)
}

// rangeAxioms gives a witness to each range operation that needs one, and states what
// each says of the positions that the constraints read. Where there are too many,
// the earlier constraints are served first.
func (b *Builder) rangeAxioms(constraints []*Term) []*Term {
	if !slices.ContainsFunc(constraints, func(t *Term) bool { return t.hasRange }) {
		return nil
	}
	g := &grounder{b: b, reads: map[int][]*Term{}, instances: map[*Term][]*Term{}, described: map[*Term]sign{}}
	defer func() {
		for _, id := range b.signed {
			b.signs[id] = 0
		}
		b.signed = b.signed[:0]
	}()
	fresh := constraints
	for range axiomRounds {
		for _, t := range fresh {
			g.scan(t, asserted)
		}
		before := len(g.axioms)
		for i, t := range g.ranges {
			g.describe(t, g.ranges[:i])
		}
		// Witnesses bring reads of their own, which the instances should cover at once.
		for _, t := range g.axioms[before:] {
			g.scan(t, asserted)
		}
		for _, t := range g.ranges {
			g.instantiate(t)
		}
		fresh = g.axioms[before:]
	}
	return g.axioms
}

// sign says how a term occurs.
type sign uint8

const (
	asserted sign = 1 << iota
	denied
	either = asserted | denied
)

// within returns how the arguments of t occur, if t occurs in this way.
func (how sign) within(t *Term) sign {
	switch {
	case t.Op == Not && how != either:
		return how ^ either
	case t.Op == And:
		return how
	}
	return either
}

type grounder struct {
	b         *Builder
	axioms    []*Term
	ranges    []*Term
	reads     map[int][]*Term // by the ID of the first of several arguments, or else 0
	witnesses []*Term
	described map[*Term]sign
	instances map[*Term][]*Term
}

func (g *grounder) add(axiom *Term) {
	if !axiom.IsTrue() && len(g.axioms) < maxAxioms {
		g.axioms = append(g.axioms, axiom)
	}
}

func (g *grounder) scan(t *Term, how sign) {
	if t.ID >= len(g.b.signs) {
		g.b.signs = append(g.b.signs, make([]sign, g.b.size-len(g.b.signs))...)
	}
	old := g.b.signs[t.ID]
	if old&how == how {
		return
	}
	g.b.signs[t.ID], g.b.signed = old|how, append(g.b.signed, t.ID)
	g.b.scanned++
	args := t.Args
	switch {
	case t.IsRange():
		if args = args[:2]; old == 0 && len(g.ranges) < maxRanges {
			g.ranges = append(g.ranges, t)
		}
	case t.Op == Apply && old == 0 && len(args) > 0:
		first := args[0].ID * min(len(args)-1, 1)
		g.reads[first] = append(g.reads[first], t)
	}
	for _, arg := range args {
		g.scan(arg, how.within(t))
	}
}

// witness returns the position at which a ForAll fails, or a Least or Greatest is found.
func (b *Builder) witness(t *Term) *Term {
	if t.Op == First {
		return t
	}
	if b.skolems[t] == nil {
		b.skolems[t] = b.Var("witness", t.Args[0].Lo, num.Max(t.Args[0].Lo, t.Args[1].Hi))
	}
	return b.skolems[t]
}

// describe adds the axioms of t that need no position from elsewhere.
func (g *grounder) describe(t *Term, earlier []*Term) {
	if g.described[t] != 0 || (t.Op == ForAll && g.b.signs[t.ID]&denied == 0) {
		return
	}
	g.described[t] = g.b.signs[t.ID]
	if t.Op != Total && t.Op != Digest {
		g.witnesses = append(g.witnesses, g.b.witness(t))
	}
	for _, axiom := range g.b.definition(t, earlier) {
		g.add(axiom)
	}
}

// definition returns what t says of its witness, or how it compares with other sums.
func (b *Builder) definition(t *Term, earlier []*Term) (axioms []*Term) {
	lo, hi := t.Args[0], t.Args[1]
	switch t.Op {
	case ForAll:
		return []*Term{b.Or(t, b.And(b.Covers(t, b.witness(t)), b.Not(b.At(t, b.witness(t)))))}
	case First:
		return []*Term{b.Or(b.Eq(t, hi), b.And(b.Covers(t, t), b.At(t, t)))}
	case Least, Greatest:
		return []*Term{b.Implies(b.Lt(lo, hi), b.And(b.Covers(t, b.witness(t)), b.Eq(t, b.At(t, b.witness(t)))))}
	case Total:
		axioms = []*Term{b.Implies(b.Le(hi, lo), b.Eq(t, b.Int(0))), b.Implies(b.Eq(hi, b.Plus(lo, 1)), b.Eq(t, b.At(t, lo)))}
	}
	compared := 0
	for _, other := range earlier {
		if other.Op != t.Op || other.Func != t.Func || compared == maxComparable {
			continue
		}
		if compared++; t.Op == Total && other.K.Eq(t.K) && other.Args[2] == t.Args[2] {
			axioms = append(axioms, b.And(b.extends(t, other), b.extends(other, t)))
		}
		if index := int(t.K.Bits()); other.K.Eq(t.K) {
			alike := b.Range(ForAll, index, lo, hi, b.Eq(t.Args[2], b.At(other, b.Bound(index))))
			axioms = append(axioms, b.Implies(b.And(b.Eq(lo, other.Args[0]), b.Eq(hi, other.Args[1]), alike), b.Eq(t, other)))
		}
	}
	return axioms
}

// instanceAt returns what a ForAll, First, Least or Greatest says of one position.
func (b *Builder) instanceAt(t, position *Term) *Term {
	switch covered, element := b.Covers(t, position), b.At(t, position); t.Op {
	case ForAll:
		return b.Implies(b.And(t, covered), element)
	case First:
		return b.Implies(b.And(covered, element), b.Le(t, position))
	case Least:
		return b.Implies(covered, b.Le(t, element))
	default:
		return b.Implies(covered, b.Le(element, t))
	}
}

// extends says that a sum over one more element than another is that much more.
func (b *Builder) extends(t, shorter *Term) *Term {
	lo, hi := shorter.Args[0], shorter.Args[1]
	by := func(position, newLo, newHi *Term) *Term {
		return b.Implies(b.And(b.Le(lo, hi), b.Eq(t.Args[0], newLo), b.Eq(t.Args[1], newHi)), b.Eq(t, b.Add(shorter, b.At(t, position))))
	}
	return b.And(by(hi, lo, b.Plus(hi, 1)), by(b.Plus(lo, -1), b.Plus(lo, -1), hi))
}

func (g *grounder) instantiate(t *Term) {
	if t.Op == Digest || t.Op == Total || len(g.axioms) == maxAxioms || (t.Op == ForAll && g.b.signs[t.ID]&asserted == 0) {
		return
	}
	b := g.b
	for _, position := range g.positions(t) {
		if len(g.instances[t]) == maxInstances {
			return
		}
		covered := b.remember(covering, t, position, func() *Term { return b.Covers(t, position) })
		if covered.IsFalse() || position == t || position == b.skolems[t] || slices.Contains(g.instances[t], position) {
			continue
		}
		g.instances[t] = append(g.instances[t], position)
		g.add(b.instanceAt(t, position))
	}
}

// positions returns those worth trying for t: its start, those at which its body
// reads what the constraints read or meets an equation, and the witnesses of others.
func (g *grounder) positions(t *Term) []*Term {
	b := g.b
	bound := b.Bound(int(t.K.Bits()))
	positions := []*Term{t.Args[0]}
	solve := func(pattern, target *Term) {
		position := b.remember(int32(bound.ID), pattern, target, func() *Term {
			if gap, stride := b.solveFor(t, pattern, target); gap != nil {
				return b.Exactly(gap, stride)
			}
			return nil
		})
		if position != nil {
			positions = append(positions, position)
		}
	}
	for _, pattern := range b.patternsOf(t) {
		last := len(pattern.Args) - 1
		if pattern.Op == Eq {
			solve(pattern.Args[0], b.Const(pattern.K))
			continue
		}
		for _, read := range g.reads[pattern.Args[0].ID*min(last, 1)] {
			if len(read.Args) == len(pattern.Args) && slices.Equal(read.Args[:last], pattern.Args[:last]) && len(positions) < 4*maxInstances {
				solve(pattern.Args[last], read.Args[last])
			}
		}
	}
	return append(positions, g.witnesses...)
}

// solveFor returns the position in the range of t at which pattern equals target, as a gap
// to be divided by a stride. The gap is nil if pattern does not move evenly with the position.
func (b *Builder) solveFor(t, pattern, target *Term) (gap *Term, stride num.Int) {
	bound := b.Bound(int(t.K.Bits()))
	parts, _ := Addends(pattern)
	if i := slices.IndexFunc(parts, func(part Addend) bool { return part.Of == bound }); i >= 0 {
		if gap = b.Sub(target, b.Sub(pattern, b.Scale(parts[i].Coef, bound))); gap.IsClosed() {
			return gap, parts[i].Coef
		}
	}
	return nil, stride
}

// memo is the result of a question about two terms, and the requests that it took.
type memo struct {
	result   *Term
	requests int64
}

// covering is the question that Covers answers. That of solveFor is the ID of its variable.
const covering = -1

// remember computes a result only once, since the queries about one function ask the same
// again and again. It is paid for each time, so that a budget still bounds the number of queries.
func (b *Builder) remember(question int32, x, y *Term, compute func() *Term) *Term {
	key := [3]int32{question, int32(x.ID), int32(y.ID)}
	if known, found := b.memos[key]; found {
		b.Spend(known.requests)
		return known.result
	}
	before := b.requests
	result := compute()
	b.memos[key] = memo{result, b.requests - before}
	return result
}

// patternsOf returns the equations and reads in the body of t whose last argument moves with its position.
func (b *Builder) patternsOf(t *Term) []*Term {
	patterns, found := b.patterns[t]
	if !found {
		bound := b.Bound(int(t.K.Bits()))
		Walk(func(part *Term) bool {
			if (part.Op == Eq || part.Op == Apply) && len(part.Args) > 0 {
				if last := part.Args[len(part.Args)-1]; (last == bound || slices.Contains(last.Args, bound)) && len(patterns) < maxPatterns {
					patterns = append(patterns, part)
				}
			}
			return part.free&bound.free != 0
		}, t.Args[2])
		b.patterns[t] = patterns
	}
	return patterns
}
