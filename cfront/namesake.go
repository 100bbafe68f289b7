package cfront

import (
	"slices"
	"strings"

	"github.com/invsift/invsift/internal/c/ir"
)

// Even without optimisation, gcc puts its own code in place of some calls of a library
// function, also where the program defines that function and means something else by it.

var (
	alwaysExpanded = strings.Fields("abs labs llabs imaxabs fabs fabsf fabsl isascii isdigit toascii bcmp bcopy bzero")
	neverExpanded  = strings.Fields(`abort exit _exit _Exit malloc calloc aligned_alloc realloc free strdup strndup
		putchar putc fputc puts fwrite scanf fscanf sscanf`)
	// keptForEffect lists the others whose call stays although its result is not used.
	keptForEffect = strings.Fields(`memcpy memmove mempcpy memset strcpy strncpy stpncpy strcat strncat
		fputs printf fprintf sprintf snprintf vprintf vfprintf vsprintf vsnprintf`)
)

// isBuiltIn reports whether gcc takes an external function of that name and type for the library's.
func isBuiltIn(name string, t *ir.Type) bool {
	known := libc[name]
	passedAlike := func(a, b *ir.Type) bool { return registerClass(a) == registerClass(b) && a.Size == b.Size }
	return known.builtIn && passedAlike(t.Elem, known.typ.Elem) && slices.EqualFunc(t.Params, known.typ.Params, passedAlike)
}

// mayBeExpanded reports whether gcc may leave out this call of a function that the program defines.
func (c *call) mayBeExpanded(used bool) bool {
	if c.callee == nil || !c.callee.BuiltIn || slices.Contains(neverExpanded, c.callee.Name) {
		return false
	}
	name := c.callee.Name
	if slices.Contains(alwaysExpanded, name) || !used && !slices.Contains(keptForEffect, name) {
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
	libraryWrites := slices.Contains(keptForEffect, c.callee.Name) || slices.Contains([]string{"stpcpy", "bcopy", "bzero"}, c.callee.Name) ||
		strings.HasPrefix(c.callee.Name, "frexp") || strings.HasPrefix(c.callee.Name, "modf")
	if !own.isPure() || libraryWrites || c.site.typ.Kind == ir.Void {
		c.unmodelled(construct + ",")
		return c.unknown(c.callee.Type.Elem, construct)
	}
	return c.unknown(c.site.typ, construct)
}
