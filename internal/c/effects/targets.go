package effects

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
	"github.com/invsift/invsift/internal/c/libc"
)

const pointerSize = 8

// Targets returns the functions that a CallIndirect may call, or nil if they are not
// known. Each has source, and takes exactly the arguments of the call.
func (p *Program) Targets(call *ir.Value) []*ir.Function { return p.targets[call] }

// maxLikelyTargets bounds the cases into which a call is split on a guess.
const maxLikelyTargets = 8

// Entry is a function in a table that never changes.
type Entry struct {
	Table *ir.Global
	ir.Reloc
}

// Entries returns those that a Load of a member may read, if it is of such a table. It returns nil if they are many.
func (p *Program) Entries(load *ir.Value) (entries []Entry) {
	if load.Op != ir.Load || load.Args[0].Op != ir.FieldAddr || load.Type.Kind != ir.Pointer || load.Type.Elem.Kind != ir.Func {
		return nil
	}
	member := load.Args[0].Field
	for _, table := range p.program.Globals {
		if !table.Fixed || table.InitUnknown || !ir.Compatible(table.Type.Innermost(), member.Owner) {
			continue
		}
		for _, r := range table.Relocs {
			if r.Func != nil && r.Addend == 0 && r.Offset%member.Owner.Size == member.Offset {
				entries = append(entries, Entry{table, r})
			}
		}
	}
	if len(entries) > maxLikelyTargets*maxLikelyTargets {
		return nil
	}
	return entries
}

// LikelyTargets returns, for a call whose Targets are not known, the functions that constant tables hold in
// the member that it calls. The call may still go elsewhere.
func (p *Program) LikelyTargets(call *ir.Value) (functions []*ir.Function) {
	for _, entry := range p.Entries(call.Args[0]) {
		fn := entry.Func
		if !fits(fn, call) || slices.Contains(functions, fn) {
			continue
		}
		// The caller's summary does not include these, so they must hold no surprises.
		if own := p.Of(fn); !own.CallsBack && !own.Everything && !own.Puns && own.Hazard == "" {
			functions = append(functions, fn)
		}
	}
	if len(functions) > maxLikelyTargets {
		return nil
	}
	return functions
}

func findTargets(call *ir.Value) []*ir.Function {
	functions, known := pointees(call.Args[0], map[*ir.Value]bool{})
	if !known || slices.ContainsFunc(functions, func(fn *ir.Function) bool { return !fits(fn, call) }) {
		return nil
	}
	slices.SortFunc(functions, func(a, b *ir.Function) int { return a.ID - b.ID })
	return slices.Compact(functions)
}

// pointees follows a pointer back to functions by name, and to tables that never change.
func pointees(v *ir.Value, seen map[*ir.Value]bool) (functions []*ir.Function, known bool) {
	if seen[v] {
		return nil, true
	}
	switch seen[v] = true; v.Op {
	case ir.Const:
		return nil, v.Bits == 0
	case ir.FuncAddr:
		return []*ir.Function{v.Func}, true
	case ir.Load:
		address := v.Args[0]
		for derives(address) && address.Op != ir.Cast {
			address = address.Args[0]
		}
		if address.Op == ir.GlobalAddr {
			return entries(address.Global)
		}
	case ir.Phi:
		for _, arg := range v.Args {
			more, known := pointees(arg, seen)
			if !known {
				return nil, false
			}
			functions = append(functions, more...)
		}
		return functions, true
	}
	return nil, false
}

// entries returns the functions in a table, unless it may change or a number in it may be called.
func entries(table *ir.Global) (functions []*ir.Function, known bool) {
	if !table.Fixed || table.InitUnknown {
		return nil, false
	}
	holdsCode := func(offset int64) bool {
		return slices.ContainsFunc(partsAt(table.Type, offset), func(t *ir.Type) bool { return t.Kind == ir.Pointer && t.Elem.Kind == ir.Func })
	}
	for offset, b := range table.Init {
		if b != 0 && holdsCode(int64(offset-offset%pointerSize)) {
			return nil, false
		}
	}
	for _, r := range table.Relocs {
		switch {
		case r.Func != nil && r.Addend == 0 && r.Offset%pointerSize == 0:
			functions = append(functions, r.Func)
		case r.Func != nil || holdsCode(r.Offset):
			return nil, false
		}
	}
	return functions, true
}

func fits(fn *ir.Function, call *ir.Value) bool {
	same := func(a, b *ir.Type) bool {
		return a.Kind == b.Kind && a.Size == b.Size && a.Signed == b.Signed && !a.IsRecord() && ir.Compatible(a, b)
	}
	return fn.Unit != nil && fn.Blocks != nil && !fn.Type.Variadic && same(fn.Type.Elem, call.Type) &&
		slices.EqualFunc(fn.Params, call.Args[1:], func(param, arg *ir.Value) bool { return same(param.Type, arg.Type) })
}

// comparator returns the function that a call of qsort or bsearch is given by name, if it has source; or nil.
func comparator(call *ir.Value) *ir.Function {
	if !libc.Lookup(call.Func.Name).Has(libc.Compares) || call.Func.Unit != nil || len(call.Args) == 0 {
		return nil
	}
	if last := call.Args[len(call.Args)-1].Uncast(); last.Op == ir.FuncAddr && last.Func.Unit != nil {
		return last.Func
	}
	return nil
}

// onlyReads reports whether calling fn changes nothing.
func (p *Program) onlyReads(fn *ir.Function) bool {
	s := p.Of(fn)
	return s.KeepsMemory() && s.Hazard == ""
}
