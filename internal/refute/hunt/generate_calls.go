package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// This file generates a client's calls from those of a parent. Where the parent passes
// an object that does not exist, or no longer does, another of its type takes its place.

// maxCalls bounds a sequence.
const maxCalls = 600

// appendCall adds the parent's next call that can be made, and reports whether there was one.
func (m *generator) appendCall() bool {
	in := m.input
	for m.nextCall < len(m.parent.Calls) && len(in.Calls) < maxCalls && len(in.Objects) < maxObjects/2 {
		old := m.parent.Calls[m.nextCall]
		if m.nextCall++; !m.hasObjectsFor(old) {
			continue
		}
		if words := m.library.dictionaries[old.Func]; words != nil && (m.own == nil || m.rng.IntN(2) == 0) {
			m.words = words
		} else if m.own != nil {
			m.words = m.own
		}
		numSlots := len(m.slots)
		call := witness.Call{Func: old.Func, Global: old.Global, Fails: old.Fails}
		if call.Args = m.arguments(old, len(in.Calls)+1); m.client.allows(call) {
			in.Calls = slices.Grow(in.Calls, len(m.parent.Calls)-m.nextCall+1)
			in.Calls, m.lastCall = append(in.Calls, call), numSlots
			return true
		}
		m.slots = m.slots[:numSlots]
	}
	return false
}

// hasObjectsFor reports whether the objects that a call of the parent passes exist, or have substitutes.
func (m *generator) hasObjectsFor(old witness.Call) bool {
	for i, t := range old.Params() {
		if m.client.api.OwnedTarget(t) == nil || m.client.initialises(old, i) || i < len(old.Args) && m.target(old.Args[i]) == nil {
			continue
		}
		if i < len(old.Args) && m.client.mayPass(m.copies[old.Args[i].Object-1], t, false) {
			continue
		}
		if m.style.plain || !slices.ContainsFunc(m.client.held, func(number int) bool { return m.client.fits(number, t) }) {
			return i >= len(old.Args) && m.rng.IntN(4) == 0
		}
	}
	return true
}

// finishCall gives handles to the pointers that a call has handed out.
func (m *generator) finishCall(call *witness.Call, run *interp.Run) {
	c, old := m.client, m.parent.Calls[m.nextCall-1]
	if call.Fails > run.Allocations {
		call.Fails = 0
	}
	for arg := witness.Result; arg < len(call.Args); arg++ {
		p, elem := c.output(*call, run.Call, arg)
		if p == 0 {
			continue
		}
		handle := c.holderOf(p)
		if handle == 0 || !c.fits(handle, ir.PointerTo(elem)) {
			handle = m.place(m.input, &witness.Object{Role: witness.Handle, Elem: elem}, provenance{}).Object
			call.Outputs = append(call.Outputs, witness.Output{Handle: handle, Arg: arg})
			c.hold(handle, p)
		}
		for _, out := range old.Outputs {
			if out.Arg == arg {
				m.copies[out.Handle-1] = handle
			}
		}
	}
}

// inheritRole is inherit for a pointer to an object of the parent that is not Data.
func (m *generator) inheritRole(old witness.Scalar, t *ir.Type) (witness.Scalar, bool) {
	o, copied := m.target(old), &m.copies[old.Object-1]
	switch isCode := o.IsCallback(); {
	case old.Bits != 0 || m.client == nil && !isCode:
		return witness.Scalar{}, false
	case isCode && (t.Elem.Kind != ir.Func || !ir.Callable(o.Elem, t.Elem) || !m.hasCallback(o.Elem)):
		return witness.Scalar{}, false
	case *copied == 0 && (isCode || o.Role == witness.Storage && m.initialises && ir.Compatible(o.Elem, t.Elem)):
		*copied = m.place(m.input, &witness.Object{Role: o.Role, Elem: o.Elem, Count: o.Count, Effects: o.Effects}, provenance{origin: o}).Object
	case !isCode && (*copied > m.newestHandle || !m.client.mayPass(*copied, t, m.initialises)):
		return witness.Scalar{}, false
	}
	return witness.Scalar{Object: *copied}, true
}

// reuse returns a pointer of type t to something that the client has from earlier calls.
// For an owned type there is no other way to get one, so the answer stands even if it is null.
func (m *generator) reuse(t *ir.Type) (p witness.Scalar, ok bool) {
	c := m.client
	isOwned := c.api.OwnedTarget(t) != nil
	candidates := slices.DeleteFunc(slices.Clone(c.held), func(number int) bool {
		return number > m.newestHandle || !c.fits(number, t) || !ir.Compatible(c.object(number).Elem, t.Elem)
	})
	if c.api.OwnedTarget(t.Elem) != nil && m.newestHandle == maxObjects {
		for i, o := range m.input.Objects {
			if o.IsVariable() && ir.Compatible(o.Elem, t.Elem) {
				candidates = append(candidates, i+1)
			}
		}
	}
	switch {
	case m.initialises && (len(candidates) == 0 || m.rng.IntN(4) > 0):
		return m.place(m.input, &witness.Object{Role: witness.Storage, Elem: t.Elem.Unqualified(), Count: 1}, provenance{}), true
	case len(candidates) == 0 || !isOwned && m.rng.IntN(4) == 0:
		return witness.Scalar{}, isOwned
	case m.rng.IntN(3) == 0:
		return witness.Scalar{Object: candidates[len(candidates)-1]}, true
	}
	return witness.Scalar{Object: pick(m.rng, candidates)}, true
}

// pointsToOwned reports whether an object of type t has a pointer to an owned object in it.
func (m *generator) pointsToOwned(t *ir.Type) bool {
	t = t.Innermost()
	return m.client != nil && (m.client.api.OwnedTarget(t) != nil ||
		slices.ContainsFunc(t.Fields, func(f *ir.Field) bool { return m.pointsToOwned(f.Type) }))
}

// isOwned reports whether only the library may make an object of type t.
func (m *generator) isOwned(t *ir.Type) bool {
	return m.client != nil && m.client.api.Owned(t.Innermost()) != nil
}
