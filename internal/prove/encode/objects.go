package encode

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/term"
)

// creation is a new block that becomes an object of a struct type.
type creation struct {
	path     *path
	pointer  value
	typ      *ir.Type
	repeated bool // it stands for many
}

// release is a call of free that is written out.
type release struct {
	path    *path
	pointer value
}

// noteCall records the start of a call that the root function makes itself.
func (s *System) noteCall(fn *ir.Function, args []value, at *state) {
	if s.context.Library != nil && s.Root.Returns == nil && len(s.stack) == 1 {
		call := s.newCall(fn, args, at.memory)
		call.kind, call.exit, call.Returns = formalCall, at.memory, at.path.term(s.B)
		s.Starts[fn] = append(s.Starts[fn], call)
	}
}

func (s *System) noteCast(v *ir.Value, p value, at *state) {
	if l := s.context.Library; l != nil && l.OwnedTarget(v.Type) != nil && v.Uncast().Op != ir.Const && l.OwnedTarget(v.Uncast().Type) == nil {
		s.creations = append(s.creations, creation{at.path, p, v.Type.Elem, s.repeated > 0})
	}
}

func (s *System) isConstantInLibrary(g *ir.Global) bool {
	isConstant := s.context.Library != nil && s.context.Library.IsConstant(g)
	s.RestsOnOwnership = s.RestsOnOwnership || isConstant
	return isConstant
}

// rangeOfMember returns the values that a library ever stores in the member at a, if they are fewer than its type has.
func (s *System) rangeOfMember(a access) (within term.Interval, isBounded bool) {
	l, member := s.context.Library, a.tag.Field
	if l == nil || member == nil || a.class != classOf(member.Type) {
		return within, false
	}
	// A line may name the member of an element that is not there. With puns, a store to something else could show there.
	if within, isBounded = l.Range(member); !isBounded || (s.puns && !l.HasExactSize(member.Owner)) {
		return within, false
	}
	s.RestsOnOwnership = true
	return within, true
}

// blockOf returns the bit that protects an object, if it is one that a member of a library's struct held at some time.
func (s *System) blockOf(object *term.Term) effects.Owners {
	if c, isCell := s.cells[object.Func]; isCell && c.part == 0 && s.context.Library != nil {
		return s.context.Library.Block(c.like.tag.Field)
	}
	return 0
}

// shaped returns v, of type t, with what the type says of how far it reaches.
func (s *System) shaped(v value, t *ir.Type) value {
	if l := s.context.Library; l == nil || v.off == nil || t.Kind != ir.Pointer || v.t.Is(0) || !l.HasExactSize(t.Elem) {
		return v
	}
	single := s.whole(v.t, s.B.Int(t.Elem.Size))
	s.RestsOnOwnership = s.RestsOnOwnership || single != v
	return single
}

// Formal returns the root call as invariants read it, with all memory taken as live and initialised.
func (s *System) Formal() *Call {
	if s.formal == nil {
		s.formal = new(*s.Root)
		s.formal.kind, s.formal.claims = formalCall, nil
	}
	return s.formal
}

// FormalAt is Formal as if the call started in the memory at the head of a loop.
func (s *System) FormalAt(loop *CutPoint) *Call {
	call := *s.Formal()
	call.entry, call.exit, call.claims = loop.head, loop.head, nil
	return &call
}

// Object is an owned object, or the globals, of which an invariant must hold when the root
// call returns to the client. Its states are calls of the point that the invariant is bound to.
type Object struct {
	// Path holds where the call returns and the object needs its invariant.
	Path *term.Term
	// Before is set if the invariant may be assumed of it at the start, and is not given already.
	Before, After *Call
}

// Objects returns all that can break an invariant of point, which has a parameter that points
// to an owned type, or none for the globals. It reports false if they cannot be listed.
// If the root is the globals' own point, it stands for the start of the program.
func (s *System) Objects(point *ir.Function) (objects []Object, complete bool) {
	if len(point.Params) == 0 {
		after := s.Root.exit
		if s.Root.Function == point {
			after = &memory{kind: initial, epoch: s.newEpoch("initial")}
			after.epoch.initial = true
		}
		return []Object{{Path: s.Root.Returns, After: s.stateOf(point, nil, after)}}, true
	}
	b, l, fn, t := s.B, s.context.Library, s.Root.Function, point.Params[0].Type.Elem
	// add lists each t in the object of type outer at p.
	add := func(p value, outer *ir.Type, needed func(part value) *term.Term) {
		for _, members := range l.Paths(outer, t) {
			part := p
			for _, f := range members {
				part = s.member(part, f)
			}
			path := b.And(s.Root.Returns, s.nonNull(p), b.Not(s.isFreed(p)), needed(part))
			objects = append(objects, Object{Path: path, After: s.stateOf(point, []value{part}, s.Root.exit)})
		}
	}
	always := func(value) *term.Term { return b.True }
	for i, param := range fn.Type.Params[:len(fn.Params)] {
		if param.Kind == ir.Pointer && l.Function(fn).Initialises[i] != nil {
			// Storage that an initialiser leaves as it was is still uninitialised, or still valid.
			add(s.Root.args[i], param.Elem, func(part value) *term.Term { return b.Not(s.isUnchanged(part, t, nil)) })
		} else if param.Kind == ir.Pointer {
			add(s.Root.args[i], param.Elem, always)
		}
	}
	if fn.Type.Elem.IsRecord() {
		add(s.Root.result, fn.Type.Elem, always)
	}
	for _, c := range s.creations {
		if c.repeated && len(l.Paths(c.typ, t)) > 0 {
			return nil, false
		}
		add(c.pointer, c.typ, func(value) *term.Term { return c.path.term(b) })
	}
	if other, needed := s.bystander(point); needed {
		objects = append(objects, other)
	}
	return objects, !slices.ContainsFunc(s.summarised, func(p *procedure) bool { return l.Creates(p.fn, t) })
}

// bystander returns an arbitrary object of point's type that is no argument, unless the call cannot write one.
func (s *System) bystander(point *ir.Function) (_ Object, needed bool) {
	b, l, fn, t := s.B, s.context.Library, s.Root.Function, point.Params[0].Type.Elem
	isArgument := func(v *ir.Value) bool {
		return v != nil && v.Op == ir.Param && l.IsStandalone(t) && l.OwnedTarget(v.Type) == l.Owned(t)
	}
	if !slices.ContainsFunc(s.effects.Of(fn).Writes, func(w effects.Write) bool { return l.MayWrite(w, t) && !isArgument(w.Root) }) {
		return Object{}, false
	}
	// It is older than the call, so a loop's summary may speak of it.
	other := s.other
	if l.IsStandalone(t) {
		other.off = b.Int(0)
	}
	path := b.And(s.Root.Returns, b.Lt(b.Int(0), other.t), b.Not(s.isFreed(other)))
	for i, param := range fn.Params {
		if isArgument(param) {
			path = b.And(path, b.Ne(other.t, s.Root.args[i].t))
		}
	}
	return Object{path, s.stateOf(point, []value{other}, s.Root.entry), s.stateOf(point, []value{other}, s.Root.exit)}, true
}

func (s *System) stateOf(point *ir.Function, args []value, m *memory) *Call {
	call := s.newCall(point, args, m)
	call.kind, call.exit = formalCall, m
	return call
}

// isFreed says that the call has freed the object of p. It may also have in code that is not written out.
func (s *System) isFreed(p value) *term.Term {
	var ways []*term.Term
	for _, r := range s.releases {
		ways = append(ways, s.B.And(r.path.term(s.B), s.B.Eq(r.pointer.t, p.t)))
	}
	return s.B.Or(ways...)
}

// isUnchanged says that the call leaves each number and pointer in the t at p as it was, but for those in arrays.
func (s *System) isUnchanged(p value, t *ir.Type, members []*ir.Field) *term.Term {
	var same []*term.Term
	if t.IsScalar() {
		a := accessTo(p, t, members[0], effects.NewTag(t, members))
		after := s.read(s.Root.exit, a).parts()
		for i, before := range s.read(s.Root.entry, a).parts() {
			same = append(same, s.B.Eq(before, after[i]))
		}
	}
	for i := 0; t.Kind == ir.Struct && i < len(t.Fields); i++ {
		f := t.Fields[i]
		same = append(same, s.isUnchanged(s.member(p, f), f.Type, append([]*ir.Field{f}, members...)))
	}
	return s.B.And(same...)
}
