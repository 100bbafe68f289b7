package flow

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// lift replaces reads and writes of variables by values and phis. It searches
// backwards from each read, after Braun et al., "Simple and Efficient
// Construction of Static Single Assignment Form" (2013).
func (b *Builder) lift() {
	type access struct {
		block *ir.Block
		value *ir.Value
	}
	// What each block leaves in a variable, and the reads that see past their block.
	written := make([][]access, len(b.variables))
	exposed := make([][]access, len(b.variables))
	replace := replacements{}
	for _, block := range b.blocks {
		for _, v := range block.Values {
			if v.Op != opRead && v.Op != opWrite {
				continue
			}
			writes := written[v.Bits]
			switch {
			case v.Op == opWrite:
				written[v.Bits] = append(writes, access{block, v.Args[0]})
				nameAfter(v.Args[0], b.variables[v.Bits].name)
			case len(writes) > 0 && writes[len(writes)-1].block == block:
				replace[v] = writes[len(writes)-1].value
			default:
				exposed[v.Bits] = append(exposed[v.Bits], access{block, v})
			}
		}
	}
	s := newSearch(b)
	for i, variable := range b.variables {
		s.start(variable, nil)
		for _, write := range written[i] {
			s.define(write.block, write.value)
		}
		for _, read := range exposed[i] {
			v := s.atStart(read.block)
			replace[read.value] = v
			if v.Op == ir.Phi {
				nameAfter(v, read.value.Name) // as in x = c ? a : b
			}
		}
		s.finish()
	}
	s.placePhis()
	b.apply(replace)
}

func nameAfter(v *ir.Value, name string) {
	if v.Name == "" && v.Op != ir.Const && v.Op != ir.GlobalAddr && v.Op != ir.FuncAddr && v.Op != ir.Alloca {
		v.Name = name
	}
}

// A search finds the value that one variable has at a block, making phis as it goes.
type search struct {
	builder *Builder
	phis    [][]*ir.Value // by block index, for all variables

	variable *Variable
	exits    *ir.Loop // if set, every edge that leaves it gets a phi
	known    []knowledge
	pending  []*ir.Value // phis at loop heads, which still lack arguments
}

// A knowledge is the variable's value at one block, as far as a search has found it.
type knowledge struct {
	of         *Variable
	start, end *ir.Value
	varies     bool // the block heads a loop that defines the variable
}

func newSearch(b *Builder) *search {
	return &search{builder: b, phis: make([][]*ir.Value, len(b.blocks)), known: make([]knowledge, len(b.blocks))}
}

func (s *search) start(variable *Variable, exits *ir.Loop) { s.variable, s.exits = variable, exits }

func (s *search) at(block *ir.Block) *knowledge {
	k := &s.known[block.Index]
	if k.of != s.variable {
		*k = knowledge{of: s.variable}
	}
	return k
}

func (s *search) define(block *ir.Block, v *ir.Value) {
	s.at(block).end = v
	for loop := block.Loop; loop != nil && !s.at(loop.Header()).varies; loop = loop.Parent {
		s.at(loop.Header()).varies = true
	}
}

func (s *search) atEnd(block *ir.Block) *ir.Value {
	if v := s.at(block).end; v != nil {
		return v
	}
	return s.atStart(block)
}

func (s *search) atStart(block *ir.Block) *ir.Value {
	k := s.at(block)
	if k.start != nil {
		return k.start
	}
	heads := block.Loop != nil && block.Loop.Header() == block
	leaves := s.exits != nil && slices.ContainsFunc(block.Preds, s.exits.Contains)
	switch {
	case len(block.Preds) == 0:
		k.start = s.builder.Zero(s.variable.typ)
	case len(block.Preds) == 1 && !leaves:
		k.start = s.atEnd(block.Preds[0])
	case heads && !k.varies && !leaves && block.Loop.Contains(block.Preds[1]):
		k.start = s.atEnd(block.Preds[0]) // the only edge from outside
	case heads:
		// Putting off the back edges keeps the recursion free of cycles.
		k.start = s.newPhi(block, nil)
		s.pending = append(s.pending, k.start)
	default:
		args := s.incoming(block)
		k.start = args[0]
		if leaves || slices.ContainsFunc(args, func(arg *ir.Value) bool { return arg != args[0] }) {
			k.start = s.newPhi(block, args)
		}
	}
	return k.start
}

func (s *search) incoming(block *ir.Block) []*ir.Value {
	args := make([]*ir.Value, len(block.Preds))
	for i, pred := range block.Preds {
		args[i] = s.atEnd(pred)
	}
	return args
}

func (s *search) newPhi(block *ir.Block, args []*ir.Value) *ir.Value {
	phi := s.builder.newValue(ir.Phi, s.variable.typ, args...)
	phi.Name, phi.Block, phi.Pos = s.variable.name, block, block.Values[0].Pos
	s.phis[block.Index] = append(s.phis[block.Index], phi)
	return phi
}

func (s *search) finish() {
	for len(s.pending) > 0 {
		phi := s.pending[0]
		s.pending = s.pending[1:]
		phi.Args = s.incoming(phi.Block)
	}
}

func (s *search) placePhis() {
	for i, phis := range s.phis {
		if block := s.builder.blocks[i]; len(phis) > 0 {
			block.Values, s.phis[i] = append(phis, block.Values...), nil
		}
	}
}

// replacements says which values give way to which.
type replacements map[*ir.Value]*ir.Value

func (r replacements) resolve(v *ir.Value) *ir.Value {
	final := v
	for r[final] != nil {
		final = r[final]
	}
	for v != final {
		v, r[v] = r[v], final
	}
	return final
}

func (r replacements) resolveArgs(v *ir.Value) {
	for i, arg := range v.Args {
		v.Args[i] = r.resolve(arg)
	}
}

// apply removes the replaced values and the writes of variables.
func (b *Builder) apply(replace replacements) {
	for _, block := range b.blocks {
		block.Values = slices.DeleteFunc(block.Values, func(v *ir.Value) bool { return v.Op == opWrite || replace[v] != nil })
		for _, v := range block.Values {
			v.Block = block
			replace.resolveArgs(v)
		}
	}
}
