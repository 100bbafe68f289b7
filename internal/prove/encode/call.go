package encode

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/term"
)

// procedure is a function whose calls are summarised. Its body is written out
// once, after its callers, from formal arguments and memory.
type procedure struct {
	fn    *ir.Function
	calls []summarisedCall
	// anywhere is set if code that we cannot see may call it, with anything.
	anywhere bool

	start, end            *CutPoint // once it is defined
	args                  []value
	result                returned
	entryCells, exitCells *epoch
}

type summarisedCall struct {
	path        *term.Term
	holds       *term.Term
	args        []value
	result      returned
	entry, exit *memory
}

func (f *activation) call(v *ir.Value, args []value, at *state) value {
	switch {
	case f.effects.Hooked(v) != nil:
		f.callAnything(v, args[0], at)
		return f.library(f.effects.Hooked(v), args[1:], at)
	case v.Op == ir.CallIndirect:
		return f.dispatch(v, args, at)
	case v.Func.Unit == nil:
		return f.library(v, args, at)
	}
	return f.callSource(v, v.Func, args, at)
}

// dispatch makes a call through a pointer as a choice among the functions that it may point to.
func (f *activation) dispatch(v *ir.Value, args []value, at *state) value {
	targets := f.effects.Targets(v)
	complete := targets != nil
	if !complete {
		targets = f.effects.LikelyTargets(v)
	}
	if len(targets) == 0 {
		return f.callAnything(v, args[0], at)
	}
	var ends []state
	other := f.B.True
	for _, target := range targets {
		chosen := f.B.Eq(args[0].t, f.function(target).t)
		other = f.B.And(other, f.B.Not(chosen))
		branch := state{path: at.path.extend(chosen, f.B.True), memory: at.memory}
		if branch.path == nil {
			continue
		}
		if branch.carried = []value{f.callSource(v, target, args[1:], &branch)}; branch.path != nil {
			ends = append(ends, branch)
		}
	}
	if rest := (state{path: at.path.extend(other, f.B.True), memory: at.memory}); !complete && rest.path != nil {
		if rest.carried = []value{f.callAnything(v, args[0], &rest)}; rest.path != nil {
			ends = append(ends, rest)
		}
	}
	if at.path = nil; len(ends) == 0 {
		return value{}
	}
	end := f.join(ends)
	at.path, at.memory = end.path, end.memory
	return end.carried[0]
}

func (f *activation) callAnything(v *ir.Value, pointer value, at *state) value {
	at.assume(f.System, f.nonNull(pointer))
	f.B.Tick()
	f.havoc(at, "after", f.effects.OfUnseenCall(v), nil)
	return f.arbitrary("result", v.Type)
}

func (f *activation) callSource(v *ir.Value, fn *ir.Function, args []value, at *state) value {
	f.noteCall(fn, args, at)
	var r returned
	switch own := f.effects.Of(fn); {
	case f.isOpaque(fn):
		r = f.summariseCall(fn, args, at)
	case f.options.Unroll > 0 && (f.spent >= f.options.Budget || f.depthOf(fn) > f.options.Unroll):
		f.abandon(at)
		return value{}
	case f.options.Unroll > 0 || (!own.Recursive && f.spent+own.Size <= f.options.Budget):
		r = f.run(f.newCall(fn, args, at.memory), args, at)
	default:
		r = f.summariseCall(fn, args, at)
	}
	if v.Checked && v.Type.Kind != ir.Void {
		at.assume(f.System, r.has)
	}
	return r.value
}

func (s *System) isOpaque(fn *ir.Function) bool {
	return s.options.Opaque != nil && s.options.Opaque(fn)
}

func (s *System) depthOf(fn *ir.Function) (depth int) {
	for _, caller := range s.stack {
		if caller == fn {
			depth++
		}
	}
	return depth
}

// frameOf lets a call of fn return anything, and change what it may write.
func (s *System) frameOf(fn *ir.Function, args []value, at *state) returned {
	r, _ := s.havocCall(fn, "result of "+fn.Name, args, at)
	return r
}

func (s *System) havocCall(fn *ir.Function, resultName string, args []value, at *state) (returned, *epoch) {
	s.B.Tick()
	cells := s.havoc(at, "after", s.effects.Of(fn), func(v *ir.Value) value { return args[effects.ArgumentOf(fn, v)] })
	r := returned{s.arbitrary(resultName, fn.Type.Elem), s.B.True}
	for _, block := range fn.Blocks {
		if last := block.Values[len(block.Values)-1]; last.Op == ir.Return && len(last.Args) == 0 && fn.Type.Elem.IsScalar() {
			r.has = s.B.BoolVar("has result")
		}
	}
	return r, cells
}

func (s *System) procedureOf(fn *ir.Function) *procedure {
	p := s.procedures[fn]
	if p == nil {
		p = &procedure{fn: fn}
		s.procedures[fn] = p
		s.summarised = append(s.summarised, p)
	}
	return p
}

func (s *System) summariseCall(fn *ir.Function, args []value, at *state) returned {
	call := summarisedCall{path: at.path.term(s.B), args: args, entry: at.memory}
	r := s.frameOf(fn, args, at)
	call.result, call.exit, call.holds = r, at.memory, s.B.BoolVar("summary@"+fn.Name)
	at.assume(s, call.holds)
	s.B.Tick()
	p := s.procedureOf(fn)
	p.calls = append(p.calls, call)
	return r
}

// definitionBudgets is how many times Options.Budget all summarised functions may take.
const definitionBudgets = 4

// define makes the CutPoints of p, unless the budget is spent.
func (s *System) define(p *procedure) {
	if !s.isOpaque(p.fn) && s.spent <= definitionBudgets*s.options.Budget && p.fn.Blocks != nil {
		s.writeBody(p, s.declare(p))
		return
	}
	if s.skip(p.fn); s.isOpaque(p.fn) {
		s.declare(p)
		// With no body to go by, a fact could be shown here only if it held of anything.
		p.start, p.end.Kind, p.end.Obligations, p.end.End = nil, OpaqueCall, []Obligation{{Path: s.B.True}}, s.B.Now()
		s.CutPoints = append(s.CutPoints, p.end)
	}
}

// declare makes the formals of p, and returns the memory at its start.
func (s *System) declare(p *procedure) *memory {
	b, fn := s.B, p.fn
	since := b.Tick()
	p.start = &CutPoint{Kind: FunctionStart, Function: fn, Since: since, Birth: since}
	p.entryCells = s.newEpoch("entry")
	entry := &memory{kind: initial, epoch: p.entryCells}
	if fn.Type.Elem.IsRecord() {
		p.args = append(p.args, s.arbitrary("return", anyPointer))
	}
	for _, param := range fn.Params {
		arg := s.arbitrary("orig("+param.Name+")", param.Type)
		p.args = append(p.args, arg)
		p.start.declare(arg, param.Type)
		if arg.off != nil {
			p.start.Hints = append(p.start.Hints, s.nonNull(arg), b.Eq(arg.limit, arg.end))
		}
	}

	after := state{path: s.newPath(), memory: entry}
	r, exitCells := s.havocCall(fn, "return", p.args, &after)
	p.result, p.exitCells = r, exitCells
	p.end = &CutPoint{Kind: FunctionEnd, Function: fn, Since: since, Birth: b.Now(), Formal: s.newCall(fn, p.args, entry)}
	p.end.declare(r.value, fn.Type.Elem)
	p.end.Formal.kind = formalCall
	s.finish(p.end.Formal, &after, r)
	p.start.Formal = p.end.Formal
	p.start.Cells, p.end.Cells = s.writtenCells(s.effects.Of(fn), entry), s.writtenCells(s.effects.Of(fn), after.memory)
	return entry
}

func (s *System) writeBody(p *procedure, entry *memory) {
	b, fn := s.B, p.fn
	b.Tick()
	at := &state{path: s.newPath(), memory: entry}
	holds := b.BoolVar("precondition@" + fn.Name)
	p.start.Uses = []Use{{Holds: holds}}
	at.assume(s, holds)
	s.CutPoints = append(s.CutPoints, p.start, p.end)
	s.repeated++
	r := s.run(s.newCall(fn, p.args, entry), p.args, at)
	s.repeated--
	p.start.End, p.end.End = b.Now(), b.Now()

	binding := s.newBinding(p.end.Birth)
	binding.setResult(p.result, returned{s.choose(r.has, r.value, s.arbitrary("no result", fn.Type.Elem)), r.has})
	binding.memories[p.exitCells] = at.memory
	p.end.Obligations = []Obligation{{at.path.term(b), binding}}
}

// skip notes that a whole run leaves out the body of fn, and so the calls that it makes.
func (s *System) skip(fn *ir.Function) {
	if s.Missed[fn] || !s.isWholeRun() {
		return
	}
	s.Missed[fn] = true
	for _, callee := range s.effects.Callees(fn) {
		s.skip(callee)
	}
}

// connect ties each summarised call to the CutPoints of its function, once all are known.
func (s *System) connect() {
	for _, p := range s.summarised {
		if p.end == nil {
			continue
		}
		for _, call := range p.calls {
			binding := s.newBinding(p.end.Since)
			for i, formal := range p.args {
				binding.set(formal, call.args[i])
			}
			binding.setResult(p.result, call.result)
			binding.memories[p.entryCells], binding.memories[p.exitCells] = call.entry, call.exit
			p.end.Uses = append(p.end.Uses, Use{call.holds, binding, call.holds.Birth})
			if p.start != nil {
				p.start.Obligations = append(p.start.Obligations, Obligation{call.path, binding})
			}
		}
		if p.start != nil && (p.anywhere || (s.isWholeRun() && s.Missed[p.fn])) {
			p.start.Obligations = append(p.start.Obligations, Obligation{Path: s.B.True})
		}
	}
}

// callBack adds, to a whole run, the calls that are not made by name from main.
func (s *System) callBack(root *effects.Summary) {
	for _, fn := range s.program.Funcs {
		if fn.Unit != nil && ((fn.AddressTaken && (root.Everything || root.CallsBack)) || slices.Contains(s.program.Destructors, fn)) {
			if s.options.Unroll > 0 {
				s.skip(fn)
			} else {
				s.procedureOf(fn).anywhere = true
			}
		}
	}
}
