package effects

import (
	"slices"

	"github.com/invsift/invsift/internal/c/ir"
)

// A library may let its client replace malloc, realloc and free: it keeps them in variables, its hooks,
// and calls them through those. A client's replacement must do what the original does, besides whatever
// any callback may. So a call through a hook is a callback followed by a direct call of the original.

var replaceable = []string{"malloc", "realloc", "free"}

// hook is a member or a global in which the library keeps one of those functions.
type hook struct {
	member *ir.Field
	global *ir.Global
}

// hookAt returns the variable that address names. It has neither a member nor a global if there is none.
func hookAt(address *ir.Value) hook { return hook{address.Field, address.Global} }

// WithHooks returns the summaries of a library whose client keeps to the rule for hooks. They are p if it has none.
func (p *Program) WithHooks() *Program {
	originals, calls := p.findHooks(), map[*ir.Value]*ir.Value{}
	for _, fn := range p.program.Funcs {
		for v := range fn.Values() {
			if v.Op != ir.CallIndirect || v.Args[0].Op != ir.Load || p.Targets(v) != nil {
				continue
			}
			if original := originals[hookAt(v.Args[0].Args[0])]; original != nil && p.onlyFits(original, v) {
				direct := *v
				direct.Op, direct.Func, direct.Args = ir.Call, original, v.Args[1:]
				calls[v] = &direct
			}
		}
	}
	if len(calls) == 0 {
		return p
	}
	return analyze(p.program, calls, nil)
}

// Hooked returns the direct call that a call through a hook stands for, or nil if v is no such call.
func (p *Program) Hooked(v *ir.Value) *ir.Value { return p.hooked[v] }

// HasHooks reports whether any call is through a hook.
func (p *Program) HasHooks() bool { return len(p.hooked) > 0 }

// direct returns the call that v stands for, or else v.
func (p *Program) direct(v *ir.Value) *ir.Value {
	if call := p.hooked[v]; call != nil {
		return call
	}
	return v
}

// findHooks returns the function that the library puts in each hook.
func (p *Program) findHooks() map[hook]*ir.Function {
	originals := map[hook]*ir.Function{}
	note := func(at hook, fn *ir.Function) {
		if fn != nil && fn.Unit == nil && at != (hook{}) && slices.Contains(replaceable, fn.Name) {
			originals[at] = fn
		}
	}
	for _, g := range p.program.Globals {
		for _, r := range g.Relocs {
			if path, _ := pathTo(g.Type, r.Offset, isPointer); len(path) > 0 {
				note(hook{member: last(path)}, r.Func)
			} else {
				note(hook{global: g}, r.Func)
			}
		}
	}
	for _, fn := range p.program.Funcs {
		for v := range fn.Values() {
			if v.Op != ir.Store {
				continue
			}
			stored := v.Args[1:]
			if stored[0].Op == ir.Phi { // given ? given : malloc
				stored = stored[0].Args
			}
			for _, value := range stored {
				if value.Op == ir.FuncAddr {
					note(hookAt(v.Args[0]), value.Func)
				}
			}
		}
	}
	return originals
}

// onlyFits reports whether original is the one function that the library itself may have put behind
// a call. Another, such as an allocator of its own, need not do what the original does.
func (p *Program) onlyFits(original *ir.Function, call *ir.Value) bool {
	takes := func(fn *ir.Function) bool {
		return slices.EqualFunc(argumentTypes(fn.Type), call.Args[1:], func(t *ir.Type, arg *ir.Value) bool { return isPointer(t) == isPointer(arg.Type) })
	}
	isRival := func(fn *ir.Function) bool {
		if fn.Unit == nil {
			return fn != original && fn.AddressTaken && ir.Callable(fn.Type, original.Type)
		}
		return fn.AddressTaken && (fn.Type.Variadic || takes(fn))
	}
	return takes(original) && ir.Callable(original.Type, call.Args[0].Type.Elem) && !slices.ContainsFunc(p.program.Funcs, isRival)
}
