package induct

import (
	"fmt"
	"slices"
	"time"

	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/prove/encode"
	"github.com/invsift/invsift/solver/smt"
)

const maxParameters = 24

// Consult asks the SMT solver's Horn engine for summaries that prove the goals. Its
// answer is a guess like any other, and is kept only if it passes Houdini.
func (p *Prover) Consult(goals []Goal, limit time.Duration) {
	var system smt.HornSystem
	relations := map[*summary]*smt.Relation{}
	for i, s := range p.summaries {
		relations[s] = &smt.Relation{Name: fmt.Sprintf("point%d", i), Params: p.parameters(s, goals)}
		system.Relations = append(system.Relations, relations[s])
	}
	atom := func(s *summary, binding *encode.Binding) smt.Atom {
		a := smt.Atom{Relation: relations[s]}
		for _, param := range a.Relation.Params {
			a.Args = append(a.Args, binding.Apply(param))
		}
		return a
	}
	clause := func(body *term.Term, head *smt.Atom) {
		c := smt.Clause{Body: p.b.And(p.b.And(p.given...), body), Head: head}
		term.Walk(func(t *term.Term) bool {
			if u, found := p.uses[t]; found {
				a := atom(u.of, u.Binding)
				a.Holds = t
				c.Uses = append(c.Uses, a)
			}
			return t.IsBool
		}, body)
		system.Clauses = append(system.Clauses, c)
	}
	for _, s := range p.summaries {
		for _, obligation := range s.Obligations {
			head := atom(s, obligation.Binding)
			clause(obligation.Path, &head)
		}
	}
	for _, goal := range goals {
		clause(p.b.And(goal.Path, p.b.Not(goal.Claim)), nil)
	}

	start := time.Now()
	solution, found := p.engine.SMT.Horn(p.b, system, min(limit, p.engine.Total.Time))
	p.engine.Total.Time -= time.Since(start)
	if !found {
		return
	}
	for _, s := range p.summaries {
		guesses := claims(slices.DeleteFunc(slices.Clone(term.Conjuncts(solution[relations[s]])), func(t *term.Term) bool { return !s.Admits(t) }))
		s.families, s.failed = []family{&guesses}, map[*term.Term]bool{}
	}
	known := make([]int, len(p.summaries))
	for i, s := range p.summaries {
		known[i] = len(s.proved)
	}
	p.houdini(goals)
	for i, s := range p.summaries {
		for _, fact := range s.proved[known[i]:] {
			s.bySMT[fact] = true
		}
	}
}

// parameters returns the formals of a CutPoint, and the older leaves that may matter there.
func (p *Prover) parameters(s *summary, goals []Goal) []*term.Term {
	params := slices.DeleteFunc(slices.Clone(s.Cells), func(t *term.Term) bool { return t.Op != term.Apply })
	for _, formal := range s.Vars {
		params = append(params, formal.Var)
	}
	var roots []*term.Term
	for _, goal := range goals {
		roots = append(roots, goal.Claim, goal.Path)
	}
	for _, obligation := range s.Obligations {
		roots = append(roots, obligation.Path)
		for _, param := range params {
			roots = append(roots, obligation.Binding.Apply(param))
		}
	}
	term.Walk(func(t *term.Term) bool {
		if _, isUse := p.uses[t]; !isUse && (t.Op == term.Var || t.Op == term.Apply) && s.Admits(t) && len(params) < maxParameters {
			params = appendNew(params, t)
		}
		return true
	}, roots...)
	return params
}
