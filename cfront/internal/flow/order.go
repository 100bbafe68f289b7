package flow

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// order sorts the blocks and finds the loops, by splitting the graph into strongly
// connected components and each component, less its entry, again (Bourdoncle,
// "Efficient chaotic iteration strategies with widenings", 1993). A component
// with several entries gets a dispatcher, and the sort starts anew.
func (b *Builder) order() {
	for {
		s := &sorter{
			builder: b,
			sorted:  make([]*ir.Block, 0, len(b.blocks)),
			nodes:   make([]node, len(b.blocks)),
		}
		s.sort(b.blocks[0], nil)
		if len(s.tangles) == 0 {
			b.fn.Loops = s.loops
			b.setBlocks(s.sorted)
			return
		}
		for _, entries := range s.tangles {
			b.dispatch(entries)
		}
		b.tidy()
	}
}

type sorter struct {
	builder *Builder
	sorted  []*ir.Block // never reallocated: the loops hold slices of it
	loops   []*ir.Loop
	tangles [][]*ir.Block // the entries of each irreducible component

	nodes []node // by block index
	clock int
	stack []*ir.Block
}

// A node is a block's state in Tarjan's algorithm.
type node struct {
	loop    *ir.Loop // the innermost found so far
	visited int      // when, or 0
	stacked bool
}

// sort places the blocks of a loop, or of the whole function, which start at head.
func (s *sorter) sort(head *ir.Block, loop *ir.Loop) {
	var components [][]*ir.Block
	s.visit(head, head, &components)
	for _, component := range slices.Backward(components) {
		if block := component[0]; len(component) == 1 && (block == head || !slices.Contains(block.Succs, block)) {
			block.Loop = loop
			s.sorted = append(s.sorted, block)
		} else {
			s.sortLoop(component, loop)
		}
	}
}

func (s *sorter) sortLoop(blocks []*ir.Block, parent *ir.Loop) {
	loop := &ir.Loop{Parent: parent}
	for _, block := range blocks {
		s.nodes[block.Index] = node{loop: loop}
	}
	var entries []*ir.Block
	for _, block := range blocks {
		if slices.ContainsFunc(block.Preds, func(pred *ir.Block) bool { return s.nodes[pred.Index].loop != loop }) {
			entries = append(entries, block)
		}
	}
	if len(entries) > 1 {
		s.tangles = append(s.tangles, entries)
		return
	}
	s.loops = append(s.loops, loop)
	first := len(s.sorted)
	s.sort(entries[0], loop)
	loop.Blocks = s.sorted[first:len(s.sorted):len(s.sorted)]
	loop.Pos = s.builder.placeOfLoop(loop.Blocks)
}

// visit appends the components that block reaches, last first, within its loop
// and ignoring edges to head. It returns the earliest visit that block leads back to.
func (s *sorter) visit(block, head *ir.Block, components *[][]*ir.Block) int {
	s.clock++
	n := &s.nodes[block.Index]
	n.visited, n.stacked = s.clock, true
	earliest, base := n.visited, len(s.stack)
	s.stack = append(s.stack, block)
	for _, succ := range slices.Backward(block.Succs) {
		switch next := &s.nodes[succ.Index]; {
		case succ == head || next.loop != n.loop:
		case next.visited == 0:
			earliest = min(earliest, s.visit(succ, head, components))
		case next.stacked:
			earliest = min(earliest, next.visited)
		}
	}
	if earliest == n.visited {
		for _, member := range s.stack[base:] {
			s.nodes[member.Index].stacked = false
		}
		*components = append(*components, slices.Clone(s.stack[base:]))
		s.stack = s.stack[:base]
	}
	return earliest
}

func (b *Builder) placeOfLoop(blocks []*ir.Block) ir.Pos {
	for _, block := range blocks {
		if pos, marked := b.loopPos[block]; marked {
			return pos
		}
	}
	return blocks[0].Values[0].Pos
}

// dispatch gives a component one entry. Every edge to an old entry now sets a
// variable and goes to a chain of tests on it.
func (b *Builder) dispatch(entries []*ir.Block) {
	b.Pos = b.placeOfLoop(entries)
	target := b.NewVariable("", ir.IntType)
	head := b.NewBlock()
	b.MarkLoop(head)
	test := head
	for i, entry := range entries {
		number := b.Const(ir.IntType, uint64(i))
		for _, pred := range entry.Preds {
			b.current = b.NewBlock()
			pred.Succs[slices.Index(pred.Succs, entry)] = b.current
			b.Write(target, number)
			b.Jump(head)
		}
		if i == len(entries)-1 {
			break
		}
		b.current, test = test, entries[i+1]
		if i < len(entries)-2 {
			test = b.NewBlock()
		}
		b.Branch(b.Emit(ir.Eq, ir.BoolType, b.Read(target), number), entry, test)
	}
}
