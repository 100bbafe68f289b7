package interp

import (
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/refute/witness"
)

// An Oracle makes up the input that a run reads and its Input lacks. The machine
// records each answer in the Input, so a replay without an oracle is identical.
// An oracle must not use the machine.
type Oracle interface {
	// Cell returns the scalar of type t at offset in in.Objects[object]. It is asked
	// when the run or a State first reads the caller's memory or, in a call, a global
	// that is not Fixed; the machine adds the Object for a global if there is none.
	//
	// t is the type declared there, whatever type is being read. In a union it is
	// that of the member that fits the read best, and the bytes of bit-fields are
	// unsigned chars. Padding is zero and is never asked for.
	//
	// To make a pointer, the oracle may append to in.Objects.
	Cell(in *witness.Input, object int, offset int64, t *ir.Type) witness.Scalar

	// Stdin returns more of standard input once in.Stdin is used up. An empty answer
	// is the end of the file, after which it is not asked again in that run. A
	// number should come with the blank that ends it.
	Stdin(in *witness.Input, want Want) []byte

	// HasFile reports whether the file that the run is about to open for reading exists. It is asked
	// only while in.Stdin is unread and in.File is empty. Stdin then gives the content of the file.
	HasFile(in *witness.Input) bool

	// Rand returns the next result of rand, which is not negative. It is not asked in
	// a whole run or after srand, where rand follows glibc's own sequence.
	Rand(in *witness.Input) int32
}

// Want is what the program is trying to read from standard input.
type Want struct {
	Kind WantKind
	Text string // for WantText
}

// WantKind classifies a Want.
type WantKind uint8

// The kinds of read.
const (
	WantByte    WantKind = iota // getchar, fread, %c
	WantLine                    // fgets, getline
	WantWord                    // %s, %[
	WantInteger                 // %d and its kin
	WantFloat                   // %f and its kin
	WantText                    // the literal text of a scanf format
)
