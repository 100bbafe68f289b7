package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file chooses what the function pointers of an input point to: a function
// of the program, or a callback that the caller defines.

// callbackRule says what the caller's callbacks may do.
type callbackRule uint8

const (
	// noCallbacks is for a whole program, which has all its functions.
	noCallbacks callbackRule = iota
	// harmlessCallbacks return values and allocate. A library's client may pass no others.
	harmlessCallbacks
	// anyCallbacks also reallocate, write what they are handed or the caller can point to, and call the program back.
	anyCallbacks
)

// Bounds on one callback.
const (
	maxResults = 8
	maxEffects = 4
)

func (s slot) isFunction() bool { return s.isPointer() && s.typ.Elem.Kind == ir.Func }

// newFunction returns a function of type t, or nil if there can be none.
func (m *generator) newFunction(t *ir.Type) *witness.Object {
	if known := m.functionsLike(t); len(known) > 0 && (m.callbacks == noCallbacks || m.rng.IntN(2) == 0) {
		return &witness.Object{Func: pick(m.rng, known)}
	}
	return m.newCallback(t)
}

// functionsLike returns the functions of the program that a pointer to type t may point
// to: those whose address it takes, and then those that the caller can name.
func (m *generator) functionsLike(t *ir.Type) []*ir.Function {
	found, ok := m.functions[t]
	if ok || m.client != nil {
		return found
	}
	var named []*ir.Function
	for _, fn := range m.prog.Funcs {
		switch {
		case !ir.Callable(fn.Type, t), len(fn.Blocks) == 0 && (fn.Unit != nil || libc.Lookup(fn.Name).Interpretation == ""):
		case fn.AddressTaken:
			found = append(found, fn)
		case m.callbacks == anyCallbacks && isPublic(fn) && fn.Type.String() == t.String() && !m.prog.IsPromised(t):
			named = append(named, fn)
		}
	}
	m.functions[t] = append(found, named...)
	return m.functions[t]
}

// isPublic reports whether the caller's code can call a function of the sources.
func isPublic(fn *ir.Function) bool {
	return len(fn.Blocks) > 0 && !fn.Static && !fn.BuiltIn && fn.Name != "main"
}

// hasCallback reports whether the caller may define a function of type t.
func (m *generator) hasCallback(t *ir.Type) bool {
	return m.callbacks != noCallbacks && (t.Elem.Kind == ir.Void || t.Elem.IsScalar()) && !m.prog.IsPromised(t)
}

// newCallback returns a function of type t for the caller to define, or nil.
func (m *generator) newCallback(t *ir.Type) *witness.Object {
	if !m.hasCallback(t) {
		return nil
	}
	o := &witness.Object{Role: witness.Callback, Elem: t, Count: 1}
	suits := func(role witness.Role) bool {
		name, _ := role.Forward(t)
		return name != ""
	}
	switch harmless := m.callbacks == harmlessCallbacks; {
	case !harmless && suits(witness.Reallocator) && m.rng.IntN(2) == 0:
		o.Role = witness.Reallocator
	case suits(witness.Allocator) && (harmless || m.rng.IntN(4) > 0):
		// A library would build in what it returns, so that has to be new each time.
		o.Role = witness.Allocator
	default:
		o.Count = pick(m.rng, []int64{1, 1, 1, 2, 3, maxResults})
	}
	for i, param := range t.Params {
		// A pointer to one scalar is most likely for a result, which the code is about to read.
		if m.callbacks == anyCallbacks && isWritable(param) && param.Elem.IsScalar() && !param.Elem.IsChar() && len(o.Effects) < maxEffects && m.rng.IntN(2) == 0 {
			o.Effects = append(o.Effects, witness.Effect{Type: param.Elem, Param: i + 1})
		}
	}
	return o
}

// isWritable reports whether a function may assign to all that a parameter of type t points to.
func isWritable(t *ir.Type) bool {
	return t.Kind == ir.Pointer && t.Elem.Size > 0 && !t.Elem.HasConst() && !isStream(t.Elem)
}

// scalarIn chooses a scalar in an object of type t, and returns its type and offset. The type is nil if it comes upon none.
func (m *generator) scalarIn(t *ir.Type) (_ *ir.Type, offset int64) {
	for !t.IsScalar() {
		switch {
		case t.Kind == ir.Array && t.Len > 0:
			offset, t = offset+m.index(t.Len)*t.Elem.Size, t.Elem
		case t.Kind != ir.Struct || len(t.Fields) == 0 || t.Packed:
			return nil, 0
		default:
			field := pick(m.rng, t.Fields)
			if offset, t = offset+field.Offset, field.Type; field.BitWidth > 0 {
				return nil, 0
			}
		}
	}
	return t, offset
}

// calmRuns is how many runs must in a row find nothing new before callbacks start to meddle.
const calmRuns = 40

// mayMeddle reports whether the search has come to callbacks that write more than their results.
// They break nearly any line, so they wait until plainer counter-examples have had their chance.
func (h *Hunter) mayMeddle(d *mutant) bool {
	h.meddles = h.meddles || h.schedule.runs-h.schedule.lastProgress >= calmRuns
	return h.meddles && h.gen.callbacks == anyCallbacks && slices.ContainsFunc(d.slots, slot.isFunction)
}

// addEffect makes a function pointer point to a callback with another effect, and returns a slot
// for each of its operands. It reports false if no callback has that type.
func (h *Hunter) addEffect(d *mutant, s slot, e witness.Effect) (operands []slot, ok bool) {
	p := d.get(s)
	if p.Object == 0 || !d.Objects[p.Object-1].IsCallback() || len(d.Objects[p.Object-1].Effects) >= maxEffects || h.rng.IntN(8) == 0 {
		o := h.gen.newCallback(s.typ.Elem)
		if o == nil {
			return nil, false
		}
		p = d.add(o)
		d.set(s, p)
	}
	o := d.object(p.Object - 1)
	for j, t := range e.OperandTypes() {
		operands = append(operands, slot{cellSlot, p.Object - 1, witness.OperandCell(len(o.Effects), j), t})
	}
	o.Effects = append(slices.Clip(o.Effects), e)
	return operands, true
}

// overwrite makes one of the function pointers that the code read point to a callback that changes a cell.
func (h *Hunter) overwrite(d *mutant, at slot) {
	s, _ := h.pickLate(d.slots, slot.isFunction)
	changed := at
	if g := d.Objects[at.object].Global; g != nil && (h.gen.noAlias || !isReachable(g)) {
		// Only the program can write it, and may well write the value that it has.
		if setters := h.settersOf(g); len(setters) > 0 {
			h.addEffect(d, s, witness.Effect{Func: setters[h.gen.index(int64(len(setters)))]})
		}
	} else if operands, ok := h.addEffect(d, s, witness.Effect{Type: at.typ.Unqualified()}); ok {
		changed = operands[witness.ValueOperand]
		d.set(operands[witness.TargetOperand], witness.Scalar{Object: at.object + 1, Bits: uint64(at.at)})
		d.set(changed, d.get(at))
	}
	switch {
	case changed == at && h.rng.IntN(2) == 0:
	case changed.isNumber():
		h.mutateNumber(d, changed)
	case d.get(at).Object != 0 && h.rng.IntN(2) == 0:
		d.set(changed, witness.Scalar{})
	default:
		h.renew(d, changed)
	}
}

// settersOf returns the functions that a callback can call to change g, the smallest first.
func (h *Hunter) settersOf(g *ir.Global) []*ir.Function {
	setters, known := h.setters[g]
	summaries := h.options.Effects
	if known || summaries == nil {
		return setters
	}
	for _, fn := range h.prog.Funcs {
		params := fn.Type.Params
		if isPublic(fn) && len(params) == len(fn.Params) && len(params) <= witness.MaxOperands && !fn.Type.Elem.IsRecord() &&
			!slices.ContainsFunc(params, func(t *ir.Type) bool { return !t.IsScalar() }) &&
			slices.ContainsFunc(summaries.Of(fn).Writes, func(w effects.Write) bool { return w.Global == g }) {
			setters = append(setters, fn)
		}
	}
	slices.SortStableFunc(setters, func(a, b *ir.Function) int { return summaries.Of(a).Size - summaries.Of(b).Size })
	h.setters[g] = setters
	return setters
}

// meddle makes a callback write somewhere: through a parameter, to a global that the code names, or to the caller's memory.
func (h *Hunter) meddle(d *mutant, s slot) {
	if params := s.typ.Elem.Params; slices.ContainsFunc(params, isWritable) && h.rng.IntN(2) == 0 {
		i := h.rng.IntN(len(params))
		for !isWritable(params[i]) {
			i = (i + 1) % len(params)
		}
		if t, offset := h.gen.scalarIn(params[i].Elem); t != nil {
			h.addEffect(d, s, witness.Effect{Type: t, Param: i + 1, Offset: offset})
		}
		return
	}
	object := h.rng.IntN(len(d.Objects) + 1)
	if globals := h.words.globals; len(globals) > 0 && h.rng.IntN(2) == 0 {
		object = d.global(pick(h.rng, globals)).Object - 1
	}
	if object == len(d.Objects) || d.Objects[object].Global != nil && d.Objects[object].Global.Fixed {
		return
	}
	if elem, count := d.Objects[object].Layout(); elem != nil {
		if t, offset := h.gen.scalarIn(elem); t != nil {
			h.overwrite(d, slot{cellSlot, object, h.gen.index(count)*elem.Size + offset, t})
		}
	}
}

// simplifyCallbacks prefers a callback that has no effects and always returns the same, and to that a function of the program.
func (s *shrinker) simplifyCallbacks() {
	callback := func(i int) *witness.Object {
		if i < len(s.best.in.Objects) && s.best.in.Objects[i].IsCallback() {
			return s.best.in.Objects[i]
		}
		return &witness.Object{}
	}
	for i := 0; i < len(s.best.in.Objects); i++ {
		for k := len(callback(i).Effects) - 1; k >= 0; k-- {
			if k < len(callback(i).Effects) && !s.try(func(d *mutant) { d.dropEffect(i, k) }) {
				s.aimAtFirstElement(slot{cellSlot, i, witness.OperandCell(k, witness.TargetOperand), ir.PointerTo(callback(i).Effects[k].Type)})
			}
		}
		if callback(i).Role == witness.Reallocator {
			s.try(func(d *mutant) { d.object(i).Role = witness.Allocator })
		}
		if o := callback(i); o.Role == witness.Callback && o.Count > 1 {
			s.simplifyResults(i, o)
		}
		if o := callback(i); o.IsCallback() {
			s.useOwnFunction(i, o)
		}
	}
}

// aimAtFirstElement moves the target of an assignment to the start of its array, so that the rest of that can go.
func (s *shrinker) aimAtFirstElement(target slot) {
	if p := valueAt(s.best.in, target); p.Object != 0 && s.best.in.Objects[target.object].IsTarget(target.at) {
		if o := s.best.in.Objects[p.Object-1]; o.IsArray() && int64(p.Bits) >= o.Elem.Size {
			s.trySet(target, witness.Scalar{Object: p.Object, Bits: p.Bits % uint64(o.Elem.Size)})
		}
	}
}

// dropEffect takes effect k from a callback. The last one takes its place.
func (d *mutant) dropEffect(callback, k int) {
	o := d.object(callback)
	last := len(o.Effects) - 1
	for j := range witness.MaxOperands {
		cell, known := o.Cells[witness.OperandCell(last, j)]
		if delete(o.Cells, witness.OperandCell(k, j)); known {
			o.Cells[witness.OperandCell(k, j)] = cell
		}
		delete(o.Cells, witness.OperandCell(last, j))
	}
	o.Effects = slices.Clone(o.Effects)
	o.Effects[k] = o.Effects[last]
	o.Effects = o.Effects[:last]
}

func (s *shrinker) simplifyResults(i int, o *witness.Object) {
	var tried []witness.Cell
	asked := int64(1)
	for turn, result := range o.Results() {
		if !slices.Contains(tried, result) && s.try(func(d *mutant) { d.object(i).Count, d.object(i).Cells[0] = 1, result }) {
			return
		}
		if _, known := o.Cells[int64(turn)*witness.ResultSpacing]; known {
			asked = int64(turn) + 1
		}
		tried = append(tried, result)
	}
	// Results that were never asked for would only lengthen its name.
	if asked < o.Count {
		s.try(func(d *mutant) { d.object(i).Count = asked })
	}
}

// useOwnFunction replaces a callback by one of the first few functions whose address the program takes.
func (s *shrinker) useOwnFunction(i int, o *witness.Object) {
	const mostTries = 3
	for tries, fn := range s.h.gen.functionsLike(o.Elem) {
		if tries == mostTries || !fn.AddressTaken || s.try(func(d *mutant) { d.Objects[i] = &witness.Object{Func: fn} }) {
			return
		}
	}
}
