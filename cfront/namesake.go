package cfront

import (
	"slices"

	"github.com/invsift/invsift/internal/ir"
)

// Even without optimisation, gcc puts its own code in place of some calls of a library
// function, also where the program defines that function and means something else by it.

// isBuiltIn reports whether gcc takes an external function of that name and type for the library's.
func isBuiltIn(name string, t *ir.Type) bool {
	known := libc[name]
	passedAlike := func(a, b *ir.Type) bool { return registerClass(a) == registerClass(b) && a.Size == b.Size }
	return known.builtIn && passedAlike(t.Elem, known.typ.Elem) && slices.EqualFunc(t.Params, known.typ.Params, passedAlike)
}
