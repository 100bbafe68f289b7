package seed

import (
	"math"

	"github.com/invsift/invsift/daikon"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/line/formula"
)

// memory is the state at the entry of a traced call, in one address space.
type memory struct {
	fn       *ir.Function
	mayAlias func(*ir.Global) bool

	args    map[int]uint64
	cells   map[uint64]cell
	blocks  []*block
	byRoot  map[root]*block
	globals map[*ir.Global]uint64
	// invented is the latest address that was made up, for something whose own the trace does not give.
	invented uint64
	// position is that of the element being set, in a sequence.
	position uint64
}

// cell is a number in the form of an ir.Const, or an address.
type cell struct {
	typ  *ir.Type
	bits uint64
}

// root is a global, or a pointer with the type that it points to.
type root struct {
	start  uint64
	elem   *ir.Type
	global *ir.Global
}

// block is the memory that the trace shows from a root on.
type block struct {
	root
	size uint64
}

// Invented addresses lie above all real ones, and far apart.
const firstInvented, inventedGap = 1 << 60, 1 << 32

func newMemory(fn *ir.Function, mayAlias func(*ir.Global) bool) *memory {
	return &memory{
		fn: fn, mayAlias: mayAlias, invented: firstInvented,
		args: map[int]uint64{}, cells: map[uint64]cell{}, byRoot: map[root]*block{}, globals: map[*ir.Global]uint64{},
	}
}

func (m *memory) invent() uint64 {
	m.invented += inventedGap
	return m.invented
}

func (m *memory) setVariable(v formula.Variable, value daikon.Value) {
	values := []daikon.Value{value}
	if v.Len != nil {
		values, _ = value.Elements()
	}
	for i, value := range values {
		switch m.position = uint64(i); {
		case value.IsMissing():
		case v.String:
			m.setString(v.Value, value)
		default:
			m.set(v.Value, value)
		}
	}
}

// set gives a value to a number, to a pointer, or to the address of something.
func (m *memory) set(x *formula.Expr, value daikon.Value) {
	switch x.Op {
	case formula.Wrap:
		m.set(x.Args[0], value)
	case formula.Param, formula.Load:
		if bits, ok := m.parse(value, x.Type); ok {
			m.assign(x, bits)
		}
	default:
		// The address of a global comes before its contents.
		address, ok := value.Integer()
		if g := globalAt(x); ok && g != nil && m.globals[g] == 0 && m.mayAlias(g) {
			m.globals[g] = address
		}
		m.touch(x, 1)
	}
}

// globalAt returns the global that x is the address of, or nil.
func globalAt(x *formula.Expr) *ir.Global {
	for x.Op == formula.Element && x.Args[1].Op == formula.Const && x.Args[1].Int.Is(0) {
		x = x.Args[0]
	}
	return x.Global
}

func (m *memory) parse(value daikon.Value, t *ir.Type) (bits uint64, ok bool) {
	if t.Kind == ir.Float {
		f, ok := value.Float()
		return math.Float64bits(f), ok
	}
	if text, isText := value.Text(); isText { // as a .disambig file can make of a char
		return uint64(append(text, 0)[0]), t.IsChar()
	}
	if bits, ok = value.Integer(); !ok && t.Kind == ir.Pointer {
		return m.invent(), true // Daikon's own tests hide addresses
	}
	return bits, ok && t.IsScalar()
}

// assign sets a parameter or a load.
func (m *memory) assign(x *formula.Expr, bits uint64) {
	if x.Op == formula.Param {
		m.args[x.Index] = bits
	} else if address, ok := m.touch(x.Args[0], x.Type.Size); ok {
		m.store(address, cell{x.Type, bits})
	}
}

// store prefers the wider of two views of one place, such as the members of a union.
func (m *memory) store(address uint64, c cell) {
	if old, taken := m.cells[address]; !taken || old.typ.Size < c.typ.Size {
		m.cells[address] = c
	}
}

// setString writes the string that x points to. A trace never has its address, so unless it is in an array it gets a new one.
func (m *memory) setString(x *formula.Expr, value daikon.Value) {
	isPointer := x.Op == formula.Param || x.Op == formula.Load
	if value == "null" && isPointer {
		m.assign(x, 0)
		return
	}
	text := characters(value)
	if _, known := m.address(x); isPointer && !known {
		m.assign(x, m.invent())
	} else if x.Op == formula.Element && x.Type.Size > 0 {
		text = text[:min(int64(len(text)), x.Type.Size)] // an array with no NUL runs on into its neighbour
	}
	if start, ok := m.touch(x, int64(len(text))); ok {
		for i, c := range text {
			m.store(start+uint64(i), cell{ir.CharType, uint64(int8(c))})
		}
	}
}

// characters returns a string with its NUL, or the numbers that a .disambig file has made of it.
func characters(value daikon.Value) (text []byte) {
	if text, ok := value.Text(); ok {
		return append(text, 0)
	}
	numbers, ok := value.Elements()
	if !ok {
		numbers = []daikon.Value{value}
	}
	for _, number := range numbers {
		c, _ := number.Integer()
		text = append(text, byte(c))
	}
	return text
}

// touch returns the address that x is, and notes that there are size bytes there.
func (m *memory) touch(x *formula.Expr, size int64) (address uint64, ok bool) {
	address, ok = m.address(x)
	if !ok || size <= 0 {
		return 0, false
	}
	for x.Op == formula.Member || x.Op == formula.Element || x.Op == formula.Step {
		x = x.Args[0]
	}
	from := root{global: x.Global, elem: x.Type}
	if from.start, _ = m.address(x); x.Global != nil {
		from.elem = x.Global.Type
	} else if x.Type.Kind == ir.Pointer {
		from.elem = x.Type.Elem
	}
	b := m.byRoot[from]
	if b == nil {
		b = &block{root: from}
		m.blocks, m.byRoot[from] = append(m.blocks, b), b
	}
	b.size = max(b.size, address-from.start+uint64(size), uint64(from.elem.Size))
	return address, true
}

// address evaluates a pointer. It fails if that is null, or the trace has not given it.
func (m *memory) address(x *formula.Expr) (address uint64, ok bool) {
	switch x.Op {
	case formula.Param:
		if x.Type.IsRecord() && m.args[x.Index] == 0 {
			m.args[x.Index] = m.invent()
		}
		address = m.args[x.Index]
	case formula.GlobalAddr:
		if m.globals[x.Global] == 0 {
			m.globals[x.Global] = m.invent()
		}
		address = m.globals[x.Global]
	case formula.Load:
		if at, ok := m.address(x.Args[0]); ok {
			address = m.cells[at].bits
		}
	case formula.Member, formula.Element, formula.Step:
		base, ok := m.address(x.Args[0])
		offset, known := m.offset(x)
		return base + offset, ok && known
	default:
	}
	return address, address != 0
}

// offset returns how far the pointer x is from its first operand.
func (m *memory) offset(x *formula.Expr) (bytes uint64, ok bool) {
	if x.Op == formula.Member {
		return uint64(x.Field.Offset), true
	}
	elem, index := x.Type, x.Args[1]
	if x.Op == formula.Element {
		elem = elem.Elem
	}
	if index.Op == formula.Bound {
		return m.position * uint64(elem.Size), true
	}
	return index.Int.Bits() * uint64(elem.Size), index.Op == formula.Const
}
