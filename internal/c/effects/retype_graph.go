package effects

import "github.com/invsift/invsift/internal/c/ir"

// node stands for some pointers: those of one value, or in one kind of memory cell.
// A nil node is a null pointer, or no pointer at all.
type node struct {
	member *ir.Field // that they point to, if they are its address
	own    *shape    // what their type says that they point to; nil for void * and char *

	// Each of these is nil, then one shape, and then mixed. pointsTo follows the flows,
	// and usedAs goes against them, as far as the next node that has a type of its own.
	pointsTo, usedAs *shape
	marks            marks

	from, to []*node
	watchers []func()
	queued   bool
}

func (n *node) isRetyped() bool { return n.own != nil && n.pointsTo == mixed }

type marks uint8

const (
	// given marks a void * from a caller or from memory, and the first typed pointer made of it.
	given marks = 1 << iota

	// The others are about the objects that a node points to, so they go against the flows.
	readAsBytes
	writtenAsBytes
	reused    // they may be accessed under another type
	pooled    // some part of them may
	handedOut // code without source may get them as void *, or as a number
	returned  // a public function may return them as void * or char *
	carved    // and from any place in an array, as an allocator does

	backward = readAsBytes | writtenAsBytes | reused | pooled | handedOut | returned | carved
)

// graph spreads what is known of nodes along the flows between them. A node changes
// at most a dozen times, so the work is linear in the number of flows and watchers.
type graph struct{ queue []*node }

// flow says that the pointers of from may become those of to.
func (g *graph) flow(from, to *node) {
	if from != nil && to != nil && from != to {
		from.to, to.from = append(from.to, to), append(to.from, from)
		g.spread(from, to)
	}
}

func (g *graph) spread(from, to *node) {
	var forward marks
	if from.own == nil {
		forward = from.marks & given
	}
	g.update(to, from.pointsTo, nil, forward)
	usedAs := to.own
	if usedAs == nil {
		usedAs = to.usedAs
	}
	g.update(from, nil, usedAs, to.marks&backward)
}

func (g *graph) mark(n *node, m marks) { g.update(n, nil, nil, m) }

func (g *graph) update(n *node, pointsTo, usedAs *shape, m marks) {
	if n == nil {
		return
	}
	pointsTo, usedAs, m = join(n.pointsTo, pointsTo), join(n.usedAs, usedAs), n.marks|m
	if pointsTo == n.pointsTo && usedAs == n.usedAs && m == n.marks {
		return
	}
	n.pointsTo, n.usedAs, n.marks = pointsTo, usedAs, m
	if !n.queued {
		n.queued, g.queue = true, append(g.queue, n)
	}
}

func join(a, b *shape) *shape {
	switch {
	case a == nil:
		return b
	case b == nil || a == b:
		return a
	}
	return mixed
}

// watch calls react now, and after each change of n.
func (g *graph) watch(n *node, react func()) {
	if n != nil {
		n.watchers = append(n.watchers, react)
		react()
	}
}

// when calls react once, as soon as a condition on n holds.
func (g *graph) when(n *node, holds func() bool, react func()) {
	done := false
	g.watch(n, func() {
		if !done && holds() {
			done = true
			react()
		}
	})
}

func (g *graph) solve() {
	for len(g.queue) > 0 {
		n := g.queue[0]
		g.queue, n.queued = g.queue[1:], false
		for _, to := range n.to {
			g.spread(n, to)
		}
		for _, from := range n.from {
			g.spread(from, n)
		}
		for _, react := range n.watchers {
			react()
		}
	}
}
