package flow_test

import (
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/invsift/invsift/cfront/internal/flow"
	"github.com/invsift/invsift/internal/c/ir"
)

// graph is a function over unsigned variables, with any edges at all. Variable 0
// starts as the parameter. A block with no successors returns variable result.
type graph []node

type node struct {
	assignments []assignment
	test        [2]int // it takes its first successor if the one variable is less than the other
	successors  []int
	result      int
}

// assignment is to = left op right, or with op Const, to = right as a number.
type assignment struct {
	op              ir.Op
	to, left, right int
}

const variables = 4

var word = ir.ULongType

func drawGraph(t *rapid.T) graph {
	g, variable := make(graph, rapid.IntRange(1, 9).Draw(t, "blocks")), rapid.IntRange(0, variables-1)
	for i := range g {
		for range rapid.IntRange(0, 3).Draw(t, "assignments") {
			op := rapid.SampledFrom([]ir.Op{ir.Const, ir.Add, ir.Sub, ir.Mul, ir.Xor, ir.Or}).Draw(t, "op")
			g[i].assignments = append(g[i].assignments, assignment{op, variable.Draw(t, "to"), variable.Draw(t, "left"), variable.Draw(t, "right")})
		}
		g[i].test, g[i].result = [2]int{variable.Draw(t, "x"), variable.Draw(t, "y")}, variable.Draw(t, "result")
		g[i].successors = rapid.SliceOfN(rapid.IntRange(0, len(g)-1), 0, 2).Draw(t, "successors")
	}
	return g
}

func apply(op ir.Op, x, y uint64) uint64 {
	truth := map[bool]uint64{true: 1}
	return map[ir.Op]uint64{ir.Add: x + y, ir.Sub: x - y, ir.Mul: x * y, ir.Xor: x ^ y, ir.Or: x | y, ir.Lt: truth[x < y], ir.Eq: truth[x == y]}[op]
}

func (g graph) run(argument uint64, blocks int) (result uint64, returned bool) {
	values := [variables]uint64{argument}
	for at := g[0]; blocks > 0; blocks-- {
		for _, a := range at.assignments {
			if a.op == ir.Const {
				values[a.to] = uint64(a.right)
			} else {
				values[a.to] = apply(a.op, values[a.left], values[a.right])
			}
		}
		switch {
		case len(at.successors) == 0:
			return values[at.result], true
		case len(at.successors) == 1 || values[at.test[0]] < values[at.test[1]]:
			at = g[at.successors[0]]
		default:
			at = g[at.successors[1]]
		}
	}
	return 0, false
}

func (g graph) build() *ir.Function {
	param := &ir.Value{Op: ir.Param, Type: word}
	fn := &ir.Function{
		Name: "f", Unit: &ir.Unit{}, Params: []*ir.Value{param}, NumValues: 1,
		Type: &ir.Type{Kind: ir.Func, Elem: word, Params: []*ir.Type{word}},
	}
	b := flow.NewBuilder(fn)
	var vars []*flow.Variable
	for range variables {
		vars = append(vars, b.NewVariable("v", word))
	}
	b.Write(vars[0], param)
	var blocks []*ir.Block
	for range g {
		blocks = append(blocks, b.NewBlock())
		b.MarkLoop(blocks[len(blocks)-1])
	}
	for i, n := range g {
		b.Enter(blocks[i])
		for _, a := range n.assignments {
			value := b.Const(word, uint64(a.right))
			if a.op != ir.Const {
				value = b.Emit(a.op, word, b.Read(vars[a.left]), b.Read(vars[a.right]))
			}
			b.Write(vars[a.to], value)
		}
		switch len(n.successors) {
		case 0:
			b.End(ir.Return, b.Read(vars[n.result]))
		case 1:
			b.Jump(blocks[n.successors[0]])
		default:
			b.Branch(b.Emit(ir.Lt, ir.BoolType, b.Read(vars[n.test[0]]), b.Read(vars[n.test[1]])), blocks[n.successors[0]], blocks[n.successors[1]])
		}
	}
	b.Finish()
	return fn
}

func runSSA(fn *ir.Function, argument uint64, blocks int) (result uint64, returned bool) {
	values := make([]uint64, fn.NumValues)
	for from, at := (*ir.Block)(nil), fn.Blocks[0]; blocks > 0; blocks-- {
		before, next := slices.Clone(values), 0
		for _, v := range at.Values {
			switch v.Op {
			case ir.Param:
				values[v.ID] = argument
			case ir.Const:
				values[v.ID] = v.Bits
			case ir.Phi:
				values[v.ID] = before[v.Args[slices.Index(at.Preds, from)].ID]
			case ir.Jump:
			case ir.Branch:
				next = 1 - int(values[v.Args[0].ID])
			case ir.Return:
				return values[v.Args[0].ID], true
			default:
				values[v.ID] = apply(v.Op, values[v.Args[0].ID], values[v.Args[1].ID])
			}
		}
		from, at = at, at.Succs[next]
	}
	return 0, false
}

func TestAnyGraphKeepsItsMeaning(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		g := drawGraph(t)
		fn := g.build()
		if err := (&ir.Program{Funcs: []*ir.Function{fn}}).Check(); err != nil {
			t.Fatalf("%v in\n%s", err, fn)
		}
		for argument := range uint64(6) {
			// A dispatcher adds blocks to each step, and merging takes some away.
			if want, returns := g.run(argument, 40); returns {
				if got, returned := runSSA(fn, argument, 2000); !returned || got != want {
					t.Fatalf("f(%d) = %d (returned: %t), want %d, in\n%s", argument, got, returned, want, fn)
				}
			} else if got, returned := runSSA(fn, argument, 40); returned {
				if want, returns := g.run(argument, 2000); !returns || got != want {
					t.Fatalf("f(%d) = %d, want %d (returns: %t), in\n%s", argument, got, want, returns, fn)
				}
			}
		}
	})
}

func TestLoopWithTwoEntriesGetsOneHeader(t *testing.T) {
	count := []assignment{{ir.Const, 2, 0, 1}, {ir.Add, 1, 1, 2}}
	fn := graph{
		{assignments: []assignment{{ir.Const, 3, 0, 2}}, test: [2]int{0, 3}, successors: []int{1, 2}},
		{assignments: count, successors: []int{2}},
		{assignments: count, test: [2]int{1, 0}, successors: []int{1, 3}},
		{result: 1},
	}.build()
	if len(fn.Loops) != 1 {
		t.Fatalf("%d loops in\n%s", len(fn.Loops), fn)
	}
	for argument, want := range []uint64{2, 2, 3, 3, 5} {
		if got, _ := runSSA(fn, uint64(argument), 100); got != want {
			t.Errorf("f(%d) = %d, want %d", argument, got, want)
		}
	}
}

func TestVariableThatALoopLeavesAloneNeedsNoPhi(t *testing.T) {
	fn := graph{
		{assignments: []assignment{{ir.Add, 1, 1, 0}}, test: [2]int{1, 3}, successors: []int{0, 1}},
		{result: 0},
	}.build()
	last := fn.Blocks[len(fn.Blocks)-1].Values
	if result := last[len(last)-1].Args[0]; result != fn.Params[0] {
		t.Errorf("it returns %s, not its parameter, in\n%s", result, fn)
	}
}
