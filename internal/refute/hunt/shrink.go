package hunt

import (
	"math"
	"slices"
	"strconv"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Shrinking one input may take shrinkWork, and shrinkRuns times the cost of its run.
const (
	shrinkWork = 400_000
	shrinkRuns = 4
	// sequenceRuns is how many more runs a sequence of calls gets, unless it has been shrunk for another line.
	sequenceRuns = 100
	// modelRuns is all that an input gets that was made from a model.
	modelRuns = 32
)

// A checker runs a parent, and reports whether it has some property.
type checker func(parent *witness.Input, limit int64) (*trial, bool)

// shrinker makes an input simpler for as long as it keeps some property.
type shrinker struct {
	h     *Hunter
	best  *trial
	check checker
	// model, if set, is an input that has been shrunk already. What is the same as there is left alone.
	model    *witness.Input
	deadline int64
	progress bool
}

// shrink returns the simplest run that it finds with the property that t has, or
// nil if t does not have it after all.
func (h *Hunter) shrink(t *trial, check checker) *trial {
	best, ok := check(t.in, t.roomyLimit())
	if !ok {
		return nil
	}
	s := shrinker{h: h, best: best, check: check, deadline: h.work + shrinkWork + shrinkRuns*best.cost}
	if s.model = t.model; s.model != nil {
		s.deadline = h.work + modelRuns*best.cost
	}
	if h.library != nil && !t.isShrunk {
		s.deadline += sequenceRuns * best.cost
		s.shortenSetUp()
	}
	for round := 0; round < 4; round++ {
		s.progress = false
		s.shrinkCalls()
		s.shortenLoops()
		s.shrinkText()
		s.zero(0, len(s.best.slots))
		s.shrinkPointers()
		s.shrinkArrays()
		s.shrinkNumbers()
		if !s.progress {
			break
		}
	}
	return s.polish()
}

// polish makes a shrunk input easier to read, and returns its run.
func (s *shrinker) polish() *trial {
	s.deadline = max(s.deadline, s.h.work) + 2*s.best.cost
	s.avoidNull()
	s.terminateStrings()
	s.fillBuffers()
	s.passSampledString()
	return s.best
}

// shortenLoops tries small values for what may be the counts of a costly call. The
// other steps go through its input piece by piece, and would run out of work.
func (s *shrinker) shortenLoops() {
	const costly, mostCounts, few = shrinkWork / 64, 4, 3
	for i, counts := 0, 0; i < s.best.numRead && counts < mostCounts && s.best.cost > costly && !s.h.whole; i++ {
		at := s.best.slots[i]
		if n := valueAt(s.best.in, at).Bits; at.isInteger() && !at.isText() && at.kind <= cellSlot && few < n && n <= maxGrowth {
			counts++
			_ = s.trySet(at, integer(1)) || s.trySet(at, integer(few))
		}
	}
}

// terminateStrings gives back the NUL to text that was cut short of it, since a string is easier to read.
func (s *shrinker) terminateStrings() {
	for i := 0; i < len(s.best.in.Objects); i++ {
		if o := s.best.in.Objects[i]; o.IsArray() && witness.IsText(o.Elem) && int64(len(stringAt(o, 0))) == o.Count {
			s.try(func(d *mutant) { d.resize(i, o.Count+1) })
		}
	}
}

func (s *shrinker) spent() bool { return s.h.work >= s.deadline || s.h.ctx.Err() != nil }

// try keeps an edit if the property survives it.
func (s *shrinker) try(apply edit) bool {
	if s.spent() {
		return false
	}
	d := s.best.mutant()
	apply(d)
	t, ok := s.check(d.Input, s.best.roomyLimit())
	if ok {
		s.best, s.progress = t, true
	}
	return ok
}

// trySet is try for a new value in a slot, which an earlier edit may have done away with.
func (s *shrinker) trySet(at slot, v witness.Scalar) bool {
	return slices.ContainsFunc(s.best.slots, at.same) && s.try(func(d *mutant) { d.set(at, v) })
}

// shrinkText drops failed allocations, words of the command line and pieces of standard input.
func (s *shrinker) shrinkText() {
	for i := len(s.best.in.FailedAllocations) - 1; i >= 0; i-- {
		s.try(func(d *mutant) { d.FailedAllocations = slices.Delete(slices.Clone(d.FailedAllocations), i, i+1) })
	}
	if argv := s.best.in.Argv; len(argv) > 0 && argv[0] != programName {
		s.try(func(d *mutant) { d.setWord(0, []byte(programName)) })
	}
	for i := len(s.best.in.Argv) - 1; i > 0; i-- {
		if s.try(func(d *mutant) { d.Argv = slices.Delete(slices.Clone(d.Argv), i, i+1) }) {
			continue
		}
		word := s.best.in.Argv[i]
		if _, err := strconv.Atoi(word); err != nil && !s.try(func(d *mutant) { d.setWord(i, []byte("0")) }) && !s.try(func(d *mutant) { d.setWord(i, []byte("1")) }) {
			s.cut(func() []byte { return []byte(s.best.in.Argv[i]) }, func(d *mutant, text []byte) { d.setWord(i, text) })
		}
	}
	s.cut(func() []byte { return s.best.in.Stdin }, func(d *mutant, text []byte) { d.Stdin = text })
}

// cut removes pieces of a text, the large ones first.
func (s *shrinker) cut(get func() []byte, set func(*mutant, []byte)) {
	for size := len(get()); size > 0; size /= 2 {
		for end := len(get()); end >= size && !s.spent(); end = min(end-size, len(get())) {
			s.try(func(d *mutant) { set(d, slices.Concat(get()[:end-size], get()[end:])) })
		}
	}
}

// zero clears as many of the numbers in a range of slots as it can, many at a time.
func (s *shrinker) zero(from, to int) {
	to = min(to, len(s.best.slots))
	var set []slot
	for _, at := range s.best.slots[min(from, to):to] {
		if at.isNumber() && !s.isTypical(at) && (at.kind <= randSlot || at.kind == wordSlot) && valueAt(s.best.in, at).Bits != 0 {
			set = append(set, at)
		}
	}
	// What is left goes one at a time, in shrinkNumbers.
	if len(set) < 3 || s.spent() || s.try(func(d *mutant) {
		for _, at := range set {
			d.set(at, witness.Scalar{})
		}
	}) {
		return
	}
	// The later half goes first, since a change to it cannot move the earlier one.
	middle := from + slices.IndexFunc(s.best.slots[from:], set[len(set)/2].same)
	s.zero(middle, to)
	s.zero(from, middle)
}

// shrinkPointers makes pointers null, or else gives them objects of their own, and shortens lists.
func (s *shrinker) shrinkPointers() {
	for i := 0; i < len(s.best.slots) && !s.spent(); i++ {
		at := s.best.slots[i]
		if !at.isPointer() || s.isTypical(at) {
			continue
		}
		p := valueAt(s.best.in, at)
		if p.Object == 0 || s.trySet(at, witness.Scalar{}) {
			continue
		}
		o := s.best.in.Objects[p.Object-1]
		if elem, _ := o.Layout(); elem == nil {
			continue
		}
		if at.typ.Elem.Kind == ir.Void && p.Bits == 0 && o.IsArray() && o.Elem.IsChar() && s.retype(p.Object-1) {
			continue
		}
		if o.Global != nil || p.Bits != 0 || at.typ.Elem.Size > 0 && !ir.Compatible(o.Elem, at.typ.Elem) || s.isShared(i, p) {
			if !s.try(func(d *mutant) { d.set(at, d.add(detach(o, int64(p.Bits), at.typ.Elem))) }) && p.Bits != 0 && o.Global != nil {
				s.trySet(at, witness.Scalar{Object: p.Object})
			}
			continue
		}
		for _, offset := range o.Offsets() {
			if next := o.Cells[offset]; next.Value.Object > p.Object && ir.Compatible(next.Type, at.typ) && s.trySet(at, next.Value) {
				i--
				break
			}
		}
	}
}

// retype gives bytes behind a void * the type of a struct that the code takes them for.
func (s *shrinker) retype(object int) bool {
	o := s.best.in.Objects[object]
	i := slices.IndexFunc(s.h.words.pointees, func(t *ir.Type) bool { return t.IsRecord() && !isStream(t) && t.Size <= o.Count && !s.h.gen.isOwned(t) })
	return i >= 0 && s.try(func(d *mutant) {
		elem := s.h.words.pointees[i]
		d.object(object).Elem, d.object(object).Count = elem, o.Count/elem.Size
	})
}

// isShared reports whether a slot before slot i points to the same object as p.
func (s *shrinker) isShared(i int, p witness.Scalar) bool {
	return slices.ContainsFunc(s.best.slots[:i], func(at slot) bool { return at.isPointer() && valueAt(s.best.in, at).Object == p.Object })
}

// detach returns a new array of elem with the contents of o from offset on.
func detach(o *witness.Object, offset int64, elem *ir.Type) *witness.Object {
	if elem.Size == 0 {
		elem, _ = o.Layout()
	}
	end := o.Size()
	if elem.IsScalar() {
		_, end = o.Row(offset)
	} else if o.Global != nil || !ir.Compatible(o.Elem, elem) {
		end = offset + elem.Size
	}
	copied := &witness.Object{Elem: elem, Count: max((end-offset)/elem.Size, 1), Cells: map[int64]witness.Cell{}}
	for at, cell := range o.Cells {
		if at >= offset {
			copied.Cells[at-offset] = cell
		}
	}
	return copied
}

// shrinkArrays cuts the caller's arrays short, and takes elements out of them.
func (s *shrinker) shrinkArrays() {
	for i := 0; i < len(s.best.in.Objects) && !s.spent(); i++ {
		count := func() int64 {
			if i >= len(s.best.in.Objects) || !s.best.in.Objects[i].IsArray() || s.isArgv(i) || s.hasModel(i) || s.isSampled(i) {
				return 0
			}
			return s.best.in.Objects[i].Count
		}
		if count() < 2 || s.try(func(d *mutant) { d.resize(i, 1) }) {
			continue
		}
		for size := count() / 2; size > 0; size /= 2 {
			for end := count(); end >= size && size < count() && !s.spent(); end = min(end-size, count()) {
				s.remove(i, end-size, size)
			}
		}
	}
}

func (s *shrinker) isArgv(object int) bool {
	return s.h.gen.argv && !s.h.whole && object < len(s.best.in.Argv)+len(s.best.in.Args)-1
}

// remove takes n elements out of an array, alone or with what says how long it is.
func (s *shrinker) remove(object int, at, n int64) {
	if s.try(func(d *mutant) { d.splice(object, at, -n) }) {
		return
	}
	count := s.best.in.Objects[object].Count
	var lengths []slot
	for _, length := range s.best.slots {
		if v := int64(valueAt(s.best.in, length).Bits); length.isInteger() && length.kind == argSlot && n <= v && count-2 <= v && v <= count {
			lengths = append(lengths, length)
		}
	}
	if len(lengths) == 0 {
		return
	}
	s.try(func(d *mutant) {
		for _, length := range lengths {
			d.move(length, float64(-n))
		}
		for i, o := range d.Objects {
			if o.IsArray() && o.Count == count {
				d.splice(i, at, -n)
			}
		}
	})
}

func (s *shrinker) shrinkNumbers() {
	for i := 0; i < len(s.best.slots) && !s.spent(); i++ {
		at := s.best.slots[i]
		switch {
		case !at.isNumber() || at.kind == argcSlot || s.isTypical(at):
		case at.isText():
			s.shrinkLetter(at)
		case valueAt(s.best.in, at).Bits == 0:
		case at.typ.Kind == ir.Float:
			s.shrinkFloat(at)
		default:
			s.shrinkInteger(i)
		}
	}
}

// shrinkLetter prefers the end of the string, and then what is easy to read.
func (s *shrinker) shrinkLetter(at slot) {
	now, letters := byte(valueAt(s.best.in, at).Bits), "\x00ab0 1A"
	if at.kind == byteSlot || at.kind == letterSlot {
		letters = letters[1:]
	}
	for _, c := range []byte(letters) {
		if c == now || s.trySet(at, integer(int64(c))) {
			return
		}
		if ' ' <= now && now <= '~' && c == '0' {
			return
		}
	}
}

func (s *shrinker) shrinkFloat(at slot) {
	now := math.Float64frombits(valueAt(s.best.in, at).Bits)
	candidates := []float64{0, 1, -1, 2, -2, 0.5, 10, -10, 100}
	for digits := range 6 {
		rounded, _ := strconv.ParseFloat(strconv.FormatFloat(now, 'e', digits, 64), 64)
		candidates = append(candidates, rounded)
	}
	if math.IsNaN(now) || math.IsInf(now, 0) {
		candidates = candidates[:3]
	}
	for _, f := range slices.Compact(candidates) {
		if v := floating(f, at.typ); v.Bits == math.Float64bits(now) || s.trySet(at, v) {
			return
		}
	}
}

// shrinkInteger moves slot i towards zero: alone, and then with the slots that
// are close to it, which a comparison may tie it to.
func (s *shrinker) shrinkInteger(i int) {
	at := s.best.slots[i]
	if s.lower(i, nil) || i >= len(s.best.slots) || !s.best.slots[i].same(at) {
		return
	}
	now := valueAt(s.best.in, at).Bits
	var tied []slot
	for _, other := range s.best.slots[i+1:] {
		if v := valueAt(s.best.in, other).Bits; other.isInteger() && !other.isText() && v-now+1 <= 2 && v != 0 {
			tied = append(tied, other)
		}
	}
	if len(tied) > 0 {
		s.lower(i, tied)
	}
}

// lower looks for the least magnitude of slot i, and moves the tied slots by as
// much. It reports whether it reached one of the very smallest.
func (s *shrinker) lower(i int, tied []slot) bool {
	at := s.best.slots[i]
	now := valueAt(s.best.in, at).Bits
	shape := len(s.best.slots)
	try := func(v uint64) bool {
		// Once the input has another shape, the tied slots mean something else.
		if len(s.best.slots) != shape {
			tied = nil
		}
		return i < len(s.best.slots) && s.best.slots[i].same(at) && s.try(func(d *mutant) {
			for _, other := range tied {
				d.set(other, witness.Scalar{Bits: d.get(other).Bits + v - d.get(at).Bits})
			}
			d.set(at, witness.Scalar{Bits: v})
		})
	}
	for n := range int64(4) {
		if v := nth(n, at.typ).Bits; v == now || try(v) {
			return v != now || n == 0
		}
	}
	sign, high := uint64(1), now
	if at.typ.Signed && int64(now) < 0 {
		if sign, high = math.MaxUint64, -now; high <= math.MaxInt64 && at.typ.Wrap(high) == high && try(high) {
			sign = 1
		}
	}
	// A large number may matter only by its remainder.
	for small := uint64(3); high > 1<<16 && small <= 10; small++ {
		if try(sign * small) {
			return true
		}
	}
	// Most numbers are either far too large or at a threshold already.
	low := uint64(1)
	if high > 16 && try(sign*8) {
		high = 8
	} else if high > 2 && try(sign*(high-1)) {
		high--
	} else if high > 4 && try(sign*(high/2)) {
		high /= 2
	} else {
		return false
	}
	for low+1 < high && !s.spent() {
		middle := low + (high-low)/2
		if high/low > 16 {
			middle = uint64(math.Sqrt(float64(low)) * math.Sqrt(float64(high)))
		}
		if try(sign * middle) {
			high = middle
		} else {
			low = middle
		}
	}
	return false
}
