package effects

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

// libraryUse is what the program as a whole shares with the C library. A call may
// reach all of it, whichever function did the sharing.
type libraryUse struct {
	// kept is the memory that the library may have been left a pointer to, such as the buffer of
	// setvbuf or the state of initstate. keepsCode is set if it may have been left a function.
	kept      Summary
	keepsCode bool

	variables    []Write // those of the library that the program names
	errno        []Write // the variable that old C declares
	replacements libc.Replacements

	threads, setsRounding, setsLocale bool
}

// UsesThreads reports whether the sources use atomics, or name a function that starts threads or synchronises them.
func (p *Program) UsesThreads() bool { return p.library.threads }

// SetsRounding reports whether the sources name a function that changes how floating-point operations round.
func (p *Program) SetsRounding() bool { return p.library.setsRounding }

// SetsLocale reports whether the sources name a function that changes the locale.
func (p *Program) SetsLocale() bool { return p.library.setsLocale }

// writesOf returns what f may write without being given a pointer to it.
func (u *libraryUse) writesOf(f *libc.Function) (writes []Write) {
	if !f.Has(libc.Stateless) {
		writes = append(writes, u.kept.Writes...)
	}
	if f.Has(libc.SetsVariables) {
		writes = append(writes, u.variables...)
	}
	if !f.Has(libc.KeepsErrno) {
		writes = append(writes, u.errno...)
	}
	return writes
}

func (p *Program) surveyLibrary() {
	u := &p.library
	u.replacements = libc.ReplacementsIn(p.program)
	u.threads = p.program.Concurrent || libc.Mentions(p.program, libc.StartsThread|libc.Synchronises)
	u.setsRounding, u.setsLocale = libc.Mentions(p.program, libc.SetsRounding), libc.Mentions(p.program, libc.SetsLocale)
	for _, g := range p.program.Globals {
		switch {
		case g.Name == "errno" && !g.Static:
			u.errno = append(u.errno, Write{Global: g})
		case libc.Variable(g) != nil:
			u.variables = append(u.variables, Write{Global: g})
		}
	}
	hasUnreadCode := slices.ContainsFunc(p.program.Funcs, func(fn *ir.Function) bool { return fn.Unmodelled != "" })
	for _, fn := range p.program.Funcs {
		if p.mayKeep(fn) && (fn.AddressTaken || hasUnreadCode) {
			// Not all of its calls are in sight, so only its type tells what it is given.
			for _, param := range fn.Type.Params {
				u.keep(param, nil)
			}
			u.share(fn.Type.Elem)
		}
		for _, block := range fn.Blocks {
			for _, v := range block.Values {
				if v.Op == ir.Call && p.mayKeep(v.Func) {
					u.keepArguments(v)
				}
			}
		}
	}
}

// mayKeep reports whether fn is in the library and is not known to forget its arguments when it returns.
func (p *Program) mayKeep(fn *ir.Function) bool {
	_, declaredHere := p.program.Text[fn.Pos.File]
	return fn.Unit == nil && libc.Lookup(fn.Name).Has(libc.KeepsPointers) && (!declaredHere || libc.Functions[fn.Name] != nil)
}

func (u *libraryUse) keepArguments(call *ir.Value) {
	for i, arg := range call.Args {
		passedAs := arg.Type
		if params := call.Func.Type.Params; len(params) == len(call.Args) && params[i].Kind == ir.Pointer {
			passedAs = params[i]
		}
		if arg.Op == ir.PointerToInt {
			u.kept.add(Write{})
		} else if baseOf(arg).Op != ir.Const {
			u.keep(passedAs, arg)
		}
	}
	u.share(call.Type)
}

// keep notes that the library may keep a value of type t, which is arg if that is known.
func (u *libraryUse) keep(t *ir.Type, arg *ir.Value) {
	if t.Kind != ir.Pointer || isStream(t.Elem) {
		return
	}
	pointee, global := t.Elem, (*ir.Global)(nil)
	if arg != nil && arg.Uncast().Type.Kind == ir.Pointer {
		pointee, global = arg.Uncast().Type.Elem, baseOf(arg).Global
	}
	switch {
	case isStream(pointee):
	case leadsTo(pointee, ir.Func, map[*ir.Field]bool{}):
		u.keepsCode = true
	case leadsTo(pointee, ir.Pointer, map[*ir.Field]bool{}):
		u.kept.add(Write{})
	case t.Elem.Const || (global != nil && global.ReadOnly):
	default:
		u.kept.add(Write{Global: global})
	}
}

// share notes a result of type t. Untyped memory may be one that later calls change, as writing to a file changes its mapping.
func (u *libraryUse) share(t *ir.Type) {
	if t.Kind == ir.Pointer && t.Elem.Kind == ir.Void {
		u.kept.add(Write{})
	}
}

// leadsTo reports whether an object of type t is, holds or points to something of the given kind.
func leadsTo(t *ir.Type, kind ir.Kind, seen map[*ir.Field]bool) bool {
	if t.Kind == kind || (t.Elem != nil && t.Kind != ir.Func && leadsTo(t.Elem, kind, seen)) {
		return true
	}
	return slices.ContainsFunc(t.Fields, func(f *ir.Field) bool {
		isNew := !seen[f]
		seen[f] = true
		return isNew && leadsTo(f.Type, kind, seen)
	})
}
