package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// lastPass says how a loop came to its head: it was just entered, or a pass led
// here from a state in which before held. A step that may assume this is a step of
// 2-induction.
func (p *Prover) lastPass(s *summary, before *term.Term) *term.Term {
	b := p.b
	state := p.carried(s)
	comesFrom := func(obligation encode.Obligation, rename func(*term.Term) *term.Term) *term.Term {
		equal := make([]*term.Term, len(state))
		for i, x := range state {
			equal[i] = b.Eq(x, rename(obligation.Binding.Apply(x)))
		}
		return b.And(equal...)
	}
	entered := comesFrom(s.Obligations[0], func(t *term.Term) *term.Term { return t })
	if len(s.Obligations) == 1 {
		return entered
	}
	if s.earlier == nil {
		s.earlier = p.renamer(s.CutPoint)
	}
	return b.Or(entered, b.And(s.earlier.Rewrite(before), comesFrom(s.Obligations[1], s.earlier.Rewrite)))
}

// carried returns what a loop hands from one pass to the next, other than arrays.
func (p *Prover) carried(s *summary) []*term.Term {
	state := []*term.Term{s.Moved}
	for _, formal := range s.Vars {
		state = append(state, formal.Var)
	}
	return slices.Concat(state, s.Cells)
}

// renamer returns a Rewriter that replaces each leaf of a loop by a twin.
func (p *Prover) renamer(point *encode.CutPoint) *term.Rewriter {
	b, twins := p.b, map[*term.Func]*term.Func{}
	r := b.NewRewriter(func(t *term.Term, args []*term.Term) *term.Term {
		switch {
		case t.Op == term.Var:
			return b.Twin(t)
		case t.Op != term.Apply || t.Func.Birth < point.Birth:
			return nil
		case twins[t.Func] == nil:
			twin := *t.Func
			twin.Birth = b.Now()
			twins[t.Func] = b.NewFunc(twin)
		}
		return b.Apply(twins[t.Func], args...)
	})
	r.Keep = func(t *term.Term) bool { return t.Birth < point.Birth }
	return r
}

// Unfolding returns the Background of path in which each loop that allows it is a
// w that the solver can unfold, or nil if none does. The path must be that of the
// whole call, since w speaks of the state in which a loop ends.
func (p *Prover) Unfolding(path *term.Term) *term.Term {
	var from, to []*term.Term
	for _, s := range p.summaries {
		if w := p.while(s); w != nil {
			from, to = append(from, s.Uses[0].Holds), append(to, w)
		}
	}
	if from == nil {
		return nil
	}
	return p.Background(p.b.Substitution(from, to).Rewrite(path))
}

// while returns the w of a loop that is in no other, has none in it, and reads no
// memory that it writes; or nil.
func (p *Prover) while(s *summary) *term.Term {
	encloses := func(outer *summary) bool { return outer != s && outer.Birth <= s.Birth && s.Birth <= outer.End }
	if s.Kind != encode.LoopHead || len(s.Obligations) < 2 || slices.ContainsFunc(p.summaries, encloses) {
		return nil
	}
	loop := &term.Loop{Continue: s.Passes, Summary: p.b.And(s.proved...)}
	var start []*term.Term
	for _, x := range p.carried(s)[:1+len(s.Vars)] {
		loop.State, loop.Next = append(loop.State, x), append(loop.Next, s.Obligations[1].Binding.Apply(x))
		start = append(start, s.Obligations[0].Binding.Apply(x))
	}
	plain := true
	term.Walk(func(t *term.Term) bool {
		_, isUse := p.uses[t]
		plain = plain && !isUse && !t.IsRange() && (t.Op != term.Apply || t.Func.Birth < s.Birth)
		if t.Op == term.Var && t.Birth > s.Birth {
			loop.Locals = append(loop.Locals, t)
		}
		return t.Birth >= s.Birth
	}, append([]*term.Term{s.Passes}, loop.Next...)...)
	if !plain {
		return nil
	}
	return p.b.While(loop, start)
}
