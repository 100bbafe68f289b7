package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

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
	loop := &term.Loop{State: []*term.Term{s.Moved}, Continue: s.Passes, Summary: p.b.And(s.proved...)}
	for _, formal := range s.Vars {
		loop.State = append(loop.State, formal.Var)
	}
	var start []*term.Term
	for _, x := range loop.State {
		loop.Next = append(loop.Next, s.Obligations[1].Binding.Apply(x))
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
