package induct

import (
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/solver"
)

// sampler steers made-up inputs to values that meet the givens and reach a
// loop. Chance alone seldom gets past a test such as a == x.
type sampler struct {
	*solver.Solver
	b       *term.Builder
	matters term.Set // the terms in those conditions
}

// samplerFor returns nil if there is nothing to steer by.
func (p *Prover) samplerFor(point *summary) *sampler {
	conditions := p.b.And(p.given...)
	if point.Kind == encode.LoopHead {
		conditions = p.b.And(conditions, point.Obligations[0].Path)
	}
	s, made := p.samplers[conditions]
	if !made && !conditions.IsConst() && conditions.IsSmall(10*maxParts) {
		s = &sampler{Solver: solver.New(p.b), b: p.b}
		term.Walk(s.matters.Add, conditions)
		s.Assume(conditions)
		p.engine.Total.Steps -= s.Work()
	}
	p.samplers[conditions] = s
	return s
}

// bounds returns those that the conditions give to t.
func (s *sampler) bounds(t *term.Term) term.Interval {
	if s != nil && s.matters.Has(t) {
		if values := s.Values(t); len(values) > 0 {
			return term.Interval{Lo: values[0].Lo, Hi: values[len(values)-1].Hi}
		}
	}
	return t.Bounds()
}

// choose gives the leaf t the value nearest to v that the earlier choices seem to allow.
func (s *sampler) choose(t *term.Term, v num.Int) num.Int {
	if s == nil || t.IsBool || !s.matters.Has(t) {
		return v
	}
	var best, least num.Int
	for i, values := range s.Values(t) {
		nearest := values.Nearest(v)
		if distance := nearest.Sub(v).Abs(); i == 0 || distance.Less(least) {
			best, least = nearest, distance
		}
	}
	best = t.Bounds().Nearest(best)
	s.Assume(s.b.Eq(t, s.b.Const(best)))
	return best
}
