package solver

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
)

// settle propagates, and unfolds the w's that the store says must hold. One
// unfolding may force the next without end, so it at most doubles their number.
func (s *Solver) settle() bool {
	for allowed := len(s.unfoldings) + 1; s.propagate(); allowed-- {
		w := s.pendingLoop()
		if w == nil || allowed == 0 || s.exhausted() {
			return true
		}
		s.node(w).unfolded = true
		s.unfoldings = append(s.unfoldings, w)
		if !s.post(s.unfold(w), s.why(w)) {
			break
		}
	}
	return false
}

// pendingLoop returns a w that must hold and is not unfolded yet, or nil.
func (s *store) pendingLoop() *term.Term {
	s.work += int64(len(s.loops) / 16)
	for _, w := range s.loops {
		if s.isTrue(w) && !s.node(w).unfolded {
			return w
		}
	}
	return nil
}

// unfold returns what w means: its summary holds, and either the loop stops at
// once, or it makes one pass and a new w goes on from there.
//
// The rules of w are then those of this disjunction. Where the store shows the
// loop's condition, or that the result cannot be the start, the body is posted.
// Where it shows the opposite, or that the body is impossible, the result is the start.
func (s *Solver) unfold(w *term.Term) *term.Term {
	b, loop := s.b, w.Loop
	size := b.Size()
	values := slices.Clone(w.Args)
	for _, local := range loop.Locals {
		values = append(values, b.Twin(local))
	}
	atStart := b.Substitution(slices.Concat(loop.State, loop.Locals), values)
	passes := atStart.Rewrite(loop.Continue)

	var stops []*term.Term
	known := []*term.Term{loop.Summary}
	for i, result := range loop.State {
		stops = append(stops, b.Eq(result, w.Args[i]))
		// A counter that only moves one way cannot come back, so its result bounds the passes.
		if step := b.Sub(loop.Next[i], result); step.Lo.Sign() >= 0 {
			known = append(known, b.Le(w.Args[i], result))
		} else if step.Hi.Sign() <= 0 {
			known = append(known, b.Le(result, w.Args[i]))
		}
	}
	if len(loop.Locals) == 0 {
		// With locals, another choice of them may stop the loop where this one goes on.
		stops = append(stops, b.Not(passes))
	}
	stopped := b.And(stops...)
	meaning := b.And(b.And(known...), b.Or(stopped, b.And(passes, b.While(loop, atStart.All(loop.Next)))))
	s.work += int64(4 * (b.Size() - size))
	return meaning
}
