package encode

import (
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// epoch is memory of unknown content: a function of object and offset for each
// kind of cell. Cells of different kinds are unrelated, which only adds solutions.
type epoch struct {
	name  string
	birth int
	// initial is set if it is the start of the program, where globals have their initial values.
	initial bool
	given   bool // it is the caller's: its pointers point into arrays of the caller's

	funcs map[cellKey]*term.Func
	order []*term.Func
}

type cellKey struct {
	class        class
	field, outer *ir.Field
	raw          bool
	part         int
	stride       int64 // of what a pointer points to
	hasTail      bool
}

// cellPart is what one function of an epoch stands for: a part of the cells like an access.
type cellPart struct {
	epoch *epoch
	like  access
	part  int
}

func (s *System) newEpoch(name string) *epoch { return &epoch{name: name, birth: s.B.Now()} }

var anyPointer = ir.PointerTo(ir.VoidType)

func (s *System) cellFunc(e *epoch, a access, key cellKey, within term.Interval) *term.Term {
	f := e.funcs[key]
	if f == nil {
		if e.funcs == nil {
			e.funcs = map[cellKey]*term.Func{}
		}
		f = s.B.NewFunc(term.Func{Name: partName(e.name, key.part, len(a.class.ranges())), Lo: within.Lo, Hi: within.Hi, Birth: e.birth})
		like := a
		if a.class.kind == ir.Pointer && !a.tag.IsRaw() {
			like.tag.Type = anyPointer
		}
		e.funcs[key], s.cells[f], e.order = f, cellPart{e, like, key.part}, append(e.order, f)
	}
	return s.B.Apply(f, a.object, a.off)
}

// cell returns the content of a in the epoch.
func (s *System) cell(e *epoch, a access) value {
	key := cellKey{class: a.class}
	if e != s.start {
		// A summary reads these cells in other memories, where the tag tells which writes to pass.
		key.field, key.outer, key.raw = a.tag.Field, a.tag.Outer, a.tag.IsRaw()
		if a.class.kind == ir.Pointer {
			// In the caller's memory, how far a pointer reaches depends on what it points to.
			key.stride, key.hasTail = stride(a.pointee), !tails(a.pointee).Hi.Is(0)
		}
	}
	ranges := a.class.ranges()
	if within, isBounded := s.rangeOfMember(a); isBounded {
		key.field, ranges[0] = a.tag.Field, within
	}
	if l := s.context.Library; l != nil && l.Block(a.tag.Field) != 0 {
		key.field = a.tag.Field // so that blockOf can tell
	}
	if e.given && a.class.kind == ir.Pointer {
		id := s.cellFunc(e, a, key, givenObjects)
		key.part = 1
		off := s.cellFunc(e, a, key, offsets)
		key.part, key.stride = 2, stride(a.pointee)
		count, tail := s.cellFunc(e, a, key, counts(a.pointee)), s.B.Int(0)
		if within := tails(a.pointee); !within.Hi.Is(0) {
			key.part = 3
			tail = s.cellFunc(e, a, key, within)
		}
		return s.given(id, off, count, tail, a.pointee)
	}
	if e == s.start && s.dangles && a.class.kind == ir.Pointer {
		ranges[0] = givenObjects // nothing points yet to what the call will make
	}
	parts := make([]*term.Term, len(ranges))
	for i, within := range ranges {
		key.part = i
		parts[i] = s.cellFunc(e, a, key, within)
	}
	return valueOf(parts)
}

// holdsObject reports whether t is the object of a pointer to data in the caller's memory.
func (s *System) holdsObject(t *term.Term) bool {
	c, found := s.cells[t.Func]
	return found && c.epoch.given && c.like.class.kind == ir.Pointer && c.part == 0
}

// region is a set of cells that a loop or a call may write.
type region struct {
	object *term.Term    // the object that they are in; if nil, any among
	among  term.Interval // a range of object numbers
	tag    effects.Tag
	// library, if set, stands in for the rest: the cells are the library's own.
	library func(*System, access) *term.Term
}

var allButPrivateLocals = term.Interval{Lo: num.Of(privateLocals + 1), Hi: num.Of(lastObject)}

// havoc forgets the cells that summary may write; root gives the pointers that its writes go through.
func (s *System) havoc(at *state, name string, summary *effects.Summary, root func(*ir.Value) value) *epoch {
	regions := libraryRegions(summary)
	if summary.Everything {
		regions = append(regions, region{among: allButPrivateLocals})
	} else if summary.Allocates {
		regions = append(regions, region{among: repeatedObjects})
	}
	for _, w := range summary.Writes {
		r := region{among: reachableObjects, tag: w.Tag}
		if w.Global != nil {
			r.object = s.global(w.Global).t
		} else if w.Root != nil {
			r.object = root(w.Root).t
		}
		regions = append(regions, r)
	}
	e := s.newEpoch(name)
	if len(regions) > 0 {
		at.memory = &memory{kind: havocked, before: at.memory, regions: regions, epoch: e}
	}
	return e
}

// inRegions says that a is in one of the regions.
func (s *System) inRegions(regions []region, a access) *term.Term {
	var hits []*term.Term
	for _, r := range regions {
		switch {
		case r.library != nil && s.blockOf(a.object) != 0:
			s.RestsOnOwnership = true // it came from the allocator
		case r.library != nil:
			hits = append(hits, r.library(s, a))
		case r.object != nil && r.object.IsConst() && a.object.IsConst() && r.object != a.object:
		case !s.typesAllow(r.object, r.tag, a):
		case r.object == nil:
			hits = append(hits, s.B.Between(r.among.Lo, a.object, r.among.Hi))
		default:
			hits = append(hits, s.sameObject(r.object, a.object))
		}
	}
	return s.B.Or(hits...)
}
