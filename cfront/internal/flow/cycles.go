package flow

import "github.com/invsift/invsift/internal/c/ir"

// redundantPhis finds the cycles of phis that only one value enters, though none
// of them is trivial alone (Braun et al., section 3.2).
func (b *Builder) redundantPhis() replacements {
	var phis []*ir.Value
	for _, block := range b.blocks {
		for _, v := range block.Values {
			if v.Op == ir.Phi {
				phis = append(phis, v)
			}
		}
	}
	replace := replacements{}
	collapseCycles(phis, replace)
	return replace
}

// collapseCycles settles each strongly connected component of phis after those that it uses.
func collapseCycles(phis []*ir.Value, replace replacements) {
	const settled = 1 << 62
	visited := make(map[*ir.Value]int64, len(phis)) // when, or 0
	for _, phi := range phis {
		visited[phi] = 0
	}
	var stack []*ir.Value
	var clock int64
	var visit func(*ir.Value) int64
	visit = func(v *ir.Value) int64 {
		if when, included := visited[v]; !included {
			return settled
		} else if when > 0 {
			return when
		}
		clock++
		earliest, base := clock, len(stack)
		visited[v], stack = clock, append(stack, v)
		for _, arg := range v.Args {
			earliest = min(earliest, visit(arg))
		}
		if earliest == visited[v] {
			for _, member := range stack[base:] {
				visited[member] = settled
			}
			collapse(stack[base:], replace)
			stack = stack[:base]
		}
		return earliest
	}
	for _, phi := range phis {
		visit(phi)
	}
}

// collapse replaces a component by its one input, or else looks among the phis that have no input.
func collapse(component []*ir.Value, replace replacements) {
	members := make(map[*ir.Value]bool, len(component))
	for _, phi := range component {
		members[phi] = true
	}
	inputs := map[*ir.Value]bool{}
	var input *ir.Value
	var inner []*ir.Value
	for _, phi := range component {
		replace.resolveArgs(phi)
		fed := false
		for _, arg := range phi.Args {
			if !members[arg] {
				input, inputs[arg], fed = arg, true, true
			}
		}
		if !fed {
			inner = append(inner, phi)
		}
	}
	if len(inputs) > 1 {
		collapseCycles(inner, replace)
		return
	}
	for _, phi := range component {
		replace[phi] = input
	}
}
