package encode

import (
	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/logic/num"
	"github.com/invsift/invsift/internal/logic/term"
)

// This file holds the memory that the library owns, and that a caller may point into.

// errno returns the address of errno, which has the last of the numbers for the caller's objects.
func (s *System) errno() value {
	s.objects[lastObject] = object{name: "errno", typ: ir.IntType}
	return s.whole(s.B.Int(lastObject), s.B.Int(ir.IntType.Size))
}

// libraryRegions returns the parts of the library's memory that summary may write.
func libraryRegions(summary *effects.Summary) (regions []region) {
	if summary.SetsErrno {
		regions = append(regions, region{library: (*System).isErrno})
	}
	if summary.ReusesText {
		regions = append(regions, region{library: (*System).isLibraryText})
	}
	return regions
}

// isErrno says that a is errno, which only a plain int can be. Code that keeps its address is not modelled.
func (s *System) isErrno(a access) *term.Term {
	if a.class.kind != ir.Int || a.class.size != ir.IntType.Size || a.tag.Field != nil {
		return s.B.False
	}
	return s.B.And(s.sameObject(s.errno().t, a.object), s.B.Eq(a.off, s.B.Int(0)))
}

// isLibraryText says that a may be in a string that the library returned.
func (s *System) isLibraryText(a access) *term.Term {
	return s.B.And(s.B.Bool(a.tag.IsRaw()), s.B.Between(num.Of(s.firstGiven()), a.object, givenObjects.Hi))
}
