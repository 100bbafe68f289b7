package cgen

import "fmt"

// One cast is enough to make a prover distrust all types, which would hide its faults on
// the others. So each program keeps to a route or two, and many retype nothing at all.
type aliasing struct {
	routes   []route
	retypes  bool
	flat     []*ctype   // structs of eight bytes with no padding, which may hold any bits
	pointees []variable // what the global pointers point to
	links    []func()   // each writes the statements that aim a global pointer
}

const memoryPrototypes = `void abort(void), *realloc(void *, unsigned long);
static void *must(void *p) { if (!p) abort(); return p; }
static void *obtain(unsigned long size) { return must(calloc(1, size)); }
`

func (g *generator) chooseAliasing() {
	g.head.WriteString(memoryPrototypes + libraryPrototypes)
	g.retypes = g.chance(70)
	for range pick(g, 1, 1, 2) {
		g.routes = append(g.routes, pick(g, routes...))
	}
	for range 2 {
		t := &ctype{kind: structKind, name: g.name("struct s")}
		for i, member := range pick(g,
			[]*ctype{intType, intType}, []*ctype{shortType, shortType, uintType}, []*ctype{intType, arrayOf(shortType, 2)},
		) {
			t.fields = append(t.fields, field{name: fmt.Sprint("m", i), typ: member})
		}
		g.addRecord(t)
		g.flat = append(g.flat, t)
	}
}

// storageType picks a type that other types can be laid over.
func (g *generator) storageType() *ctype {
	t := pick(g, shortType, intType, intType, uintType, longType, ulongType, pick(g, g.flat...))
	if g.chance(35) {
		return arrayOf(t, g.between(2, 3))
	}
	return t
}

func (g *generator) isStorage(t *ctype) bool {
	return t == g.flat[0] || t == g.flat[1] || (t.kind == integerKind && t.bits > 8 && t != enumType)
}

// viewOf picks a type under which an object of type t can be accessed.
func (g *generator) viewOf(t *ctype) *ctype {
	switch {
	case !g.retypes || g.chance(20):
		return t
	case t.isRecord():
		return pick(g, g.flat[0], g.flat[1], intType, shortType)
	case t.bits == 64:
		return pick(g, g.flat[0], g.flat[1], intType, uintType, shortType)
	case t.bits == 32:
		return pick(g, shortType, shortType, ucharType)
	}
	return pick(g, ucharType, t)
}

func (g *generator) findStorage() (place, bool) {
	return g.findPlace(g.scope, want{accepts: g.isStorage, addressable: true})
}

// definePointers adds global pointers into the globals, a pool and the heap. They stay where
// reset aims them, so functions that have no cast of their own use them like any variable.
func (g *generator) definePointers() {
	for range g.between(1, 2) {
		pick(g, g.pointToGlobal, g.pointToGlobal, g.pointToGlobal, g.pointFromTheStart, g.pointIntoPool, g.pointIntoHeap)()
	}
}

// definePointer declares a global that holds a pointer to a t, and returns its place.
func (g *generator) definePointer(t *ctype) string {
	name := g.name("g")
	g.globals = append(g.globals, name)
	switch storage := pick(g, "", "static "); g.rng.IntN(4) {
	case 0:
		g.line("%sstruct { %s *p; } %s;", storage, t.name, name)
		name += ".p"
	default:
		g.line("%s%s *%s;", storage, t.name, name)
	}
	g.pointees = append(g.pointees, variable{name: "(*" + name + ")", typ: t})
	return name
}

func (g *generator) pointToGlobal() {
	if p, ok := g.findStorage(); ok {
		t := g.viewOf(p.typ)
		pointer := g.definePointer(t)
		g.links = append(g.links, func() { g.line("%s = %s;", pointer, g.follow("&"+p.text, p.typ, t)) })
	}
}

// pointFromTheStart puts an address into an initial value, as a pointer or as a number.
func (g *generator) pointFromTheStart() {
	p, ok := g.findStorage()
	if !ok {
		return
	}
	t, name := g.viewOf(p.typ), g.name("g")
	if g.chance(50) {
		g.line("static %s *const %s = (%[1]s *)&%[3]s;", t.name, name, p.text)
		g.globals = append(g.globals, name)
	} else {
		g.line("static const unsigned long %s = (unsigned long)&%s;", name, p.text)
		name = "(" + t.name + " *)" + name
	}
	g.pointees = append(g.pointees, variable{name: "(*" + name + ")", typ: t})
}

func (g *generator) pointIntoPool() {
	pool := variable{name: g.name("g"), typ: arrayOf(ulongType, 2)}
	top, take := g.name("top"), g.name("take")
	g.line("%s;", pool.typ.declare(pool.name))
	g.line("static int %s;", top)
	g.line("static void *%s(void) { void *p = &%s[%s]; %[3]s++; return p; }", take, pool.name, top)
	g.scope, g.globals = append(g.scope, pool), append(g.globals, pool.name)
	first, second := g.definePointer(g.viewOf(ulongType)), g.definePointer(g.viewOf(ulongType))
	g.links = append(g.links, func() { g.line("%s = 0; %s = %s(); %s = %[3]s();", top, first, take, second) })
}

func (g *generator) pointIntoHeap() {
	t, block := pick(g, g.flat[0], longType, intType), g.name("block")
	first, second := g.definePointer(t), g.definePointer(g.viewOf(t))
	allocation := pick(g, "obtain(8)", "must(calloc(2, 4))", "must(realloc(obtain(8), 16))")
	g.links = append(g.links, func() { g.line("void *%s = %s; %s = %[1]s; %[4]s = %[1]s;", block, allocation, first, second) })
}

// alias gives an object a second name.
func (g *generator) alias() {
	p, ok := g.findStorage()
	if !ok {
		g.declareLocal(g.storageType())
		return
	}
	t := g.viewOf(p.typ)
	second := variable{name: "(*" + g.follow("&"+p.text, p.typ, t) + ")", typ: t}
	g.scope = append(g.scope, second)
	if g.chance(70) {
		g.clash(variable{name: p.text, typ: p.typ}, second)
	}
}

// anyClash is a clash of two variables that may or may not be one.
func (g *generator) anyClash() { g.clash(pick(g, g.scope...), pick(g, g.scope...)) }

// clash writes to one variable and then to another, and keeps what the first then holds.
func (g *generator) clash(first, second variable) {
	x, okX := g.findPlace([]variable{first}, want{accepts: isInteger, writable: true})
	y, okY := g.findPlace([]variable{second}, want{accepts: isInteger, writable: true, depth: 1})
	if !okX || !okY {
		g.assignment()
		return
	}
	g.line("%s = %s;", x.text, g.integer(0).text)
	if value := g.integer(1).text; g.chance(50) {
		g.line("if (%s) %s = %s;", g.condition(0), y.text, value)
	} else {
		g.line("%s = %s;", y.text, value)
	}
	g.keep(read(x))
}

// keep puts a value where the result may depend on it.
func (g *generator) keep(e expr) {
	g.scope = append(g.scope, variable{name: g.temporary(e.typ, e.text), typ: e.typ})
}

// numberAsPointer turns a number into a pointer and back, by arithmetic on null.
func (g *generator) numberAsPointer() {
	if !g.options.NullArithmetic {
		g.anyClash()
		return
	}
	key := g.temporary(pointerTo(scharType), "(signed char *)0 + "+g.temporary(ucharType, g.integer(1).text))
	g.keep(expr{pick(g, "("+key+" != 0)", "(int)(long)"+key), intType, 8})
}
