package interp

import (
	"slices"
	"sync"
)

// packer moves translated code into a few large blocks. Functions are translated at different
// times, so their parts would lie all over the heap, and each call would miss the caches several times.
type packer struct {
	mutex     sync.Mutex
	instrs    []instr
	edges     []edge
	moves     []move
	calls     []callSite
	args      []int32
	constants []uint64
}

func (p *packer) pack(fn *function) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for i := range fn.edges {
		moveInto(&p.moves, &fn.edges[i].moves)
	}
	for i := range fn.calls {
		moveInto(&p.args, &fn.calls[i].args)
	}
	moveInto(&p.instrs, &fn.instrs)
	moveInto(&p.edges, &fn.edges)
	moveInto(&p.calls, &fn.calls)
	moveInto(&p.constants, &fn.constants)
}

// moveInto moves a slice to the end of a block, or to a new block if that is full.
func moveInto[T any](block, slice *[]T) {
	const blockLength = 1024
	if len(*block)+len(*slice) > cap(*block) {
		*block = make([]T, 0, max(len(*slice), blockLength))
	}
	*block = append(*block, *slice...)
	*slice = slices.Clip((*block)[len(*block)-len(*slice):])
}
