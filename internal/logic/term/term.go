// Package term is the constraint language that the encoder writes and every
// solver reads: truth values and exact integers, shared and simplified as they
// are built.
//
// Every operation is total, so a term has a value for any values of its leaves,
// and that value lies within the term's Lo and Hi. Machine arithmetic is spelled
// out: wrapping is a Mod, and "no overflow" is a comparison. A float is the
// integer that FloatKey gives it, so one kind of domain serves for all.
package term

import "github.com/invsift/invsift/internal/logic/num"

// Term is an immutable node. Within one Builder, equal terms are one pointer.
type Term struct {
	ID     int // from 0, and greater than that of every argument
	Op     Op
	IsBool bool   // its values are 0 and 1, read as false and true
	free   uint32 // the Bound indexes in it that no range operation binds
	Args   []*Term
	Lo, Hi num.Int

	K    num.Int   // see the Op
	Coef []num.Int // Sum
	Name string    // Var
	Func *Func     // Apply
	Loop *Loop     // While

	// Birth is the latest Birth of its leaves: see Builder.Tick.
	Birth int

	hasRange bool
	hasGhost bool
	// What IsSmall has found: it has at least so many parts, and if isCounted, no more.
	isCounted bool
	counted   int32
}

// Op is what a Term computes. Below, x, y and z are its Args.
type Op uint8

// The operations.
const (
	// Const is K.
	Const Op = iota
	// Var is any value from Lo to Hi.
	Var
	// Apply is Func of the Args.
	Apply

	// Not is negation, and And the conjunction of two or more Args.
	Not
	And
	// Le is x <= K, and Eq is x == K. Here x is in the form that Normal gives, so
	// all comparisons of two quantities are about one shared node.
	Le
	Eq

	// Ite is the integer y if x holds, and else z.
	Ite
	// Sum is K plus each of the Args times its Coef. No argument is a Sum.
	Sum
	// Mul is the product of two or more Args.
	Mul
	// Div and Mod are Euclidean: the remainder is not negative. Quo and Rem
	// truncate, as in C. With a zero y the quotient is 0 and the remainder x.
	Div
	Mod
	Quo
	Rem
	// Pow2 is 2 to the power x, with x first brought into 0 to 63 by clamping.
	Pow2
	// BitAnd, BitOr and BitXor work on two's complement of unbounded width.
	BitAnd
	BitOr
	BitXor

	// FloatAdd to FloatDiv are IEEE operations, rounded to nearest, on the keys of
	// floats of K bits.
	FloatAdd
	FloatSub
	FloatMul
	FloatDiv
	// FloatOfInt is the K-bit float nearest to the integer x, and FloatResize that
	// nearest to the float x of the other width.
	FloatOfInt
	FloatResize
	// FloatToInt truncates the K-bit float x. It is 0 for NaN, and stops at ±2^65.
	FloatToInt

	// Bound is the variable of the enclosing range operation with the same K.
	Bound
	// ForAll to Digest range over z with Bound K going from x up to, but not
	// including, y. A solver reads each as a Var; Axioms ties it to its meaning.
	ForAll
	// First is the first position at which z holds, or y if there is none.
	First
	// Total, Least and Greatest are 0 for an empty range.
	Total
	Least
	Greatest
	// Digest is Func of the whole sequence of values: only that equal sequences
	// give equal results is known.
	Digest

	// While is the w combinator: Loop, started from the values Args, ends with the
	// values Loop.State. It may only be asserted, never denied. A solver that
	// cannot unfold it reads it as a Var.
	While
)

// Func is a function of which nothing is known but its range.
type Func struct {
	ID     int
	Name   string
	IsBool bool
	Lo, Hi num.Int
	Birth  int
}

// Loop is what a While repeats. Continue and Next speak of State and Locals.
type Loop struct {
	State    []*Term // Vars
	Locals   []*Term // Vars that take new values in each pass
	Continue *Term   // a pass is completed
	Next     []*Term // the state after it
	Summary  *Term   // what is known to hold of State when the loop ends
}

// IsConst reports whether t is a constant.
func (t *Term) IsConst() bool { return t.Op == Const }

// Is reports whether t is the constant v.
func (t *Term) Is(v int64) bool { return t.Op == Const && t.K.Is(v) }

// IsTrue reports whether t is the constant true.
func (t *Term) IsTrue() bool { return t.Is(1) }

// IsFalse reports whether t is the constant false.
func (t *Term) IsFalse() bool { return t.Is(0) }

// Int64 returns the value of a constant that fits.
func (t *Term) Int64() (int64, bool) {
	v, fits := t.K.Int64()
	return v, fits && t.Op == Const
}

// IsRange reports whether t is a range operation.
func (t *Term) IsRange() bool { return ForAll <= t.Op && t.Op <= Digest }

// IsFloat reports whether t is a floating-point operation.
func (t *Term) IsFloat() bool { return FloatAdd <= t.Op && t.Op <= FloatToInt }

// IsOpaque reports whether solvers read t as a variable, without looking at its Args.
func (t *Term) IsOpaque() bool { return t.Op == Var || t.IsRange() || t.Op == While }

// IsClosed reports whether every Bound in t is bound within it.
func (t *Term) IsClosed() bool { return t.free == 0 }

// HasGhost reports whether t speaks of a variable from Builder.Ghost.
func (t *Term) HasGhost() bool { return t.hasGhost }

// Within reports whether every value of t lies from lo to hi.
func (t *Term) Within(lo, hi num.Int) bool { return !t.Lo.Less(lo) && !hi.Less(t.Hi) }

// Conjuncts returns the terms whose conjunction is t.
func Conjuncts(t *Term) []*Term {
	switch {
	case t.Op == And:
		return t.Args
	case t.IsTrue():
		return nil
	}
	return []*Term{t}
}

func byID(a, b *Term) int { return a.ID - b.ID }
