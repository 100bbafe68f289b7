package cgen

import "fmt"

// variable is a name in scope.
type variable struct {
	name     string
	typ      *ctype
	readOnly bool // it is const, or counts a loop
}

// place is an lvalue.
type place struct {
	text  string
	typ   *ctype
	width int // of a bit-field
	// inUnion forbids taking its address, through which the other members could not be seen.
	inUnion bool
}

// want describes a place to look for.
type want struct {
	accepts  func(t *ctype) bool
	writable bool
	// addressable is also writable, and excludes bit-fields and the insides of unions.
	addressable bool
	depth       int // of the subscripts
}

func isType(t *ctype) func(*ctype) bool { return func(other *ctype) bool { return other == t } }
func isInteger(t *ctype) bool           { return t.kind == integerKind }

// findPlace looks for a place within one of the variables.
func (g *generator) findPlace(variables []variable, w want) (place, bool) {
	const tries = 12
	for range min(tries, 4*len(variables)) {
		// The later of two favours parameters and locals over globals.
		v := variables[max(g.rng.IntN(len(variables)), g.rng.IntN(len(variables)))]
		if v.readOnly && (w.writable || w.addressable) || !contains(v.typ, w.accepts) {
			continue
		}
		p := place{text: v.name, typ: v.typ}
		for !w.accepts(p.typ) && !p.typ.isNumber() {
			p = g.descend(p, w.depth)
		}
		if w.accepts(p.typ) && (!w.addressable || p.width == 0 && !p.inUnion) {
			return p, true
		}
	}
	return place{}, false
}

func contains(t *ctype, accepts func(*ctype) bool) bool {
	for _, f := range t.fields {
		if contains(f.typ, accepts) {
			return true
		}
	}
	return accepts(t) || t.elem != nil && contains(t.elem, accepts)
}

func (g *generator) descend(p place, depth int) place {
	t := p.typ
	switch t.kind {
	case pointerKind:
		return place{text: "(*" + p.text + ")", typ: t.elem}
	case arrayKind:
		index := fmt.Sprint(g.rng.IntN(t.length))
		if depth > 0 && g.chance(60) {
			index = fmt.Sprintf("(unsigned)%s %% %d", g.integer(depth-1).text, t.length)
		}
		if !p.inUnion && g.chance(20) {
			return place{text: fmt.Sprintf("(*(%s + %s))", p.text, index), typ: t.elem}
		}
		return place{text: p.text + "[" + index + "]", typ: t.elem, inUnion: p.inUnion}
	default:
		f := pick(g, t.fields...)
		return place{p.text + "." + f.name, f.typ, f.width, p.inUnion || t.kind == unionKind}
	}
}

// place finds a place of type t, and declares a local if there is none.
func (g *generator) place(t *ctype, w want) place {
	w.accepts = isType(t)
	if p, ok := g.findPlace(g.scope, w); ok {
		return p
	}
	return place{text: g.declareLocal(t), typ: t}
}

// target finds an integer or a float to assign to.
func (g *generator) target(accepts func(*ctype) bool) place {
	if p, ok := g.findPlace(g.scope, want{accepts: accepts, writable: true, depth: 1}); ok {
		return p
	}
	return g.place(intType, want{writable: true})
}

// value spells a value of any type but an array's.
func (g *generator) value(t *ctype, depth int) string {
	switch {
	case t.kind == floatKind:
		return g.float(depth)
	case t.kind == integerKind:
		return g.integer(depth).text
	case t.kind != pointerKind:
		return g.place(t, want{depth: depth}).text
	}
	w := want{addressable: true, depth: 1}
	address := "&" + g.place(t.elem, w).text
	if g.chance(40) {
		return fmt.Sprintf("%s ? %s : &%s", g.condition(1), address, g.place(t.elem, w).text)
	}
	return address
}

func (g *generator) declareLocal(t *ctype) string {
	depth := 2
	if !t.isNumber() {
		depth = 0
	}
	text := g.initialiser(t, func(t *ctype) string { return g.value(t, depth) })
	name := g.name("v")
	g.line("%s = %s;", t.declare(name), text)
	g.scope = append(g.scope, variable{name: name, typ: t})
	return name
}

// temporary declares a local that is not put in scope.
func (g *generator) temporary(t *ctype, value string) string {
	name := g.name("t")
	g.line("%s = %s;", t.declare(name), value)
	return name
}
