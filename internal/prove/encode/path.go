package encode

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/term"
)

// path is what holds of the executions that get somewhere, as a list that shares
// its beginning with the paths it forked from. A nil path is unreachable.
type path struct {
	parent *path
	depth  int
	// branch tells this path from its siblings. assumed is what else holds, mostly
	// that nothing undefined happened; it stays out of the conditions of ite terms.
	branch, assumed *term.Term
}

func (s *System) newPath() *path { return &path{branch: s.B.True, assumed: s.B.True} }

func (p *path) extend(branch, assumed *term.Term) *path {
	switch {
	case p == nil || branch.IsFalse() || assumed.IsFalse():
		return nil
	case branch.IsTrue() && assumed.IsTrue():
		return p
	}
	return &path{p, p.depth + 1, branch, assumed}
}

// since returns what p has gained after its ancestor.
func (p *path) since(b *term.Builder, ancestor *path) (branch, assumed *term.Term) {
	var branches, assumptions []*term.Term
	for ; p != ancestor; p = p.parent {
		branches, assumptions = append(branches, p.branch), append(assumptions, p.assumed)
	}
	return b.And(branches...), b.And(assumptions...)
}

func (p *path) term(b *term.Builder) *term.Term {
	if p == nil {
		return b.False
	}
	return b.And(p.since(b, nil))
}

// fork returns the last common ancestor of p and q.
func fork(p, q *path) *path {
	for p != q {
		if p.depth < q.depth {
			p, q = q, p
		}
		p = p.parent
	}
	return p
}

// state is a place in an execution.
type state struct {
	path   *path
	memory *memory
	// carried holds the values that the edge being taken gives to phis, or returns.
	carried []value
}

func (at *state) assume(s *System, facts ...*term.Term) {
	at.path = at.path.extend(s.B.True, s.B.And(facts...))
}

// join merges states of which at most one is reached. Those that forked last are
// merged first, so that the two sides of a branch cancel.
func (s *System) join(states []state) state {
	forks := make([]*path, len(states)-1)
	for i := range forks {
		forks[i] = fork(states[i].path, states[i+1].path)
	}
	for len(forks) > 0 {
		i := 0
		for j, f := range forks {
			if f.depth > forks[i].depth {
				i = j
			}
		}
		states[i] = s.joinTwo(states[i], states[i+1], forks[i])
		states, forks = slices.Delete(states, i+1, i+2), slices.Delete(forks, i, i+1)
	}
	return states[0]
}

func (s *System) joinTwo(x, y state, common *path) state {
	b := s.B
	xBranch, xAssumed := x.path.since(b, common)
	yBranch, yAssumed := y.path.since(b, common)
	joined := state{
		path:    common.extend(b.Or(xBranch, yBranch), b.And(b.Implies(xBranch, xAssumed), b.Implies(yBranch, yAssumed))),
		memory:  x.memory,
		carried: make([]value, len(x.carried)),
	}
	if joined.path == nil {
		joined.path = &path{common, common.depth + 1, b.False, b.True}
	}
	if x.memory != y.memory {
		joined.memory = &memory{kind: merged, condition: xBranch, before: x.memory, otherwise: y.memory}
	}
	for i := range joined.carried {
		joined.carried[i] = s.choose(xBranch, x.carried[i], y.carried[i])
	}
	return joined
}
