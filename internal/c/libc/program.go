package libc

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// Mentions reports whether the program names a function of the library that has one of the traits.
func Mentions(program *ir.Program, traits Traits) bool {
	return slices.ContainsFunc(program.Funcs, func(fn *ir.Function) bool { return fn.Unit == nil && Lookup(fn.Name).Has(traits) })
}

// Replacements are the functions that a program defines in place of the library's, and that a call
// of another library function may reach: strdup calls the program's malloc, and gcc turns printf into puts.
type Replacements []*ir.Function

// ReplacementsIn finds those of a program.
func ReplacementsIn(program *ir.Program) (found Replacements) {
	for _, fn := range program.Funcs {
		if fn.Unit != nil && !fn.Static && Lookup(fn.Name).Has(Replaceable|Substitute) {
			found = append(found, fn)
		}
	}
	return found
}

// CalledBy returns those that a call of f may reach.
func (r Replacements) CalledBy(f *Function) (called []*ir.Function) {
	for _, fn := range r {
		replaced := Lookup(fn.Name)
		mayAllocate := f.Traits&pure != pure && f.Header != "math.h"
		if replaced.Has(Replaceable) && mayAllocate || replaced.Has(Substitute) && f.Has(Rewritten) && f.Has(Streams) == replaced.Has(Streams) {
			called = append(called, fn)
		}
	}
	return called
}
