package infer

import (
	"maps"
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// reading is one way to walk through a function. Each suggests lines that the others do not.
type reading struct {
	// unroll takes each loop for no more than a pass or two, in place of summarising it.
	unroll bool
	// wrap writes the casts that make a line's exact arithmetic wrap as C's does.
	wrap bool
}

// Limits on one reading.
const (
	maxSteps     = 30_000 // instructions, on all paths
	maxPaths     = 96
	maxInlined   = 700 // instructions in a callee, with its own callees
	maxCallDepth = 5
	maxKey       = 700 // of an expression that may yet fit in a line
)

// explorer executes a function symbolically, with its callees inlined.
type explorer struct {
	reading
	program *ir.Program
	effects *effects.Program
	fn      *ir.Function

	steps, unknowns int
	spellings       map[*ir.Function][]spelling
	// subscripted holds the regions that the code uses as arrays.
	subscripted map[string]bool
	// needs are what some path must meet if it is to be defined and return.
	needs []need
	scans []scan
}

// need is a condition that a path requires, after the given tests.
type need struct {
	condition *expr
	tests     []*expr
	reading   reading // that found it
}

// path is the state of one way through the function.
type path struct {
	frames []frame
	// tests are the comparisons that hold on it, and what its loops have shown.
	tests []*expr
	// choices are the comparisons that have only chosen a minimum or the like.
	choices []*expr
	writes  []write
	// counters are those of the loops that it has summarised.
	counters []counter
	// probed is the loop of which one pass is being tried out, in the frame at probeDepth.
	probed     *ir.Loop
	probeDepth int

	ending ending
	result *expr // nil if there is none
	// looped is set if it stands for calls that go round a loop a fixed number of times.
	looped bool
}

type ending uint8

const (
	running ending = iota
	returned
	wentRound // it is back at the head of the probed loop
	abandoned
)

// frame is a call that is under way.
type frame struct {
	fn     *ir.Function
	values []*expr // by ID
	block  *ir.Block
	next   int              // in block.Values
	passes map[*ir.Loop]int // how often it has come back to each head
}

func (p *path) top() *frame { return &p.frames[len(p.frames)-1] }

func (p *path) clone() *path {
	q := *p
	q.frames, q.tests, q.writes, q.counters = slices.Clone(p.frames), slices.Clip(p.tests), slices.Clip(p.writes), slices.Clip(p.counters)
	q.choices = slices.Clip(p.choices)
	for i := range q.frames {
		q.frames[i].values, q.frames[i].passes = slices.Clone(q.frames[i].values), maps.Clone(q.frames[i].passes)
	}
	return &q
}

func newFrame(fn *ir.Function) frame {
	return frame{fn: fn, values: make([]*expr, fn.NumValues), block: fn.Blocks[0], passes: map[*ir.Loop]int{}}
}

func (x *explorer) unknown(t *ir.Type) *expr {
	x.unknowns++
	return build(expr{op: opUnknown, value: int64(x.unknowns), typ: t})
}

// explore returns the paths that return, those with the fewest tests first.
func (x *explorer) explore(how reading) []*path {
	x.reading, x.steps = how, 0
	start := newFrame(x.fn)
	for i := range x.fn.Params {
		start.values[x.fn.Params[i].ID] = parameter(x.fn, i)
	}
	if slot := x.fn.ResultSlot; slot != nil {
		start.values[slot.ID] = build(expr{op: opVariable, name: "return", typ: slot.Type})
	}
	return x.follow(&path{frames: []frame{start}}, returned, maxSteps)
}

func parameter(fn *ir.Function, i int) *expr {
	param := fn.Params[i]
	if i < len(fn.Type.Params) && fn.Type.Params[i].IsRecord() {
		return build(expr{op: opVariable, name: param.Name, typ: param.Type})
	}
	return build(expr{op: opParam, name: param.Name, value: int64(i), typ: param.Type})
}

// follow returns the ways on from start that have the wanted ending, and are found before the steps reach limit.
func (x *explorer) follow(start *path, wanted ending, limit int) (ended []*path) {
	for queue := []*path{start}; len(queue) > 0 && len(ended) < maxPaths && x.steps < limit; queue = queue[1:] {
		p := queue[0]
		var test *expr
		for p.ending == running && test == nil && x.steps < limit {
			test = x.advance(p)
		}
		if test != nil {
			other := p.clone()
			x.steps += len(p.top().values) / 16
			p.tests, other.tests = append(p.tests, test), append(other.tests, negate(test))
			queue = append(queue, p, other)
		} else if p.ending == wanted {
			ended = append(ended, p)
		}
	}
	return ended
}

// advance executes one instruction. If that depends on a comparison which is still open, it returns that instead.
func (x *explorer) advance(p *path) (test *expr) {
	x.steps++
	f := p.top()
	v := f.block.Values[f.next]
	args := x.operands(p, v)
	if open := slices.IndexFunc(args, func(arg *expr) bool { return arg.op == opCompare }); open >= 0 {
		switch {
		case v.Op == ir.Require:
			p.tests = append(p.tests, args[open])
		case v.Op != ir.Branch || !x.merge(p, args[open]):
			x.noteAssertion(p, v, args[open])
			return args[open]
		}
		return nil
	}
	f.next++
	switch v.Op {
	case ir.Param, ir.ResultSlot, ir.Phi, ir.Const:
	case ir.Jump:
		x.enter(p, f.block.Succs[0])
	case ir.Branch:
		if args[0].op != opConst {
			f.next--
			f.values[v.Args[0].ID] = compare(args[0], "!=", number(0))
		} else {
			x.enter(p, f.block.Succs[1-min(uint64(args[0].value), 1)])
		}
	case ir.Return:
		x.leave(p, args)
	case ir.Unreachable:
		p.ending = abandoned
	case ir.Require:
		if args[0].isZero() {
			p.ending = abandoned
		}
	case ir.Call, ir.CallIndirect:
		x.call(p, v, args)
	case ir.Store, ir.Copy, ir.Zero:
		x.update(p, v, args)
	default:
		f.values[v.ID] = x.compute(p, v, args)
	}
	return nil
}

func (x *explorer) operands(p *path, v *ir.Value) []*expr {
	if v.Op == ir.Phi {
		return nil
	}
	args := make([]*expr, len(v.Args))
	for i, arg := range v.Args {
		args[i] = x.valueOf(p, arg, v.Pos)
	}
	return args
}

// valueOf returns an operand of an instruction at the given place.
func (x *explorer) valueOf(p *path, v *ir.Value, user ir.Pos) *expr {
	f := p.top()
	switch value := f.values[v.ID]; {
	case v.Op == ir.Const:
		return x.literal(f.fn, v, user)
	case value == nil:
		return x.unknown(v.Type)
	case value.op == opCompare:
		return p.settle(value)
	default:
		return value
	}
}

// settle returns 1 or 0 for a comparison that one of the path's tests decides, and otherwise the comparison.
func (p *path) settle(test *expr) *expr {
	for _, known := range p.tests {
		if known.op != opCompare {
			continue
		}
		left, relation, right := known.args[0], known.name, known.args[1]
		if right.is(test.args[0]) {
			left, relation, right = right, mirrors[relation], left
		}
		if !left.is(test.args[0]) {
			continue
		}
		gap, isConstant := subtract(right, test.args[1]).constant()
		if !isConstant {
			continue
		}
		// With both about one value, it is enough to try that at and beside the two bounds.
		var can [2]bool
		for _, value := range []int64{-1, 0, 1, gap - 1, gap, gap + 1} {
			if holdsOf(relation, value-gap) {
				can[truth(holdsOf(test.name, value)).value] = true
			}
		}
		if can[0] != can[1] {
			return truth(can[1])
		}
	}
	return test
}

// enter goes from the current block to the next.
func (x *explorer) enter(p *path, next *ir.Block) {
	f := p.top()
	from, loop := f.block, next.Loop
	f.assign(next, x.phis(p, from, next))
	isProbing := p.probed != nil && len(p.frames) == p.probeDepth
	switch {
	case isProbing && !p.probed.Contains(next):
		p.ending = abandoned
	case loop == nil || loop.Header() != next:
	case isProbing && loop == p.probed:
		p.ending = wentRound
	case loop.Contains(from):
		if f.passes[loop]++; !x.unroll || f.passes[loop] > 1 {
			p.ending = abandoned
		}
		p.looped = true
	case !x.unroll:
		x.summarise(p, loop)
	}
}

// phis returns the values that the phis of a block take on the way from another.
func (x *explorer) phis(p *path, from, to *ir.Block) (values []*expr) {
	way := slices.Index(to.Preds, from)
	for _, v := range to.Values {
		if v.Op != ir.Phi {
			break
		}
		values = append(values, x.valueOf(p, v.Args[way], from.Values[len(from.Values)-1].Pos))
	}
	return values
}

// assign starts a block, with the given values for its phis.
func (f *frame) assign(block *ir.Block, phis []*expr) {
	for i, value := range phis {
		f.values[block.Values[i].ID] = value
	}
	f.block, f.next = block, len(phis)
}

// merge takes both ways from a branch at once, if they only choose a minimum, a maximum or a magnitude, or whether to call back.
func (x *explorer) merge(p *path, test *expr) bool {
	// What an arm reads is needed only if that arm is taken, which its own path will show.
	defer func(needs []need) { x.needs = needs }(x.needs)
	var joins [2]*ir.Block
	var values [2][]*expr
	for side, arm := range p.top().block.Succs {
		from := p.top().block
		if len(arm.Preds) == 1 && len(arm.Succs) == 1 && x.computeAll(p, arm) {
			from, arm = arm, arm.Succs[0]
		}
		joins[side], values[side] = arm, x.phis(p, from, arm)
	}
	join := joins[0]
	if join != joins[1] || join.Loop != p.top().block.Loop || join.Loop != nil && join.Loop.Header() == join {
		return false
	}
	for i := range values[0] {
		if x.unroll && !values[0][i].is(values[1][i]) {
			return false // so that the cases are also tried apart
		}
		if values[0][i] = either(test, values[0][i], values[1][i]); values[0][i] == nil {
			return false
		}
	}
	p.top().assign(join, values[0])
	p.choices = append(p.choices, test, negate(test))
	return true
}

// computeAll works out the values of a block, and reports whether it does no more than that.
func (x *explorer) computeAll(p *path, block *ir.Block) bool {
	for _, v := range block.Values[:len(block.Values)-1] {
		if v.Op == ir.CallIndirect && v.Type.Kind == ir.Void {
			continue
		}
		if v.Type.Kind == ir.Void || v.Type.Kind == ir.Bool || v.Op == ir.Call || v.Op == ir.CallIndirect || v.Op == ir.Phi {
			return false
		}
		p.top().values[v.ID] = x.compute(p, v, x.operands(p, v))
	}
	return true
}

func (x *explorer) leave(p *path, results []*expr) {
	var result *expr
	if len(results) > 0 {
		result = x.asValueOf(p.top().fn.Type.Elem, results[0], p)
	}
	if len(p.frames) == 1 {
		p.result, p.ending = result, returned
		return
	}
	p.frames = p.frames[:len(p.frames)-1]
	caller := p.top()
	caller.values[caller.block.Values[caller.next-1].ID] = result
}

// require notes a condition without which the path is undefined, if the caller could see to it.
func (x *explorer) require(p *path, condition *expr) {
	const most = 64
	isNoted := func(n need) bool { return n.condition.is(condition) && (len(n.tests) == 0 || n.reading == x.reading) }
	if condition.op == opCompare && !condition.has(opUnknown) && len(x.needs) < most && p.settle(condition) == condition && !slices.ContainsFunc(x.needs, isNoted) {
		x.needs = append(x.needs, need{condition, slices.Clip(p.tests), x.reading})
	}
}

// noteAssertion notes the test of a branch with one way that does not return.
func (x *explorer) noteAssertion(p *path, branch *ir.Value, test *expr) {
	for side, next := range branch.Block.Succs {
		if branch.Op == ir.Branch && next.Values[len(next.Values)-1].Op == ir.Unreachable {
			x.require(p, []*expr{negate(test), test}[side])
		}
	}
}
