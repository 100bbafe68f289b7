package cfront

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// libraryType returns the type of a library function, for a program that declares it
// itself or not at all. It returns nil if the name may mean something else there.
func libraryType(name string) *ir.Type {
	known := libc.Lookup(name)
	if known.Has(libc.StructResult) || known.Has(libc.Unreserved) && !known.Has(libc.BuiltIn) {
		return nil
	}
	return known.Type
}

// linkLibrary notes which of the program's functions the library calls by name, and which of its variables the library sets before main.
func (l *linker) linkLibrary() {
	replacements := libc.ReplacementsIn(l.program)
	for _, fn := range l.program.Funcs {
		if fn.Unit == nil {
			for _, called := range replacements.CalledBy(libc.Lookup(fn.Name)) {
				called.AddressTaken = true
			}
		}
	}
	for _, g := range l.program.Globals {
		if variable := libc.Variable(g); variable != nil && variable.InitUnknown {
			g.InitUnknown = true
		}
	}
}

// Even without optimisation, gcc puts its own code in place of some calls of a library
// function, also where the program defines that function and means something else by it.

// isBuiltIn reports whether gcc takes an external function of that name and type for the library's.
func isBuiltIn(name string, t *ir.Type) bool {
	known := libc.Lookup(name)
	passedAlike := func(a, b *ir.Type) bool { return registerClass(a) == registerClass(b) && a.Size == b.Size }
	return known.Has(libc.BuiltIn) && passedAlike(t.Elem, known.Type.Elem) && slices.EqualFunc(t.Params, known.Type.Params, passedAlike)
}

// mayBeExpanded reports whether gcc may leave out this call of a function that the program defines.
func (c *call) mayBeExpanded(used bool) bool {
	if c.callee == nil || !c.callee.BuiltIn || libc.Lookup(c.callee.Name).Has(libc.Called) {
		return false
	}
	if known := libc.Lookup(c.callee.Name); known.Has(libc.Inlined) || known.Has(libc.Folded) && !used {
		return true
	}
	for i, arg := range c.site.args {
		known, ok := evaluate(arg, true)
		isText := known.sym != nil && (known.sym.image != nil || known.sym.typ.Innermost().Const)
		isNumber := known.sym == nil && (i == len(c.callee.Type.Params)-1 || arg.typ.Kind == ir.Float)
		if ok && (isText || isNumber) {
			return true
		}
	}
	return false
}

// expanded stands for such a call. If neither version has an effect, only its value is in doubt.
func (c *call) expanded() *ir.Value {
	construct := "a call of the program's own " + c.callee.Name + ", which gcc may replace with the library's"
	own := c.linker.footprintOfCall(c.callee)
	known := libc.Lookup(c.callee.Name)
	if !own.isPure() || known.Has(libc.Streams) || known.WritesThrough(0) || known.WritesThrough(1) || c.site.typ.Kind == ir.Void {
		c.unmodelled(construct + ",")
		return c.unknown(c.callee.Type.Elem, construct)
	}
	return c.unknown(c.site.typ, construct)
}
