package ir

import (
	"errors"
	"fmt"
	"slices"
)

// Check reports the first way in which p breaks the rules that this package's
// comments state. Such an error is a bug in whatever built p.
func (p *Program) Check() error {
	for id, g := range p.Globals {
		if err := g.check(id); err != nil {
			return fmt.Errorf("global %s: %w", g, err)
		}
	}
	for id, fn := range p.Funcs {
		if fn.ID != id {
			return fmt.Errorf("function %s: wrong ID", fn.Name)
		}
		if err := fn.check(); err != nil {
			return fmt.Errorf("function %s: %w", fn.Name, err)
		}
	}
	return nil
}

func (g *Global) check(id int) error {
	switch {
	case g.ID != id:
		return errors.New("wrong ID")
	case int64(len(g.Init)) > g.Type.Size:
		return errors.New("the initial image is larger than the object")
	case !g.Static && !g.Exposed:
		return errors.New("external, yet not exposed")
	case g.Fixed && (g.Unit == nil || g.Exposed && !g.ReadOnly):
		return errors.New("fixed, yet open to writes")
	}
	for _, r := range g.Relocs {
		switch {
		case r.Offset < 0 || r.Offset+8 > g.Type.Size || (r.Global == nil) == (r.Func == nil):
			return errors.New("malformed relocation")
		case r.Global != nil && !r.Global.Exposed, r.Func != nil && !r.Func.AddressTaken:
			return errors.New("holds an address that counts as not taken")
		}
	}
	return nil
}

func (fn *Function) check() error {
	if (fn.Unit != nil && fn.Unmodelled == "") != (len(fn.Blocks) > 0) {
		return errors.New("it must have blocks just if it is defined and modelled")
	}
	if fn.Unit != nil && len(fn.Params) != len(fn.Type.Params) {
		return errors.New("parameters do not match the type")
	}
	if len(fn.Blocks) == 0 {
		return nil
	}
	if entry := fn.Blocks[0].Values; len(entry) < len(fn.Params) || !slices.Equal(entry[:len(fn.Params)], fn.Params) {
		return errors.New("parameters do not stand first")
	}
	for i, b := range fn.Blocks {
		if err := fn.checkEdges(i, b); err != nil {
			return fmt.Errorf("%s: %w", b, err)
		}
	}
	if err := fn.checkLoops(); err != nil {
		return err
	}
	return fn.checkValues()
}

func (fn *Function) checkEdges(index int, b *Block) error {
	if b.Index != index || len(b.Values) == 0 {
		return errors.New("misnumbered or empty")
	}
	succs := map[Op]int{Jump: 1, Branch: 2}[b.Values[len(b.Values)-1].Op]
	if len(b.Succs) != succs || succs == 2 && b.Succs[0] == b.Succs[1] {
		return errors.New("successors do not match the last instruction")
	}
	for _, succ := range b.Succs {
		if succ.Index >= len(fn.Blocks) || fn.Blocks[succ.Index] != succ || !slices.Contains(succ.Preds, b) {
			return fmt.Errorf("%s does not know it as a predecessor", succ)
		}
		if succ.Index <= index && (succ.Loop == nil || succ.Loop.Header() != succ || !succ.Loop.Contains(b)) {
			return fmt.Errorf("the edge to %s goes back, but closes no loop", succ)
		}
	}
	reached := index == 0
	for _, pred := range b.Preds {
		if index == 0 || !slices.Contains(pred.Succs, b) {
			return fmt.Errorf("%s is no predecessor", pred)
		}
		reached = reached || pred.Index < index
	}
	if !reached {
		return errors.New("unreachable")
	}
	return nil
}

func (fn *Function) checkLoops() error {
	innermost := make([]*Loop, len(fn.Blocks))
	for _, loop := range fn.Loops {
		header := loop.Header()
		if innermost[header.Index] != loop.Parent || !slices.ContainsFunc(header.Preds, loop.Contains) {
			return fmt.Errorf("the loop of %s has the wrong parent or no back edge", header)
		}
		for i, b := range loop.Blocks {
			if b.Index != header.Index+i {
				return fmt.Errorf("the loop of %s is not a run of blocks", header)
			}
			if i > 0 && slices.ContainsFunc(b.Preds, func(pred *Block) bool { return !loop.Contains(pred) }) {
				return fmt.Errorf("the loop of %s is entered at %s", header, b)
			}
			innermost[b.Index] = loop
		}
	}
	for i, b := range fn.Blocks {
		if b.Loop != innermost[i] {
			return fmt.Errorf("%s names the wrong loop", b)
		}
	}
	return nil
}

// immediateDominators needs one pass, since the graph is reducible and in reverse postorder.
func (fn *Function) immediateDominators() []int {
	idom := make([]int, len(fn.Blocks))
	for i, b := range fn.Blocks[1:] {
		common := -1
		for _, pred := range b.Preds {
			if pred.Index >= b.Index {
				continue
			}
			if common < 0 {
				common = pred.Index
			}
			for other := pred.Index; other != common; {
				if other > common {
					other = idom[other]
				} else {
					common = idom[common]
				}
			}
		}
		idom[i+1] = common
	}
	return idom
}

func (fn *Function) checkValues() error {
	byID := make([]*Value, fn.NumValues)
	place := make([]int, fn.NumValues)
	for _, b := range fn.Blocks {
		for i, v := range b.Values {
			if v.ID >= len(byID) || byID[v.ID] != nil || v.Block != b || v.Type == nil || !v.wellPlaced(i) {
				return fmt.Errorf("%s: %s %s is misnumbered, misplaced or untyped", b, v.Op, v)
			}
			byID[v.ID], place[v.ID] = v, i
		}
	}
	idom := fn.immediateDominators()
	for _, v := range byID {
		if v == nil {
			continue
		}
		if !v.wellTyped(fn) {
			return fmt.Errorf("%s: %s %s has the wrong operands: %v", v.Block, v.Op, v, v.Args)
		}
		for i, arg := range v.Args {
			at, before := v.Block, place[v.ID]
			if v.Op == Phi {
				at, before = at.Preds[i], len(at.Preds[i].Values)
			}
			if arg.ID >= len(byID) || byID[arg.ID] != arg ||
				!dominates(idom, arg.Block, at) || arg.Block == at && place[arg.ID] >= before {
				return fmt.Errorf("%s: %s is not defined at %s", v.Block, arg, v.Instruction())
			}
			if loop := arg.Block.Loop; loop != nil && !loop.Contains(at) {
				return fmt.Errorf("%s: %s leaves its loop without a phi", v.Block, arg)
			}
		}
	}
	return nil
}

func dominates(idom []int, a, b *Block) bool {
	at := b.Index
	for a.Index > 0 && at > a.Index {
		at = idom[at]
	}
	return a.Index == 0 || at == a.Index
}

func (v *Value) wellPlaced(index int) bool {
	b := v.Block
	ends := v.Op == Jump || v.Op == Branch || v.Op == Return || v.Op == Unreachable
	switch {
	case v.Op == Phi && index > 0 && b.Values[index-1].Op != Phi:
		return false
	case v.standsInPlace() || v.Op == ResultSlot || v.Op == Alloca && len(v.Args) == 0:
		return b.Index == 0
	}
	return ends == (index == len(b.Values)-1)
}
