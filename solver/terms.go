package solver

import (
	"math/big"

	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// The constraint language, which this package and smt share.
type (
	// Builder makes terms: Var, BoolVar and Int; Add, Sub, Mul, Quo and Rem; Eq, Ne,
	// Le and Lt; And, Or, Not, Implies and Ite. It is for one goroutine, and terms of
	// two Builders must not be mixed.
	Builder = term.Builder
	// Term is a truth value or an exact integer. Equal terms are one pointer.
	Term = term.Term
	// Model is a solution. Its Value and Holds evaluate any term.
	Model = term.Model
	// Interval is the integers from Lo to Hi.
	Interval = term.Interval
	// Int is an integer of any size.
	Int = num.Int
	// Func is an unknown function, for Builder.NewFunc and Builder.Apply.
	Func = term.Func
	// Loop is what Builder.While repeats: the w combinator.
	Loop = term.Loop
)

// NewBuilder returns an empty Builder.
func NewBuilder() *Builder { return term.NewBuilder() }

// IntOf returns v as an Int.
func IntOf(v int64) Int { return num.Of(v) }

// IntOfBig returns v as an Int.
func IntOfBig(v *big.Int) Int { return num.OfBig(v) }
