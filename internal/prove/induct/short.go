package induct

import (
	"maps"
	"math/rand/v2"
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// Limits on the runs with short arrays.
const (
	shortRuns     = 120
	shortAttempts = 6 * shortRuns // not every input meets the givens
	shortRunSteps = 20 * runSteps
	longestRange  = 24 // that is evaluated
	fewGivens     = 8
	sharedEnd     = 192 // the offset at which an array ends that all arguments point into
	redraws       = 12  // of the inputs that one given speaks of
)

// layout is where a run puts the arrays of its arguments, if the context lets them share an object.
type layout uint8

const (
	apart       layout = iota
	overlapping        // in one array
	evenFirst          // side by side, in two members of a struct
	oddFirst
)

var layouts = []layout{apart, overlapping, apart, evenFirst, overlapping, oddFirst}

// simulateShort runs the constraints on short arrays that meet the givens, and reports whether it found any.
func (p *Prover) simulateShort(afterRun func(*frame)) bool {
	random := rand.New(rand.NewPCG(3, uint64(len(p.summaries)))) //nolint:gosec // it must repeat
	// Many givens are hard to meet by chance, and would leave only the plainest runs.
	given := slices.Clone(p.given)
	if len(given) > fewGivens {
		given = slices.DeleteFunc(given, isIncidental)
	}
	made := 0
	for attempt := 0; attempt < shortAttempts && made < shortRuns && !p.engine.Exhausted(); attempt++ {
		s := &simulation{Prover: p, random: random, short: true, layout: layouts[attempt%len(layouts)], spread: []int64{3, 5, 4, 7, 9}[attempt%5]}
		if f := (&frame{simulation: s}); !slices.ContainsFunc(given, func(t *term.Term) bool { return !f.meet(t) }) {
			made++
			f.explore()
			afterRun(f)
		}
		p.engine.Total.Steps -= int64(s.steps / 8)
	}
	return made > 0
}

// meet draws the inputs that no earlier given speaks of, until this one holds.
func (f *frame) meet(given *term.Term) bool {
	before := maps.Clone(f.values)
	f.meeting = true
	defer func() { f.meeting, f.redrawing = false, false }()
	for range redraws {
		if f.draws = 0; f.holds(given) {
			return true
		}
		if f.draws == 0 {
			break
		}
		f.values, f.redrawing = maps.Clone(before), true
	}
	return false
}

// shortValue makes up an input: a small number, or an element of an array that is sorted now and then.
func (f *frame) shortValue(t *term.Term) num.Int {
	f.draws++
	v := f.random.Int64N(f.spread + 1)
	switch bytes, pointer := f.system.BytesFrom(t); {
	case f.layout != apart && t.Op == term.Var && encode.IsObject(t):
		return t.Hi
	case bytes != nil && f.layout == evenFirst+layout(1-pointer%2):
		return num.Of(sharedEnd)
	case bytes != nil && f.layout != apart:
		return t.Bounds().Nearest(num.Of(sharedEnd).Sub(f.value(bytes)))
	case t.IsBool || encode.IsObject(t):
		return f.randomValue(t)
	case f.system.IsCount(t) && !f.redrawing:
		if v += f.spread + 2; f.layout == overlapping { // room for any index, unless that keeps the arguments apart
			v = f.spread + f.random.Int64N(3)
		}
	case t.Op == term.Apply && len(t.Args) == 2 && f.system.IsNumber(t) && !f.system.IsCount(t):
		v = f.elementValue(t)
	case f.random.IntN(3) == 0:
		v = f.spread
	}
	return t.Bounds().Nearest(num.Of(v))
}

// elementValue makes up the number in a cell. The cells of one object share a seed, which
// is kept at an offset that nothing reads, and which says whether and how they are ordered.
func (f *frame) elementValue(cell *term.Term) int64 {
	const seedOffset, farthest = -1 << 40, 2 * sharedEnd
	if cell.Args[1].Is(seedOffset) {
		return f.random.Int64N(1 << 7)
	}
	if !f.meeting && f.random.IntN(5) == 0 {
		return f.random.Int64N(160) - 40 // no given speaks of this cell, so it must not look like those that one does
	}
	seed := f.value(f.b.Apply(cell.Func, cell.Args[0], f.b.Int(seedOffset))).Bits()
	least, width := int64(seed&1), []int64{3, 6, 12, 60}[seed>>1&3]
	switch order := seed >> 3 & 7; {
	case order == 0:
		least -= width / 2
	case order <= 2 && f.random.IntN(4) > 0:
		return f.spread // as many arguments are, so that a search finds something
	case order >= 5:
		least -= int64(seed>>6) * width / 2
		steps, rise := rand.New(rand.NewPCG(seed, cell.Args[0].K.Bits())), int64(0) //nolint:gosec // it must repeat
		for range min(cell.Args[1].K.Bits(), farthest) {
			rise += steps.Int64N(width) * (steps.Int64N(4) / 3) / 2
		}
		if order == 5 {
			return 8*width - rise
		}
		return least + rise
	}
	return least + f.random.Int64N(width)
}

// fold evaluates a range operation element by element.
func (f *frame) fold(t *term.Term) num.Int {
	lo, hi := f.value(t.Args[0]), f.value(t.Args[1])
	var result num.Int
	for k, count := lo, 0; k.Less(hi); k, count = k.Add(num.One), count+1 {
		if count == longestRange || t.Op == term.Digest || f.stuck {
			return f.in(nil, t)
		}
		switch v := f.value(f.b.At(t, f.b.Const(k))); {
		case t.Op == term.ForAll && v.Is(0):
			return num.Zero
		case t.Op == term.First && !v.Is(0):
			return k
		case t.Op == term.Total:
			result = result.Add(v)
		case count == 0, t.Op == term.Least && v.Less(result), t.Op == term.Greatest && result.Less(v):
			result = v
		}
	}
	switch t.Op {
	case term.ForAll:
		return num.One
	case term.First:
		return hi
	}
	return result
}
