package effects

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

func isAbort(fn *ir.Function) bool {
	return fn.Unit == nil && (fn.Name == "abort" || fn.Name == "__assert_fail")
}

// Doomed holds, for the blocks asked about so far, whether every way on from there aborts.
type Doomed map[*ir.Block]bool

// Has reports whether every way on from the start of block fails an assertion or calls abort.
func (d Doomed) Has(block *ir.Block) bool {
	doomed, known := d[block]
	if !known {
		d[block] = false // a cycle is a way that does not
		doomed = slices.ContainsFunc(block.Values, d.callsDoomed) ||
			(len(block.Succs) > 0 && !slices.ContainsFunc(block.Succs, func(next *ir.Block) bool { return !d.Has(next) }))
		d[block] = doomed
	}
	return doomed
}

func (d Doomed) callsDoomed(v *ir.Value) bool {
	return v.Op == ir.Call && (isAbort(v.Func) || (len(v.Func.Blocks) > 0 && d.Has(v.Func.Blocks[0])))
}
