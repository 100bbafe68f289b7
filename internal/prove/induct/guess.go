package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
)

// guess fills the families of every CutPoint. It goes backwards, since what a later
// CutPoint needs on arrival is a claim about the earlier ones.
func (p *Prover) guess(level Level, goals []Goal, hints []*term.Term) {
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
	order = p.bearingOn(order, wanted)
	if slices.ContainsFunc(order, (*summary).isCalledFromLater) {
		order = slices.Concat(order, order)
	}
	for _, s := range order {
		if p.engine.PayForTerms(); p.engine.Exhausted() {
			return
		}
		o := p.gatherVocabulary(s, wanted, paths)
		s.families, s.failed = o.families(level), map[*term.Term]bool{}
		for _, obligation := range s.Obligations {
			for _, subgoal := range o.subgoals[:min(len(o.subgoals), maxSubgoals/4)] {
				wanted = appendNew(wanted, obligation.Binding.Apply(subgoal))
			}
			for _, x := range slices.Concat(o.state, o.elements()) {
				paths = appendNew(paths, obligation.Binding.Apply(x))
			}
		}
	}
}

// isCalledFromLater reports whether s starts a function that one written out after
// it calls. What it needs of that caller is known only once the caller has been passed.
func (s *summary) isCalledFromLater() bool {
	return s.Kind == encode.FunctionStart && slices.ContainsFunc(s.Obligations, func(obligation encode.Obligation) bool { return obligation.Path.Birth > s.End })
}

// fewCutPoints is how many CutPoints get summaries even if the claims do not depend on them.
const fewCutPoints = 6

// maxFollowed is the size of the largest cell whose history bearingOn follows.
const maxFollowed = 6

// bearingOn returns those of the CutPoints whose state the claims are computed from.
func (p *Prover) bearingOn(points []*summary, claims []*term.Term) []*summary {
	if len(points) <= fewCutPoints {
		return points
	}
	var seen term.Set
	bears := map[*summary]bool{}
	stop := p.engine.Total.Steps / 16 * 15
	for work := slices.Clone(claims); len(work) > 0 && p.engine.Total.Steps > stop; work = work[1:] {
		term.Walk(func(t *term.Term) bool {
			p.engine.Total.Steps--
			if p.engine.PayForTerms(); !seen.Add(t) || p.engine.Exhausted() {
				return false
			}
			if t.Op == term.Var || t.Op == term.Apply {
				for _, s := range points {
					if s.leaves(t) {
						bears[s] = true
						// Following a cell whose address is itself computed would have no end.
						for i := 0; i < len(s.Obligations) && (len(t.Args) == 0 || t.Args[0].IsConst()) && t.IsSmall(maxFollowed); i++ {
							work = append(work, s.Obligations[i].Binding.Apply(t))
						}
					}
				}
			}
			return true
		}, work[0])
	}
	// What a function may be called with decides what it returns.
	return slices.DeleteFunc(slices.Clone(points), func(s *summary) bool { return !bears[s] && s.Kind == encode.LoopHead })
}

// leaves reports whether the variable or cell t is one of the CutPoint's formals.
func (s *summary) leaves(t *term.Term) bool {
	return (t.Op == term.Var && t.Birth == s.Birth) || (t.Op == term.Apply && t.Func.Birth == s.Birth)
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
