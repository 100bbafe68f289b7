package encode

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// maxPeeled is the number of passes up to which a loop of constant length is written out.
const maxPeeled = 16

func (f *activation) loop(loop *ir.Loop) {
	header := loop.Header()
	passes := f.options.Unroll
	if constant, known := f.constantPasses(loop, max(maxPeeled, passes)); known {
		passes = constant
	} else if passes == 0 {
		if passes = -1; f.repeated == 0 {
			passes = f.options.Peel - 1
		}
	}
	spent := f.spent
	for ; passes >= 0 && len(f.arrivals[header.Index]) > 0 && f.spent < f.options.Budget; passes-- {
		f.blocks(loop.Blocks, loop)
	}
	switch at, reached := f.arrive(header); {
	case !reached:
	case f.options.Unroll > 0:
		f.abandon(&at)
	default:
		f.summariseLoop(loop, at, f.spent > spent)
	}
}

// abandon gives up on the executions that reach at.
func (s *System) abandon(at *state) {
	s.Beyond = s.B.Or(s.Beyond, at.path.term(s.B))
	at.path = nil
}

// constantPasses runs a loop's counters alone, to see if one of its tests ends it
// within limit passes. The answer only decides how the loop is encoded.
func (f *activation) constantPasses(loop *ir.Loop, limit int) (passes int, known bool) {
	header := loop.Header()
	latch := slices.IndexFunc(header.Preds, loop.Contains)
	if len(f.arrivals[header.Index]) != 1 || latch < 0 {
		return 0, false
	}
	current := map[*ir.Value]value{}
	for i, phi := range phis(header) {
		current[phi] = f.arrivals[header.Index][0].carried[i]
	}
	size := f.effects.OfLoop(loop).Size
	for ; passes <= limit && f.spent+passes*size < f.options.Budget/2; passes++ {
		counts := false
		for _, block := range []*ir.Block{header, header.Preds[latch]} {
			if last := block.Values[len(block.Values)-1]; last.Op == ir.Branch {
				test := f.fold(last.Args[0], loop, current).t
				if counts = counts || test != nil; test != nil && !loop.Contains(block.Succs[1-test.K.Sign()]) {
					return passes, true
				}
			}
		}
		if !counts {
			break
		}
		next := map[*ir.Value]value{}
		for _, phi := range phis(header) {
			next[phi] = f.fold(phi.Args[latch], loop, current)
		}
		current = next
	}
	return 0, false
}

// fold returns the value of v if it is a constant number in this pass, and else no value.
func (f *activation) fold(v *ir.Value, loop *ir.Loop, pass map[*ir.Value]value) value {
	result, found := pass[v]
	switch {
	case found:
	case !loop.Contains(v.Block):
		result = f.values[v.ID]
	case ir.Add <= v.Op && v.Op <= ir.Convert:
		args := make([]value, len(v.Args))
		for i, arg := range v.Args {
			if args[i] = f.fold(arg, loop, pass); args[i].t == nil {
				pass[v] = value{}
				return value{}
			}
		}
		result, _ = f.calculate(v, args)
		pass[v] = result
	}
	if result.t == nil || result.off != nil || !result.t.IsConst() {
		return value{}
	}
	return result
}

// summariseLoop writes out one pass from an arbitrary state. The edges that leave
// the loop from it are those of the last pass. If it is begun, its first passes are written out.
func (f *activation) summariseLoop(loop *ir.Loop, entry state, begun bool) {
	b, header := f.B, loop.Header()
	point := &CutPoint{Kind: LoopHead, Function: f.fn, Pos: loop.Pos, Birth: b.Tick(), Passes: b.False}
	f.CutPoints = append(f.CutPoints, point)
	head := state{path: entry.path, memory: entry.memory}
	summary := f.effects.OfLoop(loop)
	if begun && summary.Allocates {
		// The objects of those passes are no longer new.
		summary.Writes = append(summary.Writes, effects.Write{})
	}
	cells := f.havoc(&head, "now", summary, func(v *ir.Value) value { return f.values[v.ID] })
	point.Cells, point.head = f.writtenCells(summary, head.memory), head.memory
	point.Moved = b.Var("passes", num.Zero, num.One)
	var variables []loopVariable
	for i, phi := range phis(header) {
		variable := f.newLoopVariable(point, loop, phi, entry.carried[i])
		variables, head.carried = append(variables, variable), append(head.carried, variable.value)
	}
	obligation := func(at state, moved int64) Obligation {
		binding := f.newBinding(point.Birth)
		binding.memories[cells], binding.vars[point.Moved] = at.memory, b.Int(moved)
		for i, variable := range variables {
			variable.bind(binding, at.carried[i])
		}
		return Obligation{at.path.term(b), binding}
	}
	point.Obligations = append(point.Obligations, obligation(entry, 0))

	b.Tick()
	holds := b.BoolVar("summary@" + loop.Pos.String())
	point.Uses = []Use{{Holds: holds}}
	head.assume(f.System, holds)
	f.arrivals[header.Index] = []state{head}
	f.repeated++
	f.blocks(loop.Blocks, loop)
	f.repeated--
	if back, reached := f.arrive(header); reached {
		point.Passes = b.And(back.path.since(b, head.path))
		point.Obligations = append(point.Obligations, obligation(back, 1))
	}
	point.End = b.Now()
	b.Tick()
}

// loopVariable is a phi of a loop's header. A pointer that only moves along its
// array is its first value plus a number of steps, which is then the variable.
type loopVariable struct {
	value value
	steps *term.Term
	first *term.Term // the offset that steps are counted from
	size  int64      // of a step
}

func (f *activation) newLoopVariable(point *CutPoint, loop *ir.Loop, phi *ir.Value, first value) loopVariable {
	name := cmp.Or(phi.Name, phi.String())
	if phi.Type.Kind == ir.Pointer {
		if size := stride(phi.Type.Elem); f.walksAlong(phi, loop, size) && !first.t.Is(0) {
			most := counts(phi.Type.Elem).Hi
			steps := f.B.Var("steps("+name+")", most.Neg(), most)
			point.Vars = append(point.Vars, Formal{steps, true})
			return loopVariable{f.step(first, steps, size), steps, first.off, size}
		}
	}
	v := f.arbitrary(name, phi.Type)
	if point.declare(v, phi.Type); phi.Type.Kind == ir.Pointer && first.t.Is(0) {
		f.walkedNulls[v.t] = f.walksAlong(phi, loop, 1)
	}
	return loopVariable{value: v}
}

func (variable loopVariable) bind(binding *Binding, actual value) {
	if b := binding.s.B; variable.steps != nil {
		binding.vars[variable.steps] = exactQuotient(b, b.Sub(actual.off, variable.first), variable.size, map[*term.Term]*term.Term{})
	} else {
		binding.set(variable.value, actual)
	}
}

// exactQuotient divides x, a multiple of size, and takes the division into the branches of an ite.
func exactQuotient(b *term.Builder, x *term.Term, size int64, done map[*term.Term]*term.Term) *term.Term {
	if done[x] == nil {
		q := b.Div(x, b.Int(size))
		parts, constant := term.Addends(q)
		for i, part := range parts {
			if d := part.Of; d.Op == term.Div && d.Args[1].Is(size) && d.Args[0].Op == term.Ite {
				choice := d.Args[0].Args
				parts[i].Of = b.Ite(choice[0], exactQuotient(b, choice[1], size, done), exactQuotient(b, choice[2], size, done))
			}
		}
		done[x] = b.Linear(constant, parts...)
	}
	return done[x]
}

// walksAlong reports whether each pass only moves the pointer phi by multiples of size.
func (s *System) walksAlong(phi *ir.Value, loop *ir.Loop, size int64) bool {
	seen := map[*ir.Value]bool{phi: true}
	var follows func(v *ir.Value) bool
	follows = func(v *ir.Value) bool {
		if seen[v] {
			return true
		}
		seen[v] = true
		switch {
		case !loop.Contains(v.Block):
			return false
		case v.Op == ir.Offset:
			return int64(v.Bits)%size == 0 && !s.effects.MayMoveNull(v) && follows(v.Args[0])
		case v.Op == ir.Phi && v.Block != loop.Header():
			return !slices.ContainsFunc(v.Args, func(arg *ir.Value) bool { return !follows(arg) })
		}
		return false
	}
	for i, arg := range phi.Args {
		if loop.Contains(loop.Header().Preds[i]) && !follows(arg) {
			return false
		}
	}
	return true
}
