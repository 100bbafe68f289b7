// Package num provides exact integers that cost no allocation while they fit in 64 bits.
package num

import (
	"cmp"
	"math"
	"math/big"
	"math/bits"
	"strconv"
)

// Int is an immutable integer of any size. The zero value is 0. Compare with
// Eq or Cmp, never with ==.
type Int struct {
	small int64    // 0 if large is set
	large *big.Int // set only if the value does not fit in small
}

// Zero, One and MinusOne are those numbers.
var Zero, One, MinusOne = Of(0), Of(1), Of(-1)

// Of returns v.
func Of(v int64) Int { return Int{small: v} }

// OfUint returns v.
func OfUint(v uint64) Int {
	if v <= math.MaxInt64 {
		return Int{small: int64(v)}
	}
	return Int{large: new(big.Int).SetUint64(v)}
}

// OfBits reads 64 bits as a signed or an unsigned number.
func OfBits(v uint64, signed bool) Int {
	if signed {
		return Of(int64(v))
	}
	return OfUint(v)
}

// OfBig returns v, which the caller must not change afterwards.
func OfBig(v *big.Int) Int {
	if v.IsInt64() {
		return Int{small: v.Int64()}
	}
	return Int{large: v}
}

// Pow2 returns 2 to the power n.
func Pow2(n int) Int {
	if n < 63 {
		return Of(1 << n)
	}
	return Int{large: new(big.Int).Lsh(big.NewInt(1), uint(n))}
}

// Range returns the least and greatest integer of the given width.
func Range(width int, signed bool) (lo, hi Int) {
	if signed {
		half := Pow2(width - 1)
		return half.Neg(), half.Sub(One)
	}
	return Zero, Pow2(width).Sub(One)
}

// Big returns a as a big.Int, which the caller must not change.
func (a Int) Big() *big.Int {
	if a.large != nil {
		return a.large
	}
	return big.NewInt(a.small)
}

// Int64 returns a, and whether it fits.
func (a Int) Int64() (int64, bool) { return a.small, a.large == nil }

// Bits returns the low 64 bits of a in two's complement.
func (a Int) Bits() uint64 {
	if a.large == nil {
		return uint64(a.small)
	}
	return new(big.Int).And(a.large, lowBits).Uint64()
}

var lowBits = new(big.Int).SetUint64(math.MaxUint64)

// Float returns the float64 nearest to a.
func (a Int) Float() float64 {
	if a.large == nil {
		return float64(a.small)
	}
	f, _ := new(big.Float).SetInt(a.large).Float64()
	return f
}

func (a Int) String() string {
	if a.large != nil {
		return a.large.String()
	}
	return strconv.FormatInt(a.small, 10)
}

// Sign returns -1, 0 or 1.
func (a Int) Sign() int {
	if a.large != nil {
		return a.large.Sign()
	}
	return cmp.Compare(a.small, 0)
}

// Cmp returns the sign of a - b.
func (a Int) Cmp(b Int) int {
	switch {
	case a.large == nil && b.large == nil:
		return cmp.Compare(a.small, b.small)
	case a.large == nil:
		return -b.large.Sign()
	case b.large == nil:
		return a.large.Sign()
	}
	return a.large.Cmp(b.large)
}

// Eq reports whether a == b.
func (a Int) Eq(b Int) bool { return a.small == b.small && (a.large == b.large || a.Cmp(b) == 0) }

// Less reports whether a < b.
func (a Int) Less(b Int) bool {
	if a.large == b.large {
		return a.small < b.small
	}
	return a.Cmp(b) < 0
}

// Is reports whether a == v.
func (a Int) Is(v int64) bool { return a.large == nil && a.small == v }

// Hash returns a number that equal integers share.
func (a Int) Hash() uint64 {
	if a.large == nil {
		return uint64(a.small)
	}
	return uint64(a.large.Bits()[0]) ^ uint64(a.large.BitLen()*a.large.Sign())<<32
}

// BitLen returns the length of the magnitude of a in bits.
func (a Int) BitLen() int {
	if a.large != nil {
		return a.large.BitLen()
	}
	return bits.Len64(magnitude(a.small))
}

// Log2 returns n if a is 2 to the power n.
func (a Int) Log2() (n int, ok bool) {
	n = a.BitLen() - 1
	return n, a.Sign() > 0 && a.Eq(Pow2(n))
}

func magnitude(v int64) uint64 {
	if v < 0 {
		return -uint64(v)
	}
	return uint64(v)
}

// Min returns the lesser of a and b.
func Min(a, b Int) Int {
	if b.Less(a) {
		return b
	}
	return a
}

// Max returns the greater of a and b.
func Max(a, b Int) Int {
	if a.Less(b) {
		return b
	}
	return a
}
