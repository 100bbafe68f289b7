package interp

import (
	"sync"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
	"github.com/invsift/invsift/internal/refute/witness"
)

// Code is a program made ready to run. Any number of goroutines may share it.
type Code struct {
	program    *ir.Program
	globals    []*ir.Global // the program's, then libc's
	library    library
	funcs      []*function
	targets    []*ir.Block            // where each edge of Coverage leads
	entries    map[int32]*ir.Function // by the edge that enters each
	firstDatum []int32                // by global ID: see Coverage.Data
	numData    int32
	packer     packer
}

// Compile prepares a program. It is cheap: each function is translated on first use.
func Compile(program *ir.Program) *Code {
	c := &Code{program: program, entries: map[int32]*ir.Function{}}
	c.globals, c.library = withLibrary(program.Globals)
	c.numberData()
	replacements := libc.ReplacementsIn(program)
	for _, source := range program.Funcs {
		fn := &function{source: source, id: int32(source.ID), variadic: source.Type.Variadic, firstEdge: int32(len(c.targets))}
		if described := libc.Lookup(source.Name); source.Unit == nil && replacements.CalledBy(described) == nil {
			fn.described, fn.model = described, models[described.Interpretation]
		}
		if len(source.Blocks) > 0 {
			c.targets, c.entries[fn.firstEdge] = append(c.targets, source.Blocks[0]), source
		}
		for _, block := range source.Blocks {
			c.targets = append(c.targets, block.Succs...)
		}
		c.funcs = append(c.funcs, fn)
	}
	return c
}

// NumEdges returns the number of edges that Coverage tells apart.
func (c *Code) NumEdges() int { return len(c.targets) }

// Globals and functions have the same regions in every run, so pointers to them are constants.
func globalPointer(g *ir.Global) pointer { return pointerTo(uint32(1+g.ID), 0) }

func (c *Code) funcPointer(f *ir.Function) pointer {
	return pointerTo(uint32(1+len(c.globals)+f.ID), 0)
}

// function is a C function as register code. Its registers hold the result slot, if
// it has one, then the parameters, then the constants, then all other values.
type function struct {
	// What every call reads comes first, to share a cache line. id and variadic are those of the source.
	model      model
	translated sync.Once
	firstEdge  int32 // that of its entry; the others follow
	id         int32
	variadic   bool
	numParams  int
	numRegs    int
	entrySteps int64
	frameBytes int64
	constants  []uint64
	instrs     []instr
	calls      []callSite
	edges      []edge

	source    *ir.Function
	described *libc.Function  // if it has a model
	callback  *witness.Object // if the caller defines it
}

// edge is a transfer of control, with the moves that set the phis of its target.
type edge struct {
	pc    int32
	id    int32
	steps int64 // of the target block
	moves []move
}

type move struct{ to, from int32 }

// callSite holds what does not fit in the instr of a call.
type callSite struct {
	callee *function // nil if the call is indirect
	args   []int32
	types  []*ir.Type
	result *ir.Type
	use    resultUse
}

// resultUse is how much of a call's result can matter.
type resultUse uint8

const (
	unused   resultUse = iota
	signUsed           // it is only compared with zero
	fullyUsed
)

// instr computes register dst from registers a and b.
type instr struct {
	op        opcode
	size      uint8 // of an access, in bytes
	align     uint8 // the bits that must be clear in its offset
	dst, a, b int32
	// mask and sign reduce a result to its integer type.
	mask, sign uint64
	imm        uint64
	site       *ir.Value
}

func (in *instr) wrap(v uint64) uint64 { return (v&in.mask ^ in.sign) - in.sign }

type opcode uint8

// The opcodes are those of package ir, split by type and by what must be checked.
const (
	opWrap opcode = iota
	opAdd
	opSub
	opMul
	opAddChecked
	opSubChecked
	opMulChecked
	opDivSigned
	opRemSigned
	opDivUnsigned
	opRemUnsigned
	opAnd
	opOr
	opXor
	opShl // for all shifts, imm is the width
	opShlChecked
	opShrSigned
	opShrUnsigned

	opEq
	opNe
	opLtSigned
	opLeSigned
	opLtUnsigned
	opLeUnsigned

	opFloatArithmetic
	opFloatCompare
	opFloatConvert

	opPointerEq // imm is 1 for Ne
	opPointerOrder
	opOffset  // imm is the scale
	opElement // a checked ElemAddr that keeps the region
	opField   // a FieldAddr that keeps the region
	opNarrowElement
	opNarrowField
	opDistance
	opCast
	opAlloca

	opNumber // an address as a plain number
	opNumberToPointer
	opAddressAdd // imm is 1 or -1
	opAddressSub
	opAddressAnd // imm is the mask

	opLoad
	opStore
	opLoadPointer
	opStorePointer
	opLoadOther // a _Bool, a float, a bit-field or an opaque value
	opStoreOther
	opLoadRaw // bytes that are only stored again; the next register has their states
	opStoreRaw
	opCopy
	opZero
	opForget
	opRace

	opCall // b indexes function.calls
	opVaStart
	opVaArg

	opRequire
	opUnmodelled
	opJump   // b indexes function.edges
	opBranch // the edges are b and b+1
	opReturn
	opReturnNothing
	opUnreachable
)
