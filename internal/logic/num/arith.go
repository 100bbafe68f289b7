package num

import (
	"math"
	"math/big"
	"math/bits"
)

// newBig returns 0 with room for the results that are usual, those of 64-bit operands, in one allocation.
func newBig() *big.Int {
	z := new(struct {
		big.Int
		words [4]big.Word
	})
	return z.SetBits(z.words[:0])
}

// Add returns a + b.
func (a Int) Add(b Int) Int {
	if a.large == nil && b.large == nil {
		if sum := a.small + b.small; (sum > a.small) == (b.small > 0) {
			return Int{small: sum}
		}
	} else if b.Is(0) {
		return a
	} else if a.Is(0) {
		return b
	}
	return OfBig(newBig().Add(a.Big(), b.Big()))
}

// Sub returns a - b.
func (a Int) Sub(b Int) Int {
	if a.large == nil && b.large == nil {
		if difference := a.small - b.small; (difference < a.small) == (b.small > 0) {
			return Int{small: difference}
		}
	} else if b.Is(0) {
		return a
	}
	return OfBig(newBig().Sub(a.Big(), b.Big()))
}

// Neg returns -a.
func (a Int) Neg() Int { return Zero.Sub(a) }

// Abs returns the magnitude of a.
func (a Int) Abs() Int {
	if a.Sign() < 0 {
		return a.Neg()
	}
	return a
}

// Mul returns a * b.
func (a Int) Mul(b Int) Int {
	if a.large == nil && b.large == nil {
		if hi, lo := bits.Mul64(magnitude(a.small), magnitude(b.small)); hi == 0 && lo <= math.MaxInt64 {
			return Int{small: a.small * b.small}
		}
	}
	switch {
	case a.Is(1) || b.Is(0):
		return b
	case b.Is(1) || a.Is(0):
		return a
	}
	return OfBig(newBig().Mul(a.Big(), b.Big()))
}

// Div returns the Euclidean quotient, which leaves a remainder of 0 or more. It
// rounds down for a positive b, and is 0 for a zero b.
func (a Int) Div(b Int) Int {
	switch {
	case b.Is(0):
		return Zero
	case b.Is(1):
		return a
	case b.Is(-1):
		return a.Neg()
	case a.large != nil || b.large != nil:
		return OfBig(newBig().Div(a.Big(), b.Big()))
	}
	quotient := a.small / b.small
	if a.small%b.small < 0 {
		quotient -= int64(b.Sign())
	}
	return Of(quotient)
}

// Mod returns a - b * a.Div(b).
func (a Int) Mod(b Int) Int { return a.Sub(b.Mul(a.Div(b))) }

// CeilDiv returns a / b rounded up, for a positive b.
func (a Int) CeilDiv(b Int) Int { return a.Neg().Div(b).Neg() }

// Quo returns a / b rounded towards zero, as in C; it is 0 for a zero b.
func (a Int) Quo(b Int) Int {
	if a.Sign() < 0 {
		return a.Neg().Div(b).Neg()
	}
	return a.Div(b)
}

// Rem returns a - b * a.Quo(b).
func (a Int) Rem(b Int) Int { return a.Sub(b.Mul(a.Quo(b))) }

// GCD returns the greatest common divisor of the magnitudes; that of 0 and 0 is 0.
func GCD(a, b Int) Int {
	if a.large != nil || b.large != nil {
		return OfBig(new(big.Int).GCD(nil, nil, a.Big(), b.Big()))
	}
	x, y := magnitude(a.small), magnitude(b.small)
	for y != 0 {
		x, y = y, x%y
	}
	return OfUint(x)
}

// And returns a & b in two's complement of unbounded width.
func (a Int) And(b Int) Int {
	if a.large == nil && b.large == nil {
		return Of(a.small & b.small)
	}
	return OfBig(new(big.Int).And(a.Big(), b.Big()))
}

// Or returns a | b in two's complement of unbounded width.
func (a Int) Or(b Int) Int { return a.Sub(a.And(b)).Add(b) }

// Xor returns a ^ b in two's complement of unbounded width.
func (a Int) Xor(b Int) Int { return a.Or(b).Sub(a.And(b)) }

// Wrap reduces a to an integer of the given width.
func (a Int) Wrap(width int, signed bool) Int {
	lo, _ := Range(width, signed)
	return a.Sub(lo).Mod(Pow2(width)).Add(lo)
}
