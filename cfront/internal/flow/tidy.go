package flow

import "github.com/invsift/invsift/internal/c/ir"

// tidy drops blocks that are unreachable or empty, and joins those that always run together.
func (b *Builder) tidy() {
	b.link()
	// Backwards, so that a test whose arms are both empty vanishes before its own predecessors are seen.
	for i := len(b.blocks) - 1; i >= 0; i-- {
		block := b.blocks[i]
		for j, succ := range block.Succs {
			block.Succs[j] = b.skipEmpty(succ)
		}
		if len(block.Succs) == 2 && block.Succs[0] == block.Succs[1] {
			block.Succs = block.Succs[:1]
			last(block).Op, last(block).Args = ir.Jump, nil
		}
	}
	b.link()
	for _, block := range b.blocks {
		for len(block.Succs) == 1 && len(block.Succs[0].Preds) == 1 {
			next := block.Succs[0]
			block.Values = append(block.Values[:len(block.Values)-1], next.Values...)
			block.Succs, next.Succs = next.Succs, nil
		}
	}
	b.link()
}

// skipEmpty returns the first block from this one on that does something. It stops
// short of a loop's head, so that nested loops keep their own heads and latches.
func (b *Builder) skipEmpty(block *ir.Block) *ir.Block {
	target := block
	for len(target.Values) == 1 && len(target.Succs) == 1 && !b.mayHeadLoop(target) && !b.mayHeadLoop(target.Succs[0]) {
		target = target.Succs[0]
	}
	for block != target {
		block, block.Succs[0] = block.Succs[0], target
	}
	return target
}

func (b *Builder) mayHeadLoop(block *ir.Block) bool {
	_, marked := b.loopPos[block]
	return marked
}

// link keeps the reachable blocks, and renews their indices and predecessors.
func (b *Builder) link() {
	reached := make([]bool, len(b.blocks))
	reached[0] = true
	for work := []*ir.Block{b.blocks[0]}; len(work) > 0; {
		block := work[len(work)-1]
		work = work[:len(work)-1]
		for _, succ := range block.Succs {
			if !reached[succ.Index] {
				reached[succ.Index] = true
				work = append(work, succ)
			}
		}
	}
	var kept []*ir.Block
	for i, block := range b.blocks {
		if reached[i] {
			kept = append(kept, block)
		}
	}
	b.setBlocks(kept)
}

func (b *Builder) setBlocks(blocks []*ir.Block) {
	b.blocks = blocks
	for i, block := range blocks {
		block.Index, block.Preds = i, block.Preds[:0]
	}
	for _, block := range blocks {
		for _, succ := range block.Succs {
			succ.Preds = append(succ.Preds, block)
		}
	}
}
