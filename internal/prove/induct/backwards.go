package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// guess fills the templates of every CutPoint. It goes backwards, since what a later
// CutPoint needs on arrival is a claim about the earlier ones.
func (p *Prover) guess(goals []Goal, hints []*term.Term, templates func(*vocabulary) []template) {
	var paths []*term.Term
	wanted := slices.Clone(hints)
	var listed term.Set
	for _, goal := range goals {
		if paths = appendNew(paths, goal.Path); listed.Add(goal.Claim) && !goal.Claim.IsConst() {
			wanted = append(wanted, goal.Claim)
		}
	}
	for _, s := range p.summaries {
		for _, obligation := range s.Obligations {
			paths = appendNew(paths, obligation.Path)
		}
	}
	order := slices.DeleteFunc(slices.Clone(p.summaries), func(s *summary) bool { return s.Kind == encode.OpaqueCall })
	slices.SortStableFunc(order, func(x, y *summary) int { return y.End - x.End })
	for _, s := range order {
		if p.engine.PayForTerms(); p.engine.Exhausted() {
			return
		}
		v := p.gatherVocabulary(s, wanted, paths)
		s.templates, s.failed = templates(v), map[*term.Term]bool{}
		for _, obligation := range s.Obligations {
			for _, subgoal := range v.subgoals[:min(len(v.subgoals), maxSubgoals/4)] {
				wanted = appendNew(wanted, obligation.Binding.Apply(subgoal))
			}
			for _, x := range slices.Concat(v.state, v.elements()) {
				paths = appendNew(paths, obligation.Binding.Apply(x))
			}
		}
	}
}

func appendNew(list []*term.Term, t *term.Term) []*term.Term {
	if t.IsConst() || slices.Contains(list, t) {
		return list
	}
	return append(list, t)
}

// unwrapped returns t as it is in the executions where nothing wraps, which are the ones to guess by.
func (p *Prover) unwrapped(t *term.Term) *term.Term {
	if p.unwrapper == nil {
		p.unwrapper = p.b.NewRewriter(func(t *term.Term, _ []*term.Term) *term.Term {
			if w, wraps := term.AsWrapped(t); wraps {
				return p.unwrapped(p.b.Linear(w.Constant.Add(w.Bias), w.Parts...))
			}
			return nil
		})
	}
	return p.unwrapper.Rewrite(t)
}
