package interp

import (
	"cmp"
	"maps"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// library holds the objects that libc owns. They are globals like any other,
// numbered after the program's.
type library struct {
	first    int                               // the ID of the first
	named    map[string]*ir.Global             // those that a program may declare
	files    [len(libc.StreamNames)]*ir.Global // what stdin, stdout and stderr point to
	messages map[int64]*ir.Global              // what strerror returns
	relocs   [][]ir.Reloc                      // for each global, the program's too, in order of offset

	errno *ir.Global
	// These point into the tables of ctype.h.
	classes, lowerCase, upperCase *ir.Global
}

const sizeOfFile = 216

func withLibrary(program []*ir.Global) ([]*ir.Global, library) {
	globals := slices.Clone(program)
	lib := library{first: len(globals), named: map[string]*ir.Global{}, messages: map[int64]*ir.Global{}}
	unit := &ir.Unit{Path: "libc"}
	add := func(g ir.Global) *ir.Global {
		g.ID, g.Unit = len(globals), unit
		globals = append(globals, &g)
		return &g
	}
	bytesOf := func(n int) *ir.Type {
		return &ir.Type{Kind: ir.Array, Size: int64(n), Align: 8, Elem: ir.UCharType, Len: int64(n)}
	}
	pointerInto := func(name string, target *ir.Global, offset int) *ir.Global {
		return add(ir.Global{Name: name, Type: voidPointer, Relocs: []ir.Reloc{{Global: target, Addend: int64(offset)}}})
	}
	table := func(name string, image []byte) *ir.Global {
		entries := add(ir.Global{Name: name, Type: bytesOf(len(image)), Init: image, ReadOnly: true})
		return pointerInto(name, entries, len(image)/ctypeEntries*ctypeZero)
	}

	for d, name := range libc.StreamNames {
		lib.files[d] = add(ir.Global{Name: name, Type: bytesOf(sizeOfFile), ReadOnly: true, InitUnknown: true})
		lib.named[name] = pointerInto(name, lib.files[d], 0)
	}
	for _, code := range slices.Sorted(maps.Keys(errorMessages)) {
		text := errorMessages[code]
		lib.messages[code] = add(ir.Global{Name: "strerror", Type: bytesOf(len(text) + 1), Init: []byte(text), ReadOnly: true})
	}
	for _, g := range libc.Variables {
		// Where the program defines one of these, glibc uses that.
		i := slices.IndexFunc(program, func(own *ir.Global) bool { return own.Name == g.Name && own.Unit != nil && !own.Static })
		switch {
		case i >= 0:
			lib.named[g.Name] = program[i]
		case g.Type == nil:
			lib.named[g.Name] = add(ir.Global{Name: g.Name, Type: bytesOf(16), InitUnknown: true})
		default:
			lib.named[g.Name] = add(g)
		}
	}
	lib.errno = add(ir.Global{Name: "errno", Type: ir.IntType})
	lib.named["errno"] = lib.errno
	lib.classes = table("__ctype_b", classTable())
	lib.lowerCase = table("__ctype_tolower", caseTable(toLower))
	lib.upperCase = table("__ctype_toupper", caseTable(toUpper))

	for _, g := range globals {
		lib.relocs = append(lib.relocs, slices.SortedStableFunc(slices.Values(g.Relocs), func(a, b ir.Reloc) int {
			return cmp.Compare(a.Offset, b.Offset)
		}))
	}
	return globals, lib
}

func (lib *library) owns(g *ir.Global) bool { return g.ID >= lib.first }

// resolve links a global that the program only declares to libc's, if there is one.
func (lib *library) resolve(g *ir.Global) *ir.Global {
	if g.Unit == nil && lib.named[g.Name] != nil {
		return lib.named[g.Name]
	}
	return g
}
