package interp

import "github.com/invsift/invsift/internal/c/ir"

const missingResult = "use of the result of a function that returned none"

// arguments are the values of a call with their types.
type arguments struct {
	values []uint64
	types  []*ir.Type
	// stack, if not null, points to those that follow, which are the caller's.
	stack pointer
}

func (a arguments) from(i int) arguments {
	if i == len(a.values) {
		return arguments{stack: a.stack}
	}
	return arguments{a.values[i:], a.types[i:], a.stack}
}

// push takes n words from the machine's stack. When that is full a new one is made,
// and nothing is copied: the older frames keep their slices of the old one.
func (m *Machine) push(n int) []uint64 {
	if m.top+n > len(m.words) {
		if int64(m.top) > m.limits.Stack {
			m.outOfBudget("the limit on the stack")
		}
		m.words = make([]uint64, 2*(m.top+n))
	}
	m.top += n
	return m.words[m.top-n : m.top : m.top]
}

// activation is a call in progress. These are kept apart from Go's own stack, which is
// slow to grow and to unwind.
type activation struct {
	fn      *function
	regs    []uint64
	pc      int32 // where it goes on when its callee returns
	watched bool
	ordinal int // of a watched call
	remains int // the length of Machine.remains at its entry

	// What to restore when it returns.
	top, locals int
	stack       int64
	varargs     pointer
}

// beginCall returns the activation of the callee, or nil if that is a model and has already run.
func (m *Machine) beginCall(in *instr, site *callSite, regs []uint64) *activation {
	callee := site.callee
	if in.imm == 0 {
		callee = m.resolveCall(site, regs[in.a])
	}
	top := m.top
	values := m.push(len(site.args))
	for i, reg := range site.args {
		values[i] = regs[reg]
	}
	if callee.model != nil {
		regs[in.dst], m.top = in.wrap(m.callModel(callee, arguments{values: values, types: site.types}, site.use)), top
		return nil
	}
	a := m.enter(callee, arguments{values: values, types: site.types}, m.isWatched(callee))
	a.top = top
	return a
}

// resolveCall returns the function to call, if the call fits it. target matters only to an indirect call.
func (m *Machine) resolveCall(site *callSite, target pointer) *function {
	callee := site.callee
	if callee == nil {
		if callee = m.objectOf(target).fn; callee == nil {
			m.requireLive(target)
			m.undefined("a call through a pointer to data")
		}
	}
	switch source := callee.source; {
	case callee.callback != nil:
		if !site.fits(callee, true) {
			m.unmodelled("a call through a pointer to another type of function")
		}
	case callee.model != nil:
		if !site.fits(callee, false) {
			m.unmodelled("a call of " + source.Name + " that does not match its prototype")
		}
	case source.Unmodelled != "":
		m.unmodelled(source.Unmodelled)
	case len(source.Blocks) == 0:
		m.unmodelled("a call of " + source.Name + ", which has no source")
	case !site.fits(callee, site.callee == nil):
		m.undefined("a call of " + source.Name + " with the wrong type")
	}
	return callee
}

// fits reports whether the call can be made, passing and expecting what the callee does.
func (site *callSite) fits(callee *function, strict bool) bool {
	if callee.model != nil && callee.callback == nil {
		return site.matchesPrototype(callee.described.Type)
	}
	t, args := callee.source.Type, site.types
	switch {
	case len(callee.source.Blocks) == 0 && callee.callback == nil:
		return false
	case t.Elem.IsRecord():
		if len(args) == 0 || site.result.Kind != ir.Void || !passes(args[0], t.Elem, true) {
			return false
		}
		args = args[1:]
	case site.use != unused && !passes(site.result, t.Elem, strict):
		return false
	}
	if len(args) < len(t.Params) || len(args) > len(t.Params) && !t.Variadic {
		return false
	}
	for i, param := range t.Params {
		if !passes(args[i], param, strict) {
			return false
		}
	}
	return true
}

// passes reports whether a value of type given may stand for one of type wanted.
// Pointees are compared only if strict is set.
func passes(given, wanted *ir.Type, strict bool) bool {
	switch {
	case wanted.IsRecord():
		return given.Kind == ir.Pointer && ir.Compatible(given.Elem, wanted)
	case given.Kind != wanted.Kind:
		return false
	case given.Kind == ir.Pointer:
		return !strict || ir.Compatible(given, wanted)
	default:
		return given.Size == wanted.Size && given.Signed == wanted.Signed
	}
}

// invoke makes a call on behalf of libc.
func (m *Machine) invoke(fn *function, args arguments, use resultUse) (result uint64, hasResult bool) {
	if fn.model != nil {
		return m.callModel(fn, args, use), true
	}
	return m.exec(m.enter(fn, args, m.isWatched(fn)))
}

func (m *Machine) isWatched(fn *function) bool { return m.watched[fn.id] && m.Hooks.Return != nil }

// enter starts a call. The activation is valid until the next one starts.
func (m *Machine) enter(fn *function, args arguments, watched bool) *activation {
	fn.translated.Do(func() { m.code.translate(fn) })
	m.calls = append(m.calls, activation{})
	a := &m.calls[len(m.calls)-1]
	a.fn, a.watched, a.remains = fn, watched, len(m.remains)
	a.top, a.locals, a.stack, a.varargs = m.top, len(m.locals), m.stack, m.varargs
	m.growStack(fn.frameBytes)
	m.spend(fn.entrySteps)
	if m.coverage != nil {
		m.coverage.take(fn.firstEdge)
	}
	a.regs = m.push(fn.numRegs)
	copy(a.regs, args.values[:fn.numParams])
	copy(a.regs[fn.numParams:], fn.constants)
	if watched {
		a.ordinal = m.begun[fn.source.ID]
		m.begun[fn.source.ID]++
		m.copyRecords(fn.source, a.regs)
		m.beginWatch()
	}
	if fn.variadic {
		m.varargs = m.newVarargs(args.from(fn.numParams))
	}
	return a
}

// leave ends the innermost call.
func (m *Machine) leave(result uint64, hasResult bool) {
	a := &m.calls[len(m.calls)-1]
	if len(m.locals) > a.locals && a.fn.source.Type.Elem.Kind == ir.Pointer {
		m.objectOf(result).escaped = true
	}
	if a.watched {
		m.endWatch(a, result, hasResult)
	}
	if len(m.locals) > a.locals {
		m.dropLocals(a.locals)
	}
	m.top, m.stack, m.varargs = a.top, a.stack, a.varargs
	m.calls = m.calls[:len(m.calls)-1]
}

// endWatch shows a call to Hooks.Return, and lets go of its entry state.
func (m *Machine) endWatch(a *activation, result uint64, hasResult bool) {
	copies := a.locals // of its struct arguments, which outlive its own locals
	for copies < len(m.locals) && m.locals[copies].born < m.guard {
		copies++
	}
	m.dropLocals(copies)
	call := m.finishedCall(a.fn.source, a.regs, result, hasResult)
	call.Ordinal = a.ordinal
	m.Hooks.Return(call)

	m.guards = m.guards[:len(m.guards)-1]
	m.guard = m.guards[len(m.guards)-1]
	kept := m.remains[:a.remains]
	for _, o := range m.remains[a.remains:] {
		if o.born > m.guard {
			m.dropPages(o)
		} else {
			kept = append(kept, o)
		}
	}
	m.remains = kept
}

// beginWatch makes this moment the entry state of a call.
func (m *Machine) beginWatch() {
	m.clock++
	m.guard = m.clock
	m.guards = append(m.guards, m.guard)
}

// copyRecords gives each struct argument a copy of its own, which the call cannot change.
func (m *Machine) copyRecords(fn *ir.Function, values []uint64) {
	if fn.Type.Elem.IsRecord() {
		values = values[1:]
	}
	for i, t := range fn.Type.Params {
		if t.IsRecord() {
			duplicate := m.newLocal(t, t.Size).start()
			m.copyBytes(duplicate, values[i], t.Size)
			values[i] = duplicate
		}
	}
}

func (m *Machine) finishedCall(fn *ir.Function, values []uint64, result uint64, hasResult bool) *Call {
	if fn.Type.Elem.IsRecord() {
		result, hasResult, values = values[0], true, values[1:]
	}
	args := m.call.Args[:0]
	for _, v := range values[:len(fn.Params)] {
		args = append(args, Value(v))
	}
	m.call = Call{Func: fn, Args: args, Result: Value(result), HasResult: hasResult, Entry: State{m, m.guard}, Exit: m.now()}
	return &m.call
}
