package cfront

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// A linker joins checked units into a program.
type linker struct {
	program   *ir.Program
	externals map[string][]*symbol // by link name, in the order of the units
	units     map[*symbol]*unit
	bodies    map[*ir.Function]*symbol
	// unsure says, of each symbol that may stand for something else than it seems to, why.
	unsure  map[*symbol]string
	defined map[*ir.Global]*symbol
	// promises holds those of all the declarations of a function.
	promises map[*ir.Function]promises
	// footprints holds what calls of a function may read and write, once that is asked.
	footprints   map[*ir.Function]*footprint
	setsRounding bool // the program may change how floating-point operations round
}

// link also takes the files of the program that could not be read.
func link(ctx context.Context, units []*unit, unread []string) *ir.Program {
	unify(units)
	l := &linker{
		program:    &ir.Program{Text: map[string]string{}},
		externals:  map[string][]*symbol{},
		units:      map[*symbol]*unit{},
		bodies:     map[*ir.Function]*symbol{},
		unsure:     map[*symbol]string{},
		defined:    map[*ir.Global]*symbol{},
		promises:   map[*ir.Function]promises{},
		footprints: map[*ir.Function]*footprint{},
	}
	var symbols []*symbol
	for _, u := range units {
		l.program.Units = append(l.program.Units, u.Unit)
		maps.Copy(l.program.Text, u.text)
		l.program.Concurrent = l.program.Concurrent || u.concurrent
		l.program.Promised = append(l.program.Promised, u.promised...)
		for _, sym := range u.symbols {
			if sym.wanted {
				symbols, l.units[sym] = append(symbols, sym), u
				l.externals[sym.linkName] = append(l.externals[sym.linkName], sym)
			}
		}
	}
	for _, sym := range symbols {
		if sym.body != nil {
			l.resolve(sym)
		}
	}
	// The statics of a definition that another has displaced go with it.
	symbols = slices.DeleteFunc(symbols, func(sym *symbol) bool { return sym.owner != nil && l.bodies[sym.owner.function] != sym.owner })
	for _, sym := range symbols {
		l.resolve(sym)
	}
	l.setsRounding = libc.Mentions(l.program, libc.SetsRounding)
	l.findUnsure(symbols, unread)
	l.keepAtomicsVolatile(units)
	l.fill(ctx, symbols)
	l.linkLibrary()
	l.addUnseenCode(units, unread)
	return l.program
}

// fill gives the resolved symbols their initial values and bodies.
func (l *linker) fill(ctx context.Context, symbols []*symbol) {
	for _, sym := range symbols {
		switch {
		case ctx.Err() != nil:
			return
		case sym.kind == staticSymbol && sym.defined:
			l.initialize(sym, l.units[sym])
		case sym.kind == functionSymbol && l.bodies[sym.function] == sym:
			l.lower(sym, l.units[sym])
			l.listConstructor(sym)
		}
		if sym.escapes {
			l.expose(sym)
		}
	}
	l.sortConstructors()
	l.findExposure()
}

// resolve finds or makes the Global or Function that sym stands for.
func (l *linker) resolve(sym *symbol) {
	if sym.global != nil || sym.function != nil {
		return
	}
	switch chosen := l.definitionFor(sym); {
	case chosen != sym:
		l.resolve(chosen)
		sym.global, sym.function = chosen.global, chosen.function
	case sym.kind == staticSymbol:
		l.newGlobal(sym, l.units[sym])
	default:
		l.newFunction(sym)
	}
	switch {
	case sym.function != nil:
		sym.function.NoReturn = sym.function.NoReturn || sym.noReturn && (sym.function.Unit == nil || !sym.fromSystem)
		l.promises[sym.function] = l.promises[sym.function].and(sym.promises)
		sym.function.Static = sym.function.Static && sym.linkName == ""
	case sym.linkName != "":
		sym.global.Static, sym.global.Exposed = false, true
	}
}

// definitionFor chooses among the symbols of one name. A static has only itself.
func (l *linker) definitionFor(sym *symbol) *symbol {
	if sym.alias != "" {
		for _, target := range sym.mentions {
			if target.name == sym.alias && target.kind == sym.kind && target.defined && (!sym.weak || l.strongest(sym) == sym) {
				return target
			}
		}
	}
	if sym.linkName == "" {
		return sym
	}
	return l.strongest(sym)
}

// strongest returns the definition that the linker would choose for a name. Files that
// do not belong together may each define a name (two mains); each then keeps its own.
func (l *linker) strongest(sym *symbol) *symbol {
	var best *symbol
	rivals := 0
	for _, other := range l.externals[sym.linkName] {
		if other.kind != sym.kind || other.defined && sym.defined && sym.kind == staticSymbol && !ir.Compatible(sym.typ, other.typ) {
			continue
		}
		switch {
		case best == nil || other.strength() > best.strength():
			best, rivals = other, 0
		case other.strength() == best.strength() && other.body != nil && (!other.inline || other.pos != best.pos):
			rivals++
		}
	}
	if rivals > 0 && sym.strength() == best.strength() {
		return sym
	}
	if rivals > 0 {
		l.unsure[sym] = "a use of " + sym.name + ", which several files define,"
	}
	return best
}

func (sym *symbol) strength() int {
	switch {
	case (sym.defined || sym.alias != "") && (sym.weak || sym.inline):
		return 4
	case sym.body != nil || sym.init != nil || sym.alias != "":
		return 6
	case sym.defined:
		return 5
	case sym.fromSystem:
		return 3
	case sym.kind == functionSymbol && hasPrototype(sym.typ), sym.typ.Size > 0:
		return 2
	}
	return 1
}

func (l *linker) newGlobal(sym *symbol, u *unit) {
	g := &ir.Global{ID: len(l.program.Globals), Name: sym.name, Type: sym.typ, Pos: sym.pos, Static: true}
	g.ReadOnly = sym.image != nil || sym.typ.Innermost().Const && sym.defined
	if sym.defined {
		g.Unit, l.defined[g] = u.Unit, sym
	}
	if sym.owner != nil {
		g.Owner = sym.owner.function
	}
	sym.global, l.program.Globals = g, append(l.program.Globals, g)
}

// global returns the object of a static symbol that u uses. A literal gets one on its first use.
func (l *linker) global(sym *symbol, u *unit) *ir.Global {
	if sym.global == nil {
		l.newGlobal(sym, u)
		l.initialize(sym, u)
	}
	return sym.global
}

func (l *linker) newFunction(sym *symbol) {
	fn := &ir.Function{ID: len(l.program.Funcs), Name: cmp.Or(sym.linkName, sym.name), Type: sym.typ, Static: sym.linkName == "", Pos: sym.pos}
	sym.function, l.program.Funcs = fn, append(l.program.Funcs, fn)
	body := sym.body
	if body == nil {
		if known := libraryType(sym.linkName); known != nil && !sym.fromSystem {
			fn.Type = known
		}
		fn.NoReturn, fn.Signature = libc.Lookup(sym.linkName).Has(libc.NoReturn), fn.Type.Declare(fn.Name)
		return
	}
	l.bodies[fn] = sym
	fn.Type, fn.Unit, fn.Signature = body.typ, l.units[sym].Unit, body.signature
	fn.BuiltIn, fn.Enumerators = isBuiltIn(sym.linkName, body.typ), body.enumerators
	fn.FirstLine, fn.LastLine = body.first.Line, body.end.Line
	for i, param := range body.params {
		t := param.typ
		if t.IsRecord() {
			t = ir.PointerTo(t)
		}
		fn.Params = append(fn.Params, &ir.Value{ID: i, Op: ir.Param, Type: t, Pos: sym.pos, Name: param.name, Bits: uint64(i)})
	}
	fn.NumValues = len(fn.Params)
	if fn.Type.Elem.IsRecord() {
		fn.NumValues++
		fn.ResultSlot = &ir.Value{ID: len(fn.Params), Op: ir.ResultSlot, Type: ir.PointerTo(fn.Type.Elem), Pos: sym.pos}
	}
}

func (l *linker) listConstructor(sym *symbol) {
	if sym.constructor > 0 {
		l.program.Constructors = append(l.program.Constructors, sym.function)
	}
	if sym.destructor > 0 {
		l.program.Destructors = append(l.program.Destructors, sym.function)
	}
}

func (l *linker) sortConstructors() {
	p := l.program
	slices.SortStableFunc(p.Constructors, func(a, b *ir.Function) int { return cmp.Compare(l.bodies[a].constructor, l.bodies[b].constructor) })
	slices.SortStableFunc(p.Destructors, func(a, b *ir.Function) int { return cmp.Compare(l.bodies[a].destructor, l.bodies[b].destructor) })
	slices.Reverse(p.Destructors)
}
