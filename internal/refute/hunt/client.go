package hunt

import (
	"slices"

	"github.com/invsift/invsift/internal/c/api"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// client is the state of a sequence of calls in progress. It holds the sequence to
// the rules of package api, whether the sequence is being generated or replayed.
type client struct {
	api     *api.Interface
	machine *interp.Machine
	noAlias bool

	in *witness.Input
	// held lists, by their numbers in in.Objects, the handles so far and the storage that has been initialised.
	held []int
	// ceded lists the client's arrays in which the library has built an object. They are its own from then on.
	ceded []int
	// made counts the calls that have begun.
	made int
	// stop is set to end the sequence after the current call.
	stop bool
}

func (c *client) reset(in *witness.Input) {
	c.in, c.held, c.ceded, c.made, c.stop = in, c.held[:0], c.ceded[:0], 0, false
}

func (c *client) object(number int) *witness.Object { return c.in.Objects[number-1] }

func (c *client) isLive(number int) bool {
	return c.machine.Now().Locate(c.machine.Pointer(number)).Live
}

// fits reports whether a held object may be passed as a pointer of type t.
func (c *client) fits(number int, t *ir.Type) bool {
	elem := c.object(number).Elem
	isAnything := t.Elem.Kind == ir.Void && c.api.Owned(elem) == nil
	return (isAnything || ir.Compatible(elem, t.Elem)) && (t.Elem.Const || !elem.Const) && c.isLive(number)
}

// mayPass reports whether a handle or some storage may be passed as a pointer of type t.
func (c *client) mayPass(number int, t *ir.Type, initialises bool) bool {
	return number != 0 && (initialises && c.object(number).Role == witness.Storage || slices.Contains(c.held, number)) && c.fits(number, t)
}

// initialises reports whether argument i of a call may point to uninitialised storage.
func (c *client) initialises(call witness.Call, i int) bool {
	return call.Func != nil && c.api.Function(call.Func).Initialises[i] != nil
}

// allows reports whether a client may make a call now. Objects that no call has been given yet are live.
func (c *client) allows(call witness.Call) bool {
	for i, t := range call.Params() {
		number := call.Args[i].Object
		if number == 0 || t.Kind != ir.Pointer {
			continue
		}
		o, isNew := c.object(number), c.machine.Pointer(number) == 0
		switch {
		case c.noAlias && slices.ContainsFunc(call.Args[:i], func(p witness.Scalar) bool { return p.Object == number }):
			return false
		case o.Role == witness.Storage && isNew:
			if !c.initialises(call, i) {
				return false
			}
		case o.Role == witness.Storage || o.Role == witness.Handle:
			if !c.mayPass(number, t, c.initialises(call, i)) {
				return false
			}
		case c.api.OwnedTarget(t) != nil, slices.Contains(c.ceded, number), !isNew && o.IsArray() && !c.isLive(number), !isNew && c.dangles(number):
			return false
		}
	}
	return true
}

// dangles reports whether an object is a variable that points to what has been freed.
func (c *client) dangles(number int) bool {
	p := c.valueOf(number)
	return p != 0 && !c.machine.Now().Locate(p).Live
}

// valueOf returns the pointer to an owned object that a variable holds, or null.
func (c *client) valueOf(number int) (p interp.Value) {
	if o := c.object(number); o.IsVariable() && c.api.OwnedTarget(o.Elem) != nil {
		p, _ = c.machine.Now().Load(c.machine.Pointer(number), o.Elem)
	}
	return p
}

// output returns a pointer that a call has given to the client, and the type of what it points to.
// It is null unless it leads to a live owned object, or to a block that the library has let go of.
func (c *client) output(call witness.Call, done *interp.Call, arg int) (p interp.Value, elem *ir.Type) {
	switch {
	case call.Func == nil:
		return 0, nil
	case arg != witness.Result:
		if number := call.Args[arg].Object; number != 0 && c.object(number).IsVariable() && call.Params()[arg].Kind == ir.Pointer {
			p, elem = c.valueOf(number), c.object(number).Elem.Elem
		}
	case !done.HasResult:
	case c.api.Owned(call.Func.Type.Elem) != nil:
		p, elem = done.Result, call.Func.Type.Elem
	case call.Func.Type.Elem.Kind == ir.Pointer:
		if elem = call.Func.Type.Elem.Elem; c.api.Owned(elem) != nil || c.machine.IsUnshared(done.Result) {
			p = done.Result
		}
	}
	if p == 0 || !c.machine.Now().Locate(p).Live {
		return 0, nil
	}
	if extent, _ := c.machine.Now().Extent(p, elem); extent == 0 && c.api.Owned(elem) != nil {
		return 0, nil
	}
	return p, elem
}

func (c *client) hold(handle int, p interp.Value) {
	c.machine.Hold(handle, p)
	c.held = append(c.held, handle)
	if around := c.machine.Now().Locate(p).Object; around != 0 && c.object(around).IsArray() {
		c.ceded = append(c.ceded, around)
	}
}

// holderOf returns the held object that p points to, or 0.
func (c *client) holderOf(p interp.Value) int {
	for _, number := range slices.Backward(c.held) {
		if c.machine.IsSamePlace(p, c.machine.Pointer(number)) {
			return number
		}
	}
	return 0
}

// noteInitialised finds out which storage a call has initialised. A call in which an
// allocation failed, or that left most members unwritten, is taken to have failed.
func (c *client) noteInitialised(call witness.Call) {
	for i, arg := range call.Args {
		if !c.initialises(call, i) || arg.Object == 0 || c.object(arg.Object).Role != witness.Storage {
			continue
		}
		now, p := c.machine.Now(), c.machine.Pointer(arg.Object)
		members, written := c.api.Function(call.Func).Initialises[i], 0
		for _, field := range members {
			if isWritten(now, now.Member(p, field), field) {
				written++
			}
		}
		c.held = slices.DeleteFunc(c.held, func(number int) bool { return number == arg.Object })
		if 2*written > len(members) && call.Fails == 0 {
			c.held = append(c.held, arg.Object)
		}
	}
}

// isWritten reports whether a member, or the first scalar in it, is initialised.
func isWritten(now interp.State, p interp.Value, field *ir.Field) (written bool) {
	switch t := field.Type.Innermost(); {
	case field.BitWidth > 0:
		_, written = now.LoadBits(p, field)
	case len(t.Fields) > 0:
		written = isWritten(now, now.Member(p, t.Fields[0]), t.Fields[0])
	default:
		written, _ = now.Readable(p, t)
	}
	return written
}

// objects returns the held objects of an owned type that are still live.
func (c *client) objects(t *api.Type) []int {
	return slices.DeleteFunc(slices.Clone(c.held), func(number int) bool {
		return c.api.Owned(c.object(number).Elem) != t || !c.isLive(number)
	})
}

// runCalls makes the calls of in. With an oracle it generates them from the generator's parent as it goes.
func (h *Hunter) runCalls(in *witness.Input) *interp.Run {
	c, generating := h.gen.client, h.machine.Oracle != nil
	c.reset(in)
	run := h.machine.Begin(in)
	for run.Outcome == interp.Returned {
		if h.showStates(); c.stop || generating && !h.gen.appendCall() || c.made == len(in.Calls) {
			break
		}
		if c.made > 0 && h.beforeNextCall != nil {
			h.beforeNextCall(in.Calls[c.made-1])
		}
		call := &in.Calls[c.made]
		if !generating && !c.allows(*call) {
			return &interp.Run{What: "a call that no client may make"}
		}
		c.made++
		if run = h.machine.Perform(*call); run.Outcome != interp.Returned {
			break
		}
		if generating {
			h.gen.finishCall(call, run)
		} else {
			for _, out := range call.Outputs {
				p, _ := c.output(*call, run.Call, out.Arg)
				c.hold(out.Handle, p)
			}
		}
		c.noteInitialised(*call)
	}
	return run
}

// maxShownObjects is how many objects of one type have their lines tested after a call: the oldest, and the newest.
const maxShownObjects = 8

// showStates shows the state between two calls to the lines about it, as a call that does nothing.
func (h *Hunter) showStates() {
	c := h.gen.client
	for _, point := range h.statePoints {
		call := interp.Call{Func: point, Entry: h.machine.Now(), Exit: h.machine.Now()}
		if len(point.Params) == 0 {
			call.Ordinal = c.made
			h.show(&call)
			continue
		}
		objects := c.objects(c.api.OwnedTarget(point.Params[0].Type))
		if len(objects) > maxShownObjects {
			objects = slices.Delete(objects, 1, len(objects)-maxShownObjects+1)
		}
		for _, number := range objects {
			call.Ordinal, call.Args = c.made*maxObjects+number, []interp.Value{h.machine.Pointer(number)}
			h.show(&call)
		}
	}
}

// types returns the owned types of which the client holds a live object.
func (c *client) types() []*api.Type {
	return slices.DeleteFunc(slices.Clone(c.api.Types), func(t *api.Type) bool { return len(c.objects(t)) == 0 })
}
