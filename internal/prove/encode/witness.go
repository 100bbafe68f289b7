package encode

import (
	"math"
	"strconv"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
	"github.com/invsift/invsift/internal/refute/witness"
)

// input is a value that the code takes from outside as it runs.
type input struct {
	kind  inputKind
	path  *path
	value *term.Term
	text  value // what atoi reads
}

type inputKind uint8

const (
	fromStdin inputKind = iota
	fromRand
	fromAllocator
	fromArgument
)

// Sizes up to which a solution is turned into memory.
const (
	smallCount = 16
	maxCount   = 1 << 16
	maxShared  = 6 // pointers that are held to one end if they share an array
	maxArgc    = 64
)

// Plain returns constraints that keep a solution easy to run, the most demanding
// first: pointers to the start of short arrays that are not globals, and apart.
// They speak only of the pointers that occur in query.
func (s *System) Plain(query ...*term.Term) []*term.Term {
	b, used := s.B, map[*term.Term]bool{}
	term.Walk(func(t *term.Term) bool { used[t] = true; return true }, query...)
	var apart, short []*term.Term
	var earlier []givenPointer
	for i, p := range s.pointers {
		if !used[p.t] || p.t.Op == term.Ite {
			continue
		}
		used[p.t] = false
		for _, q := range earlier[:min(len(earlier), maxShared)] {
			alike := b.And(b.Bool(ir.Compatible(p.pointee, q.pointee)), b.Eq(p.end, q.end))
			short = append(short, b.Implies(b.And(s.nonNull(p.value), b.Eq(p.t, q.t)), alike))
		}
		earlier = append(earlier, p)
		isNull := b.Not(s.nonNull(p.value))
		apart = append(apart, b.Or(isNull, b.Eq(p.t, b.Int(s.firstGiven()+maxParams+int64(i)))), b.Eq(p.off, b.Int(0)))
		short = append(short, b.Or(isNull, b.Le(b.Int(s.firstGiven()), p.t)), b.Le(p.count, b.Int(smallCount)),
			b.Le(p.off, b.Int(smallCount*stride(p.pointee))), b.Eq(b.Mod(p.off, b.Int(stride(p.pointee))), b.Int(0)))
	}
	if len(short) == 0 {
		return nil
	}
	return []*term.Term{b.And(b.And(apart...), b.And(short...)), b.And(short...)}
}

// Input turns a solution into the start of an execution. The constraints only
// approximate, so it is a guess until it has been run.
func (s *System) Input(m *term.Model) *witness.Input {
	w := &inputWriter{s: s, m: m, in: &witness.Input{}, places: map[int64]int{}}
	if s.isWholeRun() {
		w.commandLine()
	} else {
		w.memory()
	}
	allocations := 0
	for _, in := range s.inputs {
		if !m.Holds(in.path.term(s.B)) {
			continue
		}
		switch v := w.small(in.value); in.kind {
		case fromStdin:
			if v >= 0 {
				w.in.Stdin = append(w.in.Stdin, byte(v))
			}
		case fromRand:
			w.in.Rand = append(w.in.Rand, int32(v))
		case fromAllocator:
			if allocations++; v == 0 {
				w.in.FailedAllocations = append(w.in.FailedAllocations, allocations-1)
			}
		default:
			w.argument(in.text, v)
		}
	}
	return w.in
}

type inputWriter struct {
	s      *System
	m      *term.Model
	in     *witness.Input
	places map[int64]int // of objects in in.Objects, plus one
}

func (w *inputWriter) small(t *term.Term) int64 { return int64(w.m.Value(t).Bits()) }

func (w *inputWriter) commandLine() {
	w.in.Argv = []string{"program"}
	if args := w.s.Root.args; len(args) > 0 && args[0].off == nil {
		for range min(w.small(args[0].t), maxArgc) - 1 {
			w.in.Argv = append(w.in.Argv, "0")
		}
	}
}

// argument sets the word of the command line that text was read from, if it was.
func (w *inputWriter) argument(text value, number int64) {
	args := w.s.Root.args
	if w.in.Argv == nil || len(args) < 2 || args[1].off == nil || text.t.Op != term.Apply || len(text.t.Args) != 2 || text.t.Args[0] != args[1].t {
		return
	}
	if i := w.small(w.s.B.Sub(text.t.Args[1], args[1].off)) / anyPointer.Size; i > 0 && i < int64(len(w.in.Argv)) {
		w.in.Argv[i] = strconv.FormatInt(number, 10)
	}
}

func (w *inputWriter) memory() {
	s := w.s
	// The cells come first: asking the model for more would add cells that nothing reads.
	entries := make([][]term.Entry, len(s.start.order))
	for i, f := range s.start.order {
		entries[i] = w.m.Entries(f)
	}
	for _, p := range s.pointers {
		w.allocate(p)
	}
	for i, arg := range s.Root.args {
		w.in.Args = append(w.in.Args, w.scalar(arg, classOf(s.Root.Function.Params[i].Type)))
	}
	for i, f := range s.start.order {
		c := s.cells[f]
		if c.part != 0 || c.like.class.bits != nil {
			continue
		}
		for _, entry := range entries[i] {
			c.like.object, c.like.off = s.B.Const(entry.Args[0]), s.B.Const(entry.Args[1])
			w.cell(c.like)
		}
	}
}

func (w *inputWriter) allocate(p givenPointer) {
	id, size := w.small(p.t), stride(p.pointee)
	if id < w.s.firstGiven() {
		return
	}
	if p.pointee.Kind == ir.Func {
		if w.places[id] == 0 {
			w.add(id, &witness.Object{Role: witness.Callback, Elem: p.pointee, Count: 1})
		}
		return
	}
	if w.places[id] == 0 {
		elem := p.pointee
		if elem.Size == 0 {
			elem = ir.CharType
		}
		w.add(id, &witness.Object{Elem: elem})
	}
	o := w.in.Objects[w.places[id]-1]
	count := num.Min(w.m.Value(p.end).CeilDiv(num.Of(size)), num.Of(maxCount))
	if size == o.Elem.Size {
		o.Count = max(o.Count, int64(count.Bits()), 1)
	}
}

func (w *inputWriter) add(id int64, o *witness.Object) {
	o.Cells = map[int64]witness.Cell{}
	w.in.Objects = append(w.in.Objects, o)
	w.places[id] = len(w.in.Objects)
}

// place returns the place of an object in the input, plus one, or 0 if it cannot have one.
func (w *inputWriter) place(id int64) int {
	if o, known := w.s.objects[id]; known && w.places[id] == 0 {
		switch {
		case o.global != nil:
			w.add(id, &witness.Object{Global: o.global})
		case o.typ != nil:
			w.add(id, &witness.Object{Elem: o.typ, Count: 1})
		}
	}
	return w.places[id]
}

func (w *inputWriter) scalar(v value, c class) witness.Scalar {
	switch c.kind {
	case ir.Float:
		return witness.Scalar{Bits: math.Float64bits(term.KeyFloat(w.m.Value(v.t), c.width()))}
	case ir.Pointer:
		if place := w.place(w.small(v.t)); place != 0 {
			return witness.Scalar{Object: place, Bits: w.m.Value(v.off).Bits()}
		}
	case ir.Int, ir.Bool:
		return witness.Scalar{Bits: w.m.Value(v.t).Bits()}
	}
	return witness.Scalar{}
}

// cell sets the scalar at a, if its object has one of that kind there.
func (w *inputWriter) cell(a access) {
	place := w.place(w.small(a.object))
	if place == 0 {
		return
	}
	o, off := w.in.Objects[place-1], w.small(a.off)
	elem, count := o.Elem, o.Count
	if o.Global != nil {
		elem, count = o.Global.Type, 1
	}
	if off < 0 || elem.Size == 0 || off/elem.Size >= count || (o.Global != nil && o.Global.Fixed) {
		return
	}
	if t := scalarAt(elem, off%elem.Size); t != nil && classOf(t) == a.class {
		o.Cells[off] = witness.Cell{Type: t, Value: w.scalar(w.s.cell(w.s.start, a), a.class)}
	}
}

// scalarAt returns the type of the scalar that starts at off in t, or nil.
func scalarAt(t *ir.Type, off int64) *ir.Type {
	switch {
	case t.IsScalar() && off == 0:
		return t
	case t.Kind == ir.Array && t.Elem.Size > 0:
		return scalarAt(t.Elem, off%t.Elem.Size)
	}
	for _, f := range t.Fields {
		if f.BitWidth == 0 && f.Offset <= off && off < f.Offset+f.Type.Size {
			return scalarAt(f.Type, off-f.Offset)
		}
	}
	return nil
}
