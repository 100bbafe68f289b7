package interp

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// A va_list that the run starts holds a cursor of the machine's own. One from the caller is as the
// ABI has it once the registers are used up: it points to the remaining arguments on the stack.

// newVarargs returns what a va_list holds: a pointer whose offset counts the arguments taken.
func (m *Machine) newVarargs(unnamed arguments) pointer {
	o := m.newLocal(nil, int64(len(unnamed.values)))
	o.fill, o.unnamed = opaque, &unnamed
	return o.start()
}

// remainingArgs returns the arguments that the content of a va_list has yet to give.
func (m *Machine) remainingArgs(cursor pointer) arguments {
	m.requireLive(cursor)
	unnamed := m.objectOf(cursor).unnamed
	if unnamed == nil || offsetOf(cursor) > int64(len(unnamed.values)) {
		m.undefined("use of a va_list that va_start did not set")
	}
	return unnamed.from(int(offsetOf(cursor)))
}

func (m *Machine) vaArg(list pointer, t *ir.Type) uint64 {
	if area := m.stackArea(list); area != 0 {
		rest := arguments{stack: m.load(area, voidPointer)}
		v := m.takeArg(&rest, t)
		m.storePointer(area, rest.stack)
		return v
	}
	cursor := m.load(list, voidPointer)
	rest := m.remainingArgs(cursor)
	m.storePointer(list, cursor+1)
	return m.takeArg(&rest, t)
}

// takeArg removes the first of some unnamed arguments, which must be like a t.
func (m *Machine) takeArg(args *arguments, t *ir.Type) uint64 {
	if p := args.stack; len(args.values) == 0 && p != 0 {
		if !t.IsScalar() {
			m.unmodelled("a long double in the caller's va_list")
		}
		m.requireAligned(p, 7)
		args.stack = m.move(p, 1, 8)
		return m.load(p, t)
	}
	if len(args.values) == 0 {
		m.undefined("too few variable arguments")
	}
	v, given := args.values[0], args.types[0]
	*args = args.from(1)
	if given.Kind != t.Kind || given.Size != t.Size {
		m.undefined("a variable argument of the wrong type")
	}
	if t.Kind == ir.Int {
		return t.Wrap(v)
	}
	return v
}

// spreadList replaces a final va_list with the arguments that it holds, so that vprintf can be printf.
func (m *Machine) spreadList(args arguments) arguments {
	last := len(args.values) - 1
	list := args.values[last]
	var rest arguments
	if area := m.stackArea(list); area != 0 {
		rest.stack = m.load(area, voidPointer)
		m.set(area, 8, 0, uninitialised)
	} else {
		rest = m.remainingArgs(m.load(list, voidPointer))
	}
	m.set(list, 8, 0, uninitialised) // ISO C leaves it indeterminate
	return arguments{slices.Concat(args.values[:last], rest.values), slices.Concat(args.types[:last], rest.types), rest.stack}
}

// stackArea returns where the va_list at p keeps its pointer to the stack, or null unless it is the caller's.
func (m *Machine) stackArea(p pointer) pointer {
	data, states := m.read(m.requireRoom(p, 8), slot{offsetOf(p), ir.ULongType}, present)
	if states != 0 || data != witness.UsedIntegerRegisters|witness.UsedFloatRegisters<<32 {
		return 0
	}
	return p + witness.StackAreaOffset
}
