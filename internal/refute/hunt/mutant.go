package hunt

import (
	"maps"
	"math"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// slot is one scalar of an input.
type slot struct {
	kind   slotKind
	object int   // of a cell, its index; of a letter, that of its word; of an argument, see argsOf
	at     int64 // an index, or an offset in bytes
	typ    *ir.Type
}

type slotKind uint8

const (
	argSlot     slotKind = iota
	cellSlot             // in memory
	randSlot             // a result of rand
	byteSlot             // of standard input
	numeralSlot          // a decimal number in standard input
	wordSlot             // a decimal number that is a word of the command line
	letterSlot           // a byte of such a word
	argcSlot             // the number of those words
)

func (s slot) isPointer() bool { return s.typ.Kind == ir.Pointer }
func (s slot) isNumber() bool  { return s.typ.IsInteger() || s.typ.Kind == ir.Float }
func (s slot) isInteger() bool { return s.typ.IsInteger() }

// isText reports whether the slot is more likely a character than a number.
func (s slot) isText() bool { return s.kind == byteSlot || witness.IsText(s.typ) }

func (s slot) same(other slot) bool {
	return s.kind == other.kind && s.object == other.object && s.at == other.at
}

// valueAt returns what a slot holds, which is zero if the input lacks it.
func valueAt(in *witness.Input, s slot) witness.Scalar {
	switch s.kind {
	case argSlot:
		return argsOf(in, s.object)[s.at]
	case cellSlot:
		return in.Objects[s.object].Cells[s.at].Value
	case randSlot:
		if s.at < int64(len(in.Rand)) {
			return integer(int64(in.Rand[s.at]))
		}
		return witness.Scalar{}
	default:
		return integer(textValue(in, s))
	}
}

// argsOf returns in.Args for 0, and otherwise the arguments of a call, counted from 1.
func argsOf(in *witness.Input, call int) []witness.Scalar {
	if call == 0 {
		return in.Args
	}
	return in.Calls[call-1].Args
}

func integer(v int64) witness.Scalar { return witness.Scalar{Bits: uint64(v)} }

// floating returns f as a value of the floating type t.
func floating(f float64, t *ir.Type) witness.Scalar {
	if t.Size == 4 {
		f = float64(float32(f))
	}
	if math.IsNaN(f) {
		f = math.Float64frombits(0x7ff8 << 48)
	}
	return witness.Scalar{Bits: math.Float64bits(f)}
}

// fit reduces a number to the type t.
func fit(v witness.Scalar, t *ir.Type) witness.Scalar {
	if t.Kind == ir.Float {
		return floating(math.Float64frombits(v.Bits), t)
	}
	return witness.Scalar{Bits: t.Wrap(v.Bits)}
}

// approximate returns a number of type t as a float.
func approximate(bits uint64, t *ir.Type) float64 {
	switch {
	case t.Kind == ir.Float:
		return math.Float64frombits(bits)
	case t.Signed:
		return float64(int64(bits))
	}
	return float64(bits)
}

// mutant is a changed copy of an input, and the parent of a run to come. It need
// not obey C's rules: the generator replaces whatever does not.
type mutant struct {
	*witness.Input
	owned []bool // the objects that it does not share with the original
	// slots are those that the code read from the original.
	slots []slot
	// all also has those that only the lines read.
	all []slot
	// lastCall is the first of the slots that belong to the last call.
	lastCall int
	// hasMovedCalls is set once the slots no longer say where anything is.
	hasMovedCalls bool
	// changed lists the slots that have been set.
	changed []slot
	// directed is set if its numbers were chosen for a reason, and so deserve a long run.
	directed bool
}

// An edit changes a mutant.
type edit func(*mutant)

func (t *trial) mutant() *mutant {
	d := newMutant(t.in)
	d.slots, d.all, d.lastCall = t.read(), t.slots, t.lastCall
	return d
}

func newMutant(from *witness.Input) *mutant {
	in := *from
	in.Args, in.Objects = slices.Clone(in.Args), slices.Clone(in.Objects)
	in.Calls = slices.Clone(in.Calls)
	for i := range in.Calls {
		in.Calls[i].Args = slices.Clone(in.Calls[i].Args)
	}
	return &mutant{Input: &in, owned: make([]bool, len(in.Objects))}
}

// blank returns a mutant that leaves everything to the generator.
func blank() *mutant { return &mutant{Input: &witness.Input{}} }

// object returns object i, to be changed.
func (d *mutant) object(i int) *witness.Object {
	if i < len(d.owned) && !d.owned[i] {
		clone := *d.Objects[i]
		clone.Cells = maps.Clone(clone.Cells)
		d.Objects[i], d.owned[i] = &clone, true
	}
	if d.Objects[i].Cells == nil {
		d.Objects[i].Cells = map[int64]witness.Cell{}
	}
	return d.Objects[i]
}

// add returns a pointer to a new object.
func (d *mutant) add(o *witness.Object) witness.Scalar {
	d.Objects = append(d.Objects, o)
	return witness.Scalar{Object: len(d.Objects)}
}

// global returns a pointer to g.
func (d *mutant) global(g *ir.Global) witness.Scalar {
	if i := indexOfGlobal(d.Input, g); i >= 0 {
		return witness.Scalar{Object: i + 1}
	}
	return d.add(&witness.Object{Global: g})
}

func indexOfGlobal(in *witness.Input, g *ir.Global) int {
	return slices.IndexFunc(in.Objects, func(o *witness.Object) bool { return o.Global == g })
}

func (d *mutant) get(s slot) witness.Scalar { return valueAt(d.Input, s) }

func (d *mutant) set(s slot, v witness.Scalar) {
	if s.isNumber() {
		v = fit(v, s.typ)
	}
	d.changed = append(d.changed, s)
	switch s.kind {
	case argSlot:
		argsOf(d.Input, s.object)[s.at] = v
	case cellSlot:
		d.object(s.object).Cells[s.at] = witness.Cell{Type: s.typ, Value: v}
	case randSlot:
		if s.at < int64(len(d.Rand)) {
			d.Rand = slices.Clone(d.Rand)
			d.Rand[s.at] = int32(v.Bits) & math.MaxInt32
		}
	default:
		d.setText(s, int64(v.Bits))
	}
}

// leading returns the slots of the last call's arguments, and a few of those that it read first.
func (d *mutant) leading(few int) []slot {
	slots := d.slots[min(d.lastCall, len(d.slots)):]
	return slots[:min(len(slots), len(argsOf(d.Input, len(d.Calls)))+few)]
}

// move adds delta to a number.
func (d *mutant) move(s slot, delta float64) {
	old := d.get(s).Bits
	if s.typ.Kind == ir.Float {
		d.set(s, floating(math.Float64frombits(old)+delta, s.typ))
	} else if math.Abs(delta) < math.MaxInt64 {
		d.set(s, integer(int64(old)+int64(math.Round(delta))))
	}
}

// maxArray bounds the caller's arrays, in bytes.
const maxArray = 1 << 22

// resize sets the length of one of the caller's arrays.
func (d *mutant) resize(i int, count int64) {
	o := d.Objects[i]
	if !o.IsArray() || count < 1 || count > maxArray/max(o.Elem.Size, 1) {
		return
	}
	o = d.object(i)
	if count < o.Count {
		maps.DeleteFunc(o.Cells, func(offset int64, _ witness.Cell) bool { return offset >= count*o.Elem.Size })
	}
	o.Count = count
}

// splice inserts n elements before element at of one of the caller's arrays, or
// deletes -n from there on. Pointers to later elements move with them.
func (d *mutant) splice(i int, at, n int64) {
	o := d.Objects[i]
	if !o.IsArray() || o.Count+n < 1 || at-min(n, 0) > o.Count || o.Count+n > maxArray/max(o.Elem.Size, 1) {
		return
	}
	o = d.object(i)
	from, by := at*o.Elem.Size, n*o.Elem.Size
	cells := make(map[int64]witness.Cell, len(o.Cells))
	for offset, cell := range o.Cells {
		if offset < from {
			cells[offset] = cell
		} else if offset+by >= from {
			cells[offset+by] = cell
		}
	}
	o.Cells, o.Count = cells, o.Count+n
	d.redirect(func(p witness.Scalar) witness.Scalar {
		if offset := int64(p.Bits); p.Object == i+1 && offset >= from {
			p.Bits = uint64(max(offset+by, from))
		}
		return p
	})
}

// redirect passes every pointer through f.
func (d *mutant) redirect(f func(witness.Scalar) witness.Scalar) {
	for call := range len(d.Calls) + 1 {
		args := argsOf(d.Input, call)
		for i, arg := range args {
			if arg.Object != 0 {
				args[i] = f(arg)
			}
		}
	}
	for i, o := range d.Objects {
		for offset, cell := range o.Cells {
			if cell.Value.Object == 0 {
				continue
			}
			if moved := f(cell.Value); moved != cell.Value {
				d.object(i).Cells[offset] = witness.Cell{Type: cell.Type, Value: moved}
			}
		}
	}
}

// write puts a string where p points, and makes room for it if it can.
func (d *mutant) write(p witness.Scalar, text []byte) {
	i, start := p.Object-1, int64(p.Bits)
	if o := d.Objects[i]; o.IsArray() && o.Elem.IsChar() {
		d.resize(i, max(o.Count, start+int64(len(text))+1))
	}
	_, end := d.Objects[i].Row(start)
	for k := 0; k <= len(text) && start+int64(k) < end; k++ {
		var c byte
		if k < len(text) && start+int64(k) < end-1 {
			c = text[k]
		}
		d.set(slot{cellSlot, i, start + int64(k), ir.CharType}, integer(int64(c)))
	}
}
