package interp

import (
	"math"
	"math/bits"

	"github.com/invsift/invsift/internal/c/ir"
)

// riskyArithmetic finishes an integer operation that may well be undefined.
func (m *Machine) riskyArithmetic(in *instr, x, y uint64) uint64 {
	switch in.op {
	case opMulChecked:
		high, low := bits.Mul64(x, y)
		high -= uint64(int64(x)>>63)&y + uint64(int64(y)>>63)&x
		if high == uint64(int64(low)>>63) && in.wrap(low) == low {
			return low
		}
	case opDivSigned, opRemSigned, opDivUnsigned, opRemUnsigned:
		switch {
		case y == 0:
			m.undefined("division by zero")
		case int64(y) == -1 && x == -in.sign:
		case in.op == opDivSigned:
			return uint64(int64(x) / int64(y))
		default:
			return uint64(int64(x) % int64(y))
		}
	case opShl, opShlChecked, opShrSigned, opShrUnsigned:
		if y >= in.imm {
			m.undefined("a shift count out of range")
		}
		m.unmodelled("a signed left shift that ISO C leaves undefined")
	}
	m.undefined("signed overflow")
	return 0
}

const (
	signBit = 1 << 63
	// defaultNaN is what x86-64 makes of an invalid operation.
	defaultNaN = 0xFFF8 << 48
)

func float(bits uint64) float64 { return math.Float64frombits(bits) }

// roundTo returns f as a value of the floating type t.
func roundTo(t *ir.Type, f float64) uint64 {
	if t.Size == 4 {
		f = float64(float32(f))
	}
	return math.Float64bits(f)
}

// floatArithmetic computes in double for a float too: with more than twice the
// digits, rounding twice gives the same as rounding once.
func (m *Machine) floatArithmetic(v *ir.Value, x, y uint64) uint64 {
	a, b := float(x), float(y)
	var r float64
	switch v.Op {
	case ir.Neg:
		return x ^ signBit
	case ir.Add:
		r = a + b
	case ir.Sub:
		r = a - b
	case ir.Mul:
		r = a * b
	default:
		r = a / b
	}
	if math.IsNaN(r) {
		return m.eitherSign(nanFrom(a, b))
	}
	return roundTo(v.Type, r)
}

// nanFrom returns the NaN that x86-64 makes of two operands, on any host.
func nanFrom(a, b float64) uint64 {
	const quiet = 1 << 51
	switch {
	case math.IsNaN(a):
		return math.Float64bits(a) | quiet
	case math.IsNaN(b):
		return math.Float64bits(b) | quiet
	default:
		return defaultNaN
	}
}

func compareFloats(op ir.Op, x, y uint64) bool {
	switch a, b := float(x), float(y); op {
	case ir.Eq:
		return a == b
	case ir.Ne:
		return a != b
	case ir.Lt:
		return a < b
	default:
		return a <= b
	}
}

func (m *Machine) convertFloat(x uint64, from, to *ir.Type) uint64 {
	switch {
	case !from.IsScalar() || !to.IsScalar():
		m.unmodelled("a conversion of a type that has no model")
	case to.IsInteger():
		return m.truncate(float(x), to)
	case from.Kind == ir.Float:
		return roundTo(to, float(x))
	case to.Size == 4 && from.Signed: // by way of double, 64 bits would be rounded twice
		return math.Float64bits(float64(float32(int64(x))))
	case to.Size == 4:
		return math.Float64bits(float64(float32(x)))
	case from.Signed:
		return math.Float64bits(float64(int64(x)))
	}
	return math.Float64bits(float64(x))
}

func (m *Machine) truncate(f float64, to *ir.Type) uint64 {
	whole, half := math.Trunc(f), float64(uint64(1)<<(to.Width()-1))
	switch {
	case to.Signed && -half <= whole && whole < half:
		return uint64(int64(whole))
	case !to.Signed && 0 <= whole && whole < 2*half:
		return uint64(whole)
	}
	m.undefined("a float out of the range of its integer type")
	return 0
}

// toMemory returns the bytes of a number, and fromMemory the number in some bytes. A
// NaN keeps its payload, as it does when it is only moved.
func toMemory(t *ir.Type, v uint64) uint64 {
	switch {
	case t.Kind != ir.Float || t.Size == 8:
		return v
	case math.IsNaN(float(v)):
		return v>>63<<31 | 0xFF<<23 | max(v>>29&(1<<23-1), 1)
	default:
		return uint64(math.Float32bits(float32(float(v))))
	}
}

func fromMemory(t *ir.Type, data uint64) uint64 {
	switch {
	case t.Kind == ir.Int:
		return t.Wrap(data)
	case t.Kind != ir.Float || t.Size == 8:
		return data
	case data&(1<<31-1) > 0xFF<<23:
		return data>>31<<63 | 0x7FF<<52 | data&(1<<23-1)<<29
	default:
		return math.Float64bits(float64(math.Float32frombits(uint32(data))))
	}
}
