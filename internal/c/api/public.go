package api

import (
	"slices"

	"github.com/invsift/invsift/internal/c/effects"
	"github.com/invsift/invsift/internal/c/ir"
)

// findFunctions lists the functions that a client can name.
func (in *Interface) findFunctions(prog *ir.Program, h *headers) {
	defined := map[string][]*ir.Function{}
	for _, fn := range prog.Funcs {
		if fn.Unit != nil && fn.Name != "main" {
			defined[fn.Name] = append(defined[fn.Name], fn)
		}
	}
	for _, u := range prog.Units {
		for _, d := range u.Declarations {
			if d.Kind != ir.DeclaresFunction || !h.declaring[d.Pos.File] {
				continue
			}
			for _, fn := range defined[d.Name] {
				if !fn.Static || h.explicit && fn.Unit == u {
					in.add(&Function{Function: fn, Header: d.Pos.File})
				}
			}
		}
	}
	for _, fn := range prog.Funcs {
		if !h.explicit && !fn.Static && slices.Contains(defined[fn.Name], fn) {
			in.add(&Function{Function: fn})
		}
	}
}

func (in *Interface) findMissing(prog *ir.Program, h *headers) {
	isKnown := map[string]bool{}
	for _, fn := range prog.Funcs {
		isKnown[fn.Name] = isKnown[fn.Name] || fn.Unit != nil
	}
	// One that only gets a pointer to const is taken at its word.
	mayChange := func(t *ir.Type) bool {
		for t.Kind == ir.Pointer && t.Elem.Kind == ir.Pointer {
			t = t.Elem
		}
		return in.OwnedTarget(t) != nil && !t.Elem.Const
	}
	for _, u := range prog.Units {
		for _, d := range u.Declarations {
			if d.Kind != ir.DeclaresFunction || !h.declaring[d.Pos.File] || isKnown[d.Name] {
				continue
			}
			if in.Owned(d.Type.Elem) != nil || mayChange(d.Type.Elem) || slices.ContainsFunc(d.Type.Params, mayChange) {
				isKnown[d.Name], in.Missing = true, append(in.Missing, d.Name)
			}
		}
	}
}

func (in *Interface) add(f *Function) {
	if in.functions[f.Function] == nil {
		f.Initialises = make([][]*ir.Field, len(f.Params))
		in.functions[f.Function], in.Functions = f, append(in.Functions, f)
	}
}

// findGlobals lists the globals that a client may write, and returns those that it may read.
func (in *Interface) findGlobals(prog *ir.Program, h *headers) (readable []*ir.Global) {
	declared := map[string]bool{}
	for _, u := range prog.Units {
		for _, d := range u.Declarations {
			if d.Kind == ir.DeclaresGlobal && h.declaring[d.Pos.File] {
				declared[d.Name] = true
			}
		}
	}
	for _, g := range prog.Globals {
		if g.Static || !declared[g.Name] && h.explicit {
			continue
		}
		readable = append(readable, g)
		if declared[g.Name] && !g.Type.Innermost().Const {
			in.Globals = append(in.Globals, g)
		}
	}
	return readable
}

// findHandedOut adds the functions whose address a client may get. It goes by types:
// the library takes the function's address, and a client can read a pointer of that type.
func (in *Interface) findHandedOut(prog *ir.Program, globals []*ir.Global) {
	v := &clientView{records: in.records, seen: map[visit]bool{}}
	for _, g := range globals {
		v.walk(g.Type, true)
	}
	for _, t := range disguised(prog) {
		v.walk(t, true)
	}
	for done := 0; ; {
		for ; done < len(in.Functions); done++ {
			v.walk(in.Functions[done].Type, true)
		}
		for _, fn := range prog.Funcs {
			fits := func(t *ir.Type) bool { return ir.Callable(fn.Type, t) }
			if fn.AddressTaken && fn.Unit != nil && slices.ContainsFunc(v.functions, fits) {
				in.add(&Function{Function: fn, HandedOut: true})
			}
		}
		if done == len(in.Functions) {
			return
		}
	}
}

// disguised returns the types of the pointers to functions, and to global tables of them, that
// take another type. They may then go anywhere, and a client may know what they really are.
func disguised(prog *ir.Program) (types []*ir.Type) {
	for v := range values(prog.Funcs...) {
		if v.Op != ir.PointerToInt && v.Op != ir.Cast {
			continue
		}
		if from := v.Args[0]; from.Type.Elem.Kind == ir.Func || from.Op == ir.GlobalAddr {
			types = append(types, from.Type)
		}
	}
	for from, to := range effects.SilentConversions(prog) {
		switch {
		case from.Kind != ir.Pointer:
		case to.Kind != ir.Pointer || !ir.Compatible(from.Elem, to.Elem), from.Elem.Kind == ir.Func && !ir.Callable(from.Elem, to.Elem):
			types = append(types, from)
		}
	}
	return types
}

// clientView finds the types of the function pointers that can pass from the library to a client.
type clientView struct {
	records   *records
	seen      map[visit]bool
	functions []*ir.Type
}

type visit struct {
	typ      *ir.Type
	outgoing bool
}

// walk follows a value of type t that goes out to the client, or else comes in from it.
func (v *clientView) walk(t *ir.Type, outgoing bool) {
	if v.seen[visit{t, outgoing}] {
		return
	}
	v.seen[visit{t, outgoing}] = true
	switch t.Kind {
	case ir.Pointer:
		isCode := t.Elem.Kind == ir.Func
		if isCode && outgoing {
			v.functions = append(v.functions, t.Elem)
		}
		// The library can write its answer into the client's memory.
		if v.walk(t.Elem, outgoing); !isCode && !t.Elem.Innermost().Const {
			v.walk(t.Elem, !outgoing)
		}
	case ir.Array:
		v.walk(t.Elem, outgoing)
	case ir.Func:
		v.walk(t.Elem, outgoing)
		for _, param := range t.Params {
			v.walk(param, !outgoing)
		}
	default:
		if r := v.records.of(t); r == nil || !r.opaque() {
			for _, field := range t.Fields {
				v.walk(field.Type, outgoing)
			}
		}
	}
}
