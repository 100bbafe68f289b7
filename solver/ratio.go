package solver

import "github.com/invsift/invsift/internal/logic/num"

// ratio is an exact fraction in lowest terms. The denominator of a whole number
// is left at 0, so the zero value is 0 and most arithmetic needs no division.
type ratio struct{ top, bottom num.Int }

func whole(v num.Int) ratio { return ratio{top: v} }

func fraction(top, bottom num.Int) ratio {
	common := num.GCD(top, bottom)
	if bottom.Sign() < 0 {
		common = common.Neg()
	}
	if bottom = bottom.Div(common); bottom.Is(1) {
		bottom = num.Zero
	}
	return ratio{top.Div(common), bottom}
}

func (a ratio) isWhole() bool { return a.bottom.Is(0) }

func (a ratio) denominator() num.Int {
	if a.isWhole() {
		return num.One
	}
	return a.bottom
}

func (a ratio) sign() int { return a.top.Sign() }

func (a ratio) neg() ratio { return ratio{a.top.Neg(), a.bottom} }

func (a ratio) inverse() ratio { return fraction(a.denominator(), a.top) }

func (a ratio) floor() num.Int { return a.top.Div(a.denominator()) }

func (a ratio) add(b ratio) ratio {
	if a.isWhole() && b.isWhole() {
		return whole(a.top.Add(b.top))
	}
	return fraction(a.top.Mul(b.denominator()).Add(b.top.Mul(a.denominator())), a.denominator().Mul(b.denominator()))
}

func (a ratio) mul(b ratio) ratio {
	if a.isWhole() && b.isWhole() {
		return whole(a.top.Mul(b.top))
	}
	return fraction(a.top.Mul(b.top), a.denominator().Mul(b.denominator()))
}

// cmp returns the sign of a - v.
func (a ratio) cmp(v num.Int) int {
	if a.isWhole() {
		return a.top.Cmp(v)
	}
	return a.top.Cmp(v.Mul(a.bottom))
}
