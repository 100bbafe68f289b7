package solver

import (
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// levels is a set of choices, by depth: those that a fact depends on. A failure
// that does not depend on the latest choice needs no second try of it.
type levels uint64

// deepest is the depth whose bit stands for all deeper choices too.
const deepest = 63

func level(depth int) levels { return 1 << min(depth, deepest) }

// node is what the store knows of one term.
type node struct {
	domain   domain           // nil unless the term is in the store
	static   [1]term.Interval // the domain with which it enters
	why      levels
	inputs   []*term.Term // its arguments, or for a Sum that is a multiple of another, that one
	watchers []*term.Term // the terms that have it among their inputs
	scale    num.Int      // of such a Sum

	queued   bool
	unfolded bool // While
	isGoal   bool
	round    int // the last propagation that narrowed it
	narrowed int // how often that one did

	visit int // the last view that it was part of
	slot  int // its place in that view

	guess int // the last guess that gave it a value
	value num.Int
}

// change is an entry of the trail: a term entered the store, if old is nil, or was narrowed.
type change struct {
	t   *term.Term
	old domain
	why levels
}

// store holds the domains, and can be put back to any earlier state.
type store struct {
	b     *term.Builder
	nodes []*node // by term ID
	trail []change
	goals []*term.Term // what was posted, in order
	loops []*term.Term // the While terms in the store

	unfoldings []*term.Term
	queue      []*term.Term
	conflict   levels // why the last narrowing failed
	round      int
	roundBegan int64 // the work done by then
	visit      int
	view       view // that of the last visit
	work       int64
}

// checkpoint is a state to return to.
type checkpoint struct{ trail, goals, loops, unfoldings int }

func (s *store) mark() checkpoint {
	return checkpoint{len(s.trail), len(s.goals), len(s.loops), len(s.unfoldings)}
}

func (s *store) undo(to checkpoint) {
	for _, t := range s.queue {
		s.node(t).queued = false
	}
	s.queue = s.queue[:0]
	for _, t := range s.goals[to.goals:] {
		s.node(t).isGoal = false
	}
	for _, t := range s.unfoldings[to.unfoldings:] {
		s.node(t).unfolded = false
	}
	for i := len(s.trail) - 1; i >= to.trail; i-- {
		entry := s.trail[i]
		n := s.node(entry.t)
		n.domain, n.why = entry.old, entry.why
		if entry.old == nil {
			for _, input := range n.inputs {
				watched := s.node(input)
				watched.watchers = watched.watchers[:len(watched.watchers)-1]
			}
		}
	}
	s.trail, s.goals, s.loops, s.unfoldings = s.trail[:to.trail], s.goals[:to.goals], s.loops[:to.loops], s.unfoldings[:to.unfoldings]
}

func (s *store) node(t *term.Term) *node { return s.nodes[t.ID] }

func (s *store) domain(t *term.Term) domain { return s.nodes[t.ID].domain }

func (s *store) why(t *term.Term) levels { return s.nodes[t.ID].why }

func (s *store) isFixed(t *term.Term) bool { return s.domain(t).isPoint() }

func (s *store) isTrue(t *term.Term) bool { return s.domain(t)[0].Lo.Is(1) }

func (s *store) isFalse(t *term.Term) bool { return s.domain(t)[0].Hi.Is(0) }

// activate puts t and all that it rests on in the store, with their static bounds.
func (s *store) activate(t *term.Term) {
	if t.ID >= len(s.nodes) {
		s.nodes = append(s.nodes, make([]*node, s.b.Size()-len(s.nodes))...)
	}
	if s.nodes[t.ID] == nil {
		s.nodes[t.ID] = s.newNode(t)
	}
	n := s.nodes[t.ID]
	if n.domain != nil {
		return
	}
	s.work++
	for _, input := range n.inputs {
		s.activate(input)
	}
	for _, input := range n.inputs {
		watched := s.node(input)
		watched.watchers = append(watched.watchers, t)
	}
	n.static[0] = t.Bounds()
	n.domain, n.why = n.static[:], 0
	s.trail = append(s.trail, change{t: t})
	if t.Op == term.While {
		s.loops = append(s.loops, t)
	}
	s.enqueue(t)
}

func (s *store) newNode(t *term.Term) *node {
	switch {
	case t.IsOpaque():
		return &node{}
	case t.Op == term.Sum:
		if base, scale, _ := s.b.Normal(t); base != t {
			return &node{inputs: []*term.Term{base}, scale: scale}
		}
	}
	return &node{inputs: t.Args}
}

func (s *store) enqueue(t *term.Term) {
	if n := s.node(t); !n.queued && len(n.inputs) > 0 && t.Op != term.Apply {
		n.queued = true
		s.queue = append(s.queue, t)
	}
}

// post requires the constraint t to hold, for the given reasons.
func (s *store) post(t *term.Term, why levels) bool {
	s.activate(t)
	if n := s.node(t); !n.isGoal {
		n.isGoal = true
		s.goals = append(s.goals, t)
	}
	return s.narrow(t, truth, why)
}

// narrow keeps only the values of t that are allowed. If none is left, it sets
// s.conflict and returns false.
func (s *store) narrow(t *term.Term, allowed domain, why levels) bool {
	n := s.node(t)
	if n.domain.within(allowed) {
		return true
	}
	if !n.domain.overlaps(allowed) {
		s.conflict = why | n.why
		return false
	}
	s.trail = append(s.trail, change{t, n.domain, n.why})
	if allowed.within(n.domain) {
		n.domain, n.why = allowed, why
	} else {
		n.domain, n.why = n.domain.intersect(allowed), why|n.why
	}
	s.enqueue(t)
	for _, watcher := range n.watchers {
		s.enqueue(watcher)
	}
	return true
}

// narrowTo is narrow for one interval. It allocates nothing if that says nothing new, as it seldom does.
func (s *store) narrowTo(t *term.Term, allowed term.Interval, why levels) bool {
	if d := s.domain(t); !d.lo().Less(allowed.Lo) && !allowed.Hi.Less(d.hi()) {
		return true
	}
	return s.narrow(t, span(allowed), why)
}

const (
	// patience is how often arithmetic may narrow one term in one propagation.
	// A cycle of inequalities would otherwise count down through 2^32 values.
	patience = 12
	// longRound is the work after which a propagation narrows no term a second time.
	longRound = 20_000
	// hugeBits is the size of a bound that is not worth moving by a little.
	hugeBits = 28
)

// tighten is narrow for arithmetic: it leaves slow progress to the linear relaxation.
func (s *store) tighten(t *term.Term, allowed term.Interval, why levels) bool {
	n := s.node(t)
	hull := n.domain.hull()
	left := hull.Meet(allowed)
	if left.Lo.Less(left.Hi) {
		if n.round != s.round {
			n.round, n.narrowed = s.round, 0
		}
		tired := n.narrowed >= patience || (n.narrowed > 0 && s.work > s.roundBegan+longRound)
		if tired || (negligible(hull.Lo, left.Lo) && negligible(hull.Hi, left.Hi)) {
			return true
		}
		n.narrowed++
	}
	return s.narrowTo(t, allowed, why)
}

func negligible(from, to num.Int) bool {
	return from.Eq(to) || (to.BitLen() > hugeBits && from.Sign() == to.Sign() && to.Sub(from).BitLen() < hugeBits/2)
}
