package ir

import "iter"

// Function returns the function of that name, or nil. Of several it prefers one
// that is defined, then one with external linkage, then the first.
func (p *Program) Function(name string) *Function {
	var best *Function
	for _, fn := range p.Funcs {
		if fn.Name == name && (best == nil || fn.prominence() > best.prominence()) {
			best = fn
		}
	}
	return best
}

func (fn *Function) prominence() int {
	switch {
	case fn.Unit == nil:
		return 0
	case fn.Static:
		return 1
	}
	return 2
}

// Values yields the instructions of fn, block by block.
func (fn *Function) Values() iter.Seq[*Value] {
	return func(yield func(*Value) bool) {
		for _, block := range fn.Blocks {
			for _, v := range block.Values {
				if !yield(v) {
					return
				}
			}
		}
	}
}

// Uncast returns the pointer that v was before any Cast.
func (v *Value) Uncast() *Value {
	for v.Op == Cast {
		v = v.Args[0]
	}
	return v
}
