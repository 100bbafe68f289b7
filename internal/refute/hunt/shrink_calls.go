package hunt

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// shrinkCalls takes calls out of a sequence, and makes those that stay simpler and more alike.
func (s *shrinker) shrinkCalls() {
	calls := func() []witness.Call { return s.best.in.Calls }
	if s.best.in.HasFailure() && !s.try((*mutant).dropFailures) {
		// The first call of the hunter's function may fail as well as a late one, which it takes many calls to get to.
		if first := slices.IndexFunc(calls(), func(c witness.Call) bool { return c.Func == s.h.fn }); first >= 0 && first < len(calls())-1 {
			s.try(func(d *mutant) { d.Calls, d.Calls[first].Fails = d.Calls[:first+1], 1 })
		}
	}
	s.simplifyCallbacks()
	for size := len(calls()) / 2; size > 0; size /= 2 {
		for end := len(calls()) - 1; end >= size && !s.spent(); end = min(end-size, len(calls())-1) {
			if s.try(func(d *mutant) { d.Calls = slices.Delete(d.Calls, end-size, end) }) {
				continue
			}
			if size == 1 && !s.skipResults(end-1) {
				s.bypass(end - 1)
			}
			end = s.skipRepeats(end, size)
		}
	}
	for k := 0; k < len(calls()) && !s.spent(); k++ {
		if calls()[k].Fails > 0 && s.try(func(d *mutant) { d.Calls[k].Fails = 0 }) {
			continue
		}
		s.useEarlierFunction(k)
		if model := calls()[min(k, len(calls())-1)]; !slices.ContainsFunc(calls()[:k], func(c witness.Call) bool { return c.Func == model.Func }) {
			s.makeAlike(model)
		}
	}
}

// shortenSetUp tries the last call of a long sequence, once and twice, after the cheapest of the pool.
// Taking calls out does not get there if it is a count that matters, such as that of a full container.
func (s *shrinker) shortenSetUp() {
	const longSequence, setUps = 8, 32
	long := s.best.in
	if len(long.Calls) <= longSequence {
		return
	}
	pool := slices.SortedStableFunc(slices.Values(s.h.library.pool), func(a, b *trial) int { return cmp.Compare(a.cost, b.cost) })
	pool = slices.DeleteFunc(pool, func(t *trial) bool {
		return t.in.HasFailure() || 2*len(t.in.Calls) > len(long.Calls) || len(t.holds) == 0 && len(s.h.library.api.Types) > 0
	})
	for i := 0; i < 2*min(len(pool), setUps) && s.best.in == long && !s.spent(); i++ {
		d := pool[i/2].mutant()
		last := d.borrow(long, long.Calls[len(long.Calls)-1:])[0]
		d.Calls = append(d.Calls, slices.Repeat([]witness.Call{last}, 1+i%2)...)
		// The run chooses the objects for the last call.
		t, _ := s.h.execute(d.Input, modest, s.best.roomyLimit(), nil)
		s.try(func(d *mutant) { *d = *t.mutant() })
	}
}

// skipRepeats moves end back over calls that are the same as those before it, whose removal has been tried.
func (s *shrinker) skipRepeats(end, size int) int {
	calls := s.best.in.Calls
	for end < len(calls) && end >= 2*size && slices.EqualFunc(calls[end-2*size:end-size], calls[end-size:end], witness.Call.Repeats) {
		end -= size
	}
	return end
}

// skipResults takes out call k, along with the turns of a callback that it was passed and may have used up.
func (s *shrinker) skipResults(k int) bool {
	for _, arg := range s.best.in.Calls[k].Args {
		if arg.Object == 0 || s.best.in.Objects[arg.Object-1].Role != witness.Callback {
			continue
		}
		results := s.best.in.Objects[arg.Object-1].Results()
		for used := 1; used < len(results); used++ {
			if s.try(func(d *mutant) {
				d.Calls = slices.Delete(d.Calls, k, k+1)
				for turn, result := range slices.Concat(results[used:], results[:used]) {
					d.object(arg.Object - 1).Cells[int64(turn)*witness.ResultSpacing] = result
				}
			}) {
				return true
			}
		}
	}
	return false
}

// bypass takes out call k, and passes an older object of the same type wherever its result was passed.
func (s *shrinker) bypass(k int) {
	in := s.best.in
	made := slices.Clone(in.Calls[k].Args)
	for _, out := range in.Calls[k].Outputs {
		made = append(made, witness.Scalar{Object: out.Handle})
	}
	isHeld := func(o *witness.Object) bool { return o.Role == witness.Handle || o.Role == witness.Storage }
	for _, p := range made {
		if p.Object == 0 || !isHeld(in.Objects[p.Object-1]) {
			continue
		}
		older := p.Object - 2 // the nearest, since that is likely to be in the most similar state
		for older >= 0 && (!isHeld(in.Objects[older]) || !ir.Compatible(in.Objects[older].Elem, in.Objects[p.Object-1].Elem)) {
			older--
		}
		if older >= 0 && s.try(func(d *mutant) {
			d.Calls = slices.Delete(d.Calls, k, k+1)
			d.redirect(func(q witness.Scalar) witness.Scalar {
				if q.Object == p.Object {
					q.Object = older + 1
				}
				return q
			})
		}) {
			return
		}
	}
}

// useEarlierFunction replaces the function of call k by one of the same type that the header declares
// earlier, and so is likely to be more basic. The last call may also become one of the hunter's own function.
func (s *shrinker) useEarlierFunction(k int) {
	const mostCalls = 8
	calls, candidates := s.best.in.Calls, []*ir.Function{s.h.fn}
	if len(calls) > mostCalls || calls[k].Func == nil || calls[k].Func == s.h.fn {
		return
	}
	for _, f := range s.h.library.api.Functions {
		if f.Function == calls[k].Func || k == len(calls)-1 {
			break
		}
		candidates = append(candidates, f.Function)
	}
	tries := 0
	for _, fn := range candidates {
		if !isCallable(s.h.library.api.Function(fn)) || !ir.Callable(fn.Type, calls[k].Func.Type) || fn == s.h.fn && k < len(calls)-1 {
			continue
		}
		if tries++; tries > 3 || s.try(func(d *mutant) { d.Calls[k].Func = fn }) {
			return
		}
	}
}

// makeAlike gives all the calls of one function the arguments of the first.
func (s *shrinker) makeAlike(model witness.Call) {
	const few = 3
	differing := 0
	for _, c := range s.best.in.Calls {
		if c.Func == model.Func && !c.Repeats(model) {
			differing++
		}
	}
	if model.Func == nil || differing < few {
		return
	}
	for _, withData := range []bool{false, true} {
		if s.try(func(d *mutant) {
			for _, c := range d.Calls {
				for i := 0; c.Func == model.Func && i < len(c.Args); i++ {
					c.Args[i] = model.Args[i]
					if p := c.Args[i]; !withData && (p.Object == 0 || d.Objects[p.Object-1].IsArray() && !d.Objects[p.Object-1].IsVariable()) {
						c.Args[i] = witness.Scalar{}
					}
				}
			}
		}) {
			return
		}
	}
}

// fillBuffers makes each array as long as the argument after it says, as a careful client
// would. Shrinking leaves only the elements that this one run touches.
func (s *shrinker) fillBuffers() {
	for k := 0; k < len(s.best.in.Calls); k++ {
		for i := 1; k < len(s.best.in.Calls) && i < len(s.best.in.Calls[k].Args); i++ {
			c := s.best.in.Calls[k]
			p, n := c.Args[i-1], int64(c.Args[i].Bits)
			if p.Object == 0 || c.Params()[i].Kind != ir.Int || c.Params()[i-1].IsRecord() || n > maxGrowth {
				continue
			}
			if o := s.best.in.Objects[p.Object-1]; o.IsArray() && !o.IsVariable() && o.Count < n {
				s.deadline += s.best.cost
				s.try(func(d *mutant) { d.resize(p.Object-1, n) })
			}
		}
	}
}
