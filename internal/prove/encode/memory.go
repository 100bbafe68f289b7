package encode

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// memory is the state of all objects: the last entry of a log of writes.
type memory struct {
	kind   memoryKind
	before *memory

	to     access     // stored, copied, filled, clobbered
	size   *term.Term // copied, filled, clobbered
	stored value      // what is stored; the source of a copy; the byte of a fill, if known
	alike  bool       // the copy is of one struct to another of its type, so members come from members

	condition *term.Term // merged: before if it holds, and else otherwise
	otherwise *memory

	regions []region // havocked
	epoch   *epoch   // initial and havocked; for a write, the cells that it overlaps in part
}

type memoryKind uint8

const (
	initial memoryKind = iota
	stored
	copied
	filled
	clobbered // with unknown bytes
	merged
	havocked
)

// access is a scalar in memory.
type access struct {
	object, off *term.Term
	class       class
	tag         effects.Tag
	pointee     *ir.Type // of a pointer
}

func accessTo(p value, t *ir.Type, bits *ir.Field, tag effects.Tag) access {
	a := access{object: p.t, off: p.off, class: classOf(t), tag: tag, pointee: t.Elem}
	if bits != nil && bits.BitWidth > 0 {
		a.class = bitFieldClass(bits)
	}
	return a
}

type readKey struct {
	memory *memory
	access access
}

// read returns the scalar at a.
func (s *System) read(m *memory, a access) value {
	if id := a.object; id.Op == term.Ite && s.isLiteralChoice(id) {
		return s.choose(id.Args[0], s.read(m, a.on(id.Args[0], 1)), s.read(m, a.on(id.Args[0], 2)))
	}
	if g := s.objectAt(a.object).global; g != nil && (g.Fixed || s.isConstantInLibrary(g)) && !g.InitUnknown && !s.options.TypesOnly {
		return s.readImage(g, a)
	}
	for m.kind != initial && m.kind != merged && s.misses(m, a) {
		m = m.before
		s.B.Spend(1)
	}
	v, found := s.reads[readKey{m, a}]
	if !found {
		v = s.readLast(m, a)
		s.reads[readKey{m, a}] = v
	}
	return v
}

// isLiteralChoice reports whether id picks among constants, as `on ? "on" : "off"` does.
func (s *System) isLiteralChoice(id *term.Term) bool {
	isFixed := func(t *term.Term) bool { g := s.objectAt(t).global; return g != nil && g.Fixed }
	return isFixed(id.Args[1]) || isFixed(id.Args[2])
}

// on returns a as it is on one side of the condition.
func (a access) on(condition *term.Term, side int) access {
	a.object = a.object.Args[side]
	if a.off.Op == term.Ite && a.off.Args[0] == condition {
		a.off = a.off.Args[side]
	}
	return a
}

// misses reports whether it is plain that the last write of m does not touch a.
func (s *System) misses(m *memory, a access) bool {
	if m.kind == havocked {
		return s.inRegions(m.regions, a).IsFalse()
	}
	if m.to.object == a.object {
		if distance, known := s.B.Sub(a.off, m.to.off).Int64(); known && m.kind == stored {
			return !bitsOverlap(distance, a.class, m.to.class)
		} else if known {
			return distance+a.class.size <= 0 || s.B.Le(m.size, s.B.Int(distance)).IsTrue()
		}
	} else if x, y := m.to.object, a.object; x.Hi.Less(y.Lo) || y.Hi.Less(x.Lo) {
		return true
	}
	return !s.typesAllow(m.to.object, m.to.tag, a) || s.sameObject(m.to.object, a.object).IsFalse() || s.wasSparedBy(m, a).IsTrue()
}

// wasSparedBy says that the last write of m is a store to what a library owns, and the code has just
// stored to a in a way that spares that. Then the two are apart, though a mere read of a would not show it.
func (s *System) wasSparedBy(m *memory, a access) *term.Term {
	const lookBack = 16
	earlier, spared := m.before, s.B.False
	for i := 0; i < lookBack && m.kind == stored && earlier.kind == stored; i, earlier = i+1, earlier.before {
		to := earlier.to
		if to.object == a.object && to.class == a.class && s.effects.Spares(to.tag, m.to.tag, s.objectAt(m.to.object).global) {
			spared = s.B.Or(spared, s.B.Eq(to.off, a.off))
		}
	}
	s.RestsOnOwnership = s.RestsOnOwnership || !spared.IsFalse()
	return spared
}

func bitsOverlap(distance int64, read, written class) bool {
	extent := func(c class) (first, count int64) {
		if c.bits != nil {
			return int64(c.bits.BitOffset), int64(c.bits.BitWidth)
		}
		return 0, 8 * c.size
	}
	if distance <= -read.size || distance >= written.size {
		return false
	}
	readAt, readBits := extent(read)
	writtenAt, writtenBits := extent(written)
	readAt += 8 * distance
	return readAt < writtenAt+writtenBits && writtenAt < readAt+readBits
}

// typesAllow reports whether C's type rules let a write with this tag, into the
// given object if that is not nil, touch a.
func (s *System) typesAllow(id *term.Term, tag effects.Tag, a access) bool {
	if s.effects.Spares(tag, a.tag, s.objectAt(a.object).global) || (tag.Spares != 0 && tag.Spares&s.blockOf(a.object) != 0) {
		s.RestsOnOwnership = s.RestsOnOwnership || s.puns || tag.MayOverlap(a.tag)
		return false
	}
	if (s.puns || s.isPool(id) || s.isPool(a.object)) && !tag.IsStream() {
		return true
	}
	if t := s.objectAt(a.object).typ; t != nil && !tag.FitsIn(t) {
		return false
	}
	if id != nil {
		if t := s.objectAt(id).typ; t != nil && !a.tag.FitsIn(t) {
			return false
		}
	}
	return tag.MayOverlap(a.tag)
}

// followsRetyped reports whether a line gets to an address through a pointer in memory that may be
// retyped. System.puns does not cover that, since the function need not use the pointer itself.
func (s *System) followsRetyped(address *formula.Expr) bool {
	switch {
	case address.Op == formula.Load && s.effects.MayHoldRetyped(address.Type):
		return true
	case address.Op == formula.Member && address.Field.Owner.Kind == ir.Union, address.Coercion() != nil:
		return true
	}
	return slices.ContainsFunc(address.Args, func(arg *formula.Expr) bool { return arg.Sort == formula.Pointer && s.followsRetyped(arg) })
}

func (s *System) isPool(id *term.Term) bool {
	return id != nil && s.effects.IsPool(s.objectAt(id).global)
}

func (s *System) readLast(m *memory, a access) value {
	b := s.B
	switch m.kind {
	case initial:
		if g := s.objectAt(a.object).global; m.epoch.initial && g != nil && g.Unit != nil && !g.InitUnknown {
			return s.readImage(g, a)
		}
		return s.cell(m.epoch, a)
	case merged:
		return s.choose(m.condition, s.read(m.before, a), s.read(m.otherwise, a))
	case havocked:
		return s.over(m, a, s.inRegions(m.regions, a), s.cell(m.epoch, a))
	}
	same, distance := b.And(s.sameObject(m.to.object, a.object), b.Not(s.wasSparedBy(m, a))), b.Sub(a.off, m.to.off)
	overlaps := b.And(same, b.Lt(b.Int(-a.class.size), distance), b.Lt(distance, m.size))
	inside := b.And(same, b.Le(b.Int(0), distance), b.Le(b.Plus(distance, a.class.size), m.size))
	// Accesses of one size are aligned, so they are the same or apart.
	aligned := !s.puns && !s.isPool(m.to.object) && !s.isPool(a.object) && !m.to.tag.IsRaw() && !a.tag.IsRaw()
	var written value
	switch m.kind {
	case stored:
		if assembled := s.assemble(m, a, distance); assembled.t != nil {
			return assembled
		}
		written = s.reinterpret(m, a, distance)
		if a.class.size == m.to.class.size {
			inside = b.And(same, b.Eq(distance, b.Int(0)))
		}
	case copied:
		written = s.read(m.before, a.copiedFrom(b, m, distance))
	case filled:
		written = s.repeat(m.stored.t, a.class)
	}
	switch {
	case written.t == nil:
		return s.over(m, a, overlaps, s.cell(m.epoch, a))
	case aligned || a.class.size == 1 || inside.IsTrue():
		return s.over(m, a, inside, written)
	}
	return s.choose(inside, written, s.over(m, a, overlaps, s.cell(m.epoch, a)))
}

// over returns written where hit holds, and elsewhere what a was before m.
func (s *System) over(m *memory, a access, hit *term.Term, written value) value {
	if hit.IsTrue() {
		return written
	}
	return s.choose(hit, written, s.read(m.before, a))
}

// copiedFrom returns the source of the scalar that the copy m put at a.
func (a access) copiedFrom(b *term.Builder, m *memory, distance *term.Term) access {
	a.object, a.off = m.stored.t, b.Add(m.stored.off, distance)
	if !m.alike {
		a.tag = effects.Tag{}
	}
	a.tag.Outer = nil
	return a
}

// reinterpret returns what a reads of the scalar that m stored, if a lies within
// it, or no value if that is not modelled.
func (s *System) reinterpret(m *memory, a access, distance *term.Term) value {
	b, from, to := s.B, m.to.class, a.class
	switch {
	case from == to:
		return m.stored
	case from.kind == ir.Pointer && to.isByte() && distance.IsConst():
		return value{t: b.Wrap(s.pointerByte(m.stored, distance), to.width(), to.signed)}
	case from.kind != ir.Int || to.kind != ir.Int || from.bits != nil || to.bits != nil:
		return value{}
	case from.size == to.size:
		return value{t: b.Wrap(m.stored.t, to.width(), to.signed)}
	}
	if at, known := distance.Int64(); known && at >= 0 && at+to.size <= from.size {
		return value{t: b.Wrap(b.Div(m.stored.t, b.Const(num.Pow2(int(8*at)))), to.width(), to.signed)}
	}
	return value{}
}

// repeat returns the scalar whose bytes are all the same, or no value if that is not modelled.
func (s *System) repeat(each *term.Term, c class) value {
	switch {
	case each == nil:
		return value{}
	case each.Is(0):
		return s.zero(c)
	case c.kind != ir.Int || c.bits != nil:
		return value{}
	}
	ones := num.Pow2(c.width()).Div(num.Of(255))
	return value{t: s.B.Wrap(s.B.Scale(ones, s.B.Wrap(each, 8, false)), c.width(), c.signed)}
}

func (s *System) store(at *state, to access, v value) {
	if to.class.bits != nil && to.class.kind == ir.Int {
		v.t = s.B.Wrap(v.t, to.class.width(), to.class.signed)
	}
	s.write(at, stored, to, s.B.Int(to.class.size), v)
}

// fill sets size bytes at p to each, or to anything if that is nil.
func (s *System) fill(at *state, p value, size, each *term.Term, tag effects.Tag) {
	s.write(at, filled, access{object: p.t, off: p.off, tag: tag}, size, value{t: each})
}

func (s *System) copyBytes(at *state, to, from value, size *term.Term, tag, source effects.Tag) {
	s.write(at, copied, access{object: to.t, off: to.off, tag: tag}, size, from)
	at.memory.alike = !tag.IsRaw() && !source.IsRaw() && tag.Type.Kind == ir.Struct && size.Is(tag.Type.Size) && ir.Compatible(tag.Type, source.Type)
}

// isSameOrApart says that the two structs of an assignment do not overlap in part, where the type rules say so.
func (s *System) isSameOrApart(m *memory) *term.Term {
	b, from := s.B, m.stored
	if !m.alike || s.puns || s.isPool(m.to.object) || s.isPool(from.t) {
		return b.True
	}
	distance := b.Sub(m.to.off, from.off)
	return b.Implies(s.sameObject(m.to.object, from.t), b.Or(b.Eq(distance, b.Int(0)), b.Le(m.size, distance), b.Le(b.Add(distance, m.size), b.Int(0))))
}

func (s *System) write(at *state, kind memoryKind, to access, size *term.Term, v value) {
	to.tag.Spares = s.spared
	at.memory = &memory{kind: kind, before: at.memory, to: to, size: size, stored: v, epoch: s.newEpoch("bytes")}
}
