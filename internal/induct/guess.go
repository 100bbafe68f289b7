package induct

import (
	"slices"

	"github.com/invsift/invsift/internal/encode"
	"github.com/invsift/invsift/internal/term"
)

// guess fills the families of every Site. It goes backwards, since what a later
// Site needs on arrival is a claim about the earlier ones.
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
		for _, duty := range s.Duties {
			paths = appendNew(paths, duty.Path)
		}
	}
	order := slices.Clone(p.summaries)
	slices.SortStableFunc(order, func(x, y *summary) int { return y.End - x.End })
	order = p.bearingOn(order, wanted)
	if slices.ContainsFunc(order, (*summary).isCalledFromLater) {
		order = slices.Concat(order, order)
	}
	for _, s := range order {
		if p.engine.PayForTerms(); p.engine.Exhausted() {
			return
		}
		o := p.mine(s, wanted, paths)
		s.families, s.failed = o.families(level), map[*term.Term]bool{}
		for _, duty := range s.Duties {
			for _, wish := range o.wishes[:min(len(o.wishes), maxWishes/4)] {
				wanted = appendNew(wanted, duty.Binding.Apply(wish))
			}
			for _, x := range slices.Concat(o.state, o.elements()) {
				paths = appendNew(paths, duty.Binding.Apply(x))
			}
		}
	}
}

// isCalledFromLater reports whether s starts a function that one written out after
// it calls. What it needs of that caller is known only once the caller has been passed.
func (s *summary) isCalledFromLater() bool {
	return s.Kind == encode.FunctionStart && slices.ContainsFunc(s.Duties, func(duty encode.Duty) bool { return duty.Path.Birth > s.End })
}

// fewSites is how many Sites get summaries even if the claims do not depend on them.
const fewSites = 6

// maxFollowed is the size of the largest cell whose history bearingOn follows.
const maxFollowed = 6

// bearingOn returns those of the Sites whose state the claims are computed from.
func (p *Prover) bearingOn(sites []*summary, claims []*term.Term) []*summary {
	if len(sites) <= fewSites {
		return sites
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
				for _, s := range sites {
					if s.leaves(t) {
						bears[s] = true
						// Following a cell whose address is itself computed would have no end.
						for i := 0; i < len(s.Duties) && (len(t.Args) == 0 || t.Args[0].IsConst()) && t.IsSmall(maxFollowed); i++ {
							work = append(work, s.Duties[i].Binding.Apply(t))
						}
					}
				}
			}
			return true
		}, work[0])
	}
	// What a function may be called with decides what it returns.
	return slices.DeleteFunc(slices.Clone(sites), func(s *summary) bool { return !bears[s] && s.Kind == encode.LoopHead })
}

// leaves reports whether the variable or cell t is one of the Site's formals.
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
