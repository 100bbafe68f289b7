// Package ir is the typed SSA form of a C program: what cfront builds, the
// interpreter runs and the encoder turns into constraints.
//
// C's rules are settled before this form exists. Every conversion is an
// instruction, every operation says when it is undefined, and all layout is in
// bytes, as gcc lays it out on x86-64 Linux. A scalar local whose address is
// never taken is an SSA value; everything else lives in memory and is reached
// by Load, Store and Copy. No value has an array, struct or union type.
//
// Control flow is a reducible graph in loop-closed form: a value defined in a
// loop is used outside it only by a Phi on an edge that leaves the loop.
//
// A Program is immutable once built, so any number of goroutines may read it.
package ir
