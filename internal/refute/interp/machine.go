package interp

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Machine runs code. It is for one goroutine, and cheap to use again and again.
// Its fields may be changed between runs.
type Machine struct {
	Limits Limits
	Oracle Oracle // if nil, what the Input lacks is zero, and the Input is never changed
	Hooks  Hooks
	// Done, once it is closed, ends as OutOfBudget any run that goes on for long.
	Done <-chan struct{}
	// Capture keeps the output in Run.Stdout and Run.Stderr.
	Capture bool
	// Skew, if -1 or 1, pushes every result that makes a run Inexact to one end of
	// what native builds may give. An inexact run is evidence only if replays with
	// both skews show the same.
	Skew int
	// Contrary reverses the Skew for some of math.h's results, since errors in one
	// direction cancel in a ratio. The distinct results are numbered as they first
	// occur, and a result is reversed if its number shares a bit with this mask.
	Contrary int

	code     *Code
	coverage *Coverage
	watching []*ir.Function
	watched  []bool      // by function ID
	begun    map[int]int // how often each of those has been called in this run

	// What one run hands out.
	run  Run
	call Call

	control
	memory
	libc libcState
}

// control is the state of a run apart from its memory.
type control struct {
	in        *witness.Input
	whole     bool
	exiting   bool
	limits    Limits
	fuel      int64
	nextPause int64     // the fuel at which to look for an interrupt
	site      *ir.Value // the last instruction that could end the run
	ending    ending

	// These serve a sequence of calls.
	earlierSteps int64
	failing      int       // as witness.Call.Fails
	held         []holding // by the number of the handle

	words   []uint64 // registers and arguments
	top     int
	calls   []activation
	varargs pointer // the unnamed arguments of the innermost variadic call
}

// memory holds the objects of a run, and the storage of earlier runs to use again.
type memory struct {
	regions      []region
	fixedRegions int // those of null, the globals and the functions
	parts        map[region]uint32
	inputs       []*object // by index in Input.Objects
	locals       []*object
	stack, heap  int64

	// clock orders events: it ticks when an object is made or dies, and when a watched call begins.
	// guards holds the start times of the watched calls still running, and guard that of the innermost.
	// A page older than guard is copied before it is written.
	clock, guard int64
	guards       []int64
	remains      []*object // dead objects whose pages an entry state still shows

	touched     []*object // the globals to put back
	globalPages []**page  // the entries of their tables to clear

	objects      []*object
	pages        []*page
	usedObjects  int
	usedPages    int
	spareObjects []*object
	sparePages   []*page
	spareRegions []uint32
}

// NewMachine returns a machine with the default limits.
func NewMachine(code *Code) *Machine {
	m := &Machine{code: code, watched: make([]bool, len(code.funcs)), begun: map[int]int{}}
	m.parts = map[region]uint32{}
	m.fixedRegions = 1 + len(code.globals) + len(code.funcs)
	m.regions = make([]region, m.fixedRegions)
	fixed := make([]object, m.fixedRegions)
	for i := range fixed {
		fixed[i].whole = uint32(i)
		m.regions[i].object = &fixed[i]
	}
	for _, g := range code.globals {
		o := m.objectOf(globalPointer(g))
		o.kind, o.global, o.elem, o.readOnly = InGlobal, g, g.Known(), g.ReadOnly
		o.guarded = !g.ReadOnly && g.Type.HasConst()
		if o.firstDatum = code.firstDatum[g.ID]; code.library.owns(g) {
			o.kind = InLibrary
		}
		m.regions[o.whole] = o.setSize(max(g.Known().Size, int64(len(g.Init))))
	}
	for _, fn := range code.funcs {
		o := m.objectOf(code.funcPointer(fn.source))
		o.kind, o.fn = AtFunction, fn
	}
	return m
}

// Cover turns coverage on, and returns the counts that each run then renews.
func (m *Machine) Cover() *Coverage {
	if m.coverage == nil {
		m.coverage = &Coverage{hits: make([]uint32, m.code.NumEdges()), isRead: make([]bool, m.code.numData), code: m.code}
	}
	return m.coverage
}

// Watch chooses the functions whose calls go to Hooks.Return, in place of any earlier choice.
func (m *Machine) Watch(funcs ...*ir.Function) {
	for _, fn := range m.watching {
		m.watched[fn.ID] = false
	}
	m.watching = append(m.watching[:0], funcs...)
	for _, fn := range funcs {
		m.watched[fn.ID] = true
	}
}

// Call runs one call of fn, with in.Args. Globals that are not Fixed come from in.
func (m *Machine) Call(fn *ir.Function, in *witness.Input) *Run {
	m.reset(in, false)
	return m.complete(fn)
}

// Main makes a whole run from entry, with the initial values of the globals. An
// entry with main's parameters gets in.Argv, and any other gets in.Args.
func (m *Machine) Main(entry *ir.Function, in *witness.Input) *Run {
	m.reset(in, true)
	return m.complete(entry)
}

// Enter sets up a call as Call does, but runs nothing, so Exit is the same as Entry.
// It returns nil if the input is malformed.
func (m *Machine) Enter(fn *ir.Function, in *witness.Input) (call *Call) {
	m.reset(in, false)
	m.try(func() { call = m.finishedCall(fn, m.prepare(fn), 0, false) })
	return call
}

func (m *Machine) complete(fn *ir.Function) *Run {
	run := m.finish(fn.Pos, func() { m.run.Call = m.callFromOutside(fn) })
	if run.Outcome == Returned && m.whole && fn.Type.Elem.IsInteger() {
		run.Status = int(uint8(run.Call.Result))
	}
	return run
}

// finish runs f and reports how that ended. start is the place to blame if no instruction has run.
func (m *Machine) finish(start ir.Pos, f func()) *Run {
	run := &m.run
	if m.try(f) {
		run.Outcome = Returned
	} else {
		run.Outcome, run.What, run.Pos = m.ending.outcome, m.ending.what, start
		run.Faulted, run.Fault = m.ending.faulted, m.ending.fault
		if m.site != nil && m.site.Pos.Line > 0 {
			run.Pos = m.site.Pos
		}
	}
	run.Steps = m.earlierSteps + m.limits.Steps - max(m.fuel, 0)
	return run
}

// try reports whether f finished, rather than being stopped by Machine.end.
func (m *Machine) try(f func()) (finished bool) {
	defer func() {
		if !finished {
			if r := recover(); r != nil && r != (stop{}) {
				panic(r)
			}
		}
	}()
	f()
	return true
}

func (m *Machine) reset(in *witness.Input, whole bool) {
	limits := Limits{
		Steps: cmp.Or(m.Limits.Steps, DefaultSteps),
		Stack: min(cmp.Or(m.Limits.Stack, DefaultStack), maxObjectSize),
		Heap:  min(cmp.Or(m.Limits.Heap, DefaultHeap), maxObjectSize),
	}
	m.control = control{in: in, whole: whole, limits: limits, words: m.words, held: m.held[:0], calls: m.calls[:0]}
	m.run = Run{Stdout: m.run.Stdout[:0], Stderr: m.run.Stderr[:0]}
	clear(m.begun)
	m.refuel(limits.Steps)
	m.memory.reset()
	m.libc.reset()
	if m.coverage != nil {
		m.coverage.reset()
	}
}

func (m *memory) reset() {
	for _, entry := range m.globalPages {
		*entry = nil
	}
	for _, o := range m.touched {
		o.pages, o.parts, o.input, o.opened, o.touched = nil, o.parts[:0], 0, false, false
	}
	if len(m.parts) > 256 { // to clear a map costs as much as it ever held
		m.parts = map[region]uint32{}
	}
	clear(m.parts)
	m.regions = m.regions[:m.fixedRegions]
	m.inputs, m.locals, m.guards, m.remains = m.inputs[:0], m.locals[:0], m.guards[:0], m.remains[:0]
	m.touched, m.globalPages = m.touched[:0], m.globalPages[:0]
	m.spareObjects, m.sparePages, m.spareRegions = m.spareObjects[:0], m.sparePages[:0], m.spareRegions[:0]
	m.stack, m.heap, m.clock, m.guard, m.usedObjects, m.usedPages = 0, 0, 0, 0, 0, 0
}

// prepare brings the machine to the entry state of fn, and returns its arguments.
func (m *Machine) prepare(fn *ir.Function) []uint64 {
	values := m.passArgs(fn, m.in.Args)
	m.beginWatch()
	if m.whole {
		m.runEach(m.code.program.Constructors)
		m.beginWatch()
	}
	return values
}

func (m *Machine) callFromOutside(fn *ir.Function) *Call {
	m.requireBody(fn)
	values := m.prepare(fn)
	entry := m.guard
	result, hasResult := m.exec(m.enter(m.code.funcs[fn.ID], arguments{values: values}, false))
	call := m.finishedCall(fn, values, result, hasResult)
	if m.isWatched(m.code.funcs[fn.ID]) {
		m.Hooks.Return(call)
	}
	if m.whole && len(m.code.program.Destructors)+len(m.libc.atExit) > 0 {
		m.beginWatch()
		m.runDestructors()
		call = m.finishedCall(fn, values, result, hasResult)
		call.Entry, call.Exit = State{m, entry}, State{m, m.guard}
	}
	return call
}

func (m *Machine) runDestructors() {
	if m.exiting {
		m.undefined("exit in a destructor")
	}
	if m.exiting = true; m.whole {
		for _, handler := range slices.Backward(m.libc.atExit) {
			m.invoke(m.resolveCall(&callSite{result: ir.VoidType}, handler), arguments{}, unused)
		}
		m.runEach(m.code.program.Destructors)
	}
}

func (m *Machine) runEach(funcs []*ir.Function) {
	for _, fn := range funcs {
		m.invoke(m.resolveCall(&callSite{callee: m.code.funcs[fn.ID], result: ir.VoidType}, 0), arguments{}, unused)
	}
}

func (m *Machine) requireBody(fn *ir.Function) {
	if len(fn.Blocks) == 0 {
		m.unmodelled(cmp.Or(fn.Unmodelled, fn.Name+", which has no source"))
	}
}

// passArgs returns the values with which to call fn: room for a struct result, and then its arguments.
func (m *Machine) passArgs(fn *ir.Function, args []witness.Scalar) []uint64 {
	m.adoptInputs()
	values := m.push(len(fn.Params) + int(truth(fn.Type.Elem.IsRecord())))
	params := values[len(values)-len(fn.Params):]
	if result := fn.Type.Elem; result.IsRecord() {
		values[0] = m.newLocal(result, result.Size).start()
	}
	if m.whole && m.in.Calls == nil && takesArgv(fn) {
		m.passArgv(params)
		return values
	}
	for i, param := range fn.Params {
		var given witness.Scalar
		if i < len(args) {
			given = args[i]
		}
		v, ok := m.valueOf(given, param.Type)
		if !ok || v == 0 && fn.Type.Params[i].IsRecord() {
			m.unmodelled(malformedInput)
		}
		params[i] = v
	}
	return values
}

func takesArgv(fn *ir.Function) bool {
	params := fn.Type.Params
	for i, t := range params {
		isStrings := t.Kind == ir.Pointer && t.Elem.Kind == ir.Pointer && t.Elem.Elem.IsChar()
		if i == 0 && t.Kind != ir.Int || i > 0 && !isStrings {
			return false
		}
	}
	return len(params) == 2 || len(params) == 3 || len(params) == 1 && fn.Name == "main"
}

func (m *Machine) passArgv(values []uint64) {
	argv := m.in.Argv
	if len(argv) == 0 {
		argv = []string{"a.out"}
	}
	list := m.newObject(InLibrary, 8*int64(len(argv)+1), plain).start()
	for i, arg := range argv {
		text := m.newObject(InLibrary, int64(len(arg)+1), plain).start()
		m.writeBytes(text, append(m.libc.text[:0], arg...))
		m.storePointer(list+8*uint64(i), text)
	}
	environment := m.newObject(InLibrary, 8, opaque).start()
	copy(values, []uint64{uint64(len(argv)), list, environment})
}
