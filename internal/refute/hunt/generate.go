package hunt

import (
	"encoding/binary"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/interp"
	"github.com/invsift/invsift/internal/refute/witness"
)

// style says how the generator fills the gaps in a parent input.
type style struct {
	// plain generates nothing: a gap is zero.
	plain   bool
	numbers numberStyle
	// initial gives the numbers in globals the values that they have when the program starts.
	initial bool
	// null and alias are the chances, in 16, that a pointer is null or shares an object.
	null, alias int
	// length is the most elements that a new array gets.
	length int
	// more lets standard input go on past the end of the parent's.
	more bool
}

var (
	// modest makes inputs that are likely to return.
	modest = style{numbers: tiny, null: 2, length: 2}
	// repeating repeats a run, and varies only what the code did not read.
	repeating = style{numbers: zeros, null: 16, length: 2}
)

// maxObjects bounds an input, so that a generated list ends.
const maxObjects = 2000

// generator is the interpreter's oracle. It builds the input of one run, as it is
// read, from a parent input and from random values.
type generator struct {
	prog    *ir.Program
	fn      *ir.Function
	rng     *rand.Rand
	words   *dictionary
	noAlias bool
	whole   bool
	argv    bool // fn takes a command line

	callbacks callbackRule

	// These serve sequences of calls, for which client is set.
	client  *client
	library *Library
	own     *dictionary // the hunter's, while words is that of the function being called
	// nextCall is the parent's call to make next, and lastCall the first slot of the latest one.
	nextCall, lastCall int
	// initialises is set while a pointer is generated that may point to uninitialised storage.
	initialises bool
	// newestHandle is the last object that the pointer may be a handle for. The client cannot
	// have stored a handle in memory that it set up before it got the handle.
	newestHandle int

	style  style
	parent *witness.Input
	input  *witness.Input // the one being made
	// running is set while it is the code that reads, and clear once it is the lines.
	running bool
	slots   []slot
	made    []provenance // of each object
	copies  []int        // for each object of the parent, the number of its copy, or 0
	recent  [4]int64     // the latest integers
	turn    int

	// readsStdin is set once the run has asked for standard input.
	readsStdin bool

	functions map[*ir.Type][]*ir.Function
	exposed   map[*ir.Type][]*ir.Global
}

// provenance is where an object comes from.
type provenance struct {
	origin *witness.Object // what its cells are copied from, if anything
	depth  int             // how many pointers lead to it
	// private is set if no second pointer may lead to it.
	private bool
}

// begin starts a new input.
func (m *generator) begin(parent *witness.Input, s style) *witness.Input {
	in := &witness.Input{}
	if m.reset(in, parent, s); m.client != nil {
		return in
	}
	if !m.whole {
		in.FailedAllocations = parent.FailedAllocations
	}
	if m.argv {
		in.Args = make([]witness.Scalar, len(m.fn.Params))
		m.commandLine(in)
		return in
	} else if m.whole {
		in.Argv = []string{programName}
	}
	in.Args = m.arguments(witness.Call{Func: m.fn, Args: parent.Args}, 0)
	return in
}

func (m *generator) reset(in, parent *witness.Input, s style) {
	m.input, m.parent, m.style, m.running, m.readsStdin = in, parent, s, true, false
	m.slots, m.made, m.recent = m.slots[:0], m.made[:0], [4]int64{}
	m.nextCall, m.lastCall = 0, 0
	m.copies = slices.Grow(m.copies[:0], len(parent.Objects))[:len(parent.Objects)]
	clear(m.copies)
}

// arguments generates those of a call from those of the parent's. number is the call's in slots.
func (m *generator) arguments(old witness.Call, number int) []witness.Scalar {
	params := old.Params()
	args := make([]witness.Scalar, len(params))
	// Numbers come first, so that arrays can be as long as they say.
	for _, inMemory := range [...]bool{false, true} {
		for i, t := range params {
			if inMemory == (t.Kind == ir.Pointer || t.IsRecord()) {
				m.initialises, m.newestHandle = m.client != nil && m.client.initialises(old, i), maxObjects
				args[i] = m.argument(slot{argSlot, number, int64(i), t}, old.Args)
			}
		}
	}
	return args
}

func (m *generator) argument(s slot, inherited []witness.Scalar) witness.Scalar {
	var old witness.Scalar
	in, known := m.input, s.at < int64(len(inherited))
	if known {
		old = inherited[s.at]
	}
	if s.typ.IsRecord() {
		return m.place(in, &witness.Object{Elem: s.typ, Count: 1}, provenance{origin: m.target(old), private: true})
	}
	m.slots = append(m.slots, s)
	if v, ok := m.inherit(in, old, s.typ, 0); known && ok {
		return v
	} else if s.isPointer() {
		return m.pointer(in, s.typ, 0)
	}
	return m.number(s.typ)
}

// Cell implements interp.Oracle.
func (m *generator) Cell(in *witness.Input, object int, offset int64, t *ir.Type) witness.Scalar {
	m.notice(in)
	m.slots = append(m.slots, slot{cellSlot, object, offset, t})
	from, o := m.made[object], in.Objects[object]
	if m.initialises, m.newestHandle = false, object; o.Role == witness.Callback {
		m.newestHandle = 0
	}
	if from.origin != nil {
		if o.Cells == nil { // most runs read about as much as their parent did
			o.Cells = make(map[int64]witness.Cell, min(len(from.origin.Cells), 2*usualReach))
		}
		if cell, ok := from.origin.Cells[offset]; ok && alike(cell.Type, t) {
			if v, ok := m.inherit(in, cell.Value, t, from.depth+1); ok {
				return v
			}
		}
	}
	switch {
	case m.style.plain, o.IsTarget(offset):
		return witness.Scalar{}
	case o.IsArray() && o.Elem.Name == "struct __va_list_tag":
		return m.listMember(in, offset%o.Elem.Size, from.depth+1)
	case t.Kind == ir.Pointer:
		return m.pointer(in, t, from.depth+1)
	case o.Role == witness.Callback && t.Signed && m.rng.IntN(2) == 0:
		return integer(m.rng.Int64N(3) - 1) // as a comparison does
	case m.style.initial && m.running && o.Global != nil:
		return initialValue(o.Global, offset, t)
	case t.IsChar() && t.Signed:
		if start, end := o.Row(offset); end-start > 1 || o.IsArray() && o.Elem.IsChar() {
			return m.letter(end-offset == 1)
		}
	}
	return m.number(t)
}

// listMember generates a member of a va_list, whose arguments are all of one kind.
func (m *generator) listMember(in *witness.Input, offset int64, depth int) witness.Scalar {
	switch offset {
	case 0:
		return integer(witness.UsedIntegerRegisters)
	case ir.UIntType.Size:
		return integer(witness.UsedFloatRegisters)
	case witness.StackAreaOffset:
		elem := pick(m.rng, []*ir.Type{ir.LongType, ir.LongType, ir.PointerTo(ir.CharType), ir.DoubleType})
		return m.place(in, &witness.Object{Elem: elem, Count: 2}, provenance{depth: depth, private: true})
	}
	return witness.Scalar{}
}

// alike reports whether a value of one type can stand for one of the other.
func alike(a, b *ir.Type) bool { return a.Kind == b.Kind || a.IsInteger() && b.IsInteger() }

// notice takes in the objects that the machine has added for globals.
func (m *generator) notice(in *witness.Input) {
	for _, o := range in.Objects[len(m.made):] {
		var from provenance
		if i := indexOfGlobal(m.parent, o.Global); o.Global != nil && i >= 0 {
			from.origin = m.parent.Objects[i]
		}
		m.made = append(m.made, from)
	}
}

// place adds an object to the input, and returns a pointer to it.
func (m *generator) place(in *witness.Input, o *witness.Object, from provenance) witness.Scalar {
	m.notice(in)
	in.Objects, m.made = append(in.Objects, o), append(m.made, from)
	return witness.Scalar{Object: len(in.Objects)}
}

// placeCopy adds an object like o for a pointer of type t. Its cells follow as they are read.
func (m *generator) placeCopy(in *witness.Input, o *witness.Object, t *ir.Type, depth int) witness.Scalar {
	private := m.noAlias || t.Restrict
	if m.pointsToOwned(o.Elem) {
		// The pointers in it may dangle by a later call, and only a variable is checked for that.
		private = !o.IsVariable()
	}
	return m.place(in, &witness.Object{Role: o.Role, Elem: o.Elem, Count: o.Count, Effects: o.Effects}, provenance{o, depth, private})
}

// target returns the object of the parent that p points to, or nil.
func (m *generator) target(p witness.Scalar) *witness.Object {
	if p.Object < 1 || p.Object > len(m.parent.Objects) {
		return nil
	}
	return m.parent.Objects[p.Object-1]
}

// inherit carries a value of the parent over, unless it is a pointer that may not be.
func (m *generator) inherit(in *witness.Input, old witness.Scalar, t *ir.Type, depth int) (witness.Scalar, bool) {
	if t.Kind != ir.Pointer {
		if !t.IsScalar() {
			return witness.Scalar{}, true
		}
		return m.remember(fit(old, t), t), true
	}
	o := m.target(old)
	if o == nil || len(in.Objects) >= maxObjects {
		return witness.Scalar{}, true
	}
	if o.Role != witness.Data {
		return m.inheritRole(old, t)
	}
	if !m.mayPoint(t, o, int64(old.Bits)) {
		return witness.Scalar{}, false
	}
	var p witness.Scalar
	switch copied := m.copies[old.Object-1]; {
	case !o.IsArray():
		p = m.named(in, o)
	case copied != 0 && !m.made[copied-1].private && !t.Restrict:
		p.Object = copied
	default:
		p = m.placeCopy(in, o, t, depth)
		m.copies[old.Object-1] = p.Object
	}
	p.Bits = old.Bits
	return p, true
}

// named returns a pointer to the global, function or stream that o stands for.
func (m *generator) named(in *witness.Input, o *witness.Object) witness.Scalar {
	i := slices.IndexFunc(in.Objects, func(other *witness.Object) bool {
		return other.Global == o.Global && other.Func == o.Func && other.Stream == o.Stream
	})
	if i < 0 {
		i = len(in.Objects)
		in.Objects = append(in.Objects, &witness.Object{Global: o.Global, Func: o.Func, Stream: o.Stream})
	}
	m.notice(in)
	return witness.Scalar{Object: i + 1}
}

// pointer generates a pointer of type t.
func (m *generator) pointer(in *witness.Input, t *ir.Type, depth int) witness.Scalar {
	// Lines apply where their pointers are not null, and follow them only so far.
	null, alias := 1, 0
	if m.running {
		null, alias = m.style.null, m.style.alias
		if depth == 0 {
			null /= 4
		} else {
			null += max(depth-2, 0)*(2+null)/8 + len(in.Objects)/32
		}
	}
	if m.style.plain || len(in.Objects) >= maxObjects || m.rng.IntN(16) < null {
		return witness.Scalar{}
	}
	if m.client != nil {
		if p, ok := m.reuse(t); ok {
			return p
		}
	}
	if m.notice(in); m.rng.IntN(16) < alias && !t.Restrict {
		if p, ok := m.alias(in, t); ok && !m.made[p.Object-1].private {
			return p
		}
	}
	o := m.newObject(t)
	switch {
	case o == nil:
		return witness.Scalar{}
	case o.Elem == nil:
		return m.named(in, o)
	}
	return m.placeCopy(in, o, t, depth)
}

// newObject returns something for a pointer of type t to point to, or nil if
// there can be nothing. Only a string comes with its cells.
func (m *generator) newObject(t *ir.Type) *witness.Object {
	elem := t.Elem
	switch {
	case m.isOwned(elem) && elem.Kind == ir.Array:
		return nil
	case m.isOwned(elem):
		return &witness.Object{Role: witness.Handle, Elem: elem} // no call defines it, so another object will take its place
	case elem.Kind == ir.Func:
		return m.newFunction(elem)
	case isStream(elem):
		return &witness.Object{Stream: pick(m.rng, []string{"stdin", "stdin", "stdout", "stdout", "stderr"})}
	case elem.Kind == ir.Void && len(m.words.pointees) > 0 && m.rng.IntN(4) > 0:
		if elem = pick(m.rng, m.words.pointees); m.isOwned(elem) {
			elem = ir.CharType
		} else if isStream(elem) {
			return m.newObject(ir.PointerTo(elem))
		}
	case elem.Size == 0:
		elem = ir.CharType
	}
	if elem.IsChar() && elem.Signed && m.rng.IntN(8) > 0 {
		return stringObject(elem, m.text())
	}
	return &witness.Object{Elem: elem, Count: m.length(elem)}
}

func stringObject(elem *ir.Type, text []byte) *witness.Object {
	o := &witness.Object{Elem: elem, Count: int64(len(text)) + 1, Cells: make(map[int64]witness.Cell, len(text)+1)}
	for i, c := range text {
		o.Cells[int64(i)] = witness.Cell{Type: elem, Value: witness.Scalar{Bits: elem.Wrap(uint64(c))}}
	}
	o.Cells[int64(len(text))] = witness.Cell{Type: elem}
	return o
}

// length chooses the length of a new array.
func (m *generator) length(elem *ir.Type) int64 {
	if (elem.IsRecord() || elem.Kind == ir.Pointer) && m.rng.IntN(8) > 0 || elem.Size > maxArray/64 {
		return 1
	}
	if n := slices.Max(m.recent[:]); 0 < n && n <= 32 && m.running && m.rng.IntN(2) == 0 {
		return n + int64(m.rng.IntN(3)/2)
	}
	return 1 + int64(m.rng.IntN(max(m.style.length, 1)))
}

// initialValue returns a number that a global holds when the program starts.
func initialValue(g *ir.Global, offset int64, t *ir.Type) witness.Scalar {
	var image [8]byte
	if offset < int64(len(g.Init)) {
		copy(image[:min(t.Size, 8)], g.Init[offset:])
	}
	bits := binary.LittleEndian.Uint64(image[:])
	if t.Kind == ir.Float && t.Size == 4 {
		return floating(float64(math.Float32frombits(uint32(bits))), t)
	}
	return fit(witness.Scalar{Bits: bits}, t)
}

// Stdin implements interp.Oracle. It hands the parent's bytes over one at a time,
// to learn when each is read and to leave out those that never are.
func (m *generator) Stdin(in *witness.Input, want interp.Want) []byte {
	at := len(in.Stdin)
	m.readsStdin = true
	var more []byte
	switch {
	case at < len(m.parent.Stdin):
		if startsNumeral(m.parent.Stdin, at) {
			m.slots = append(m.slots, slot{kind: numeralSlot, at: int64(at), typ: ir.LongType})
		}
		more = m.parent.Stdin[at : at+1]
	case m.style.more && at < maxStdin && m.rng.IntN(2+4*m.style.length) > 0:
		more = m.reading(want)
	}
	for i := range more {
		m.slots = append(m.slots, slot{kind: byteSlot, at: int64(at + i), typ: ir.UCharType})
	}
	return more
}

// HasFile implements interp.Oracle.
func (m *generator) HasFile(*witness.Input) bool {
	return m.parent.File != "" || m.style.more && m.rng.IntN(4) > 0
}

// Rand implements interp.Oracle.
func (m *generator) Rand(in *witness.Input) int32 {
	at := len(in.Rand)
	m.slots = append(m.slots, slot{kind: randSlot, at: int64(at), typ: ir.IntType})
	switch {
	case at < len(m.parent.Rand):
		return m.parent.Rand[at] & math.MaxInt32
	case m.style.plain:
		return 0
	case m.rng.IntN(2) == 0:
		return m.rng.Int32()
	}
	return int32(m.number(ir.IntType).Bits) & math.MaxInt32
}

func pick[T any](rng *rand.Rand, from []T) T { return from[rng.IntN(len(from))] }
