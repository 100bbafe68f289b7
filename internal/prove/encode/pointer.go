package encode

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// Objects are numbered so that the range of a term tells what it cannot point into:
//
//	below -2^40       private: globals, then locals, whose address goes nowhere
//	-2^40 to -2^20    made in a loop or a summarised call, so their number is a variable
//	-2^20 to -1       other locals and allocations
//	0                 null
//	1 to firstGiven   globals and functions
//	from firstGiven   the caller's
const (
	lastObject     = 1 << 40
	firstRepeated  = -1 << 20
	privateGlobals = -lastObject - 1
	privateLocals  = -2 * lastObject
	// maxParams is room for the objects of the parameters under NoAlias.
	maxParams = 1 << 10
)

var (
	reachableObjects = term.Interval{Lo: num.Of(-lastObject), Hi: num.Of(lastObject)}
	repeatedObjects  = term.Interval{Lo: num.Of(-lastObject), Hi: num.Of(firstRepeated)}
	givenObjects     = term.Interval{Hi: num.Of(lastObject)}
)

// object is what is known of an object with a constant number.
type object struct {
	elem   *ir.Type // of a variable-length array
	name   string
	typ    *ir.Type // nil on the heap
	global *ir.Global
	fn     *ir.Function
}

func (s *System) firstGiven() int64 { return int64(len(s.program.Globals) + len(s.program.Funcs) + 1) }

func (s *System) objectAt(t *term.Term) object {
	if id, known := t.Int64(); known {
		return s.objects[id]
	}
	return object{}
}

func (s *System) whole(id, size *term.Term) value { return value{id, s.B.Int(0), size, size} }

func (s *System) global(g *ir.Global) value {
	id := int64(g.ID + 1)
	if s.effects.IsPrivateGlobal(g) || (s.closed && s.effects.IsOnlyNamed(g)) {
		id = privateGlobals - int64(g.ID)
	}
	s.objects[id] = object{name: "::" + g.Name, typ: g.Type, global: g}
	size := s.B.Int(g.Type.Size)
	if g.Unit == nil || g.Type.Size == 0 || int64(len(g.Init)) > g.Type.Size {
		size = s.unknown("size", offsets, s.B.Int(id))
	}
	return s.whole(s.B.Int(id), size)
}

func (s *System) function(fn *ir.Function) value {
	id := int64(len(s.program.Globals) + fn.ID + 1)
	s.objects[id] = object{name: fn.Name, fn: fn}
	return s.whole(s.B.Int(id), s.B.Int(0))
}

// newObject returns a pointer to a new variable.
func (s *System) newObject(name string, t *ir.Type, private bool) value {
	if !private {
		return s.whole(s.newNumber(object{name: name, typ: t}), s.B.Int(t.Size))
	}
	id := privateLocals - int64(len(s.objects))
	s.objects[id] = object{name: name, typ: t}
	return s.whole(s.B.Int(id), s.B.Int(t.Size))
}

// newNumber numbers a new object. Where the code runs many times a constant would
// claim that it makes the same object each time.
func (s *System) newNumber(o object) *term.Term {
	id := -1 - int64(len(s.objects))
	if s.repeated > 0 || id <= firstRepeated {
		return s.B.Var("new", repeatedObjects.Lo, repeatedObjects.Hi)
	}
	s.objects[id] = o
	return s.B.Int(id)
}

// givenPointer is a pointer from the caller, to the first of count elements.
type givenPointer struct {
	value
	count   *term.Term
	pointee *ir.Type
}

func stride(pointee *ir.Type) int64 { return max(pointee.Size, 1) }

func counts(pointee *ir.Type) term.Interval {
	return term.Interval{Hi: offsets.Hi.Div(num.Of(stride(pointee)))}
}

// tails returns how many bytes may follow the last whole element of an array. There are none unless
// the element ends in an array, which programs allocate at any length, whatever it is declared with.
func tails(pointee *ir.Type) term.Interval {
	if !pointee.EndsInArray() {
		return term.Interval{}
	}
	return term.Interval{Hi: num.Of(stride(pointee) - 1)}
}

func (s *System) given(id, off, count, tail *term.Term, pointee *ir.Type) value {
	end := s.B.Add(off, s.B.Scale(num.Of(stride(pointee)), count))
	p := value{id, off, s.B.Add(end, tail), end}
	if id.IsClosed() {
		s.pointers = append(s.pointers, givenPointer{p, count, pointee})
	}
	return p
}

func (s *System) givenArgument(param *ir.Value) value {
	b, pointee := s.B, param.Type.Elem
	id := b.Var(partName(param.Name, 0, len(partNames)), givenObjects.Lo, givenObjects.Hi)
	if s.context.NoAlias && param.Bits < maxParams && pointee.Kind != ir.Func {
		id = b.Ite(b.BoolVar(param.Name+" != null"), b.Int(s.firstGiven()+int64(param.Bits)), b.Int(0))
	}
	off := b.Var(partName(param.Name, 1, len(partNames)), offsets.Lo, offsets.Hi)
	count, tail := b.Var("size("+param.Name+"[])", num.Zero, counts(pointee).Hi), b.Int(0)
	if most := tails(pointee).Hi; !most.Is(0) {
		tail = b.Var("tail("+param.Name+")", num.Zero, most)
	}
	return s.given(id, off, count, tail, pointee)
}

// innerArgument returns any pointer at all, but to an object that the call has yet to make.
func (s *System) innerArgument(param *ir.Value) value {
	p := s.arbitrary(param.Name, param.Type)
	p.t = s.B.Var(p.t.Name, givenObjects.Lo, givenObjects.Hi)
	if l := s.context.Library; l != nil && l.IsStandalone(param.Type.Elem) {
		p.off = s.B.Int(0)
	}
	return p
}

func (s *System) nonNull(p value) *term.Term { return s.truth(p.t) }

// sameObject says that two pointers that are not null point into one object.
func (s *System) sameObject(x, y *term.Term) *term.Term {
	b := s.B
	switch {
	case x == y:
		return b.True
	case x.Op == term.Ite && x.Args[2].Is(0):
		return s.sameObject(x.Args[1], y)
	case y.Op == term.Ite && y.Args[2].Is(0):
		return s.sameObject(x, y.Args[1])
	case s.context.NoAlias && s.holdsObject(x) && s.holdsObject(y):
		return b.And(b.Eq(x.Args[0], y.Args[0]), b.Eq(x.Args[1], y.Args[1]))
	case s.context.NoAlias && ((s.holdsObject(x) && y.IsConst()) || (s.holdsObject(y) && x.IsConst())):
		return b.False
	}
	return b.Eq(x, y)
}

// samePointer is C's ==. Pointers into different objects may still be equal: one
// may be just past its object, or dangle, and string literals may be merged.
func (s *System) samePointer(p, q value) *term.Term {
	b := s.B
	if p.t.Is(0) || q.t.Is(0) {
		return b.Eq(p.t, q.t)
	}
	if p.t == q.t && p.off == q.off {
		return b.True
	}
	if q.t.ID < p.t.ID {
		p, q = q, p
	}
	// A global never gets the place of an object that has died.
	isReused := s.objectAt(p.t).global == nil && s.objectAt(q.t).global == nil
	unsure := func(x value) *term.Term {
		mayDangle := s.frees || s.dangles || (!x.t.IsConst() && x.t.Lo.Sign() < 0)
		return b.Or(b.Le(x.limit, x.off), b.Bool(mayDangle && isReused || s.isLiteral(x.t)))
	}
	coincide := s.truth(s.unknown("coincide", term.Interval{Hi: num.One}, p.t, p.off, q.t, q.off))
	apart := b.And(s.nonNull(p), s.nonNull(q), b.Or(unsure(p), unsure(q)), coincide)
	return b.Ite(b.Eq(p.t, q.t), b.Or(b.Not(s.nonNull(p)), b.Eq(p.off, q.off)), apart)
}

func (s *System) isLiteral(id *term.Term) bool {
	if id.Op == term.Ite {
		return true
	}
	g := s.objectAt(id).global
	return g != nil && g.Name == ""
}

// addresses, with an offset, reach every number that a pointer may hold, (void *)-1 included.
var addresses = term.Interval{Lo: num.One, Hi: num.Pow2(63)}

// address returns the pointer p as a number, in any layout.
func (s *System) address(p value) *term.Term {
	b := s.B
	return b.Ite(s.nonNull(p), b.Wrap(b.Add(s.unknown("address", addresses, p.t), p.off), 64, false), b.Int(0))
}

func (s *System) member(p value, f *ir.Field) value {
	p.off = s.B.Plus(p.off, f.Offset)
	p.end = s.B.Plus(p.off, f.Type.Size)
	return p
}

// element points to one element of the array at p. If its declared length is not
// to be trusted, the array may end anywhere.
func (s *System) element(p value, array *ir.Type, index *term.Term, trusted bool) value {
	if trusted && array.Len > 0 {
		p.end = s.B.Plus(p.off, array.Size)
	} else {
		p.end = s.anyOffset("end", p)
	}
	return s.step(p, index, array.Elem.Size)
}

func (s *System) step(p value, count *term.Term, size int64) value {
	p.off = s.B.Add(p.off, s.B.Scale(num.Of(size), count))
	return p
}

// offset writes out the Offset v of p. To gcc, null plus a number is that number as a pointer,
// and programs rely on it. Null that arrives by a way which we do not see here counts as undefined to move.
func (s *System) offset(v *ir.Value, p value, count *term.Term) value {
	b, moved := s.B, s.step(p, count, int64(v.Bits))
	wasNull := p.t.Is(0) || s.walkedNulls[p.t]
	if !wasNull && !s.effects.MayMoveNull(v) {
		return moved
	}
	number := s.arbitrary("pointer", v.Type)
	number.t, number.limit = b.Var(number.t.Name, num.One, givenObjects.Hi), b.Int(0)
	moved = s.choose(b.And(b.Not(s.nonNull(p)), s.truth(count)), number, moved)
	s.walkedNulls[moved.t] = wasNull
	return moved
}

// cast forgets where the array ends: through its new type the pointer may reach
// all of its object, whose size is known only if we saw it made.
func (s *System) cast(p value) value {
	if p.t.Is(0) {
		return p
	}
	if !s.isOwn(p.t) {
		p.limit = s.anyOffset("limit", p)
	}
	if p.end != p.limit || s.objectAt(p.t).typ != nil {
		p.end = s.anyOffset("end", p)
	}
	return p
}

// isOwn reports whether id is null or a global, or was made by the code written out.
func (s *System) isOwn(id *term.Term) bool {
	if id.Op == term.Ite && id.Args[1].Op != term.Ite && id.Args[2].Op != term.Ite {
		return s.isOwn(id.Args[1]) && s.isOwn(id.Args[2])
	}
	return id.Hi.Sign() < 0 || (id.IsConst() && id.K.Less(num.Of(s.firstGiven())))
}

func (s *System) anyOffset(name string, p value) *term.Term {
	if p.t.IsClosed() && p.off.IsClosed() {
		return s.B.Var(name, offsets.Lo, offsets.Hi)
	}
	return s.B.Apply(s.B.NewFunc(term.Func{Name: name, Lo: offsets.Lo, Hi: offsets.Hi, Birth: s.B.Now()}), p.t, p.off)
}

// inBounds says that size bytes at p may be touched.
func (s *System) inBounds(p value, size *term.Term) *term.Term {
	b := s.B
	return b.And(s.nonNull(p), b.Le(b.Int(0), p.off), b.Le(b.Add(p.off, size), p.limit))
}

// HasGivenPointers reports whether anything so far involves a pointer from the caller.
func (s *System) HasGivenPointers() bool { return len(s.pointers) > 0 }
