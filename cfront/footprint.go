package cfront

import (
	"cmp"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// An access is a read or a write, as far as names and types tell what it touches.
type access struct {
	// The variable that it names, or a part of which it does. It has neither if it goes through a pointer.
	global *ir.Global
	local  *symbol
	// hidden is set for a variable that no pointer reaches.
	hidden bool

	typ   *ir.Type  // nil for any
	field *ir.Field // the innermost member that it is in, if that is known

	// library marks the C library's own state instead: its streams, and the seed of rand.
	library bool
	inCall  bool
}

// accessTo describes the object that e designates.
func accessTo(e *expr) access {
	a := access{typ: e.typ}
	inUnion := false
	for ; e.kind == memberExpr || e.kind == elementExpr; e = e.x {
		if e.kind == memberExpr {
			a.field, inUnion = cmp.Or(a.field, e.field()), inUnion || e.x.typ.Kind == ir.Union
		}
	}
	if inUnion || e.kind == pointeeExpr && e.x.isOperation(ir.Cast) {
		a.typ, a.field = nil, nil
	}
	if e.kind == objectExpr {
		sym := e.sym
		if a.global = sym.global; a.global == nil {
			a.local = sym
		}
		a.hidden = sym.image != nil || !sym.addressed && !isAggregate(sym.typ) && sym.linkName == ""
	}
	return a
}

// accessThrough describes what a function that is given the pointer p can touch with it.
func accessThrough(p *expr) access {
	for p.isOperation(ir.Cast) || p.isOperation(ir.Offset) {
		p = p.x
	}
	switch {
	case p.kind == addressExpr || p.kind == decayExpr:
		return accessTo(p.x)
	case p.typ.Elem.Kind == ir.Void:
		return access{}
	}
	return access{typ: p.typ.Elem}
}

func (a access) isNamed() bool { return a.global != nil || a.local != nil }

func (a access) overlaps(b access) bool {
	switch {
	case a.library || b.library:
		return a.library == b.library
	case a.isNamed() && b.isNamed():
		return a.global == b.global && a.local == b.local && a.typesMeet(b)
	}
	// Outside calls, two such accesses of one object would be undefined, so they need no order.
	return (a.inCall || b.inCall) && !a.hidden && !b.hidden && a.typesMeet(b)
}

func (a access) typesMeet(b access) bool {
	return a.typ == nil || b.typ == nil || a.covers(b) || b.covers(a)
}

// covers reports whether the object of b may be that of a, or a part of it.
func (a access) covers(b access) bool {
	if a.matches(b) {
		return true
	}
	for field := range a.typ.Members() {
		if (access{global: a.global, local: a.local, typ: field.Type, field: field}).matches(b) {
			return true
		}
	}
	return false
}

// matches is covers without a look at the members of a struct.
func (a access) matches(b access) bool {
	t := a.typ.Innermost()
	switch {
	case t.IsChar() && a.field == nil && !a.isNamed():
		return true
	case t.Kind == ir.Union:
		return !b.isNamed() || b.field != nil || isAggregate(b.typ)
	case a.field != nil && b.field != nil:
		return a.field == b.field
	case a.field != nil && b.isNamed(), b.field != nil && a.isNamed():
		return false
	}
	return ir.Compatible(t, b.typ.Innermost())
}

// name says, for a message, what two overlapping accesses share.
func (a access) name(b access) string {
	for _, x := range []access{a, b} {
		switch {
		case x.library:
			return "the state of the C library"
		case x.global != nil && x.global.Name != "":
			return x.global.Name
		case x.local != nil && x.local.name != "":
			return x.local.name
		}
	}
	if field := cmp.Or(a.field, b.field); field != nil {
		return "the member " + field.Name
	}
	return "memory behind a pointer"
}

// A footprint is what some code may read and write.
type footprint struct {
	used, written []access // used includes written
	// unbounded is set if it calls code that cannot be seen, which may touch any global, and whatever a pointer reaches.
	unbounded bool
	callees   []*ir.Function // those with a body
	// Two calls that may set errno need no order, so it is not among the accesses.
	setsErrno, usesErrno bool
}

func (f *footprint) use(a access)   { f.used = append(f.used, a) }
func (f *footprint) write(a access) { f.used, f.written = append(f.used, a), append(f.written, a) }

func (f *footprint) add(other *footprint) {
	f.used, f.written = append(f.used, other.used...), append(f.written, other.written...)
	f.unbounded, f.callees = f.unbounded || other.unbounded, append(f.callees, other.callees...)
	f.setsErrno, f.usesErrno = f.setsErrno || other.setsErrno, f.usesErrno || other.usesErrno
}

func (f *footprint) isPure() bool { return len(f.written) == 0 && !f.unbounded }

// changes names something that f may write and other may use, or returns "".
func (f *footprint) changes(other *footprint) string {
	for _, written := range f.written {
		for _, used := range other.used {
			if written.overlaps(used) {
				return written.name(used)
			}
		}
	}
	switch {
	case f.setsErrno && other.usesErrno:
		return "errno"
	case f.unbounded && other.unbounded:
		return "what another may use"
	case f.unbounded:
		return anyShared(other.used)
	case other.unbounded:
		return anyShared(f.written)
	}
	return ""
}

// anyShared names an object that a function which cannot be seen might reach, or returns "".
func anyShared(accesses []access) string {
	for _, a := range accesses {
		if !a.hidden || a.global != nil && !a.global.ReadOnly {
			return a.name(a)
		}
	}
	return ""
}

// conflict names something that makes the order of f and other matter, or returns "".
func (f *footprint) conflict(other *footprint) string {
	return cmp.Or(f.changes(other), other.changes(f))
}

// noter returns a visitor that adds each node's own reads, writes and calls to f.
func (l *linker) noter(f *footprint) func(*expr) bool {
	return func(e *expr) bool {
		f.usesErrno = f.usesErrno || (e.kind == loadExpr || e.kind == assignExpr) && e.x.isErrno()
		switch {
		case e.kind == loadExpr && e.x.isLvalue():
			f.use(accessTo(e.x))
		case e.kind == assignExpr:
			f.write(accessTo(e.x))
		case e.kind == blockExpr:
			// Like a call, it runs as a whole.
			inner := &footprint{}
			walkStatements(e.stmts, l.noter(inner))
			walk(e.y, l.noter(inner))
			isOwn := func(a access) bool {
				return a.local != nil && slices.ContainsFunc(e.stmts, func(s stmt) bool { return s.sym == a.local })
			}
			inner.used, inner.written = withinCall(slices.DeleteFunc(inner.used, isOwn)), withinCall(slices.DeleteFunc(inner.written, isOwn))
			f.add(inner)
			return false
		case e.isOperation(ir.VaArg), e.isOperation(ir.VaStart):
			list := accessThrough(e.x)
			list.inCall = true
			f.write(list)
		case e.kind != callExpr:
		case e.callee() == nil:
			f.unbounded = true
		case l.bodies[e.callee().function] != nil:
			f.callees = append(f.callees, e.callee().function)
		case e.callee().fromSystem || libraryType(e.callee().linkName) != nil:
			f.noteLibraryCall(e)
		default:
			f.unbounded = true
		}
		return true
	}
}

// isErrno reports whether e designates errno.
func (e *expr) isErrno() bool {
	if e.kind == pointeeExpr && e.x.kind == callExpr && e.x.callee() != nil {
		return e.x.callee().linkName == libc.ErrnoLocation
	}
	return false
}

func (f *footprint) noteLibraryCall(e *expr) {
	known := libc.Lookup(e.callee().linkName)
	f.setsErrno = f.setsErrno || !known.Has(libc.KeepsErrno)
	if !known.Has(libc.Stateless) {
		f.write(access{library: true})
	}
	if known.Has(libc.WritesIndirect) {
		f.write(access{typ: ir.CharType, inCall: true})
	}
	for i, arg := range e.args {
		if arg.typ.Kind != ir.Pointer || arg.isConstant() {
			continue
		}
		a := accessThrough(arg)
		a.inCall = true
		switch {
		case arg.typ.Elem.Kind == ir.Func:
			f.unbounded = true
		case known.Has(libc.Unbounded) && !arg.typ.Elem.Const, known.Has(libc.Frees), known.WritesThrough(i):
			f.write(a)
		default:
			f.use(a)
		}
	}
}

// footprintOf includes all that e calls. For an lvalue, it is that of finding the object, and not of touching it.
func (l *linker) footprintOf(e *expr) *footprint {
	f := &footprint{}
	walk(e, l.noter(f))
	return l.withCallees(f)
}

func (l *linker) footprintOfCall(fn *ir.Function) *footprint {
	return l.withCallees(&footprint{callees: []*ir.Function{fn}})
}

func (l *linker) withCallees(f *footprint) *footprint {
	seen := map[*ir.Function]bool{}
	for i := 0; i < len(f.callees); i++ {
		if fn := f.callees[i]; !seen[fn] {
			seen[fn] = true
			f.add(l.ownFootprint(fn))
		}
	}
	f.used, f.written, f.callees = distinctAccesses(f.used), distinctAccesses(f.written), nil
	return f
}

// ownFootprint leaves out the function's locals, and the functions that it calls.
func (l *linker) ownFootprint(fn *ir.Function) *footprint {
	f := l.footprints[fn]
	if f == nil {
		body := l.bodies[fn].body
		f = &footprint{unbounded: body.unmodelled != ""}
		walkStatements(body.stmts, l.noter(f))
		f.used, f.written = seenByCaller(f.used), seenByCaller(f.written)
		l.footprints[fn] = f
	}
	return f
}

func seenByCaller(accesses []access) []access {
	return withinCall(slices.DeleteFunc(accesses, func(a access) bool { return a.local != nil }))
}

func withinCall(accesses []access) []access {
	for i := range accesses {
		accesses[i].inCall = true
	}
	return distinctAccesses(accesses)
}

func distinctAccesses(accesses []access) []access {
	seen := map[access]bool{}
	return slices.DeleteFunc(accesses, func(a access) bool {
		repeated := seen[a]
		seen[a] = true
		return repeated
	})
}
