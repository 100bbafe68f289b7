package interp

import "math/bits"

// The models of the functions that count or reorder the bits of an integer.
var bitModels = modelSet{
	"bswap":    func(_ *Machine, c libcCall) uint64 { return bits.ReverseBytes64(c.arg(0)) >> (64 - c.width()) },
	"popcount": func(_ *Machine, c libcCall) uint64 { return uint64(bits.OnesCount64(c.bits())) },
	"parity":   func(_ *Machine, c libcCall) uint64 { return uint64(bits.OnesCount64(c.bits()) % 2) },
	"clz":      func(m *Machine, c libcCall) uint64 { return uint64(c.width() - bits.Len64(m.someBits(c))) },
	"ctz":      func(m *Machine, c libcCall) uint64 { return uint64(bits.TrailingZeros64(m.someBits(c))) },
	"ffs":      func(_ *Machine, c libcCall) uint64 { return uint64(bits.Len64(c.bits() & -c.bits())) },
}

func (c libcCall) width() int   { return c.paramType(0).Width() }
func (c libcCall) bits() uint64 { return c.arg(0) & lowBits(c.width()) }

func (m *Machine) someBits(c libcCall) uint64 {
	if c.bits() == 0 {
		m.undefined("a count of the leading or trailing zeros of 0")
	}
	return c.bits()
}
