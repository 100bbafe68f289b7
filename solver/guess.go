package solver

import (
	"slices"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// guess is a candidate model: it takes the variables from the linear relaxation's solution,
// and evaluates every other term exactly. It is valid until the next is made.
type guess struct {
	*Solver
	view   *view
	at     *point
	leaves []*term.Term
	// tables holds, for each function, the first application seen at each point.
	tables map[*term.Func][]*term.Term
	blamed map[*term.Term]split
}

func (s *Solver) newGuess(v *view, at *point) *guess {
	s.guesses++
	g := &guess{Solver: s, view: v, at: at, tables: map[*term.Func][]*term.Term{}, blamed: map[*term.Term]split{}}
	for _, t := range v.applies {
		g.value(t)
	}
	return g
}

// wanted returns the value that the store and the relaxation give to a term of the view.
func (g *guess) wanted(t *term.Term) num.Int {
	if t.IsBool {
		return g.domain(t).lo()
	}
	return g.at.values[g.node(t).slot]
}

func (g *guess) value(t *term.Term) num.Int {
	if t.IsConst() {
		return t.K
	}
	n := g.node(t)
	if n.guess == g.guesses {
		return n.value
	}
	g.work++
	if t.IsOpaque() || t.Op == term.Apply {
		n.value = g.leaf(t)
		g.leaves = append(g.leaves, t)
	} else {
		n.value = t.Compute(g.value)
	}
	n.guess = g.guesses
	return n.value
}

func (g *guess) leaf(t *term.Term) num.Int {
	if t.Op == term.Apply {
		if earlier := g.twin(t); earlier != nil {
			return g.value(earlier)
		}
		g.tables[t.Func] = append(g.tables[t.Func], t)
	}
	switch {
	case t.Op == term.While && !g.node(t).unfolded:
		return num.Zero
	case g.inView(t):
		return g.domain(t).nearest(g.wanted(t))
	}
	return g.domain(t).nearest(num.Zero)
}

// twin returns the first application of t's function to arguments of the same values.
func (g *guess) twin(t *term.Term) *term.Term {
	for _, arg := range t.Args {
		g.value(arg)
	}
	g.work += int64(len(g.tables[t.Func]) / 4)
	for _, other := range g.tables[t.Func] {
		if slices.EqualFunc(t.Args, other.Args, func(x, y *term.Term) bool { return x == y || g.value(x).Eq(g.value(y)) }) {
			return other
		}
	}
	return nil
}

func (g *guess) model() *term.Model {
	slices.SortFunc(g.leaves, func(x, y *term.Term) int { return x.ID - y.ID })
	m := term.NewModel()
	for _, t := range g.leaves {
		m.Set(t, g.node(t).value)
	}
	return m
}
